"""Checks that projects are released as gftools builder releases them.

The real projects go through the shared comparison. Its first run takes five minutes, since it
runs gftools, whose fonts it then keeps. Generated projects cover the keys that those lack.
"""

import argparse
import csv
import shutil
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from importlib import import_module
from pathlib import Path
from unittest.mock import patch

from fontmake_commands import outline_differences
from peer_commands import gftools_builder
from release_projects import PROJECTS

LARGEST_RATIO = 1.03
GENERATED = {project.name: project for project in PROJECTS}


def check_generated(punchcut: Path, name: str) -> tuple[bool, str]:
    shared = import_module("check_releases")
    with tempfile.TemporaryDirectory() as scratch:
        root = Path(scratch)
        config = GENERATED[name].write(root / "ours").relative_to(root)
        shutil.copytree(root / "ours", root / "theirs")
        try:
            gftools_builder(root / "theirs" / "sources" / config.name)
        except AssertionError as failure:
            return False, str(failure)
        behaviour_differences = shared.differences

        def differences(reference: Path, candidate: Path) -> list[tuple[str, str]]:
            found = list(behaviour_differences(reference, candidate))
            return found + list(outline_differences(reference, candidate))

        with (
            patch.object(shared, "reference_fonts", return_value=root / "theirs" / "fonts"),
            patch.object(shared, "differences", differences),
        ):
            result: tuple[bool, str] = shared.check(punchcut, root, {"config": str(config)})
    return result


def check(punchcut: Path, shared: Path, row: dict[str, str]) -> tuple[bool, str]:
    sys.path.insert(0, str(shared / "tools"))
    if row["id"] in GENERATED:
        passed, report = check_generated(punchcut, row["id"])
    else:
        passed, report = import_module("check_releases").check(punchcut, shared / "projects", row)
    if passed and float(report.split(", ")[1].split()[0]) > LARGEST_RATIO:
        return False, f"{report}, which is over {LARGEST_RATIO}"
    return passed, report


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("punchcut", type=lambda text: Path(text).resolve())
    parser.add_argument("prefixes", nargs="*", default=[""], help="how the projects' names start")
    parser.add_argument("--shared", type=Path, default=Path("../shared"))
    args = parser.parse_args()
    with (args.shared / "projects" / "releases.tsv").open() as file:
        rows = [*csv.DictReader(file, delimiter="\t"), *({"id": name} for name in GENERATED)]
    rows = [row for row in rows if row["id"].startswith(tuple(args.prefixes))]
    if not rows:
        parser.error("no project has such a name")
    failed = 0
    with ProcessPoolExecutor() as pool:
        results = pool.map(partial(check, args.punchcut, args.shared.resolve()), rows)
        for row, (passed, report) in zip(rows, results, strict=True):
            print(f"{row['id']}: {report}", flush=True)
            failed += not passed
    print(f"{len(rows) - failed} passed, {failed} failed, 0 skipped")
    return int(failed > 0)


if __name__ == "__main__":
    sys.exit(main())
