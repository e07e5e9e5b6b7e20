// What belongs to the view of one storey.

import { bodiesOfSpace, data, spaceBoxes } from "#report/data.js";

/** A plan is cut this far over the floor. */
const CUT_HEIGHT = 1.2;
/** A space that begins higher over the floor is a plenum or a gallery, and would hide the rooms. */
const OVERHEAD = 2;
/** So that a cut never lies in a face. */
const OFF_GRID = 1e-4;

export class Storey {
  /** @param {number | null} number None for a building that has no storeys. */
  constructor(number) {
    /** @type {number | null} */
    this.number = number;
    let lowest = Infinity;
    let highest = -Infinity;
    for (const [space, { low, high }] of spaceBoxes().entries()) {
      if (!this.owns(space)) continue;
      lowest = Math.min(lowest, low[2]);
      highest = Math.max(highest, high[2]);
    }
    // A pit may lie below the storey's level, and a file may give a level far under its rooms.
    this.floor = number === null ? lowest : Math.max(lowest, data.storeys[number].level);
    const levelsAbove = data.storeys.map((storey) => storey.level).filter((level) => level > this.floor + OVERHEAD);
    this.top = Math.min(highest, ...levelsAbove);
    this.cutLevel = this.floor + CUT_HEIGHT + OFF_GRID;
  }

  /** @param {number} space */
  owns(space) {
    return this.number === null || data.spaces[space].storey_number === this.number;
  }

  /** Its own spaces, and those of other storeys that reach through it, such as a stair or a hall. @param {number} space */
  shows(space) {
    const { low, high } = spaceBoxes()[space];
    return this.owns(space) || (low[2] < this.cutLevel && this.cutLevel < high[2]);
  }

  /** @param {number} height */
  isOverhead(height) {
    return height > this.floor + OVERHEAD;
  }

  /** A low room, or one on a split level, is cut over its own main floor, whatever pit or stair it has. @param {number} space */
  cutLevelOf(space) {
    if (!this.owns(space)) return this.cutLevel;
    const { low, high } = spaceBoxes()[space];
    let floor = low[2];
    let largest = 0;
    for (const { isFloor, box, piece } of bodiesOfSpace(space)) {
      const area = piece.area ?? 0;
      // A floor that is on the next storey is in the plan of that.
      if (!isFloor || area <= largest || (box.low[2] > low[2] + OVERHEAD && this.isOverhead(box.low[2]))) continue;
      floor = box.low[2];
      largest = area;
    }
    return Math.min(floor + CUT_HEIGHT, (floor + high[2]) / 2) + OFF_GRID;
  }
}
