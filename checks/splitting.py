"""Splits a font by script, and shows in Chromium that a page loads only the files that it needs.

Each text must also be as wide as it is in the whole font.
"""

import argparse
import subprocess
import sys
import tempfile
from pathlib import Path

from browser import evaluate

# A text, and the ranges that it needs.
TEXTS = {
    "Affable Waffles, 1984": {"latin"},
    "Привет": {"cyrillic"},
    "Привет, world": {"cyrillic", "latin"},
    "Łódź": {"latin", "latin-ext"},
    "Việt": {"latin", "vietnamese"},
    "Ѣѣ": {"cyrillic-ext"},
}
# Kerning does not reach from one file to another, so it is on only where one file will do.
PAGE = """<meta charset="utf-8"><link rel="stylesheet" href="{css}">
<style>@font-face {{ font-family: Whole; src: url({whole}); font-weight: 200 700 }}
span {{ font-size: 200px; font-weight: 600; white-space: pre; font-kerning: {kerning} }}</style>
<body><span style="font-family: Oswald">{text}</span>
<span style="font-family: Whole">{text}</span>"""
# The faces are in the order of the style sheet.
SCRIPT = """
document.body.offsetWidth;
await document.fonts.ready;
const faces = [...document.fonts].filter((face) => face.family.includes("Oswald"));
const widths = [...document.querySelectorAll("span")].map((s) => s.getBoundingClientRect().width);
return { states: faces.map((face) => face.status), widths };"""


def faults(text: str, needed: set[str], css: Path, whole: Path) -> list[str]:
    ranges = [line[3:-3] for line in css.read_text().splitlines() if line.startswith("/* ")]
    kerning = "normal" if len(needed) == 1 else "none"
    page = PAGE.format(css=css.as_uri(), whole=whole.as_uri(), text=text, kerning=kerning)
    result = evaluate(page, SCRIPT)
    states = dict(zip(ranges, result["states"], strict=True))
    expected = {name: "loaded" if name in needed else "unloaded" for name in ranges}
    found = [f"{name} is {state}" for name, state in states.items() if state != expected[name]]
    found += [f"there is no file for {name}" for name in needed - states.keys()]
    split, unsplit = result["widths"]
    if abs(split - unsplit) > 0.5:
        found.append(f"it is {split} wide, and {unsplit} in the whole font")
    return found


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("punchcut", type=lambda text: Path(text).resolve())
    parser.add_argument("--shared", type=lambda text: Path(text).resolve(), default="../shared")
    args = parser.parse_args()
    source, failed = args.shared / "corpus/oswald/sources/Oswald.glyphs", 0
    with tempfile.TemporaryDirectory() as scratch:
        subprocess.run([args.punchcut, "-q", "build", source, "--output-dir", scratch], check=True)
        (whole,) = Path(scratch).iterdir()
        subprocess.run([args.punchcut, "subset", whole, "--split"], check=True)
        for text, needed in TEXTS.items():
            found = faults(text, needed, whole.with_suffix(".css"), whole)
            print(f"{text}: {'; '.join(found) or 'loads ' + ', '.join(sorted(needed))}")
            failed += bool(found)
    print(f"{len(TEXTS) - failed} passed, {failed} failed, 0 skipped")
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
