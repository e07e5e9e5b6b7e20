// Decides what is drawn, from the controls and from what is selected.

import { JUNCTION_COLOURS, keyOf, MARKED } from "#report/colours.js";
import { bodiesOf, data, grouped, spaceBoxes, wholeBox } from "#report/data.js";
import { clippedLines, mix, unpack } from "#report/geometry.js";
import { Plan } from "#report/plan.js";
import { Storey } from "#report/storeys.js";

/** @typedef {import("#report/geometry.js").Body} Body */
/** @typedef {{ axis: number, sign: number, at: number }} Cut What lies beyond `at`, towards `sign`, is cut away. */
/** @typedef {{ name: string, colour: string, ends: Vector[] }} Lines */

/**
 * @typedef {object} Settings
 * @property {"zones" | "boundaries" | "fabric"} model
 * @property {string} scheme
 * @property {number | null} storey
 * @property {boolean} isPlan
 * @property {number} axis Of the section.
 * @property {number} section The share of the building that it leaves.
 * @property {boolean} ceilings
 * @property {boolean} shades
 * @property {boolean} walls The architect's, over the model.
 * @property {boolean} inner The boundaries, seen through the zone model.
 * @property {boolean} outdoors
 * @property {boolean} leaks
 * @property {boolean} junctions
 * @property {boolean} isAlone Nothing but what is selected.
 */

/**
 * @typedef {object} Focus
 * @property {(piece: Piece) => boolean} holds What is selected.
 * @property {boolean} fadesRest The rest of the building becomes a ghost.
 * @property {(piece: Piece) => boolean} marks What has the colour of the selection.
 * @property {Vector} [pin] Where the ring is.
 */

/**
 * @typedef {object} Layer
 * @property {Body[]} bodies
 * @property {number[]} colours One for each body.
 * @property {Cut[]} cuts
 * @property {"near" | "far" | "both"} sides Of a room or a solid, that are drawn.
 * @property {boolean} isGhost
 */

/** @type {Focus} */
export const NO_FOCUS = { holds: () => false, marks: () => false, fadesRest: false };

const FADED = 0xc8ced6;
const WALL_GHOST = 0x4d6580;
const PLAN_WALL_OPACITY = 0.55;
/** The fabric of a storey is shown from this far under its floor, to this far under the next. */
const SLAB_DEPTH = 0.05;
const UNDER_SLAB = 0.6;
/** With the ceilings off it ends this far over the floor, below any that is suspended. */
const UNDER_CEILING = 2.2;
/** Round a place, which lies at eye height, the fabric is shown from so far under it to so far over it. */
const UNDER_PLACE = 2;
const OVER_PLACE = 0.5;
const ZONE_GHOST = 0xeef1f5;

export class Scene {
  /** @type {Layer[]} */
  layers = [];
  /** @type {Plan | undefined} */
  plan;
  /** @type {Lines[]} */
  lines = [];
  /** The legend, by name. @type {Map<string, import("#report/colours.js").Key>} */
  keys = new Map();
  /** What the focus holds. @type {Body[]} */
  held = [];
  /** What a view of the whole scene takes in. @type {Body[]} */
  building = [];

  /** @param {Settings} settings @param {Focus} focus */
  constructor(settings, focus) {
    this.settings = settings;
    this.focus = focus;
    const { model, storey, isPlan } = settings;
    this.storey = storey !== null || isPlan ? new Storey(storey) : undefined;
    if (focus.fadesRest) {
      const faces = bodiesOf(model === "fabric" ? "zones" : model);
      // With the boundaries shown, every space has faces.
      const spaces = model === "boundaries" ? [] : bodiesOf("left_out");
      const elements = focus.marks !== NO_FOCUS.marks ? bodiesOf("fabric") : [];
      this.held = [...faces, ...spaces, ...elements].filter((body) => focus.holds(body.piece));
    }
    if (this.storey && isPlan) this.#composePlan(this.storey);
    else this.#composeModel();
    if (settings.junctions) this.#addJunctions();
    if (settings.leaks) this.#addLeaks();
  }

  /** Enters it in the legend too. @param {Body} body */
  #colourOf = (body) => {
    if (this.focus.marks(body.piece)) return MARKED;
    const key = keyOf(body.piece, this.settings.scheme);
    this.keys.set(key.name, key);
    return key.colour;
  };

  /** @param {Body} body */
  #isOnStorey({ piece, box }) {
    const { storey } = this;
    if (!storey) return true;
    if (piece.space !== undefined) return storey.shows(piece.space);
    return piece.class !== "shade" && box.high[2] > storey.floor - SLAB_DEPTH && box.low[2] < storey.top - UNDER_SLAB;
  }

  /** The floor of a plenum hides a room as its ceiling does. @param {Body} body */
  #isCover(body) {
    if (body.piece.space === undefined) return false;
    return body.isCeiling || (body.isFloor && Boolean(this.storey?.isOverhead(body.box.low[2])));
  }

  /** @param {import("#report/data.js").Kind} kind */
  #onStorey(kind) {
    return bodiesOf(kind).filter((body) => this.#isOnStorey(body));
  }

  #outdoorSpaces() {
    if (!this.settings.outdoors || this.settings.model !== "zones") return [];
    return this.#onStorey("left_out").filter(({ piece }) => data.spaces[piece.space ?? 0].use === "outdoor");
  }

  /** @returns {Cut[]} */
  #sectionCuts() {
    const { axis, section } = this.settings;
    if (section >= 1) return [];
    // The side that the first view looks from is the one cut away.
    const { low, high } = wholeBox();
    if (axis === 2) return [{ axis, sign: 1, at: mix(low, high, section)[axis] }];
    return [{ axis, sign: -1, at: mix(high, low, section)[axis] }];
  }

  /** An element may run through several storeys. @returns {Cut[]} */
  #fabricCuts() {
    if (!this.storey) return this.#sectionCuts();
    const under = { axis: 2, sign: -1, at: this.storey.floor - UNDER_SLAB };
    const underSlab = this.storey.top - UNDER_SLAB;
    const at = this.settings.ceilings ? underSlab : Math.min(underSlab, this.storey.floor + UNDER_CEILING);
    const over = { axis: 2, sign: 1, at };
    return [under, over, ...this.#sectionCuts()];
  }

  /** @param {Body[]} bodies @param {Partial<Layer> & { colour?: number }} look */
  #addLayer(bodies, { colour, cuts = this.#sectionCuts(), sides, isGhost = false }) {
    if (!bodies.length) return;
    const colours = bodies.map((body) => colour ?? this.#colourOf(body));
    // The far side of a closed room is hidden by its near side.
    const isClosed = this.settings.ceilings && !cuts.length;
    this.layers.push({ bodies, colours, cuts, sides: sides ?? (isClosed ? "near" : "both"), isGhost });
  }

  #composeModel() {
    const { model, ceilings, shades, walls, inner, isAlone } = this.settings;
    const cuts = model === "fabric" ? this.#fabricCuts() : this.#sectionCuts();
    /** @param {Body} body */
    const isShown = (body) => (body.piece.class === "shade" ? shades : ceilings || !this.#isCover(body));
    // The rooms of a zone model meet with no gap, so a whole one shows no partition.
    const isWhole = model === "zones" && data.export.changes !== null && ceilings && !cuts.length && !this.storey;
    const shown = this.#onStorey(model).filter(
      (body) => isShown(body) && !(isWhole && body.piece.beyond !== undefined),
    );
    // Paving and the like may lie far from the building.
    this.building = shown.filter((body) => body.piece.class !== "shade");
    if (this.held.length || this.focus.pin) {
      this.#addHeld();
      if (isAlone && this.held.length) return;
      const rest = this.building.filter((body) => !this.focus.holds(body.piece));
      this.#addLayer(rest, { colour: FADED, cuts, isGhost: true });
      if (this.focus.pin && !this.held.length) this.#addSurroundings(this.focus.pin[2]);
    } else if (inner && model === "zones") {
      this.#addLayer(this.#onStorey("boundaries").filter(isShown), { cuts });
      this.#addLayer(this.building, { colour: ZONE_GHOST, cuts, isGhost: true });
      this.keys.set("zones", { name: "zone model, over the boundaries", colour: ZONE_GHOST, rank: Infinity });
    } else {
      this.#addLayer(shown, { cuts });
      this.#addLayer(this.#outdoorSpaces(), { isGhost: true });
    }
    if (walls && model !== "fabric") {
      this.#addLayer(this.#onStorey("fabric"), { colour: WALL_GHOST, cuts: this.#fabricCuts(), isGhost: true });
      this.keys.set("walls", { name: "architect's elements", colour: WALL_GHOST, rank: Infinity });
    }
  }

  /** As far as the section leaves them. @param {string} name @param {string} colour @param {Vector[]} all @param {Cut[]} cuts */
  #addLines(name, colour, all, cuts) {
    let ends = all;
    for (const { axis, sign, at } of this.plan ? cuts : [...cuts, ...this.#sectionCuts()]) {
      ends = clippedLines(ends, (point) => sign * (point[axis] - at));
    }
    if (ends.length) this.lines.push({ name, colour, ends });
  }

  #addLeaks() {
    const cuts = [];
    if (this.storey) {
      cuts.push({ axis: 2, sign: -1, at: this.storey.floor - SLAB_DEPTH }, { axis: 2, sign: 1, at: this.storey.top });
    }
    this.#addLines("leak", "#b8004f", unpack(data.drawn.leaks), cuts);
    this.#addLines("open edge", "#000000", unpack(data.drawn.isolated), cuts);
  }

  #addJunctions() {
    const { storey } = this;
    const shown = data.junctions.filter(({ space }) => !storey || (space !== null && storey.owns(space)));
    for (const [kind, own] of grouped(shown, (junction) => junction.kind)) {
      const ends = own.flatMap((junction) => unpack(junction.ends));
      this.#addLines(`junction: ${kind}`, JUNCTION_COLOURS[kind] ?? "#000", ends, []);
    }
  }

  /** What the architect drew at the height of a place that is in no room, cut open from above. @param {number} height */
  #addSurroundings(height) {
    const [low, high] = [height - UNDER_PLACE, height + OVER_PLACE];
    const near = bodiesOf("fabric").filter(({ box }) => box.high[2] > low && box.low[2] < high);
    const cuts = [
      { axis: 2, sign: -1, at: low },
      { axis: 2, sign: 1, at: high },
    ];
    this.#addLayer(near, { cuts });
  }

  #addHeld() {
    const elements = this.held.filter(({ piece }) => piece.space === undefined);
    const ofSpaces = this.held.filter(({ piece }) => piece.space !== undefined);
    this.#addLayer(elements, { cuts: [], sides: "both" });
    // A room is opened towards the eye if there is something to see in it.
    const isOpened = elements.length > 0 || this.focus.pin !== undefined || !this.settings.ceilings;
    this.#addLayer(ofSpaces, { cuts: [], sides: isOpened ? "far" : "both" });
    if (isOpened) this.#addLayer(ofSpaces, { cuts: [], sides: "near", isGhost: true });
  }

  /** @param {Storey} storey */
  #composePlan(storey) {
    const { model, walls, inner, isAlone } = this.settings;
    const { holds, marks } = this.focus;
    const plan = new Plan(storey, marks);
    /** @param {Body} body */
    const isInPlan = ({ piece: { space } }) =>
      space !== undefined && !storey.isOverhead(spaceBoxes()[space].low[2]) && data.spaces[space].use !== "area";
    const rooms = this.#onStorey(model === "fabric" ? "zones" : model);
    this.building = [...this.#outdoorSpaces(), ...rooms].filter(isInPlan);
    // A plenum or a gross area is drawn only while it is selected, and then on top.
    const held = this.held.filter((body) => this.#isOnStorey(body));
    const hidden = held.filter((body) => !isInPlan(body));
    const spaces = isAlone && held.length ? held : [...this.building, ...hidden];
    if (model !== "fabric") {
      plan.addSpaces(spaces, (body) => (holds(body.piece) ? MARKED : this.#colourOf(body)));
      if (!(isAlone && held.length)) plan.addGlass(rooms);
    }
    if (inner && model === "zones") plan.addBoundaries(this.#onStorey("boundaries").filter(isInPlan));
    if (model === "fabric") {
      plan.addElements(this.#onStorey("fabric"), this.#colourOf, 1);
    } else if (walls) {
      /** @param {Body} body */
      const colourOf = (body) => (["window", "door"].includes(body.piece.class) ? FADED : WALL_GHOST);
      plan.addElements(this.#onStorey("fabric"), colourOf, PLAN_WALL_OPACITY);
      this.keys.set("walls", { name: "architect's elements", colour: WALL_GHOST, rank: Infinity });
    }
    const elements = held.filter(({ piece }) => piece.space === undefined);
    plan.addElements(elements, () => MARKED, 1);
    this.plan = plan;
  }
}
