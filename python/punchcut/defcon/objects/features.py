"""Feature code."""

from __future__ import annotations

from typing import Any

from punchcut import objects
from punchcut.defcon.objects.base import BaseObject


class Features(BaseObject, objects.Features, kind="Features"):
    """A font's feature code. In a new font its `text` is None."""

    def __init__(self, font: Any = None) -> None:
        self.__dict__.update(text=None, _parent=font)

    def __bool__(self) -> bool:
        return True

    def __str__(self) -> str:
        return self._plain()
