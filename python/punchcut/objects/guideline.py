"""Guidelines."""

from __future__ import annotations

from punchcut.objects.base import Field
from punchcut.objects.items import Marker
from punchcut.objects.misc import as_color


class Guideline(Marker, kind="Guideline"):
    """A vertical line with only `x`, a horizontal one with only `y`, or else one at an angle."""

    _fields = ("x", "y", "angle", "name", "color", "identifier")

    x = Field[float | None]()
    y = Field[float | None]()
    angle = Field[float | None]()
    """Degrees counter-clockwise, from 0 to 360."""
    name = Field[str | None]()
    color = Field[str | None](as_color)
    """Red, green, blue and alpha from 0 to 1, separated by commas."""

    def __init__(
        self,
        x: float | None = None,
        y: float | None = None,
        angle: float | None = None,
        name: str | None = None,
        color: str | None = None,
        identifier: str | None = None,
    ) -> None:
        if x is None and y is None:
            raise ValueError("x or y must be present")
        if (x is None or y is None) != (angle is None):
            raise ValueError("a guideline has an 'angle' if, and only if, it has both 'x' and 'y'")
        if angle is not None and not 0 <= angle <= 360:
            raise ValueError("angle must be between 0 and 360")
        values = x, y, angle, name, as_color(color), identifier
        self.__dict__.update(zip(self._fields, values, strict=True))
