"""Colours."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Any

from punchcut.objects.misc import as_color


def _numbers(text: str) -> list[float]:
    numbers = [float(part) for part in text.split(",")]
    return [int(number) if number.is_integer() else number for number in numbers]


class Color(str):
    """A colour as a UFO spells it. Iterating gives its red, green, blue and alpha."""

    def __new__(cls, value: str | Iterable[float]) -> Color:
        parts = _numbers(value) if isinstance(value, str) else list(value)
        if len(parts) != 4 or not all(0 <= part <= 1 for part in parts):
            raise ValueError(f"{value!r} is not a colour: give four numbers from 0 to 1")
        return super().__new__(cls, as_color(parts))

    @classmethod
    def _as_stored(cls, text: str | None) -> Color | None:
        """A colour from a source keeps its spelling, so that a save does not rewrite it."""
        return None if text is None else str.__new__(cls, text)

    def __reduce__(self) -> tuple[Any, ...]:
        return self._as_stored, (str(self),)

    def __iter__(self) -> Iterator[float]:
        return iter(_numbers(self))

    @property
    def r(self) -> float:
        """Red, from 0 to 1."""
        return _numbers(self)[0]

    @property
    def g(self) -> float:
        """Green, from 0 to 1."""
        return _numbers(self)[1]

    @property
    def b(self) -> float:
        """Blue, from 0 to 1."""
        return _numbers(self)[2]

    @property
    def a(self) -> float:
        """Opacity, from 0 to 1."""
        return _numbers(self)[3]


def optional_color(value: Any) -> Color | None:
    return value if value is None or isinstance(value, Color) else Color(value)
