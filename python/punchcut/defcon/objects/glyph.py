"""Glyphs."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from copy import deepcopy
from typing import Any

from punchcut import objects
from punchcut._native import GlyphData
from punchcut.defcon._measuring import closed, covers
from punchcut.defcon.objects._items import admit
from punchcut.defcon.objects.anchor import Anchor
from punchcut.defcon.objects.base import BaseObject, chosen_classes
from punchcut.defcon.objects.color import Color, optional_color
from punchcut.defcon.objects.component import Component
from punchcut.defcon.objects.contour import Contour
from punchcut.defcon.objects.guideline import Guideline
from punchcut.defcon.objects.image import Image
from punchcut.defcon.objects.lib import Lib
from punchcut.defcon.objects.point import Point
from punchcut.defcon.pens.glyphObjectPointPen import GlyphObjectPointPen
from punchcut.objects.glyph_state import SCALARS
from punchcut.objects.misc import EMPTY

_ITEMS: dict[str, Any] = {
    "contours": Contour,
    "components": Component,
    "anchors": Anchor,
    "guidelines": Guideline,
}


class Snapshot:
    """A list that defcon hands out as a copy, so a script may change the glyph as it loops."""

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = name

    def __get__(self, glyph: Glyph | None, owner: type) -> Any:
        return self if glyph is None else list(glyph._part(self._name))

    def __set__(self, glyph: Glyph, value: Iterable[Any]) -> None:
        glyph._assign(self._name, value)


class Glyph(BaseObject, objects.Glyph, kind="Glyph"):
    """One drawing of a glyph. As a sequence, it is its contours.

    The `…Class` arguments are the classes that it makes its parts of.
    """

    contourClass: Any = Contour
    pointClass: Any = Point
    componentClass: Any = Component
    anchorClass: Any = Anchor
    guidelineClass: Any = Guideline
    libClass: Any = Lib
    imageClass: Any = Image

    unicodes = Snapshot()
    """The code points, as a new list."""
    components = Snapshot()
    anchors = Snapshot()
    guidelines = Snapshot()

    # Whether a subclass of anything may be involved, whose constructor then has to run.
    _is_custom = False

    def __init__(
        self,
        layer: Any = None,
        contourClass: Any = None,
        pointClass: Any = None,
        componentClass: Any = None,
        anchorClass: Any = None,
        guidelineClass: Any = None,
        libClass: Any = None,
        imageClass: Any = None,
    ) -> None:
        classes = chosen_classes(
            contourClass=contourClass,
            pointClass=pointClass,
            componentClass=componentClass,
            anchorClass=anchorClass,
            guidelineClass=guidelineClass,
            libClass=libClass,
            imageClass=imageClass,
        )
        self.__dict__.update(classes, _parent=layer, _parts={})
        self._is_custom = type(self) is not Glyph or any(
            cls is not getattr(Glyph, name) for name, cls in classes.items()
        )
        self._fill(EMPTY, None)

    def _fill(self, data: GlyphData, name: str | None) -> None:
        self.__dict__.update({key: data.get(key) for key in SCALARS}, _data=data, _name=name)
        self._parts = {key: part for key, part in self._parts.items() if key == "tempLib"}
        self._dirty = False

    def __deepcopy__(self, memo: dict[int, Any]) -> Glyph:
        other = type(self)(**{k: v for k, v in self.__dict__.items() if k in _CLASS_ARGUMENTS})
        other._copy_state(self, memo)
        return other

    def __repr__(self) -> str:
        return f"<punchcut.defcon.{type(self).__name__} {self._name!r} at {id(self):#x}>"

    def _make(self, name: str) -> Any:
        if name == "image":
            image = self.instantiateImage()
            image._fill(self._data.get(name))
            return image
        if name in ("lib", "tempLib"):
            return self.instantiateLib()._filled(name, self._data)
        return super()._make(name)

    def _new_item(self, name: str, plain: Any) -> Any:
        if self._is_custom:
            item = getattr(self, f"instantiate{name[:-1].title()}")()
            self.__dict__.get("_expected", set()).discard(item)
        else:
            item = object.__new__(_ITEMS[name])
        item._fill(plain)
        return item

    def _assign(self, name: str, value: Any) -> None:
        if name in ("lib", "tempLib"):
            self._part(name)._replace(value)
            if name == "lib":
                self._changed()
        elif name in ("components", "anchors", "guidelines"):
            items = list(value)
            self._clear(name)
            with self._holding():
                for item in items:
                    getattr(self, f"append{name[:-1].title()}")(item)
        else:
            super()._assign(name, value)

    def _assign_image(self, value: Mapping[str, Any] | None) -> None:
        if value is None:
            super()._assign_image(None)
        elif dict(value) != dict(self.image):
            self.image.setDataFromSerialization(value)
            self._changed("ImageChanged")

    def _list_changed(self, key: str, before: list[Any] | None) -> None:
        layer: Any = self._holder()
        if key == "unicodes" and layer is not None:
            layer._recode(self._name, before or (), self._name, self.unicodes)
        super()._list_changed(key, before)

    def _rename_in(self, layer: objects.Layer, old: str, new: str) -> None:
        layer.renameGlyph(old, new, overwrite=True)

    def _drawn_and_original(
        self, components: list[Any], find: Callable[[str], GlyphData]
    ) -> tuple[list[Any], list[Any]]:
        # The engine refuses components that contain themselves, before the recursion meets them.
        EMPTY.replace({"components": components}).flattened(find)
        contours = _placed_contours(components, find)
        return contours, contours

    @property
    def identifiers(self) -> set[str]:
        """The identifiers of all that is in the glyph, or has been made for it."""
        found = super().identifiers
        for item in self.__dict__.get("_expected", ()):
            found.update(filter(None, item._own_identifiers()))
        return found

    @property
    def unicode(self) -> int | None:
        """The first code point. Setting it replaces them all."""
        return next(iter(self._part("unicodes")), None)

    @unicode.setter
    def unicode(self, value: int | None) -> None:
        self.unicodes = [] if value is None else [value]

    @property
    def markColor(self) -> Color | None:
        """The colour that marks the glyph in an editor, as kept in the lib."""
        return optional_color(self.lib.get("public.markColor"))

    @markColor.setter
    def markColor(self, value: Any) -> None:
        if optional_color(value) != self.markColor:
            self._set_in_lib("markColor", optional_color(value))

    def instantiateContour(self, contourDict: Mapping[str, Any] | None = None) -> Any:
        """A new contour for this glyph, to fill and then add."""
        contour = self.contourClass(glyph=self, pointClass=self.pointClass)
        if contourDict is not None:
            contour.setDataFromSerialization(contourDict)
        return contour

    def instantiateComponent(self, componentDict: Mapping[str, Any] | None = None) -> Any:
        """A new component for this glyph, to fill and then add."""
        component = self.componentClass(glyph=self)
        if componentDict is not None:
            component.setDataFromSerialization(componentDict)
        return component

    def instantiateAnchor(self, anchorDict: Mapping[str, Any] | None = None) -> Any:
        """A new anchor for this glyph, to fill and then add."""
        return self.anchorClass(glyph=self, anchorDict=anchorDict)

    def instantiateGuideline(self, guidelineDict: Mapping[str, Any] | None = None) -> Any:
        """A new guideline for this glyph, to fill and then add."""
        return self.guidelineClass(glyph=self, guidelineDict=guidelineDict)

    def instantiateImage(self, imageDict: Mapping[str, Any] | None = None) -> Any:
        """A new image for this glyph."""
        return self.imageClass(glyph=self, imageDict=imageDict)

    def instantiateLib(self) -> Any:
        """A new lib for this glyph."""
        return self.libClass(glyph=self)

    def _insert(self, name: str, index: int, item: Any) -> None:
        if not isinstance(item, _ITEMS[name]):
            raise TypeError(f"expected a punchcut.defcon {name[:-1]}, not {item!r}")
        members = self._part(name)
        admit(item, self, members)
        members.insert(index, item)

    def insertContour(self, index: int, contour: Any) -> None:
        """Inserts that very contour before `index`. It must be in no glyph."""
        self._insert("contours", index, contour)

    def insertComponent(self, index: int, component: Any) -> None:
        """Inserts that very component before `index`. It must be in no glyph."""
        self._insert("components", index, component)

    def insertAnchor(self, index: int, anchor: Any) -> None:
        """Inserts that very anchor, or one made of a mapping, before `index`."""
        if not isinstance(anchor, self.anchorClass):
            anchor = self.instantiateAnchor(anchor)
        self._insert("anchors", index, anchor)

    def insertGuideline(self, index: int, guideline: Any) -> None:
        """Inserts that very guideline, or one made of a mapping, before `index`."""
        if not isinstance(guideline, self.guidelineClass):
            guideline = self.instantiateGuideline(guideline)
        self._insert("guidelines", index, guideline)

    def appendContour(self, contour: Any) -> None:
        """`insertContour` at the end."""
        self.insertContour(len(self), contour)

    def appendComponent(self, component: Any) -> None:
        """`insertComponent` at the end."""
        self.insertComponent(self._count("components"), component)

    def appendAnchor(self, anchor: Any) -> None:
        """`insertAnchor` at the end."""
        self.insertAnchor(len(self._part("anchors")), anchor)

    def appendGuideline(self, guideline: Any) -> None:
        """`insertGuideline` at the end."""
        self.insertGuideline(len(self._part("guidelines")), guideline)

    @property
    def area(self) -> float:
        """The area inside the outer contours, less that inside the counters."""
        return abs(closed(self._drawn(self.layer)).area())

    def pointInside(self, coordinates: Sequence[float], evenOdd: bool = False) -> bool:
        """Whether the glyph covers (x, y)."""
        return covers(self._drawn(self.layer), coordinates, evenOdd)

    def getPointPen(self) -> GlyphObjectPointPen:
        """A point pen that adds to the glyph."""
        return GlyphObjectPointPen(self)

    def move(self, values: Sequence[float]) -> None:
        """Moves the contours, components and anchors by (x, y)."""
        x, y = values
        super().move((x, y))

    def correctContourDirection(self, trueType: bool = False, segmentLength: float = 10) -> None:
        """Makes outer contours run counter-clockwise, or for TrueType clockwise.

        Curves are compared exactly, so `segmentLength` is not needed.
        """
        super().correctContourDirection(trueType)

    def clear(self) -> None:
        """Removes the contours, components, anchors, guidelines and image, and empties the lib."""
        with self._holding():
            super().clear()
            self.lib.clear()

    def copyDataFromGlyph(self, glyph: Any) -> None:
        """Adds the outline of `glyph` to this one's, and copies all else but the name."""
        self.width, self.height, self.unicodes = glyph.width, glyph.height, glyph.unicodes
        self.note = glyph.note
        self.guidelines = [dict(line) for line in glyph.guidelines]
        self.anchors = [dict(anchor) for anchor in glyph.anchors]
        self.image = glyph.image or None
        glyph.drawPoints(self.getPointPen())
        self._copy_extras(glyph)
        self.lib = deepcopy(dict(glyph.lib))


_CLASS_ARGUMENTS = {name for name in vars(Glyph) if name.endswith("Class")}


def _placed_contours(components: list[Any], find: Callable[[str], GlyphData]) -> list[Any]:
    """What components draw. As in defcon, the contours of a mirrored one are not reversed."""
    contours: list[Any] = []
    for name, matrix, _, _ in components:
        base = find(name)
        inner = base.get("contours") + _placed_contours(base.get("components"), find)
        contours += EMPTY.replace({"contours": inner}).transformed(matrix, False).get("contours")
    return contours
