"""The names of `ufoLib2.objects`, for scripts that start `import punchcut.objects as ufoLib2`."""

from punchcut.objects import info as info
from punchcut.objects.anchor import Anchor
from punchcut.objects.component import Component
from punchcut.objects.contour import Contour
from punchcut.objects.dicts import Kerning, Lib
from punchcut.objects.features import Features
from punchcut.objects.font import Font
from punchcut.objects.glyph import Glyph
from punchcut.objects.guideline import Guideline
from punchcut.objects.image import Image
from punchcut.objects.info import Info
from punchcut.objects.layer import Layer
from punchcut.objects.layerSet import LayerSet
from punchcut.objects.point import Point
from punchcut.objects.stores import DataSet, ImageSet

__all__ = [
    "Anchor",
    "Component",
    "Contour",
    "DataSet",
    "Features",
    "Font",
    "Glyph",
    "Guideline",
    "Image",
    "ImageSet",
    "Info",
    "Kerning",
    "Layer",
    "LayerSet",
    "Lib",
    "Point",
]
