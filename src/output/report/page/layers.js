// A construction's values and layers, with where each is from.

import { note, Table } from "#report/dom.js";
import { amount, figure } from "#report/text.js";
import { sourceName } from "#report/words.js";

/** @type {import("#report/dom.js").Column<ConstructionLayer>[]} */
const LAYER_COLUMNS = [
  { heading: "Layer, from inside", value: (layer) => layer.name },
  { heading: "mm", value: (layer) => layer.thickness * 1e3, decimals: 0, adds: true },
  { heading: "W/mK", value: (layer) => layer.conductivity, decimals: 3 },
  { heading: "kg/m³", value: (layer) => layer.density, decimals: 0 },
  { heading: "Source", value: layerSource },
];

/** @param {Construction} construction */
export function thermalValues({ u_value, solar_gain, source, is_gain_assumed }) {
  if (u_value === null) return "none: air passes freely";
  const uText = `${amount(u_value, "W/m²K", 2)} (${sourceName(source)})`;
  return solar_gain === null ? uText : `${uText}, g ${figure(solar_gain, 2)}${is_gain_assumed ? " (assumed)" : ""}`;
}

/** @param {ConstructionLayer} layer */
function layerSource({ source, is_mass_assumed }) {
  return is_mass_assumed && source !== "assumed" ? `${sourceName(source)}; mass assumed` : sourceName(source);
}

/** @param {Construction} construction */
export function layerTable({ layers, u_value }) {
  if (layers.length) return new Table(LAYER_COLUMNS).show(layers, layers.length > 1 ? { Together: layers } : {});
  return note(u_value === null ? "It has no fabric." : "Glazing is simulated by its U and g, and has no layers.");
}
