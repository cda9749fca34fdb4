"""ufolib, designspace, cu2qu and models, against the fontTools modules that they stand in for."""

import random
from types import SimpleNamespace

import pytest
import ufoLib2
from conftest import changed_files, font_state, tree
from fontTools import designspaceLib, ufoLib
from fontTools.cu2qu import ufo as their_cu2qu
from fontTools.pens.recordingPen import RecordingPen
from fontTools.varLib import models as their_models
from punchcut import cu2qu, designspace, models, objects, ufolib

PNG = b"\x89PNG\r\n\x1a\nrest"


def rich(lib, path):
    font = lib.Font.open(path)
    font.newLayer("Back/ground", color="1,0,0,1").insertGlyph(font["A"])
    font.data["a/b.txt"], font.images["i.png"] = b"text", PNG
    font["A"].image = lib.Image("i.png", (2, 0, 0, 2, 1, 1))
    font["A"].appendGuideline({"x": 5, "name": "g"})
    font["A"].lib["k"], font["A"].note = [1, 2.5], "a note"
    return font


@pytest.mark.parametrize("structure", ["package", "zip"])
def test_each_library_reads_what_the_other_writes(ufo, tmp_path, structure):
    expected = font_state(rich(ufoLib2.objects, ufo))
    for index, (lib, writing, reading) in enumerate(
        [(objects, ufolib, ufoLib), (objects, ufoLib, ufolib), (ufoLib2.objects, ufolib, ufolib)]
    ):
        path = tmp_path / f"{index}.ufo"
        with writing.UFOWriter(path, structure=structure) as writer:
            rich(lib, ufo).write(writer)
        with reading.UFOReader(path) as reader:
            assert font_state(lib.Font.read(reader, lazy=False)) == expected
            assert reader.getCharacterMapping()[65] == ["A"]


def test_writing_what_was_read_changes_no_glyph(ufo):
    before = tree(ufo)
    with ufolib.UFOWriter(ufo) as writer:
        objects.Font.open(ufo).write(writer, saveAs=False)
    assert changed_files(before, tree(ufo)) == ["metainfo.plist"]


@pytest.mark.parametrize("version", [1, 2])
def test_older_ufos_are_converted_alike(tmp_path, version):
    info = SimpleNamespace(familyName="F", openTypeOS2WidthClass=3, styleMapStyleName="bold")
    found = []
    for index, (writing, reading) in enumerate(
        [(ufoLib, ufoLib), (ufolib, ufoLib), (ufoLib, ufolib)]
    ):
        writer = writing.UFOWriter(tmp_path / f"{index}.ufo", formatVersion=version)
        writer.getGlyphSet().writeContents()
        writer.setKerningGroupConversionRenameMaps({"side1": {"@A": "public.kern1.A"}, "side2": {}})
        writer.writeGroups({"public.kern1.A": ["A"]})
        writer.writeKerning({("public.kern1.A", "B"): -5})
        writer.writeInfo(info)
        reader, read = reading.UFOReader(tmp_path / f"{index}.ufo"), SimpleNamespace()
        reader.readInfo(read)
        maps = reader.getKerningGroupConversionRenameMaps()
        found.append((read, reader.readGroups(), reader.readKerning(), maps))
    assert found[0] == found[1] == found[2]


def test_files_and_glyph_sets_are_managed(ufo, tmp_path):
    writer = ufolib.UFOWriter(tmp_path / "a.ufo")
    writer.copyFromReader(ufolib.UFOReader(ufo), "glyphs", "data/copy")
    with writer.getFileObjectForPath("data/x/y.txt", encoding="utf-8") as file:
        file.write("é")
    assert writer.readBytesFromPath("data/x/y.txt", "utf-8") == "é"
    writer.removeFileForPath("data/x/y.txt")
    writer.getGlyphSet("one", defaultLayer=False)
    writer.renameGlyphSet("one", "two", defaultLayer=True)
    writer.writeLayerContents()
    assert ufoLib.UFOReader(tmp_path / "a.ufo").getDefaultLayerName() == "two"
    assert [path.name for path in (tmp_path / "a.ufo/data").iterdir()] == ["copy"]
    for name in ("../outside", str(tmp_path / "outside")):
        with pytest.raises(ufolib.UFOLibError):
            writer.writeBytesToPath(name, b"")


@pytest.mark.parametrize("version", [2, 3])
def test_the_info_validators_agree(version):
    values = [
        0,
        1,
        5,
        -1,
        1001,
        2.5,
        -2.5,
        "",
        "bold",
        "2020/01/01 00:00:00",
        [],
        [1],
        [1, 2],
        [0] * 10,
        ["a"],
        {},
    ]
    name = f"validateFontInfoVersion{version}ValueForAttribute"
    keys = getattr(ufoLib, f"fontInfoAttributesVersion{version}")
    assert getattr(ufolib, f"fontInfoAttributesVersion{version}") == keys
    wrong = []
    for key, value in ((key, value) for key in sorted(keys) for value in values):
        try:
            expected = bool(getattr(ufoLib, name)(key, value))
        except (TypeError, AttributeError):
            expected = False
        if getattr(ufolib, name)(key, value) != expected:
            wrong.append((key, value))
    assert not wrong


def document(lib):
    doc = lib.DesignSpaceDocument()
    label = lib.AxisLabelDescriptor(
        name="Bold", userValue=700, userMinimum=600, labelNames={"de": "Fett"}
    )
    doc.addAxisDescriptor(
        name="w",
        tag="wght",
        minimum=100,
        default=400,
        maximum=900,
        map=[(100, 10), (400, 40), (900, 200)],
        axisLabels=[label],
        labelNames={"en": "Weight"},
    )
    doc.addAxisDescriptor(name="i", tag="ital", values=[0, 1], default=0)
    doc.addAxisMappingDescriptor(inputLocation={"w": 20}, outputLocation={"w": 30})
    doc.addLocationLabelDescriptor(name="L", userLocation={"w": 500})
    doc.addSourceDescriptor(
        filename="a.ufo", location={"w": 40, "i": 0}, copyInfo=True, mutedGlyphNames=["a"]
    )
    doc.addSourceDescriptor(filename="b.ufo", name="b", layerName="x", location={"w": (200, 150)})
    doc.addInstanceDescriptor(styleName="S", userLocation={"w": 650}, lib={"a": [1]}).setStyleName(
        "É", "fr"
    )
    doc.addInstanceDescriptor(locationLabel="L", filename="i/a.ufo")
    doc.addRuleDescriptor(
        name="r", conditionSets=[[{"name": "w", "minimum": 50}]], subs=[("a", "b")]
    )
    subsets = [
        lib.RangeAxisSubsetDescriptor(name="w"),
        lib.ValueAxisSubsetDescriptor(name="i", userValue=1),
    ]
    doc.addVariableFontDescriptor(name="VF", axisSubsets=subsets)
    doc.lib["k"] = 1
    return doc


def described(lib, doc):
    lists = "axes axisMappings locationLabels sources instances rules variableFonts"
    state = {name: [item.asdict() for item in getattr(doc, name)] for name in lists.split()}
    for item in state["sources"] + state["instances"] + state["variableFonts"]:
        item.pop("path", None), item.pop("filename", None)
    located = [
        (i.path, i.filename, i.getFullDesignLocation(doc)) for i in doc.sources + doc.instances
    ]
    swapped = lib.processRules(doc.rules, {"w": 60}, ["a", "c"])
    return state, located, swapped, doc.default.name, doc.normalizeLocation({"w": 120}), doc.lib


def test_designspace_documents_agree(tmp_path):
    path, found = tmp_path / "a.designspace", []
    for writing in (designspaceLib, designspace):
        document(writing).write(path)
        for lib in (designspaceLib, designspace):
            found.append(described(lib, lib.DesignSpaceDocument.fromfile(path)))
    assert found[1:] == found[:1] * 3


def test_an_early_document_gains_axes_and_a_default():
    sources = "".join(
        f'<source filename="{x}.ufo">{more}'
        f'<location><dimension name="weight" xvalue="{x}"/></location></source>'
        for x, more in [(0, ""), (400, '<info copy="1"/>'), (1000, "")]
    )
    doc = designspace.DesignSpaceDocument.fromstring(
        f'<designspace format="3"><sources>{sources}</sources></designspace>'
    )
    doc.axes.clear()
    doc.checkAxes()
    doc.checkDefault()
    read = designspaceLib.DesignSpaceDocument.fromstring(doc.tostring())
    assert [(a.tag, a.minimum, a.default, a.maximum) for a in read.axes] == [("wght", 0, 400, 1000)]
    assert doc.default.filename == read.findDefault().filename == "400.ufo"


def test_descriptors_can_be_subclassed(example):
    class Source(designspace.SourceDescriptor):
        def __init__(self):
            super().__init__()
            self.extra = 1

    class Reader(designspace.BaseDocReader):
        sourceDescriptorClass = Source

    path = example / "Example.designspace"
    before, doc = path.read_bytes(), designspace.DesignSpaceDocument.fromfile(path, Reader)
    assert [source.extra for source in doc.sources] == [1, 1]
    doc.deepcopyExceptFonts().write(path)
    assert path.read_bytes() == before


def drawings(fonts):
    pen = RecordingPen()
    for glyph in (font[name] for font in fonts for name in sorted(font.keys())):
        glyph.draw(pen)
    return [
        (verb, [p if verb == "addComponent" else (round(p[0], 5), round(p[1], 5)) for p in points])
        for verb, points in pen.value
    ]


@pytest.mark.parametrize(
    "options", [{}, {"reverse_direction": True}, {"max_err": 8, "all_quadratic": False}]
)
@pytest.mark.parametrize("opener", [objects.Font.open, ufoLib2.Font.open])
def test_cu2qu_agrees(example, opener, options):
    results = []
    for lib, each in ((cu2qu, opener), (their_cu2qu, ufoLib2.Font.open)):
        fonts, stats = [each(path) for path in sorted(example.glob("*.ufo"))], {}
        changed = lib.fonts_to_quadratic(fonts, stats=stats, **options)
        assert not lib.fonts_to_quadratic(fonts)
        results.append((stats, changed, drawings(fonts), dict(fonts[0].lib)))
    assert results[0] == results[1]


def test_cu2qu_names_the_glyphs_that_do_not_match(example):
    fonts = [objects.Font.open(path) for path in sorted(example.glob("*.ufo"))]
    fonts[0]["O"].contours.pop()
    with pytest.raises(cu2qu.IncompatibleFontsError) as caught:
        cu2qu.fonts_to_quadratic(fonts)
    assert list(caught.value.glyph_errors) == ["O"] and not fonts[1].dirty


@pytest.mark.parametrize("seed", range(40))
def test_variation_models_agree(seed):
    rng = random.Random(seed)
    stops = [-1, -0.5, 0, 0, 0.3, 0.6, 1][: rng.choice([6, 7])]
    rows = {(0, 0, 0)} | {tuple(rng.choices(stops, k=3)) for _ in range(9)}
    locations = [dict(zip("bac", row, strict=True)) for row in rng.sample(sorted(rows), len(rows))]
    settings = rng.choice([None, ["c", "a", "b"]]), seed % 2 == 0
    ours, theirs = (lib.VariationModel(locations, *settings) for lib in (models, their_models))
    for name in ("locations", "supports", "mapping", "deltaWeights"):
        assert getattr(ours, name) == getattr(theirs, name)
    values, at = (
        [rng.uniform(0, 99) for _ in rows],
        {axis: rng.uniform(-1.3, 1.3) for axis in "abc"},
    )
    assert ours.getDeltas(values, round=round) == theirs.getDeltas(values, round=round)
    assert ours.interpolateFromMasters(at, values) == pytest.approx(
        theirs.interpolateFromMasters(at, values)
    )
    axes = {"a": (-1, 0.2, 0.9), "b": (0, 0, 1)}
    assert models.normalizeLocation(at, axes, settings[1]) == their_models.normalizeLocation(
        at, axes, settings[1]
    )
