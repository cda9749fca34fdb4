"""Which class converts which table."""

from __future__ import annotations

import sys
from importlib import import_module
from types import ModuleType

from punchcut import _native
from punchcut.tables._built_in import BASES, BuiltInTable
from punchcut.tables._tags import padded, tagToIdentifier
from punchcut.tables.DefaultTable import DefaultTable

CUSTOM: dict[str, type[DefaultTable] | tuple[str, str]] = {}
"""By tag, a class, or the names of a module and of a class that it has once it is imported."""


def _class_name(tag: str) -> str:
    return f"table_{tagToIdentifier(tag)}"


def registerCustomTableClass(
    tag: str | bytes, moduleName: str | type[DefaultTable], className: str | None = None
) -> None:
    """Makes a class the converter of a table, in place of any that is built in.

    Give the class itself, or the name of its module. There it is called `className`, or else
    `table_` and the tag's identifier.
    """
    tag = padded(tag)
    CUSTOM[tag] = (
        (moduleName, className or _class_name(tag)) if isinstance(moduleName, str) else moduleName
    )


def unregisterCustomTableClass(tag: str | bytes) -> None:
    del CUSTOM[padded(tag)]


def getTableModule(tag: str | bytes) -> ModuleType | None:
    """The module that has a table's class, or `None` if the table has no converter."""
    tag = padded(tag)
    if tag in CUSTOM:
        return sys.modules.get(getTableClass(tag).__module__)
    if not _native.has_converter(tag):
        return None
    name = f"{__package__}.{tagToIdentifier(tag)}"
    if name not in sys.modules:
        base, module = BASES.get(tag, BuiltInTable), ModuleType(name)
        kind = type(_class_name(tag), (base,), {"__module__": name, "__doc__": base.__doc__})
        setattr(module, kind.__name__, kind)
        sys.modules.setdefault(name, module)
    return sys.modules[name]


def getTableClass(tag: str | bytes) -> type[DefaultTable]:
    """The converter of a table, which is `DefaultTable` if it has none of its own."""
    tag = padded(tag)
    custom = CUSTOM.get(tag)
    if isinstance(custom, type):
        return custom
    module = import_module(custom[0]) if custom else getTableModule(tag)
    if module is None:
        return DefaultTable
    kind: type[DefaultTable] = getattr(module, custom[1] if custom else _class_name(tag))
    return kind


def newTable(tag: str | bytes) -> DefaultTable:
    """An empty table."""
    return getTableClass(tag)(tag)
