"""Times whole processes side by side."""

import os
import shutil
import subprocess
import sys
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from statistics import median

Command = Sequence[str | Path]


@dataclass
class Cost:
    seconds: float
    mebibytes: float

    def __str__(self) -> str:
        time = f"{self.seconds:.1f} s" if self.seconds >= 2 else f"{self.seconds * 1000:.0f} ms"
        return f"{time}, {self.mebibytes:.0f} MiB"


def tool(name: str) -> Path:
    """A program that is installed beside this Python."""
    return Path(sys.executable).with_name(name)


def run(command: Command, scratch: Path) -> Cost:
    """Runs a command in an empty folder."""
    folder, log = scratch / "run", scratch / "log"
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir()
    with log.open("wb") as output:
        start = time.perf_counter()
        process = subprocess.Popen(command, cwd=folder, stdout=output, stderr=output)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
    if status:
        sys.exit(f"{command} failed:\n{log.read_text()[-2000:]}")
    return Cost(seconds, usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10))


def compare(commands: Sequence[tuple[Command, int]], scratch: Path) -> list[Cost]:
    """The median cost of each command over its number of runs. The commands take turns."""
    costs: list[list[Cost]] = [[] for _ in commands]
    for turn in range(max(runs for _, runs in commands)):
        for own, (command, runs) in zip(costs, commands, strict=True):
            if turn < runs:
                own.append(run(command, scratch))
    return [
        Cost(median(cost.seconds for cost in own), median(cost.mebibytes for cost in own))
        for own in costs
    ]


def table(*headings: str) -> None:
    print()
    row(*headings)
    print("|" + "---|" * len(headings))


def row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)
