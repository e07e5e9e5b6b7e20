// Moves the view by mouse, touch and keyboard.

import { isAdding } from "#report/dom.js";
import { editor } from "#report/editor.js";

/** @typedef {import("#report/view.js").View} View */
/** @typedef {(body: import("#report/geometry.js").Body | undefined, adds: boolean) => void} OnPick */

/** A pointer that moves farther, in pixels, drags and does not click. */
const CLICK_REACH = 6;
const KEY_STEP = 20;
const KEY_ZOOM = 1.25;

/** @param {View} view @param {OnPick} onPick */
export function listenToGestures(view, onPick) {
  listenToPointers(view, onPick);
  listenToKeys(view, onPick);
  /** @param {WheelEvent} event */
  const onWheel = (event) => {
    event.preventDefault();
    const isInLines = event.deltaMode !== WheelEvent.DOM_DELTA_PIXEL;
    view.zoom(Math.exp(event.deltaY * (isInLines ? 0.03 : 0.0015)), event.offsetX, event.offsetY);
  };
  view.canvas.addEventListener("wheel", onWheel, { passive: false });
  view.canvas.addEventListener("contextmenu", (event) => event.preventDefault());
}

/** @param {PointerEvent} a @param {PointerEvent} b */
function pointerDistance(a, b) {
  return Math.hypot(a.clientX - b.clientX, a.clientY - b.clientY);
}

/** @param {View} view @param {OnPick} onPick */
function listenToPointers(view, onPick) {
  const { canvas } = view;
  /** The last event of each finger or mouse that is down. @type {Map<number, PointerEvent>} */
  const pointers = new Map();
  let travelled = 0;
  canvas.addEventListener("pointerdown", (event) => {
    if (!pointers.size) travelled = 0;
    pointers.set(event.pointerId, event);
    canvas.setPointerCapture(event.pointerId);
  });
  canvas.addEventListener("lostpointercapture", (event) => pointers.delete(event.pointerId));
  canvas.addEventListener("pointermove", (event) => {
    const last = pointers.get(event.pointerId);
    if (!last) return;
    pointers.set(event.pointerId, event);
    travelled += pointerDistance(last, event);
    const across = event.clientX - last.clientX;
    const down = event.clientY - last.clientY;
    const other = [...pointers.values()].find((own) => own !== event);
    if (other) {
      // The point between two fingers moves half as far as one of them.
      view.drag(across / 2, down / 2, true);
      view.zoom(Math.max(1, pointerDistance(last, other)) / Math.max(1, pointerDistance(event, other)));
    } else {
      view.drag(across, down, event.shiftKey || event.buttons > 1);
    }
  });
  canvas.addEventListener("click", (event) => {
    const { offsetX, offsetY } = event;
    if (travelled > CLICK_REACH || editor.takesClick?.(offsetX, offsetY)) return;
    onPick(view.painting?.bodyAt(offsetX / canvas.clientWidth, offsetY / canvas.clientHeight), isAdding(event));
  });
}

/** @param {View} view @param {OnPick} onPick */
function listenToKeys(view, onPick) {
  view.canvas.addEventListener("keydown", (event) => {
    /** @type {Record<string, (() => void) | undefined>} */
    const actions = {
      ArrowLeft: () => view.drag(-KEY_STEP, 0, event.shiftKey),
      ArrowRight: () => view.drag(KEY_STEP, 0, event.shiftKey),
      ArrowUp: () => view.drag(0, -KEY_STEP, event.shiftKey),
      ArrowDown: () => view.drag(0, KEY_STEP, event.shiftKey),
      "+": () => view.zoom(1 / KEY_ZOOM),
      "=": () => view.zoom(1 / KEY_ZOOM),
      "-": () => view.zoom(KEY_ZOOM),
      Enter: () => onPick(view.painting?.bodyAt(0.5, 0.5), event.shiftKey),
    };
    const action = actions[event.key];
    // With these held, the keys are the browser's own.
    if (!action || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    action();
  });
}
