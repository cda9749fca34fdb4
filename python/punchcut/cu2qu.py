"""Cubic curves to quadratic ones, with the API of `fontTools.cu2qu` and `fontTools.cu2qu.ufo`.

The fonts and glyphs may be punchcut's, ufoLib2's, defcon's or fontParts'.
"""

from __future__ import annotations

import logging
import math
from collections.abc import Sequence
from typing import Any, Literal

from punchcut import _native
from punchcut._native import GlyphData
from punchcut.errors import Error, IncompatibleFontsError, IncompatibleGlyphsError
from punchcut.objects import Glyph, pens

__all__ = [
    "CURVE_TYPE_LIB_KEY",
    "DEFAULT_MAX_ERR",
    "IncompatibleFontsError",
    "IncompatibleGlyphsError",
    "curve_to_quadratic",
    "curves_to_quadratic",
    "font_to_quadratic",
    "fonts_to_quadratic",
    "glyph_to_quadratic",
    "glyphs_to_quadratic",
]

DEFAULT_MAX_ERR = 0.001
"""How far a converted curve may stray by default, in ems."""
CURVE_TYPE_LIB_KEY = "com.github.googlei18n.cu2qu.curve_type"
"""The lib key that says that a font has been converted."""

Curve = Sequence[Sequence[float]]
Spline = list[tuple[float, float]]
Tolerance = float | Sequence[float]

logger = logging.getLogger(__name__)


def _tolerances(given: Tolerance, count: int) -> list[float]:
    values = list(given) if isinstance(given, Sequence) else [given] * count
    if len(values) != count:
        raise ValueError(f"there are {len(values)} tolerances for {count} items")
    if not all(0 < value < math.inf for value in values):
        raise ValueError("a tolerance must be greater than zero")
    return values


def curves_to_quadratic(
    curves: Sequence[Curve], max_errors: Sequence[float], all_quadratic: bool = True
) -> list[Spline]:
    """A spline for each cubic curve, all of one length and within the least of `max_errors`.

    Unless `all_quadratic`, curves that need more than one quadratic curve stay cubic.
    """
    tolerances = _tolerances(max_errors, len(curves))
    if not curves:
        return []
    splines = _native.curves_to_quadratic(curves, min(tolerances))
    if not all_quadratic and (splines is None or len(splines[0]) > 3):
        return [[(x, y) for x, y in curve] for curve in curves]
    if splines is None:
        raise Error(f"no spline is near enough to {curves}")
    return splines


def curve_to_quadratic(curve: Curve, max_err: float, all_quadratic: bool = True) -> Spline:
    """The points of a quadratic spline that is within `max_err` of a cubic curve."""
    return curves_to_quadratic([curve], [max_err], all_quadratic)[0]


def _own(item: Any) -> Any:
    """punchcut's object under a fontParts wrapper, or else the item itself."""
    return item.naked() if type(item).__module__.startswith("punchcut.parts") else item


def _redraw(glyph: Any, before: GlyphData, after: GlyphData) -> None:
    if isinstance(glyph, Glyph):
        glyph._absorb(before, after, in_place=False)
        return
    glyph.clearContours()
    pen = glyph.getPointPen()
    for contour in after.get("contours"):
        pens.draw_contour(contour, pen)


def _convert(
    sets: list[tuple[list[Any], float]], reverse: bool, all_quadratic: bool, stats: dict[str, int]
) -> list[bool]:
    """Converts sets of drawings, or none if one fails. Says which sets changed."""

    def value(glyph: Any) -> GlyphData:
        if isinstance(glyph, Glyph):
            return glyph._value(("width", "contours"))
        return pens.outline_of(glyph).replace({"name": glyph.name or ""})

    values = [([value(glyph) for glyph in glyphs], tolerance) for glyphs, tolerance in sets]
    results = _native.glyphs_to_quadratic(values, reverse, all_quadratic)
    changed = []
    for (glyphs, _), (befores, _), (afters, counts) in zip(sets, values, results, strict=True):
        drawn = sum(1 for each in befores if each.counts()[0])
        is_converted = bool(counts) if all_quadratic else 1 in counts
        changed.append(is_converted or (reverse and drawn > 0))
        for glyph, before, after in zip(glyphs, befores, afters, strict=True):
            if changed[-1] and "contours" in after.differences(before):
                _redraw(glyph, before, before.replace({"contours": after.get("contours")}))
        # Like cu2qu, this counts a curve once however many masters draw it.
        for length, count in counts.items():
            key = str(length if all_quadratic else min(length, 2))
            stats[key] = stats.get(key, 0) + count // drawn
    return changed


def glyphs_to_quadratic(
    glyphs: Sequence[Any],
    max_err: Tolerance | None = None,
    reverse_direction: bool = False,
    stats: dict[str, int] | None = None,
    all_quadratic: bool = True,
) -> bool:
    """Converts the drawings of one glyph so that they still interpolate, and says if any changed.

    `max_err` is in font units, and is 1 by default. `stats` gains the number of splines by their
    number of control points.
    """
    tolerances = _tolerances(DEFAULT_MAX_ERR * 1000 if max_err is None else max_err, len(glyphs))
    sets = [([_own(glyph) for glyph in glyphs], min(tolerances, default=1))]
    try:
        return _convert(sets, reverse_direction, all_quadratic, {} if stats is None else stats)[0]
    except Error as error:
        raise IncompatibleGlyphsError(str(error)) from None


def fonts_to_quadratic(
    fonts: Sequence[Any],
    max_err_em: Tolerance | None = None,
    max_err: Tolerance | None = None,
    reverse_direction: bool = False,
    stats: dict[str, int] | None = None,
    dump_stats: bool = False,
    remember_curve_type: bool = True,
    all_quadratic: bool = True,
) -> set[str] | Literal[False]:
    """Converts fonts so that they still interpolate, and returns the names of the changed glyphs.

    The tolerance is `max_err_em` in ems or `max_err` in units, for all fonts or for each. If any
    glyph's masters do not match, no font changes. `dump_stats` prints and logs `stats`. With
    `remember_curve_type` fonts are marked in their lib, and a second call returns False.
    """
    if max_err_em is not None and max_err is not None:
        raise TypeError("Only one of max_err and max_err_em can be specified.")
    fonts = [_own(font) for font in fonts]
    kinds = {font.lib.get(CURVE_TYPE_LIB_KEY, "cubic") for font in fonts if remember_curve_type}
    if kinds in ({"quadratic"}, {"mixed"}):
        return False
    if max_err is None:
        ems = _tolerances(DEFAULT_MAX_ERR if max_err_em is None else max_err_em, len(fonts))
        max_err = [em * (f.info.unitsPerEm or 1000) for f, em in zip(fonts, ems, strict=True)]
    sets: dict[str, tuple[list[Any], float]] = {}
    for font, tolerance in zip(fonts, _tolerances(max_err, len(fonts)), strict=True):
        for name in list(font.keys()):
            glyphs, least = sets.get(name, ([], tolerance))
            sets[name] = [*glyphs, font[name]], min(least, tolerance)
    stats = {} if stats is None else stats
    try:
        changed = _convert(list(sets.values()), reverse_direction, all_quadratic, stats)
    except Error as error:
        if not any(fault.glyph for fault in error.diagnostics):
            raise
        raise _incompatible(error) from None
    if dump_stats and any(changed):
        lines = [f"{length}: {stats[length]}" for length in sorted(stats, key=int)]
        print(*lines, sep="\n")
        logger.info("New spline lengths: %s", ", ".join(lines))
    for font in fonts if remember_curve_type else ():
        font.lib[CURVE_TYPE_LIB_KEY] = "quadratic" if all_quadratic else "mixed"
    return {name for name, is_changed in zip(sets, changed, strict=True) if is_changed}


def _incompatible(cause: Error) -> IncompatibleFontsError:
    error: IncompatibleFontsError = IncompatibleFontsError(str(cause))
    error.diagnostics = cause.diagnostics
    error.glyph_errors = {
        fault.glyph: IncompatibleGlyphsError(fault.message)
        for fault in cause.diagnostics
        if fault.glyph
    }
    return error


def glyph_to_quadratic(glyph: Any, **kwargs: Any) -> bool:
    """`glyphs_to_quadratic` for one drawing."""
    return glyphs_to_quadratic([glyph], **kwargs)


def font_to_quadratic(font: Any, **kwargs: Any) -> set[str] | Literal[False]:
    """`fonts_to_quadratic` for one font."""
    return fonts_to_quadratic([font], **kwargs)
