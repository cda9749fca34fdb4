"""What sets all of defcon's objects apart from ufoLib2's."""

from __future__ import annotations

from collections.abc import Mapping
from copy import deepcopy
from typing import Any, TypeVar

from punchcut import objects
from punchcut.defcon.tools.notifications import NotificationCenter, without_method_names
from punchcut.objects.dicts import BaseDict

K = TypeVar("K")
V = TypeVar("V")


def _revived(cls: type[BaseObject], data: dict[Any, Any]) -> BaseObject:
    made = cls()
    made.setDataFromSerialization(data)
    return made


def chosen_classes(**classes: Any) -> dict[str, Any]:
    """Those of the `…Class` arguments that were given."""
    return {name: cls for name, cls in classes.items() if cls is not None}


class BaseObject(objects.BaseObject):
    """The base of all objects. Each equals only itself, and is hashable."""

    ufoLibReadValidate = True
    """Whether the info and groups are checked when they are first read."""
    ufoLibWriteValidate = True
    """Whether what a script changed is checked when the font is saved."""

    def __init__(self) -> None:
        """An object in no font."""

    def __eq__(self, other: object) -> bool:
        return self is other

    __hash__ = object.__hash__

    def __repr__(self) -> str:
        return f"<punchcut.defcon.{type(self).__name__} at {id(self):#x}>"

    def __reduce__(self) -> tuple[Any, ...]:
        return _revived, (type(self), self._serial())

    @property
    def dispatcher(self) -> NotificationCenter | None:
        """The notification centre of the font that this is in."""
        root = self._root()
        if root._kind != "Font":
            return None
        if "_center" not in root.__dict__:
            root.__dict__["_center"] = NotificationCenter(root)  # type: ignore[arg-type]
        center: NotificationCenter = root.__dict__["_center"]
        return center

    def findObservations(self, *args: Any, **kwargs: Any) -> list[dict[str, Any]]:
        """The observations of this object that match. `identifier` is a glob pattern."""
        return without_method_names(super().findObservations(*args, **kwargs))

    def getRepresentation(self, name: str, **kwargs: Any) -> Any:
        """What the factory `name` makes of this object. An outline caches it only in a font."""
        if self._root()._kind in ("Glyph", "Contour"):
            return self.representationFactories[name]["factory"](self, **kwargs)
        return super().getRepresentation(name, **kwargs)

    def beginSelfNotificationObservation(self) -> None:
        """Does nothing: an object always hears of its own changes, and of those of its parts."""

    def endSelfNotificationObservation(self) -> None:
        """Cuts the object off from its parent, which no longer hears of its changes."""
        self._parent = None


class BaseDictObject(BaseObject, BaseDict[K, V]):
    """A dictionary that announces its changes. It compares by its entries, and is hashable."""

    def __init__(self, font: BaseObject | None = None) -> None:
        self._parent = font

    __eq__ = dict.__eq__
    __hash__ = object.__hash__
    __repr__ = dict.__repr__

    def __copy__(self) -> Any:
        other = type(self)()
        dict.update(other, self)
        return other

    def __deepcopy__(self, memo: dict[int, Any]) -> Any:
        other = type(self)()
        dict.update(other, deepcopy(dict(self), memo))
        return other

    def _filled(self, name: str, data: Any) -> BaseDictObject[K, V]:
        """Takes on the part `name` of an engine value. `tempLib` is no part of the source."""
        if name == "tempLib":
            self._parent = None
        else:
            dict.update(self, data.get(name))
        return self

    def _replace(self, entries: Mapping[K, V] | None) -> None:
        """Assigning to a dictionary of defcon's refills it, so scripts may go on holding it."""
        if entries is not None:
            entries = dict(entries)
            self.clear()
            self.update(entries)


def setUfoLibReadValidate(value: bool) -> None:
    """Sets `ufoLibReadValidate` for every class that does not set its own."""
    BaseObject.ufoLibReadValidate = value


def setUfoLibWriteValidate(value: bool) -> None:
    """Sets `ufoLibWriteValidate` for every class that does not set its own."""
    BaseObject.ufoLibWriteValidate = value
