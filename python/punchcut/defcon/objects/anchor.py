"""Anchors."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from punchcut import objects
from punchcut.defcon.objects._items import DictItem


class Anchor(DictItem, objects.Anchor, kind="Anchor"):
    """A named position in a glyph. A value that is not set is None."""

    def __init__(self, glyph: Any = None, anchorDict: Mapping[str, Any] | None = None) -> None:
        self._start(glyph, anchorDict)
