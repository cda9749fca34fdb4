"""Libs."""

from __future__ import annotations

from typing import Any

from punchcut import objects
from punchcut.defcon.objects.base import BaseDictObject


class Lib(BaseDictObject[str, Any], objects.Lib, kind="Lib"):
    """Any data that a property list can hold, by key."""

    def __init__(self, font: Any = None, layer: Any = None, glyph: Any = None) -> None:
        super().__init__(next((p for p in (glyph, layer, font) if p is not None), None))
