"""Checks that static instances with Glyphs parameters build as they do with fontmake."""

import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import glyphsLib

from checks.common.cases import main
from checks.common.commands import build
from checks.common.paths import families
from checks.common.references import fontmake
from checks.comparison.fonts import set_differences, summary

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


def check(punchcut: Path, parameters: dict[str, Any]) -> Iterator[str]:
    font = glyphsLib.load(families() / "samples/glyphs/GlyphsUnitTestSans3.glyphs")
    for instance in font.instances:
        instance.active = instance.name == "Medium"
        for name, value in parameters.items():
            instance.customParameters[name] = value
    with tempfile.TemporaryDirectory() as folder:
        source, fonts = Path(folder, "Font.glyphs"), Path(folder, "fonts")
        font.save(source)
        built = build(punchcut, source, fonts, "--static", "--keep-overlaps")
        references = fontmake(source, "-i", "-o", "ttf", "--keep-overlaps")
        yield from summary(set_differences(references, built))


if __name__ == "__main__":
    main(__doc__, check, CASES)
