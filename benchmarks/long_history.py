"""Makes a repository in which each commit changes the width of one layer of a Glyphs file."""

import random
import re
import subprocess
from pathlib import Path


def write_history(source: Path, folder: Path, commits: int) -> Path:
    """Returns the checked-out source. Every fiftieth commit changes H."""
    subprocess.run(["git", "init", "-qb", "main", folder], check=True)
    text, chance = bytearray(source.read_bytes()), random.Random(1)
    last_digits = [found.end() - 2 for found in re.finditer(rb"\nwidth = \d+;", text)]
    of_h = next(at for at in last_digits if at > text.index(b"glyphname = H;"))
    command = ["git", "fast-import", "--quiet"]
    with subprocess.Popen(command, cwd=folder, stdin=subprocess.PIPE) as git:
        assert git.stdin
        for number in range(commits):
            at = of_h if number % 50 == 0 else chance.choice(last_digits)
            text[at] = ord("0") + (text[at] - ord("0") + 1) % 10
            header = (
                f"commit refs/heads/main\ncommitter Benchmark <> {1_700_000_000 + number} +0000\n"
                f"data 4\nEdit\nM 644 inline {source.name}\ndata {len(text)}\n"
            )
            git.stdin.write(header.encode() + text)
    subprocess.run(["git", "reset", "-q", "--hard"], cwd=folder, check=True)
    return folder / source.name
