"""Grows each count of a source tenfold, and prints how many times as long each command takes."""

import argparse
import shutil
import subprocess
import sys
import tempfile
from dataclasses import replace
from pathlib import Path

from growing_source import Counts, write_source
from measure import Command, row, run, table

BOUND, RUNS = 12, 3
# The smaller source for each count. All are far larger in that count than a real family.
STARTS = {
    "backup_layers": Counts(backup_layers=20, glyphs=100),
    "masters": Counts(masters=10, glyphs=200),
    "intermediate_layers": Counts(intermediate_layers=100, glyphs=1001),
    "instances": Counts(instances=100, glyphs=20),
    "axes": Counts(axes=10, intermediate_layers=100),
    "anchors": Counts(anchors=20, glyphs=100),
    "groups": Counts(groups=500, glyphs=5001),
    "rules": Counts(rules=25),
    "classes": Counts(classes=500, glyphs=1000),
    "lookups": Counts(lookups=500),
    "component_depth": Counts(component_depth=6, glyphs=1000),
}
WORK = {
    "Build": "build {}",
    "Static": "build {} --static",
    "Edit": "edit {} rename g1 renamed --dry-run",
    "Decompose": "edit {} decompose --dry-run",
    "Check": "check {}",
    "Diff": "diff {} HEAD~1",
    "Log": "log {}",
}


def write_repository(folder: Path, counts: Counts, punchcut: Path, suffix: str) -> Path:
    """Two commits of a source, between which every glyph changes."""
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir()
    git: Command = ["git", "-C", folder, "-c", "user.name=A", "-c", "user.email=a@example.com"]
    subprocess.run([*git, "init", "-q"], check=True)
    source, original = folder / f"Growing{suffix}", folder.parent / "Original.glyphs"
    for shift in (0, 5):
        write_source(source if suffix == ".glyphs" else original, counts, shift)
        if suffix != ".glyphs":
            subprocess.run([punchcut, "convert", "-q", "--overwrite", original, source], check=True)
        subprocess.run([*git, "add", "."], check=True)
        subprocess.run([*git, "commit", "-q", "-m", f"Shift by {shift}"], check=True)
    return source


def times(punchcut: Path, counts: Counts, suffix: str, scratch: Path) -> list[float]:
    source = write_repository(scratch / "source", counts, punchcut, suffix)
    seconds = []
    for work in WORK.values():
        command: Command = [punchcut, *(source if w == "{}" else w for w in work.split())]
        seconds.append(min(run(command, scratch).seconds for _ in range(RUNS)))
    return seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("punchcut", type=lambda text: Path(text).resolve())
    parser.add_argument("--only", nargs="+", choices=STARTS, default=list(STARTS))
    parser.add_argument("--format", choices=["glyphs", "designspace"], default="glyphs")
    arguments = parser.parse_args()
    table("Ten times the", *WORK)
    worst = 0.0
    with tempfile.TemporaryDirectory() as scratch:
        for name in arguments.only:
            start = STARTS[name]
            grown = replace(start, **{name: 10 * getattr(start, name)})
            before, after = (
                times(arguments.punchcut, counts, f".{arguments.format}", Path(scratch))
                for counts in (start, grown)
            )
            ratios = [large / small for small, large in zip(before, after, strict=True)]
            worst = max(worst, *ratios)
            label = f"{name.replace('_', ' ').capitalize()}, from {getattr(start, name)}"
            row(label, *(f"{ratio:.1f}" for ratio in ratios))
    if worst > BOUND:
        sys.exit(f"a command took {worst:.1f} times as long, and the bound is {BOUND}")


if __name__ == "__main__":
    main()
