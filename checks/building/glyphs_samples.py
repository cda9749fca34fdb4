"""Checks that each Glyphs sample opens, and builds to the fonts that fontmake builds from it."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

from checks.common.cases import Skipped, main
from checks.common.commands import build, run
from checks.common.references import fontmake
from checks.comparison.fonts import set_differences
from checks.families.lists import GLYPHS, listed

# What a difference must mention if it is one that docs/glyphs.md lists.
INTENDED = {
    # These glyphs have only numbered anchors, and so are ligatures.
    "AnchorPropagation.glyphs": "class of lamHamzaabove_alefHamzaabovear",
    "PropagateAnchorsTest.glyphs": "A733",
    "PropagateAnchorsTest-propagated.glyphs": "A733",
    # A slanted master called Regular links to the family itself.
    "ComponentSlant.glyphs": "name 1: New Font, expected New Font Regular",
}
# The samples that fontmake does not build. Its failure on any other is a fault of the set-up.
UNBUILT = {
    "BraceCompositev3.glyphs",
    "ContextualAnchors.glyphs",
    "GlyphsFileFormatv2.glyphs",
    "GlyphsFileFormatv3.glyphs",
    "Math.glyphs",
    "PenTest.glyphs",
    "Playfair-v.glyphs",
}


def check(punchcut: Path, source: Path) -> Iterator[str]:
    if " glyphs, " not in run(punchcut, "info", source).stdout:
        yield "`info` does not describe it"
        return
    references = fontmake(source)
    if not references and source.name in UNBUILT:
        raise Skipped("it opens, but fontmake builds nothing to compare with")
    with tempfile.TemporaryDirectory() as folder:
        built = build(punchcut, source, Path(folder), "--keep-overlaps")
        for kind, detail in set_differences(references, built):
            if source.name not in INTENDED or INTENDED[source.name] not in detail:
                yield f"{kind}: {detail}"


if __name__ == "__main__":
    main(__doc__, check, listed(("samples/",), GLYPHS))
