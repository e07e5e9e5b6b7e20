//! Any text as a project file, applied to a small building and exported.

#![no_main]

use std::{io::sink, sync::LazyLock};

use ifc_bem::{Format, Model, Options, ProjectSource, Stage};
use libfuzzer_sys::fuzz_target;

const FORMATS: [Format; 6] = [Format::Idf, Format::Osm, Format::Gbxml, Format::Hbjson, Format::Inp, Format::Json];
/// These options would open other files.
const FILE_OPTIONS: [&str; 3] = ["materials", "weather", "with"];

static MODEL: LazyLock<Model> = LazyLock::new(|| {
    Model::from_bytes(include_bytes!("../../tests/cases/four-rooms.ifc").to_vec(), &Options::default()).unwrap()
});

fuzz_target!(|text: &str| {
    ifc_bem_fuzz::use_one_thread();
    if FILE_OPTIONS.iter().any(|name| text.contains(name)) {
        return;
    }
    let mut options = Options::default();
    options.project = Some(ProjectSource::Text(text.to_owned()));
    if let Ok(outcome) = MODEL.run(Stage::Enrich, &options) {
        let _ = outcome.export_to(FORMATS[text.len() % FORMATS.len()], sink());
    }
});
