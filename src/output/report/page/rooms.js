// The table of rooms, with its search and its sums.

import { data, derived, grouped, hasDesignLoads, lossOf, spaceTitle, useOf, zoneOf } from "#report/data.js";
import { byId, find, link, note, Table } from "#report/dom.js";
import { selectRoom, selectRooms } from "#report/selection.js";
import { amount, capitalised, collator, folded } from "#report/text.js";
import { USE_NAMES } from "#report/words.js";

/** As simulated, or as drawn if it is left out. The room that took a thin space has its size. @param {number} number */
function sizeOf(number) {
  const space = data.spaces[number];
  return space.part_of === null ? (space.room ?? space) : undefined;
}

/** @param {number} number */
function useName(number) {
  return data.spaces[number].part_of === null ? USE_NAMES[useOf(number)] : "merged";
}

/** @type {import("#report/dom.js").Column<number>[]} */
const ROOM_COLUMNS = [
  { heading: "Room", value: spaceTitle },
  { heading: "Storey", value: (number) => data.spaces[number].storey },
  { heading: "Use", value: useName },
  { heading: "m²", value: (number) => sizeOf(number)?.floor_area, decimals: 1, adds: true },
  { heading: "m³", value: (number) => sizeOf(number)?.volume, decimals: 1, adds: true },
  { heading: "W/K", value: lossOf, decimals: 1, adds: true },
];
/** @type {import("#report/dom.js").Column<number>} */
const LOAD_COLUMN = { heading: "Load W", value: (number) => data.spaces[number].room?.design_heat_load, decimals: 0 };
/** So many letters of a GlobalId find it. Fewer would be found within others, by chance. */
const ID_LETTERS = 8;
const roomSearch = find("search", HTMLInputElement);
const roomTable = derived(() => {
  const columns = hasDesignLoads() ? [...ROOM_COLUMNS, LOAD_COLUMN] : ROOM_COLUMNS;
  return new Table(columns, (number, adds) => selectRoom(number, { adds }));
});
const searchTexts = derived(() =>
  data.spaces.map(({ storey, origin }, number) => {
    const zone = zoneOf(number);
    return folded([spaceTitle(number), storey, useName(number), zone?.name, zone?.programme, origin].join(" "));
  }),
);

/** The numbers of the rooms, by storey and then by name. */
const roomsInOrder = derived(() => {
  /** @param {number} number */
  const storey = (number) => data.spaces[number].storey_number ?? -1;
  return [...data.spaces.keys()].sort(
    (a, b) => storey(a) - storey(b) || collator.compare(spaceTitle(a), spaceTitle(b)),
  );
});

/** Those that have every word of the search, the best match first. */
function foundRooms() {
  const wanted = folded(roomSearch.value.trim());
  if (!wanted) return [...roomsInOrder()];
  const words = wanted.split(/\s+/);
  /** @param {number} number */
  const matches = (number) =>
    words.every((word) => searchTexts()[number].includes(word)) ||
    (wanted.length >= ID_LETTERS && data.spaces[number].global_id.startsWith(roomSearch.value.trim()));
  /** @param {number} number */
  const rank = (number) => {
    const title = folded(spaceTitle(number));
    if (title === wanted) return 0;
    return title.includes(wanted) ? 1 : 2;
  };
  return roomsInOrder()
    .filter(matches)
    .sort((a, b) => rank(a) - rank(b));
}

function listRooms() {
  const found = foundRooms();
  const byUse = grouped(found, useName);
  /** @type {Record<string, number[]>} */
  const sums = {};
  for (const name of Object.values(USE_NAMES)) {
    const own = byUse.get(name);
    if (own) sums[`${capitalised(name)}${zoneOf(own[0]) ? "" : ", left out"} (${own.length})`] = own;
  }
  roomTable().show(found, sums);
  const count = `${found.length} of ${data.spaces.length}`;
  const canPick = found.length > 1 && found.length < data.spaces.length;
  byId("found").replaceChildren(canPick ? link(`Pick these ${count}`, () => selectRooms(found)) : count);
}

export function listAllRooms() {
  roomSearch.value = "";
  listRooms();
  roomTable().showAll();
}

function loadRemark() {
  const load = data.export.design_heat_load;
  if (!load) return "For design heat loads, give a weather file, or a design temperature.";
  const whole = `${amount(load.watts / 1e3, "kW")} at ${amount(load.temperature, "°C")}`;
  return `Load is the design heat load. The building's is ${whole}, without what passes between heated rooms.`;
}

export function showRooms() {
  const remark = "Sizes are those that are simulated. W/K is the loss through a room's part of the envelope.";
  byId("room-list").replaceChildren(roomTable().element, note(remark), note(loadRemark()));
  listRooms();
}

export function setUpRooms() {
  roomSearch.addEventListener("input", listRooms);
  roomSearch.addEventListener("keydown", ({ key }) => {
    const [first] = key === "Enter" ? foundRooms() : [];
    if (first !== undefined) selectRoom(first);
  });
}
