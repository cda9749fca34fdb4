"""Checks that each kind of `COLR` version 1 paint builds as with fontmake, in each master."""

import shutil
import sys
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import ufoLib2
from fontTools.colorLib.unbuilder import unbuildColrV1
from fontTools.ttLib import TTFont
from fontTools.varLib.varStore import VarStoreInstancer

from checks.common.cases import Verdict, parser, run_batches, verdict_of
from checks.common.commands import run
from checks.common.paths import EXAMPLES

PREFIX = "com.github.googlei18n.ufo2ft."


def paints(n: int) -> list[dict[str, Any]]:
    """One paint of each format. Some of the numbers follow `n`."""
    stops = [{"StopOffset": 0, "PaletteIndex": 0}, {"StopOffset": 1 / n, "PaletteIndex": 1}]
    line = {"ColorLine": {"Extend": "reflect", "ColorStop": stops}}
    ends, centre = {"x0": 1, "y0": 2, "x1": 30 * n, "y1": 4}, {"centerX": 5 * n, "centerY": 6}
    fills: list[dict[str, Any]] = [
        {"Format": 2, "PaletteIndex": 1, "Alpha": 1 / n},
        {"Format": 4, **line, **ends, "x2": 5, "y2": 60},
        {"Format": 6, **line, **ends, "r0": 7, "r1": 80 * n},
        {"Format": 8, **line, **centre, "startAngle": 0, "endAngle": 90 * n},
    ]
    shapes = [{"Format": 10, "Glyph": "o", "Paint": fill} for fill in fills]
    moves: list[dict[str, Any]] = [
        {"Format": 12, "Transform": [1, 0.25 * n, 0, 1, 9, 8]},
        {"Format": 14, "dx": 10 * n, "dy": -3},
    ]
    transforms: list[tuple[int, dict[str, float]]] = [
        (16, {"scaleX": 0.5 * n, "scaleY": 1.5}),
        (20, {"scale": 0.25 * n}),
        (24, {"angle": 45 * n}),
        (28, {"xSkewAngle": 22.5 * n, "ySkewAngle": 0}),
    ]
    for number, fields in transforms:
        moves += [{"Format": number, **fields}, {"Format": number + 2, **fields, **centre}]
    blend = {"CompositeMode": "multiply", "SourcePaint": shapes[0], "BackdropPaint": shapes[1]}
    return [*shapes, *({**move, "Paint": shapes[0]} for move in moves), {"Format": 32, **blend}]


def described(file: Path) -> Any:
    """The paints, with each index into the store replaced by the first deltas that it leads to."""
    font = TTFont(file)
    colr = font["COLR"].table
    store = VarStoreInstancer(colr.VarStore, font["fvar"].axes, {"wght": 1})

    def resolved(value: Any) -> Any:
        if isinstance(value, list):
            return [resolved(item) for item in value]
        if not isinstance(value, dict):
            return value
        fields = {key: resolved(item) for key, item in value.items()}
        if "VarIndexBase" in fields:
            first = fields.pop("VarIndexBase")
            count = len(fields.keys() - {"Format", "Paint", "ColorLine", "PaletteIndex"})
            indexes = range(first, first + count)
            is_fixed = first == 0xFFFFFFFF
            fields["deltas"] = [0 if is_fixed else store[colr.VarIndexMap[i]] for i in indexes]
        return fields

    return resolved(unbuildColrV1(colr.LayerList, colr.BaseGlyphList))


def write_painted_family(family: Path, folder: Path) -> Path:
    """A copy of the example family with every kind of paint. Returns its designspace."""
    shutil.copytree(family, folder)
    for n, style in enumerate(("Light", "Bold"), 1):
        master = ufoLib2.Font.open(folder / f"Example-{style}.ufo")
        master.lib[PREFIX + "colorPalettes"] = [[[1, 0, 0, 1], [0, 0.3, 1, 0.5]]]
        layers = {"a": {"Format": 1, "Layers": paints(n)}, "b": {"Format": 11, "Glyph": "a"}}
        master.lib[PREFIX + "colorLayers"] = layers
        master.save()
    return folder / "Example.designspace"


def check(punchcut: Path, family: Path) -> Iterator[Verdict]:
    with tempfile.TemporaryDirectory() as scratch:
        folder = write_painted_family(family, Path(scratch, "e")).parent
        fontmake = [sys.executable, "-m", "fontmake", "-o", "variable", "--output-dir", "theirs"]
        for command in ([*fontmake, "-m"], [str(punchcut), "build", "--output-dir", "ours"]):
            run(*command, "Example.designspace", folder=folder)
        theirs, ours = (described(next((folder / by).iterdir())) for by in ("theirs", "ours"))
    ours_layers, their_layers = ours["a"].pop("Layers"), theirs["a"].pop("Layers")
    assert ours == theirs and len(ours_layers) == len(paints(1)), f"{ours}\n{theirs}"
    for number, (own, other) in enumerate(zip(ours_layers, their_layers, strict=True)):
        yield verdict_of(f"paint {number}", [] if own == other else [f"{own}, not {other}"])


if __name__ == "__main__":
    arguments = parser(__doc__).parse_args()
    run_batches(partial(check, arguments.punchcut), {"example": EXAMPLES}, arguments.filters)
