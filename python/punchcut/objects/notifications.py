"""Observers and notifications, as defcon has them.

What concerns one object is kept on that object, so that it follows it from font to font.
"""

from __future__ import annotations

import weakref
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from fnmatch import fnmatchcase
from typing import TYPE_CHECKING, Any, NamedTuple

if TYPE_CHECKING:
    from punchcut.objects.base import BaseObject

# A notification's name and an observer's id. None stands for all.
Scope = tuple[str | None, int | None]


class Notification(NamedTuple):
    """What an observer's method receives."""

    name: str
    object: Any
    data: Any = None


Send = Callable[[Notification], None]


class Observation(NamedTuple):
    observer: weakref.ref[Any]
    method: str
    identifier: str | None


@dataclass
class Hold:
    count: int = 0
    # Each message, with the function that sends it once it is released.
    queue: list[tuple[Notification, Send]] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def scope(notification: str | None, observer: object) -> Scope:
    return notification, None if observer is None else id(observer)


class Watch:
    """The observers, holds and cached representations of one object, or of all in a font."""

    def __init__(self) -> None:
        self.observations: dict[str | None, list[Observation]] = {}
        self.holds: dict[Scope, Hold] = {}
        self.disabled: Counter[Scope] = Counter()
        self.representations: dict[str, dict[tuple[tuple[str, Any], ...], Any]] = {}

    def has(self, observer: object, name: str | None) -> bool:
        return any(entry.observer() is observer for entry in self.observations.get(name, ()))

    def add(self, observer: object, method: str, name: str | None, identifier: str | None) -> None:
        if name == "all":
            raise AssertionError("'all' is reserved, and cannot name a notification")
        if self.has(observer, name):
            raise AssertionError(f"{observer!r} observes {name or 'everything'} already")
        alive = [entry for entry in self.observations.get(name, ()) if entry.observer() is not None]
        self.observations[name] = [*alive, Observation(weakref.ref(observer), method, identifier)]

    def remove(self, observer: object, name: str | None) -> None:
        for key, entries in self.observations.items():
            if name in ("all", key):
                self.observations[key] = [e for e in entries if e.observer() is not observer]

    def hold(self, key: Scope, note: str | None) -> None:
        hold = self.holds.setdefault(key, Hold())
        hold.count += 1
        if note is not None:
            hold.notes.append(note)

    def release(self, key: Scope) -> None:
        hold = self.holds[key]
        hold.count -= 1
        if not hold.count:
            del self.holds[key]
            for held, send in hold.queue:
                send(held)

    def enable(self, key: Scope) -> None:
        count = self.disabled.pop(key)
        if count > 1:
            self.disabled[key] = count - 1

    def find(
        self, observable: object, observer: object, name: str | None, pattern: str | None
    ) -> Iterator[dict[str, Any]]:
        for key, entries in self.observations.items():
            for reference, method, identifier in entries if name in (None, key) else ():
                found = reference()
                if found is None or (observer is not None and found is not observer):
                    continue
                if pattern is None or (identifier and fnmatchcase(identifier, pattern)):
                    yield {
                        "observer": found,
                        "observable": observable,
                        "methodName": method,
                        "notification": key,
                        "identifier": identifier,
                    }


WATCHED: weakref.WeakValueDictionary[int, BaseObject] = weakref.WeakValueDictionary()


def _is_stopped(
    watches: list[Watch], message: Notification, observer: int | None, send: Send
) -> bool:
    """Whether the message is dropped or held, for all or for one observer."""
    keys = (None, observer), (message.name, observer)
    if any(key in watch.disabled for watch in watches for key in keys):
        return True
    for hold in (watch.holds[key] for watch in watches for key in keys if key in watch.holds):
        name, subject, data = message
        if not any(o is subject and n == name and d == data for (n, o, d), _ in hold.queue):
            hold.queue.append((message, send))
        return True
    return False


def post(message: Notification) -> None:
    """Sends a message from one of punchcut's objects."""
    subject: BaseObject = message.object
    dispatch(message, subject._root()._general, subject._watch, post, subject)


def dispatch(
    message: Notification,
    general: Watch | None,
    own: Watch | None,
    send: Send,
    subject: BaseObject | None = None,
) -> None:
    """Delivers a message in defcon's order, in which a parent hears before named observers."""
    watches = [watch for watch in (general, own) if watch]
    if watches and _is_stopped(watches, message, None, send):
        return

    def deliver(watch: Watch | None, name: str | None) -> None:
        for reference, method, _ in watch.observations.get(name, ()) if watch else ():
            observer = reference()
            if observer is not None and not _is_stopped(watches, message, id(observer), send):
                getattr(observer, method)(message)

    if subject is not None and own and own.representations:
        subject._invalidate(message.name)
    deliver(general, None)
    deliver(own, None)
    deliver(general, message.name)
    if subject is not None and subject._parent is not None:
        subject._parent._heard(message)
    deliver(own, message.name)


class NotificationCenter:
    """A font's dispatcher. Where `observable` is None, a call covers every object in the font."""

    def __init__(self, font: BaseObject) -> None:
        self._font = font

    def _of(self, observable: BaseObject | None) -> Watch:
        if observable is not None:
            return observable._watching()
        self._font._activate()
        if self._font._general is None:
            self._font._general = Watch()
        return self._font._general

    def addObserver(
        self,
        observer: object,
        methodName: str,
        notification: str | None = None,
        observable: BaseObject | None = None,
        identifier: str | None = None,
    ) -> None:
        """Has the method of `observer` called with each matching `Notification`."""
        self._of(observable).add(observer, methodName, notification, identifier)

    def hasObserver(
        self, observer: object, notification: str | None, observable: BaseObject | None
    ) -> bool:
        """Whether exactly this observation was added."""
        return self._of(observable).has(observer, notification)

    def removeObserver(
        self, observer: object, notification: str | None, observable: BaseObject | None = None
    ) -> None:
        """Ends an observation, or with `"all"` each that `observer` has of `observable`."""
        self._of(observable).remove(observer, notification)

    def postNotification(self, notification: str, observable: BaseObject, data: Any = None) -> None:
        """Sends a notification on behalf of `observable`."""
        post(Notification(notification, observable, data))

    def findObservations(
        self,
        observer: object = None,
        notification: str | None = None,
        observable: BaseObject | None = None,
        identifier: str | None = None,
    ) -> list[dict[str, Any]]:
        """The observations that match every argument given. `identifier` is a glob pattern."""
        subjects: list[BaseObject | None] = [observable]
        if observable is None:
            subjects += [item for item in WATCHED.values() if item._root() is self._font]
        return [
            found
            for subject in subjects
            for found in self._of(subject).find(subject, observer, notification, identifier)
        ]

    def holdNotifications(
        self,
        observable: BaseObject | None = None,
        notification: str | None = None,
        observer: object = None,
        note: str | None = None,
    ) -> None:
        """Queues notifications, each once, until they are released. Holds nest."""
        self._of(observable).hold(scope(notification, observer), note)

    def releaseHeldNotifications(
        self,
        observable: BaseObject | None = None,
        notification: str | None = None,
        observer: object = None,
    ) -> None:
        """Ends a hold, and sends what was queued if it was the last."""
        self._of(observable).release(scope(notification, observer))

    def areNotificationsHeld(
        self,
        observable: BaseObject | None = None,
        notification: str | None = None,
        observer: object = None,
    ) -> bool:
        """Whether exactly this hold is on."""
        return scope(notification, observer) in self._of(observable).holds

    def getHeldNotificationNotes(
        self,
        observable: BaseObject | None = None,
        notification: str | None = None,
        observer: object = None,
    ) -> list[str]:
        """The notes that were given with a hold."""
        return list(self._of(observable).holds[scope(notification, observer)].notes)

    def disableNotifications(
        self,
        observable: BaseObject | None = None,
        notification: str | None = None,
        observer: object = None,
    ) -> None:
        """Drops notifications until they are enabled as often as they were disabled."""
        self._of(observable).disabled[scope(notification, observer)] += 1

    def enableNotifications(
        self,
        observable: BaseObject | None = None,
        notification: str | None = None,
        observer: object = None,
    ) -> None:
        """Undoes one `disableNotifications`."""
        self._of(observable).enable(scope(notification, observer))

    def areNotificationsDisabled(
        self,
        observable: BaseObject | None = None,
        notification: str | None = None,
        observer: object = None,
    ) -> bool:
        """Whether exactly these notifications are disabled."""
        return scope(notification, observer) in self._of(observable).disabled
