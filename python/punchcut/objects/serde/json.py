"""Objects as JSON."""

from __future__ import annotations

import json
from importlib import import_module
from importlib.util import find_spec
from typing import Any, TypeVar

from punchcut.objects.converters import structure, unstructure
from punchcut.objects.serde import read_from, write_to

T = TypeVar("T")

have_orjson = find_spec("orjson") is not None
"""Whether orjson does the writing, as it does for ufoLib2 where it is installed."""


def dumps(obj: Any, indent: int | None = None, sort_keys: bool = False, **kwargs: Any) -> bytes:
    """An object as JSON in UTF-8. Other arguments go to the library that writes it."""
    if not have_orjson:
        return json.dumps(unstructure(obj), indent=indent, sort_keys=sort_keys, **kwargs).encode()
    if indent not in (None, 2):
        raise ValueError("orjson can only indent by 2")
    orjson = import_module("orjson")
    chosen = orjson.OPT_INDENT_2 * bool(indent) | orjson.OPT_SORT_KEYS * sort_keys
    return bytes(orjson.dumps(unstructure(obj), option=kwargs.pop("option", 0) | chosen, **kwargs))


def loads(s: str | bytes, object_class: type[T], **kwargs: Any) -> T:
    """The object of a class that JSON stands for."""
    return structure(json.loads(s, **kwargs), object_class)


def dump(
    obj: Any, fp: Any, indent: int | None = None, sort_keys: bool = False, **kwargs: Any
) -> None:
    """`dumps` to a path or a binary file."""
    write_to(fp, dumps(obj, indent, sort_keys, **kwargs))


def load(fp: Any, object_class: type[T], **kwargs: Any) -> T:
    """`loads` from a path or a file."""
    return loads(read_from(fp), object_class, **kwargs)
