"""The layers of a font."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any

from punchcut import objects
from punchcut._native import FontData
from punchcut.defcon import _external_changes
from punchcut.defcon.objects.base import BaseObject, chosen_classes
from punchcut.defcon.objects.layer import Layer

LAYER_ARGUMENTS = (
    "libClass",
    "unicodeDataClass",
    "guidelineClass",
    "glyphClass",
    "glyphContourClass",
    "glyphPointClass",
    "glyphComponentClass",
    "glyphAnchorClass",
    "glyphImageClass",
)


class LayerSet(BaseObject, objects.LayerSet, kind="LayerSet"):
    """Layers by name, of which one is the default. Iterating gives the layers."""

    _layers: dict[str, Any]

    def __init__(
        self,
        font: Any = None,
        layerClass: Any = None,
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
        self._classes = chosen_classes(**{k: v for k, v in locals().items() if k.endswith("Class")})
        self._news = _external_changes.News()
        # Until there is a layer, one that is not in the set stands for the default.
        self._layers, self._default, self._parent = {}, Layer(), font

    def _take(self, data: FontData) -> None:
        for stored in data.layers():
            self._add_stored(stored)
        self._default = list(self)[data.get("default_layer")]
        self._default._default = True

    def _add_stored(self, data: Any) -> None:
        self._layers[data.get("name")] = layer = self._new_layer(data.get("name"))
        layer._take(data)

    def _new_layer(self, name: str, glyphSet: Any = None) -> Layer:
        layer = self.instantiateLayer(glyphSet)
        layer._name = name
        return layer

    def instantiateLayer(self, glyphSet: Any = None) -> Layer:
        """A new layer for this set, which is not in it yet."""
        classes = {name: self._classes.get(name) for name in LAYER_ARGUMENTS}
        kind = self._classes.get("layerClass", Layer)
        layer: Layer = kind(layerSet=self, glyphSet=glyphSet, **classes)
        return layer

    def newLayer(self, name: str, glyphSet: Any = None) -> Layer:
        """Adds a layer, with the glyphs of one of ufoLib's glyph sets if given, and returns it."""
        if name in self._layers:
            raise KeyError(f"layer {name!r} already exists")
        self._layers[name] = layer = self._new_layer(name, glyphSet)
        if len(self._layers) == 1:
            self._default, layer._default = layer, True
        layer._dirty = True
        self._announce("LayerAdded", {"name": name})
        self._changed("LayersChanged")
        return layer

    def __iter__(self) -> Iterator[Any]:
        return iter(list(self._layers.values()))

    def __contains__(self, name: object) -> bool:
        return bool(self._layers) if name is None else name in self._layers

    def __delitem__(self, name: str | None) -> None:
        layer = self[name]
        if layer is self._default:
            self._make_default(next((other for other in self if other is not layer), Layer()))
        super().__delitem__(layer.name)

    @property
    def defaultLayer(self) -> Any:
        """The layer that the font's glyphs are in."""
        return self._default if self._layers else None

    @defaultLayer.setter
    def defaultLayer(self, layer: Any) -> None:
        if not any(own is layer for own in self):
            raise ValueError("the default layer must be one of the font's layers")
        if layer is not self._default:
            self._make_default(layer)

    def testForExternalChanges(self, reader: Any = None) -> dict[str, Any]:
        """What changed on disk: `defaultLayer`, `order`, and `added`, `deleted` and `modified`."""
        _external_changes.catch_up(self.font)
        return _external_changes.layers_report(self)

    def reloadLayers(self, layerData: Mapping[str, Any]) -> None:
        """Reads again the `order`, the `default`, and for each of `layers` what is asked for.

        That is its `info`, and the glyphs in `glyphNames`.
        """
        font: Any = self.font
        _external_changes.catch_up(font)
        names = [layer.get("name") for layer in font._data.layers()]
        for name, wanted in layerData.get("layers", {}).items():
            layer = self._layers[name]
            self._news.forget(name)
            if wanted.get("info"):
                layer.color = layer._data.get("color")
                layer.lib = layer._data.get("lib")
                layer._news.is_info_modified = False
            layer._reload(wanted.get("glyphNames", ()))
        if layerData.get("order"):
            self.layerOrder = [n for n in dict.fromkeys(names + self.layerOrder) if n in self]
        if layerData.get("default"):
            self.defaultLayer = self._layers[names[font._data.get("default_layer")]]
