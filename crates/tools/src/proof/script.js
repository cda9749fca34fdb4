// Shapers apply these unasked, so their switches start on.
const USUAL = new Set((
  "abvf abvm abvs akhn blwf blwm blws calt ccmp cfar cjct clig curs dist fin2 fin3 fina half haln " +
  "init isol kern liga ljmo locl mark med2 medi mkmk nukt pref pres pstf psts rclt rkrf rlig rphf " +
  "rvrn tjmo vatu vjmo").split(" "));
const PHRASES = [
  "Sphinx of black quartz, judge my vow", "Hamburgefonstiv", "A fine café in a little hotel",
  "Съешь же ещё этих мягких французских булок", "Ξεσκεπάζω την ψυχοφθόρα βδελυγμία",
  "نص حكيم له سر قاطع وذو شأن عظيم", "ऋषियों को सताने वाले दुष्ट राक्षसों के राजा",
];
const style = (name, value) => document.body.style.setProperty(name, value);
let font;

function sample() {
  const characters = font.glyphs.filter((g) => g.code).map((g) => String.fromCodePoint(g.code));
  const has = new Set([" ", ...characters]);
  const letters = characters.filter((character) => /\p{L}/u.test(character));
  const phrases = PHRASES.filter((phrase) => [...phrase].every((character) => has.has(character)));
  // Arabic and Devanagari fonts have Latin letters too, and are not made for them.
  const own = phrases.find((phrase) => /[\u0600-\u097f]/.test(phrase));
  return own ?? phrases[0] ?? (letters.length ? letters : characters).slice(0, 30).join("");
}

function update() {
  const sliders = [...$("axes").querySelectorAll("input")];
  sliders.forEach((slider) => (slider.previousSibling.value = slider.value));
  style("--axes", sliders.map((s) => `${JSON.stringify(s.name)} ${s.value}`).join() || "normal");
  const isHere = (instance) => instance.at.every((at, axis) => Math.abs(at - sliders[axis].value) < 0.051);
  $("instance").value = font.instances.findIndex(isHere);
  const switched = [...$("features").querySelectorAll("input")].filter((s) => s.checked !== s.defaultChecked);
  style("--features", switched.map((s) => `${JSON.stringify(s.name)} ${+s.checked}`).join() || "normal");
  style("--size", `${$("size").value}px`);
  $("size-value").value = $("size").value;
  const line = $("text").innerText.trim().split("\n")[0];
  $("waterfall").querySelectorAll(".set").forEach((row) => (row.textContent = line));
}

function fill(id, children) {
  $(id).replaceChildren();
  children.forEach((child) => $(id).append(child));
  const section = $(`${id}-section`);
  if (section) section.hidden = !children.length;
}

function cell(glyph) {
  const code = glyph.code ? ` U+${glyph.code.toString(16).toUpperCase().padStart(4, "0")}` : "";
  const shown = make("div", { class: "set" }, String.fromCodePoint(glyph.private));
  return make("figure", { title: glyph.name + code }, shown, make("figcaption", {}, glyph.name ?? ""));
}

function slider({ tag, name, range: [min, value, max] }) {
  const step = max - min > 50 && Number.isInteger(min + value + max) ? 1 : 0.1;
  return make("label", {}, name ?? tag, make("output"), make("input", { type: "range", name: tag, min, max, step, value }));
}

function show(index) {
  font = DATA.fonts[index];
  style("--font", `proof${index}`);
  $("summary").textContent = `${font.glyphs.length + 1} glyphs`;
  fill("axes", font.axes.map(slider));
  const named = font.instances.map((instance, value) => make("option", { value }, instance.name ?? ""));
  fill("instance", [make("option", { value: -1, disabled: "" }, "Custom"), ...named]);
  $("instance-choice").hidden = !named.length;
  fill("features", font.features.map((name) =>
    make("label", {}, make("input", { type: "checkbox", name, ...(USUAL.has(name) && { checked: "" }) }), name)));
  $("feature-choice").hidden = !font.features.length;
  fill("glyphs", font.glyphs.map(cell));
  fill("colour", font.glyphs.filter((glyph) => glyph.colour).map(cell));
  const codes = new Map(font.glyphs.map((glyph) => [glyph.name, glyph.code ?? glyph.private]));
  const spell = (names) => names.filter((n) => codes.has(n)).map((n) => String.fromCodePoint(codes.get(n))).join("");
  // Every pair of a line is set between its controls, so that each can be judged alone.
  const pairs = ([control, , first, ...rest]) => rest.map((second) => spell([control, first, second, control]));
  fill("kerning", DATA.kerning.map((line) => make("div", { dir: "auto" }, pairs(line).join(" "))));
  if (!$("text").textContent) $("text").textContent = sample();
  update();
}

function master({ name, drawing }, _, all) {
  const marks = (size) => drawing.contours.map((points, index) => {
    const nodes = points.filter(([, , isOnCurve]) => isOnCurve);
    const dots = nodes.map(([cx, cy], at) => make("circle", { cx, cy, r: at ? size : 2 * size, class: at ? "" : "start" }));
    const number = nodes.slice(0, 1).map(([x, y]) =>
      make("text", { x: x + 3 * size, y: -y - 2 * size, "font-size": 8 * size, transform: "scale(1 -1)" }, `${index}`));
    return [dots, number];
  });
  const drawn = picture(name, all.map((other) => other.drawing), (size) =>
    [make("path", { class: "outline", d: drawing.path }), marks(size)]);
  const parts = [...drawing.contours.map((points) => `${points.length} points`), ...drawing.components];
  return make("figure", {}, drawn, make("figcaption", {}, make("b", {}, name), make("br"), parts.join(", ")));
}

document.title = `${DATA.family} proof`;
$("family").textContent = DATA.family;
DATA.fonts.forEach(({ data }, index) =>
  document.fonts.add(new FontFace(`proof${index}`, Uint8Array.from(atob(data), (c) => c.charCodeAt(0)))));
fill("file", DATA.fonts.map(({ name }, value) => make("option", { value }, name)));
$("file-choice").hidden = DATA.fonts.length < 2;
fill("waterfall", [10, 12, 14, 18, 24, 36, 48].map((size) =>
  make("div", {}, make("span", { class: "faint" }, `${size}`), make("div", { class: "set", dir: "auto", style: `font-size: ${size}px` }))));
fill("incompatible", DATA.incompatible.map(({ name, reasons, masters }) =>
  make("article", {}, make("h3", {}, name), reasons.map((reason) => make("p", {}, reason)), make("div", { class: "masters" }, masters.map(master)))));
$("file").oninput = () => show($("file").value);
$("instance").oninput = () =>
  $("axes").querySelectorAll("input").forEach((slider, axis) => (slider.value = font.instances[$("instance").value].at[axis]));
document.body.addEventListener("input", update);
show(0);
