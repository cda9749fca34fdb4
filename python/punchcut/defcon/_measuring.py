"""Measures of an outline, as the pens that defcon uses take them."""

from __future__ import annotations

from collections.abc import Sequence

from punchcut._native import GlyphData

# fontTools counts a point on the outline as if it lay just to the left and below.
_NUDGE = 1e-9


def closed(outline: GlyphData) -> GlyphData:
    """The outline with a line across the ends of each open contour, which then has an area."""
    contours = outline.get("contours")
    open_ones = [points for points, _ in contours if points and points[0][2] == "move"]
    for points in open_ones:
        points[0] = (*points[0][:2], "line", *points[0][3:])
    return outline.replace({"contours": contours}) if open_ones else outline


def covers(outline: GlyphData, point: Sequence[float], even_odd: bool) -> bool:
    x, y = point
    return closed(outline).contains(x - _NUDGE, y - _NUDGE, bool(even_odd))
