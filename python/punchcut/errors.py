"""What punchcut raises and warns of."""

from __future__ import annotations

import sys
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from typing import Any, ClassVar, NamedTuple

__all__ = [
    "ApproxNotFoundError",
    "DefconError",
    "DesignSpaceDocumentError",
    "Diagnostic",
    "Error",
    "ExtrasNotInstalledError",
    "GlifLibError",
    "IncompatibleFontsError",
    "IncompatibleGlyphsError",
    "IncompatibleSegmentNumberError",
    "IncompatibleSegmentTypesError",
    "SourceWarning",
    "TTLibError",
    "UFOLibError",
    "UnsupportedGLIFFormat",
    "UnsupportedUFOFormat",
    "VariationModelError",
]


class Diagnostic(NamedTuple):
    """One fault: what it is, where, and what to do."""

    message: str
    file: str | None
    line: int | None
    glyph: str | None
    master: str | None
    help: str | None


class Error(Exception):
    """The base of punchcut's exceptions.

    A script that still imports the library that punchcut stands in for can go on catching that
    library's exception: the one raised is then an instance of both.
    """

    diagnostics: tuple[Diagnostic, ...] = ()
    """Every fault that the engine found."""

    _peer_module: ClassVar[str] = "ufoLib2.errors"

    def __new__(cls, *args: Any) -> Any:
        peer = getattr(sys.modules.get(cls._peer_module), cls.__name__, None)
        own: Any = cls
        return Exception.__new__(cls if peer is None else _joined(own, peer), *args)

    def __init__(self, *args: Any) -> None:
        self.args = args

    __str__ = Exception.__str__

    def __reduce__(self) -> tuple[Any, ...]:
        return globals().get(type(self).__name__, type(self)), self.args, self.__dict__


@cache
def _joined(own: type[Error], peer: type[Exception]) -> type[Error]:
    if issubclass(own, peer):
        return own
    return type(own.__name__, (own, peer), {"__module__": own.__module__})


class ExtrasNotInstalledError(Error):
    """An optional package is missing."""


class UFOLibError(Error):
    """A UFO cannot be read or written."""

    _peer_module = "fontTools.ufoLib.errors"


class GlifLibError(UFOLibError):
    """A glyph cannot be read or written."""


class UnsupportedUFOFormat(UFOLibError):
    """The version is not UFO 1, 2 or 3."""


class UnsupportedGLIFFormat(GlifLibError):
    """The version is not GLIF 1 or 2, or is too new for the UFO."""


class DefconError(Error):
    """`punchcut.defcon` was asked for something that cannot be done."""

    _peer_module = "defcon.errors"

    report: Any = None
    """Details that the raiser may attach."""


class DesignSpaceDocumentError(Error):
    """A designspace document is at fault."""

    _peer_module = "fontTools.designspaceLib"


class VariationModelError(Error):
    """Masters do not make a variation model."""

    _peer_module = "fontTools.varLib.errors"


class ApproxNotFoundError(Error):
    """No quadratic spline is near enough to a curve."""

    _peer_module = "fontTools.cu2qu.errors"


class IncompatibleGlyphsError(Error):
    """The drawings of a glyph do not match, so they cannot be converted together."""

    _peer_module = "fontTools.cu2qu.errors"

    glyphs: Sequence[Any] = ()
    """The drawings."""


class IncompatibleSegmentNumberError(IncompatibleGlyphsError):
    """The drawings of a glyph have different numbers of segments."""


class IncompatibleSegmentTypesError(IncompatibleGlyphsError):
    """The drawings of a glyph have segments of different types."""

    segments: dict[int, list[str]]
    """By the index of each such segment, its type in each drawing."""


class IncompatibleFontsError(Error):
    """Some glyphs do not match across fonts."""

    _peer_module = "fontTools.cu2qu.errors"

    glyph_errors: dict[str, IncompatibleGlyphsError]
    """The fault of each of those glyphs, by name."""


class TTLibError(Error):
    """A compiled font or a TTX file is at fault."""

    _peer_module = "fontTools.ttLib"


class SourceWarning(UserWarning):
    """Something in a source deserves a look, but does not stop the work."""


def _failure(text: str, faults: list[Any]) -> Error:
    error = Error(text.removeprefix("error: "))
    error.diagnostics = tuple(Diagnostic(*fault) for fault in faults)
    return error


def _warn(text: str) -> None:
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").partition(".")[0] == "punchcut":
        frame, level = frame.f_back, level + 1
    warnings.warn(text.removeprefix("warning: "), SourceWarning, stacklevel=level)


def _recast(error: Exception, kind: type[Error]) -> Error:
    if isinstance(error, kind):
        return error
    recast = kind(str(error))
    recast.diagnostics = getattr(error, "diagnostics", ())
    return recast


@contextmanager
def _raising(kind: type[Error]) -> Iterator[None]:
    """Raises the engine's faults, and values that it cannot hold, as `kind`."""
    try:
        yield
    except (Error, TypeError, ValueError, OverflowError) as error:
        raise _recast(error, kind) from None
