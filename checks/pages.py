"""Checks in Chromium the proof, the page of a difference, and colour glyphs made from SVG."""

from browser import evaluate
from projects import Project, main

SVG = """<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 100 100">
<path d="M0 0H100V100H0Z M60 10H90V40H60Z" fill="#e02010" fill-rule="evenodd"/>
<g transform="translate(25 75)">
<circle r="15" fill="#1040f0" stroke="#00a040" stroke-width="8"/></g>
</svg>"""

HELPERS = """
await document.fonts.ready;
const shown = (selector) =>
  [...document.querySelectorAll(selector)].filter((e) => e.checkVisibility());
const set = (control, values) =>
  Object.assign(control, values).dispatchEvent(new Event("input", { bubbles: true }));
const press = (key) =>
  document.activeElement.dispatchEvent(new KeyboardEvent("keydown", { key, bubbles: true }));
const paper = () => getComputedStyle(document.body).backgroundColor;
const light = paper();
$("theme").click();
const requests = performance.getEntriesByType("resource").length;
const result = { themes: paper() !== light, requests };
"""

PROOF = """
const width = () => {
  const range = new Range();
  range.selectNodeContents($("text"));
  return range.getBoundingClientRect().width;
};
set($("text"), { textContent: "AVATo" });
const [plain, axis] = [width(), shown("#axes input")[0]];
set(document.querySelector("[name=kern]"), { checked: false });
const unkerned = width();
set($("instance"), { value: $("instance").length - 2 });
return { ...result, loaded: [...document.fonts].every((font) => font.status === "loaded"),
  kerns: unkerned > plain, varies: width() !== unkerned && axis.value !== axis.defaultValue,
  waterfall: shown("#waterfall .set").every((row) => row.textContent === "AVATo"),
  glyphs: $("glyphs").children.length > 300, strings: $("kerning").children.length > 20,
  incompatible: shown("#incompatible h3").map((name) => name.textContent),
  drawn: shown("#incompatible svg").length > 1 };
"""

DIFFERENCE = """
const names = () => shown("article").map((card) => card.dataset.name).sort().join();
result.all = names();
result.marked = shown("[data-name=H] circle.new").length > 3 && shown("path.old").length > 0;
press("j");
result.focused = document.activeElement.tagName;
set($("master"), { value: [...$("master").options].find((o) => /Bold|Black/.test(o.value)).value });
result.heaviest = names();
set($("master"), { value: "" });
press("/");
set(document.activeElement, { value: "o" });
return { ...result, filtered: names() };
"""

COLOURS = """
const context = new OffscreenCanvas(400, 400).getContext("2d");
context.font = "200px proof0";
context.fillText("\\u2603", 0, 300);
const { width, actualBoundingBoxAscent: top } = context.measureText("\\u2603");
const at = ([x, y]) => context.getImageData(x * width, 300 - top + y * width, 1, 1).data.join();
return { colours: [[0.2, 0.2], [0.75, 0.25], [0.25, 0.75], [0.4, 0.75]].map(at),
  listed: shown("#colour figcaption").map((name) => name.textContent) };
"""

SELF_CONTAINED = {"themes": True, "requests": 0}


def proof(project: Project) -> None:
    heaviest = "Bold" if project.source.suffix == ".glyphs" else "Black"
    project.run("edit", f"to-quadratic --glyphs ampersand --masters {heaviest}")
    project.run("proof")
    result = evaluate((project.folder / "proof.html").read_text(), HELPERS + PROOF)
    working = dict.fromkeys(["loaded", "kerns", "varies", "waterfall", "glyphs", "strings"], True)
    assert result == {**SELF_CONTAINED, **working, "incompatible": ["ampersand"], "drawn": True}, (
        result
    )


def difference(project: Project) -> None:
    project.commit("first")
    project.run("edit", "move --by 9,0 --glyphs H")
    lighter = "Regular" if project.source.suffix == ".glyphs" else "Thin"
    project.run("edit", f"skew --by 5 --glyphs o --masters {lighter}")
    project.run("diff", "--html diff.html")
    result = evaluate((project.folder / "diff.html").read_text(), HELPERS + DIFFERENCE)
    expected = {
        "all": "H,o",
        "marked": True,
        "focused": "ARTICLE",
        "heaviest": "H",
        "filtered": "o",
    }
    assert result == {**SELF_CONTAINED, **expected}, result


def colours(project: Project) -> None:
    (project.folder / "uni2603.svg").write_text(SVG)
    project.run("edit", "colour-layers --svg .")
    project.run("proof")
    result = evaluate((project.folder / "proof.html").read_text(), HELPERS + COLOURS)
    painted = ["224,32,16,255", "0,0,0,0", "16,64,240,255", "0,160,64,255"]
    assert result == {"colours": painted, "listed": ["uni2603"]}, result


if __name__ == "__main__":
    sources = ["oswald/sources/Oswald.glyphs", "public-sans/sources/ufo/PublicSans.designspace"]
    main(__doc__, [(check, source) for source in sources for check in (proof, difference, colours)])
