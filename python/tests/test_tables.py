"""`punchcut.tables`: the font object, and converters of one's own."""

import io
import struct

import pytest
from compiled_fonts import compiled, dumped, opened, sample, saved
from fontTools import ttLib
from punchcut import tables
from punchcut.tables import DefaultTable, TTFont, TTLibError, asciiTable


class table_F_O_O_(DefaultTable.DefaultTable):
    def decompile(self, data, ttFont):
        self.glyphs = [ttFont.getGlyphName(id) for (id,) in struct.iter_unpack(">H", data)]

    def compile(self, ttFont):
        return b"".join(struct.pack(">H", ttFont.getGlyphID(name)) for name in self.glyphs)

    def toXML(self, writer, ttFont):
        for name in self.glyphs:
            writer.simpletag("glyph", name=name)
            writer.newline()

    def fromXML(self, name, attrs, content, ttFont):
        vars(self).setdefault("glyphs", []).append(attrs["name"])


class Note(asciiTable):
    pass


@pytest.fixture
def font():
    tables.registerCustomTableClass("FOO", __name__)
    tables.registerCustomTableClass("NOTE", Note)
    yield TTFont(io.BytesIO(sample("rare TrueType")))
    tables.unregisterCustomTableClass("FOO ")
    tables.unregisterCustomTableClass("NOTE")


@pytest.mark.parametrize("tag", ["FOO ", "cvt ", "OS/2", "glyf", "TSI0", "/a b", "é+_ "])
def test_identifiers_are_those_of_fonttools(tag):
    identifier = tables.tagToIdentifier(tag)
    assert identifier == ttLib.tagToIdentifier(tag)
    assert tables.identifierToTag(identifier) == tag


def test_classes_and_modules_are_found_by_tag(font):
    assert tables.getTableModule("glyf").table__g_l_y_f is tables.getTableClass("glyf")
    assert tables.getTableClass("OS/2")().tableTag == "OS/2"
    assert tables.getTableClass("FOO ") is table_F_O_O_
    assert (tables.getTableModule("OWN "), tables.getTableClass("OWN ")) == (None, DefaultTable)


def test_a_font_that_is_only_read_is_saved_byte_for_byte(font):
    assert not font.isLoaded("GPOS")
    assert len(font["GPOS"].xml) == 4 and font["head"].unitsPerEm == 1000
    assert font["hmtx"]["a"] == (602, 10) and font.getBestCmap()[0x1F600] == "x"
    assert saved(font) == sample("rare TrueType")


def test_edits_change_only_their_tables(font):
    font["OS/2"].achVendID, font["OS/2"].panose.bWeight = "Ab", 7
    font["post"].italicAngle = -11.5
    font["hmtx"]["x"] = 2000, 5
    font["name"].setName("Other", 1, 3, 1, 1033)
    font["kern"].xml.find("kernsubtable/pair").set("v", "99")
    del font["DSIG"]
    before, after = opened(sample("rare TrueType")), opened(saved(font), checkChecksums=2)
    changed = {tag for tag in after.reader.tables if before.reader[tag] != after.reader[tag]}
    assert changed == {"OS/2", "post", "hmtx", "hhea", "name", "kern", "head"}
    assert (after["OS/2"].achVendID, after["OS/2"].panose.bWeight) == ("Ab  ", 7)
    assert (after["post"].italicAngle, after["hhea"].advanceWidthMax) == (-11.5, 2000)
    assert after["name"].getName(1, 3, 1).toUnicode() == "Other"
    assert after["kern"].kernTables[0]["a", "x"] == 99
    assert "DSIG" not in after


def test_a_moved_point_reaches_the_bounds_of_the_font(font):
    font["glyf"].xml.find("TTGlyph[@name='b']/contour/pt").set("y", "-900")
    after = opened(saved(font))
    assert after["head"].yMin == after["glyf"]["b"].yMin == -900


def test_a_field_refuses_what_it_cannot_hold(font):
    with pytest.raises(TTLibError, match="'head'.*unitsPerEm.*65535"):
        font["head"].unitsPerEm = 70000
    with pytest.raises(TTLibError, match="unitsPerEM"):
        font["head"].unitsPerEM = 1000
    assert not hasattr(font["head"], "unitsPerEM")
    with pytest.raises(KeyError):
        font["CFF "]


@pytest.mark.parametrize("name", ["rare TrueType", "hinted CFF"])
def test_glyphs_can_be_renamed(name):
    font = TTFont(io.BytesIO(sample(name)))
    names = [name.replace("acute", "sharp") for name in font.getGlyphOrder()]
    font.setGlyphOrder(names)
    assert opened(saved(font)).getGlyphOrder() == names


def test_own_converters_serve_bytes_and_xml(font):
    font["FOO "], font["NOTE"] = table_F_O_O_(), tables.newTable("NOTE")
    font["FOO "].glyphs, font["NOTE"].data = ["b", "x"], b"one < two\r\n  three\n"
    xml = dumped(TTFont(io.BytesIO(saved(font))))
    assert b'  <FOO>\n    <glyph name="b"/>\n' in xml and b"\none &lt; two&#13;\n" in xml
    result = opened(compiled(xml.replace(b'glyph name="b"', b'glyph name="c"'))).reader
    assert (result["FOO "], result["NOTE"]) == (b"\0\4\0\x0c", b"one < two\r\n  three\n")
    assert result["OWN "] == b"\1\2\3"


def test_an_own_converter_can_replace_one_that_is_built_in(font):
    tables.registerCustomTableClass("gasp", DefaultTable)
    try:
        assert b'<gasp raw="True">' in dumped(font)
    finally:
        tables.unregisterCustomTableClass("gasp")


def test_a_built_in_table_converts_by_itself(font):
    table, copy = tables.newTable("gasp"), tables.newTable("gasp")
    table.decompile(font.getTableData("gasp"), font)
    text = io.StringIO()
    table.toXML(tables.XMLWriter(text), font)
    assert text.getvalue().startswith('<gaspRange rangeMaxPPEM="8" rangeGaspBehavior="10"/>\n')
    copy.fromXML("gaspRange", {"rangeMaxPPEM": "9", "rangeGaspBehavior": "2"}, [], font)
    font["gasp"] = copy
    assert copy.compile(font) == b"\0\0\0\1\0\x09\0\2"
    assert opened(saved(font))["gasp"].gaspRange == {9: 2}


@pytest.mark.parametrize("bad", [b"<FOO><glyph/></FOO>", b"<maxp><odd/></maxp>"])
def test_a_failed_import_changes_nothing(font, bad):
    font["head"].lowestRecPPEM = 11
    before = saved(font)
    with pytest.raises((KeyError, TTLibError)):
        font.importXML(io.BytesIO(b"<ttFont><gasp/>%s</ttFont>" % bad))
    assert saved(font) == before


def test_split_files_are_those_that_fonttools_reads_and_writes(font, tmp_path):
    font.saveXML(tmp_path / "a.ttx", splitTables=True)
    theirs, ours = ttLib.TTFont(), TTFont()
    theirs.importXML(tmp_path / "a.ttx")
    assert (tmp_path / "a.O_S_2f_2.ttx").exists()
    theirs.saveXML(tmp_path / "b.ttx", splitGlyphs=True)
    ours.importXML(tmp_path / "b.ttx")
    assert ours["glyf"].data == TTFont(io.BytesIO(compiled(dumped(font))))["glyf"].data
