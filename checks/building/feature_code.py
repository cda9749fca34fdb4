"""Compiles feature code with punchcut and with feaLib, and compares the fonts.

The code is fontTools' sample files, seeded random files, and random files that differ between two
masters. Code that feaLib refuses is skipped, unless punchcut then crashes or names no line.
"""

import io
import itertools
import random
import re
import shutil
import subprocess
import tempfile
import warnings
from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import ots
import ufoLib2
from fontTools.designspaceLib import DesignSpaceDocument
from fontTools.feaLib import ast
from fontTools.feaLib.builder import addOpenTypeFeaturesFromString
from fontTools.feaLib.error import FeatureLibError
from fontTools.feaLib.parser import Parser
from fontTools.otlLib.builder import ChainContextSubstBuilder
from fontTools.ttLib import TTFont

from checks.building.random_features import GLYPHS, Writer
from checks.common.cases import Skipped, parser, run_cases
from checks.common.commands import writable_copy
from checks.comparison.layout import FIRST_CODE, Shaper, fact_differences, shaping_differences
from checks.families.lists import listed

LOCATIONS = [{"wght": 200, "wdth": 100}, {"wght": 1000, "wdth": 100}, {"wght": 600, "wdth": 200}]
# The attributes of feaLib's statements that have glyphs, in the order of the text.
OPERANDS = "prefix old_prefix glyph glyphs glyphs1 glyphs2 base ligatures baseMarks glyphclass "
OPERANDS += "glyphclass pos suffix old_suffix chainContexts marks marks"

# The one fault of feaLib that is excused: contextual ligatures share a lookup even where one
# starts with another, so that a rule makes the other rule's ligature.
ChainContextSubstBuilder.find_chainable_ligature_subst = lambda *_: None
warnings.simplefilter("ignore")


class RefusedError(Exception):
    """feaLib does not compile the code."""


class Family:
    """Two masters with plain glyphs, whose feature code can be replaced."""

    def __init__(self, punchcut: Path, folder: Path, glyphs: Sequence[str]) -> None:
        self.punchcut, self.folder = punchcut, folder
        self.warnings = ""
        self.references: dict[str, bytes] = {}
        self.order = [".notdef", *(name for name in glyphs if name != ".notdef")]
        font = ufoLib2.Font()
        font.info.familyName, font.info.styleName, font.info.unitsPerEm = "Probe", "Regular", 1000
        for index, name in enumerate(self.order):
            glyph = font.newGlyph(name)
            glyph.width, glyph.unicodes = 500, [FIRST_CODE + index] if index else []
        font.glyphOrder = self.order
        font.lib["com.github.googlei18n.ufo2ft.featureWriters"] = []
        document = DesignSpaceDocument()
        document.addAxisDescriptor(name="wght", tag="wght", minimum=200, default=200, maximum=1000)
        document.addAxisDescriptor(name="wdth", tag="wdth", minimum=100, default=100, maximum=200)
        font.save(folder / "0.ufo")
        shutil.copytree(folder / "0.ufo", folder / "1.ufo")
        for index, location in enumerate(LOCATIONS[:2]):
            document.addSourceDescriptor(filename=f"{index}.ufo", location=location)
        document.addInstanceDescriptor(styleName="Middle", location=LOCATIONS[2])
        document.write(folder / "Probe.designspace")
        self.bare = self.build([""])

    def build(self, codes: Sequence[str], *options: str) -> bytes:
        """The font, or a RuntimeError with punchcut's message."""
        for index, code in enumerate([*codes, ""][:2]):
            (self.folder / f"{index}.ufo/features.fea").write_text(code, encoding="utf-8")
        shutil.rmtree(self.folder / "fonts", ignore_errors=True)
        command = [str(self.punchcut), "build", "-j1", "Probe.designspace", *options]
        done = subprocess.run(command, cwd=self.folder, capture_output=True, text=True, check=False)
        if done.returncode:
            raise RuntimeError(done.stderr)
        self.warnings = done.stderr
        return next((self.folder / "fonts").iterdir()).read_bytes()

    def reference(self, code: str) -> bytes:
        if code in self.references:
            return self.references[code]
        font = TTFont(io.BytesIO(self.bare))
        try:
            addOpenTypeFeaturesFromString(font, code, str(self.folder / "code.fea"))
            font.save(data := io.BytesIO())
        except Exception as error:
            raise RefusedError from error
        self.references[code] = data.getvalue()
        return self.references[code]

    def text(self, code: str) -> list[int]:
        """Glyphs that fit the rules of the code, among random ones."""
        rng = random.Random(1)
        tree = Parser(io.StringIO(code), self.order, includeDir=self.folder).parse()
        names = [name for _ in range(4) for name in example(tree, rng)]
        return [self.order.index(name) for name in names + rng.choices(names or self.order, k=300)]


def example(node: Any, rng: random.Random) -> Iterator[str]:
    """One glyph for each operand in part of feaLib's syntax tree."""
    if isinstance(node, str):
        yield node
    elif isinstance(node, (list, tuple)):
        for item in node:
            yield from example(item, rng)
    elif isinstance(node, ast.Block):
        yield from example(node.statements, rng)
    elif hasattr(node, "glyphSet"):
        yield from rng.sample(node.glyphSet(), min(1, len(node.glyphSet())))
    elif isinstance(node, ast.Statement):
        yield from example([getattr(node, key, None) for key in OPERANDS.split()], rng)


def sanitizer_verdict(data: bytes, folder: Path) -> str:
    (folder / "font.ttf").write_bytes(data)
    verdict = ots.sanitize(str(folder / "font.ttf"), capture_output=True, text=True)
    return str(verdict.stderr) if verdict.returncode else ""


def instance_differences(family: Family, codes: Sequence[str], variable: Shaper) -> Iterator[str]:
    static = Shaper(family.build(codes, "--instance", "Middle"))
    static.font.ppem = variable.font.ppem
    variable.font.set_variations(LOCATIONS[2])
    # The values of several lookups add up, and so do their roundings.
    for difference in shaping_differences(variable, static, family.text(codes[0]), tolerance=8):
        yield f"the instance is not the variable font: {difference}"


def differences(family: Family, code: str) -> Iterator[str]:
    try:
        data = family.reference(code)
    except RefusedError:
        try:
            family.build([code])
        except RuntimeError as error:
            if not re.match(r"error: \S+\.fea:\d+: ", str(error)):
                yield f"the message names no line: {error}"
        raise
    built = family.build([code])
    if (verdict := sanitizer_verdict(built, family.folder)) and not sanitizer_verdict(
        data, family.folder
    ):
        yield verdict
    reference, candidate, text = Shaper(data), Shaper(built), family.text(code)
    yield from fact_differences(reference, candidate)
    varies = bool(re.search(r"\([^)]*=|conditionset", code))
    for location in LOCATIONS if varies else LOCATIONS[:1]:
        for font in (reference, candidate):
            font.font.set_variations(location)
        yield from shaping_differences(reference, candidate, text)
    if varies:
        yield from instance_differences(family, [code], candidate)


def master_differences(family: Family, codes: Sequence[str]) -> Iterator[str]:
    """At each master, the variable font must do what that master's code says."""
    references = [Shaper(family.reference(code)) for code in codes]
    candidate = Shaper(family.build(codes))
    # No font can give a value both deltas and a device table. The build says so, and the fonts are
    # then compared at no size.
    if "loses its device table" in family.warnings:
        for shaper in (*references, candidate):
            shaper.font.ppem = (0, 0)
    for reference, code, location in zip(references, codes, LOCATIONS, strict=False):
        candidate.font.set_variations(location)
        yield from shaping_differences(reference, candidate, family.text(code))
    yield from instance_differences(family, codes, candidate)


def without_refused_lines(family: Family, files: list[list[str]]) -> list[str]:
    """Takes out each rule that feaLib refuses in any file, so that the rest can be compared."""
    for lines in files * 2:
        while True:
            try:
                family.reference("\n".join(lines))
                break
            except RefusedError as refusal:
                cause = refusal.__cause__
                if not isinstance(cause, FeatureLibError) or not cause.location:
                    break
                index = cause.location[1] - 1
                if not lines[index] or "{" in lines[index].split("#")[0]:
                    break
                for own in files:
                    own[index] = ""
    return ["\n".join(lines) for lines in files]


def glyphs_of_sample(code: str) -> list[str]:
    """Every word of the code, keywords too, with the members of its ranges."""
    code = re.sub(r'"[^"]*"|#.*', "", code)
    words = set(re.findall(r"(?<![\w@.])[A-Za-z_.][\w.]*", code))
    words |= {f"cid{int(number):05}" for number in re.findall(r"\\(\d+)", code)}
    parser = Parser(io.StringIO(""))
    for first, last in re.findall(r"\\(\d+)\s*-\s*\\(\d+)", code):
        words |= set(parser.make_cid_range_(None, int(first), int(last)))
    for first, last in re.findall(r"([A-Za-z][\w.]*)\s*-\s*([A-Za-z][\w.]*)", code):
        try:
            words |= set(parser.make_glyph_range_(None, first, last))
        except FeatureLibError:
            words.add(f"{first}-{last}")
    return sorted(words)


def run_case(punchcut: Path, kind: str, case: Any, folder: Path) -> Iterator[str]:
    if kind == "sample":
        writable_copy(case.parent, folder)
        code = case.read_text(encoding="utf-8")
        yield from differences(Family(punchcut, folder, glyphs_of_sample(code)), code)
        return
    family = Family(punchcut, folder, GLYPHS)
    is_master = kind == "masters"
    files = [Writer(case, values, is_master=is_master).file() for values in range(1 + is_master)]
    codes = without_refused_lines(family, files)
    yield from master_differences(family, codes) if is_master else differences(family, codes[0])


def check(punchcut: Path, keep: Path | None, job: tuple[str, Any]) -> list[str]:
    kind, case = job
    with tempfile.TemporaryDirectory() as scratch:
        try:
            found = list(itertools.islice(run_case(punchcut, kind, case, Path(scratch)), 2))
        except RefusedError:
            raise Skipped("feaLib refuses it") from None
        except RuntimeError as error:
            found = [str(error)]
        if found and keep:
            shutil.copytree(scratch, keep / f"{kind}-{Path(str(case)).stem}", dirs_exist_ok=True)
    return found


def main() -> None:
    options = parser(__doc__)
    options.add_argument("--count", type=int, default=200, help="how many random files")
    options.add_argument("--first-seed", type=int, default=0)
    options.add_argument("--no-samples", action="store_true")
    options.add_argument("--keep", type=Path, help="a folder for the sources of failed cases")
    args = options.parse_args()
    cases: dict[str, tuple[str, Any]] = {}
    if not args.no_samples:
        for name, path in listed(("samples/features/",), (".fea",)).items():
            cases[name] = ("sample", path)
    for seed in range(args.first_seed, args.first_seed + args.count):
        kind = "masters" if seed % 4 == 3 else "random"
        cases[f"{kind}-{seed:03}"] = (kind, seed)
    run_cases(partial(check, args.punchcut, args.keep), cases, args.filters)


if __name__ == "__main__":
    main()
