"""Descriptors as the dictionaries that the engine takes. Any object with the attributes will do."""

from __future__ import annotations

import math
from collections.abc import Mapping
from copy import deepcopy
from typing import Any

from punchcut.errors import DesignSpaceDocumentError

UNNAMED_SOURCE = "temp_master."


def _table(same: str, **renamed: str) -> dict[str, str]:
    """Attributes by the engine's field names: most differ only in their spelling."""
    snake = {"".join(f"_{c.lower()}" if c.isupper() else c for c in a): a for a in same.split()}
    return {**snake, **renamed}


AXIS = _table("name tag default hidden map labelNames", ordering="axisOrdering")
AXIS_LABEL = _table(
    "name elidable olderSibling labelNames",
    value="userValue",
    minimum="userMinimum",
    maximum="userMaximum",
    linked_value="linkedUserValue",
)
MAPPING = _table("description groupDescription", input="inputLocation", output="outputLocation")
LOCATION_LABEL = _table("name elidable olderSibling labelNames", location="userLocation")
VARIABLE_FONT = _table("name filename lib")
SOURCE = _table(
    "filename name familyName styleName localisedFamilyName copyLib copyInfo copyGroups"
    " copyFeatures muteInfo muteKerning",
    layer="layerName",
    muted_glyphs="mutedGlyphNames",
)
INSTANCE = _table(
    "filename name locationLabel familyName styleName styleMapFamilyName styleMapStyleName lib"
    " localisedFamilyName localisedStyleName localisedStyleMapFamilyName"
    " localisedStyleMapStyleName",
    postscript_font_name="postScriptFontName",
)
_CONTAINERS = ("localised", "label_names", "lib", "map", "muted_glyphs")


def _fields(item: Any, table: dict[str, str], **more: Any) -> dict[str, Any]:
    fields = {key: deepcopy(getattr(item, name, None)) for key, name in table.items()}
    for key in fields:
        if key.startswith(_CONTAINERS) and fields[key] is None:
            fields[key] = {}
    return {**fields, **more}


def _position(design: Mapping[str, Any] | None, user: Any = None) -> dict[str, Any]:
    design = design or {}
    return {
        "design": {k: v[0] if isinstance(v, tuple) else v for k, v in design.items()},
        "design_y": {k: v[1] for k, v in design.items() if isinstance(v, tuple)},
        "user": {k: v for k, v in (user or {}).items() if k not in design},
    }


def _position_of(item: Any) -> dict[str, Any]:
    design = getattr(item, "designLocation", None) or getattr(item, "location", None)
    return _position(design, getattr(item, "userLocation", None))


def _axis(axis: Any) -> dict[str, Any]:
    values = list(axis.values) if hasattr(axis, "values") else None
    ends = [axis.minimum, axis.maximum] if values is None else sorted(values) or [None]
    if None in (axis.name, axis.tag, axis.default, *ends):
        raise DesignSpaceDocumentError(
            f"the axis {axis.name!r} needs a name, tag, default and range"
        )
    labels = [_fields(label, AXIS_LABEL) for label in getattr(axis, "axisLabels", ())]
    return _fields(axis, AXIS, values=values, minimum=ends[0], maximum=ends[-1], labels=labels)


def _rule(rule: Any) -> dict[str, Any]:
    def conditions(entries: Any) -> list[dict[str, Any]]:
        ends = [(each["name"], each.get("minimum"), each.get("maximum")) for each in entries]
        bounded = [end for end in ends if end[1:] != (None, None)]
        return [dict(zip(("axis", "minimum", "maximum"), end, strict=True)) for end in bounded]

    sets = rule.conditionSets if hasattr(rule, "conditionSets") else [rule.conditions]
    pairs = [tuple(pair) for pair in rule.subs]
    return {
        "name": rule.name,
        "condition_sets": list(map(conditions, sets)),
        "substitutions": pairs,
    }


def _source(source: Any) -> dict[str, Any]:
    fields = _fields(source, SOURCE, position=_position_of(source), filename=source.filename or "")
    if (source.name or "").startswith(UNNAMED_SOURCE):
        fields["name"] = None
    return fields


def _subset(subset: Any) -> tuple[Any, ...]:
    if hasattr(subset, "userValue"):
        return subset.name, subset.userValue, None, None, None
    values = subset.userMinimum, subset.userDefault, subset.userMaximum
    return subset.name, None, *(None if v in (-math.inf, math.inf) else v for v in values)


def _instance_glyph(data: Mapping[str, Any]) -> dict[str, Any]:
    def position(location: Any) -> dict[str, Any] | None:
        return None if location is None else _position(location)

    masters = [
        {
            "source": m.get("font"),
            "glyph": m.get("glyphName"),
            "position": position(m.get("location")),
        }
        for m in data.get("masters") or ()
    ]
    fields = {key: deepcopy(data.get(key)) for key in ("mute", "unicodes", "note")}
    return {**fields, "position": position(data.get("instanceLocation")), "masters": masters}


def _instance(instance: Any) -> dict[str, Any]:
    glyphs = {name: _instance_glyph(data) for name, data in getattr(instance, "glyphs", {}).items()}
    return _fields(instance, INSTANCE, position=_position_of(instance), glyphs=glyphs)


def document_fields(document: Any, instances: list[Any] | None = None) -> dict[str, Any]:
    """The whole document, or with `instances` in the place of its own."""
    instances = document.instances if instances is None else instances
    return {
        "format": document.formatVersion,
        "elided_fallback_name": document.elidedFallbackName,
        "axes": [_axis(axis) for axis in document.axes],
        "axis_mappings": [_fields(mapping, MAPPING) for mapping in document.axisMappings],
        "location_labels": [_fields(label, LOCATION_LABEL) for label in document.locationLabels],
        "rules": [
            _rule(rule) for rule in document.rules if rule.subs or _rule(rule)["condition_sets"]
        ],
        "rules_last": document.rulesProcessingLast,
        "sources": [_source(source) for source in document.sources],
        "variable_fonts": [
            _fields(font, VARIABLE_FONT, axis_subsets=[_subset(s) for s in font.axisSubsets])
            for font in document.variableFonts
        ],
        "instances": [_instance(instance) for instance in instances],
        "lib": deepcopy(document.lib),
    }
