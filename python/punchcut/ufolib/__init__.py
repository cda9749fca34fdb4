"""UFOs one file at a time, with the API of `fontTools.ufoLib` and its `glifLib`."""

from importlib import import_module

from punchcut.errors import GlifLibError, UFOLibError, UnsupportedGLIFFormat, UnsupportedUFOFormat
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
from punchcut.ufolib._versions import GLIFFormatVersion, UFOFormatVersion
from punchcut.ufolib._writer import UFOWriter
from punchcut.ufolib.filenames import userNameToFileName
from punchcut.ufolib.glifLib import (
    GlyphSet,
    glyphNameToFileName,
    readGlyphFromString,
    writeGlyphToString,
)
from punchcut.ufolib.kerning import lookupKerningValue

plistlib = import_module("fontTools.misc.plistlib")
"""fontTools' own, which scripts import from its `ufoLib`."""
UFOReaderWriter = UFOWriter
haveFS = False
"""A UFO is opened by its path, and never as a file system object."""

DEFAULT_GLYPHS_DIRNAME = "glyphs"
DATA_DIRNAME = "data"
IMAGES_DIRNAME = "images"
METAINFO_FILENAME = "metainfo.plist"
FONTINFO_FILENAME = "fontinfo.plist"
LIB_FILENAME = "lib.plist"
GROUPS_FILENAME = "groups.plist"
KERNING_FILENAME = "kerning.plist"
FEATURES_FILENAME = "features.fea"
LAYERCONTENTS_FILENAME = "layercontents.plist"
LAYERINFO_FILENAME = "layerinfo.plist"

__all__ = [
    "DEFAULT_LAYER_NAME",
    "GLIFFormatVersion",
    "GlifLibError",
    "GlyphSet",
    "UFOFileStructure",
    "UFOFormatVersion",
    "UFOLibError",
    "UFOReader",
    "UFOReaderWriter",
    "UFOWriter",
    "UnsupportedGLIFFormat",
    "UnsupportedUFOFormat",
    "fontInfoAttributesVersion2",
    "fontInfoAttributesVersion3",
    "glyphNameToFileName",
    "haveFS",
    "lookupKerningValue",
    "makeUFOPath",
    "plistlib",
    "readGlyphFromString",
    "userNameToFileName",
    "validateFontInfoVersion2ValueForAttribute",
    "validateFontInfoVersion3ValueForAttribute",
    "validateInfoVersion2Data",
    "validateInfoVersion3Data",
    "writeGlyphToString",
]
