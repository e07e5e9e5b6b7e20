// The places at which the workbench adds to the page. A report leaves them empty.

/**
 * @typedef {object} Picked
 * @property {number[]} rooms
 * @property {Piece[]} pieces
 * @property {boolean} isNew The user has just picked it; it has not merely outlived an edit.
 * @property {boolean} [isWhole] The pieces stand for their whole elements.
 */

/**
 * @typedef {object} Editor
 * @property {(picked: Picked) => Node} [formFor]
 * @property {(doubt: Finding) => Node} [answersTo]
 * @property {(accepted: Accepted) => Node} [undoing]
 * @property {() => void} [showPanels]
 * @property {(x: number, y: number) => boolean} [takesClick] In pixels of the view. It then picks nothing.
 * @property {() => void} [afterPaint]
 */

/** @type {Editor} */
export const editor = {};
