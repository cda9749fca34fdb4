"""Making what refers to a glyph follow it to a new name."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from punchcut.objects.font import Font


def rename_in_font(font: Font, old: str, new: str, groups: bool, kerning: bool) -> None:
    def renamed(names: Any) -> list[str]:
        return [new if name == old else name for name in names]

    for name, members in list(font.groups.items()) if groups else ():
        if old in members:
            font.groups[name] = renamed(members)
    for pair in [pair for pair in font.kerning if old in pair] if kerning else ():
        first, second = renamed(pair)
        font.kerning[first, second] = font.kerning.pop(pair)
