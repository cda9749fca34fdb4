"""Release a whole project from its `config.yaml`, as `gftools builder` does."""

from collections.abc import Iterable
from os import PathLike
from pathlib import Path

from punchcut import _native

__all__ = ["build"]


def build(
    project: str | PathLike[str] = ".",
    output_dir: str | PathLike[str] | None = None,
    *,
    only: str | Iterable[str] = (),
    allow_incompatible: bool = False,
    write: bool = True,
) -> dict[Path, bytes]:
    """Make and write the fonts of a config, and return them by path.

    `project` is the config, or a folder that has one. `output_dir` replaces its `outputDir`.
    `only` chooses among `variable`, `ttf`, `otf` and `webfonts`. With `write=False` the fonts are
    only returned. A failure raises `punchcut.Error`, and leaves an earlier release whole.
    """
    kinds = only.split(",") if isinstance(only, str) else list(only)
    return dict(_native.release_project(project, output_dir, kinds, allow_incompatible, write))
