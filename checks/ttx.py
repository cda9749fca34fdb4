"""Round-trips the corpus's fonts through punchcut's TTX and fontTools', and cuts instances.

Each font is built by fontmake and by punchcut. Both dumps of it must say the same, with no table
as hex, and each program must compile the other's dump to an equivalent font. An instance of each
variable font must be equivalent to that of fontTools' instancer, and the tables that a UFO holds
as TTX must be built as by fontmake.
"""

import argparse
import csv
import logging
import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from importlib import import_module
from pathlib import Path

from fontTools.ttLib import TTFont, identifierToTag
from fontTools.varLib.instancer import instantiateVariableFont

TREES = Path(__file__).resolve().parent.parent / "python" / "tests"


def run(*command: str | Path) -> None:
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr[-500:]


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
    found = import_module("compare_fonts").differences(reference, candidate)
    return [f"{kind}: {detail}" for kind, detail in found]


def round_trips(punchcut: Path, font: Path, scratch: Path) -> Iterator[tuple[str, list[str]]]:
    ours, theirs = scratch / "ours.ttx", scratch / "theirs.ttx"
    run(punchcut, "ttx", "-o", ours, font)
    TTFont(font).saveXML(theirs)
    lines = ours.read_text().splitlines()
    yield "hex", [line for line in lines if 'raw="True"' in line or "<bytecode" in line]
    yield "the dump", import_module("ttx_trees").differences(ours, theirs)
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


def faults(punchcut: Path, font: Path) -> list[str]:
    logging.disable(logging.WARNING)
    with tempfile.TemporaryDirectory() as scratch:
        try:
            steps = [
                step
                for kind in (round_trips, instances)
                for step in kind(punchcut, font, Path(scratch))
            ]
        except AssertionError as error:
            return [str(error)]
    return [f"{step}: {len(found)}, first {found[0]}" for step, found in steps if found]


def fonts_of(punchcut: Path, corpus: Path, scratch: Path, row: dict[str, str]) -> list[Path]:
    source, folder = corpus / row["source"], scratch / row["id"]
    run(punchcut, "build", source, "--output-dir", folder, *row["punchcut"].split())
    references = import_module("check_builds").reference_fonts(row, source)
    for stored in (source / "data" / "com.github.fonttools.ttx").glob("*.ttx"):
        tag = identifierToTag(stored.stem)
        (theirs,), (ours,) = references, folder.iterdir()
        assert content(ours).get(tag) == content(theirs)[tag], f"{stored} is built differently"
    return [*references, *folder.iterdir()]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("punchcut", type=lambda text: Path(text).resolve())
    parser.add_argument("prefixes", nargs="*", default=[""], help="how the ids of the builds start")
    parser.add_argument("--shared", type=lambda text: Path(text).resolve(), default="../shared")
    args = parser.parse_args()
    sys.path += [os.fspath(args.shared / "tools"), os.fspath(TREES)]
    with (args.shared / "corpus" / "builds.tsv").open() as file:
        rows = [
            row
            for row in csv.DictReader(file, delimiter="\t")
            if row["id"].startswith(tuple(args.prefixes))
        ]
    with tempfile.TemporaryDirectory() as scratch, ProcessPoolExecutor() as pool:
        built = pool.map(
            partial(fonts_of, args.punchcut, args.shared / "corpus", Path(scratch)), rows
        )
        # The largest go first, so that the cores finish together.
        fonts = sorted(
            (font for fonts in built for font in fonts), key=lambda font: -font.stat().st_size
        )
        results = list(pool.map(partial(faults, args.punchcut), fonts))
    for font, found in zip(fonts, results, strict=True):
        print(*(f"{font.parent.name}/{font.name}: {fault}\n" for fault in found), sep="", end="")
    failed = sum(map(bool, results))
    print(f"{len(fonts) - failed} passed, {failed} failed")
    return 1 if failed or not fonts else 0


if __name__ == "__main__":
    sys.exit(main())
