"""Font info."""

from __future__ import annotations

from collections.abc import Mapping
from copy import deepcopy
from typing import Any

from punchcut import objects
from punchcut.defcon.objects.base import BaseObject
from punchcut.defcon.objects.guideline import Guideline
from punchcut.objects.info import NAMES, plain
from punchcut.objects.lists import OwnedList
from punchcut.ufolib import validateFontInfoVersion3ValueForAttribute

# In defcon these are empty lists, and not None, when they are not set.
_LISTS = frozenset(
    f"postscript{name}"
    for name in [
        "BlueValues",
        "OtherBlues",
        "FamilyBlues",
        "FamilyOtherBlues",
        "StemSnapH",
        "StemSnapV",
    ]
)


class Info(BaseObject, objects.Info, kind="Info"):
    """The entries of fontinfo.plist, as plain data. Setting a wrong value is a `ValueError`."""

    def __init__(self, font: Any = None, guidelineClass: Any = None) -> None:
        self.__dict__.update(dict.fromkeys(NAMES), **{name: [] for name in _LISTS})
        self.__post_init__()
        self._parent = font

    def _fill(self, entries: dict[str, Any]) -> None:
        self._stored = entries
        self.__dict__.update(deepcopy({k: entries[k] for k in entries.keys() & NAMES}))
        if isinstance(entries.get("guidelines"), list):
            lines = [self._stored_guideline(line) for line in entries["guidelines"]]
            self.__dict__["guidelines"] = OwnedList._of(self, "guidelines", lines)

    def _stored_guideline(self, values: Mapping[str, Any]) -> Guideline:
        font: Any = self.font
        line: Guideline = Guideline() if font is None else font.instantiateGuideline()
        line._fill([values.get(name) for name in line._fields])
        return line

    @property
    def guidelines(self) -> list[Any]:
        """The font's guidelines, as a new list."""
        return list(self._guideline_list())

    def __setattr__(self, name: str, value: Any) -> None:
        if name not in NAMES:
            object.__setattr__(self, name, value)
        elif name == "guidelines":
            if self.font is not None:
                self.font.guidelines = value or ()
        elif (
            value is None
            or value == self.__dict__[name]
            or validateFontInfoVersion3ValueForAttribute(name, value)
        ):
            self._store(name, value)
        else:
            raise ValueError(f"Invalid value ({value!r}) for attribute {name}.")

    def _store(self, name: str, value: Any) -> None:
        old = self.__dict__[name]
        if value is None and name in _LISTS:
            value = []
        if value != old:
            self.__dict__[name] = value
            self._changed("ValueChanged", {"attribute": name, "oldValue": old, "newValue": value})

    def _plain(self) -> dict[str, Any]:
        entries = super()._plain()
        for name in (*_LISTS, "guidelines"):
            if not entries[name] and self._stored.get(name) != []:
                del entries[name]
        return entries

    def setDataFromSerialization(self, data: Mapping[Any, Any]) -> None:
        for name in NAMES - {"guidelines"}:
            self._store(name, plain(data.get(name)))
        lines = plain(data.get("guidelines", []))
        if lines != plain(self.guidelines):
            self._guideline_list()[:] = [self._stored_guideline(line) for line in lines]
