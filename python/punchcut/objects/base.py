"""What every object shares: equality, copying, serialisation and undo."""

from __future__ import annotations

import pickle
from collections.abc import Callable, Collection, Iterable, Mapping
from copy import deepcopy
from typing import TYPE_CHECKING, Any, ClassVar, Generic, TypeVar

from punchcut.objects.observable import Observable
from punchcut.objects.serde import serde
from punchcut.objects.undo import UndoManager

T = TypeVar("T")
B = TypeVar("B", bound="BaseObject")

# What ties an object to its surroundings, and so is no part of a copy.
_TIES = {"_history", "_parent", "_dirty", "_active", "_watch", "_general", "_center", "undoManager"}
# In defcon, the other classes announce undo and redo under the name of their base.
_OWN_UNDO_NAMES = {"Features", "Glyph", "Groups", "Info", "Kerning", "Lib"}


def _rebuild(cls: Callable[..., B], values: dict[str, Any]) -> B:
    return cls(**values)


@serde
class BaseObject(Observable):
    """The base of all objects. Two are equal if they hold equal values, so none is hashable."""

    undoManager: Any = None
    """An `UndoManager`, or any object with its `canUndo`, `undo`, `canRedo` and `redo`."""

    # The arguments of the constructor, which are also attributes.
    _fields: ClassVar[tuple[str, ...]] = ()
    _selected = False

    def _values(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in self._fields}

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, BaseObject) or type(other) is not type(self):
            return NotImplemented
        return self is other or self._values() == other._values()

    def __repr__(self) -> str:
        values = ", ".join(f"{name}={value!r}" for name, value in self._values().items())
        return f"{type(self).__name__}({values})"

    def _brief(self, details: str) -> str:
        words = f"punchcut.objects.{type(self).__name__}", details, f"at {id(self):#x}"
        return f"<{' '.join(filter(None, words))}>"

    def __reduce__(self) -> tuple[Any, ...]:
        return _rebuild, (type(self), self._values())

    def __copy__(self: B) -> B:
        # Reading the values makes every lazy part, so that the copy shares them.
        self._values()
        other = type(self).__new__(type(self))
        other.__dict__.update((k, v) for k, v in self.__dict__.items() if k not in _TIES)
        if "_parts" in other.__dict__:
            other.__dict__["_parts"] = dict(other.__dict__["_parts"])
        return other

    def _serial(self) -> dict[Any, Any]:
        return deepcopy(self._values())

    def getDataForSerialization(
        self, whitelist: Collection[Any] | None = None, blacklist: Collection[Any] | None = None
    ) -> dict[Any, Any]:
        """The state as plain data that can be pickled, limited to the keys that the lists allow."""
        return {
            key: value
            for key, value in self._serial().items()
            if (whitelist is None or key in whitelist) and key not in (blacklist or ())
        }

    def setDataFromSerialization(self, data: Mapping[Any, Any]) -> None:
        """Takes on the state that `getDataForSerialization` gave."""
        for name in self._fields:
            if name in data:
                setattr(self, name, deepcopy(data[name]))

    def serialize(
        self,
        dumpFunc: Callable[[Any], Any] | None = None,
        whitelist: Collection[Any] | None = None,
        blacklist: Collection[Any] | None = None,
    ) -> Any:
        """The state, pickled or else passed through `dumpFunc`."""
        return (dumpFunc or pickle.dumps)(self.getDataForSerialization(whitelist, blacklist))

    def deserialize(self, data: Any, loadFunc: Callable[[Any], Any] | None = None) -> None:
        """The inverse of `serialize`. Unpickling can run code, so give it only data you trust."""
        self.setDataFromSerialization((loadFunc or pickle.loads)(data))

    def _memento(self) -> Any:
        return self._serial()

    def _recall(self, memento: Any) -> None:
        self.setDataFromSerialization(memento)

    def prepareUndo(self, undoTitle: str = "") -> None:
        """Records the present state as one that `undo` goes back to."""
        if self.undoManager is None:
            self.undoManager = UndoManager(self)
        self.undoManager.prepareUndo(undoTitle)

    def canUndo(self) -> bool:
        """Whether there is a state to go back to."""
        return self.undoManager is not None and bool(self.undoManager.canUndo())

    def canRedo(self) -> bool:
        """Whether there is an undo to take back."""
        return self.undoManager is not None and bool(self.undoManager.canRedo())

    def undo(self) -> None:
        """Goes back one step if it can, between the notifications `BeginUndo` and `EndUndo`."""
        if self.canUndo():
            self._announce_step("BeginUndo")
            self.undoManager.undo()
            self._announce_step("EndUndo")

    def redo(self) -> None:
        """Goes forward one step if it can, between the notifications `BeginRedo` and `EndRedo`."""
        if self.canRedo():
            self._announce_step("BeginRedo")
            self.undoManager.redo()
            self._announce_step("EndRedo")

    def _announce_step(self, event: str) -> None:
        kind = self._kind if self._kind in _OWN_UNDO_NAMES else "BaseObject"
        self.postNotification(f"{kind}.{event}")

    def _field_changed(self, event: str, data: dict[str, Any]) -> None:
        self._changed(event, data)


class Field(Generic[T]):
    """An attribute whose changes are announced.

    It has no `__get__`, so Python reads the value straight from the instance's dictionary.
    """

    def __init__(self, convert: Callable[[Any], T] | None = None) -> None:
        self._convert = convert

    def __set_name__(self, owner: type, name: str) -> None:
        self._name, self._event = name, f"{name[0].upper()}{name[1:]}Changed"

    if TYPE_CHECKING:

        def __get__(self, instance: BaseObject, owner: type) -> T: ...

    def __set__(self, instance: BaseObject, value: Any) -> None:
        if self._convert:
            value = self._convert(value)
        values = instance.__dict__
        old, values[self._name] = values[self._name], value
        if old != value:
            instance._field_changed(self._event, {"oldValue": old, "newValue": value})


class Part(Generic[T]):
    """An attribute that stays in the engine until it is first asked for."""

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = name

    def __get__(self, instance: Holder, owner: type) -> T:
        part: T
        try:
            part = instance._parts[self._name]
        except KeyError:
            part = instance._parts.setdefault(self._name, instance._make(self._name))
        except AttributeError:
            if instance is None:
                return self
            raise
        return part

    def __set__(self, instance: Holder, value: Any) -> None:
        if value is None or value is not instance._parts.get(self._name):
            instance._assign(self._name, value)


class Holder(BaseObject):
    """An object with `Part`s. Those that are in `_parts` override what the engine holds."""

    _parts: dict[str, Any]

    def _make(self, name: str) -> Any:
        raise NotImplementedError

    def _assign(self, name: str, value: Any) -> None:
        raise NotImplementedError

    def _part(self, name: str) -> Any:
        """The live part, even where a subclass gives scripts a copy of it."""
        part = self._parts.get(name)
        return self._parts.setdefault(name, self._make(name)) if part is None else part

    def _own(self, name: str, part: B) -> B:
        """Ties a new part to this object. `tempLib` stays loose: it is not part of the source."""
        if name != "tempLib":
            self._adopt(part)
        return part

    def _install(self, name: str, part: BaseObject) -> None:
        """Puts `part` in the place of another, whose observers it takes over."""
        old = self._parts.get(name)
        if old is not None and old._parent is self:
            self._disown(old)
            if old._watch and not part._watch:
                part._watching().__dict__.update(old._watch.__dict__)
                old._watch = None
                part.destroyAllRepresentations()
        self._parts[name] = self._own(name, part)

    def _children(self) -> Iterable[Any]:
        for part in self._parts.values():
            yield from part if isinstance(part, list) else (part,)
