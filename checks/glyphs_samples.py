"""Checks that each Glyphs sample opens, and builds to the fonts that fontmake builds from it."""

import argparse
import importlib
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from glyphs_sources import fontmake, glyphs_sources, main, run

# What a difference must mention if it is one that docs/glyphs.md lists.
INTENDED = {
    # These glyphs have only numbered anchors, and so are ligatures.
    "AnchorPropagation.glyphs": "class of lamHamzaabove_alefHamzaabovear",
    "PropagateAnchorsTest.glyphs": "A733",
    "PropagateAnchorsTest-propagated.glyphs": "A733",
    # A slanted master called Regular links to the family itself.
    "ComponentSlant.glyphs": "name 1: New Font, expected New Font Regular",
}


def compare(
    shared: Path, references: list[Path], built: list[Path], by_name: bool = True
) -> Iterator[str]:
    sys.path.insert(0, str(shared / "tools"))
    differences = importlib.import_module("compare_fonts").differences
    renamed = by_name and [font.name for font in built] != [font.name for font in references]
    if renamed or len(built) != len(references):
        yield f"wrote {[font.name for font in built]}, not {[font.name for font in references]}"
        return
    for reference, font in zip(references, built, strict=True):
        yield from (f"{font.name}: {kind}: {text}" for kind, text in differences(reference, font))


def check(arguments: argparse.Namespace, source: Path) -> Iterator[str]:
    run(arguments.punchcut, "info", source)
    references = fontmake(source)
    if references:
        with tempfile.TemporaryDirectory() as folder:
            run(arguments.punchcut, "build", source, "--output-dir", folder, "--keep-overlaps")
            found = compare(arguments.shared, references, sorted(Path(folder).iterdir()))
            yield from (fault for fault in found if INTENDED.get(source.name, "\0") not in fault)


if __name__ == "__main__":
    main(__doc__, check, lambda shared: glyphs_sources(shared / "samples"))
