"""Times `check` against varLib.interpolatable, and `proof` and `diff` alone."""

import argparse
import subprocess
import tempfile
from pathlib import Path

from corpus import families
from measure import Command, compare, row, table, tool

# The command of interpolatable fails on Glyphs sources with a discrete axis, such as Rubik.
SOURCES = [
    "projects/figtree/sources/Figtree.glyphs",
    "corpus/oswald/sources/Oswald.glyphs",
    "projects/urbanist/sources/Urbanist.glyphs",
    "projects/fira-code/FiraCode.glyphs",
    "corpus/noto-naskh/sources/NotoNaskhArabic.glyphspackage",
    "corpus/noto-devanagari/sources/NotoSansDevanagari.glyphspackage",
    "corpus/public-sans/sources/ufo/PublicSans.designspace",
    "corpus/source-sans/Upright/SourceSans3VF-Upright.designspace",
]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("punchcut", type=lambda text: Path(text).resolve())
    parser.add_argument(
        "--runs", type=int, default=3, help="of interpolatable; punchcut gets 3 each"
    )
    arguments = parser.parse_args()
    punchcut, runs = arguments.punchcut, arguments.runs
    table("Family", "interpolatable", "`check`", "Times as fast", "`proof`", "`diff` of two fonts")
    with tempfile.TemporaryDirectory() as work:
        for name in SOURCES:
            source, fonts = families() / name, Path(work, Path(name).stem)
            build = [punchcut, "build", "-q", source, "--output-dir", fonts, "--format", "ttf,otf"]
            subprocess.run(build, check=True)
            # Interpolatable exits with 1 when it finds anything, which is no failure here.
            peer: Command = [tool("fonttools"), "varLib.interpolatable", "--json", source]
            tolerant: Command = ["sh", "-c", '"$@" | grep -q "}"', "sh", *peer]
            commands: list[tuple[Command, int]] = [
                (tolerant, runs),
                ([punchcut, "check", source], 3 * runs),
                ([punchcut, "proof", source], runs),
                ([punchcut, "diff", min(fonts.glob("*.ttf")), min(fonts.glob("*.otf"))], runs),
            ]
            theirs, ours, proof, diff = compare(commands, Path(work))
            row(source.stem, theirs, ours, f"{theirs.seconds / ours.seconds:.0f}", proof, diff)


if __name__ == "__main__":
    main()
