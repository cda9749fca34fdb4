"""Components, anchors, guidelines and images."""

from __future__ import annotations

import hashlib
from typing import Any

from fontParts import base

from punchcut import objects
from punchcut._validation import PNG_SIGNATURE
from punchcut.parts._wrapper import Colored, Identifiable


class RComponent(Identifiable, base.BaseComponent, forward="baseGlyph transformation"):
    """A component."""

    _blank = objects.Component

    def _set_index(self, value: int) -> None:
        glyph = self._wrapped.glyph
        old = glyph.componentIndex(self._wrapped)
        glyph.components.insert(value - (value > old), glyph.components.pop(old))

    def _decompose(self) -> None:
        self._wrapped.glyph.decomposeComponent(self._wrapped)

    def _get_bounds(self) -> Any:
        return self._wrapped._drawn(self._wrapped.layer).bounds(False)

    def _pointInside(self, point: tuple[float, float]) -> Any:
        return self._wrapped.pointInside(point)


class RAnchor(Identifiable, Colored, base.BaseAnchor, forward="x y name"):
    """An anchor."""

    _blank = objects.Anchor


class RGuideline(Identifiable, Colored, base.BaseGuideline, forward="name"):
    """A guideline."""

    @staticmethod
    def _blank() -> objects.Guideline:
        return objects.Guideline(0, 0, 0)

    def _line(self) -> dict[str, float]:
        """The position and angle, which a UFO may leave out for an upright or level line."""
        line = self._wrapped
        implied = 90 if line.y is None else 0
        return {"x": line.x or 0, "y": line.y or 0, "angle": line.angle or implied}

    def _set(self, name: str, value: float) -> None:
        line = self._line()
        if line[name] != value:
            for key, each in {**line, name: value}.items():
                setattr(self._wrapped, key, each)

    def _get_x(self) -> float:
        return self._line()["x"]

    def _get_y(self) -> float:
        return self._line()["y"]

    def _get_angle(self) -> float:
        return self._line()["angle"]

    def _set_x(self, value: float) -> None:
        self._set("x", value)

    def _set_y(self, value: float) -> None:
        self._set("y", value)

    def _set_angle(self, value: float | None) -> None:
        self._set("angle", value or 0)


class RImage(Colored, base.BaseImage, forward="transformation"):
    """The picture behind a glyph."""

    _blank = objects.Image

    def _get_data(self) -> bytes | None:
        image = self._wrapped
        if image.font is None:
            return getattr(image, "_loose_data", None)
        data: bytes | None = image.font.images.get(image.fileName)
        return data

    def _set_data(self, value: bytes | None) -> None:
        if not isinstance(value, bytes) or not value.startswith(PNG_SIGNATURE):
            raise base.FontPartsError("the image must be the bytes of a PNG file")
        image = self._wrapped
        if image.font is None:
            image._loose_data = value
            return
        images = image.font.images
        fresh = f"image-{hashlib.sha256(value).hexdigest()[:16]}.png"
        image.fileName = next((name for name in images if images[name] == value), fresh)
        images[image.fileName] = value
