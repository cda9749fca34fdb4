"""Times whole releases beside gftools builder, and prints a Markdown table."""

import argparse
import csv
import os
import shutil
import tempfile
from pathlib import Path

from measure import Command, compare, row, table, tool

RUNS = 5


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("punchcut", type=lambda text: Path(text).resolve())
    parser.add_argument("--shared", type=Path, default=Path("../shared"))
    args = parser.parse_args()
    # gftools finds the programs of its steps by their names.
    os.environ["PATH"] = f"{tool('gftools').parent}{os.pathsep}{os.environ['PATH']}"
    projects = args.shared / "projects"
    with (projects / "releases.tsv").open() as file:
        configs = [Path(entry["config"]) for entry in csv.DictReader(file, delimiter="\t")]
    table("Project", "Files", "punchcut", "gftools builder", "Times as fast")
    for config in configs:
        with tempfile.TemporaryDirectory() as folder:
            scratch, name = Path(folder), config.parts[0]
            copy = shutil.copytree(projects / name, scratch / name, copy_function=shutil.copyfile)
            for inner in (copy, *filter(Path.is_dir, copy.rglob("*"))):
                inner.chmod(0o755)
            ours: Command = [args.punchcut, "build", scratch / config, "--output-dir", "fonts"]
            theirs: Command = [tool("gftools"), "builder", scratch / config]
            # gftools runs once: it takes minutes, and a second run would find its work done.
            own, peer = compare([(ours, RUNS), (theirs, 1)], scratch)
            count = sum(path.is_file() for path in (scratch / "run").rglob("*"))
            row(name, count, own, peer, f"{peer.seconds / own.seconds:.0f}")


if __name__ == "__main__":
    main()
