// The sections of cards, in order. What no reader would see is folded away at the end.
const TITLES = {
  glyphs: "Glyphs", shaping: "Words with other glyphs", spacing: "Kerning and spacing", marks: "Marks that moved",
  composites: "Changed through their components",
};
const FOLDED = { lib: "Lib entries", unseen: "Labels, notes, guides and backgrounds" };

// Points are paired by index where the outlines match, and otherwise only told apart by position.
function movedPoints(before, after, size) {
  const [oldContours, newContours] = [before, after].map((drawing) => contoursOf(drawing.path));
  const shape = (contours) => contours.map((points) => points.length).join();
  const [old, now] = [oldContours.flat(), newContours.flat()];
  if (before.path === after.path) return [];
  const lines = [handles(oldContours, "old"), handles(newContours, "new")];
  if (shape(oldContours) !== shape(newContours)) {
    const lone = (points, others) => {
      const places = new Set(others.map(String));
      return points.filter((point) => !places.has(String(point)));
    };
    return [lines, lone(old, now).map((point) => dot(point, size, "old")), lone(now, old).map((point) => dot(point, size, "new"))];
  }
  return [lines, now.map((to, index) => {
    const from = old[index];
    if (from[0] === to[0] && from[1] === to[1]) return [];
    return [make("path", { class: "trail", d: `M${from[0]} ${from[1]}L${to[0]} ${to[1]}` }), dot(from, size, "old"), dot(to, size, "new")];
  })];
}

function overlay({ master, label, summary, lines, old, new: now }) {
  const sides = [["old", old, now], ["new", now, old]].filter(([, drawing]) => drawing);
  const draw = (size, bottom, top) => [
    sides.map(([kind, drawing, other]) => {
      const isMoved = (anchor) => !other?.anchors?.some((its) => String(its) === String(anchor));
      const nameOnce = ([x, y, name]) => [x, y, kind === "old" && other?.anchors?.some((its) => its[2] === name) ? "" : name];
      return [
        advanceLine(drawing, bottom, top, other?.width === drawing.width ? "frame" : kind),
        make("path", { class: kind, d: drawing.path + drawing.parts }),
        anchorMarks(drawing.anchors?.filter(isMoved).map(nameOnce), size, kind),
      ];
    }),
    old && now && movedPoints(old, now, size),
  ];
  const drawn = picture(`${label}: ${summary}`, sides.map(([, drawing]) => drawing), lines, 280, draw);
  return make("figure", { "data-master": master }, drawn, make("figcaption", {}, make("b", {}, label), summary));
}

const isInMaster = (change) => !$("master").value || !change.master || change.master === $("master").value;

function glyphCard({ name, kind, details, layers }) {
  const card = make("article", { tabindex: 0, "data-name": name },
    make("h3", {}, name, make("span", { class: "faint" }, kind)), details.map((detail) => make("p", {}, detail)));
  const shown = layers.filter(isInMaster);
  return shown.length ? later(card, () => make("div", { class: "row" }, shown.map(overlay))) : card;
}

function wordCard({ text, switches, master, summary, old, new: now }) {
  const figure = (label, draw) => make("figure", {}, picture(label, [old, now], [], 110, draw), make("figcaption", {}, label));
  const solid = (drawing) => () => make("path", { class: "solid", d: drawing.parts });
  const both = () => [make("path", { class: "old", d: old.parts }), make("path", { class: "new", d: now.parts })];
  const card = make("article", { tabindex: 0, class: "word", "data-name": text },
    make("h3", {}, make("bdi", {}, text), make("span", { class: "faint" }, [switches, master].filter(Boolean).join(", "))),
    make("p", {}, summary));
  return later(card, () => make("div", { class: "row" }, figure("before", solid(old)), figure("after", solid(now)), figure("both", both)));
}

const entryRow = ({ key, master, summary }) =>
  make("tr", { "data-name": key }, make("th", { scope: "row" }, key), make("td", { class: "faint" }, master), make("td", {}, summary));

function section(id, title, count, content, isOpen) {
  const heading = make("summary", {}, make("h2", {}, `${title} (${count})`));
  const details = make("details", { open: isOpen && "" }, heading, isOpen && content());
  if (!isOpen) details.addEventListener("toggle", () => details.append(content()), { once: true });
  return make("section", { id: `${id}-changes`, "data-title": `${title} (${count})` }, details);
}

function refresh() {
  const wanted = $("filter").value.trim().toLowerCase();
  const has = (...texts) => texts.some((text) => text.toLowerCase().includes(wanted));
  const glyphs = DATA.glyphs.filter(({ name, details, layers }) => has(name) && (details.length || layers.some(isInMaster)));
  const words = DATA.words.filter((word) => has(word.text, word.summary) && isInMaster(word));
  const entries = DATA.entries.filter((entry) => has(entry.key) && isInMaster(entry));

  const cards = (group, title, isOpen) => {
    const own = [...glyphs, ...words].filter((change) => change.group === group);
    const content = () => make("div", { class: "cards" }, own.map((change) => (change.layers ? glyphCard(change) : wordCard(change))));
    return own.length && section(group, title, own.length, content, isOpen);
  };
  const table = (name, title, isOpen) => {
    const own = entries.filter((entry) => entry.section === name);
    const content = () => make("table", {}, own.map(entryRow));
    return own.length && section(`${name}-entries`, title, own.length, content, isOpen && own.length <= 300);
  };
  const names = [...new Set(entries.map((entry) => entry.section))].filter((name) => !FOLDED[name]);
  const sections = [
    ...Object.entries(TITLES).map(([group, title]) => cards(group, title, true)),
    ...names.map((name) => table(name, name[0].toUpperCase() + name.slice(1), true)),
    table("lib", FOLDED.lib, Boolean(wanted)),
    cards("unseen", FOLDED.unseen, Boolean(wanted)),
  ].filter(Boolean);
  fill("changes", sections);
  fill("contents", sections.map((element) => make("a", { href: `#${element.id}` }, element.dataset.title)));
  const total = DATA.glyphs.length + DATA.words.length + DATA.entries.length;
  const shown = glyphs.length + words.length + entries.length;
  $("count").textContent = total ? `${shown} of ${counted(total, "change")}.` : "Nothing differs.";
}

document.title = `${DATA.family}: ${DATA.old} → ${DATA.new}`;
for (const id of ["family", "old", "new"]) $(id).textContent = DATA[id];
fill("notes", DATA.notes.map((note) => make("p", {}, note)));
const masters = [...DATA.glyphs.flatMap((glyph) => glyph.layers), ...DATA.words, ...DATA.entries].map((change) => change.master);
new Set(masters.filter(Boolean)).forEach((name) => $("master").append(make("option", { value: name }, name)));
document.addEventListener("input", refresh);
document.addEventListener("keydown", navigate);
refresh();
