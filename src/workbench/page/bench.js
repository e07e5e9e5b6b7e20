// Sends changes to the engine, one at a time, and shows the state that each leads to.

import { byId } from "#report/dom.js";
import { show } from "#report/show.js";
import { dismiss, showProgress, tellFailure } from "#workbench/notices.js";

/** @type {Host} */
export let host;
/** The last good one; none before a model is open. @type {State} */
export let state;

/** @type {Promise<unknown>} */
let queue = Promise.resolve();
let waiting = 0;

/** @param {Host} own */
export function useHost(own) {
  host = own;
}

export function isBusy() {
  return waiting > 0;
}

/** @param {Uint8Array} bytes */
export function parsed(bytes) {
  return JSON.parse(new TextDecoder().decode(bytes));
}

/** @param {Progress} progress */
export function tellProgress(progress) {
  if (isBusy()) showProgress("busy", progress, host.stop);
}

/** Does some work after all that was asked before. If it fails, that is told, and it gives nothing. @template Value @param {() => Promise<Value>} work */
export function inTurn(work) {
  waiting++;
  document.body.ariaBusy = "true";
  dismiss("failure");
  tellProgress({ step: "working", share: 0 });
  const done = queue.then(work).catch((error) => void tellFailure(error));
  queue = done;
  return done.finally(() => {
    if (--waiting) return;
    document.body.ariaBusy = "false";
    dismiss("busy");
  });
}

/** @param {State} next @param {boolean} isNewBuilding */
export function adopt(next, isNewBuilding) {
  const focused = document.activeElement?.id;
  state = next;
  host.remember?.(state);
  show(state.data, { isNewBuilding });
  // The field that was being filled in has been made anew.
  if (focused) document.getElementById(focused)?.focus();
}

/** Gives whether it was made. @param {Change} what @param {number} [revision] The one whose numbers it uses. */
export async function change(what, revision) {
  const isOpening = what === "open_sample" || (typeof what === "object" && "open" in what);
  const isMade = await inTurn(async () => {
    const seen = { revision: revision ?? state?.revision ?? 0, run: state?.run ?? 0 };
    /** @type {State | null} */
    const next = parsed(await host.request({ change: { change: what, seen } }));
    if (!next) return false;
    const isNewBuilding = isOpening || next.project !== state?.project;
    if (isNewBuilding) showStart(false);
    adopt(next, isNewBuilding);
    return true;
  });
  // The fields show what was typed, and must show what holds.
  if (!isMade && state && typeof what === "object" && "edit" in what) show(state.data, { isNewBuilding: false });
  return Boolean(isMade);
}

/** @param {Edit} own */
export function edit(own) {
  const hasNumbers = "picked" in own || "close" in own || "remove" in own;
  return change({ edit: own }, hasNumbers ? state.revision : undefined);
}

/** @param {File} file */
export function give(file) {
  return inTurn(() => host.request({ give: file.name }, file));
}

/** @param {boolean} isShown */
export function showStart(isShown) {
  byId("start").hidden = !isShown;
  byId("back").hidden = !state;
  for (const covered of document.querySelectorAll("#bar, header, main, aside"))
    covered.toggleAttribute("inert", isShown);
}

/** With no folder. @param {string} path */
export function bareName(path) {
  return path.replace(/^.*[\\/]/, "");
}

/** With no extension either. @param {string} path */
export function stemOf(path) {
  return bareName(path).replace(/\.[^.]*$/, "");
}
