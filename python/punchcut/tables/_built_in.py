"""The tables that the engine converts."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any
from xml.etree.ElementTree import Element, SubElement

from punchcut import _native
from punchcut._native import BinaryData
from punchcut.errors import Error, TTLibError, _raising
from punchcut.tables import _xml
from punchcut.tables._xml import Content, XMLWriter
from punchcut.tables.DefaultTable import DefaultTable

if TYPE_CHECKING:
    from punchcut.tables._font import TTFont


_ALIASES = {"ascender": "ascent", "descender": "descent"}


class BuiltInTable(DefaultTable):
    """A table that is edited through `xml` or `data`. Unless it is, its bytes stay as they are."""

    def __init__(self, tag: str | bytes | None = None) -> None:
        super().__init__(tag)
        self._font: TTFont | None = None
        self._forget()

    def _forget(self) -> None:
        """Goes back to what the font has."""
        self._data: bytes | None = None
        self._element: Element | None = None
        self._unedited: str | None = None

    def _start(self) -> None:
        """Makes a new table empty, so that it does not show what a font had under its tag."""
        if self._data is None and self._element is None:
            self._element = Element(_native.table_element_name(self.tableTag))

    def _edited_element(self) -> Element | None:
        is_edited = self._element is not None and _xml.spell(self._element) != self._unedited
        return self._element if is_edited else None

    def _state(self, font: TTFont | None = None) -> BinaryData:
        """The font as it is with this table's edits."""
        font = self._font if self._font is not None else font
        return with_edits(BinaryData() if font is None else font._binary, [self])

    @property
    def data(self) -> bytes:
        with _raising(TTLibError):
            return self._state().data(self.tableTag)

    @data.setter
    def data(self, data: bytes) -> None:
        self._forget()
        self._data = bytes(data)

    @property
    def xml(self) -> Element:
        """The table's element in TTX. Changes to it are compiled when the font is saved."""
        if self._element is None:
            with _raising(TTLibError):
                font, name = self._state(), _native.table_element_name(self.tableTag)
                exists = self.tableTag in set(font.keys())
                markup, is_raw = font.markup(self.tableTag, 1) if exists else ("", False)
            self._element = _xml.parse(name, f"\n{markup}")
            self._element.attrib.update({"raw": "True"} if is_raw else {})
            self._unedited = _xml.spell(self._element) if exists else None
        return self._element

    def decompile(self, data: bytes, ttFont: TTFont) -> None:
        self._font, self.data = ttFont, data

    def compile(self, ttFont: TTFont) -> bytes:
        with _raising(TTLibError):
            return self._state(ttFont).data(self.tableTag)

    def toXML(self, writer: XMLWriter, ttFont: TTFont) -> None:
        with _raising(TTLibError):
            markup, _ = self._state(ttFont).markup(self.tableTag, writer.indentlevel)
        _xml.write_markup(writer, markup)

    def fromXML(self, name: str, attrs: dict[str, str], content: Content, ttFont: TTFont) -> None:
        self.xml.append(_xml.element_of(name, attrs, content))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, BuiltInTable):
            return NotImplemented
        return (self.tableTag, self.data) == (other.tableTag, other.data)


def with_edits(font: BinaryData, tables: Iterable[BuiltInTable]) -> BinaryData:
    edited = []
    for table in tables:
        font = font if table._data is None else font.with_data(table.tableTag, table._data)
        element = table._edited_element()
        edited += [] if element is None else [element]
    return font.imported(_xml.document(edited), "TTX", [])[0] if edited else font


class HeaderTable(BuiltInTable):
    """A table of fixed fields, which are attributes under their names in TTX."""

    def _is_field(self, name: str) -> bool:
        return name[0] != "_" and name != "tableTag" and not hasattr(type(self), name)

    def __getattr__(self, name: str) -> Any:
        if not self._is_field(name):
            raise AttributeError(name)
        if name == "panose" and self.tableTag == "OS/2":
            return self
        try:
            value = self._state().field(self.tableTag, _ALIASES.get(name, name))
        except Error as error:
            kind = AttributeError if f"'{name}'" in str(error) else TTLibError
            raise kind(str(error)) from None
        if name == "achVendID":
            return int(value).to_bytes(4, "big").decode("latin-1")
        return int(value) if value.is_integer() else value

    def __setattr__(self, name: str, value: Any) -> None:
        if not self._is_field(name):
            return super().__setattr__(name, value)
        if name == "achVendID":
            value = int.from_bytes(value.ljust(4).encode("latin-1"), "big")
        with _raising(TTLibError):
            font = self._state().with_field(self.tableTag, _ALIASES.get(name, name), value)
        # An element that a script holds stays the table's.
        held, self.data = self._element, font.data(self.tableTag)
        if held is not None:
            held[:], self._element = list(self.xml), held
        return None


class MetricsTable(BuiltInTable):
    """`hmtx` or `vmtx`: by glyph name, the advance and the side bearing."""

    _entries: tuple[Element | None, dict[str, Element]] = (None, {})

    def _entry(self, glyph: str) -> tuple[Element, tuple[str, str]]:
        if self._entries[0] is not self.xml or glyph not in self._entries[1]:
            self._entries = self.xml, {entry.attrib["name"]: entry for entry in self.xml}
        names = ("height", "tsb") if self.tableTag == "vmtx" else ("width", "lsb")
        return self._entries[1][glyph], names

    def __getitem__(self, glyph: str) -> tuple[int, int]:
        entry, (advance, bearing) = self._entry(glyph)
        return int(entry.attrib[advance]), int(entry.attrib[bearing])

    def __setitem__(self, glyph: str, metrics: tuple[float, float]) -> None:
        entry, names = self._entry(glyph)
        entry.attrib.update(zip(names, map(str, metrics), strict=True))


class NameTable(BuiltInTable):
    """`name`."""

    def getDebugName(self, nameID: int) -> str | None:
        """The text of a name, in English if the font has that."""
        with _raising(TTLibError):
            return self._state().name(nameID)

    def setName(
        self, string: str, nameID: int, platformID: int, platEncID: int, langID: int
    ) -> None:
        """Adds or replaces one record."""
        key = {"nameID": nameID, "platformID": platformID, "platEncID": platEncID, "langID": langID}
        for record in self.xml.findall("namerecord"):
            if all(int(record.attrib[name], 0) == value for name, value in key.items()):
                self.xml.remove(record)
        attributes = {name: str(value) for name, value in key.items()}
        SubElement(self.xml, "namerecord", attributes, unicode="True").text = string


BASES: dict[str, type[BuiltInTable]] = {
    **dict.fromkeys(("head", "hhea", "vhea", "maxp", "OS/2", "post"), HeaderTable),
    **dict.fromkeys(("hmtx", "vmtx"), MetricsTable),
    "name": NameTable,
}
