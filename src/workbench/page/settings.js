// What holds for the whole building: the site, the weather, the values of bare fabric, the zoning and the junctions.

import { data, grouped } from "#report/data.js";
import { fillPanel, link, make, note, part } from "#report/dom.js";
import { capitalised, figure } from "#report/text.js";
import { edit, host, state } from "#workbench/bench.js";
import { chooseFiles, download, otherTrades } from "#workbench/files.js";
import { form, menu, numberField, row, textField } from "#workbench/forms.js";
import { button } from "#workbench/notices.js";

/** @type {Record<string, Record<string, string>>} */
const WORDS = {
  typical: {
    none: "Leave it as drawn",
    new: "Built since 2016",
    "1990s": "Built in the 1990s",
    "1970s": "Built in the 1970s",
    passive: "Passive house",
  },
  zones: { space: "Each room", group: "Each IfcZone", storey: "Each storey", programme: "Neighbours of one programme" },
  voids: { keep: "Zones of their own", merge: "Parts of their rooms" },
};

/** Only junctions can be a variant's own. @param {string} table */
function variantFor(table) {
  return table === "junctions" ? data.inputs.variant : null;
}

/** @param {string} table @param {string} key */
function given(table, key) {
  const variant = variantFor(table);
  return (variant === null ? state.document : state.document.variants?.[variant])?.[table]?.[key];
}

/** With no value, the key is taken out. @param {string} table @param {string} key @param {unknown} value */
function set(table, key, value) {
  if (value !== null && value !== "") edit({ set: { table, key, value } });
  else if (given(table, key) !== undefined) edit({ remove: { variant: variantFor(table), table, entry: key } });
}

/** @param {string} text @param {string} table @param {string} key @param {string} unit @param {number | null} [usual] What holds without it. */
function numberRow(text, table, key, unit, usual) {
  const placeholder = typeof usual === "number" ? figure(usual, 2) : "";
  return row(
    text,
    numberField(`${table}-${key}`, given(table, key), (own) => set(table, key, own), placeholder),
    unit,
  );
}

/** @param {string} text @param {"typical" | "zones" | "voids"} key */
function wordRow(text, key) {
  const words = state.menus[key];
  const choices = Object.fromEntries(words.map((word) => [word, WORDS[key][word] ?? word]));
  const flag = data.inputs.options.find((option) => option.startsWith(`--${key} `));
  return row(
    text,
    menu(`options-${key}`, choices, flag?.split(" ")[1] ?? words[0], (own) => set("options", key, own)),
  );
}

/** @param {string} text @param {string} key @param {string} accept The extensions of its files. */
function fileRow(text, key, accept) {
  const flag = data.inputs.options.find((option) => option.startsWith(`--${key} `))?.slice(key.length + 3);
  const path = given("options", key) ?? flag;
  const hint = host.hasDisk ? "its path, or choose it" : "none";
  const field = textField(
    `options-${key}`,
    typeof path === "string" ? path : "",
    (own) => set("options", key, own),
    hint,
  );
  return row(
    text,
    field,
    button("Choose…", () => chooseFiles(accept)),
  );
}

function tradeRow() {
  const names = otherTrades();
  /** @param {string} name */
  const remove = (name) => set("options", "with", names.length > 1 ? names.filter((own) => own !== name) : null);
  const entries = names.map((name) =>
    make(
      "span",
      {},
      `${name} `,
      link("✕", () => remove(name)),
    ),
  );
  return row(
    "Other trades",
    button("Add…", () => chooseFiles(".ifc,.ifczip"), { id: "options-with" }),
    ...entries,
  );
}

export function showSettings() {
  const { site } = data;
  const kinds = [...grouped(data.junctions, (junction) => junction.kind)];
  const junctions = kinds.map(([kind, [{ psi }]]) => numberRow(capitalised(kind), "junctions", kind, "W/mK", psi));
  fillPanel(
    "settings",
    part(
      "Site",
      form(
        fileRow("Weather", "weather", ".epw,.ddy"),
        numberRow("North", "site", "north", "° clockwise from north to the file's Y", site.north),
        numberRow("Ground level", "options", "ground_level", "m", site.ground_level),
        numberRow("Design outdoors", "site", "design_temperature", "°C", data.export.design_heat_load?.temperature),
      ),
    ),
    part(
      "Fabric",
      form(
        wordRow("Bare fabric", "typical"),
        numberRow("Airtightness, n50", "site", "n50", "air changes an hour"),
        fileRow("Materials table", "materials", ".csv"),
        tradeRow(),
      ),
      note(
        link("Download the materials", () => download("materials")),
        ", edit them in a spreadsheet, and choose that file.",
      ),
    ),
    part(
      "Zoning",
      form(
        wordRow("A thermostat for", "zones"),
        wordRow("Voids and shafts", "voids"),
        numberRow("Perimeter zones", "options", "perimeter", "m deep, in deep rooms"),
      ),
    ),
    junctions.length ? part("Heat bridges, ψ", form(...junctions)) : "",
  );
}
