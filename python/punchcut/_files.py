"""The files of a UFO that a script reads and writes one at a time."""

from __future__ import annotations

import os
import shutil
import uuid
from contextlib import suppress
from pathlib import Path
from typing import Any

from punchcut import _native
from punchcut.errors import UFOLibError, _raising


def write_whole(path: str, content: bytes) -> None:
    """Replaces a file in one step. One that has that content already is left alone."""
    with suppress(OSError):
        if Path(path).read_bytes() == content:
            return
    staged = os.path.join(os.path.dirname(path), f".{uuid.uuid4().hex}.tmp")
    try:
        Path(staged).write_bytes(content)
        with suppress(OSError):
            shutil.copymode(path, staged)
        os.replace(staged, path)
    finally:
        Path(staged).unlink(missing_ok=True)


class Files:
    """A folder. Names are relative, have forward slashes, and cannot lead outside it."""

    def __init__(self, root: str) -> None:
        self.root, self._real_root = os.path.abspath(root), os.path.realpath(root)

    def path(self, name: str) -> str:
        path = os.path.join(self.root, name)
        is_inside = os.path.realpath(path).startswith(os.path.join(self._real_root, ""))
        if not (is_inside and _native.is_inner_path(name)):
            raise UFOLibError(f"'{name}' does not stay inside {self.root}")
        return path

    def read(self, name: str) -> bytes | None:
        path = self.path(name)
        return Path(path).read_bytes() if os.path.isfile(path) else None

    def write(self, name: str, content: bytes) -> None:
        path = self.path(name)
        os.makedirs(os.path.dirname(path), exist_ok=True)
        write_whole(path, content)

    def is_folder(self, name: str) -> bool:
        return os.path.isdir(self.path(name))

    def exists(self, name: str) -> bool:
        return os.path.exists(self.path(name))

    def below(self, folder: str) -> list[str]:
        """The files at any depth in `folder`, by their path from there."""
        top = self.path(folder)
        found = (Path(at, file) for at, _, files in os.walk(top) for file in files)
        return sorted(path.relative_to(top).as_posix() for path in found)

    def remove(self, name: str) -> None:
        path = self.path(name)
        if os.path.isdir(path) and not os.path.islink(path):
            shutil.rmtree(path)
        else:
            Path(path).unlink(missing_ok=True)

    def prune(self, name: str) -> None:
        """Removes the folders above `name` that are empty."""
        with suppress(OSError):
            while name := name.rpartition("/")[0]:
                os.rmdir(self.path(name))

    def rename(self, old: str, new: str) -> None:
        if self.exists(old):
            os.rename(self.path(old), self.path(new))

    def modified(self, name: str) -> float | None:
        return os.path.getmtime(self.path(name)) if self.exists(name) else None

    def close(self) -> None:
        """A folder has nothing left to write."""

    def read_plist(self, name: str, kind: type, required: bool = False) -> Any:
        content = self.read(name)
        if content is None:
            if required:
                raise UFOLibError(f"{self.path(name)}: this file is missing")
            return kind()
        with _raising(UFOLibError):
            value = _native.read_plist(content, self.path(name))
        if not isinstance(value, kind):
            raise UFOLibError(f"{self.path(name)}: this must hold a {kind.__name__}")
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

    def write(self, name: str, content: bytes) -> None:
        self.path(name)
        self._files[name] = bytes(content)

    def is_folder(self, name: str) -> bool:
        return bool(self.below(name))

    def exists(self, name: str) -> bool:
        return name in self._files or self.is_folder(name)

    def below(self, folder: str) -> list[str]:
        prefix = f"{folder}/"
        return sorted(name.removeprefix(prefix) for name in self._files if name.startswith(prefix))

    def remove(self, name: str) -> None:
        if self._files.pop(name, None) is None:
            for file in self.below(name):
                del self._files[f"{name}/{file}"]

    def prune(self, name: str) -> None:
        """An archive has no empty folders."""

    def rename(self, old: str, new: str) -> None:
        for file in self.below(old):
            self._files[f"{new}/{file}"] = self._files.pop(f"{old}/{file}")

    def modified(self, name: str) -> float | None:
        is_stored = self.exists(name) and os.path.exists(self.root)
        return os.path.getmtime(self.root) if is_stored else None

    def close(self) -> None:
        if self._files != self._stored:
            with _raising(UFOLibError):
                content = _native.pack(sorted(self._files.items()), self.root)
            write_whole(self._real_root, content)
            self._stored = dict(self._files)
