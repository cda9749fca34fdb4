// The name of the glyph that is open.
let viewed;

// The glyph at even steps along one axis, side by side and laid over each other.
function axisSteps(glyph, { tag, name, range: [least, , most] }) {
  const others = axisValues().filter(([other]) => other !== tag);
  const values = [0, 1, 2, 3, 4, 5, 6].map((step) => +(least + ((most - least) * step) / 6).toFixed(1));
  const at = (value) => {
    const shown = setGlyph(glyph);
    shown.style.fontVariationSettings = settings([...others, [tag, value]]);
    return shown;
  };
  const steps = values.map((value) => make("figure", {}, at(value), make("figcaption", {}, `${value}`)));
  return [make("h2", {}, name ?? tag), make("div", { class: "steps" }, make("div", { class: "overlay" }, values.map(at)), steps)];
}

function viewGlyph(glyph) {
  if (!glyph) return;
  viewed = glyph.name;
  $("glyph-name").textContent = glyph.name;
  $("glyph-facts").textContent = [glyph.code && codePoint(glyph.code), `glyph ${glyph.id}`].filter(Boolean).join(", ");
  fill("glyph-masters", masterFigures(glyph.name, DATA.masters.length > 3 ? 300 : 420).filter(Boolean));
  const alone = make("div", { class: "steps" }, setGlyph(glyph));
  fill("glyph-axes", font.axes.length ? font.axes.flatMap((axis) => axisSteps(glyph, axis)) : [alone]);
  if (!$("glyph-view").open) $("glyph-view").showModal();
}

function stepGlyph(step) {
  viewGlyph(font.glyphs[font.glyphs.findIndex((glyph) => glyph.name === viewed) + step]);
}

function openCell(event) {
  const id = event.target.closest("[data-id]")?.dataset.id;
  if (!id || (event.type === "keydown" && event.key !== "Enter")) return;
  event.preventDefault();
  viewGlyph(font.glyphs[id - 1]);
}

for (const grid of [$("glyphs"), $("colour")]) grid.onclick = grid.onkeydown = openCell;
$("previous").onclick = () => stepGlyph(-1);
$("next").onclick = () => stepGlyph(1);
$("close").onclick = () => $("glyph-view").close();
$("glyph-view").onkeydown = (event) => {
  const step = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
  if (step) stepGlyph(step);
};

