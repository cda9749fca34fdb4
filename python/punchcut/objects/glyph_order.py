"""The glyph order, which defcon and fontParts keep in step with the glyphs."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from punchcut.objects.font import Font


def update_order(font: Font, removed: str | None, added: str | None) -> None:
    """A new name takes the place of the removed one, or else goes last."""
    order = font.glyphOrder
    new = [] if added is None or added in order else [added]
    if removed is not None and removed != added and removed in order:
        index = order.index(removed)
        order[index : index + 1] = new
    elif new:
        order += new
    else:
        return
    font.glyphOrder = order


def follow_in_order(font: Font | None, removed: str | None, added: str | None) -> None:
    """`update_order`, except that a name stays for as long as any layer has it."""
    if font is not None:
        is_gone = not any(removed in layer for layer in font.layers)
        update_order(font, removed if is_gone else None, added)
