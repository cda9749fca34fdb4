"""Compares subsets and limited fonts with those of fontTools, for seeded random requests.

Each result must behave as fontTools' does, pass the sanitizer, and be at most 1.03 of its size, or
1.05 for limits. A subset must also shape its own text as the whole font does.
"""

import argparse
import csv
import logging
import os
import random
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from functools import partial
from importlib import import_module
from pathlib import Path

from fontTools import subset
from fontTools.ttLib import TTFont
from fontTools.varLib import instancer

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


def run(*command: str | Path) -> None:
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr[-500:]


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
    import uharfbuzz as hb

    # A shaper composes and decomposes characters as far as the font has them, so both fonts need
    # the same ones. Only the layout tables of the subset are put to the test.
    path = scratch / f"kept{case.font.suffix}"
    run(punchcut, "subset", case.font, *case.arguments, "--retain-gids", f"--output-file={path}")
    small, whole = TTFont(path), TTFont(case.font, recalcBBoxes=False)
    codes = sorted(small.getBestCmap())
    whole["cmap"] = import_module("fontTools.ttLib.tables.DefaultTable").DefaultTable("cmap")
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


def outcome(punchcut: Path, case: Case) -> tuple[float, list[str]]:
    """The size of the result against that of fontTools', and its faults."""
    logging.disable(logging.WARNING)
    with tempfile.TemporaryDirectory() as folder:
        scratch, faults = Path(folder), list[str]()
        ours, theirs = (scratch / f"{name}{case.font.suffix}" for name in ("ours", "theirs"))
        try:
            if case.kind == "subset":
                run(punchcut, "subset", case.font, *case.arguments, f"--output-file={ours}")
                subset.main([str(case.font), *case.arguments, f"--output-file={theirs}"])
                faults += shaping_changes(case, punchcut, scratch)
            else:
                limits, output = ",".join(case.arguments), scratch / "limited"
                run(punchcut, "instance", case.font, "--limit", limits, "--output-dir", output)
                (ours,) = output.iterdir()
                instancer.main([str(case.font), *case.arguments, "-q", "-o", str(theirs)])
        except AssertionError as error:
            return 0, [str(error)]
        found = import_module("compare_fonts").differences(theirs, ours)
        faults += [f"{kind}: {detail}" for kind, detail in found]
        ratio = ours.stat().st_size / theirs.stat().st_size
        if ratio > MOST_SIZE[case.kind]:
            own, other = (TTFont(path).reader.tables for path in (ours, theirs))
            sizes = {tag: own[tag].length - getattr(other.get(tag), "length", 0) for tag in own}
            faults.append(
                f"it is {ratio:.3f} of the size, most of all in {max(sizes, key=sizes.__getitem__)}"
            )
    return ratio, faults


def built_font(punchcut: Path, corpus: Path, scratch: Path, row: dict[str, str]) -> Path:
    """The largest font of a build."""
    folder = scratch / row["id"]
    run(punchcut, "build", corpus / row["source"], "--output-dir", folder, *row["punchcut"].split())
    return max(sorted(folder.iterdir()), key=lambda font: font.stat().st_size)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("punchcut", type=lambda text: Path(text).resolve())
    parser.add_argument(
        "fonts", nargs="*", type=Path, help="compiled fonts to use in place of the corpus"
    )
    parser.add_argument("--shared", type=lambda text: Path(text).resolve(), default="../shared")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--count", type=int, default=2, help="requests of each kind for a font")
    parser.add_argument("--only", choices=list(MOST_SIZE))
    args = parser.parse_intermixed_args()
    sys.path.append(os.fspath(args.shared / "tools"))
    with (args.shared / "corpus" / "builds.tsv").open() as file:
        rows = [row for row in csv.DictReader(file, delimiter="\t") if row["id"] in BUILDS]
    with tempfile.TemporaryDirectory() as scratch, ProcessPoolExecutor() as pool:
        build = partial(built_font, args.punchcut, args.shared / "corpus", Path(scratch))
        fonts = args.fonts or list(pool.map(build, rows))
        every = [case for font in fonts for case in cases(font, args.seed, args.count)]
        every = [case for case in every if args.only in (None, case.kind)]
        results = list(pool.map(partial(outcome, args.punchcut), every))
    ratios: dict[str, list[float]] = {}
    for case, (ratio, faults) in zip(every, results, strict=True):
        ratios.setdefault(case.kind, []).append(ratio)
        if faults:
            print(case.kind, case.font.name, *case.arguments)
            print(f"  {len(faults)} faults, first: {faults[0]}")
    for kind, own in ratios.items():
        print(f"{kind}: {min(own):.3f} to {max(own):.3f} of the size that fontTools makes")
    failed = sum(bool(faults) for _, faults in results)
    print(f"{len(results) - failed} passed, {failed} failed, 0 skipped")
    return 1 if failed or not results else 0


if __name__ == "__main__":
    sys.exit(main())
