"""A fontParts environment over `punchcut.objects`, with RoboFab's and RoboFont's names too.

It needs the extra `punchcut[parts]`.
"""

from importlib.util import find_spec

if find_spec("fontParts") is None:
    raise ModuleNotFoundError("punchcut.parts needs fontParts: install 'punchcut[parts]'")

from fontParts.base import FontPartsError

from punchcut.parts._contour import RBPoint, RContour, RPoint, RSegment
from punchcut.parts._data import RFeatures, RGroups, RInfo, RKerning, RLib
from punchcut.parts._font import RFont
from punchcut.parts._glyph import RGlyph
from punchcut.parts._items import RAnchor, RComponent, RGuideline, RImage
from punchcut.parts._layer import RLayer
from punchcut.parts._world import (
    AllFonts,
    CurrentFont,
    CurrentGlyph,
    CurrentLayer,
    FontList,
    NewFont,
    OpenFont,
    OpenFonts,
)

__all__ = [
    "AllFonts",
    "CurrentFont",
    "CurrentGlyph",
    "CurrentLayer",
    "FontList",
    "FontPartsError",
    "NewFont",
    "OpenFont",
    "OpenFonts",
    "RAnchor",
    "RBPoint",
    "RComponent",
    "RContour",
    "RFeatures",
    "RFont",
    "RGlyph",
    "RGroups",
    "RGuideline",
    "RImage",
    "RInfo",
    "RKerning",
    "RLayer",
    "RLib",
    "RPoint",
    "RSegment",
]
