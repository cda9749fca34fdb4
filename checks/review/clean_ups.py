"""After a clean-up, every real family builds a font that behaves as before.

The clean-ups are decomposing, correcting direction, a rename and its inverse, and a flip done
twice. Only glyphs that the command names as changed in shape may differ.
"""

import json
import plistlib
import random
import subprocess
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

from fontTools.designspaceLib import DesignSpaceDocument

from checks.common.cases import Skipped, parser, run_cases
from checks.common.commands import writable_copy
from checks.common.paths import families
from checks.comparison import fonts as compare
from checks.families.lists import GLYPHS, listed

# A family is checked through the source that it ships from: these, and those of Glyphs.
OTHERS = [
    "corpus/mutator/MutatorSans.designspace",
    "corpus/public-sans/sources/ufo/PublicSans.designspace",
    "corpus/source-sans/Upright/SourceSans3VF-Upright.designspace",
    "corpus/ubuntu/source/Ubuntu-R.ufo",
]
MATH = "projects/noto-math/sources/NotoSansMath.glyphspackage"


class Copy:
    """A scratch copy of the family that has `source`."""

    def __init__(self, punchcut: Path, source: str, scratch: Path) -> None:
        group, family, inner = source.split("/", 2)
        writable_copy(families() / group / family, scratch / family)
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


def differences(before: Path, after: Path) -> Iterator[tuple[str, str]]:
    """Each difference, with the glyph that it is in if it is one of shape."""
    old, new = compare.Font(before), compare.Font(after)
    facts = compare.facts(old), compare.facts(new)
    for key in facts[0].keys() | facts[1].keys():
        if facts[0].get(key) != facts[1].get(key):
            yield "", f"{key} differs"
    if old.order != new.order:
        return
    rng = random.Random(1)
    texts = [(run[0][:6000], *run[1:]) for run in compare.runs(old, rng)]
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


def check(punchcut: Path, each: bool, with_math: bool, source: str) -> None:
    """The clean-ups are done one on top of the other."""
    if source == MATH and not with_math:
        raise Skipped("decomposing changes the measured size of one of its MATH variants")
    with tempfile.TemporaryDirectory() as scratch:
        copy = Copy(punchcut, source, Path(scratch))
        before = copy.build("before")
        named: set[str] = set()
        for name in ("rename", "correct-direction", "flip", "decompose"):
            named |= built_names(copy, clean_up(copy, name))
            if each or name == "decompose":
                found = differences(before, copy.build(name))
                wrong = [text for glyph, text in found if glyph.split(".BRACKET")[0] not in named]
                assert not wrong, f"{len(wrong)} differences after {name}: {wrong[:6]}"
    print(f"{source}: {len(named)} glyphs named as changed in shape {sorted(named)[:12]}")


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
    options = parser(__doc__)
    options.add_argument("--each", action="store_true", help="compare after each clean-up")
    options.add_argument("--with-math", action="store_true", help="do not skip Noto Sans Math")
    args = options.parse_args()
    cases = {source: source for source in [*listed(("corpus/", "projects/"), GLYPHS), *OTHERS]}
    run_cases(partial(check, args.punchcut, args.each, args.with_math), cases, args.filters)


if __name__ == "__main__":
    main()
