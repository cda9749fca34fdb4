"""Looking up kerning through groups."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import product
from typing import Any

from punchcut.objects import Groups


def lookupKerningValue(
    pair: tuple[str, str],
    kerning: Mapping[tuple[str, str], float],
    groups: Mapping[str, Sequence[str]],
    fallback: Any = 0,
    glyphToFirstGroup: Mapping[str, str] | None = None,
    glyphToSecondGroup: Mapping[str, str] | None = None,
) -> Any:
    """The value that applies to a pair. An exception for a glyph goes before its group's value.

    The last two arguments give each glyph's kerning group, and spare working that out each time.
    """
    choices = []
    for side, member, known in zip(
        (1, 2), pair, (glyphToFirstGroup, glyphToSecondGroup), strict=True
    ):
        if known is None:
            known = Groups(groups)._group_by_glyph(side)  # type: ignore[arg-type]
        choices.append((member, known.get(member, member)))
    return next((kerning[a, b] for a, b in product(*choices) if (a, b) in kerning), fallback)
