"""Checks that input past each limit is refused within 60 seconds and a cap on memory."""

import os
import resource
import struct
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from ufoLib2.objects import Component, Font

from checks.common.cases import main

GIB = 1 << 30
RASTER = """from punchcut.parts import NewFont
pen = (glyph := NewFont().newGlyph("a")).getPen()
pen.moveTo((0, 0)); pen.lineTo((9000, 0)); pen.lineTo((0, 9000)); pen.closePath()
glyph.rasterize(1)"""


def nested(folder: Path, levels: int, width: int, anchors: int = 0) -> Path:
    """Each glyph has `width` components of the one before."""
    font = Font()
    for level in range(levels):
        parts = [Component(f"g{level - 1}") for _ in range(width if level else 0)]
        font.newGlyph(f"g{level}").components = parts
    for index in range(anchors):
        font["g0"].appendAnchor({"name": f"a{index}", "x": 0, "y": 0})
    if anchors:
        filters = [{"name": "propagateAnchors", "pre": True}]
        font.lib["com.github.googlei18n.ufo2ft.filters"] = filters
    font.save(folder / "F.ufo")
    return folder / "F.ufo"


def includes(folder: Path) -> Path:
    for level in range(200):
        (folder / f"{level}.fea").write_text(f"include({level + 1}.fea);" * (level < 199))
    Font(features="include(0.fea);").save(folder / "F.ufo")
    return folder / "F.ufo"


def huge_xml(folder: Path) -> Path:
    source = folder / "F.designspace"
    source.write_text("<designspace>")
    os.truncate(source, 4 * GIB + 1)
    return source


def woff_bomb(folder: Path) -> Path:
    header = struct.pack(">4sIIHHI24x", b"wOFF", 0x10000, 72, 1, 0, 2 * GIB)
    table = struct.pack(">4sIIII8x", b"glyf", 64, 8, 2 * GIB, 0)
    (folder / "F.woff").write_bytes(header + table)
    return folder / "F.woff"


# What the error must say, and what makes the source. A case with no source is of the package.
Case = tuple[str, Callable[[Path], Path] | None]
CASES: dict[str, Case] = {
    "raster": ("4194304", None),
    "deep components": ("nest over 64 deep", partial(nested, levels=2000, width=1)),
    "many components": ("expand past 1048576", partial(nested, levels=40, width=2)),
    "anchors": ("4096", partial(nested, levels=2, width=1, anchors=5000)),
    "includes": ("include", includes),
    "XML": ("4 GiB", huge_xml),
    "WOFF": ("unpack", woff_bomb),
}


def refusal_faults(command: list[str | Path], words: str, gibibytes: int) -> Iterator[str]:
    def cap() -> None:
        resource.setrlimit(resource.RLIMIT_DATA, (gibibytes * GIB,) * 2)
        resource.setrlimit(resource.RLIMIT_CPU, (60, 60))

    done = subprocess.run(command, preexec_fn=cap, capture_output=True, text=True)
    if done.returncode != 1 or words not in done.stderr:
        yield f"expected '{words}', and got exit {done.returncode}: {done.stderr[-300:]}"


def check(punchcut: Path, case: Case) -> Iterator[str]:
    words, make = case
    if make is None:
        yield from refusal_faults([sys.executable, "-c", RASTER], words, 2)
        return
    with tempfile.TemporaryDirectory() as folder:
        source = make(Path(folder))
        yield from refusal_faults([punchcut, "build", source, "--output-dir", folder], words, 1)


if __name__ == "__main__":
    main(__doc__, check, CASES)
