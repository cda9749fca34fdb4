"""Fonts."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator, KeysView, Mapping
from typing import TYPE_CHECKING, Any, TypeVar, overload

from punchcut import _validation
from punchcut._history_access import SourceHistory
from punchcut._native import FontData
from punchcut.errors import UFOLibError, _raising
from punchcut.objects.features import Features
from punchcut.objects.font_state import GLYPHS_SUFFIXES, SAVED, FontState, suffix
from punchcut.objects.glyph import Glyph
from punchcut.objects.guideline import Guideline
from punchcut.objects.info import Info
from punchcut.objects.layer import Layer, copy_of
from punchcut.objects.layerSet import LayerSet
from punchcut.objects.lists import position, remove_each
from punchcut.objects.misc import (
    BoundingBox,
    HasIdentifier,
    PathLike,
    object_lib,
    prune_object_libs,
)
from punchcut.objects.stores import DataSet, ImageSet

if TYPE_CHECKING:
    from punchcut.ufolib import UFOReader

T = TypeVar("T")
F = TypeVar("F", bound="Font")


class Font(FontState, SourceHistory, kind="Font"):
    """One master or instance. As a container, it is the glyphs of its default layer.

    `path` may be a UFO, or a Glyphs source or designspace, whose default master is then opened.
    """

    _fields = ("layers", *SAVED, "tempLib")
    _reader: Any = None
    _is_lazy = False

    def __init__(
        self,
        path: PathLike | None = None,
        *,
        layers: LayerSet | Iterable[Layer] | None = None,
        info: Info | Mapping[str, Any] | None = None,
        features: Features | str | None = None,
        groups: Mapping[str, list[str]] | None = None,
        kerning: Mapping[tuple[str, str], float] | None = None,
        lib: Mapping[str, Any] | None = None,
        data: Mapping[str, bytes] | None = None,
        images: Mapping[str, bytes] | None = None,
        tempLib: Mapping[str, Any] | None = None,
        lazy: bool | None = None,
        validate: bool = True,
    ) -> None:
        self._data, self._parts = FontData(), {}
        if path is not None:
            self._open(path, lazy is None or lazy, validate)
        values = layers, info, features, groups, kerning, lib, data, images, tempLib
        for name, value in zip(Font._fields, values, strict=True):
            if value is not None:
                self._assign(name, value)
                self._parts[name]._dirty = False
        self._dirty = False

    def _open(self, path: PathLike, lazy: bool, validate: bool) -> None:
        text = os.fsdecode(path)
        self._path, self._is_lazy = path, lazy
        with _raising(UFOLibError):
            if suffix(text) in (*GLYPHS_SUFFIXES, ".designspace"):
                from punchcut._family import Family

                Family._open(text)._stand_in_for_default(self)
            else:
                self._data = FontData.open(os.path.abspath(text))
                if validate:
                    _validation.check_source(self._data, text)
        if not lazy:
            self.unlazify()

    @classmethod
    def _of(cls, data: FontData) -> Font:
        self = cls()
        self._data, self._path = data, data.path()
        return self

    @classmethod
    def open(cls: type[F], path: PathLike, lazy: bool = True, validate: bool = True) -> F:
        """Opens a source. Unless `lazy`, every glyph and file is read at once, on all cores.

        With `validate`, a UFO whose info or groups break the specification is an error.
        """
        self = cls()
        self._open(path, lazy, validate)
        return self

    @classmethod
    def read(cls: type[F], reader: Any, lazy: bool = True) -> F:
        """The font that a `UFOReader` of `punchcut.ufolib` or fontTools has, read at once."""
        self = cls(
            layers=LayerSet.read(reader),
            info=Info.read(reader),
            features=reader.readFeatures(),
            groups=reader.readGroups(),
            kerning=reader.readKerning(),
            lib=reader.readLib(),
            data=DataSet.read(reader),
            images=ImageSet.read(reader),
        )
        self._reader = reader if lazy else None
        return self

    def write(self, writer: Any, saveAs: bool | None = None) -> None:
        """Writes everything with a `UFOWriter` of `punchcut.ufolib` or fontTools."""
        if saveAs is None:
            saveAs = writer is not self._reader
        self.unlazify()
        prune_object_libs(self.lib, self.identifiers.copy)
        writer.writeFeatures(self.features.text)
        writer.writeGroups(self.groups)
        writer.writeInfo(self.info)
        writer.writeKerning(self.kerning)
        writer.writeLib(self.lib)
        for part in (self.layers, self.data, self.images):
            part.write(writer, saveAs)

    def save(
        self,
        path: PathLike | None = None,
        formatVersion: int = 3,
        structure: Any = None,
        overwrite: bool = False,
        validate: bool = True,
    ) -> None:
        """Saves in place, changing only the bytes that stand for an edit, or else as `path`.

        `structure` is `"zip"` or `"package"`, and by default follows the extension. `overwrite`
        allows replacing what is at `path`, or files that changed on disk since they were read.
        """
        if formatVersion != 3:
            raise NotImplementedError(f"unsupported format version: {formatVersion}")
        structure = getattr(structure, "value", structure)
        if structure not in (None, "zip", "package"):
            raise ValueError(f"{structure!r} is not a valid UFOFileStructure")
        if validate:
            self._validate()
        target = None if path is None else os.path.normpath(os.fsdecode(path))
        zipped = None if structure is None else structure == "zip"
        self._save(target, overwrite, 3, zipped, validate)

    def close(self) -> None:
        """Closes `reader`. The font itself keeps no file open."""
        if self._reader is not None:
            self._reader.close()

    def __enter__(self: F) -> F:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    @property
    def reader(self) -> UFOReader | None:
        """A reader of the UFO, if the font was opened lazily from one."""
        from punchcut.ufolib import UFOReader

        if self._reader is None and self._is_lazy and (path := self._data.path()):
            self._reader = UFOReader(path)
        reader: UFOReader | None = self._reader
        return reader

    @property
    def path(self) -> PathLike | None:
        """Where the font was opened from or last saved."""
        return self._path

    def __eq__(self, other: object) -> bool:
        if type(other) is not type(self):
            return NotImplemented
        return all(getattr(self, name) == getattr(other, name) for name in (*SAVED, "layers"))

    def __repr__(self) -> str:
        names = " ".join(filter(None, [self.info.familyName, self.info.styleName]))
        return self._brief(names and f"'{names}'")

    def __len__(self) -> int:
        return len(self.layers._default)

    def __contains__(self, name: object) -> bool:
        return name in self.layers._default._glyphs

    def __iter__(self) -> Iterator[Glyph]:
        return iter(self.layers._default)

    def __getitem__(self, name: str) -> Glyph:
        return self.layers._default[name]

    def __setitem__(self, name: str, glyph: Glyph) -> None:
        self.layers._default[name] = glyph

    def __delitem__(self, name: str) -> None:
        del self.layers._default[name]

    @overload
    def get(self, name: str) -> Glyph | None: ...
    @overload
    def get(self, name: str, default: T) -> Glyph | T: ...
    def get(self, name: str, default: Any = None) -> Any:
        """The glyph `name`, or else `default`."""
        return self.layers._default.get(name, default)

    def keys(self) -> KeysView[str]:
        """The names of the glyphs."""
        return self.layers._default.keys()

    def addGlyph(self, glyph: Glyph) -> None:
        """Adds that very glyph. Its name must be free."""
        self.layers._default.addGlyph(glyph)

    def insertGlyph(self, glyph: Glyph, name: str | None = None) -> Glyph:
        """Adds a copy of a glyph, in the place of any of that name, and returns the copy."""
        copy = copy_of(glyph)
        self.layers._default.insertGlyph(copy, name, copy=False)
        return copy

    def newGlyph(self, name: str) -> Glyph:
        """Adds an empty glyph and returns it. The name must be free."""
        return self.layers._default.newGlyph(name)

    def renameGlyph(self, name: str, newName: str, overwrite: bool = False) -> None:
        """Renames a glyph in the default layer, and nothing that refers to it."""
        self.layers._default.renameGlyph(name, newName, overwrite)

    def newLayer(self, name: str, **kwargs: Any) -> Layer:
        """Adds a layer, made with the arguments of `Layer`, and returns it."""
        return self.layers.newLayer(name, **kwargs)

    def renameLayer(self, name: str, newName: str, overwrite: bool = False) -> None:
        """Renames a layer."""
        self.layers.renameLayer(name, newName, overwrite)

    @property
    def bounds(self) -> BoundingBox | None:
        """The tight box around all glyphs."""
        return self.layers._default.bounds

    @property
    def controlPointBounds(self) -> BoundingBox | None:
        """The box around all points of all glyphs."""
        return self.layers._default.controlPointBounds

    @property
    def glyphOrder(self) -> list[str]:
        """`public.glyphOrder` in the lib, as a new list. Setting an empty one removes the key."""
        return list(self.lib.get("public.glyphOrder", ()))

    @glyphOrder.setter
    def glyphOrder(self, value: Iterable[str] | None) -> None:
        old, new = self.lib.get("public.glyphOrder"), list(value or ()) or None
        if new is None:
            self.lib.pop("public.glyphOrder", None)
        else:
            self.lib["public.glyphOrder"] = new
        if old != new:
            self._announce("GlyphOrderChanged", {"oldValue": old, "newValue": new})

    @property
    def guidelines(self) -> list[Guideline]:
        """The guidelines that are behind every glyph, as kept in `info`."""
        return self.info._guideline_list()

    @guidelines.setter
    def guidelines(self, value: Iterable[Guideline | Mapping[str, Any]]) -> None:
        lines = [Guideline.coerce_from_dict(line) for line in value]
        self.clearGuidelines()
        with self._holding():
            self.info.__dict__["guidelines"] = self.info._guideline_list()
            for line in lines:
                self.appendGuideline(line)

    def appendGuideline(self, guideline: Guideline | Mapping[str, Any]) -> None:
        """Adds that very guideline, or one made of a mapping."""
        self.insertGuideline(len(self.guidelines), guideline)

    def insertGuideline(self, index: int, guideline: Guideline | Mapping[str, Any]) -> None:
        """Inserts that very guideline, or one made of a mapping, before `index`."""
        line = Guideline.coerce_from_dict(guideline)
        self.info._guideline_list().insert(index, line)

    def removeGuideline(self, guideline: Guideline) -> None:
        """Removes a guideline, which stays usable."""
        del self.info._guideline_list()[position(self.guidelines, guideline)]

    def clearGuidelines(self) -> None:
        """Removes every guideline."""
        remove_each(self, self.info._guideline_list())

    def objectLib(self, object: HasIdentifier) -> dict[str, Any]:
        """The lib of a guideline. The lib and the guideline's identifier are made if need be."""
        return object_lib(self.lib, object)
