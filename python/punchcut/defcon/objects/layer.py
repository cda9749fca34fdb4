"""Layers."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, KeysView
from functools import reduce
from typing import Any

from punchcut import objects
from punchcut._native import GlyphData, LayerData
from punchcut.defcon import _external_changes
from punchcut.defcon.objects.base import BaseObject, chosen_classes
from punchcut.defcon.objects.color import Color, optional_color
from punchcut.defcon.objects.glyph import Glyph
from punchcut.defcon.objects.lib import Lib
from punchcut.defcon.objects.uniData import UnicodeData
from punchcut.objects.base import Field
from punchcut.objects.glyph_order import follow_in_order
from punchcut.objects.misc import unionBounds
from punchcut.objects.notifications import Notification

# A glyph's constructor has shorter names for the arguments that it is handed.
_GLYPH_ARGUMENTS = {
    "contourClass": "glyphContourClass",
    "pointClass": "glyphPointClass",
    "componentClass": "glyphComponentClass",
    "anchorClass": "glyphAnchorClass",
    "imageClass": "glyphImageClass",
    "guidelineClass": "guidelineClass",
    "libClass": "libClass",
}


class GlyphNames(KeysView[str]):
    """The names of a layer's glyphs, in order, with the methods of a set that do not change it."""

    _mapping: dict[str, Any]

    def __iter__(self) -> Iterator[str]:
        return iter(list(self._mapping))

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or not hasattr(frozenset, name):
            raise AttributeError(name)
        return getattr(set(self._mapping), name)

    def __repr__(self) -> str:
        return repr(set(self._mapping))


class Layer(BaseObject, objects.Layer, kind="Layer"):
    """Glyphs by name, each read when it is first asked for. Iterating gives the glyphs."""

    color = Field[Color | None](optional_color)

    _unicode_data: UnicodeData | None = None

    def __init__(
        self,
        layerSet: Any = None,
        glyphSet: Any = None,
        libClass: Any = None,
        unicodeDataClass: Any = None,
        guidelineClass: Any = None,
        glyphClass: Any = None,
        glyphContourClass: Any = None,
        glyphPointClass: Any = None,
        glyphComponentClass: Any = None,
        glyphAnchorClass: Any = None,
        glyphImageClass: Any = None,
    ) -> None:
        """The glyphs of `glyphSet`, which is one of ufoLib's, are read at once."""
        self._classes = chosen_classes(**{k: v for k, v in locals().items() if k.endswith("Class")})
        self._news = _external_changes.News()
        objects.Layer.__init__(self, "")
        self.__dict__["_name"] = None
        if glyphSet is not None:
            self._take(objects.Layer.read("", glyphSet)._value())
        self._parent = layerSet

    def _take(self, data: LayerData) -> None:
        self._data, self._glyphs = data, dict.fromkeys(data.get("names"))
        self.__dict__["color"] = Color._as_stored(data.get("color"))
        self._parts.pop("lib", None)

    def _make(self, name: str) -> Any:
        return self.instantiateLib()._filled(name, self._data)

    def _assign(self, name: str, value: Any) -> None:
        self._part(name)._replace(value)

    def _glyph_of(self, data: GlyphData, name: str) -> objects.Glyph:
        if type(self) is Layer and not self._classes:
            return Glyph._of(data, name)
        glyph = self.instantiateGlyphObject()
        glyph._fill(data, name)
        return glyph

    def _changed(self, event: str | None = None, data: Any = None) -> None:
        if event in ("GlyphAdded", "GlyphDeleted"):
            self._announce(event, data)
            name = data["name"]
            follow_in_order(self.font, *((None, name) if event == "GlyphAdded" else (name, None)))
            event = None
        super()._changed(event, data)

    def _heard(self, message: Notification) -> None:
        super()._heard(message)
        # Observers hear of the new glyph order before they hear that the glyph has changed.
        if message.name == "Glyph.NameChanged" and message.object._holder() is self:
            follow_in_order(self.font, message.data["oldValue"], message.data["newValue"])

    def _rebase(self, data: LayerData, refresh: bool) -> None:
        super()._rebase(data, refresh)
        if refresh:
            self._unicode_data = None

    def _recode(self, old: str, old_codes: Iterable[int], new: str, codes: Iterable[int]) -> None:
        """Keeps `unicodeData` in step with a glyph that has another name or other code points."""
        if self._unicode_data is not None:
            self._unicode_data.removeGlyphData(old, old_codes)
            self._unicode_data.addGlyphData(new, codes)

    def _forget_codes(self, name: str) -> None:
        if self._unicode_data is not None and name in self:
            self._unicode_data.removeGlyphData(name, self[name].unicodes)

    def __iter__(self) -> Iterator[Any]:
        self._preload()
        for name in list(self._glyphs):
            if name in self._glyphs:
                yield self[name]

    def __setitem__(self, name: str, glyph: objects.Glyph) -> None:
        self._forget_codes(name)
        if self._unicode_data is not None:
            self._unicode_data.addGlyphData(name, glyph.unicodes)
        super().__setitem__(name, glyph)

    def __delitem__(self, name: str) -> None:
        if name in self or name not in self._news.deleted:
            self._forget_codes(name)
            super().__delitem__(name)
        self._news.deleted.discard(name)

    def keys(self) -> GlyphNames:
        """The names of the glyphs."""
        return GlyphNames(self._glyphs)

    def instantiateGlyphObject(self) -> Glyph:
        """A new glyph for this layer, which is not in it yet."""
        classes = {own: self._classes.get(name) for own, name in _GLYPH_ARGUMENTS.items()}
        glyph: Glyph = self._classes.get("glyphClass", Glyph)(layer=self, **classes)
        return glyph

    def instantiateLib(self) -> Any:
        """A new lib for this layer."""
        return self._classes.get("libClass", Lib)(layer=self)

    def instantiateUnicodeData(self) -> Any:
        """A new, empty `UnicodeData` for this layer."""
        return self._classes.get("unicodeDataClass", UnicodeData)(layer=self)

    def newGlyph(self, name: str) -> Glyph:
        """Adds an empty glyph, in the place of any of that name, and returns it."""
        self[name] = glyph = self.instantiateGlyphObject()
        return glyph

    def insertGlyph(self, glyph: Any, name: str | None = None) -> Glyph:
        """Adds a copy of a glyph, in the place of any of that name, and returns the copy."""
        name = glyph.name if name is None else name
        if name is None:
            raise ValueError("the glyph has no name, so give one")
        with self._holding():
            copy = self.newGlyph(name)
            copy.copyDataFromGlyph(glyph)
        return copy

    def addGlyph(self, glyph: objects.Glyph) -> None:
        """Adds that very glyph. Its name must be free."""
        objects.Layer.insertGlyph(self, glyph, overwrite=False, copy=False)

    def renameGlyph(self, name: str, newName: str, overwrite: bool = False) -> None:
        """Renames a glyph here and in the glyph order, and nothing else that refers to it."""
        if name == newName:
            return
        if overwrite:
            self._forget_codes(newName)
        codes = self[name].unicodes
        super().renameGlyph(name, newName, overwrite)
        self._recode(name, codes, newName, codes)
        follow_in_order(self.font, name, newName)

    def _each(self, field: str) -> Iterator[tuple[str, Any]]:
        """One field of every glyph, as plain data."""
        for glyph in self:
            yield glyph.name, glyph._plain_part(field)

    @property
    def unicodeData(self) -> UnicodeData:
        """The names of the glyphs by code point."""
        if self._unicode_data is None:
            # As in defcon, the glyphs that a script has asked for come first.
            asked_for = [glyph.name for glyph in self._loaded()]
            codes: dict[Any, Any] = dict.fromkeys(asked_for)
            codes.update(self._each("unicodes"))
            self._unicode_data = data = self.instantiateUnicodeData()
            for name, values in codes.items():
                data._add(name, values)
        return self._unicode_data

    @property
    def glyphsWithOutlines(self) -> list[str]:
        """The names of the glyphs that have contours."""
        return [glyph.name for glyph in self if len(glyph)]

    @property
    def componentReferences(self) -> dict[str, set[str]]:
        """For each base glyph, the names of the glyphs that have it as a component."""
        users: dict[str, set[str]] = {}
        for name, components in self._each("components"):
            for component in components:
                users.setdefault(component[0], set()).add(name)
        return users

    @property
    def imageReferences(self) -> dict[str, list[str]]:
        """For each image file, the names of the glyphs that show it."""
        users: dict[str, list[str]] = {}
        for name, image in self._each("image"):
            if image:
                users.setdefault(image[0], []).append(name)
        return users

    @property
    def bounds(self) -> objects.BoundingBox | None:
        """The tight box around all glyphs. A missing base glyph draws nothing."""
        return _union(glyph.bounds for glyph in self)

    @property
    def controlPointBounds(self) -> objects.BoundingBox | None:
        """The box around all points of all glyphs."""
        return _union(glyph.controlPointBounds for glyph in self)

    def testForExternalChanges(self, reader: Any = None) -> _external_changes.Report:
        """The names of the glyphs that were modified, added and deleted on disk."""
        _external_changes.catch_up(self.font)
        return self._news.report()

    def reloadGlyphs(self, glyphNames: Iterable[str]) -> None:
        """Reads glyphs again, into the objects that scripts hold."""
        _external_changes.catch_up(self.font)
        self._reload(glyphNames)

    def _reload(self, names: Iterable[str]) -> None:
        for name in names:
            stored = self._data.glyph(name)
            self._glyphs.setdefault(name, None)
            glyph = self[name]
            glyph._absorb(glyph._value(), stored, in_place=False)
            glyph._stored = self._data, name, stored
            glyph._clean()
            self._news.forget(name)
        self._unicode_data = None


def _union(boxes: Iterable[objects.BoundingBox | None]) -> objects.BoundingBox | None:
    return reduce(unionBounds, boxes, None)
