"""punchcut.parts against fontshell, and the calls of RoboFab and RoboFont."""

import pytest
from conftest import changed_files, tree
from fontParts import fontshell
from punchcut import parts

pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning")

SCRIPTS = """
g.moveBy((3, 4.5)); g.round()
g.scaleBy((2, 0.5), origin=(10, 10)); g.rotateBy(30); g.skewBy(10)
g.appendGuideline((1, 2), 30, "g", (1, 0, 0, 1)); g.rotateBy(20)
g.leftMargin = 7; g.rightMargin = 8
g[0].reverse(); g[0].segments[1].moveBy((1, 1)); g[0].bPoints[0].anchor = (1, 2)
g[0].setStartSegment(2); g[0].index = 1
g[0].points[1].x += 2; g[0].insertSegment(1, "line", [(5, 5)])
f["Aacute"].decompose()
f["Aacute"].components[1].scale = (2, 2); f["Aacute"].components[1].decompose()
f["x.1"] = g + b["O"]; f["x.2"] = (b["O"] - g) * (2, 0.5); f["x.3"] = b["Aacute"] / 2
f.newGlyph("mix").interpolate(0.3, g, b["O"])
f.newGlyph("mix").interpolate((0.3, 1.2), f["Aacute"], b["Aacute"], round=False)
f.newGlyph("mix").interpolate(0.3, g, b["H"])
f["H"].appendGlyph(g, (5, 5)); f["H"].name = "H.alt"; f.removeGlyph("B")
f.insertGlyph(b["A"], "A.bold"); g.newLayer("back").appendGlyph(g.copy())
g.markColor = (1, 0.5, 0, 1); g.lib["k"] = {"a": 1}; f.kerning["A", "O"] = 3
f.interpolate(0.5, f.copy(), b)
g.note = str((g[0].contourInside(g[1]), g[1].contourInside(g[0]), g.pointInside((99, 350))))
"""


def state(font):
    def near(*numbers):
        return [round(number, 5) for number in numbers]

    def glyph(g):
        contours = [[(near(p.x, p.y), p.type, p.smooth) for p in c.points] for c in g]
        components = [(c.baseGlyph, near(*c.transformation)) for c in g.components]
        anchors = [(a.name, near(a.x, a.y)) for a in g.anchors]
        lines = [(line.name, line.color, near(line.x, line.y, line.angle)) for line in g.guidelines]
        rest = near(g.width, *g.bounds or ()), g.unicodes, g.note, g.markColor, dict(g.lib)
        return contours, components, anchors, lines, rest

    layers = {layer.name: {g.name: glyph(g) for g in layer} for layer in font.layers}
    return layers, sorted(font.glyphOrder), dict(font.kerning), font.defaultLayerName


@pytest.mark.parametrize("script", SCRIPTS.strip().splitlines())
def test_a_script_does_what_it_does_on_fontshell(example, script):
    states = []
    for lib in (parts, fontshell):
        light, bold = (lib.RFont(example / f"Example-{name}.ufo") for name in ("Light", "Bold"))
        exec(script, {"f": light, "b": bold, "g": light["O"]})
        states.append(state(light))
    assert states[0] == states[1]


def box(glyph, x, y, size):
    pen = glyph.getPen()
    pen.moveTo((x, y))
    for point in [(x + size, y), (x + size, y + size), (x, y + size)]:
        pen.lineTo(point)
    pen.closePath()


def test_robofab_calls():
    glyph = parts.NewFont().newGlyph("Aacute")
    assert glyph.isEmpty()
    glyph.appendAnchor("top", (0, 0))
    assert not glyph.isEmpty()
    box(glyph, 0, 0, 100)
    box(glyph, 50, 50, 100)
    glyph.removeOverlap()
    assert len(glyph) == 1 and glyph.area == 17500
    assert glyph.rasterize(50) == [[False, True, True], [True, True, True], [True, True, False]]
    glyph.move((10, 0), anchors=False)
    glyph.scale((2, 2), center=(10, 0))
    assert glyph.box == (10, 0, 310, 300) and glyph.anchors[0].x == -10
    glyph.correctDirection(trueType=True)
    glyph.autoUnicodes()
    assert glyph[0].clockwise and glyph.unicode == 0xC1
    assert glyph.isCompatible(glyph.copy(), report=False) is True
    assert not glyph.interpolate(0.5, glyph, parts.RGlyph(), analyzeOnly=True)[0]


def test_robofont_calls(ufo):
    before, font = tree(ufo), parts.OpenFont(ufo)
    layer = font.defaultLayer
    layer.selectedGlyphNames = ["B"]
    assert parts.CurrentFont() is font and parts.CurrentGlyph() == font["B"]
    font.save()
    assert not changed_files(before, tree(ufo))
    font.groups["some"], font.kerning["A", "B"] = ["A"], 5
    with layer.undo("rename"):
        layer.renameGlyph("A", "A.alt", renameGroups=False)
    assert font["Aacute"].components[0].baseGlyph == "A.alt"
    assert font.groups["some"] == ("A",) and font.kerning["A.alt", "B"] == 5
    layer.naked().undo()
    assert font["Aacute"].components[0].baseGlyph == "A" and "A.alt" not in font
    layer.setDisplayOption("all", False)
    layer.setDisplayOption({"Fill": True})
    assert [name for name, on in layer.getDisplayOption().items() if on] == ["Fill"]


def test_fonts_are_generated_and_saved_as_ufo_2(ufo, tmp_path):
    font = parts.OpenFont(ufo)
    font.generate("otfcff", str(tmp_path / "a.otf"))
    assert (tmp_path / "a.otf").read_bytes()[:4] == b"OTTO"
    font.save(str(tmp_path / "old.ufo"), formatVersion=2)
    assert (
        state(fontshell.RFont(tmp_path / "old.ufo"))[0]["public.default"]["O"]
        == state(font)[0]["public.default"]["O"]
    )
