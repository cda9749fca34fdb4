"""The layers of a font."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, KeysView, Mapping
from contextlib import suppress
from typing import Any, TypeVar, overload

from punchcut._native import FontData, LayerData
from punchcut.errors import Error
from punchcut.objects.base import BaseObject
from punchcut.objects.layer import Layer
from punchcut.objects.misc import DEFAULT_LAYER_NAME, expect
from punchcut.objects.notifications import Notification

T = TypeVar("T")


class LayerSet(BaseObject, kind="LayerSet"):
    """Layers by name, of which one is the default. Iterating gives the layers."""

    def __init__(self, layers: Mapping[str, Layer], defaultLayer: Layer | None = None) -> None:
        if not layers:
            raise ValueError("value must have at least one item.")
        self._layers = dict(layers)
        if defaultLayer is None:
            marked = [layer for layer in self if layer._default]
            if len(marked) != 1:
                raise ValueError(f"{'more than one' if marked else 'no'} layer marked as default")
            defaultLayer = marked[0]
        elif not any(layer is defaultLayer for layer in self):
            raise ValueError(f"default layer {defaultLayer!r} must be in layer set.")
        self._default = defaultLayer
        for layer in self:
            layer._default = layer is defaultLayer
            self._adopt(layer)

    @classmethod
    def default(cls) -> LayerSet:
        """A set of one empty layer."""
        return cls.from_iterable([Layer()])

    @classmethod
    def from_iterable(
        cls, value: Iterable[Layer], defaultLayerName: str = DEFAULT_LAYER_NAME
    ) -> LayerSet:
        """A set of these layers. One must be marked as the default, or have that name."""
        layers: dict[str, Layer] = {}
        for layer in value:
            expect(layer, Layer)
            if layer.name in layers:
                raise KeyError(f"duplicate layer name: '{layer.name}'")
            layer._default |= layer.name == defaultLayerName
            layers[layer.name] = layer
        if not layers:
            raise ValueError("no layer marked as default")
        return cls(layers)

    @classmethod
    def _of(cls, data: FontData) -> LayerSet:
        default = data.get("default_layer")
        layers = [Layer._of(layer, index == default) for index, layer in enumerate(data.layers())]
        return cls({layer.name: layer for layer in layers})

    @classmethod
    def read(cls, reader: Any, lazy: bool = True) -> LayerSet:
        """The layers that a `UFOReader` has. All of them are read at once."""
        default = reader.getDefaultLayerName()
        return cls.from_iterable(
            Layer.read(name, reader.getGlyphSet(name), default=name == default)
            for name in reader.getLayerNames()
        )

    def write(self, writer: Any, saveAs: bool | None = None) -> None:
        """Writes every layer with a `UFOWriter`. Unless `saveAs`, any others there are deleted."""
        self.unlazify()
        is_new = saveAs is None or saveAs
        for name in () if is_new else set(writer.getLayerNames()) - self.keys():
            writer.deleteGlyphSet(name)
        for layer in self:
            layer.write(writer.getGlyphSet(layer.name, defaultLayer=layer.default), is_new)
        writer.writeLayerContents(self.layerOrder)

    def unlazify(self) -> None:
        """Reads every glyph of every layer."""
        for layer in self:
            layer.unlazify()

    def _values(self) -> dict[str, Any]:
        return {"layers": self._layers}

    def _children(self) -> Iterable[Layer]:
        return self

    def _heard(self, message: Notification) -> None:
        if message.name == "Layer.Changed":
            self._changed("LayerChanged")
        elif message.name == "Layer.NameChanged":
            self._announce("LayerNameChanged")

    def _memento(self) -> Any:
        return [(layer.name, layer, layer._memento()) for layer in self], self._default

    def _recall(self, memento: Any) -> None:
        layers, default = memento
        self._arrange({name: layer for name, layer, _ in layers}, default)
        for _, layer, state in layers:
            layer._recall(state)

    def _arrange(self, layers: dict[str, Layer], default: Layer) -> None:
        def outline(entries: dict[str, Layer]) -> list[tuple[str, int]]:
            return [(name, id(layer)) for name, layer in entries.items()]

        if outline(layers) == outline(self._layers) and default is self._default:
            return
        for layer in self:
            if not any(layer is kept for kept in layers.values()):
                self._release(layer)
        self._layers, self._default = layers, default
        for name, layer in layers.items():
            layer._name, layer._default = name, layer is default
            self._adopt(layer)
        self._changed("LayersChanged")

    def _serial(self) -> dict[str, Any]:
        return {"layers": [(layer.name, layer._serial(), layer.default) for layer in self]}

    def setDataFromSerialization(self, data: Mapping[Any, Any]) -> None:
        entries = data.get("layers")
        if entries:
            layers = {name: self._existing_or_new(name) for name, _, _ in entries}
            default = next((name for name, _, is_default in entries if is_default), entries[0][0])
            self._arrange(layers, layers[default])
            for name, state, _ in entries:
                layers[name].setDataFromSerialization(state)

    def _existing_or_new(self, name: str) -> Layer:
        return self._layers[name] if name in self._layers else self._new_layer(name)

    def _new_layer(self, name: str) -> Layer:
        return Layer(name)

    def _release(self, layer: Layer) -> None:
        """Lets a layer go. It is read first, because the next save deletes its files."""
        with suppress(Error):
            layer._values()
            layer._data = LayerData()
        self._disown(layer)

    def __repr__(self) -> str:
        return self._brief(f"({len(self)} layer{'s' * (len(self) > 1)})")

    def __len__(self) -> int:
        return len(self._layers)

    def __contains__(self, name: object) -> bool:
        return name in self._layers

    def __iter__(self) -> Iterator[Layer]:
        return iter(self._layers.values())

    def __getitem__(self, name: str | None) -> Layer:
        return self._default if name is None else self._layers[name]

    def __delitem__(self, name: str) -> None:
        if self._layers[name] is self._default:
            raise KeyError(f"cannot delete default layer {name!r}")
        self._announce("LayerWillBeDeleted", {"name": name})
        self._release(self._layers.pop(name))
        self._announce("LayerDeleted", {"name": name})
        self._changed("LayersChanged")

    @overload
    def get(self, name: str) -> Layer | None: ...
    @overload
    def get(self, name: str, default: T) -> Layer | T: ...
    def get(self, name: str, default: Any = None) -> Any:
        """The layer `name`, or else `default`."""
        return self._layers.get(name, default)

    def keys(self) -> KeysView[str]:
        """The names of the layers."""
        return self._layers.keys()

    @property
    def defaultLayer(self) -> Layer:
        """The layer that the font's glyphs are in. A layer named `public.default` must stay it."""
        return self._default

    @defaultLayer.setter
    def defaultLayer(self, layer: Layer) -> None:
        if layer is self._default:
            return
        if self._layers.get(layer.name) is not layer:
            raise ValueError(f"Layer {layer!r} not found in layer set; can't set as default")
        if self._default.name == DEFAULT_LAYER_NAME:
            raise ValueError(
                "there's already a layer named 'public.default' which must stay default"
            )
        self._make_default(layer)

    def _make_default(self, layer: Layer) -> None:
        self._announce("DefaultLayerWillChange")
        old, self._default = self._default, layer
        old._default, layer._default = False, True
        self._changed("DefaultLayerChanged", {"oldValue": old.name, "newValue": layer.name})

    @property
    def layerOrder(self) -> list[str]:
        """The names of the layers in order, as a new list."""
        return list(self._layers)

    @layerOrder.setter
    def layerOrder(self, order: Iterable[str]) -> None:
        old, new = self.layerOrder, list(order)
        if set(new) != set(old):
            raise Error("`order` must contain the same layers that are currently present.")
        if new != old:
            self._layers = {name: self._layers[name] for name in new}
            self._changed("LayerOrderChanged", {"oldValue": old, "newValue": new})

    def newLayer(self, name: str, **kwargs: Any) -> Layer:
        """Adds a layer, made with the arguments of `Layer`, and returns it."""
        if name in self._layers:
            raise KeyError(f"layer {name!r} already exists")
        layer = Layer(name, **kwargs)
        if layer.default and self._default.name == DEFAULT_LAYER_NAME:
            raise ValueError(
                "there's already a layer named 'public.default' which must stay default"
            )
        self._layers[name], layer._dirty = layer, True
        self._adopt(layer)
        if layer.default:
            self._make_default(layer)
        self._announce("LayerAdded", {"name": name})
        self._changed("LayersChanged")
        return layer

    def renameGlyph(self, name: str, newName: str, overwrite: bool = False) -> None:
        """Renames a glyph in every layer, and nothing that refers to it."""
        if name == newName:
            return
        if not any(name in layer for layer in self):
            raise KeyError(f"name {name!r} is not in layer set")
        if not overwrite and any(newName in layer for layer in self):
            raise KeyError(f"target name {newName!r} already exists")
        for layer in self:
            if newName in layer:
                del layer[newName]
            if name in layer:
                layer.renameGlyph(name, newName)

    def renameLayer(self, name: str, newName: str, overwrite: bool = False) -> None:
        """Renames a layer, which goes to the end of the order unless it replaces another."""
        if name != newName:
            self._rename(self._layers[name], newName, overwrite=overwrite)

    def _rename(
        self, layer: Layer, name: str, overwrite: bool = False, keep_place: bool = False
    ) -> None:
        old, replaced = layer.name, self._layers.get(name)
        if replaced is layer:
            return
        if replaced is not None:
            if not overwrite:
                raise KeyError(f"target name {name!r} already exists")
            self._release(replaced)
        if keep_place:
            self._layers = {name if k == old else k: v for k, v in self._layers.items()}
        else:
            self._layers[name] = self._layers.pop(old)
        layer._name = name
        is_default = replaced is self._default or (name == DEFAULT_LAYER_NAME and not keep_place)
        if is_default and layer is not self._default:
            self._make_default(layer)
        layer._changed("NameChanged", {"oldName": old, "newName": name})
