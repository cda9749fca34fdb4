"""`checks/fetch`, on a repository that each test makes."""

import os
import subprocess
from pathlib import Path

import pytest

pytestmark = pytest.mark.skipif(os.name != "posix", reason="the checks need POSIX file locks")

FETCH = Path(__file__).parents[2] / "checks" / "fetch"
UFO = "One (a) [wght].ufo"
ENVIRONMENT = {
    "PATH": os.environ["PATH"],
    "GIT_CONFIG_NOSYSTEM": "1",
    # No test can reach another computer.
    "GIT_ALLOW_PROTOCOL": "file",
}


class Upstream:
    """A repository with two commits, and lists that ask for two folders of the first."""

    def __init__(self, root: Path) -> None:
        self.root, self.repository, self.families = root, root / "upstream", root / "families"
        self.repository.mkdir()
        self.git("init", "-q")
        self.first = self.commit("first")
        self.second = self.commit("second")
        self.write_lists(self.first)

    def git(self, *arguments: str) -> str:
        command = ["git", "-c", "user.name=Test", "-c", "user.email=test@example.org", *arguments]
        return subprocess.check_output(command, cwd=self.repository, env=ENVIRONMENT, text=True)

    def commit(self, text: str) -> str:
        for name in ("OFL.txt", "sources/A.glyphs", "sources/Old.glyphs", f"tests/{UFO}/lib.plist"):
            (self.repository / name).parent.mkdir(parents=True, exist_ok=True)
            (self.repository / name).write_text(text)
        self.git("add", ".")
        self.git("commit", "-qm", text)
        return self.git("rev-parse", "HEAD").strip()

    def write_lists(self, commit: str, source: str = "sources/A.glyphs") -> None:
        address = self.repository.as_uri()
        (self.root / "origins.tsv").write_text(
            "folder\trepository\tcommit\tpath\n"
            f"corpus/a\t{address}\t{commit}\t.\n"
            f"samples/b\t{address}\t{self.first}\ttests\n"
        )
        (self.root / "paths.txt").write_text(f"corpus/a/{source}\nsamples/b/{UFO}\n")

    def fetch(self, status: int = 0) -> str:
        variables = {**ENVIRONMENT, "PUNCHCUT_FAMILIES": str(self.families)}
        command = [str(FETCH), "--lists", str(self.root)]
        done = subprocess.run(command, env=variables, capture_output=True, text=True)
        assert done.returncode == status and "Traceback" not in done.stderr, done.stderr
        return done.stdout + done.stderr

    def fetched(self) -> dict[str, str]:
        found = {}
        for path in self.families.rglob("*"):
            if path.is_file() and not path.name.startswith("."):
                found[path.relative_to(self.families).as_posix()] = path.read_text()
        return found


@pytest.fixture
def upstream(tmp_path: Path) -> Upstream:
    return Upstream(tmp_path)


WHOLE = {
    "corpus/a/OFL.txt": "first",
    "corpus/a/sources/A.glyphs": "first",
    "samples/b/OFL.txt": "first",
    f"samples/b/{UFO}/lib.plist": "first",
}


@pytest.mark.parametrize("server_filters", ["true", "false"])
def test_keeps_the_listed_paths_of_the_commit(upstream: Upstream, server_filters: str) -> None:
    upstream.git("config", "uploadpack.allowFilter", server_filters)
    upstream.fetch()
    assert upstream.fetched() == WHOLE


def test_a_second_run_needs_no_repository(upstream: Upstream) -> None:
    upstream.fetch()
    upstream.repository.rename(upstream.root / "gone")
    assert "Fetching" not in upstream.fetch()


def test_a_new_commit_replaces_the_family_only_once_it_is_fetched(upstream: Upstream) -> None:
    upstream.fetch()
    upstream.write_lists("1" * 40)
    upstream.fetch(status=1)
    assert upstream.fetched() == WHOLE
    upstream.write_lists(upstream.second)
    upstream.fetch()
    assert upstream.fetched()["corpus/a/sources/A.glyphs"] == "second"


@pytest.mark.parametrize(
    ("commit", "source", "message"),
    [
        ("1" * 40, "sources/A.glyphs", "git fetch failed"),
        ("main", "sources/A.glyphs", "all 40 digits"),
        ("", "sources/B.glyphs", "has no sources/B.glyphs"),
    ],
)
def test_a_failure_leaves_nothing_and_is_tried_again(
    upstream: Upstream, commit: str, source: str, message: str
) -> None:
    upstream.write_lists(commit or upstream.first, source)
    printed = upstream.fetch(status=1)
    assert "error: corpus/a" in printed and message in printed
    assert not (upstream.families / "corpus/a").exists()
    upstream.write_lists(upstream.first)
    assert "samples/b" not in upstream.fetch()
    assert upstream.fetched() == WHOLE


def test_what_a_killed_run_left_is_not_used(upstream: Upstream) -> None:
    for left in ("clone/.git/index.lock", "family/sources/Half.glyphs"):
        (upstream.families / ".partial" / left).parent.mkdir(parents=True)
        (upstream.families / ".partial" / left).touch()
    upstream.fetch()
    assert upstream.fetched() == WHOLE


def test_a_family_that_lost_a_file_is_fetched_again(upstream: Upstream) -> None:
    upstream.fetch()
    (upstream.families / "corpus/a/sources/A.glyphs").unlink()
    upstream.fetch()
    assert upstream.fetched() == WHOLE


def test_a_folder_from_elsewhere_is_neither_trusted_nor_replaced(upstream: Upstream) -> None:
    own = upstream.families / "corpus/a/sources/A.glyphs"
    own.parent.mkdir(parents=True)
    own.write_text("mine")
    assert "move it away" in upstream.fetch(status=1)
    assert own.read_text() == "mine"


def test_a_ready_made_collection_is_only_checked(upstream: Upstream) -> None:
    upstream.families.mkdir()
    (upstream.families / "origins.tsv").touch()
    assert "lacks corpus/a/sources/A.glyphs" in upstream.fetch(status=1)
    assert list(upstream.fetched()) == ["origins.tsv"]
