// The page on paper: every room and finding, a view of the whole, and a plan of each storey to one scale.

import { Camera } from "#report/camera.js";
import { schemes } from "#report/colours.js";
import { pointsOf, readSettings } from "#report/controls.js";
import { data, storeysInUse, storeyTitle } from "#report/data.js";
import { byId, make } from "#report/dom.js";
import { listAll } from "#report/findings.js";
import { minus } from "#report/geometry.js";
import { legendOf } from "#report/legend.js";
import { paint } from "#report/paint.js";
import { listAllRooms } from "#report/rooms.js";
import { NO_FOCUS, Scene } from "#report/scene.js";

/** In pixels, which are then scaled to the paper's width. */
const PICTURE_WIDTH = 720;
const VIEW_HEIGHT = 340;
/** The height of a plan is within these shares of its width, so that it fits a page and its north arrow. */
const FLATTEST_PLAN = 0.3;
const TALLEST_PLAN = 1.2;

/** @param {string} title @param {Scene} scene @param {Camera} camera @param {number} height */
function picture(title, scene, camera, height) {
  const canvas = make("canvas", {});
  const { names } = paint(canvas, scene, camera, { width: PICTURE_WIDTH, height, detail: 3 });
  canvas.ariaLabel = [title, ...names].join(", ");
  return make("figure", {}, make("figcaption", {}, title), canvas, legendOf(scene));
}

/** @param {import("#report/scene.js").Settings} settings */
function wholeView(settings) {
  const scene = new Scene({ ...settings, isPlan: false, storey: null, section: 1, ceilings: true }, NO_FOCUS);
  const camera = new Camera(false);
  Object.assign(camera, camera.framing(pointsOf(scene.building), PICTURE_WIDTH / VIEW_HEIGHT));
  return picture(`The model, by ${schemes()[settings.scheme].title.toLowerCase()}`, scene, camera, VIEW_HEIGHT);
}

/** @param {import("#report/scene.js").Settings} settings */
function storeyPlans(settings) {
  const scheme = settings.scheme === "class" ? "use" : settings.scheme;
  const storeys = storeysInUse().length ? storeysInUse() : [null];
  const scenes = storeys.map((storey) => new Scene({ ...settings, scheme, storey, isPlan: true }, NO_FOCUS));
  const points = scenes.flatMap((scene) => pointsOf(scene.building));
  const camera = new Camera(true);
  const { low, high } = camera.extent(points);
  const [wide, tall] = minus(high, low);
  const height = Math.round(PICTURE_WIDTH * Math.max(FLATTEST_PLAN, Math.min(TALLEST_PLAN, tall / wide || 1)));
  Object.assign(camera, camera.framing(points, PICTURE_WIDTH / height));
  return storeys.map((storey, i) => picture(storey === null ? "Plan" : storeyTitle(storey), scenes[i], camera, height));
}

export function setUpPrint() {
  /** @type {HTMLDetailsElement[]} */
  let opened = [];
  addEventListener("beforeprint", () => {
    if (!data) return;
    const settings = readSettings();
    byId("whole").replaceChildren(wholeView(settings));
    byId("plans").replaceChildren(...storeyPlans(settings));
    listAllRooms();
    listAll(byId("account"));
    for (const more of document.querySelectorAll(".table .more")) if (more instanceof HTMLElement) more.click();
    // Ordinary joins and the like would fill pages.
    opened = [...document.querySelectorAll("details")].filter((own) => !own.open && !own.querySelector(".info"));
    for (const details of opened) details.open = true;
  });
  addEventListener("afterprint", () => {
    for (const details of opened) details.open = false;
  });
  byId("print").addEventListener("click", () => print());
}
