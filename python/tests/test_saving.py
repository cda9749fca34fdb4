"""Objects are live, and a save changes only what was edited."""

import copy
import shutil
import zipfile

import fontTools.ufoLib
import pytest
from conftest import changed_files, tree
from punchcut.errors import GlifLibError, UFOLibError
from punchcut.objects import Anchor, Component, Font, Guideline


def test_reading_everything_dirties_and_writes_nothing(ufo):
    before, font = tree(ufo), Font.open(ufo)
    font.getDataForSerialization()
    assert font.bounds and font["A"] is font["A"]
    assert not font.dirty and not any(glyph.dirty for glyph in font)
    font.save()
    assert tree(ufo) == before


def test_nested_edits_are_saved_again_and_again(ufo):
    font = Font.open(ufo)
    point, inner = font["A"].contours[0].points[0], font["B"].lib.setdefault("k", {})
    for count in range(3):
        before = tree(ufo)
        point.x += 1
        inner["j"] = count
        assert font.dirty and font["A"].dirty and not font["C"].dirty
        font.save()
        assert not font.dirty and not font["A"][0].dirty
        assert changed_files(before, tree(ufo)) == ["glyphs/A_.glif", "glyphs/B_.glif"]
        assert Font.open(ufo) == font


def test_a_whole_glyph_operation_keeps_the_objects(ufo):
    glyph = Font.open(ufo)["A"]
    point, x = glyph[0][0], glyph[0][0].x
    glyph.move((5, 0))
    assert glyph[0][0] is point and point.x == x + 5


def test_what_is_removed_stays_usable(ufo):
    font, other = Font.open(ufo), Font()
    font.newLayer("spare").insertGlyph(font["H"])
    font.save()
    font = Font.open(ufo)
    glyph, layer, contour = font["A"], font.layers["spare"], font["B"].contours.pop()
    del font["A"], font.layers["spare"]
    font.save()
    assert glyph.font is None and contour.glyph is None
    other["A"] = glyph
    glyph.appendContour(contour)
    assert contour.font is other and layer["H"] == font["H"]


def test_a_font_read_in_full_outlives_its_source(ufo, tmp_path):
    font = Font.open(ufo, lazy=False)
    twin = copy.deepcopy(Font.open(ufo))
    shutil.rmtree(ufo)
    font.save(tmp_path / "a.ufo")
    twin.save(tmp_path / "b.ufo")
    assert Font.open(tmp_path / "a.ufo") == Font.open(tmp_path / "b.ufo") == twin


@pytest.mark.parametrize("name", ["a.ufoz", "a.ufo"])
def test_zipped(ufo, tmp_path, name):
    font = Font.open(ufo)
    font.save(tmp_path / name, structure="zip")
    font["A"].anchors.append(Anchor(1, 2))
    font.save()
    assert zipfile.is_zipfile(tmp_path / name) and Font.open(tmp_path / name) == font


def test_a_path_that_exists_is_replaced_only_when_asked(ufo):
    with pytest.raises(OSError):
        Font().save(ufo)
    with pytest.raises(TypeError):
        Font().save()
    Font().save(ufo, overwrite=True)
    assert len(Font.open(ufo)) == 0


@pytest.mark.parametrize(
    "edit",
    [
        "f.info.ascender = 'tall'",
        "f.lib['a'] = None",
        "f.lib['a'] = f.lib",
        "f.groups['a'] = 'abc'",
        "f.kerning['A'] = 1",
        "f.images['a.png'] = b'123'",
        "f.data['../a'] = b''",
        "f['A'][0][0].x = float('nan')",
        "f['A'][0][0].type = 'wiggle'",
        "f['A'].unicodes = [-1]",
    ],
)
def test_a_bad_value_is_refused_and_nothing_is_written(ufo, edit):
    before, font = tree(ufo.parent), Font.open(ufo)
    font["B"].width = 1
    exec(edit, {"f": font})
    with pytest.raises(UFOLibError):
        font.save()
    assert tree(ufo.parent) == before


def test_a_broken_glyph_fails_alone_and_as_fonttools_error_too(ufo):
    (ufo / "glyphs/A_.glif").write_text("<glyph")
    font = Font.open(ufo)
    with pytest.raises(GlifLibError, match="A_.glif") as caught:
        font["A"]
    assert isinstance(caught.value, fontTools.ufoLib.UFOLibError)
    font["B"].width = 1
    font.save()


@pytest.mark.filterwarnings("ignore::punchcut.SourceWarning")
def test_wrong_info_opens_only_without_validation_and_survives_a_save(ufo):
    font = Font.open(ufo)
    font.info.styleMapStyleName = "heavy"
    font.save(validate=False)
    with pytest.raises(UFOLibError, match="styleMapStyleName"):
        Font.open(ufo)
    font = Font.open(ufo, validate=False)
    font.info.ascender = 1
    font.guidelines.append(Guideline(x=1))
    font.save()
    assert Font.open(ufo, validate=False).info == font.info
    assert font.info.styleMapStyleName == "heavy" and len(font.info.guidelines) == 1


def test_components_that_loop_or_lack_a_base_are_errors():
    font = Font()
    font.newGlyph("a").components.append(Component("b"))
    with pytest.raises(KeyError):
        font["a"].getBounds(font)
    font.newGlyph("b").components.append(Component("a"))
    with pytest.raises(Exception, match="cycle"):
        font["a"].getBounds(font)
