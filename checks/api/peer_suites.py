"""Run the tests of the libraries that punchcut stands in for, with only their imports redirected.

The tests come from the installed defcon and from source distributions, and are unpacked into a
temporary folder. A suite is measured against the number of its tests that pass on the library
itself, which `--peers` prints. A test that is skipped, is not collected, or passes without running
any of punchcut's code does not count as passed.
"""

import importlib.util
import json
import math
import os
import shlex
import shutil
import subprocess
import sys
import tarfile
import tempfile
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple

from checks.common.cases import choose, conclude, parser, verdict_of
from checks.common.paths import TARGET

ARCHIVES = TARGET / "peer-suites"
VERSIONS = {"fonttools": "4.69.1", "ufolib2": "0.19.1", "ufo2ft": "3.11.0"}
# This asks for the name of ufoLib2's own module in a `repr`, which a stand-in should not claim.
EXCUSED = {"tests/objects/test_glyph.py::test_glyph_repr"}


class Suite(NamedTuple):
    name: str
    distribution: str
    arguments: str
    replaced: str
    on_peer: int
    """How many tests pass on the library itself."""
    share: float | None
    """The share of those that must pass. None stands for all but those of private fields."""


SUITES = [
    Suite("ufo2ft-objects", "ufo2ft", "tests -k 'not defcon'", "ufoLib2", 704, 1),
    Suite("ufo2ft-defcon", "ufo2ft", "tests -k 'not ufoLib2'", "defcon", 704, 1),
    Suite("defcon", "defcon", "defcon/test --import-mode=importlib", "defcon", 393, 0.9),
    Suite("ufoLib2", "ufolib2", "tests", "ufoLib2", 185, None),
    Suite("ufoLib", "fonttools", "Tests/ufoLib", "fontTools.ufoLib", 304, 0.9),
    Suite(
        "designspaceLib", "fonttools", "Tests/designspaceLib", "fontTools.designspaceLib", 117, 0.85
    ),
    Suite("cu2qu", "fonttools", "Tests/cu2qu", "fontTools.cu2qu", 80, 0.85),
    Suite("models", "fonttools", "Tests/varLib/models_test.py", "fontTools.varLib.models", 44, 1),
]


def archive(distribution: str) -> Path:
    """A source distribution, which pip downloads once."""
    version = VERSIONS[distribution]
    path = ARCHIVES / f"{distribution}-{version}.tar.gz"
    if not path.exists():
        download = ["download", "--quiet", "--no-deps", "--no-binary", distribution]
        wanted = ["--dest", str(ARCHIVES), f"{distribution}=={version}"]
        subprocess.run([sys.executable, "-m", "pip", *download, *wanted], check=True)
    return path


def unpack_tests(suite: Suite, folder: Path) -> None:
    """Puts the tests in `folder`, without the library's own code."""
    if suite.distribution == "defcon":
        spec = importlib.util.find_spec("defcon")
        assert spec and spec.origin, "defcon is not installed"
        shutil.copytree(Path(spec.origin).parent / "test", folder / "defcon" / "test")
        return
    with tarfile.open(archive(suite.distribution)) as tar:
        for member in tar:
            member.name = member.name.partition("/")[2]
            if member.name.startswith(("tests/", "Tests/")):
                tar.extract(member, folder, filter="data")


def run(suite: Suite, on_peer: bool, verbose: bool) -> Counter[str]:
    """The number of the suite's tests with each outcome."""
    with tempfile.TemporaryDirectory() as scratch:
        folder, outcomes = Path(scratch), Path(scratch, "outcomes.json")
        unpack_tests(suite, folder)
        environment = {
            **os.environ,
            "PUNCHCUT_STANDS_IN": "" if on_peer else suite.replaced,
            "PUNCHCUT_OUTCOMES": str(outcomes),
        }
        options = "-q --continue-on-collection-errors --disable-warnings --tb=short"
        # fontTools and ufo2ft name their classes of tests the other way round.
        classes = ["-o", "python_classes=Test* *Test"]
        arguments = [*options.split(), *classes, *shlex.split(suite.arguments)]
        command = [sys.executable, "-m", "pytest", "-p", "checks.api.stand_ins", *arguments]
        result = subprocess.run(
            command, cwd=folder, env=environment, capture_output=True, text=True, timeout=900
        )
        if verbose or not outcomes.exists():
            print(result.stdout, result.stderr)
        tests = json.loads(outcomes.read_text()) if outcomes.exists() else {}
    counts: Counter[str] = Counter()
    for name, test in tests.items():
        outcome = test["outcome"]
        if outcome == "passed" and not on_peer and not test["reached"]:
            outcome = "without punchcut"
            if verbose:
                print(f"{name} runs none of punchcut's code")
        elif outcome == "failed" and name in EXCUSED:
            outcome = "excused"
        elif outcome == "failed" and test["private"]:
            outcome = "private"
        counts[outcome] += 1
    return counts


def required(suite: Suite, counts: Counter[str]) -> int:
    """How many tests must pass. Those that need no punchcut cannot, and are not asked to."""
    reachable = suite.on_peer - counts["without punchcut"]
    if suite.share is None:
        return reachable - counts["private"] - counts["excused"]
    return min(math.ceil(suite.share * suite.on_peer), reachable)


def main() -> None:
    arguments = parser(__doc__)
    arguments.add_argument("--peers", action="store_true", help="run on the libraries themselves")
    arguments.add_argument("--verbose", action="store_true", help="print what pytest prints")
    options = arguments.parse_args()
    suites = list(choose({suite.name: suite for suite in SUITES}, options.filters).values())
    with ThreadPoolExecutor(2) as pool:
        list(pool.map(archive, VERSIONS.keys() & {suite.distribution for suite in suites}))
        results = list(pool.map(lambda s: run(s, options.peers, options.verbose), suites))
    verdicts = []
    for suite, counts in zip(suites, results, strict=True):
        needed = required(suite, counts)
        is_met = counts["passed"] >= needed > 0
        verdicts.append(verdict_of(suite.name, [] if is_met else ["too few tests pass"]))
        failures = counts["failed"] + counts["private"] + counts["excused"]
        print(
            f"{suite.name}: {counts['passed']} of {suite.on_peer}"
            f" pass, and {needed} must; {failures} fail ({counts['private']} use private names,"
            f" {counts['excused']} are excused), {counts['skipped']} are skipped,"
            f" {counts['without punchcut']} run none of punchcut's code"
        )
    conclude(verdicts)


if __name__ == "__main__":
    main()
