// The engine's fixed words, as a modeller would say them.

import { capitalised } from "#report/text.js";

/** @type {Record<Use, string>} */
export const USE_NAMES = {
  room: "heated",
  unheated: "unheated",
  void: "void",
  outdoor: "outdoors",
  area: "gross area",
};

/** @type {Record<Side, string>} */
export const SIDE_NAMES = {
  external: "outdoor air",
  earth: "earth",
  internal: "another room",
  "2b": "adiabatic",
};

/** @type {Record<string, string>} */
const CLASS_NAMES = {
  external: "to outdoor air",
  earth: "to earth",
  internal: "to another room",
  virtual: "air boundary",
  "2b": "adiabatic",
  opening: "hole",
  frame: "column or beam",
};

/** @type {Record<string, string>} */
const SOURCE_NAMES = {
  assumed: "assumed",
  file: "IFC file",
  fitted: "fitted to the file's U",
  table: "materials table",
  typical: "typical",
  project: "project file",
};

/** @type {Record<string, string>} */
const KIND_NAMES = {
  "small leak": "Small leaks, closed",
  leak: "Holes, closed",
  unreadable: "Elements left out",
  "open-shell": "Open solids, closed",
  inverted: "Faces that point inward",
  clash: "Elements that overlap",
  bare: "Fabric with no insulation",
  option: "Options with no effect",
  project: "Rules with no effect",
  materials: "Rows of the table with no effect",
  "missing-space": "Rooms with no space",
  "space-gap": "Spaces short of their walls",
  "space-overlap": "Spaces that overlap",
  "isolated-space": "Spaces that touch nothing",
  "open-space": "Spaces open to the outside",
  "lost-opening": "Doors and windows left out",
  "outdoor-space": "Spaces taken as outdoors",
  "duplicate-space": "Gross areas, left out",
  "reshaped-space": "Spaces fitted to their rooms",
  "merged-space": "Thin spaces, merged",
  unsimplified: "Rooms that resist simplifying",
  "glazed-void": "Rooflights over a void",
  "left-out-floor": "Floor left out",
  "left-out-glazing": "Glazing left out",
  "left-out-door": "Doors left out",
  "left-out-shade": "Shades left out",
  "guessed-use": "Heated or not",
  "made-up-envelope": "Made-up envelope",
  adiabatic: "Adiabatic faces",
  "wall-in-space": "Wall in a space",
};

/** @type {Record<string, string>} */
export const UNIT_NAMES = { m: "m", m2: "m²", m3: "m³", "W/K": "W/K" };

export const GLOSSARY = {
  "Zone model": "What is simulated: closed rooms with few faces, which meet within the walls.",
  Boundaries: "The inner faces of the rooms as the architect drew them, before simplifying.",
  Adiabatic: "A face that no heat passes, with neither a room nor the weather behind it. IFC calls it 2b.",
  "Air boundary": "Where two rooms meet with no wall between them.",
  "Made up": "A face of a heated room where the file has no wall, slab or roof.",
  Void: "A shaft, or air too low to stand in. It has no thermostat and adds no floor area.",
  "Gross area": "A space that is drawn over other spaces, such as a whole flat. It is left out.",
  Generated: "A room that has no space in the file.",
  Leak: "The rim of a hole in the fabric, which was closed.",
  "Open edge": "An edge of a solid where a face is missing.",
};

/** @param {string} name */
export function className(name) {
  return CLASS_NAMES[name] ?? name;
}

/** @param {string} source */
export function sourceName(source) {
  return SOURCE_NAMES[source] ?? source;
}

/** @param {string} kind */
export function kindName(kind) {
  return KIND_NAMES[kind] ?? capitalised(kind.replaceAll("-", " "));
}
