// Draws a divider, a wall, a slab or a neighbour on the plan.

import { css, MARKED } from "#report/colours.js";
import { showPlan, view } from "#report/controls.js";
import { data, spaceBoxes, storeyTitle } from "#report/data.js";
import { byId, find, make, note } from "#report/dom.js";
import { dot, minus, mix, nearestOnLine, planDistance } from "#report/geometry.js";
import { deselect } from "#report/selection.js";
import { amount } from "#report/text.js";
import { edit } from "#workbench/bench.js";
import { numberField } from "#workbench/forms.js";
import { button } from "#workbench/notices.js";

/** @typedef {import("#report/plan.js").Plan} Plan */
/** @typedef {"divider" | "wall" | "slab" | "neighbour"} Tool */

const LINE = "Click its two ends.";
const OUTLINE = "Click its corners, then the first again.";
/** @type {Record<Tool, { name: string, title: string, hint: string }>} */
const TOOLS = {
  divider: { name: "Divider", title: "Parts a room in two, with no wall between", hint: LINE },
  wall: { name: "Wall", title: "A wall that the file lacks", hint: LINE },
  slab: { name: "Slab", title: "A floor or a flat roof that the file lacks", hint: OUTLINE },
  neighbour: { name: "Neighbour", title: "Another building, which casts shade", hint: OUTLINE },
};
/** In pixels. */
const SNAP = 10;
/** A point that snaps to nothing is rounded to this, in metres. */
const GRID = 0.05;
const USUAL_NEIGHBOUR = 10;

const canvas = find("sketch", HTMLCanvasElement);
/** @type {Tool | undefined} */
let tool;
/** @type {Vector[]} */
let corners = [];
/** Where the next would be. @type {Vector | undefined} */
let pointer;
/** Of a neighbour, or the level of a slab's top. */
let height = numberField("height", null);

/** @param {Vector} point @param {Vector[]} candidates @param {number} reach */
function nearest(point, candidates, reach) {
  let best;
  let least = reach;
  for (const candidate of candidates) {
    const distance = planDistance(point, candidate);
    if (distance >= least) continue;
    best = candidate;
    least = distance;
  }
  return best;
}

/** To a corner; else to a wall, square to the last point if that is near; else square to it, or to the grid. @param {Plan} plan @param {number} x @param {number} y */
function snapped(plan, x, y) {
  const point = view.pointAt(x, y);
  const reach = (SNAP * view.camera.span) / view.canvas.clientHeight;
  const ends = plan.strokes.flatMap((stroke) => stroke.ends);
  const corner = nearest(point, [...corners.slice(0, 1), ...ends], reach);
  if (corner) return corner;

  const { right, up } = view.camera.axes();
  const last = corners.at(-1);
  const from = last ?? [0, 0, 0];
  const along = [right, up].map((axis) => {
    const length = dot(minus(point, from), axis);
    return last && Math.abs(length) < reach ? 0 : Math.round(length / GRID) * GRID;
  });
  const free = from.map((value, axis) => value + along[0] * right[axis] + along[1] * up[axis]);
  const onWalls = [];
  for (let i = 0; i < ends.length; i += 2) onWalls.push(nearestOnLine(free, ends[i], ends[i + 1]));
  return nearest(point, onWalls, reach + GRID) ?? free;
}

/** In project coordinates, to the millimetre. @param {Vector} point */
function inProject(point) {
  return point.map((value, axis) => Number((value + data.site.origin[axis]).toFixed(3)));
}

/** From floor to ceiling of the rooms that a line runs through, or else of the storey. @param {Plan} plan @param {Vector} from @param {Vector} to */
function heightsAlong({ storey }, from, to) {
  const samples = [0.1, 0.3, 0.5, 0.7, 0.9].map((share) => mix(from, to, share));
  /** @param {import("#report/geometry.js").Box} box */
  const isCrossed = ({ low, high }) =>
    samples.some((own) => [0, 1].every((i) => low[i] <= own[i] && own[i] <= high[i]));
  const boxes = spaceBoxes().filter((box, space) => storey.owns(space) && isCrossed(box));
  if (!boxes.length) return { low: storey.floor, high: storey.top };
  return { low: Math.min(...boxes.map((box) => box.low[2])), high: Math.max(...boxes.map((box) => box.high[2])) };
}

/** @param {Plan} plan @param {Tool} kind @returns {Edit} */
function drawn(plan, kind) {
  const place = plan.storey.number === null ? "" : ` of ${storeyTitle(plan.storey.number)}`;
  const comment = `A ${kind}, drawn on the plan${place}`;
  const flat = corners.map((corner) => inProject(corner).slice(0, 2));
  if (kind === "neighbour") {
    return { add: { table: "neighbours", comment, rule: { footprint: flat, height: height.valueAsNumber } } };
  }
  let points = flat.map((corner) => [...corner, height.valueAsNumber]);
  if (kind !== "slab") {
    const [from, to] = corners;
    const { low, high } = heightsAlong(plan, from, to);
    /** @param {Vector} end @param {number} level */
    const at = (end, level) => inProject([end[0], end[1], level]);
    points = [at(from, low), at(to, low), at(to, high), at(from, high)];
  }
  return { add: { table: "patches", comment, rule: { kind, points } } };
}

function finish() {
  const plan = view.scene?.plan;
  if (!plan || !tool) return;
  if (TOOLS[tool].hint === OUTLINE && !height.reportValidity()) return;
  edit(drawn(plan, tool));
  pickTool(undefined);
}

/** @param {number} x @param {number} y */
export function takesClick(x, y) {
  const plan = view.scene?.plan;
  if (!tool || !plan) return false;
  const point = snapped(plan, x, y);
  const isRepeated = [corners[0], corners.at(-1)].some((corner) => corner && planDistance(corner, point) < GRID / 2);
  if (!isRepeated) corners.push(point);
  if (TOOLS[tool].hint === LINE ? corners.length === 2 : isRepeated && corners.length > 2) finish();
  drawSketch();
  return true;
}

export function drawSketch() {
  if (tool && !view.scene?.plan) pickTool(undefined);
  const { clientWidth, clientHeight } = view.canvas;
  // With no tool it is one pixel, which costs a frame nothing.
  canvas.width = tool ? clientWidth * devicePixelRatio : 1;
  canvas.height = tool ? clientHeight * devicePixelRatio : 1;
  const context = canvas.getContext("2d");
  if (!tool || !context) return;
  context.scale(devicePixelRatio, devicePixelRatio);
  const pixels = [...corners, ...(pointer ? [pointer] : [])].map(view.camera.projection(clientWidth, clientHeight));
  context.strokeStyle = css(MARKED);
  context.fillStyle = css(MARKED);
  context.lineWidth = 2;
  context.beginPath();
  for (const [x, y] of pixels) context.lineTo(x, y);
  context.stroke();
  for (const [x, y] of pixels) context.fillRect(x - 4, y - 4, 8, 8);
  const last = corners.at(-1);
  if (!last || !pointer) return;
  const [x, y] = pixels[pixels.length - 1];
  context.font = "bold 12px sans-serif";
  context.fillText(amount(planDistance(last, pointer), "m", 2), x + 12, y - 10);
}

/** @param {Tool | undefined} next */
function pickTool(next) {
  if (next) {
    deselect();
    if (!view.scene?.plan) showPlan();
  }
  tool = next;
  corners = [];
  pointer = undefined;
  view.canvas.classList.toggle("drawing", Boolean(tool));
  showTools();
  drawSketch();
}

function showTools() {
  const buttons = /** @type {Tool[]} */ (Object.keys(TOOLS)).map((own) => {
    const properties = { id: `draw-${own}`, title: TOOLS[own].title, ariaPressed: String(own === tool) };
    return button(TOOLS[own].name, () => pickTool(own === tool ? undefined : own), properties);
  });
  byId("tools").replaceChildren(note("Draw"), ...buttons);
  if (!tool) return;
  if (TOOLS[tool].hint === OUTLINE) {
    const floor = (view.scene?.storey?.floor ?? 0) + data.site.origin[2];
    height = numberField("height", tool === "slab" ? floor : USUAL_NEIGHBOUR);
    height.required = true;
    byId("tools").append(make("label", {}, tool === "slab" ? "Its top at" : "Height", height, "m"));
  }
  byId("tools").append(note(`${TOOLS[tool].hint} Esc ends it.`));
}

export function setUpSketch() {
  byId("stage").append(canvas, byId("tools"));
  showTools();
  view.canvas.addEventListener("pointermove", ({ offsetX, offsetY }) => {
    const plan = view.scene?.plan;
    if (!tool || !plan) return;
    pointer = snapped(plan, offsetX, offsetY);
    drawSketch();
  });
  /** @param {KeyboardEvent} event */
  const onKey = (event) => {
    if (!tool || !["Escape", "Enter"].includes(event.key)) return;
    event.preventDefault();
    event.stopPropagation();
    if (event.key === "Escape") pickTool(undefined);
    else if (corners.length > 2) finish();
  };
  addEventListener("keydown", onKey, { capture: true });
}
