// The bar at the top: undo, the variants, and what is handed on.

import { data } from "#report/data.js";
import { byId, find, make, note } from "#report/dom.js";
import { change, edit, host, showStart, state } from "#workbench/bench.js";
import { download } from "#workbench/files.js";
import { askUser } from "#workbench/notices.js";

/** What each download is called, under its heading. @type {Record<string, Record<string, string>>} */
const EXPORTS = {
  "To simulate": { idf: "EnergyPlus", osm: "OpenStudio", hbjson: "Honeybee", gbxml: "gbXML", inp: "DOE-2 and eQUEST" },
  "To read": {
    xlsx: "Workbook of areas and heat losses",
    html: "Report",
    loads: "Simulated loads",
    materials: "Materials table",
  },
  "For the architect": { ifc: "IFC with spaces and boundaries", bcf: "Faults of the model" },
  "To keep": { toml: "Project file, with your rules", json: "Model as data", glb: "Model for a 3D viewer" },
};
const NEW_VARIANT = "new";

const variants = find("variant", HTMLSelectElement);

function exportMenu() {
  const entries = [];
  for (const [heading, downloads] of Object.entries(EXPORTS)) {
    entries.push(make("h4", {}, heading));
    for (const [what, name] of Object.entries(downloads)) {
      const onclick = () => {
        byId("exports").hidePopover();
        download(what);
      };
      const extension = make("code", {}, ["loads", "materials"].includes(what) ? ".csv" : `.${what}`);
      entries.push(make("button", { type: "button", id: `export-${what}`, onclick }, name, extension));
    }
  }
  return entries;
}

async function addVariant() {
  const like = data.inputs.variant;
  const name = make("input", {
    type: "text",
    id: "variant-name",
    required: true,
    placeholder: "such as retrofit",
    ariaLabel: "Its name",
  });
  const remark = note(
    `It starts as ${like ?? "the building as it is"}. What you change while it is shown goes into it.`,
  );
  if (await askUser("A new variant", [remark, name], ["Add"]))
    await edit({ add_variant: { name: name.value.trim(), like } });
  showBar();
}

/** @param {KeyboardEvent} event */
function onKey(event) {
  // A field has an undo of its own.
  const isInField =
    event.target instanceof Element && event.target.matches("input[type=text], input[type=number], textarea");
  if (!state || isInField || !(event.ctrlKey || event.metaKey) || !["z", "y"].includes(event.key.toLowerCase())) return;
  event.preventDefault();
  change(event.key === "z" && !event.shiftKey ? "undo" : "redo");
}

export function showBar() {
  const names = data.inputs.variants;
  const options = names.map((name, number) => new Option(name, String(number), false, name === data.inputs.variant));
  variants.replaceChildren(new Option("As it is", ""), ...options, new Option("New variant…", NEW_VARIANT));
  find("undo", HTMLButtonElement).disabled = !state.can_undo;
  find("redo", HTMLButtonElement).disabled = !state.can_redo;
  find("export-loads", HTMLButtonElement).disabled = !data.simulations.length;
  byId("saved").textContent = host.saved(state);
  byId("saved").title = state.project;
}

export function setUpBar() {
  byId("exports").append(...exportMenu());
  byId("another").onclick = () => showStart(true);
  byId("undo").onclick = () => change("undo");
  byId("redo").onclick = () => change("redo");
  byId("simulate").onclick = () => host.simulate();
  variants.onchange = async () => {
    if (variants.value === NEW_VARIANT) return addVariant();
    await change({ show: variants.value === "" ? null : data.inputs.variants[Number(variants.value)] });
    showBar();
  };
  addEventListener("keydown", onKey);
}
