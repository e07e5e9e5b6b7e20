//! Writers of the formats that simulators, viewers and scripts read.

mod gbxml;
mod glb;
mod hbjson;
mod idf;
mod inp;
pub mod json;
mod text;

use std::{path::Path, str::FromStr};

use crate::{
    Error, Finding, Outcome, Summary,
    energy::{EnergyModel, Needs},
    ifc::read::Materials,
    output,
    pipeline::timed,
};

/// What an export writes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// EnergyPlus.
    Idf,
    /// gbXML 7.03, for OpenStudio and many others.
    Gbxml,
    /// Honeybee.
    Hbjson,
    /// DOE-2.2 and eQUEST.
    Inp,
    /// Spaces, boundaries, connectivity and quality, for scripts.
    Json,
    /// glTF binary, for viewers.
    Glb,
}

const EXTENSIONS: [(&str, Format); 7] = [
    ("idf", Format::Idf),
    ("gbxml", Format::Gbxml),
    ("xml", Format::Gbxml),
    ("hbjson", Format::Hbjson),
    ("inp", Format::Inp),
    ("json", Format::Json),
    ("glb", Format::Glb),
];

/// Parses an extension without its dot, in any case.
impl FromStr for Format {
    type Err = Error;

    fn from_str(extension: &str) -> Result<Self, Error> {
        let known = EXTENSIONS.iter().find(|(name, _)| name.eq_ignore_ascii_case(extension));
        known.map(|entry| entry.1).ok_or_else(|| Error::Option {
            name: "the format, which is the output's extension or --format,",
            expected: format!("one of .{}", EXTENSIONS.map(|entry| entry.0).join(", .")),
        })
    }
}

pub fn export(outcome: &Outcome, format: Format, path: &Path) -> Result<Summary, Error> {
    let (analysis, input, mut summary) = (&outcome.analysis, outcome.model.path.as_deref(), outcome.summary());
    let unused = || Finding::warning("option", "--geometry-only is not used: it concerns IDF alone", "leave it out");
    summary.warnings.extend((analysis.options.geometry_only && format != Format::Idf).then(unused));
    let (needs, print): (Needs, Option<fn(&EnergyModel) -> Vec<String>>) = match format {
        Format::Idf => (idf::NEEDS, Some(idf::write)),
        Format::Gbxml => (gbxml::NEEDS, Some(gbxml::write)),
        Format::Hbjson => (Needs::INNER_FACES, Some(hbjson::write)),
        Format::Inp => (Needs::INNER_FACES, Some(inp::write)),
        Format::Json => (Needs::INNER_FACES, None),
        Format::Glb => return output::write(path, input, |out| glb::write(analysis, out)).and(Ok(summary)),
    };
    let materials = timed("materials", || Materials::read(&outcome.model.file, &analysis.design));
    let model = EnergyModel::new(analysis, &materials, needs);
    summary.export = Some(model.summary.clone());
    summary.warnings.extend(model.warnings.iter().cloned());
    summary.warnings.sort_by_key(|warning| (warning.severity, warning.kind));
    let Some(print) = print else {
        return output::write(path, input, |out| json::write(&model, &summary, out)).and(Ok(summary));
    };
    if model.surfaces.is_empty() {
        let cause = "every space is outdoors, or too small to be a zone".into();
        return Err(Error::NothingToDo { cause, remedy: "check the spaces and the units of the model" });
    }
    let chunks = timed("format", || print(&model));
    timed("write", || {
        output::write(path, input, |out| chunks.iter().try_for_each(|text| out.write_all(text.as_bytes())))
    })?;
    Ok(summary)
}
