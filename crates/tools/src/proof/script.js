const style = (name, value) => document.body.style.setProperty(name, value);
const inputs = (id) => [...$(id).querySelectorAll("input")];
const axisValues = () => inputs("axes").map((slider) => [slider.name, slider.value]);

// Fills an element, unless it already shows the same data. What stays keeps its state and place.
const shownData = new Map();
function render(id, data, draw) {
  const key = JSON.stringify(data);
  if (shownData.get(id) === key) return;
  shownData.set(id, key);
  const heights = [...$(id).children].map((child) => (id === "glyphs" ? 0 : child.offsetHeight));
  fill(id, data.map(draw));
  // Rows that wait to be drawn take the room of those that they replace.
  [...$(id).children].forEach((child, index) => {
    if (heights[index] && child.classList.contains("waiting")) child.style.minHeight = `${heights[index]}px`;
  });
}

function update() {
  const sliders = inputs("axes");
  sliders.forEach((slider) => (slider.previousSibling.value = slider.value));
  style("--axes", settings(axisValues()));
  const isHere = (instance) => instance.at.every((at, axis) => Math.abs(at - sliders[axis].value) < 0.051);
  $("instance").value = font?.instances.findIndex(isHere);
  const switched = inputs("features").filter((box) => box.checked !== box.defaultChecked);
  style("--features", settings(switched.map((box) => [box.name, +box.checked])));
  $("text").style.setProperty("--size", `${$("size").value}px`);
  $("size-value").value = $("size").value;
  for (const id of ["text", "waterfall", "marks", "kerning"]) {
    if ($(id).getAttribute("lang") !== $("language").value) $(id).lang = $("language").value;
  }
  const line = $("text").innerText.trim().split("\n")[0];
  $("waterfall").querySelectorAll(".set").forEach((row) => (row.textContent = line));
}

function filterGlyphs() {
  const wanted = $("filter").value.trim();
  const matches = ({ name, code }) => name.toLowerCase().includes(wanted.toLowerCase())
    || (code && (wanted.includes(String.fromCodePoint(code)) && [...wanted].length === 1 || codePoint(code).endsWith(wanted.toUpperCase()) && wanted.length > 3));
  for (const figure of $("glyphs").children) figure.hidden = !matches(font.glyphs[figure.dataset.id - 1]);
}

function slider({ tag, name, range: [min, value, max] }) {
  const step = max - min > 50 && Number.isInteger(min + value + max) ? 1 : 0.1;
  return make("label", {}, name ?? tag, make("output"), make("input", { type: "range", name: tag, min, max, step, value }));
}

const featureSwitch = (feature) =>
  make("label", {}, make("input", { type: "checkbox", name: feature.tag, checked: feature.usual && "" }),
    make("code", {}, feature.tag), featureName(feature));

// Draws the controls of the font, with the values that those of the same names had.
function showControls() {
  const values = new Map(axisValues());
  const switched = inputs("features").filter((box) => box.checked !== box.defaultChecked).map((box) => box.name);
  const language = $("language").value;
  render("axes", font.axes, slider);
  inputs("axes").forEach((input) => (input.value = values.get(input.name) ?? input.value));
  render("features", font.features.map(({ tag, name, usual }) => ({ tag, name, usual })), featureSwitch);
  inputs("features").forEach((box) => (box.checked = box.defaultChecked !== switched.includes(box.name)));
  const named = font.instances.map(({ name }, index) => [index, name ?? ""]);
  const option = ([value, name]) => make("option", { value, disabled: value === -1 && "" }, name);
  render("instance", named.length ? [[-1, "Custom"], ...named] : [], option);
  const languages = font.languages.filter(({ code }) => code).map(({ tag, code }) => [code, `${languageName(code)} (${tag})`]);
  languages.sort((first, second) => first[1].localeCompare(second[1]));
  render("language", languages.length ? [["", "Default"], ...languages] : [], option);
  if (languages.some(([code]) => code === language)) $("language").value = language;
}

function show() {
  const chosen = $("file").selectedOptions[0]?.text;
  render("file", DATA.fonts.map(({ name }) => name), (name, value) => make("option", { value }, name));
  const index = Math.max(0, DATA.fonts.findIndex(({ name }) => name === chosen));
  $("file").value = index;
  $("file-section").hidden = DATA.fonts.length < 2;
  const nothing = { glyphs: [], axes: [], instances: [], features: [], languages: [], marks: [], kerning: [] };
  font = DATA.fonts[index] ?? nothing;
  document.title = `${DATA.family} proof`;
  $("family").textContent = DATA.family;
  $("summary").textContent = font.name ? counted(font.glyphs.length + 1, "glyph") : "";
  style("--font", `proof${index}`);
  showControls();
  showErrors("The font is shown only in part, because of these errors.", DATA.errors);
  fill("incompatible", DATA.incompatible.map(incompatibleCard));
  render("samples", font.features, featureRow);
  render("glyphs", font.glyphs, cell);
  render("colour", font.glyphs.filter((glyph) => glyph.colour), cell);
  render("marks", font.marks, textRow);
  render("kerning", font.kerning, textRow);
  render("facts", font.name ? [font.names, font.metrics] : [], factTable);
  const sections = [...document.querySelectorAll("main > section:not([hidden])")].slice(1);
  fill("contents", sections.map((section) => make("a", { href: `#${section.id}` }, section.querySelector("h2").textContent)));
  if (!$("text").textContent) $("text").textContent = font.text ?? "";
  if ($("filter").value) filterGlyphs();
  if ($("glyph-view").open) viewGlyph(font.glyphs.find((glyph) => glyph.name === viewed));
  update();
}

function fontFaces(proof) {
  return proof.fonts.map(({ data }, index) => {
    const bytes = Uint8Array.fromBase64?.(data) ?? Uint8Array.from(atob(data), (character) => character.charCodeAt(0));
    return new FontFace(`proof${index}`, bytes);
  });
}

const refusal = (proof, index) => `The browser refuses ${proof.fonts[index].name} as damaged.`;

fontFaces(DATA).forEach((face, index) => {
  document.fonts.add(face);
  face.loaded.catch(() => showErrors("The text is not set in this font.", [refusal(DATA, index)]));
});
fill("waterfall", [10, 12, 14, 18, 24, 36, 48].map((size) =>
  make("div", {}, make("span", { class: "faint" }, `${size}`), make("div", { class: "set", style: `font-size: ${size}px` }))));
$("file").oninput = show;
$("filter").oninput = filterGlyphs;
$("instance").oninput = () =>
  inputs("axes").forEach((input, axis) => (input.value = font.instances[$("instance").value].at[axis]));
document.body.addEventListener("input", update);
show();
