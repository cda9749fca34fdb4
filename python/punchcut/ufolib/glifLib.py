"""Glyph sets and GLIF files, with the API of `fontTools.ufoLib.glifLib`."""

from __future__ import annotations

import os
from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import AbstractContextManager
from typing import Any

from fontTools.pens.pointPen import PointToSegmentPen

from punchcut import _validation
from punchcut._files import Files
from punchcut.errors import GlifLibError, UnsupportedGLIFFormat, UnsupportedUFOFormat, _raising
from punchcut.ufolib._glif import Draw, Glif, decode, deliver, encode, gather
from punchcut.ufolib._versions import GLIFFormatVersion, UFOFormatVersion, known
from punchcut.ufolib.filenames import userNameToFileName

__all__ = [
    "GLIFFormatVersion",
    "GlifLibError",
    "Glyph",
    "GlyphSet",
    "glyphNameToFileName",
    "readGlyphFromString",
    "writeGlyphToString",
]

CONTENTS_FILENAME = "contents.plist"
LAYERINFO_FILENAME = "layerinfo.plist"


def glyphNameToFileName(glyphName: str, existingFileNames: Collection[str] | None) -> str:
    """The file name for a glyph, kept apart from those given in lower case."""
    return userNameToFileName(glyphName, existingFileNames or (), suffix=".glif")


def readGlyphFromString(
    aString: str | bytes,
    glyphObject: Any = None,
    pointPen: Any = None,
    formatVersions: Any = None,
    validate: bool = True,
) -> None:
    """Sets the attributes in a GLIF text on `glyphObject`, and draws it with `pointPen`.

    With `validate`, all that the specification forbids is an error, and so is a format that is not
    among `formatVersions`. A text that makes no sense always is.
    """
    content = aString.encode() if isinstance(aString, str) else aString
    deliver(decode(content, "glif", validate, formatVersions), glyphObject, pointPen)


def writeGlyphToString(
    glyphName: str,
    glyphObject: Any = None,
    drawPointsFunc: Draw | None = None,
    formatVersion: Any = None,
    validate: bool = True,
) -> str:
    """The GLIF text for the attributes of `glyphObject` and what `drawPointsFunc` draws."""
    with _raising(GlifLibError):
        data = gather(glyphName, glyphObject, drawPointsFunc, validate)
        return encode(data, formatVersion, None, "glif", validate).decode()


def _check_layer_info(entries: dict[str, Any]) -> None:
    _validation.check_color("the layer", entries.get("color"))
    if not isinstance(entries.get("lib", {}), dict):
        raise GlifLibError("the lib of a layer must be a dictionary")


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
        glyphNameToFileNameFunc: Callable[[str, Any], str] | None = None,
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
        self.ufoFormatVersionTuple = known(UFOFormatVersion, ufoFormatVersion, UnsupportedUFOFormat)
        self.ufoFormatVersion = self.ufoFormatVersionTuple.major
        self._validate_read, self._validate_write = validateRead, validateWrite
        self.glyphNameToFileName = glyphNameToFileNameFunc or glyphNameToFileName
        if expectContentsFile and not self._files.exists(f"{self._prefix}contents.plist"):
            raise GlifLibError(f"{self.dirName}: contents.plist is missing")
        self.rebuildContents()

    def _in_one_step(self) -> AbstractContextManager[None]:
        return self._files.in_one_step()

    def rebuildContents(self, validateRead: bool | None = None) -> None:
        """Reads contents.plist again. With validation, every file that it names must exist."""
        validateRead = self._validate_read if validateRead is None else validateRead
        with _raising(GlifLibError):
            self.contents = self._files.read_plist(f"{self._prefix}contents.plist", dict)
        for name, file in self.contents.items():
            if not isinstance(file, str) or (
                validateRead and not self._files.exists(self._file(name))
            ):
                raise GlifLibError(f"{self.dirName}: the file of '{name}' does not exist")
        self._names = {file.lower(): name for name, file in self.contents.items()}

    def getReverseContents(self) -> dict[str, str]:
        """Glyph names by file name in lower case. It follows later changes."""
        return self._names

    def writeContents(self) -> None:
        """Writes contents.plist."""
        self._files.write_plist(f"{self._prefix}contents.plist", self.contents, even_if_empty=True)

    def readLayerInfo(self, info: Any, validateRead: bool | None = None) -> None:
        """Sets the `color` and `lib` of layerinfo.plist on `info`."""
        with _raising(GlifLibError):
            entries = self._files.read_plist(f"{self._prefix}layerinfo.plist", dict)
            if self._validate_read if validateRead is None else validateRead:
                _check_layer_info(entries)
        for key in entries.keys() & {"color", "lib"}:
            setattr(info, key, entries[key])

    def writeLayerInfo(self, info: Any, validateWrite: bool | None = None) -> None:
        """Writes the `color` and `lib` of `info` to layerinfo.plist."""
        if self.ufoFormatVersion < 3:
            raise GlifLibError(f"layerinfo.plist is not allowed in UFO {self.ufoFormatVersion}")
        entries = {key: value for key in ("color", "lib") if (value := getattr(info, key, None))}
        with _raising(GlifLibError):
            if self._validate_write if validateWrite is None else validateWrite:
                _check_layer_info(entries)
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

    def _read(self, glyphName: str, validate: bool) -> Glif:
        file = os.path.join(self.dirName, self.contents[glyphName])
        versions = None if self.ufoFormatVersion >= 3 else [1]
        return decode(self.getGLIF(glyphName), file, validate, versions)

    def readGlyph(
        self,
        glyphName: str,
        glyphObject: Any = None,
        pointPen: Any = None,
        validate: bool | None = None,
    ) -> None:
        """Sets a glyph's attributes on `glyphObject`, and draws it with `pointPen`."""
        validate = self._validate_read if validate is None else validate
        deliver(self._read(glyphName, validate), glyphObject, pointPen)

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
        version = known(GLIFFormatVersion, formatVersion or newest, UnsupportedGLIFFormat)
        if version.major > newest:
            raise UnsupportedGLIFFormat(
                f"Unsupported GLIF format version {version} for UFO format version"
                f" {self.ufoFormatVersionTuple}"
            )
        validate = self._validate_write if validate is None else validate
        with _raising(GlifLibError):
            data = gather(glyphName, glyphObject, drawPointsFunc, validate)
            file = self.contents.get(glyphName) or self.glyphNameToFileName(glyphName, self._names)
            name = self._prefix + file
            self._files.write(name, encode(data, version, self._files.read(name), name, validate))
        self.contents[glyphName] = file
        self._names[file.lower()] = glyphName

    def deleteGlyph(self, glyphName: str) -> None:
        """Deletes a glyph's file."""
        self._files.remove(self._file(glyphName))
        self._names.pop(self.contents.pop(glyphName).lower(), None)

    def _each(self, names: Iterable[str] | None, field: str) -> Iterator[tuple[str, Any]]:
        for name in self.contents if names is None else names:
            yield name, self._read(name, False).data.get(field)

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
