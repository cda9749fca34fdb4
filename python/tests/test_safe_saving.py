"""No save from Python loses a master, passes over a change, or writes an invalid file."""

import copy
import os
import signal
import subprocess
import sys

import fontTools.ufoLib
import punchcut
import pytest
import ufoLib2
from conftest import font_state, tree
from punchcut import defcon, parts, ufolib
from punchcut.objects import Font


@pytest.fixture
def source(example):
    """The example family as a Glyphs source."""
    with pytest.warns(punchcut.SourceWarning):
        punchcut.convert(example / "Example.designspace", example / "Example.glyphs")
    return example / "Example.glyphs"


def widths(path):
    """The width of each glyph in each master."""
    return [{glyph.name: glyph.width for glyph in font} for font in punchcut.open(path).fonts]


def test_overwriting_leaves_exactly_what_the_font_holds(ufo):
    first, second = Font.open(ufo), Font.open(ufo)
    held = font_state(Font.open(ufo))
    first["A"].width, first.info.ascender = 1, 2
    first.newGlyph("new")
    del first["B"]
    first.save()
    second.save(ufo, overwrite=True)
    assert font_state(ufoLib2.Font.open(ufo)) == font_state(second) == held


@pytest.mark.parametrize("name", ["Example.designspace", "Example.glyphs"])
def test_overwriting_leaves_exactly_what_the_family_holds(source, name):
    path = source.with_name(name)
    first, second, held = punchcut.open(path), punchcut.open(path), widths(path)
    for font in first.fonts:
        font["A"].width = 1
        font.newGlyph("new")
    first.save()
    second.save(overwrite=True)
    assert widths(path) == held


@pytest.mark.parametrize("opener", [Font.open, defcon.Font, parts.OpenFont])
def test_a_glyph_is_added_removed_and_renamed_in_all_masters(source, opener):
    expected, font = widths(source), opener(str(source))
    font["H"].name = "H.x"
    del font["L"]
    font.newGlyph("new").width = 7
    font.save()
    for master in expected:
        master.update({"H.x": master.pop("H"), "new": 7})
        del master["L"]
    assert widths(source) == expected
    assert [glyph.unicodes for glyph in punchcut.open(source).glyph("H.x")] == [[72], [72]]
    assert source.read_text().count("glyphname = H.x;") == 1


def test_a_script_may_make_the_same_change_to_each_master(source):
    expected, family = widths(source), punchcut.open(source)
    for index, font in enumerate(family.fonts):
        for old, new in (("H", "spare"), ("L", "H"), ("spare", "L")):
            font.renameGlyph(old, new)
        font.newGlyph("new").width = index
        del font["O"]
    family.save()
    for index, master in enumerate(expected):
        master.update(H=master["L"], L=master["H"], new=index)
        del master["O"]
    assert widths(source) == expected


def test_changes_add_up_between_builds(source):
    expected, family = widths(source), punchcut.open(source)
    light, bold = family.fonts
    held = bold["H"]
    for old, new in (("H", "H.1"), ("H.1", "H.2")):
        light.renameGlyph(old, new)
        copy.deepcopy(family)
        assert held is bold[new]
    light.newGlyph("H").width = 5
    family.save()
    for master in expected:
        master.update({"H.2": master["H"], "H": 5})
    assert widths(source) == expected


def test_masters_cannot_give_a_glyph_two_names(source):
    family, before = punchcut.open(source), source.read_bytes()
    for font, name in zip(family.fonts, ("H.a", "H.b"), strict=True):
        font.renameGlyph("H", name)
    with pytest.raises(punchcut.Error, match="'H.a', and another to 'H.b'"):
        family.save()
    assert source.read_bytes() == before


def test_references_follow_a_rename_in_all_masters(source):
    def references(name):
        found = []
        for font in punchcut.open(source).fonts:
            pairs = [value for pair, value in font.kerning.items() if name in pair]
            groups = [key for key, members in font.groups.items() if name in members]
            users = [g.name for g in font if any(c.baseGlyph == name for c in g.components)]
            found.append((pairs, groups, users, font.glyphOrder.index(name)))
        return found

    font = parts.OpenFont(str(source))
    font.kerning["A", "H"] = -5
    font.save()
    before = references("A")
    font.renameGlyph("A", "A.x")
    font.save()
    assert references("A.x") == before and all(users for _, _, users, _ in before)


def test_the_copy_of_a_master_does_not_replace_its_family(source):
    font, before = parts.OpenFont(str(source)), source.read_bytes()
    with pytest.raises(punchcut.Error, match="2 masters"):
        font.copy().save(font.path)
    with pytest.raises(punchcut.Error, match="2 masters"):
        copy.deepcopy(font.naked()).save(source, overwrite=True)
    assert source.read_bytes() == before


@pytest.mark.parametrize("name", ["Example.designspace", "Example.glyphs"])
def test_the_copy_of_a_family_is_whole_and_apart(source, name):
    family = punchcut.open(source.with_name(name))
    family.fonts[0]["H"].width = 1
    twin = copy.deepcopy(family)
    twin.fonts[1]["H"].width = 2
    twin.save()
    assert [master["H"] for master in widths(family.path)] == [1, 2]
    assert family.fonts[1]["H"].width != 2


def test_a_copied_contour_is_saved_without_its_identifier(ufo):
    font = Font.open(ufo)
    font["I"][0].identifier = "stem"
    font["I"].appendContour(copy.deepcopy(font["I"][0]))
    with pytest.warns(punchcut.SourceWarning, match="identifier"):
        font.save()
    assert [contour.identifier for contour in ufoLib2.Font.open(ufo)["I"]] == ["stem", None]


def test_a_wrong_colour_is_not_written(ufo):
    before, font = tree(ufo), Font.open(ufo)
    font["A"].anchors[0].color = "red"
    with pytest.raises(punchcut.Error, match="colour"):
        font.save()
    with pytest.raises(fontTools.ufoLib.UFOLibError, match="colour"):
        ufolib.UFOReader(ufo).getGlyphSet().writeGlyph("A", font["A"], font["A"].drawPoints)
    assert tree(ufo) == before


def test_a_layer_is_written_whole_or_not_at_all(ufo):
    font = Font.open(ufo, lazy=False)
    font["A"].width = 1
    list(font)[-1].appendAnchor({"x": 0, "y": 0, "color": "red"})
    before = tree(ufo)
    with pytest.raises(ufolib.GlifLibError):
        font.layers.defaultLayer.write(ufolib.UFOReader(ufo).getGlyphSet())
    assert tree(ufo) == before


@pytest.mark.skipif(os.name == "nt", reason="Windows ends a process without a signal")
def test_termination_waits_for_a_save(tmp_path):
    script = f"""
import os, signal
from punchcut._files import uninterrupted, write_whole
with uninterrupted():
    os.kill(os.getpid(), signal.SIGTERM)
    write_whole({str(tmp_path / "saved")!r}, b"whole")
write_whole({str(tmp_path / "later")!r}, b"")
"""
    assert subprocess.run([sys.executable, "-c", script]).returncode == -signal.SIGTERM
    assert os.listdir(tmp_path) == ["saved"]
