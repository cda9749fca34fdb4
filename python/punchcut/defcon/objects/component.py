"""Components."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from punchcut import objects
from punchcut.defcon.objects._items import Item
from punchcut.objects.misc import as_transform

# ufoProcessor imports this name.
_defaultTransformation = (1, 0, 0, 1, 0, 0)


class Component(Item, objects.Component, kind="Component"):
    """Another glyph of the same layer, drawn through a transformation."""

    def __init__(self, glyph: Any = None) -> None:
        self._fill((None, _defaultTransformation, None, None))
        self._expect_to_join(glyph)

    def _fill(self, plain: Sequence[Any]) -> None:
        base, matrix, identifier, self._extras = plain
        self.__dict__.update(
            baseGlyph=base, transformation=as_transform(matrix), identifier=identifier
        )
