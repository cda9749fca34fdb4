"""Following what other programs change in a UFO while it is open.

The font is made to stand on the UFO as it is now. Objects that a script holds keep their values
until they are reloaded, and a save writes only those that the script changed.
"""

from __future__ import annotations

import os
from copy import deepcopy
from dataclasses import dataclass, field
from typing import Any

from punchcut._native import FontData, LayerData
from punchcut.errors import DefconError, Error, UFOLibError, _raising

Report = tuple[list[str], list[str], list[str]]
FONT_FILES = ("info", "kerning", "groups", "features", "lib")


@dataclass
class News:
    """What changed on disk among some glyphs, layers or files, and has not been reloaded."""

    modified: set[str] = field(default_factory=set)
    added: set[str] = field(default_factory=set)
    deleted: set[str] = field(default_factory=set)
    is_info_modified: bool = False
    unreported: set[str] = field(default_factory=set)
    """What is modified, and no script has been told so. A save does not overwrite it."""

    def note_modified(self, name: str) -> None:
        self.modified.add(name)
        self.unreported.add(name)

    def forget(self, name: str) -> None:
        for names in (self.modified, self.added, self.deleted, self.unreported):
            names.discard(name)

    def report(self) -> Report:
        """What was added is part of the font at once, so it is reported only once."""
        added, self.added, self.unreported = sorted(self.added), set(), set()
        return sorted(self.modified), added, sorted(self.deleted)

    def follow(self, members: dict[str, Any], before: list[str], now: list[str]) -> None:
        """Adds to `members` what has appeared, and drops what has gone without having been read."""
        known = set(before)
        for name in now:
            if name not in known and name not in members:
                members[name] = None
                self.added.add(name)
        self.deleted.difference_update(now)
        for name in known.difference(now) & members.keys():
            self.deleted.add(name)
            if members[name] is None:
                del members[name]


def catch_up(font: Any) -> None:
    """Makes a font stand on its UFO as that is now, and notes what is different."""
    if font is None or font.path is None or font._family is not None:
        raise DefconError("only a font that is saved as a UFO can look for changes or reload")
    # Layers and files are compared with what was read, so they have to exist first.
    layers, stores = font.layers, (font.data, font.images)
    with _raising(UFOLibError):
        now = FontData.open(font._absolute_path)
    before, font._data = font._data, now
    for name in font._parts.keys() & FONT_FILES:
        if before.get(name) != now.get(name):
            font._as_read.setdefault(name, before.get(name))
            font._news.note_modified(name)
    for store in stores:
        _follow_files(store, now)
    _follow_layers(layers, before, now)


def _follow_files(store: Any, now: FontData) -> None:
    before, folder = store._source, store._folder
    old_names, names = before.get(folder), now.get(folder)
    for name in set(old_names).intersection(names):
        content = store._files.get(name)
        if content is not None and (old := before.file(folder, name)) != now.file(folder, name):
            if content == old:
                store._news.modified.add(name)
                store._files[name] = None
            else:
                store._news.note_modified(name)
    store._news.follow(store._files, old_names, names)
    store._source = now


def _follow_layers(layers: Any, before: FontData, now: FontData) -> None:
    stored = {layer.get("name"): layer for layer in now.layers()}
    known = {layer.get("name") for layer in before.layers()}
    for layer in layers:
        name = layer._data.get("name")
        if name in known:
            _follow_glyphs(layer, stored.get(name, LayerData()))
            if name not in stored:
                layers._news.deleted.add(layer.name)
    for name, data in stored.items():
        if name not in known and name not in layers:
            layers._add_stored(data)
            layers._news.added.add(name)


def _follow_glyphs(layer: Any, now: LayerData) -> None:
    before, layer._data = layer._data, now
    names = set(now.get("names"))
    if any(before.get(key) != now.get(key) for key in ("color", "lib")):
        layer._news.is_info_modified = True
    for glyph in layer._loaded():
        home, name, as_read = glyph._stored or (None, "", None)
        if home is not before:
            continue
        if name not in names:
            glyph._stored = None
            continue
        glyph._stored = now, name, as_read
        if glyph.name not in layer._news.modified and _differs(now, name, as_read):
            layer._news.note_modified(glyph.name)
    layer._news.follow(layer._glyphs, before.get("names"), now.get("names"))
    if layer._news.added or layer._news.deleted:
        layer._unicode_data = None


def _differs(layer: LayerData, name: str, as_read: Any) -> bool:
    try:
        return bool(layer.glyph(name).differences(as_read))
    except Error:
        return True


def layers_report(layers: Any) -> dict[str, Any]:
    data = layers.font._data
    names = [layer.get("name") for layer in data.layers()]
    _, added, deleted = layers._news.report()
    modified = {}
    for layer in layers:
        lists = dict(zip(("modified", "added", "deleted"), layer._news.report(), strict=True))
        if layer.name not in deleted and (layer._news.is_info_modified or any(lists.values())):
            modified[layer.name] = {"info": layer._news.is_info_modified, **lists}
    return {
        "defaultLayer": names[data.get("default_layer")] != layers.defaultLayer.name,
        "order": bool(added) or names != layers.layerOrder,
        "added": added,
        "deleted": deleted,
        "modified": modified,
    }


def font_report(font: Any) -> dict[str, Any]:
    modified, _, _ = font._news.report()
    report: dict[str, Any] = {
        name: name in modified if name in font._parts else None for name in FONT_FILES
    }
    report["layers"] = layers_report(font.layers)
    kinds = ("modified", "added", "deleted")
    report["images"] = dict(zip(kinds, font.images._news.report(), strict=True))
    report["data"] = dict(
        zip([f"{kind}Data" for kind in kinds], font.data._news.report(), strict=True)
    )
    glyphs = report["layers"]["modified"].get(font.layers.defaultLayer.name, {})
    report.update({f"{kind}Glyphs": glyphs.get(kind) for kind in kinds})
    return report


def reload_part(font: Any, name: str) -> None:
    catch_up(font)
    value = font._data.get(name)
    part = getattr(font, name)
    part.setDataFromSerialization({"text": value} if name == "features" else value)
    if name == "info":
        part._stored = deepcopy(value)
    font._as_read.pop(name, None)
    font._news.forget(name)


def refuse_conflicts(font: Any) -> None:
    """Raises if a save would overwrite a change on disk that no script has been told of."""
    conflicts = sorted(font._news.unreported.intersection(font._parts_to_save()))
    conflicts += sorted(font.data._news.unreported | font.images._news.unreported)
    for layer in font.layers:
        for name in sorted(layer._news.unreported & layer._glyphs.keys()):
            if layer._entry(name, layer[name], False)[1] is not None:
                conflicts.append(f"glyph '{name}'")
    if conflicts:
        raise UFOLibError(
            f"{os.fsdecode(font.path)}: changed both here and on disk: {', '.join(conflicts)}\n"
            "  help: nothing was saved; reload it, or save with overwrite=True"
        )
