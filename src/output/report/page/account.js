// What the page opens with: the main figures, the verdict, the doubts and the balance.

import { data } from "./data.js";
import { byId, make, note, part, Table, terms } from "./dom.js";
import { findingEntry, listInBatches } from "./findings.js";
import { amount, capitalised, figure, total } from "./text.js";
import { kindName } from "./words.js";

const { account } = data.export;

/** Such as "12.0 m² of floor and 3.1 m² of glazing". @param {Stake} stake */
function stakeText(stake) {
  const parts = Object.entries(stake).filter(([, area]) => area >= 0.05);
  return new Intl.ListFormat("en").format(parts.map(([what, area]) => `${amount(area, "m²")} of ${what}`));
}

function headerFigures() {
  const figures = {
    Verdict: capitalised(account.verdict),
    "Heated floor": amount(account.floor.heated, "m²", 0),
    "Heated volume": amount(account.volume.heated, "m³", 0),
    Envelope: amount(data.export.envelope.area, "m²", 0),
    Glazing: amount(account.glazing.exported, "m²", 0),
    "Fabric heat loss": amount(data.export.envelope.heat_loss, "W/K", 0),
    Zones: figure(data.zones.length, 0),
  };
  return Object.entries(figures).map(([name, value]) => terms({ [name]: value }));
}

function verdictBox() {
  const stake = stakeText(account.at_stake);
  const box = make("div", { id: "verdict", className: account.verdict });
  if (account.verdict === "sound") {
    box.append(make("b", {}, "Sound. "), "The model agrees with the file");
    box.append(stake ? `, but for small doubts about ${stake}.` : ".");
  } else {
    box.append(make("b", {}, "Review. "), `The doubts below put ${stake} at stake.`);
  }
  const assumed = amount(100 * data.export.envelope.assumed_share, "%", 0);
  box.append(note(`This is about geometry alone. The U-values are assumed for ${assumed} of the envelope.`));
  const unheeded = data.findings.filter((group) => group.bearing === "unheeded").flatMap((group) => group.findings);
  if (unheeded.length) {
    box.append(make("p", {}, `Options or rules of yours had no effect (${unheeded.length}): see Findings.`));
  }
  return box;
}

/** A text of the project file, with a button that copies it. @param {string} rule */
function ruleToCopy(rule) {
  const text = make("pre", {}, rule);
  const button = make("button", { type: "button" }, "Copy");
  button.onclick = async () => {
    getSelection()?.selectAllChildren(text);
    try {
      await navigator.clipboard.writeText(rule);
      button.textContent = "Copied";
    } catch {
      // A notebook's frame may not reach the clipboard.
      button.textContent = "Press Ctrl+C";
    }
  };
  return make("div", { className: "rule" }, note("To decide it the other way, add to the project file:"), button, text);
}

/** @param {Finding} doubt */
function doubtEntry(doubt) {
  const entry = findingEntry(doubt);
  const stake = doubt.at_stake && stakeText(doubt.at_stake);
  entry.prepend(make("h4", {}, kindName(doubt.kind), make("span", {}, stake || "")));
  entry.append(note(`Remedy: ${doubt.remedy}`), doubt.rule ? ruleToCopy(doubt.rule) : "");
  return entry;
}

function balance() {
  const { floor, glazing, doors, shading, envelope } = account;
  /** @param {Balance} own */
  const rows = (own) => ({ "In the model": own.exported, "Left out": own.left_out, "In the file": own.in_file });
  /** @param {string} heading @param {Record<string, number>} areas */
  const table = (heading, areas) => {
    /** @type {Table<[string, number]>} */
    const own = new Table([
      { heading, value: ([name]) => name },
      { heading: "m²", value: ([, area]) => area, decimals: 1 },
    ]);
    return own.show(Object.entries(areas));
  };
  const tables = [
    table("Floor", { Heated: floor.heated, Unheated: floor.unheated, "Left out": floor.left_out }),
    table("Outer glazing", rows(glazing)),
    table("Outer doors", rows(doors)),
    table("Shades", rows(shading)),
    table("Envelope", {
      "To outdoor air": envelope.outdoors,
      "To earth": envelope.earth,
      "To unheated rooms": envelope.unheated,
      "Adiabatic: no heat passes": envelope.adiabatic,
      "Of all these, made up": envelope.made_up,
    }),
  ];
  const remark = note("The file's glazing is measured by its bodies, which may lap over the wall.");
  return make("div", { id: "balance" }, ...tables, remark);
}

function envelopeByDirection() {
  /** @type {Table<Data["envelope"][number]>} */
  const table = new Table([
    { heading: "Facing", value: (row) => row.orientation },
    { heading: "Gross m²", value: (row) => row.area, decimals: 1, adds: true },
    { heading: "Glazing m²", value: (row) => row.glazing, decimals: 1, adds: true },
    { heading: "Glazed %", value: (row) => (100 * row.glazing) / row.area, decimals: 1 },
    { heading: "W/K", value: (row) => row.heat_loss, decimals: 1, adds: true },
  ]);
  table.element.id = "envelope";
  const outer = data.envelope.filter((row) => row.orientation !== "Unheated");
  const elsewhere = account.glazing.exported - total(outer, (row) => row.glazing);
  const remark = `Unheated rooms have another ${amount(elsewhere, "m²")} of outer glazing.`;
  return make("div", {}, table.show(data.envelope, { Together: data.envelope }), elsewhere >= 0.05 ? note(remark) : "");
}

export function showAccount() {
  byId("figures").append(...headerFigures());
  byId("figures").className = account.verdict;
  const doubts = listInBatches(make("div", { id: "doubts" }), data.doubts, doubtEntry);
  const doubtPart = data.doubts.length ? part(`Doubts (${data.doubts.length}), the largest first`, doubts) : "";
  const figures = [part("The model against the file", balance()), part("The thermal envelope", envelopeByDirection())];
  // Under review the doubts are what matters; else they are small print.
  byId("account").append(
    verdictBox(),
    ...(account.verdict === "review" ? [doubtPart, ...figures] : [...figures, doubtPart]),
  );
}
