//! What the model was made from: the file, the options and the rules of the project file.

use serde::Serialize;

use crate::{
    input::project::{
        Resolved,
        listing::{self, Listed},
    },
    output::export::Provenance,
};

#[derive(Serialize)]
pub struct Inputs<'a> {
    #[serde(flatten)]
    provenance: &'a Provenance,
    /// The one that is shown.
    variant: Option<&'a str>,
    variants: &'a [String],
    /// Those of all variants too.
    rules: Vec<Listed>,
    /// The footprints of those that the project file adds, in project coordinates.
    neighbours: Vec<Vec<[f64; 2]>>,
}

impl<'a> Inputs<'a> {
    pub fn new(provenance: &'a Provenance, options: &'a Resolved) -> Self {
        let project = &options.file;
        let footprints = project.neighbours.iter().map(|placed| &placed.rule.footprint);
        Self {
            provenance,
            variant: options.variant.as_deref(),
            variants: &project.variants,
            rules: listing::list(&project.text),
            neighbours: footprints.map(|corners| corners.iter().map(|own| own.map(f64::from)).collect()).collect(),
        }
    }
}
