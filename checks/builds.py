"""Run the shared comparison with fontmake, and also fail a build that is too large."""

import argparse
import re
import subprocess
import sys
from pathlib import Path

LARGEST_RATIO = 1.02


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("punchcut", type=Path)
    parser.add_argument("prefixes", nargs="+", help="how the ids of the builds start")
    parser.add_argument("--shared", type=Path, default=Path("../shared"))
    args = parser.parse_args()
    tool = args.shared / "tools" / "check_builds.py"
    command = [sys.executable, tool, args.punchcut, *args.prefixes]
    done = subprocess.run(command, stdout=subprocess.PIPE, text=True)
    totals = re.search(r"^(\d+) passed, (\d+) failed$", done.stdout, re.MULTILINE)
    if totals is None:
        sys.exit(f"{done.stdout}the comparison did not finish")
    print(done.stdout[: totals.start()], end="")
    sizes = re.findall(r"^(\S+): equivalent, ([\d.]+) of", done.stdout, re.MULTILINE)
    for name, ratio in sizes:
        if float(ratio) > LARGEST_RATIO:
            print(f"{name}: over {LARGEST_RATIO} of the reference's size")
    passed = sum(float(ratio) <= LARGEST_RATIO for _, ratio in sizes)
    failed = int(totals[1]) + int(totals[2]) - passed
    print(f"{passed} passed, {failed} failed")
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
