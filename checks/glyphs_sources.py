"""What the checks of Glyphs sources share: the list of sources, the command, and the report."""

import argparse
import contextlib
import hashlib
import io
import logging
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from importlib.metadata import version
from pathlib import Path

import glyphsLib
from fontmake.__main__ import main as run_fontmake
from fontTools.designspaceLib import DesignSpaceDocument

CACHE = Path(tempfile.gettempdir()) / "punchcut-fontmake"
Check = Callable[[argparse.Namespace, Path], Iterable[str]]


def glyphs_sources(folder: Path) -> list[Path]:
    return sorted([*folder.rglob("*.glyphs"), *folder.rglob("*.glyphspackage")])


def saved_by_glyphs(shared: Path) -> list[Path]:
    """The real sources. Those in `cases` are typed by hand to show faults, and have tests."""
    folders = ("corpus", "projects", "samples")
    return [source for folder in folders for source in glyphs_sources(shared / folder)]


def run(*command: str | Path) -> subprocess.CompletedProcess[str]:
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    if done.returncode:
        raise RuntimeError(f"exit {done.returncode}: {done.stderr[-600:]}")
    return done


def fontmake(source: Path, *options: str) -> list[Path]:
    """The fonts that `punchcut build --keep-overlaps` should match, or those for `options`.

    There are none if fontmake fails.
    """
    digest = hashlib.sha1(
        f"{version('fontmake')} {version('glyphsLib')} {source.name} {options}".encode()
    )
    for path in sorted([source, *source.rglob("*"), *source.parent.glob("*.ufo/**/*")]):
        digest.update(path.read_bytes() if path.is_file() else b"")
    folder = CACHE / digest.hexdigest()
    if not folder.exists():
        CACHE.mkdir(exist_ok=True)
        with tempfile.TemporaryDirectory(dir=CACHE) as work, contextlib.chdir(work):
            Path("out").mkdir()
            with (
                contextlib.suppress(SystemExit, Exception),
                contextlib.redirect_stderr(io.StringIO()),
            ):
                output = ["ttf", "--keep-overlaps"] if has_one_master(source) else ["variable"]
                run_fontmake([str(source), "--output-dir", "out", *(options or ["-o", *output])])
            with contextlib.suppress(OSError):  # Another process has built the same.
                Path("out").rename(folder)
    return sorted(folder.iterdir())


def has_one_master(source: Path) -> bool:
    if source.suffix == ".designspace":
        return len(DesignSpaceDocument.fromfile(source).sources) == 1
    if source.suffix in {".ufo", ".ufoz"}:
        return True
    return len(glyphsLib.to_designspace(glyphsLib.load(source), minimal=True).sources) == 1


def faults(check: Check, arguments: argparse.Namespace, source: Path) -> list[str]:
    logging.disable(logging.CRITICAL)
    try:
        return list(check(arguments, source))
    except RuntimeError as error:
        return [str(error)]


def main(description: str | None, check: Check, sources: Callable[[Path], list[Path]]) -> None:
    """Runs `check`, which yields faults, on each of the `sources` in the shared folder."""
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("punchcut", type=lambda text: Path(text).resolve())
    parser.add_argument("--shared", type=lambda text: Path(text).resolve(), default="../shared")
    parser.add_argument("--probe", type=Path, default="target/debug/examples/probe")
    parser.add_argument("--only", default="", help="check the sources whose path has this text")
    arguments = parser.parse_args()
    chosen = [source for source in sources(arguments.shared) if arguments.only in str(source)]
    failed = 0
    with ProcessPoolExecutor() as pool:
        for source, found in zip(
            chosen, pool.map(partial(faults, check, arguments), chosen), strict=True
        ):
            failed += bool(found)
            for fault in found[:6]:
                print(f"{source.name}: {fault[:600]}", flush=True)
    print(f"{len(chosen) - failed} passed, {failed} failed")
    sys.exit(1 if failed or not chosen else 0)
