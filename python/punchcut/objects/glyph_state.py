"""Where a glyph's values live, and how they pass to and from the engine."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from copy import deepcopy
from typing import Any

from punchcut._native import GlyphData
from punchcut.objects.anchor import Anchor
from punchcut.objects.base import Field, Holder, Part
from punchcut.objects.component import Component
from punchcut.objects.contour import Contour
from punchcut.objects.dicts import Lib
from punchcut.objects.guideline import Guideline
from punchcut.objects.image import Image
from punchcut.objects.lists import OwnedList, remove_each
from punchcut.objects.notifications import Notification

KINDS: dict[str, Any] = {
    "contours": Contour,
    "components": Component,
    "anchors": Anchor,
    "guidelines": Guideline,
}
SCALARS = ("width", "height", "note")
OUTLINE = ("contours", "components")
EVERYTHING = (*KINDS, *SCALARS, "unicodes", "image", "lib")

_ECHOES = {
    "Contour.Changed": "ContoursChanged",
    "Component.Changed": "ComponentsChanged",
    "Anchor.Changed": "AnchorsChanged",
    "Guideline.Changed": "GuidelinesChanged",
    "Image.Changed": "ImageChanged",
    "Lib.Changed": "LibChanged",
}
# These change how the glyph looks, but not what it holds.
_OUTSIDE_CHANGES = {
    "Component.BaseGlyphDataChanged": "ComponentsChanged",
    "Image.ImageDataChanged": "ImageChanged",
}


class GlyphState(Holder):
    """An immutable value in the engine, overridden by the parts that a script has asked for.

    A whole-glyph operation therefore makes no Python object that did not exist, and updates in
    place those that do.
    """

    width = Field[float]()
    """The horizontal advance."""
    height = Field[float]()
    """The vertical advance."""
    note = Field[str | None]()
    unicodes = Part[list[int]]()
    """The code points. The first is the primary one."""
    contours = Part[list[Contour]]()
    components = Part[list[Component]]()
    anchors = Part[list[Anchor]]()
    guidelines = Part[list[Guideline]]()
    image = Part[Image]()
    """The picture behind the glyph. Setting None clears it."""
    lib = Part[Lib]()
    tempLib = Part[Lib]()
    """Like `lib`, but never saved."""

    _data: GlyphData
    _name: str | None
    # The layer's data, the name and the value that the glyph was read or last saved with.
    _stored: tuple[object, str, GlyphData] | None = None

    def _make(self, name: str) -> Any:
        if name == "tempLib":
            return Lib()
        plain = self._data.get(name)
        if name == "lib":
            return self._own(name, Lib(plain))
        if name == "image":
            return self._own(name, Image(*plain or ()))
        if name in KINDS:
            plain = [self._new_item(name, values) for values in plain]
        return OwnedList._of(self, name, plain)

    def _new_item(self, name: str, plain: Any) -> Any:
        """A contour, component, anchor or guideline for the list `name`."""
        return KINDS[name]._of(plain)

    def _assign(self, name: str, value: Any) -> None:
        if name in ("lib", "tempLib"):
            Lib._assign_to(self, name, value)
        elif name == "image":
            self._assign_image(value)
        elif name in ("anchors", "guidelines"):
            markers = [KINDS[name].coerce_from_dict(item) for item in value]
            items = getattr(self, name)
            remove_each(self, items)
            with self._holding():
                for marker in markers:
                    items.append(marker)
        else:
            value = [] if value is None else list(value)
            old = self._part(name)
            self._parts[name] = items = old._handed_over()
            if name != "unicodes" or value != old:
                items[:] = value

    def _assign_image(self, value: Mapping[str, Any] | None) -> None:
        if value is None:
            if not self.image:
                self.image.clear()
                return
            self._announce("ImageWillBeCleared")
            self.image.clear()
            self._announce("ImageCleared")
        elif isinstance(value, Image):
            self._install("image", value)
        else:
            self._install("image", Image(**self.image._values()))
            self.image.setDataFromSerialization(value)
        self._changed("ImageChanged")

    def _plain_part(self, name: str) -> Any:
        part = self._parts.get(name)
        if part is None:
            return self._data.get(name)
        if name in KINDS:
            kind = KINDS[name]
            if name in OUTLINE:
                return [kind._plain(item) for item in part]
            return [kind.coerce_from_dict(item)._plain() for item in part]
        return part if name == "unicodes" else part._plain()

    def _value(self, fields: Collection[str] = EVERYTHING) -> GlyphData:
        """The glyph as the engine takes it. Only `fields` are sure to be up to date."""
        changes = {name: self._plain_part(name) for name in self._parts if name in fields}
        if "width" in fields:
            changes.update(
                name=self._name or "", width=self.width, height=self.height, note=self.note
            )
        return self._data.replace(changes) if changes else self._data

    def _outline(self) -> GlyphData:
        return self._value(OUTLINE) if self._parts else self._data

    @property
    def identifiers(self) -> set[str]:
        """The identifiers of all that is in the glyph."""
        found = {component[2] for component in self._plain_part("components")}
        for points, identifier in self._plain_part("contours"):
            found.update([identifier], (point[-1] for point in points))
        for name in ("anchors", "guidelines"):
            found.update(marker[-1] for marker in self._plain_part(name))
        return found - {None}

    def _count(self, name: str) -> int:
        part = self._parts.get(name)
        return self._data.counts()[OUTLINE.index(name)] if part is None else len(part)

    def _absorb(self, before: GlyphData, after: GlyphData, in_place: bool = True) -> None:
        """Takes on whatever an operation changed.

        With `in_place` each existing object gets the values at its index. Otherwise those that
        are unchanged stay, and the rest are replaced.
        """
        fields = after.differences(before)
        is_heard = bool(fields) and self._mark()
        for name in fields:
            if name in SCALARS:
                setattr(self, name, after.get(name))
            elif is_heard or name in self._parts:
                self._update_part(name, after.get(name), in_place)
        self._data = after

    def _update_part(self, name: str, plain: Any, in_place: bool) -> None:
        part = self._part(name)
        if name == "lib":
            part.setDataFromSerialization(plain)
        elif name == "image":
            part._update(plain)
        elif name == "unicodes":
            part[:] = plain
        elif in_place and len(part) == len(plain) and all(isinstance(p, KINDS[name]) for p in part):
            for item, values in zip(part, plain, strict=True):
                item._update(values)
        else:
            kept: dict[str, list[Any]] = {}
            for item, values in zip(part, self._value([name]).get(name), strict=True):
                kept.setdefault(repr(values), []).append(item)
            twins = ((kept.get(repr(values)), values) for values in plain)
            part[:] = [same.pop(0) if same else self._new_item(name, new) for same, new in twins]

    def _copy_state(self, source: GlyphState, memo: dict[int, Any]) -> None:
        """Starts this glyph as a deep copy, even of values that the engine would refuse."""
        self.__dict__.update({name: source.__dict__[name] for name in ("_data", "_name", *SCALARS)})
        self._parts = {}
        for name, part in source._parts.items():
            if name == "contours":
                items = [self._new_item(name, Contour._plain(item)) for item in part]
                self._parts[name] = OwnedList._of(self, name, items)
            elif isinstance(part, list):
                self._parts[name] = OwnedList._of(self, name, deepcopy(list(part), memo))
            else:
                self._parts[name] = self._own(name, deepcopy(part, memo))

    def _will_change(self, key: str, fate: str, item: Any) -> None:
        self._announce(f"{item._kind}WillBe{fate}", {"object": item})

    def _list_changed(self, key: str, before: list[Any] | None) -> None:
        data = None
        if key == "unicodes":
            if before == self.unicodes:
                return
            data = {"oldValue": before, "newValue": list(self.unicodes)}
        elif key == "components" and self.layer is not None:
            self.layer._users = None
        self._changed(f"{key.title()}Changed", data)

    def _heard(self, message: Notification) -> None:
        if message.name in _ECHOES:
            self._changed(_ECHOES[message.name])
        elif message.name in _OUTSIDE_CHANGES:
            self._announce(_OUTSIDE_CHANGES[message.name])
            self._announce("Changed")

    def _memento(self) -> GlyphData:
        return self._value()

    def _recall(self, memento: GlyphData) -> None:
        self._absorb(self._value(), memento)

    def _serial(self) -> dict[str, Any]:
        data: dict[str, Any] = {"name": self._name, "unicodes": list(self.unicodes)}
        data.update({name: getattr(self, name) for name in SCALARS})
        data.update({name: getattr(self, name)._serial() for name in ("lib", "tempLib", "image")})
        for name in KINDS:
            key = "_contours" if name == "contours" else name
            data[key] = [item._serial() for item in getattr(self, name)]
        return data

    def setDataFromSerialization(self, data: Mapping[Any, Any]) -> None:
        for name in ("name", "unicodes", *SCALARS):
            if name in data:
                setattr(self, name, data[name])
        for name in ("lib", "tempLib", "image"):
            if name in data:
                getattr(self, name).setDataFromSerialization(data[name])
        for name in KINDS:
            entries = data.get("_contours" if name == "contours" else name)
            if entries is not None:
                items = [self._new_item(name, _BLANKS[name]) for _ in entries]
                for item, entry in zip(items, entries, strict=True):
                    item.setDataFromSerialization(entry)
                self._part(name)[:] = items
        if "_shallowLoadedContours" in data:
            # This is how defcon gives the contours of a glyph that it has not fully read.
            self.contours = [
                self._new_item("contours", _shallow_contour(entry))
                for entry in data["_shallowLoadedContours"]
            ]


def _shallow_contour(entry: Mapping[str, Any]) -> tuple[list[Any], str | None]:
    points = []
    for (position,), labels in entry["points"]:
        others = (labels.get(key) for key in ("segmentType", "smooth", "name", "identifier"))
        points.append((*position, *others))
    return points, entry.get("identifier")


_BLANKS: dict[str, Any] = {
    "contours": ([], None),
    "components": ("", (1, 0, 0, 1, 0, 0), None, None),
    "anchors": (None,) * 5,
    "guidelines": (None,) * 6,
}
