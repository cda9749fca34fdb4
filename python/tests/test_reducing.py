"""Subsetting and limiting axes, beside fontTools and beside the whole font."""

import io
import itertools
import random
import warnings

import pytest
import uharfbuzz as hb
from compiled_fonts import CODES, MAKERS, NAMES, dumped, opened, sample, saved, truetype
from fontTools import subset as their_subset
from fontTools.pens.areaPen import AreaPen
from fontTools.pens.recordingPen import RecordingPen
from fontTools.pens.ttGlyphPen import TTGlyphPen
from fontTools.ttLib import TTCollection, newTable
from fontTools.ttLib.tables.sbixGlyph import Glyph as Bitmap
from fontTools.ttLib.tables.sbixStrike import Strike
from fontTools.varLib.instancer import instantiateVariableFont
from punchcut import _native, subset
from punchcut.tables import TTFont, TTLibError
from ttx_trees import differences

pytestmark = pytest.mark.filterwarnings("ignore:.*cannot be subset")
VARIABLE = ["variable TrueType", "variable CFF2"]
# In these the two programs may choose other formats or another order. Behaviour is compared.
FREE_FORM = ["GSUB", "GPOS", "GDEF", "CFF ", "CFF2", "HVAR", "VVAR", "COLR", "SVG ", "head"]
ALL_FEATURES = dict.fromkeys(["ss01", "cv01", "dist"], True)


def ours(data, request, **options):
    font, subsetter = TTFont(io.BytesIO(data)), subset.Subsetter(subset.Options(**options))
    subsetter.populate(**request)
    subsetter.subset(font)
    return saved(font)


def theirs(data, request, **options):
    settings = their_subset.Options(**options)
    font, subsetter = (
        their_subset.load_font(io.BytesIO(data), settings),
        their_subset.Subsetter(settings),
    )
    subsetter.populate(**request)
    subsetter.subset(font)
    return saved(font)


def painted(font, glyph):
    """The calls that paint a colour glyph."""
    calls, functions = [], hb.PaintFuncs()

    def note(*arguments):
        for argument in arguments:
            if isinstance(argument, hb.ColorLine):
                for stop in argument.color_stops:
                    calls.extend([100 * stop.offset, *stop.color])
            elif isinstance(argument, hb.Color):
                calls.extend(argument)
            elif isinstance(argument, int | float):
                calls.append(float(argument))

    for name in ["push_transform", "push_clip_glyph", "push_clip_rectangle", "color"]:
        getattr(functions, f"set_{name}_func")(note)
    for name in ["linear", "radial", "sweep"]:
        getattr(functions, f"set_{name}_gradient_func")(note)
    font.paint_glyph(glyph, functions)
    return calls


def behaviour(data, codes, location=None):
    """What HarfBuzz makes of a font: the glyphs of texts, and all numbers in one list."""
    font, glyphs, numbers = hb.Font(hb.Face(data)), [], []
    font.set_variations(location or {})
    for glyph in range(font.face.glyph_count):
        pen = RecordingPen()
        font.draw_glyph_with_pen(glyph, pen)
        numbers += [number for _, points in pen.value for point in points for number in point]
        numbers += [font.get_glyph_h_advance(glyph), font.get_glyph_v_advance(glyph)]
        numbers += painted(font, glyph) if font.face.glyph_has_color_paint(glyph) else []
    numbers.append(font.get_metric_position(hb.OTMetricsTag.X_HEIGHT) or 0)
    for text, features in itertools.product(itertools.product(codes, repeat=3), [{}, ALL_FEATURES]):
        buffer = hb.Buffer()
        buffer.add_codepoints(list(text))
        buffer.guess_segment_properties()
        hb.shape(font, buffer, features)
        glyphs.append([info.codepoint for info in buffer.glyph_infos])
        numbers += [number for place in buffer.glyph_positions for number in place.position]
    return glyphs, numbers


def random_options(rng):
    switches = "retain_gids glyph_names notdef_outline desubroutinize legacy_kern legacy_cmap"
    switches += " name_legacy recalc_average_width recalc_max_context recommended_glyphs"
    options = {name: rng.random() < 0.4 for name in switches.split()}
    options |= {name: rng.random() < 0.7 for name in ["hinting", "layout_closure"]}
    return options | rng.choice([{}, {"layout_features": ["*"], "name_languages": ["*"]}])


@pytest.mark.parametrize("name", MAKERS)
@pytest.mark.parametrize("seed", range(5))
def test_a_subset_is_that_of_fonttools(name, seed):
    rng = random.Random(f"{name}{seed}")
    codes, options = rng.sample(sorted(CODES), rng.randint(2, 7)), random_options(rng)
    request = {"unicodes": codes + [0xFE00] * (seed % 2), "gids": [rng.randrange(1, 4)]}
    # The documents of the sample draw no glyph. They have a test of their own.
    options["drop_tables"] = [*subset.Options().drop_tables, "SVG"]
    made = [make(sample(name), request, **options) for make in (ours, theirs)]
    fonts = [opened(data) for data in made]
    assert set(fonts[0].keys()) == set(fonts[1].keys())
    # Where no character is left, fontTools writes no subtable and punchcut an empty one.
    skipped = FREE_FORM + ["cmap"] * (not fonts[1]["cmap"].tables)
    dumps = (io.BytesIO(dumped(font, skipTables=skipped)) for font in fonts)
    assert differences(*dumps) == []
    for location in [{}, {"wght": 777, "wdth": 80}]:
        assert behaviour(made[0], codes, location) == behaviour(made[1], codes, location)


LIMITS = [
    {"wght": (300, 700)},
    {"wght": (100, 650, 900)},
    {"wght": (200, 250, 800), "wdth": 80},
    {"wght": (720, 900), "wdth": (75, 80, 95)},
    {"wdth": None},
    {"wght": 810},
    {"wght": (None, 899, None), "wdth": (75, 75, 100)},
]


@pytest.mark.parametrize("name", VARIABLE)
@pytest.mark.parametrize("limits", LIMITS, ids=str)
def test_a_limited_font_is_the_whole_font_within_its_limits(name, limits):
    data = saved(TTFont(io.BytesIO(sample(name))).limitAxes(limits))
    limited, reference = opened(data), instantiateVariableFont(opened(sample(name)), limits)
    styles = (
        dumped(font, tables=["fvar", "STAT", "name", "OS/2"])
        for font in (limited, opened(saved(reference)))
    )
    assert differences(*(io.BytesIO(dump) for dump in styles)) == []
    ranges = {"wght": [limits.get("wght")], "wdth": [limits.get("wdth") or 100]}
    for axis in limited["fvar"].axes:
        between = 0.3 * axis.minValue + 0.7 * axis.maxValue
        ranges[axis.axisTag] = {axis.minValue, axis.defaultValue, between, axis.maxValue}
    for place in itertools.product(*ranges.values()):
        location = dict(zip(ranges, place, strict=True))
        got, wanted = (behaviour(font, b"abc", location) for font in (data, sample(name)))
        assert got[0] == wanted[0], location
        assert got[1] == pytest.approx(wanted[1], abs=3.01), location


def test_control_values_still_vary_after_a_limit():
    font = TTFont(io.BytesIO(sample("variable TrueType")))
    for limits in [{"wght": (200, 600, 800)}, {"wdth": 100}]:
        assert "cvar" in font.limitAxes(limits)
        made = (source.instance({"wght": 750}) for source in (font.limitAxes(limits), font))
        got, wanted = (list(opened(saved(static))["cvt "].values) for static in made)
        assert got == pytest.approx(wanted, abs=1)


def test_svg_documents_keep_what_their_glyphs_use():
    font = truetype()
    font["SVG "] = newTable("SVG ")
    parts = '<defs><path id="p"/><path id="q"/><linearGradient id="g"/></defs>'
    parts += '<g id="glyph2"><use href="#p"/></g><g id="glyph3"><use href="#q"/></g>'
    parts += '<g id="glyph4" style="fill:url(#g)"><use href="#glyph2"/></g>'
    font["SVG "].docList = [(f"<svg>{parts}</svg>", 2, 4, True)]
    (document,) = opened(ours(saved(font), {"text": "c"}, layout_closure=False))["SVG "].docList
    assert (document.startGlyphID, document.endGlyphID, document.compressed) == (1, 1, True)
    assert document.data == (
        '<svg><defs><path id="p"/><linearGradient id="g"/></defs>'
        '<g id="former-glyph2"><use href="#p"/></g>'
        '<g id="glyph1" style="fill:url(#g)"><use href="#former-glyph2"/></g></svg>'
    )


def test_bitmaps_follow_their_glyphs():
    font, strike = truetype(), Strike(ppem=20)
    for name in "ab":
        strike.glyphs[name] = Bitmap(name, graphicType="png ", imageData=name.encode())
    strike.glyphs["c"] = Bitmap("c", graphicType="dupe", referenceGlyphName="a")
    font["sbix"] = newTable("sbix")
    font["sbix"].strikes[20] = strike
    small = opened(ours(saved(font), {"text": "bc"}, layout_closure=False))
    assert [small["sbix"].strikes[20].glyphs[name].imageData for name in "bc"] == [b"b", b"a"]


def test_a_table_that_cannot_be_subset_never_points_at_the_wrong_glyphs():
    for retain_gids in (False, True):
        with pytest.warns(Warning) as caught:
            warnings.warn("start", stacklevel=1)
            options = {"drop_tables": [], "passthrough_tables": True, "retain_gids": retain_gids}
            font = opened(ours(sample("rare TrueType"), {"text": "b"}, **options))
        assert "OWN " in font
        assert ("JSTF" in font) == retain_gids
        assert any("cannot be subset" in str(own.message) for own in caught) != retain_gids


def test_options_are_those_of_fonttools():
    arguments = ["--layout-features-=kern", "--layout-features+=smcp,c2sc", "--no-hinting", "a"]
    arguments += ["--name-IDs=1,0x10", "--name-languages=*", "--flavor=woff", "--font-number=2"]
    own, other = subset.Options(), their_subset.Options()
    assert own.parse_opts([*arguments, "--text=x"], ["text"]) == ["a", "--text=x"]
    other.parse_opts(arguments)
    assert vars(own).keys() == vars(other).keys()
    unlike = {name for name, value in vars(own).items() if value != getattr(other, name)}
    assert unlike == {"no_subset_tables", "canonical_order"}
    with pytest.raises(subset.Options.UnknownOptionError, match="nonsense"):
        subset.Options(nonsense=1)
    with pytest.raises(subset.Options.UnknownOptionError, match="with_zopfli"):
        ours(sample("CID CFF"), {"text": "a"}, with_zopfli=True)
    assert subset.parse_unicodes("U+41-43, 0x20AC") == [65, 66, 67, 0x20AC]


def test_what_the_font_lacks_is_an_error_and_changes_nothing():
    font, subsetter = TTFont(io.BytesIO(sample("hinted CFF"))), subset.Subsetter()
    subsetter.populate(glyphs=["nothing"], text="a")
    with pytest.raises(subset.Subsetter.MissingGlyphsSubsettingError, match="'nothing'"):
        subsetter.subset(font)
    assert font.getGlyphOrder() == NAMES
    with pytest.raises(subset.Subsetter.MissingUnicodesSubsettingError, match="U\\+005A"):
        ours(sample("hinted CFF"), {"text": "Z"}, ignore_missing_unicodes=False)


def test_a_table_object_shows_the_subset_afterwards():
    font, subsetter = TTFont(io.BytesIO(sample("hinted CFF"))), subset.Subsetter()
    widths = font["hmtx"]
    widths["i"] = 321, 0
    subsetter.populate(text="i")
    subsetter.subset(font)
    assert font.getGlyphOrder() == [".notdef", "i"]
    assert (font["maxp"].numGlyphs, widths["i"]) == (2, (321, 0))


@pytest.mark.parametrize("name", MAKERS)
def test_damaged_tables_are_named_and_never_crash(name, rounds=4):
    rng, errors = random.Random(name), []
    for tag, _ in itertools.product(TTFont(io.BytesIO(sample(name))), range(rounds)):
        font = TTFont(io.BytesIO(sample(name)))
        data = bytearray(font[tag].data)
        for _ in range(rng.randint(0, 4)):
            place = rng.randrange(min(len(data), rng.choice([24, 9999])))
            data[place] = rng.choice([0, 1, 2, 127, 128, 255, rng.randrange(256)])
        font[tag].data = bytes(data[: rng.choice([None, None, rng.randrange(len(data))])])
        try:
            if "fvar" in font and rng.random() < 0.5:
                saved(font.limitAxes({"wght": (200, 500, 800)}))
            else:
                ours(
                    saved(font),
                    {"unicodes": CODES},
                    layout_features=["*"],
                    hinting=rng.random() < 0.5,
                )
        except TTLibError as error:
            errors.append(str(error))
    assert errors
    assert [error for error in errors if "table '" not in error and "no axis" not in error] == []


def test_overlaps_go_and_other_glyphs_stay():
    font, pen = truetype(), TTGlyphPen(None)
    for left in (0, 50):
        pen.moveTo((left, 0))
        for point in [(left, 100), (left + 100, 100), (left + 100, 0)]:
            pen.lineTo(point)
        pen.closePath()
    font["glyf"]["b"] = pen.glyph()
    for name, shift in [("c", 100), ("d", 200)]:
        pen = TTGlyphPen(font["glyf"])
        pen.addComponent("b", (1, 0, 0, 1, 0, 0))
        pen.addComponent("b", (1, 0, 0, 1, shift, 0))
        font["glyf"][name] = pen.glyph()
    own = TTFont(io.BytesIO(saved(font)))
    own.removeOverlaps()
    merged = opened(saved(own))
    assert [merged["glyf"][name].numberOfContours for name in "bcd"] == [1, 1, -1]
    for name, area in [("b", 15000), ("c", 25000), ("d", 30000)]:
        merged.getGlyphSet()[name].draw(pen := AreaPen(merged.getGlyphSet()))
        assert pen.value == -area


def command(capfd, *arguments):
    assert _native.run_command(["punchcut", *map(str, arguments)]) == 0, capfd.readouterr().err
    return capfd.readouterr().out


@pytest.mark.parametrize("name", MAKERS)
def test_a_converted_font_builds_again(name, tmp_path, capfd):
    (tmp_path / "F.ttf").write_bytes(sample(name))
    command(capfd, "convert", tmp_path / "F.ttf", tmp_path / "F.ufo")
    command(capfd, "build", tmp_path / "F.ufo", "--output-dir", tmp_path / "built")
    (built,) = (tmp_path / "built").iterdir()
    assert behaviour(built.read_bytes(), b"abcfi")[0] == behaviour(sample(name), b"abcfi")[0]


def test_collections_and_bitmap_fonts_are_summarised_and_measured(tmp_path, capfd):
    collection, bitmaps = TTCollection(), opened(sample("rare TrueType"))
    bitmaps["hmtx"]["a"] = 777, 0
    bitmaps = TTFont(io.BytesIO(saved(bitmaps)))
    del bitmaps["glyf"], bitmaps["loca"]
    collection.fonts = [opened(sample("variable CFF2")), opened(saved(bitmaps))]
    collection.save(path := tmp_path / "F.ttc")
    summary = command(capfd, "info", path)
    assert all(text in summary for text in ["100 to 900", "F.ttc#1", "3 kerning pairs", "wght=700"])
    rows = command(capfd, "metrics", path, "--glyphs=a", "--masters=F.ttc#1", "--csv")
    assert rows.splitlines()[1].split(",")[2] == "777"
