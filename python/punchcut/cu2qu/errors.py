"""The exceptions of `fontTools.cu2qu.errors`."""

from punchcut.errors import (
    ApproxNotFoundError,
    Error,
    IncompatibleFontsError,
    IncompatibleGlyphsError,
    IncompatibleSegmentNumberError,
    IncompatibleSegmentTypesError,
)

__all__ = [
    "ApproxNotFoundError",
    "Error",
    "IncompatibleFontsError",
    "IncompatibleGlyphsError",
    "IncompatibleSegmentNumberError",
    "IncompatibleSegmentTypesError",
]
