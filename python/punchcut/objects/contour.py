"""Contours."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, MutableSequence, Sequence
from typing import Any, overload

from fontTools.pens.pointPen import PointToSegmentPen

from punchcut._native import GlyphData
from punchcut.objects import pens
from punchcut.objects.items import Identified
from punchcut.objects.lists import OwnedList, position
from punchcut.objects.misc import EMPTY, BoundingBox, GlyphSet, box, expect
from punchcut.objects.notifications import Notification
from punchcut.objects.observable import registerRepresentationFactory
from punchcut.objects.point import Point


class Contour(Identified, MutableSequence[Point], kind="Contour"):
    """A list of points. It is open if it starts with a `move`."""

    _fields = ("points", "identifier")

    def __init__(self, points: Iterable[Point] = (), identifier: str | None = None) -> None:
        self._points = OwnedList._of(self, "points", points)
        self.__dict__["identifier"] = identifier

    @classmethod
    def _of(cls, plain: Sequence[Any]) -> Contour:
        self = cls((), plain[1])
        points = [Point(*values) for values in plain[0]]
        for point in points:
            point._parent = self
        list.extend(self._points, points)
        return self

    def _new_points(self, plain: Iterable[Any]) -> list[Any]:
        return [Point(*values) for values in plain]

    def _plain(self) -> Any:
        points = [(p.x, p.y, p.type, p.smooth, p.name, p.identifier) for p in self.points]
        return points, self.identifier

    def _update(self, plain: Sequence[Any]) -> None:
        """Takes on new values, in the same point objects if there are as many."""
        points, self.identifier = plain
        if len(points) != len(self._points):
            self._points[:] = self._new_points(points)
            return
        is_changed = False
        for p, new in zip(self._points, points, strict=True):
            if new != (p.x, p.y, p.type, p.smooth, p.name, p.identifier):
                v = p.__dict__
                v["x"], v["y"], v["type"], v["smooth"], v["name"], v["identifier"] = new
                v["_dirty"] = is_changed = True
                if p._watch:
                    p._changed()
        if is_changed:
            self._changed("PointsChanged")

    def _alone(self) -> GlyphData:
        return EMPTY.replace({"contours": [self._plain()]})

    def _will_change(self, key: str, fate: str, item: Any) -> None:
        """defcon gives no notice before a contour's points change."""

    def _list_changed(self, key: str, before: list[Any] | None) -> None:
        self._changed("PointsChanged")

    def _heard(self, message: Notification) -> None:
        if message.name == "Point.Changed":
            self._changed("PointsChanged")

    def _children(self) -> Iterable[Point]:
        return self._points

    def _serial(self) -> dict[str, Any]:
        points, identifier = self._plain()
        calls: list[Any] = [("beginPath", (), {"identifier": identifier})]
        for x, y, *rest in points:
            labels = zip(("segmentType", "smooth", "name", "identifier"), rest, strict=True)
            calls.append(("addPoint", ((x, y),), dict(labels)))
        return {"pen": [*calls, ("endPath", (), {})]}

    def setDataFromSerialization(self, data: Mapping[Any, Any]) -> None:
        from punchcut.objects.glyph import Glyph

        scratch = Glyph()
        pen = scratch.getPointPen()
        for method, args, kwargs in data.get("pen", ()):
            if method in ("beginPath", "addPoint", "endPath"):
                getattr(pen, method)(*args, **kwargs)
        self._update(scratch[0]._plain() if len(scratch) else ([], None))

    @property
    def points(self) -> list[Point]:
        """The points. Changing the list changes the contour."""
        return self._points

    @points.setter
    def points(self, points: Iterable[Point]) -> None:
        if points is not self._points:
            self._points = self._points._handed_over()
            self._points[:] = points

    def __repr__(self) -> str:
        return f"{type(self).__name__}(points={self._points!r})"

    def __len__(self) -> int:
        return len(self._points)

    def __iter__(self) -> Iterator[Point]:
        return iter(self._points)

    @overload
    def __getitem__(self, index: int) -> Point: ...
    @overload
    def __getitem__(self, index: slice) -> list[Point]: ...
    def __getitem__(self, index: int | slice) -> Point | list[Point]:
        return self._points[index]

    def __setitem__(self, index: int | slice, value: Any) -> None:
        if isinstance(index, slice):
            value = list(value)
        for point in value if isinstance(index, slice) else [value]:
            expect(point, Point)
        self._points[index] = value

    def __delitem__(self, index: int | slice) -> None:
        del self._points[index]

    def insert(self, index: int, value: Point) -> None:
        """Inserts a point before `index`."""
        expect(value, Point)
        self._points.insert(index, value)

    def append(self, value: Point) -> None:
        """Adds a point at the end."""
        expect(value, Point)
        self._points.append(value)

    def clear(self) -> None:
        """Removes every point."""
        self._points.clear()

    def reverse(self) -> None:
        """Reverses the list of points, as any list. `reverseDirection` keeps the shape."""
        self._points.reverse()

    def appendPoint(self, point: Point) -> None:
        """defcon's name for `append`."""
        self.append(point)

    def insertPoint(self, index: int, point: Point) -> None:
        """defcon's name for `insert`."""
        self.insert(index, point)

    def removePoint(self, point: Point) -> None:
        """Removes that very point."""
        del self._points[position(self._points, point)]

    def setStartPoint(self, index: int) -> None:
        """Starts a closed contour at the on-curve point at `index`."""
        if self._points[index].type is None:
            raise AssertionError("a contour must start at an on-curve point")
        if not self.open:
            self._points[:] = self._points[index:] + self._points[:index]

    def generateIdentifierForPoint(self, point: Point) -> str:
        """The identifier of `point`, which is made up if it has none yet."""
        return point.generateIdentifier()

    @property
    def open(self) -> bool:
        """Whether the contour has ends. An empty one counts as open."""
        return not self._points or self._points[0].type == "move"

    @property
    def clockwise(self) -> bool:
        """Whether the contour runs clockwise. Setting it reverses the contour if need be."""
        return self._alone().is_clockwise()

    @clockwise.setter
    def clockwise(self, value: bool) -> None:
        if self.clockwise != value:
            self.reverseDirection()

    def reverseDirection(self) -> None:
        """Draws the same shape the other way round, with new point objects."""
        before = self._alone()
        after = before.reversed()
        directions = {"oldValue": before.is_clockwise(), "newValue": after.is_clockwise()}
        self._announce("WindingDirectionChanged", directions)
        self._points[:] = self._new_points(after.get("contours")[0][0])

    def move(self, delta: tuple[float, float]) -> None:
        """Moves the contour by (x, y)."""
        x, y = delta
        points, identifier = self._plain()
        self._update(([(p[0] + x, p[1] + y, *p[2:]) for p in points], identifier))

    def getBounds(self, layer: GlyphSet | None = None) -> BoundingBox | None:
        """The tight box around the contour. `layer` is not needed."""
        return box(self._alone())

    def getControlBounds(self, layer: GlyphSet | None = None) -> BoundingBox | None:
        """The box around all points. `layer` is not needed."""
        return box(self._alone(), True)

    @property
    def bounds(self) -> BoundingBox | None:
        """The tight box around the contour."""
        return self.getBounds()

    @property
    def controlPointBounds(self) -> BoundingBox | None:
        """The box around all points."""
        return self.getControlBounds()

    @property
    def area(self) -> float:
        """The area enclosed, whichever way the contour runs."""
        return abs(self._alone().area())

    def pointInside(self, coordinates: tuple[float, float], evenOdd: bool = False) -> bool:
        """Whether the contour encloses (x, y)."""
        x, y = coordinates
        return self._alone().contains(x, y, bool(evenOdd))

    def draw(self, pen: Any) -> None:
        """Draws the contour with a segment pen."""
        self.drawPoints(PointToSegmentPen(pen))

    def drawPoints(self, pointPen: Any) -> None:
        """Draws the contour with a point pen."""
        pens.draw_contour(self._plain(), pointPen)


for _name, _factory in {
    "bounds": Contour.getBounds,
    "controlPointBounds": Contour.getControlBounds,
    "area": lambda contour: contour._alone().area(),
}.items():
    registerRepresentationFactory(
        Contour, f"defcon.contour.{_name}", _factory, ["Contour.PointsChanged"]
    )
