"""Properties of code points."""

from __future__ import annotations

from functools import cache

from fontTools import unicodedata

_LETTERS = ("Lu", "Ll", "Lt", "Lo")
# Quotation marks whose names do not say which mark closes them.
_QUOTATION_PAIRS = ("‚’", "‛’", "„”", "‟”", "⹂‟")

orderedScripts: list[str] = [
    *dict.fromkeys(
        unicodedata.script_name(code) for code in unicodedata.Scripts.VALUES if code != "Zzzz"
    ),
    "Unknown",
]
"""The scripts, in the order of their first code points."""
orderedBlocks: list[str] = [name for name in unicodedata.Blocks.VALUES if name != "No_Block"]
"""The blocks, in the order of their code points."""
orderedCategories = [
    major + minor
    for major, minors in zip(
        "LMNPSZC", ("ultmo", "nce", "dlo", "cdseifo", "mcko", "slp", "cfson"), strict=True
    )
    for minor in minors
]
"""The general categories, in the order of the Unicode standard's table."""


def category(value: int) -> str:
    """The general category, such as `Lu`."""
    return str(unicodedata.category(chr(value)))


def script(value: int) -> str:
    """The name of the script, such as `Latin`."""
    return str(unicodedata.script_name(unicodedata.script(chr(value)), default="Unknown"))


def block(value: int) -> str:
    """The name of the block, such as `Basic Latin`."""
    return str(unicodedata.block(chr(value)))


def decompositionBase(value: int) -> int:
    """The one letter that is left when every accent is taken off, or else -1."""
    if not 0 <= value <= 0x10FFFF:
        return -1
    # A character that merely equals another, as the Ohm sign does, has no accents to take off.
    if " " not in unicodedata.decomposition(chr(value)):
        return -1
    parts = unicodedata.normalize("NFD", chr(value))
    letters = [ord(part) for part in parts if unicodedata.category(part) in _LETTERS]
    return letters[0] if len(parts) > 1 and len(letters) == 1 else -1


@cache
def _bracket_pairs() -> list[tuple[int, int]]:
    """Each opening bracket or quotation mark, all of which are in the first plane, and its mate."""
    closers = {unicodedata.name(chr(c)): c for c in range(0x10000) if category(c) in ("Pe", "Pf")}
    pairs = []
    for code in range(0x10000):
        if category(code) not in ("Ps", "Pi"):
            continue
        name = unicodedata.name(chr(code))
        mirrored = (
            name.replace("LEFT", "RIGHT") if "LEFT" in name else name.replace("RIGHT", "LEFT")
        )
        if category(code + 1) == "Pe":
            pairs.append((code, code + 1))
        elif mirrored in closers:
            pairs.append((code, closers[mirrored]))
    return pairs + [(ord(marks[0]), ord(marks[1])) for marks in _QUOTATION_PAIRS]


def closeRelative(value: int) -> int | None:
    """The bracket or quotation mark that closes this one."""
    return next((closing for opening, closing in _bracket_pairs() if opening == value), None)


def openRelative(value: int) -> int | None:
    """The bracket or quotation mark that this one closes."""
    return next((opening for opening, closing in _bracket_pairs() if closing == value), None)
