"""Fonts."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from typing import Any

from punchcut import _validation, objects
from punchcut._native import FontData, LayerData
from punchcut.defcon import _external_changes
from punchcut.defcon._external_changes import News
from punchcut.defcon.errors import DefconError
from punchcut.defcon.objects._items import admit
from punchcut.defcon.objects.base import BaseObject, chosen_classes
from punchcut.defcon.objects.dataSet import DataSet
from punchcut.defcon.objects.features import Features
from punchcut.defcon.objects.groups import Groups
from punchcut.defcon.objects.guideline import Guideline
from punchcut.defcon.objects.imageSet import ImageSet
from punchcut.defcon.objects.info import Info
from punchcut.defcon.objects.kerning import Kerning
from punchcut.defcon.objects.layerSet import LAYER_ARGUMENTS, LayerSet
from punchcut.defcon.objects.lib import Lib
from punchcut.objects.font_state import DICTS, GLYPHS_SUFFIXES, suffix
from punchcut.objects.glyph_order import update_order
from punchcut.objects.lists import position
from punchcut.ufolib import UFOFileStructure, UFOFormatVersion, UFOReader

# The name that each part has in the method that makes it.
_MAKERS = {
    "layers": "LayerSet",
    "info": "Info",
    "features": "Features",
    "groups": "Groups",
    "kerning": "Kerning",
    "lib": "Lib",
    "tempLib": "Lib",
    "data": "DataSet",
    "images": "ImageSet",
}


class Font(BaseObject, objects.Font, kind="Font"):
    """A new font, a UFO, or the default master of a Glyphs source or designspace.

    The `…Class` arguments are the subclasses that it makes its parts of.
    """

    layers: Any
    data: Any
    images: Any

    def __init__(
        self,
        path: objects.PathLike | None = None,
        kerningClass: Any = None,
        infoClass: Any = None,
        groupsClass: Any = None,
        featuresClass: Any = None,
        libClass: Any = None,
        unicodeDataClass: Any = None,
        layerSetClass: Any = None,
        layerClass: Any = None,
        imageSetClass: Any = None,
        dataSetClass: Any = None,
        guidelineClass: Any = None,
        glyphClass: Any = None,
        glyphContourClass: Any = None,
        glyphPointClass: Any = None,
        glyphComponentClass: Any = None,
        glyphAnchorClass: Any = None,
        glyphImageClass: Any = None,
    ) -> None:
        self._classes = chosen_classes(**{k: v for k, v in locals().items() if k.endswith("Class")})
        self._data, self._parts, self._news = FontData(), {}, News()
        # What each part that has since changed on disk held when it was read.
        self._as_read: dict[str, Any] = {}
        # Where a script set `path` to, if it did.
        self._moved_to: str | None = None
        if path:
            self._open(path, lazy=True, validate=False)

    def _make(self, name: str) -> Any:
        part = getattr(self, f"instantiate{_MAKERS[name]}")()
        path = self._data.path()
        if name in ("info", "groups") and path and part.ufoLibReadValidate and not self._family:
            _validation.check_source(self._data, path, "call setUfoLibReadValidate(False) first")
        if name == "layers":
            part._take(self._data)
        elif name == "info":
            part._fill(self._data.get(name))
        elif name == "features":
            part.__dict__["text"] = None if self._path is None else self._data.get(name)
        elif name in ("data", "images"):
            part._source, part._files = self._data, dict.fromkeys(self._data.get(name))
        else:
            part._filled(name, self._data)
        return part

    def _assign(self, name: str, value: Any) -> None:
        if name not in DICTS:
            raise AttributeError(f"a font's {name} can be changed, but not replaced")
        self._part(name)._replace(value)

    def _parts_to_save(self) -> list[str]:
        """A part that changed only on disk stays as it is there."""
        names = super()._parts_to_save()
        return [
            name for name in names if self._as_read.get(name, ...) != self._parts[name]._plain()
        ]

    def setDataFromSerialization(self, data: Mapping[Any, Any]) -> None:
        super().setDataFromSerialization(data)
        # Adding the glyphs has put them in the glyph order.
        if "lib" in data:
            self.lib.setDataFromSerialization(data["lib"])

    def _new(self, name: str, default: type, **arguments: Any) -> Any:
        return self._classes.get(name, default)(font=self, **arguments)

    def instantiateLayerSet(self) -> Any:
        """A new, empty layer set for this font."""
        classes = {name: self._classes.get(name) for name in ("layerClass", *LAYER_ARGUMENTS)}
        return self._new("layerSetClass", LayerSet, **classes)

    def instantiateInfo(self) -> Any:
        """New, empty info for this font."""
        return self._new("infoClass", Info)

    def instantiateFeatures(self) -> Any:
        """New, empty features for this font."""
        return self._new("featuresClass", Features)

    def instantiateGroups(self) -> Any:
        """New, empty groups for this font."""
        return self._new("groupsClass", Groups)

    def instantiateKerning(self) -> Any:
        """New, empty kerning for this font."""
        return self._new("kerningClass", Kerning)

    def instantiateLib(self) -> Any:
        """A new, empty lib for this font."""
        return self._new("libClass", Lib)

    def instantiateDataSet(self) -> Any:
        """A new, empty data set for this font."""
        return self._new("dataSetClass", DataSet)

    def instantiateImageSet(self) -> Any:
        """A new, empty image set for this font."""
        return self._new("imageSetClass", ImageSet)

    def instantiateGuideline(self, guidelineDict: Mapping[str, Any] | None = None) -> Any:
        """A new guideline for this font, to fill and then add."""
        return self._new("guidelineClass", Guideline, guidelineDict=guidelineDict)

    def insertGlyph(self, glyph: Any, name: str | None = None) -> Any:
        """Adds a copy of a glyph, in the place of any of that name, and returns the copy."""
        return self.layers.defaultLayer.insertGlyph(glyph, name=name)

    def updateGlyphOrder(
        self, addedGlyph: str | None = None, removedGlyph: str | None = None
    ) -> None:
        """Puts a name in the glyph order, takes one out, or puts one in the place of the other."""
        update_order(self, removedGlyph, addedGlyph)

    @property
    def unicodeData(self) -> Any:
        """The names of the glyphs by code point."""
        return self.layers.defaultLayer.unicodeData

    @property
    def glyphsWithOutlines(self) -> Any:
        """The names of the glyphs that have contours."""
        return self.layers.defaultLayer.glyphsWithOutlines

    @property
    def componentReferences(self) -> Any:
        """For each base glyph, the names of the glyphs that have it as a component."""
        return self.layers.defaultLayer.componentReferences

    @property
    def guidelines(self) -> list[Any]:
        """The guidelines that are behind every glyph, as a new list."""
        return list(self.info._guideline_list())

    @guidelines.setter
    def guidelines(self, value: Iterable[Any]) -> None:
        lines = list(value)
        self.clearGuidelines()
        with self._holding():
            for line in lines:
                self.appendGuideline(line)

    def insertGuideline(self, index: int, guideline: Any) -> None:
        """Inserts that very guideline, or one made of a mapping, before `index`."""
        if not isinstance(guideline, self._classes.get("guidelineClass", Guideline)):
            guideline = self.instantiateGuideline(guideline)
        admit(guideline, self, self.guidelines)
        super().insertGuideline(index, guideline)

    def guidelineIndex(self, guideline: Any) -> int:
        """The position of a guideline."""
        return position(self.guidelines, guideline)

    @property
    def path(self) -> objects.PathLike | None:
        """Where the font was opened from or last saved. Set it if the UFO has been moved."""
        return self._path

    @path.setter
    def path(self, path: objects.PathLike) -> None:
        if not os.path.exists(path):
            raise AssertionError(f"there is nothing at {os.fsdecode(path)}")
        self._path, self._moved_to = path, os.path.abspath(os.fsdecode(path))
        # Glyphs that were not read yet now have to come from the new place.
        if self._family is None and not os.path.exists(self._data.path() or path):
            _external_changes.catch_up(self)

    @property
    def _absolute_path(self) -> str | None:
        if self._family is not None:
            return self._moved_to or self._family.path
        return self._moved_to or self._data.path()

    @property
    def ufoFileStructure(self) -> UFOFileStructure | None:
        """Whether the UFO is an archive or a folder."""
        path = self._absolute_path
        if path is None or self._family is not None:
            return None
        return UFOFileStructure.ZIP if os.path.isfile(path) else UFOFileStructure.PACKAGE

    @property
    def ufoFormatVersionTuple(self) -> UFOFormatVersion | None:
        """The major and minor version of the UFO."""
        path = self._absolute_path
        return None if path is None or self._family else UFOReader(path).formatVersionTuple

    @property
    def ufoFormatVersion(self) -> int | None:
        """The major version of the UFO."""
        version = self.ufoFormatVersionTuple
        return None if version is None else version.major

    def save(
        self,
        path: objects.PathLike | None = None,
        formatVersion: Any = None,
        removeUnreferencedImages: bool = False,
        progressBar: Any = None,
        structure: Any = None,
        *,
        overwrite: bool = False,
    ) -> None:
        """Saves in place, changing only the bytes that stand for an edit, or else as `path`.

        A font that is at `path` already is replaced. In place, a file that another program has
        changed too is replaced only with `overwrite`, or once `testForExternalChanges` has told
        of it. `formatVersion` and `structure` are by default those that the font has.
        """
        own = self._absolute_path
        if path is None and own is None:
            raise DefconError("Can't save new font without a 'path'")
        target = os.path.abspath(os.fsdecode(own or "" if path is None else path))
        is_own = own is not None and os.path.realpath(target) == os.path.realpath(own)
        is_zipped = self._will_zip(structure, is_own)
        version = 0 if formatVersion is None else UFOFormatVersion(formatVersion).major
        if self.ufoLibWriteValidate:
            self._validate()
        is_in_place = is_own and self._moved_to is None
        if is_in_place and not overwrite:
            _external_changes.refuse_conflicts(self)
        for name in self.images.unreferencedFileNames if removeUnreferencedImages else ():
            del self.images[name]
        # What an older format cannot hold stays in the font, so it is read while it is there.
        if version in (1, 2):
            self.unlazify()
        written, given = self._parts_to_save(), self._path if path is None else path
        if suffix(target) in GLYPHS_SUFFIXES and not is_own:
            # A Glyphs source may hold other masters, which defcon's scripts know nothing of.
            self._save(target, overwrite, version, None)
        else:
            new, replaces = (None, overwrite) if is_in_place else (target, True)
            self._save(new, replaces, version, is_zipped, self.ufoLibWriteValidate)
        if self._family is None:
            self._path, self._moved_to = given, None
            self._forget_news(written)
        if progressBar is not None:
            progressBar.update()

    def getSaveProgressBarTickCount(self, formatVersion: Any = None) -> int:
        """A save is one step."""
        return 1

    def _will_zip(self, structure: Any, is_in_place: bool) -> bool:
        own = self.ufoFileStructure
        if structure is None:
            return own is UFOFileStructure.ZIP
        name = getattr(structure, "value", structure)
        if name not in ("zip", "package"):
            raise DefconError(f"the structure must be 'zip' or 'package', not {structure!r}")
        if is_in_place and own is not None and name != own.value:
            raise DefconError(f"Can't save font in-place with a different structure: {name}")
        return bool(name == "zip")

    def _forget_news(self, written: list[str]) -> None:
        for name in written:
            self._as_read.pop(name, None)
            self._news.forget(name)
        saved = {layer.get("name") for layer in self._data.layers()}
        for layer in self.layers:
            if layer.name not in saved:
                layer._data = LayerData()
        for holder in (self.layers, *self.layers, self.data, self.images):
            holder._news = News()

    def testForExternalChanges(self) -> dict[str, Any]:
        """What other programs have changed on disk, in the form that defcon gives it.

        `info`, `kerning`, `groups`, `features` and `lib` are true, false, or None if not read yet.
        `layers`, `images` and `data` have the names of what was modified, added and deleted.
        """
        _external_changes.catch_up(self)
        return _external_changes.font_report(self)

    def reloadInfo(self) -> None:
        """Reads the info again."""
        _external_changes.reload_part(self, "info")

    def reloadKerning(self) -> None:
        """Reads the kerning again."""
        _external_changes.reload_part(self, "kerning")

    def reloadGroups(self) -> None:
        """Reads the groups again."""
        _external_changes.reload_part(self, "groups")

    def reloadFeatures(self) -> None:
        """Reads the feature code again."""
        _external_changes.reload_part(self, "features")

    def reloadLib(self) -> None:
        """Reads the lib again."""
        _external_changes.reload_part(self, "lib")

    def reloadImages(self, fileNames: Iterable[str]) -> None:
        """Reads images again."""
        self.images.reloadImages(fileNames)
        self._announce("ReloadedImages")

    def reloadData(self, fileNames: Iterable[str]) -> None:
        """Reads files under `data` again."""
        self.data.reloadData(fileNames)
        self._announce("ReloadedData")

    def reloadGlyphs(self, glyphNames: Iterable[str]) -> None:
        """Reads glyphs of the default layer again."""
        self.reloadLayers({"layers": {self.layers.defaultLayer.name: {"glyphNames": glyphNames}}})

    def reloadLayers(self, layerData: Mapping[str, Any]) -> None:
        """`LayerSet.reloadLayers`."""
        self.layers.reloadLayers(layerData)
        self._announce("ReloadedLayers")
        self._announce("ReloadedGlyphs")
