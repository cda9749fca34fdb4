"""Glyphs."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from fontParts import base
from fontTools.pens.pointPen import PointToSegmentPen, SegmentToPointPen

from punchcut import _native, objects
from punchcut.errors import GlifLibError
from punchcut.objects import pens
from punchcut.objects.glyph_order import follow_in_order
from punchcut.parts._contour import RContour
from punchcut.parts._data import RLib
from punchcut.parts._glyph_geometry import GlyphGeometry, Pair
from punchcut.parts._items import RAnchor, RComponent, RGuideline, RImage
from punchcut.parts._wrapper import color_parts
from punchcut.ufolib import readGlyphFromString, writeGlyphToString

_MARGINS = "leftMargin rightMargin topMargin bottomMargin"


class RGlyph(GlyphGeometry, forward=f"width height note unicodes {_MARGINS}"):
    """A glyph. Glyphs can be added, subtracted, and multiplied or divided by a number or a pair."""

    _blank = objects.Glyph
    contourClass = RContour
    componentClass = RComponent
    anchorClass = RAnchor
    guidelineClass = RGuideline
    imageClass = RImage
    libClass = RLib

    def _get_name(self) -> str | None:
        return self._wrapped.name

    def _set_name(self, value: str) -> None:
        old, self._wrapped.name = self._wrapped.name, value
        follow_in_order(self._wrapped.font, old, value)

    def _autoUnicodes(self) -> None:
        code = _native.code_point_for(self._wrapped.name or "")
        if code is not None:
            self._wrapped.unicodes = [code]

    def isEmpty(self) -> bool:
        """Whether the glyph has no contours, no components and, as in RoboFab, no anchors."""
        naked = self._wrapped
        return not (len(naked) or naked._count("components") or naked._plain_part("anchors"))

    def copy(self) -> RGlyph:
        """A copy that is in no font."""
        naked = self._wrapped.copy()
        naked._parts.pop("tempLib", None)
        copy: RGlyph = (self.copyClass or type(self))(naked)
        copy._take_image(self)
        return copy

    def _take_image(self, source: RGlyph) -> None:
        naked = source._wrapped
        if "image" in naked._parts or naked._plain_part("image") is not None:
            data = source.image.data
            if data is not None:
                self.image.data = data

    def getPen(self) -> Any:
        """A segment pen that adds to the glyph."""
        return SegmentToPointPen(self.getPointPen())

    def getPointPen(self) -> objects.GlyphPointPen:
        """A point pen that adds to the glyph."""
        return pens.UniqueIdentifierPen(self._wrapped)

    def drawPoints(self, pen: Any, contours: bool = True, components: bool = True) -> None:
        """Draws the contours, the components or both with a point pen."""
        for contour in self._wrapped._plain_part("contours") if contours else ():
            pens.draw_contour(contour, pen)
        for component in self._wrapped._plain_part("components") if components else ():
            pens.draw_component(component, pen)

    def draw(self, pen: Any, contours: bool = True, components: bool = True) -> None:
        """Draws the contours, the components or both with a segment pen."""
        self.drawPoints(PointToSegmentPen(pen), contours, components)

    def _get_contours(self) -> tuple[RContour, ...]:
        kind, contours = self.contourClass, []

        def glyph() -> RGlyph:
            return self

        for naked in self._wrapped.contours:
            contour = kind.__new__(kind)
            contour._wrapped, contour._glyph = naked, glyph
            contours.append(contour)
        return tuple(contours)

    def _iterContours(self, **kwargs: Any) -> Iterator[RContour]:
        return iter(self._get_contours())

    def _lenContours(self, **kwargs: Any) -> int:
        return len(self._wrapped)

    def _getContour(self, index: int, **kwargs: Any) -> RContour:
        return self.contourClass(self._wrapped[index])

    def _removeContour(self, index: int, **kwargs: Any) -> None:
        del self._wrapped.contours[index]

    def _clearContours(self) -> None:
        self._wrapped.clearContours()

    def _lenComponents(self, **kwargs: Any) -> int:
        return self._wrapped._count("components")

    def _getComponent(self, index: int, **kwargs: Any) -> RComponent:
        return self.componentClass(self._wrapped.components[index])

    def _removeComponent(self, index: int, **kwargs: Any) -> None:
        del self._wrapped.components[index]

    def _lenAnchors(self, **kwargs: Any) -> int:
        return len(self._wrapped.anchors)

    def _getAnchor(self, index: int, **kwargs: Any) -> RAnchor:
        return self.anchorClass(self._wrapped.anchors[index])

    def _appendAnchor(
        self,
        name: str,
        position: Pair | None = None,
        color: Any = None,
        identifier: str | None = None,
        **kwargs: Any,
    ) -> RAnchor:
        x, y = position or (0, 0)
        self._wrapped.appendAnchor(objects.Anchor(x, y, name, color, self._free(identifier)))
        anchor = self._getAnchor(-1)
        anchor.glyph = self
        return anchor

    def _free(self, identifier: str | None) -> str | None:
        return pens.UniqueIdentifierPen(self._wrapped)._free(identifier)

    def _removeAnchor(self, index: int, **kwargs: Any) -> None:
        del self._wrapped.anchors[index]

    def _lenGuidelines(self, **kwargs: Any) -> int:
        return len(self._wrapped.guidelines)

    def _getGuideline(self, index: int, **kwargs: Any) -> RGuideline:
        return self.guidelineClass(self._wrapped.guidelines[index])

    def _appendGuideline(
        self,
        position: Pair,
        angle: float,
        name: str | None = None,
        color: Any = None,
        identifier: str | None = None,
        **kwargs: Any,
    ) -> RGuideline:
        line = objects.Guideline(*position, angle or 0, name, color, self._free(identifier))
        self._wrapped.appendGuideline(line)
        return self._getGuideline(-1)

    def _removeGuideline(self, index: int, **kwargs: Any) -> None:
        del self._wrapped.guidelines[index]

    def _newLayer(self, name: str, **kwargs: Any) -> Any:
        font = self.font
        layer = font.getLayer(name) if name in font.layerOrder else font.newLayer(name)
        return layer.newGlyph(self.name)

    def _removeLayer(self, name: str, **kwargs: Any) -> None:
        self.font.getLayer(name).removeGlyph(self.name)

    def _get_image(self) -> RImage:
        return self.imageClass(self._wrapped.image)

    def _addImage(self, data: bytes, transformation: Any = None, color: Any = None) -> Any:
        image = self.image
        image.data = data
        image.transformation, image.color = transformation or (1, 0, 0, 1, 0, 0), color
        return image

    def _clearImage(self, **kwargs: Any) -> None:
        self._wrapped.image.__dict__.pop("_loose_data", None)
        self._wrapped.clearImage()

    def _get_markColor(self) -> tuple[float, ...] | None:
        return color_parts(self._wrapped.markColor)

    def _set_markColor(self, value: Any) -> None:
        self._wrapped.markColor = value

    def _get_lib(self) -> RLib:
        return self.libClass(self._wrapped.lib)

    def _get_tempLib(self) -> RLib:
        return self.libClass(self._wrapped.tempLib)

    def _loadFromGLIF(self, glifData: str, validate: bool = True) -> None:
        try:
            readGlyphFromString(glifData, self._wrapped, self.getPointPen(), validate=validate)
        except GlifLibError as error:
            raise base.FontPartsError(f"Not valid glif data: {error}") from error

    def _dumpToGLIF(self, glyphFormatVersion: int) -> str:
        naked = self._wrapped
        return writeGlyphToString(naked.name or "", naked, naked.drawPoints, glyphFormatVersion)
