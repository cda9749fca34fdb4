"""Splits a font by script, and shows in Chromium that a page loads only the files that it needs.

Each text must also be as wide as it is in the whole font.
"""

import tempfile
from pathlib import Path

from checks.common.browser import evaluate
from checks.common.cases import choose, conclude, parser, verdict_of
from checks.common.commands import build, run
from checks.common.paths import families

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
// A text may ask for its next file only once the one before has come.
for (let round = 0; round < 4; round++) {
  document.body.offsetWidth;
  await document.fonts.ready;
  await new Promise((done) => setTimeout(done, 50));
}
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
    # CSS takes the height of a line from the first font that has a space, which is the Latin one.
    # Chromium fetches it for that whenever the text's own file is slow to come.
    if "latin" not in needed:
        expected["latin"] = states["latin"]
    found = [f"{name} is {state}" for name, state in states.items() if state != expected[name]]
    found += [f"there is no file for {name}" for name in needed - states.keys()]
    split, unsplit = result["widths"]
    if abs(split - unsplit) > 0.5:
        found.append(f"it is {split} wide, and {unsplit} in the whole font")
    return found


def main() -> None:
    args = parser(__doc__).parse_args()
    texts = choose(TEXTS, args.filters)
    source = families() / "corpus/oswald/sources/Oswald.glyphs"
    with tempfile.TemporaryDirectory() as scratch:
        (whole,) = build(args.punchcut, source, Path(scratch))
        run(args.punchcut, "subset", whole, "--split")
        css = whole.with_suffix(".css")
        conclude(verdict_of(text, faults(text, texts[text], css, whole)) for text in texts)


if __name__ == "__main__":
    main()
