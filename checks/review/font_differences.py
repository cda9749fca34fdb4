"""Checks `diff` on compiled fonts: it is silent on fonts that are alike, and finds known changes.

The changes are made with fontTools, and what they do to text is confirmed with HarfBuzz.
"""

import json
import subprocess
from pathlib import Path
from typing import Any

import uharfbuzz
from fontTools.ttLib import TTFont

from checks.common.projects import Case, Project, main
from checks.common.references import reference_fonts
from checks.families.lists import corpus_builds


def built(project: Project, folder: str, options: str = "") -> Path:
    project.run("build", f"--output-dir {folder} {options}")
    return min((project.folder / folder).iterdir())


def difference(project: Project, old: Path, new: Path, status: int) -> Any:
    command: list[str | Path] = [project.punchcut, "diff", old, new, "--json", "--exit-code"]
    done = subprocess.run(command, capture_output=True, timeout=200)
    assert done.returncode == status, done.stdout[:600]
    return json.loads(done.stdout)


def like_fontmake(project: Project) -> None:
    """Two compilers make the same font of one source, as far as a reader can tell."""
    (theirs,) = reference_fonts(corpus_builds()["glyphs-public-sans"])
    difference(project, theirs, built(project, "ours"), 0)


def other_outlines(project: Project) -> None:
    """Cubic or quadratic, with or without overlaps, the glyphs look the same."""
    overlapping = built(project, "ttf", "--instance Bold --keep-overlaps")
    difference(project, overlapping, built(project, "otf", "--instance Bold --format otf"), 0)


def shaped(path: Path, word: Any) -> list[tuple[int, int, int, int]]:
    font = uharfbuzz.Font(uharfbuzz.Face(path.read_bytes()))
    settings = (part.split("=") for part in word["location"].split(", "))
    font.set_variations({tag: float(value) for tag, value in settings})
    buffer = uharfbuzz.Buffer()
    buffer.add_str(word["text"])
    if word["language"]:
        buffer.set_language_from_ot_tag(word["language"])
    buffer.guess_segment_properties()
    uharfbuzz.shape(font, buffer, word["features"])
    glyphs = zip(buffer.glyph_infos, buffer.glyph_positions, strict=True)
    return [(info.codepoint, at.x_advance, at.x_offset, at.y_offset) for info, at in glyphs]


LOSSES = {
    "Oswald.glyphs": [
        ("GPOS", "kern", "spacing"),
        ("GPOS", "mkmk", "marks"),
        ("GSUB", "locl", "shaping"),
    ],
    "NotoNaskhArabic.glyphspackage": [("GSUB", "rlig", "shaping"), ("GPOS", "mark", "marks")],
    "NotoSansDevanagari.glyphspackage": [("GSUB", "rphf", "shaping")],
}


def lost_features(project: Project) -> None:
    old, new = built(project, "old"), project.folder / "new.ttf"
    for table, tag, kind in LOSSES[project.source.name]:
        font = TTFont(old)
        for record in font[table].table.FeatureList.FeatureRecord:
            if record.FeatureTag == tag:
                record.Feature.LookupListIndex = []
        font.save(new)
        report = difference(project, old, new, 1)
        assert not report["glyphs"] and any(word["change"] == kind for word in report["words"]), tag
        for word in report["words"][:: 1 + len(report["words"]) // 50]:
            assert shaped(old, word) != shaped(new, word), word


def moved_delta(project: Project) -> None:
    """One point that moves only towards one end of an axis."""
    old, new = built(project, "old"), project.folder / "new.ttf"
    font = TTFont(old)
    bold = next(own for own in font["gvar"].variations["Q"] if own.axes["wght"][1] == 1)
    index = next(index for index, delta in enumerate(bold.coordinates) if delta)
    bold.coordinates[index] = tuple(value + 30 for value in bold.coordinates[index])
    font.save(new)
    glyphs = {glyph["name"]: glyph for glyph in difference(project, old, new, 1)["glyphs"]}
    users = {
        name
        for name in font.getGlyphOrder()
        if "Q" in font["glyf"][name].getComponentNames(font["glyf"])
    }
    assert set(glyphs) == {"Q", *users}, list(glyphs)
    assert glyphs["Q"]["layers"][0]["master"] == "wght=700"


if __name__ == "__main__":
    oswald = "corpus/oswald/sources/Oswald.glyphs"
    cases: list[Case] = [
        (lost_features, "corpus/noto-devanagari/sources/NotoSansDevanagari.glyphspackage"),
        (like_fontmake, "corpus/public-sans/sources/PublicSans.glyphs"),
        (lost_features, "corpus/noto-naskh/sources/NotoNaskhArabic.glyphspackage"),
        (lost_features, oswald),
        (other_outlines, oswald),
        (moved_delta, oswald),
    ]
    main(__doc__, cases)
