"""The picture behind a glyph."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from punchcut import objects
from punchcut.defcon.objects.base import BaseObject
from punchcut.defcon.objects.color import Color, optional_color
from punchcut.objects.base import Field


class Image(BaseObject, objects.Image, kind="Image"):
    """A reference to a file in `Font.images`. Without a file name it is false."""

    color = Field[Color | None](optional_color)

    def __init__(self, glyph: Any = None, imageDict: Mapping[str, Any] | None = None) -> None:
        self._fill(None)
        if imageDict is not None:
            self.update(imageDict)
        self._parent, self._dirty = glyph, False

    def _fill(self, plain: Sequence[Any] | None) -> None:
        objects.Image.__init__(self, *plain or ())
        self.__dict__["color"] = Color._as_stored(self.color)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Mapping) and dict(self) == dict(other)

    __hash__ = object.__hash__

    def __setitem__(self, key: str, value: Any) -> None:
        if key not in self:
            raise KeyError(key)
        self.update({key: value})

    def update(self, other: Mapping[str, Any]) -> None:
        """Sets several values, by their names in a GLIF file."""
        self.setDataFromSerialization({**self, **other})
