"""Checks that a converted source builds the fonts of its original, here and with fontmake."""

import argparse
import tempfile
from collections.abc import Iterator
from pathlib import Path

from glyphs_samples import compare
from glyphs_sources import fontmake, main, run

# The formats that each source goes through. A .ttf is built from the source before it,
# and an .otf is the Regular instance, which the rest is then compared with.
ROUTES = {
    "corpus/mutator/MutatorSans.designspace": [".glyphs"],
    "corpus/public-sans/sources/ufo/PublicSans.designspace": [".glyphspackage"],
    "corpus/public-sans/sources/ufo/PublicSans-Black.ufo": [".glyphs", ".ufoz", ".ttf", ".ufo"],
    "corpus/noto-naskh/sources/NotoNaskhArabic.glyphspackage": [".otf", ".ufo"],
    "corpus/oswald/sources/Oswald.glyphs": [".designspace", ".glyphs"],
    "samples/glyphs/BracketTestFontKerning.glyphs": [".designspace", ".glyphs"],
    "samples/glyphs/CornerComponents.glyphs": [".ufo", ".glyphs"],
    "samples/glyphs/GlyphsUnitTestSans.glyphs": [".glyphspackage", ".designspace", ".glyphs"],
}
# Glyphs has no variable fonts with part of the axes, so these must get a warning instead.
PARTIAL = {"MutatorSans_Weight_Variable_Width_400", "MutatorSans_Width_Variable_Weight_1000"}


def build(arguments: argparse.Namespace, source: Path, folder: Path, *options: str) -> list[Path]:
    run(arguments.punchcut, "build", source, "--output-dir", folder, "--keep-overlaps", *options)
    return sorted(folder.iterdir())


def check(arguments: argparse.Namespace, source: Path) -> Iterator[str]:
    route = ROUTES[source.relative_to(arguments.shared).as_posix()]
    is_cff = route[0] == ".otf"
    references = [] if is_cff else fontmake(source)
    ours = ["--format", "otf"] if is_cff else []
    theirs = ["-o", "otf", "--keep-overlaps", "--optimize-cff", "1"] if is_cff else []
    with tempfile.TemporaryDirectory() as folder:
        built: list[Path] = []
        for step, suffix in enumerate(route):
            if suffix == ".otf":
                style = ["--instance", "Regular", *ours]
                references = build(arguments, source, Path(folder, "style"), *style)
                source = references[0]
                continue
            if suffix == ".ttf":
                source = built[0]
                continue
            target = Path(folder, str(step), source.stem + suffix)
            messages = run(arguments.punchcut, "convert", source, target).stderr
            if "part of the axes" in messages:
                references = [font for font in references if font.stem not in PARTIAL]
            built = build(arguments, target, Path(folder, f"fonts{step}"), *ours)
            for builder, fonts in (("punchcut", built), ("fontmake", fontmake(target, *theirs))):
                found = compare(arguments.shared, references, fonts, by_name=False)
                yield from (f"{source.suffix} to {suffix}, {builder}: {fault}" for fault in found)
            source = target


if __name__ == "__main__":
    main(__doc__, check, lambda shared: [shared / path for path in ROUTES])
