"""Converting glyphs and fonts, so that their masters still interpolate."""

from __future__ import annotations

import logging
import math
from collections.abc import Sequence
from typing import Any, Literal

from punchcut import _native
from punchcut._native import GlyphData
from punchcut._other_fonts import unwrapped
from punchcut.errors import (
    Diagnostic,
    Error,
    IncompatibleFontsError,
    IncompatibleGlyphsError,
    IncompatibleSegmentNumberError,
    IncompatibleSegmentTypesError,
)
from punchcut.objects import Glyph, pens

DEFAULT_MAX_ERR = 0.001
"""How far a converted curve may stray by default, in ems."""
CURVE_TYPE_LIB_KEY = "com.github.googlei18n.cu2qu.curve_type"
"""The lib key that says that a font has been converted."""

Tolerance = float | Sequence[float]

logger = logging.getLogger(__name__)


def _tolerances(given: Tolerance, count: int) -> list[float]:
    values = list(given) if isinstance(given, Sequence) else [given] * count
    if len(values) != count:
        raise ValueError(f"the {len(values)} tolerances must match the number of inputs, {count}")
    if not all(0 < value < math.inf for value in values):
        raise ValueError("a tolerance must be greater than zero")
    return values


def _redraw(glyph: Any, before: GlyphData, after: GlyphData) -> None:
    if isinstance(glyph, Glyph):
        glyph._absorb(before, after, in_place=False)
        return
    glyph.clearContours()
    pen = glyph.getPointPen()
    for contour in after.get("contours"):
        pens.draw_contour(contour, pen)


def _segment_types(drawing: GlyphData) -> list[str]:
    """What a segment pen is told of a drawing. A closed contour ends where it started."""
    types: list[str] = []
    for points, _ in drawing.get("contours"):
        ends = [point[2] for point in points if point[2]]
        if len(points) == 1 or ends[:1] == ["move"]:
            types += ["move", *ends[1:], "end"]
        elif ends:
            types += ["move", *ends[1:], ends[0], "close"]
        elif points:
            types += ["qcurve", "close"]
    return types


def _mismatch(glyphs: list[Any], drawings: list[GlyphData]) -> IncompatibleGlyphsError | None:
    """Like fontTools, this wants the same segments in every drawing that is not empty."""
    rows = [_segment_types(each) for each in drawings if len(drawings) > 1 and each.counts()[0]]
    if all(row == rows[0] for row in rows):
        return None
    name = ", ".join(dict.fromkeys(repr(glyph.name) for glyph in glyphs))
    error: IncompatibleGlyphsError
    if any(len(row) != len(rows[0]) for row in rows):
        error = IncompatibleSegmentNumberError(
            f"the glyphs {name} have different number of segments"
        )
    else:
        columns = enumerate(map(list, zip(*rows, strict=True)))
        segments = {index: types for index, types in columns if len(set(types)) > 1}
        error = IncompatibleSegmentTypesError(
            f"the glyphs {name} have incompatible segment types: {segments}"
        )
        error.segments = segments
    error.glyphs = glyphs
    return error


def _incompatible(errors: dict[str, IncompatibleGlyphsError]) -> IncompatibleFontsError:
    names = ", ".join(map(repr, sorted(errors)))
    lines = [f"fonts contains incompatible glyphs: {names}", *map(str, errors.values())]
    error: IncompatibleFontsError = IncompatibleFontsError("\n  ".join(lines))
    error.glyph_errors = errors
    error.diagnostics = tuple(
        Diagnostic(str(fault), None, None, name, None, None) for name, fault in errors.items()
    )
    return error


def _convert(
    sets: list[tuple[list[Any], float]], reverse: bool, all_quadratic: bool, stats: dict[str, int]
) -> list[bool]:
    """Converts sets of drawings, or none if one fails. Says which sets changed."""

    def value(glyph: Any) -> GlyphData:
        if isinstance(glyph, Glyph):
            return glyph._value(("width", "contours"))
        return pens.outline_of(glyph).replace({"name": glyph.name or ""})

    values = [([value(glyph) for glyph in glyphs], tolerance) for glyphs, tolerance in sets]
    errors = {}
    for (glyphs, _), (drawings, _) in zip(sets, values, strict=True):
        if mismatch := _mismatch(glyphs, drawings):
            errors[glyphs[0].name] = mismatch
    if errors:
        raise _incompatible(errors)
    try:
        results = _native.glyphs_to_quadratic(values, reverse, all_quadratic)
    except Error as error:
        faults = {f.glyph: IncompatibleGlyphsError(f.message) for f in error.diagnostics if f.glyph}
        raise _incompatible(faults) if faults else error from None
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
    sets = [([unwrapped(glyph) for glyph in glyphs], min(tolerances, default=1))]
    try:
        return _convert(sets, reverse_direction, all_quadratic, {} if stats is None else stats)[0]
    except IncompatibleFontsError as error:
        raise next(iter(error.glyph_errors.values())) from None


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
    fonts = [unwrapped(font) for font in fonts]
    kinds = {font.lib.get(CURVE_TYPE_LIB_KEY, "cubic") for font in fonts if remember_curve_type}
    if kinds in ({"quadratic"}, {"mixed"}):
        logger.info("The curves are already converted")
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
    changed = _convert(list(sets.values()), reverse_direction, all_quadratic, stats)
    if dump_stats and any(changed):
        lines = [f"{length}: {stats[length]}" for length in sorted(stats, key=int)]
        print(*lines, sep="\n")
        logger.info("New spline lengths: %s", ", ".join(lines))
    for font in fonts if remember_curve_type else ():
        font.lib[CURVE_TYPE_LIB_KEY] = "quadratic" if all_quadratic else "mixed"
    return {name for name, is_changed in zip(sets, changed, strict=True) if is_changed}


def glyph_to_quadratic(glyph: Any, **kwargs: Any) -> bool:
    """`glyphs_to_quadratic` for one drawing."""
    return glyphs_to_quadratic([glyph], **kwargs)


def font_to_quadratic(font: Any, **kwargs: Any) -> set[str] | Literal[False]:
    """`fonts_to_quadratic` for one font."""
    return fonts_to_quadratic([font], **kwargs)
