const $ = (id) => document.getElementById(id);

// Children that are strings become text, never markup.
function make(tag, attributes = {}, ...children) {
  const isSvg = ["svg", "g", "path", "circle", "text"].includes(tag);
  const element = isSvg
    ? document.createElementNS("http://www.w3.org/2000/svg", tag)
    : document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  children.flat(Infinity).forEach((child) => element.append(child));
  return element;
}

// A picture with room for all `drawings`. `draw` is given the size of a mark, and y runs up.
function picture(label, drawings, draw) {
  const extent = (pick, values) => pick(...drawings.flatMap(values));
  const left = extent(Math.min, (d) => [0, d.bounds[0]]);
  const right = extent(Math.max, (d) => [d.width, d.bounds[2]]);
  const bottom = extent(Math.min, (d) => [-0.2 * DATA.em, d.bounds[1]]);
  const top = extent(Math.max, (d) => [0.75 * DATA.em, d.bounds[3]]);
  const margin = 0.06 * Math.max(top - bottom, right - left);
  const viewBox = [left - margin, -top - margin, right - left + 2 * margin, top - bottom + 2 * margin];
  const baseline = make("path", { class: "frame", d: `M${left - margin} 0H${right + margin}M0 ${bottom}V${top}` });
  const content = make("g", { transform: "scale(1 -1)" }, baseline, draw(margin / 7, bottom, top));
  return make("svg", { viewBox: viewBox.join(" "), role: "img", "aria-label": label }, content);
}

$("theme").onclick = () => {
  const root = document.documentElement.dataset;
  const isDark = root.theme ? root.theme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
  root.theme = isDark ? "light" : "dark";
};
