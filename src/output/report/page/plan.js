// The plan of a storey: its floors, its walls where they are cut, and the names of its rooms.

import { css, MARKED } from "#report/colours.js";
import { data, grouped, spaceTitle } from "#report/data.js";
import { middleOf, minus, nearestOnLine, planDistance } from "#report/geometry.js";
import { drawLabels, labelPlace } from "#report/labels.js";

/** @typedef {import("#report/geometry.js").Body} Body */
/** @typedef {{ name: string, colour: string, width: number, dash?: number[] }} Pen */
/** @typedef {{ body: Body, path: Path2D, colour: number, opacity: number }} Patch */
/** @typedef {{ body?: Body, ends: Vector[], pen: Pen }} Stroke The ends of its lines are in pairs. */

/** The later lie on the earlier. @type {Record<string, Pen>} */
const PENS = {
  neighbour: { name: "neighbour", colour: "#566372", width: 1.5, dash: [8, 3] },
  space: { name: "edge of an outdoor space", colour: "#6f6452", width: 1, dash: [5, 3] },
  well: { name: "open to below", colour: "#8894a2", width: 1, dash: [6, 3] },
  virtual: { name: "air boundary", colour: "#8894a2", width: 1, dash: [2, 2] },
  internal: { name: "partition", colour: "#1d2733", width: 1.2 },
  external: { name: "outer wall", colour: "#1d2733", width: 2.6 },
  "2b": { name: "adiabatic wall", colour: "#b0508a", width: 3 },
  earth: { name: "wall on earth", colour: "#8a5a2b", width: 5 },
  rooflight: { name: "rooflight", colour: "#1f8fd6", width: 1.2, dash: [3, 3] },
  missed: { name: "glass over or under the cut", colour: "#7cc4f0", width: 4, dash: [4, 3] },
  window: { name: "window", colour: "#1f8fd6", width: 4 },
  door: { name: "door", colour: "#c9d1da", width: 3.5 },
  opening: { name: "hole", colour: "#d55e00", width: 4 },
  boundary: { name: "boundary", colour: "#d7263d", width: 1 },
  marked: { name: "selected", colour: css(MARKED), width: 5 },
};
const FLOOR_OPACITY = 0.5;
const WELL_OPACITY = 0.15;
/** A click this many pixels from a line picks it. */
const LINE_REACH = 5;

/** @param {Path2D} path @param {Vector[]} corners */
function addPolygon(path, corners) {
  path.moveTo(corners[0][0], corners[0][1]);
  for (const [x, y] of corners.slice(1)) path.lineTo(x, y);
}

/** What lines enclose. Triangles from one point to each add up to that, in any order. @param {Vector[]} ends */
function enclosed(ends) {
  const path = new Path2D();
  for (let i = 0; i < ends.length; i += 2) addPolygon(path, [ends[0], ends[i], ends[i + 1]]);
  return path;
}

/** @param {Body} body */
function footprint(body) {
  const path = new Path2D();
  for (let i = 0; i < body.piece.triangles.length; i += 3) addPolygon(path, body.triangle(i));
  return path;
}

export class Plan {
  /** From the bottom up. @type {Patch[]} */
  patches = [];
  /** @type {import("#report/labels.js").Label[]} */
  #labels = [];
  /** @type {Stroke[]} */
  strokes = [];

  /** @param {import("#report/storeys.js").Storey} storey @param {(piece: Piece) => boolean} marks */
  constructor(storey, marks) {
    this.storey = storey;
    this.marks = marks;
    for (const corners of data.inputs.neighbours) {
      const points = corners.map(([x, y]) => minus([x, y, 0], data.site.origin));
      const ends = points.flatMap((point, i) => [point, points[(i + 1) % points.length]]);
      this.strokes.push({ ends, pen: PENS.neighbour });
    }
  }

  /** Those that it has drawn with, from the bottom up. */
  get pens() {
    const used = new Set(this.strokes.map((stroke) => stroke.pen));
    return Object.values(PENS).filter((pen) => used.has(pen));
  }

  /** @param {Body} body @param {Vector[]} ends @param {Pen} pen */
  #addStroke(body, ends, pen) {
    if (ends.length) this.strokes.push({ body, ends, pen: this.marks(body.piece) ? PENS.marked : pen });
  }

  /** The outer glass of the storey that the cut has missed. @param {Body[]} bodies */
  addGlass(bodies) {
    const { floor, top } = this.storey;
    const drawn = new Set(this.strokes.map((stroke) => stroke.body));
    for (const body of bodies) {
      if (body.piece.class !== "window" || body.piece.side !== "external" || drawn.has(body)) continue;
      const height = middleOf(body.box)[2];
      if (body.isCeiling) this.#addStroke(body, body.rim(), PENS.rooflight);
      else if (floor <= height && height <= top) this.#addStroke(body, body.cutAt(height), PENS.missed);
    }
  }

  /** Their lines alone, beside those of the zone model. @param {Body[]} bodies */
  addBoundaries(bodies) {
    for (const [space, own] of grouped(bodies, (body) => body.piece.space)) {
      const level = this.storey.cutLevelOf(space ?? 0);
      this.strokes.push({ ends: own.flatMap((body) => body.cutAt(level)), pen: PENS.boundary });
    }
  }

  /** @param {Body[]} bodies Faces of rooms, and whole spaces. @param {(body: Body) => number} colourOf */
  addSpaces(bodies, colourOf) {
    for (const [space, own] of grouped(bodies, (body) => body.piece.space)) {
      if (space !== undefined) this.#addSpace(space, own, colourOf);
    }
    this.#labels.sort((a, b) => b.area - a.area);
  }

  /** @param {Body[]} bodies @param {(body: Body) => number} colourOf @param {number} opacity */
  addElements(bodies, colourOf, opacity) {
    for (const body of bodies) {
      const ends = body.cutAt(this.storey.cutLevel);
      if (ends.length) this.patches.push({ body, path: enclosed(ends), colour: colourOf(body), opacity });
    }
  }

  /** @param {number} space @param {Body[]} bodies @param {(body: Body) => number} colourOf */
  #addSpace(space, bodies, colourOf) {
    const level = this.storey.cutLevelOf(space);
    const outline = [];
    for (const body of bodies) {
      const ends = body.cutAt(level);
      this.#addStroke(body, ends, PENS[body.piece.class] ?? PENS.internal);
      outline.push(...ends);
    }
    // Under a pitched roof the floor is larger than the cut. A hall from below has no floor here.
    const floors = this.storey.owns(space) ? bodies.filter((body) => body.isFloor && body.box.low[2] < level) : [];
    for (const body of floors.length ? floors : [bodies.find((own) => own.isFloor) ?? bodies[0]]) {
      const path = floors.length ? footprint(body) : enclosed(outline);
      const isWell = floors.length > 0 && body.piece.class === "virtual";
      this.patches.push({ body, path, colour: colourOf(body), opacity: isWell ? WELL_OPACITY : FLOOR_OPACITY });
      if (isWell) this.strokes.push({ ends: body.rim(), pen: PENS.well });
    }
    const place = labelPlace(outline);
    const { room, floor_area } = data.spaces[space];
    if (place) this.#labels.push({ ...place, name: spaceTitle(space), area: room?.floor_area ?? floor_area });
  }

  /** Returns the names that were written. @param {import("#report/paint.js").Sheet} sheet */
  draw(sheet) {
    const { context, project, scale } = sheet;
    const [x, y] = project([0, 0, 0]);
    const east = project([1, 0, 0]);
    const north = project([0, 1, 0]);
    context.save();
    context.transform(east[0] - x, east[1] - y, north[0] - x, north[1] - y, x, y);
    for (const { path, colour, opacity } of this.patches) {
      context.globalAlpha = opacity;
      context.fillStyle = css(colour);
      context.fill(path);
    }
    context.globalAlpha = 1;
    const byPen = grouped(this.strokes, (stroke) => stroke.pen);
    for (const pen of this.pens) {
      const { colour, width, dash = [] } = pen;
      const path = new Path2D();
      for (const { ends } of byPen.get(pen) ?? []) {
        for (let i = 0; i < ends.length; i += 2) addPolygon(path, [ends[i], ends[i + 1]]);
      }
      context.strokeStyle = colour;
      context.lineWidth = width / scale;
      context.setLineDash(dash.map((length) => length / scale));
      context.stroke(path);
    }
    context.restore();
    return drawLabels(sheet, this.#labels);
  }

  /** A wall or an opening that is near a point, or else the floor or the element there. @param {import("#report/paint.js").Sheet} sheet @param {Vector} point */
  bodyAt({ context, scale }, point) {
    context.save();
    context.resetTransform();
    const under = this.patches.findLast(({ path }) => context.isPointInPath(path, point[0], point[1]))?.body;
    context.restore();
    let nearest = under;
    let least = Infinity;
    for (const { body, ends } of this.strokes) {
      for (let i = 0; body && i < ends.length; i += 2) {
        const pixels = planDistance(point, nearestOnLine(point, ends[i], ends[i + 1])) * scale;
        // Of two lines in one place: the opening before its wall, and the side that the point is on.
        const rank =
          pixels + (body.piece.opening === undefined ? 0.5 : 0) + (body.piece.space === under?.piece.space ? 0 : 0.2);
        if (pixels > LINE_REACH || rank >= least) continue;
        nearest = body;
        least = rank;
      }
    }
    return nearest;
  }
}
