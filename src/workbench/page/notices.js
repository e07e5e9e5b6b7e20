// Messages over the view, and questions that wait for an answer.

import { byId, find, make } from "#report/dom.js";
import { capitalised } from "#report/text.js";

/** @typedef {import("#report/dom.js").Child} Child */

/** @param {string} text @param {() => unknown} onclick @param {Partial<HTMLButtonElement>} properties */
export function button(text, onclick, properties = {}) {
  return make("button", { type: "button", onclick, ...properties }, text);
}

/** In place of the last of its kind. @param {string} kind @param {Child[]} children */
export function notify(kind, ...children) {
  const id = `notice-${kind}`;
  const notice = document.getElementById(id) ?? byId("notices").appendChild(make("div", { id, className: "notice" }));
  notice.replaceChildren(...children);
}

/** @param {string} kind */
export function dismiss(kind) {
  document.getElementById(`notice-${kind}`)?.remove();
}

/** One that the user closes. @param {string} kind @param {string} text @param {Child[]} buttons */
export function tell(kind, text, ...buttons) {
  const close = button("✕", () => dismiss(kind), { ariaLabel: "Close the message" });
  notify(kind, make("span", {}, text), ...buttons, close);
}

/** @param {unknown} error */
export function tellFailure(error) {
  const message = error instanceof Error ? error.message : String(error);
  // A message may begin with the name of a file.
  tell("failure", /^\S*\./.test(message) ? message : capitalised(message));
}

/** A bar that is made once and then moved, so that its button can be clicked. @param {string} kind @param {Progress} progress @param {(() => void) | undefined} stop */
export function showProgress(kind, { step, share }, stop) {
  if (!document.getElementById(`notice-${kind}`)) {
    notify(kind, make("progress", {}), make("span", {}), stop ? button("Stop", stop) : "");
  }
  const [bar, text] = byId(`notice-${kind}`).children;
  bar.setAttribute("value", String(share));
  text.textContent = `${capitalised(step)}…`;
}

/**
 * Gives the answer that was chosen, or nothing if the dialog was only closed. The first answer is the usual one.
 * @template {string} Answer @param {string} title @param {Child[]} children @param {Answer[]} answers
 * @returns {Promise<Answer | undefined>}
 */
export function askUser(title, children, answers = []) {
  const dialog = find("question", HTMLDialogElement);
  const buttons = answers.map((text, i) => make("button", { value: text, className: i ? "" : "primary" }, text));
  const cancel = button(answers.length ? "Cancel" : "Close", () => dialog.close());
  const row = make("div", { className: "buttons" }, ...buttons, cancel);
  dialog.replaceChildren(make("form", { method: "dialog" }, make("h3", {}, title), ...children, row));
  dialog.returnValue = "";
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.onclose = () => resolve(answers.find((answer) => answer === dialog.returnValue));
  });
}
