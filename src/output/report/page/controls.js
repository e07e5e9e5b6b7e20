// The controls over the view, and the focus. Each change of either makes a new scene.

import { Camera } from "#report/camera.js";
import { schemes } from "#report/colours.js";
import { data, storeysInUse, storeyTitle } from "#report/data.js";
import { byId, find } from "#report/dom.js";
import { legendOf } from "#report/legend.js";
import { NO_FOCUS, Scene } from "#report/scene.js";
import { View } from "#report/view.js";

/** @typedef {import("#report/scene.js").Focus} Focus */

/** How many times its own size the view of a selected thing is. */
const SURROUNDINGS = 1.6;
/** The view of a mere place reaches so many metres to each side. */
const PLACE_REACH = 3;

const menus = {
  model: find("model", HTMLSelectElement),
  colour: find("colour", HTMLSelectElement),
  storey: find("storey", HTMLSelectElement),
  axis: find("axis", HTMLSelectElement),
};
const inputs = {
  plan: find("plan", HTMLInputElement),
  section: find("section", HTMLInputElement),
  ceilings: find("ceilings", HTMLInputElement),
  shades: find("shades", HTMLInputElement),
  walls: find("walls", HTMLInputElement),
  inner: find("inner", HTMLInputElement),
  leaks: find("leaks", HTMLInputElement),
  outdoors: find("outdoors", HTMLInputElement),
  junctions: find("junctions", HTMLInputElement),
  alone: find("alone", HTMLInputElement),
};
const controlForm = find("controls", HTMLFormElement);
let currentFocus = NO_FOCUS;

export const view = new View();

/** @returns {import("#report/scene.js").Settings} */
export function readSettings() {
  const model = menus.model.value;
  return {
    model: model === "boundaries" || model === "fabric" ? model : "zones",
    scheme: menus.colour.value,
    storey: menus.storey.value === "" ? null : Number(menus.storey.value),
    isPlan: inputs.plan.checked,
    axis: Number(menus.axis.value),
    section: Number(inputs.section.value),
    ceilings: inputs.ceilings.checked,
    shades: inputs.shades.checked,
    walls: inputs.walls.checked,
    inner: inputs.inner.checked,
    leaks: inputs.leaks.checked,
    outdoors: inputs.outdoors.checked,
    junctions: inputs.junctions.checked,
    isAlone: inputs.alone.checked,
  };
}

function update() {
  const settings = readSettings();
  const scene = new Scene(settings, currentFocus);
  view.scene = scene;
  view.redraw();
  for (const control of [menus.axis, inputs.section, inputs.ceilings, inputs.shades])
    control.disabled = settings.isPlan;
  inputs.inner.disabled = settings.model !== "zones";
  const moves = settings.isPlan ? "Drag to pan" : "Drag to turn · shift-drag to pan";
  byId("hint").textContent = `${moves} · scroll to zoom · Ctrl-click picks several`;
  byId("legend").replaceChildren(legendOf(scene));
  return scene;
}

/** @param {import("#report/geometry.js").Body[]} bodies */
export function pointsOf(bodies) {
  return bodies.flatMap((body) => body.points);
}

/** Changes what is selected, and leaves the camera alone. @param {Focus} focus */
export function setFocus(focus) {
  currentFocus = focus;
  return update();
}

/**
 * Selects something, clears away what could hide it, and flies to it.
 * @param {Focus} focus @param {number | null} storey On whose plan it is, if a plan is shown.
 */
export function visit(focus, storey) {
  inputs.section.value = "1";
  if (inputs.plan.checked && storey !== null) {
    menus.storey.value = String(storey);
  } else {
    if (inputs.plan.checked) view.camera = new Camera(false);
    inputs.plan.checked = false;
    menus.storey.value = "";
    inputs.ceilings.checked = true;
  }
  // Only the zone model has every room and construction.
  menus.model.value = "zones";
  if (schemes()[menus.colour.value].needs === "boundaries") menus.colour.value = "class";
  const points = pointsOf(setFocus(focus).held);
  const { pin } = focus;
  if (pin) points.push(...[-PLACE_REACH, PLACE_REACH].map((reach) => pin.map((value) => value + reach)));
  if (points.length) view.flyTo(points, SURROUNDINGS);
}

/** Keeps the other controls in step with the one that changed. @param {EventTarget | null} changed */
function reconcile(changed) {
  const { model, colour, storey } = menus;
  if (changed === inputs.plan && inputs.plan.checked) {
    if (storey.value === "" && storey.length > 1) storey.selectedIndex = 1;
    // A plan shows only floors, whose kind says little.
    if (colour.value === "class") colour.value = "use";
  }
  if (changed === storey && storey.value === "") inputs.plan.checked = false;
  // One storey is seen best from above, with its rooms open.
  if (changed === storey || changed === inputs.plan) inputs.ceilings.checked = storey.value === "";
  const { needs } = schemes()[colour.value];
  if (changed === colour) model.value = needs ?? (model.value === "fabric" ? "zones" : model.value);
  if (changed === model && needs && needs !== model.value) colour.value = "class";
}

/** @param {EventTarget | null} target */
function onChange(target) {
  const wasPlan = Boolean(view.scene?.plan);
  reconcile(target);
  const isPlan = inputs.plan.checked;
  const scene = update();
  if (wasPlan !== isPlan) view.camera = new Camera(isPlan);
  if (wasPlan !== isPlan || target === menus.storey) view.fit(pointsOf(scene.building));
}

/** @param {string} scheme */
export function showPlanBy(scheme) {
  menus.colour.value = scheme;
  reconcile(menus.colour);
  showPlan();
}

export function showPlan() {
  inputs.plan.checked = true;
  onChange(inputs.plan);
  view.canvas.scrollIntoView({ block: "nearest" });
}

export function resetView() {
  controlForm.reset();
  if (!data.zones.length) menus.model.value = "boundaries";
  view.camera = new Camera(false);
  view.fit(pointsOf(setFocus(NO_FOCUS).building));
}

/** What was chosen stays, if it is still there. @param {HTMLSelectElement} menu @param {HTMLOptionElement[]} options */
function refill(menu, options) {
  const chosen = menu.value;
  menu.replaceChildren(...options);
  if (options.some((option) => option.value === chosen)) menu.value = chosen;
}

export function fillMenus() {
  const colours = Object.entries(schemes()).map(([name, { title }]) => new Option(title, name));
  const storeys = storeysInUse().map((number) => new Option(storeyTitle(number), String(number)));
  refill(menus.colour, colours);
  refill(menus.storey, [new Option("All", ""), ...storeys]);
  const hasOutdoors = data.spaces.some((space) => space.use === "outdoor");
  inputs.outdoors.closest("label")?.toggleAttribute("hidden", !hasOutdoors);
  inputs.leaks.closest("label")?.toggleAttribute("hidden", !data.drawn.leaks.length && !data.drawn.isolated.length);
}

export function setUpControls() {
  controlForm.addEventListener("change", (event) => onChange(event.target));
  inputs.alone.addEventListener("change", update);
  inputs.section.addEventListener("input", () => {
    update();
    view.redrawMoving();
  });
}
