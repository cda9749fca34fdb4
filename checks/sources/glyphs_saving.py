"""Checks that saving a Glyphs source changes only what was edited, and that glyphsLib agrees."""

import shutil
import tempfile
from collections.abc import Iterator
from pathlib import Path

import glyphsLib

from checks.common.cases import main
from checks.common.commands import run
from checks.common.paths import PROBE
from checks.families.lists import GLYPHS, listed

DISTANCE = 7


def files(source: Path) -> dict[Path, bytes]:
    found = [source, *source.rglob("*")]
    return {path.relative_to(source): path.read_bytes() for path in found if path.is_file()}


def positions(source: Path, shift: float) -> list[tuple[float, ...]]:
    """Where glyphsLib finds each node, anchor and component, once moved by `shift`."""
    font = glyphsLib.load(source)
    found = []
    for glyph in font.glyphs:
        for layer in (layer for layer in glyph.layers if font.masters[layer.associatedMasterId]):
            for drawing in (layer, layer.background):
                nodes = [node for path in drawing.paths for node in path.nodes]
                for item in (*nodes, *drawing.anchors, *drawing.components):
                    linear = getattr(item, "transform", ())[:4]
                    found.append((round(item.position.x + shift, 6), item.position.y, *linear))
    return found


def check(punchcut: Path, source: Path) -> Iterator[str]:
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder, source.name)
        run(punchcut, "convert", source, copy)
        if files(copy) != files(source):
            yield "a copy has other bytes"
        if touched := run(PROBE, "save", copy).stdout:
            yield f"saving with no change wrote {touched}"

        other = copy.with_suffix(".glyphs" if source.is_dir() else ".glyphspackage")
        run(punchcut, "convert", source, other)
        if source.is_file():
            run(punchcut, "convert", other, copy, "--overwrite")
            if files(copy) != files(source):
                yield "the way through a package changed it"
                shutil.copyfile(source, copy)

        run(PROBE, "move", copy, str(DISTANCE))
        if positions(copy, 0) != positions(other, DISTANCE):
            yield "glyphsLib does not find everything moved"
        run(PROBE, "move", copy, str(-DISTANCE))
        if files(copy) != files(source):
            yield "moving and moving back changed it"


if __name__ == "__main__":
    main(__doc__, check, listed(("corpus/", "projects/", "samples/"), GLYPHS))
