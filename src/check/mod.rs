//! The faults of a model, and of the boundaries that it has.

mod boundaries;
mod links;
pub mod model;

use std::cmp::Reverse;

use ifc_bem_algorithms::facet::Method;
use serde::Serialize;

use crate::{
    Error, Finding, Options, Severity, Stage,
    ifc::{read, step::File},
    pipeline::{Analysis, timed},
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
    let analysis = Analysis::attempt(file, Stage::Boundaries, options, Method::Coordinated, &|_, _| {})?;
    analysis.ensure_fabric()?;
    let given = timed("read boundaries", || read::boundaries(file, &analysis.design, options));
    let (mut findings, of_boundaries) =
        timed("check", || rayon::join(|| model::findings(&analysis), || boundaries::findings(&analysis, file, &given)));
    findings.extend(of_boundaries);
    if analysis.spaces.is_empty() && analysis.enclosure.as_ref().is_some_and(|e| e.air.rooms().next().is_none()) {
        let message = format!("nothing is enclosed: {}", analysis.why_nothing_is_enclosed());
        let finding =
            Finding::warning("leak", message, "close the envelope, or draw the spaces").rated(Severity::Error);
        let (element, design) = (analysis.building.elements.first(), &analysis.design);
        let place = element.map_or(design.origin, |element| crate::pipeline::warnings::centre(design, element.product));
        findings.push(finding.about([&design.project.global_id]).at(place).sized(1.0, "count"));
    }
    sort(&mut findings);
    Ok(Check {
        version: 1,
        schema: file.schema_name.clone(),
        elements: analysis.building.elements.len(),
        spaces: analysis.spaces.len(),
        boundaries: given.iter().filter(|boundary| boundary.space.is_some()).count(),
        findings,
    })
}
