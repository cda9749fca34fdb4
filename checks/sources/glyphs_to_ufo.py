"""Checks that each Glyphs source converts to the masters that glyphsLib gives to fontmake."""

import functools
import itertools
import math
import re
import tempfile
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import glyphsLib
import ufoLib2
from fontTools.designspaceLib import DesignSpaceDocument
from fontTools.ufoLib import fontInfoAttributesVersion3

from checks.common.cases import Skipped, main
from checks.common.commands import run
from checks.families.lists import GLYPHS, listed

BUILD_KEYS = ("public.", "com.github.")
GLYPH_ORDER = "public.glyphOrder"
# Comments, and the vertical kerning that glyphsLib does not convert.
PASSED_OVER = r"#(?! Automatic Code).*|feature vkrn \{\s*((enum )?pos .*>;\s*)*\} vkrn;"
INTENDED = {
    # The stroke of this colour layer is expanded to other points than Skia chooses.
    "GlyphsFileFormatv3.glyphs": "/A.color0/contours",
    # glyphsLib drops a plain component in a colour layer.
    "TokenTest.glyphs": "/C.color0/components",
}


def differences(path: str, ours: Any, theirs: Any) -> Iterator[str]:
    if isinstance(ours, Mapping) and isinstance(theirs, Mapping):
        for key in sorted(ours.keys() | theirs.keys(), key=str):
            yield from differences(f"{path}/{key}", ours.get(key), theirs.get(key))
    elif (
        isinstance(ours, list | tuple)
        and isinstance(theirs, list | tuple)
        and len(ours) == len(theirs)
    ):
        for index, pair in enumerate(zip(ours, theirs, strict=True)):
            yield from differences(f"{path}/{index}", *pair)
    elif isinstance(ours, int | float) and isinstance(theirs, int | float):
        if not math.isclose(ours, theirs, abs_tol=1e-5):
            yield f"{path}: {ours}, expected {theirs}"
    elif ours != theirs:
        yield f"{path}: {ours!s:.250}, expected {theirs!s:.250}"


def build_entries(lib: dict[str, Any]) -> dict[str, Any]:
    return {
        key: value
        for key, value in lib.items()
        if key.startswith(BUILD_KEYS) and (value or key != GLYPH_ORDER)
    }


def glyph_values(glyph: ufoLib2.objects.Glyph) -> dict[str, Any]:
    libs = glyph.lib.get("public.objectLibs", {})
    hints = glyph.lib.get("com.schriftgestaltung.hints", [])
    contours = [[(p.x, p.y, p.type) for p in contour] for contour in glyph if contour]
    return {
        "metrics": (glyph.width, glyph.height, glyph.verticalOrigin),
        "unicodes": glyph.unicodes,
        "contours": contours,
        "components": [(part.baseGlyph, *part.transformation) for part in glyph.components],
        "anchors": [(a.name, a.x, a.y, libs.get(a.identifier)) for a in glyph.anchors],
        "corners": [hint["name"] for hint in hints if str(hint["type"]).upper() == "CORNER"],
    }


def font_values(font: ufoLib2.Font) -> dict[str, Any]:
    attributes = sorted(fontInfoAttributesVersion3 - {"guidelines"})
    info = {key: getattr(font.info, key) for key in attributes}
    info["openTypeNameRecords"] = [dict(record) for record in info["openTypeNameRecords"] or []]
    return {
        "info": info,
        "lib": build_entries(font.lib),
        # glyphsLib also brings back members that have since been deleted.
        "groups": {
            name: sorted(filter(font.__contains__, members))
            for name, members in font.groups.items()
        },
        "kerning": dict(font.kerning),
        "features": re.findall(r"[^\s;{}\[\]]+|\S", re.sub(PASSED_OVER, "", font.features.text)),
    }


def can_hold(rule: Any) -> bool:
    """glyphsLib also makes a rule for a layer that starts beyond the end of its axis."""
    return all(own["minimum"] <= own["maximum"] for each in rule.conditionSets for own in each)


def values(document: DesignSpaceDocument) -> dict[str, Any]:
    def location(source: Any) -> str:
        return str([float(value) for value in source.getFullDesignLocation(document).values()])

    def layer(source: Any) -> dict[str, Any]:
        glyphs = source.font.layers[source.layerName] if source.layerName else source.font
        return {glyph.name: glyph_values(glyph) for glyph in glyphs}

    def fields(item: Any, names: str) -> dict[str, Any]:
        return {name: getattr(item, name, None) for name in names.split()}

    names = "name familyName styleName postScriptFontName styleMapFamilyName styleMapStyleName"
    return {
        "axes": [
            fields(a, "name tag minimum default maximum values map hidden") for a in document.axes
        ],
        "labels": [[label.asdict() for label in axis.axisLabels] for axis in document.axes],
        "rules": [
            (rule.conditionSets, sorted(rule.subs)) for rule in document.rules if can_hold(rule)
        ],
        "rules last": document.rulesProcessingLast,
        "lib": build_entries(document.lib),
        "fonts": [font_values(source.font) for source in document.sources if not source.layerName],
        "layers": {location(s): layer(s) for s in reversed(document.sources)},
        "instances": [
            (fields(i, names), location(i), Path(i.filename).name, build_entries(i.lib))
            for i in document.instances
        ],
        "variable fonts": [
            (font.name, font.filename, build_entries(font.lib))
            for font in document.variableFonts
            if font.filename
        ],
    }


def make_ligatures(font: ufoLib2.Font) -> None:
    """Reclassifies the bases that have only numbered anchors, which glyphsLib cannot use."""
    categories = font.lib.get("public.openTypeCategories", {})
    for name in (name for name, category in categories.items() if category == "base"):
        names = [anchor.name or "" for anchor in font[name].anchors]
        names = [name for name in names if re.match(r"(?!v?caret_|entry|exit)[^\W\d_]", name)]
        if names and all(re.search(r"_\d+$", name) for name in names):
            categories[name] = "ligature"


def overlap(a: Any, b: Any) -> bool:
    for ends in zip(a, b, strict=False):
        lows, highs = ([end[side] for end in ends if end[side] is not None] for side in (0, 1))
        if lows and highs and max(lows) >= min(highs):
            return False
    return True


def has_unlike_alternates(font: Any) -> bool:
    """Whether alternate layers that a composite depends on overlap without being the same."""

    def ranges(name: str) -> set[Any]:
        found: set[Any] = set()
        for layer in font.glyphs[name].layers if name in font.glyphs else []:
            if layer._is_bracket_layer():
                found.add(tuple(layer._bracket_axis_rules()))
            for base in {part.name for part in layer.components} - {name}:
                found |= cached_ranges(base)
        return found

    cached_ranges = functools.cache(ranges)
    for glyph in font.glyphs:
        pairs = itertools.combinations(cached_ranges(glyph.name), 2)
        if any(layer.components for layer in glyph.layers) and any(overlap(*p) for p in pairs):
            return True
    return False


def is_intended(fault: str, source: Path, alternates_differ: bool) -> bool:
    """Whether the difference is one that docs/glyphs.md lists."""
    if linked := re.search(r"/styleMapFamilyName: (.*), expected (.*)", fault):
        return linked[1] == linked[2].replace(" Regular", "")
    is_of_alternates = "BRACKET" in fault or fault.startswith("/rules")
    return (alternates_differ and is_of_alternates) or INTENDED.get(source.name, "\0") in fault


def check(punchcut: Path, source: Path) -> Iterator[str]:
    with tempfile.TemporaryDirectory() as folder:
        target = Path(folder, "Family.designspace")
        run(punchcut, "convert", source, target)
        ours = DesignSpaceDocument.fromfile(target)
        ours.loadSourceFonts(ufoLib2.Font.open, lazy=False, validate=True)
    try:
        font = glyphsLib.load(source)
        alternates_differ = has_unlike_alternates(font)
        theirs = glyphsLib.to_designspace(
            font,
            glyph_data=[str(path) for path in source.parent.glob("GlyphData.xml")] or None,
            minimal=True,
            write_skipexportglyphs=True,
            store_editor_state=False,
        )
    except Exception as error:
        raise Skipped(f"glyphsLib does not convert it: {error!s:.60}") from None
    for master in theirs.sources:
        make_ligatures(master.font)
    found = differences("", values(ours), values(theirs))
    yield from (fault for fault in found if not is_intended(fault, source, alternates_differ))


if __name__ == "__main__":
    main(__doc__, check, listed(("corpus/", "projects/", "samples/"), GLYPHS))
