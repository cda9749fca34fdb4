"""Layers."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, KeysView, Mapping
from contextlib import nullcontext
from functools import reduce
from typing import Any, TypeVar, overload

from punchcut._native import GlyphData, LayerData
from punchcut.errors import Error, GlifLibError, _recast
from punchcut.objects.base import Field, Holder, Part
from punchcut.objects.component import Component
from punchcut.objects.dicts import Lib
from punchcut.objects.glyph import Glyph
from punchcut.objects.misc import (
    DEFAULT_LAYER_NAME,
    BoundingBox,
    as_color,
    expect,
    prune_object_libs,
    unionBounds,
)
from punchcut.objects.notifications import Notification

T = TypeVar("T")

_ABSENT: Any = object()


class Layer(Holder, kind="Layer"):
    """Glyphs by name, each read when it is first asked for. Iterating gives the glyphs."""

    _fields = ("name", "color", "lib", "default", "tempLib")

    color = Field[str | None](as_color)
    lib = Part[Lib]()
    tempLib = Part[Lib]()
    """Like `lib`, but never saved."""

    # The components of the glyphs read so far, by base glyph. Only observers need it.
    _users: dict[str, list[Component]] | None = None

    def __init__(
        self,
        name: str = DEFAULT_LAYER_NAME,
        glyphs: Mapping[str, Glyph] | Iterable[Glyph] = (),
        color: str | None = None,
        lib: Mapping[str, Any] | None = None,
        default: bool = False,
        tempLib: Mapping[str, Any] | None = None,
    ) -> None:
        self._name, self._default = name, default or name == DEFAULT_LAYER_NAME
        self._data, self._parts = LayerData(), {}
        # None stands for a glyph that is still only in `_data`.
        self._glyphs: dict[str, Glyph | None] = {}
        self._relaying: set[str] = set()
        self.__dict__["color"] = as_color(color)
        for key, entries in (("lib", lib), ("tempLib", tempLib)):
            if entries is not None:
                self._install(key, entries if isinstance(entries, Lib) else Lib(entries))
        if isinstance(glyphs, Mapping):
            for key, glyph in glyphs.items():
                expect(glyph, Glyph)
                if glyph._parent is self:
                    raise KeyError(f"{glyph!r} can't be added twice")
                if glyph.name not in (None, key):
                    raise ValueError(
                        f"glyph has incorrect name: expected '{key}', found '{glyph.name}'"
                    )
                self[key] = glyph
        else:
            for glyph in glyphs:
                self.addGlyph(glyph)
        self._dirty = False

    @classmethod
    def _of(cls, data: LayerData, default: bool) -> Layer:
        self = cls(data.get("name"), color=data.get("color"))
        self._data, self._default = data, default
        self._glyphs = dict.fromkeys(data.get("names"))
        return self

    def _make(self, name: str) -> Lib:
        return self._own(name, Lib(self._data.get(name) if name == "lib" else ()))

    def _assign(self, name: str, value: Any) -> None:
        Lib._assign_to(self, name, value)

    def _values(self) -> dict[str, Any]:
        self.unlazify()
        return {**super()._values(), "glyphs": dict(self._glyphs)}

    def _loaded(self) -> list[Glyph]:
        return [glyph for glyph in self._glyphs.values() if glyph is not None]

    def _children(self) -> Iterable[Any]:
        return [*self._parts.values(), *self._loaded()]

    def _heard(self, message: Notification) -> None:
        name = message.name
        if name in ("Glyph.Changed", "Lib.Changed"):
            self._changed(name.replace(".", ""))
        elif name in ("Glyph.NameChanged", "Glyph.UnicodesChanged"):
            self._announce(name.replace(".", ""), message.data)
        elif name in ("Glyph.ContoursChanged", "Glyph.ComponentsChanged"):
            self._tell_users(message.object.name)

    def _field_changed(self, event: str, data: dict[str, Any]) -> None:
        self._changed(event, {"oldColor": data["oldValue"], "newColor": data["newValue"]})

    def _tell_users(self, base: str) -> None:
        if self._users is None:
            self._users = {}
            for glyph in self._loaded():
                for component in glyph.components if glyph._count("components") else ():
                    self._users.setdefault(component.baseGlyph, []).append(component)
        if base not in self._relaying:
            self._relaying.add(base)
            try:
                for component in self._users.get(base, ()):
                    component._announce("BaseGlyphDataChanged")
            finally:
                self._relaying.remove(base)

    def _forget_drawings_of(self, base: str, seen: set[str]) -> None:
        """Drops the representations of what draws a glyph that has just come or gone."""
        seen.add(base)
        for glyph in self._loaded():
            users = [c for c in glyph._parts.get("components", ()) if c.baseGlyph == base]
            for user in (*users, glyph) if users else ():
                user.destroyAllRepresentations()
            if users and glyph._name is not None and glyph._name not in seen:
                self._forget_drawings_of(glyph._name, seen)

    def _members_changed(self, name: str) -> None:
        self._users = None
        if self._active:
            self._forget_drawings_of(name, set())

    def _value(self, detached: bool = False) -> LayerData:
        """The layer as the engine takes it. Glyphs that are as they were read are not sent."""
        entries: list[tuple[str, str | None, GlyphData | None]] = []
        for name, glyph in list(self._glyphs.items()):
            if glyph is None and not detached:
                entries.append((name, None, None))
                continue
            try:
                entries.append((name, *self._entry(name, self[name], detached)))
            except (TypeError, ValueError, OverflowError) as error:
                raise GlifLibError(f"glyph '{name}': {error}") from None
        changes = {"name": self._name, "color": self.color, "lib": self.lib}
        return (LayerData() if detached else self._data).replace(changes, entries)

    def _entry(
        self, name: str, glyph: Glyph, detached: bool
    ) -> tuple[str | None, GlyphData | None]:
        value = glyph._value()
        home, stored_name, stored = glyph._stored or (None, None, value)
        if home is not self._data or detached:
            stored_name = None
        if stored_name == name and not value.differences(stored):
            return name, None
        prune_object_libs(glyph.lib, lambda: glyph.identifiers)
        return stored_name, glyph._value().replace({"name": name})

    def _rebase(self, data: LayerData, refresh: bool) -> None:
        """Stands for `data`, just saved. With `refresh`, takes on what saving changed."""
        self._data = data
        if refresh:
            self.color = data.get("color")
            self.lib.setDataFromSerialization(data.get("lib"))
            names = dict.fromkeys(data.get("names"))
            self._glyphs = {name: self._glyphs.get(name) for name in names}
        for name, glyph in self._glyphs.items():
            if glyph is not None:
                value = glyph._value()
                if refresh:
                    before, value = value, data.glyph(name)
                    glyph._absorb(before, value)
                glyph._stored = data, name, value

    def _memento(self) -> Any:
        glyphs = [(glyph.name, glyph, glyph._memento()) for glyph in self]
        return self.color, self.lib._memento(), glyphs

    def _recall(self, memento: Any) -> None:
        self.color, lib, glyphs = memento
        self.lib._recall(lib)
        wanted = {name: glyph for name, glyph, _ in glyphs}
        for name in [name for name, glyph in self._glyphs.items() if wanted.get(name) is not glyph]:
            del self[name]
        for name, glyph, state in glyphs:
            if name not in self:
                self[name] = glyph if glyph._parent is None else glyph.copy()
            self[name]._recall(state)
        self._glyphs = {name: self._glyphs[name] for name in wanted}

    def _serial(self) -> dict[str, Any]:
        libs = {"lib": self.lib._serial(), "tempLib": self.tempLib._serial()}
        return {**libs, "color": self.color, "glyphs": {g.name: g._serial() for g in self}}

    def setDataFromSerialization(self, data: Mapping[Any, Any]) -> None:
        self.color = data.get("color", self.color)
        for key in data.keys() & {"lib", "tempLib"}:
            getattr(self, key).setDataFromSerialization(data[key])
        if "glyphs" in data:
            for name in self.keys() - data["glyphs"].keys():
                del self[name]
            for name, state in data["glyphs"].items():
                glyph = self[name] if name in self else self.newGlyph(name)
                glyph.setDataFromSerialization(state)

    @classmethod
    def read(cls, name: str, glyphSet: Any, lazy: bool = True, default: bool = False) -> Layer:
        """The layer in a glyph set of `punchcut.ufolib` or fontTools. All of it is read at once."""
        self = cls(name, default=default)
        for key in list(glyphSet.keys()):
            glyph = Glyph(key)
            glyphSet.readGlyph(key, _Nameless(glyph), glyph.getPointPen())
            self[key] = glyph
        glyphSet.readLayerInfo(self)
        self._clean()
        return self

    def write(self, glyphSet: Any, saveAs: bool = True) -> None:
        """Writes every glyph to a glyph set. Unless `saveAs`, any others there are deleted."""
        self.unlazify()
        with getattr(glyphSet, "_in_one_step", nullcontext)():
            for name in () if saveAs else set(glyphSet.contents) - self.keys():
                glyphSet.deleteGlyph(name)
            for glyph in self:
                prune_object_libs(glyph.lib, glyph.identifiers.copy)
                glyphSet.writeGlyph(glyph.name, glyphObject=glyph, drawPointsFunc=glyph.drawPoints)
            glyphSet.writeContents()
            glyphSet.writeLayerInfo(self)

    def unlazify(self) -> None:
        """Reads every glyph, on all cores."""
        for _ in self:
            pass

    def loadGlyph(self, name: str) -> Glyph:
        """Reads a glyph from the source, in the place of any that was read before."""
        try:
            data = self._data.glyph(name)
        except Error as error:
            raise _recast(error, GlifLibError) from None
        old = self._glyphs.get(name)
        if old is not None:
            self._disown(old)
        self._glyphs[name] = glyph = self._glyph_of(data, name)
        glyph._parent, glyph._stored, self._users = self, (self._data, name, data), None
        return glyph

    def _glyph_of(self, data: GlyphData, name: str) -> Glyph:
        return Glyph._of(data, name)

    def __repr__(self) -> str:
        count = {0: "empty", 1: "1 glyph"}.get(len(self), f"{len(self)} glyphs")
        return self._brief(f"'{self._name}' ({'default, ' * self._default}{count})")

    def __len__(self) -> int:
        return len(self._glyphs)

    def __contains__(self, name: object) -> bool:
        return name in self._glyphs

    def __iter__(self) -> Iterator[Glyph]:
        self._preload()
        for name, glyph in self._glyphs.items():
            yield self.loadGlyph(name) if glyph is None else glyph

    def _preload(self) -> None:
        if any(glyph is None for glyph in self._glyphs.values()):
            self._data.preload()

    def __getitem__(self, name: str) -> Glyph:
        glyph = self._glyphs[name]
        return self.loadGlyph(name) if glyph is None else glyph

    def __setitem__(self, name: str, glyph: Glyph) -> None:
        expect(glyph, Glyph)
        self._announce("GlyphWillBeAdded", {"name": name})
        old = self._glyphs.get(name)
        if old is not None:
            self._disown(old)
        self._glyphs[name], glyph._name = glyph, name
        self._adopt(glyph)
        glyph._dirty = True
        self._members_changed(name)
        self._changed("GlyphAdded", {"name": name})

    def __delitem__(self, name: str) -> None:
        glyph = self._glyphs[name]
        self._announce("GlyphWillBeDeleted", {"name": name})
        del self._glyphs[name]
        if glyph is not None and glyph._name == name:
            self._disown(glyph)
        self._members_changed(name)
        self._changed("GlyphDeleted", {"name": name})

    @overload
    def get(self, name: str) -> Glyph | None: ...
    @overload
    def get(self, name: str, default: T) -> Glyph | T: ...
    def get(self, name: str, default: Any = None) -> Any:
        """The glyph `name`, or else `default`."""
        return self[name] if name in self._glyphs else default

    def keys(self) -> KeysView[str]:
        """The names of the glyphs."""
        return self._glyphs.keys()

    @overload
    def pop(self, key: str) -> Glyph: ...
    @overload
    def pop(self, key: str, default: T) -> Glyph | T: ...
    def pop(self, key: str, default: Any = _ABSENT) -> Any:
        """Removes a glyph and returns it."""
        if key not in self._glyphs and default is not _ABSENT:
            return default
        glyph = self[key]
        del self[key]
        return glyph

    @property
    def name(self) -> str:
        """The name. Setting it renames the layer in its font."""
        return self._name

    @name.setter
    def name(self, value: str) -> None:
        if self.layerSet is not None:
            self.layerSet._rename(self, value, keep_place=True)
        elif value != self._name:
            old, self._name = self._name, value
            self._changed("NameChanged", {"oldName": old, "newName": value})

    @property
    def default(self) -> bool:
        """Whether this is the default layer of its font."""
        return self._default

    @property
    def bounds(self) -> BoundingBox | None:
        """The tight box around all glyphs."""
        return reduce(unionBounds, (glyph.getBounds(self) for glyph in self), None)

    @property
    def controlPointBounds(self) -> BoundingBox | None:
        """The box around all points of all glyphs."""
        return reduce(unionBounds, (glyph.getControlBounds(self) for glyph in self), None)

    def addGlyph(self, glyph: Glyph) -> None:
        """Adds that very glyph. Its name must be free."""
        self.insertGlyph(glyph, overwrite=False, copy=False)

    def insertGlyph(
        self, glyph: Glyph, name: str | None = None, overwrite: bool = True, copy: bool = True
    ) -> None:
        """Adds a glyph, or by default a copy of it, under `name` or else its own."""
        if copy:
            glyph = copy_of(glyph)
        expect(glyph, Glyph)
        name = glyph.name if name is None else name
        if name is None:
            raise ValueError(f"{glyph!r} has no name; can't add it to Layer")
        if not overwrite and name in self._glyphs:
            raise KeyError(f"glyph named '{name}' already exists")
        self[name] = glyph

    def newGlyph(self, name: str) -> Glyph:
        """Adds an empty glyph and returns it. The name must be free."""
        glyph = Glyph(name)
        self.addGlyph(glyph)
        return glyph

    def renameGlyph(self, name: str, newName: str, overwrite: bool = False) -> None:
        """Renames a glyph, and nothing that refers to it."""
        if name == newName:
            return
        if not overwrite and newName in self._glyphs:
            raise KeyError(f"target glyph named '{newName}' already exists")
        glyph, data = self[name], {"oldValue": name, "newValue": newName}
        glyph._announce("NameWillChange", data)
        replaced = self._glyphs.get(newName)
        if replaced is not None:
            self._disown(replaced)
        del self._glyphs[name]
        self._glyphs[newName], glyph._name = glyph, newName
        self._members_changed(name)
        self._members_changed(newName)
        glyph._changed("NameChanged", data)

    def instantiateGlyphObject(self) -> Glyph:
        """A new glyph that is not in the layer yet."""
        return Glyph()


def copy_of(glyph: Any) -> Glyph:
    """A copy of a glyph, which may be another library's."""
    if isinstance(glyph, Glyph):
        return glyph.copy()
    if not hasattr(glyph, "drawPoints"):
        expect(glyph, Glyph)
    copy = Glyph(glyph.name)
    copy.copyDataFromGlyph(glyph)
    return copy


class _Nameless:
    """Passes on all that a reader sets but the name, where contents.plist has the last word."""

    def __init__(self, glyph: Glyph) -> None:
        self.__dict__["glyph"] = glyph

    def __setattr__(self, name: str, value: Any) -> None:
        if name != "name":
            setattr(self.__dict__["glyph"], name, value)
