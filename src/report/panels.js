// The controls, the legend, the tables and the findings. Text from the model only ever becomes text nodes.

const byId = (id) => document.getElementById(id);
const [model, surfaces] = JSON.parse(byId("data").textContent);

const CLASSES = new Map(model.colours);
const TYPES = new Map([
  ["external_thermal", CLASSES.get("external")],
  ["internal_thermal", CLASSES.get("internal")],
  ["external_shading", CLASSES.get("shade")],
  ["internal_shading", CLASSES.get("earth")],
  ["external_opening", CLASSES.get("window")],
  ["internal_opening", CLASSES.get("door")],
  ["external_air", CLASSES.get("opening")],
  ["internal_air", CLASSES.get("virtual")],
  ["2b", CLASSES.get("2b")],
]);
const LINES = [
  { name: "leak", colour: "#cc0000", points: unpack(model.leaks) },
  { name: "isolated edge", colour: "#000000", points: unpack(model.isolated) },
];

function make(tag, properties, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

const figure = (value, decimals) =>
  value.toLocaleString("en", { minimumFractionDigits: decimals, maximumFractionDigits: decimals });
const total = (items, key) => items.reduce((sum, item) => sum + item[key], 0);
const titleOf = ({ name, long_name, global_id }) => [...new Set([name, long_name])].filter(Boolean).join(" ") || global_id;
const term = (name, ...values) => [make("dt", {}, name), make("dd", {}, ...values)];

const view = new View(byId("view"), surfaces, LINES, model.north, select);
const whole = boxOf(surfaces);

// The name and the colour of a surface in the legend.
function keyOf(surface) {
  const mode = byId("colour").value;
  if (mode === "type") return [surface.type.replace("_", " "), TYPES.get(surface.type)];
  if (mode === "class" || surface.space === null) return [surface.class, CLASSES.get(surface.class)];
  return [titleOf(model.spaces[surface.space]), model.colours[surface.space % 8][1]];
}

function update(isMoving = false) {
  const [storey, ceilings, shades] = [byId("storey").value, byId("ceilings").checked, byId("shades").checked];
  const [axis, share] = [Number(byId("axis").value), Number(byId("section").value)];
  // The side that the first view looks from is the one cut away.
  const sign = axis === 2 ? 1 : -1;
  const [from, to] = sign > 0 ? [whole.low, whole.high] : [whole.high, whole.low];
  view.section = share < 1 ? { axis, sign, at: mix(from, to, share)[axis] } : null;
  // The floor of a plenum hides a room as its ceiling does.
  const level = storey === "" ? Infinity : model.storeys[storey].level;
  const isCover = ({ normal, points }) => normal[2] > 0.5 || (normal[2] < -0.5 && points[0][2] > level + 2);
  view.shows = (surface) =>
    surface.space === null
      ? shades && storey === ""
      : (storey === "" || model.storeyOf[surface.space] === Number(storey)) && (ceilings || !isCover(surface));
  surfaces.forEach((surface) => (surface.key = keyOf(surface)));
  view.colourOf = (surface) => surface.key[1];
  const keys = [...new Map(surfaces.filter(view.shows).map((surface) => surface.key))].sort().slice(0, 200);
  const fills = keys.map(([name, colour]) => ({ name, colour: `#${colour.toString(16).padStart(6, "0")}` }));
  const entries = [...fills, ...LINES.filter((line) => line.points.length)].map(({ name, colour }) =>
    make("li", {}, make("i", { style: `background: ${colour}` }), name),
  );
  byId("legend").replaceChildren(...entries);
  view.redraw(isMoving);
}

function select(surface) {
  const [panel, partner] = [byId("selection"), surface && surfaces[surface.partner]];
  const space = (of) => model.spaces[of.space];
  const named = (name, id) => [name, make("small", {}, id)];
  panel.hidden = !surface;
  view.isMarked = (other) => other === surface || other === partner;
  view.redraw();
  if (!surface) return;
  panel.replaceChildren(
    ...term("Class", ...named(`${surface.class} (${surface.type.replace("_", " ")})`, surface.id ?? "")),
    ...term("Area", `${figure(surface.area, 3)} m²`),
    ...term("Element", ...(surface.element === null ? ["none"] : named(...model.elements[surface.element]))),
    ...term("Space", ...(space(surface) ? named(titleOf(space(surface)), space(surface).global_id) : ["none"])),
    ...term("Partner", ...(partner ? named(`in ${titleOf(space(partner))}`, partner.id) : ["none"])),
  );
}

// Cuts the building just above a point, and flies to it.
function visit(point, span) {
  Object.assign(byId("section"), { value: (point[2] + 0.4 - whole.low[2]) / (whole.high[2] - whole.low[2] || 1) });
  [byId("axis").value, byId("storey").value, byId("ceilings").checked, view.pin] = ["2", "", true, point];
  update(true);
  view.flyTo({ target: point, span });
}

// Each column is [heading, value of a row, decimals if it is a number].
function table(element, columns, rows, onClick) {
  const cell = (row) => ([, value, decimals]) =>
    make("td", { className: decimals === undefined ? "" : "number" }, decimals === undefined ? value(row) : figure(value(row), decimals));
  const line = (row) => make("tr", { onclick: () => onClick?.(row) }, ...columns.map(cell(row)));
  const body = make("tbody", {});
  const fill = () => {
    body.replaceChildren();
    rows.forEach((row) => body.append(line(row)));
  };
  const headings = columns.map(([name, value, decimals], i) => {
    const onclick = () => {
      const sign = headings[i].getAttribute("aria-sort") === "ascending" ? -1 : 1;
      const order = (a, b) => (decimals === undefined ? a.localeCompare(b, "en", { numeric: true }) : a - b);
      headings.forEach((heading) => heading.removeAttribute("aria-sort"));
      headings[i].setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
      rows.sort((a, b) => sign * order(value(a), value(b)));
      fill();
    };
    return make("th", { className: decimals === undefined ? "" : "number", onclick }, make("button", {}, name));
  });
  element.append(make("thead", {}, make("tr", {}, ...headings)), body);
  fill();
}

function listFindings() {
  const groups = new Map();
  for (const finding of model.findings) {
    const key = `${finding.severity} ${finding.kind}`;
    (groups.get(key) ?? groups.set(key, []).get(key)).push(finding);
  }
  for (const group of groups.values()) {
    const { severity, kind } = group[0];
    const details = make("details", { open: severity !== "info" && group.length <= 3 });
    details.append(make("summary", {}, make("b", { className: severity }, severity), `${kind} (${group.length})`));
    new Set(group.map((finding) => finding.remedy)).forEach((remedy) => details.append(make("p", {}, `Remedy: ${remedy}`)));
    for (const { message, position, global_ids } of group) {
      const onclick = () => position && visit(minus(position, model.origin), 9);
      details.append(make("button", { className: "finding", onclick }, message, make("small", {}, global_ids.join(" "))));
    }
    byId("findings").append(details);
  }
  if (!groups.size) byId("findings").append("None.");
}

function listSpaces() {
  const columns = [
    ["Space", titleOf],
    ["Storey", (space) => space.storey ?? ""],
    ["Area m²", (space) => space.floor_area, 1],
    ["Volume m³", (space) => space.volume, 1],
    ["LIS m", (space) => space.lis, 3],
  ];
  table(byId("spaces"), columns, [...model.spaces], (space) => {
    const number = model.spaces.indexOf(space);
    const { target, span } = view.framing(surfaces.filter((surface) => surface.space === number));
    visit(target, 1.8 * span);
    view.isMarked = (surface) => surface.space === number;
  });
}

function reset() {
  byId("controls").reset();
  // Paving and the like may lie far from the building.
  Object.assign(view, { yaw: -0.6, pitch: 0.55, pin: null, isMarked: () => false });
  Object.assign(view, view.framing(surfaces.filter((surface) => surface.space !== null)));
  byId("selection").hidden = true;
  update();
}

const figures = [
  ["Spaces", figure(model.spaces.length, 0)],
  ["Floor area", `${figure(total(model.spaces, "floor_area"), 0)} m²`],
  ["Volume", `${figure(total(model.spaces, "volume"), 0)} m³`],
  ["Boundaries", figure(surfaces.filter((surface) => surface.id).length, 0)],
  ["LIS", `${figure(total(model.spaces, "lis"), 3)} m`],
  ["Schema", model.schema],
];
byId("figures").append(...figures.map((entry) => make("div", {}, ...term(...entry))));
model.storeys.forEach(({ name }, i) => model.storeyOf.includes(i) && byId("storey").append(new Option(name ?? `Storey ${i + 1}`, i)));
const envelopeColumns = [
  ["Orientation", (row) => row.orientation],
  ["Area m²", (row) => row.area, 1],
  ["Glazing m²", (row) => row.glazing, 1],
  ["Window-to-wall %", (row) => (100 * row.glazing) / row.area, 1],
];
table(byId("envelope"), envelopeColumns, model.envelope);
listSpaces();
listFindings();
byId("controls").addEventListener("input", ({ target }) => target.id === "section" && update(true));
byId("controls").addEventListener("change", ({ target }) => {
  // One storey is seen best from above, with its rooms open.
  if (target.id === "storey") byId("ceilings").checked = target.value === "";
  update();
});
byId("home").addEventListener("click", reset);
reset();
