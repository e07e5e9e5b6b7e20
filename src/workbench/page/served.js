// The workbench behind `engine open`.

import { data } from "#report/data.js";
import { byId, find } from "#report/dom.js";
import { openTab } from "#report/tabs.js";
import { bareName, change, isBusy, parsed, state, tellProgress } from "#workbench/bench.js";
import { chooseFiles, keepAll, reload, takeProject } from "#workbench/files.js";
import { button, dismiss, notify, showProgress, tell, tellFailure } from "#workbench/notices.js";
import { start } from "#workbench/start.js";

/** @typedef {{ revision: number, progress: Progress | null, changed: string[], simulated: number | null }} Status */

/** In milliseconds. */
const POLL = 500;
const GONE = "The engine has ended. Your edits are saved; run engine open again to go on.";

let isStopped = false;
/** The files that the user has been told of. */
let toldOf = "";

/** @param {string} path @param {unknown} json @param {Blob} [file] */
async function post(path, json = null, file = new Blob()) {
  const line = `${JSON.stringify(json)}\n`;
  // The address of the page has the token.
  const sent = fetch(path + location.search, { method: "POST", body: file.size ? new Blob([line, file]) : line });
  const response = await sent.catch(() => Promise.reject(new Error(GONE)));
  if (!response.ok) throw new Error(await response.text());
  return new Uint8Array(await response.arrayBuffer());
}

function stopSimulating() {
  isStopped = true;
  post("/stop").catch(tellFailure);
}

async function simulate() {
  if (data.site.source !== "weather") {
    const choose = button("Choose…", () => chooseFiles(".epw,.ddy"));
    return tell("failure", "A simulation needs a weather file (EPW).", choose);
  }
  const { text } = state;
  isStopped = false;
  dismiss("failure");
  showProgress("simulation", { step: "simulating a year", share: 0 }, stopSimulating);
  try {
    await post("/simulate");
    await change("nothing");
    if (data.simulations.length) openTab("results");
    else if (state.text !== text)
      tell("failure", "The model was changed while it was simulated, so simulate it again.");
  } catch (error) {
    if (!isStopped) tellFailure(error);
  }
  dismiss("simulation");
}

/** @param {string[]} changed */
function tellOfChanges(changed) {
  const names = new Intl.ListFormat("en").format(changed);
  if (names === toldOf && document.getElementById("notice-changed")) return;
  toldOf = names;
  if (!names) return dismiss("changed");
  const load = button("Load, and show what changes", () => reload(), { id: "reload", className: "primary" });
  notify("changed", `${names} ${changed.length > 1 ? "have" : "has"} changed on disk.`, load);
}

async function watch() {
  try {
    const known = state?.revision ?? 0;
    /** @type {Status} */
    const { revision, progress, changed, simulated } = parsed(await post("/status"));
    dismiss("gone");
    if (progress) tellProgress(progress);
    else tellOfChanges(changed);
    if (simulated === null) dismiss("simulation");
    else showProgress("simulation", { step: "simulating a year", share: simulated }, stopSimulating);
    // Another tab has made an edit.
    if (revision !== known && known === (state?.revision ?? 0) && !isBusy()) await change("nothing");
  } catch {
    notify("gone", GONE);
  }
  setTimeout(watch, POLL);
}

start({
  hasDisk: true,
  request: (request, file) => post("/request", request, file),
  keep: async (file) => parsed(await post("/keep", file.name, file)),
  async open({ model, project, others }) {
    if (!(await change(model === undefined ? "open_sample" : { open: model }))) return undefined;
    const names = await keepAll(others);
    return project && !(await takeProject(project)) ? undefined : names;
  },
  simulate,
  saved: ({ is_saved, project }) => `${is_saved ? "Saved" : "Edits will be saved"} in ${bareName(project)}`,
});
byId("promise").textContent =
  "The edits to a file that is dropped are saved in the folder where you started the engine.";
byId("by-path").hidden = false;
byId("by-path").onsubmit = (event) => {
  event.preventDefault();
  // Windows copies a path with quotes round it.
  change({
    open: find("path", HTMLInputElement)
      .value.trim()
      .replace(/^"(.*)"$/, "$1"),
  });
};
await change("nothing");
watch();
