function sceneFigure({ name, drawing, fault, point }, scenes) {
  const marks = (size) => [
    make("path", { class: "fault", d: fault }),
    point && make("circle", { class: "ring", cx: point[0], cy: point[1], r: 5 * size }),
  ];
  const pixels = scenes.length > 1 ? 300 : 200;
  return masterFigure(name, drawing, scenes.map((scene) => scene.drawing), DATA.lines, pixels, marks);
}

function card({ glyph, master, file, line, message, help, scenes }) {
  const place = [master, !glyph && file && (line ? `${file}:${line}` : file)].filter(Boolean).join(", ");
  const element = make("article", { tabindex: 0, "data-name": glyph, "data-words": `${glyph ?? ""} ${place}`.toLowerCase() },
    make("h3", {}, glyph, make("span", { class: "faint" }, place)),
    make("p", {}, message), help && make("p", { class: "faint" }, help));
  if (!scenes.length) {
    element.classList.add("plain");
    return element;
  }
  return later(element, () => make("div", { class: "row" }, scenes.map((scene) => sceneFigure(scene, scenes))));
}

function refresh() {
  const wanted = $("filter").value.trim().toLowerCase();
  const cards = [...document.querySelectorAll("article")];
  for (const element of cards) element.hidden = !element.dataset.words.includes(wanted);
  for (const section of $("findings").children) section.hidden = !section.querySelector("article:not([hidden])");
  const shown = cards.filter((element) => !element.hidden).length;
  $("count").textContent = cards.length ? `${shown} of ${counted(cards.length, "finding")}.` : "Nothing was found.";
}

document.title = `${DATA.family} check`;
$("family").textContent = DATA.family;
fill("kinds", DATA.kinds.map(({ code, findings }) => make("a", { href: `#kind-${code}` }, `${code} (${findings.length})`)));
fill("findings", DATA.kinds.map(({ code, help, findings }) =>
  make("section", { id: `kind-${code}` }, make("h2", {}, code),
    help && make("p", {}, `What to do: ${help}.`), make("div", { class: "cards" }, findings.map(card)))));
document.addEventListener("input", refresh);
document.addEventListener("keydown", navigate);
refresh();
