"""Compares subsets and limited fonts with those of fontTools, for seeded random requests.

Each result must behave as fontTools' does, pass the sanitizer, and be at most 1.03 of its size, or
1.05 for limits. A subset must also shape its own text as the whole font does.
"""

import random
import tempfile
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import uharfbuzz as hb
from fontTools import subset
from fontTools.ttLib import TTFont
from fontTools.ttLib.tables.DefaultTable import DefaultTable
from fontTools.varLib import instancer

from checks.common.cases import choose, parser, run_cases
from checks.common.commands import build, run
from checks.comparison.fonts import differences, summary
from checks.compiled.font_dicts import with_font_dicts
from checks.families.lists import Build, corpus_builds, project_builds

# Between them these have every outline format, two axes, rules, colour, maths and complex scripts.
BUILDS = [
    "glyphs-devanagari",
    "glyphs-serif-hebrew",
    "glyphs-naskh",
    "colour-reem-kufi",
    "math-noto",
    "ufo-mutator",
    "cff2-mutator",
    "cff2-oswald",
    "cff-oswald",
]
SWITCHES = [
    "--layout-features=*",
    "--layout-features+=smcp,ss01,aalt",
    "--layout-features-=ccmp,locl",
    "--retain-gids",
    "--glyph-names",
    "--no-hinting",
    "--desubroutinize",
    "--notdef-outline",
    "--recommended-glyphs",
    "--no-layout-closure",
    "--name-IDs=1,2",
    "--name-legacy",
    "--name-languages=*",
    "--recalc-bounds",
    "--no-prune-unicode-ranges",
]
# These leave out rules that the text may need.
CHANGE_SHAPING = ("--layout-features-=", "--no-layout-closure")
MOST_SIZE = {"subset": 1.03, "limit": 1.05}


@dataclass
class Case:
    font: Path
    kind: str
    arguments: list[str]


def subset_arguments(font: TTFont, rng: random.Random) -> list[str]:
    codes = sorted(font.getBestCmap())
    start = rng.randrange(len(codes))
    chosen = codes[start : start + rng.choice([5, 40, 150])]
    chosen += rng.sample(codes, min(len(codes), rng.choice([3, 20, 200])))
    arguments = ["--unicodes=" + ",".join(f"{code:X}" for code in sorted({*chosen}))]
    if rng.random() < 0.3:
        arguments.append("--glyphs=" + ",".join(rng.sample(font.getGlyphOrder(), 5)))
    if rng.random() < 0.3:
        arguments.append(f"--gids=1-{rng.randrange(1, 20)}")
    return arguments + rng.sample(SWITCHES, rng.randrange(4))


def limit_arguments(font: TTFont, rng: random.Random) -> list[str]:
    axes, limits = font["fvar"].axes, []
    for axis in rng.sample(axes, rng.randint(1, len(axes))):
        ends = [round(axis.minValue + 0.49), round(axis.maxValue - 0.49)]
        values = sorted(rng.choice([*ends, *(rng.randint(*ends) for _ in range(6))]) for _ in "abc")
        forms = [values[1:2], values[::2], values, values]
        limits.append(f"{axis.axisTag}=" + ":".join(map(str, rng.choice(forms))))
    return limits


def cases(path: Path, seed: int, count: int) -> Iterator[Case]:
    font, rng = TTFont(path), random.Random(f"{seed} {path.name}")
    for _ in range(count):
        yield Case(path, "subset", subset_arguments(font, rng))
        if "fvar" in font:
            yield Case(path, "limit", limit_arguments(font, rng))


def shaping_changes(case: Case, punchcut: Path, scratch: Path) -> Iterator[str]:
    """Where a subset that keeps its glyph IDs shapes its characters unlike the whole font."""
    if any(argument.startswith(CHANGE_SHAPING) for argument in case.arguments):
        return
    # A shaper composes and decomposes characters as far as the font has them, so both fonts need
    # the same ones. Only the layout tables of the subset are put to the test.
    path = scratch / f"kept{case.font.suffix}"
    run(punchcut, "subset", case.font, *case.arguments, "--retain-gids", f"--output-file={path}")
    small, whole = TTFont(path), TTFont(case.font, recalcBBoxes=False)
    codes = sorted(small.getBestCmap())
    whole["cmap"] = DefaultTable("cmap")
    whole["cmap"].data = small.reader["cmap"]
    whole.save(scratch / "whole")
    fonts = [hb.Font(hb.Face(file.read_bytes())) for file in (path, scratch / "whole")]
    rng = random.Random(1)
    for _ in range(2000):
        start = rng.randrange(len(codes))
        text, results = rng.choices(codes[start : start + 60], k=4), []
        for font in fonts:
            buffer = hb.Buffer()
            buffer.add_codepoints(text)
            buffer.guess_segment_properties()
            hb.shape(font, buffer)
            pairs = zip(buffer.glyph_infos, buffer.glyph_positions, strict=True)
            results.append([(glyph.codepoint, place.position) for glyph, place in pairs])
        if results[0] != results[1]:
            yield "it shapes unlike the whole font: " + " ".join(f"{code:04X}" for code in text)


def check(punchcut: Path, case: Case) -> Iterator[str]:
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder)
        ours, theirs = (scratch / f"{name}{case.font.suffix}" for name in ("ours", "theirs"))
        faults = []
        if case.kind == "subset":
            run(punchcut, "subset", case.font, *case.arguments, f"--output-file={ours}")
            subset.main([str(case.font), *case.arguments, f"--output-file={theirs}"])
            faults += list(shaping_changes(case, punchcut, scratch))
        else:
            limits, output = ",".join(case.arguments), scratch / "limited"
            run(punchcut, "instance", case.font, "--limit", limits, "--output-dir", output)
            (ours,) = output.iterdir()
            instancer.main([str(case.font), *case.arguments, "-q", "-o", str(theirs)])
        faults += summary(differences(theirs, ours))
        ratio = ours.stat().st_size / theirs.stat().st_size
        print(f"{case.kind} of {case.font.name}: {ratio:.3f} of the size that fontTools makes")
        if ratio > MOST_SIZE[case.kind]:
            own, other = (TTFont(path).reader.tables for path in (ours, theirs))
            sizes = {tag: own[tag].length - getattr(other.get(tag), "length", 0) for tag in own}
            faults.append(f"it is too large, most of all in {max(sizes, key=sizes.__getitem__)}")
    if faults:
        yield f"the request is {' '.join(case.arguments)}"
        yield from faults


def built_font(punchcut: Path, scratch: Path, case: Build) -> Path:
    """The largest font of a build."""
    fonts = build(punchcut, case.source, scratch / case.name, *case.punchcut.split())
    return max(fonts, key=lambda font: font.stat().st_size)


def built_fonts(punchcut: Path, scratch: Path, filters: list[str]) -> list[Path]:
    known = corpus_builds() | project_builds()
    builds = choose({name: known[name] for name in BUILDS}, filters).values()
    with ProcessPoolExecutor() as pool:
        fonts = list(pool.map(partial(built_font, punchcut, scratch), builds))
    for font in [font for font in fonts if font.parent.name.startswith("cff2-")]:
        fonts += with_font_dicts(font)
    return fonts


def main() -> None:
    options = parser(__doc__)
    options.add_argument("--fonts", nargs="+", type=Path, help="use these in place of the families")
    options.add_argument("--seed", type=int, default=1)
    options.add_argument("--count", type=int, default=2, help="requests of each kind for a font")
    options.add_argument("--only", choices=list(MOST_SIZE))
    args = options.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        every = {}
        for font in args.fonts or built_fonts(args.punchcut, Path(scratch), args.filters):
            for number, case in enumerate(cases(font, args.seed, args.count), 1):
                if args.only in (None, case.kind):
                    every[f"{font}, request {number}".removeprefix(f"{scratch}/")] = case
        run_cases(partial(check, args.punchcut), every)


if __name__ == "__main__":
    main()
