"""Contours."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import Any

from fontTools.misc.bezierTools import (
    approximateCubicArcLength,
    cubicPointAtT,
    linePointAtT,
    splitCubicAtT,
)
from fontTools.pens.basePen import BasePen

from punchcut import objects
from punchcut.defcon._measuring import closed, covers
from punchcut.defcon.objects._items import Item, refuse_taken
from punchcut.defcon.objects.point import Point
from punchcut.defcon.tools.bezierMath import Pair, joinSegments
from punchcut.objects.lists import OwnedList
from punchcut.objects.misc import new_identifier


class Contour(Item, objects.Contour, kind="Contour"):
    """A list of points, which is also a point pen that adds to itself."""

    pointClass: Any = Point
    """The class of the points that the contour makes."""

    def __init__(self, glyph: Any = None, pointClass: Any = None) -> None:
        if pointClass is not None:
            self.pointClass = pointClass
        self._fill(((), None))
        self._expect_to_join(glyph)

    def _fill(self, plain: Sequence[Any]) -> None:
        self._points = points = OwnedList(self._new_points(plain[0]))
        points._owner, points._key = self, "points"
        self.__dict__["identifier"] = plain[1]

    def _new_points(self, plain: Iterable[Any]) -> list[Any]:
        if self.pointClass is not Point:
            keys = "segmentType", "smooth", "name", "identifier"
            return [self.pointClass(p[:2], **dict(zip(keys, p[2:], strict=True))) for p in plain]
        # Scripts reach every point of a font, and this is twice as fast as the constructor.
        points, new = [], Point.__new__
        for values in plain:
            point = new(Point)
            point.x, point.y, point.type, point.smooth, point.name, point.identifier = values
            points.append(point)
        return points

    def _update(self, plain: Sequence[Any]) -> None:
        points, self.__dict__["identifier"] = plain
        if len(points) != len(self._points):
            self._points[:] = self._new_points(points)
        elif points != self._plain()[0]:
            for point, values in zip(self._points, points, strict=True):
                point.x, point.y, point.type, point.smooth, point.name, point.identifier = values
            self._changed("PointsChanged")

    def _own_identifiers(self) -> list[str | None]:
        return [self.identifier, *(point.identifier for point in self._points)]

    def insert(self, index: int, value: Any) -> None:
        """Inserts a point before `index`."""
        if value in self._points:
            raise AssertionError("this point is in the contour already")
        refuse_taken([value.identifier], self)
        list.insert(self._points, index, value)
        self._changed("PointsChanged")

    def append(self, value: Any) -> None:
        """Adds a point at the end."""
        self.insertPoint(len(self._points), value)

    def reverse(self) -> None:
        """Draws the same shape the other way round, with new point objects."""
        if self._points:
            self.reverseDirection()

    def move(self, values: Sequence[float]) -> None:
        """Moves the contour by (x, y)."""
        x, y = values
        for point in self._points:
            point.move((x, y))
        self._changed("PointsChanged")

    @property
    def area(self) -> float:
        """The area enclosed, whichever way the contour runs."""
        return abs(_signed_area(self))

    def pointInside(self, coordinates: Sequence[float], evenOdd: bool = False) -> bool:
        """Whether the contour encloses (x, y)."""
        return covers(self._alone(), coordinates, evenOdd)

    def setStartPoint(self, index: int) -> None:
        """Starts a closed contour at the on-curve point at `index`."""
        if not self.open and len(self.onCurvePoints) > 1:
            super().setStartPoint(index)

    def generateIdentifierForPoint(self, point: Any) -> str:
        """The identifier of `point`, which is made up if it has none yet."""
        if point.identifier is None:
            point.identifier = new_identifier(self.identifiers)
            self._changed()
        return str(point.identifier)

    def beginPath(self, identifier: str | None = None, **kwargs: Any) -> None:
        """As a point pen, gives the contour its identifier."""
        self.identifier = identifier

    def addPoint(
        self,
        values: Sequence[float],
        segmentType: str | None = None,
        smooth: bool = False,
        name: str | None = None,
        identifier: str | None = None,
        **kwargs: Any,
    ) -> None:
        """As a point pen, adds a point at the end."""
        self.appendPoint(self._new_points([(*values, segmentType, smooth, name, identifier)])[0])

    def endPath(self) -> None:
        """As a point pen, has nothing left to do."""

    @property
    def onCurvePoints(self) -> list[Any]:
        """The points that are on the curve."""
        return [point for point in self._points if point.type]

    @property
    def segments(self) -> list[list[Any]]:
        """Each on-curve point with the handles before it.

        A closed contour's first on-curve point ends the last segment.
        """
        points = list(self._points)
        first = next((index for index, point in enumerate(points) if point.type), None)
        if first is None:
            return [points] if points else []
        if not self.open or points[-1].type is None:
            points = points[first + 1 :] + points[: first + 1]
        ends = [index + 1 for index, point in enumerate(points) if point.type]
        return [points[start:end] for start, end in pairwise([0, *ends])]

    def removeSegment(self, segmentIndex: int, preserveCurve: bool = False) -> None:
        """Removes a segment. With `preserveCurve` the next one is reshaped to cover both."""
        segments = self.segments
        segment, following = segments[segmentIndex], segments[(segmentIndex + 1) % len(segments)]
        start = segments[segmentIndex % len(segments) - 1][-1]
        points = [point for point in self._points if point not in segment]
        kinds = {segment[-1].type, following[-1].type}
        if segment[-1].type == "move" and following is not segment:
            points = [point for point in points if point not in following[:-1]]
            following[-1].type = "move"
        elif preserveCurve and kinds != {"line"} and "move" not in kinds and points:
            first, second = _as_cubic(start, segment), _as_cubic(segment[-1], following)
            handles = joinSegments(*first, *second[1:])[:2]
            if following[-1].type == "line":
                following[-1].type = "curve"
                at = points.index(following[-1]) or len(points)
                points[at:at] = [self.pointClass(handle) for handle in handles]
            else:
                for point, handle in zip(following[:2], handles, strict=True):
                    point.x, point.y = handle
        self._points[:] = points

    def _cut(self, segmentIndex: int, t: float) -> tuple[list[Any], list[tuple[Any, ...]]]:
        """A segment, and the points that take the place of its handles if it is cut at `t`."""
        segments = self.segments
        start, segment = segments[segmentIndex - 1][-1], segments[segmentIndex]
        curve = _as_cubic(start, segment)
        if segment[-1].type == "line":
            return segment, [(*linePointAtT(curve[0], curve[3], t), "line", False, None, None)]
        head, tail = splitCubicAtT(*curve, t)
        handles = [(*handle, None, False, None, None) for handle in (*head[1:3], *tail[1:3])]
        return segment, [*handles[:2], (*head[3], "curve", True, None, None), *handles[2:]]

    def positionForProspectivePointInsertionAtSegmentAndT(
        self, segmentIndex: int, t: float
    ) -> tuple[Pair, bool]:
        """Where a point at `t` of a segment would be, and whether it would be smooth."""
        _, points = self._cut(segmentIndex, t)
        x, y, _, is_smooth, *_ = points[len(points) // 2]
        return (x, y), is_smooth

    def splitAndInsertPointAtSegmentAndT(self, segmentIndex: int, t: float) -> None:
        """Adds a point at `t` of a segment, without changing the shape."""
        segment, new = self._cut(segmentIndex, t)
        points = [point for point in self._points if point not in segment[:-1]]
        at = points.index(segment[-1]) or len(points)
        points[at:at] = self._new_points(new)
        self._points[:] = points

    def contourInside(self, other: Contour, segmentLength: float = 10) -> bool:
        """Whether all of `other` is inside this contour, tested at points that far apart."""
        samples = _Samples(max(segmentLength, 1))
        other.draw(samples)
        shape = self._alone()
        return bool(samples.points) and all(covers(shape, point, False) for point in samples.points)


def _signed_area(contour: Contour) -> float:
    return closed(contour._alone()).area()


def _as_cubic(start: Any, segment: list[Any]) -> list[Pair]:
    """The four points of a segment. A line has its handles on its ends."""
    end = segment[-1]
    if end.type == "line":
        points = [start, start, end, end]
    elif end.type == "curve" and len(segment) == 3:
        points = [start, *segment]
    else:
        raise NotImplementedError(f"only lines and cubic curves can be cut or joined: {end.type}")
    return [(point.x, point.y) for point in points]


class _Samples(BasePen):
    """Collects points along an outline, about `spacing` apart."""

    def __init__(self, spacing: float) -> None:
        super().__init__()
        self.spacing = spacing
        self.points: list[Pair] = []

    def _steps(self, length: float) -> list[float]:
        count = max(math.ceil(length / self.spacing), 1)
        return [step / count for step in range(1, count + 1)]

    def _moveTo(self, point: Pair) -> None:
        self.points.append(point)

    def _lineTo(self, end: Pair) -> None:
        start = self._getCurrentPoint()
        self.points += [linePointAtT(start, end, t) for t in self._steps(math.dist(start, end))]

    def _curveToOne(self, *rest: Pair) -> None:
        curve = self._getCurrentPoint(), *rest
        steps = self._steps(approximateCubicArcLength(*curve))
        self.points += [cubicPointAtT(*curve, t) for t in steps]

    def _closePath(self) -> None:
        self._lineTo(self.points[0])


def _flattened(
    contour: Contour, approximateSegmentLength: float = 5, segmentLines: bool = False
) -> Contour:
    """The contour as short lines. fontPens, which defcon needs for this too, chooses them."""
    from fontPens.flattenPen import FlattenPen

    scratch, flat = objects.Glyph(), type(contour)()
    contour.draw(FlattenPen(scratch.getPen(), approximateSegmentLength, segmentLines))
    scratch.drawPoints(flat)
    return flat


for _name, _factory in (("area", _signed_area), ("flattened", _flattened)):
    objects.registerRepresentationFactory(
        Contour,
        f"defcon.contour.{_name}",
        _factory,
        ["Contour.PointsChanged"],
    )
