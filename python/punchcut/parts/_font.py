"""Fonts."""

from __future__ import annotations

import os
import weakref
from collections.abc import Iterator
from typing import Any

from fontParts import base
from fontParts.base import normalizers

import punchcut
from punchcut import objects
from punchcut._files import write_whole
from punchcut.objects.glyph_order import follow_in_order
from punchcut.objects.references import rename_in_font
from punchcut.parts._data import RFeatures, RGroups, RInfo, RKerning, RLib
from punchcut.parts._glyph import RGlyph
from punchcut.parts._items import RGuideline
from punchcut.parts._layer import RLayer
from punchcut.parts._wrapper import Wrapper

# The fonts from `OpenFont` and `NewFont` that are still in use, oldest first.
OPEN_FONTS: weakref.WeakValueDictionary[int, RFont] = weakref.WeakValueDictionary()

_FORMATS = {"otfcff": "otf", "otfttf": "ttf", "otf": "otf", "ttf": "ttf", "woff2": "woff2"}


class RFont(Wrapper, base.BaseFont, forward="glyphOrder"):
    """A font: a new one, one at a path as `punchcut.objects.Font` takes it, or a view of one."""

    infoClass = RInfo
    groupsClass = RGroups
    kerningClass = RKerning
    featuresClass = RFeatures
    libClass = RLib
    layerClass = RLayer
    guidelineClass = RGuideline

    _wrapped: objects.Font

    def _init(self, pathOrObject: Any = None, showInterface: bool = True, **kwargs: Any) -> None:
        is_font = isinstance(pathOrObject, objects.Font)
        self._wrapped = pathOrObject if is_font else objects.Font(pathOrObject, validate=False)

    def _get_path(self, **kwargs: Any) -> str | None:
        path = self._wrapped.path
        return None if path is None else os.fsdecode(path)

    def _save(
        self,
        path: str | None = None,
        showProgress: bool = False,
        formatVersion: int | None = None,
        fileStructure: str | None = None,
        **kwargs: Any,
    ) -> None:
        own = self._get_path()
        if path is not None and own is not None and os.path.realpath(path) == os.path.realpath(own):
            path = None
        zipped = None if fileStructure is None else fileStructure == "zip"
        self._wrapped._validate()
        self._wrapped._save(path and os.fspath(path), path is not None, formatVersion or 0, zipped)

    def _close(self, **kwargs: Any) -> None:
        OPEN_FONTS.pop(id(self._wrapped), None)

    def _generate(self, format: str, path: str, environmentOptions: Any, **kwargs: Any) -> None:
        if format not in _FORMATS:
            raise base.FontPartsError(f"the formats are {', '.join(_FORMATS)}, not '{format}'")
        (content,) = punchcut.build(self._wrapped, formats=_FORMATS[format]).values()
        write_whole(os.path.realpath(path), content)

    def _get_info(self) -> RInfo:
        return self.infoClass(self._wrapped.info)

    def _get_groups(self) -> RGroups:
        return self.groupsClass(self._wrapped.groups)

    def _get_kerning(self) -> RKerning:
        return self.kerningClass(self._wrapped.kerning)

    def _get_features(self) -> RFeatures:
        return self.featuresClass(self._wrapped.features)

    def _get_lib(self) -> RLib:
        return self.libClass(self._wrapped.lib)

    def _get_tempLib(self) -> RLib:
        return self.libClass(self._wrapped.tempLib)

    def _layer(self, naked: objects.Layer) -> RLayer:
        layer = self.layerClass(naked)
        layer.font = self
        return layer

    def _get_layers(self, **kwargs: Any) -> tuple[RLayer, ...]:
        return tuple(map(self._layer, self._wrapped.layers))

    def _get_defaultLayer(self) -> RLayer:
        naked = self._wrapped.layers.defaultLayer
        layer: RLayer | None = self.__dict__.get("_default")
        if layer is None or layer._wrapped is not naked:
            layer = self._default = self._layer(naked)
        return layer

    def _get_layerOrder(self, **kwargs: Any) -> tuple[str, ...]:
        return tuple(self._wrapped.layers.layerOrder)

    def _set_layerOrder(self, value: Any, **kwargs: Any) -> None:
        self._wrapped.layers.layerOrder = value

    def _get_defaultLayerName(self) -> str:
        return self._wrapped.layers.defaultLayer.name

    def _set_defaultLayerName(self, value: str, **kwargs: Any) -> None:
        layers = self._wrapped.layers
        if not layers[value].default:
            layers._make_default(layers[value])

    def _newLayer(self, name: str, color: Any, **kwargs: Any) -> RLayer:
        layers = self._wrapped.layers
        return self.layerClass(layers.newLayer(name, color=color, default=not len(layers)))

    def _removeLayer(self, name: str, **kwargs: Any) -> None:
        layers = self._wrapped.layers
        if layers[name].default:
            # fontParts empties a font before it refills it, so for a moment there may be no layer.
            others = (layer for layer in layers if not layer.default)
            layers._make_default(next(others, objects.Layer("")))
        del layers[name]

    def _keys(self, **kwargs: Any) -> tuple[str, ...]:
        return tuple(self._wrapped.keys())

    def _len(self, **kwargs: Any) -> int:
        return len(self._wrapped)

    def _contains(self, name: str, **kwargs: Any) -> bool:
        return name in self._wrapped

    def __getitem__(self, name: str) -> RGlyph:
        return self._get_defaultLayer()[name]

    def _iter(self, **kwargs: Any) -> Iterator[RGlyph]:
        return self._get_defaultLayer()._iter()

    def _insertGlyph(self, glyph: Any, name: str, **kwargs: Any) -> Any:
        return self._get_defaultLayer()._insertGlyph(glyph, name, **kwargs)

    def renameGlyph(
        self,
        oldName: str,
        newName: str,
        renameComponents: bool = True,
        renameGroups: bool = True,
        renameKerning: bool = True,
    ) -> None:
        """Renames a glyph in every layer, and as asked what refers to it, but not feature code."""
        newName, layers = normalizers.normalizeGlyphName(newName), self.layers
        if not any(oldName in layer for layer in layers):
            raise KeyError(f"No glyph named '{oldName}'.")
        if newName != oldName and any(newName in layer for layer in layers):
            raise ValueError(f"A glyph with the name '{newName}' already exists.")
        self._wrapped.layers.renameGlyph(oldName, newName)
        follow_in_order(self._wrapped, oldName, newName)
        for layer in layers if renameComponents else ():
            layer._rename_components(oldName, newName)
        rename_in_font(self._wrapped, oldName, newName, renameGroups, renameKerning)

    def _lenGuidelines(self, **kwargs: Any) -> int:
        return len(self._wrapped.guidelines)

    def _getGuideline(self, index: int, **kwargs: Any) -> RGuideline:
        return self.guidelineClass(self._wrapped.guidelines[index])

    def _appendGuideline(
        self,
        position: tuple[float, float],
        angle: float,
        name: str | None = None,
        color: Any = None,
        identifier: str | None = None,
        **kwargs: Any,
    ) -> RGuideline:
        line = objects.Guideline(*position, angle or 0, name, color, identifier)
        self._wrapped.appendGuideline(line)
        return self._getGuideline(-1)

    def _removeGuideline(self, index: int, **kwargs: Any) -> None:
        del self._wrapped.guidelines[index]
