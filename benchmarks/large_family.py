"""Writes four-master families of any size, without holding them in memory."""

import math
import plistlib
from pathlib import Path
from random import Random
from typing import Any

CORNERS = [(0, 0), (1000, 0), (0, 1000), (1000, 1000)]
GROUP_SIZE = 10


def glif(index: int, noise: Random) -> str:
    """Every fifth glyph is a composite, and the others have two rings of eight curves."""
    if index % 5 == 4:
        parts = [
            f'<component base="g{index - n}" xOffset="{noise.randrange(99)}"/>' for n in (1, 2)
        ]
    else:
        parts = [ring(radius, noise) for radius in (300, 150)]
    return (
        f'<glyph name="g{index}" format="2"><advance width="{noise.randrange(500, 700)}"/>'
        f'<unicode hex="{0x20000 + index:X}"/><outline>{"".join(parts)}</outline></glyph>'
    )


def ring(radius: int, noise: Random) -> str:
    points = []
    for step in range(24):
        angle, distance = math.tau * step / 24, radius + noise.randrange(12)
        x, y = (round(350 + distance * f(angle)) for f in (math.cos, math.sin))
        points.append(f'<point x="{x}" y="{y}"' + (' type="curve"/>' if step % 3 == 0 else "/>"))
    return f"<contour>{''.join(points)}</contour>"


def kerning(glyphs: int, pairs: int, noise: Random) -> dict[str, dict[str, int]]:
    """Half of the pairs are between glyphs, and half between groups."""
    side = math.isqrt(pairs // 2 - 1) + 1 if pairs else 0
    assert side * GROUP_SIZE <= glyphs
    table = {}
    for first, second in (("g", "g"), ("public.kern1.", "public.kern2.")):
        for row in range(side):
            table[f"{first}{row}"] = {
                f"{second}{n}": noise.randrange(-20, 20) * 5 for n in range(side)
            }
    return table


def write_master(folder: Path, glyphs: int, pairs: int, noise: Random) -> None:
    (folder / "glyphs").mkdir(parents=True)
    for index in range(glyphs):
        (folder / f"glyphs/g{index}.glif").write_text(glif(index, noise))
    plists: dict[str, Any] = {
        "metainfo": {"formatVersion": 3},
        "layercontents": [["public.default", "glyphs"]],
        "glyphs/contents": {f"g{index}": f"g{index}.glif" for index in range(glyphs)},
        "kerning": kerning(glyphs, pairs, noise),
        "groups": {
            f"public.kern{side}.{group}": [f"g{group * GROUP_SIZE + n}" for n in range(GROUP_SIZE)]
            for side in (1, 2)
            for group in range(glyphs // GROUP_SIZE)
        },
    }
    for name, value in plists.items():
        (folder / f"{name}.plist").write_bytes(plistlib.dumps(value))


def write_family(folder: Path, glyphs: int, pairs: int) -> Path:
    axes = sources = ""
    for name, tag in (("Weight", "WGHT"), ("Width", "WDTH")):
        axes += f'<axis name="{name}" tag="{tag}" minimum="0" default="0" maximum="1000"/>'
    for index, (weight, width) in enumerate(CORNERS):
        write_master(folder / f"M{index}.ufo", glyphs, pairs, Random(index))
        sources += (
            f'<source filename="M{index}.ufo"><location>'
            f'<dimension name="Weight" xvalue="{weight}"/>'
            f'<dimension name="Width" xvalue="{width}"/></location></source>'
        )
    path = folder / "Large.designspace"
    body = f"<axes>{axes}</axes><sources>{sources}</sources>"
    path.write_text(f'<designspace format="5.0">{body}</designspace>')
    return path
