//! The faults of a model, and of the boundaries that it has.

mod boundaries;
mod given;
mod links;
pub mod model;

use std::cmp::Reverse;

use ifc_bem_algorithms::facet::Method;
use serde::Serialize;

use crate::{
    Error, Finding, Options, Severity, Stage,
    ifc::{read, step::File},
    pipeline,
    rooms::refusal,
    timing::timed,
};

/// What `engine check` found. It serializes to the JSON that `--json` prints.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Check {
    /// The version of this layout. Fields may be added within a version.
    pub version: u32,
    /// As the file's header names it.
    pub schema: String,
    /// The elements of fabric that were read.
    pub elements: usize,
    /// The spaces that were read.
    pub spaces: usize,
    /// The boundaries of spaces that the file has.
    pub boundaries: usize,
    /// Worst first, then by kind, then largest first.
    pub findings: Vec<Finding>,
}

pub fn sort(findings: &mut [Finding]) {
    findings
        .sort_by_key(|finding| (finding.severity, finding.kind, Reverse((finding.size.unwrap_or(0.0) * 1e6) as i64)));
}

pub fn check(file: &File, options: &Options) -> Result<Check, Error> {
    let run = pipeline::attempt(file, Stage::Boundaries, options, Method::Coordinated, &|_, _| {})?;
    refusal::ensure_fabric(&run.faceted, &run.warnings)?;
    let (design, elements, mut findings) = (&run.faceted.design, &run.faceted.building.elements, Vec::new());
    let given = timed("read boundaries", || read::boundaries(file, design, &pipeline::reading(options)));
    if let Some(bounded) = run.bounded() {
        let of_boundaries = || boundaries::findings(bounded, file, &given, options.max_deviation);
        let both = timed("check", || rayon::join(|| model::findings(bounded, &run.warnings), of_boundaries));
        findings = <[_; 2]>::from(both).concat();
        let enclosure = &bounded.rooms.enclosure;
        if run.spaces().is_empty() && enclosure.air.rooms().next().is_none() {
            let message = format!("nothing is enclosed: {}", refusal::why_nothing_is_enclosed(&run.faceted, enclosure));
            let finding =
                Finding::warning("leak", message, "close the envelope, or draw the spaces").rated(Severity::Error);
            let place = elements.first().map_or(design.origin, |element| design.centre(element.product));
            findings.push(finding.about([&design.project.global_id]).at(place).sized(1.0, "count"));
        }
    }
    sort(&mut findings);
    Ok(Check {
        version: 1,
        schema: file.schema_name.clone(),
        elements: elements.len(),
        spaces: run.spaces().len(),
        boundaries: given.iter().filter(|boundary| boundary.space.is_some()).count(),
        findings,
    })
}
