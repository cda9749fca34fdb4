"""Copies of corpus families for checks that change them, and the way to run such checks."""

import argparse
import os
import shutil
import stat
import subprocess
import sys
import tempfile
import traceback
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

GIT = ["git", "-c", "user.name=Check", "-c", "user.email=check@example.org", "-c", "gc.auto=0"]


class Project:
    """A scratch copy of the family that has `source`, a path from the corpus."""

    def __init__(self, punchcut: Path, corpus: Path, source: str, scratch: Path) -> None:
        if source.startswith("../projects/"):
            corpus, source = corpus.with_name("projects"), source.removeprefix("../projects/")
        family, inner = source.split("/", 1)
        self.punchcut, self.folder = punchcut, scratch / "project"
        shutil.copytree(corpus / family, self.folder)
        for path in [self.folder, *self.folder.rglob("*")]:
            path.chmod(path.stat().st_mode | stat.S_IWUSR)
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


def _failure(punchcut: Path, corpus: Path, case: Case) -> str:
    check, source = case
    with tempfile.TemporaryDirectory() as scratch:
        try:
            check(Project(punchcut, corpus, source, Path(scratch)))
        except AssertionError:
            return f"{check.__name__} on {source}:\n{traceback.format_exc(limit=-2)[-1500:]}"
    return ""


def main(description: str | None, cases: Sequence[Case]) -> None:
    """Runs each check on a copy of its source."""
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("punchcut", type=lambda text: Path(text).resolve())
    parser.add_argument("--shared", type=Path, default=Path("../shared"))
    arguments = parser.parse_args()
    with ProcessPoolExecutor() as pool:
        results = pool.map(
            partial(_failure, arguments.punchcut, arguments.shared / "corpus"), cases
        )
        failures = [failure for failure in results if failure]
    summary = f"{len(cases) - len(failures)} passed, {len(failures)} failed, 0 skipped"
    print(*failures, summary, sep="\n")
    sys.exit(bool(failures))
