"""Font info."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from copy import deepcopy
from dataclasses import dataclass
from enum import IntEnum
from types import SimpleNamespace
from typing import Any

from punchcut.objects import info_records as records
from punchcut.objects import info_records as woff  # noqa: F401 - its name in ufoLib2
from punchcut.objects.base import BaseObject
from punchcut.objects.guideline import Guideline
from punchcut.objects.info_records import *  # noqa: F403 - ufoLib2 has the records in this module
from punchcut.objects.lists import OwnedList
from punchcut.objects.notifications import Notification

_NOT_NEGATIVE = (
    "versionMajor",
    "versionMinor",
    "unitsPerEm",
    "openTypeHeadLowestRecPPEM",
    "openTypeOS2WeightClass",
    "openTypeOS2WinAscent",
    "openTypeOS2WinDescent",
    "woffMajorVersion",
    "woffMinorVersion",
)
_WOFF = "UniqueID Vendor Credits Description License Copyright Trademark Licensee"
_CONVERTERS: dict[str, records.Converter] = {
    "guidelines": records.list_of(Guideline),
    "openTypeGaspRangeRecords": records.list_of(records.GaspRangeRecord),
    "openTypeNameRecords": records.list_of(records.NameRecord),
    "openTypeOS2WidthClass": records.WidthClass,
    "woffMetadataExtensions": records.list_of(records.WoffMetadataExtension),
    **dict.fromkeys(_NOT_NEGATIVE, records.not_negative),
    **{
        f"woffMetadata{name}": getattr(records, f"WoffMetadata{name}").coerce_from_dict
        for name in _WOFF.split()
    },
}


def plain(value: Any) -> Any:
    """A value of font info as a property list holds it."""
    if isinstance(value, Mapping):
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    return int(value) if isinstance(value, IntEnum) else value


@dataclass(eq=False, repr=False)
class Info(BaseObject, kind="Info"):
    """The entries of [fontinfo.plist](https://unifiedfontobject.org/versions/ufo3/fontinfo.plist/).

    An entry that is not set is None. Values are checked when the font is saved.
    """

    familyName: str | None = None
    styleName: str | None = None
    styleMapFamilyName: str | None = None
    styleMapStyleName: str | None = None
    versionMajor: int | None = None
    versionMinor: int | None = None
    copyright: str | None = None
    trademark: str | None = None
    unitsPerEm: float | None = None
    descender: float | None = None
    xHeight: float | None = None
    capHeight: float | None = None
    ascender: float | None = None
    italicAngle: float | None = None
    note: str | None = None
    guidelines: list[Guideline] | None = None
    openTypeGaspRangeRecords: list[records.GaspRangeRecord] | None = None
    openTypeHeadCreated: str | None = None
    openTypeHeadLowestRecPPEM: int | None = None
    openTypeHeadFlags: list[int] | None = None
    openTypeHheaAscender: int | None = None
    openTypeHheaDescender: int | None = None
    openTypeHheaLineGap: int | None = None
    openTypeHheaCaretSlopeRise: int | None = None
    openTypeHheaCaretSlopeRun: int | None = None
    openTypeHheaCaretOffset: int | None = None
    openTypeNameDesigner: str | None = None
    openTypeNameDesignerURL: str | None = None
    openTypeNameManufacturer: str | None = None
    openTypeNameManufacturerURL: str | None = None
    openTypeNameLicense: str | None = None
    openTypeNameLicenseURL: str | None = None
    openTypeNameVersion: str | None = None
    openTypeNameUniqueID: str | None = None
    openTypeNameDescription: str | None = None
    openTypeNamePreferredFamilyName: str | None = None
    openTypeNamePreferredSubfamilyName: str | None = None
    openTypeNameCompatibleFullName: str | None = None
    openTypeNameSampleText: str | None = None
    openTypeNameWWSFamilyName: str | None = None
    openTypeNameWWSSubfamilyName: str | None = None
    openTypeNameRecords: list[records.NameRecord] | None = None
    openTypeOS2WidthClass: records.WidthClass | None = None
    openTypeOS2WeightClass: int | None = None
    openTypeOS2Selection: list[int] | None = None
    openTypeOS2VendorID: str | None = None
    openTypeOS2Panose: list[int] | None = None
    openTypeOS2FamilyClass: list[int] | None = None
    openTypeOS2UnicodeRanges: list[int] | None = None
    openTypeOS2CodePageRanges: list[int] | None = None
    openTypeOS2TypoAscender: int | None = None
    openTypeOS2TypoDescender: int | None = None
    openTypeOS2TypoLineGap: int | None = None
    openTypeOS2WinAscent: int | None = None
    openTypeOS2WinDescent: int | None = None
    openTypeOS2Type: list[int] | None = None
    openTypeOS2SubscriptXSize: int | None = None
    openTypeOS2SubscriptYSize: int | None = None
    openTypeOS2SubscriptXOffset: int | None = None
    openTypeOS2SubscriptYOffset: int | None = None
    openTypeOS2SuperscriptXSize: int | None = None
    openTypeOS2SuperscriptYSize: int | None = None
    openTypeOS2SuperscriptXOffset: int | None = None
    openTypeOS2SuperscriptYOffset: int | None = None
    openTypeOS2StrikeoutSize: int | None = None
    openTypeOS2StrikeoutPosition: int | None = None
    openTypeVheaVertTypoAscender: int | None = None
    openTypeVheaVertTypoDescender: int | None = None
    openTypeVheaVertTypoLineGap: int | None = None
    openTypeVheaCaretSlopeRise: int | None = None
    openTypeVheaCaretSlopeRun: int | None = None
    openTypeVheaCaretOffset: int | None = None
    postscriptFontName: str | None = None
    postscriptFullName: str | None = None
    postscriptSlantAngle: float | None = None
    postscriptUniqueID: int | None = None
    postscriptUnderlineThickness: float | None = None
    postscriptUnderlinePosition: float | None = None
    postscriptIsFixedPitch: bool | None = None
    postscriptBlueValues: list[float] | None = None
    postscriptOtherBlues: list[float] | None = None
    postscriptFamilyBlues: list[float] | None = None
    postscriptFamilyOtherBlues: list[float] | None = None
    postscriptStemSnapH: list[float] | None = None
    postscriptStemSnapV: list[float] | None = None
    postscriptBlueFuzz: float | None = None
    postscriptBlueShift: float | None = None
    postscriptBlueScale: float | None = None
    postscriptForceBold: bool | None = None
    postscriptDefaultWidthX: float | None = None
    postscriptNominalWidthX: float | None = None
    postscriptWeightName: str | None = None
    postscriptDefaultCharacter: str | None = None
    postscriptWindowsCharacterSet: int | None = None
    macintoshFONDName: str | None = None
    macintoshFONDFamilyID: int | None = None
    year: int | None = None
    woffMajorVersion: int | None = None
    woffMinorVersion: int | None = None
    woffMetadataUniqueID: records.WoffMetadataUniqueID | None = None
    woffMetadataVendor: records.WoffMetadataVendor | None = None
    woffMetadataCredits: records.WoffMetadataCredits | None = None
    woffMetadataDescription: records.WoffMetadataDescription | None = None
    woffMetadataLicense: records.WoffMetadataLicense | None = None
    woffMetadataCopyright: records.WoffMetadataCopyright | None = None
    woffMetadataTrademark: records.WoffMetadataTrademark | None = None
    woffMetadataLicensee: records.WoffMetadataLicensee | None = None
    woffMetadataExtensions: list[records.WoffMetadataExtension] | None = None

    def __post_init__(self) -> None:
        # What was read, unknown keys included, so that a save keeps whatever was left alone.
        self._stored: dict[str, Any] = {}
        self._unset_guidelines: list[Guideline] = OwnedList._of(self, "guidelines", ())
        self._dirty = False

    @classmethod
    def _of(cls, entries: dict[str, Any]) -> Info:
        self = cls()
        self._stored = entries
        for name in entries.keys() & NAMES:
            value = deepcopy(entries[name])
            # A source opens even if a value is wrong, so that it can be put right.
            try:
                if name == "guidelines":
                    value = [Guideline._of([g.get(k) for k in Guideline._fields]) for g in value]
                setattr(self, name, value)
            except (TypeError, ValueError, AttributeError):
                self.__dict__[name] = value
        self._dirty = False
        return self

    @classmethod
    def read(cls, reader: Any) -> Info:
        """The info that a `UFOReader` has."""
        found = SimpleNamespace()
        reader.readInfo(found)
        return cls._of(vars(found))

    def __setattr__(self, name: str, value: Any) -> None:
        if name not in NAMES:
            if not name.startswith("_") and not hasattr(Info, name):
                raise AttributeError(f"font info has no attribute '{name}'")
            super().__setattr__(name, value)
            return
        old = self.__dict__.setdefault(name, None)
        if value is old:
            return
        if value is not None and name in _CONVERTERS:
            value = _CONVERTERS[name](value)
        if name == "guidelines":
            for line in old or ():
                self._disown(line)
            value = value if value is None else OwnedList._of(self, name, value)
        self.__dict__[name] = value
        if old != value:
            self._changed("ValueChanged", {"attribute": name, "oldValue": old, "newValue": value})

    def _values(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in self.__dataclass_fields__ if name in NAMES}

    def __reduce__(self) -> tuple[Any, ...]:
        return self._of, (self._plain(),)

    def _plain(self) -> dict[str, Any]:
        entries = {**self._stored, **self._serial()}
        return {k: v for k, v in entries.items() if k not in NAMES or getattr(self, k) is not None}

    def _serial(self) -> dict[str, Any]:
        return {name: plain(value) for name, value in self._values().items() if value is not None}

    def setDataFromSerialization(self, data: Mapping[Any, Any]) -> None:
        wanted = Info._of(plain(data))
        for name, value in wanted._values().items():
            if value != getattr(self, name):
                setattr(self, name, value)

    def _children(self) -> Iterable[Guideline]:
        return self.guidelines or ()

    def _guideline_list(self) -> list[Guideline]:
        """`guidelines`, or while that is None a list that becomes it once something is added."""
        lines: list[Guideline] | None = self.__dict__["guidelines"]
        if lines is not None:
            return lines
        if self._unset_guidelines:
            self._unset_guidelines = OwnedList._of(self, "guidelines", ())
        return self._unset_guidelines

    # defcon has the guidelines on the font, so the font speaks for them.

    def _will_change(self, key: str, fate: str, item: Any) -> None:
        if self.font is not None:
            self.font._announce(f"GuidelineWillBe{fate}", {"object": item})

    def _list_changed(self, key: str, before: list[Any] | None) -> None:
        if self.__dict__["guidelines"] is None:
            self.__dict__["guidelines"] = self._unset_guidelines
        font = self.font
        if font is not None:
            font._announce("GuidelinesChanged")
        self._changed()
        if font is not None:
            font._changed()

    def _heard(self, message: Notification) -> None:
        if message.name == "Guideline.Changed" and self.font is not None:
            self.font._changed("GuidelinesChanged")


NAMES = frozenset(Info.__annotations__)
