"""Where a font's values live, and how they pass to and from the engine."""

from __future__ import annotations

import errno
import os
import shutil
import tempfile
import warnings
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

from punchcut import _validation
from punchcut._files import uninterrupted
from punchcut._native import FamilyData, FontData
from punchcut.errors import Error, SourceWarning, UFOLibError, _raising
from punchcut.objects.base import BaseObject, Holder, Part
from punchcut.objects.dicts import Groups, Kerning, Lib
from punchcut.objects.features import Features
from punchcut.objects.info import Info
from punchcut.objects.layerSet import LayerSet
from punchcut.objects.misc import OBJECT_LIBS_KEY, PathLike, prune_object_libs
from punchcut.objects.notifications import Notification
from punchcut.objects.stores import DataSet, ImageSet

if TYPE_CHECKING:
    from punchcut._family import Family

DICTS: dict[str, Any] = {"groups": Groups, "kerning": Kerning, "lib": Lib, "tempLib": Lib}
STORES: dict[str, Any] = {"data": DataSet, "images": ImageSet}
SAVED = ("info", "features", "groups", "kerning", "lib", "data", "images")
_IMAGE_CHANGES = ("ImageSet.ImageAdded", "ImageSet.ImageChanged", "ImageSet.ImageDeleted")
GLYPHS_SUFFIXES = (".glyphs", ".glyphspackage")


def suffix(path: str) -> str:
    return os.path.splitext(os.path.normpath(path))[1].lower()


class FontState(Holder):
    """An immutable font in the engine, overridden by the parts that a script has asked for."""

    layers = Part[LayerSet]()
    info = Part[Info]()
    features = Part[Features]()
    groups = Part[Groups]()
    kerning = Part[Kerning]()
    lib = Part[Lib]()
    data = Part[DataSet]()
    images = Part[ImageSet]()
    tempLib = Part[Lib]()
    """Like `lib`, but never saved."""

    _data: FontData
    _path: PathLike | None = None
    # The Glyphs source that this is a master of, which can only be saved as a whole.
    _family: Family | None = None

    def _make(self, name: str) -> Any:
        part: BaseObject
        if name == "layers":
            part = LayerSet._of(self._data)
        elif name in STORES:
            part = STORES[name]._of(self._data)
        elif name == "tempLib":
            part = Lib()
        else:
            part = {"info": Info._of, "features": Features, **DICTS}[name](self._data.get(name))
        return self._own(name, part)

    def _assign(self, name: str, value: Any) -> None:
        if name in DICTS:
            DICTS[name]._assign_to(self, name, value)
            return
        if name == "layers" and not isinstance(value, LayerSet):
            value = LayerSet.from_iterable(value)
        elif name == "info" and not isinstance(value, Info):
            value = Info(**value)
        elif name == "features" and not isinstance(value, Features):
            value = Features(value)
        elif name in STORES:
            value = value if isinstance(value, STORES[name]) else STORES[name](value)
            value.unlazify()
        self._install(name, value)
        value._changed()

    def _heard(self, message: Notification) -> None:
        super()._heard(message)
        if message.name in _IMAGE_CHANGES:
            glyphs = (glyph for layer in self.layers for glyph in layer._loaded())
            for glyph in [g for g in glyphs if g._plain_part("image")]:
                if glyph.image.fileName == message.data["name"]:
                    glyph.image._announce("ImageDataChanged")

    def _memento(self) -> Any:
        return {name: getattr(self, name)._memento() for name in (*SAVED, "layers")}

    def _recall(self, memento: Any) -> None:
        for name, state in memento.items():
            getattr(self, name)._recall(state)

    def _serial(self) -> dict[str, Any]:
        return {name: getattr(self, name)._serial() for name in (*SAVED, "layers", "tempLib")}

    def setDataFromSerialization(self, data: Mapping[Any, Any]) -> None:
        for name in (*SAVED, "layers", "tempLib"):
            if name in data:
                getattr(self, name).setDataFromSerialization(data[name])
        if data.get("guidelines"):
            self.info.guidelines = data["guidelines"]

    @property
    def identifiers(self) -> set[str]:
        """The identifiers of the font's guidelines."""
        return {line.identifier for line in self.info.guidelines or () if line.identifier}

    def unlazify(self) -> None:
        """Reads every glyph and file that has not been read yet."""
        self.layers.unlazify()
        self.data.unlazify()
        self.images.unlazify()

    def _value(self) -> FontData:
        """The font as the engine takes it."""
        base, origin = self._data, self._data.path()
        # A font that was read in full outlives its source.
        is_orphan = origin is not None and self._family is None and not os.path.exists(origin)
        if is_orphan:
            self._values()
            self.unlazify()
            base = FontData()
        if self._dirty and OBJECT_LIBS_KEY in self.lib:
            prune_object_libs(self.lib, self.identifiers.copy)
        changes = {name: self._parts[name]._plain() for name in self._parts_to_save()}
        layers = list(self.layers)
        changes["default_layer"] = [layer.default for layer in layers].index(True)
        with _raising(UFOLibError):
            return base.replace(changes, [layer._value(is_orphan) for layer in layers])

    def _parts_to_save(self) -> list[str]:
        return [name for name in SAVED if name in self._parts]

    def _validate(self) -> None:
        """Checks what a script changed. A fault that was in the source does not stop a save."""
        if "info" in self._parts:
            stored = self.info._stored
            _validation.check_info(
                {k: v for k, v in self.info._plain().items() if stored.get(k) != v}
            )
        if "groups" in self._parts and self.groups != self._data.get("groups"):
            _validation.check_groups(self.groups)
        if "images" in self._parts and self.images.dirty:
            for name, content in self.images._files.items():
                if content is not None:
                    _validation.check_image(name, content)

    def _rebase(self, data: FontData, refresh: bool = False) -> None:
        """Stands for `data`, just saved. With `refresh`, takes on what saving changed."""
        self._data = data
        saved = {layer.get("name"): layer for layer in data.layers()}
        if refresh:
            layers = {name: self.layers._existing_or_new(name) for name in saved}
            self.layers._arrange(layers, list(layers.values())[data.get("default_layer")])
        for layer in self.layers:
            if layer.name in saved:
                layer._rebase(saved[layer.name], refresh)
        for name in self._parts.keys() & STORES.keys():
            self._parts[name]._source = data
        for name in self._parts.keys() & SAVED - STORES.keys() if refresh else ():
            state = {"text": data.get(name)} if name == "features" else data.get(name)
            self._parts[name].setDataFromSerialization(state)
        self._clean()

    def _save(
        self,
        path: str | None,
        overwrite: bool,
        version: int,
        zipped: bool | None,
        validate: bool = True,
    ) -> None:
        """Saves in place, or else as `path`. Version 0 keeps the source's."""
        if path is None and self._path is None:
            raise TypeError("'path' is required when saving a new Font")
        if path is not None and not overwrite and os.path.exists(path):
            raise FileExistsError(errno.EEXIST, f"path {path!r} already exists")
        target = os.fsdecode(self._path or "") if path is None else path
        if suffix(target) in GLYPHS_SUFFIXES:
            self._save_as_glyphs(None if path is None else target, overwrite)
            return
        if suffix(target) == ".designspace":
            raise UFOLibError(f"{target}: a designspace is saved by a family, and not by a font")
        if path is None:
            target = self._data.path() or target
        absolute = os.path.abspath(target)
        value = self._value() if self._family is None else self._family._as_ufo(self)
        with _raising(UFOLibError), uninterrupted():
            if zipped is None or _engine_can_save(absolute, zipped, path is None):
                value.save(absolute, overwrite, version, validate)
            else:
                _save_against_suffix(value, absolute, version, zipped, validate)
            saved = FontData.open(absolute)
        family = self._family
        if family is not None and not family._is_private:
            # The UFO has what only Glyphs has resolved, so it is a copy, and this stays the master.
            return
        self._family = None
        self._rebase(saved, refresh=family is not None)
        self._path = self._path if path is None else path

    def _save_as_glyphs(self, path: str | None, overwrite: bool) -> None:
        from punchcut._family import Family

        with _raising(UFOLibError):
            if self._family is not None:
                self._family._save(path, overwrite, follow=self._family._is_private)
                return
            _refuse_to_drop_masters(path)
            family = Family._around(self)
            source = family.designspace.sources[0]
            source.font, family._is_private = self, True
            family._save(path, overwrite, follow=True)

    def _children(self) -> Iterable[Any]:
        return self._parts.values()


def _refuse_to_drop_masters(path: str | None) -> None:
    """A font on its own, such as the copy of a master, cannot stand for a whole family."""
    if path is None or not os.path.exists(path):
        return
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", SourceWarning)
        try:
            count = len(FamilyData.open(os.path.abspath(path)).designspace()["sources"])
        except Error:
            return
    if count > 1:
        raise UFOLibError(
            f"{path}: this source has {count} masters, and the font would leave it with one\n"
            "  help: nothing was saved; make the changes in the font that was opened, or save"
            " under another name"
        )


def _engine_can_save(path: str, zipped: bool, in_place: bool) -> bool:
    """The engine goes by the name, and puts no folder in the place of a file or the reverse."""
    if os.path.exists(path) and os.path.isfile(path) != zipped:
        return False
    return zipped == (suffix(path) == ".ufoz" or (in_place and os.path.isfile(path)))


def _save_against_suffix(
    value: FontData, path: str, version: int, zipped: bool, validate: bool
) -> None:
    """Saves beside `path` under a name that gives the structure, and then swaps the two."""
    if os.path.isdir(path) and os.listdir(path) and "metainfo.plist" not in os.listdir(path):
        raise UFOLibError(f"{path}: this folder is not a UFO, so it is not replaced")
    stem = os.path.splitext(os.path.basename(path))[0]
    staging = tempfile.mkdtemp(dir=os.path.dirname(path))
    staged, old = os.path.join(staging, stem + ".ufo" + "z" * zipped), os.path.join(staging, "old")
    try:
        value.save(staged, False, version, validate)
        if os.path.lexists(path):
            os.rename(path, old)
        os.rename(staged, path)
    finally:
        if os.path.lexists(old) and not os.path.lexists(path):
            os.rename(old, path)
        shutil.rmtree(staging)
