"""Writing a UFO one file at a time."""

from __future__ import annotations

import io
import os
from collections.abc import Callable, Mapping, Sequence
from typing import IO, Any

from punchcut import _native, _validation
from punchcut._files import Files
from punchcut.errors import UFOLibError, UnsupportedUFOFormat, _raising
from punchcut.objects import DEFAULT_LAYER_NAME, PathLike
from punchcut.objects.info import plain
from punchcut.ufolib._info import check_info, fontInfoAttributesVersion3
from punchcut.ufolib._reader import DEFAULT_FOLDER, UFOFileStructure, UFOReader, inner
from punchcut.ufolib._versions import UFOFormatVersion, known
from punchcut.ufolib.glifLib import GlyphSet


class _PendingFile(io.BytesIO):
    """A file that goes into the UFO when it is closed."""

    def __init__(self, files: Files, name: str, content: bytes) -> None:
        super().__init__(content)
        self._files, self._name = files, name

    def write(self, content: Any) -> int:
        return super().write(content.encode() if isinstance(content, str) else content)

    def close(self) -> None:
        if not self.closed:
            self._files.write(self._name, self.getvalue())
        super().close()


class UFOWriter(UFOReader):
    """Writes a UFO, given its contents as UFO 3 has them.

    In a file that exists, only what differs changes. A file that would be empty is removed.
    """

    def __init__(
        self,
        path: PathLike,
        formatVersion: Any = None,
        fileCreator: str = "org.punchcut",
        structure: Any = None,
        validate: bool = True,
    ) -> None:
        version = known(UFOFormatVersion, formatVersion, UnsupportedUFOFormat).major
        with _raising(UFOLibError):
            wanted = structure and UFOFileStructure(getattr(structure, "value", structure))
        exists = os.path.exists(path)
        is_zipped = os.path.isfile(path) if exists else wanted is UFOFileStructure.ZIP
        if not os.path.isdir(os.path.dirname(os.path.abspath(os.fsdecode(path)))):
            raise UFOLibError(f"Cannot write to '{os.fsdecode(path)}': its folder does not exist")
        self._start(path, is_zipped, validate)
        if wanted and wanted is not self.fileStructure:
            raise UFOLibError(f"{self.path}: the UFO there is not a {wanted.value}")
        self.layerContents: dict[str, str] = {}
        """Folders by layer name."""
        if self._files.exists("metainfo.plist"):
            self.readMetaInfo()
            if self.formatVersion > version:
                problem = f"The UFO located at this path is a higher version than {version}"
                raise UnsupportedUFOFormat(f"{self.path}: {problem}")
            # Until a UFO has glyphs it needs no layers, as when an earlier writer wrote a lib only.
            has_layers = any(map(self._files.exists, ("layercontents.plist", DEFAULT_FOLDER)))
            if self.formatVersion < 3 or has_layers:
                self.layerContents = super()._layers()
        self.formatVersion, self.fileCreator = version, fileCreator
        self._old_names: dict[str, str] = {}
        metainfo = self._files.read_plist("metainfo.plist", dict)
        metainfo.update(creator=fileCreator, formatVersion=version)
        self._files.write_plist("metainfo.plist", metainfo)

    def _layers(self, validate: bool | None = None) -> dict[str, str]:
        return self.layerContents

    def setModificationTime(self) -> None:
        """Marks the UFO as changed now."""
        if os.path.exists(self._files.root):
            os.utime(self._files.root)

    def writeBytesToPath(self, path: PathLike, data: Any, encoding: str | None = None) -> None:
        """Writes bytes, or with `encoding` text, to a file, and makes the folders above it."""
        self._files.write(inner(path), data.encode(encoding) if encoding else data)

    def getFileObjectForPath(
        self, path: PathLike, mode: str = "w", encoding: str | None = None
    ) -> IO[Any] | None:
        """A file as `open` gives it, which the caller closes. One to read must exist.

        With the default mode and no encoding, it takes both bytes and text.
        """
        if mode == "w" and encoding is None:
            mode = "wb"
        name = inner(path)
        if "r" in mode and not self._files.exists(name):
            return None
        self._files.path(name)
        file = _PendingFile(
            self._files, name, b"" if "w" in mode else self._files.read(name) or b""
        )
        file.seek(0, os.SEEK_END if "a" in mode else os.SEEK_SET)
        return file if "b" in mode else io.TextIOWrapper(file, encoding or "utf-8", newline="")

    def removePath(
        self, path: PathLike, force: bool = False, removeEmptyParents: bool = True
    ) -> None:
        """Removes a file or folder. Unless `force`, it must exist."""
        name = inner(path)
        if not force and not self._files.exists(name):
            raise UFOLibError(f"{self.path}: there is no file '{name}'")
        self._files.remove(name)
        if removeEmptyParents:
            self._files.prune(name)

    def removeFileForPath(self, path: PathLike) -> None:
        """`removePath`, for what is in `data` or `images` only."""
        if inner(path).partition("/")[0] not in ("data", "images"):
            raise UFOLibError(f"'{inner(path)}' is not in data or images, and may not be removed")
        self.removePath(path)

    def copyFromReader(self, reader: UFOReader, sourcePath: PathLike, destPath: PathLike) -> None:
        """Copies a file or folder of another UFO to a path that is free."""
        if not isinstance(reader, UFOReader):
            raise UFOLibError("the reader must be a punchcut.ufolib.UFOReader")
        source, target = inner(sourcePath), inner(destPath)
        if self._files.exists(target):
            raise UFOLibError(f"{self.path}: '{target}' exists already")
        is_folder = reader._files.is_folder(source)
        for rest in [f"/{name}" for name in reader._files.below(source)] if is_folder else [""]:
            self._files.write(target + rest, reader._required(source + rest))

    def setKerningGroupConversionRenameMaps(self, maps: Mapping[str, Mapping[str, str]]) -> None:
        """Has groups written under their old names in UFO 1 and 2, as a reader's maps give them."""
        if self.formatVersion < 3:
            sides = (maps[side].items() for side in ("side1", "side2"))
            self._old_names = {new: old for side in sides for old, new in side}

    def writeGroups(
        self, groups: Mapping[str, Sequence[str]], validate: bool | None = None
    ) -> None:
        """Writes groups.plist."""
        if self._checks(validate):
            _validation.check_groups(groups)
        old = self._old_names
        entries = {name: list(members) for name, members in groups.items() if name not in old}
        entries.update({old[name]: list(groups[name]) for name in old if name in groups})
        self._files.write_plist("groups.plist", entries)

    def writeKerning(
        self, kerning: Mapping[tuple[str, str], float], validate: bool | None = None
    ) -> None:
        """Writes kerning.plist."""
        if self._checks(validate):
            _validation.check_kerning(kerning)
        nested: dict[str, dict[str, float]] = {}
        for pair, value in kerning.items():
            first, second = (self._old_names.get(name, name) for name in pair)
            nested.setdefault(first, {})[second] = value
        self._files.write_plist("kerning.plist", nested)

    def writeInfo(self, info: Any, validate: bool | None = None) -> None:
        """Writes the attributes of `info` to fontinfo.plist."""
        values = {key: getattr(info, key, None) for key in sorted(fontInfoAttributesVersion3)}
        entries = {key: plain(value) for key, value in values.items() if value is not None}
        with _raising(UFOLibError):
            if self.formatVersion < 3:
                entries = _native.convert_info(entries, 2, True)
            if self._checks(validate):
                check_info(entries)
            if self.formatVersion < 3:
                entries = _native.convert_info(entries, self.formatVersion, False)
        self._files.write_plist("fontinfo.plist", entries)

    def writeLib(self, libDict: Mapping[str, Any], validate: bool | None = None) -> None:
        """Writes lib.plist."""
        if self._checks(validate):
            _validation.check_lib(libDict)
        self._files.write_plist("lib.plist", libDict)

    def writeFeatures(self, features: str, validate: bool | None = None) -> None:
        """Writes features.fea."""
        if self.formatVersion == 1:
            raise UFOLibError("features.fea is not allowed in UFO 1")
        if not isinstance(features, str):
            raise UFOLibError("the features must be text")
        if features:
            self._files.write("features.fea", features.encode())
        else:
            self._files.remove("features.fea")

    def writeLayerContents(
        self, layerOrder: Sequence[str | None] | None = None, validate: bool | None = None
    ) -> None:
        """Writes layercontents.plist. `layerOrder` must name every layer."""
        if self.formatVersion < 3:
            return
        order = [name or DEFAULT_LAYER_NAME for name in layerOrder or self.layerContents]
        if sorted(order) != sorted(self.layerContents):
            raise UFOLibError("the layer order does not match the glyph sets that were made")
        entries = [[name, self.layerContents[name]] for name in order]
        self._files.write_plist("layercontents.plist", entries, even_if_empty=True)

    def _new_folder(self, name: str, is_default: bool) -> str:
        taken = list(self.layerContents.values())
        return DEFAULT_FOLDER if is_default else _native.file_name("glyphs.", name, "", taken)

    def getGlyphSet(  # type: ignore[override]
        self,
        layerName: str | None = None,
        defaultLayer: bool = True,
        glyphNameToFileNameFunc: Callable[[str, Any], str] | None = None,
        validateRead: bool | None = None,
        validateWrite: bool | None = None,
        expectContentsFile: bool = False,
    ) -> GlyphSet:
        """The glyphs of a layer, which is made if need be. `defaultLayer` says which kind it is."""
        if not defaultLayer:
            self._require_version_3("layers other than the default")
        owners = {folder: name for name, folder in self.layerContents.items()}
        if layerName is None or self.formatVersion < 3:
            layerName = owners.get(DEFAULT_FOLDER, DEFAULT_LAYER_NAME)
        if defaultLayer and owners.get(DEFAULT_FOLDER, layerName) != layerName:
            raise UFOLibError(f"the default layer is '{owners[DEFAULT_FOLDER]}' already")
        folder = self.layerContents.get(layerName) or self._new_folder(layerName, defaultLayer)
        if defaultLayer != (folder == DEFAULT_FOLDER):
            raise UFOLibError(f"the layer '{layerName}' is in the folder '{folder}' already")
        glyphs = GlyphSet(
            (self._files, folder),
            glyphNameToFileNameFunc,
            self.formatVersion,
            self._checks(validateRead),
            self._checks(validateWrite),
            expectContentsFile,
        )
        if not glyphs.contents:
            glyphs.writeContents()
        self.layerContents[layerName] = folder
        return glyphs

    def _folder(self, layerName: str) -> str:
        if layerName not in self.layerContents:
            raise UFOLibError(f"{self.path}: there is no glyph set for the layer {layerName!r}")
        return self.layerContents[layerName]

    def renameGlyphSet(self, layerName: str, newLayerName: str, defaultLayer: bool = False) -> None:
        """Renames a layer and its folder. A `GlyphSet` of it has to be asked for again."""
        if self.formatVersion < 3:
            return
        old = self._folder(layerName)
        if layerName == newLayerName and defaultLayer == (old == DEFAULT_FOLDER):
            return
        if layerName != newLayerName and newLayerName in self.layerContents:
            raise UFOLibError(f"there is a layer '{newLayerName}' already")
        new = self._new_folder(newLayerName, defaultLayer)
        if new != old:
            if new in self.layerContents.values():
                raise UFOLibError("there is a default layer already")
            self._files.rename(old, new)
        del self.layerContents[layerName]
        self.layerContents[newLayerName] = new

    def deleteGlyphSet(self, layerName: str) -> None:
        """Deletes a layer and its folder."""
        if self.formatVersion >= 3:
            self._files.remove(self._folder(layerName))
            del self.layerContents[layerName]

    def writeData(self, fileName: PathLike, data: bytes) -> None:
        """Writes a file under `data`."""
        self.writeBytesToPath(f"data/{inner(fileName)}", data)

    def removeData(self, fileName: PathLike) -> None:
        """Removes a file under `data`."""
        self.removePath(f"data/{inner(fileName)}")

    def writeImage(self, fileName: PathLike, data: bytes, validate: bool | None = None) -> None:
        """Writes a PNG file in `images`."""
        self._require_version_3("images")
        if self._checks(validate):
            _validation.check_image(inner(fileName), data)
        self.writeBytesToPath(f"images/{inner(fileName)}", data)

    def removeImage(self, fileName: PathLike, validate: bool | None = None) -> None:
        """Removes a file in `images`."""
        self._require_version_3("images")
        self.removePath(f"images/{inner(fileName)}")

    def copyImageFromReader(
        self,
        reader: UFOReader,
        sourceFileName: PathLike,
        destFileName: PathLike,
        validate: bool | None = None,
    ) -> None:
        """Copies an image of another UFO."""
        self._require_version_3("images")
        source, target = (f"images/{inner(name)}" for name in (sourceFileName, destFileName))
        self.copyFromReader(reader, source, target)
