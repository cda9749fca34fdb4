"""`punchcut.glyphtools` and `punchcut.tools`."""

import punchcut
import pytest
from fontTools.ttLib import TTFont
from punchcut import glyphtools, tools
from punchcut.objects import Font


def test_sources_and_compiled_fonts_measure_alike(glyphs_file, tmp_path):
    family = punchcut.open(glyphs_file)
    (name,) = family.build(tmp_path)
    box = {"xMin": 50, "xMax": 150, "yMin": 0, "yMax": 700}
    for font in (family, family.fonts[0], glyphs_file, tmp_path / name, TTFont(tmp_path / name)):
        metrics = glyphtools.get_glyph_metrics(font, "I")
        assert metrics == {"width": 200, "lsb": 50, "rsb": 50, "rise": 0, **box}
        assert glyphtools.determine_kern(font, "I", "I", 70) == -30
        assert glyphtools.determine_kern(font, "I", "I", 0, maxtuck=0.2) == -40
    assert glyphtools.get_glyph_metrics(family.masters[1], "I")["width"] == 300
    with pytest.raises(punchcut.Error, match="no glyph 'J'"):
        glyphtools.get_glyph_metrics(family, "J")


def test_bins_follow_the_gaps():
    font = Font()
    for name, width in zip("abcde", (100, 102, 105, 210, 220), strict=True):
        font.newGlyph(name).width = width
    low, high = glyphtools.bin_glyphs_by_metric(font, "edcba", "width", bincount=2)
    assert low == (["a", "b", "c"], pytest.approx(307 / 3)) and high == (["d", "e"], 215)


@pytest.mark.parametrize("kind", ["ufo", "glyphs_file"])
def test_categories_and_copies_are_saved(kind, request):
    path = request.getfixturevalue(kind)
    font = Font.open(path)
    glyphtools.duplicate_glyph(font, "I", "I.mark")
    glyphtools.set_glyph_category(font, "I.mark", "mark", 3)
    font.save()
    saved = Font.open(path)
    assert glyphtools.categorize_glyph(saved, "I.mark") == ("mark", 3)
    assert saved["I.mark"].contours == saved["I"].contours and not saved["I.mark"].unicodes


def test_tools_change_live_glyphs(example):
    family = punchcut.open(example / "Example.designspace")
    light = family.glyph("L")[0]
    stem = light.getBounds()
    assert tools.flip(family, "L") == tools.turn(family, "L") == tools.center(family, "L") == ["L"]
    assert abs(light.getLeftMargin() - light.getRightMargin()) <= 1
    assert light.pointInside((light.getBounds().xMax - 5, stem.yMax - 5))
    assert tools.check(family) == [] and tools.kern_strings(family)[0] == "HHAAOnov."
    light.contours[0].reverseDirection()
    light.unicodes.append(ord("H"))
    assert tools.check(family)[0][:2] == (True, "error")


def test_svg_files_become_a_colour_font(glyphs_file, tmp_path):
    svg = '<svg xmlns="http://www.w3.org/2000/svg"><circle r="40" fill="#08f"/></svg>'
    (tmp_path / "I.svg").write_text(svg)
    family = punchcut.open(glyphs_file)
    assert tools.colour_layers(family, svg=tmp_path) == ["I"]
    assert tools.colour_components(family) == []
    family.save()
    (name,) = punchcut.build(glyphs_file, tmp_path)
    assert [colour.hex() for colour in TTFont(tmp_path / name)["CPAL"].palettes[0]] == ["#0088FFFF"]
    assert '"colour":true' in tools.proof(family)
