// The legend of a scene.

import { css, schemes } from "#report/colours.js";
import { make } from "#report/dom.js";
import { collator } from "#report/text.js";

const LEGEND_LENGTH = 60;

/** @param {string} name @param {string} colour */
export function swatch(name, colour) {
  const patch = make("i", {});
  patch.style.background = colour;
  return make("li", {}, patch, name);
}

/** @param {import("#report/plan.js").Pen} pen */
function lineSwatch({ name, colour, width, dash }) {
  const line = make("i", { className: "line" });
  line.style.borderTop = `${Math.ceil(width)}px ${dash ? "dashed" : "solid"} ${colour}`;
  return make("li", {}, line, name);
}

/** @param {import("#report/scene.js").Scene} scene */
export function legendOf(scene) {
  const keys = [...scene.keys.values()].sort((a, b) => a.rank - b.rank || collator.compare(a.name, b.name));
  const entries = keys.slice(0, LEGEND_LENGTH).map(({ name, colour }) => swatch(name, css(colour)));
  if (keys.length > LEGEND_LENGTH) entries.push(make("li", {}, `and ${keys.length - LEGEND_LENGTH} more`));
  const pens = [...(scene.plan?.pens ?? []), ...scene.lines.map((lines) => ({ ...lines, width: 2 }))];
  const title = make("li", {}, make("b", {}, schemes()[scene.settings.scheme].title));
  return make("ul", { className: "legend" }, title, ...entries, ...pens.map(lineSwatch));
}
