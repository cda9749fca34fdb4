"""Anchors."""

from __future__ import annotations

from punchcut.objects.base import Field
from punchcut.objects.items import Marker
from punchcut.objects.misc import as_color


class Anchor(Marker, kind="Anchor"):
    """A named position in a glyph."""

    _fields = ("x", "y", "name", "color", "identifier")

    x = Field[float]()
    y = Field[float]()
    name = Field[str | None]()
    color = Field[str | None](as_color)
    """Red, green, blue and alpha from 0 to 1, separated by commas."""

    def __init__(
        self,
        x: float = 0,
        y: float = 0,
        name: str | None = None,
        color: str | None = None,
        identifier: str | None = None,
    ) -> None:
        self.__dict__.update(x=x, y=y, name=name, color=as_color(color), identifier=identifier)

    def move(self, delta: tuple[float, float]) -> None:
        """Moves the anchor by (x, y)."""
        x, y = delta
        self.x += x
        self.y += y
