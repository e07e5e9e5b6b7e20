// Numbers and names as people read them.

/** @type {Map<number, Intl.NumberFormat>} */
const numberFormats = new Map();

export const collator = new Intl.Collator("en", { numeric: true });

/** @param {number} value @param {number} decimals */
export function figure(value, decimals) {
  let format = numberFormats.get(decimals);
  if (!format) {
    format = new Intl.NumberFormat("en", { minimumFractionDigits: decimals, maximumFractionDigits: decimals });
    numberFormats.set(decimals, format);
  }
  return format.format(value);
}

/** A figure with its unit, which no line break parts. @param {number} value @param {string} unit */
export function amount(value, unit, decimals = 1) {
  return `${figure(value, decimals)}\u00a0${unit}`;
}

/** @param {string} text */
export function capitalised(text) {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

/** A message of the engine's, whose console has no superscripts. @param {string} message */
export function sentence(message) {
  return capitalised(message).replace(
    /(\d) m([23])\b/g,
    (_, digit, power) => `${digit}\u00a0m${power === "2" ? "²" : "³"}`,
  );
}

/** For a search that minds neither case nor accents. @param {string} text */
export function folded(text) {
  return text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
}

/** @template T @param {T[]} items @param {(item: T) => number | null | undefined} measure */
export function total(items, measure) {
  return items.reduce((sum, item) => sum + (measure(item) ?? 0), 0);
}

/** The least round number that is no smaller. @param {number} least */
export function roundStep(least) {
  const power = 10 ** Math.floor(Math.log10(least));
  return [1, 2, 2.5, 5].map((factor) => factor * power).find((step) => step >= least) ?? 10 * power;
}
