"""Live font objects with the API of ufoLib2, and the observers, undo and caches of defcon."""

from punchcut import __version__ as __version__
from punchcut.errors import Error
from punchcut.objects import objects as objects
from punchcut.objects.anchor import Anchor
from punchcut.objects.base import BaseObject
from punchcut.objects.component import Component
from punchcut.objects.contour import Contour
from punchcut.objects.dicts import Groups, Kerning, Lib
from punchcut.objects.features import Features
from punchcut.objects.font import Font
from punchcut.objects.glyph import Glyph
from punchcut.objects.guideline import Guideline
from punchcut.objects.image import Image
from punchcut.objects.info import Info
from punchcut.objects.info_records import (
    GaspBehavior,
    GaspRangeRecord,
    NameRecord,
    WidthClass,
    WoffMetadataCopyright,
    WoffMetadataCredit,
    WoffMetadataCredits,
    WoffMetadataDescription,
    WoffMetadataExtension,
    WoffMetadataExtensionItem,
    WoffMetadataExtensionName,
    WoffMetadataExtensionValue,
    WoffMetadataLicense,
    WoffMetadataLicensee,
    WoffMetadataText,
    WoffMetadataTrademark,
    WoffMetadataUniqueID,
    WoffMetadataVendor,
)
from punchcut.objects.layer import Layer
from punchcut.objects.layerSet import LayerSet
from punchcut.objects.misc import (
    DEFAULT_LAYER_NAME,
    OBJECT_LIBS_KEY,
    BoundingBox,
    Drawable,
    DrawablePoints,
    GlyphSet,
    HasIdentifier,
    PathLike,
)
from punchcut.objects.notifications import Notification, NotificationCenter
from punchcut.objects.observable import (
    registerRepresentationFactory,
    unregisterRepresentationFactory,
)
from punchcut.objects.pens import GlyphPointPen
from punchcut.objects.point import Point
from punchcut.objects.stores import DataSet, ImageSet
from punchcut.objects.undo import UndoManager

__all__ = [
    "Anchor",
    "BaseObject",
    "BoundingBox",
    "Component",
    "Contour",
    "DEFAULT_LAYER_NAME",
    "DataSet",
    "Drawable",
    "DrawablePoints",
    "Error",
    "Features",
    "Font",
    "GaspBehavior",
    "GaspRangeRecord",
    "Glyph",
    "GlyphPointPen",
    "GlyphSet",
    "Groups",
    "Guideline",
    "HasIdentifier",
    "Image",
    "ImageSet",
    "Info",
    "Kerning",
    "Layer",
    "LayerSet",
    "Lib",
    "NameRecord",
    "Notification",
    "NotificationCenter",
    "OBJECT_LIBS_KEY",
    "PathLike",
    "Point",
    "UndoManager",
    "WidthClass",
    "WoffMetadataCopyright",
    "WoffMetadataCredit",
    "WoffMetadataCredits",
    "WoffMetadataDescription",
    "WoffMetadataExtension",
    "WoffMetadataExtensionItem",
    "WoffMetadataExtensionName",
    "WoffMetadataExtensionValue",
    "WoffMetadataLicense",
    "WoffMetadataLicensee",
    "WoffMetadataText",
    "WoffMetadataTrademark",
    "WoffMetadataUniqueID",
    "WoffMetadataVendor",
    "registerRepresentationFactory",
    "unregisterRepresentationFactory",
]
