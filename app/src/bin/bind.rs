//! `bind IN.wasm FOLDER` writes `engine.js`, which calls the module, and the module to go with it.
//! It stands in for wasm-bindgen's own command, which would have to be installed in the crate's very version.

use std::{env, error::Error};

use wasm_bindgen_cli_support::Bindgen;

fn main() -> Result<(), Box<dyn Error>> {
    let [module, folder] = &env::args().skip(1).collect::<Vec<_>>()[..] else {
        return Err("usage: bind IN.wasm FOLDER".into());
    };
    let mut bindgen = Bindgen::new();
    // The names of functions would only add to the app's size.
    bindgen.input_path(module).out_name("engine").remove_name_section(true).no_modules(true)?;
    Ok(bindgen.generate(folder)?)
}
