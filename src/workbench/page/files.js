// Files that are dropped or chosen, and files that are handed on.

import { byId, find, make, note, Table } from "#report/dom.js";
import { USE_NAMES } from "#report/words.js";
import { bareName, change, edit, give, host, inTurn, state, stemOf } from "#workbench/bench.js";
import { askUser, dismiss, tell } from "#workbench/notices.js";

/** @type {Record<string, string>} */
const ENDINGS = { materials: "-materials.csv", loads: "-loads.csv", ifc: "-enriched.ifc" };
/** The option that names a file with each extension. A DDY is found beside its EPW. @type {Record<string, string>} */
const OPTIONS = { epw: "weather", csv: "materials", ddy: "" };
/** In milliseconds: a download has begun by then. */
const DOWNLOAD_START = 60_000;

/** One that failed, perhaps for lack of a file that may yet be dropped. @type {Opening | undefined} */
let unfinished;

/** @param {string} name */
function extensionOf(name) {
  return name.replace(/^.*\./, "").toLowerCase();
}

/** @param {string} what An extension, or `materials` or `loads`. */
export async function download(what) {
  const name = what === "toml" ? bareName(state.project) : stemOf(state.model) + (ENDINGS[what] ?? `.${what}`);
  const bytes = await inTurn(() => host.request({ ask: { download: what } }));
  if (!bytes) return;
  const href = URL.createObjectURL(new Blob([bytes], { type: "application/octet-stream" }));
  make("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), DOWNLOAD_START);
}

export function chooseFiles(accept = "") {
  const input = find("files", HTMLInputElement);
  input.accept = accept;
  input.click();
}

/** As the project file names them. @returns {string[]} */
export function otherTrades() {
  const names = state.document.options?.with ?? state.document.options?.with_;
  return Array.isArray(names) ? names : [];
}

/** Gives the names under which they are kept. @param {File[]} files */
export async function keepAll(files) {
  const names = [];
  for (const file of files) {
    const name = await inTurn(() => host.keep(file));
    if (name === undefined) return undefined;
    names.push(name);
  }
  return names;
}

/** @param {File} project */
export async function takeProject(project) {
  return Boolean(await give(project)) && edit({ take: project.name });
}

/** Names some kept files in the project file, unless that does already. @param {string[]} names @returns {Promise<boolean>} Whether it had to. */
async function attach(names) {
  let isChanged = false;
  for (const name of names) {
    const key = OPTIONS[extensionOf(name)] ?? "with";
    const known = key === "with" ? otherTrades() : [String(state.document.options?.[key])];
    if (!key || known.map(bareName).includes(name)) continue;
    isChanged = true;
    await edit({ set: { table: "options", key, value: key === "with" ? [...known, name] : name } });
  }
  return isChanged;
}

/** @param {Opening} opening */
export async function open(opening) {
  unfinished = opening;
  const names = await host.open(opening);
  if (!names) return;
  unfinished = undefined;
  await attach(names);
}

/** @param {Diff} diff */
function diffTables({ details, floor, glazing, heat_loss }) {
  /** @type {Table<[string, Kept]>} */
  const whole = new Table([
    { heading: "The building", value: ([name]) => name },
    { heading: "Before", value: ([, own]) => own.before, decimals: 1 },
    { heading: "Now", value: ([, own]) => own.after, decimals: 1 },
  ]);
  /** @param {Diff["details"][number]} room */
  const what = ({ before, after }) => {
    if (!before || !after) return before ? "removed" : "added";
    if (before.use !== after.use) return `now ${USE_NAMES[after.use]}`;
    return before.name === after.name ? "changed" : `was ${before.name}`;
  };
  /** @type {Table<Diff["details"][number]>} */
  const rooms = new Table([
    { heading: "Room", value: (room) => (room.after ?? room.before)?.name },
    { heading: "What", value: what },
    { heading: "m² before", value: (room) => room.before?.floor_area, decimals: 1 },
    { heading: "m² now", value: (room) => room.after?.floor_area, decimals: 1 },
    { heading: "W/K before", value: (room) => room.before?.heat_loss, decimals: 1 },
    { heading: "W/K now", value: (room) => room.after?.heat_loss, decimals: 1 },
  ]);
  const figures = { "Heated floor, m²": floor, "Glazing, m²": glazing, "Heat loss, W/K": heat_loss };
  const list = details.length
    ? make("div", { className: "scrolls" }, rooms.show(details))
    : note("No room has changed.");
  return [whole.show(Object.entries(figures)), list];
}

/** Reads all files again, or a revision that has been given, and shows what that changes. @param {string} [model] */
export async function reload(model) {
  if (!(await change({ reload: { model } })) || !state.diff) return;
  dismiss("changed");
  const [before, after] = state.diff.verdicts;
  const verdict = note(
    before === after ? `The verdict is still ${after}.` : `The verdict was ${before}, and is ${after}.`,
  );
  await askUser("What has changed", [verdict, ...diffTables(state.diff)]);
}

/** @param {File[]} models */
async function architects(models) {
  if (models.length === 1) return models[0];
  const names = models.toSorted((a, b) => b.size - a.size).map((model) => model.name);
  const name = await askUser(
    "Which is the architect's model?",
    [note("The others are read as other trades' files.")],
    names,
  );
  return models.find((model) => model.name === name);
}

/** @param {File[]} files */
async function take(files) {
  const project = files.find((file) => extensionOf(file.name) === "toml");
  const others = files.filter((file) => file !== project);
  // The engine says what is wrong with a file of any other kind.
  const models = others.filter((file) => !(extensionOf(file.name) in OPTIONS));
  const isStart = !byId("start").hidden;
  if (isStart && unfinished && !models.some((file) => file.name === unfinished?.model) && isAwaited(files)) {
    return open({ ...unfinished, project: project ?? unfinished.project, others: [...unfinished.others, ...others] });
  }
  if (isStart && !models.length) return tell("failure", "Drop the IFC file first, or together with these.");
  /** @type {string | undefined} */
  let purpose = isStart ? "Another building" : "Another trade's file";
  if (!isStart && models.length) {
    const remark = note("A new revision keeps your rules, and shows what has changed.");
    const answers = ["A new revision", "Another trade's file", "Another building"];
    purpose = await askUser(`What is ${models.map((model) => model.name).join(", ")}?`, [remark], answers);
  }
  if (!purpose) return;
  if (purpose === "Another trade's file") return add(project, others);
  const model = await architects(models);
  if (!model || !(await give(model))) return;
  const rest = others.filter((file) => file !== model);
  if (purpose === "Another building") return open({ model: model.name, project, others: rest });
  await reload(model.name);
  await add(project, rest);
}

/** Whether the last failure names one of some files. @param {File[]} files */
function isAwaited(files) {
  const failure = document.getElementById("notice-failure")?.textContent ?? "";
  return files.some((file) => failure.includes(file.name));
}

/** To the building that is open. @param {File | undefined} project @param {File[]} others */
async function add(project, others) {
  const names = await keepAll(others);
  if (!names || (project && !(await takeProject(project)))) return;
  // A file that it names already may have new contents.
  if (!(await attach(names)) && names.length) await reload(host.hasDisk ? undefined : state.model);
}

export function setUpFiles() {
  const input = find("files", HTMLInputElement);
  input.onchange = () => {
    const files = [...(input.files ?? [])];
    input.value = "";
    take(files);
  };
  addEventListener("dragover", (event) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    document.body.classList.add("dragging");
  });
  addEventListener("dragleave", () => document.body.classList.remove("dragging"));
  addEventListener("drop", (event) => {
    document.body.classList.remove("dragging");
    if (!event.dataTransfer?.files.length) return;
    event.preventDefault();
    take([...event.dataTransfer.files]);
  });
}
