// The months of a year as bars: heating above the line and cooling below it, with the variants side by side.

import { make } from "#report/dom.js";
import { swatch } from "#report/legend.js";
import { figure, roundStep } from "#report/text.js";

export const MONTHS = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"];
const HEATING_COLOUR = "#c8431f";
const COOLING_COLOUR = "#1f6fb5";
/** In pixels. */
const CHART = { width: 440, height: 220, left: 48, top: 8, bottom: 22 };
const GRID_LINES = 5;
/** The share of a month's width that its bars take. */
const BAR_SHARE = 0.76;

/** Later variants are paler. @param {number} number @param {number} count */
function variantOpacity(number, count) {
  return 1 - (0.75 * number) / Math.max(1, count - 0.5);
}

/** @param {{ name: string, months: MonthLoads[] }[]} years */
export function monthChart(years) {
  const canvas = make("canvas", { className: "chart", role: "img", width: 2 * CHART.width, height: 2 * CHART.height });
  canvas.ariaLabel = "Heating and cooling by month, as in the table below";
  const context = canvas.getContext("2d");
  if (context) drawMonths(context, years);
  const keys = [swatch("heating", HEATING_COLOUR), swatch("cooling", COOLING_COLOUR)];
  for (const [number, { name }] of years.length > 1 ? years.entries() : []) {
    keys.push(swatch(name, `rgb(29 39 51 / ${variantOpacity(number, years.length)})`));
  }
  return make("div", {}, canvas, make("ul", { className: "legend" }, ...keys));
}

/** @param {CanvasRenderingContext2D} context @param {{ months: MonthLoads[] }[]} years */
function drawMonths(context, years) {
  const all = years.flatMap((year) => year.months);
  const mostHeating = Math.max(1, ...all.map((month) => month.heating_kwh));
  const mostCooling = Math.max(0, ...all.map((month) => month.cooling_kwh));
  const step = roundStep((mostHeating + mostCooling) / GRID_LINES);
  const above = Math.ceil(mostHeating / step);
  const below = Math.ceil(mostCooling / step);
  const scale = (CHART.height - CHART.top - CHART.bottom) / ((above + below) * step);
  const zero = CHART.top + above * step * scale;
  context.scale(2, 2);
  context.font = "10px sans-serif";
  context.textBaseline = "middle";
  context.textAlign = "right";
  for (let line = -below; line <= above; line++) {
    const y = zero - line * step * scale;
    context.fillStyle = line === 0 ? "#566372" : "#dde2e8";
    context.fillRect(CHART.left, y - 0.5, CHART.width, 1);
    context.fillStyle = "#566372";
    context.fillText(figure(Math.abs(line * step), Number.isInteger(step) ? 0 : 2), CHART.left - 5, y);
  }
  const monthWidth = (CHART.width - CHART.left) / MONTHS.length;
  context.textAlign = "center";
  for (const [month, name] of MONTHS.entries()) {
    context.fillText(name, CHART.left + (month + 0.5) * monthWidth, CHART.height - CHART.bottom / 2);
  }
  const barWidth = (BAR_SHARE * monthWidth) / years.length;
  for (const [number, { months }] of years.entries()) {
    context.globalAlpha = variantOpacity(number, years.length);
    for (const [month, { heating_kwh, cooling_kwh }] of months.entries()) {
      const x = CHART.left + (month + (1 - BAR_SHARE) / 2) * monthWidth + number * barWidth;
      context.fillStyle = HEATING_COLOUR;
      context.fillRect(x, zero, barWidth, -heating_kwh * scale);
      context.fillStyle = COOLING_COLOUR;
      context.fillRect(x, zero, barWidth, cooling_kwh * scale);
    }
  }
}
