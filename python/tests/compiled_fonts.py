"""Small fonts that fontTools builds, with the tables and formats that real ones rarely use."""

import array
import io
from functools import cache

from fontTools import varLib
from fontTools.cffLib import FDArrayIndex, FDSelect, FontDict, PrivateDict, SubrsIndex
from fontTools.designspaceLib import DesignSpaceDocument
from fontTools.fontBuilder import FontBuilder
from fontTools.misc.psCharStrings import T2CharString
from fontTools.pens.t2CharStringPen import T2CharStringPen
from fontTools.pens.ttGlyphPen import TTGlyphPen
from fontTools.ttLib import TTFont, newTable
from fontTools.ttLib.tables import D_S_I_G_, _k_e_r_n, ttProgram
from fontTools.ttLib.tables._c_m_a_p import CmapSubtable
from punchcut import tables

NAMES = [".notdef", "space", "a", "b", "c", "d", "f", "i", "f_i", "acute", "grave", "aacute", "x"]
CODES = {32: "space", 0x301: "acute", 0x300: "grave", 0xE1: "aacute", 0x1F600: "x"}
CODES |= {ord(name): name for name in "abcdfi"}

FEATURES = """
languagesystem DFLT dflt; languagesystem latn dflt; languagesystem latn TRK;
markClass acute <anchor 10 {n}> @TOP; markClass grave <anchor 20 500> @OTHER;
table GDEF {{ GlyphClassDef [a b c d], [f_i], [acute grave], ; Attach a 1 2;
  LigatureCaretByPos f_i {n}; }} GDEF;
table BASE {{ HorizAxis.BaseTagList ideo romn;
  HorizAxis.BaseScriptList latn romn -{n} 0, hani ideo -120 0; }} BASE;
lookup one {{ sub a by b; sub b by d; }} one;
lookup far useExtension {{ sub [a b] by [b c]; }} far;
lookup move {{ pos a {n}; }} move;
feature ss01 {{ featureNames {{ name "Set one"; }}; lookup far; }} ss01;
feature cv01 {{ cvParameters {{ FeatUILabelNameID {{ name "Variant"; }}; Character 0x61; }};
  sub a from [b c]; }} cv01;
feature size {{ parameters 10.5 3 80 139; sizemenuname "Text"; }} size;
feature liga {{ sub f i by f_i; sub f f i by x; }} liga;
feature ccmp {{ sub aacute by a acute; sub x by NULL; }} ccmp;
feature calt {{
  lookup plain {{ sub a' lookup one b' c'; sub b' a' lookup one; }} plain;
  lookup chain {{ sub d a' lookup one c; sub c b' lookup one d d; sub i a' lookup one; }} chain;
  lookup sets {{ lookupflag UseMarkFilteringSet [acute]; sub [a b] [a c]' lookup one d; }} sets;
  lookup back {{ rsub a [b c]' d by [c b]; }} back;
}} calt;
feature kern {{
  pos a b -{n}; pos [c d] [a f] {n};
  lookup both {{ pos a <1 2 3 4> c <0 0 {n} 0>; }} both;
  lookup single {{ pos f <0 {n} 0 0>; pos i <1 2 3 4>; }} single;
  lookup chained {{ pos b a' lookup move c; }} chained;
}} kern;
feature curs {{ lookupflag RightToLeft; pos cursive a <anchor 0 {n}> <anchor NULL>; }} curs;
feature mark {{ lookupflag MarkAttachmentType [grave];
  pos base a <anchor {n} 600> mark @TOP; pos base b <anchor 1 2> mark @OTHER;
  pos ligature f_i <anchor {n} 1> mark @TOP ligComponent <anchor NULL>; }} mark;
feature mkmk {{ pos mark acute <anchor 5 {n}> mark @TOP; }} mkmk;
"""
DEVICES = """
table GDEF { LigatureCaretByIndex x 1; } GDEF;
feature dist { pos d <0 0 9 0 <device NULL> <device 9 -1, 12 1> <device 8 7> <device 8 -90, 9 3>>;
  pos cursive b <anchor 1 2 <device 11 1> <device NULL>> <anchor 3 4 contourpoint 2>; } dist;
"""
OTHER_LAYOUT = """<ttFont>
<JSTF><Version value="0x00010000"/><JstfScriptRecord><JstfScriptTag value="arab"/><JstfScript>
  <ExtenderGlyph><ExtenderGlyph value="a"/></ExtenderGlyph>
  <DefJstfLangSys><JstfPriority>
    <ShrinkageEnableGSUB><GSUBLookupIndex value="1"/></ShrinkageEnableGSUB>
    <ExtensionDisableGPOS><GPOSLookupIndex value="2"/></ExtensionDisableGPOS>
  </JstfPriority></DefJstfLangSys></JstfScript></JstfScriptRecord></JSTF>
<MATH><Version value="0x00010000"/><MathGlyphInfo><MathKernInfo>
  <MathKernCoverage><Glyph value="f"/></MathKernCoverage>
  <MathKernInfoRecords><TopLeftMathKern><CorrectionHeight><Value value="9"/></CorrectionHeight>
    <KernValue><Value value="-1"/></KernValue><KernValue><Value value="-2"/></KernValue>
  </TopLeftMathKern></MathKernInfoRecords></MathKernInfo></MathGlyphInfo></MATH>
</ttFont>"""


def saved(font):
    file = io.BytesIO()
    font.save(file)
    return file.getvalue()


def opened(data, **options):
    return TTFont(io.BytesIO(data), recalcTimestamp=False, **options)


def dumped(font, **options):
    file = io.BytesIO()
    font.saveXML(file, **options)
    return file.getvalue()


def compiled(xml):
    """The font that punchcut makes of TTX."""
    font = tables.TTFont()
    font.importXML(io.BytesIO(xml))
    return saved(font)


def _draw(pen, size, curve):
    pen.moveTo((10, 0))
    for point in [(20 + size // 3, -7), (40 + size // 2, -7), (60 + size, 0)]:
        pen.lineTo(point)
    curve(pen)((90 + size, 300), (40, 400 + size), (15, 300))
    pen.closePath()
    return pen


def _builder(is_truetype, names=NAMES):
    builder = FontBuilder(1000, isTTF=is_truetype)
    builder.updateHead(created=3_600_000_000, modified=3_600_000_000)
    builder.setupGlyphOrder(names)
    builder.setupCharacterMap({code: name for code, name in CODES.items() if name in names})
    return builder


def _finish(builder, size, features=""):
    names = builder.font.getGlyphOrder()
    builder.setupHorizontalMetrics(
        {name: (500 + size + min(i, 9), 10) for i, name in enumerate(names)}
    )
    builder.setupHorizontalHeader(ascent=800 + size, descent=-200)
    builder.setupVerticalMetrics({name: (1000 + size, 50) for name in names})
    builder.setupVerticalHeader(ascent=500, descent=-500 - size)
    builder.setupNameTable({"familyName": "Odd", "styleName": "Régulier", "psName": "Odd"})
    builder.setupOS2(sTypoAscender=800 + size, sTypoDescender=-200, sxHeight=400 + size)
    builder.setupPost(underlineThickness=size, keepGlyphNames=builder.isTTF)
    if features:
        builder.addOpenTypeFeatures(features)
    return builder.font


def _program(text):
    program = ttProgram.Program()
    program.fromAssembly(text)
    return program


def truetype(size=100, extra=""):
    builder = _builder(True)
    glyphs = {
        name: _draw(TTGlyphPen(None), size + i, lambda p: p.qCurveTo).glyph()
        for i, name in enumerate(NAMES)
    }
    glyphs["space"] = TTGlyphPen(None).glyph()
    for name, matrices in [
        ("aacute", [(1, 0, 0, 1), (0.5, 0, 0, 0.5)]),
        ("x", [(-1, 0, 0, 1), (0.7, 0.2, -0.3, 1)]),
    ]:
        pen = TTGlyphPen(glyphs)
        for base, matrix in zip(("a", "acute"), matrices, strict=True):
            pen.addComponent(base, (*matrix, size * 3, -5))
        glyphs[name] = pen.glyph()
    glyphs["a"].program = _program("PUSH[ ] 1 2 300 IF[ ] MDRP[01101] ELSE[ ] IUP[1] EIF[ ]")
    glyphs["x"].program = _program("SVTCA[0]")
    builder.setupGlyf(glyphs)
    font = _finish(builder, size, FEATURES.format(n=size) + extra)
    font["cvt "] = newTable("cvt ")
    font["cvt "].values = array.array("h", [size, -3, 2 * size])
    return font


def _table(font, tag, **values):
    font[tag] = newTable(tag)
    vars(font[tag]).update(values)


def rare_truetype():
    font = truetype(extra=DEVICES)
    part = font["glyf"]["aacute"].components[1]
    del part.x, part.y
    part.firstPt, part.secondPt = 1, 2
    font["glyf"]["b"].flags[0] |= 0x40
    for format, platform, encoding, codes in [
        (0, 1, 0, {97: "a", 200: "b"}),
        (2, 3, 2, {97: "a", 0x8140: "b", 0x8143: "c", 0x9F41: "d"}),
        (6, 1, 1, {300: "a", 303: "b"}),
        (13, 0, 6, dict.fromkeys(range(0x400, 0x410), "x")),
        (14, 0, 5, {}),
    ]:
        subtable = CmapSubtable.newSubtable(format)
        subtable.platformID, subtable.platEncID, subtable.language = platform, encoding, 0
        subtable.cmap = codes
        subtable.uvsDict = {0xFE00: [(97, None), (98, None), (99, "d")], 0xE0100: [(97, "b")]}
        font["cmap"].tables.append(subtable)
    for text, *locale in [
        ("日本語", 1, 1, 11),
        ("Tučné", 1, 0, 38),
        ("Ωμέγα", 1, 6, 14),
        ("😀 <&>", 3, 10, 1033),
    ]:
        font["name"].setName(text, 5, *locale)
    pairs = _k_e_r_n.KernTable_format_0()
    pairs.coverage, pairs.kernTable = 1, {("b", "a"): -30, ("a", "x"): 12}
    signature = D_S_I_G_.SignatureRecord()
    vars(signature).update(ulFormat=1, usReserved1=0, usReserved2=0, pkcs7=bytes(range(100)))
    _table(font, "kern", version=0, kernTables=[pairs])
    _table(font, "DSIG", ulVersion=1, usFlag=1, usNumSigs=1, signatureRecords=[signature])
    _table(font, "gasp", gaspRange={8: 10, 65535: 15})
    _table(font, "meta", data={"dlng": "Latn, Grek", "appl": b"\0\1\2"})
    _table(font, "fpgm", program=_program("PUSH[ ] 0 FDEF[ ] POP[ ] ENDF[ ] INSTR143[ ]"))
    _table(font, "prep", program=_program("PUSH[ ] " + " ".join(map(str, range(240, 290)))))
    _table(font, "SVG ", docList=[("<svg><![CDATA[a]]></svg>", 2, 3), ("<svg/>", 4, 4, True)])
    _table(font, "TTFA", data=b"a = 1\n  b < 2\n")
    _table(font, "TSIV", data=b"one\rtwo")
    _table(font, "TSI0")
    _table(
        font,
        "TSI1",
        glyphPrograms={"a": "SVTCA[Y]\rIUP[X]", "b": "x" * 40000},
        extraPrograms={"cvt": "1: 2"},
    )
    _table(font, "TSI5", glyphGrouping={"a": 2})
    _table(
        font, "FFTM", version=1, FFTimeStamp=3 << 30, sourceCreated=3 << 30, sourceModified=3 << 30
    )
    _table(font, "LTSH", yPels={name: len(name) for name in NAMES})
    _table(
        font, "hdmx", hdmx={size: {name: size + len(name) for name in NAMES} for size in (9, 120)}
    )
    ratio = {"bCharSet": 1, "xRatio": 2, "yStartRatio": 1, "yEndRatio": 3}
    ratios = [{**ratio, "groupIndex": group} for group in (1, 0, 1)]
    groups = [{8: (7, -2), 9: (8, -2)}, {20: (19, -5)}]
    _table(font, "VDMX", version=1, numRatios=3, numRecs=2, ratRanges=ratios, groups=groups)
    font.importXML(io.StringIO(OTHER_LAYOUT))
    _table(font, "OWN ", data=b"\1\2\3")
    vars(font["OS/2"]).update(version=5, usLowerOpticalPointSize=9.05, usUpperOpticalPointSize=72)
    builder = FontBuilder(font=font)
    builder.setupCOLR({"a": [("b", 0), ("c", 1)], "x": [("d", 0xFFFF)]})
    palettes = [[(1, 0, 0, 1), (0, 0.5, 1, 0.5)]] * 2
    builder.setupCPAL(palettes, [1, 2], ["Light", None], [None, "Second"])
    return font


def nameless_truetype():
    font = truetype()
    font["post"].formatType = 3.0
    pairs = _k_e_r_n.KernTable_format_0(apple=True)
    pairs.coverage, pairs.tupleIndex, pairs.kernTable = 0, 0, {("b", "a"): -30}
    _table(font, "kern", version=1.0, kernTables=[pairs])
    return font


def postscript(size=100, names=NAMES, features=True):
    builder = _builder(False, names)
    pens = {
        name: _draw(T2CharStringPen(None, None), size + i, lambda p: p.curveTo)
        for i, name in enumerate(names)
    }
    private = {"BlueValues": [-10, 0, 400 + size, 410 + size], "StdHW": size, "BlueScale": 0.05}
    charstrings = {name: pen.getCharString() for name, pen in pens.items()}
    builder.setupCFF("Odd", {"FullName": "Odd Régulier", "ItalicAngle": -9.5}, charstrings, private)
    font = _finish(builder, size, FEATURES.format(n=size) if features else "")
    builder.setupVerticalOrigins({names[2]: 800 + size}, 880)
    return font


def _add_hints(top, private, glyph):
    """Masks in a subroutine, whose length only its caller knows, and one that nothing calls."""
    private.Subrs = SubrsIndex()
    for program in (
        ["hintmask", b"\xa0\x80", 5, 5.25, "rmoveto", "return"],
        [1, "hlineto", "return"],
    ):
        private.Subrs.append(T2CharString(program=program))
    top.GlobalSubrs.append(T2CharString(program=[*range(1, 8), "hflex", "return"]))
    stems = [*[10] * 10, "hstemhm", *[20] * 8, "cntrmask", b"\xff\x80"]
    top.CharStrings[glyph].program = [*stems, -107, "callsubr", -107, "callgsubr", "endchar"]
    top.CharStrings[glyph].private = private


def hinted_postscript():
    font = postscript()
    top = font["CFF "].cff[0]
    _add_hints(top, top.Private, "b")
    top.Encoding = [{97: "a", 98: "c", 32: "space"}.get(code, ".notdef") for code in range(256)]
    return font


def cid_postscript():
    names = [".notdef", "cid00001", "cid00007", "cid00300"]
    font = postscript(names=names, features=False)
    top = font["CFF "].cff[0]
    top.ROS, top.CIDCount = ("Adobe", "Identity", 0), 301
    top.FDArray, top.FDSelect = FDArrayIndex(), FDSelect(format=3)
    for index, private in enumerate([top.Private, PrivateDict()]):
        subfont = FontDict()
        subfont.FontName, subfont.Private = f"Odd-{index}", private
        top.FDArray.append(subfont)
    top.FDSelect.gidArray = [0, 0, 1, 0]
    del top.Private
    _add_hints(top, top.FDArray[1].Private, "cid00007")
    return font


def _paints(font, size):
    scale = size / 100
    line = {"Extend": "reflect", "ColorStop": [(0, 0), (0.5 + size / 2000, 1, size / 900)]}
    points = {"x0": size, "y0": 0, "x1": 2, "y1": size}
    centre = {"centerX": size, "centerY": 3}
    fills = [
        {"Format": 2, "PaletteIndex": 1, "Alpha": size / 900},
        {"Format": 4, "ColorLine": line, **points, "x2": 0, "y2": 9},
        {"Format": 6, "ColorLine": line, **points, "r0": 1, "r1": size},
        {"Format": 8, "ColorLine": line, **centre, "startAngle": 0, "endAngle": size / 3},
    ]
    layers = [{"Format": 10, "Glyph": "a", "Paint": fill} for fill in fills]
    for format, fields in [
        (12, {"Transform": (scale, 0, 0.25, 1, size, 0)}),
        (14, {"dx": size, "dy": 1}),
        (16, {"scaleX": scale / 5, "scaleY": 1}),
        (18, {"scaleX": scale / 5, "scaleY": 1, **centre}),
        (20, {"scale": scale / 5}),
        (22, {"scale": scale / 5, **centre}),
        (24, {"angle": size / 7}),
        (26, {"angle": size / 7, **centre}),
        (28, {"xSkewAngle": size / 30, "ySkewAngle": 0}),
        (30, {"xSkewAngle": 1, "ySkewAngle": size / 30, **centre}),
    ]:
        layers.append({"Format": format, "Paint": layers[0], **fields})
    other = {"Format": 11, "Glyph": "b"}
    mixed = {
        "Format": 32,
        "SourcePaint": other,
        "CompositeMode": "hsl_hue",
        "BackdropPaint": layers[1],
    }
    builder = FontBuilder(font=font)
    boxes = {"b": (0, 0, size, 700), "c": (0, 0, size, 700)}
    builder.setupCOLR({"b": (1, layers), "c": mixed, "d": [("a", 1)]}, clipBoxes=boxes)
    builder.setupCPAL([[(1, 0, 0, 1), (0, 0, 1, 1)]])
    return font


def _variable(master, with_mappings):
    document = DesignSpaceDocument()
    labels = {"minimum": 100, "default": 400, "maximum": 900}
    document.addAxisDescriptor(
        name="Weight", tag="wght", map=[(100, 0), (400, 40), (700, 60), (900, 100)], **labels
    )
    document.addAxisDescriptor(name="Width", tag="wdth", minimum=75, default=100, maximum=100)
    for weight, width, size in [
        (40, 100, 100),
        (0, 100, 31),
        (70, 100, 333),
        (100, 100, 410),
        (40, 75, 77),
    ]:
        location = {"Weight": weight, "Width": width}
        document.addSourceDescriptor(font=opened(saved(master(size))), location=location)
    for style, weight in [("Bold", 60), ("Semi Bold Italic", 50)]:
        document.addInstanceDescriptor(styleName=style, location={"Weight": weight})
    condition = {"name": "Weight", "minimum": 55, "maximum": 100}
    document.addRuleDescriptor(name="heavy", conditionSets=[[condition]], subs=[("c", "d")])
    if with_mappings:
        document.addAxisMappingDescriptor(
            inputLocation={"Weight": 100, "Width": 75}, outputLocation={"Weight": 70}
        )
    font = varLib.build(document)[0]
    values = [
        {"value": 400, "name": "Regular", "flags": 2, "linkedValue": 700},
        {"nominalValue": 700, "rangeMinValue": 600, "rangeMaxValue": 900, "name": "Bold"},
    ]
    axes = [
        {"tag": "wght", "name": "Weight", "values": values},
        {"tag": "wdth", "name": "Width", "values": [{"value": 75, "name": "Narrow"}]},
    ]
    FontBuilder(font=font).setupStat(
        axes, [{"name": "Poster", "location": {"wght": 700, "wdth": 75}}]
    )
    return font


MAKERS = {
    "rare TrueType": rare_truetype,
    "nameless TrueType": nameless_truetype,
    "hinted CFF": hinted_postscript,
    "CID CFF": cid_postscript,
    "variable TrueType": lambda: _variable(lambda size: _paints(truetype(size), size), True),
    "variable CFF2": lambda: _variable(postscript, False),
}


@cache
def sample(name):
    return saved(MAKERS[name]())
