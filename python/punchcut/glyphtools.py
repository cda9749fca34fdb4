"""The functions of glyphtools: metrics, bins, kerning by distance, and categories.

A `font` is a punchcut `Font`, `RFont`, `Master` or `Family`, whose default master is measured. It
may also be fontTools' `TTFont`, glyphsLib's `GSFontMaster`, or a font of babelfont, fontParts,
defcon or ufoLib2. Functions that only read also take the path of a source or a compiled font.
"""

from __future__ import annotations

import os
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import Any

from punchcut import _native, _other_fonts
from punchcut._family import Family, Master
from punchcut._native import FontData
from punchcut._subject import Subject
from punchcut.objects import Font

__all__ = [
    "bin_glyphs_by_metric",
    "categorize_glyph",
    "determine_kern",
    "determine_kerns",
    "duplicate_glyph",
    "get_glyph_metrics",
    "set_glyph_category",
]

_COMPILED = (".ttf", ".otf", ".woff", ".woff2")


@lru_cache(maxsize=4)
def _compiled(path: str, stamp: tuple[int, int]) -> FontData:
    return _native.font_to_measure(path)


def _data(font: Any, glyphs: Sequence[str] = ()) -> FontData:
    if isinstance(font, str | os.PathLike):
        path = os.path.abspath(font)
        if not (path.lower().endswith(_COMPILED) and os.path.isfile(path)):
            return _native.font_to_measure(path)
        return _compiled(path, (os.stat(path).st_mtime_ns, os.stat(path).st_size))
    font = _other_fonts.unwrapped(font)
    if not isinstance(font, Family | Font | Master):
        return _other_fonts.adapter(font).to_measure(glyphs)
    subject = Subject(font)
    master = font.default_master if isinstance(font, Family) else font
    own: Font = master.font if isinstance(master, Master) else master
    data = own._value()
    if own._family is None or not _native.uses_smart_components(data, list(glyphs)):
        return data
    index = [each is own for each in own._family.fonts].index(True)
    return _native.resolved_fonts(subject.value())[index]


def _plain(number: float) -> float:
    return int(number) if number.is_integer() else number


def get_glyph_metrics(font: Any, glyphname: str) -> dict[str, float]:
    """A glyph's `width`, `lsb`, `rsb`, `xMin`, `xMax`, `yMin`, `yMax` and `rise`.

    The rise is how far the cursive entry lies above the exit.
    """
    metrics = _native.glyph_metrics(_data(font, [glyphname]), glyphname)
    return {name: _plain(value) for name, value in metrics}


def bin_glyphs_by_metric(
    font: Any, glyphs: Iterable[str], category: str, bincount: int = 5
) -> list[tuple[list[str], float]]:
    """Clusters glyphs by the metric `category`, and gives each bin's names and mean, lowest first.

    Equal values share a bin, so there are fewer than `bincount` if there are fewer values.
    """
    names = list(glyphs)
    return _native.bins(_data(font, names), names, category, max(bincount, 0))


def determine_kern(
    font: Any,
    glyph1: str,
    glyph2: str,
    targetdistance: float,
    offset1: Sequence[float] = (0, 0),
    offset2: Sequence[float] = (0, 0),
    maxtuck: float = 0.4,
) -> int:
    """The kerning that leaves `targetdistance` between the ink of two glyphs.

    Each glyph is first moved by its offset. No more than `maxtuck` of the left glyph's width is
    taken away.
    """
    pair = glyph1, glyph2
    return determine_kerns(font, [pair], targetdistance, offset1, offset2, maxtuck)[pair]


def determine_kerns(
    font: Any,
    pairs: Iterable[tuple[str, str]],
    targetdistance: float,
    offset1: Sequence[float] = (0, 0),
    offset2: Sequence[float] = (0, 0),
    maxtuck: float = 0.4,
) -> dict[tuple[str, str], int]:
    """`determine_kern` for many pairs, on all cores. `font.kerning.update` takes the result."""
    listed = [(left, right) for left, right in pairs]
    data = _data(font, [name for pair in listed for name in pair])
    values = _native.fit_kerning(data, listed, targetdistance, (offset1, offset2), maxtuck)
    return dict(zip(listed, map(int, values), strict=True))


def categorize_glyph(font: Any, glyphname: str) -> tuple[str, int | None]:
    """`unknown`, `base`, `mark`, `ligature` or `component`, and a mark's attachment class."""
    return _native.category(_data(font, [glyphname]), glyphname)


def set_glyph_category(
    font: Any, glyphname: str, category: str, maClass: int | None = None
) -> None:
    """Sets a glyph's category, and for a mark its attachment class."""
    font = _other_fonts.unwrapped(font)
    if not isinstance(font, Family | Font | Master):
        _other_fonts.adapter(font).set_category(glyphname, category, maClass)
        return
    subject = Subject(font)
    subject.adopt(_native.set_category(subject.value(), glyphname, category, maClass or 0)[0])


def duplicate_glyph(font: Any, existing: str, new: str) -> None:
    """Adds a copy of a glyph, without its code points."""
    font = _other_fonts.unwrapped(font)
    if not isinstance(font, Family | Font | Master):
        _other_fonts.adapter(font).duplicate(existing, new)
        return
    subject = Subject(font)
    subject.adopt(_native.duplicate(subject.value(), existing, new)[0])
