"""Checks of what a script is about to write into a UFO."""

from __future__ import annotations

from collections.abc import Mapping
from numbers import Real
from typing import Any

from punchcut import _native
from punchcut.errors import UFOLibError

PNG_SIGNATURE = b"\x89PNG\r\n\x1a\n"
KERNING_PREFIXES = ("public.kern1.", "public.kern2.")
# The specification asks for integers, but fontTools takes any number, and so scripts give them.
_FRACTIONS_TOLERATED = (
    "openTypeHeadLowestRecPPEM",
    "openTypeOS2WinAscent",
    "openTypeOS2WinDescent",
)


def info_problem(key: str, value: Any) -> str | None:
    is_tolerated = key in _FRACTIONS_TOLERATED and isinstance(value, float) and value >= 0
    return None if is_tolerated else _native.info_problem(key, value)


def check_info(entries: Mapping[str, Any]) -> None:
    problems = [info_problem(key, value) for key, value in entries.items()]
    if any(problems):
        raise UFOLibError("invalid font info: " + "; ".join(filter(None, problems)))


def check_groups(groups: Any) -> None:
    if not isinstance(groups, Mapping):
        raise UFOLibError("groups must be a dictionary")
    owners: dict[tuple[str, str], str] = {}
    for name, members in groups.items():
        if not isinstance(name, str) or name in ("", *KERNING_PREFIXES):
            raise UFOLibError(f"{name!r} is not the name of a group")
        if not isinstance(members, list | tuple) or not all(isinstance(m, str) for m in members):
            raise UFOLibError(f"the group '{name}' must be a list of glyph names")
        for side in filter(name.startswith, KERNING_PREFIXES):
            for member in members:
                if (other := owners.setdefault((side, member), name)) != name:
                    raise UFOLibError(f"'{member}' is in two kerning groups: '{other}', '{name}'")


def check_kerning(kerning: Any) -> None:
    if not isinstance(kerning, Mapping):
        raise UFOLibError("kerning must be a dictionary")
    for pair, value in kerning.items():
        if not isinstance(pair, tuple) or [isinstance(side, str) for side in pair] != [True, True]:
            raise UFOLibError(f"{pair!r} is not a pair of names")
        if not isinstance(value, Real):
            raise UFOLibError(f"the kerning of {pair!r} is not a number")


def check_lib(lib: Any) -> None:
    if not isinstance(lib, Mapping):
        raise UFOLibError("a lib must be a dictionary")
    order = lib.get("public.glyphOrder", ())
    if not isinstance(order, list | tuple) or not all(isinstance(name, str) for name in order):
        raise UFOLibError("public.glyphOrder must be a list of glyph names")


def check_color(owner: str, color: Any) -> None:
    if color is not None:
        problem = _native.colour_problem(owner, color if isinstance(color, str) else repr(color))
        if problem:
            raise UFOLibError(problem)


def check_glyph_lib(lib: Mapping[str, Any]) -> None:
    check_color("the glyph's mark", lib.get("public.markColor"))


def check_source(
    font: _native.FontData, path: str, advice: str = "open it with validate=False"
) -> None:
    """Checks a UFO that was just opened. Editors write fractions for integers, so those pass."""
    info = font.get("info")
    try:
        check_info({k: round(v) if isinstance(v, float) else v for k, v in info.items()})
        check_groups(font.get("groups"))
    except (UFOLibError, ValueError, OverflowError) as error:
        raise UFOLibError(f"{path}: {error}\n  help: {advice}") from None


def check_image(name: str, content: Any) -> None:
    if not isinstance(content, bytes) or not content.startswith(PNG_SIGNATURE):
        raise UFOLibError(f"the image '{name}' is not a PNG file")
