"""Rasterise every glyph of every corpus instance with and without its overlaps.

Removal must leave the filled shape as it was, and leave no ink that is covered twice.
"""

import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import freetype
import numpy as np
import pathops
import uharfbuzz as hb

from checks.common.cases import Verdict, parser, run_batches, verdict_of
from checks.common.commands import build
from checks.common.paths import families

# CFF decomposes every glyph, so overlaps between components are covered too.
BUILDS = [
    ("noto-devanagari/sources/NotoSansDevanagari.glyphspackage", "otf"),
    ("source-sans/Upright/SourceSans3VF-Upright.designspace", "otf"),
    ("jetbrains-mono/sources/JetBrainsMono.glyphs", "otf"),
    ("mutator/MutatorSans_and_Slab.designspace", "otf"),
    ("noto-naskh/sources/NotoNaskhArabic.glyphspackage", "otf"),
    ("oswald/sources/Oswald.glyphs", "otf"),
    ("public-sans/sources/PublicSans.glyphs", "otf"),
    ("public-sans/sources/ufo/PublicSans.designspace", "otf"),
    ("reem-kufi/sources/ReemKufi.glyphspackage", "otf"),
    ("ubuntu/source/Ubuntu-R.ufo", "ttf"),
]
PIXELS_PER_EM = 200
# Of 255. FreeType adds up the coverage of edges that lie on each other, which alone can give 170.
COVERAGE = 190
# Rounding the new points may make edges cross again by a hair.
DOUBLE_INK = 0.002


class Font:
    def __init__(self, path: Path) -> None:
        self.hb = hb.Font(hb.Face(path.read_bytes()))
        self.ft = freetype.Face(str(path))

    def path(self, glyph: int) -> Any:
        path = pathops.Path()
        self.hb.draw_glyph_with_pen(glyph, path.getPen())
        return path

    def raster(self, glyph: int, zoom: int) -> tuple[int, int, Any]:
        self.ft.set_pixel_sizes(PIXELS_PER_EM * zoom, 0)
        self.ft.load_glyph(glyph, freetype.FT_LOAD_NO_HINTING | freetype.FT_LOAD_RENDER)
        slot, bitmap = self.ft.glyph, self.ft.glyph.bitmap
        size = (bitmap.rows, bitmap.pitch)
        buffer = bitmap._FT_Bitmap.buffer
        pixels = np.ctypeslib.as_array(buffer, size) if all(size) else np.zeros((0, 0))
        return slot.bitmap_left, -slot.bitmap_top, pixels.astype(np.int16)


def largest_change(fonts: tuple[Font, Font], glyph: int, zoom: int) -> float:
    """The most that a pixel's coverage changes, with `zoom` samples along each of its sides."""
    rasters = [font.raster(glyph, zoom) for font in fonts]
    left, top = min(x for x, _, _ in rasters), min(y for _, y, _ in rasters)
    height = max(y + pixels.shape[0] for _, y, pixels in rasters) - top
    width = max(x + pixels.shape[1] for x, _, pixels in rasters) - left
    change = np.zeros(((height // zoom + 1) * zoom, (width // zoom + 1) * zoom), np.int16)
    for sign, (x, y, pixels) in zip((1, -1), rasters, strict=True):
        change[y - top :, x - left :][: pixels.shape[0], : pixels.shape[1]] += sign * pixels
    blocks = change.reshape(-1, zoom, change.shape[1] // zoom, zoom)
    return float(np.abs(blocks.sum(axis=(1, 3))).max()) / zoom**2


def is_covered_twice(path: Any) -> bool:
    """The signed area counts ink as often as it is covered, and the even-odd area at most once."""
    once = pathops.Path(path)
    once.fillType = pathops.FillType.EVEN_ODD
    try:
        once.simplify()
    except pathops.PathOpsError:
        return False
    return bool(abs(path.area - once.area) > DOUBLE_INK * once.area + 20)


def problems(before: Font, after: Font, decomposed: bool) -> Iterator[str]:
    for glyph in range(before.ft.num_glyphs):
        name, merged = before.hb.glyph_to_string(glyph), after.path(glyph)
        changed = merged != before.path(glyph)
        # Within one sample, FreeType lets ink of opposite directions cancel, so look closer.
        if changed and all(largest_change((before, after), glyph, z) > COVERAGE for z in (1, 4)):
            yield f"{name} changed shape"
        if decomposed and is_covered_twice(merged):
            yield f"{name} still overlaps"


def check(punchcut: Path, case: tuple[str, str]) -> Iterator[Verdict]:
    path, kind = case
    source, options = families() / "corpus" / path, ["--static", "--format", kind]
    with tempfile.TemporaryDirectory() as kept, tempfile.TemporaryDirectory() as removed:
        files = build(punchcut, source, Path(kept), *options, "--keep-overlaps")
        build(punchcut, source, Path(removed), *options)
        glyphs = 0
        for file in files:
            before, after = Font(file), Font(Path(removed, file.name))
            glyphs += before.ft.num_glyphs
            yield verdict_of(file.name, problems(before, after, kind == "otf"))
    print(f"{path}: {glyphs} glyphs in {len(files)} fonts")


if __name__ == "__main__":
    arguments = parser(__doc__).parse_args()
    cases = {case[0]: case for case in BUILDS}
    run_batches(partial(check, arguments.punchcut), cases, arguments.filters)
