"""Kerning."""

from __future__ import annotations

from typing import Any

from punchcut import objects
from punchcut.defcon.errors import DefconError
from punchcut.defcon.objects.base import BaseDictObject
from punchcut.ufolib import lookupKerningValue


class Kerning(BaseDictObject[tuple[str, str], float], objects.Kerning, kind="Kerning"):
    """Values by pair. Each member is a glyph or a `public.kern1.` or `public.kern2.` group."""

    def get(self, pair: tuple[str, str], default: Any = 0) -> Any:
        """The value of exactly this pair, or else `default`, which is 0."""
        return dict.get(self, pair, default)

    def find(self, pair: tuple[str, str], default: Any = 0) -> Any:
        """The value that applies to a pair, which may be that of its members' groups."""
        if self.font is None:
            raise DefconError("kerning that is in no font has no groups to look in")
        groups = self.font.groups
        first = groups.getRepresentation("defcon.groups.kerningGlyphToSide1Group")
        second = groups.getRepresentation("defcon.groups.kerningGlyphToSide2Group")
        return lookupKerningValue(pair, self, groups, default, first, second)
