"""The designspace document."""

from __future__ import annotations

import itertools
import os
from collections.abc import Callable, Mapping
from copy import deepcopy
from io import BytesIO, StringIO
from typing import Any, TypeVar

from punchcut.designspace._descriptors import (
    AxisDescriptor,
    AxisMappingDescriptor,
    DiscreteAxisDescriptor,
    InstanceDescriptor,
    Location,
    LocationLabelDescriptor,
    RangeAxisSubsetDescriptor,
    RuleDescriptor,
    SourceDescriptor,
    ValueAxisSubsetDescriptor,
    VariableFontDescriptor,
    as_dict,
    horizontal,
    posix,
    tagForAxisName,
)
from punchcut.designspace._io import BaseDocReader, BaseDocWriter
from punchcut.errors import DesignSpaceDocumentError
from punchcut.models import normalizeValue

T = TypeVar("T")
D = TypeVar("D", bound="DesignSpaceDocument")
Axis = AxisDescriptor | DiscreteAxisDescriptor


def _added(items: list[T], item: T) -> T:
    items.append(item)
    return item


class DesignSpaceDocument:
    """Axes, sources, instances and rules. The reader and writer classes choose the descriptors."""

    def __init__(
        self,
        readerClass: type[BaseDocReader] | None = None,
        writerClass: type[BaseDocWriter] | None = None,
    ) -> None:
        self.path: str | None = None
        self.filename: str | None = None
        self.formatVersion: str | None = None
        self.elidedFallbackName: str | None = None
        self.axes: list[Axis] = []
        self.axisMappings: list[AxisMappingDescriptor] = []
        self.locationLabels: list[LocationLabelDescriptor] = []
        self.rules: list[RuleDescriptor] = []
        self.rulesProcessingLast = False
        self.sources: list[SourceDescriptor] = []
        self.variableFonts: list[VariableFontDescriptor] = []
        self.instances: list[InstanceDescriptor] = []
        self.lib: dict[str, Any] = {}
        self.default: SourceDescriptor | None = None
        self.readerClass = readerClass or BaseDocReader
        self.writerClass = writerClass or BaseDocWriter
        # The text that was read, and what it said.
        self._earlier: tuple[bytes | None, Any] = None, None

    @classmethod
    def fromfile(
        cls: type[D], path: str | os.PathLike[str], readerClass: Any = None, writerClass: Any = None
    ) -> D:
        """The document in a file. Its masters are not opened."""
        self = cls(readerClass=readerClass, writerClass=writerClass)
        self.read(path)
        return self

    @classmethod
    def fromstring(
        cls: type[D], string: str | bytes, readerClass: Any = None, writerClass: Any = None
    ) -> D:
        """The document in some XML."""
        self = cls(readerClass=readerClass, writerClass=writerClass)
        self.readerClass.fromstring(string, self).read()
        self.findDefault()
        return self

    def tostring(self, encoding: Any = None) -> Any:
        """The XML as UTF-8 bytes, or as text for the encoding `str` or `"unicode"`."""
        name = "unicode" if encoding is str else (encoding or "utf-8").lower()
        if name not in ("unicode", "utf-8"):
            raise ValueError(f"unsupported encoding: '{encoding}'")
        file = StringIO() if name == "unicode" else BytesIO()
        self.writerClass(file, self).write(encoding=name, xml_declaration=name != "unicode")
        return file.getvalue()

    def _place(self, path: str | os.PathLike[str]) -> None:
        self.path = os.fspath(path)
        self.filename = os.path.basename(self.path)

    def read(self, path: str | os.PathLike[str]) -> None:
        """Fills the document from a file."""
        self._place(path)
        self.readerClass(self.path, self).read()
        self.findDefault()

    def write(self, path: str | os.PathLike[str]) -> None:
        """Writes the document, with the file names of descriptors made from their paths."""
        self._place(path)
        self.updatePaths()
        self.writerClass(self.path, self).write()

    def updatePaths(self) -> None:
        """Makes the `filename` of each source and instance from its `path`, if it has one."""
        self.updateFilenameFromPath(force=True)

    def updateFilenameFromPath(
        self, masters: bool = True, instances: bool = True, force: bool = False
    ) -> None:
        """Makes missing file names from paths, or with `force` all of them."""
        if self.path is None:
            return
        folder = os.path.dirname(os.path.abspath(self.path))
        items: list[Any] = [
            *(self.sources if masters else ()),
            *(self.instances if instances else ()),
        ]
        for item in items:
            if item.path is None or (item.filename is not None and not force):
                continue
            # A name that still leads to the path keeps its spelling.
            if os.path.abspath(os.path.join(folder, item.filename or "")) != os.path.abspath(
                item.path
            ):
                item.filename = posix(os.path.relpath(item.path, folder))

    def asdict(self) -> dict[str, Any]:
        """The attributes, with each descriptor as a dictionary."""
        return as_dict(self)

    def addSource(self, sourceDescriptor: SourceDescriptor) -> None:
        """Adds a source."""
        self.sources.append(sourceDescriptor)

    def addInstance(self, instanceDescriptor: InstanceDescriptor) -> None:
        """Adds an instance."""
        self.instances.append(instanceDescriptor)

    def addAxis(self, axisDescriptor: Axis) -> None:
        """Adds an axis."""
        self.axes.append(axisDescriptor)

    def addAxisMapping(self, axisMappingDescriptor: AxisMappingDescriptor) -> None:
        """Adds an axis mapping."""
        self.axisMappings.append(axisMappingDescriptor)

    def addRule(self, ruleDescriptor: RuleDescriptor) -> None:
        """Adds a rule."""
        self.rules.append(ruleDescriptor)

    def addVariableFont(self, variableFontDescriptor: VariableFontDescriptor) -> None:
        """Adds a variable font."""
        self.variableFonts.append(variableFontDescriptor)

    def addLocationLabel(self, locationLabelDescriptor: LocationLabelDescriptor) -> None:
        """Adds a location label."""
        self.locationLabels.append(locationLabelDescriptor)

    def addSourceDescriptor(self, **kwargs: Any) -> SourceDescriptor:
        """Makes a source, adds it and returns it."""
        return _added(self.sources, self.writerClass.sourceDescriptorClass(**kwargs))

    def addInstanceDescriptor(self, **kwargs: Any) -> InstanceDescriptor:
        """Makes an instance, adds it and returns it."""
        return _added(self.instances, self.writerClass.instanceDescriptorClass(**kwargs))

    def addAxisDescriptor(self, **kwargs: Any) -> Axis:
        """Makes an axis, which is discrete if it has `values`, adds it and returns it."""
        writer = self.writerClass
        kind = (
            writer.discreteAxisDescriptorClass if "values" in kwargs else writer.axisDescriptorClass
        )
        return _added(self.axes, kind(**kwargs))

    def addAxisMappingDescriptor(self, **kwargs: Any) -> AxisMappingDescriptor:
        """Makes an axis mapping, adds it and returns it."""
        return _added(self.axisMappings, self.writerClass.axisMappingDescriptorClass(**kwargs))

    def addRuleDescriptor(self, **kwargs: Any) -> RuleDescriptor:
        """Makes a rule, adds it and returns it."""
        return _added(self.rules, self.writerClass.ruleDescriptorClass(**kwargs))

    def addVariableFontDescriptor(self, **kwargs: Any) -> VariableFontDescriptor:
        """Makes a variable font, adds it and returns it."""
        return _added(self.variableFonts, self.writerClass.variableFontDescriptorClass(**kwargs))

    def addLocationLabelDescriptor(self, **kwargs: Any) -> LocationLabelDescriptor:
        """Makes a location label, adds it and returns it."""
        return _added(self.locationLabels, self.writerClass.locationLabelDescriptorClass(**kwargs))

    def newAxisDescriptor(self) -> AxisDescriptor:
        """An empty axis, which is not in the document yet."""
        axis: AxisDescriptor = self.writerClass.axisDescriptorClass()
        return axis

    def newSourceDescriptor(self) -> SourceDescriptor:
        """An empty source, which is not in the document yet."""
        source: SourceDescriptor = self.writerClass.sourceDescriptorClass()
        return source

    def newInstanceDescriptor(self) -> InstanceDescriptor:
        """An empty instance, which is not in the document yet."""
        instance: InstanceDescriptor = self.writerClass.instanceDescriptorClass()
        return instance

    def getAxisOrder(self) -> list[str]:
        """The names of the axes."""
        return [axis.name for axis in self.axes]

    def getAxis(self, name: str) -> Axis | None:
        """The axis of that name."""
        return next((axis for axis in self.axes if axis.name == name), None)

    def getAxisByTag(self, tag: str) -> Axis | None:
        """The axis with that tag."""
        return next((axis for axis in self.axes if axis.tag == tag), None)

    def getLocationLabel(self, name: str) -> LocationLabelDescriptor | None:
        """The location label of that name."""
        return next((label for label in self.locationLabels if label.name == name), None)

    def labelForUserLocation(self, userLocation: Location) -> LocationLabelDescriptor | None:
        """The label at exactly that location."""
        return next((it for it in self.locationLabels if it.userLocation == userLocation), None)

    def newDefaultLocation(self) -> dict[str, float]:
        """The default of every axis, in design coordinates."""
        return self.map_forward({})

    def map_forward(self, userLocation: Mapping[str, float]) -> dict[str, float]:
        """A design coordinate for every axis, given user coordinates for some."""
        values = ((axis, userLocation.get(axis.name, axis.default)) for axis in self.axes)
        return {a.name: a.map_forward(v) if getattr(a, "map", None) else v for a, v in values}

    def map_backward(self, designLocation: Location) -> dict[str, float]:
        """A user coordinate for every axis, given design coordinates for some."""
        given = designLocation
        return {
            axis.name: axis.map_backward(given[axis.name]) if axis.name in given else axis.default
            for axis in self.axes
        }

    def findDefault(self) -> SourceDescriptor | None:
        """The source at the default location, which also becomes `default`."""
        origin = self.newDefaultLocation().items() if self.sources else ()
        found = (s for s in self.sources if all(s.location.get(k, v) == v for k, v in origin))
        self.default = next(found, None)
        return self.default

    def normalizeLocation(self, location: Location) -> dict[str, float]:
        """A design location from -1 to 1, on the axes that it names."""
        normalized = {}
        for axis in self.axes:
            if axis.name in location:
                ends = getattr(axis, "values", None) or [
                    getattr(axis, e) for e in ("minimum", "maximum")
                ]
                triple = [axis.map_forward(v) for v in (min(ends), axis.default, max(ends))]
                value = horizontal(location[axis.name])
                normalized[axis.name] = normalizeValue(value, triple, allow_decreasing=True)
        return normalized

    def normalize(self) -> None:
        """Rewrites every design coordinate, and the ranges of the axes, from -1 to 1."""

        def unit(name: str, value: float | None) -> Any:
            return None if value is None else self.normalizeLocation({name: value}).get(name)

        items: list[Any] = [*self.sources, *self.instances]
        for item in items:
            item.location = self.normalizeLocation(item.location)
        for data in (data for instance in self.instances for data in instance.glyphs.values()):
            holders = [(master, "location") for master in data.get("masters", ())]
            for holder, key in [(data, "instanceLocation"), *holders]:
                if holder.get(key) is not None:
                    holder[key] = self.normalizeLocation(holder[key])
        for conditions in (each for rule in self.rules for each in rule.conditionSets):
            conditions[:] = [
                {**c, **{end: unit(c["name"], c.get(end)) for end in ("minimum", "maximum")}}
                for c in conditions
            ]
        for axis in (axis for axis in self.axes if isinstance(axis, AxisDescriptor)):
            ends = axis.minimum, axis.default, axis.maximum
            triple = [unit(axis.name, axis.map_forward(end)) for end in ends]
            axis.map = [(user, unit(axis.name, design)) for user, design in axis.map]
            axis.minimum, axis.default, axis.maximum = triple

    def loadSourceFonts(self, opener: Callable[..., T], **kwargs: Any) -> list[T]:
        """Gives each source that has no `font` one from `opener(path)`, and returns all fonts."""
        opened: dict[str, T] = {}
        for source in (source for source in self.sources if source.font is None):
            if source.path is None:
                raise DesignSpaceDocumentError(
                    f"the source {source.name!r} has no 'path' attribute"
                )
            if source.path not in opened:
                opened[source.path] = opener(source.path, **kwargs)
            source.font = opened[source.path]
        return [source.font for source in self.sources]

    @property
    def formatTuple(self) -> tuple[int, int]:
        """The major and minor format version."""
        major, _, minor = (self.formatVersion or "5").partition(".")
        return int(major), int(minor or 0)

    def getVariableFonts(self) -> list[VariableFontDescriptor]:
        """The variable fonts, or if none is stated one for each mix of the discrete stops."""
        if self.variableFonts:
            return self.variableFonts
        file = os.path.basename(self.path or self.filename or "")
        stem = f"{os.path.splitext(file)[0]}-VF" if file else "VF"
        discrete: list[Any] = [axis for axis in self.axes if hasattr(axis, "values")]
        ranges = [RangeAxisSubsetDescriptor(name=a.name) for a in self.axes if a not in discrete]
        return [
            VariableFontDescriptor(
                name=stem + "".join(f"-{axis.tag}{value}" for axis, value in stops),
                axisSubsets=[
                    *ranges,
                    *(ValueAxisSubsetDescriptor(name=a.name, userValue=v) for a, v in stops),
                ],
            )
            for stops in itertools.product(*([(a, v) for v in a.values] for a in discrete))
        ]

    def deepcopyExceptFonts(self: D) -> D:
        """A deep copy whose sources share their fonts with this document's."""
        return deepcopy(self, {id(source.font): source.font for source in self.sources})

    def checkAxes(self, overwrite: bool = False) -> None:
        """Makes the axes that an early document lacks, from the extremes of its locations.

        Each has its minimum as its default. With `overwrite`, existing axes are remade too.
        """
        items: list[Any] = [*self.sources, *self.instances]
        columns: dict[str, list[float]] = {}
        for name, value in (entry for item in items for entry in item.location.items()):
            columns.setdefault(name, []).extend(value if isinstance(value, tuple) else [value])
        for name, values in columns.items():
            axis: Any = self.getAxis(name)
            if axis is None:
                axis = _added(self.axes, self.newAxisDescriptor())
                axis.name, (axis.tag, axis.labelNames) = name, tagForAxisName(name)
            elif not overwrite:
                continue
            axis.minimum, axis.default, axis.maximum = min(values), min(values), max(values)
            axis.map = []

    def checkDefault(self) -> None:
        """Chooses `default` as early documents do, and moves the axes' defaults there.

        It is the source with `copyInfo`, or else the one at the default location, or else the
        one that most others differ from on a single axis. That source gains `copyInfo`.
        """
        if not self.sources:
            return

        def neighbours(source: SourceDescriptor) -> int:
            own = source.location
            return sum(
                sum(own.get(name) != other.location.get(name) for name in {*own, *other.location})
                == 1
                for other in self.sources
            )

        flagged = next((source for source in self.sources if source.copyInfo), None)
        self.default = default = flagged or self.findDefault() or max(self.sources, key=neighbours)
        default.copyInfo = True
        for axis in self.axes:
            axis.default = self.map_backward(default.location)[axis.name]
        self.defaultLoc = default.location
