"""The reader and writer, whose subclasses choose the classes of descriptors."""

from __future__ import annotations

import math
import os
import re
from pathlib import Path
from typing import TYPE_CHECKING, Any
from xml.etree import ElementTree

from punchcut import _native
from punchcut._files import write_whole
from punchcut.designspace import _descriptors as descriptors
from punchcut.designspace import _plain
from punchcut.designspace._new_file import new_file
from punchcut.errors import DesignSpaceDocumentError, _raising

if TYPE_CHECKING:
    from punchcut.designspace._document import DesignSpaceDocument

_NOT_COORDINATES = ("lib", "ordering", "unicodes")


def _with_floats(value: Any) -> Any:
    """Coordinates are floats in designspaceLib, and names that are made of them show it."""
    if isinstance(value, dict):
        return {k: v if k in _NOT_COORDINATES else _with_floats(v) for k, v in value.items()}
    if isinstance(value, list | tuple):
        return type(value)(map(_with_floats, value))
    return float(value) if type(value) is int else value


def _location(position: dict[str, Any]) -> dict[str, Any]:
    vertical = position["design_y"]
    return {k: (x, vertical[k]) if k in vertical else x for k, x in position["design"].items()}


def _arguments(fields: dict[str, Any], table: dict[str, str]) -> dict[str, Any]:
    return {name: fields[key] for key, name in table.items()}


def _filled(kind: Any, fields: dict[str, Any], table: dict[str, str], **more: Any) -> Any:
    """A descriptor made without arguments, as a class from an early script expects."""
    item = kind()
    for name, value in {**_arguments(fields, table), **more}.items():
        setattr(item, name, value)
    return item


def _check_processing(text: bytes, file: str) -> None:
    """A document has one setting for when rules are processed, however many `<rules>` it has."""
    try:
        blocks = ElementTree.fromstring(text).findall("rules")
    except (ElementTree.ParseError, ValueError, LookupError):
        # The engine says what is wrong with the text, and where.
        return
    settings = {block.get("processing", "first") for block in blocks}
    if unknown := settings - {"first", "last"}:
        problem = f"processing='{unknown.pop()}' is not valid; use 'first' or 'last'"
        raise DesignSpaceDocumentError(f"{file}: {problem}")
    if len(settings) > 1:
        raise DesignSpaceDocumentError(f"{file}: the processing of all <rules> must agree")


class _DescriptorClasses:
    axisDescriptorClass: Any = descriptors.AxisDescriptor
    discreteAxisDescriptorClass: Any = descriptors.DiscreteAxisDescriptor
    axisLabelDescriptorClass: Any = descriptors.AxisLabelDescriptor
    axisMappingDescriptorClass: Any = descriptors.AxisMappingDescriptor
    locationLabelDescriptorClass: Any = descriptors.LocationLabelDescriptor
    ruleDescriptorClass: Any = descriptors.RuleDescriptor
    sourceDescriptorClass: Any = descriptors.SourceDescriptor
    valueAxisSubsetDescriptorClass: Any = descriptors.ValueAxisSubsetDescriptor
    rangeAxisSubsetDescriptorClass: Any = descriptors.RangeAxisSubsetDescriptor
    instanceDescriptorClass: Any = descriptors.InstanceDescriptor

    def __init__(self, documentPath: Any, documentObject: DesignSpaceDocument) -> None:
        self.path, self.documentObject = documentPath, documentObject


class BaseDocReader(_DescriptorClasses):
    """Fills a document. A subclass sets `axisDescriptorClass` and the like."""

    variableFontsDescriptorClass: Any = descriptors.VariableFontDescriptor
    _text: bytes | None = None

    @classmethod
    def fromstring(cls, string: str | bytes, documentObject: DesignSpaceDocument) -> BaseDocReader:
        """A reader of XML that is in no file."""
        self = cls(None, documentObject)
        self._text = string.encode() if isinstance(string, str) else string
        return self

    def read(self) -> None:
        """Reads the whole document."""
        text = Path(self.path).read_bytes() if self._text is None else self._text
        _check_processing(text, self.path or "<string>")
        with _raising(DesignSpaceDocumentError):
            fields = _native.read_designspace(text, self.path or "<string>")
        self._fill(fields)
        self.documentObject._earlier = text, _plain.document_fields(self.documentObject)

    def _fill(self, fields: dict[str, Any]) -> None:
        fields, document = _with_floats(fields), self.documentObject
        document.formatVersion = fields["format"]
        document.elidedFallbackName = fields["elided_fallback_name"]
        document.rulesProcessingLast = fields["rules_last"]
        document.lib = fields["lib"]
        document.axes = [self._axis(axis) for axis in fields["axes"]]
        document.axisMappings = [
            self.axisMappingDescriptorClass(**_arguments(mapping, _plain.MAPPING))
            for mapping in fields["axis_mappings"]
        ]
        document.locationLabels = [
            self.locationLabelDescriptorClass(**_arguments(label, _plain.LOCATION_LABEL))
            for label in fields["location_labels"]
        ]
        document.rules = [self._rule(rule) for rule in fields["rules"]]
        document.sources = [self._source(*entry) for entry in enumerate(fields["sources"])]
        document.variableFonts = [self._variable_font(font) for font in fields["variable_fonts"]]
        document.instances = [self._instance(instance) for instance in fields["instances"]]

    def _path(self, filename: str | None) -> str | None:
        if not filename or self.documentObject.path is None:
            return None
        return os.path.join(os.path.dirname(self.documentObject.path), filename)

    def _axis(self, fields: dict[str, Any]) -> Any:
        labels = [
            self.axisLabelDescriptorClass(**_arguments(label, _plain.AXIS_LABEL))
            for label in fields["labels"]
        ]
        is_discrete = fields["values"] is not None
        kind = self.discreteAxisDescriptorClass if is_discrete else self.axisDescriptorClass
        extent = {
            key: fields[key] for key in (["values"] if is_discrete else ["minimum", "maximum"])
        }
        return _filled(kind, fields, _plain.AXIS, axisLabels=labels, **extent)

    def _rule(self, fields: dict[str, Any]) -> Any:
        sets = [
            [{"name": c["axis"], "minimum": c["minimum"], "maximum": c["maximum"]} for c in each]
            for each in fields["condition_sets"]
        ]
        table = {"name": "name", "substitutions": "subs"}
        return _filled(self.ruleDescriptorClass, fields, table, conditionSets=sets)

    def _source(self, index: int, fields: dict[str, Any]) -> Any:
        position, axes = fields["position"], self.documentObject.axes
        user = position["user"]
        mapped = {
            axis.name: axis.map_forward(user[axis.name]) for axis in axes if axis.name in user
        }
        path = self._path(fields["filename"])
        return _filled(
            self.sourceDescriptorClass,
            fields,
            _plain.SOURCE,
            name=fields["name"] or f"{_plain.UNNAMED_SOURCE}{index}",
            filename=fields["filename"] or None,
            path=path and os.path.abspath(path),
            location={**mapped, **_location(position)},
        )

    def _variable_font(self, fields: dict[str, Any]) -> Any:
        def subset(name: str, value: Any, low: Any, default: Any, high: Any) -> Any:
            if value is not None:
                return self.valueAxisSubsetDescriptorClass(name=name, userValue=value)
            return self.rangeAxisSubsetDescriptorClass(
                name=name,
                userMinimum=-math.inf if low is None else low,
                userDefault=default,
                userMaximum=math.inf if high is None else high,
            )

        return self.variableFontsDescriptorClass(
            **_arguments(fields, _plain.VARIABLE_FONT),
            axisSubsets=[subset(*entry) for entry in fields["axis_subsets"]],
        )

    def _instance(self, fields: dict[str, Any]) -> Any:
        return _filled(
            self.instanceDescriptorClass,
            fields,
            _plain.INSTANCE,
            path=self._path(fields["filename"]),
            location=_location(fields["position"]),
            userLocation=fields["position"]["user"],
            glyphs={name: _instance_glyph(name, data) for name, data in fields["glyphs"].items()},
        )


def _instance_glyph(name: str, fields: dict[str, Any]) -> dict[str, Any]:
    masters = [
        {
            "font": master["source"],
            "location": master["position"] and _location(master["position"]),
            "glyphName": master["glyph"] or name,
        }
        for master in fields["masters"]
    ]
    data = {
        "mute": fields["mute"] or None,
        "unicodes": fields["unicodes"],
        "note": fields["note"],
        "instanceLocation": fields["position"] and _location(fields["position"]),
        "masters": masters or None,
    }
    return {key: value for key, value in data.items() if value is not None}


class BaseDocWriter(_DescriptorClasses):
    """Writes a document, and makes its new descriptors.

    A document that was read keeps its comments, layout and unknown elements.
    """

    variableFontDescriptorClass: Any = descriptors.VariableFontDescriptor

    def write(
        self, pretty: bool = True, encoding: str = "UTF-8", xml_declaration: bool = True
    ) -> None:
        """Writes to the path or the open file. The encoding `unicode` writes text to a file."""
        text, stored = self.documentObject._earlier
        is_file = hasattr(self.path, "write")
        with _raising(DesignSpaceDocumentError):
            fields = _plain.document_fields(self.documentObject)
            if text is None or fields != stored:
                file = "<string>" if is_file else self.path
                if text is None:
                    text = new_file(fields, self.documentObject.instances, file)
                else:
                    text = _native.write_designspace(fields, text, file)
        if not is_file and stored is not None:
            write_whole(os.path.realpath(self.path), text)
            return
        decoded = text.decode("utf-16" if b"\0" in text[:4] else "utf-8-sig")
        body = re.sub(r"\A<\?xml[^>]*>\s*", "", decoded)
        body = "<?xml version='1.0' encoding='UTF-8'?>\n" * xml_declaration + body
        if is_file:
            self.path.write(body if encoding.lower() == "unicode" else body.encode())
        else:
            write_whole(os.path.realpath(self.path), body.encode())
