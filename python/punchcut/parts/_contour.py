"""Contours, and their points and segments."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from fontParts import base
from fontParts.base import normalizers

from punchcut import objects
from punchcut.objects.misc import EMPTY
from punchcut.parts._wrapper import Identifiable, Wrapper


class RPoint(Identifiable, base.BasePoint, forward="x y smooth name"):
    """A point."""

    @staticmethod
    def _blank() -> objects.Point:
        return objects.Point(0, 0)

    @property
    def x(self) -> Any:
        """The horizontal coordinate."""
        return self._wrapped.x

    @x.setter
    def x(self, value: float) -> None:
        self._wrapped.x = value if type(value) in (int, float) else normalizers.normalizeX(value)

    @property
    def y(self) -> Any:
        """The vertical coordinate."""
        return self._wrapped.y

    @y.setter
    def y(self, value: float) -> None:
        self._wrapped.y = value if type(value) in (int, float) else normalizers.normalizeY(value)

    def moveBy(self, value: Sequence[float]) -> None:
        """Moves the point by (x, y)."""
        self._wrapped.move(offset(value))

    def _get_type(self) -> str:
        return self._wrapped.type or "offcurve"

    def _set_type(self, value: str) -> None:
        self._wrapped.type = None if value == "offcurve" else value

    def _getIdentifier(self) -> Any:
        if self._wrapped.identifier is None and self.contour is None:
            raise base.FontPartsError("a point that is in no contour cannot get an identifier")
        return super()._getIdentifier()


def offset(value: Any) -> Any:
    """An offset, checked by fontParts unless it is plainly a pair of numbers."""
    if type(value) is tuple and len(value) == 2:
        x, y = value
        if type(x) in (int, float) and type(y) in (int, float):
            return value
    return normalizers.normalizeTransformationOffset(value)


class _OfContour(Wrapper):
    """A view of some points of a contour, which has no object of its own."""

    contour: Any

    def _init(self, *args: Any, **kwargs: Any) -> None:
        """The contour fills it."""

    def naked(self) -> Any:
        """None: there is no such object in `punchcut.objects`."""
        return None

    def _subject(self) -> Any:
        return self.contour.naked()

    def changed(self, *args: Any, **kwargs: Any) -> None:
        """Marks the contour as dirty, and tells its observers."""
        if self.contour is not None:
            self.contour.changed()


class RSegment(_OfContour, base.BaseSegment):
    """The control points that lead to an on-curve point, and that point."""

    def _get_selected(self) -> bool:
        return any(point.selected for point in self.points)

    def _set_selected(self, value: bool) -> None:
        for point in self.points:
            point.selected = value


class RBPoint(_OfContour, base.BaseBPoint):
    """An on-curve point with its handles."""

    def _get_selected(self) -> bool:
        return bool(self._point.selected)

    def _set_selected(self, value: bool) -> None:
        self._point.selected = value


class RContour(Identifiable, base.BaseContour):
    """A contour."""

    _blank = objects.Contour
    pointClass = RPoint
    segmentClass = RSegment
    bPointClass = RBPoint

    def _get_index(self) -> int | None:
        glyph = self._wrapped.glyph
        return None if glyph is None else int(glyph.contourIndex(self._wrapped))

    def _set_index(self, value: int) -> None:
        contours = self._wrapped.glyph.contours
        contours.insert(value, contours.pop(self._get_index()))

    def _getIdentifierForPoint(self, point: RPoint) -> Any:
        return point.naked().generateIdentifier()

    def _get_open(self) -> Any:
        return self._wrapped.open

    def _get_clockwise(self) -> Any:
        return self._wrapped.clockwise

    def _reverse(self, **kwargs: Any) -> None:
        self._wrapped.reverseDirection()

    def _get_bounds(self) -> Any:
        return self._wrapped.bounds

    def _get_area(self) -> Any:
        return self._wrapped.area or None

    def _pointInside(self, point: tuple[float, float]) -> Any:
        return self._wrapped.pointInside(point)

    def _contourInside(self, otherContour: RContour) -> bool:
        # Of two contours, the engine makes one clockwise only if it is inside the other.
        pair = EMPTY.replace({"contours": [self._wrapped._plain(), otherContour.naked()._plain()]})
        other = pair.directed(False).get("contours")[1:]
        return not otherContour.open and EMPTY.replace({"contours": other}).is_clockwise()

    def _drawPoints(self, pen: Any, **kwargs: Any) -> None:
        self._wrapped.drawPoints(pen)

    def _transformBy(self, matrix: Sequence[float], **kwargs: Any) -> None:
        self._wrapped._update(self._wrapped._alone().transformed(matrix, True).get("contours")[0])

    def _round(self, **kwargs: Any) -> None:
        self._wrapped._update(self._wrapped._alone().rounded().get("contours")[0])

    def _get_points(self) -> tuple[RPoint, ...]:
        kind, points = self.pointClass, []

        def contour() -> RContour:
            return self

        for naked in self._wrapped.points:
            point = kind.__new__(kind)
            point._wrapped, point._contour = naked, contour
            points.append(point)
        return tuple(points)

    def _lenPoints(self, **kwargs: Any) -> int:
        return len(self._wrapped)

    def _getPoint(self, index: int, **kwargs: Any) -> RPoint:
        return self.pointClass(self._wrapped[index])

    def _insertPoint(
        self,
        index: int,
        position: tuple[float, float],
        type: str | None = None,
        smooth: bool = False,
        name: str | None = None,
        identifier: str | None = None,
        **kwargs: Any,
    ) -> None:
        kind = None if type == "offcurve" else type
        self._wrapped.insert(index, objects.Point(*position, kind, smooth, name, identifier))

    def _removePoint(self, index: int, preserveCurve: bool, **kwargs: Any) -> None:
        del self._wrapped[index]
