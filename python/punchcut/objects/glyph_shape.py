"""Drawing, measuring and moving a glyph."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import Any

from fontTools.pens.pointPen import PointToSegmentPen, SegmentToPointPen

from punchcut._native import GlyphData
from punchcut.objects import pens
from punchcut.objects.component import Component
from punchcut.objects.glyph_state import KINDS, GlyphState
from punchcut.objects.lists import position
from punchcut.objects.misc import EMPTY, BoundingBox, GlyphSet, box


def _base_contours(
    components: list[Any], find: Callable[[str], GlyphData], is_mirrored: bool
) -> Iterator[Any]:
    """The contours that components draw, with their points in the order that they are drawn."""
    for name, (xx, xy, yx, yy, _, _), _, _ in components:
        base, mirrors = find(name), is_mirrored != (xx * yy < xy * yx)
        for points, label in base.get("contours"):
            if mirrors and points and points[0][2] == "move":
                points.reverse()
            elif mirrors:
                start = next((index for index, point in enumerate(points) if point[2]), 0)
                points = [points[start - step] for step in range(len(points))]
            yield points, label
        yield from _base_contours(base.get("components"), find, mirrors)


class Margin:
    """One of defcon's margin attributes, measured in the glyph's own layer."""

    def __set_name__(self, owner: type, name: str) -> None:
        self._side = name.removesuffix("Margin").title()

    def __get__(self, glyph: GlyphShape, owner: type) -> float | None:
        return self if glyph is None else glyph._margin(self._side, glyph.bounds)

    def __set__(self, glyph: GlyphShape, value: float) -> None:
        glyph._set_margin(self._side, glyph.bounds, value)


class GlyphShape(GlyphState):
    """The geometry of a glyph. Where a method takes `layer`, components are looked up there."""

    leftMargin = Margin()
    rightMargin = Margin()
    bottomMargin = Margin()
    topMargin = Margin()

    def _set_in_lib(self, name: str, value: Any) -> None:
        key = f"public.{name}"
        old = self.lib.get(key)
        if value is None:
            self.lib.pop(key, None)
        else:
            self.lib[key] = value
        if old != value:
            event = f"{name[0].upper()}{name[1:]}Changed"
            self._announce(event, {"oldValue": old, "newValue": value})

    @property
    def verticalOrigin(self) -> float | None:
        """The height at which the vertical advance starts, as kept in the lib."""
        return self.lib.get("public.verticalOrigin")

    @verticalOrigin.setter
    def verticalOrigin(self, value: float | None) -> None:
        self._set_in_lib("verticalOrigin", value)

    def draw(self, pen: Any, outputImpliedClosingLine: bool = False) -> None:
        """Draws the glyph with a segment pen."""
        self.drawPoints(PointToSegmentPen(pen, outputImpliedClosingLine=outputImpliedClosingLine))

    def drawPoints(self, pointPen: Any) -> None:
        """Draws the glyph with a point pen."""
        for contour in self._plain_part("contours"):
            pens.draw_contour(contour, pointPen)
        for component in self._plain_part("components"):
            pens.draw_component(component, pointPen)

    def getPen(self) -> Any:
        """A segment pen that adds to the glyph."""
        return SegmentToPointPen(self.getPointPen())

    def getPointPen(self) -> pens.GlyphPointPen:
        """A point pen that adds to the glyph."""
        return pens.GlyphPointPen(self)

    def move(self, delta: tuple[float, float]) -> None:
        """Moves the contours, components and anchors by (x, y)."""
        x, y = delta
        self._transform((1, 0, 0, 1, x, y), False)

    def _transform(self, matrix: Sequence[float], with_guidelines: bool) -> None:
        before = self._value(KINDS) if self._parts else self._data
        self._absorb(before, before.transformed(matrix, with_guidelines))

    def _drawn(self, layer: GlyphSet | None, skip_missing: bool = True) -> GlyphData:
        """The outline, with contours in the place of components."""
        outline = self._outline()
        if not outline.counts()[1]:
            return outline
        if layer is None and not skip_missing:
            raise TypeError("layer is required to compute bounds of components")
        return outline.flattened(pens.finder(layer, skip_missing))

    def getBounds(self, layer: GlyphSet | None = None) -> BoundingBox | None:
        """The tight box around the outline, unless the glyph is empty."""
        return box(self._drawn(layer, False))

    def getControlBounds(self, layer: GlyphSet | None = None) -> BoundingBox | None:
        """The box around all points, unless the glyph is empty."""
        return box(self._drawn(layer, False), True)

    @property
    def bounds(self) -> BoundingBox | None:
        """`getBounds` in the glyph's own layer. A missing base glyph draws nothing."""
        return box(self._drawn(self.layer))

    @property
    def controlPointBounds(self) -> BoundingBox | None:
        """`getControlBounds` in the glyph's own layer. A missing base glyph draws nothing."""
        return box(self._drawn(self.layer), True)

    @property
    def area(self) -> float:
        """The area inside the outer contours, less that inside the counters."""
        return abs(self._drawn(self.layer).area())

    def pointInside(self, coordinates: tuple[float, float], evenOdd: bool = False) -> bool:
        """Whether the glyph covers (x, y)."""
        x, y = coordinates
        return self._drawn(self.layer).contains(x, y, bool(evenOdd))

    def decomposeComponent(self, component: Component) -> None:
        """Replaces a component with the contours that it draws from the glyph's layer."""
        self._decompose_each([component])

    def decomposeAllComponents(self) -> None:
        """Replaces every component with the contours that it draws from the glyph's layer."""
        if not self._count("components"):
            return
        if self._root()._active:
            self._decompose_each(list(self.components))
            return
        before = self._outline()
        contours = before.get("contours") + self._decomposed(before.get("components"))
        self._absorb(before, before.replace({"contours": contours, "components": ()}), False)

    def _decompose_each(self, components: list[Component]) -> None:
        with self._holding():
            for component in components:
                index = position(self.components, component)
                for contour in self._decomposed([component._plain()]):
                    self.contours.append(self._new_item("contours", contour))
                del self._part("components")[index]
        self._announce("ContoursChanged")

    def _drawn_and_original(
        self, components: list[Any], find: Callable[[str], GlyphData]
    ) -> tuple[list[Any], list[Any]]:
        """The contours that components draw, and the same points as their base glyphs have them."""
        drawn = EMPTY.replace({"components": components}).flattened(find).get("contours")
        return drawn, list(_base_contours(components, find, False))

    def _decomposed(self, components: list[Any]) -> list[Any]:
        """What components draw. As in defcon, it keeps the identifiers that the glyph lacks."""
        drawn, originals = self._drawn_and_original(components, pens.finder(self.layer, True))
        if not any(label or any(p[-1] for p in points) for points, label in originals):
            return drawn
        taken = self.identifiers

        def claim(identifier: str | None) -> str | None:
            if identifier is None or identifier in taken:
                return None
            taken.add(identifier)
            return identifier

        return [
            ([(*p[:-1], claim(o[-1])) for p, o in zip(points, old, strict=True)], claim(label))
            for (points, _), (old, label) in zip(drawn, originals, strict=True)
        ]

    def correctContourDirection(self, trueType: bool = False) -> None:
        """Makes outer contours run counter-clockwise, or for TrueType clockwise."""
        before = self._outline()
        self._absorb(before, before.directed(bool(trueType)))

    def _margin(self, side: str, bounds: BoundingBox | None) -> float | None:
        if bounds is None:
            return None
        if side in ("Left", "Right"):
            return bounds.xMin if side == "Left" else self.width - bounds.xMax
        top = self.height if self.verticalOrigin is None else self.verticalOrigin
        return top - bounds.yMax if side == "Top" else bounds.yMin - (top - self.height)

    def _set_margin(self, side: str, bounds: BoundingBox | None, value: float) -> None:
        old = self._margin(side, bounds)
        if bounds is None or old is None:
            return
        if side == "Bottom" and self.verticalOrigin is None:
            self.verticalOrigin = self.height
        if value == old:
            return
        data = {"oldValue": old, "newValue": value}
        self._announce(f"{side}MarginWillChange", data)
        if side == "Left":
            self.move((value - old, 0))
            self.width += value - old
        elif side == "Right":
            self.width = bounds.xMax + value
        else:
            if side == "Top":
                self.verticalOrigin = bounds.yMax + value
            self.height += value - old
        self._changed()
        self._announce(f"{side}MarginDidChange", data)

    def getLeftMargin(self, layer: GlyphSet | None = None) -> float | None:
        """The space between the origin and the outline, unless the glyph is empty."""
        return self._margin("Left", self.getBounds(layer))

    def getRightMargin(self, layer: GlyphSet | None = None) -> float | None:
        """The space between the outline and the advance, unless the glyph is empty."""
        return self._margin("Right", self.getBounds(layer))

    def getBottomMargin(self, layer: GlyphSet | None = None) -> float | None:
        """The space below the outline in the vertical advance, unless the glyph is empty."""
        return self._margin("Bottom", self.getBounds(layer))

    def getTopMargin(self, layer: GlyphSet | None = None) -> float | None:
        """The space above the outline in the vertical advance, unless the glyph is empty."""
        return self._margin("Top", self.getBounds(layer))

    def setLeftMargin(self, value: float, layer: GlyphSet | None = None) -> None:
        """Moves the outline and changes the width, so that the right margin stays."""
        self._set_margin("Left", self.getBounds(layer), value)

    def setRightMargin(self, value: float, layer: GlyphSet | None = None) -> None:
        """Changes the width."""
        self._set_margin("Right", self.getBounds(layer), value)

    def setBottomMargin(self, value: float, layer: GlyphSet | None = None) -> None:
        """Changes the height, and fixes the vertical origin where it is."""
        self._set_margin("Bottom", self.getBounds(layer), value)

    def setTopMargin(self, value: float, layer: GlyphSet | None = None) -> None:
        """Changes the height and the vertical origin."""
        self._set_margin("Top", self.getBounds(layer), value)
