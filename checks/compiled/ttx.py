"""Round-trips the corpus's fonts through punchcut's TTX and fontTools', and cuts instances.

Each font is built by fontmake and by punchcut. Both dumps of it must say the same, with no table
as hex, and each program must compile the other's dump to an equivalent font. An instance of each
variable font must be equivalent to that of fontTools' instancer, and the tables that a UFO holds
as TTX must be built as by fontmake.
"""

import tempfile
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

from fontTools.ttLib import TTFont, identifierToTag
from fontTools.varLib.instancer import instantiateVariableFont

from checks.common.cases import choose, parser, run_cases
from checks.common.commands import build, run
from checks.common.references import reference_fonts
from checks.comparison.fonts import differences
from checks.families.lists import Build, corpus_builds
from python.tests import ttx_trees


def content(path: Path) -> dict[str, bytes]:
    """The tables of a font, without the checksum and the time of the last change in `head`."""
    reader = TTFont(path).reader
    tables = {tag: reader[tag] for tag in reader.tables}
    head = tables["head"]
    return tables | {"head": head[:8] + head[12:28] + head[36:]}


def unlike(reference: Path, candidate: Path) -> list[str]:
    # The comparison takes most of the time, and can find nothing between equal tables.
    if content(reference) == content(candidate):
        return []
    found = differences(reference, candidate)
    return [f"{kind}: {detail}" for kind, detail in found]


def round_trips(punchcut: Path, font: Path, scratch: Path) -> Iterator[tuple[str, list[str]]]:
    ours, theirs = scratch / "ours.ttx", scratch / "theirs.ttx"
    run(punchcut, "ttx", "-o", ours, font)
    TTFont(font).saveXML(theirs)
    lines = ours.read_text().splitlines()
    yield "hex", [line for line in lines if 'raw="True"' in line or "<bytecode" in line]
    yield "the dump", ttx_trees.differences(ours, theirs)
    by_them, by_us = (scratch / f"{name}{font.suffix}" for name in ("theirs", "ours"))
    compiled = TTFont()
    compiled.importXML(ours)
    compiled.save(by_them)
    yield "our dump, compiled by fontTools", unlike(font, by_them)
    run(punchcut, "ttx", "-o", by_us, theirs)
    yield "their dump, compiled by punchcut", unlike(font, by_us)


def instances(punchcut: Path, font: Path, scratch: Path) -> Iterator[tuple[str, list[str]]]:
    variable = TTFont(font)
    if "fvar" not in variable:
        return
    # A place that is no master's, and beyond the middle, where rules tend to switch.
    axes = variable["fvar"].axes
    location = {a.axisTag: round(0.37 * a.minValue + 0.63 * a.maxValue) for a in axes}
    reference, at = (
        scratch / f"instance{font.suffix}",
        ",".join(f"{k}={v}" for k, v in location.items()),
    )
    instantiateVariableFont(variable, location, inplace=True).save(reference)
    run(punchcut, "instance", font, "--at", at, "--output-dir", scratch / "cut")
    (cut,) = (scratch / "cut").iterdir()
    yield f"the instance at {at}", unlike(reference, cut)


def check(punchcut: Path, font: Path) -> Iterator[str]:
    with tempfile.TemporaryDirectory() as scratch:
        for steps in (round_trips, instances):
            for step, found in steps(punchcut, font, Path(scratch)):
                if found:
                    yield f"{step}: {len(found)}, first {found[0]}"


def fonts_of(punchcut: Path, scratch: Path, case: Build) -> list[Path]:
    built = build(punchcut, case.source, scratch / case.name, *case.punchcut.split())
    references = reference_fonts(case)
    for stored in (case.source / "data" / "com.github.fonttools.ttx").glob("*.ttx"):
        tag = identifierToTag(stored.stem)
        (theirs,), (ours,) = references, built
        assert content(ours).get(tag) == content(theirs)[tag], f"{stored} is built differently"
    return [*references, *built]


def main() -> None:
    args = parser(__doc__).parse_args()
    builds = choose(corpus_builds(), args.filters).values()
    with tempfile.TemporaryDirectory() as scratch:
        with ProcessPoolExecutor() as pool:
            built = pool.map(partial(fonts_of, args.punchcut, Path(scratch)), builds)
            fonts = [font for own in built for font in own]
        # The largest go first, so that the cores finish together.
        fonts.sort(key=lambda font: -font.stat().st_size)
        cases = {f"{font.parent.name}/{font.name}": font for font in fonts}
        run_cases(partial(check, args.punchcut), cases)


if __name__ == "__main__":
    main()
