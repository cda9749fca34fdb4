"""Checks that static instances with Glyphs parameters build as they do with fontmake."""

import argparse
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import glyphsLib
from glyphs_samples import compare
from glyphs_sources import fontmake, main, run

CASES: dict[str, dict[str, Any]] = {
    "Renamed": {"Rename Glyphs": ["h=n"], "Reencode Glyphs": ["a.sc=0062", "m="]},
    "Removed": {"Remove Glyphs": ["a", "a.sc", "adieresis", "h"]},
    "Needed": {"Remove Glyphs": ["a.sc", "A"]},
    "Kept": {"Keep Glyphs": ["Adieresis", "a", "n"]},
    "Features": {"Replace Feature": "smcp; sub h by m;", "Remove Features": ["kern"]},
    "Named": {
        "familyName": "Other",
        "preferredFamilyName": "Own",
        "weightClass": 350,
        "fsType": [],
    },
}


def check(arguments: argparse.Namespace, case: Path) -> Iterator[str]:
    font = glyphsLib.load(arguments.shared / "samples/glyphs/GlyphsUnitTestSans3.glyphs")
    for instance in font.instances:
        instance.active = instance.name == "Medium"
        for name, value in CASES[case.name].items():
            instance.customParameters[name] = value
    with tempfile.TemporaryDirectory() as folder:
        source, fonts = Path(folder, "Font.glyphs"), Path(folder, "fonts")
        font.save(source)
        run(
            arguments.punchcut,
            "build",
            source,
            "--static",
            "--keep-overlaps",
            "--output-dir",
            fonts,
        )
        references = fontmake(source, "-i", "-o", "ttf", "--keep-overlaps")
        yield from compare(arguments.shared, references, sorted(fonts.iterdir()))


if __name__ == "__main__":
    main(__doc__, check, lambda _: [Path(name) for name in CASES])
