"""Guidelines."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from punchcut import objects
from punchcut.defcon.objects._items import DictItem


class Guideline(DictItem, objects.Guideline, kind="Guideline"):
    """A line behind one glyph, or behind all of a font. A value that is not set is None."""

    def __init__(
        self, font: Any = None, glyph: Any = None, guidelineDict: Mapping[str, Any] | None = None
    ) -> None:
        self._start(font if glyph is None else glyph, guidelineDict)
