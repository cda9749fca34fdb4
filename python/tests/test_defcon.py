"""A script has the same results on `punchcut.defcon` as on defcon."""

import copy
import pickle
import random
import shutil

import defcon
import fontTools.ufoLib
import punchcut
import pytest
from conftest import changed_files, tree
from punchcut import defcon as ours
from punchcut.errors import UFOLibError
from test_like_defcon import EDITS, GLYPH_SET_EDITS, heard

LIBRARIES = ours, defcon


def rounded(value):
    if isinstance(value, list | tuple):
        return [rounded(item) for item in value]
    return round(value, 5) if isinstance(value, float) else value


def glyph_state(glyph):
    contours = [[(p.x, p.y, p.segmentType, p.smooth, p.name) for p in c] for c in glyph]
    components = [(c.baseGlyph, tuple(c.transformation)) for c in glyph.components]
    anchors = [(a.name, a.x, a.y, a.color) for a in glyph.anchors]
    lines = [(g.x, g.y, g.angle, g.name) for g in glyph.guidelines]
    simple = glyph.width, glyph.height, glyph.unicodes, glyph.note, dict(glyph.image)
    return rounded([contours, components, anchors, lines, simple]), dict(glyph.lib)


def state(font):
    layers = {layer.name: {g.name: glyph_state(g) for g in layer} for layer in font.layers}
    codes = {code: sorted(names) for code, names in font.unicodeData.items()}
    parts = dict(font.groups), dict(font.kerning), dict(font.lib), font.features.text or ""
    info = font.info.ascender, font.info.postscriptBlueValues, [dict(g) for g in font.guidelines]
    return layers, font.layers.defaultLayer.name, codes, parts, info


SCRIPTS = """
for c in a.components: a.decomposeComponent(c)
a.components[0].transformation = (-1, 0, 0, 1, 500, 0); a.decomposeAllComponents()
kept = g.anchors; g.clearAnchors(); result = [k.name for k in kept]; f["B"].anchors = kept
g.unicodes = [65, 66]; g.unicode = 67; g.unicodes.append(1)
result = f.kerning.get(("x", "y")), f.kerning.find(("T", "o")); f.kerning["x", "y"] = 0
f.newGlyph("A").width = 3
f.insertGlyph(g, name="A.copy"); f.insertGlyph(a, name="B")
f["B"].unicodes = []; g.name = "B"
f.glyphOrder = ["B", "A"]; g.name = "A.x"; del f["B"]; f.newGlyph("q")
lib = g.lib; g.lib = {"k": 1}; lib["j"] = 2; a.lib["k"] = 1; a.clear()
g.copyDataFromGlyph(f["O"])
c = f["O"][0]; c.reverse(); result = c.clockwise, round(c.area), c.bounds
c = f["O"][0]; c.splitAndInsertPointAtSegmentAndT(1, 0.3); c.splitAndInsertPointAtSegmentAndT(-1, 0.5)
c = f["O"][0]; c.removeSegment(1, True); g[0].removeSegment(0)
result = [[len(s) for s in c.segments] for c in f["O"]], f["O"][0].contourInside(f["O"][1])
result = [f["I"].pointInside((p.x, p.y)) for p in f["I"][0]]
result = f.componentReferences, sorted(f.glyphsWithOutlines), f.keys().intersection("AB")
g.markColor = (1, 0.5, 0, 1); g.anchors[0].color = "1, 0, 0, 1"; result = g.markColor.g
g.leftMargin = 7; g.topMargin = 9; g.bottomMargin = 11; a.rightMargin = 0
f.info.postscriptBlueValues = None; f.info.postscriptBlueValues.extend([0, 10])
f.info.ascender = "high"
f.appendGuideline({"x": 1}); f.guidelines.clear(); result = len(f.info.guidelines)
f["B"].appendContour(g[0])
n = m.Anchor(); n.name, n.x, n.y = "n", 1, 2; g.appendAnchor(n); n["x"] = 5; result = {n: 1}[n]
c = g.instantiateContour(); c.addPoint((1, 2), "move"); c.appendPoint(m.Point((3, 4), "line")); g.appendContour(c)
f.layers.defaultLayer.name = "old"; f.layers.defaultLayer = f.newLayer("new"); f.insertGlyph(g)
result = f.unicodeData.sortGlyphNames(sorted(f.keys()), [{"type": "cannedDesign", "allowPseudoUnicode": True}])
other = m.Font(); other.setDataFromSerialization(f.getDataForSerialization()); result = len(other)
"""  # noqa: E501


def outcome(library, path, script):
    font = library.Font(path)
    names = {"m": library, "f": font, "g": font["A"], "a": font["Aacute"], "result": None}
    # defcon would otherwise go on listing the code points of glyphs that the script deletes.
    assert font.unicodeData
    try:
        exec(script, names)
    except (AssertionError, ValueError) as error:
        return type(error), font
    return rounded(names["result"]), font


@pytest.mark.parametrize("script", SCRIPTS.strip().splitlines())
def test_scripts_and_what_they_save(ufo, script):
    (result, font), (expected, their_font) = (outcome(each, ufo, script) for each in LIBRARIES)
    assert result == expected and state(font) == state(their_font)
    font.save(font.path)
    assert state(defcon.Font(ufo)) == state(their_font)


@pytest.mark.parametrize("edit", [*EDITS.strip().splitlines(), *GLYPH_SET_EDITS])
def test_notifications(ufo, edit):
    own, theirs = (heard(library.Font(ufo), edit, lambda _: [None]) for library in LIBRARIES)
    assert own == theirs


def random_edit(font, chance):
    glyph = font[chance.choice(sorted(font.keys()))]
    step, kind = chance.randrange(-50, 50), chance.randrange(9)
    contours = list(glyph)
    if kind == 0:
        glyph.move((step, 1))
    elif kind == 1:
        glyph.decomposeAllComponents()
    elif kind == 2:
        glyph.appendAnchor({"name": f"a{step}", "x": step, "y": 0})
    elif kind == 3:
        font.insertGlyph(glyph, name=f"copy{step}").unicode = 300 + step
    elif contours:
        contour = chance.choice(contours)
        segment = chance.randrange(len(contour.segments))
        if kind == 4:
            contour.reverse()
        elif kind == 5:
            contour.setStartPoint(contour.index(chance.choice(contour.onCurvePoints)))
        elif kind == 6:
            contour.positionForProspectivePointInsertionAtSegmentAndT(segment, 0.25)
            contour.segments[segment][-1].x += step
        else:
            glyph.removeContour(contour)
            glyph.insertContour(0, contour)


@pytest.mark.parametrize("seed", range(5))
def test_random_edits(ufo, seed):
    fonts = [library.Font(ufo) for library in LIBRARIES]
    for font in fonts:
        chance = random.Random(seed)
        for _ in range(150):
            random_edit(font, chance)
    fonts[0].save()
    assert state(fonts[0]) == state(fonts[1]) == state(ours.Font(ufo))


def test_reading_everything_writes_nothing(ufo):
    before, font = tree(ufo), ours.Font(ufo)
    state(font)
    assert not font.dirty
    font.save()
    assert tree(ufo) == before


def test_every_class_can_be_replaced(ufo):
    def subclass(base):
        def start(self, *args, **kwargs):
            base.__init__(self, *args, **kwargs)
            self.own = True

        return type(base.__name__, (base,), {"__init__": start})

    names = "Kerning Info Groups Features Lib UnicodeData LayerSet Layer ImageSet DataSet"
    classes = {f"{n[0].lower()}{n[1:]}Class": n for n in [*names.split(), "Guideline", "Glyph"]}
    for name in ("Contour", "Point", "Component", "Anchor", "Image"):
        classes[f"glyph{name}Class"] = name
    font = ours.Font(ufo, **{key: subclass(getattr(ours, name)) for key, name in classes.items()})
    assert state(font) == state(ours.Font(ufo)) and not font.dirty
    font.appendGuideline({"x": 1})
    made = [font.kerning, font.info, font.groups, font.features, font.lib, font.unicodeData]
    made += [font.layers, font.newLayer("b"), font.images, font.data, font.guidelines[0]]
    for glyph in (font["A"], font.insertGlyph(font["A"], "new"), copy.deepcopy(font["A"])):
        made += [glyph, glyph[0], glyph[0][0], glyph.anchors[0], glyph.image, glyph.lib]
    assert all(item.own for item in [*made, font["Aacute"].components[0]])


def test_copies_undo_and_building(ufo):
    font = ours.Font(ufo)
    before = state(font)
    assert state(pickle.loads(pickle.dumps(font))) == state(copy.deepcopy(font)) == before
    font["A"].prepareUndo()
    font["A"][0][0].x += 5
    font["A"].anchors[0].generateIdentifier()
    font["A"].undo()
    assert state(font) == before and font["A"].anchors[0].identifier is None
    assert punchcut.build(font).keys() == punchcut.build(ufo).keys()


def test_saving_as_ufo_2(ufo, tmp_path):
    font = ours.Font(ufo)
    font.newLayer("sketches").newGlyph("A").width = 7
    font.save()
    font = ours.Font(ufo)
    with pytest.raises(UFOLibError, match="cannot hold the layer"):
        font.save(formatVersion=2)
    with pytest.warns(punchcut.SourceWarning):
        font.save(tmp_path / "Old.ufo", formatVersion=2)
    assert fontTools.ufoLib.UFOReader(font.path).formatVersionTuple == (2, 0)
    assert font.ufoFormatVersion == 2
    assert glyph_state(defcon.Font(font.path)["A"]) == glyph_state(font["A"])
    font.save(tmp_path / "New.ufo", formatVersion=3)
    assert defcon.Font(font.path).layers["sketches"]["A"].width == 7


def test_a_save_replaces_no_other_kind_of_thing(ufo, example):
    font = ours.Font(ufo)
    before = tree(example)
    with pytest.raises(UFOLibError, match="not a UFO"):
        font.save(example, structure="zip")
    with pytest.raises(UFOLibError, match="designspace"):
        font.save(example / "Example.designspace")
    assert tree(example) == before


def edited_elsewhere(ufo):
    """A font in use, and what another program then makes of its UFO."""
    font, other = ours.Font(ufo), defcon.Font(ufo)
    held = font["A"], font["B"], font.kerning
    other["A"].width, other.kerning["A", "B"], other.data["new.txt"] = 1, 5, b"x"
    other.newGlyph("added")
    other.newLayer("added").newGlyph("A")
    del other["B"], other["C"]
    other.save()
    return font, held


def test_external_changes_are_reported_and_reloaded(ufo):
    font, (glyph, _, kerning) = edited_elsewhere(ufo)
    found = font.testForExternalChanges()
    assert (found["kerning"], found["features"]) == (True, None)
    glyphs = found["modifiedGlyphs"], found["addedGlyphs"], found["deletedGlyphs"]
    assert glyphs == (["A"], ["added"], ["B", "C"])
    assert found["layers"]["added"] == ["added"] and found["data"]["addedData"] == ["new.txt"]
    font.reloadGlyphs(["A", "added"])
    font.reloadKerning()
    font.reloadLib()
    del font["B"], font["C"]
    assert (glyph.width, kerning["A", "B"], glyph.dirty) == (1, 5, False)
    assert state(font) == state(defcon.Font(ufo))
    assert not font.testForExternalChanges()["layers"]["modified"]


def test_a_save_keeps_external_changes_that_were_not_reloaded(ufo):
    font, _ = edited_elsewhere(ufo)
    font.testForExternalChanges()
    before = tree(ufo)
    del font["B"]
    font["H"].width = 2
    font.save()
    font.save()
    assert changed_files(before, tree(ufo)) == ["glyphs/H_.glif"]


def test_a_conflict_is_saved_only_once_it_is_known(ufo):
    font, (glyph, _, _) = edited_elsewhere(ufo)
    glyph.width = 2
    for _ in ("before any reload", "and after one of something else"):
        with pytest.raises(UFOLibError):
            font.save()
        font.reloadInfo()
    assert font.testForExternalChanges()["modifiedGlyphs"] == ["A"]
    font.save()
    assert defcon.Font(ufo)["A"].width == 2


def test_a_moved_ufo_can_be_followed(ufo):
    font = ours.Font(ufo)
    font["A"].width = 3
    font.path = shutil.move(ufo, ufo.with_name("Moved.ufo"))
    font.save()
    assert defcon.Font(font.path)["A"].width == 3 and len(font["B"]) and not ufo.exists()


def test_wrong_values_are_saved_only_without_validation(tmp_path):
    font, path = ours.Font(), tmp_path / "Wrong.ufo"
    font.groups.update({"public.kern1.a": ["a"], "public.kern1.b": ["a"]})
    with pytest.raises(punchcut.Error):
        font.save(path)
    assert not path.exists()
    font.ufoLibWriteValidate = False
    with pytest.warns(punchcut.SourceWarning):
        font.save(path)
    assert "public.kern1.b" in (path / "groups.plist").read_text()
