// Selects a face, a room, a construction or a finding: shows it in the view, and tells of it in the panel.

import { setFocus, view, visit } from "./controls.js";
import { constructionOf, data, facesOf, loadsOf, lossOf, spaceTitle, useOf, variantName, zoneOf } from "./data.js";
import { byId, link, make, note, Table, terms } from "./dom.js";
import { minus } from "./geometry.js";
import { layerTable, thermalValues } from "./layers.js";
import { NO_FOCUS } from "./scene.js";
import { amount, capitalised } from "./text.js";
import { className, SIDE_NAMES, USE_NAMES } from "./words.js";

/** @type {import("./dom.js").Column<Piece>[]} */
const FACE_COLUMNS = [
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

/** @param {string} title @param {import("./dom.js").Child[]} children */
function tell(title, ...children) {
  byId("selected-title").textContent = title;
  byId("selected").replaceChildren(...children);
  byId("selection").hidden = false;
  byId("selection").scrollTop = 0;
  byId("alone").closest("label")?.toggleAttribute("hidden", !view.scene?.focus.fadesRest);
  // The panel may have opened over what was clicked.
  document.activeElement?.closest("#panels :is(tr, .finding)")?.scrollIntoView({ block: "nearest" });
  // In portrait the lists lie far below the view.
  view.canvas.scrollIntoView({ block: "nearest" });
}

export function deselect() {
  byId("selection").hidden = true;
  setFocus(NO_FOCUS);
}

/** @param {Named} thing */
export function withId({ name, global_id }) {
  return [`${name} `, make("code", {}, global_id)];
}

/** @param {number | null | undefined} space */
function roomLink(space) {
  return typeof space === "number" ? link(spaceTitle(space), () => selectRoom(space)) : undefined;
}

/** @param {Piece} piece */
function faceTitle(piece) {
  if (piece.role) return piece.role;
  const isFilling = ["window", "door", "opening"].includes(piece.class);
  if (isFilling && piece.beyond !== undefined) return `${className(piece.class)} to ${spaceTitle(piece.beyond)}`;
  return piece.id && !isFilling ? `boundary, ${className(piece.class)}` : className(piece.class);
}

/** What was clicked in the view. @param {import("./geometry.js").Body | undefined} body */
export function selectBody(body) {
  const space = body?.piece.space;
  if (!body) deselect();
  else if (space !== undefined && (body.isSolid || view.scene?.plan)) selectRoom(space, { stays: true });
  else selectPiece(body.piece);
}

/** @param {Piece} piece */
function selectPiece(piece) {
  const partner =
    piece.partner === undefined ? undefined : data.pieces[piece.id ? "boundaries" : "zones"][piece.partner];
  const focus = view.scene?.focus ?? NO_FOCUS;
  /** @param {Piece} other */
  const marks = (other) => other === piece || other === partner;
  // A face of the room that is being looked at is marked within it.
  setFocus({ ...(focus.holds(piece) ? focus : NO_FOCUS), marks, pin: undefined });
  const construction = constructionOf(piece);
  const loss = piece.heat_loss;
  const facts = terms({
    Room: roomLink(piece.space),
    "Behind it": roomLink(piece.beyond) ?? (piece.side && SIDE_NAMES[piece.side]),
    [construction ? "Net area" : "Area"]: piece.area === undefined ? undefined : amount(piece.area, "m²", 2),
    Element: piece.element === undefined ? undefined : withId(data.elements[piece.element]),
    Boundary: piece.id && make("code", {}, piece.id),
    Construction: construction?.name,
    "U-value": construction && thermalValues(construction),
    "Heat loss": loss === undefined ? undefined : amount(loss, "W/K"),
  });
  tell(capitalised(faceTitle(piece)), facts, construction ? layerTable(construction) : "");
}

/** @param {Zone} zone */
function programmeText({ programme, heating, cooling }) {
  const heated = typeof heating === "number" && `heated to ${amount(heating, "°C")}`;
  const cooled = typeof cooling === "number" && `cooled to ${amount(cooling, "°C")}`;
  return [programme, heated, cooled].filter(Boolean).join(", ");
}

/** Of a space's zone, in each simulation. @param {number} space */
function yearFacts(space) {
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

/** @param {number} number */
function roomFacts(number) {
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
    Programme: zone && programmeText(zone),
    "Heat loss": loss === undefined ? undefined : `${amount(loss, "W/K")} through the envelope`,
    "Design heat load": typeof load === "number" ? amount(load, "W", 0) : undefined,
    ...yearFacts(number),
    Origin: withId({ name: ORIGINS[space.origin], global_id: space.global_id }),
  });
}

/** @param {number} number @param {{ stays?: boolean }} camera */
export function selectRoom(number, { stays = false } = {}) {
  /** @type {import("./scene.js").Focus} */
  const focus = { ...NO_FOCUS, holds: (piece) => piece.space === number, fadesRest: true };
  if (stays) setFocus(focus);
  else visit(focus, data.spaces[number].storey_number);
  const faces = facesOf(number);
  const table = faces.length ? new Table(FACE_COLUMNS, selectPiece).show(faces, { Together: faces }) : "";
  tell(spaceTitle(number), roomFacts(number), table);
}

/** @param {Named} zone */
export function selectZone({ name, global_id }) {
  const spaces = [...data.spaces.keys()].filter(
    (space) => data.spaces[space].room && zoneOf(space)?.global_id === global_id,
  );
  if (spaces.length === 1) return selectRoom(spaces[0]);
  const members = new Set(spaces);
  const storey = spaces.length ? data.spaces[spaces[0]].storey_number : null;
  visit({ ...NO_FOCUS, holds: ({ space }) => space !== undefined && members.has(space), fadesRest: true }, storey);
  const links = spaces.map((space) => make("p", {}, roomLink(space) ?? ""));
  tell(
    name,
    spaces.length ? terms({ ...yearFacts(spaces[0]), Rooms: links }) : note("Only this variant has the zone."),
  );
}

/** @param {number} number */
export function selectConstruction(number) {
  const construction = data.constructions[number];
  visit({ ...NO_FOCUS, holds: (piece) => constructionOf(piece)?.front === number, fadesRest: true }, null);
  tell(construction.name, terms({ "U-value": thermalValues(construction) }), layerTable(construction));
}

/**
 * Lights up some elements and spaces, and rings a place.
 * @param {string} title @param {string} text @param {Named[]} subjects @param {Vector | null} position
 */
export function selectSubjects(title, text, subjects, position) {
  const ids = new Set(subjects.map((subject) => subject.global_id));
  /** @param {number | undefined} element */
  const isSubject = (element) => element !== undefined && ids.has(data.elements[element].global_id);
  /** @param {Piece} piece */
  const marks = (piece) => piece.space === undefined && (isSubject(piece.element) || isSubject(piece.whole));
  /** @param {Piece} piece */
  const holds = (piece) => (piece.space === undefined ? marks(piece) : ids.has(data.spaces[piece.space].global_id));
  const pin = position ? minus(position, data.site.origin) : undefined;
  visit({ holds, marks, fadesRest: true, pin }, null);
  const place =
    position && note(`The ring is at ${position.map((value) => value.toFixed(1)).join(", ")} m in the file.`);
  const isShown = Boolean(pin || view.scene?.held.length);
  const list = subjects.map((subject) => note(...withId(subject)));
  tell(title, make("p", {}, text), ...list, place ?? (isShown ? "" : note("It has no shape or place to show.")));
}
