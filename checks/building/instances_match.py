"""Check that each static instance is the variable font at its location.

Text is shaped with both, in every script, feature and language. A glyph is known by its advance,
its place and the box around its ink, since an instance has its alternates under other names.
"""

import random
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import uharfbuzz as hb

from checks.common.cases import Verdict, parser, run_batches, verdict_of
from checks.common.commands import run
from checks.comparison.fonts import Font, Run, runs
from checks.families.lists import Build, corpus_builds, project_builds

# Each font rounds the points, advances and anchors that add up to one number.
TOLERANCE = 4
METRICS = ["X_HEIGHT", "CAP_HEIGHT", "HORIZONTAL_ASCENDER", "HORIZONTAL_DESCENDER"]


def build(punchcut: Path, source: Path, folder: Path, *options: str) -> tuple[list[Path], str]:
    """The fonts, of which there is at least one, and the warnings."""
    done = run(punchcut, "build", source, "--output-dir", folder, "--keep-overlaps", *options)
    files = sorted(folder.glob("*.ttf"))
    assert files, f"the build with {options} wrote no font"
    return files, done.stderr


def ink(font: Font, name: str) -> list[int]:
    box = font.hb.get_glyph_extents(font.gid[name])
    colours = len(font.hb.face.get_glyph_color_layers(font.gid[name]))
    # Colour layers are counted, and a difference of one must not pass for rounding.
    return [*box, colours * 10 * TOLERANCE]


def appearance(
    font: Font, text: Run, inks: dict[str, list[int]]
) -> list[tuple[str, int, list[int]]]:
    """`inks` keeps the glyphs that have been measured at this location."""
    shaped = []
    for name, cluster, *numbers in font.shape(*text):
        if name not in inks:
            inks[name] = ink(font, name)
        shaped.append((name, cluster, numbers + inks[name]))
    return shaped


def differences(variable: Font, static: Font, reported: str) -> Iterator[str]:
    for metric in METRICS:
        tag = hb.OTMetricsTag[metric]
        wanted, found = (font.hb.get_metric_position(tag) or 0 for font in (variable, static))
        if abs(wanted - found) > 1:
            yield f"{metric} is {found}, not {wanted}"
    inks: dict[Font, dict[str, list[int]]] = {variable: {}, static: {}}
    for sample in runs(variable, random.Random(1)):
        text, setting = sample[0], sample[1:]
        # The build has said that this feature misses alternates in the variable font.
        if any(f"the feature '{tag}' misses" in reported for tag in setting[2]):
            continue
        wanted_run, found_run = (appearance(font, sample, inks[font]) for font in inks)
        if len(wanted_run) != len(found_run):
            yield f"{setting}: {len(found_run)} glyphs, not {len(wanted_run)}"
            continue
        for (name, cluster, wanted), (_, _, found) in zip(wanted_run, found_run, strict=True):
            if wanted == found:
                continue
            if any(abs(a - b) > TOLERANCE for a, b in zip(wanted, found, strict=True)):
                near = " ".join(f"U+{code:04X}" for code in text[max(cluster - 1, 0) : cluster + 2])
                yield f"{setting} {near}: {name} has {found}, not {wanted}"
                break


def check(punchcut: Path, count: int, case: Build) -> Iterator[Verdict]:
    with tempfile.TemporaryDirectory() as scratch:
        files, reported = build(punchcut, case.source, Path(scratch, "variable"))
        variable = Font(files[0])
        instances = variable.tables["fvar"].instances
        for instance in random.Random(case.name).sample(instances, min(count, len(instances))):
            name = variable.tables["name"].getDebugName(instance.subfamilyNameID)
            files, _ = build(punchcut, case.source, Path(scratch, name), "--instance", name)
            static = Font(files[0])
            if len(files) > 1:
                yield Verdict(name, "skipped", [f"{len(files)} instances have that name"])
            elif static.tables.getBestCmap() != variable.tables.getBestCmap():
                yield Verdict(name, "skipped", ["its parameters change the characters"])
            else:
                variable.go_to(instance.coordinates)
                yield verdict_of(name, differences(variable, static, reported))


def main() -> None:
    options = parser(__doc__)
    options.add_argument("--count", type=int, default=2, help="instances of each family")
    args = options.parse_args()
    builds = corpus_builds() | project_builds()
    cases = {}
    for name, case in builds.items():
        if not case.punchcut and "-o variable" in case.fontmake:
            cases[name] = case
    run_batches(partial(check, args.punchcut, args.count), cases, args.filters)


if __name__ == "__main__":
    main()
