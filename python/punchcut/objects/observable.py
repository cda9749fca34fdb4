"""An object's place in a font, its dirty flag, its observers and its representations."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any, ClassVar, cast

from punchcut.objects.notifications import (
    WATCHED,
    Notification,
    NotificationCenter,
    Watch,
    post,
    scope,
)

if TYPE_CHECKING:
    from punchcut.objects import BaseObject, Font, Glyph, Layer, LayerSet


class Observable:
    """Until something in its font is observed, a change to an object only sets dirty flags."""

    changeNotificationName: ClassVar[str] = "BaseObject.Changed"
    representationFactories: ClassVar[dict[str, dict[str, Any]]] = {}

    _kind: ClassVar[str] = "BaseObject"
    _parent: Observable | None = None
    _dirty = False
    # Whether this object, or any below it, has ever had a watch.
    _active = False
    _watch: Watch | None = None
    _general: Watch | None = None

    def __init_subclass__(cls, kind: str | None = None) -> None:
        super().__init_subclass__()
        if kind:
            cls._kind, cls.changeNotificationName = kind, f"{kind}.Changed"
            cls.representationFactories = dict(cls.representationFactories)

    def _root(self) -> Observable:
        while self._parent is not None:
            self = self._parent
        return self

    def _above(self, kind: str) -> Any:
        node = self._parent
        while node is not None and node._kind != kind:
            node = node._parent
        return node

    def _adopt(self, child: Observable) -> None:
        child.__dict__["_parent"] = self
        if child._active:
            self._activate()

    def _disown(self, child: Observable) -> None:
        if child._parent is self:
            child.__dict__["_parent"] = None

    def _activate(self) -> None:
        node: Observable | None = self
        while node is not None:
            node._active, node = True, node._parent

    def _watching(self) -> Watch:
        if self._watch is None:
            self._watch = Watch()
            WATCHED[id(self)] = cast("BaseObject", self)
            self._activate()
        return self._watch

    def _mark(self) -> bool:
        """Makes this object and those above it dirty. Says whether anything may be listening."""
        while True:
            self._dirty = True
            parent = self._parent
            if parent is None:
                return self._active
            self = parent

    def _announce(self, event: str, data: Any = None) -> None:
        if self._root()._active:
            post(Notification(f"{self._kind}.{event}", self, data))

    def _changed(self, event: str | None = None, data: Any = None) -> None:
        if self._mark():
            if event:
                post(Notification(f"{self._kind}.{event}", self, data))
            post(Notification(self.changeNotificationName, self))

    def _heard(self, message: Notification) -> None:
        """Reacts to a notification from an object directly below this one."""
        if message.name == message.object.changeNotificationName:
            self._changed()

    def _children(self) -> Iterable[Any]:
        """The objects directly below this one that exist so far."""
        return ()

    def _clean(self) -> None:
        if self._dirty:
            self._dirty = False
        for child in self._children():
            if isinstance(child, Observable):
                child._clean()

    @contextmanager
    def _holding(self) -> Iterator[None]:
        if not self._root()._active:
            yield
            return
        self.holdNotifications()
        try:
            yield
        finally:
            self.releaseHeldNotifications()

    @property
    def glyph(self) -> Glyph | None:
        """The glyph that this belongs to."""
        return cast("Glyph | None", self._above("Glyph"))

    @property
    def layer(self) -> Layer | None:
        """The layer that this belongs to."""
        return cast("Layer | None", self._above("Layer"))

    @property
    def layerSet(self) -> LayerSet | None:
        """The layer set that this belongs to."""
        return cast("LayerSet | None", self._above("LayerSet"))

    @property
    def font(self) -> Font | None:
        """The font that this belongs to."""
        return cast("Font | None", self._above("Font"))

    def getParent(self) -> Any:
        """The object that holds this one. For a glyph or a font's guideline, it is the font."""
        is_skipped = self._kind == "Glyph" or (self._parent and self._parent._kind == "Info")
        return self.font if is_skipped else self._parent

    def setParent(self, obj: Observable | None) -> None:
        """Makes changes to this object count as changes to `obj`. It does not insert it there."""
        node = obj
        while node is not None:
            if node is self:
                raise ValueError("an object cannot be inside itself")
            node = node._parent
        self._parent = obj
        if self._active:
            self._activate()

    @property
    def dirty(self) -> bool:
        """Whether this has changed since it was read or saved. Setting it posts `Changed`."""
        return self._dirty

    @dirty.setter
    def dirty(self, value: bool) -> None:
        if value:
            self._mark()
        self._dirty = value
        self._announce("Changed")

    @property
    def dispatcher(self) -> NotificationCenter | None:
        """The notification centre of the font that this is in."""
        root = self._root()
        if root._kind != "Font":
            return None
        center = NotificationCenter(cast("BaseObject", root))
        return cast(NotificationCenter, root.__dict__.setdefault("_center", center))

    def addObserver(
        self,
        observer: object,
        methodName: str,
        notification: str | None,
        identifier: str | None = None,
    ) -> None:
        """Has the method of `observer` called with each such notification, or with all for None.

        The observer is held weakly.
        """
        self._watching().add(observer, methodName, notification, identifier)

    def removeObserver(self, observer: object, notification: str | None) -> None:
        """Ends an observation, or with `"all"` each that `observer` has of this object."""
        if self._watch:
            self._watch.remove(observer, notification)

    def hasObserver(self, observer: object, notification: str | None) -> bool:
        """Whether exactly this observation was added."""
        return self._watch is not None and self._watch.has(observer, notification)

    def findObservations(
        self,
        observer: object = None,
        notification: str | None = None,
        observable: Observable | None = None,
        identifier: str | None = None,
    ) -> list[dict[str, Any]]:
        """The observations of this object that match. `identifier` is a glob pattern."""
        subject = self if observable is None else observable
        watch = subject._watch
        return list(watch.find(subject, observer, notification, identifier)) if watch else []

    def postNotification(self, notification: str, data: Any = None) -> None:
        """Sends a notification from this object."""
        post(Notification(notification, self, data))

    def holdNotifications(self, notification: str | None = None, note: str | None = None) -> None:
        """Queues notifications, each once, until they are released. Holds nest."""
        self._watching().hold((notification, None), note)

    def releaseHeldNotifications(self, notification: str | None = None) -> None:
        """Ends a hold, and sends what was queued if it was the last."""
        self._watching().release((notification, None))

    def disableNotifications(
        self, notification: str | None = None, observer: object = None
    ) -> None:
        """Drops notifications until they are enabled as often as they were disabled."""
        self._watching().disabled[scope(notification, observer)] += 1

    def enableNotifications(self, notification: str | None = None, observer: object = None) -> None:
        """Undoes one `disableNotifications`."""
        self._watching().enable(scope(notification, observer))

    def getRepresentation(self, name: str, **kwargs: Any) -> Any:
        """What the factory `name` makes of this object. It is cached until the object changes."""
        factory = self.representationFactories[name]["factory"]
        cached, key = self._watching().representations, tuple(sorted(kwargs.items()))
        if key not in cached.get(name, ()):
            made = factory(self, **kwargs)
            cached.setdefault(name, {})[key] = made
        return cached[name][key]

    def hasCachedRepresentation(self, name: str, **kwargs: Any) -> bool:
        """Whether `getRepresentation` has this one at hand."""
        return (name, kwargs) in self.representationKeys()

    def representationKeys(self) -> list[tuple[str, dict[str, Any]]]:
        """The name and arguments of each cached representation."""
        cached = self._watch.representations if self._watch else {}
        return [(name, dict(key)) for name, keys in cached.items() for key in keys]

    def destroyRepresentation(self, name: str, **kwargs: Any) -> None:
        """Forgets one representation, or without arguments all of that name."""
        cached = self._watch.representations if self._watch else {}
        if kwargs:
            cached.get(name, {}).pop(tuple(sorted(kwargs.items())), None)
        else:
            cached.pop(name, None)

    def destroyAllRepresentations(self, notification: Notification | None = None) -> None:
        """Forgets every representation."""
        if self._watch:
            self._watch.representations.clear()

    def _invalidate(self, notification: str) -> None:
        for name, entry in self.representationFactories.items():
            if notification in entry["destructiveNotifications"]:
                self.destroyRepresentation(name)


def registerRepresentationFactory(
    cls: type[Observable],
    name: str,
    factory: Callable[..., Any],
    destructiveNotifications: Iterable[str] | None = None,
) -> None:
    """Lets objects of `cls` make the representation `name`.

    It is made anew after any of `destructiveNotifications`, which by default is any change.
    """
    names = destructiveNotifications
    if names is None:
        names = cls.changeNotificationName
    names = {names} if isinstance(names, str) else set(names)
    cls.representationFactories[name] = {"factory": factory, "destructiveNotifications": names}


def unregisterRepresentationFactory(cls: type[Observable], name: str) -> None:
    """Removes a factory that was registered."""
    del cls.representationFactories[name]
