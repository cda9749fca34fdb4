"""Compares three hard builds with fontmake's, as `builds` does those of the corpus.

One difference is excused: fontmake leaves a hole where a mirrored component lies over another.
Those holes are filled in its font before the two are compared.
"""

import tempfile
from collections.abc import Iterator
from pathlib import Path

from fontTools.pens.recordingPen import DecomposingRecordingPen
from fontTools.pens.ttGlyphPen import TTGlyphPen
from fontTools.ttLib import TTFont

from checks.common.cases import main
from checks.common.commands import build
from checks.common.references import reference_fonts
from checks.comparison.fonts import Font, ink_difference, set_differences, size_ratio, summary
from checks.families.lists import Build, project_builds

LARGEST_RATIO = 1.005
# Of 255. A glyph that changes by less when its mirrored contours are reversed had no hole.
HOLE = 128


def with_mirrored_parts_reversed(source: Path, names: list[str], target: Path) -> None:
    font = TTFont(source)
    glyphs, decomposed = font.getGlyphSet(), {}
    for name in names:
        recording, pen = DecomposingRecordingPen(glyphs, reverseFlipped=True), TTGlyphPen(None)
        glyphs[name].draw(recording)
        recording.replay(pen)
        decomposed[name] = pen.glyph()
    for name, glyph in decomposed.items():
        glyph.recalcBounds(font["glyf"])
        font["glyf"][name] = glyph
        font["hmtx"][name] = (font["hmtx"][name][0], glyph.xMin)
    font.save(target)


def with_holes_filled(reference: Path, folder: Path) -> Path:
    """A static font with the holes of its mirrored components filled, or a variable one as is."""
    before, mended = Font(reference), folder / reference.name
    if before.axes:
        return reference
    composites = [name for name in before.order if before.tables["glyf"][name].isComposite()]
    with_mirrored_parts_reversed(reference, composites, mended)
    after = Font(mended)
    holed = [n for n in composites if ink_difference(before.raster(n), after.raster(n)) > HOLE]
    print(f"{reference.name}: fontmake leaves a hole in {len(holed)} glyphs, which is excused")
    with_mirrored_parts_reversed(reference, holed, mended)
    return mended


def check(punchcut: Path, case: Build) -> Iterator[str]:
    with tempfile.TemporaryDirectory() as ours, tempfile.TemporaryDirectory() as theirs:
        built, references = build(punchcut, case.source, Path(ours)), reference_fonts(case)
        mended = [with_holes_filled(reference, Path(theirs)) for reference in references]
        yield from summary(set_differences(mended, built))
        ratio, unmended = size_ratio(mended, built), size_ratio(references, built)
    print(
        f"{case.name}: {ratio:.3f} of the reference's size, and {unmended:.3f} before any filling"
    )
    if ratio > LARGEST_RATIO:
        yield f"it is over {LARGEST_RATIO} of the reference's size"


if __name__ == "__main__":
    main(__doc__, check, project_builds())
