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


def build(arguments: argparse.Namespace, source: Path, folder: Path) -> list[Path]:
    run(arguments.punchcut, "build", source, "--output-dir", folder, "--keep-overlaps")
    return sorted(folder.iterdir())


def check(arguments: argparse.Namespace, source: Path) -> Iterator[str]:
    route = ROUTES[source.relative_to(arguments.shared).as_posix()]
    references = [] if route[0] == ".otf" else fontmake(source)
    with tempfile.TemporaryDirectory() as folder:
        built: list[Path] = []
        for step, suffix in enumerate(route):
            if suffix == ".otf":
                style = ["--instance", "Regular", "--keep-overlaps", "--format", "ttf,otf"]
                run(arguments.punchcut, "build", source, *style, "--output-dir", folder)
                references, source = [*Path(folder).glob("*.ttf")], next(Path(folder).glob("*.otf"))
                continue
            if suffix == ".ttf":
                source = built[0]
                continue
            target = Path(folder, str(step), source.stem + suffix)
            run(arguments.punchcut, "convert", source, target)
            built = build(arguments, target, Path(folder, f"fonts{step}"))
            for builder, fonts in (("punchcut", built), ("fontmake", fontmake(target))):
                found = compare(arguments.shared, references, fonts, by_name=False)
                yield from (f"{source.suffix} to {suffix}, {builder}: {fault}" for fault in found)
            source = target


if __name__ == "__main__":
    main(__doc__, check, lambda shared: [shared / path for path in ROUTES])
