// The names of the rooms in a plan.

import { planYaw } from "#report/camera.js";
import { dot } from "#report/geometry.js";
import { amount } from "#report/text.js";

/** @typedef {{ at: Vector, width: number, name: string, area: number }} Label */

const FONT_SIZE = 11;
const LEADING = 13;
const MOST_LINES = 4;
/** In pixels; a room that is narrower has no name until it is zoomed. */
const NARROWEST = 14;
/** A line may be squeezed to this share of its width before it is cut short. */
const SQUEEZE = 0.85;
/** The heights within a room at which its width is tried, the middle first. */
const TRIED_HEIGHTS = [0.501, 0.35, 0.65, 0.2, 0.8];

/**
 * The middle of a wide stretch of floor along the page, which lies inside even a bent room, and its width.
 * @param {Vector[]} ends Of the room's walls, in pairs.
 */
export function labelPlace(ends) {
  const right = [Math.cos(planYaw), Math.sin(planYaw), 0];
  const up = [-right[1], right[0], 0];
  const flat = ends.map((point) => ({ x: dot(point, right), y: dot(point, up) }));
  const low = flat.reduce((least, { y }) => Math.min(least, y), Infinity);
  const high = flat.reduce((most, { y }) => Math.max(most, y), -Infinity);
  let best;
  for (const share of TRIED_HEIGHTS) {
    const y = low + share * (high - low);
    const crossings = crossingsAt(flat, y);
    for (let i = 1; i < crossings.length; i += 2) {
      const width = crossings[i] - crossings[i - 1];
      const x = crossings[i] - width / 2;
      // The middle is given up only for a much wider place.
      if (!best || width > 1.5 * best.width) best = { at: right.map((own, axis) => x * own + y * up[axis]), width };
    }
  }
  return best;
}

/** @param {{ x: number, y: number }[]} ends @param {number} y */
function crossingsAt(ends, y) {
  const crossings = [];
  for (let i = 0; i < ends.length; i += 2) {
    const from = ends[i];
    const to = ends[i + 1];
    if (from.y < y !== to.y < y) crossings.push(from.x + ((to.x - from.x) * (y - from.y)) / (to.y - from.y));
  }
  return crossings.sort((a, b) => a - b);
}

/** @param {Label} label @param {number} room In pixels. @param {(text: string) => number} widthOf */
function linesOf(label, room, widthOf) {
  /** @type {string[]} */
  const lines = [];
  for (const word of label.name.split(" ")) {
    if (lines.length && widthOf(`${lines.at(-1)} ${word}`) <= room) lines.push(`${lines.pop()} ${word}`);
    else lines.push(word);
  }
  const size = amount(label.area, "m²");
  if (label.area > 0 && widthOf(size) <= room) lines.push(size);
  return lines.map((line) => {
    const share = room / widthOf(line);
    return share >= SQUEEZE ? line : `${line.slice(0, Math.max(1, Math.floor(line.length * share) - 1))}…`;
  });
}

/**
 * Writes those that have room, in their order, and returns their names.
 * @param {import("#report/paint.js").Sheet} sheet @param {Label[]} labels
 */
export function drawLabels({ context, project, scale, width, height }, labels) {
  context.font = `${FONT_SIZE}px sans-serif`;
  context.fillStyle = "#111";
  /** @param {string} text */
  const widthOf = (text) => context.measureText(text).width;
  /** @type {{ x: number, y: number, wide: number, tall: number, name: string }[]} */
  const taken = [];
  for (const label of labels) {
    const [x, y] = project(label.at);
    const room = label.width * scale - 4;
    if (room < NARROWEST || x < 0 || y < 0 || x > width || y > height) continue;
    const linesInDepth = Math.floor(((label.area / label.width) * scale) / LEADING);
    const lines = linesOf(label, room, widthOf).slice(0, Math.max(1, Math.min(MOST_LINES, linesInDepth)));
    if (lines.join(" ").length < label.name.length) lines.push(`${lines.pop()?.replace(/…$/, "")}…`);
    const wide = Math.min(room, Math.max(...lines.map(widthOf)));
    const tall = lines.length * LEADING;
    const isTaken = taken.some(
      (other) => Math.abs(other.x - x) < (other.wide + wide) / 2 && Math.abs(other.y - y) < (other.tall + tall) / 2,
    );
    if (isTaken) continue;
    taken.push({ x, y, wide, tall, name: label.name });
    for (const [i, line] of lines.entries()) context.fillText(line, x, y - tall / 2 + (i + 0.5) * LEADING, room);
  }
  return taken.map((own) => own.name);
}
