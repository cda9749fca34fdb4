// The font that is shown.
let font;

// A value for `font-feature-settings` or `font-variation-settings`.
const settings = (pairs) => pairs.map(([tag, value]) => `${JSON.stringify(tag)} ${value}`).join() || "normal";
const codePoint = (code) => `U+${code.toString(16).toUpperCase().padStart(4, "0")}`;

// Every glyph is typed by its private character. One without width is centred by its ink.
function setGlyph(glyph) {
  const element = make("div", { class: "set" }, String.fromCodePoint(font.firstPrivate + glyph.id));
  const bounds = DATA.drawings[glyph.name]?.find(Boolean)?.bounds;
  if (bounds && glyph.nonspacing) element.style.translate = `${-(bounds[0] + bounds[2]) / 2 / DATA.em}em`;
  return element;
}

function cellContent(glyph) {
  const shown = setGlyph(glyph);
  // A glyph that would not fit its cell is set smaller.
  const [left, bottom, right, top] = DATA.drawings[glyph.name]?.find(Boolean)?.bounds ?? [0, 0, 0, 0];
  const excess = Math.max((right - left) / 2.2, top / 1.25, -bottom / 0.6) / DATA.em;
  if (excess > 1) shown.style.fontSize = `${42 / excess}px`;
  // Long names break between their parts.
  const name = glyph.name.split(/(?=[._-])/).map((part) => [part, make("wbr")]);
  return [shown, make("figcaption", {}, name)];
}

// The cells after the first screens stay empty until they come near.
function cell(glyph, index) {
  const title = glyph.code ? codePoint(glyph.code) : null;
  const figure = make("figure", { title, tabindex: 0, "data-id": glyph.id });
  later(figure, () => cellContent(glyph));
  if (index < 200) reveal(figure);
  return figure;
}

function languageName(code) {
  const fallback = font.languages.find((language) => language.code === code)?.tag ?? code;
  try {
    return new Intl.DisplayNames("en", { type: "language", fallback: "none" }).of(code.split("-x-")[0]) ?? fallback;
  } catch {
    return fallback;
  }
}

function featureRow(feature) {
  const pair = ({ text, features, language }) => {
    const others = features.filter(([tag]) => tag !== feature.tag);
    const side = (kind, pairs) =>
      make("span", { class: `set ${kind}`, lang: language ?? "", style: `font-feature-settings: ${settings(pairs)}` }, text);
    return make("span", {}, language && make("small", {}, languageName(language)),
      side("without", [...others, [feature.tag, 0]]), make("small", {}, "→"), side("with", features));
  };
  const samples = feature.samples.length
    ? make("div", { class: "pairs" }, feature.samples.map(pair))
    : make("span", { class: "faint" }, "No sample was found at the default location.");
  return make("div", { "data-tag": feature.tag }, make("h3", {}, featureName(feature), make("code", {}, feature.tag)), samples);
}

const textRow = ({ name, text }) =>
  later(make("div", {}, make("h3", {}, name)), () => make("div", { class: "set" }, text));

const factTable = (facts) =>
  make("table", {}, facts.map(([label, value]) => make("tr", {}, make("th", { scope: "row" }, label), make("td", {}, value))));

function masterFigures(name, pixels) {
  const drawings = DATA.drawings[name] ?? [];
  const present = drawings.filter(Boolean);
  return drawings.map((drawing, index) => drawing && masterFigure(DATA.masters[index], drawing, present, DATA.lines, pixels));
}

const incompatibleCard = ({ name, reasons }) =>
  later(make("article", {}, make("h3", {}, name), reasons.map((reason) => make("p", {}, reason))),
    () => make("div", { class: "row" }, masterFigures(name, 260)));

function showErrors(title, errors) {
  $("errors-title").textContent = title;
  fill("errors", errors.map((error) => make("pre", {}, error)));
}

