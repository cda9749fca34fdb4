"""Compares how two TrueType fonts store their glyphs, which a reader of them would not notice."""

from pathlib import Path
from typing import Any

from fontTools.ttLib import TTFont

from checks.comparison.fonts import Differences

USE_MY_METRICS = 0x0200


def _structure(font: TTFont, name: str) -> tuple[Any, list[float]]:
    """What the flags for components, directions and points change, and the coordinates."""
    glyph = font["glyf"][name]
    if glyph.isComposite():
        return [(part.glyphName, part.flags & USE_MY_METRICS) for part in glyph.components], []
    points, ends, flags = glyph.getCoordinates(font["glyf"])
    return (list(ends), [flag & 1 for flag in flags]), list(points.array)


def outline_differences(reference: Path, candidate: Path) -> Differences:
    """Components must be equal. So must the points of a variable font, which keeps overlaps, but
    for a coordinate that lies halfway and is rounded the other way."""
    theirs, ours = TTFont(reference), TTFont(candidate)
    if "glyf" not in theirs or theirs.getGlyphOrder() != ours.getGlyphOrder():
        return
    for name in theirs.getGlyphOrder():
        if "fvar" in theirs or any(font["glyf"][name].isComposite() for font in (theirs, ours)):
            (wanted, a), (found, b) = _structure(theirs, name), _structure(ours, name)
            if wanted != found:
                yield "structure", f"{name}: {found}, not {wanted}"
            elif any(abs(x - y) > 1 for x, y in zip(a, b, strict=True)):
                yield "points", f"{name}: {b}, not {a}"
