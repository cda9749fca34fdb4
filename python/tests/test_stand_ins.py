"""The smaller modules do as the libraries do that they stand in for."""

import io
import json
import pkgutil
import subprocess
import sys
from datetime import datetime

import defcon
import fontParts.fontshell
import fontTools.cu2qu
import fontTools.designspaceLib.split
import fontTools.ufoLib.glifLib
import punchcut
import pytest
import ufoLib2
from conftest import font_state
from fontTools.ttLib import TTFont
from punchcut import cu2qu, designspace, glyphtools, objects, parts, tables, ufolib


def test_every_module_is_an_attribute_of_the_package():
    names = [each.name for each in pkgutil.iter_modules(punchcut.__path__) if each.name[0] != "_"]
    script = "; ".join(["import punchcut", *(f"punchcut.{name}.__name__" for name in names)])
    assert {"tools", "history", "glyphtools", "defcon"} <= set(names)
    subprocess.run([sys.executable, "-c", script], check=True)


GLIF_PARTS = [
    '<advance width="1"/><advance width="2"/>',
    "<unknown/>",
    '<anchor x="1" y="1" color="red"/>',
    '<anchor x="1" y="1" size="2"/>',
    '<anchor x="1" y="1" identifier="a"/><guideline x="1" identifier="a"/>',
    '<guideline y="1" angle="45"/>',
    '<guideline x="1" y="1" angle="361"/>',
    '<image xScale="2"/>',
    '<outline><contour><point x="1" y="1" smooth="yes"/></contour></outline>',
    '<outline><contour><point x="1" y="1" type="move"/><point x="2" y="2"/></contour></outline>',
    '<outline><contour identifier="a"><point x="1" y="1" type="line"/></contour></outline>',
    '<outline><component base="b" width="1"/></outline>',
    '<advance width="0"/><note>a</note>',
]


@pytest.mark.parametrize("version", [1, 2, 3])
@pytest.mark.parametrize("part", GLIF_PARTS)
def test_glifs_are_validated_as_by_fonttools(part, version):
    def outcome(library):
        glyph = ufoLib2.objects.Glyph(width=5)
        target = type("Target", (), {"width": 5})()
        try:
            text = f'<glyph name="a" format="{version}">{part}</glyph>'
            library.readGlyphFromString(text, target, glyph.getPointPen())
        except fontTools.ufoLib.glifLib.GlifLibError:
            return None
        return vars(target), glyph

    assert outcome(ufolib) == outcome(fontTools.ufoLib.glifLib)


@pytest.mark.parametrize("form", ["json", "msgpack"])
def test_fonts_pass_to_and_from_ufolib2(ufo, form):
    own, theirs = objects.Font.open(ufo), ufoLib2.Font.open(ufo)
    for font in (own, theirs):
        font.lib["k"] = [b"\0", {"when": datetime(2020, 1, 2)} if form == "json" else {}]
        font.data["a.bin"] = b"\1"
    dumped, their_dump = (getattr(font, f"{form}_dumps")() for font in (own, theirs))
    assert font_state(getattr(ufoLib2.Font, f"{form}_loads")(dumped)) == font_state(own)
    assert getattr(objects.Font, f"{form}_loads")(their_dump) == own
    assert form != "json" or json.loads(dumped) == json.loads(their_dump)


def test_another_librarys_glyph_is_copied_or_clearly_refused(ufo):
    font, theirs = objects.Font(), ufoLib2.Font.open(ufo)["A"]
    assert font.insertGlyph(theirs) == objects.Font.open(ufo)["A"]
    with pytest.raises(TypeError, match="punchcut's Glyph, found one of ufoLib2"):
        font["B"] = theirs


def test_a_component_takes_its_parent_first():
    glyph = objects.Font().newGlyph("a")
    component = objects.Component(glyph)
    assert component.glyph is glyph and component.baseGlyph is None


def test_splitting_agrees_with_fonttools(example):
    def parts_of(library, split):
        document = library.DesignSpaceDocument.fromfile(example / "Example.designspace")
        document.addInstanceDescriptor(userLocation={"Weight": 700})
        return {name: part.tostring() for name, part in split.convert5to4(document).items()}

    theirs = fontTools.designspaceLib
    assert parts_of(designspace, designspace.split) == parts_of(theirs, theirs.split)


def test_each_curve_has_its_own_tolerance():
    curves = [[(0, 0), (0, 100), (100, 200), (x, 300)] for x in (354, 900)]
    for tolerances in ([1, 1], [1, 30], [30, 1]):
        own, theirs = (m.curves_to_quadratic(curves, tolerances) for m in (cu2qu, fontTools.cu2qu))
        assert [sum(spline, ()) for spline in own] == [pytest.approx(sum(s, ())) for s in theirs]


def test_masters_without_curves_must_match_too(example):
    fonts = punchcut.open(example / "Example.designspace").fonts
    fonts[0]["I"][0].pop()
    with pytest.raises(cu2qu.IncompatibleFontsError) as caught:
        cu2qu.fonts_to_quadratic(fonts)
    assert isinstance(caught.value.glyph_errors["I"], cu2qu.IncompatibleSegmentNumberError)


def test_the_cu2qu_command(ufo, tmp_path):
    command = [sys.executable, "-m", "punchcut.cu2qu", "-d", tmp_path / "out"]
    subprocess.run([*command, ufo], check=True)
    types = {p.type for c in objects.Font.open(tmp_path / "out" / ufo.name)["O"] for p in c}
    assert types == {"qcurve", None}
    failed = subprocess.run([*command, tmp_path / "None.ufo"], capture_output=True, text=True)
    assert failed.returncode == 1 and failed.stderr.startswith("error: ")


def test_margins_are_those_of_fontparts(ufo):
    def measures(kind):
        glyph = kind(str(ufo))["H"]
        glyph.height, glyph.lib["public.verticalOrigin"] = 1000, 880
        glyph.appendGuideline((10, 20), 90)
        before = glyph.bottomMargin, glyph.topMargin
        glyph.leftMargin, glyph.bottomMargin, glyph.topMargin = 5, 6, 7
        return before, glyph.bounds, glyph.height, glyph.guidelines[0].position

    assert measures(parts.RFont) == measures(fontParts.fontshell.RFont)
    assert measures(parts.RFont)[0] == (120, 180)


@pytest.mark.parametrize(
    "opener", [parts.RFont, fontParts.fontshell.RFont, defcon.Font, ufoLib2.Font.open]
)
def test_glyphtools_takes_other_fonts(ufo, opener):
    font = opener(str(ufo))
    assert glyphtools.get_glyph_metrics(font, "Aacute") == glyphtools.get_glyph_metrics(
        ufo, "Aacute"
    )
    glyphtools.duplicate_glyph(font, "I", "I.mark")
    glyphtools.set_glyph_category(font, "I.mark", "mark", 2)
    assert glyphtools.categorize_glyph(font, "I.mark") == ("mark", 2)
    assert font["I"].unicodes and not font["I.mark"].unicodes


def test_glyphtools_takes_a_master_of_glyphslib(glyphs_file):
    import glyphsLib

    source = glyphsLib.GSFont(glyphs_file)
    assert [glyphtools.get_glyph_metrics(m, "I")["width"] for m in source.masters] == [200, 300]
    glyphtools.set_glyph_category(source.masters[0], "I", "mark")
    assert glyphtools.categorize_glyph(source.masters[1], "I")[0] == "mark"


def test_glyphtools_sets_a_category_in_a_compiled_font(ufo):
    (content,) = punchcut.build(ufo).values()
    font = TTFont(io.BytesIO(content))
    assert glyphtools.categorize_glyph(font, "I")[0] != "mark"
    glyphtools.set_glyph_category(font, "I", "mark", 2)
    assert glyphtools.categorize_glyph(font, "I") == ("mark", 2)


def test_a_layout_table_is_a_tree_of_structures(ufo, tmp_path):
    (name,) = punchcut.build(ufo, tmp_path)
    own, theirs = tables.TTFont(tmp_path / name), TTFont(tmp_path / name)
    assert isinstance(own["GPOS"], tables.otBase.BaseTTXConverter)

    def summary(font):
        table = font["GPOS"].table
        tags = [record.FeatureTag for record in table.FeatureList.FeatureRecord]
        first = table.LookupList.Lookup[0]
        inner = getattr(first.SubTable[0], "ExtSubTable", first.SubTable[0])
        return table.Version, tags, first.LookupType, list(inner.Coverage.glyphs)

    assert summary(own) == summary(theirs)
    own["GPOS"].table.FeatureList.FeatureRecord[0].FeatureTag = "dist"
    own.save(tmp_path / "Edited.ttf")
    assert summary(TTFont(tmp_path / "Edited.ttf"))[1][0] == "dist"
