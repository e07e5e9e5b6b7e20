// The findings and the decisions, each of which leads to its place.

import { data, grouped } from "#report/data.js";
import { fillPanel, link, make, note, part } from "#report/dom.js";
import { withId } from "#report/facts.js";
import { selectSubjects } from "#report/selection.js";
import { amount, capitalised, figure, sentence, total } from "#report/text.js";
import { kindName, UNIT_NAMES } from "#report/words.js";

/** A long list grows by this many at a time. */
const BATCH = 25;
/** A group of errors this small is open at once. */
const FEW = 3;
/** A finding names this many of its subjects in the list, and all once it is selected. */
const FIRST_SUBJECTS = 4;
const BEARINGS = {
  unheeded: "What you asked for, and did not get",
  changes_load: "May change a load",
  harmless: "Worked round",
};
/** @type {Record<string, string>} */
const TOPICS = {
  use: "What spaces are for",
  glass: "What is glass",
  ground: "What is ground",
  neighbour: "Neighbours",
  element: "What elements are",
};

/** @template Item @param {HTMLElement} parent @param {Item[]} items @param {(item: Item) => HTMLElement} entryOf */
export function listInBatches(parent, items, entryOf) {
  parent.append(...items.slice(0, BATCH).map((item) => entryOf(item)));
  const rest = items.slice(BATCH);
  if (!rest.length) return parent;
  const more = make("button", { type: "button", className: "more batch" }, `and ${figure(rest.length, 0)} more`);
  more.onclick = () => {
    const last = more.previousElementSibling;
    more.remove();
    listInBatches(parent, rest, entryOf);
    last?.nextElementSibling?.querySelector("button")?.focus();
  };
  parent.append(more);
  return parent;
}

/** Shows the rest of each such list within an element. @param {HTMLElement} holder */
export function listAll(holder) {
  let more = holder.querySelector(".batch");
  while (more instanceof HTMLElement) {
    more.click();
    more = holder.querySelector(".batch");
  }
}

/** @param {Finding} finding @param {{ namesSubjects?: boolean }} how */
export function findingEntry(finding, { namesSubjects = true } = {}) {
  const { kind, subjects, unnamed, position } = finding;
  const message = sentence(finding.message);
  const hasPlace = position !== null || subjects.length > 0;
  const headline = hasPlace
    ? link(message, () => selectSubjects(kindName(kind), message, subjects, position))
    : message;
  const entry = make("div", { className: "finding" }, headline);
  if (!namesSubjects) return entry;
  entry.append(...subjects.slice(0, FIRST_SUBJECTS).map((subject) => note(...withId(subject))));
  if (subjects.length > FIRST_SUBJECTS) entry.append(note(`and ${subjects.length - FIRST_SUBJECTS} more`));
  if (unnamed.length) entry.append(note(make("code", {}, unnamed.join(" "))));
  return entry;
}

/** Their number, and their sum if they have one: widths of gaps have none. @param {Finding[]} findings */
function tally(findings) {
  const { unit } = findings[0];
  const adds = unit && ["m2", "m3", "W/K"].includes(unit) && findings.every((finding) => finding.unit === unit);
  const count = figure(findings.length, 0);
  const sum = total(findings, (finding) => finding.size);
  return adds ? `${count} · ${amount(sum, UNIT_NAMES[unit], 2)}` : count;
}

/** @param {FindingGroup} group */
function findingGroup({ bearing, severity, kind, findings }) {
  const badge = make("b", { className: `badge ${severity}` }, severity);
  const summary = make("summary", { title: kind }, badge, kindName(kind), make("span", {}, tally(findings)));
  const isPressing = bearing === "unheeded" || (bearing === "changes_load" && severity === "error");
  const details = make("details", { open: isPressing && findings.length <= FEW }, summary);
  for (const remedy of new Set(findings.map((finding) => finding.remedy))) details.append(note(`Remedy: ${remedy}`));
  return listInBatches(details, findings, findingEntry);
}

/** @param {Decision} decision */
function decisionEntry(decision) {
  const sentence = capitalised(`${decision.name} ${decision.rule}`);
  const evidence = `Evidence: ${decision.evidence}${decision.is_doubtful ? ". It is thin or divided" : ""}`;
  const headline = link(sentence, () => selectSubjects("Decision", `${sentence}. ${evidence}`, [decision], null));
  return make("div", { className: "finding" }, headline, note(evidence));
}

/** @param {string} topic @param {Decision[]} decisions */
function decisionGroup(topic, decisions) {
  const count = make("span", {}, figure(decisions.length, 0));
  const details = make("details", {}, make("summary", {}, TOPICS[topic] ?? capitalised(topic), count));
  const doubtfulFirst = decisions.toSorted((a, b) => Number(b.is_doubtful) - Number(a.is_doubtful));
  return listInBatches(details, doubtfulFirst, decisionEntry);
}

export function showFindings() {
  const parts = [];
  for (const [bearing, groups] of grouped(data.findings, (group) => group.bearing)) {
    parts.push(part(BEARINGS[bearing], ...groups.map(findingGroup)));
  }
  if (!data.findings.length) parts.push(note("The file has no faults that the engine knows."));
  const topics = [...grouped(data.decisions, (decision) => decision.topic)];
  if (topics.length) {
    parts.push(part("Decided from evidence", ...topics.map(([topic, own]) => decisionGroup(topic, own))));
  }
  fillPanel("findings", ...parts);
}
