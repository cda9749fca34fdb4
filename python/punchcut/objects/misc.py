"""Small types and helpers."""

from __future__ import annotations

import os
import uuid
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from typing import Any, ClassVar, NamedTuple, Protocol, TypeVar, runtime_checkable

from fontTools.misc.transform import Transform

from punchcut._native import GlyphData
from punchcut.objects.constants import DEFAULT_LAYER_NAME as DEFAULT_LAYER_NAME
from punchcut.objects.constants import OBJECT_LIBS_KEY as OBJECT_LIBS_KEY

EMPTY = GlyphData()

PathLike = str | bytes | os.PathLike[str] | os.PathLike[bytes]
R = TypeVar("R", bound="AttrDictMixin")


class BoundingBox(NamedTuple):
    """The extent of a shape."""

    xMin: float
    yMin: float
    xMax: float
    yMax: float


@runtime_checkable
class Drawable(Protocol):
    """What can draw itself with a segment pen."""

    def draw(self, pen: Any) -> None: ...


@runtime_checkable
class DrawablePoints(Protocol):
    """What can draw itself with a point pen."""

    def drawPoints(self, pen: Any, /) -> None: ...


@runtime_checkable
class GlyphSet(Protocol):
    """Where components find their glyphs: a font, a layer or a dictionary."""

    def __contains__(self, name: object, /) -> bool: ...
    def __getitem__(self, name: str, /) -> Any: ...


class HasIdentifier(Protocol):
    """What can have a lib of its own in `public.objectLibs`."""

    identifier: Any


class AttrDictMixin(Mapping[str, Any]):
    """Shows the attributes that are not None as a mapping, under their keys in a UFO."""

    _fields: ClassVar[tuple[str, ...]]

    @classmethod
    def _attribute(cls, key: str) -> str:
        name = key if key in cls._fields else f"{key}_"
        if name not in cls._fields:
            raise KeyError(key)
        return name

    def __getitem__(self, key: str) -> Any:
        value = getattr(self, self._attribute(key))
        if value is None:
            raise KeyError(key)
        return value

    def __iter__(self) -> Iterator[str]:
        return (name.rstrip("_") for name in self._fields if getattr(self, name) is not None)

    def __len__(self) -> int:
        return sum(1 for _ in self)

    @classmethod
    def coerce_from_dict(cls: type[R], value: Mapping[str, Any]) -> R:
        """`value` if it is of this class, and otherwise an object made of its entries."""
        if isinstance(value, cls):
            return value
        if not isinstance(value, Mapping):
            raise TypeError(f"expected {cls.__name__} or a mapping, not {type(value).__name__}")
        return cls(**{f"{k}_" if f"{k}_" in cls._fields else k: v for k, v in value.items()})


def expect(value: object, kind: type) -> None:
    if not isinstance(value, kind):
        wanted, found = kind.__name__, type(value).__name__
        if wanted != found:
            raise TypeError(f"Expected {wanted}, found {found}")
        library = type(value).__module__.partition(".")[0]
        advice = "; copy it with Glyph.copyDataFromGlyph" if wanted == "Glyph" else ""
        raise TypeError(f"Expected punchcut's {wanted}, found one of {library}{advice}")


def as_transform(value: Sequence[float]) -> Transform:
    return value if isinstance(value, Transform) else Transform(*value)


def as_color(value: Any) -> Any:
    """A colour as a UFO spells it, which defcon also takes as four numbers."""
    if isinstance(value, tuple | list):
        return ",".join(f"{part:.5f}".rstrip("0").rstrip(".") for part in value)
    return value


def box(data: GlyphData, of_controls: bool = False) -> BoundingBox | None:
    bounds = data.bounds(of_controls)
    return None if bounds is None else BoundingBox(*bounds)


def unionBounds(first: BoundingBox | None, second: BoundingBox | None) -> BoundingBox | None:
    """The box around two others, either of which may be None."""
    if first is None or second is None:
        return first or second
    return BoundingBox(*map(min, first[:2], second[:2]), *map(max, first[2:], second[2:]))


def new_identifier(taken: Collection[str]) -> str:
    while (identifier := uuid.uuid4().hex[:10]) in taken:
        pass
    return identifier


def object_lib(lib: dict[str, Any], item: HasIdentifier) -> dict[str, Any]:
    if item.identifier is None:
        item.identifier = str(uuid.uuid4())
    found: dict[str, Any] = lib.setdefault(OBJECT_LIBS_KEY, {}).setdefault(item.identifier, {})
    return found


def prune_object_libs(lib: dict[str, Any], identifiers: Callable[[], Iterable[str]]) -> None:
    """Drops the libs that are empty, or whose objects are gone."""
    libs = lib.get(OBJECT_LIBS_KEY)
    if isinstance(libs, dict):
        alive = set(identifiers())
        for key in [key for key, value in libs.items() if not value or key not in alive]:
            del libs[key]
