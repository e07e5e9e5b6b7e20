// Runs the engine in a worker. In the app it follows the script that wasm-bindgen writes, which declares `wasm_bindgen`.

/** In milliseconds: a request that was waiting for the engine has come by then. */
const PAUSE = 50;

let isAsked = false;
/** Each message waits for the one before it. @type {Promise<unknown>} */
let queue = Promise.resolve();
/** @type {{ answer(request: string, bytes: Uint8Array): Uint8Array<ArrayBuffer> }} */
let engine;
/** @type {WebAssembly.Memory | undefined} */
let memory;

/** The engine calls it. @param {string} step @param {number} share */
function tellProgress(step, share) {
  postMessage({ progress: { step, share } });
}
Object.assign(globalThis, { tellProgress });

/** @param {string} wasm Compressed with gzip, in Base64. */
async function startEngine(wasm) {
  const text = atob(wasm);
  const packed = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) packed[i] = text.charCodeAt(i);
  const unpacked = new Response(new Blob([packed]).stream().pipeThrough(new DecompressionStream("gzip")));
  ({ memory } = await wasm_bindgen({ module_or_path: await unpacked.arrayBuffer() }));
  engine = wasm_bindgen.Engine.start();
  setTimeout(rehearse, PAUSE);
}

/** A browser compiles each function when it is first called. That is best done while the user looks for their file. */
function rehearse() {
  if (!isAsked) wasm_bindgen.Engine.start().answer('{"change":{"change":"open_sample"}}', new Uint8Array());
}

/** @param {string} request @param {Blob | undefined} file */
async function answer(request, file) {
  try {
    const bytes = await file?.arrayBuffer().catch(() => Promise.reject("the file cannot be read; choose it again"));
    const own = engine.answer(request, new Uint8Array(bytes ?? new ArrayBuffer(0)));
    postMessage({ answer: own }, { transfer: [own.buffer] });
  } catch (error) {
    // A refusal is text. After anything else the engine's memory cannot be trusted.
    if (typeof error !== "string") throw error;
    postMessage({ refusal: error });
  }
}

/** @param {unknown} error */
function tellCrash(error) {
  if (!memory) return postMessage({ crash: `the engine cannot run in this browser (${error})` });
  const used = `${Math.round(memory.buffer.byteLength / 1e6)} MB`;
  const cause = "the model is probably too large for the browser's memory";
  postMessage({ crash: `the engine stopped with ${used} in use (${error}): ${cause}; use the command engine open` });
}

addEventListener("message", ({ data: { wasm, request, file } }) => {
  isAsked ||= Boolean(request);
  queue = queue.then(() => (wasm ? startEngine(wasm) : answer(request, file))).catch(tellCrash);
});
