"""Checks that each Glyphs source converts to the masters that glyphsLib gives to fontmake."""

import argparse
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
from glyphs_sources import glyphs_sources, main, run

BUILD_KEYS = ("public.", "com.github.")
GLYPH_ORDER = "public.glyphOrder"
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
        "groups": {name: sorted(members) for name, members in font.groups.items()},
        "kerning": dict(font.kerning),
        "features": re.findall(
            r"[^\s;{}\[\]]+|\S", re.sub(r"#(?! Automatic Code).*", "", font.features.text)
        ),
    }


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
        "rules": [(rule.conditionSets, sorted(rule.subs)) for rule in document.rules],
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


def check(arguments: argparse.Namespace, source: Path) -> Iterator[str]:
    with tempfile.TemporaryDirectory() as folder:
        target = Path(folder, "Family.designspace")
        run(arguments.punchcut, "convert", source, target)
        ours = DesignSpaceDocument.fromfile(target)
        ours.loadSourceFonts(ufoLib2.Font.open, lazy=False, validate=True)
    try:
        theirs = glyphsLib.to_designspace(
            glyphsLib.load(source),
            minimal=True,
            write_skipexportglyphs=True,
            store_editor_state=False,
        )
    except Exception as error:  # noqa: BLE001
        print(f"glyphsLib does not convert {source.name}: {error!s:.60}")
        return
    found = differences("", values(ours), values(theirs))
    yield from (fault for fault in found if INTENDED.get(source.name, "\0") not in fault)


if __name__ == "__main__":
    main(__doc__, check, glyphs_sources)
