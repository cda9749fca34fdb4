"""The names of a style, made of the labels of the axes."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from punchcut import _native
from punchcut.designspace import _plain
from punchcut.designspace._descriptors import InstanceDescriptor
from punchcut.errors import DesignSpaceDocumentError, _raising

__all__ = ["StatNames", "getStatNames"]


@dataclass
class StatNames:
    """The names of a style. Those that the labels cannot supply are empty, or None."""

    familyNames: dict[str, str]
    """By language, such as `en`."""
    styleNames: dict[str, str]
    postScriptFontName: str | None
    styleMapFamilyNames: dict[str, str]
    styleMapStyleName: str | None
    """`regular`, `bold`, `italic` or `bold italic`."""


def named(document: Any, instances: list[Any]) -> list[dict[str, Any]]:
    """The engine's fields of instances, with each name that labels can supply filled in."""
    with _raising(DesignSpaceDocumentError):
        fields = _plain.document_fields(document, instances)
        return _native.named_instances(fields)


def getStatNames(doc: Any, userLocation: Mapping[str, float]) -> StatNames:
    """The names of the style at a location, from the labels and the default source's family."""
    (fields,) = named(doc, [InstanceDescriptor(userLocation=dict(userLocation))])
    return StatNames(
        fields["localised_family_name"],
        fields["localised_style_name"],
        fields["postscript_font_name"],
        fields["localised_style_map_family_name"],
        fields["style_map_style_name"],
    )
