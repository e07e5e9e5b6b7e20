// What the model was made from, what simplifying did to it, and the words of the page.

import { data, grouped } from "#report/data.js";
import { fillPanel, make, note, part, Table, terms } from "#report/dom.js";
import { editor } from "#report/editor.js";
import { listInBatches } from "#report/findings.js";
import { amount, figure } from "#report/text.js";
import { GLOSSARY } from "#report/words.js";

/** @type {Record<string, string>} */
const GROUND_RULES = {
  terrain: "The file's terrain",
  "ground-level": "As given",
  storey: "Assumed from the storeys and doors",
};
const PLACE_SOURCES = { weather: "from the weather file", file: "from the IFC file", assumed: "assumed" };

function inputTerms() {
  const { input, xxh128, options, variant } = data.inputs;
  return terms({
    File: input ?? undefined,
    Schema: data.schema,
    Checksum: make("code", {}, `XXH128 ${xxh128}`),
    Options: options.length ? options.map((option) => make("div", {}, option)) : "The defaults",
    Variant: variant ?? undefined,
    Engine: `ifc-bem ${data.version}`,
  });
}

/** @param {Rule} rule @param {import("#report/dom.js").Child} button */
export function ruleEntry({ address, comment, text }, button = "") {
  const title = address.table === "variants" ? `The variant ${address.entry}` : comment;
  const heading = make(
    "h4",
    {},
    make("b", { className: "badge info" }, address.table),
    title,
    make("span", {}, button),
  );
  return make("div", { className: "finding rule" }, heading, text && make("pre", {}, text));
}

/** Those of the file itself, then those of each variant. @param {(rule: Rule) => HTMLElement} entryOf */
export function ruleParts(entryOf) {
  return [...grouped(data.inputs.rules, (rule) => rule.address.variant)].map(([variant, rules]) => {
    const title = variant === null ? "Rules of the project file" : `Rules of the variant ${variant}`;
    return part(title, listInBatches(make("div", {}), rules, entryOf));
  });
}

function siteTerms() {
  const { latitude, longitude, elevation, source, ground_rule, ground_level } = data.site;
  const northward = `${figure(Math.abs(latitude), 2)}° ${latitude < 0 ? "S" : "N"}`;
  const eastward = `${figure(Math.abs(longitude), 2)}° ${longitude < 0 ? "W" : "E"}`;
  const name = source === "weather" ? `${data.site.name}: ` : "";
  const north = ((data.site.north % 360) + 360) % 360;
  const ground = GROUND_RULES[ground_rule ?? ""] ?? "Not known";
  return terms({
    Location: `${name}${northward}, ${eastward}, ${amount(elevation, "m", 0)} up (${PLACE_SOURCES[source]})`,
    North: north ? `The file's Y axis points ${figure(north, 1)}° clockwise from north` : "The file's Y axis",
    Ground: ground_level === null ? ground : `${ground}, at ${amount(ground_level, "m", 2)}`,
  });
}

/** @param {Changes} changes */
function simplifying({ envelope, glazing, partitions, mean_move, largest_move, dropped }) {
  /** @type {Table<[string, Kept]>} */
  const table = new Table([
    { heading: "m²", value: ([name]) => name },
    { heading: "Inner faces", value: ([, kept]) => kept.before, decimals: 1 },
    { heading: "Zone model", value: ([, kept]) => kept.after, decimals: 1 },
  ]);
  const areas = Object.entries({ Envelope: envelope, Glazing: glazing, Partitions: partitions });
  const remark =
    "Rooms meet within the walls and slabs, so the zone model's faces are larger than the inner ones. " +
    "Each room is still simulated with its true floor area and volume.";
  const moves = terms({
    "Faces moved": `${amount(mean_move, "m", 2)} on average, ${amount(largest_move, "m", 2)} at most`,
    "Faces dropped": `${amount(dropped.area, "m²")} of columns, reveals and small steps`,
  });
  return [table.show(areas), note(remark), moves];
}

export function showRun() {
  const { changes } = data.export;
  const simplified = changes ? simplifying(changes) : [note("Nothing: the boundaries are simulated as they are.")];
  fillPanel(
    "run",
    part("Made from", inputTerms()),
    // The workbench has a tab for them.
    ...(editor.showPanels ? [] : ruleParts((rule) => ruleEntry(rule))),
    part("Site", siteTerms()),
    part("What simplifying changed", ...simplified),
    part("Words", terms(GLOSSARY)),
  );
}
