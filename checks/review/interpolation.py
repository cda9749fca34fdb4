"""Compares `check` with varLib.interpolatable on every variable family, as published and damaged.

Every glyph that interpolatable reports must be reported for the same kind of fault. A glyph that
only punchcut reports is a false alarm, unless this script damaged it.
"""

import json
import random
import subprocess
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import glyphsLib
import ufoLib2
from fontTools.designspaceLib import DesignSpaceDocument
from fontTools.designspaceLib.split import splitInterpolable
from fontTools.pens.pointPen import ReverseContourPointPen
from fontTools.varLib import interpolatable

from checks.common.cases import Skipped, main
from checks.common.paths import families
from checks.families.lists import GLYPHS, listed

# The kind of fault behind each of interpolatable's problems, and each of punchcut's codes.
THEIR_KINDS = {
    "contour_order": "order",
    "wrong_start_point": "start",
    "underweight": "thin",
    "kink": "kink",
}
OUR_KINDS = {
    "contour-order": "order",
    "start-point": "start",
    "reversed-contour": "start",
    "thin-between-masters": "thin",
    "kink": "kink",
}
DAMAGED = "corpus/public-sans/sources/ufo/PublicSans.designspace"

Found = set[tuple[str, str]]


def load(source: Path) -> Any:
    """A designspace whose sources have their fonts."""
    if source.suffix == ".designspace":
        document = DesignSpaceDocument.fromfile(source)
        document.loadSourceFonts(ufoLib2.Font.open)
        return document
    font = glyphsLib.GSFont(str(source))
    # Colour layers have no bearing here, and glyphsLib fails on some.
    for glyph in font.glyphs:
        for layer in glyph.layers:
            layer.attributes.pop("color", None)
    return glyphsLib.to_designspace(font, minimal=True)


class Glyphs(dict[str, Any]):
    """A layer as interpolatable wants it: a glyph that it lacks is None."""

    def __missing__(self, name: str) -> None:
        return None


def theirs(document: Any) -> Found:
    """The library is called, since its command fails on a Glyphs source with a discrete axis."""
    fonts = {source.name: source.font for source in document.sources}
    found: Found = set()
    for _, part in splitInterpolable(document, makeNames=False):
        layers = []
        for source in part.sources:
            font = fonts[source.name]
            layer = font.layers[source.layerName] if source.layerName else font
            layers.append(Glyphs({glyph.name: glyph for glyph in layer}))
        problems = interpolatable.test(
            layers,
            names=[source.name for source in part.sources],
            locations=[part.normalizeLocation(s.getFullDesignLocation(part)) for s in part.sources],
            upem=font.info.unitsPerEm,
            ignore_missing=True,
        )
        for name, own in problems.items():
            found |= {(name, THEIR_KINDS[p["type"]]) for p in own if p["type"] in THEIR_KINDS}
    return found


def ours(punchcut: Path, source: Path) -> Found:
    done = subprocess.run([punchcut, "check", source, "--json"], capture_output=True, timeout=120)
    findings = json.loads(done.stdout)["findings"]
    return {(f["glyph"], OUR_KINDS[f["code"]]) for f in findings if f["code"] in OUR_KINDS}


def damage(document: Any, folder: Path) -> tuple[Path, set[str]]:
    """Saves a copy in which one master has contours reordered, restarted or reversed."""
    chance = random.Random(1)
    changed = set()
    for glyph in sorted(document.sources[-1].font, key=lambda glyph: glyph.name):
        if not glyph.contours:
            continue
        contour = chance.choice(glyph.contours)
        kind = chance.randrange(4)
        if kind == 0 and len(glyph.contours) > 1:
            glyph.contours.append(glyph.contours.pop(0))
        elif kind == 1:
            nodes = [index for index, point in enumerate(contour.points) if point.type]
            start = chance.choice(nodes[1:])
            contour.points[:] = contour.points[start:] + contour.points[:start]
        elif kind == 2:
            backwards = ufoLib2.objects.Glyph()
            contour.drawPoints(ReverseContourPointPen(backwards.getPointPen()))
            contour.points[:] = backwards.contours[0].points
        else:
            continue
        changed.add(glyph.name)
    for source in document.sources:
        source.path = str(folder / Path(source.path).name)
        source.font.save(source.path, overwrite=True)
    document.write(folder / "Damaged.designspace")
    return folder / "Damaged.designspace", changed


def check(punchcut: Path, case: tuple[Path, bool]) -> Iterator[str]:
    source, is_damaged = case
    changed: set[str] = set()
    with tempfile.TemporaryDirectory() as scratch:
        try:
            document = load(source)
            if is_damaged:
                source, changed = damage(document, Path(scratch))
            expected = theirs(document) if len(document.sources) > 1 else None
        except Exception as error:
            if is_damaged:
                raise
            raise Skipped(f"the peer fails with {error!r:.100}") from None
        if expected is None:
            raise Skipped("it has one master")
        found = ours(punchcut, source)
    # One slip shows in several ways, and punchcut names only its cause.
    causes = {name for name, kind in found if kind in ("order", "start")}
    missed = {
        (name, kind)
        for name, kind in expected - found
        if not (name in causes and (kind in ("thin", "kink") or name in changed))
    }
    extra = {name for name, _ in found} - {name for name, _ in expected} - changed
    glyphs = [len({name for name, _ in side}) for side in (expected, found)]
    line = f"{source.name}: interpolatable reports {glyphs[0]} glyphs, punchcut {glyphs[1]}"
    if is_damaged:
        line += f", of {len(changed)} damaged"
    print(line)
    if is_damaged and not expected:
        yield "interpolatable finds none of the damage, so its verdict shows nothing"
    if missed or extra:
        yield f"missed {sorted(missed)}; only punchcut {sorted(extra)}"


if __name__ == "__main__":
    cases = {f"{DAMAGED}, damaged": (families() / DAMAGED, True)}
    for path, file in listed(("corpus/", "projects/"), (*GLYPHS, ".designspace")).items():
        cases[path] = (file, False)
    main(__doc__, check, cases)
