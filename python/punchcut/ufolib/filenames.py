"""[File names](https://unifiedfontobject.org/versions/ufo3/conventions/) for users' names.

Each function takes the names that are in use in lower case.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable
from itertools import count

from punchcut import _native

maxFileNameLength = 255
_COUNTER_DIGITS = 15


def userNameToFileName(
    userName: str, existing: Collection[str] = (), prefix: str = "", suffix: str = ""
) -> str:
    """A file name that is safe on every system, and is not among `existing`."""
    if not isinstance(userName, str):
        raise ValueError(f"a name must be text, not {userName!r}")
    natural = _native.file_name(prefix, userName, suffix, [])
    if natural.lower() not in existing:
        return natural
    return _native.file_name(prefix, userName, suffix, list(existing))


def _first_free(stems: Iterable[str], existing: Collection[str], prefix: str, suffix: str) -> str:
    names = (prefix + stem + suffix for stem in stems)
    return next(name for name in names if name.lower() not in existing)


def handleClash1(
    userName: str, existing: Collection[str] = (), prefix: str = "", suffix: str = ""
) -> str:
    """The name followed by the first number of 15 digits that makes it free."""
    stem = userName[: maxFileNameLength - len(prefix + suffix) - _COUNTER_DIGITS]
    return _first_free(
        (f"{stem}{n:0{_COUNTER_DIGITS}}" for n in count(1)), existing, prefix, suffix
    )


def handleClash2(existing: Collection[str] = (), prefix: str = "", suffix: str = "") -> str:
    """The first number that is free as a name."""
    return _first_free(map(str, count(1)), existing, prefix, suffix)
