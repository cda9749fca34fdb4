"""TTX and instancing, beside fontTools."""

import io
import random
import re
import struct
from itertools import accumulate
from xml.etree import ElementTree

import pytest
from compiled_fonts import MAKERS, compiled, dumped, opened, sample, saved, truetype
from fontTools.misc.roundTools import otRound
from fontTools.pens.recordingPen import RecordingPen
from fontTools.ttLib import TTCollection
from fontTools.varLib.instancer import instantiateVariableFont
from punchcut.tables import TTFont, TTLibError
from ttx_trees import differences

every_sample = pytest.mark.parametrize("name", MAKERS)


def unlike(ours, theirs):
    texts = (re.sub(rb"<checkSumAdjustment.*", b"", xml) for xml in (ours, theirs))
    return differences(*map(io.BytesIO, texts))


@every_sample
def test_the_dump_is_that_of_fonttools(name):
    ours = dumped(TTFont(io.BytesIO(sample(name))))
    assert unlike(ours, dumped(opened(sample(name)))) == []
    assert re.findall(rb"<(\S+) raw=", ours) == ([b"OWN"] if name == "rare TrueType" else [])


@every_sample
def test_a_dump_compiles_to_the_font_that_it_came_from(name):
    xml = dumped(opened(sample(name)))
    assert unlike(dumped(opened(compiled(xml), checkChecksums=2)), xml) == []


def test_cff2_with_an_empty_private_dict_compiles():
    xml = dumped(TTFont(io.BytesIO(sample("variable CFF2"))))
    bare = opened(compiled(re.sub(rb"(?s)<Private>.*</Private>", b"<Private/>", xml)))
    assert drawings(bare) == drawings(opened(sample("variable CFF2")))


def test_names_and_forms_of_older_dumps_are_read():
    xml = dumped(opened(sample("nameless TrueType")))
    older = xml.replace(b"usMaxContext", b"usMaxContex").replace(
        b"<Coverage>", b'<Coverage Format="1">'
    )
    older = re.sub(rb"<LookupType.*", b"", older).replace(
        b'<Version value="0x00010000"', b'<Version value="1.0"'
    )
    assert compiled(older) == compiled(xml)


@pytest.mark.parametrize("flavor", ["woff", "woff2"])
def test_web_fonts_pass_both_ways(flavor):
    theirs, ours = opened(sample("hinted CFF")), TTFont(io.BytesIO(sample("hinted CFF")))
    theirs.flavor = ours.flavor = flavor
    expected = dumped(opened(sample("hinted CFF")), skipTables=["head"])
    for font in (TTFont(io.BytesIO(saved(theirs))), opened(saved(ours))):
        assert font.flavor == flavor
        assert unlike(dumped(font, skipTables=["head"]), expected) == []


def test_side_bearings_that_woff2_leaves_out_come_back():
    from fontTools.ttLib.woff2 import WOFF2FlavorData

    font = opened(sample("nameless TrueType"))
    for name, (width, _) in font["hmtx"].metrics.items():
        font["hmtx"][name] = width, getattr(font["glyf"][name], "xMin", 0)
    font.flavor = "woff2"
    font.flavorData = WOFF2FlavorData(transformedTables=["glyf", "loca", "hmtx"])
    data = saved(font)
    assert opened(data).reader.tables["hmtx"].transformed
    assert TTFont(io.BytesIO(data)).getTableData("hmtx") == font.getTableData("hmtx")


def test_a_collection_gives_the_font_that_is_asked_for():
    collection = TTCollection()
    collection.fonts = [opened(sample(name)) for name in ("rare TrueType", "CID CFF")]
    data = saved(collection)
    assert TTFont(io.BytesIO(data), fontNumber=1).getGlyphOrder()[2] == "cid00007"
    with pytest.raises(TTLibError, match="collection of 2 fonts"):
        TTFont(io.BytesIO(data))


def test_a_woff2_collection_gives_the_font_that_is_asked_for():
    import brotli

    directory = b"\x3fAAAA\1\x3fBBBB\2\x3fBBBB\3"
    fonts = b"\0\1\0\0\2" + b"\2\0\1\0\0\0\1" + b"\2\0\1\0\0\0\2"
    packed = brotli.compress(b"abbccc")
    header = struct.pack(">4s4sIHHII24x", b"wOF2", b"ttcf", 0, 3, 0, 0, len(packed))
    members = [
        TTFont(io.BytesIO(header + directory + fonts + packed), fontNumber=n) for n in (0, 1)
    ]
    assert [font["AAAA"].data + font["BBBB"].data for font in members] == [b"abb", b"accc"]


def drawings(font):
    glyphs, pens = font.getGlyphSet(), {name: RecordingPen() for name in font.getGlyphOrder()}
    for name, pen in pens.items():
        glyphs[name].draw(pen)
    return {
        name: (pen.value, glyphs[name].width, glyphs[name].height) for name, pen in pens.items()
    }


@pytest.mark.parametrize("name", ["variable TrueType", "variable CFF2"])
@pytest.mark.parametrize("at", [(400, 100), (700, 75), (233, 91), (811, 80.5)])
def test_an_instance_is_that_of_fonttools(name, at):
    location = dict(zip(("wght", "wdth"), at, strict=True))
    ours = opened(saved(TTFont(io.BytesIO(sample(name))).instance(location)))
    theirs = instantiateVariableFont(opened(sample(name)), location)
    # fontTools brings the bounds up to date only in a table that was loaded.
    theirs["head"]
    theirs = opened(saved(theirs))
    assert ours.keys() == theirs.keys()
    assert drawings(ours) == drawings(theirs)
    # fontTools drops lookups that are no longer used, and does not move CFF2 side bearings.
    skipped = ["GSUB", "GPOS"] + ["CFF2", "hmtx", "hhea", "vmtx", "vhea", "VORG"] * ("CFF2" in ours)
    assert unlike(*(dumped(font, skipTables=skipped) for font in (ours, theirs))) == []
    assert positions(ours) == positions(theirs)
    for font in (ours, theirs):
        font["GSUB"].prune_lookups()
    assert unlike(*(dumped(font, tables=["GSUB"]) for font in (ours, theirs))) == []
    if "CFF2" in ours:
        privates = [font["CFF2"].cff[0].FDArray[0].Private for font in (ours, theirs)]
        assert privates[0].BlueValues == privates[1].BlueValues
        assert privates[0].StdHW == pytest.approx(privates[1].StdHW)
        assert all(ours["VORG"][glyph] == theirs["VORG"][glyph] for glyph in ours.getGlyphOrder())


@pytest.mark.parametrize(
    ("operator", "operands"),
    [
        ("flex", [30, 2, 31, 3, 32, 1, 33, -1, 34, -3, 35, -2, 50]),
        ("hflex", [30, 31, 4, 32, 33, 34, 35]),
        ("hflex1", [30, 2, 31, 3, 32, 33, 34, -3, 35]),
        ("flex1", [30, 2, 31, 3, 32, 1, 33, -1, 34, -3, 35]),
        ("flex1", [2, 30, 3, 31, 1, 32, -1, 33, -3, 34, 35]),
    ],
)
def test_blended_stems_and_flexes_of_an_instance_do_not_drift(operator, operands):
    font, location = opened(sample("variable CFF2")), {"wght": 517, "wdth": 91}
    charstring = font["CFF2"].cff[0].CharStrings["b"]
    regions = charstring.private.getNumRegions()

    def blended(values, delta=3):
        return [*values, *[delta] * regions * len(values), len(values), "blend"]

    stems = [*blended([10, 40, 100, 40]), "hstemhm", *blended([20, 50]), "hintmask", b"\xa0"]
    flexes = [*blended(operands), operator, *blended([5, 60]), "rlineto"] * 4
    charstring.setProgram([*stems, *blended([7, 9]), "rmoveto", *flexes])
    data = saved(font)
    ours = opened(saved(TTFont(io.BytesIO(data)).instance(location)))
    exact, cut = RecordingPen(), RecordingPen()
    opened(data).getGlyphSet(location=location)["b"].draw(exact)
    ours.getGlyphSet()["b"].draw(cut)
    rounded = [(verb, tuple(tuple(map(otRound, p)) for p in ps)) for verb, ps in exact.value]
    assert cut.value == rounded
    shift = exact.value[0][1][0][0] - 7
    assert shift % 1
    program = ours["CFF2"].cff[0].CharStrings["b"].program
    edges = accumulate(value + shift for value in [10, 40, 100, 40])
    assert [*accumulate(program[:4])] == [*map(otRound, edges)]
    assert program.count(operator) == 4
    assert program[program.index("hintmask") + 1] == b"\xa0"


def positions(font):
    """The numbers of `GPOS` other than zero, since value formats may be chosen freely."""
    xml = dumped(font, tables=["GPOS"])
    assert b"Device" not in xml
    return re.findall(rb'([XY](?:Advance|Placement|Coordinate value))="(-?[1-9]\d*)"', xml)


def test_names_keep_the_bytes_that_text_cannot_hold_until_they_are_edited():
    font = truetype()
    for number, string in enumerate([" edges\n", "bell\a", b"\xd8\x00 broken"], start=300):
        font["name"].setName(string, number, 3, 1, 1033)
    font["name"].setName("no --- comment", 256, 3, 1, 1033)
    original = saved(font)
    xml = dumped(TTFont(io.BytesIO(original)))
    records = [opened(data)["name"].names for data in (compiled(xml), original)]
    assert [vars(record) for record in records[0]] == [vars(record) for record in records[1]]
    ElementTree.fromstring(xml)
    assert opened(compiled(xml.replace(b"edges", b"new")))["name"].getDebugName(300) == "new"


def survives(work):
    try:
        work()
    except TTLibError as error:
        assert "unexpectedly" not in str(error)
        return str(error)
    return None


@every_sample
def test_damaged_tables_are_named_and_never_crash(name, rounds=4):
    rng, errors = random.Random(name), []
    for tag in TTFont(io.BytesIO(sample(name))):
        for _ in range(rounds):
            font = TTFont(io.BytesIO(sample(name)))
            data = bytearray(font[tag].data)
            for _ in range(rng.randint(0, 4)):
                data[rng.randrange(min(len(data), rng.choice([24, 9999])))] = rng.choice(
                    [0, 1, 127, 128, 255, rng.randrange(256)]
                )
            font[tag].data = bytes(data[: rng.choice([None, None, rng.randrange(len(data))])])
            errors.append(survives(lambda: dumped(font)))  # noqa: B023
            if errors[-1] is None:
                survives(lambda: compiled(dumped(font)))  # noqa: B023
            if "fvar" in font:
                survives(lambda: saved(font.instance({"wght": 777})))  # noqa: B023
    assert any(errors)
    assert [error for error in errors if error and "table '" not in error] == []


@every_sample
def test_faults_in_xml_have_a_table_and_a_line_and_never_crash(name, rounds=60):
    rng, errors = random.Random(name), []
    lines = dumped(TTFont(io.BytesIO(sample(name)))).split(b"\n")
    values = [
        b"",
        b"-1",
        b"0",
        b"3",
        b"65535",
        b"99999999999",
        b"1e308",
        b"x",
        b"[1]",
        b"0x7fffffffffffffff",
    ]
    for _ in range(rounds):
        edited, at = lines.copy(), rng.randrange(4, len(lines) - 3)
        replaced = re.sub(
            rb'"[^"]*"', lambda own: rng.choice([own[0], b'"%s"' % rng.choice(values)]), lines[at]
        )
        edited[at] = rng.choice([b"", lines[at] * 2, replaced, replaced])
        errors.append(survives(lambda: compiled(b"\n".join(edited))))  # noqa: B023
    assert (
        sum(bool(error and re.match(r"TTX:\d+: .*table '", error)) for error in errors) > rounds / 5
    )
