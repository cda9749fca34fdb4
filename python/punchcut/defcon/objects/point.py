"""Points."""

from __future__ import annotations

from collections.abc import Sequence


class Point:
    """A point of a contour. As in defcon, changing it sends no notification. It is still saved."""

    __slots__ = ("identifier", "name", "smooth", "type", "x", "y")

    def __init__(
        self,
        coordinates: Sequence[float],
        segmentType: str | None = None,
        smooth: bool = False,
        name: str | None = None,
        identifier: str | None = None,
    ) -> None:
        self.x, self.y = coordinates
        self.type, self.smooth, self.name, self.identifier = segmentType, smooth, name, identifier

    @property
    def segmentType(self) -> str | None:
        """`move`, `line`, `curve` or `qcurve`, or None off the curve."""
        return self.type

    @segmentType.setter
    def segmentType(self, value: str | None) -> None:
        self.type = value

    def __repr__(self) -> str:
        return f"<{type(self).__name__} ({self.x}, {self.y}) {self.type or 'offcurve'}>"

    def move(self, values: Sequence[float]) -> None:
        """Moves the point by (x, y)."""
        x, y = values
        self.x += x
        self.y += y
