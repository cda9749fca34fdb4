"""What the contours, components, anchors and guidelines of a glyph share."""

from __future__ import annotations

import weakref
from collections.abc import Iterable, Mapping, MutableMapping, Sequence
from typing import Any

from punchcut.defcon.objects.base import BaseObject
from punchcut.defcon.objects.color import Color, optional_color
from punchcut.objects.base import Field
from punchcut.objects.items import Identified, Marker


def refuse_taken(identifiers: Iterable[str | None], holder: Any) -> None:
    """Raises defcon's `AssertionError` if `holder` has any of these identifiers already."""
    wanted = set(identifiers) - {None}
    taken = wanted and wanted & holder.identifiers
    if taken:
        raise AssertionError(f"the identifier {taken.pop()!r} is in use already")


def admit(item: Item, holder: Any, members: Sequence[Any]) -> None:
    """Checks that an item may join the `members` of a glyph or font."""
    parent = item.getParent()
    if parent is None:
        refuse_taken(item._own_identifiers(), holder)
    elif parent is not holder:
        raise AssertionError(f"this {item._kind.lower()} belongs to another glyph or font")
    elif any(member is item for member in members):
        raise AssertionError(f"this {item._kind.lower()} has been added already")
    holder.__dict__.get("_expected", set()).discard(item)


class IdentifierField(Field[str | None]):
    """In defcon an identifier is set once, and later values are ignored."""

    def __set__(self, instance: Any, value: Any) -> None:
        if instance.identifier is None and value is not None:
            refuse_taken([value], instance)
            super().__set__(instance, value)


class Item(BaseObject, Identified):
    """A part of a glyph. It may be made for a glyph before it is added to that glyph."""

    identifier = IdentifierField()
    """Unique within the glyph. It cannot be changed once it is set."""

    def _expect_to_join(self, holder: Any) -> None:
        self._parent = holder
        if holder is not None:
            holder.__dict__.setdefault("_expected", weakref.WeakSet()).add(self)

    @property
    def glyph(self) -> Any:
        """The glyph that this belongs to. It can be set if there is none."""
        return self._above("Glyph")

    @glyph.setter
    def glyph(self, glyph: Any) -> None:
        if self._parent is not None:
            raise AssertionError(f"this {self._kind.lower()} has a parent already")
        self._parent = glyph

    def _own_identifiers(self) -> list[str | None]:
        return [self.identifier]

    def _update(self, plain: Sequence[Any]) -> None:
        self.__dict__["identifier"] = plain[self._fields.index("identifier")]
        super()._update(plain)


class DictItem(Item, Marker, MutableMapping[str, Any]):
    """An anchor or a guideline, which scripts for defcon also edit as a dictionary."""

    color = Field[Color | None](optional_color)

    def _start(self, holder: Any, values: Mapping[str, Any] | None) -> None:
        self.__dict__.update({name: values.get(name) if values else None for name in self._fields})
        self.__dict__["color"] = optional_color(self.color)
        if holder is not None:
            refuse_taken([self.identifier], holder)
        self._expect_to_join(holder)
        self._dirty = bool(values)

    def _fill(self, plain: Sequence[Any]) -> None:
        self.__dict__.update(zip(self._fields, plain, strict=True))
        self.__dict__["color"] = Color._as_stored(self.color)

    def __delitem__(self, key: str) -> None:
        if key not in self:
            raise KeyError(key)
        self[key] = None

    def __repr__(self) -> str:
        return repr(dict(self))

    def copy(self) -> dict[str, Any]:
        """The values, as a plain dictionary."""
        return dict(self)
