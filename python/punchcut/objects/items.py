"""What the small objects of a glyph share."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any, TypeVar

from punchcut.objects.base import BaseObject, Field
from punchcut.objects.misc import AttrDictMixin, new_identifier

V = TypeVar("V", bound="Item")


class Item(BaseObject):
    """An object whose fields, in order, are the tuple that the engine trades it as."""

    @classmethod
    def _of(cls: type[V], plain: Sequence[Any]) -> V:
        self = cls.__new__(cls)
        self.__dict__.update(zip(cls._fields, plain, strict=True))
        return self

    def _plain(self) -> Any:
        return tuple([getattr(self, name) for name in self._fields])

    def _update(self, plain: Sequence[Any]) -> None:
        for name, value in zip(self._fields, plain, strict=False):
            setattr(self, name, value)

    def __reduce__(self) -> tuple[Any, ...]:
        return self._of, (self._plain(),)


class Identified(Item):
    """An item that can be told from the others in its glyph by an identifier."""

    identifier = Field[str | None]()
    """Unique within the glyph."""

    @property
    def identifiers(self) -> set[str]:
        """The identifiers in use in the glyph, or else the font, that this belongs to."""
        holder = self.font if self.glyph is None else self.glyph
        return set() if holder is None else holder.identifiers

    def generateIdentifier(self) -> str:
        """The identifier, which is made up if there is none yet."""
        identifier = self.identifier
        if identifier is None:
            identifier = self.identifier = new_identifier(self.identifiers)
        return identifier


class Marker(Identified, AttrDictMixin):
    """An anchor or a guideline, which is also a mapping of the values that it has."""

    def __setitem__(self, key: str, value: Any) -> None:
        setattr(self, self._attribute(key), value)

    def _field_changed(self, event: str, data: dict[str, Any]) -> None:
        self._changed()
        self._announce(event, data)

    def _serial(self) -> dict[str, Any]:
        return dict(self)

    def setDataFromSerialization(self, data: Mapping[Any, Any]) -> None:
        self._update([data.get(name) for name in self._fields])
