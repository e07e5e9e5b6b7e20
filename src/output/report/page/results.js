// The results of `engine simulate`: the variants side by side, the months, and the zones.

import { MONTHS, monthChart } from "#report/chart.js";
import { showPlanBy } from "#report/controls.js";
import { data, variantName } from "#report/data.js";
import { fillPanel, link, make, note, part, Table } from "#report/dom.js";
import { ruleEntry } from "#report/run.js";
import { selectZone } from "#report/selection.js";
import { figure } from "#report/text.js";

/** @type {Record<string, (year: Simulation) => string>} */
const YEAR_LINES = {
  "Heating, kWh/m²": ({ heating_kwh_per_m2: value }) => (value === null ? "" : figure(value, 1)),
  "Cooling, kWh/m²": ({ cooling_kwh_per_m2: value }) => (value === null ? "" : figure(value, 1)),
  "Heating, kWh": (year) => figure(year.heating_kwh, 0),
  "Cooling, kWh": (year) => figure(year.cooling_kwh, 0),
  "Peak heating, kW": (year) => figure(year.peak_heating_w / 1e3, 1),
  "Peak cooling, kW": (year) => figure(year.peak_cooling_w / 1e3, 1),
  "Hours too warm": ({ overheating }) => (overheating ? figure(overheating.hours, 0) : ""),
  "Degree-hours, K h": ({ overheating }) => (overheating ? figure(overheating.degree_hours, 0) : ""),
  "Warmest, °C": ({ overheating }) => (overheating ? figure(overheating.peak_temperature, 1) : ""),
  Verdict: (year) => year.verdict,
};

function variantTable() {
  const headings = data.simulations.map((year) => make("th", { className: "number" }, variantName(year)));
  const body = make("tbody", {});
  for (const [name, textOf] of Object.entries(YEAR_LINES)) {
    if (!data.simulations.some(textOf)) continue;
    const cells = data.simulations.map((year) => make("td", { className: "number" }, textOf(year)));
    body.append(make("tr", {}, make("td", {}, name), ...cells));
  }
  return make("table", { id: "variants" }, make("thead", {}, make("tr", {}, make("th", {}), ...headings)), body);
}

function monthTable() {
  /** @type {import("#report/dom.js").Column<number>[]} */
  const columns = [{ heading: "kWh", value: (month) => MONTHS[month] }];
  for (const year of data.simulations) {
    const suffix = data.simulations.length > 1 ? `, ${variantName(year)}` : "";
    const sum = { decimals: 0, adds: true };
    columns.push({ heading: `Heating${suffix}`, value: (month) => year.months[month].heating_kwh, ...sum });
    columns.push({ heading: `Cooling${suffix}`, value: (month) => year.months[month].cooling_kwh, ...sum });
  }
  const months = [...MONTHS.keys()];
  const table = new Table(columns).show(months, { Year: months });
  return make("details", { id: "months" }, make("summary", {}, "As a table"), table);
}

/** @param {Simulation} year */
function zoneTable(year) {
  /** @type {import("#report/dom.js").Column<ZoneLoads>[]} */
  const columns = [
    { heading: "Zone", value: (zone) => zone.name },
    { heading: "Heating kWh/m²", value: (zone) => zone.heating_kwh_per_m2, decimals: 1 },
    { heading: "Cooling kWh/m²", value: (zone) => zone.cooling_kwh_per_m2, decimals: 1 },
    { heading: "Peak heating W", value: (zone) => zone.peak_heating_w, decimals: 0 },
  ];
  if (year.overheating) {
    columns.push({ heading: "Hours too warm", value: (zone) => zone.overheating?.hours, decimals: 0 });
    columns.push({ heading: "Warmest °C", value: (zone) => zone.overheating?.peak_temperature, decimals: 1 });
  }
  return new Table(columns, (zone) => selectZone(zone)).show(year.zones);
}

/** @param {Simulation} year @param {number} number */
function variantPart(year, number) {
  /** @param {string} text @param {string} scheme */
  const plans = (text, scheme) => link(text, () => showPlanBy(`${scheme}-${number}`));
  const toPlans = make("p", { className: "screen" }, "Colour the plans by ", plans("heating", "heating"), " or ");
  toPlans.append(plans("cooling", "cooling"), " per m²");
  if (number > 0)
    toPlans.append(
      ", or by the ",
      plans("heating saved", "heating-saved"),
      " or ",
      plans("cooling saved", "cooling-saved"),
    );
  toPlans.append(".");
  const rules = data.inputs.rules.filter(
    ({ address, text }) =>
      year.variant !== null &&
      (address.variant ?? (text && address.table === "variants" && address.entry)) === year.variant,
  );
  const changes = rules.length ? [note("What it changes:"), ...rules.map((rule) => ruleEntry(rule))] : [];
  const title = data.simulations.length > 1 ? `Zones, ${variantName(year)}` : "Zones";
  return part(title, ...changes, toPlans, zoneTable(year));
}

function remarks() {
  const texts = ["Sensible heat of ideal heating and cooling."];
  const limit = data.simulations.find((year) => year.overheating)?.overheating?.limit;
  if (limit) texts.push(`Too warm is over ${limit} °C while in use, in the worst of the zones that have no cooling.`);
  const warnings = data.simulations.flatMap((year) =>
    year.warnings.map((own) => `${variantName(year)}: ${own.message}`),
  );
  return [note(texts.join(" ")), ...warnings.map((text) => make("p", { className: "warning" }, text))];
}

export function showResults() {
  const years = data.simulations;
  if (!years.length) return fillPanel("results");
  const chart = monthChart(years.map((year) => ({ name: variantName(year), months: year.months })));
  const whole = [part("A year", variantTable(), ...remarks()), part("Its months, in kWh", chart, monthTable())];
  fillPanel("results", ...whole, ...years.map(variantPart));
}
