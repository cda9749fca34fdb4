"""Objects as MessagePack."""

from __future__ import annotations

from typing import Any, TypeVar

from punchcut.errors import ExtrasNotInstalledError
from punchcut.objects.converters import binary_converter
from punchcut.objects.serde import read_from, write_to

try:
    from msgpack import packb, unpackb
except ImportError as error:
    raise ExtrasNotInstalledError("this needs msgpack: pip install 'punchcut[msgpack]'") from error

T = TypeVar("T")


def dumps(obj: Any, **kwargs: Any) -> bytes:
    """An object as MessagePack. Other arguments go to `msgpack.packb`."""
    return bytes(packb(binary_converter.unstructure(obj), **kwargs))


def loads(s: bytes, object_class: type[T], **kwargs: Any) -> T:
    """The object of a class that MessagePack stands for."""
    return binary_converter.structure(unpackb(s, **kwargs), object_class)


def dump(obj: Any, fp: Any, **kwargs: Any) -> None:
    """`dumps` to a path or a binary file."""
    write_to(fp, dumps(obj, **kwargs))


def load(fp: Any, object_class: type[T], **kwargs: Any) -> T:
    """`loads` from a path or a binary file."""
    return loads(read_from(fp), object_class, **kwargs)
