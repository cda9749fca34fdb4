"""Fetches the families of origins.tsv with git, each at its commit and with no history.

Only the paths in paths.txt are kept, with the licence. A family is put in place whole or not at
all, so a run that was stopped can be started again, and fetches what is still missing.
"""

import argparse
import fcntl
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

from checks.common.paths import absolute, families, is_ready_made
from checks.families.lists import LISTS, kept_paths, missing_paths, rows

# This file in a family's folder says what was fetched into it.
RECORD = ".fetched"
LICENCES = ["OFL*", "LICEN[CS]E*"]
# The files must have the same line ends on every computer.
GIT = ["git", "-c", "core.autocrlf=false", "-c", "core.eol=lf"]
# A git hook sets these, which would turn git to the repository that runs the hook.
OTHER_REPOSITORY = ["GIT_DIR", "GIT_WORK_TREE", "GIT_INDEX_FILE", "GIT_OBJECT_DIRECTORY"]


class FetchError(Exception):
    """Why a family cannot be fetched."""


class Origin(NamedTuple):
    folder: str
    repository: str
    commit: str
    path: str
    """The folder of the repository that becomes `folder`."""
    kept: list[str]
    """The paths to keep, from that folder."""

    def record(self) -> str:
        return "\n".join([self.repository, self.commit, self.path, *self.kept, ""])


def origins(lists: Path) -> list[Origin]:
    found, paths = [], kept_paths(lists)
    for row in rows(lists / "origins.tsv"):
        start = row["folder"] + "/"
        kept = [path.removeprefix(start) for path in paths if path.startswith(start)]
        found.append(Origin(row["folder"], row["repository"], row["commit"], row["path"], kept))
    return found


def git(folder: Path, *arguments: str) -> None:
    variables = {name: value for name, value in os.environ.items() if name not in OTHER_REPOSITORY}
    # A repository that has gone would otherwise have git ask for a password.
    variables["GIT_TERMINAL_PROMPT"] = "0"
    done = subprocess.run(
        [*GIT, *arguments], cwd=folder, env=variables, capture_output=True, text=True
    )
    if done.returncode:
        raise FetchError(f"git {arguments[0]} failed: {done.stderr.strip()}")


def check_out(origin: Origin, clone: Path) -> None:
    """Downloads only the files that are kept, if the server can leave out the others."""
    patterns = [f"/{pattern}" for pattern in LICENCES]
    for path in origin.kept:
        patterns.append("/" + re.sub(r"[\\*?\[ ]", r"\\\g<0>", Path(origin.path, path).as_posix()))
    clone.mkdir(parents=True)
    git(clone, "init", "--quiet", "--template=")
    git(clone, "remote", "add", "origin", origin.repository)
    git(clone, "config", "core.sparseCheckout", "true")
    git(clone, "config", "core.sparseCheckoutCone", "false")
    (clone / ".git/info").mkdir(exist_ok=True)
    (clone / ".git/info/sparse-checkout").write_text("\n".join(patterns) + "\n", encoding="utf-8")
    git(clone, "fetch", "--quiet", "--depth=1", "--filter=blob:none", "origin", origin.commit)
    git(clone, "checkout", "--quiet", "--detach", origin.commit)


def gather(origin: Origin, clone: Path, family: Path) -> None:
    for path in origin.kept:
        source = clone / origin.path / path
        if not source.exists():
            raise FetchError(f"the commit has no {Path(origin.path, path)}: correct paths.txt")
        (family / path).parent.mkdir(parents=True, exist_ok=True)
        source.rename(family / path)
    for pattern in LICENCES:
        for licence in clone.glob(pattern):
            licence.rename(family / licence.name)
    (family / RECORD).write_text(origin.record(), encoding="utf-8")


def is_fetched(origin: Origin, target: Path) -> bool:
    record = target / RECORD
    if not record.is_file() or record.read_text(encoding="utf-8") != origin.record():
        return False
    return all((target / path).exists() for path in origin.kept)


def fetch(origin: Origin, target: Path, scratch: Path) -> None:
    if not re.fullmatch(r"[0-9a-f]{40}", origin.commit):
        raise FetchError("origins.tsv must give all 40 digits of the commit")
    if not origin.kept:
        raise FetchError("paths.txt lists nothing to keep")
    if target.exists() and not (target / RECORD).exists():
        raise FetchError(f"{target} was not made by this script: move it away")
    shutil.rmtree(scratch, ignore_errors=True)
    try:
        check_out(origin, scratch / "clone")
        gather(origin, scratch / "clone", scratch / "family")
        target.parent.mkdir(parents=True, exist_ok=True)
        if target.exists():
            target.rename(scratch / "earlier")
        (scratch / "family").rename(target)
    finally:
        shutil.rmtree(scratch, ignore_errors=True)


def fetch_missing(folder: Path, wanted: list[Origin]) -> int:
    """Returns how many could not be fetched."""
    failed = 0
    folder.mkdir(parents=True, exist_ok=True)
    with (folder / ".lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        for origin in wanted:
            if is_fetched(origin, folder / origin.folder):
                continue
            print(f"Fetching {origin.folder} from {origin.repository}", flush=True)
            try:
                fetch(origin, folder / origin.folder, folder / ".partial")
            except (FetchError, OSError) as error:
                print(f"error: {origin.folder} at {origin.commit}: {error}", file=sys.stderr)
                failed += 1
    return failed


def main() -> None:
    parser = argparse.ArgumentParser(prog="checks/fetch", description=__doc__)
    parser.add_argument(
        "--lists", type=absolute, default=LISTS, help="the folder with origins.tsv and paths.txt"
    )
    lists, folder = parser.parse_args().lists, families()
    try:
        wanted = origins(lists)
        if is_ready_made(folder):
            if missing := missing_paths(folder, lists):
                sys.exit(f"error: {folder} lacks {missing[0]}: set PUNCHCUT_FAMILIES to fetch anew")
        elif failed := fetch_missing(folder, wanted):
            sys.exit(f"{failed} of {len(wanted)} were not fetched. Run this again to try those.")
    except OSError as error:
        sys.exit(f"error: {error}")
    print(f"The families are in {folder}")


if __name__ == "__main__":
    main()
