// Selects faces, rooms, a construction or a finding: shows that in the view, and tells of it in the panel.

import { setFocus, view, visit } from "#report/controls.js";
import {
  bodiesOf,
  constructionOf,
  data,
  facesOf,
  grouped,
  piecesOf,
  spaceBoxes,
  spaceTitle,
  zoneOf,
} from "#report/data.js";
import { byId, link, make, note, Table, terms } from "#report/dom.js";
import { editor } from "#report/editor.js";
import { FACE_COLUMNS, faceTitle, pieceFacts, roomFacts, withId, yearFacts } from "#report/facts.js";
import { Body, middleOf, minus } from "#report/geometry.js";
import { layerTable, thermalValues } from "#report/layers.js";
import { NO_FOCUS } from "#report/scene.js";
import { amount, capitalised, total } from "#report/text.js";

/** @typedef {import("#report/scene.js").Focus} Focus */
/** @typedef {{ name: string, middle: Vector }} Trace What a thing is known by once its number has changed. */

/** So many of several rooms are named. */
const NAMED = 12;

/** @type {{ rooms: number[], pieces: Piece[], findAgain?: () => void }} */
let selected = { rooms: [], pieces: [] };

/** @param {string} title @param {import("#report/dom.js").Child[]} children */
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
  selected = { rooms: [], pieces: [] };
  byId("selection").hidden = true;
  setFocus(NO_FOCUS);
}

/** The same things in new data, as far as that has them. */
export function selectAgain() {
  const scrolled = byId("selection").scrollTop;
  (selected.findAgain ?? deselect)();
  byId("selection").scrollTop = scrolled;
}

/** For each trace, the nearest thing of that name. @template Thing @param {Trace[]} traces @param {Thing[]} things @param {(thing: Thing) => Trace} traceOf */
function traced(traces, things, traceOf) {
  const byName = grouped(things, (thing) => traceOf(thing).name);
  const found = new Set();
  for (const { name, middle } of traces) {
    /** @param {Thing} thing */
    const distance = (thing) => Math.hypot(...minus(traceOf(thing).middle, middle));
    const [nearest] = (byName.get(name) ?? []).toSorted((a, b) => distance(a) - distance(b));
    if (nearest !== undefined) found.add(nearest);
  }
  return /** @type {Thing[]} */ ([...found]);
}

/** @param {number} space @returns {Trace} */
function roomTrace(space) {
  return { name: data.spaces[space].global_id, middle: middleOf(spaceBoxes()[space]) };
}

/** @param {Body} body @returns {Trace} */
function pieceTrace({ piece: { space, element, opening }, box }) {
  const room = space === undefined ? "" : data.spaces[space].global_id;
  const whole = element === undefined ? "" : data.elements[element].global_id;
  return { name: `${room} ${whole} ${opening !== undefined}`, middle: middleOf(box) };
}

/** @template Thing @param {Thing[]} things @param {Thing} thing */
function toggled(things, thing) {
  return things.includes(thing) ? things.filter((own) => own !== thing) : [...things, thing];
}

/** @param {number | null | undefined} space */
function roomLink(space) {
  return typeof space === "number" ? link(spaceTitle(space), () => selectRoom(space)) : undefined;
}

/** What was clicked in the view. @param {Body | undefined} body @param {boolean} adds */
export function selectBody(body, adds) {
  if (!body) return adds ? undefined : deselect();
  const { space } = body.piece;
  // While rooms are selected, a face that is added stands for its room.
  const isRoom = body.isSolid || (view.scene?.plan && body.isFloor) || (adds && selected.rooms.length > 0);
  if (space !== undefined && isRoom) selectRoom(space, { stays: true, adds });
  else selectPiece(body.piece, adds);
}

/** @param {Piece} piece @returns {import("#report/data.js").Kind} */
function kindOf(piece) {
  return /** @type {const} */ (["zones", "boundaries"]).find((kind) => piecesOf(kind).includes(piece)) ?? "fabric";
}

/** @param {Piece} piece @param {boolean} adds */
function selectPiece(piece, adds) {
  const isAlike = selected.pieces.length > 0 && kindOf(selected.pieces[0]) === kindOf(piece);
  const focus = view.scene?.focus ?? NO_FOCUS;
  // A face of the room that is being looked at is marked within it.
  selectPieces(
    adds && isAlike ? toggled(selected.pieces, piece) : [piece],
    focus.holds(piece) ? focus : NO_FOCUS,
    true,
  );
}

/** @param {Piece[]} pieces Of one kind. @param {Focus} within @param {boolean} isNew */
function selectPieces(pieces, within, isNew) {
  if (!pieces.length) return deselect();
  const kind = kindOf(pieces[0]);
  const traces = pieces.map((piece) => pieceTrace(new Body(piece)));
  const isInRoom = within.fadesRest && pieces[0].space !== undefined;
  const findAgain = () => {
    const found = traced(traces, bodiesOf(kind), pieceTrace).map((body) => body.piece);
    selectPieces(found, isInRoom ? focusOnRooms(found.flatMap((piece) => piece.space ?? [])) : NO_FOCUS, false);
  };
  selected = { rooms: [], pieces, findAgain };

  const partners = pieces.flatMap(({ partner }) => (partner === undefined ? [] : piecesOf(kind)[partner]));
  const marked = new Set([...pieces, ...partners]);
  setFocus({ ...within, marks: (piece) => marked.has(piece), pin: undefined });
  const form = editor.formFor?.({ rooms: [], pieces, isNew }) ?? "";
  if (pieces.length === 1) tell(capitalised(faceTitle(pieces[0])), form, ...pieceFacts(pieces[0], roomLink));
  else tell(`${pieces.length} ${kind === "fabric" ? "elements" : "faces"}`, form, faceTable(pieces));
}

/** @param {Piece[]} faces */
function faceTable(faces) {
  return faces.length ? new Table(FACE_COLUMNS, selectPiece).show(faces, { Together: faces }) : "";
}

/** @param {number[]} rooms @returns {Focus} */
function focusOnRooms(rooms) {
  const members = new Set(rooms);
  return { ...NO_FOCUS, holds: ({ space }) => space !== undefined && members.has(space), fadesRest: true };
}

/** @param {number} number @param {{ stays?: boolean, adds?: boolean }} how Whether the camera stays, and the other rooms. */
export function selectRoom(number, { stays = false, adds = false } = {}) {
  selectRooms(adds ? toggled(selected.rooms, number) : [number], { stays: stays || adds });
}

/** @param {number[]} rooms @param {{ stays?: boolean, isNew?: boolean }} how */
export function selectRooms(rooms, { stays = false, isNew = true } = {}) {
  if (!rooms.length) return deselect();
  const traces = rooms.map(roomTrace);
  const findAgain = () =>
    selectRooms(traced(traces, [...data.spaces.keys()], roomTrace), { stays: true, isNew: false });
  selected = { rooms, pieces: [], findAgain };

  const [first] = rooms;
  if (stays) setFocus(focusOnRooms(rooms));
  else visit(focusOnRooms(rooms), data.spaces[first].storey_number);
  const form = editor.formFor?.({ rooms, pieces: [], isNew }) ?? "";
  if (rooms.length === 1) return tell(spaceTitle(first), form, roomFacts(first, roomLink), faceTable(facesOf(first)));
  const floor = total(rooms, (room) => (data.spaces[room].room ?? data.spaces[room]).floor_area);
  const links = rooms.slice(0, NAMED).map((room) => make("div", {}, roomLink(room) ?? ""));
  if (rooms.length > NAMED) links.push(make("div", {}, `and ${rooms.length - NAMED} more`));
  const isOneZone = rooms.every((room) => zoneOf(room) === zoneOf(first));
  const facts = terms({ Floor: amount(floor, "m²"), ...(isOneZone ? yearFacts(first) : {}), Rooms: links });
  tell((isOneZone && zoneOf(first)?.name) || `${rooms.length} rooms`, form, facts);
}

/** @param {Named} zone */
export function selectZone({ name, global_id }) {
  const rooms = [...data.spaces.keys()].filter((own) => data.spaces[own].room && zoneOf(own)?.global_id === global_id);
  selectRooms(rooms);
  if (!rooms.length) tell(name, note("Only that variant has the zone."));
}

/** @param {number} number */
export function selectConstruction(number) {
  const construction = data.constructions[number];
  /** @param {Piece} piece */
  const holds = (piece) => constructionOf(piece)?.front === number;
  selected = { rooms: [], pieces: [] };
  visit({ ...NO_FOCUS, holds, fadesRest: true }, null);
  const form = editor.formFor?.({ rooms: [], pieces: data.pieces.zones.filter(holds), isNew: true, isWhole: true });
  tell(construction.name, form ?? "", terms({ "U-value": thermalValues(construction) }), layerTable(construction));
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
  selected = { rooms: [], pieces: [] };
  visit({ holds, marks, fadesRest: true, pin }, null);
  const place =
    position && note(`The ring is at ${position.map((value) => value.toFixed(1)).join(", ")} m in the file.`);
  const isShown = Boolean(pin || view.scene?.held.length);
  const list = subjects.map((subject) => note(...withId(subject)));
  tell(title, make("p", {}, text), ...list, place ?? (isShown ? "" : note("It has no shape or place to show.")));
}
