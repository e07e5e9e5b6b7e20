// An orthographic camera that orbits a target.

import { bodiesOf } from "#report/data.js";
import { boxOf, cross, dot, minus, mix } from "#report/geometry.js";

/** The share of the view that a fitted building leaves free. */
const MARGIN = 0.16;

/** The turn that sets most walls square to the page. */
export let planYaw = 0;

/** Works that out. It then stays through edits, as the camera does. */
export function squarePlans() {
  let x = 0;
  let y = 0;
  for (const { normal, piece } of bodiesOf("zones")) {
    if (Math.abs(normal[2]) > 0.5 || piece.space === undefined) continue;
    // Four times the angle is the same for all four sides of a rectangle.
    const angle = 4 * Math.atan2(normal[1], normal[0]);
    x += (piece.area ?? 0) * Math.cos(angle);
    y += (piece.area ?? 0) * Math.sin(angle);
  }
  planYaw = Math.atan2(y, x) / 4;
}

export class Camera {
  target = [0, 0, 0];
  /** The metres from the bottom of the view to its top. */
  span = 1;

  /** @param {boolean} isPlan */
  constructor(isPlan) {
    this.yaw = isPlan ? planYaw : planYaw - 0.6;
    this.pitch = isPlan ? Math.PI / 2 : 0.55;
  }

  /** `eye` points from the target to the viewer. */
  axes() {
    const right = [Math.cos(this.yaw), Math.sin(this.yaw), 0];
    const eye = [right[1] * Math.cos(this.pitch), -right[0] * Math.cos(this.pitch), Math.sin(this.pitch)];
    return { right, up: cross(eye, right), eye };
  }

  /** The box of some points, along the camera's axes. @param {Vector[]} points */
  extent(points) {
    const { right, up, eye } = this.axes();
    return boxOf(points.map((point) => [dot(point, right), dot(point, up), dot(point, eye)]));
  }

  /** The target and the span that just hold some points. @param {Vector[]} points @param {number} aspect Width over height. */
  framing(points, aspect) {
    if (!points.length) return { target: this.target, span: this.span };
    const { right, up, eye } = this.axes();
    const { low, high } = this.extent(points);
    const [wide, tall] = minus(high, low);
    const middle = mix(low, high, 0.5);
    const target = [0, 1, 2].map((axis) => dot(middle, [right[axis], up[axis], eye[axis]]));
    return { target, span: (1 + MARGIN) * Math.max(tall, wide / aspect, 0.5) };
  }

  /** From a point to its x and y in pixels and its depth in metres. @param {number} width @param {number} height */
  projection(width, height) {
    const { right, up, eye } = this.axes();
    const scale = height / this.span;
    const x = width / 2 - dot(this.target, right) * scale;
    const y = height / 2 + dot(this.target, up) * scale;
    const depth = dot(this.target, eye);
    /** @param {Vector} point */
    return (point) => [x + dot(point, right) * scale, y - dot(point, up) * scale, depth - dot(point, eye)];
  }

  /** Moves the picture to the right and down. @param {number} across @param {number} down In heights of the view. */
  pan(across, down) {
    const { right, up } = this.axes();
    this.target = this.target.map((value, axis) => value + (down * up[axis] - across * right[axis]) * this.span);
  }

  /** @param {number} turn @param {number} tilt In radians. */
  orbit(turn, tilt) {
    this.yaw -= turn;
    this.pitch = Math.max(-Math.PI / 2, Math.min(Math.PI / 2, this.pitch + tilt));
  }

  /** The point beside the target that is seen there. @param {number} across @param {number} down From the middle, in heights of the view. */
  pointAt(across, down) {
    const { right, up } = this.axes();
    return this.target.map((value, axis) => value + (across * right[axis] - down * up[axis]) * this.span);
  }

  /** What is seen at one place stays there. @param {number} factor @param {number} across @param {number} down As above. */
  zoom(factor, across, down) {
    const fixed = this.pointAt(across, down);
    const span = Math.max(0.05, Math.min(1e5, this.span * factor));
    this.target = mix(fixed, this.target, span / this.span);
    this.span = span;
  }
}
