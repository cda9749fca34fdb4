"""The writer that `toXML` gets, and the content that `fromXML` gets."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import IO, Any, TypeAlias
from xml.etree import ElementTree
from xml.etree.ElementTree import Element
from xml.sax.saxutils import escape

from punchcut import _native

Content: TypeAlias = "list[str | tuple[str, dict[str, str], Content]]"
"""The text and the children of an element, each child as its name, attributes and content."""

_IN_TEXT = {"\r": "&#13;"}
_IN_ATTRIBUTE = {**_IN_TEXT, '"': "&quot;", "\n": "&#10;", "\t": "&#9;"}


def _text(value: object) -> str:
    return value.decode() if isinstance(value, bytes) else str(value)


class XMLWriter:
    """Writes indented XML to a text file. A line ends only when `newline` is called."""

    indentwhite = "  "

    def __init__(self, file: IO[str]) -> None:
        self.file = file
        self.indentlevel = 0
        self._open: list[str] = []
        self._starts_line = True

    def _writeraw(self, data: str, indent: bool = True) -> None:
        if indent and self._starts_line:
            self.file.write(self.indentwhite * self.indentlevel)
            self._starts_line = False
        self.file.write(data)

    def newline(self) -> None:
        self.file.write("\n")
        self._starts_line = True

    def indent(self) -> None:
        self.indentlevel += 1

    def dedent(self) -> None:
        self.indentlevel -= 1

    def write(self, string: str | bytes, indent: bool = True) -> None:
        self._writeraw(escape(_text(string), _IN_TEXT), indent)

    def write_noindent(self, string: str | bytes) -> None:
        self.write(string, indent=False)

    def write8bit(self, data: bytes) -> None:
        """Writes one character for each byte."""
        self.write(data.decode("latin-1"))

    def writecdata(self, string: str) -> None:
        self._writeraw("<![CDATA[{}]]>".format(string.replace("]]>", "]]]]><![CDATA[>")))

    def comment(self, data: str) -> None:
        self._writeraw(f"<!-- {escape(data).replace('--', '- -').replace('--', '- -')} -->")

    def _start(self, name: str, pairs: Iterable[tuple[str, Any]], named: Mapping[str, Any]) -> str:
        attributes = [*pairs, *sorted(named.items())]
        spelled = (f' {key}="{escape(_text(value), _IN_ATTRIBUTE)}"' for key, value in attributes)
        return f"<{name}{''.join(spelled)}"

    def simpletag(self, name: str, pairs: Iterable[tuple[str, Any]] = (), /, **named: Any) -> None:
        """Writes an empty element. Attributes are pairs in order, or keywords, which are sorted."""
        self._writeraw(f"{self._start(name, pairs, named)}/>")

    def begintag(self, name: str, pairs: Iterable[tuple[str, Any]] = (), /, **named: Any) -> None:
        self._writeraw(f"{self._start(name, pairs, named)}>")
        self._open.append(name)
        self.indent()

    def endtag(self, name: str) -> None:
        if self._open[-1:] != [name]:
            raise ValueError(f"<{name}> is not the element that is open")
        self._open.pop()
        self.dedent()
        self._writeraw(f"</{name}>")

    def dumphex(self, data: bytes) -> None:
        for line in _native.hex_lines(bytes(data)).splitlines():
            self._writeraw(line)
            self.newline()


def write_markup(writer: XMLWriter, markup: str) -> None:
    """Gives lines of indented XML to a writer of punchcut or of fontTools."""
    if markup:
        writer._writeraw(markup.strip())
        writer.newline()


def parse(name: str, markup: str) -> Element:
    return ElementTree.fromstring(f"<{name}>{markup}</{name}>")


def spell(element: Element) -> str:
    # A carriage return that is written as it is would be read as a line feed.
    return ElementTree.tostring(element, encoding="unicode").replace("\r", "&#13;")


def content_of(element: Element) -> Content:
    content: Content = [element.text] if element.text else []
    for child in element:
        content.append((child.tag, child.attrib, content_of(child)))
        content += [child.tail] if child.tail else []
    return content


def element_of(name: str, attrs: Mapping[str, str], content: Content) -> Element:
    """The inverse of `content_of`. Text counts only where it comes before any child."""
    element = Element(name, dict(attrs))
    for item in content:
        if not isinstance(item, str):
            element.append(element_of(*item))
        elif not len(element):
            element.text = (element.text or "") + item
    return element


def document(tables: Iterable[Element]) -> bytes:
    return f"<ttFont>{''.join(map(spell, tables))}</ttFont>".encode()
