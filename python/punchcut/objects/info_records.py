"""The structured values of font info."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from enum import IntEnum
from typing import Any, ClassVar

from punchcut.objects.misc import AttrDictMixin

Converter = Callable[[Any], Any]


class GaspBehavior(IntEnum):
    """The bits of a `GaspRangeRecord`."""

    GRIDFIT = 0
    DOGRAY = 1
    SYMMETRIC_GRIDFIT = 2
    SYMMETRIC_SMOOTHING = 3


class WidthClass(IntEnum):
    """The values of `openTypeOS2WidthClass`."""

    ULTRA_CONDENSED = 1
    EXTRA_CONDENSED = 2
    CONDENSED = 3
    SEMI_CONDENSED = 4
    NORMAL = 5
    MEDIUM = 5
    SEMI_EXPANDED = 6
    EXPANDED = 7
    EXTRA_EXPANDED = 8
    ULTRA_EXPANDED = 9


def not_negative(value: float) -> float:
    if value < 0:
        raise ValueError(f"the value must be at least 0 (got {value!r})")
    return value


def list_of(kind: type[AttrDictMixin], at_least: int = 0) -> Converter:
    def convert(values: Iterable[Mapping[str, Any]]) -> list[Any]:
        records = [kind.coerce_from_dict(value) for value in values]
        if len(records) < at_least:
            raise ValueError(f"there must be at least {at_least} {kind.__name__}")
        return records

    return convert


class Record(AttrDictMixin):
    """A dataclass that converts what is assigned to it."""

    _converters: ClassVar[dict[str, Converter]] = {}

    def __init_subclass__(cls) -> None:
        names = [name for name in cls.__annotations__ if not name.startswith("_")]
        cls._fields = tuple(names) or cls._fields

    def __setattr__(self, name: str, value: Any) -> None:
        convert = self._converters.get(name)
        super().__setattr__(name, convert(value) if convert else value)


@dataclass
class GaspRangeRecord(Record):
    """How to rasterise at sizes up to `rangeMaxPPEM`."""

    rangeMaxPPEM: int
    rangeGaspBehavior: list[GaspBehavior]

    _converters = {
        "rangeMaxPPEM": not_negative,
        "rangeGaspBehavior": lambda bits: [GaspBehavior(bit) for bit in bits],
    }


@dataclass
class NameRecord(Record):
    """An entry of the `name` table."""

    nameID: int
    platformID: int
    encodingID: int
    languageID: int
    string: str = ""

    _converters = dict.fromkeys(["nameID", "platformID", "encodingID", "languageID"], not_negative)


@dataclass
class WoffMetadataUniqueID(Record):
    """The identifier of a web font."""

    id: str


@dataclass
class WoffMetadataVendor(Record):
    """Who sells a web font."""

    name: str
    url: str | None = None
    dir: str | None = None
    class_: str | None = None


@dataclass
class WoffMetadataCredit(Record):
    """Someone who worked on a web font."""

    name: str
    url: str | None = None
    role: str | None = None
    dir: str | None = None
    class_: str | None = None


@dataclass
class WoffMetadataCredits(Record):
    """All who worked on a web font."""

    credits: list[WoffMetadataCredit] = field(default_factory=list)

    _converters = {"credits": list_of(WoffMetadataCredit, 1)}


@dataclass
class WoffMetadataText(Record):
    """Text in one language."""

    text: str
    language: str | None = None
    dir: str | None = None
    class_: str | None = None


@dataclass
class WoffMetadataDescription(Record):
    """The description of a web font."""

    url: str | None = None
    text: list[WoffMetadataText] = field(default_factory=list)

    _converters = {"text": list_of(WoffMetadataText, 1)}


@dataclass
class WoffMetadataLicense(Record):
    """The licence of a web font."""

    url: str | None = None
    id: str | None = None
    text: list[WoffMetadataText] = field(default_factory=list)

    _converters = {"text": list_of(WoffMetadataText)}


@dataclass
class WoffMetadataCopyright(Record):
    """The copyright notice of a web font."""

    text: list[WoffMetadataText] = field(default_factory=list)

    _converters = {"text": list_of(WoffMetadataText, 1)}


class WoffMetadataTrademark(WoffMetadataCopyright):
    """The trademark notice of a web font."""


@dataclass
class WoffMetadataLicensee(Record):
    """Who holds the licence of a web font."""

    name: str
    dir: str | None = None
    class_: str | None = None


class WoffMetadataExtensionName(WoffMetadataText):
    """The name of an extension or of an item in it."""


class WoffMetadataExtensionValue(WoffMetadataText):
    """The value of an item in an extension."""


@dataclass
class WoffMetadataExtensionItem(Record):
    """One entry of an extension."""

    id: str | None = None
    names: list[WoffMetadataExtensionName] = field(default_factory=list)
    values_: list[WoffMetadataExtensionValue] = field(default_factory=list)

    _converters = {
        "names": list_of(WoffMetadataExtensionName, 1),
        "values_": list_of(WoffMetadataExtensionValue, 1),
    }


@dataclass
class WoffMetadataExtension(Record):
    """Metadata of a web font that the specification has no other place for."""

    id: str | None = None
    names: list[WoffMetadataExtensionName] = field(default_factory=list)
    items_: list[WoffMetadataExtensionItem] = field(default_factory=list)

    _converters = {
        "names": list_of(WoffMetadataExtensionName),
        "items_": list_of(WoffMetadataExtensionItem, 1),
    }
