"""Objects as JSON and MessagePack, in ufoLib2's forms. Every object has the methods of both."""

from __future__ import annotations

import os
from importlib import import_module
from pathlib import Path
from typing import Any, TypeVar

from punchcut._files import write_whole

T = TypeVar("T")

_SERDE_FORMATS_ = ("json", "msgpack")


def read_from(file: Any) -> bytes:
    content: bytes = file.read() if hasattr(file, "read") else Path(os.fsdecode(file)).read_bytes()
    return content


def write_to(file: Any, content: bytes) -> None:
    if hasattr(file, "write"):
        file.write(content)
    else:
        write_whole(os.path.realpath(os.fsdecode(file)), content)


class _Method:
    """`json_dumps` and the like. Its format's module is imported when it is first called."""

    def __init__(self, format: str, function: str) -> None:
        self._module, self._function = f"{__name__}.{format}", function

    def __get__(self, instance: Any, owner: type) -> Any:
        def method(*args: Any, **kwargs: Any) -> Any:
            function = getattr(import_module(self._module), self._function)
            if self._function.startswith("load"):
                return function(*args, object_class=owner, **kwargs)
            return function(*([] if instance is None else [instance]), *args, **kwargs)

        return method


def serde(cls: type[T]) -> type[T]:
    """Gives a class `json_dumps`, `json_dump`, `json_loads`, `json_load` and MessagePack's four."""
    for format in _SERDE_FORMATS_:
        for function in ("dumps", "dump", "loads", "load"):
            setattr(cls, f"{format}_{function}", _Method(format, function))
    return cls
