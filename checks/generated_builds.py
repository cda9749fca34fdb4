"""Checks that generated families, and their default masters, build as they do with fontmake."""

import argparse
import logging
import re
import shutil
import subprocess
import sys
import tempfile
from functools import partial
from importlib import import_module
from pathlib import Path

from fontmake.__main__ import main as fontmake
from fontTools.ttLib import TTFont
from generated_family import write_family
from source_values import report


def with_scripts_declared(source: Path, built: Path) -> Path:
    """A copy of the source from which fontmake, too, attaches marks in every kerned script.

    punchcut does that by itself for a source that declares no script.
    """
    font = TTFont(built)
    scripts = font["GPOS"].table.ScriptList.ScriptRecord if "GPOS" in font else []
    tags = ["DFLT", *(record.ScriptTag for record in scripts if record.ScriptTag != "DFLT")]
    declarations = "".join(f"languagesystem {tag} dflt;\n" for tag in tags)
    copy = shutil.copytree(source.parent, source.parent.with_suffix(source.suffix + "-declared"))
    for master in copy.glob("*.ufo"):
        file = master / "features.fea"
        code = file.read_text() if file.exists() else ""
        if re.search(r"languagesystem (?!DFLT)", code):
            return source
        file.write_text(declarations + code.replace("languagesystem DFLT dflt;", ""))
    return copy / source.name


def compare(punchcut: Path, source: Path, fontmake_options: list[str]) -> None:
    theirs, ours = (source.parent / f"{source.stem}-{maker}" for maker in ("fontmake", "punchcut"))
    command = [punchcut, "build", source, "--keep-overlaps", "--output-dir", ours]
    done = subprocess.run([str(word) for word in command], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    declared = with_scripts_declared(source, next(ours.iterdir()))
    logging.disable(logging.CRITICAL)
    try:
        fontmake([str(declared), *fontmake_options, "--output-dir", str(theirs)])
    except SystemExit as error:
        raise AssertionError(f"fontmake failed: {error}") from None
    (reference,) = theirs.iterdir()
    found = list(import_module("compare_fonts").differences(reference, ours / reference.name))
    assert not found, f"{source.name}: {len(found)} differences, first {found[:3]}"


def check(punchcut: Path, folder: Path) -> None:
    folder.mkdir(parents=True)
    family = write_family(int(folder.name), folder)
    compare(punchcut, family, ["-o", "variable"])
    compare(punchcut, folder / "Master0.ufo", ["-o", "ttf", "--keep-overlaps"])


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("punchcut", type=Path)
    parser.add_argument("--shared", type=Path, default=Path("../shared"))
    parser.add_argument("--seeds", type=int, nargs=2, default=(0, 16), metavar=("FIRST", "END"))
    parser.add_argument("--keep", type=Path, help="leave the families and fonts in this folder")
    arguments = parser.parse_args()
    sys.path.append(str(arguments.shared / "tools"))
    with tempfile.TemporaryDirectory() as scratch:
        folders = [Path(arguments.keep or scratch, str(seed)) for seed in range(*arguments.seeds)]
        report(partial(check, arguments.punchcut), folders)
