"""The picture behind a glyph."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from fontTools.misc.transform import Identity, Transform

from punchcut.objects.base import BaseObject, Field
from punchcut.objects.misc import as_color, as_transform

_MATRIX = ("xScale", "xyScale", "yxScale", "yScale", "xOffset", "yOffset")
_KEYS = ("fileName", *_MATRIX, "color")


class Image(BaseObject, Mapping[str, Any], kind="Image"):
    """A reference to a file in `Font.images`. Without a file name it is false."""

    _fields = ("fileName", "transformation", "color")

    fileName = Field[str | None]()
    transformation = Field[Transform](as_transform)
    color = Field[str | None](as_color)

    def __init__(
        self,
        fileName: str | None = None,
        transformation: Sequence[float] = Identity,
        color: str | None = None,
    ) -> None:
        values = fileName, as_transform(transformation), as_color(color)
        self.__dict__.update(zip(self._fields, values, strict=True))

    def __bool__(self) -> bool:
        return self.fileName is not None

    def __getitem__(self, key: str) -> Any:
        if key in _MATRIX:
            return self.transformation[_MATRIX.index(key)]
        if key not in self._fields:
            raise KeyError(key)
        return getattr(self, key)

    def __iter__(self) -> Iterator[str]:
        return iter(_KEYS)

    def __len__(self) -> int:
        return len(_KEYS)

    def clear(self) -> None:
        """Refers to no image."""
        self._update(None)

    def move(self, delta: tuple[float, float]) -> None:
        """Moves the image by (x, y)."""
        *scale, x, y = self.transformation
        self.transformation = (*scale, x + delta[0], y + delta[1])

    def _field_changed(self, event: str, data: dict[str, Any]) -> None:
        self._changed()
        self._announce(event, data)

    def _plain(self) -> Any:
        return (self.fileName, self.transformation, self.color) if self else None

    def _update(self, plain: Any) -> None:
        self.fileName, self.transformation, self.color = plain or (None, Identity, None)

    def _serial(self) -> dict[str, Any]:
        return dict(self)

    def setDataFromSerialization(self, data: Mapping[Any, Any]) -> None:
        matrix = [data.get(key, default) for key, default in zip(_MATRIX, Identity, strict=True)]
        self._update((data.get("fileName"), matrix, data.get("color")))
