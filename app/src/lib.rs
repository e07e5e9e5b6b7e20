//! The workbench as WebAssembly. `app/worker.js` runs it, and `scripts/build_app` puts both into one page.
#![cfg(target_family = "wasm")]

use ifc_bem::{
    Error, Options,
    workbench::{self, Host, Request, Workbench},
};
use wasm_bindgen::prelude::wasm_bindgen;

#[wasm_bindgen]
extern "C" {
    /// The worker's, which tells the page.
    #[wasm_bindgen(js_name = tellProgress)]
    fn tell_progress(step: &str, share: f64);
}

#[wasm_bindgen]
pub struct Engine(Workbench);

#[wasm_bindgen]
impl Engine {
    pub fn start() -> Self {
        Self(Workbench::new(Options::default()))
    }

    /// `request` is JSON. The page keeps the rules, from the state that it is told.
    pub fn answer(&mut self, request: &str, bytes: Vec<u8>) -> Result<Vec<u8>, String> {
        let host = Host { progress: &tell_progress, save: &|_| Ok(()) };
        let answer = Request::parse(request.as_bytes()).and_then(|request| self.0.answer(request, bytes, &host));
        answer.map_err(|error| match error {
            // There is no disk here.
            Error::Read { path, source, .. } if source.kind() == std::io::ErrorKind::Unsupported => {
                format!("the project file needs {}; drop that file here too", path.display())
            }
            other => other.to_string(),
        })
    }
}

/// The app's HTML, round the JSON that holds this engine.
#[wasm_bindgen]
pub fn page(engine: &str) -> Result<Vec<u8>, String> {
    let mut bytes = Vec::new();
    workbench::page::app(engine, &mut bytes).map_err(|error| error.to_string())?;
    Ok(bytes)
}
