// The app's rules, which the browser keeps for each model by its name.

import { stemOf } from "#workbench/bench.js";

/** @param {string} model */
function keyOf(model) {
  return `ifc-bem project ${stemOf(model)}`;
}

/** Gives whether they were kept: a browser may refuse. @param {string} model @param {string} text */
export function shelve(model, text) {
  try {
    localStorage.setItem(keyOf(model), text);
    return true;
  } catch {
    return false;
  }
}

/** @param {string} model */
export function shelved(model) {
  try {
    return localStorage.getItem(keyOf(model));
  } catch {
    return null;
  }
}
