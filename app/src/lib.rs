//! The engine as WebAssembly.
#![cfg(target_family = "wasm")]
