"""Points."""

from __future__ import annotations

from typing import Any, TypeVar

from punchcut.objects.base import BaseObject, Field
from punchcut.objects.items import Identified

T = TypeVar("T")


class PointField(Field[T]):
    """A field that is set in tight loops. As in defcon, it is the contour that speaks."""

    def __set__(self, instance: BaseObject, value: Any) -> None:
        values = instance.__dict__
        old, values[self._name] = values[self._name], value
        if old != value and instance._mark():
            if instance._watch:
                instance._changed(self._event, {"oldValue": old, "newValue": value})
            elif instance._parent is not None:
                instance._parent._changed("PointsChanged")


class Point(Identified, kind="Point"):
    """A point of a contour."""

    _fields = ("x", "y", "type", "smooth", "name", "identifier")

    x = PointField[float]()
    y = PointField[float]()
    type = PointField[str | None]()
    """`move`, `line`, `curve` or `qcurve`, or None off the curve."""
    smooth = PointField[bool]()
    name = PointField[str | None]()
    identifier = PointField[str | None]()

    def __init__(
        self,
        x: float,
        y: float,
        type: str | None = None,
        smooth: bool = False,
        name: str | None = None,
        identifier: str | None = None,
    ) -> None:
        self.__dict__ = {
            "x": x,
            "y": y,
            "type": type,
            "smooth": smooth,
            "name": name,
            "identifier": identifier,
            "_parent": None,
            "_dirty": False,
        }

    @property
    def segmentType(self) -> str | None:
        """defcon's name for `type`."""
        return self.type

    @segmentType.setter
    def segmentType(self, value: str | None) -> None:
        self.type = value

    def move(self, delta: tuple[float, float]) -> None:
        """Moves the point by (x, y)."""
        x, y = delta
        self.x += x
        self.y += y
