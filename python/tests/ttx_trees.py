"""Compares TTX files by what they say: no comments, layout, or spelling of numbers."""

import re
from itertools import zip_longest
from xml.etree import ElementTree

# These say how something is stored, or are known to only one of the two programs.
IGNORED = {"ttLibVersion", "bytes", "trailingZeros", "length", "nGroups"}


def _same(a, b):
    if a == b:
        return True
    a, b = (re.sub(r"/\*.*?\*/", "", text).split() for text in (a, b))
    try:
        return len(a) == len(b) and all(
            x == y or abs(float(x) - float(y)) < 1e-7 for x, y in zip(a, b, strict=True)
        )
    except ValueError:
        return False


def _differences(ours, theirs, path):
    if ours is None or theirs is None or ours.tag != theirs.tag:
        yield f"{path}: {getattr(ours, 'tag', None)}, expected {getattr(theirs, 'tag', None)}"
        return
    if ours.attrib != theirs.attrib and ours.tag != "FDSelect":
        for name in (ours.attrib.keys() | theirs.attrib.keys()) - IGNORED:
            if not _same(ours.get(name, "?"), theirs.get(name, "?")):
                yield f"{path}/{ours.tag}: {ours.attrib}, expected {theirs.attrib}"
                break
    texts = [(element.text or "").strip() for element in (ours, theirs)]
    if not _same(*texts):
        yield f"{path}/{ours.tag}: {texts[0][:200]!r}, expected {texts[1][:200]!r}"
    if len(ours) or len(theirs):
        inner = f"{path}/{ours.tag}[{ours.get('name') or ours.get('index') or ''}]"
        for pair in zip_longest(ours, theirs):
            yield from _differences(*pair, inner)


def differences(ours, theirs):
    """The first difference in each table of two files or file objects."""
    roots = [ElementTree.parse(file).getroot() for file in (ours, theirs)]
    found = (next(_differences(*pair, ""), None) for pair in zip_longest(*roots))
    return [difference for difference in found if difference]
