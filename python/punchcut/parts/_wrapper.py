"""What every object of the environment shares."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, ClassVar


def _forward(cls: type, name: str) -> None:
    def get(self: Wrapper) -> Any:
        return getattr(self._wrapped, name)

    def set(self: Wrapper, value: Any, **kwargs: Any) -> None:
        setattr(self._wrapped, name, value)

    setattr(cls, f"_get_{name}", get)
    setattr(cls, f"_set_{name}", set)


def color_parts(color: str | None) -> tuple[float, ...] | None:
    return None if color is None else tuple(float(part) for part in color.split(","))


class Wrapper:
    """A view of one of `punchcut.objects`, with the calls that RoboFont adds to fontParts.

    `forward` names the attributes that fontParts gets and sets unchanged.
    """

    # Makes the object that a wrapper without an argument stands for.
    _blank: ClassVar[Callable[[], Any]]
    _wrapped: Any

    def __init_subclass__(cls, forward: str = "") -> None:
        super().__init_subclass__()
        for name in forward.split():
            _forward(cls, name)

    def _init(self, pathOrObject: Any = None) -> None:
        self._wrapped = type(self)._blank() if pathOrObject is None else pathOrObject

    def naked(self) -> Any:
        """The object of `punchcut.objects` that this stands for."""
        return self._wrapped

    def _subject(self) -> Any:
        """The object that is observed and undone."""
        return self._wrapped

    def changed(self, *args: Any, **kwargs: Any) -> None:
        """Marks the object as dirty, and tells its observers."""
        self._subject().dirty = True

    def _get_selected(self) -> bool:
        return bool(self._wrapped._selected)

    def _set_selected(self, value: bool) -> None:
        self._wrapped._selected = value

    def addObserver(self, observer: object, methodName: str, notification: str | None) -> None:
        """Has the method of `observer` called with each such notification from `naked()`."""
        self._subject().addObserver(observer, methodName, notification)

    def removeObserver(self, observer: object, notification: str | None) -> None:
        """Ends an observation."""
        self._subject().removeObserver(observer, notification)

    def getRepresentation(self, name: str, **kwargs: Any) -> Any:
        """What the factory `name` makes of `naked()`. It is cached until the object changes."""
        return self._subject().getRepresentation(name, **kwargs)

    def destroyRepresentation(self, name: str, **kwargs: Any) -> None:
        """Forgets one representation, or without arguments all of that name."""
        self._subject().destroyRepresentation(name, **kwargs)

    @contextmanager
    def holdChanges(self) -> Iterator[None]:
        """Holds the object's notifications until the `with` block ends."""
        with self._subject()._holding():
            yield

    @contextmanager
    def undo(self, undoTitle: str = "") -> Iterator[None]:
        """Makes the changes in a `with` block one step, which `naked().undo()` takes back."""
        self.prepareUndo(undoTitle)
        try:
            yield
        finally:
            self.performUndo()

    def prepareUndo(self, undoTitle: str = "") -> None:
        """Starts a step that `naked().undo()` takes back."""
        self._subject().prepareUndo(undoTitle)

    def performUndo(self) -> None:
        """Ends the step that `prepareUndo` started. As in RoboFont, it takes nothing back."""


class Identifiable(Wrapper):
    def _get_identifier(self) -> Any:
        return self._wrapped.identifier

    def _getIdentifier(self) -> Any:
        return self._wrapped.generateIdentifier()

    def _setIdentifier(self, value: str | None) -> None:
        self._wrapped.identifier = value


class Colored(Wrapper):
    def _get_color(self) -> tuple[float, ...] | None:
        return color_parts(self._wrapped.color)

    def _set_color(self, value: Any, **kwargs: Any) -> None:
        self._wrapped.color = value
