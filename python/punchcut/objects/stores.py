"""The files that a font carries."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, MutableMapping
from typing import Any, ClassVar, TypeVar

from punchcut._native import FontData
from punchcut.errors import UFOLibError, _raising
from punchcut.objects.base import BaseObject

S = TypeVar("S", bound="DataStore")


class DataStore(BaseObject, MutableMapping[str, bytes]):
    """The bytes of files by name, each read when it is first asked for."""

    _folder: ClassVar[str]
    # The methods of a reader and a writer that list, read, write and remove such files.
    _methods: ClassVar[tuple[str, str, str, str]]

    def __init__(self, data: Mapping[str, bytes] | None = None) -> None:
        # None stands for a file that is still only in `_source`.
        self._files: dict[str, bytes | None] = dict(data or {})
        self._source = FontData()

    @classmethod
    def _of(cls: type[S], source: FontData) -> S:
        self = cls()
        self._source, self._files = source, dict.fromkeys(source.get(cls._folder))
        return self

    @classmethod
    def read(cls: type[S], reader: Any, lazy: bool = True) -> S:
        """The files that a `UFOReader` has. All of them are read at once."""
        listing, read = (getattr(reader, method) for method in cls._methods[:2])
        return cls({name: read(name) for name in listing()})

    def write(self, writer: Any, saveAs: bool | None = None) -> None:
        """Writes every file with a `UFOWriter`. If `saveAs` is False, any others are deleted."""
        listing, _, write, remove = (getattr(writer, method) for method in self._methods)
        for name in set(listing()) - self.keys() if saveAs is False else ():
            remove(name)
        for name, content in self.items():
            write(name, content)

    def unlazify(self) -> None:
        """Reads every file."""
        self._serial()

    @property
    def fileNames(self) -> list[str]:
        """The names of the files."""
        return list(self._files)

    def _values(self) -> dict[str, Any]:
        return {"data": self._serial()}

    def _plain(self) -> dict[str, bytes | None]:
        return self._files

    def _serial(self) -> dict[str, bytes]:
        return dict(self)

    def setDataFromSerialization(self, data: Mapping[Any, Any]) -> None:
        for name in self.keys() - data.keys():
            del self[name]
        self.update(data)

    def __repr__(self) -> str:
        return self._brief({0: "(empty)", 1: "(1 file)"}.get(len(self), f"({len(self)} files)"))

    def __len__(self) -> int:
        return len(self._files)

    def __iter__(self) -> Iterator[str]:
        return iter(self._files)

    def __contains__(self, name: object) -> bool:
        return name in self._files

    def __getitem__(self, name: str) -> bytes:
        content = self._files[name]
        if content is None:
            with _raising(UFOLibError):
                content = self._files[name] = self._source.file(self._folder, name)
        return content

    def __setitem__(self, name: str, content: bytes) -> None:
        if self._files.get(name) != content:
            self._store(name, content)

    def _store(self, name: str, content: bytes) -> None:
        self._files[name] = content
        self._changed()

    def __delitem__(self, name: str) -> None:
        del self._files[name]
        self._changed()


class DataSet(DataStore, kind="DataSet"):
    """The files under `data/`, by their path there, with forward slashes."""

    _folder = "data"
    _methods = ("getDataDirectoryListing", "readData", "writeData", "removeData")


class ImageSet(DataStore, kind="ImageSet"):
    """The PNG files under `images/`, by name."""

    _folder = "images"
    _methods = ("getImageDirectoryListing", "readImage", "writeImage", "removeImage")

    def _store(self, name: str, content: bytes) -> None:
        if "/" in name:
            raise ValueError(f"images cannot be in subdirectories: '{name}'")
        is_new = name not in self._files
        if is_new:
            self._announce("ImageWillBeAdded", {"name": name})
        self._files[name] = content
        self._changed("ImageAdded" if is_new else "ImageChanged", {"name": name})

    def __delitem__(self, name: str) -> None:
        if name in self._files:
            self._announce("ImageWillBeDeleted", {"name": name})
        del self._files[name]
        self._changed("ImageDeleted", {"name": name})
