"""The notification centre, which also serves objects that are not part of a font."""

from __future__ import annotations

import weakref
from collections.abc import Iterable
from typing import Any

from punchcut import objects
from punchcut.objects.notifications import WATCHED, Notification, Watch, dispatch

__all__ = ["Notification", "NotificationCenter"]


def without_method_names(observations: Iterable[dict[str, Any]]) -> list[dict[str, Any]]:
    """defcon does not say which method an observation calls."""
    return [{k: v for k, v in found.items() if k != "methodName"} for found in observations]


class NotificationCenter(objects.NotificationCenter):
    """Passes notifications from any object to its observers. A font's is its `dispatcher`."""

    def __init__(self, font: objects.BaseObject | None = None) -> None:
        super().__init__(objects.BaseObject() if font is None else font)
        # Other objects have no room for their observers, so those are kept here, by their id.
        self._guests: dict[int, tuple[weakref.ref[Any], Watch]] = {}

    def _of(self, observable: Any) -> Watch:
        if observable is None or self._is_own(observable):
            return super()._of(observable)
        key, guests = id(observable), self._guests
        if key not in guests:
            guests[key] = weakref.ref(observable, lambda _: guests.pop(key, None)), Watch()
        return guests[key][1]

    def _is_own(self, observable: Any) -> bool:
        return isinstance(observable, objects.BaseObject) and self._font._kind == "Font"

    def _send(self, message: Notification) -> None:
        dispatch(message, self._of(None), self._of(message.object), self._send)

    def postNotification(self, notification: str, observable: Any, data: Any = None) -> None:
        """Sends a notification on behalf of `observable`."""
        if self._is_own(observable):
            super().postNotification(notification, observable, data)
        else:
            self._send(Notification(notification, observable, data))

    def findObservations(
        self,
        observer: object = None,
        notification: str | None = None,
        observable: Any = None,
        identifier: str | None = None,
    ) -> list[dict[str, Any]]:
        """The observations that match every argument given. `identifier` is a glob pattern."""
        subjects = [observable]
        if observable is None:
            subjects += [item for item in WATCHED.values() if item._root() is self._font]
            subjects += [guest() for guest, _ in self._guests.values()]
        found: list[dict[str, Any]] = []
        for subject in subjects:
            found += self._of(subject).find(subject, observer, notification, identifier)
        return without_method_names(found)
