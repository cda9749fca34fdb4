"""What fontTools reads from a UFO or designspace, in the shape that `probe dump` prints."""

import json
import math
from collections.abc import Iterator
from datetime import datetime
from pathlib import Path
from types import SimpleNamespace
from typing import Any

from fontTools.designspaceLib import DesignSpaceDocument
from fontTools.pens.recordingPen import RecordingPointPen
from fontTools.ufoLib import UFOReader

from checks.common import commands
from checks.common.paths import PROBE
from checks.families.lists import listed

TRANSFORM = ("xScale", "xyScale", "yxScale", "yScale", "xOffset", "yOffset")
# Attributes of fontTools' objects that stand for nothing in the file.
DERIVED = {"path", "font", "kerning", "info", "default", "readerClass", "writerClass"}


def sources() -> dict[str, Path]:
    """Every UFO and designspace of the corpus and the samples."""
    folders = ("corpus/", "samples/ufo/", "samples/designspace/")
    return listed(folders, (".ufo", ".ufoz", ".designspace"))


def run(*command: str | Path) -> str:
    """What a command prints. It must patch the files that it saves."""
    done = commands.run(*command)
    assert "written anew" not in done.stderr, done.stderr.strip()
    return done.stdout


def dump(source: Path) -> Any:
    return json.loads(run(PROBE, "dump", source))


def plain(value: Any) -> Any:
    """`value` in the types of JSON."""
    if isinstance(value, dict):
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple | bytes):
        return [plain(item) for item in value]
    if isinstance(value, datetime):
        return value.strftime("%Y-%m-%dT%H:%M:%SZ")
    if isinstance(value, float) and math.isinf(value):
        return None
    if hasattr(value, "__dict__"):
        derived = DERIVED - {"default"} if hasattr(value, "tag") else DERIVED
        fields = {key.lstrip("_"): item for key, item in vars(value).items()}
        return {key: plain(item) for key, item in fields.items() if key not in derived}
    return value


def glyph_values(glyph_set: Any, name: str) -> dict[str, Any]:
    glyph = SimpleNamespace(width=0, height=0, unicodes=[], note=None, lib={})
    glyph.anchors, glyph.guidelines, glyph.image = [], [], None
    pen = RecordingPointPen()
    glyph_set.readGlyph(name, glyph, pen)
    contours: list[Any] = []
    components = []
    for method, arguments, options in pen.value:
        identifier = options.get("identifier")
        if method == "beginPath":
            contours.append([identifier, []])
        elif method == "addPoint":
            (x, y), kind, smooth, label = arguments
            contours[-1][1].append([x, y, kind or "offcurve", smooth, label, identifier])
        elif method == "addComponent":
            components.append([arguments[0], list(arguments[1]), identifier])
    image = glyph.image
    return {
        "advance": [glyph.width, glyph.height],
        "unicodes": glyph.unicodes,
        "note": glyph.note,
        "lib": plain(glyph.lib),
        "contours": contours,
        "components": components,
        "anchors": [
            [a.get("name", ""), a["x"], a["y"], a.get("color"), a.get("identifier")]
            for a in glyph.anchors
        ],
        "guidelines": [
            [*map(g.get, ("x", "y", "angle")), list(map(g.get, ("name", "color", "identifier")))]
            for g in glyph.guidelines
        ],
        "image": image and [image["fileName"], [image[k] for k in TRANSFORM], image.get("color")],
    }


def layer_values(reader: Any, name: str) -> dict[str, Any]:
    glyph_set = reader.getGlyphSet(name)
    info = SimpleNamespace(color=None, lib={})
    glyph_set.readLayerInfo(info)
    glyphs = {glyph: glyph_values(glyph_set, glyph) for glyph in glyph_set.contents}
    return {"name": name, "color": info.color, "lib": plain(info.lib), "glyphs": glyphs}


def values(source: Path, validate: bool) -> dict[str, Any]:
    if source.suffix == ".designspace":
        document: dict[str, Any] = plain(DesignSpaceDocument.fromfile(source))
        del document["filename"]
        return document
    reader = UFOReader(source, validate=validate)
    info = SimpleNamespace()
    reader.readInfo(info)
    return {
        "info": plain(vars(info)),
        "groups": reader.readGroups(),
        "kerning": {" ".join(pair): value for pair, value in reader.readKerning().items()},
        "features": reader.readFeatures().replace("\r\n", "\n").replace("\r", "\n"),
        "lib": plain(reader.readLib()),
        "default": reader.getDefaultLayerName(),
        "layers": [layer_values(reader, name) for name in reader.getLayerNames()],
        "data": {name: list(reader.readData(name)) for name in reader.getDataDirectoryListing()},
        "images": {
            name: list(reader.readImage(name)) for name in reader.getImageDirectoryListing()
        },
    }


def differences(ours: Any, theirs: Any, path: str = "") -> Iterator[str]:
    if ours == theirs:
        return
    if isinstance(ours, dict) and isinstance(theirs, dict):
        for key in sorted(ours.keys() | theirs.keys()):
            yield from differences(
                ours.get(key, "<absent>"), theirs.get(key, "<absent>"), f"{path}/{key}"
            )
    elif isinstance(ours, list) and isinstance(theirs, list) and len(ours) == len(theirs):
        for index, (one, other) in enumerate(zip(ours, theirs, strict=True)):
            yield from differences(one, other, f"{path}/{index}")
    else:
        yield f"{path}: {ours!r:.80} is not {theirs!r:.80}"


def expect_same(what: str, ours: Any, theirs: Any) -> None:
    found = list(differences(ours, theirs))
    if found:
        raise AssertionError(f"{what}: {len(found)} differences, such as {found[:3]}")
