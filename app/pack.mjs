// node app/pack.mjs FOLDER OUT.html: puts what wasm-bindgen wrote in a folder into the page, which the engine itself writes.

import { readFileSync, renameSync, writeFileSync } from "node:fs";
import { gzipSync } from "node:zlib";

const [folder, output] = process.argv.slice(2);
const text = (path) => readFileSync(new URL(path, import.meta.url), "utf8");
const bindings = readFileSync(`${folder}/engine.js`, "utf8");
const wasm = readFileSync(`${folder}/engine_bg.wasm`);

const parcel = {
  worker: `${bindings}\n${text("worker.js")}`,
  wasm: gzipSync(wasm, { level: 9 }).toString("base64"),
  notices: ["../LICENSE-MIT", "../LICENSE-THIRD-PARTY", "../LICENSE-APACHE"].map(text).join("\n"),
};
const engine = new Function(`${bindings}; return wasm_bindgen;`)();
engine.initSync({ module: wasm });
writeFileSync(`${output}.part`, engine.page(JSON.stringify(parcel)));
renameSync(`${output}.part`, output);
