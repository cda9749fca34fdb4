"""The exceptions of `ufoLib2.errors`."""

from punchcut.errors import Error, ExtrasNotInstalledError

__all__ = ["Error", "ExtrasNotInstalledError"]
