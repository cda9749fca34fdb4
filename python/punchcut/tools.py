"""Centring and flipping, colour layers, kern strings, checks and proofs.

`glyphs` and `masters` are names, in which `*` is any text and `?` one character; none means all.
A function that changes glyphs returns their names, and saves nothing.
"""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable
from typing import NamedTuple

from punchcut import _native
from punchcut._family import _names
from punchcut._native import FamilyData
from punchcut._subject import Source, Subject
from punchcut.errors import Diagnostic
from punchcut.glyphtools import _data
from punchcut.objects import PathLike

__all__ = [
    "Finding",
    "center",
    "check",
    "colour_components",
    "colour_layers",
    "flip",
    "kern_strings",
    "proof",
    "turn",
]

Names = str | Iterable[str]


def _change(
    source: Source, work: Callable[[FamilyData], tuple[FamilyData, list[str]]]
) -> list[str]:
    subject = Subject(source)
    result, changed = work(subject.value())
    if changed:
        subject.adopt(result)
    return changed


def center(source: Source, glyphs: Names = (), masters: Names = ()) -> list[str]:
    """Moves each drawing to the middle of its width, as seen along the italic angle."""
    return _change(source, lambda data: _native.center(data, (_names(glyphs), _names(masters))))


def flip(
    source: Source, glyphs: Names = (), masters: Names = (), *, vertical: bool = False
) -> list[str]:
    """Mirrors drawings within their bounds, then corrects direction and start points."""
    chosen = _names(glyphs), _names(masters)
    return _change(source, lambda data: _native.flip(data, chosen, not vertical, vertical))


def turn(source: Source, glyphs: Names = (), masters: Names = ()) -> list[str]:
    """Turns drawings by 180 degrees, then corrects direction and start points."""
    chosen = _names(glyphs), _names(masters)
    return _change(source, lambda data: _native.flip(data, chosen, True, True))


def colour_layers(
    source: Source,
    glyphs: Names = (),
    *,
    svg: PathLike | None = None,
    source_layer: str | None = None,
    fallback_layer: str | None = None,
    group: bool = True,
) -> list[str]:
    """Makes palette layers of painted layers, or of the folder `svg`, as `edit colour-layers`."""
    chosen = _names(glyphs), _names(source_layer or ())
    folder = None if svg is None else os.fsdecode(svg)
    return _change(
        source, lambda data: _native.colour_layers(data, chosen, folder, fallback_layer, group)
    )


def colour_components(source: Source, glyphs: Names = (), masters: Names = ()) -> list[str]:
    """Gives composites the palette layers of their components."""
    chosen = _names(glyphs), _names(masters)
    return _change(source, lambda data: _native.colour_components(data, chosen))


def kern_strings(source: Source) -> list[str]:
    """A line for each group of right sides, with a glyph of each group of left sides."""
    return _native.kern_strings(_data(source))


class Finding(NamedTuple):
    """One thing that `check` found."""

    is_error: bool
    """Whether it stops a build."""
    code: str
    diagnostic: Diagnostic


def check(source: Source) -> list[Finding]:
    """Every fault and doubtful thing, errors first. Invalid font info is warned of on opening."""
    found = _native.check(Subject(source).value())
    return [Finding(is_error, code, Diagnostic(*fields)) for is_error, code, fields in found]


def proof(source: Source) -> str:
    """One HTML page that holds the fonts, for looking them over in a browser."""
    return _native.proof(Subject(source).value())
