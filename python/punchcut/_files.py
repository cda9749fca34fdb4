"""The files of a UFO that a script reads and writes one at a time.

Every change goes through the engine's transaction, and so is synced, and happens whole or not.
"""

from __future__ import annotations

import errno
import os
import signal
import threading
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from punchcut import _native
from punchcut.errors import UFOLibError, _raising

# New content by file name. None removes the file.
Changes = Mapping[str, bytes | None]


@contextmanager
def uninterrupted() -> Iterator[None]:
    """Lets a save finish before a request to terminate ends the process, as Ctrl-C does anyway."""
    is_main_thread = threading.current_thread() is threading.main_thread()
    if not is_main_thread or signal.getsignal(signal.SIGTERM) != signal.SIG_DFL:
        yield
        return
    requests: list[int] = []
    signal.signal(signal.SIGTERM, lambda number, _: requests.append(number))
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, signal.SIG_DFL)
        if requests:
            signal.raise_signal(signal.SIGTERM)


def write_whole(path: str, content: bytes) -> None:
    """Replaces a file in one step. One that has that content already is left alone."""
    if not os.path.isdir(os.path.dirname(path)):
        raise FileNotFoundError(errno.ENOENT, "the folder does not exist", path)
    with uninterrupted():
        _native.change_files([(path, content)])


class Files:
    """A folder. Names are relative, have forward slashes, and cannot lead outside it."""

    def __init__(self, root: str) -> None:
        self.root, self._real_root = os.path.abspath(root), os.path.realpath(root)
        self._waiting: dict[str, bytes | None] | None = None

    def path(self, name: str) -> str:
        path = os.path.join(self.root, name)
        is_inside = os.path.realpath(path).startswith(os.path.join(self._real_root, ""))
        if not (is_inside and _native.is_inner_path(name)):
            raise UFOLibError(f"'{name}' does not stay inside {self.root}")
        return path

    def read(self, name: str) -> bytes | None:
        if self._waiting is not None and name in self._waiting:
            return self._waiting[name]
        path = self.path(name)
        return Path(path).read_bytes() if os.path.isfile(path) else None

    def _change(self, changes: Changes) -> None:
        files = [(self.path(name), content) for name, content in changes.items()]
        if self._waiting is not None:
            self._waiting.update(changes)
            return
        with _raising(UFOLibError), uninterrupted():
            _native.change_files(files)

    @contextmanager
    def in_one_step(self) -> Iterator[None]:
        """Saves all that is written meanwhile at the end, in one transaction."""
        waiting = self._waiting = {}
        try:
            yield
        finally:
            self._waiting = None
        self._change(waiting)

    def write(self, name: str, content: bytes) -> None:
        self._change({name: bytes(content)})

    def is_folder(self, name: str) -> bool:
        return os.path.isdir(self.path(name))

    def exists(self, name: str) -> bool:
        return os.path.exists(self.path(name))

    def below(self, folder: str) -> list[str]:
        """The files at any depth in `folder`, by their path from there."""
        top = self.path(folder)
        found = (Path(at, file) for at, _, files in os.walk(top) for file in files)
        return sorted(path.relative_to(top).as_posix() for path in found)

    def _drop_empty_folders(self, top: str) -> None:
        for folder, _, _ in os.walk(self.path(top), topdown=False):
            with suppress(OSError):
                os.rmdir(folder)

    def remove(self, name: str) -> None:
        if not self.is_folder(name):
            self._change({name: None})
        elif os.path.islink(self.path(name)):
            os.unlink(self.path(name))
        else:
            files = [f"{name}/{file}" for file in self.below(name)]
            self._change(dict.fromkeys(files))
            self._drop_empty_folders(name)

    def prune(self, name: str) -> None:
        """Removes the folders above `name` that are empty."""
        with suppress(OSError):
            while name := name.rpartition("/")[0]:
                os.rmdir(self.path(name))

    def rename(self, old: str, new: str) -> None:
        """Renames a folder."""
        changes: dict[str, bytes | None] = {}
        for file in self.below(old):
            changes.update({f"{new}/{file}": self.read(f"{old}/{file}"), f"{old}/{file}": None})
        self._change(changes)
        self._drop_empty_folders(old)

    def modified(self, name: str) -> float | None:
        return os.path.getmtime(self.path(name)) if self.exists(name) else None

    def close(self) -> None:
        """A folder has nothing left to write."""

    def read_plist(self, name: str, kind: type, required: bool = False) -> Any:
        content = self.read(name)
        if content is None:
            if required:
                raise UFOLibError(f"{self.root}: '{name}' is missing")
            return kind()
        with _raising(UFOLibError):
            value = _native.read_plist(content, self.path(name))
        if not isinstance(value, kind):
            problem = f"{name} is not properly formatted: it must hold a {kind.__name__}"
            raise UFOLibError(f"{self.root}: {problem}")
        return value

    def write_plist(self, name: str, value: Any, even_if_empty: bool = False) -> None:
        if not value and not even_if_empty:
            self.remove(name)
            return
        with _raising(UFOLibError):
            self.write(name, _native.write_plist(value, self.read(name), self.path(name)))


class ZippedFiles(Files):
    """An archive, which is held in memory and written when it is closed."""

    def __init__(self, root: str) -> None:
        super().__init__(root)
        self._files: dict[str, bytes] = {}
        if os.path.exists(root):
            with _raising(UFOLibError):
                self._files = dict(_native.unpack(Path(root).read_bytes(), self.root))
        self._stored = dict(self._files)

    def read(self, name: str) -> bytes | None:
        return self._files.get(name)

    def _change(self, changes: Changes) -> None:
        for name, content in changes.items():
            if content is None:
                self._files.pop(name, None)
            else:
                self.path(name)
                self._files[name] = content

    def is_folder(self, name: str) -> bool:
        return bool(self.below(name))

    def exists(self, name: str) -> bool:
        return name in self._files or self.is_folder(name)

    def below(self, folder: str) -> list[str]:
        prefix = f"{folder}/"
        return sorted(name.removeprefix(prefix) for name in self._files if name.startswith(prefix))

    def modified(self, name: str) -> float | None:
        is_stored = self.exists(name) and os.path.exists(self.root)
        return os.path.getmtime(self.root) if is_stored else None

    def close(self) -> None:
        if self._files != self._stored:
            with _raising(UFOLibError):
                content = _native.pack(sorted(self._files.items()), self.root)
                write_whole(self._real_root, content)
            self._stored = dict(self._files)
