"""Check that each static instance is the variable font at its location.

Text is shaped with both, in every script, feature and language. A glyph is known by its advance,
its place and the box around its ink, since an instance has its alternates under other names.
"""

import argparse
import csv
import random
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from typing import Any

import uharfbuzz as hb

SHARED = Path(__file__).resolve().parents[2] / "shared"
sys.path.insert(0, str(SHARED / "tools"))

import compare_fonts  # noqa: E402

# Each font rounds the points, advances and anchors that add up to one number.
TOLERANCE = 4
METRICS = ["X_HEIGHT", "CAP_HEIGHT", "HORIZONTAL_ASCENDER", "HORIZONTAL_DESCENDER"]


def variable_sources() -> Iterator[tuple[str, Path]]:
    for folder in (SHARED / "corpus", SHARED / "projects"):
        with (folder / "builds.tsv").open() as file:
            for row in csv.DictReader(file, delimiter="\t"):
                if not row["punchcut"]:
                    yield row["id"], folder / row["source"]


def build(punchcut: str, source: Path, folder: Path, *options: str) -> tuple[list[Path], str]:
    command = [punchcut, "build", str(source), "--output-dir", str(folder), "--keep-overlaps"]
    done = subprocess.run([*command, *options], capture_output=True, text=True, check=False)
    return sorted(folder.glob("*.ttf")), done.stderr


def appearance(font: Any, text: list[int], setting: list[Any]) -> list[tuple[str, int, list[int]]]:
    shaped = []
    for name, cluster, *numbers in font.shape(text, *setting):
        box = font.hb.get_glyph_extents(font.gid[name])
        colours = len(font.hb.face.get_glyph_color_layers(font.gid[name]))
        # Colour layers are counted, and a difference of one must not pass for rounding.
        shaped.append((name, cluster, [*numbers, *box, colours * 10 * TOLERANCE]))
    return shaped


def differences(variable: Any, static: Any, reported: str) -> Iterator[str]:
    for metric in METRICS:
        tag = hb.OTMetricsTag[metric]
        wanted, found = (font.hb.get_metric_position(tag) or 0 for font in (variable, static))
        if abs(wanted - found) > 1:
            yield f"{metric} is {found}, not {wanted}"
    for text, *setting in compare_fonts.runs(variable, random.Random(1)):
        # The build has said that this feature misses alternates in the variable font.
        if any(f"the feature '{tag}' misses" in reported for tag in setting[2]):
            continue
        wanted_run, found_run = (appearance(font, text, setting) for font in (variable, static))
        if len(wanted_run) != len(found_run):
            yield f"{setting}: {len(found_run)} glyphs, not {len(wanted_run)}"
            continue
        for (name, cluster, wanted), (_, _, found) in zip(wanted_run, found_run, strict=True):
            if any(abs(a - b) > TOLERANCE for a, b in zip(wanted, found, strict=True)):
                near = " ".join(f"U+{code:04X}" for code in text[max(cluster - 1, 0) : cluster + 2])
                yield f"{setting} {near}: {name} has {found}, not {wanted}"
                break


def outcomes(punchcut: str, count: int, case: tuple[str, Path]) -> list[tuple[str, str]]:
    label, source = case
    results = []
    with tempfile.TemporaryDirectory() as scratch:
        files, reported = build(punchcut, source, Path(scratch, "variable"))
        if not files:
            return [("failed", f"{label}: {reported}")]
        variable = compare_fonts.Font(files[0])
        instances = variable.tables["fvar"].instances if variable.axes else []
        for instance in random.Random(label).sample(instances, min(count, len(instances))):
            name = variable.tables["name"].getDebugName(instance.subfamilyNameID)
            files, _ = build(punchcut, source, Path(scratch, name), "--instance", name)
            if len(files) != 1:
                results.append(("skipped", f"{label}: {len(files)} instances are called {name}"))
                continue
            static = compare_fonts.Font(files[0])
            if static.tables.getBestCmap() != variable.tables.getBestCmap():
                results.append(("skipped", f"{label} {name}: its parameters change the characters"))
                continue
            variable.go_to(instance.coordinates)
            found = "\n  ".join(list(differences(variable, static, reported))[:3])
            results.append(("failed", f"{label} {name}: {found}") if found else ("passed", ""))
    return results


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("punchcut")
    parser.add_argument("only", nargs="*", help="the starts of the IDs of the families to check")
    parser.add_argument("--count", type=int, default=2, help="instances of each family")
    args = parser.parse_args()
    cases = [case for case in variable_sources() if case[0].startswith(tuple(args.only) or "")]
    counts = Counter[str]()
    with ProcessPoolExecutor() as pool:
        for results in pool.map(partial(outcomes, args.punchcut, args.count), cases):
            for outcome, message in results:
                counts[outcome] += 1
                if message:
                    print(f"{outcome}: {message}", flush=True)
    print(f"{counts['passed']} passed, {counts['failed']} failed, {counts['skipped']} skipped")
    return 1 if counts["failed"] or not counts["passed"] else 0


if __name__ == "__main__":
    sys.exit(main())
