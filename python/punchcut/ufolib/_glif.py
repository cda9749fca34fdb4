"""One glyph, between GLIF text and the attributes of any object."""

from __future__ import annotations

import logging
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from typing import Any, NamedTuple

from punchcut import _native, _validation, objects
from punchcut._native import GlyphData
from punchcut.errors import GlifLibError, UnsupportedGLIFFormat, _raising
from punchcut.objects.misc import EMPTY
from punchcut.ufolib._versions import GLIFFormatVersion, known

Draw = Callable[[Any], None]

# The engine writes in the manner of the text that it changes, and this is fontTools' manner.
_BLANK = b"""<?xml version='1.0' encoding='UTF-8'?>
<glyph name="" format="%d">
%b  <outline>
  </outline>
</glyph>
"""
_ADVANCE = b'  <advance height="1" width="1"/>\n'

logger = logging.getLogger("punchcut.ufolib.glifLib")


class Glif(NamedTuple):
    """What a GLIF file holds."""

    data: GlyphData
    has_advance: bool


def _allowed(versions: Iterable[Any]) -> set[GLIFFormatVersion]:
    allowed = set()
    for version in versions:
        with suppress(ValueError):
            allowed.add(GLIFFormatVersion(version))
    if not allowed:
        raise ValueError(f"None of the requested GLIF formatVersions are supported: {versions!r}")
    return allowed


def decode(
    content: bytes, file: str, validate: bool, versions: Iterable[Any] | None = None
) -> Glif:
    allowed = set(GLIFFormatVersion) if versions is None else _allowed(versions)
    with _raising(GlifLibError):
        data, numbers, has_advance = _native.read_glif(content, file, validate)
    try:
        version = known(GLIFFormatVersion, numbers, UnsupportedGLIFFormat)
    except UnsupportedGLIFFormat as error:
        if validate:
            raise
        logger.warning("%s. Assuming the latest supported version.", error)
    else:
        if validate and version not in allowed:
            raise GlifLibError(f"{file}: Forbidden GLIF format version: {version}")
    if validate:
        with _raising(GlifLibError):
            _validation.check_glyph_lib(data.get("lib"))
    return Glif(data, has_advance)


def deliver(glif: Glif, target: Any, pen: Any) -> None:
    """Sets what the glyph has on `target`, as far as that allows, and draws it with `pen`."""
    data = glif.data
    glyph = objects.Glyph._of(data, data.get("name"))
    if target is not None:
        values = {key: data.get(key) for key in ("name", "unicodes", "note", "lib")}
        values["image"] = {k: v for k, v in glyph.image.items() if v is not None and glyph.image}
        for key in ("guidelines", "anchors"):
            values[key] = [dict(marker) for marker in getattr(glyph, key)]
        values = {key: value for key, value in values.items() if value}
        if glif.has_advance:
            values.update(width=glyph.width, height=glyph.height)
        for key, value in values.items():
            with suppress(AttributeError):
                setattr(target, key, value)
    if pen is not None:
        glyph.drawPoints(pen)


def _markers(kind: Any, given: Any, validate: bool) -> list[Any]:
    for marker in given:
        if not hasattr(marker, "get") or (validate and set(marker) - set(kind._fields)):
            raise GlifLibError(f"{marker!r} is not a dictionary of {', '.join(kind._fields)}")
    return [[marker.get(field) for field in kind._fields] for marker in given]


def _image(given: Any, validate: bool) -> Any:
    image = objects.Image()
    if not isinstance(given, Mapping) or (validate and set(given) - set(image)):
        raise GlifLibError(f"{given!r} is not a dictionary of {', '.join(image)}")
    image.setDataFromSerialization(given)
    if validate and not image:
        raise GlifLibError("the image needs a file name")
    return image._plain()


def gather(name: str, source: Any, draw: Draw | None, validate: bool) -> GlyphData:
    """The attributes that `source` has, and what `draw` draws."""
    if not isinstance(name, str) or not name:
        raise GlifLibError(f"{name!r} is not the name of a glyph")
    drawing = objects.Glyph()
    if draw is not None:
        draw(drawing.getPointPen())
    values = {key: drawing._plain_part(key) for key in ("contours", "components")}
    for key in ("width", "height", "note", "lib"):
        if value := getattr(source, key, None):
            values[key] = value
    codes = getattr(source, "unicodes", None) or ()
    values["unicodes"] = [codes] if isinstance(codes, int) else list(dict.fromkeys(codes))
    for key, kind in (("anchors", objects.Anchor), ("guidelines", objects.Guideline)):
        values[key] = _markers(kind, getattr(source, key, None) or (), validate)
    if image := getattr(source, "image", None):
        values["image"] = _image(image, validate)
    return EMPTY.replace({"name": name, **values})


def _check_points(data: GlyphData) -> None:
    """The faults that writing would put right without a word."""
    for points, _ in data.get("contours"):
        if any(smooth and kind is None for _, _, kind, smooth, _, _ in points):
            raise GlifLibError("an off-curve point cannot be smooth")
        if points and points[0][2] == "move" and points[-1][2] is None:
            raise GlifLibError("an open contour ends in an off-curve point")


def encode(
    data: GlyphData, version: Any, earlier: bytes | None, file: str, validate: bool
) -> bytes:
    """The text of a glyph. What `earlier` has that is no part of the glyph stays, unchecked."""
    major = known(GLIFFormatVersion, version, UnsupportedGLIFFormat).major
    if validate or earlier is None:
        advance = _ADVANCE if data.get("width") or data.get("height") else b""
        content = _native.write_glif(data, major == 1, _BLANK % (major, advance), file)
        if validate:
            _check_points(data)
            decode(content, file, validate)
        if earlier is None:
            return content
    return _native.write_glif(data, major == 1, earlier, file)
