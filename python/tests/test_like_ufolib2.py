"""The same script gives the same results on punchcut.objects and on ufoLib2."""

import copy
import datetime
import io
import pickle
import random

import pytest
import ufo2ft
import ufoLib2.objects
from conftest import font_state
from punchcut import objects

NAMES = ["A", "Aacute", "O", "e", "eacute", "space", "new", "other"]
LAYERS = ["public.default", "background", "sketch"]


def glyph_edits(lib, font, g, n, name, index):
    """Each is an edit or a question. Any may fail, as long as it fails alike."""
    yield lambda: setattr(g, "width", n)
    yield lambda: setattr(g, "unicode", [None, 65, 66, 67][index])
    yield lambda: g.unicodes.append(0x100 + len(g.unicodes) + abs(n) * 50)
    yield lambda: setattr(g, "markColor", [None, "1,0,0,1"][index % 2])
    yield lambda: setattr(g, "note", f"note {n}")
    yield lambda: g.move((n, 0.5))
    yield lambda: g[index].move((1, n))
    yield lambda: g[0][index].move((n, 2))
    yield lambda: setattr(g.contours[0].points[index], "name", name)
    yield lambda: g.contours.reverse()
    yield lambda: g.contours.append(copy.deepcopy(font[name][0]))
    yield lambda: font[name].appendContour(g.contours.pop(index))
    yield lambda: g.contours.__delitem__(slice(index, None))
    yield lambda: setattr(g, "contours", g.contours[::-1][:index])
    yield lambda: g.appendAnchor({"x": n, "y": 1, "name": name})
    yield lambda: g.anchors.insert(0, lib.Anchor(n, 2))
    yield lambda: g.anchors.sort(key=lambda anchor: anchor.x)
    yield lambda: setattr(g, "anchors", [dict(a) for a in font[name].anchors])
    yield lambda: g.appendGuideline({"x": n, "angle": [None, 10][index % 2]})
    yield lambda: g.components.append(lib.Component("period", (-1, 0, 0, 2, n, 0)))
    yield lambda: g.components[index].move((n, n))
    yield lambda: g.removeComponent(g.components[index])
    yield lambda: g.lib.setdefault("k", {}).update({name: [n, 0.5, True, b"x"]})
    yield lambda: setattr(g, "lib", {"when": datetime.datetime(2020, 1, 1 + index)})
    yield lambda: getattr(g, ["clear", "clearContours", "clearAnchors", "clearComponents"][index])()
    yield lambda: g.copyDataFromGlyph(font["H"])
    yield lambda: g.setRightMargin(n, font) or setattr(g, "width", round(g.width))
    yield lambda: [round(side, 6) for side in g.getBounds(font)]
    yield lambda: g.getControlBounds()
    yield lambda: (len(g), g == font[name], g == g.copy(), g == pickle.loads(pickle.dumps(g)))


def font_edits(lib, font, n, name, other, layer):
    yield lambda: font.newGlyph(name).name
    yield lambda: font.__delitem__(name)
    yield lambda: font.renameGlyph(name, "new", overwrite=n > 0)
    yield lambda: font.layers.renameGlyph(name, "other", overwrite=n > 0)
    yield lambda: font.layers[layer].insertGlyph(font["H"], name=other, overwrite=n > 0)
    yield lambda: font.layers[layer].addGlyph(font.layers.defaultLayer.pop(name))
    yield lambda: font.newLayer(layer, color="0,0,1,1").name
    yield lambda: font.layers.__delitem__(layer)
    yield lambda: font.renameLayer("background", "sketch", overwrite=n > 0)
    yield lambda: setattr(font.layers, "layerOrder", font.layers.layerOrder[::-1])
    yield lambda: font.kerning.__setitem__((name, other), n)
    yield lambda: font.groups.setdefault("some", []).append(name)
    yield lambda: setattr(font, "glyphOrder", [name, other] if n > 0 else None)
    yield lambda: setattr(font.info, "ascender", n)
    yield lambda: setattr(font.info, "versionMajor", n)
    yield lambda: font.appendGuideline({"y": n})
    yield lambda: font.data.__setitem__(f"a/{name.lower()}.txt", b"%d" % n)
    yield lambda: font.data.__delitem__(f"a/{name.lower()}.txt")
    yield lambda: setattr(font, "features", f"# {n}\n")


def step(lib, font, seed):
    rng = random.Random(seed)
    n, index = rng.randint(-50, 50), rng.randrange(4)
    name, other = rng.sample(NAMES, 2)
    edits = list(font_edits(lib, font, n, name, other, rng.choice(LAYERS)))
    try:
        if other in font:
            edits += glyph_edits(lib, font, font[other], n, name, index)
        return rng.choice(edits)()
    except Exception as error:
        return type(error).__name__


@pytest.mark.parametrize("seed", range(12))
def test_random_edits(ufo, seed):
    theirs = ufoLib2.Font.open(ufo, lazy=False)
    ours = objects.Font.open(ufo)
    for count in range(240):
        key = f"{seed} {count}"
        assert step(objects, ours, key) == step(ufoLib2.objects, theirs, key), key
        if count % 80 == 79:
            ours.save()
            assert font_state(ufoLib2.Font.open(ufo)) == font_state(theirs)
    assert font_state(ours) == font_state(theirs)
    assert objects.Font.open(ufo) == ours == copy.deepcopy(ours) == pickle.loads(pickle.dumps(ours))


@pytest.mark.parametrize("side", ["Left", "Right", "Top", "Bottom"])
def test_margins(ufo, side):
    states = []
    for font in (objects.Font.open(ufo), ufoLib2.Font.open(ufo)):
        glyph = font["Eacute"]
        getattr(glyph, f"set{side}Margin")(33, font)
        states.append((getattr(glyph, f"get{side}Margin")(font), font_state(font)))
    assert states[0] == states[1]


def binary(font):
    file = io.BytesIO()
    font.save(file)
    return file.getvalue()


@pytest.mark.parametrize("compiler", [ufo2ft.compileTTF, ufo2ft.compileOTF])
def test_ufo2ft_compiles_the_same_font(ufo, compiler, monkeypatch):
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "0")
    assert binary(compiler(objects.Font.open(ufo))) == binary(compiler(ufoLib2.Font.open(ufo)))


def test_ufo2ft_compiles_the_same_variable_font(example, monkeypatch):
    from fontTools.designspaceLib import DesignSpaceDocument

    monkeypatch.setenv("SOURCE_DATE_EPOCH", "0")
    fonts = []
    for opener in (objects.Font.open, ufoLib2.Font.open):
        document = DesignSpaceDocument.fromfile(example / "Example.designspace")
        document.loadSourceFonts(opener)
        fonts.append(binary(ufo2ft.compileVariableTTF(document)))
    assert fonts[0] == fonts[1]


def test_info_records_are_saved(tmp_path):
    entries = {
        "openTypeOS2WidthClass": 5,
        "openTypeGaspRangeRecords": [{"rangeMaxPPEM": 8, "rangeGaspBehavior": [1]}],
        "woffMetadataVendor": {"name": "V", "class": "c"},
        "woffMetadataExtensions": [
            {
                "names": [{"text": "n"}],
                "items": [{"names": [{"text": "a"}], "values": [{"text": "b"}]}],
            }
        ],
    }
    font = objects.Font(info=entries)
    assert font.info.woffMetadataVendor.class_ == "c"
    font.save(tmp_path / "a.ufo")
    assert ufoLib2.Font.open(tmp_path / "a.ufo").info == ufoLib2.objects.Info(**entries)
    assert objects.Font.open(tmp_path / "a.ufo").info == font.info
