"""The objects of `punchcut.objects`, with defcon's constructors and behaviour.

Its modules have the names of defcon's, so `defcon.objects.font` is `punchcut.defcon.objects.font`.
"""

from punchcut import __version__ as __version__
from punchcut.defcon.errors import DefconError
from punchcut.defcon.objects.anchor import Anchor
from punchcut.defcon.objects.base import BaseDictObject, BaseObject
from punchcut.defcon.objects.color import Color
from punchcut.defcon.objects.component import Component
from punchcut.defcon.objects.contour import Contour
from punchcut.defcon.objects.dataSet import DataSet
from punchcut.defcon.objects.features import Features
from punchcut.defcon.objects.font import Font
from punchcut.defcon.objects.glyph import Glyph
from punchcut.defcon.objects.groups import Groups
from punchcut.defcon.objects.guideline import Guideline
from punchcut.defcon.objects.image import Image
from punchcut.defcon.objects.imageSet import ImageSet
from punchcut.defcon.objects.info import Info
from punchcut.defcon.objects.kerning import Kerning
from punchcut.defcon.objects.layer import Layer
from punchcut.defcon.objects.layerSet import LayerSet
from punchcut.defcon.objects.lib import Lib
from punchcut.defcon.objects.point import Point
from punchcut.defcon.objects.uniData import UnicodeData
from punchcut.defcon.tools.notifications import Notification, NotificationCenter
from punchcut.objects import registerRepresentationFactory, unregisterRepresentationFactory

__all__ = [
    "Anchor",
    "BaseDictObject",
    "BaseObject",
    "Color",
    "Component",
    "Contour",
    "DataSet",
    "DefconError",
    "Features",
    "Font",
    "Glyph",
    "Groups",
    "Guideline",
    "Image",
    "ImageSet",
    "Info",
    "Kerning",
    "Layer",
    "LayerSet",
    "Lib",
    "Notification",
    "NotificationCenter",
    "Point",
    "UnicodeData",
    "registerRepresentationFactory",
    "unregisterRepresentationFactory",
]
