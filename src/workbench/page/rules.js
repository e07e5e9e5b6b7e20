// The rules of the project file, each of which can be removed, and its text.

import { data } from "#report/data.js";
import { fillPanel, link, make, note } from "#report/dom.js";
import { ruleEntry, ruleParts } from "#report/run.js";
import { bareName, edit, state } from "#workbench/bench.js";
import { askUser, button } from "#workbench/notices.js";

/** A text that is refused comes back to be mended. @param {string} text */
async function editText(text) {
  const field = make("textarea", { value: text, spellcheck: false, ariaLabel: "The text of the project file" });
  const fault = document.querySelector("#notice-failure span")?.textContent;
  const children = [field, text !== state.text && fault ? make("p", { className: "warning" }, fault) : ""];
  if (!(await askUser(bareName(state.project), children, ["Apply"]))) return;
  if (!(await edit({ write: field.value }))) await editText(field.value);
}

export function showRules() {
  const parts = ruleParts((rule) =>
    ruleEntry(
      rule,
      link("Remove", () => edit({ remove: rule.address })),
    ),
  );
  const model = bareName(state.model);
  const command = make("code", {}, `engine export ${model} -o model.idf --project ${bareName(state.project)}`);
  fillPanel(
    "rules",
    make(
      "div",
      { className: "buttons" },
      button("Edit as text…", () => editText(state.text), { id: "as-text" }),
    ),
    note("Each edit is a rule, and a later rule wins. They hold for later revisions too, and for ", command),
    ...(data.inputs.rules.length
      ? parts
      : [make("p", {}, "There are none yet. Answer a doubt, or click something in the view.")]),
  );
}
