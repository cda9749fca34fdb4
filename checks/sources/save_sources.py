"""Checks on every UFO and designspace that saving keeps bytes, and that fontTools reads it."""

import tempfile
from pathlib import Path
from zipfile import ZipFile

from checks.common.cases import main
from checks.common.paths import PROBE
from checks.sources.source_values import dump, expect_same, run, sources, values

# Older UFO versions are written from the smaller sources only, to keep the check quick.
MOST_FILES_TO_DOWNGRADE = 1000


def files(source: Path) -> dict[str, bytes]:
    if source.is_file():
        return {"": source.read_bytes()}
    found = (path for path in source.rglob("*") if path.is_file())
    return {str(path.relative_to(source)): path.read_bytes() for path in found}


def content(source: Path) -> dict[str, bytes]:
    """The files, or those in an archive: a changed entry is packed anew."""
    if source.suffix != ".ufoz":
        return files(source)
    with ZipFile(source) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def stamps(folder: Path) -> dict[str, tuple[int, int]]:
    return {str(path): (path.stat().st_ino, path.stat().st_mtime_ns) for path in folder.rglob("*")}


def check_copy(source: Path, copy: Path) -> None:
    run(PROBE, "copy", source, copy)
    expect_same("a copy", files(copy), files(source))
    before = stamps(copy.parent)
    expect_same("a save with no change", run(PROBE, "save", copy), "")
    expect_same("a save with no change", stamps(copy.parent), before)


def check_moving(binary: Path, source: Path, copy: Path) -> None:
    run(binary, "edit", copy, "move", "--by", "7,-13")
    if content(copy) == content(source):
        raise AssertionError("moving changed nothing")
    expect_same("after moving", dump(copy), values(copy, validate=True))
    run(binary, "edit", copy, "move", "--by", "-7,13")
    expect_same("after moving back", content(copy), content(source))


def check(binary: Path, source: Path) -> None:
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        copy, anew = (scratch / folder / source.name for folder in ("copy", "anew"))
        check_copy(source, copy)
        is_ufo = source.suffix != ".designspace"
        if is_ufo and source.is_dir() and not (source / "glyphs").exists():
            return
        run(PROBE, "anew", source, anew)
        expected = dump(source)
        if any(m["description"] or m["groupDescription"] for m in expected.get("axisMappings", [])):
            # Descriptions came with 5.2, which a new file states even if the sample does not.
            expected["formatVersion"] = "5.2"
        expect_same("written anew", expected, values(anew, validate=True))
        if not is_ufo:
            return
        check_moving(binary, source, copy)
        for version in "123" if len(content(source)) <= MOST_FILES_TO_DOWNGRADE else "":
            other = scratch / f"{version}.ufo"
            run(PROBE, "copy", source, other, version)
            expect_same(f"as UFO {version}", dump(other), values(other, validate=True))


if __name__ == "__main__":
    main(__doc__, check, sources())
