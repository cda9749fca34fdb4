"""Cubic curves to quadratic ones, with the API of `fontTools.cu2qu` and its modules.

The fonts and glyphs may be punchcut's, ufoLib2's, defcon's or fontParts'.
`python -m punchcut.cu2qu` takes the arguments of the `cu2qu` command.
"""

from punchcut.cu2qu.cu2qu import curve_to_quadratic, curves_to_quadratic
from punchcut.cu2qu.errors import (
    ApproxNotFoundError,
    IncompatibleFontsError,
    IncompatibleGlyphsError,
    IncompatibleSegmentNumberError,
    IncompatibleSegmentTypesError,
)
from punchcut.cu2qu.ufo import (
    CURVE_TYPE_LIB_KEY,
    DEFAULT_MAX_ERR,
    font_to_quadratic,
    fonts_to_quadratic,
    glyph_to_quadratic,
    glyphs_to_quadratic,
    logger,
)

__all__ = [
    "CURVE_TYPE_LIB_KEY",
    "DEFAULT_MAX_ERR",
    "ApproxNotFoundError",
    "IncompatibleFontsError",
    "IncompatibleGlyphsError",
    "IncompatibleSegmentNumberError",
    "IncompatibleSegmentTypesError",
    "curve_to_quadratic",
    "curves_to_quadratic",
    "font_to_quadratic",
    "fonts_to_quadratic",
    "glyph_to_quadratic",
    "glyphs_to_quadratic",
    "logger",
]
