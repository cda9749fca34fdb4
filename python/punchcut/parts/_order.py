"""The glyph order, which fontParts keeps in step with the glyphs."""

from __future__ import annotations

from punchcut import objects


def follow_in_order(font: objects.Font | None, removed: str | None, added: str | None) -> None:
    """A name leaves the order once no layer has it, and a new one takes its place or goes last."""
    if font is None:
        return
    order = font.glyphOrder
    new = [] if added is None or added in order else [added]
    if removed is not None and removed in order and not any(removed in it for it in font.layers):
        index = order.index(removed)
        order[index : index + 1] = new
    elif new:
        order += new
    else:
        return
    font.glyphOrder = order
