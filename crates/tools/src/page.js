const $ = (id) => document.getElementById(id);
const SVG_TAGS = new Set(["svg", "g", "path", "circle", "text", "title"]);

// Children that are strings become text, never markup. Empty attributes and children are skipped.
function make(tag, attributes = {}, ...children) {
  const element = SVG_TAGS.has(tag)
    ? document.createElementNS("http://www.w3.org/2000/svg", tag)
    : document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (value == null || value === false) continue;
    if (name.startsWith("on")) element[name] = value;
    else element.setAttribute(name, value);
  }
  for (const child of children.flat(Infinity)) {
    if (child != null && child !== false) element.append(child);
  }
  return element;
}

// Replaces the content of an element, and hides its section if there is none.
function fill(id, children) {
  $(id).replaceChildren(...children);
  const section = $(`${id}-section`);
  if (section) section.hidden = !children.length;
}

const counted = (count, noun) => `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;

// Long lists are drawn only as they come into view.
const waiting = new WeakMap();
const approach = new IntersectionObserver((entries) => {
  for (const entry of entries) if (entry.isIntersecting) reveal(entry.target);
}, { rootMargin: "900px" });

function later(element, content) {
  element.classList.add("waiting");
  waiting.set(element, content);
  approach.observe(element);
  return element;
}

function reveal(element) {
  const content = waiting.get(element);
  if (!content) return;
  waiting.delete(element);
  approach.unobserve(element);
  element.append(...[content()].flat(Infinity).filter(Boolean));
  element.classList.remove("waiting");
}

addEventListener("beforeprint", () => document.querySelectorAll(".waiting").forEach(reveal));

// The contours of path data, as lists of [x, y, is on the curve].
function contoursOf(path) {
  const contours = [];
  for (const [, command, text] of path.matchAll(/([MLQCZ])([^MLQCZ]*)/g)) {
    if (command === "M") contours.push([]);
    const points = contours.at(-1);
    if (command === "Z") {
      if (points.length > 1 && String(points[0]) === String(points.at(-1))) points.pop();
      continue;
    }
    const numbers = text.split(" ").map(Number);
    for (let index = 0; index < numbers.length; index += 2) {
      points.push([numbers[index], numbers[index + 1], index === numbers.length - 2]);
    }
  }
  return contours;
}

// The lines from each node to its control points.
function handles(contours, kind = "") {
  const lines = contours.flatMap((points) => points.map((from, index) => {
    const to = points[(index + 1) % points.length];
    return from[2] === to[2] ? "" : `M${from[0]} ${from[1]}L${to[0]} ${to[1]}`;
  }));
  return make("path", { class: `handle ${kind}`, d: lines.join("") });
}

function dot([cx, cy, isOnCurve], size, kind = "") {
  const attributes = { class: `${isOnCurve ? "node" : "control"} ${kind}`, cx, cy, r: isOnCurve ? size : 0.75 * size };
  return make("circle", attributes, make("title", {}, `${cx}, ${cy}`));
}

function caption(x, y, size, text, kind = "") {
  return make("text", { class: kind, x, y: -y, "font-size": 4.5 * size, transform: "scale(1 -1)" }, text);
}

// An arrow at the start of each contour shows which way it runs, beside the contour's number.
function starts(contours, size) {
  return contours.map((points, index) => {
    const [x, y] = points[0];
    const next = points.find((point) => point[0] !== x || point[1] !== y) ?? points[0];
    const degrees = (Math.atan2(next[1] - y, next[0] - x) * 180) / Math.PI;
    const transform = `translate(${x} ${y}) rotate(${degrees}) scale(${size})`;
    return [make("path", { class: "start", d: "M0 -1.8L4.5 0L0 1.8Z", transform }),
      caption(x + 2.5 * size, y + 2.5 * size, size, `${index}`, "number")];
  });
}

function anchorMarks(anchors = [], size, kind = "anchor") {
  const r = 1.6 * size;
  return anchors.map(([x, y, name]) => [
    make("path", { class: `diamond ${kind}`, d: `M${x - r} ${y}l${r} ${r}l${r} ${-r}l${-r} ${-r}Z` }),
    caption(x + 1.5 * r, y + r, size, name, kind),
  ]);
}

// A glyph with its points, the starts of its contours and its anchors.
function anatomy(drawing, size) {
  const contours = contoursOf(drawing.path);
  return [
    make("path", { class: "part", d: drawing.parts }), make("path", { class: "ink", d: drawing.path }),
    handles(contours), contours.flat().map((point) => dot(point, size)), starts(contours, size),
    anchorMarks(drawing.anchors, size),
  ];
}

// A picture with room for all `drawings`, over the metric `lines`, `pixels` high.
// `draw` is given the size of a point and the lowest and highest y, which runs up.
function picture(label, drawings, lines, pixels, draw) {
  const extent = (pick, values) => pick(...drawings.flatMap(values));
  const anchors = (drawing, axis) => (drawing.anchors ?? []).map((anchor) => anchor[axis]);
  const left = extent(Math.min, (d) => [0, d.bounds[0], ...anchors(d, 0)]);
  const right = extent(Math.max, (d) => [d.width, d.bounds[2], ...anchors(d, 0)]);
  const bottom = extent(Math.min, (d) => [-0.2 * DATA.em, d.bounds[1], ...anchors(d, 1)]);
  const top = extent(Math.max, (d) => [0.75 * DATA.em, d.bounds[3], ...anchors(d, 1)]);
  const margin = 0.07 * (top - bottom);
  const height = top - bottom + 2 * margin;
  const width = Math.max(right - left + 4 * margin, 0.7 * height);
  const start = (left + right - width) / 2;
  const size = (2.3 * Math.max(height, width / 2)) / pixels;
  const rules = [["baseline", 0], ...lines].filter(([, y]) => y < top + margin && y > bottom - margin).map(([name, y]) =>
    make("path", { class: y ? "metric" : "frame", d: `M${start} ${y}h${width}` }, make("title", {}, `${name} ${y}`)));
  const edge = make("path", { class: "frame", d: `M0 ${bottom}V${top}` });
  const content = make("g", { transform: "scale(1 -1)" }, rules, edge, draw(size, bottom, top));
  const box = { viewBox: [start, -top - margin, width, height].join(" "), height: pixels, width: pixels * Math.min(2, width / height) };
  return make("svg", { ...box, role: "img", "aria-label": label }, content);
}

const advanceLine = (drawing, bottom, top, kind = "frame") =>
  make("path", { class: kind, d: `M${drawing.width} ${bottom}V${top}` });

// One master of a glyph, at the scale of all its masters.
function masterFigure(name, drawing, all, lines, pixels, extra = () => []) {
  const drawn = picture(name, all, lines, pixels, (size, bottom, top) =>
    [advanceLine(drawing, bottom, top), anatomy(drawing, size), extra(size)]);
  const counts = contoursOf(drawing.path).map((points) => points.length);
  const facts = [`width ${drawing.width}`, counts.length && `${counts.join(" + ")} points`, ...(drawing.components ?? [])];
  return make("figure", {}, drawn, make("figcaption", {}, make("b", {}, name), facts.filter(Boolean).join(", ")));
}

// The keys that the lists of cards share.
function navigate(event) {
  if (event.target === $("filter") || event.ctrlKey || event.metaKey || event.altKey) return;
  const step = { j: 1, k: -1 }[event.key];
  if (step) {
    const cards = [...document.querySelectorAll("article")].filter((card) => card.checkVisibility());
    cards[Math.max(0, cards.indexOf(document.activeElement) + step)]?.focus();
  } else if (event.key === "m" && $("master")) {
    $("master").selectedIndex = ($("master").selectedIndex + 1) % $("master").length;
    $("master").dispatchEvent(new Event("input", { bubbles: true }));
  } else if (event.key === "/") {
    $("filter").focus();
  } else {
    return;
  }
  event.preventDefault();
}

$("theme").onclick = () => {
  const root = document.documentElement.dataset;
  const isDark = root.theme ? root.theme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
  root.theme = isDark ? "light" : "dark";
};
