"""Glyphs."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from copy import deepcopy
from typing import TYPE_CHECKING, Any

from punchcut._history_access import DrawingHistory
from punchcut._native import GlyphData
from punchcut.objects.anchor import Anchor
from punchcut.objects.component import Component
from punchcut.objects.contour import Contour
from punchcut.objects.dicts import Lib
from punchcut.objects.glyph_shape import GlyphShape
from punchcut.objects.glyph_state import EVERYTHING, KINDS
from punchcut.objects.guideline import Guideline
from punchcut.objects.image import Image
from punchcut.objects.lists import OwnedList, position, remove_each
from punchcut.objects.misc import EMPTY, HasIdentifier, as_color, expect, object_lib
from punchcut.objects.observable import registerRepresentationFactory

if TYPE_CHECKING:
    from punchcut.objects.layer import Layer


class Glyph(GlyphShape, DrawingHistory, kind="Glyph"):
    """One drawing of a glyph. As a sequence, it is its contours."""

    _fields = ("name", *EVERYTHING, "tempLib")

    def __init__(
        self,
        name: str | None = None,
        width: float = 0,
        height: float = 0,
        unicodes: Iterable[int] = (),
        image: Image | Mapping[str, Any] | None = None,
        lib: Mapping[str, Any] | None = None,
        note: str | None = None,
        anchors: Iterable[Anchor] = (),
        components: Iterable[Component] = (),
        contours: Iterable[Contour] = (),
        guidelines: Iterable[Guideline] = (),
        tempLib: Mapping[str, Any] | None = None,
    ) -> None:
        self.__dict__.update(_data=EMPTY, _name=name, _parts={})
        self.__dict__.update(width=width, height=height, note=note)
        lists: Any = contours, components, anchors, guidelines, unicodes
        for key, items in zip((*KINDS, "unicodes"), lists, strict=True):
            if items:
                self._parts[key] = OwnedList._of(self, key, items)
        for key, entries in (("lib", lib), ("tempLib", tempLib)):
            if entries is not None:
                self._install(key, entries if isinstance(entries, Lib) else Lib(entries))
        if image is not None:
            self.image = image
            self._dirty = False

    @classmethod
    def _of(cls, data: GlyphData, name: str | None) -> Glyph:
        self, get = cls.__new__(cls), data.get
        self.__dict__ = {
            "_data": data,
            "_name": name,
            "_parts": {},
            "_parent": None,
            "_stored": None,
            "width": get("width"),
            "height": get("height"),
            "note": get("note"),
        }
        return self

    def __deepcopy__(self, memo: dict[int, Any]) -> Glyph:
        other = type(self).__new__(type(self))
        other._copy_state(self, memo)
        return other

    def __repr__(self) -> str:
        return self._brief("" if self._name is None else f"'{self._name}'")

    def __len__(self) -> int:
        return self._count("contours")

    def __getitem__(self, index: int) -> Contour:
        return self.contours[index]

    def __contains__(self, contour: object) -> bool:
        return contour in self.contours

    def __iter__(self) -> Iterator[Contour]:
        return iter(self.contours)

    @property
    def name(self) -> str | None:
        """The name. Setting it renames the glyph in its layer, and nothing that refers to it."""
        return self._name

    @name.setter
    def name(self, value: str) -> None:
        if self._name is not None and (layer := self._holder()) is not None:
            self._rename_in(layer, self._name, value)
        elif value != self._name:
            data = {"oldValue": self._name, "newValue": value}
            self._announce("NameWillChange", data)
            self._name = value
            self._changed("NameChanged", data)

    def _holder(self) -> Layer | None:
        """The layer that has this glyph, and is not just its parent to be."""
        layer = self.layer
        return layer if layer is not None and layer._glyphs.get(self._name or "") is self else None

    def _rename_in(self, layer: Layer, old: str, new: str) -> None:
        layer.renameGlyph(old, new)

    @property
    def unicode(self) -> int | None:
        """The primary code point. Setting one keeps the others, and None removes them all."""
        return self.unicodes[0] if self.unicodes else None

    @unicode.setter
    def unicode(self, value: int | None) -> None:
        if value is None:
            self.unicodes = []
        elif value != self.unicode:
            others = list(self.unicodes)
            if value in others:
                others.remove(value)
            self.unicodes[:] = [value, *others]

    @property
    def markColor(self) -> str | None:
        """The colour that marks the glyph in an editor, as kept in the lib."""
        return self.lib.get("public.markColor")

    @markColor.setter
    def markColor(self, value: str | None) -> None:
        self._set_in_lib("markColor", as_color(value))

    def objectLib(self, object: HasIdentifier) -> dict[str, Any]:
        """The lib of a part of the glyph. The lib and the part's identifier are made if need be."""
        return object_lib(self.lib, object)

    def copy(self, name: str | None = None) -> Glyph:
        """A deep copy that is in no layer, under `name` if one is given."""
        other = self.__deepcopy__({})
        if name is not None:
            other._name = name
        return other

    def copyDataFromGlyph(self, glyph: Any) -> None:
        """Replaces all but the name with copies from `glyph`, which may be another library's."""
        if glyph is self:
            return
        self.width, self.height, self.note = glyph.width, glyph.height, glyph.note
        self.unicodes = glyph.unicodes
        self.image = dict(glyph.image) if glyph.image else None
        self.lib = deepcopy(dict(glyph.lib))
        self.anchors = [dict(anchor) for anchor in glyph.anchors]
        self.guidelines = [
            Guideline._of([line.get(key) for key in Guideline._fields]) for line in glyph.guidelines
        ]
        self.clearContours()
        self.clearComponents()
        glyph.drawPoints(self.getPointPen())
        self._copy_extras(glyph)

    def _copy_extras(self, glyph: Any) -> None:
        """Gives the components just drawn from `glyph` what a pen cannot carry."""
        if isinstance(glyph, Glyph) and glyph._count("components"):
            pairs = zip(reversed(self.components), reversed(glyph.components), strict=False)
            for component, original in pairs:
                component._extras = original._extras

    def _clear(self, name: str) -> None:
        if name in self._parts or self._root()._active:
            remove_each(self, self._part(name))
        else:
            self._absorb(self._data, self._data.replace({name: ()}))

    def clear(self) -> None:
        """Removes the contours, components, anchors, guidelines and image."""
        with self._holding():
            for name in KINDS:
                self._clear(name)
            self.clearImage()

    def clearContours(self) -> None:
        """Removes every contour."""
        self._clear("contours")

    def clearComponents(self) -> None:
        """Removes every component."""
        self._clear("components")

    def clearAnchors(self) -> None:
        """Removes every anchor."""
        self._clear("anchors")

    def clearGuidelines(self) -> None:
        """Removes every guideline."""
        self._clear("guidelines")

    def clearImage(self) -> None:
        """Removes the image."""
        self.image = None

    def appendContour(self, contour: Contour) -> None:
        """Adds that very contour."""
        expect(contour, Contour)
        self.contours.append(contour)

    def appendComponent(self, component: Component) -> None:
        """Adds that very component."""
        expect(component, Component)
        self._part("components").append(component)

    def appendAnchor(self, anchor: Anchor | Mapping[str, Any]) -> None:
        """Adds that very anchor, or one made of a mapping."""
        self._part("anchors").append(Anchor.coerce_from_dict(anchor))

    def appendGuideline(self, guideline: Guideline | Mapping[str, Any]) -> None:
        """Adds that very guideline, or one made of a mapping."""
        self._part("guidelines").append(Guideline.coerce_from_dict(guideline))

    def insertContour(self, index: int, contour: Contour) -> None:
        """Inserts that very contour before `index`."""
        expect(contour, Contour)
        self.contours.insert(index, contour)

    def insertComponent(self, index: int, component: Component) -> None:
        """Inserts that very component before `index`."""
        expect(component, Component)
        self._part("components").insert(index, component)

    def insertAnchor(self, index: int, anchor: Anchor | Mapping[str, Any]) -> None:
        """Inserts that very anchor, or one made of a mapping, before `index`."""
        self._part("anchors").insert(index, Anchor.coerce_from_dict(anchor))

    def insertGuideline(self, index: int, guideline: Guideline | Mapping[str, Any]) -> None:
        """Inserts that very guideline, or one made of a mapping, before `index`."""
        self._part("guidelines").insert(index, Guideline.coerce_from_dict(guideline))

    def removeContour(self, contour: Contour) -> None:
        """Removes a contour, which stays usable."""
        del self.contours[self.contourIndex(contour)]

    def removeComponent(self, component: Component) -> None:
        """Removes the first component that equals `component`."""
        components = self._part("components")
        # Of equal neighbours it makes no difference which goes, so the very object does.
        first, own = components.index(component), position(components, component)
        del components[own if all(c == component for c in components[first:own]) else first]

    def removeAnchor(self, anchor: Anchor) -> None:
        """Removes an anchor, which stays usable."""
        del self._part("anchors")[self.anchorIndex(anchor)]

    def removeGuideline(self, guideline: Guideline) -> None:
        """Removes a guideline, which stays usable."""
        del self._part("guidelines")[self.guidelineIndex(guideline)]

    def contourIndex(self, contour: Contour) -> int:
        """The position of a contour."""
        return position(self.contours, contour)

    def componentIndex(self, component: Component) -> int:
        """The position of a component."""
        return position(self.components, component)

    def anchorIndex(self, anchor: Anchor) -> int:
        """The position of an anchor."""
        return position(self.anchors, anchor)

    def guidelineIndex(self, guideline: Guideline) -> int:
        """The position of a guideline."""
        return position(self.guidelines, guideline)

    def instantiateContour(self) -> Contour:
        """A new contour, to fill and then add."""
        return Contour()

    def instantiateComponent(self) -> Component:
        """A new component, to fill and then add."""
        return Component()


registerRepresentationFactory(Glyph, "defcon.glyph.area", lambda glyph: glyph.area)
