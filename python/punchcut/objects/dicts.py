"""Libs, kerning and groups: dictionaries that announce their changes."""

from __future__ import annotations

from collections.abc import Mapping
from copy import deepcopy
from typing import Any, ClassVar, TypeVar

from punchcut.objects.base import BaseObject, Holder
from punchcut.objects.observable import registerRepresentationFactory

K = TypeVar("K")
V = TypeVar("V")

_ABSENT: Any = object()


class BaseDict(dict[K, V], BaseObject):
    """A change within a value, such as a nested list, is saved, but is not announced."""

    _entry: ClassVar[str] = "Item"

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (dict(self),)

    def __copy__(self) -> Any:
        return type(self)(self)

    def __setitem__(self, key: K, value: V) -> None:
        old = dict.get(self, key)
        super().__setitem__(key, value)
        if value is None or old != value:
            self._changed(f"{self._entry}Set", {"key": key, "oldValue": old, "newValue": value})

    def __delitem__(self, key: K) -> None:
        super().__delitem__(key)
        self._changed(f"{self._entry}Deleted", {"key": key})

    def clear(self) -> None:
        if self:
            super().clear()
            self._changed("Cleared")

    def update(self, other: Any = (), /, **more: Any) -> None:
        entries = dict(other, **more)
        super().update(entries)
        self._changed("Updated", {"other": entries})

    def __ior__(self, other: Any) -> Any:  # type: ignore[misc]
        self.update(other)
        return self

    def pop(self, key: K, default: Any = _ABSENT) -> Any:
        if key not in self and default is not _ABSENT:
            return default
        value = self[key]
        del self[key]
        return value

    def popitem(self) -> tuple[K, V]:
        key, value = super().popitem()
        self._changed(f"{self._entry}Deleted", {"key": key})
        return key, value

    def setdefault(self, key: K, default: Any = None) -> Any:
        if key not in self:
            self[key] = default
        return self[key]

    def _plain(self) -> dict[K, V]:
        return self

    def _serial(self) -> dict[K, V]:
        return deepcopy(dict(self))

    def setDataFromSerialization(self, data: Mapping[Any, Any]) -> None:
        if self != data:
            entries = deepcopy(dict(data))
            self.clear()
            self.update(entries)

    @classmethod
    def _assign_to(cls, holder: Holder, name: str, value: Mapping[K, V]) -> None:
        """Gives `holder` a new dictionary. The one that it had keeps its entries."""
        had_entries = bool(getattr(holder, name))
        new = value if isinstance(value, cls) else cls(value)
        holder._install(name, new)
        if had_entries:
            new._changed("Cleared")
        new._changed("Updated", {"other": value})
        if name != "tempLib":
            holder._changed()


class Lib(BaseDict[str, Any], kind="Lib"):
    """Any data that a property list can hold, by key."""


class Groups(BaseDict[str, list[str]], kind="Groups"):
    """Glyph names by group name."""

    _entry = "Group"

    def _side(self, side: int) -> dict[str, list[str]]:
        prefix = f"public.kern{side}."
        return {name: members for name, members in self.items() if name.startswith(prefix)}

    def _group_by_glyph(self, side: int) -> dict[str, str]:
        return {glyph: name for name, members in self._side(side).items() for glyph in members}


class Kerning(BaseDict[tuple[str, str], float], kind="Kerning"):
    """Values by pair. Each member is a glyph or a `public.kern1.` or `public.kern2.` group."""

    _entry = "Pair"

    def as_nested_dicts(self) -> dict[str, dict[str, float]]:
        """The values by first member and then by second, as kerning.plist has them."""
        nested: dict[str, dict[str, float]] = {}
        for (first, second), value in self.items():
            nested.setdefault(first, {})[second] = value
        return nested

    @classmethod
    def from_nested_dicts(cls, kerning: Mapping[str, Mapping[str, float]]) -> Kerning:
        """The inverse of `as_nested_dicts`."""
        return cls({(a, b): value for a, row in kerning.items() for b, value in row.items()})

    def find(self, pair: tuple[str, str], default: Any = 0) -> Any:
        """The value that applies to a pair, which may be that of its members' groups."""
        groups = Groups() if self.font is None else self.font.groups
        firsts, seconds = (
            [member, *(name for name, glyphs in groups._side(side).items() if member in glyphs)]
            for side, member in enumerate(pair, 1)
        )
        pairs = ((first, second) for first in firsts for second in seconds)
        return next((self[key] for key in pairs if key in self), default)


for _name, _factory in {
    "kerningSide1Groups": lambda groups: groups._side(1),
    "kerningSide2Groups": lambda groups: groups._side(2),
    "kerningGlyphToSide1Group": lambda groups: groups._group_by_glyph(1),
    "kerningGlyphToSide2Group": lambda groups: groups._group_by_glyph(2),
}.items():
    registerRepresentationFactory(Groups, f"defcon.groups.{_name}", _factory)
