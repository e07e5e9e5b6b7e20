// The doubts as a list to work through: each answer is a button, which says what it would change.

import { data, derived, grouped } from "#report/data.js";
import { link, make } from "#report/dom.js";
import { amount } from "#report/text.js";
import { edit, host, isBusy, parsed } from "#workbench/bench.js";

/** @typedef {{ doubt: string, choice: number, button: HTMLElement }} Trial */

/** Each trial is a whole run, so it waits for so many milliseconds in case another edit follows. */
const PAUSE = 600;

/** Those whose buttons have been in sight. @type {Trial[]} */
let untried = [];
let isTrying = false;
/** @type {WeakMap<Element, Trial>} */
const trials = new WeakMap();
const watcher = new IntersectionObserver((entries) => {
  for (const { target, isIntersecting } of entries) {
    const trial = trials.get(target);
    if (!trial || !isIntersecting) continue;
    watcher.unobserve(target);
    untried.push(trial);
  }
  setTimeout(tryAnswers, PAUSE);
});

/** @param {Effect} effect */
function effectText({ floor, glazing, heat_loss }) {
  const changes = [
    { size: floor, unit: "m² floor" },
    { size: glazing, unit: "m² glazing" },
    { size: heat_loss, unit: "W/K" },
  ];
  const noticed = changes.filter(({ size }) => Math.abs(size) >= 0.05);
  const texts = noticed.map(({ size, unit }) => `${size > 0 ? "+" : "−"}${amount(Math.abs(size), unit)}`);
  return texts.join(", ") || "no figure changes";
}

async function tryAnswers() {
  if (isTrying) return;
  untried = untried.filter((trial) => trial.button.isConnected);
  if (!untried.length) return;
  if (isBusy()) return void setTimeout(tryAnswers, PAUSE);
  isTrying = true;
  const [{ doubt, choice, button }] = untried.splice(0, 1);
  const effectCell = button.children[1];
  try {
    /** @type {Effect | null} */
    const effect = parsed(await host.request({ ask: { try: { doubt, choice } } }));
    // It is not taken away, which would move the others from under the pointer.
    button.toggleAttribute("disabled", !effect);
    effectCell.textContent = effect ? effectText(effect) : "would not settle it";
  } catch {
    effectCell.textContent = "not tried";
  }
  isTrying = false;
  await tryAnswers();
}

/** @param {string} doubt @param {Choice} answer @param {number} choice */
function answerButton(doubt, { label, rule }, choice) {
  const onclick = () => edit({ choose: { answers: [{ doubt, choice }] } });
  const parts = [make("b", {}, label), make("span", {}, "trying…")];
  const button = make("button", { type: "button", className: "answer", title: rule, onclick }, ...parts);
  trials.set(button, { doubt, choice, button });
  watcher.observe(button);
  return button;
}

/** @param {string} label @param {Answer[]} answers */
function acceptance(label, answers) {
  const remark = make("input", { type: "text", placeholder: "Why? A note for the record", ariaLabel: "A note" });
  const accept = make("form", {}, make("button", { className: "answer" }, make("b", {}, label)), remark);
  accept.onsubmit = (event) => {
    event.preventDefault();
    edit({ choose: { answers, note: remark.value.trim() || undefined } });
  };
  return accept;
}

/** Each answer that several doubts of a kind have, for all of those at once. @param {Finding[]} doubts */
function answersToAll(doubts) {
  const all = doubts.flatMap(({ id = "", choices = [] }) =>
    choices.map(({ label }, choice) => ({ label, accepts: choice === choices.length - 1, doubt: id, choice })),
  );
  const shared = [...grouped(all, (own) => own.label)].filter(([, answers]) => answers.length > 1);
  shared.sort(([, [a]], [, [b]]) => Number(a.accepts) - Number(b.accepts));
  const entries = shared.map(([label, answers]) => {
    if (answers[0].accepts) return acceptance(label, answers);
    const onclick = () => edit({ choose: { answers } });
    const parts = [make("b", {}, label), make("span", {}, `for ${answers.length}`)];
    return make("button", { type: "button", className: "answer", onclick }, ...parts);
  });
  const summary = make("summary", {}, `Answer all ${doubts.length} of this kind at once`);
  return make("details", {}, summary, make("div", { className: "answers" }, ...entries));
}

const doubtsByKind = derived(() => grouped(data.doubts, (doubt) => doubt.kind));

/** The last answer accepts it. The first doubt of a kind also has those for the others. @param {Finding} doubt */
export function answersTo(doubt) {
  const { id = "", choices = [] } = doubt;
  const answers = choices.map((own, choice) =>
    choice < choices.length - 1 ? answerButton(id, own, choice) : acceptance(own.label, [{ doubt: id, choice }]),
  );
  const alike = doubtsByKind().get(doubt.kind) ?? [];
  const forAll = alike.length > 1 && alike[0] === doubt ? answersToAll(alike) : "";
  return make("div", { className: "answers" }, ...answers, forAll);
}

/** @param {Accepted} accepted */
export function undoing({ id }) {
  const rule = data.inputs.rules.findLast(({ address, text }) => address.table === "accepted" && text.includes(id));
  return rule ? link("Ask again", () => edit({ remove: rule.address })) : make("span", {});
}
