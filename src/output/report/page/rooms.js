// The table of rooms, with its search and its sums.

import { data, grouped, hasDesignLoads, lossOf, spaceTitle, useOf, zoneOf } from "./data.js";
import { byId, find, note, Table } from "./dom.js";
import { selectRoom } from "./selection.js";
import { amount, capitalised, folded } from "./text.js";
import { USE_NAMES } from "./words.js";

/** As simulated, or as drawn if it is left out. The room that took a thin space has its size. @param {number} number */
function sizeOf(number) {
  const space = data.spaces[number];
  return space.part_of === null ? (space.room ?? space) : undefined;
}

/** @param {number} number */
function useName(number) {
  return data.spaces[number].part_of === null ? USE_NAMES[useOf(number)] : "merged";
}

/** @type {import("./dom.js").Column<number>[]} */
const ROOM_COLUMNS = [
  { heading: "Room", value: spaceTitle },
  { heading: "Storey", value: (number) => data.spaces[number].storey },
  { heading: "Use", value: useName },
  { heading: "m²", value: (number) => sizeOf(number)?.floor_area, decimals: 1, adds: true },
  { heading: "m³", value: (number) => sizeOf(number)?.volume, decimals: 1, adds: true },
  { heading: "W/K", value: lossOf, decimals: 1, adds: true },
];
/** @type {import("./dom.js").Column<number>} */
const LOAD_COLUMN = { heading: "Load W", value: (number) => data.spaces[number].room?.design_heat_load, decimals: 0 };
const roomTable = new Table(hasDesignLoads ? [...ROOM_COLUMNS, LOAD_COLUMN] : ROOM_COLUMNS, (number) =>
  selectRoom(number),
);
const roomSearch = find("search", HTMLInputElement);
const searchTexts = data.spaces.map(({ storey, global_id, origin }, number) =>
  folded(
    [
      spaceTitle(number),
      storey,
      useName(number),
      zoneOf(number)?.name,
      zoneOf(number)?.programme,
      origin,
      global_id,
    ].join(" "),
  ),
);

/** Lists the rooms that have every word of the search, and returns their numbers. */
function listRooms() {
  const words = folded(roomSearch.value).split(/\s+/);
  const found = [...data.spaces.keys()].filter((number) => words.every((word) => searchTexts[number].includes(word)));
  const byUse = grouped(found, useName);
  /** @type {Record<string, number[]>} */
  const sums = {};
  for (const name of Object.values(USE_NAMES)) {
    const own = byUse.get(name);
    if (own) sums[`${capitalised(name)}${zoneOf(own[0]) ? "" : ", left out"} (${own.length})`] = own;
  }
  roomTable.show(found, sums);
  byId("found").textContent = `${found.length} of ${data.spaces.length}`;
  return found;
}

export function listAllRooms() {
  roomSearch.value = "";
  listRooms();
  roomTable.showAll();
}

function loadRemark() {
  const load = data.export.design_heat_load;
  if (!load) return "For design heat loads, give --weather, or a design temperature in the project file.";
  const whole = `${amount(load.watts / 1e3, "kW")} at ${amount(load.temperature, "°C")}`;
  return `Load is the design heat load. The building's is ${whole}, without what passes between heated rooms.`;
}

export function showRooms() {
  const remark = "Sizes are those that are simulated. W/K is the loss through a room's part of the envelope.";
  byId("rooms").append(roomTable.element, note(remark), note(loadRemark()));
  roomSearch.addEventListener("input", listRooms);
  roomSearch.addEventListener("keydown", ({ key }) => {
    const [first] = key === "Enter" ? listRooms() : [];
    if (first !== undefined) selectRoom(first);
  });
  listRooms();
}
