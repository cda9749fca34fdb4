"""A compiled font."""

from __future__ import annotations

import io
import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import IO, Any

from punchcut import _native
from punchcut._native import BinaryData
from punchcut.errors import TTLibError, _raising
from punchcut.tables import _xml
from punchcut.tables._built_in import BuiltInTable, with_edits
from punchcut.tables._registry import CUSTOM, newTable
from punchcut.tables._tags import padded
from punchcut.tables.DefaultTable import DefaultTable

_File = str | os.PathLike[str] | IO[Any]
_Limit = float | Sequence[float | None] | None
_FLAVORS = {b"wOFF": "woff", b"wOF2": "woff2"}


def _path(file: _File) -> str | None:
    return os.fspath(file) if isinstance(file, str | os.PathLike) else None


def _read(file: _File) -> bytes:
    if isinstance(file, str | os.PathLike):
        return Path(file).read_bytes()
    data: bytes | str = file.read()
    return data.encode() if isinstance(data, str) else data


def _spelled(limit: _Limit) -> str:
    """A limit as the command line has it."""
    if limit is None:
        return "drop"
    values = limit if isinstance(limit, Sequence) else [limit]
    return ":".join("" if value is None else str(value) for value in values)


class TTFont:
    """The tables of a TTF, OTF, WOFF or WOFF2 file, by tag.

    A table is converted when it is first asked for. One that was not changed is saved byte for
    byte. `fontNumber` picks one font of a collection.
    """

    flavor: str | None
    """`woff` or `woff2` for a web font. A path with one of these extensions outranks it."""

    def __init__(
        self,
        file: _File | None = None,
        *,
        fontNumber: int = -1,
        flavor: str | None = None,
        lazy: bool | None = None,
    ) -> None:
        self._binary, self.flavor = BinaryData(), flavor
        self._tables: dict[str, DefaultTable] = {}
        if file is not None:
            if not isinstance(file, str | os.PathLike) and file.seekable():
                file.seek(0)
            data = _read(file)
            with _raising(TTLibError):
                self._binary = BinaryData.read(data, fontNumber if fontNumber >= 0 else None)
            self.flavor = flavor or _FLAVORS.get(data[:4])

    def __enter__(self) -> TTFont:
        return self

    def __exit__(self, *error: object) -> None:
        self.close()

    def close(self) -> None:
        """Does nothing, since no file is kept open."""

    @property
    def sfntVersion(self) -> str:
        return self._binary.version().decode("latin-1")

    @sfntVersion.setter
    def sfntVersion(self, version: str) -> None:
        with _raising(TTLibError):
            self._binary = self._binary.with_version(version.encode("latin-1"))

    def keys(self) -> list[str]:
        """`GlyphOrder` and the tags, in the order of a dump."""
        return self._binary.keys()

    def __iter__(self) -> Iterator[str]:
        return iter(self.keys()[1:])

    def __len__(self) -> int:
        return len(self.keys())

    def __contains__(self, tag: str | bytes) -> bool:
        return padded(tag) in self.keys()[1:]

    def isLoaded(self, tag: str | bytes) -> bool:
        return padded(tag) in self._tables

    def __getitem__(self, tag: str | bytes) -> Any:
        tag = padded(tag)
        if tag not in self._tables:
            if tag not in self:
                raise KeyError(f"the font has no '{tag}' table")
            table = newTable(tag)
            if isinstance(table, BuiltInTable) and tag not in CUSTOM:
                table._font = self
            else:
                table.decompile(self.getTableData(tag), self)
            self._tables[tag] = table
        return self._tables[tag]

    def get(self, tag: str | bytes, default: Any = None) -> Any:
        return self[tag] if tag in self else default  # noqa: SIM401

    def __setitem__(self, tag: str | bytes, table: DefaultTable) -> None:
        tag = padded(tag)
        if isinstance(table, BuiltInTable) and table._font not in (self, None):
            # The other font keeps its own.
            data, table = table.data, type(table)(tag)
            table.data = data
        if isinstance(table, BuiltInTable) and table._font is None:
            table._start()
            table._font = self
        if tag not in self:
            self._binary = self._binary.with_data(tag, b"")
        self._tables[tag] = table

    def __delitem__(self, tag: str | bytes) -> None:
        if tag not in self:
            raise KeyError(f"the font has no '{padded(tag)}' table")
        self._tables.pop(padded(tag), None)
        self._binary = self._binary.with_data(padded(tag), None)

    def getTableData(self, tag: str | bytes) -> bytes:
        """The bytes of a table."""
        if self.isLoaded(tag):
            return self._tables[padded(tag)].compile(self)
        if tag not in self:
            raise KeyError(f"the font has no '{padded(tag)}' table")
        with _raising(TTLibError):
            return self._binary.data(padded(tag))

    def getGlyphOrder(self) -> list[str]:
        return self._binary.glyph_names()

    def setGlyphOrder(self, glyphOrder: Iterable[str]) -> None:
        """Gives the glyphs new names, by ID. No glyph moves."""
        with _raising(TTLibError):
            self._adopt(self._with_edits(self._binary).with_glyph_names(list(glyphOrder)))

    def getGlyphName(self, glyphID: int) -> str:
        return self._binary.glyph_name(glyphID)

    def getGlyphID(self, glyphName: str) -> int:
        glyph = self._binary.glyph_id(glyphName)
        if glyph is None:
            raise KeyError(glyphName)
        return glyph

    def getReverseGlyphMap(self) -> dict[str, int]:
        return {name: glyph for glyph, name in enumerate(self.getGlyphOrder())}

    def getBestCmap(self) -> dict[int, str] | None:
        """The glyph of each code point, from the fullest Unicode subtable."""
        with _raising(TTLibError):
            entries = self._with_edits(self._binary).unicode_map()
        return None if entries is None else dict(entries)

    def _built_in(self) -> dict[str, BuiltInTable]:
        """The loaded tables whose edits the engine compiles."""
        return {
            tag: table
            for tag, table in self._tables.items()
            if isinstance(table, BuiltInTable) and type(table).compile is BuiltInTable.compile
        }

    def _with_edits(self, binary: BinaryData) -> BinaryData:
        return with_edits(binary, self._built_in().values())

    def _adopt(self, binary: BinaryData) -> None:
        """Takes on a state that includes the edits of the built-in tables."""
        self._binary = binary
        for table in self._built_in().values():
            table._forget()

    def _replace(self, binary: BinaryData) -> None:
        """Becomes another font, which includes the edits of all the tables."""
        self._adopt(binary)
        self._tables = {tag: table for tag, table in self._built_in().items() if tag in self}

    def _compiled(self) -> BinaryData:
        """The font as its table objects have it now."""
        binary, done = self._binary, set[str]()

        def compile_table(tag: str) -> None:
            nonlocal binary
            if tag in self._tables and tag not in done and tag not in self._built_in():
                done.add(tag)
                for earlier in self._tables[tag].dependencies:
                    compile_table(padded(earlier))
                binary = binary.with_data(tag, bytes(self._tables[tag].compile(self)))

        for tag in self.keys():
            compile_table(tag)
        with _raising(TTLibError):
            return self._with_edits(binary)

    def save(self, file: _File) -> None:
        """Writes the font. A failure leaves an earlier file whole."""
        binary, path = self._compiled(), _path(file)
        extension = Path(path or "").suffix[1:].lower()
        flavor = extension if extension in _FLAVORS.values() else self.flavor
        if flavor not in (None, *_FLAVORS.values()):
            raise TTLibError(f"the flavor is '{flavor}', and must be woff, woff2 or None")
        with _raising(TTLibError):
            data = binary.save(path, flavor or "")
        if not isinstance(file, str | os.PathLike):
            file.write(data)

    def saveXML(
        self,
        fileOrPath: _File,
        *,
        tables: Iterable[str] | None = None,
        skipTables: Iterable[str] | None = None,
        splitTables: bool = False,
    ) -> None:
        """Writes the font as TTX. `splitTables` gives each table a file of its own."""
        only, skip = ([padded(tag) for tag in tags or ()] for tags in (tables, skipTables))
        dumped = [tag for tag in only or self if tag in self and tag not in skip]
        scripted = {tag: self[tag] for tag in dumped if tag in CUSTOM or tag in self._tables}
        binary = self._compiled()
        for tag, table in scripted.items():
            if type(table).toXML is DefaultTable.toXML:
                binary = binary.with_converter(tag, "hex")
            elif type(table).toXML is not BuiltInTable.toXML:
                text = io.StringIO()
                writer = _xml.XMLWriter(text)
                writer.indentlevel = 2
                table.toXML(writer, self)
                binary = binary.with_markup(tag, text.getvalue())
        with _raising(TTLibError):
            xml = binary.dump(_path(fileOrPath), only, skip, splitTables)
        if not isinstance(fileOrPath, str | os.PathLike):
            fileOrPath.write(xml if isinstance(fileOrPath, io.TextIOBase) else xml.encode())

    def importXML(self, fileOrPath: _File) -> None:
        """Adds or replaces the tables that a TTX file has. After an error the font is as it was."""
        data, path = _read(fileOrPath), _path(fileOrPath) or str(getattr(fileOrPath, "name", "TTX"))
        with _raising(TTLibError):
            edited = self._with_edits(self._binary)
            binary, imported = edited.imported(data, path, list(CUSTOM))
        earlier = {tag: table for tag, table in self._tables.items() if tag in imported}
        self._adopt(binary)
        try:
            for tag in earlier.keys() - self._built_in().keys():
                del self._tables[tag]
            for tag, markup in imported.items():
                if markup is not None:
                    self._read_table(tag, markup)
        except BaseException:
            self._binary = edited
            self._tables = {t: v for t, v in self._tables.items() if t not in imported} | earlier
            raise

    def _read_table(self, tag: str, markup: str) -> None:
        table = newTable(tag)
        for child in _xml.parse(_native.table_element_name(tag), markup):
            table.fromXML(child.tag, child.attrib, _xml.content_of(child), self)
        self[tag] = table

    def instance(self, location: Mapping[str, float]) -> TTFont:
        """The static font at user coordinates, by axis tag or name. It keeps its names."""
        binary, font = self._compiled(), TTFont(flavor=self.flavor)
        with _raising(TTLibError):
            font._binary = binary.instance(list(location.items()))
        return font

    def limitAxes(self, limits: Mapping[str, _Limit]) -> TTFont:
        """The font with some axes, by tag or name, pinned or narrowed. It keeps its names.

        A limit is a value to pin the axis at, `None` for its default, `(minimum, maximum)` or
        `(minimum, default, maximum)`. In a range, `None` leaves that part as it is.
        """
        binary, font = self._compiled(), TTFont(flavor=self.flavor)
        with _raising(TTLibError):
            font._binary = binary.limited([(axis, _spelled(own)) for axis, own in limits.items()])
        return font

    def removeOverlaps(self) -> None:
        """Merges the contours and components that overlap, in a static font."""
        binary = self._compiled()
        with _raising(TTLibError):
            self._replace(binary.without_overlaps())

    def dropUnusedLookups(self) -> None:
        """Drops the lookups of `GSUB` and `GPOS` that no feature reaches."""
        binary = self._compiled()
        with _raising(TTLibError):
            self._replace(binary.without_unused_lookups())
