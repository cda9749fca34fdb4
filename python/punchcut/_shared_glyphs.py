"""In a Glyphs source a glyph is one thing in all masters, so what one adds or drops, all do.

The masters are brought into step when the family is built or saved, and not at once. A script may
therefore also make the same change to each master in turn, as it would to UFOs.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field

from punchcut.errors import Error
from punchcut.objects import Font, Glyph, Layer
from punchcut.objects.references import rename_in_font


@dataclass
class Changes:
    """What scripts have done to the glyph set. Each entry names the master that it was done to."""

    renamed: dict[str, tuple[str, Font]] = field(default_factory=dict)
    removed: set[str] = field(default_factory=set)
    added: dict[str, Font] = field(default_factory=dict)


def _agreed_names(layer: Layer) -> list[str]:
    """The names that a layer had when the masters were last in step."""
    data, names = layer.__dict__.get("_agreed", (None, None))
    return list(names if data is layer._data else layer._data.get("names"))


def _agreed_name(glyph: Glyph, layer: Layer) -> str | None:
    """The name that a glyph had then, unless it is new to the layer."""
    for record in (glyph.__dict__.get("_agreed"), glyph._stored):
        if record is not None and record[0] is layer._data:
            return str(record[1])
    return None


def _note_changes(font: Font, changes: Changes) -> None:
    layer = font.layers.defaultLayer
    before = set(_agreed_names(layer))
    new_names = {}
    for glyph in layer._loaded():
        old = _agreed_name(glyph, layer)
        if old is not None and old in before and old != glyph.name:
            new_names[old] = str(glyph.name)
    for old, new in new_names.items():
        other, _ = changes.renamed.setdefault(old, (new, font))
        if other != new:
            raise Error(
                f"glyph '{old}': one master renames it to '{other}', and another to '{new}'\n"
                "  help: in a Glyphs source a glyph has one name in all masters"
            )
    kept, arrived = before - new_names.keys(), set(new_names.values())
    changes.removed.update(kept - layer.keys())
    for name in layer.keys():  # noqa: SIM118 - iterating over a layer would read its glyphs
        if name not in kept and name not in arrived:
            changes.added.setdefault(name, font)


def _apply(layer: Layer, changes: Changes) -> None:
    """Removes and renames the drawings that a script has not dealt with itself."""

    def is_untouched(name: str) -> bool:
        return name in layer and _agreed_name(layer[name], layer) in (name, None)

    arrived = {new for new, _ in changes.renamed.values()} | changes.added.keys()
    for name in changes.removed - arrived:
        if name in layer:
            del layer[name]
    present = {
        _agreed_name(glyph, layer) for glyph in layer._loaded() if not is_untouched(str(glyph.name))
    }
    waiting = [old for old in changes.renamed if old not in present and is_untouched(old)]
    # Two glyphs may trade names, so all leave before any comes back.
    moving = {changes.renamed[old][0]: layer.pop(old) for old in waiting}
    for name, glyph in moving.items():
        layer[name] = glyph


def _follow_references(font: Font, old: str, new: str, origin: Font) -> None:
    """Renames in `font` those references that the script has renamed in `origin`."""
    if old not in origin:
        in_groups = any(old in members for members in origin.groups.values())
        in_kerning = any(old in pair for pair in origin.kerning)
        rename_in_font(font, old, new, not in_groups, not in_kerning)


def _follow_components(font: Font, changes: Changes) -> None:
    for glyph in (glyph for layer in font.layers for glyph in layer if glyph._count("components")):
        for index, component in enumerate(glyph.components):
            new, origin = changes.renamed.get(component.baseGlyph, ("", font))
            model = origin.get(str(glyph.name))
            bases = [] if model is None else [part[0] for part in model._plain_part("components")]
            if bases[index : index + 1] == [new] or (
                new in bases and component.baseGlyph not in bases
            ):
                component.baseGlyph = new


def bring_into_step(fonts: Sequence[Font]) -> None:
    """Adds, removes and renames in every master what a script has in any."""
    changes = Changes()
    for font in fonts:
        _note_changes(font, changes)
    if not (changes.renamed or changes.removed or changes.added):
        return
    orders = [font.glyphOrder for font in fonts]
    for font in fonts:
        for layer in font.layers:
            _apply(layer, changes)
    for font, order in zip(fonts, orders, strict=True):
        for name, origin in changes.added.items():
            if name not in font:
                font.newGlyph(name).copyDataFromGlyph(origin[name])
        for old, (new, origin) in changes.renamed.items():
            _follow_references(font, old, new, origin)
        if changes.renamed:
            _follow_components(font, changes)
        _follow_in_order(font, order, changes)
        for layer in font.layers:
            layer.__dict__["_agreed"] = layer._data, list(layer.keys())
            for glyph in layer._loaded():
                glyph.__dict__["_agreed"] = layer._data, glyph.name


def _follow_in_order(font: Font, order: list[str], changes: Changes) -> None:
    """A renamed glyph keeps its place."""
    if order:
        gone = {old: new for old, (new, _) in changes.renamed.items() if old not in font}
        names = [
            gone.get(name, name) for name in order if name not in changes.removed or name in font
        ]
        font.glyphOrder = list(dict.fromkeys(names))
