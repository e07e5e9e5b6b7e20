// Paints a scene on a canvas, for the screen or for print.

import { css, MARKED } from "#report/colours.js";
import { data } from "#report/data.js";
import { clipped, dot, mix } from "#report/geometry.js";
import { pixelOf, Raster } from "#report/raster.js";

/** @typedef {import("#report/camera.js").Camera} Camera */
/** @typedef {import("#report/geometry.js").Body} Body */
/** @typedef {import("#report/scene.js").Scene} Scene */
/** @typedef {import("#report/scene.js").Cut} Cut */

/**
 * A canvas that is drawn on in the pixels of the page.
 * @typedef {object} Sheet
 * @property {CanvasRenderingContext2D} context
 * @property {number} width
 * @property {number} height
 * @property {(point: Vector) => Vector} project
 * @property {number} scale Pixels in a metre.
 */

/**
 * @typedef {object} Painting
 * @property {(x: number, y: number) => Body | undefined} bodyAt Each is from 0 to 1.
 * @property {string[]} names Of the rooms that it names.
 */

const PALLOR = 0.16;
/** A line is tested for being hidden every so many pixels, and is seen this many metres behind a face. */
const LINE_STEP = 8;
const MOST_STEPS = 200;
const LINE_SLACK = 0.3;
/** A ghost is seen before a face that it lies in. In metres. */
const GHOST_LEAD = 0.005;
const INK = "#566372";

/**
 * @param {HTMLCanvasElement} canvas @param {Scene} scene @param {Camera} camera
 * @param {{ width: number, height: number, detail: number }} size `detail` is the canvas's pixels in one of the page.
 * @returns {Painting}
 */
export function paint(canvas, scene, camera, { width, height, detail }) {
  canvas.width = Math.max(1, Math.round(width * detail));
  canvas.height = Math.max(1, Math.round(height * detail));
  const context = canvas.getContext("2d");
  if (!context) return { bodyAt: () => undefined, names: [] };
  context.scale(detail, detail);
  context.textAlign = "center";
  context.textBaseline = "middle";
  const sheet = { context, width, height, project: camera.projection(width, height), scale: height / camera.span };
  const { plan, focus } = scene;
  const rasters = plan ? [] : paintLayers(context, scene.layers, camera);
  const names = plan?.draw(sheet) ?? [];
  for (const { colour, ends } of scene.lines) {
    const seen = rasters.length ? seenParts(ends, rasters[0], camera) : ends;
    strokeLines(context, colour, 2.5, seen.map(sheet.project));
  }
  if (focus.pin) drawRing(context, sheet.project(focus.pin));
  drawNorth(sheet, camera);
  if (plan) drawScale(sheet);
  /** @param {number} x @param {number} y */
  const bodyAt = (x, y) => {
    if (plan) return plan.bodyAt(sheet, camera.pointAt(((x - 0.5) * width) / height, y - 0.5));
    return rasters.map((raster) => raster.bodyAt(x, y)).find(Boolean);
  };
  return { names, bodyAt };
}

/** Returns the solid raster, then that of any ghosts. @param {CanvasRenderingContext2D} context @param {import("#report/scene.js").Layer[]} layers @param {Camera} camera */
function paintLayers(context, layers, camera) {
  const { width, height } = context.canvas;
  const solid = new Raster(width, height);
  const ghost = layers.some((layer) => layer.isGhost) ? new Raster(width, height) : undefined;
  for (const layer of layers) paintLayer(ghost && layer.isGhost ? ghost : solid, layer, camera);
  solid.outline();
  if (ghost) solid.veil(ghost);
  context.putImageData(solid.image(), 0, 0);
  return ghost ? [solid, ghost] : [solid];
}

/** The stretches of some lines that nothing hides. @param {Vector[]} ends @param {Raster} raster @param {Camera} camera */
function seenParts(ends, raster, camera) {
  const project = camera.projection(raster.width, raster.height);
  const seen = [];
  for (let i = 0; i < ends.length; i += 2) {
    const from = project(ends[i]);
    const to = project(ends[i + 1]);
    const steps = Math.min(MOST_STEPS, Math.ceil(Math.hypot(to[0] - from[0], to[1] - from[1]) / LINE_STEP) + 1);
    for (let step = 0; step < steps; step++) {
      if (!raster.isSeen(mix(from, to, (step + 0.5) / steps), LINE_SLACK)) continue;
      seen.push(mix(ends[i], ends[i + 1], step / steps), mix(ends[i], ends[i + 1], (step + 1) / steps));
    }
  }
  return seen;
}

/** @param {Raster} raster @param {import("#report/scene.js").Layer} layer @param {Camera} camera */
function paintLayer(raster, layer, camera) {
  const project = camera.projection(raster.width, raster.height);
  const { right, up, eye } = camera.axes();
  const light = eye.map((own, axis) => 0.66 * own + 0.66 * up[axis] - 0.36 * right[axis]);
  const hiddenFacing = { near: -1, far: 1, both: 0 }[layer.sides];
  for (const [number, body] of layer.bodies.entries()) {
    const isTwoSided = body.piece.class === "shade";
    const { triangles } = body.piece;
    const cuts = layer.cuts.length ? layer.cuts.filter((cut) => reachesBeyond(body, cut)) : layer.cuts;
    /** @type {Vector[] | undefined} */
    let projected;
    raster.begin(body);
    for (let i = 0; i < triangles.length; i += 3) {
      const normal = body.isSolid ? body.normals[i / 3] : body.normal;
      const facing = dot(normal, eye) < 0 ? -1 : 1;
      if (facing === hiddenFacing && !isTwoSided) continue;
      const pixel = pixelOf(layer.colours[number], 0.72 + 0.28 * facing * dot(normal, light), PALLOR);
      const bias = depthBias(body, facing) - (layer.isGhost ? GHOST_LEAD : 0);
      if (cuts.length) {
        const corners = cuts.reduce(cutAway, body.triangle(i)).map(project);
        for (let j = 2; j < corners.length; j++) raster.triangle(corners[0], corners[j - 1], corners[j], pixel, bias);
      } else {
        projected ??= body.points.map(project);
        raster.triangle(projected[triangles[i]], projected[triangles[i + 1]], projected[triangles[i + 2]], pixel, bias);
      }
    }
  }
}

/** Settles, in metres, which of two things in one plane is seen. @param {Body} body @param {number} facing */
function depthBias(body, facing) {
  // A shade gives way to a roof, and a face to the element that it stands for.
  if (body.piece.class === "shade") return 0.02;
  if (body.isSolid) return -facing * 0.01;
  // Of two faces back to back, that of the room which we look into.
  return facing * 0.002;
}

/** @param {Body} body @param {Cut} cut */
function reachesBeyond({ box }, { axis, sign, at }) {
  return sign > 0 ? box.high[axis] > at : box.low[axis] < at;
}

/** @param {Vector[]} corners @param {Cut} cut */
function cutAway(corners, { axis, sign, at }) {
  return clipped(corners, (point) => sign * (point[axis] - at));
}

/** @param {CanvasRenderingContext2D} context @param {string} colour @param {number} width @param {Vector[]} ends In pairs. */
function strokeLines(context, colour, width, ends) {
  context.beginPath();
  for (let i = 0; i < ends.length; i += 2) {
    context.moveTo(ends[i][0], ends[i][1]);
    context.lineTo(ends[i + 1][0], ends[i + 1][1]);
  }
  context.strokeStyle = colour;
  context.lineWidth = width;
  context.stroke();
}

/** @param {CanvasRenderingContext2D} context @param {Vector} place */
function drawRing(context, [x, y]) {
  context.beginPath();
  context.arc(x, y, 16, 0, 2 * Math.PI);
  context.strokeStyle = "#fff";
  context.lineWidth = 6;
  context.stroke();
  context.strokeStyle = css(MARKED);
  context.lineWidth = 3;
  context.stroke();
}

/** @param {Sheet} sheet @param {Camera} camera */
function drawNorth({ context, width, height }, camera) {
  const { right, up } = camera.axes();
  const angle = (data.site.north * Math.PI) / 180;
  const north = [-Math.sin(angle), Math.cos(angle), 0];
  /** @param {number} length */
  const along = (length) => [width - 40 + length * dot(north, right), height - 38 - length * dot(north, up)];
  strokeLines(context, INK, 2.5, [along(-14), along(14)]);
  const [x, y] = along(26);
  context.font = "bold 12px sans-serif";
  context.fillStyle = INK;
  context.fillText("N", x, y);
}

/** @param {Sheet} sheet */
function drawScale({ context, width, height, scale }) {
  const longest = 120 / scale;
  const power = 10 ** Math.floor(Math.log10(longest));
  const metres = [5, 2, 1].map((factor) => factor * power).find((length) => length <= longest) ?? power;
  const right = width - 90;
  const left = right - metres * scale;
  strokeLines(context, INK, 3, [
    [left, height - 10],
    [right, height - 10],
  ]);
  context.font = "11px sans-serif";
  context.fillStyle = INK;
  context.fillText(`${Number(metres.toPrecision(1))} m`, (left + right) / 2, height - 20);
}
