"""The functions at the top of the package."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping

from punchcut import _native
from punchcut._family import Family
from punchcut._files import uninterrupted
from punchcut.objects import Font, PathLike


def open(path: PathLike) -> Family:
    """Opens a `.ufo`, `.ufoz`, `.designspace`, `.glyphs` or `.glyphspackage`.

    A glyph is read when it is first asked for.
    """
    return Family._open(path)


def _family(source: Family | Font | PathLike) -> Family:
    if isinstance(source, Font):
        return Family._around(source)
    return source if isinstance(source, Family) else open(source)


def build(
    source: Family | Font | PathLike,
    output_dir: PathLike | None = None,
    *,
    formats: str | Iterable[str] = "ttf",
    static: bool = False,
    instances: str | Iterable[str] = (),
    keep_overlaps: bool = False,
    allow_incompatible: bool = False,
) -> dict[str, bytes]:
    """`Family.build` for a family, a font or the path of a source."""
    return _family(source).build(
        output_dir,
        formats=formats,
        static=static,
        instances=instances,
        keep_overlaps=keep_overlaps,
        allow_incompatible=allow_incompatible,
    )


def instance(
    source: Family | PathLike,
    at: str | Mapping[str, float] | None = None,
    *,
    allow_incompatible: bool = False,
    **coordinates: float,
) -> Font:
    """`Family.instance` for a family or the path of a source."""
    return _family(source).instance(at, allow_incompatible=allow_incompatible, **coordinates)


def save(source: Family | Font, path: PathLike | None = None, *, overwrite: bool = False) -> None:
    """`Family.save` or `Font.save`."""
    source.save(path, overwrite=overwrite)


def convert(source: PathLike, target: PathLike, *, overwrite: bool = False) -> None:
    """Writes the source at one path to another, in the format that its extension names."""
    with uninterrupted():
        _native.convert(os.fsdecode(source), os.fsdecode(target), overwrite)
