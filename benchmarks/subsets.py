"""Times subsetting and limiting axes beside fontTools and HarfBuzz.

The commands are timed as whole processes. HarfBuzz has no command here, so it is timed inside
Python from bytes to bytes, and so is punchcut's package beside it.
"""

import argparse
import io
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from statistics import median

import uharfbuzz as hb
from corpus import families
from measure import Command, compare, row, table, tool
from punchcut import subset
from punchcut.tables import TTFont

DEVANAGARI = "noto-devanagari/sources/NotoSansDevanagari.glyphspackage"
OSWALD = "oswald/sources/Oswald.glyphs"
SOURCE_SANS = "source-sans/Upright/SourceSans3VF-Upright.designspace"
Limits = dict[str, tuple[int, int]]
# The title, the source, the format, the code points to keep, and the limits.
CASES: list[tuple[str, str, str, str, Limits]] = [
    (
        "Noto Sans Devanagari",
        DEVANAGARI,
        "ttf",
        "20-7E,900-97F",
        {"wght": (300, 700), "wdth": (100, 100)},
    ),
    ("Source Sans 3", SOURCE_SANS, "ttf", "20-17F", {"wght": (300, 700)}),
    ("Oswald, CFF2", OSWALD, "otf", "20-17F", {"wght": (300, 600)}),
]


def milliseconds(work: Callable[[], object]) -> float:
    times = []
    for _ in range(15):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return 1000 * median(times)


def by_harfbuzz(data: bytes, codes: list[int], limits: Limits) -> bytes:
    face, request = hb.Face(data), hb.SubsetInput()
    request.unicode_set.update(codes)
    if limits:
        request.keep_everything()
    for tag, (least, most) in limits.items():
        assert request.set_axis_range(face, tag, least, most)
    return bytes(hb.subset(face, request).blob.data)


def by_package(data: bytes, codes: list[int], limits: Limits) -> bytes:
    font, output = TTFont(io.BytesIO(data)), io.BytesIO()
    if limits:
        font = font.limitAxes(limits)
    else:
        subsetter = subset.Subsetter()
        subsetter.populate(unicodes=codes)
        subsetter.subset(font)
    font.save(output)
    return output.getvalue()


def report(
    title: str, commands: list[Command], font: Path, codes: list[int], limits: Limits
) -> None:
    ours, theirs = compare([(commands[0], 15), (commands[1], 3)], font.parent)
    data = font.read_bytes()
    package, harfbuzz = (
        milliseconds(partial(make, data, codes, limits)) for make in (by_package, by_harfbuzz)
    )
    ratio = f"{theirs.seconds / ours.seconds:.0f}"
    times = (f"{1000 * cost.seconds:.0f} ms" for cost in (ours, theirs))
    row(title, *times, ratio, f"{package:.1f} ms", f"{harfbuzz:.1f} ms")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("punchcut", type=lambda text: Path(text).resolve())
    args = parser.parse_args()
    table(
        "Job", "punchcut", "fontTools", "Times as fast", "punchcut in Python", "HarfBuzz in Python"
    )
    for title, source, kind, codes, limits in CASES:
        with tempfile.TemporaryDirectory() as scratch:
            build = [
                args.punchcut,
                "-q",
                "build",
                families() / "corpus" / source,
                "--format",
                kind,
            ]
            subprocess.run([*build, "--output-dir", scratch], check=True)
            (font,) = Path(scratch).iterdir()
            options: Command = [font, f"--unicodes={codes}", "--output-file=subset"]
            commands: list[Command] = [
                [args.punchcut, "subset", *options],
                [tool("pyftsubset"), *options],
            ]
            report(f"Subset {title}", commands, font, subset.parse_unicodes(codes), {})
            spelled = [f"{tag}={least}:{most}" for tag, (least, most) in limits.items()]
            commands = [
                [args.punchcut, "instance", font, "--limit", ",".join(spelled)],
                [
                    sys.executable,
                    "-m",
                    "fontTools.varLib.instancer",
                    font,
                    *spelled,
                    "-o",
                    "limited",
                ],
            ]
            report(f"Limit {title}", commands, font, [], limits)


if __name__ == "__main__":
    main()
