"""Cutting a designspace into the parts that interpolate, and into its variable fonts.

The parts share their fonts and libs with the whole. As in fontTools, they have no labels.
"""

from __future__ import annotations

import logging
import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from itertools import product
from typing import Any

from punchcut.designspace import _descriptors as descriptors
from punchcut.designspace import _plain
from punchcut.designspace._document import DesignSpaceDocument
from punchcut.designspace.statNames import StatNames, getStatNames, named
from punchcut.designspace.types import (
    ConditionSet,
    Range,
    Region,
    getVFUserRegion,
    regionInRegion,
    userRegionToDesignRegion,
)

__all__ = ["convert5to4", "defaultMakeInstanceFilename", "splitInterpolable", "splitVariableFonts"]

logger = logging.getLogger(__name__)

MakeFilename = Callable[[Any, Any, StatNames], str]

_FONT_INFO_KEY = "public.fontInfo"
_SOURCE_FIELDS = "filename path font name layerName familyName styleName muteKerning muteInfo"
# The engine's fields for the names of an instance, with their attributes.
_NAMES = {key: name for key, name in _plain.INSTANCE.items() if name.endswith("Name")}


def defaultMakeInstanceFilename(doc: Any, instance: Any, statNames: StatNames) -> str:
    """`Family-Style.ttf`, for an instance that has no file name."""
    family = instance.familyName or statNames.familyNames.get("en")
    return f"{family}-{instance.styleName or statNames.styleNames.get('en')}.ttf"


def _copied(kind: Any, item: Any, names: str, **changed: Any) -> Any:
    return kind(**{name: getattr(item, name) for name in names.split()}, **changed)


@dataclass
class _Cutter:
    """Makes documents of regions of `whole`."""

    whole: Any
    make_names: bool
    expand_locations: bool
    make_filename: MakeFilename

    def cut(self, region: Region) -> DesignSpaceDocument:
        whole, part = self.whole, DesignSpaceDocument()
        ranges = {name: extent for name, extent in region.items() if isinstance(extent, Range)}
        part.axes = [
            _limited(axis, ranges[axis.name]) for axis in whole.axes if axis.name in ranges
        ]
        part.axisMappings = list(_mappings(whole, ranges))
        part.rules = list(_rules(whole.rules, userRegionToDesignRegion(whole, region)))
        part.rulesProcessingLast, part.lib = whole.rulesProcessingLast, whole.lib
        for source in whole.sources:
            if regionInRegion(whole.map_backward(source.designLocation), region):
                fields = f"{_SOURCE_FIELDS} mutedGlyphNames"
                location = self._location(source, ranges)
                part.addSource(
                    _copied(descriptors.SourceDescriptor, source, fields, designLocation=location)
                )
        # The translations of the family name are kept on whichever source is the default.
        default, old_default = part.findDefault(), whole.findDefault()
        if default is not None and old_default is not None:
            default.localisedFamilyName = old_default.localisedFamilyName
        inside = [
            i for i in whole.instances if regionInRegion(i.getFullUserLocation(whole), region)
        ]
        part.instances = [self._instance(instance, ranges) for instance in inside]
        if self.make_names and inside:
            for made, old, names in zip(part.instances, inside, named(whole, inside), strict=True):
                self._name(made, old, names)
        return part

    def _location(self, item: Any, ranges: Mapping[str, Range]) -> dict[str, Any]:
        location = (
            item.getFullDesignLocation(self.whole) if self.expand_locations else item.designLocation
        )
        return {name: value for name, value in location.items() if name in ranges}

    def _instance(self, instance: Any, ranges: Mapping[str, Range]) -> Any:
        return _copied(
            descriptors.InstanceDescriptor,
            instance,
            " ".join(["filename path font name lib", *_NAMES.values()]),
            designLocation=self._location(instance, ranges),
            userLocation={} if self.expand_locations else instance.userLocation,
        )

    def _name(self, made: Any, original: Any, names: Mapping[str, Any]) -> None:
        for key, attribute in _NAMES.items():
            setattr(made, attribute, names[key])
        made.name = made.name or f"{made.familyName} {made.styleName}"
        if not made.filename:
            labelled = getStatNames(self.whole, original.getFullUserLocation(self.whole))
            made.filename = self.make_filename(self.whole, original, labelled)


def _limited(axis: Any, extent: Range) -> Any:
    return _copied(
        descriptors.AxisDescriptor,
        axis,
        "tag name labelNames hidden",
        minimum=extent.minimum,
        default=extent.default,
        maximum=extent.maximum,
        map=[(user, design) for user, design in axis.map if user in extent],
    )


def _mappings(whole: Any, ranges: Mapping[str, Range]) -> Iterator[Any]:
    for mapping in whole.axisMappings:
        if not mapping.inputLocation.keys() <= ranges.keys():
            continue
        if not mapping.outputLocation.keys() <= ranges.keys():
            logger.error(
                "The mapping from %s leads to an axis that is left out", mapping.inputLocation
            )
            continue
        for name in {*mapping.inputLocation, *mapping.outputLocation}:
            if ranges[name] != _whole_range(whole.getAxis(name)):
                logger.error("The axis '%s' is limited, but its mappings are not", name)
        yield _copied(descriptors.AxisMappingDescriptor, mapping, "inputLocation outputLocation")


def _whole_range(axis: Any) -> Range:
    return Range(axis.minimum, axis.maximum, axis.default)


def _conditionSetFrom(conditions: list[dict[str, Any]]) -> ConditionSet:
    """The range that conditions ask for on each axis. A missing end is infinite."""
    ends = {each["name"]: (each.get("minimum"), each.get("maximum")) for each in conditions}
    return {
        name: Range(-math.inf if low is None else low, math.inf if high is None else high)
        for name, (low, high) in ends.items()
    }


def _remaining(conditions: list[dict[str, Any]], region: Region) -> list[dict[str, Any]] | None:
    """What is left to test of some conditions within a region. None if they never hold there."""
    by_axis = _conditionSetFrom(conditions)
    remaining = []
    for name in (name for name in region if name in by_axis):
        wanted, extent = by_axis[name], region[name]
        if extent in wanted:
            continue
        shared = wanted.intersection(extent) if isinstance(extent, Range) else None
        if shared is None:
            return None
        remaining.append({"name": name, "minimum": shared.minimum, "maximum": shared.maximum})
    return remaining


def _rules(rules: list[Any], region: Region) -> Iterator[Any]:
    for rule in rules:
        sets = [_remaining(conditions, region) for conditions in rule.conditionSets]
        if possible := [conditions for conditions in sets if conditions is not None]:
            yield _copied(descriptors.RuleDescriptor, rule, "name subs", conditionSets=possible)


def _warn_of_strays(doc: Any) -> None:
    """What lies beyond the axes is in no part."""
    places = [("Source", s, doc.map_backward(s.designLocation)) for s in doc.sources]
    places += [("Instance", i, i.getFullUserLocation(doc)) for i in doc.instances]
    for kind, item, location in places:
        extents = (getattr(axis, "values", None) or _whole_range(axis) for axis in doc.axes)
        if not all(
            value in extent for value, extent in zip(location.values(), extents, strict=True)
        ):
            style = f"{item.familyName or ''} {item.styleName or ''}".strip()
            name = item.name or item.filename or style or f"<unnamed {kind.lower()}>"
            message = "%s '%s' has location outside the document's axes, dropping: %s"
            shown = {k: int(v) if v == int(v) else v for k, v in location.items()}
            logger.warning(message, kind, name, shown)


def splitInterpolable(
    doc: Any,
    makeNames: bool = True,
    expandLocations: bool = True,
    makeInstanceFilename: MakeFilename = defaultMakeInstanceFilename,
) -> Iterator[tuple[dict[str, float], DesignSpaceDocument]]:
    """Each mix of the stops of the discrete axes, with the document of what interpolates there.

    `makeNames` names instances from the labels, and `expandLocations` gives every source and
    instance a design coordinate on every axis.
    """
    _warn_of_strays(doc)
    cutter = _Cutter(doc, makeNames, expandLocations, makeInstanceFilename)
    stops = {axis.name: axis.values for axis in doc.axes if hasattr(axis, "values")}
    ranges = {axis.name: _whole_range(axis) for axis in doc.axes if axis.name not in stops}
    for values in product(*stops.values()):
        location = dict(zip(stops, values, strict=True))
        region: Region = {**ranges, **location}
        part = cutter.cut(region)
        for font in doc.getVariableFonts():
            if regionInRegion(getVFUserRegion(doc, font), region):
                subsets = [subset for subset in font.axisSubsets if subset.name in ranges]
                kind = descriptors.VariableFontDescriptor
                part.addVariableFont(_copied(kind, font, "name filename lib", axisSubsets=subsets))
        yield location, part


def splitVariableFonts(
    doc: Any,
    makeNames: bool = False,
    expandLocations: bool = False,
    makeInstanceFilename: MakeFilename = defaultMakeInstanceFilename,
) -> Iterator[tuple[str, DesignSpaceDocument]]:
    """The name and the document of each variable font. Its lib goes over that of the whole."""
    _warn_of_strays(doc)
    cutter = _Cutter(doc, makeNames, expandLocations, makeInstanceFilename)
    for font in doc.getVariableFonts():
        part = cutter.cut(getVFUserRegion(doc, font))
        part.lib = {**doc.lib, **font.lib}
        if _FONT_INFO_KEY in font.lib:
            info = doc.lib.get(_FONT_INFO_KEY, {})
            part.lib[_FONT_INFO_KEY] = {**info, **font.lib[_FONT_INFO_KEY]}
        yield font.name, part


def convert5to4(doc: Any) -> dict[str, DesignSpaceDocument]:
    """A document of format 4.1 for each variable font, by name."""
    parts: dict[str, DesignSpaceDocument] = {}
    for _, interpolable in splitInterpolable(doc):
        parts.update(splitVariableFonts(interpolable))
    for part in parts.values():
        part.formatVersion = "4.1"
    return parts
