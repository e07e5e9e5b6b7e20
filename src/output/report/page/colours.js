// The ways to colour the model. Each gives a piece its key in the legend.

import {
  constructionOf,
  data,
  hasDesignLoads,
  loadsOf,
  lossOf,
  spaceTitle,
  useOf,
  variantName,
  zoneOf,
} from "./data.js";
import { roundStep } from "./text.js";
import { className, SIDE_NAMES, sourceName, USE_NAMES } from "./words.js";

/** @typedef {{ name: string, colour: number, rank: number }} Key */
/**
 * @typedef {object} Scheme
 * @property {string} title
 * @property {(piece: Piece, space: number) => Key | undefined} key
 * @property {"zones" | "boundaries"} [needs] The one model that has the data for it.
 */

const CLASS_COLOURS = new Map(data.colours);
const NO_VALUE = 0xd9dde2;
export const MARKED = 0xd7263d;

/** @type {Record<Use, number>} */
const USE_COLOURS = { room: 0xe69f00, unheated: 0x0072b2, void: 0xcc79a7, outdoor: 0x009e73, area: 0xf0e442 };
/** @type {Record<string, number>} */
const FABRIC_COLOURS = { wall: 0xb9bfc7, slab: 0x8c949e, roof: 0xa9746e, frame: 0x5f6b78, other: 0xd8d2c4 };
/** @type {Record<string, number>} */
const SOURCE_COLOURS = { assumed: 0xd55e00, typical: 0xf0e442, file: 0x0072b2, fitted: 0x56b4e9, table: 0x009e73 };
/** The class whose colour each of CBIP's element types takes. @type {Record<string, string>} */
const TYPE_CLASSES = {
  external_thermal: "external",
  internal_thermal: "internal",
  internal_shading: "earth",
  external_opening: "window",
  internal_opening: "door",
  external_air: "opening",
  internal_air: "virtual",
  "2b": "2b",
};
/** @type {Record<string, string>} */
export const JUNCTION_COLOURS = {
  corner: "#7b2fbf",
  eaves: "#d7263d",
  plinth: "#111111",
  "floor-edge": "#0072b2",
  partition: "#00875a",
  balcony: "#ff4fd8",
  opening: "#00c2d1",
};
/** From little to much. */
const RAMP = [0x2166ac, 0x67a9cf, 0xd1e5f0, 0xfee090, 0xfdae61, 0xe8603c, 0xa50026];
/** The limits between the colours of the ramp, in W/(m² K): from a passive house's wall to single glazing. */
const U_LIMITS = [0.15, 0.3, 0.5, 1, 2, 3.5];

/** @param {number} colour */
export function css(colour) {
  return `#${colour.toString(16).padStart(6, "0")}`;
}

/** @param {string} name @param {number | undefined} colour @returns {Key} */
function legendKey(name, colour, rank = 0) {
  return { name, colour: colour ?? NO_VALUE, rank };
}

/** Steps of the golden angle keep the hues of near numbers apart. @param {number} number */
function hue(number) {
  /** @param {number} third Of a turn. */
  const channel = (third) => Math.round(150 + (number % 3) * 12 + 80 * Math.cos(number * 2.39996 + third * 2.0944));
  return (channel(0) << 16) | (channel(1) << 8) | channel(2);
}

/** @param {number} value @param {number[]} limits @param {string} unitName */
function band(value, limits, unitName) {
  const rank = limits.filter((limit) => value > limit).length;
  let range = `${limits[rank - 1]} to ${limits[rank]}`;
  if (rank === 0) range = `up to ${limits[0]}`;
  if (rank === limits.length) range = `over ${limits[rank - 1]}`;
  return legendKey(`${range} ${unitName}`, RAMP[rank], rank);
}

/** Round limits that spread the ramp over all but the highest twentieth of some values. @param {number[]} values */
function evenLimits(values) {
  const high = values.toSorted((a, b) => a - b)[Math.floor(values.length * 0.95)] || 1;
  const step = roundStep(high / RAMP.length);
  return RAMP.slice(1).map((_, i) => Number((step * (i + 1)).toPrecision(3)));
}

/**
 * Schemes that colour the heated rooms by values of one kind, with the same limits so that they can be compared.
 * @param {string} unitName @param {{ title: string, measure: (space: number) => number | null | undefined }[]} kinds
 * @returns {Scheme[]}
 */
function schemesOfRooms(unitName, kinds) {
  const heated = [...data.spaces.keys()].filter((space) => useOf(space) === "room");
  const values = kinds.map(({ measure }) => new Map(heated.map((space) => [space, measure(space)])));
  const limits = evenLimits(values.flatMap((own) => [...own.values()].filter((value) => typeof value === "number")));
  return kinds.map(({ title }, number) => ({
    title,
    key(_, space) {
      const value = values[number].get(space);
      return typeof value === "number" ? band(value, limits, unitName) : undefined;
    },
  }));
}

/** @param {number} space @param {number | null | undefined} value */
function perFloor(space, value) {
  const area = data.spaces[space].room?.floor_area;
  // A room with next to no floor has no figure for each square metre.
  return area && area >= 0.5 && typeof value === "number" ? value / area : undefined;
}

/** @param {string} title @param {(construction: Construction) => Key} key @returns {Scheme} */
function schemeOfConstructions(title, key) {
  return {
    title,
    needs: "zones",
    key(piece) {
      const construction = constructionOf(piece);
      return construction?.u_value ? key(construction) : classKey({ class: "virtual" });
    },
  };
}

/** @param {{ class: string }} piece */
function classKey(piece) {
  return legendKey(className(piece.class), CLASS_COLOURS.get(piece.class) ?? FABRIC_COLOURS[piece.class]);
}

/** @param {number} space */
function useKey(space) {
  const use = useOf(space);
  return legendKey(USE_NAMES[use], USE_COLOURS[use], Object.keys(USE_NAMES).indexOf(use));
}

const PROGRAMMES = [...new Set(data.zones.map((zone) => zone.programme))];

/** @param {string | null | undefined} programme */
function programmeKey(programme) {
  return programme ? legendKey(programme, hue(PROGRAMMES.indexOf(programme))) : undefined;
}

/** Those of the design heat loads and of the simulations, if there are any. */
function loadSchemes() {
  /** @type {Record<string, Scheme>} */
  const schemes = {};
  /** @param {number} space */
  const designLoad = (space) => perFloor(space, data.spaces[space].room?.design_heat_load);
  if (hasDesignLoads)
    [schemes.load] = schemesOfRooms("W/m²", [{ title: "Design heat load per m²", measure: designLoad }]);
  for (const load of /** @type {const} */ (["heating", "cooling"])) {
    const kinds = data.simulations.map((year, number) => ({
      title: `Yearly ${load} per m²${data.simulations.length > 1 ? `, ${variantName(year)}` : ""}`,
      /** @param {number} space */
      measure: (space) => loadsOf(space, number)?.[`${load}_kwh_per_m2`],
    }));
    for (const [number, scheme] of schemesOfRooms("kWh/m²", kinds).entries()) schemes[`${load}-${number}`] = scheme;
  }
  return schemes;
}

/** @type {Record<string, Scheme>} */
export const SCHEMES = {
  class: { title: "Kind of face", key: classKey },
  use: { title: "Use", key: (_, space) => useKey(space) },
  side: { title: "What is behind", key: ({ side }) => side && legendKey(SIDE_NAMES[side], CLASS_COLOURS.get(side)) },
  space: { title: "Room", key: (_, space) => legendKey(spaceTitle(space), hue(space)) },
  zone: {
    title: "Zone",
    key(_, space) {
      const zone = zoneOf(space);
      return zone && legendKey(zone.name, hue(data.spaces[space].zone ?? 0));
    },
  },
  construction: schemeOfConstructions("Construction", ({ front }) =>
    legendKey(data.constructions[front].name, hue(front)),
  ),
  u: schemeOfConstructions("U-value", ({ u_value }) => band(u_value ?? 0, U_LIMITS, "W/m²K")),
  source: schemeOfConstructions("Source of the U-value", ({ source }) =>
    legendKey(sourceName(source), SOURCE_COLOURS[source] ?? 0xcc79a7),
  ),
  programme: { title: "Programme", key: (_, space) => programmeKey(zoneOf(space)?.programme) },
  loss: schemesOfRooms("W/K per m²", [
    { title: "Heat loss per m²", measure: (space) => perFloor(space, lossOf(space)) },
  ])[0],
  type: {
    title: "Type of boundary",
    needs: "boundaries",
    key: ({ type = "2b" }) => legendKey(className(type).replace("_", " "), CLASS_COLOURS.get(TYPE_CLASSES[type])),
  },
  ...loadSchemes(),
};

/** @param {Piece} piece @param {string} scheme */
export function keyOf(piece, scheme) {
  const { space } = piece;
  if (space === undefined) return { ...classKey(piece), rank: 101 };
  if (piece.class === "space") return { ...useKey(space), rank: 100 };
  return SCHEMES[scheme].key(piece, space) ?? legendKey("no value", NO_VALUE, 99);
}
