//! `bind IN.wasm FOLDER` writes `engine.js`, which calls the module, and the module to go with it.
//! It stands in for wasm-bindgen's own command, which would have to be installed in the crate's very version.

use std::{env, error::Error};

use wasm_bindgen_cli_support::Bindgen;

fn main() -> Result<(), Box<dyn Error>> {
    let [module, folder] = &env::args().skip(1).collect::<Vec<_>>()[..] else {
        return Err("usage: bind IN.wasm FOLDER".into());
    };
    Ok(Bindgen::new().input_path(module).out_name("engine").no_modules(true)?.generate(folder)?)
}
