"""The operations on a whole glyph, which run in the engine and make no point objects."""

from __future__ import annotations

import warnings
from collections.abc import Sequence
from typing import Any

from fontParts import base

from punchcut import _native, objects
from punchcut._native import GlyphData
from punchcut.errors import Error
from punchcut.parts._contour import offset
from punchcut.parts._wrapper import Wrapper

Pair = tuple[float, float]


def _pair(factor: Any) -> Pair:
    x, y = factor if isinstance(factor, tuple | list) else (factor, factor)
    return x, y


def _deprecated(old: str, new: str) -> None:
    warnings.warn(f"'RGlyph.{old}()': use RGlyph.{new}()", DeprecationWarning, stacklevel=3)


class GlyphGeometry(Wrapper, base.BaseGlyph):
    """Transformations, measures and arithmetic, with RoboFab's names for them."""

    _wrapped: objects.Glyph

    def _apply(self, operation: Any, fields: Sequence[str], in_place: bool) -> None:
        before = self._wrapped._value(fields)
        self._wrapped._absorb(before, operation(before), in_place)

    def moveBy(self, value: Sequence[float]) -> None:
        """Moves the contours, components, anchors and guidelines by (x, y)."""
        self._wrapped._transform((1, 0, 0, 1, *offset(value)), True)

    def _transformBy(self, matrix: Sequence[float], **kwargs: Any) -> None:
        self._wrapped._transform(matrix, False)
        # fontParts turns a guideline by a rule of its own, which scripts have come to expect.
        for guideline in self.guidelines if self._wrapped._plain_part("guidelines") else ():
            guideline.transformBy(matrix)

    def _round(self) -> None:
        fields = ("width", "contours", "components", "anchors", "guidelines")
        self._apply(GlyphData.rounded, fields, in_place=True)
        if self._wrapped._plain_part("image") is not None:
            self.image.round()

    def _removeOverlap(self, **kwargs: Any) -> None:
        try:
            self._apply(GlyphData.without_overlap, ["contours", "lib"], in_place=False)
        except Error as error:
            raise base.FontPartsError(str(error)) from error

    def _autoContourOrder(self, **kwargs: Any) -> None:
        self._apply(GlyphData.sorted, ["contours"], in_place=False)

    def _correctDirection(self, trueType: bool = False, **kwargs: Any) -> None:
        self._wrapped.correctContourDirection(trueType)

    def _decompose(self) -> None:
        self._wrapped.decomposeAllComponents()

    def _get_bounds(self) -> Any:
        return self._wrapped._drawn(self._wrapped.layer).bounds(False)

    def _get_area(self) -> float | None:
        return self._wrapped.area or None

    def _pointInside(self, point: Pair) -> bool:
        return self._wrapped.pointInside(point)

    def rasterize(
        self,
        cellSize: float = 50,
        xMin: float | None = None,
        yMin: float | None = None,
        xMax: float | None = None,
        yMax: float | None = None,
    ) -> list[list[bool]]:
        """Whether the centre of each square cell is black, in rows from the top left.

        A side of the grid that is not given is that of the glyph's bounds.
        """
        drawn = self._wrapped._drawn(self._wrapped.layer)
        sides = zip((xMin, yMin, xMax, yMax), drawn.bounds(False) or (0, 0, 0, 0), strict=True)
        return drawn.rasterize(cellSize, [own if given is None else given for given, own in sides])

    def _operand(self, other: Any) -> GlyphData:
        if not isinstance(other, GlyphGeometry):
            foreign, other = other, (self.copyClass or type(self))()
            other.copyData(foreign)
        value: GlyphData = other._wrapped._value()
        return value

    def _sum(self, *terms: tuple[Any, Any]) -> Any:
        try:
            data = _native.blend([(self._operand(glyph), _pair(factor)) for glyph, factor in terms])
        except Error as error:
            raise base.FontPartsError(str(error)) from error
        return (self.copyClass or type(self))(objects.Glyph._of(data, self._wrapped.name))

    def __add__(self, other: Any) -> Any:
        return self._sum((self, 1), (other, 1))

    def __sub__(self, other: Any) -> Any:
        return self._sum((self, 1), (other, -1))

    def __mul__(self, factor: Any) -> Any:
        return self._sum((self, factor))

    __rmul__ = __mul__

    def __truediv__(self, factor: Any) -> Any:
        x, y = _pair(factor)
        return self._sum((self, (1 / x, 1 / y)))

    def interpolate(
        self,
        factor: float | Pair,
        minGlyph: Any,
        maxGlyph: Any,
        round: bool = True,
        suppressError: bool = True,
        analyzeOnly: bool = False,
    ) -> Any:
        """Becomes what is `minGlyph` at 0 and `maxGlyph` at 1.

        With RoboFab's `analyzeOnly`, it stays as it is, and returns whether the two are
        compatible, and a report.
        """
        if analyzeOnly:
            return minGlyph.isCompatible(maxGlyph)
        return super().interpolate(factor, minGlyph, maxGlyph, round, suppressError)

    def _interpolate(
        self, factor: Pair, minGlyph: Any, maxGlyph: Any, round: bool, suppressError: bool
    ) -> None:
        x, y = factor
        low, high = self._operand(minGlyph), self._operand(maxGlyph)
        try:
            # The engine passes over a glyph whose factor is 0, even if it does not match.
            if (x, y) in ((0, 0), (1, 1)):
                _native.blend([(low, (1, 1)), (high, (1, 1))])
            result = _native.blend([(low, (1 - x, 1 - y)), (high, (x, y))])
        except Error as error:
            if suppressError:
                return
            names = f"'{minGlyph.name}' and '{maxGlyph.name}'"
            raise base.FontPartsError(
                f"Glyphs {names} could not be interpolated: {error}"
            ) from None
        before = self._wrapped._value()
        after = before.with_drawing_of(result.rounded() if round else result)
        if own := before.get("lib"):
            after = after.replace({"lib": {**own, **after.get("lib")}})
        self._wrapped._absorb(before, after, in_place=False)

    def isCompatible(self, other: Any, report: bool = True) -> Any:
        """Whether the glyphs interpolate, and a report. Without `report`, only the former."""
        outcome = super().isCompatible(other)
        return outcome if report else outcome[0]

    def move(
        self, value: Pair, contours: bool = True, components: bool = True, anchors: bool = True
    ) -> None:
        """RoboFab's `moveBy`, for only the kinds of object that are asked for."""
        _deprecated("move", "moveBy")
        if contours and components and anchors:
            self.moveBy(value)
            return
        chosen = {"contours": contours, "components": components, "anchors": anchors}
        for name in filter(chosen.__getitem__, chosen):
            for item in getattr(self._wrapped, name):
                item.move(offset(value))

    def scale(self, value: float | Pair, center: Pair | None = None, **kwargs: Any) -> None:
        """RoboFab's `scaleBy`."""
        _deprecated("scale", "scaleBy")
        self.scaleBy(value, **{"origin": center, **kwargs})

    def rotate(self, angle: float, offset: Pair | None = None, **kwargs: Any) -> None:
        """RoboFab's `rotateBy`. `offset` is the centre."""
        _deprecated("rotate", "rotateBy")
        self.rotateBy(angle, **{"origin": offset, **kwargs})

    def skew(self, angle: float | Pair, offset: Pair | None = None, **kwargs: Any) -> None:
        """RoboFab's `skewBy`. `offset` is the centre."""
        _deprecated("skew", "skewBy")
        self.skewBy(angle, **{"origin": offset, **kwargs})
