"""Seeded random families that use what the corpus does not: many scripts, groups that differ
between masters, sparse layers, rules, filters, feature writer options and more."""

import math
from pathlib import Path
from random import Random
from typing import Any

from fontTools.designspaceLib import (
    AxisLabelDescriptor,
    AxisMappingDescriptor,
    DesignSpaceDocument,
    RuleDescriptor,
)
from ufoLib2 import Font
from ufoLib2.objects import Anchor, Component, Glyph

UFO2FT = "com.github.googlei18n.ufo2ft."
SCRIPTS = {
    "latn": "ABCTVafilo12",
    "grek": "ΑΓΔΛαβγδεζ",
    "arab": "ابتجدرسعلمن١٢،",
    "hebr": "אבגדהוזחטי",
    "dev2": "कखगघचजटडतन।",
}
MARKS = {"\u0301": "top", "\u0323": "bottom", "\u064e": "top", "\u0650": "bottom"}
MARKS |= {"\u0902": "top", "\u093c": "nukta", "\u05b4": "bottom"}
FILTERS: list[dict[str, Any]] = [
    {"name": "flattenComponents"},
    {"name": "Decompose Transformed Components", "pre": True},
    {"name": "decomposeComponents", "include": ["nested"], "pre": True},
    {"name": "propagateAnchors", "pre": True},
    {"name": "transformations", "kwargs": {"OffsetX": 9, "ScaleY": 90, "Slant": 8, "Origin": 2}},
    {"name": "transformations", "kwargs": {"OffsetY": 40}, "include": ["flipped"], "pre": True},
    {"name": "reverseContourDirection", "pre": True},
]


def name_of(character: str) -> str:
    return f"c{ord(character):04X}"


class Plan:
    """The choices that all masters of one family share."""

    def __init__(self, seed: int) -> None:
        self.seed = seed
        rng = self.rng = Random(seed)
        self.scripts = ["latn", *rng.sample(sorted(SCRIPTS.keys() - {"latn"}), rng.randint(0, 4))]
        self.letters = [name_of(c) for script in self.scripts for c in SCRIPTS[script]]
        self.encoded = self.letters + [name_of(c) for c in ".,-()"]
        self.marks = {name_of(c): key for c, key in MARKS.items()}
        self.alternates = [f"{name}.alt" for name in rng.sample(self.encoded, 8)]
        self.composites = ["accented", "nested", "flipped", "mixed", "scaled", "with_part"]
        self.bases = [*self.encoded, *self.alternates, *self.composites]
        self.names = [*self.bases, "liga", *self.marks, "part"]
        self.kerned = [*self.bases, *rng.sample(sorted(self.marks), 2)]
        self.vertical, self.regroup, self.cursive, self.contextual = (
            rng.random() < 0.4 for _ in range(4)
        )
        self.features = self.feature_code()
        self.lib = self.font_lib()

    def chance(self, share: float = 0.5) -> bool:
        return self.rng.random() < share

    def feature_code(self) -> str:
        lines = []
        if self.chance(0.8):
            lines += [f"languagesystem {script} dflt;" for script in ["DFLT", *self.scripts]]
            lines += ["languagesystem latn TRK;"]
        swaps = " ".join(f"sub {name[:-4]} by {name};" for name in self.alternates[:6])
        lines += [f"feature ss01 {{ {swaps} }} ss01;"]
        lines += ["feature liga { sub c0066 c0069 by liga; sub c0066' c006C by c0054; } liga;"]
        for tag, rule in (("kern", "pos c0041' 17 c0042;"), ("mark", "pos c0301 <5 6 0 0>;")):
            body = [rule, "\n# Automatic Code\n"][:: self.rng.choice([1, -1])]
            if self.chance(0.4):
                lines += [f"feature {tag} {{ {''.join(body[: self.rng.randint(1, 2)])} }} {tag};"]
        if self.chance(0.3):
            lines += ["table hhea { Ascender 911; } hhea; table OS/2 { FSType 8; } OS/2;"]
        return "\n".join(lines)

    def font_lib(self) -> dict[str, Any]:
        lib: dict[str, Any] = {"public.skipExportGlyphs": ["part"]}
        lib["public.glyphOrder"] = self.rng.sample(self.names, len(self.names) - 5)
        lib[UFO2FT + "filters"] = self.rng.sample(FILTERS, self.rng.randint(0, 2))
        if self.chance():
            categories = dict.fromkeys(self.bases[2:], "base") | dict.fromkeys(self.marks, "mark")
            lib["public.openTypeCategories"] = categories | {"liga": "ligature"}
        if self.chance():
            lib["public.postscriptNames"] = {"liga": "f_i", "nested": "c0041", "mixed": "a-b"}
        elif self.chance():
            lib[UFO2FT + "useProductionNames"] = True
        if self.chance():
            kern: dict[str, Any] = {"class": "KernFeatureWriter"}
            kern["options"] = {
                "ignoreMarks": self.chance(),
                "quantization": self.rng.choice([1, 5]),
            }
            if self.chance(0.4):
                kern["module"] = "ufo2ft.featureWriters.kernFeatureWriter2"
            options = {
                "groupMarkClasses": self.chance(),
                "mode": self.rng.choice(["skip", "append"]),
            }
            others = [{"class": f"{kind}FeatureWriter"} for kind in ("Curs", "Gdef")]
            mark = {"class": "MarkFeatureWriter", "options": options}
            lib[UFO2FT + "featureWriters"] = [kern, mark, *others]
        return lib


def draw(glyph: Glyph, form: Random, noise: Random) -> None:
    """`form` is alike in all masters, and `noise` is not."""
    pen = glyph.getPointPen()
    for ring in range(form.randint(1, 2)):
        kinds = [
            form.choice(["line", "curve", "curve", "qcurve"]) for _ in range(form.randint(3, 6))
        ]
        points = [p for k in kinds for p in [*[None] * {"line": 0, "curve": 2, "qcurve": 1}[k], k]]
        pen.beginPath()
        for index, kind in enumerate(points):
            angle, radius = math.tau * index / len(points), noise.uniform(110, 140)
            x, y = 200 + radius * math.cos(angle), 150 + 320 * ring + radius * math.sin(angle)
            pen.addPoint((round(x, 1), round(y, 1)), kind)
        pen.endPath()


def parts(name: str, noise: Random) -> list[Component]:
    def part(base: str, xx: float = 1, yy: float = 1) -> Component:
        return Component(base, (xx, 0, 0, yy, noise.randint(0, 200), noise.randint(0, 200)))

    return {
        "accented": [part("c0041"), part("c0301")],
        "nested": [part("accented"), part("c0323")],
        "flipped": [part("c0042", -1)],
        "mixed": [part("accented", 0.5, -0.5)],
        "scaled": [part("c0042", noise.uniform(0.7, 1.3))],
        "with_part": [part("part"), part("c0043")],
    }.get(name, [])


def anchor_names(plan: Plan, name: str, form: Random) -> list[str]:
    if name in plan.marks:
        key = plan.marks[name]
        return [f"_{key}", *form.sample([key, "_center"], form.randint(0, 2))]
    if name == "liga":
        return ["top_1", "top_2", "bottom_2", "caret_1"]
    if name in plan.composites:
        return []
    names = form.sample(["top", "bottom", "nukta", "center", "#note"], form.randint(0, 4))
    names += form.sample(["entry", "exit"], form.randint(0, 2) * plan.cursive)
    return names + ["*top"] * (plan.contextual and name in ("c0041", "c0042"))


def make_glyph(plan: Plan, name: str, noise: Random) -> Glyph:
    form = Random(f"{plan.seed}{name}")
    spacing = name not in plan.marks or form.random() < 0.1
    glyph = Glyph(name, width=noise.randint(400, 700) * spacing, height=noise.randint(900, 1100))
    if name in plan.encoded or name in plan.marks:
        glyph.unicode = int(name[1:], 16)
    elif name in plan.composites:
        glyph.unicode = 0xC0 + plan.composites.index(name)
    glyph.components = parts(name, noise)
    if not glyph.components or name == "mixed":
        draw(glyph, form, noise)
    for anchor in anchor_names(plan, name, form):
        glyph.appendAnchor(Anchor(noise.randint(0, 400), noise.randint(0, 700), anchor))
        if anchor == "*top":
            context = form.choice(["c0054 *", "lookupflag IgnoreLigatures; * & [c0043 c0056]"])
            glyph.objectLib(glyph.anchors[-1])["GPOS_Context"] = context
    return glyph


def add_kerning(plan: Plan, font: Font, noise: Random) -> None:
    form = Random(plan.seed)
    members: list[list[str]] = []
    for side in (1, 2):
        groups = [f"public.kern{side}.g{number}" for number in range(12)]
        for index, name in enumerate(plan.kerned):
            chooser = noise if plan.regroup and index % 9 == 0 else form
            # Most groups stay within a script, as real ones do.
            near = index * len(groups) // len(plan.kerned)
            if chooser.random() < 0.8:
                group = groups[near] if chooser.random() < 0.9 else chooser.choice(groups)
                font.groups.setdefault(group, []).append(name)
        members.append(groups * 8 + plan.kerned)
    for _ in range(300):
        pair = (form.choice(members[0]), form.choice(members[1]))
        if noise.random() < 0.8:
            font.kerning[pair] = noise.randint(-9, 9) * 11


def make_master(plan: Plan, index: int) -> Font:
    noise = Random(f"{plan.seed} master {index}")
    font = Font(lib=dict(plan.lib), features=plan.features)
    font.info.familyName, font.info.styleName = "Generated", f"Master {index}"
    font.info.unitsPerEm, font.info.italicAngle = 1000, plan.seed % 3 * -4
    font.info.xHeight, font.info.ascender = noise.randint(450, 550), noise.randint(700, 800)
    if plan.vertical:
        font.info.openTypeVheaVertTypoAscender = noise.randint(450, 550)
        font.info.openTypeVheaVertTypoDescender, font.info.openTypeVheaVertTypoLineGap = -500, 0
    for name in plan.names:
        font.addGlyph(make_glyph(plan, name, noise))
    if index == 0 or noise.random() < 0.85:
        add_kerning(plan, font, noise)
    if index == 0:
        layer = font.newLayer("sparse")
        # ufo2ft's transformations filter fails on a composite whose base is not in the layer.
        transforms = any("kwargs" in entry for entry in plan.lib[UFO2FT + "filters"])
        for name in ["c0041", "c0042", "part"] + ["nested"] * (not transforms):
            layer.addGlyph(make_glyph(plan, name, noise))
    return font


def add_axes(plan: Plan, document: DesignSpaceDocument) -> list[dict[str, float]]:
    """Returns the locations of the masters."""
    weight = document.addAxisDescriptor(name="Weight", tag="wght", minimum=200, default=400)
    weight.maximum, weight.map = 900, [(200, 20), (400, 80), (600, 100), (900, 200)]
    locations: list[dict[str, float]] = [{"Weight": 80}, {"Weight": 200}, {"Weight": 20}]
    if plan.chance():
        weight.axisLabels = [
            AxisLabelDescriptor(name="Regular", userValue=400, elidable=True, linkedUserValue=600),
            AxisLabelDescriptor(name="Bold", userValue=600, userMinimum=500, userMaximum=700),
        ]
    if plan.chance():
        document.addAxisDescriptor(name="Width", tag="wdth", minimum=60, default=85, maximum=85)
        locations = [location | {"Width": 85} for location in locations]
        locations += [{"Weight": 80, "Width": 60}, {"Weight": 160, "Width": 70}]
        if plan.chance():
            source, target = {"Weight": 200, "Width": 60}, {"Weight": 150}
            document.addAxisMapping(
                AxisMappingDescriptor(inputLocation=source, outputLocation=target)
            )
    return locations


def write_family(seed: int, folder: Path) -> Path:
    """Writes the masters, and returns the path of their designspace."""
    plan, document = Plan(seed), DesignSpaceDocument()
    locations = add_axes(plan, document)
    for index, location in enumerate(locations):
        make_master(plan, index).save(folder / f"Master{index}.ufo", validate=False)
        filename = f"Master{index}.ufo"
        document.addSourceDescriptor(filename=filename, location=location, familyName="Generated")
    sparse = locations[0] | {"Weight": 130}
    document.addSourceDescriptor(filename="Master0.ufo", layerName="sparse", location=sparse)
    document.addInstanceDescriptor(styleName="Bold", location=locations[0] | {"Weight": 100})
    for name in plan.alternates[4 : plan.rng.randint(4, 8)]:
        low = plan.rng.randint(20, 150)
        conditions = [{"name": "Weight", "minimum": low, "maximum": low + 90}]
        document.addRule(RuleDescriptor(conditionSets=[conditions], subs=[(name[:-4], name)]))
    document.rulesProcessingLast = plan.chance()
    document.lib["public.skipExportGlyphs"] = ["part"]
    if plan.chance(0.3):
        document.lib["public.fontInfo"] = {"styleName": "Bold", "openTypeOS2TypoAscender": 777}
    document.write(folder / "Generated.designspace")
    return folder / "Generated.designspace"
