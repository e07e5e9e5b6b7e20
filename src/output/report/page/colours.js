// The ways to colour the model. Each gives a piece its key in the legend.

import {
  constructionOf,
  data,
  derived,
  hasDesignLoads,
  loadsOf,
  lossOf,
  spaceTitle,
  useOf,
  variantName,
  zoneOf,
} from "#report/data.js";
import { capitalised, roundStep } from "#report/text.js";
import { className, SIDE_NAMES, sourceName, USE_NAMES } from "#report/words.js";

/** @typedef {{ name: string, colour: number, rank: number }} Key */
/**
 * @typedef {object} Scheme
 * @property {string} title
 * @property {(piece: Piece, space: number) => Key | undefined} key
 * @property {"zones" | "boundaries"} [needs] The one model that has the data for it.
 */

const classColours = derived(() => new Map(data.colours));
const NO_VALUE = 0xd9dde2;
const MADE_UP = 0xe8796b;
/** No scheme has a violet. */
export const MARKED = 0x8b2be2;

/** @type {Record<Use, number>} */
const USE_COLOURS = { room: 0xe69f00, unheated: 0x0072b2, void: 0xcc79a7, outdoor: 0xa39780, area: 0xf0e442 };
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
  corner: "#8a5a00",
  eaves: "#d7263d",
  plinth: "#111111",
  "floor-edge": "#0072b2",
  partition: "#00875a",
  balcony: "#ff4fd8",
  opening: "#00c2d1",
};
/** From little to much. */
const RAMP = [0x2166ac, 0x67a9cf, 0xd1e5f0, 0xfee090, 0xfdae61, 0xe8603c, 0xa50026];
const SAVING_RAMP = [0xa50026, 0xe8603c, 0xfdae61, 0xf2f2ee, 0xa9d1e8, 0x569fcc, 0x1a5599];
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

/** From red for more, through pale, to blue for less. @param {string} title @param {(space: number) => number} saving In kWh/m². @returns {Scheme} */
function schemeOfSavings(title, saving) {
  const sizes = [...data.spaces.keys()].map((space) => Math.abs(saving(space))).filter(Number.isFinite);
  const [small, , middle, , large] = evenLimits(sizes);
  const limits = [-large, -middle, -small, small, middle, large];
  return {
    title,
    key(_, space) {
      if (!Number.isFinite(saving(space))) return undefined;
      const key = band(saving(space), limits, "kWh/m²");
      return { ...key, colour: SAVING_RAMP[key.rank] };
    },
  };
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
  return legendKey(className(piece.class), classColours().get(piece.class) ?? FABRIC_COLOURS[piece.class]);
}

/** @param {Piece} piece */
function faceKey(piece) {
  const isMadeUp = piece.element === undefined && ["external", "earth"].includes(piece.class);
  return isMadeUp ? legendKey("made up: the file has nothing there", MADE_UP) : classKey(piece);
}

/** @param {number} space */
function useKey(space) {
  const use = useOf(space);
  return legendKey(USE_NAMES[use], USE_COLOURS[use], Object.keys(USE_NAMES).indexOf(use));
}

const programmes = derived(() => [...new Set(data.zones.map((zone) => zone.programme))]);

/** @param {string | null | undefined} programme */
function programmeKey(programme) {
  return programme ? legendKey(programme, hue(programmes().indexOf(programme))) : undefined;
}

/** Those of heat loss, and of the design heat loads and the simulations if there are any. */
function loadSchemes() {
  /** @type {Record<string, Scheme>} */
  const schemes = {};
  /** @param {number} space */
  const loss = (space) => perFloor(space, lossOf(space));
  [schemes.loss] = schemesOfRooms("W/K per m²", [{ title: "Heat loss per m²", measure: loss }]);
  /** @param {number} space */
  const designLoad = (space) => perFloor(space, data.spaces[space].room?.design_heat_load);
  if (hasDesignLoads())
    [schemes.load] = schemesOfRooms("W/m²", [{ title: "Design heat load per m²", measure: designLoad }]);
  for (const load of /** @type {const} */ (["heating", "cooling"])) {
    const kinds = data.simulations.map((year, number) => ({
      title: `Yearly ${load} per m²${data.simulations.length > 1 ? `, ${variantName(year)}` : ""}`,
      /** @param {number} space */
      measure: (space) => loadsOf(space, number)?.[`${load}_kwh_per_m2`],
    }));
    for (const [number, scheme] of schemesOfRooms("kWh/m²", kinds).entries()) schemes[`${load}-${number}`] = scheme;
    // The bands of the loads themselves are too wide to show what a variant changes.
    for (const [number, { measure }] of [...kinds.entries()].slice(1)) {
      /** @param {number} space */
      const saving = (space) => (kinds[0].measure(space) ?? Number.NaN) - (measure(space) ?? Number.NaN);
      schemes[`${load}-saved-${number}`] = schemeOfSavings(
        `${capitalised(load)} saved by ${variantName(data.simulations[number])}`,
        saving,
      );
    }
  }
  return schemes;
}

/** @type {Record<string, Scheme>} */
const FIXED_SCHEMES = {
  class: { title: "Kind of face", key: faceKey },
  use: { title: "Use", key: (_, space) => useKey(space) },
  side: { title: "What is behind", key: ({ side }) => side && legendKey(SIDE_NAMES[side], classColours().get(side)) },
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
  type: {
    title: "Type of boundary",
    needs: "boundaries",
    key: ({ type = "2b" }) => legendKey(className(type).replace("_", " "), classColours().get(TYPE_CLASSES[type])),
  },
};

export const schemes = derived(() => ({ ...FIXED_SCHEMES, ...loadSchemes() }));

/** @param {Piece} piece @param {string} scheme */
export function keyOf(piece, scheme) {
  const { space } = piece;
  if (space === undefined) return { ...classKey(piece), rank: 101 };
  if (piece.class === "space") return { ...useKey(space), rank: 100 };
  return schemes()[scheme].key(piece, space) ?? legendKey("no value", NO_VALUE, 99);
}
