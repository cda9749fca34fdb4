"""Checks that a converted source builds the fonts of its original, here and with fontmake."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

from checks.common import commands
from checks.common.cases import main
from checks.common.paths import families
from checks.common.references import fontmake
from checks.comparison.fonts import set_differences, summary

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


def build(punchcut: Path, source: Path, folder: Path, *options: str) -> list[Path]:
    return commands.build(punchcut, source, folder, "--keep-overlaps", *options)


def check(punchcut: Path, path: str) -> Iterator[str]:
    source, route = families() / path, ROUTES[path]
    is_cff = route[0] == ".otf"
    references = [] if is_cff else fontmake(source)
    ours = ["--format", "otf"] if is_cff else []
    theirs = ["-o", "otf", "--keep-overlaps", "--optimize-cff", "1"] if is_cff else []
    with tempfile.TemporaryDirectory() as folder:
        built: list[Path] = []
        for step, suffix in enumerate(route):
            if suffix == ".otf":
                style = ["--instance", "Regular", *ours]
                references = build(punchcut, source, Path(folder, "style"), *style)
                source = references[0]
                continue
            if suffix == ".ttf":
                source = built[0]
                continue
            target = Path(folder, str(step), source.stem + suffix)
            messages = commands.run(punchcut, "convert", source, target).stderr
            if "part of the axes" in messages:
                references = [font for font in references if font.stem not in PARTIAL]
            built = build(punchcut, target, Path(folder, f"fonts{step}"), *ours)
            for builder, fonts in (("punchcut", built), ("fontmake", fontmake(target, *theirs))):
                found = summary(set_differences(references, fonts, by_name=False))
                yield from (f"{source.suffix} to {suffix}, {builder}: {fault}" for fault in found)
            source = target


if __name__ == "__main__":
    main(__doc__, check, {path: path for path in ROUTES})
