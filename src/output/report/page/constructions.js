// The lists of constructions and junctions.

import { data, grouped } from "#report/data.js";
import { fillPanel, make, note, part, Table } from "#report/dom.js";
import { layerTable, thermalValues } from "#report/layers.js";
import { selectConstruction } from "#report/selection.js";
import { total } from "#report/text.js";
import { sourceName } from "#report/words.js";

/** @typedef {{ number: number, construction: Construction }} ConstructionInUse */

/** The greatest loss first. @returns {ConstructionInUse[]} */
function constructionsInUse() {
  const rows = data.constructions.map((construction, number) => ({ number, construction }));
  const fronts = rows.filter((row) => row.construction.front === row.number);
  return fronts.sort(({ construction: a }, { construction: b }) => b.heat_loss - a.heat_loss || b.area - a.area);
}

function junctionTable() {
  /** @type {Table<[string, Junction[]]>} */
  const table = new Table([
    { heading: "Kind", value: ([kind]) => kind },
    { heading: "m", value: ([, own]) => total(own, (junction) => junction.length), decimals: 1 },
    { heading: "ψ in W/mK, if given", value: ([, own]) => own[0].psi, decimals: 2 },
  ]);
  table.element.id = "lengths";
  return table.show([...grouped(data.junctions, (junction) => junction.kind)]);
}

export function showConstructions() {
  const rows = constructionsInUse();
  /** @type {Table<ConstructionInUse>} */
  const table = new Table(
    [
      { heading: "Construction", value: (row) => row.construction.name },
      { heading: "Source", value: ({ construction }) => (construction.u_value ? sourceName(construction.source) : "") },
      { heading: "U", value: (row) => row.construction.u_value, decimals: 2 },
      { heading: "Net m²", value: (row) => row.construction.area, decimals: 1, adds: true },
      { heading: "W/K", value: (row) => row.construction.heat_loss || null, decimals: 1, adds: true },
    ],
    (row) => selectConstruction(row.number),
  );
  const remark = "U is in W/m²K. W/K is the loss through the envelope, so partitions within it have none.";
  const layered = rows.map((row) => row.construction).filter((construction) => construction.layers.length);
  const onPaper = layered.map((own) => part(`${own.name}: ${thermalValues(own)}`, layerTable(own)));
  fillPanel(
    "constructions",
    table.show(rows, { Together: rows }),
    note(remark),
    part("Junctions, where heat bridges lie", junctionTable()),
    make("div", { className: "paper" }, ...onPaper),
  );
}
