// The workbench with the engine in the page. It has no disk and makes no request.

import { data } from "#report/data.js";
import { byId, link, make } from "#report/dom.js";
import { adopt, change, give, parsed, state, stemOf, tellProgress } from "#workbench/bench.js";
import { download, keepAll, open } from "#workbench/files.js";
import { askUser, button } from "#workbench/notices.js";
import { shelve, shelved } from "#workbench/shelf.js";
import { start } from "#workbench/start.js";
import { EngineWorker } from "#workbench/worker.js";

const SAMPLE = "pavilion.ifc";
/** In bytes. WebAssembly has 4 GB, in which a file lies twice before it is read. */
const LARGEST = 1e9;

/** @type {import("#workbench/worker.js").Parcel} */
const parcel = JSON.parse(byId("data").textContent);
let engine = new EngineWorker(parcel, tellProgress);
/** All that the engine has been given, and what it had at the last good state. @type {Map<string, Blob>} */
let given = new Map();
let good = given;
let isShelved = true;

/** A new engine, brought to the last good state. Only the steps to undo are lost. */
async function revive() {
  engine = new EngineWorker(parcel, tellProgress);
  given = state ? new Map(good) : new Map();
  if (!state) return;
  if (state.is_saved) given.set(`${stemOf(state.model)}.toml`, new Blob([state.text]));
  for (const [name, file] of given) await engine.request({ give: name }, file);
  /** @param {Change} what */
  const changed = (what) => engine.request({ change: { change: what, seen: { revision: 0, run: 0 } } });
  let answer = await changed(given.has(state.model) ? { open: state.model } : "open_sample");
  if (data.inputs.variant !== null) answer = await changed({ show: data.inputs.variant });
  adopt(parsed(answer), false);
}

/** @param {EngineRequest} own @param {Blob} [file] */
async function request(own, file) {
  if (file && file.size > LARGEST) {
    const size = `${(file.size / 1e9).toFixed(1)} GB`;
    throw new Error(`the file has ${size}, which is too large for the browser's memory; use the command engine open`);
  }
  // It would hold up the page for a run, only to say what an answer changes.
  if (engine.ended && "ask" in own && "try" in own.ask) throw engine.ended;
  if (engine.ended) {
    await revive();
    // The new engine has the same model under other numbers.
    if ("change" in own) own.change.seen = { revision: state?.revision ?? 0, run: state?.run ?? 0 };
  }
  const answer = await engine.request(own, file);
  if ("give" in own && file) given = new Map(given).set(own.give, file);
  return answer;
}

/** @param {Opening} opening */
async function openBuilding(opening) {
  const { model, project, others } = opening;
  const names = await keepAll(others);
  const rules = project ?? shelved(model ?? SAMPLE);
  if (!names || (rules !== null && !(await give(new File([rules], `${stemOf(model ?? SAMPLE)}.toml`)))))
    return undefined;
  if (await change(model === undefined ? "open_sample" : { open: model })) return names;
  if (typeof rules === "string") {
    const afresh = () => open({ ...opening, project: new File(["version = 1\n"], "") });
    document.querySelector("#notice-failure span")?.after(button("Discard my earlier rules", afresh));
  }
  return undefined;
}

async function explainSimulation() {
  const steps = make(
    "ol",
    {},
    make("li", {}, "Give the weather file under Settings, so that the model has its site and its ground."),
    make("li", {}, "Download the IDF."),
    make(
      "li",
      {},
      "Open it in EnergyPlus's EP-Launch with the same weather file, or run ",
      make("code", {}, "energyplus -w site.epw model.idf"),
    ),
  );
  const remark = make("p", {}, "EnergyPlus cannot run in a page. The IDF needs no editing:");
  if (await askUser("To simulate a year", [remark, steps], ["Download the IDF"])) await download("idf");
}

start({
  hasDisk: false,
  request,
  async keep(file) {
    await request({ give: file.name }, file);
    return file.name;
  },
  open: openBuilding,
  remember({ model, text, is_saved }) {
    good = given;
    if (is_saved) isShelved = shelve(model, text);
  },
  stop: () => engine.end(`it was stopped${state ? "; the model is as it was" : ""}`),
  simulate: explainSimulation,
  saved({ is_saved }) {
    if (!isShelved) return "This browser keeps nothing: export the project file before you leave";
    return is_saved ? "Your rules are kept in this browser" : "Your model stays on this machine";
  },
});
const licences = () => askUser("Licences", [make("div", { className: "scrolls" }, parcel.notices)]);
byId("promise").append(
  "The engine runs in this page. Your model never leaves this machine. ",
  link("Licences", licences),
);
