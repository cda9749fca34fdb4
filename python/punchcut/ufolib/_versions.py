"""The versions of the UFO and GLIF formats."""

from __future__ import annotations

from enum import Enum
from typing import Any, TypeVar

V = TypeVar("V", bound="FormatVersion")


class FormatVersion(tuple[int, int], Enum):
    """A major and a minor number. It is also made of a major number alone, or None: the latest."""

    @classmethod
    def _missing_(cls, value: Any) -> Any:
        if value is None:
            return cls.default()
        return next((version for version in cls if version.major == value), None)

    @classmethod
    def default(cls: type[V]) -> V:
        """The latest version."""
        return list(cls.__members__.values())[-1]

    @property
    def major(self) -> int:
        """The first number."""
        return self[0]

    @property
    def minor(self) -> int:
        """The second number."""
        return self[1]

    def __str__(self) -> str:
        return f"{self.major}.{self.minor}"


class UFOFormatVersion(FormatVersion):
    """A version of the UFO format."""

    FORMAT_1_0 = 1, 0
    FORMAT_2_0 = 2, 0
    FORMAT_3_0 = 3, 0


class GLIFFormatVersion(FormatVersion):
    """A version of the GLIF format."""

    FORMAT_1_0 = 1, 0
    FORMAT_2_0 = 2, 0


def known(kind: type[V], version: Any, error: type[Exception]) -> V:
    """`version` as one of `kind`, or else `error` is raised."""
    try:
        return kind(version)
    except ValueError:
        name = kind.__name__.removesuffix("FormatVersion")
        raise error(f"Unsupported {name} format: {version!r}") from None
