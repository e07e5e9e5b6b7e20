// Fields that make an edit as soon as they are changed.

import { make } from "#report/dom.js";

/** @typedef {import("#report/dom.js").Child} Child */

/** A label and what it stands for, as two cells of a form. @param {string} text @param {HTMLElement} control @param {Child[]} after */
export function row(text, control, ...after) {
  return [make("label", { htmlFor: control.id }, text), make("div", {}, control, ...after)];
}

/** @param {HTMLElement[][]} rows */
export function form(...rows) {
  return make("div", { className: "form" }, ...rows.flat());
}

/**
 * @param {string} id @param {Record<string, string>} choices The text of each value.
 * @param {string | undefined} value If it is none of them, the menu is blank. @param {(value: string) => unknown} onChange
 */
export function menu(id, choices, value, onChange) {
  const options = Object.entries(choices).map(([key, text]) => new Option(text, key));
  const select = make("select", { id, onchange: () => onChange(select.value) }, ...options);
  select.value = value ?? "\0";
  return select;
}

/** Words that are their own text. @param {string[]} words */
export function asChoices(words) {
  return Object.fromEntries(words.map((word) => [word, word]));
}

/** @param {string} id @param {string | null | undefined} value @param {(value: string) => unknown} onChange */
export function textField(id, value, onChange, placeholder = "") {
  const field = make("input", { id, type: "text", value: value ?? "", placeholder, autocomplete: "off" });
  field.onchange = () => onChange(field.value.trim());
  return field;
}

/** An empty one gives null. @param {string} id @param {unknown} value @param {(value: number | null) => unknown} [onChange] */
export function numberField(id, value, onChange, placeholder = "") {
  const shown = typeof value === "number" ? String(Number(value.toFixed(3))) : "";
  const field = make("input", { id, type: "number", step: "any", value: shown, placeholder });
  field.onchange = () => {
    if (field.validity.badInput) field.reportValidity();
    else onChange?.(field.value === "" ? null : field.valueAsNumber);
  };
  return field;
}

/** @param {string} id @param {boolean | undefined} value @param {(value: boolean) => unknown} onChange */
export function checkBox(id, value, onChange) {
  const box = make("input", { id, type: "checkbox", checked: value === true, indeterminate: value === undefined });
  box.onchange = () => onChange(box.checked);
  return box;
}

/** What all of some things have; nothing if they differ. @template Thing, Value @param {Thing[]} things @param {(thing: Thing) => Value} measure */
export function shared(things, measure) {
  const values = new Set(things.map(measure));
  return values.size === 1 ? [...values][0] : undefined;
}
