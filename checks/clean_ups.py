"""After a clean-up, every real family builds a font that behaves as before.

The clean-ups are decomposing, correcting direction, a rename and its inverse, and a flip done
twice. Only glyphs that the command names as changed in shape may differ.
"""

import argparse
import json
import plistlib
import random
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any

from fontTools.designspaceLib import DesignSpaceDocument

# A family is checked through the source that it ships from.
PATTERNS = ["*/*/sources/*.glyphs", "*/*/sources/*.glyphspackage", "*/*/*.glyphs"]
OTHERS = [
    "corpus/mutator/MutatorSans.designspace",
    "corpus/public-sans/sources/ufo/PublicSans.designspace",
    "corpus/source-sans/Upright/SourceSans3VF-Upright.designspace",
    "corpus/ubuntu/source/Ubuntu-R.ufo",
]


class Copy:
    """A scratch copy of the family that has `source`."""

    def __init__(self, punchcut: Path, shared: Path, source: str, scratch: Path) -> None:
        group, family, inner = source.split("/", 2)
        shutil.copytree(shared / group / family, scratch / family, copy_function=shutil.copyfile)
        for folder in [scratch / family, *(scratch / family).rglob("*/")]:
            folder.chmod(0o755)
        self.punchcut, self.scratch, self.source = punchcut, scratch, scratch / family / inner

    def run(self, command: str, *options: str | Path) -> str:
        arguments = [self.punchcut, command, self.source, *options]
        done = subprocess.run(arguments, capture_output=True, text=True)
        assert done.returncode == 0, f"{command} {options[:3]}: {done.stderr[-800:]}"
        return done.stdout

    def edit(self, *operation: str) -> Any:
        return json.loads(self.run("edit", *operation, "--json"))

    def build(self, label: str) -> Path:
        self.run("build", "--output-dir", self.scratch / label)
        return min((self.scratch / label).iterdir())


def differences(compare: Any, before: Path, after: Path) -> Iterator[tuple[str, str]]:
    """Each difference, with the glyph that it is in if it is one of shape."""
    old, new = compare.Font(before), compare.Font(after)
    facts = compare.facts(old), compare.facts(new)
    for key in facts[0].keys() | facts[1].keys():
        if facts[0].get(key) != facts[1].get(key):
            yield "", f"{key} differs"
    if old.order != new.order:
        return
    rng = random.Random(1)
    texts = [(text[:6000], *setting) for text, *setting in compare.runs(old, rng)]
    for location in compare.locations(old, rng):
        old.go_to(location)
        new.go_to(location)
        for kind, detail in compare.glyph_differences(old, new):
            # Which way a contour runs is no part of how a font behaves, and its ink is.
            if kind != "direction":
                yield detail if kind == "shape" else "", f"{kind} of {detail} at {location}"
        for kind, detail in compare.shaping_differences(old, new, texts):
            yield "", f"{kind} at {location}: {detail}"


def clean_up(copy: Copy, name: str) -> set[str]:
    """Does one clean-up, and returns the glyphs that it names as changed in shape."""
    if name == "rename":
        rows = json.loads(copy.run("metrics", "--json"))
        glyphs = sorted({row["glyph"] for row in rows} - {".notdef"})
        chosen = random.Random(1).sample(glyphs, min(len(glyphs), 150))
        copy.edit("rename", *(word for glyph in chosen for word in (glyph, f"{glyph}.was")))
        copy.build("renamed")
        copy.edit("rename", *(word for glyph in chosen for word in (f"{glyph}.was", glyph)))
        return set()
    reports = [copy.edit(name) for _ in range(2 if name == "flip" else 1)]
    return {glyph for report in reports for glyph in report["reshaped"]}


def check(punchcut: Path, shared: Path, source: str, each: bool) -> list[str]:
    """What is wrong after the clean-ups, which are done one on top of the other."""
    sys.path.insert(0, str(shared / "tools"))
    import compare_fonts

    with tempfile.TemporaryDirectory() as scratch:
        try:
            copy = Copy(punchcut, shared, source, Path(scratch))
            before = copy.build("before")
            named: set[str] = set()
            for name in ("rename", "correct-direction", "flip", "decompose"):
                named |= built_names(copy, clean_up(copy, name))
                if each or name == "decompose":
                    found = differences(compare_fonts, before, copy.build(name))
                    wrong = [
                        text for glyph, text in found if glyph.split(".BRACKET")[0] not in named
                    ]
                    assert not wrong, f"{len(wrong)} differences after {name}: {wrong[:6]}"
        except AssertionError as failure:
            return [f"{source}: {failure}"]
    print(
        f"{source}: {len(named)} glyphs named as changed in shape {sorted(named)[:12]}", flush=True
    )
    return []


def built_names(copy: Copy, glyphs: set[str]) -> set[str]:
    """The names that glyphs of the source have in its fonts."""
    if not glyphs:
        return glyphs
    source = copy.source
    if source.suffix.startswith(".glyphs"):
        source = copy.scratch / "names" / "Names.designspace"
        copy.run("convert", source, "--overwrite")
    if source.suffix == ".designspace":
        source = Path(DesignSpaceDocument.fromfile(source).sources[0].path)
    names = plistlib.loads((source / "lib.plist").read_bytes()).get("public.postscriptNames", {})
    return {names.get(glyph, glyph).replace("-", "") for glyph in glyphs} | glyphs


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("punchcut", type=lambda text: Path(text).resolve())
    parser.add_argument("only", nargs="*", help="check only sources whose path has one of these")
    parser.add_argument("--shared", type=Path, default=Path("../shared"))
    parser.add_argument("--each", action="store_true", help="compare after each clean-up")
    arguments = parser.parse_args()
    shared = arguments.shared
    found = [path.relative_to(shared) for pattern in PATTERNS for path in shared.glob(pattern)]
    every = sorted(str(path) for path in found if path.parts[0] in ("corpus", "projects")) + OTHERS
    sources = [s for s in every if not arguments.only or any(word in s for word in arguments.only)]
    with ProcessPoolExecutor() as pool:
        jobs = [pool.submit(check, arguments.punchcut, shared, s, arguments.each) for s in sources]
        failures = [failure for job in jobs for failure in job.result()]
    counts = len(sources) - len(failures), len(failures), len(every) - len(sources)
    print(*failures, "{} passed, {} failed, {} skipped".format(*counts), sep="\n")
    sys.exit(bool(failures))


if __name__ == "__main__":
    main()
