"""Components."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from fontTools.misc.transform import Identity, Transform
from fontTools.pens.pointPen import PointToSegmentPen

from punchcut._native import GlyphData
from punchcut.objects import pens
from punchcut.objects.base import BaseObject, Field
from punchcut.objects.items import Identified
from punchcut.objects.misc import EMPTY, BoundingBox, GlyphSet, as_transform, box
from punchcut.objects.observable import registerRepresentationFactory


class Component(Identified, kind="Component"):
    """Another glyph of the same layer, drawn through a transformation."""

    _fields = ("baseGlyph", "transformation", "identifier")
    # What a Glyphs source adds, such as the values of a smart component.
    _extras: Any = None

    baseGlyph = Field[str]()
    """The name of the glyph to draw."""
    transformation = Field[Transform](as_transform)

    def __init__(
        self,
        baseGlyph: str | BaseObject | None = None,
        transformation: Sequence[float] = Identity,
        identifier: str | None = None,
        *,
        glyph: BaseObject | None = None,
    ) -> None:
        """As in defcon, the base glyph may be set later, and a glyph is the parent to be."""
        if isinstance(baseGlyph, BaseObject):
            baseGlyph, glyph = None, baseGlyph
        self._parent = glyph
        self.__dict__.update(
            baseGlyph=baseGlyph, transformation=as_transform(transformation), identifier=identifier
        )

    @classmethod
    def _of(cls, plain: Sequence[Any]) -> Component:
        self = cls(*plain[:3])
        self._extras = plain[3]
        return self

    def _plain(self) -> Any:
        return self.baseGlyph, self.transformation, self.identifier, getattr(self, "_extras", None)

    def _update(self, plain: Sequence[Any]) -> None:
        super()._update(plain)
        self._extras = plain[3]

    def _serial(self) -> dict[str, Any]:
        return {**self._values(), "transformation": tuple(self.transformation)}

    def _field_changed(self, event: str, data: dict[str, Any]) -> None:
        if event == "BaseGlyphChanged" and self.layer is not None:
            self.layer._users = None
        self._changed(event, data)

    def _drawn(self, layer: GlyphSet | None, skip_missing: bool = True) -> GlyphData:
        alone = EMPTY.replace({"components": [self._plain()]})
        return alone.flattened(pens.finder(layer, skip_missing))

    def _drawn_in_place(self) -> GlyphData:
        # An AttributeError tells libraries that probe for `bounds` to use `getBounds`.
        if self.layer is None:
            raise AttributeError("the component is in no layer; use getBounds(layer)")
        return self._drawn(self.layer)

    def move(self, delta: tuple[float, float]) -> None:
        """Moves what the component draws by (x, y), however it is scaled or flipped."""
        x, y = delta
        *scale, dx, dy = self.transformation
        self.transformation = (*scale, dx + x, dy + y)

    def getBounds(self, layer: GlyphSet) -> BoundingBox | None:
        """The tight box around what the component draws from `layer`."""
        return box(self._drawn(layer, False))

    def getControlBounds(self, layer: GlyphSet) -> BoundingBox | None:
        """The box around all points that the component draws from `layer`."""
        return box(self._drawn(layer, False), True)

    @property
    def bounds(self) -> BoundingBox | None:
        """The tight box around what the component draws from its own layer."""
        return box(self._drawn_in_place())

    @property
    def controlPointBounds(self) -> BoundingBox | None:
        """The box around all points that the component draws from its own layer."""
        return box(self._drawn_in_place(), True)

    def pointInside(self, coordinates: tuple[float, float], evenOdd: bool = False) -> bool:
        """Whether what the component draws covers (x, y)."""
        x, y = coordinates
        return self._drawn(self.layer).contains(x, y, bool(evenOdd))

    def draw(self, pen: Any) -> None:
        """Draws the component with a segment pen."""
        self.drawPoints(PointToSegmentPen(pen))

    def drawPoints(self, pointPen: Any) -> None:
        """Draws the component with a point pen."""
        pens.draw_component(self._plain(), pointPen)


for _name, _factory in {
    "bounds": lambda component: component.bounds,
    "controlPointBounds": lambda component: component.controlPointBounds,
}.items():
    registerRepresentationFactory(
        Component,
        f"defcon.component.{_name}",
        _factory,
        ["Component.Changed", "Component.BaseGlyphDataChanged"],
    )
