"""Glyph sets and GLIF files, with the API of `fontTools.ufoLib.glifLib`."""

from __future__ import annotations

import os
from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import suppress
from typing import Any

from fontTools.pens.pointPen import PointToSegmentPen

from punchcut import _native, objects
from punchcut._files import Files
from punchcut._native import GlyphData
from punchcut.errors import GlifLibError, _raising

__all__ = [
    "GlifLibError",
    "Glyph",
    "GlyphSet",
    "glyphNameToFileName",
    "readGlyphFromString",
    "writeGlyphToString",
]

Draw = Callable[[Any], None]


def major(version: Any) -> int:
    """The major number of a version in any of the forms that fontTools takes."""
    version = getattr(version, "value", version)
    return int(version[0] if isinstance(version, tuple) else version)


def glyphNameToFileName(glyphName: str, existingFileNames: Collection[str] | None) -> str:
    """The file name for a glyph, kept apart from those given in lower case."""
    taken = existingFileNames or ()
    natural = _native.file_name("", glyphName, ".glif", [])
    if natural.lower() not in taken:
        return natural
    return _native.file_name("", glyphName, ".glif", list(taken))


def _deliver(data: GlyphData, target: Any, pen: Any) -> None:
    """Sets what the glyph has on `target`, as far as that allows, and draws it with `pen`."""
    glyph = objects.Glyph._of(data, data.get("name"))
    if target is not None:
        values = {key: data.get(key) for key in ("name", "unicodes", "note", "lib")}
        values["image"] = {k: v for k, v in glyph.image.items() if v is not None and glyph.image}
        for key in ("guidelines", "anchors"):
            values[key] = [dict(marker) for marker in getattr(glyph, key)]
        values = {key: value for key, value in values.items() if value}
        if glyph.width or glyph.height:
            values.update(width=glyph.width, height=glyph.height)
        for key, value in values.items():
            with suppress(AttributeError):
                setattr(target, key, value)
    if pen is not None:
        glyph.drawPoints(pen)


def _gather(name: str, source: Any, draw: Draw | None) -> GlyphData:
    if not isinstance(name, str) or not name:
        raise GlifLibError(f"{name!r} is not the name of a glyph")
    glyph = objects.Glyph(name)
    for key in ("width", "height", "note", "lib", "image"):
        if value := getattr(source, key, None):
            setattr(glyph, key, dict(value) if key in ("lib", "image") else value)
    codes = getattr(source, "unicodes", None) or ()
    glyph.unicodes = [codes] if isinstance(codes, int) else list(dict.fromkeys(codes))
    for key, kind in (("anchors", objects.Anchor), ("guidelines", objects.Guideline)):
        markers = getattr(source, key, None) or ()
        setattr(glyph, key, [kind._of([m.get(field) for field in kind._fields]) for m in markers])
    if draw is not None:
        draw(glyph.getPointPen())
    return glyph._value()


def _encode(data: GlyphData, version: Any, earlier: bytes | None, file: str) -> bytes:
    if major(version) not in (1, 2):
        raise GlifLibError(f"there is no GLIF format {version!r}")
    return _native.write_glif(data, major(version) == 1, earlier, file)


def readGlyphFromString(
    aString: str | bytes,
    glyphObject: Any = None,
    pointPen: Any = None,
    formatVersions: Any = None,
    validate: bool = True,
) -> None:
    """Sets the attributes in a GLIF text on `glyphObject`, and draws it with `pointPen`.

    Both formats are always read, and a text that makes no sense is always an error.
    """
    with _raising(GlifLibError):
        data = _native.read_glif(aString.encode() if isinstance(aString, str) else aString, "glif")
    _deliver(data, glyphObject, pointPen)


def writeGlyphToString(
    glyphName: str,
    glyphObject: Any = None,
    drawPointsFunc: Draw | None = None,
    formatVersion: Any = None,
    validate: bool = True,
) -> str:
    """The GLIF text for the attributes of `glyphObject` and what `drawPointsFunc` draws."""
    with _raising(GlifLibError):
        data = _gather(glyphName, glyphObject, drawPointsFunc)
        return _encode(data, formatVersion or 2, None, "glif").decode()


class Glyph:
    """A glyph of a glyph set. Drawing it reads it, and sets its attributes."""

    def __init__(self, glyphName: str, glyphSet: GlyphSet) -> None:
        self.glyphName, self.glyphSet = glyphName, glyphSet

    def draw(self, pen: Any, outputImpliedClosingLine: bool = False) -> None:
        """Draws the glyph with a segment pen."""
        self.drawPoints(PointToSegmentPen(pen, outputImpliedClosingLine=outputImpliedClosingLine))

    def drawPoints(self, pointPen: Any) -> None:
        """Draws the glyph with a point pen."""
        self.glyphSet.readGlyph(self.glyphName, self, pointPen)


class GlyphSet:
    """A folder of GLIF files. After writing or deleting glyphs, call `writeContents`."""

    glyphClass: Any = Glyph

    contents: dict[str, str]
    """File names by glyph name."""

    def __init__(
        self,
        path: str | os.PathLike[str] | tuple[Files, str],
        glyphNameToFileNameFunc: Callable[[str, set[str]], str] | None = None,
        ufoFormatVersion: Any = None,
        validateRead: bool = True,
        validateWrite: bool = True,
        expectContentsFile: bool = False,
    ) -> None:
        if isinstance(path, tuple):
            self._files, self._prefix = path[0], f"{path[1]}/"
        elif os.path.isdir(path):
            self._files, self._prefix = Files(os.fspath(path)), ""
        else:
            raise GlifLibError(f"No glyphs directory '{path}'")
        self.dirName = os.path.normpath(os.path.join(self._files.root, self._prefix))
        self.ufoFormatVersion = major(ufoFormatVersion or 3)
        self.glyphNameToFileName = glyphNameToFileNameFunc or glyphNameToFileName
        if expectContentsFile and not self._files.exists(f"{self._prefix}contents.plist"):
            raise GlifLibError(f"{self.dirName}: contents.plist is missing")
        self.rebuildContents()

    def rebuildContents(self, validateRead: bool = False) -> None:
        """Reads contents.plist again."""
        with _raising(GlifLibError):
            self.contents = self._files.read_plist(f"{self._prefix}contents.plist", dict)
        for name, file in self.contents.items():
            if not isinstance(file, str) or (
                validateRead and not self._files.exists(self._file(name))
            ):
                raise GlifLibError(f"{self.dirName}: the file of '{name}' does not exist")
        self._taken = set(self.getReverseContents())

    def getReverseContents(self) -> dict[str, str]:
        """Glyph names by file name in lower case."""
        return {file.lower(): name for name, file in self.contents.items()}

    def writeContents(self) -> None:
        """Writes contents.plist."""
        self._files.write_plist(f"{self._prefix}contents.plist", self.contents, even_if_empty=True)

    def readLayerInfo(self, info: Any, validateRead: bool | None = None) -> None:
        """Sets the `color` and `lib` of layerinfo.plist on `info`."""
        with _raising(GlifLibError):
            entries = self._files.read_plist(f"{self._prefix}layerinfo.plist", dict)
        for key in entries.keys() & {"color", "lib"}:
            setattr(info, key, entries[key])

    def writeLayerInfo(self, info: Any, validateWrite: bool | None = None) -> None:
        """Writes the `color` and `lib` of `info` to layerinfo.plist."""
        if self.ufoFormatVersion < 3:
            raise GlifLibError(f"layerinfo.plist is not allowed in UFO {self.ufoFormatVersion}")
        entries = {key: value for key in ("color", "lib") if (value := getattr(info, key, None))}
        with _raising(GlifLibError):
            self._files.write_plist(f"{self._prefix}layerinfo.plist", entries)

    def _file(self, glyphName: str) -> str:
        return self._prefix + self.contents[glyphName]

    def getGLIF(self, glyphName: str) -> bytes:
        """The bytes of a glyph's file."""
        with _raising(GlifLibError):
            content = self._files.read(self._file(glyphName))
        if content is None:
            raise GlifLibError(f"{self.dirName}: the file of '{glyphName}' does not exist")
        return content

    def getGLIFModificationTime(self, glyphName: str) -> float | None:
        """When a glyph's file last changed."""
        return self._files.modified(self._file(glyphName))

    def _read(self, glyphName: str) -> GlyphData:
        content = self.getGLIF(glyphName)
        with _raising(GlifLibError):
            return _native.read_glif(content, os.path.join(self.dirName, self.contents[glyphName]))

    def readGlyph(
        self,
        glyphName: str,
        glyphObject: Any = None,
        pointPen: Any = None,
        validate: bool | None = None,
    ) -> None:
        """Sets a glyph's attributes on `glyphObject`, and draws it with `pointPen`."""
        _deliver(self._read(glyphName), glyphObject, pointPen)

    def writeGlyph(
        self,
        glyphName: str,
        glyphObject: Any = None,
        drawPointsFunc: Draw | None = None,
        formatVersion: Any = None,
        validate: bool | None = None,
    ) -> None:
        """Writes the attributes of `glyphObject` and what `drawPointsFunc` draws.

        In a file that exists, only what differs changes.
        """
        newest = 2 if self.ufoFormatVersion >= 3 else 1
        with _raising(GlifLibError):
            if major(formatVersion or newest) > newest:
                raise GlifLibError(f"UFO {self.ufoFormatVersion} has no GLIF {formatVersion}")
            data = _gather(glyphName, glyphObject, drawPointsFunc)
            file = self.contents.get(glyphName) or self.glyphNameToFileName(glyphName, self._taken)
            name, version = self._prefix + file, formatVersion or newest
            self._files.write(name, _encode(data, version, self._files.read(name), name))
        self.contents[glyphName] = file
        self._taken.add(file.lower())

    def deleteGlyph(self, glyphName: str) -> None:
        """Deletes a glyph's file."""
        self._files.remove(self._file(glyphName))
        self._taken.discard(self.contents.pop(glyphName).lower())

    def _each(self, names: Iterable[str] | None, field: str) -> Iterator[tuple[str, Any]]:
        for name in self.contents if names is None else names:
            yield name, self._read(name).get(field)

    def getUnicodes(self, glyphNames: Iterable[str] | None = None) -> dict[str, list[int]]:
        """The code points of some glyphs, or of all."""
        return dict(self._each(glyphNames, "unicodes"))

    def getComponentReferences(
        self, glyphNames: Iterable[str] | None = None
    ) -> dict[str, list[str]]:
        """The base glyphs of some glyphs, or of all."""
        found = self._each(glyphNames, "components")
        return {name: [component[0] for component in components] for name, components in found}

    def getImageReferences(self, glyphNames: Iterable[str] | None = None) -> dict[str, str | None]:
        """The image file of some glyphs, or of all."""
        return {name: image and image[0] for name, image in self._each(glyphNames, "image")}

    def keys(self) -> list[str]:
        """The names of the glyphs."""
        return list(self.contents)

    def __contains__(self, glyphName: object) -> bool:
        return glyphName in self.contents

    has_key = __contains__

    def __iter__(self) -> Iterator[str]:
        return iter(self.contents)

    def __len__(self) -> int:
        return len(self.contents)

    def __getitem__(self, glyphName: str) -> Any:
        if glyphName not in self.contents:
            raise KeyError(glyphName)
        return self.glyphClass(glyphName, self)

    def close(self) -> None:
        """Does nothing: a glyph set keeps no file open."""

    def __enter__(self) -> GlyphSet:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()
