// The form that changes what is picked: rooms, faces, windows and doors, holes or elements.

import { constructionOf, data, useOf, zoneOf } from "#report/data.js";
import { make, note } from "#report/dom.js";
import { edit, state } from "#workbench/bench.js";
import { asChoices, checkBox, form, menu, numberField, row, shared, textField } from "#workbench/forms.js";
import { button } from "#workbench/notices.js";

/** @typedef {Partial<Record<Scope, string | false | null>>} Scopes The words for each that can be offered. */
/** @typedef {(settings: Settings) => unknown} Apply */

const USES = { room: "Heated", unheated: "Unheated", void: "Void or shaft", outdoor: "Outdoors" };
const FATES = {
  "": "Choose…",
  wall: "A wall",
  slab: "A slab",
  roof: "A roof",
  glass: "Glass",
  window: "A window",
  door: "A door",
  shade: "Only a shade",
  ignored: "Nothing: leave it out",
};
/** Mineral wool or polystyrene, in W/(m K). */
const USUAL_CONDUCTIVITY = 0.035;

/** It stays while the same things are picked. @type {Scope} */
let scope = "own";

/** @param {PickedThings} picked @returns {Apply} */
function applyTo(picked) {
  return (settings) => {
    // A field that was emptied has nothing to say. Its rule is removed in the list of rules.
    if (Object.values(settings).every((value) => value !== null && value !== "")) {
      edit({ picked: { picked, scope, settings } });
    }
  };
}

/** @param {Scopes} scopes */
function scopeRow(scopes) {
  const offered = /** @type {Record<string, string>} */ (
    Object.fromEntries(Object.entries(scopes).filter(([, text]) => text))
  );
  if (!offered[scope]) scope = "own";
  /** @param {string} value */
  const choose = (value) => {
    scope = /** @type {Scope} */ (value);
  };
  return row("Apply to", menu("scope", offered, scope, choose));
}

/** Such as “Level 1”, or words for several; nothing if one has no name. @param {(string | null | undefined)[]} names @param {string} several */
function named(names, several) {
  if (!names.every(Boolean)) return null;
  return new Set(names).size === 1 ? `“${names[0]}”` : several;
}

/** @param {number[]} rooms */
function roomForm(rooms) {
  const apply = applyTo({ rooms });
  const spaces = rooms.map((room) => data.spaces[room]);
  const name = named(
    spaces.map((space) => space.long_name),
    "as these",
  );
  const storey = named(
    spaces.map((space) => space.storey),
    "their storeys",
  );
  const rows = [
    scopeRow({
      own: rooms.length > 1 ? `These ${rooms.length} rooms` : "This room",
      type: name && `All rooms named ${name}`,
      storey: storey && `All rooms of ${storey}`,
      building: "All rooms",
    }),
    row(
      "Use",
      menu("use", USES, shared(rooms, useOf), (use) => apply({ use })),
    ),
    row(
      "Name",
      textField(
        "room-name",
        shared(spaces, (space) => space.title),
        (own) => apply({ name: own }),
      ),
    ),
  ];
  const unit = shared(spaces, (space) => space.room?.unit);
  if (rooms.some(zoneOf))
    rows.push(
      row(
        "Dwelling",
        textField("unit", unit, (own) => apply({ unit: own }), "such as Flat 1"),
      ),
    );
  const zones = rooms.flatMap((room) => (useOf(room) === "room" ? (zoneOf(room) ?? []) : []));
  return form(...rows, ...(zones.length ? operationRows(zones, apply) : []));
}

/** @param {Zone[]} zones @param {Apply} apply */
function operationRows(zones, apply) {
  const programme = shared(zones, (zone) => zone.programme) ?? undefined;
  const heating = numberField(
    "heating",
    shared(zones, (zone) => zone.heating),
    (own) => apply({ heating: own }),
  );
  const cooling = numberField(
    "cooling",
    shared(zones, (zone) => zone.cooling),
    (own) => apply({ cooling: own }),
    "none",
  );
  cooling.ariaLabel = "Cooled to";
  const isCooled = zones.some((zone) => zone.cooling !== null);
  const runFree = button("No cooling", () => apply({ cooling: false }), { disabled: !isCooled });
  return [
    row(
      "Programme",
      menu("programme", asChoices(state.menus.programme), programme, (own) => apply({ programme: own })),
    ),
    row(
      "Zone",
      textField(
        "zone",
        shared(zones, (zone) => zone.name),
        (zone) => apply({ zone }),
        "rooms of one zone share a thermostat",
      ),
    ),
    row("Set points, °C", heating, "to", cooling, runFree),
  ];
}

/** @param {Piece} piece */
function elementOf(piece) {
  const number = piece.whole ?? piece.element;
  return number === undefined ? undefined : data.elements[number];
}

/** @param {Piece[]} pieces @param {string} noun For one of them. @param {string} kind For all that are like them. @returns {Scopes} */
function scopesOf(pieces, noun, kind) {
  const type = named(
    pieces.map((piece) => elementOf(piece)?.type),
    "of these",
  );
  const storeys = pieces.map(
    (piece) => (piece.space === undefined ? elementOf(piece) : data.spaces[piece.space])?.storey,
  );
  const storey = named(storeys, "their storeys");
  return {
    own: pieces.length > 1 ? `These ${pieces.length} ${noun}s` : `This ${noun}`,
    element:
      noun === "face" && pieces.every(elementOf) && (pieces.length > 1 ? "Their whole elements" : "Its whole element"),
    type: type && `Each ${kind} of the type ${type}`,
    storey: storey && `Each ${kind} of ${storey}`,
    building: `Each ${kind}`,
  };
}

/** @param {Piece[]} pieces @param {Apply} apply */
function uValueRow(pieces, apply) {
  const value = shared(pieces, (piece) => constructionOf(piece)?.u_value);
  // What is shown on earth has the soil in it, and what is given has not.
  const isOnEarth = pieces.some((piece) => piece.side === "earth");
  const field = numberField("u-value", isOnEarth ? null : value, (u_value) => apply({ u_value }));
  return row("U-value", field, isOnEarth ? "W/m²K, without the soil" : "W/m²K");
}

/** @param {Piece[]} faces */
function surfaceRows(faces) {
  const apply = applyTo({ surfaces: faces.flatMap((piece) => piece.face ?? []) });
  const thickness = numberField("insulation", null, undefined, "mm");
  const conductivity = numberField("conductivity", USUAL_CONDUCTIVITY);
  const side = menu("side", asChoices(["outside", "inside"]), "outside", () => {});
  conductivity.ariaLabel = "Its conductivity in W/mK";
  side.ariaLabel = "Its side";
  const insulate = () => {
    if (!thickness.value) return thickness.focus();
    const layer = {
      thickness: thickness.valueAsNumber / 1e3,
      conductivity: conductivity.valueAsNumber,
      side: side.value,
    };
    apply({ insulation: layer });
  };
  thickness.onkeydown = ({ key }) => void (key === "Enter" && insulate());
  const party = checkBox(
    "party",
    shared(faces, (face) => face.side === "2b"),
    (adiabatic) => apply({ adiabatic }),
  );
  return [
    scopeRow(scopesOf(faces, "face", shared(faces, (face) => face.kind) ?? "such face")),
    uValueRow(faces, apply),
    row("Insulation", thickness, "λ", conductivity, side, button("Add", insulate, { id: "insulate" })),
    row("Party wall", party, "no heat passes"),
  ];
}

/** @param {Piece} piece @returns {OnFace} */
function onFace({ face = 0, opening }) {
  return { face, opening };
}

/** @param {Piece[]} openings */
function openingRows(openings) {
  const apply = applyTo({ openings: openings.map(onFace) });
  const kind = shared(openings, (piece) => (elementOf(piece)?.class.startsWith("IfcDoor") ? "door" : "window"));
  /** @param {string} id @param {(share: number) => Settings} settings @param {number} [now] */
  const percent = (id, settings, now) =>
    numberField(id, now && 100 * now, (own) => own !== null && apply(settings(own / 100)));
  const blinds = shared(openings, (piece) => piece.blinds);
  const opened = shared(openings, (piece) => piece.opens);
  const gain = shared(openings, (piece) => constructionOf(piece)?.solar_gain);
  const rows = [
    scopeRow(scopesOf(openings, kind ?? "opening", kind ?? "window or door")),
    uValueRow(openings, apply),
    row(
      "Glazed",
      percent("glazed", (glazed) => ({ glazed })),
      "%; the rest is an opaque door",
    ),
  ];
  if (openings.every((piece) => piece.class !== "window")) return rows;
  return [
    ...rows,
    row(
      "Solar gain, g",
      numberField("gain", gain, (solar_gain) => apply({ solar_gain })),
    ),
    row(
      "Frame",
      percent("frame", (frame) => ({ frame })),
      "% that lets no sun in",
    ),
    row(
      "Blinds let in",
      percent("blinds", (passes) => ({ blinds: { passes, above: 150 } }), blinds),
      "% of sun over 150 W/m²",
    ),
    row(
      "Opens",
      percent("opens", (opens) => ({ opens }), opened),
      "% of it, to cool the room",
    ),
  ];
}

/** The file has nothing there. @param {Piece} piece */
function isHole(piece) {
  return piece.class === "opening" || piece.class === "virtual" || (piece.element === undefined && piece.side !== "2b");
}

/** @param {Piece[]} pieces */
function holeRows(pieces) {
  const holes = pieces.map(onFace);
  const isWall = pieces.every((piece) => ["outer wall", "ground wall", "partition", undefined].includes(piece.kind));
  // A hole that the architect cut is filled by a rule for it, since a patch needs a wall to go into.
  const areCut = pieces.every((piece) => piece.opening !== undefined);
  /** @param {string} kind */
  const fill = (kind) => {
    if (!areCut) return edit({ close: { holes, kind } });
    return edit({
      picked: { picked: { openings: holes }, scope: "own", settings: { glazed: kind === "window" ? 1 : 0 } },
    });
  };
  const solid = button(isWall ? "A wall" : "A slab", () => edit({ close: { holes } }), { id: "close-hole" });
  return [
    row(
      "Close it with",
      solid,
      button("A window", () => fill("window")),
      isWall ? button("A door", () => fill("door")) : "",
    ),
  ];
}

/** @param {Piece[]} pieces */
function fateRows(pieces) {
  const elements = [...new Set(pieces.flatMap((piece) => piece.whole ?? piece.element ?? []))];
  if (!elements.length) return [];
  const fate = menu("fate", FATES, "", (treat_as) => applyTo({ elements })({ treat_as }));
  return [row(elements.length > 1 ? "Treat elements as" : "Treat element as", fate)];
}

/** @param {import("#report/editor.js").Picked} picked */
export function formFor({ rooms, pieces, isNew, isWhole }) {
  if (isNew) scope = isWhole ? "element" : "own";
  if (rooms.length) return roomForm(rooms);
  if (pieces.every((piece) => piece.face === undefined)) {
    const kind = shared(pieces, (piece) => elementOf(piece)?.class) ?? "such element";
    const fates = fateRows(pieces);
    return fates.length ? form(scopeRow(scopesOf(pieces, "element", kind)), ...fates) : make("div", {});
  }
  if (pieces.every(isHole) && !isWhole) {
    const faces = pieces.filter((piece) => piece.opening === undefined);
    return form(...holeRows(pieces), ...(faces.length === pieces.length ? surfaceRows(faces) : []));
  }
  if (pieces.every((piece) => piece.face !== undefined && piece.opening === undefined)) {
    return form(...surfaceRows(pieces), ...fateRows(pieces));
  }
  if (pieces.every((piece) => piece.opening !== undefined)) return form(...openingRows(pieces), ...fateRows(pieces));
  return note("To change them together, pick only walls, roofs and floors, or only windows and doors.");
}
