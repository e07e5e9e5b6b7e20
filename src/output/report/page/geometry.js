// Vectors, boxes, and the pieces of the data as bodies to draw. Lengths are metres.

/** @typedef {{ low: Vector, high: Vector }} Box */

/** @param {Vector} a @param {Vector} b */
export function dot(a, b) {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

/** @param {Vector} a @param {Vector} b */
export function minus(a, b) {
  return [a[0] - b[0], a[1] - b[1], a[2] - b[2]];
}

/** @param {Vector} a @param {Vector} b */
export function cross(a, b) {
  return [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
}

/** @param {Vector} a @param {Vector} b @param {number} share Of the way from `a` to `b`. */
export function mix(a, b, share) {
  return [a[0] + (b[0] - a[0]) * share, a[1] + (b[1] - a[1]) * share, a[2] + (b[2] - a[2]) * share];
}

/** @param {Vector} vector */
function unit(vector) {
  const length = Math.sqrt(dot(vector, vector)) || 1;
  return [vector[0] / length, vector[1] / length, vector[2] / length];
}

/** @param {number[]} millimetres Three for each point. */
export function unpack(millimetres) {
  const points = [];
  for (let i = 0; i < millimetres.length; i += 3) {
    points.push([millimetres[i] / 1e3, millimetres[i + 1] / 1e3, millimetres[i + 2] / 1e3]);
  }
  return points;
}

/** A box with no points is inside out. @param {Vector[]} points @returns {Box} */
export function boxOf(points) {
  const low = [Infinity, Infinity, Infinity];
  const high = [-Infinity, -Infinity, -Infinity];
  for (const point of points) {
    for (let axis = 0; axis < 3; axis++) {
      low[axis] = Math.min(low[axis], point[axis]);
      high[axis] = Math.max(high[axis], point[axis]);
    }
  }
  return { low, high };
}

/** @param {Body[]} bodies */
export function boxAround(bodies) {
  return boxOf(bodies.flatMap(({ box }) => [box.low, box.high]));
}

/** What is left of a convex polygon where `beyond` is not positive. @param {Vector[]} corners @param {(point: Vector) => number} beyond */
export function clipped(corners, beyond) {
  const kept = [];
  for (const [i, from] of corners.entries()) {
    const to = corners[(i + 1) % corners.length];
    const start = beyond(from);
    const end = beyond(to);
    if (start <= 0) kept.push(from);
    if (start * end < 0) kept.push(mix(from, to, start / (start - end)));
  }
  return kept;
}

/** What is left of some lines where `beyond` is not positive. @param {Vector[]} ends In pairs. @param {(point: Vector) => number} beyond */
export function clippedLines(ends, beyond) {
  const kept = [];
  for (let i = 0; i < ends.length; i += 2) {
    const start = beyond(ends[i]);
    const end = beyond(ends[i + 1]);
    if (start > 0 && end > 0) continue;
    const crossing = mix(ends[i], ends[i + 1], start / (start - end));
    kept.push(start > 0 ? crossing : ends[i], end > 0 ? crossing : ends[i + 1]);
  }
  return kept;
}

/** The point of a line that is nearest in plan. @param {Vector} point @param {Vector} from @param {Vector} to */
export function nearestOnLine(point, from, to) {
  const [x, y] = minus(to, from);
  const share = ((point[0] - from[0]) * x + (point[1] - from[1]) * y) / (x * x + y * y || 1);
  return mix(from, to, Math.max(0, Math.min(1, share)));
}

/** @param {Vector} a @param {Vector} b */
export function planDistance(a, b) {
  return Math.hypot(a[0] - b[0], a[1] - b[1]);
}

/** @param {Box} box */
export function middleOf({ low, high }) {
  return mix(low, high, 0.5);
}

/** A piece, ready to be drawn. */
export class Body {
  /** @param {Piece} piece */
  constructor(piece) {
    this.piece = piece;
    this.points = unpack(piece.points);
    this.box = boxOf(this.points);
    /** An element or a space, and no single face. */
    this.isSolid = piece.area === undefined;
    const normals = [];
    let sum = [0, 0, 0];
    for (let i = 0; i < piece.triangles.length; i += 3) {
      const [a, b, c] = this.triangle(i);
      const normal = cross(minus(b, a), minus(c, a));
      if (this.isSolid) normals.push(unit(normal));
      sum = [sum[0] + normal[0], sum[1] + normal[1], sum[2] + normal[2]];
    }
    /** Of a face. It is summed, since any one triangle may be a sliver. */
    this.normal = this.isSolid ? [0, 0, 0] : unit(sum);
    /** Of each triangle of a solid. */
    this.normals = normals;
  }

  /** @param {number} start Its place among the corners of all triangles. */
  triangle(start) {
    const { triangles } = this.piece;
    return [this.points[triangles[start]], this.points[triangles[start + 1]], this.points[triangles[start + 2]]];
  }

  get isFloor() {
    return this.normal[2] < -0.5;
  }

  get isCeiling() {
    return this.normal[2] > 0.5;
  }

  /** The ends of the edges of a face, in pairs. */
  rim() {
    const { triangles } = this.piece;
    const edges = triangles.map((from, i) => ({ from, to: triangles[i % 3 === 2 ? i - 2 : i + 1] }));
    const known = new Set(edges.map(({ from, to }) => `${from} ${to}`));
    const outer = edges.filter(({ from, to }) => !known.has(`${to} ${from}`));
    return outer.flatMap(({ from, to }) => [this.points[from], this.points[to]]);
  }

  /** The ends of the lines in which it meets a level, in pairs. They run counter-clockwise round a solid. @param {number} level */
  cutAt(level) {
    /** @type {Vector[]} */
    const ends = [];
    if (level <= this.box.low[2] || level > this.box.high[2]) return ends;
    for (let i = 0; i < this.piece.triangles.length; i += 3) {
      const corners = this.triangle(i);
      let descent;
      let ascent;
      for (const [j, from] of corners.entries()) {
        const to = corners[(j + 1) % 3];
        const isBelow = from[2] < level;
        if (isBelow === to[2] < level) continue;
        const point = mix(from, to, (level - from[2]) / (to[2] - from[2]));
        if (isBelow) ascent = point;
        else descent = point;
      }
      if (descent && ascent) ends.push(descent, ascent);
    }
    return ends;
  }
}
