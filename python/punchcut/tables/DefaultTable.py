"""The base of every table."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, ClassVar

from punchcut import _native
from punchcut.errors import TTLibError, _raising
from punchcut.tables._tags import identifierToTag, padded
from punchcut.tables._xml import Content, XMLWriter

if TYPE_CHECKING:
    from punchcut.tables._font import TTFont


class DefaultTable:
    """A table as its bytes, in `data`. TTX has them in hex.

    A converter overrides `decompile` and `compile`, and for XML of its own also `toXML` and
    `fromXML`. If it is called `table_` and a tag's identifier, it needs no `tag`.
    """

    DefaultTable: ClassVar[Any]
    """This class, since scripts for fontTools reach it through a module of the same name."""

    dependencies: ClassVar[list[str]] = []
    """The tags of other converted tables that have to be compiled first."""

    data: bytes

    def __init__(self, tag: str | bytes | None = None) -> None:
        if tag is None:
            names = [kind.__name__ for kind in type(self).__mro__]
            name = next((name for name in names if name.startswith("table_")), None)
            if name is None:
                raise TTLibError(f"{names[0]} needs a tag, since its name gives none")
            tag = identifierToTag(name.removeprefix("table_"))
        self.tableTag = padded(tag)

    def decompile(self, data: bytes, ttFont: TTFont) -> None:
        """Takes the table's values from its bytes."""
        self.data = data

    def compile(self, ttFont: TTFont) -> bytes:
        """The table's bytes."""
        return self.data

    def toXML(self, writer: XMLWriter, ttFont: TTFont) -> None:
        """Writes what goes inside the table's element."""
        writer.begintag("hexdata")
        writer.newline()
        writer.dumphex(self.compile(ttFont))
        writer.endtag("hexdata")
        writer.newline()

    def fromXML(self, name: str, attrs: dict[str, str], content: Content, ttFont: TTFont) -> None:
        """Reads one child of the table's element. It is called for each in turn."""
        if name != "hexdata":
            raise TTLibError(f"table '{self.tableTag}': <{name}> is not <hexdata>")
        with _raising(TTLibError):
            data = _native.parse_hex("".join(item for item in content if isinstance(item, str)))
        self.decompile(data, ttFont)

    def __eq__(self, other: object) -> bool:
        return vars(self) == vars(other) if type(self) is type(other) else NotImplemented

    def __repr__(self) -> str:
        return f"<'{self.tableTag}' table at {id(self):x}>"


DefaultTable.DefaultTable = DefaultTable
