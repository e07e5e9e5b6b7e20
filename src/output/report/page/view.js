// The canvas on the screen: its camera, and when and how finely it is painted.

import { Camera } from "#report/camera.js";
import { find } from "#report/dom.js";
import { editor } from "#report/editor.js";
import { mix } from "#report/geometry.js";
import { paint } from "#report/paint.js";

/** The canvas's pixels in one of the page: at rest, and the least and most while it moves. */
const FINE = 2;
const COARSEST = 0.4;
const LEAST_COARSE = 1;
/** In milliseconds. */
const SLOW_FRAME = 24;
const FAST_FRAME = 12;
const REST = 250;
const FLIGHT = 400;
/** A drag over the view's height turns it by so many radians. */
const ORBIT = 4;

export class View {
  canvas = find("view", HTMLCanvasElement);
  camera = new Camera(false);
  /** @type {import("#report/scene.js").Scene | undefined} */
  scene;
  /** @type {import("#report/paint.js").Painting | undefined} */
  painting;
  /** What stays in view when the window changes, until the user moves. @type {Vector[] | undefined} */
  #fitted;
  #movingDetail = 0.8;
  #frame = 0;
  #rest = 0;
  #flight = 0;

  constructor() {
    new ResizeObserver(() => {
      if (this.#fitted) this.fit(this.#fitted);
      this.redraw();
    }).observe(this.canvas);
  }

  get #aspect() {
    return this.canvas.clientWidth / this.canvas.clientHeight || 1;
  }

  /** @param {Vector[]} points */
  fit(points) {
    cancelAnimationFrame(this.#flight);
    Object.assign(this.camera, this.camera.framing(points, this.#aspect));
    this.#fitted = points;
  }

  /** @param {Vector[]} points @param {number} room How many times their size the view then is. */
  flyTo(points, room) {
    this.#release();
    const { camera } = this;
    const from = { target: camera.target, span: camera.span };
    const to = camera.framing(points, this.#aspect);
    const start = performance.now();
    const step = () => {
      const share = Math.sin((Math.PI / 2) * Math.min(1, (performance.now() - start) / FLIGHT));
      camera.target = mix(from.target, to.target, share);
      camera.span = from.span * ((room * to.span) / from.span) ** share;
      this.redrawMoving();
      if (share < 1) this.#flight = requestAnimationFrame(step);
    };
    step();
  }

  /** @param {number} across @param {number} down In pixels. @param {boolean} isPan */
  drag(across, down, isPan) {
    this.#release();
    const height = this.canvas.clientHeight;
    if (isPan || this.scene?.plan) this.camera.pan(across / height, down / height);
    else this.camera.orbit((ORBIT * across) / height, (ORBIT * down) / height);
    this.redrawMoving();
  }

  /** In a plan, the point at a pixel. @param {number} x @param {number} y */
  pointAt(x, y) {
    const { clientWidth, clientHeight } = this.canvas;
    return this.camera.pointAt((x - clientWidth / 2) / clientHeight, y / clientHeight - 0.5);
  }

  /** @param {number} factor Of the span. It is about the pixel `x`, `y`. */
  zoom(factor, x = this.canvas.clientWidth / 2, y = this.canvas.clientHeight / 2) {
    this.#release();
    const { clientWidth, clientHeight } = this.canvas;
    this.camera.zoom(factor, (x - clientWidth / 2) / clientHeight, y / clientHeight - 0.5);
    this.redrawMoving();
  }

  /** Finely, in the next frame. */
  redraw() {
    this.#schedule(() => {
      this.#paint(FINE);
      this.canvas.ariaBusy = "false";
    });
  }

  /** Coarsely, and finely once it rests. A slow machine or a large building gives up pixels to keep its pace. */
  redrawMoving() {
    this.#schedule(() => {
      const start = performance.now();
      this.#paint(this.scene?.plan ? LEAST_COARSE : this.#movingDetail);
      const took = performance.now() - start;
      if (took > SLOW_FRAME) this.#movingDetail = Math.max(COARSEST, this.#movingDetail * 0.85);
      if (took < FAST_FRAME) this.#movingDetail = Math.min(LEAST_COARSE, this.#movingDetail * 1.1);
      this.#rest = setTimeout(() => this.redraw(), REST);
    });
  }

  /** The camera is the user's from here on. */
  #release() {
    cancelAnimationFrame(this.#flight);
    this.#fitted = undefined;
  }

  /** @param {() => void} work */
  #schedule(work) {
    cancelAnimationFrame(this.#frame);
    clearTimeout(this.#rest);
    this.canvas.ariaBusy = "true";
    this.#frame = requestAnimationFrame(work);
  }

  /** @param {number} detail */
  #paint(detail) {
    const { canvas, scene } = this;
    if (!scene || !canvas.clientHeight) return;
    this.painting = paint(canvas, scene, this.camera, {
      width: canvas.clientWidth,
      height: canvas.clientHeight,
      detail,
    });
    canvas.ariaLabel = scene.plan ? `Plan of ${this.painting.names.join(", ")}` : "The building in 3D";
    editor.afterPaint?.();
  }
}
