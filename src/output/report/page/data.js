// The page's data, and the questions that several parts ask of it.

import { byId } from "./dom.js";
import { Body, boxAround, boxOf } from "./geometry.js";

/** @typedef {keyof Data["pieces"]} Kind */

/** @type {Data} */
export const data = JSON.parse(byId("data").textContent);

/** @type {Map<Kind, Body[]>} */
const bodiesByKind = new Map();

/** They are prepared when first shown, since a large building has a million. @param {Kind} kind */
export function bodiesOf(kind) {
  let bodies = bodiesByKind.get(kind);
  if (!bodies) {
    bodies = data.pieces[kind].filter((piece) => piece.triangles.length).map((piece) => new Body(piece));
    bodiesByKind.set(kind, bodies);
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

const spaceBodies = [...bodiesOf("zones"), ...bodiesOf("left_out")];
const bodiesBySpace = grouped(spaceBodies, (body) => body.piece.space);
const facesBySpace = grouped(data.pieces.zones, (piece) => piece.space);

export const spaceBoxes = data.spaces.map((_, number) => boxAround(bodiesOfSpace(number)));
export const wholeBox = spaceBodies.length ? boxAround(spaceBodies) : boxOf([[0, 0, 0]]);

/** Its faces in the zone model, or else its own shape. @param {number} space */
export function bodiesOfSpace(space) {
  return bodiesBySpace.get(space) ?? [];
}

/** In the zone model, with its doors and windows. @param {number} space */
export function facesOf(space) {
  return facesBySpace.get(space) ?? [];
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
const loadsById = data.simulations.map((year) => new Map(year.zones.map((zone) => [zone.global_id, zone])));

/** Those of a space's zone. @param {number} space @param {number} simulation */
export function loadsOf(space, simulation) {
  const zone = zoneOf(space);
  return zone && loadsById[simulation].get(zone.global_id);
}

export const hasDesignLoads = data.spaces.some(({ room }) => typeof room?.design_heat_load === "number");
