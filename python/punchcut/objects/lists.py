"""Lists that tell their owner of changes."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Any, Protocol, SupportsIndex, TypeVar

from punchcut.objects.observable import Observable

T = TypeVar("T")


class ListOwner(Protocol):
    def _will_change(self, key: str, fate: str, item: Any) -> None: ...
    def _list_changed(self, key: str, before: list[Any] | None) -> None: ...
    def _adopt(self, child: Observable) -> None: ...
    def _disown(self, child: Observable) -> None: ...


class OwnedList(list[T]):
    """The contours, points or other items of an object. A copy of it is a plain list."""

    __slots__ = ("_key", "_owner")
    _key: str
    _owner: ListOwner | None

    @classmethod
    def _of(cls, owner: ListOwner, key: str, items: Iterable[T]) -> OwnedList[T]:
        self = cls(items)
        self._owner, self._key = owner, key
        for item in self:
            if isinstance(item, Observable):
                owner._adopt(item)
        return self

    def _handed_over(self) -> OwnedList[T]:
        """A list to take this one's place. This one keeps its items, and is no longer live."""
        successor = OwnedList(self)
        successor._owner, successor._key, self._owner = self._owner, self._key, None
        return successor

    def __reduce_ex__(self, protocol: SupportsIndex) -> tuple[Any, ...]:
        return list, (list(self),)

    def _edit(self, edit: Callable[..., Any], *args: Any, **kwargs: Any) -> Any:
        """Applies a method of `list`, and reports whatever it added or removed."""
        owner = getattr(self, "_owner", None)
        if owner is None:
            return edit(self, *args, **kwargs)
        before, after = list(self), list(self)
        result = edit(after, *args, **kwargs)
        old_ids, new_ids = list(map(id, before)), list(map(id, after))
        if old_ids == new_ids:
            return result
        old, new = set(old_ids), set(new_ids)
        removed = [item for item in before if id(item) not in new and isinstance(item, Observable)]
        added = [item for item in after if id(item) not in old and isinstance(item, Observable)]
        for fate, items in (("Deleted", removed), ("Added", added)):
            for item in items:
                owner._will_change(self._key, fate, item)
        list.__setitem__(self, slice(None), after)
        for item in removed:
            owner._disown(item)
        for item in added:
            owner._adopt(item)
        owner._list_changed(self._key, before)
        return result

    def append(self, item: T) -> None:
        owner = getattr(self, "_owner", None)
        if owner is None or not isinstance(item, Observable):
            self._edit(list.append, item)
            return
        owner._will_change(self._key, "Added", item)
        list.append(self, item)
        owner._adopt(item)
        owner._list_changed(self._key, None)

    def extend(self, items: Iterable[T]) -> None:
        self._edit(list.extend, items)

    def insert(self, index: SupportsIndex, item: T) -> None:
        self._edit(list.insert, index, item)

    def remove(self, item: T) -> None:
        self._edit(list.remove, item)

    def pop(self, index: SupportsIndex = -1) -> T:
        item: T = self._edit(list.pop, index)
        return item

    def clear(self) -> None:
        self._edit(list.clear)

    def reverse(self) -> None:
        self._edit(list.reverse)

    def sort(self, *, key: Any = None, reverse: bool = False) -> None:
        self._edit(list.sort, key=key, reverse=reverse)

    def __setitem__(self, index: Any, value: Any) -> None:
        self._edit(list.__setitem__, index, value)

    def __delitem__(self, index: SupportsIndex | slice) -> None:
        self._edit(list.__delitem__, index)

    def __iadd__(self, items: Iterable[T]) -> OwnedList[T]:  # type: ignore[override, misc]
        self.extend(items)
        return self

    def __imul__(self, count: SupportsIndex) -> OwnedList[T]:
        self._edit(list.__imul__, count)
        return self


def position(items: list[T], wanted: T) -> int:
    """The index of the very object `wanted`, or else of the first that equals it."""
    for index, item in enumerate(items):
        if item is wanted:
            return index
    return items.index(wanted)


def remove_each(owner: Observable, items: list[Any]) -> None:
    """Empties a list. Observers hear of each item, from the last, as they do in defcon."""
    if not owner._root()._active:
        items.clear()
        return
    with owner._holding():
        while items:
            items.pop()
