"""The base of tables that are text."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, ClassVar

from punchcut import _native
from punchcut.errors import TTLibError, _raising
from punchcut.tables import _xml
from punchcut.tables._xml import Content, XMLWriter
from punchcut.tables.DefaultTable import DefaultTable

if TYPE_CHECKING:
    from punchcut.tables._font import TTFont


class asciiTable(DefaultTable):
    """A table whose `data` is ASCII text, which TTX has in a `<source>` element."""

    asciiTable: ClassVar[Any]
    """This class, since scripts for fontTools reach it through a module of the same name."""

    def _alone(self) -> _native.BinaryData:
        return _native.BinaryData().with_converter(self.tableTag, "text")

    def toXML(self, writer: XMLWriter, ttFont: TTFont) -> None:
        data = self.data.encode() if isinstance(self.data, str) else self.data
        font = self._alone().with_data(self.tableTag, data)
        _xml.write_markup(writer, font.markup(self.tableTag, writer.indentlevel)[0])

    def fromXML(self, name: str, attrs: dict[str, str], content: Content, ttFont: TTFont) -> None:
        with _raising(TTLibError):
            holder = _native.table_element_name(self.tableTag)
            table = _xml.element_of(holder, {}, [(name, attrs, content)])
            font, _ = self._alone().imported(_xml.document([table]), "TTX", [])
            self.data = font.data(self.tableTag)


asciiTable.asciiTable = asciiTable
