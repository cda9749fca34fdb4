"""Runs the commands of fontmake and gftools in forks of this process.

Starting Python and importing them takes longer than building a small font, and a release starts
dozens of them.
"""

import os
import shlex
import subprocess
import sys
import tempfile
import traceback
from collections.abc import Callable, Sequence
from functools import cache
from importlib.metadata import entry_points
from pathlib import Path


@cache
def _entry_point(program: str) -> Callable[[], int | None]:
    (entry,) = entry_points(group="console_scripts", name=program)
    function: Callable[[], int | None] = entry.load()
    return function


def run(words: Sequence[str], folder: Path) -> None:
    """Runs an installed Python command in `folder`, and fails if it does."""
    function = _entry_point(words[0])
    with tempfile.TemporaryFile("w+") as log:
        sys.stdout.flush()
        child = os.fork()
        if child == 0:
            os.dup2(log.fileno(), 1)
            os.dup2(log.fileno(), 2)
            os.chdir(folder)
            sys.argv = list(words)
            os._exit(_status_of(function))
        _, status = os.waitpid(child, 0)
        log.seek(0)
        assert status == 0, f"{shlex.join(words)} failed:\n{log.read()[-1500:]}"


def _status_of(function: Callable[[], int | None]) -> int:
    try:
        function()
    except SystemExit as end:
        print(end.code, flush=True)
        return int(bool(end.code))
    except Exception:
        traceback.print_exc()
        return 1
    return 0


def gftools_builder(config: Path) -> None:
    """Lets gftools plan a release, and runs its steps one after another."""
    folder = config.parent
    run(["gftools-builder", "--no-ninja", config.name], folder)
    (plan,) = folder.glob("*.ninja")
    ninja = [str(Path(sys.executable).with_name("ninja")), "-f", plan.name, "-t", "commands"]
    lines = subprocess.run(ninja, cwd=folder, check=True, capture_output=True, text=True).stdout
    for line in lines.splitlines():
        # What follows && only marks the step as done for ninja.
        words = shlex.split(line.partition(" && ")[0])
        if words[1:3] == ["-m", "gftools.jobrunner"]:
            words = words[3:]
        # ninja would make the folder of each output.
        for word in words:
            if word.endswith((".ttf", ".otf", ".woff2")):
                (folder / word).parent.mkdir(parents=True, exist_ok=True)
        if words[0] == "cp":
            subprocess.run(words, cwd=folder, check=True)
        else:
            run(words, folder)
