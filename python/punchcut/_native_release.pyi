"""The types of what the native module offers for releases."""

from os import PathLike
from pathlib import Path

def release_project(
    project: str | PathLike[str],
    output_dir: str | PathLike[str] | None,
    only: list[str],
    allow_incompatible: bool,
    write: bool,
) -> list[tuple[Path, bytes]]: ...
