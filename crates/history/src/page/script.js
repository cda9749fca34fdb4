const dot = (kind, r) => ([cx, cy, isOnCurve]) => make("circle", { class: kind, cx, cy, r: isOnCurve ? 1.4 * r : r });

// Points are paired by index where the outlines match, and otherwise only told apart by position.
function movedPoints(before, after, size) {
  const shape = (drawing) => drawing.contours.map((points) => points.length).join();
  const [old, now] = [before, after].map((drawing) => drawing.contours.flat());
  if (shape(before) !== shape(after)) {
    const lone = (points, others) => {
      const places = new Set(others.map(String));
      return points.filter((point) => !places.has(String(point)));
    };
    return [lone(old, now).map(dot("old", size)), lone(now, old).map(dot("new", size))];
  }
  return now.flatMap((to, index) => {
    const from = old[index];
    if (from[0] === to[0] && from[1] === to[1]) return [];
    const trail = make("path", { class: "trail", d: `M${from[0]} ${from[1]}L${to[0]} ${to[1]}` });
    return [trail, dot("old", size)(from), dot("new", size)(to)];
  });
}

function layer({ master, label, summary, old, new: now }) {
  const sides = [["old", old, now], ["new", now, old]].filter(([, drawing]) => drawing);
  const draw = (size, bottom, top) => [
    sides.map(([kind, drawing, other]) => {
      const isMoved = (anchor) => !other?.anchors.some((its) => String(its) === String(anchor));
      const r = 3 * size;
      const crosses = drawing.anchors.filter(isMoved).map(([x, y]) => `M${x - r} ${y}h${2 * r}M${x} ${y - r}v${2 * r}`);
      const edge = make("path", {
        class: other?.width === drawing.width ? "frame" : kind, d: `M${drawing.width} ${bottom}V${top}`,
      });
      return [edge, make("path", { class: kind, d: drawing.path }), make("path", { class: `${kind} mark`, d: crosses.join("") })];
    }),
    old && now ? movedPoints(old, now, size) : [],
  ];
  const drawn = picture(`${label}: ${summary}`, sides.map(([, drawing]) => drawing), draw);
  return make("figure", { "data-master": master }, drawn, make("figcaption", {}, make("b", {}, label), summary));
}

function refresh() {
  const [master, wanted] = [$("master").value, $("filter").value.trim().toLowerCase()];
  const all = (selector, root = document) => [...root.querySelectorAll(selector)];
  const isShown = (element) => !element.hidden;
  const isOther = (element) => Boolean(master && element.dataset.master && element.dataset.master !== master);
  const fails = (element) => !element.dataset.name.toLowerCase().includes(wanted);
  all("figure").forEach((figure) => (figure.hidden = isOther(figure)));
  all("article").forEach((card) => (card.hidden = fails(card) || !all("figure, p", card).some(isShown)));
  all("tr").forEach((row) => (row.hidden = fails(row) || isOther(row)));
  all("section").forEach((section) => (section.hidden = !all("article, tr", section).some(isShown)));
  const shown = all("article, tr").filter(isShown).length;
  const total = DATA.glyphs.length + DATA.entries.length;
  $("count").textContent = total ? `${shown} of ${total} changes.` : "Nothing differs.";
}

document.title = `${DATA.family}: ${DATA.old} → ${DATA.new}`;
for (const id of ["family", "old", "new"]) $(id).textContent = DATA[id];
const masters = [...DATA.glyphs.flatMap((glyph) => glyph.layers), ...DATA.entries].map((change) => change.master);
new Set(masters.filter(Boolean)).forEach((name) => $("master").append(make("option", { value: name }, name)));
for (const { name, kind, details, layers } of DATA.glyphs) {
  $("glyphs").append(make("article", { tabindex: 0, "data-name": name },
    make("h3", {}, name, make("span", { class: "faint" }, kind)),
    details.map((detail) => make("p", {}, detail)),
    make("div", { class: "layers" }, layers.map(layer))));
}
for (const section of new Set(DATA.entries.map((entry) => entry.section))) {
  const rows = DATA.entries.filter((entry) => entry.section === section).map(({ key, master, summary }) =>
    make("tr", { "data-name": key, "data-master": master ?? "" },
      make("th", { scope: "row" }, key), make("td", { class: "faint" }, master ?? ""), make("td", {}, summary)));
  $("entries").append(make("section", {}, make("h2", {}, section), make("table", {}, rows)));
}
document.addEventListener("input", refresh);
document.addEventListener("keydown", (event) => {
  if (event.target === $("filter") || event.ctrlKey || event.metaKey || event.altKey) return;
  const cards = [...document.querySelectorAll("article:not([hidden])")];
  const step = { j: 1, k: -1 }[event.key];
  if (step) {
    cards[Math.max(0, cards.indexOf(document.activeElement) + step)]?.focus();
  } else if (event.key === "m") {
    $("master").selectedIndex = ($("master").selectedIndex + 1) % $("master").length;
    refresh();
  } else if (event.key === "/") {
    $("filter").focus();
  } else {
    return;
  }
  event.preventDefault();
});
refresh();
