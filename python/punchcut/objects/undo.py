"""Undo and redo for any object."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from punchcut.objects.base import BaseObject


class UndoManager:
    """Earlier and later states of one object. `prepareUndo` gives an object one of these."""

    def __init__(self, subject: BaseObject) -> None:
        self._subject = subject
        self._past: list[tuple[str, Any]] = []
        self._future: list[tuple[str, Any]] = []

    def prepareUndo(self, title: str = "") -> None:
        """Records the present state as one to go back to, and forgets what could be redone."""
        self._past.append((title, self._subject._memento()))
        self._future.clear()

    def canUndo(self) -> bool:
        """Whether there is a state to go back to."""
        return bool(self._past)

    def canRedo(self) -> bool:
        """Whether there is an undo to take back."""
        return bool(self._future)

    def getUndoTitle(self) -> str | None:
        """The title of the step that `undo` would take back."""
        return self._past[-1][0] if self._past else None

    def getRedoTitle(self) -> str | None:
        """The title of the step that `redo` would repeat."""
        return self._future[-1][0] if self._future else None

    def undo(self) -> None:
        """Goes back one step, if there is one."""
        self._step(self._past, self._future)

    def redo(self) -> None:
        """Goes forward one step, if there is one."""
        self._step(self._future, self._past)

    def _step(self, source: list[tuple[str, Any]], target: list[tuple[str, Any]]) -> None:
        if source:
            title, state = source.pop()
            target.append((title, self._subject._memento()))
            self._subject._recall(state)
