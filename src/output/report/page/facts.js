// What the panel tells of a room or a face that is selected.

import { constructionOf, data, loadsOf, lossOf, spaceTitle, useOf, variantName, zoneOf } from "#report/data.js";
import { make, terms } from "#report/dom.js";
import { layerTable, thermalValues } from "#report/layers.js";
import { amount, capitalised } from "#report/text.js";
import { className, SIDE_NAMES, USE_NAMES } from "#report/words.js";

/** @typedef {(space: number | null | undefined) => Node | undefined} RoomLink */

/** @type {import("#report/dom.js").Column<Piece>[]} */
export const FACE_COLUMNS = [
  { heading: "Face", value: faceTitle },
  { heading: "Construction", value: (face) => constructionOf(face)?.name },
  { heading: "Net m²", value: (face) => face.area, decimals: 1, adds: true },
  { heading: "U", value: (face) => constructionOf(face)?.u_value, decimals: 2 },
  { heading: "W/K", value: (face) => face.heat_loss, decimals: 1, adds: true },
];
const ORIGINS = {
  drawn: "A space of the file",
  refitted: "A space of the file, fitted to its walls",
  generated: "Generated: the file has no space here",
};

/** @param {Named} thing */
export function withId({ name, global_id }) {
  return [`${name} `, make("code", {}, global_id)];
}

/** @param {Piece} piece */
export function faceTitle(piece) {
  if (piece.role) return piece.role;
  const isFilling = ["window", "door", "opening"].includes(piece.class);
  if (isFilling && piece.beyond !== undefined) return `${className(piece.class)} to ${spaceTitle(piece.beyond)}`;
  return piece.id && !isFilling ? `boundary, ${className(piece.class)}` : className(piece.class);
}

/** @param {Piece} piece @param {RoomLink} roomLink */
export function pieceFacts(piece, roomLink) {
  const construction = constructionOf(piece);
  const loss = piece.heat_loss;
  const facts = terms({
    Room: roomLink(piece.space),
    "Behind it": roomLink(piece.beyond) ?? (piece.side && SIDE_NAMES[piece.side]),
    [construction ? "Net area" : "Area"]: piece.area === undefined ? undefined : amount(piece.area, "m²", 2),
    Element: piece.element === undefined ? undefined : withId(data.elements[piece.element]),
    Type: piece.element === undefined ? undefined : (data.elements[piece.element].type ?? undefined),
    Boundary: piece.id && make("code", {}, piece.id),
    Construction: construction?.name,
    "U-value": construction && thermalValues(construction),
    "Heat loss": loss === undefined ? undefined : amount(loss, "W/K"),
    Blinds: piece.blinds === undefined ? undefined : `let in ${amount(100 * piece.blinds, "%", 0)} of the sun`,
    Opens: piece.opens === undefined ? undefined : amount(100 * piece.opens, "%", 0),
  });
  return [facts, construction ? layerTable(construction) : ""];
}

/** @param {Zone} zone */
function programmeText({ programme, heating, cooling }) {
  const heated = typeof heating === "number" && `heated to ${amount(heating, "°C")}`;
  const cooled = typeof cooling === "number" && `cooled to ${amount(cooling, "°C")}`;
  return [programme, heated, cooled].filter(Boolean).join(", ");
}

/** Of a space's zone, in each simulation. @param {number} space */
export function yearFacts(space) {
  /** @type {Record<string, string>} */
  const facts = {};
  for (const [number, year] of data.simulations.entries()) {
    const loads = loadsOf(space, number);
    if (!loads) continue;
    const heating = amount(loads.heating_kwh, "kWh", 0);
    facts[`Zone's year, ${variantName(year)}`] =
      `${heating} of heating, ${amount(loads.cooling_kwh, "kWh", 0)} of cooling`;
  }
  return facts;
}

/** @param {number} number @param {RoomLink} roomLink */
export function roomFacts(number, roomLink) {
  const space = data.spaces[number];
  const { floor_area, volume } = space.room ?? space;
  const zone = zoneOf(number);
  const loss = lossOf(number);
  const load = space.room?.design_heat_load;
  const drawn = space.drawn_volume === null ? "" : `; drawn with ${amount(space.drawn_volume, "m³")}`;
  const evidence = space.evidence ? ` (${space.evidence})` : "";
  return terms({
    Use: `${capitalised(USE_NAMES[useOf(number)])}${zone ? "" : ", so left out"}. It ${space.use_reason}${evidence}`,
    "Simulated in": roomLink(space.part_of),
    Size: `${amount(floor_area, "m²")}, ${amount(volume, "m³")}${drawn}`,
    Storey: space.storey ?? undefined,
    Zone: zone?.name,
    Dwelling: space.room?.unit ?? undefined,
    Programme: zone && programmeText(zone),
    "Heat loss": loss === undefined ? undefined : `${amount(loss, "W/K")} through the envelope`,
    "Design heat load": typeof load === "number" ? amount(load, "W", 0) : undefined,
    ...yearFacts(number),
    // The years are of all variants, but there is one model to show.
    "Other values":
      data.simulations.length > 1 ? `Those of ${data.inputs.variant ?? "base"}, like the faces below` : undefined,
    Origin: withId({ name: ORIGINS[space.origin], global_id: space.global_id }),
  });
}
