"""Objects as plain data and back, in the form that `ufoLib2.converters` gives them.

Only `register_hooks` has anything to do with cattrs, which need not be installed otherwise.
"""

from __future__ import annotations

import inspect
from base64 import b64decode, b64encode
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from datetime import datetime
from enum import IntEnum
from functools import cache
from typing import Any, TypeVar

from punchcut import _dates
from punchcut.objects.anchor import Anchor
from punchcut.objects.base import BaseObject
from punchcut.objects.component import Component
from punchcut.objects.constants import DATA_LIB_KEY, DATE_LIB_KEY, DEFAULT_LAYER_NAME
from punchcut.objects.contour import Contour
from punchcut.objects.dicts import Groups, Kerning, Lib
from punchcut.objects.features import Features
from punchcut.objects.font import Font
from punchcut.objects.glyph import Glyph
from punchcut.objects.guideline import Guideline
from punchcut.objects.image import Image
from punchcut.objects.info import Info
from punchcut.objects.info_records import Record
from punchcut.objects.layer import Layer
from punchcut.objects.layerSet import LayerSet
from punchcut.objects.point import Point
from punchcut.objects.stores import DataSet, DataStore, ImageSet

__all__ = ["register_hooks", "structure", "unstructure"]

T = TypeVar("T")

# The class of each field that holds objects. A list stands for a list of them.
_FIELD_CLASSES: dict[str, Any] = {
    "points": [Point],
    "anchors": [Anchor],
    "components": [Component],
    "contours": [Contour],
    "guidelines": [Guideline],
    "image": Image,
    "lib": Lib,
    "tempLib": Lib,
    "layers": LayerSet,
    "info": Info,
    "features": Features,
    "kerning": Kerning,
    "data": DataSet,
    "images": ImageSet,
}
_GLYPH_FIELDS = (
    "name width height unicodes image lib note anchors components contours guidelines tempLib"
)


@cache
def _defaults(cls: Any) -> dict[str, Any]:
    """The fields of a class in the order that they are written, each with its default if any."""
    if issubclass(cls, Glyph):
        blank: Any = Glyph()
        return {name: getattr(blank, name) for name in _GLYPH_FIELDS.split()}
    if issubclass(cls, Font):
        blank = Font()
        return {name: ... if name == "layers" else getattr(blank, name) for name in Font._fields}
    if issubclass(cls, Info):
        return dict.fromkeys(Info()._values())
    if issubclass(cls, Record):
        return dict.fromkeys(cls._fields) | {k: v for k, v in vars(cls).items() if v == ""}
    known = {"smooth": False, "transformation": (1, 0, 0, 1, 0, 0), "points": []}
    return {name: known.get(name) for name in cls._fields}


def _refuse_keys(cls: type, keys: set[str]) -> None:
    raise ValueError(f"{cls.__name__} has no fields called {', '.join(sorted(keys))}")


@dataclass
class Converter:
    """One way of spelling objects as plain data."""

    allow_bytes: bool
    """Otherwise bytes are spelled in Base64."""
    omit_if_default: bool = True
    omitted_classes: Collection[type] = ()
    on_extra_keys: Callable[[type, set[str]], None] | None = _refuse_keys

    def unstructure(self, value: Any) -> Any:
        """An object as dictionaries, lists, text and numbers."""
        if isinstance(value, Lib):
            return self._lib_as_plain(value)
        if isinstance(value, Kerning):
            return value.as_nested_dicts()
        if isinstance(value, Features):
            return value._plain()
        if isinstance(value, Layer):
            return self._layer_as_plain(value)
        if isinstance(value, Groups | DataStore) or type(value) is dict:
            return {key: self.unstructure(item) for key, item in value.items()}
        if isinstance(value, list | LayerSet):
            return [self.unstructure(item) for item in value]
        if isinstance(value, BaseObject | Record):
            return self._fields_as_plain(value)
        if isinstance(value, bytes) and not self.allow_bytes:
            return b64encode(value).decode()
        if isinstance(value, tuple):
            return tuple(value)
        return int(value) if isinstance(value, IntEnum) else value

    def _fields_as_plain(self, item: Any) -> dict[str, Any]:
        entries = {}
        for name, default in _defaults(item.__class__).items():
            value = getattr(item, name)
            is_default = self.omit_if_default and default is not None and value == default
            if not (value is None or is_default or type(value) in self.omitted_classes):
                entries[name.rstrip("_")] = self.unstructure(value)
        return entries

    def _layer_as_plain(self, layer: Layer) -> dict[str, Any]:
        glyphs = {glyph.name: self.unstructure(glyph) for glyph in layer}
        for entries in glyphs.values():
            del entries["name"]
        found: dict[str, Any] = {"default": layer.default, "glyphs": glyphs}
        found.update(lib=self.unstructure(layer.lib), tempLib=self.unstructure(layer.tempLib))
        if self.omit_if_default:
            found["default"] = layer.default and layer.name != DEFAULT_LAYER_NAME
            found = {key: value for key, value in found.items() if value}
        return {"name": layer.name, **found, **({"color": layer.color} if layer.color else {})}

    def _lib_as_plain(self, value: Any) -> Any:
        if isinstance(value, Mapping):
            return {key: self._lib_as_plain(item) for key, item in value.items()}
        if isinstance(value, list | tuple):
            return [self._lib_as_plain(item) for item in value]
        if isinstance(value, bytes) and not self.allow_bytes:
            return {"type": DATA_LIB_KEY, "data": self.unstructure(value)}
        if isinstance(value, datetime):
            return {"type": DATE_LIB_KEY, "date": _dates.to_text(value)}
        return value

    def structure(self, data: Any, cls: type[T]) -> T:
        """The object of the class `cls` that plain data stands for."""
        made: T = self._build(data, cls)
        return made

    def _build(self, data: Any, cls: Any) -> Any:
        if isinstance(cls, list):
            return [self._build(item, cls[0]) for item in data]
        if cls is bytes:
            return b64decode(data) if isinstance(data, str) else bytes(data)
        if issubclass(cls, Lib):
            return cls({key: self._lib_value(item) for key, item in data.items()})
        if issubclass(cls, Kerning):
            return cls.from_nested_dicts(data)
        if issubclass(cls, DataStore):
            return cls({name: self._build(content, bytes) for name, content in data.items()})
        if issubclass(cls, LayerSet):
            return cls.from_iterable(self._build(data, [Layer]))
        if issubclass(cls, Features | Groups) or not issubclass(cls, BaseObject | Record):
            return cls(data)
        return cls(**self._arguments(data, cls))

    def _arguments(self, data: Mapping[str, Any], cls: Any) -> dict[str, Any]:
        fields = (*Layer._fields, "glyphs") if issubclass(cls, Layer) else _defaults(cls)
        names = {name.rstrip("_"): name for name in fields}
        if self.on_extra_keys is not None and (extra := data.keys() - names.keys()):
            self.on_extra_keys(cls, extra)
        arguments = {}
        for key in data.keys() & names.keys():
            value = data[key]
            if key == "glyphs":
                value = {name: self._build(glyph, Glyph) for name, glyph in value.items()}
            elif key in _FIELD_CLASSES and value is not None:
                value = self._build(value, _FIELD_CLASSES[key])
            arguments[names[key]] = value
        return arguments

    def _lib_value(self, value: Any) -> Any:
        if isinstance(value, list):
            return [self._lib_value(item) for item in value]
        if not isinstance(value, Mapping):
            return value
        if value.get("type") == DATA_LIB_KEY and "data" in value:
            return self._build(value["data"], bytes)
        if value.get("type") == DATE_LIB_KEY and "date" in value:
            return _dates.from_text(value["date"])
        return {key: self._lib_value(item) for key, item in value.items()}


default_converter = Converter(allow_bytes=False)
"""The converter for JSON."""
binary_converter = Converter(allow_bytes=True)
"""The converter for MessagePack."""
structure = default_converter.structure
unstructure = default_converter.unstructure


def register_hooks(conv: Any, allow_bytes: bool = True) -> None:
    """Teaches a `cattrs.Converter` punchcut's objects.

    It follows the converter's `omit_if_default` and `forbid_extra_keys`, and leaves out the classes
    that its `type_overrides` omit.
    """
    from cattrs.errors import ForbiddenExtraKeysError

    def forbid(cls: type, keys: set[str]) -> None:
        raise ForbiddenExtraKeysError(None, cls, keys)

    def is_ours(cls: Any) -> bool:
        kinds = (BaseObject, Record) if allow_bytes else (BaseObject, Record, bytes)
        return inspect.isclass(cls) and issubclass(cls, kinds)

    omitted = [cls for cls, override in conv.type_overrides.items() if override.omit]
    on_extra_keys = forbid if conv.forbid_extra_keys else None
    own = Converter(allow_bytes, conv.omit_if_default, omitted, on_extra_keys)
    conv.register_unstructure_hook_func(is_ours, own.unstructure)
    conv.register_structure_hook_func(is_ours, own.structure)
    if not allow_bytes:
        conv.register_unstructure_hook(bytes, own.unstructure)
        conv.register_structure_hook(bytes, own.structure)
