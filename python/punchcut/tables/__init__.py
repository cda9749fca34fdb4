"""Compiled fonts and their tables, with the names of `fontTools.ttLib`.

    font = TTFont("Font.ttf")
    font["OS/2"].usWeightClass = 450
    font.save("Patched.ttf")

A subclass of `DefaultTable` converts a table of your own once it is given to
`registerCustomTableClass`.
"""

from punchcut.errors import TTLibError
from punchcut.tables import otBase
from punchcut.tables._font import TTFont
from punchcut.tables._registry import (
    getTableClass,
    getTableModule,
    newTable,
    registerCustomTableClass,
    unregisterCustomTableClass,
)
from punchcut.tables._tags import identifierToTag, tagToIdentifier
from punchcut.tables._xml import XMLWriter
from punchcut.tables.asciiTable import asciiTable
from punchcut.tables.DefaultTable import DefaultTable

__all__ = [
    "DefaultTable",
    "TTFont",
    "TTLibError",
    "XMLWriter",
    "asciiTable",
    "getTableClass",
    "getTableModule",
    "identifierToTag",
    "newTable",
    "otBase",
    "registerCustomTableClass",
    "tagToIdentifier",
    "unregisterCustomTableClass",
]
