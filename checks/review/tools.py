"""Checks measuring, kerning, outline operations and `check` on corpus families of both kinds."""

import json
from typing import Any

import numpy as np
from fontTools.pens.basePen import BasePen
from fontTools.pens.boundsPen import BoundsPen
from fontTools.ttLib import TTFont

from checks.common.projects import Project, main

SOURCES = [
    "corpus/oswald/sources/Oswald.glyphs",
    "corpus/public-sans/sources/ufo/PublicSans.designspace",
]
OTHERS = [
    "corpus/jetbrains-mono/sources/JetBrainsMono.glyphs",
    "corpus/noto-devanagari/sources/NotoSansDevanagari.glyphspackage",
    "corpus/noto-naskh/sources/NotoNaskhArabic.glyphspackage",
    "corpus/reem-kufi/sources/ReemKufi.glyphspackage",
    "corpus/source-sans/Upright/SourceSans3VF-Upright.designspace",
    "corpus/mutator/MutatorSans.designspace",
    "corpus/ubuntu/source/Ubuntu-R.ufo",
]
GUESSES = {"wrong-direction", "start-point", "contour-order"}
# These have ink that does run against the rest of their family, as their signed areas show.
REVERSED = {
    "ReemKufi.glyphspackage": {"exclamdown", "guillemetright", "guilsinglright"},
    "JetBrainsMono.glyphs": {"nAryCircledDotOperator", "operator.circled", "squareddotoperator"},
    "SourceSans3VF-Upright.designspace": {"sharealike"},
    "MutatorSans.designspace": {".notdef"},
}


class Dots(BasePen):  # type: ignore[misc]
    """Points all along an outline, about a unit apart."""

    def __init__(self, glyphs: Any) -> None:
        super().__init__(glyphs)
        self.dots: list[Any] = []
        self.start = (0, 0)

    def _moveTo(self, to: Any) -> None:
        self.start = to

    def _lineTo(self, to: Any) -> None:
        self._curveToOne(self._getCurrentPoint(), to, to)

    def _curveToOne(self, *rest: Any) -> None:
        a, b, c, d = (complex(*point) for point in (self._getCurrentPoint(), *rest))
        t = np.linspace(0, 1, int(abs(b - a) + abs(c - b) + abs(d - c)) // 2 + 2)
        self.dots.extend((1 - t) ** 3 * a + 3 * t * (1 - t) * ((1 - t) * b + t * c) + t**3 * d)

    def _closePath(self) -> None:
        self._lineTo(self.start)


def built(project: Project) -> TTFont:
    project.run("build", "--output-dir ../fonts")
    return TTFont(next((project.folder.parent / "fonts").iterdir()))


def measuring(project: Project) -> None:
    glyphs = built(project).getGlyphSet()
    rows = json.loads(project.run("metrics", "--glyphs ? --json"))
    assert len(rows) >= 52
    for row in rows:
        glyphs[row["glyph"]].draw(pen := BoundsPen(glyphs))
        ours = [row[key] for key in ("xMin", "yMin", "xMax", "yMax")]
        assert np.allclose(ours, pen.bounds, atol=2.5), (row, pen.bounds)
        assert row["width"] == glyphs[row["glyph"]].width
    assert len(json.loads(project.run("metrics", "--bin-by width --bins 4 --json"))) == 4

    options = (
        f"--left A,T,f,o --right V,a,o --distance 90 --max-tuck 9 --masters {rows[0]['master']}"
    )
    pairs = json.loads(project.run("kern fit", f"{options} --json"))
    assert len(pairs) == 12, pairs
    for row in pairs:
        left, right = Dots(glyphs), Dots(glyphs)
        glyphs[row["left"]].draw(left)
        glyphs[row["right"]].draw(right)
        moved = np.array(right.dots) + glyphs[row["left"]].width + row["kern"]
        gap = np.abs(np.array(left.dots)[:, None] - moved).min()
        assert abs(gap - 90) < 3, (row, gap)
    assert sum(line.startswith(("HH", "nn")) for line in project.run("kern strings").split()) > 10


def quiet(project: Project) -> None:
    """Published families get no error, and no false alarm about their outlines."""
    findings = json.loads(project.run("check", "--json"))["findings"]
    named = {finding["glyph"] for finding in findings if finding["code"] in GUESSES}
    assert named == REVERSED.get(project.source.name, set()), named


def placing(project: Project) -> None:
    for operation in ("flip horizontal", "flip vertical", "turn", "center"):
        assert project.run("edit", f"{operation} --glyphs ?,Aacute").startswith("Changed")
    rows = json.loads(project.run("metrics", "--glyphs ?,Aacute --masters * --json"))
    assert len(rows) >= 2 * 53
    for row in rows:
        assert abs(row["lsb"] - row["rsb"]) <= 1.001, row
    quiet(project)
    built(project)


if __name__ == "__main__":
    cases = [(check, source) for source in SOURCES for check in (measuring, placing, quiet)]
    main(__doc__, cases + [(quiet, source) for source in OTHERS])
