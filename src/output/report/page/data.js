// The page's data, and the questions that several parts ask of it.

import { Body, boxAround, boxOf } from "#report/geometry.js";

/** @typedef {"zones" | "left_out" | "boundaries" | "fabric"} Kind */

/** @type {Data} */
export let data;

/** What was not sent stays as it was. @param {SentData} sent */
export function load(sent) {
  const elements = sent.drawn ? sent.elements : { ...data.elements, ...sent.elements };
  data = { ...sent, elements, drawn: sent.drawn ?? data.drawn };
}

/** Something that is worked out when it is first needed, and again for new data. @template Value @param {() => Value} workOut */
export function derived(workOut) {
  /** @type {WeakMap<Data, Value>} */
  const known = new WeakMap();
  return () => {
    if (!known.has(data)) known.set(data, workOut());
    return /** @type {Value} */ (known.get(data));
  };
}

/** @param {Kind} kind */
export function piecesOf(kind) {
  return kind === "zones" || kind === "left_out" ? data.pieces[kind] : data.drawn[kind];
}

/** @type {WeakMap<Piece[], Body[]>} */
const preparedBodies = new WeakMap();

/** They are prepared when first shown, since a large building has a million. @param {Kind} kind */
export function bodiesOf(kind) {
  const pieces = piecesOf(kind);
  let bodies = preparedBodies.get(pieces);
  if (!bodies) {
    bodies = pieces.filter((piece) => piece.triangles.length).map((piece) => new Body(piece));
    preparedBodies.set(pieces, bodies);
  }
  return bodies;
}

/** @template Item, Key @param {Item[]} items @param {(item: Item) => Key} keyFor */
export function grouped(items, keyFor) {
  /** @type {Map<Key, Item[]>} */
  const groups = new Map();
  for (const item of items) {
    const group = groups.get(keyFor(item));
    if (group) group.push(item);
    else groups.set(keyFor(item), [item]);
  }
  return groups;
}

const spaceBodies = derived(() => [...bodiesOf("zones"), ...bodiesOf("left_out")]);
const bodiesBySpace = derived(() => grouped(spaceBodies(), (body) => body.piece.space));
const facesBySpace = derived(() => grouped(data.pieces.zones, (piece) => piece.space));

export const spaceBoxes = derived(() => data.spaces.map((_, number) => boxAround(bodiesOfSpace(number))));
export const wholeBox = derived(() => (spaceBodies().length ? boxAround(spaceBodies()) : boxOf([[0, 0, 0]])));

/** Its faces in the zone model, or else its own shape. @param {number} space */
export function bodiesOfSpace(space) {
  return bodiesBySpace().get(space) ?? [];
}

/** In the zone model, with its doors and windows. @param {number} space */
export function facesOf(space) {
  return facesBySpace().get(space) ?? [];
}

/** @param {number} number */
export function spaceTitle(number) {
  return data.spaces[number].title;
}

/** @param {number} number */
export function storeyTitle(number) {
  return data.storeys[number].name ?? `Storey ${number + 1}`;
}

/** The numbers of those that have a space. */
export function storeysInUse() {
  const used = new Set(data.spaces.map((space) => space.storey_number));
  return [...data.storeys.keys()].filter((number) => used.has(number));
}

/** @param {number} space */
export function zoneOf(space) {
  const { zone } = data.spaces[space];
  return zone === null ? undefined : data.zones[zone];
}

/** As it is simulated: a thin space has the use of the room that took it. @param {number} space */
export function useOf(space) {
  return zoneOf(space)?.use ?? data.spaces[space].use;
}

/** @param {Piece} piece */
export function constructionOf(piece) {
  return piece.construction === undefined ? undefined : data.constructions[piece.construction];
}

/** Through its part of the envelope, in W/K. @param {number} space */
export function lossOf(space) {
  return data.spaces[space].room?.heat_loss ?? undefined;
}

/** @param {Simulation} year */
export function variantName(year) {
  return year.variant ?? "base";
}

/** For each simulation, its zones by their GlobalIds. */
const loadsById = derived(() =>
  data.simulations.map((year) => new Map(year.zones.map((zone) => [zone.global_id, zone]))),
);

/** Those of a space's zone. @param {number} space @param {number} simulation */
export function loadsOf(space, simulation) {
  const zone = zoneOf(space);
  return zone && loadsById()[simulation].get(zone.global_id);
}

export function hasDesignLoads() {
  return data.export.design_heat_load !== null;
}
