"""Builds the families of the corpus with punchcut and with fontmake, and compares the fonts."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

from checks.common.cases import main
from checks.common.commands import build
from checks.common.references import reference_fonts
from checks.comparison.fonts import set_differences, size_ratio, summary
from checks.families.lists import Build, corpus_builds

# Builds whose names start like this also fail if they are too large.
SIZE_IS_LIMITED = ("static-", "cff")
LARGEST_RATIO = 1.02


def check(punchcut: Path, case: Build) -> Iterator[str]:
    with tempfile.TemporaryDirectory() as folder:
        files = build(punchcut, case.source, Path(folder), *case.punchcut.split())
        built, references = [file for file in files if file.match("*.?tf")], reference_fonts(case)
        if faults := summary(set_differences(references, built)):
            yield from faults
            return
        ratio = size_ratio(references, built)
    print(f"{case.name}: equivalent, {ratio:.3f} of the reference's size")
    if case.name.startswith(SIZE_IS_LIMITED) and ratio > LARGEST_RATIO:
        yield f"it is over {LARGEST_RATIO} of the reference's size"


if __name__ == "__main__":
    main(__doc__, check, corpus_builds())
