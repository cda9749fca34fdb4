"""Joining two curves into one."""

from __future__ import annotations

import cmath

Pair = tuple[float, float]

# At a corner the handles say little about where a curve was cut, and must not grow without bound.
_LEAST_SHARE_AT_A_CORNER = 0.15
_SMOOTH_RADIANS = 0.05


def joinSegments(
    onCoords1: Pair,
    offCoords1: Pair,
    offCoords2: Pair,
    onCoords2: Pair,
    offCoords3: Pair,
    offCoords4: Pair,
    onCoords3: Pair,
) -> tuple[Pair, Pair, Pair]:
    """The handles and the end of one cubic curve that replaces two.

    Cutting a cubic at t shortens its first handle to t of its length and its last to 1 - t, and
    leaves the new point at t of the way between the two new handles. This undoes such a cut.
    A line is a curve whose handles lie on its ends.
    """
    given = onCoords1, offCoords1, offCoords2, onCoords2, offCoords3, offCoords4, onCoords3
    start, first, arriving, joint, leaving, last, end = (complex(*point) for point in given)
    if first == start and arriving == joint and leaving != joint:
        # A line before a curve: the curve's first handle now has to span the line too.
        return offCoords3, offCoords4, onCoords3
    if leaving == joint and last == end and arriving != joint:
        return offCoords1, offCoords2, onCoords3
    if joint in (arriving, leaving):
        return offCoords1, offCoords4, onCoords3
    before, after = joint - arriving, leaving - joint
    t = abs(before) / (abs(before) + abs(after))
    if abs(cmath.phase(after / before)) > _SMOOTH_RADIANS:
        t = min(max(t, _LEAST_SHARE_AT_A_CORNER), 1 - _LEAST_SHARE_AT_A_CORNER)
    first, last = start + (first - start) / t, end + (last - end) / (1 - t)
    return (first.real, first.imag), (last.real, last.imag), onCoords3
