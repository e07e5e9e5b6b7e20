//! Mutated small buildings, through every stage and into each format.

#![no_main]

use std::io::sink;

use ifc_bem::{Envelope, Format, Model, Options, SpaceMode, Stage};
use libfuzzer_sys::{fuzz_mutator, fuzz_target};

const FORMATS: [Format; 7] =
    [Format::Idf, Format::Osm, Format::Gbxml, Format::Hbjson, Format::Inp, Format::Json, Format::Glb];

fuzz_target!(|bytes: &[u8]| {
    ifc_bem_fuzz::use_one_thread();
    // The length picks the options, so that an input stays a plain IFC file.
    let (mut options, choice) = (Options::default(), bytes.len());
    options.spaces = [SpaceMode::Keep, SpaceMode::Replace, SpaceMode::Refit][choice / 6 % 3];
    options.envelope = [Envelope::Inner, Envelope::Centre, Envelope::Outer][choice / 18 % 3];
    options.exact = choice % 5 == 0;
    let Ok(model) = Model::from_bytes(bytes.to_vec(), &options) else { return };
    let Ok(outcome) = model.run(Stage::Enrich, &options) else { return };
    let _ = outcome.export_to(FORMATS[choice % FORMATS.len()], sink());
    let mut written = Vec::new();
    outcome.write_ifc_to(&mut written).unwrap();
    assert!(Model::from_bytes(written, &options).is_ok(), "what was written cannot be read");
});

fuzz_mutator!(|data: &mut [u8], size: usize, max_size: usize, seed: u32| {
    ifc_bem_fuzz::mutate(data, size, max_size, seed)
});
