// The engine as WebAssembly, in a worker, so that the page never waits for it.

/**
 * What `scripts/build_app` puts into the page.
 * @typedef {object} Parcel
 * @property {string} worker Its script.
 * @property {string} wasm Compressed with gzip, in Base64.
 * @property {string} notices The licences.
 */

/** @typedef {{ progress?: Progress, answer?: Uint8Array<ArrayBuffer>, refusal?: string, crash?: string }} Message */

/** The engine has lost all that it was given. */
export class Ended extends Error {}

export class EngineWorker {
  /** It answers in the order in which it is asked. @type {{ resolve: (bytes: Uint8Array<ArrayBuffer>) => void, reject: (error: Error) => void }[]} */
  #waiting = [];
  /** @type {Ended | undefined} */
  ended;

  /** @param {Parcel} parcel @param {(progress: Progress) => void} onProgress */
  constructor({ worker, wasm }, onProgress) {
    this.worker = new Worker(URL.createObjectURL(new Blob([worker], { type: "text/javascript" })));
    this.worker.postMessage({ wasm });
    this.worker.onerror = ({ message }) => this.end(`the engine cannot run in this browser (${message})`);
    /** @param {MessageEvent<Message>} event */
    this.worker.onmessage = ({ data: { progress, answer, refusal, crash } }) => {
      if (progress) onProgress(progress);
      else if (crash) this.end(crash);
      else if (answer) this.#waiting.shift()?.resolve(answer);
      else this.#waiting.shift()?.reject(new Error(refusal));
    };
  }

  /** @param {EngineRequest} request @param {Blob} [file] @returns {Promise<Uint8Array<ArrayBuffer>>} */
  request(request, file) {
    if (this.ended) return Promise.reject(this.ended);
    this.worker.postMessage({ request: JSON.stringify(request), file });
    return new Promise((resolve, reject) => this.#waiting.push({ resolve, reject }));
  }

  /** @param {string} reason */
  end(reason) {
    this.worker.terminate();
    this.ended = new Ended(reason);
    for (const { reject } of this.#waiting.splice(0)) reject(this.ended);
  }
}
