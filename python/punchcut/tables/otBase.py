"""The base of the converters of OpenType's layout tables, with the names of fontTools' `otBase`."""

from __future__ import annotations

from contextlib import suppress
from types import MappingProxyType
from typing import Any
from xml.etree.ElementTree import Element

from punchcut.tables._built_in import BASES, BuiltInTable

__all__ = ["BaseTTXConverter", "BaseTable"]

# A value under such a name is text, even if it is a glyph that is called `1`.
_TEXT_ENDINGS = ("Tag", "Glyph")


def _value(element: Element) -> Any:
    text = element.get("value")
    if text is None:
        return BaseTable(element)
    if not element.tag.endswith(_TEXT_ENDINGS):
        for parse in (int, float, lambda digits: int(digits, 0)):
            with suppress(ValueError):
                return parse(text)
    return text


class BaseTable:
    """A structure in a table. Its fields are attributes, under their names in TTX.

    A number or a name can be set. An array is a tuple, and `xml` is there for any other change.
    """

    xml: Element

    def __init__(self, xml: Element) -> None:
        self.__dict__["xml"] = xml

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        if name == "glyphs" and self.xml.tag.endswith("Coverage"):
            return tuple(glyph.attrib["value"] for glyph in self.xml)
        if name == "classDefs" and "ClassDef" in self.xml.tag:
            classes = {entry.attrib["glyph"]: int(entry.attrib["class"]) for entry in self.xml}
            return MappingProxyType(classes)
        found = self.xml.findall(name)
        if name == "SubTable":
            found = [child for child in self.xml if "index" in child.attrib]
        if name == "ExtSubTable" and self.xml.tag.startswith("Extension"):
            found = [child for child in self.xml if len(child)]
        if not found:
            if name in self.xml.attrib:
                return int(self.xml.attrib[name])
            raise AttributeError(f"<{self.xml.tag}> has no {name}")
        return tuple(map(_value, found)) if "index" in found[0].attrib else _value(found[0])

    def __setattr__(self, name: str, value: Any) -> None:
        field = self.xml.find(name)
        if field is None or field.attrib.keys() != {"value"}:
            raise AttributeError(f"<{self.xml.tag}> has no number or name {name}; change its xml")
        field.set("value", str(value))

    def __dir__(self) -> list[str]:
        return sorted({"xml", *(child.tag for child in self.xml)})

    def __repr__(self) -> str:
        return f"<{self.xml.tag} at {id(self.xml):#x}>"


class BaseTTXConverter(BuiltInTable):
    """A table that is a tree of structures, which the engine reads and writes.

    A subclass for a tag that the engine knows, such as `table_G_S_U_B_`, needs no methods.
    """

    @property
    def table(self) -> BaseTable:
        """The structure at the top. Changes to it are compiled when the font is saved."""
        return BaseTable(self.xml)


for _tag in ("BASE", "GDEF", "GPOS", "GSUB", "HVAR", "JSTF", "MATH", "MVAR", "STAT", "VVAR"):
    BASES.setdefault(_tag, BaseTTXConverter)
