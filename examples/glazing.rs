//! Prints each space's outer wall and glazing, then writes the IDF to standard output.
//!
//! `cargo run --example glazing models/pavilion.ifc > model.idf`

use ifc_bem::{Format, Model, Options, Stage};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let (path, options) = (std::env::args().nth(1).ok_or("give an IFC file")?, Options::default());
    let model = Model::open(path, &options)?;
    let outcome = model.run(Stage::Enrich, &options)?;

    let boundaries = outcome.boundaries();
    for space in outcome.spaces() {
        let outer = || boundaries.iter().filter(|b| b.space == space.global_id && b.side == "external");
        let area = |class: &str| outer().filter(|b| b.class == class).fold(0.0, |sum, b| sum + b.area);
        let name = space.name.as_deref().unwrap_or(&space.global_id);
        eprintln!("{name}: {:.1} m2 outdoors, {:.1} m2 of it glazed", area("external"), area("window"));
    }
    eprintln!("{} surfaces in the zone model", outcome.zone_model()?.surfaces.len());

    outcome.export_to(Format::Idf, std::io::stdout())?;
    Ok(())
}
