"""Copies of families for checks that change them, and the way to run such checks."""

import os
import subprocess
import tempfile
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NoReturn

from checks.common import cases
from checks.common.commands import writable_copy
from checks.common.paths import families

GIT = ["git", "-c", "user.name=Check", "-c", "user.email=check@example.org", "-c", "gc.auto=0"]


class Project:
    """A scratch copy of the family that has `source`, a path from the folder of the families."""

    def __init__(self, punchcut: Path, source: str, scratch: Path) -> None:
        group, family, inner = source.split("/", 2)
        self.punchcut = punchcut
        self.folder = writable_copy(families() / group / family, scratch / "project")
        self.source = self.folder / inner

    def call(self, *command: str | Path, status: int = 0) -> str:
        """What a command prints, to standard error too if it is expected to fail."""
        env = {"PATH": os.environ["PATH"], "GIT_CONFIG_NOSYSTEM": "1"}
        done = subprocess.run(command, cwd=self.folder, env=env, capture_output=True, text=True)
        assert done.returncode == status, f"{command}: {done.stdout[-500:]}{done.stderr[-500:]}"
        return done.stdout + (done.stderr if status else "")

    def run(self, command: str, options: str = "") -> str:
        """Runs a command of punchcut on the source."""
        return self.call(self.punchcut, *command.split(), self.source, *options.split())

    def git(self, arguments: str, status: int = 0) -> str:
        return self.call(*GIT, *arguments.split(), status=status)

    def commit(self, message: str) -> None:
        if not (self.folder / ".git").exists():
            self.git("init -qb main")
        self.git("add -A")
        self.git(f"commit -qm {message}")


Case = tuple[Callable[[Project], None], str]


def _check_copy(punchcut: Path, case: Case) -> None:
    check, source = case
    with tempfile.TemporaryDirectory() as scratch:
        check(Project(punchcut, source, Path(scratch)))


def main(description: str | None, pairs: Sequence[Case]) -> NoReturn:
    """Runs each check on a copy of its source."""
    named = {f"{check.__name__} on {source}": (check, source) for check, source in pairs}
    cases.main(description, _check_copy, named)
