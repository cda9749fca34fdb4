"""Reading a UFO one file at a time."""

from __future__ import annotations

import io
import logging
import os
from enum import Enum
from typing import IO, Any, TypeVar

from punchcut import _native, _validation
from punchcut._files import Files, ZippedFiles
from punchcut.errors import UFOLibError, UnsupportedUFOFormat, _raising
from punchcut.objects import DEFAULT_LAYER_NAME, PathLike
from punchcut.ufolib._info import check_info, fontInfoAttributesVersion3
from punchcut.ufolib._versions import UFOFormatVersion, known
from punchcut.ufolib.glifLib import GlyphSet

R = TypeVar("R", bound="UFOReader")
Groups = dict[str, list[str]]
Kerning = dict[tuple[str, str], float]

DEFAULT_FOLDER = "glyphs"

logger = logging.getLogger("punchcut.ufolib")


class UFOFileStructure(Enum):
    """Whether a UFO is an archive or a folder."""

    ZIP = "zip"
    PACKAGE = "package"

    def __eq__(self, other: object) -> bool:
        """A script may hold fontTools' member of the same name."""
        return isinstance(other, Enum) and other.value == self.value

    def __hash__(self) -> int:
        return hash(self.name)


def makeUFOPath(path: str | os.PathLike[str]) -> str:
    """`path` with the extension `.ufo`."""
    return os.path.splitext(os.fspath(path))[0] + ".ufo"


def inner(path: PathLike) -> str:
    return os.fsdecode(path).replace(os.sep, "/").removeprefix("./").rstrip("/")


class UFOReader:
    """Reads a UFO 1, 2 or 3, and gives its contents as UFO 3 has them.

    Paths start from the UFO. Where a method takes `validate`, None means the reader's setting.
    """

    path: str
    formatVersion: int
    """The major version of the UFO."""
    fileStructure: UFOFileStructure

    def __init__(self, path: PathLike, validate: bool = True) -> None:
        if not os.path.exists(path):
            raise UFOLibError(f"No such file or directory: '{os.fsdecode(path)}'")
        self._start(path, os.path.isfile(path), validate)
        self.readMetaInfo()

    def _start(self, path: PathLike, is_zipped: bool, validate: bool) -> None:
        self.path, self._validate = os.fsdecode(path), validate
        if os.path.exists(self.path):
            with _raising(UFOLibError):
                _native.recover_source(os.path.abspath(self.path))
        self._files = ZippedFiles(self.path) if is_zipped else Files(self.path)
        self.fileStructure = UFOFileStructure.ZIP if is_zipped else UFOFileStructure.PACKAGE

    def _checks(self, validate: bool | None) -> bool:
        return self._validate if validate is None else validate

    @property
    def formatVersionTuple(self) -> UFOFormatVersion:
        """The major and minor version of the UFO."""
        return UFOFormatVersion((self.formatVersion, 0))

    def readMetaInfo(self, validate: bool | None = None) -> None:
        """Reads the version from metainfo.plist."""
        entries = self._files.read_plist("metainfo.plist", dict, required=True)
        if "formatVersion" not in entries:
            raise UnsupportedUFOFormat(f"{self.path}: Missing required formatVersion")
        numbers = entries["formatVersion"], entries.get("formatVersionMinor", 0)
        try:
            self.formatVersion = known(UFOFormatVersion, numbers, UnsupportedUFOFormat).major
        except UnsupportedUFOFormat as error:
            if self._checks(validate):
                raise UnsupportedUFOFormat(f"{self.path}: {error}") from None
            logger.warning("%s: %s. Assuming the latest supported version.", self.path, error)
            self.formatVersion = UFOFormatVersion.default().major

    def getFileModificationTime(self, path: PathLike) -> float | None:
        """When a file last changed, if it exists."""
        return self._files.modified(inner(path))

    def readBytesFromPath(self, path: PathLike, encoding: str | None = None) -> Any:
        """The bytes of a file, or with `encoding` its text, if it exists."""
        content = self._files.read(inner(path))
        return content.decode(encoding) if encoding and content is not None else content

    def getReadFileForPath(self, path: PathLike, encoding: str | None = None) -> IO[Any] | None:
        """A file to read bytes from, or with `encoding` text, if it exists."""
        content = self._files.read(inner(path))
        if content is None:
            return None
        return io.TextIOWrapper(io.BytesIO(content), encoding) if encoding else io.BytesIO(content)

    def _stored_kerning(self) -> Kerning:
        nested = self._files.read_plist("kerning.plist", dict)
        if not all(isinstance(row, dict) for row in nested.values()):
            raise UFOLibError(f"{self.path}: kerning.plist must hold dictionaries")
        return {(a, b): value for a, row in nested.items() for b, value in row.items()}

    def _upgraded(self) -> tuple[Groups, Kerning, dict[str, str]]:
        groups = self._files.read_plist("groups.plist", dict)
        glyphs = set(self._files.read_plist(f"{DEFAULT_FOLDER}/contents.plist", dict))
        with _raising(UFOLibError):
            return _native.upgrade_groups(groups, self._stored_kerning(), glyphs)

    def readGroups(self, validate: bool | None = None) -> Groups:
        """Glyph names by group. A kerning group of an older UFO also has a UFO 3 name."""
        is_old = self.formatVersion < 3
        groups = self._upgraded()[0] if is_old else self._files.read_plist("groups.plist", dict)
        if self._checks(validate):
            _validation.check_groups(groups)
        for name in groups:
            if name.startswith(_validation.KERNING_PREFIXES) and isinstance(groups[name], list):
                groups[name] = list(dict.fromkeys(groups[name]))
        return groups

    def readKerning(self, validate: bool | None = None) -> Kerning:
        """Values by pair."""
        kerning = self._upgraded()[1] if self.formatVersion < 3 else self._stored_kerning()
        if self._checks(validate):
            _validation.check_kerning(kerning)
        return kerning

    def getKerningGroupConversionRenameMaps(
        self, validate: bool | None = None
    ) -> dict[str, dict[str, str]]:
        """For `side1` and `side2`, the UFO 3 name of each kerning group of an older UFO."""
        names = self._upgraded()[2] if self.formatVersion < 3 else {}
        return {
            f"side{side}": {old: new for new, old in names.items() if new.startswith(prefix)}
            for side, prefix in enumerate(_validation.KERNING_PREFIXES, 1)
        }

    def readInfo(self, info: Any, validate: bool | None = None) -> None:
        """Sets each entry of fontinfo.plist as an attribute of `info`."""
        entries = self._files.read_plist("fontinfo.plist", dict)
        if self.formatVersion < 3:
            entries = _native.convert_info(entries, self.formatVersion, True)
        entries = {
            key: value for key, value in entries.items() if key in fontInfoAttributesVersion3
        }
        if self._checks(validate):
            check_info(entries)
        for key, value in entries.items():
            try:
                setattr(info, key, value)
            except AttributeError:
                raise UFOLibError(f"the info object does not take the attribute {key}") from None

    def readLib(self, validate: bool | None = None) -> dict[str, Any]:
        """The entries of lib.plist."""
        lib: dict[str, Any] = self._files.read_plist("lib.plist", dict)
        if self._checks(validate):
            _validation.check_lib(lib)
        return lib

    def readFeatures(self) -> str:
        """The text of features.fea."""
        with _raising(UFOLibError):
            file = self.getReadFileForPath("features.fea", "utf-8-sig")
            return "" if file is None else str(file.read())

    def _layers(self, validate: bool | None = None) -> dict[str, str]:
        """Folders by layer name."""
        if self.formatVersion < 3:
            return {DEFAULT_LAYER_NAME: DEFAULT_FOLDER}
        entries = self._files.read_plist("layercontents.plist", list, required=True)
        if not all(isinstance(e, list) and list(map(type, e)) == [str, str] for e in entries):
            raise UFOLibError(f"{self.path}: layercontents.plist must hold names and folders")
        if self._checks(validate) and (problem := self._problem_with_layers(entries)):
            raise UFOLibError(f"{self.path}: layercontents.plist {problem}")
        return dict(entries)

    def _problem_with_layers(self, entries: list[list[str]]) -> str | None:
        """See https://unifiedfontobject.org/versions/ufo3/layercontents.plist/."""
        names, folders = [name for name, _ in entries], [folder for _, folder in entries]
        if DEFAULT_FOLDER not in folders:
            return "has no default layer"
        if "" in names or len(set(names)) < len(names) or len(set(folders)) < len(folders):
            return "must give each layer a name and a folder of its own"
        for name, folder in entries:
            if folder != DEFAULT_FOLDER and name == DEFAULT_LAYER_NAME:
                return f"may call only the default layer '{name}'"
            if folder != DEFAULT_FOLDER and not folder.startswith("glyphs."):
                return f"has the folder '{folder}', whose name must start with 'glyphs.'"
            if not self._files.is_folder(folder):
                return f"has the folder '{folder}', which does not exist"
        return None

    def getLayerNames(self, validate: bool | None = None) -> list[str]:
        """The names of the layers, in order."""
        return list(self._layers(validate))

    def getDefaultLayerName(self, validate: bool | None = None) -> str:
        """The name of the layer in the folder `glyphs`."""
        for name, folder in self._layers(validate).items():
            if folder == DEFAULT_FOLDER:
                return name
        raise UFOLibError(f"{self.path}: there is no default layer")

    def getGlyphSet(
        self,
        layerName: str | None = None,
        validateRead: bool | None = None,
        validateWrite: bool | None = None,
    ) -> GlyphSet:
        """The glyphs of a layer, or of the default one."""
        name = self.getDefaultLayerName(validateRead) if layerName is None else layerName
        folder = self._layers(validateRead).get(name)
        if folder is None or not self._files.is_folder(folder):
            raise UFOLibError(f"{self.path}: there is no glyph set for the layer {layerName!r}")
        checks = self._checks(validateRead), self._checks(validateWrite)
        return GlyphSet((self._files, folder), None, self.formatVersion, *checks, True)

    def getCharacterMapping(
        self, layerName: str | None = None, validate: bool | None = None
    ) -> dict[int, list[str]]:
        """The names of the glyphs that have each code point."""
        mapping: dict[int, list[str]] = {}
        for name, codes in UFOReader.getGlyphSet(self, layerName).getUnicodes().items():
            for code in codes:
                mapping.setdefault(code, []).append(name)
        return mapping

    def getDataDirectoryListing(self, maxDepth: int = 100) -> list[str]:
        """The files under `data`, by their path there, down to `maxDepth` folders."""
        return [name for name in self._files.below("data") if name.count("/") <= maxDepth]

    def getImageDirectoryListing(self, validate: bool | None = None) -> list[str]:
        """The names of the PNG files in `images`."""

        def is_png(name: str) -> bool:
            return self._required(f"images/{name}").startswith(_validation.PNG_SIGNATURE)

        names = self._files.below("images") if self.formatVersion >= 3 else []
        return [n for n in names if "/" not in n and (not self._checks(validate) or is_png(n))]

    def _required(self, name: str) -> bytes:
        content = self._files.read(name)
        if content is None:
            raise UFOLibError(f"{self.path}: there is no file '{name}'")
        return content

    def _require_version_3(self, what: str) -> None:
        if self.formatVersion < 3:
            raise UFOLibError(f"{what} are not allowed in UFO {self.formatVersion}")

    def readData(self, fileName: PathLike) -> bytes:
        """The bytes of a file under `data`."""
        return self._required(f"data/{inner(fileName)}")

    def readImage(self, fileName: PathLike, validate: bool | None = None) -> bytes:
        """The bytes of a file in `images`."""
        self._require_version_3("images")
        content = self._required(f"images/{inner(fileName)}")
        if self._checks(validate):
            _validation.check_image(inner(fileName), content)
        return content

    def close(self) -> None:
        """Finishes the work. This is when a zipped UFO is written."""
        self._files.close()

    def __enter__(self: R) -> R:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()
