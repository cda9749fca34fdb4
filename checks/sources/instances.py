"""Compare the UFOs of `punchcut instance` with ufoProcessor's, on MutatorSans."""

import math
import os
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import ufoLib2
from fontMath import MathKerning
from fontTools.designspaceLib import DesignSpaceDocument, evaluateRule
from fontTools.varLib.models import normalizeLocation
from ufoProcessor import DesignSpaceProcessor, varModels
from ufoProcessor.ufoOperator import UFOOperator

from checks.common.cases import Verdict, parser, run_batches, verdict_of
from checks.common.commands import run
from checks.common.paths import families

DOCUMENTS = [
    "MutatorSans",
    "MutatorSans-weight-only-extrapolating",
    "MutatorSans-width-only-anisotropic-instance",
    "MutatorSans_and_Slab",
]
INFO = ["ascender", "descender", "xHeight", "capHeight", "unitsPerEm"]
TOLERANCE = 0.01

# ufoProcessor makes an extrapolating varLib model, but clamps the location that it asks for.
varModels.normalizeLocation = partial(normalizeLocation, extrapolate=True)

# What the corpus has no example of: muting, and glyphs with a location or masters of their own.
SPECIAL = """<designspace format="4.0">
<axes><axis name="weight" tag="wght" minimum="0" default="0" maximum="1000"/></axes>
<sources>
  <source name="light" filename="{folder}/MutatorSansLightCondensed.ufo">{at[0]}</source>
  <source name="wide" filename="{folder}/MutatorSansLightWide.ufo">
    {at[500]}<kerning mute="1"/><glyph name="A" mute="1"/>
  </source>
  <source name="bold" filename="{folder}/MutatorSansBoldCondensed.ufo">{at[1000]}</source>
</sources>
<instances><instance familyname="Special" stylename="One" filename="One.ufo">
  {at[400]}<kerning/><info/>
  <glyphs>
    <glyph name="B" mute="1"/>
    <glyph name="C">{at[800]}</glyph>
    <glyph name="E"><masters>
      <master source="light" glyphname="F">{at[0]}</master>
      <master source="bold" glyphname="F">{at[1000]}</master>
    </masters></glyph>
  </glyphs>
</instance></instances>
</designspace>"""


def same(a: list[tuple[float, ...]], b: list[tuple[float, ...]]) -> bool:
    """Whether both hold the same points, in the same order."""
    pairs = zip(a, b, strict=False)
    return len(a) == len(b) and all(math.dist(one, other) <= TOLERANCE for one, other in pairs)


def measures(glyph: Any) -> dict[str, list[tuple[float, ...]]]:
    return {
        "width": [(glyph.width,)],
        "points": [(point.x, point.y) for contour in glyph for point in contour],
        "components": [tuple(component.transformation) for component in glyph.components],
        "anchors": [(anchor.x, anchor.y) for anchor in glyph.anchors],
    }


def structure(glyph: Any) -> dict[str, list[Any]]:
    return {
        "point types": [[point.segmentType for point in contour] for contour in glyph],
        "component names": [component.baseGlyph for component in glyph.components],
        "anchor names": [anchor.name for anchor in glyph.anchors],
    }


def glyph_differences(expected: Any, found: Any) -> Iterator[str]:
    want = measures(expected)
    for key, values in measures(found).items():
        if not same(values, want[key]):
            yield f"the {key} of {found.name}"
    want_structure = structure(expected)
    for key, names in structure(found).items():
        if names != want_structure[key]:
            yield f"the {key} of {found.name}"


def differences(expected: Any, found: Any, swaps: dict[str, str]) -> Iterator[str]:
    wanted, names = set(expected.keys()), set(found.keys())
    yield from (f"{name} is lost" for name in sorted(wanted - names))
    yield from (f"{name} is extra" for name in sorted(names - wanted))
    for name in sorted(wanted & names):
        yield from glyph_differences(expected[swaps.get(name, name)], found[name])
    for key in INFO:
        if abs(getattr(found.info, key) - getattr(expected.info, key)) > TOLERANCE:
            yield key
    want_kerning, kerning = (MathKerning(font.kerning, font.groups) for font in (expected, found))
    for first, second in {*expected.kerning.keys(), *found.kerning.keys()}:
        pair = (swaps.get(first, first), swaps.get(second, second))
        if abs(kerning[pair] - want_kerning[first, second]) > TOLERANCE:
            yield f"kerning {first} {second}"


def swaps_at(document: Any, instance: Any) -> dict[str, str]:
    """The glyphs that rules exchange. Beyond an axis, rules hold as they do at its end."""
    location = {}
    for name, value in instance.getFullDesignLocation(document).items():
        axis = document.getAxis(name)
        value = value[0] if isinstance(value, tuple) else value
        if not hasattr(axis, "values"):
            value = min(max(value, axis.map_forward(axis.minimum)), axis.map_forward(axis.maximum))
        location[name] = value
    pairs = [pair for rule in document.rules if evaluateRule(rule, location) for pair in rule.subs]
    return dict(pairs) | {new: old for old, new in pairs}


def expected_fonts(path: Path, special: bool) -> Iterator[tuple[Any, Any]]:
    if special:
        # Only the older processor reads the glyphs of an instance.
        processor = DesignSpaceProcessor(useVarlib=True)
        processor.read(str(path))
        processor.loadFonts()
        processor.findDefault()
        yield from ((each, processor.makeInstance(each)) for each in processor.instances)
    else:
        # Around intermediate masters, only the varLib model agrees with variable fonts.
        varlib = path.stem != "MutatorSans-weight-only-extrapolating"
        operator = UFOOperator(str(path), useVarlib=varlib, extrapolate=True, strict=True)
        yield from ((each, operator.makeInstance(each)) for each in operator.doc.instances)


def compare(punchcut: Path, path: Path, special: bool) -> Iterator[Verdict]:
    document = DesignSpaceDocument.fromfile(path)
    seen = set()
    with tempfile.TemporaryDirectory() as out:
        run(punchcut, "instance", path, "--output-dir", out)
        for instance, expected in expected_fonts(path, special):
            name = Path(instance.filename).name
            if name in seen:
                name = f"{instance.familyName}-{instance.styleName}.ufo"
            seen.add(name)
            found = ufoLib2.Font.open(Path(out, name))
            problems = list(differences(expected, found, swaps_at(document, instance)))
            yield verdict_of(name, problems if len(found) > 40 else ["too few glyphs"])
        extra = sorted(set(os.listdir(out)) - seen)
        assert not extra, f"ufoProcessor does not make {extra}"


def check(punchcut: Path, name: str) -> Iterator[Verdict]:
    folder = families() / "corpus" / "mutator"
    if name in DOCUMENTS:
        yield from compare(punchcut, folder / f"{name}.designspace", special=False)
        return
    with tempfile.TemporaryDirectory() as work:
        location = '<location><dimension name="weight" xvalue="{}"/></location>'
        at = {weight: location.format(weight) for weight in (0, 400, 500, 800, 1000)}
        path = Path(work, f"{name}.designspace")
        path.write_text(SPECIAL.format(folder=folder, at=at))
        yield from compare(punchcut, path, special=True)


if __name__ == "__main__":
    arguments = parser(__doc__).parse_args()
    cases = {name: name for name in [*DOCUMENTS, "Special"]}
    run_batches(partial(check, arguments.punchcut), cases, arguments.filters)
