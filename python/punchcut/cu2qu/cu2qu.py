"""Single cubic curves to quadratic splines."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import cache

from punchcut import _native
from punchcut.errors import ApproxNotFoundError

Curve = Sequence[Sequence[float]]
Spline = list[tuple[float, float]]

MAX_N = 100
"""The most quadratic curves that one cubic curve becomes."""
QUADRATIC_MAX_D3 = float(math.ceil(36 / math.sqrt(3)))
"""No single quadratic curve fits a cubic one whose third difference is this many tolerances."""


def _scaled(curve: Curve, factor: float) -> Curve:
    return curve if factor == 1 else [(x * factor, y * factor) for x, y in curve]


def _splines(curves: Sequence[Curve], tolerances: Sequence[float]) -> list[Spline] | None:
    """The engine takes one tolerance, so the other curves are scaled to suit that of each."""
    if not all(math.isfinite(n) for curve in curves for point in curve for n in point):
        return None
    by_tolerance = {}
    for wanted in set(tolerances):
        alike = [_scaled(c, wanted / own) for c, own in zip(curves, tolerances, strict=True)]
        by_tolerance[wanted] = _native.curves_to_quadratic(alike, wanted)
    # Rounding can tip a curve that is right at a limit, and the least tolerance suits them all.
    if len({splines and len(splines[0]) for splines in by_tolerance.values()}) > 1:
        return _native.curves_to_quadratic(curves, min(tolerances))
    found = [by_tolerance[tolerance] for tolerance in tolerances]
    return [splines[index] for index, splines in enumerate(found) if splines] or None


def curves_to_quadratic(
    curves: Sequence[Curve], max_errors: Sequence[float], all_quadratic: bool = True
) -> list[Spline]:
    """A spline for each cubic curve, all of one length, and each within its own of `max_errors`.

    Unless `all_quadratic`, curves that need more than one quadratic curve stay cubic.
    """
    if not isinstance(max_errors, Sequence):
        max_errors = [max_errors] * len(curves)
    if len(max_errors) != len(curves):
        raise ValueError("max_errors must match the number of curves")
    if any(tolerance <= 0 or tolerance == math.inf for tolerance in max_errors):
        raise ValueError("a tolerance must be greater than zero")
    if not curves:
        return []
    splines = None if any(map(math.isnan, max_errors)) else _splines(curves, max_errors)
    if not all_quadratic and (splines is None or len(splines[0]) > 3):
        return [[(x, y) for x, y in curve] for curve in curves]
    if splines is None:
        raise ApproxNotFoundError(f"no spline is near enough to {curves}")
    return splines


def curve_to_quadratic(curve: Curve, max_err: float, all_quadratic: bool = True) -> Spline:
    """The points of a quadratic spline that is within `max_err` of a cubic curve."""
    return curves_to_quadratic([curve], [max_err], all_quadratic)[0]


@cache
def spline_error_factor(n: int) -> float:
    """How far `n` quadratic curves stray from a cubic one, over its third difference / n³.

    It is found by bisection, as the least tolerance at which the engine makes do with `n` curves.
    """
    if not 2 <= n <= MAX_N:
        raise ValueError(f"a spline has from 2 to {MAX_N} curves")
    # This has a third difference of 1, and an inflection that no single curve can follow.
    curve = [(0, 0), (1, 1 / 6), (2, -1 / 6), (3, 0)]
    low, high = 0.0, 1.0
    while low < (middle := (low + high) / 2) < high:
        splines = _native.curves_to_quadratic([curve], middle / n**3)
        low, high = (low, middle) if splines and len(splines[0]) <= n + 2 else (middle, high)
    return high
