"""Checks in Chromium the proof, the pages of a check and a difference, and glyphs made from SVG."""

import plistlib
import subprocess
import time

import ufoLib2

from checks.common.browser import chromium, evaluate
from checks.common.projects import Case, Project, main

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
const frames = async () => {
  for (const _ of [1, 2, 3]) await new Promise(requestAnimationFrame);
};
const visit = (element) => (element.scrollIntoView(), frames());
await frames();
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
await visit($("incompatible"));
return { ...result, loaded: [...document.fonts].every((font) => font.status === "loaded"),
  kerns: unkerned > plain, varies: width() !== unkerned && axis.value !== axis.defaultValue,
  waterfall: shown("#waterfall .set").every((row) => row.textContent === "AVATo"),
  glyphs: $("glyphs").children.length > 300, strings: $("kerning").children.length > 20,
  incompatible: shown("#incompatible h3").map((name) => name.textContent),
  drawn: shown("#incompatible svg").length > 1 };
"""

DIFFERENCE = """
const names = () =>
  shown("#glyphs-changes article").map((card) => card.dataset.name).sort().join();
result.composite = shown("#composites-changes [data-name=oacute]").length;
result.kerned = shown("#spacing-changes [data-name=To]").length;
await visit($("spacing-changes"));
result.pictures = shown("[data-name=To] svg").length;
await visit($("glyphs-changes"));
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

SCRIPT = """
const ink = (element) => {
  const range = new Range();
  range.selectNodeContents(element);
  return range.getBoundingClientRect();
};
const overflows = (element) => element.scrollWidth > element.clientWidth + 1;
const rows = shown("#waterfall .set");
result.clipped = rows.some((row) => getComputedStyle(row).overflowY !== "visible"
  || ink(row).height > row.clientHeight + 1);
result.languages = $("language").length > 1;
const sample = document.querySelector("#samples [data-tag=locl] .pairs > span");
set($("language"), { value: sample.querySelector(".with").lang });
result.chosen = $("text").lang === sample.querySelector(".with").lang && $("text").lang !== "";
result.named = shown("#features label").every((label) => label.lastChild.length > 4);
await visit($("marks"));
result.marks = shown("#marks .set").length > 0 && !shown("#marks .set").some(overflows);
const cells = [...$("glyphs").children];
const lengths = font.glyphs.map(({ name }) => name.length);
const longest = cells[lengths.indexOf(Math.max(...lengths))];
await visit(longest);
result.cut = overflows(longest.lastChild);
cells[font.glyphs.findIndex(({ name }) => DATA.drawings[name][0].path
  && DATA.drawings[name][0].anchors)].click();
result.view = [".node", ".handle", "text.anchor"].every((part) => shown(`dialog ${part}`).length)
  && shown("dialog .steps figure").length === 7 * font.axes.length;
return { ...result, wide: overflows(document.documentElement) };
"""

FINDINGS = """
const card = document.querySelector("#kind-reversed-contour article");
const faults = [...card.querySelectorAll(".fault")].map((path) => path.getAttribute("d"));
set($("filter"), { value: "nothing of the kind" });
return { ...result, glyph: card.dataset.name, scenes: new Set(faults.filter(Boolean)).size,
  filtered: shown("article").length };
"""

# The longest time in milliseconds that a frame takes while the page is scrolled from end to end.
SCROLL = """
let longest = 0;
for (let step = 0; step <= 40; step++) {
  const start = performance.now();
  scrollTo(0, (document.documentElement.scrollHeight * step) / 40);
  await new Promise(requestAnimationFrame);
  longest = Math.max(longest, performance.now() - start);
}
return longest;
"""

WATCHED = """
window.width = () => {
  const range = new Range();
  range.selectNodeContents($("text"));
  return range.getBoundingClientRect().width;
};
window.state = () => [$("text").textContent, $("axes").querySelector("input").value, scrollY,
  document.querySelector("[name=kern]").checked];
window.until = async (isDone) => {
  for (let tries = 0; tries < 1500 && !isDone(); tries++) {
    await new Promise((resume) => setTimeout(resume, 20));
  }
  return isDone();
};
set($("text"), { textContent: "HHH" });
set($("axes").querySelector("input"), { value: 650 });
set(document.querySelector("[name=kern]"), { checked: false });
scrollTo(0, 2500);
await frames();
window.before = width();
return state();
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
    project.run("kern fit", f"--left T --right o --distance 20 --masters {lighter} --write")
    project.run("diff", "--html diff.html")
    result = evaluate((project.folder / "diff.html").read_text(), HELPERS + DIFFERENCE)
    expected = {
        "composite": 1,
        "kerned": 1,
        "pictures": 3,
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


def script(project: Project) -> None:
    """A proof of a script with tall letters, marks and languages."""
    project.run("proof")
    result = evaluate((project.folder / "proof.html").read_text(), HELPERS + SCRIPT)
    working = dict.fromkeys(["languages", "chosen", "named", "marks", "view"], True)
    faults = dict.fromkeys(["clipped", "cut", "wide"], False)
    assert result == {**SELF_CONTAINED, **working, **faults}, result


def findings(project: Project) -> None:
    black = ufoLib2.Font.open(project.source.with_name("PublicSans-Black.ufo"))
    black["I"].contours[0].points.reverse()
    black.save()
    project.run("check", "--html check.html")
    result = evaluate((project.folder / "check.html").read_text(), HELPERS + FINDINGS)
    assert result == {**SELF_CONTAINED, "glyph": "I", "scenes": 3, "filtered": 0}, result


def unlike_colours(project: Project) -> None:
    """A family that does not build, since one master paints a glyph in another colour."""
    key = "com.github.googlei18n.ufo2ft."
    for index, path in enumerate(sorted(project.source.parent.glob("PublicSans-*.ufo/lib.plist"))):
        lib = plistlib.loads(path.read_bytes())
        solid = {"Format": 2, "PaletteIndex": index % 2, "Alpha": 1}
        lib[key + "colorPalettes"] = [[[1, 0, 0, 1], [0, 0, 1, 1]]]
        lib[key + "colorLayers"] = {"A": {"Format": 10, "Glyph": "V", "Paint": solid}}
        path.write_bytes(plistlib.dumps(lib))
    assert "colour layers" in project.call(project.punchcut, "build", project.source, status=1)
    project.run("proof")
    read = """return [shown("#errors pre").length, shown("#axes input").length,
      $("colour").textContent.endsWith("A")]"""
    assert evaluate((project.folder / "proof.html").read_text(), HELPERS + read) == [1, 1, True]


def follow_saves(project: Project, address: str) -> None:
    with chromium() as tab:
        tab.open(address)
        state = tab.run(HELPERS + WATCHED)
        good = project.source.read_text()
        project.source.write_text(good[: len(good) // 2])
        assert tab.run('return until(() => $("errors").checkVisibility())')
        assert tab.run("return width() === before")
        # Each H gets wider, which the same text shows as soon as the font is replaced.
        start = good.index("glyphname = H;")
        end = good.index("glyphname", start + 1)
        wider = good[start:end].replace("width = ", "width = 1")
        project.source.write_text(good[:start] + wider + good[end:])
        assert tab.run("return until(() => width() > before)")
        assert tab.run('return until(() => !$("errors").checkVisibility())')
        assert tab.run("return state()") == state == ["HHH", "650", 2500, False], state


def watched(project: Project) -> None:
    command = [str(project.punchcut), "proof", str(project.source), "--watch"]
    server = subprocess.Popen(command, text=True, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL)
    with server:
        try:
            assert server.stdout
            follow_saves(project, server.stdout.readline().split()[1])
        finally:
            server.terminate()


def large(project: Project) -> None:
    """The pages of 5,000 glyphs open and scroll. The limits leave room for a busy machine."""
    project.run("proof")
    project.run("check", "--html check.html")
    project.commit("first")
    project.run("edit", "move --by 9,0")
    project.run("diff", "--html diff.html")
    with chromium() as tab:
        for page in ("proof", "check", "diff"):
            start = time.monotonic()
            tab.open(project.folder / f"{page}.html")
            tab.run(HELPERS)
            seconds, frame = time.monotonic() - start, tab.run(SCROLL)
            print(f"{page}.html opens in {seconds:.1f} s; its slowest frame takes {frame:.0f} ms")
            assert seconds < 6 and frame < 1000, page


if __name__ == "__main__":
    oswald = "corpus/oswald/sources/Oswald.glyphs"
    public_sans = "corpus/public-sans/sources/ufo/PublicSans.designspace"
    cases: list[Case] = [
        (large, "projects/noto-math/sources/NotoSansMath.glyphspackage"),
        (script, "corpus/noto-naskh/sources/NotoNaskhArabic.glyphspackage"),
        (script, "corpus/noto-devanagari/sources/NotoSansDevanagari.glyphspackage"),
        (findings, public_sans),
        (unlike_colours, public_sans),
        (watched, oswald),
    ]
    for source in (oswald, public_sans):
        cases += [(check, source) for check in (proof, difference, colours)]
    main(__doc__, cases)
