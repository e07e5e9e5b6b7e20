// Builds elements. Text from the model only ever becomes text nodes, never markup.

import { collator, figure, total } from "#report/text.js";

/** @typedef {Node | string} Child */

/**
 * @template Row
 * @typedef {object} Column
 * @property {string} heading
 * @property {(row: Row) => string | number | null | undefined} value
 * @property {number} [decimals] Only a column of numbers has them.
 * @property {boolean} [adds] It has a sum.
 */

/** A longer list shows this many, and the rest when asked. */
const FIRST_ROWS = 200;

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag @param {Partial<HTMLElementTagNameMap[Tag]>} properties @param {Child[]} children
 */
export function make(tag, properties, ...children) {
  const element = document.createElement(tag);
  Object.assign(element, properties);
  element.append(...children);
  return element;
}

/** @template {HTMLElement} Kind @param {string} id @param {new () => Kind} kind */
export function find(id, kind) {
  const element = document.getElementById(id);
  if (!(element instanceof kind)) throw new Error(`the page has no ${kind.name} #${id}`);
  return element;
}

/** @param {string} id */
export function byId(id) {
  return find(id, HTMLElement);
}

/** Puts things under the heading of a panel, in place of what was there. @param {string} id @param {Child[]} children */
export function fillPanel(id, ...children) {
  const panel = byId(id);
  panel.replaceChildren(panel.children[0], ...children);
}

/** Whether a click adds to what is selected. @param {MouseEvent} event */
export function isAdding(event) {
  return event.ctrlKey || event.metaKey || event.shiftKey;
}

/** A button that looks like a link. @param {string} text @param {() => void} onclick */
export function link(text, onclick) {
  return make("button", { type: "button", className: "link", onclick }, text);
}

/** @param {Child[]} children */
export function note(...children) {
  return make("p", { className: "note" }, ...children);
}

/** @param {string} heading @param {Child[]} children */
export function part(heading, ...children) {
  return make("section", {}, make("h3", {}, heading), ...children);
}

/** Terms and their values. One with no value is left out. @param {Record<string, Child | Child[] | undefined>} values */
export function terms(values) {
  const list = make("dl", {});
  for (const [term, value] of Object.entries(values)) {
    if (value) list.append(make("dt", {}, term), make("dd", {}, ...[value].flat()));
  }
  return list;
}

/** @template Row @param {Column<Row>} column @param {string | number | null | undefined} value */
function cellText(column, value) {
  return typeof value === "number" ? figure(value, column.decimals ?? 0) : (value ?? "");
}

/** @template Row @param {Column<Row>} column */
function cellClass(column) {
  return column.decimals === undefined ? "" : "number";
}

/** @template Row @param {Column<Row>} column @param {Row} a @param {Row} b */
function order(column, a, b) {
  const first = column.value(a);
  const second = column.value(b);
  if (column.decimals === undefined) return collator.compare(String(first ?? ""), String(second ?? ""));
  return Number(first ?? -1) - Number(second ?? -1);
}

/** A table that sorts by any column. @template Row */
export class Table {
  /** @type {Row[]} */
  #rows = [];
  #limit = FIRST_ROWS;
  #body = make("tbody", {});
  #foot = make("tfoot", {});
  #more = make("button", { type: "button", className: "more", onclick: () => this.showAll() });

  /** @param {Column<Row>[]} columns @param {(row: Row, adds: boolean) => void} [onPick] */
  constructor(columns, onPick) {
    this.columns = columns;
    this.onPick = onPick;
    this.headings = columns.map((column) => this.#heading(column));
    const head = make("thead", {}, make("tr", {}, ...this.headings));
    this.element = make("div", { className: "table" }, make("table", {}, head, this.#body, this.#foot), this.#more);
  }

  /** @param {Row[]} rows @param {Record<string, Row[]>} sums The rows that each line of the foot adds up. */
  show(rows, sums = {}) {
    this.#rows = [...rows];
    for (const heading of this.headings) heading.ariaSort = null;
    this.#foot.replaceChildren(...Object.entries(sums).map(([name, own]) => this.#sum(name, own)));
    this.#fill();
    return this.element;
  }

  showAll() {
    this.#limit = Infinity;
    this.#fill();
  }

  #fill() {
    this.#body.replaceChildren();
    for (const row of this.#rows.slice(0, this.#limit)) this.#body.append(this.#line(row));
    this.#more.hidden = this.#rows.length <= this.#limit;
    this.#more.textContent = `Show all ${figure(this.#rows.length, 0)}`;
  }

  /** @param {Column<Row>} column */
  #heading(column) {
    const heading = make("th", { className: cellClass(column) });
    const onclick = () => {
      const sign = heading.ariaSort === "ascending" ? -1 : 1;
      for (const other of this.headings) other.ariaSort = null;
      heading.ariaSort = sign > 0 ? "ascending" : "descending";
      this.#rows.sort((a, b) => sign * order(column, a, b));
      this.#fill();
    };
    // A button is not printed again at the top of each sheet.
    const onPaper = make("span", { className: "paper" }, column.heading);
    heading.append(make("button", { type: "button", className: "screen", onclick }, column.heading), onPaper);
    return heading;
  }

  /** @param {Row} row */
  #line(row) {
    const cells = this.columns.map((own) => make("td", { className: cellClass(own) }, cellText(own, own.value(row))));
    const { onPick } = this;
    if (!onPick) return make("tr", {}, ...cells);
    // The button is for the keyboard. Its click rises to the row.
    cells[0].replaceChildren(make("button", { type: "button", className: "link" }, cells[0].textContent));
    return make("tr", { className: "pickable", onclick: (event) => onPick(row, isAdding(event)) }, ...cells);
  }

  /** @param {string} name @param {Row[]} rows */
  #sum(name, rows) {
    const firstSum = this.columns.findIndex((column) => column.adds);
    const line = make("tr", {}, make("th", { colSpan: firstSum }, name));
    for (const column of this.columns.slice(firstSum)) {
      const sum = column.adds ? total(rows, (row) => Number(column.value(row) ?? 0)) : null;
      line.append(make("td", { className: "number" }, cellText(column, sum)));
    }
    return line;
  }
}
