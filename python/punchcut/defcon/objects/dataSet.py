"""The files under `data`."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from punchcut import objects
from punchcut.defcon import _external_changes
from punchcut.defcon.objects.base import BaseObject
from punchcut.objects.stores import DataStore


class FileSet(BaseObject, DataStore):
    """The bytes of files by name, each read when it is first asked for."""

    def __init__(self, font: Any = None) -> None:
        DataStore.__init__(self)
        self._parent = font
        self._news = _external_changes.News()

    def __bool__(self) -> bool:
        return True

    def __delitem__(self, name: str) -> None:
        if name in self._files or name not in self._news.deleted:
            super().__delitem__(name)
        self._news.deleted.discard(name)

    def testForExternalChanges(self, reader: Any = None) -> _external_changes.Report:
        """The names of the files that were modified, added and deleted on disk."""
        _external_changes.catch_up(self.font)
        return self._news.report()

    def _reload(self, fileNames: Iterable[str]) -> None:
        _external_changes.catch_up(self.font)
        for name in fileNames:
            self._files[name] = self._source.file(self._folder, name)
            self._news.forget(name)


class DataSet(FileSet, objects.DataSet, kind="DataSet"):
    """The files under `data/`, by their path there, with forward slashes."""

    def reloadData(self, fileNames: Iterable[str]) -> None:
        """Reads files again."""
        self._reload(fileNames)
