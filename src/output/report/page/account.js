// What the page opens with: the main figures, the verdict, the doubts and the balance.

import { data } from "#report/data.js";
import { byId, fillPanel, make, note, part, Table, terms } from "#report/dom.js";
import { editor } from "#report/editor.js";
import { findingEntry, listInBatches } from "#report/findings.js";
import { amount, capitalised, figure, sentence, total } from "#report/text.js";
import { kindName } from "#report/words.js";

/** Such as "12.0 m² of floor and 3.1 m² of glazing". @param {Stake} stake */
function stakeText(stake) {
  const parts = Object.entries(stake).filter(([, area]) => area >= 0.05);
  return new Intl.ListFormat("en").format(parts.map(([what, area]) => `${amount(area, "m²")} of ${what}`));
}

/** @param {Data} own */
function headFigures({ export: { account, envelope, design_heat_load }, zones }) {
  const figures = [
    { name: "Heated floor", value: account.floor.heated, unit: "m²", decimals: 0 },
    { name: "Heated volume", value: account.volume.heated, unit: "m³", decimals: 0 },
    { name: "Envelope", value: envelope.area, unit: "m²", decimals: 0 },
    { name: "Glazing", value: account.glazing.exported, unit: "m²", decimals: 0 },
    { name: "Fabric heat loss", value: envelope.heat_loss, unit: "W/K", decimals: 0 },
    { name: "Zones", value: zones.length, unit: "", decimals: 0 },
  ];
  if (design_heat_load)
    figures.push({ name: "Design heat load", value: design_heat_load.watts / 1e3, unit: "kW", decimals: 1 });
  return figures;
}

/** Each with its change since the data before. @param {Data | undefined} before */
function showHead(before) {
  const { verdict } = data.export.account;
  const earlier = before ? headFigures(before) : [];
  const figures = headFigures(data).map(({ name, value, unit, decimals }) => {
    const change = value - (earlier.find((own) => own.name === name)?.value ?? value);
    const size = figure(Math.abs(change), unit && Math.abs(change) < 100 ? 1 : 0);
    const changed = Math.abs(change) < 0.05 ? "" : make("ins", {}, `${change > 0 ? "+" : "−"}${size}`);
    return terms({ [name]: [amount(value, unit, decimals), changed] });
  });
  byId("figures").replaceChildren(terms({ Verdict: capitalised(verdict) }), ...figures);
  byId("figures").className = verdict;
  const { variant } = data.inputs;
  byId("source").textContent = `${data.schema}${variant === null ? "" : ` · variant ${variant}`}`;
}

function verdictBox() {
  const { account } = data.export;
  const stake = stakeText(account.at_stake);
  const box = make("div", { id: "verdict", className: account.verdict });
  if (account.verdict === "sound") {
    box.append(make("b", {}, "Sound. "), "The model agrees with the file");
    box.append(stake ? `, but for small doubts about ${stake}.` : ".");
    if (account.accepted.length) box.append(` You have accepted ${account.accepted.length} as drawn.`);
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

/** An answer as a rule of the project file, with a button that copies it. @param {Choice} choice */
function ruleToCopy({ label, rule }) {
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
  return make("div", { className: "rule" }, note(`${label}. To say so, add to the project file:`), button, text);
}

/** @param {Finding} doubt */
function doubtEntry(doubt) {
  // The answers need the room, and a click on the doubt names its elements.
  const entry = findingEntry(doubt, { namesSubjects: !editor.answersTo });
  const stake = doubt.at_stake && stakeText(doubt.at_stake);
  entry.prepend(make("h4", {}, kindName(doubt.kind), make("span", {}, stake || "")));
  if (editor.answersTo) entry.append(editor.answersTo(doubt));
  else entry.append(note(`Remedy: ${doubt.remedy}`), ...(doubt.choices ?? []).map(ruleToCopy));
  return entry;
}

/** @param {Accepted} accepted */
function acceptedEntry(accepted) {
  const heading = make("h4", {}, kindName(accepted.kind), make("span", {}, editor.undoing?.(accepted) ?? ""));
  const remark = accepted.note ? make("p", {}, `“${accepted.note}”`) : "";
  return make("div", { className: "finding" }, heading, note(sentence(accepted.message)), remark);
}

function balance() {
  const { floor, glazing, doors, shading, envelope } = data.export.account;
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
  const elsewhere = data.export.account.glazing.exported - total(outer, (row) => row.glazing);
  const remark = `Unheated rooms have another ${amount(elsewhere, "m²")} of outer glazing.`;
  return make("div", {}, table.show(data.envelope, { Together: data.envelope }), elsewhere >= 0.05 ? note(remark) : "");
}

/** @param {Data | undefined} before */
export function showAccount(before) {
  showHead(before);
  const { verdict, accepted } = data.export.account;
  const doubts = listInBatches(make("div", { id: "doubts" }), data.doubts, doubtEntry);
  const decided = listInBatches(make("div", { id: "accepted" }), accepted, acceptedEntry);
  const questions = [
    data.doubts.length ? part(`Doubts (${data.doubts.length}), the largest first`, doubts) : "",
    accepted.length ? part(`Accepted (${accepted.length})`, decided) : "",
  ];
  const figures = [part("The model against the file", balance()), part("The thermal envelope", envelopeByDirection())];
  // Under review, or where they can be answered, the doubts are what matters; else they are small print.
  const areFirst = verdict === "review" || editor.answersTo !== undefined;
  fillPanel("account", verdictBox(), ...(areFirst ? [...questions, ...figures] : [...figures, ...questions]));
}
