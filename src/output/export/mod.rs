//! Writers of the formats that simulators, viewers and scripts read.

mod gbxml;
mod glb;
mod hbjson;
mod identifiers;
mod idf;
mod inp;
mod json;
mod names;
mod osm;
mod provenance;
mod summer;
mod text;

use std::io;

pub use provenance::Provenance;

use crate::{
    Error, Finding, FindingKind, Format, Summary,
    rules::programmes::Programme,
    stages::{
        boundaries::Bounded,
        energy::{self, EnergyModel, Needs},
    },
};

/// An export that only has to be written.
pub type Content<'a> = Box<dyn FnOnce(&mut dyn io::Write) -> io::Result<()> + 'a>;

/// What is to be written.
pub struct Request {
    pub format: Format,
    pub geometry_only: bool,
    pub provenance: Provenance,
}

/// Adds to the summary what the export assumed and changed.
pub fn export<'a>(
    bounded: Bounded<'a>,
    request: Request,
    settings: energy::Settings<'a>,
    summary: &mut Summary,
) -> Result<Content<'a>, Error> {
    let Request { format, geometry_only, provenance } = request;
    summary.warnings.extend(option_warnings(format, &settings, geometry_only));
    let mut model = |needs: Needs| {
        let model = EnergyModel::new(bounded, settings, needs);
        summary.warnings.extend(unheld(format, &model));
        model.report(summary);
        model
    };
    match format {
        Format::Idf => {
            for_simulator(model(idf::NEEDS), move |model, out| idf::write(model, &provenance, geometry_only, out))
        }
        Format::Osm => for_simulator(model(idf::NEEDS), move |model, out| osm::write(model, &provenance, out)),
        Format::Gbxml => for_simulator(model(gbxml::NEEDS), move |model, out| gbxml::write(model, &provenance, out)),
        Format::Hbjson => {
            let model = model(Needs::INNER_FACES);
            summary.warnings.extend(hbjson::ground_warning(&model));
            for_simulator(model, move |model, out| hbjson::write(model, &provenance, out))
        }
        Format::Inp => for_simulator(model(Needs::INNER_FACES), move |model, out| inp::write(model, &provenance, out)),
        Format::Json => {
            let model = model(Needs::INNER_FACES);
            let summary = summary.clone();
            Ok(Box::new(move |out| json::write(bounded, &model, &summary, &provenance, out)))
        }
        Format::Glb => {
            // It shows the boundaries, and its summary has the account of the zones that they make.
            model(Needs::INNER_FACES);
            Ok(Box::new(move |out| glb::write(bounded, &provenance, out)))
        }
    }
}

/// A simulator needs a zone.
fn for_simulator<'a>(
    model: EnergyModel<'a>,
    write: impl FnOnce(&EnergyModel, &mut dyn io::Write) -> io::Result<()> + 'a,
) -> Result<Content<'a>, Error> {
    if model.surfaces.is_empty() {
        let cause = "every space is outdoors, or too small to be a zone".into();
        return Err(Error::NothingToDo { cause, remedy: "check the spaces and the units of the model" });
    }
    Ok(Box::new(move |out| write(&model, out)))
}

/// What an output has a place for.
struct Holds {
    /// Its place, or the temperatures of its ground.
    site: bool,
    design_days: bool,
    constructions: bool,
}

fn holds(format: Format, geometry_only: bool) -> Holds {
    match format {
        Format::Idf => Holds { site: !geometry_only, design_days: !geometry_only, constructions: true },
        Format::Osm => Holds { site: true, design_days: true, constructions: true },
        Format::Gbxml | Format::Hbjson | Format::Inp => Holds { site: true, design_days: false, constructions: true },
        Format::Json => Holds { site: false, design_days: false, constructions: true },
        Format::Glb => Holds { site: false, design_days: false, constructions: false },
    }
}

/// A warning for each setting of the project file that a simulator's format has no place for.
fn unheld(format: Format, model: &EnergyModel) -> Vec<Finding> {
    let name = match format {
        Format::Gbxml => "gbXML",
        Format::Inp => "INP",
        _ => return Vec::new(),
    };
    let openings = || model.surfaces.iter().flat_map(|surface| &surface.openings);
    let mut programmes = model.zones.iter().filter_map(|zone| zone.programme.as_ref());
    let settings = [
        ("heat_recovery", programmes.any(Programme::recovers_heat)),
        ("blinds", openings().any(|opening| opening.blinds.is_some())),
        ("opens", openings().any(|opening| opening.opens > 0.0)),
    ];
    let warning = |(key, _): (&str, bool)| {
        let message = format!("`{key}` is left out: the {name} does not hold it");
        Finding::warning(FindingKind::Project, message, "set it in the next tool, or export .idf, .osm or .hbjson")
    };
    settings.into_iter().filter(|(_, is_set)| *is_set).map(warning).collect()
}

/// Of the options that an output has no use for, and of the weather if it has.
fn option_warnings(format: Format, settings: &energy::Settings, geometry_only: bool) -> Vec<Finding> {
    let holds = holds(format, geometry_only);
    let unused = |message: &str| Finding::warning(FindingKind::Option, message, "leave it out");
    let mut warnings = Vec::new();
    if geometry_only && format != Format::Idf {
        warnings.push(unused("--geometry-only is not used: it concerns IDF alone"));
    }
    if let Some(weather) = settings.weather {
        if holds.design_days {
            warnings.extend_from_slice(&weather.warnings);
        }
        // The JSON's design heat loads follow the weather.
        if !holds.site && format != Format::Json {
            warnings.push(unused("--weather is not used: this output has no place for a site"));
        }
    }
    if !holds.constructions && !settings.table.rows.is_empty() {
        warnings.push(unused("--materials is not used: this output has no constructions"));
    }
    warnings
}
