// What wasm-bindgen makes of `src/lib.rs`, as far as the worker uses it.

declare const wasm_bindgen: {
  (source: { module_or_path: ArrayBuffer }): Promise<{ memory: WebAssembly.Memory }>;
  Engine: { start(): { answer(request: string, bytes: Uint8Array): Uint8Array<ArrayBuffer> } };
};
