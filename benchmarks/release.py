"""Times whole releases beside gftools builder, and prints a Markdown table."""

import argparse
import os
import tempfile
from pathlib import Path

from corpus import families, release_configs, writable_copy
from measure import Command, compare, row, table, tool

RUNS = 5


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("punchcut", type=lambda text: Path(text).resolve())
    args = parser.parse_args()
    # gftools finds the programs of its steps by their names.
    os.environ["PATH"] = f"{tool('gftools').parent}{os.pathsep}{os.environ['PATH']}"
    projects = families() / "projects"
    table("Project", "Files", "punchcut", "gftools builder", "Times as fast")
    for config in release_configs().values():
        with tempfile.TemporaryDirectory() as folder:
            scratch, name = Path(folder), config.parts[0]
            writable_copy(projects / name, scratch / name)
            ours: Command = [args.punchcut, "build", scratch / config, "--output-dir", "fonts"]
            theirs: Command = [tool("gftools"), "builder", scratch / config]
            # gftools runs once: it takes minutes, and a second run would find its work done.
            own, peer = compare([(ours, RUNS), (theirs, 1)], scratch)
            count = sum(path.is_file() for path in (scratch / "run").rglob("*"))
            row(name, count, own, peer, f"{peer.seconds / own.seconds:.0f}")


if __name__ == "__main__":
    main()
