"""UFOs one file at a time, with the API of `fontTools.ufoLib` and its `glifLib`."""

from punchcut.errors import GlifLibError, UFOLibError, UnsupportedUFOFormat
from punchcut.objects import DEFAULT_LAYER_NAME
from punchcut.ufolib._info import (
    fontInfoAttributesVersion2,
    fontInfoAttributesVersion3,
    validateFontInfoVersion2ValueForAttribute,
    validateFontInfoVersion3ValueForAttribute,
    validateInfoVersion2Data,
    validateInfoVersion3Data,
)
from punchcut.ufolib._reader import UFOFileStructure, UFOReader, makeUFOPath
from punchcut.ufolib._writer import UFOWriter
from punchcut.ufolib.glifLib import (
    GlyphSet,
    glyphNameToFileName,
    readGlyphFromString,
    writeGlyphToString,
)

__all__ = [
    "DEFAULT_LAYER_NAME",
    "GlifLibError",
    "GlyphSet",
    "UFOFileStructure",
    "UFOLibError",
    "UFOReader",
    "UFOWriter",
    "UnsupportedUFOFormat",
    "fontInfoAttributesVersion2",
    "fontInfoAttributesVersion3",
    "glyphNameToFileName",
    "makeUFOPath",
    "readGlyphFromString",
    "validateFontInfoVersion2ValueForAttribute",
    "validateFontInfoVersion3ValueForAttribute",
    "validateInfoVersion2Data",
    "validateInfoVersion3Data",
    "writeGlyphToString",
]
