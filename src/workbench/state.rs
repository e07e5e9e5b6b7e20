//! What the page is told after each change.

use serde::Serialize;
use serde_json::value::RawValue;

use super::{Seen, Workbench};
use crate::{Diff, Error, Period, Voids, Zoning, api::options::field::Choice, leftovers::locked, rules::programmes};

#[derive(Serialize)]
struct State<'a> {
    revision: u64,
    run: u64,
    model: String,
    project: String,
    /// That of the project file, and whether there is one yet.
    text: &'a str,
    is_saved: bool,
    /// The same as data.
    document: serde_json::Value,
    can_undo: bool,
    can_redo: bool,
    menus: Menus<'a>,
    /// What a reload has changed.
    diff: Option<Diff>,
    /// The report's.
    data: Box<RawValue>,
}

/// The words that some keys take.
#[derive(Serialize)]
struct Menus<'a> {
    programme: Vec<&'a str>,
    typical: &'static [&'static str],
    zones: &'static [&'static str],
    voids: &'static [&'static str],
}

/// Null while no model is open.
pub fn json(workbench: &Workbench, seen: Seen, diff: Option<Diff>) -> Result<Vec<u8>, Error> {
    let Some(revision) = &workbench.current else { return Ok(b"null".into()) };
    let failed = |error: serde_json::Error| Error::Stream(error.into());
    let sources = &revision.sources;
    let simulations = locked(&revision.simulations).clone();
    let own_programmes = revision.outcome.options().file.programmes.keys().map(String::as_str);
    let state = State {
        revision: revision.number,
        run: revision.run,
        model: sources.model.display().to_string(),
        project: sources.project.display().to_string(),
        text: sources.text_or_empty(),
        is_saved: sources.text.is_some(),
        document: toml::from_str(sources.text_or_empty()).unwrap_or_default(),
        can_undo: !workbench.undo.is_empty(),
        can_redo: !workbench.redo.is_empty(),
        menus: Menus {
            programme: programmes::NAMES.into_iter().chain(own_programmes).collect(),
            typical: Period::default().words(),
            zones: Zoning::default().words(),
            voids: Voids::default().words(),
        },
        diff,
        data: revision.outcome.report(&simulations)?.data(seen.run != revision.run).map_err(failed)?,
    };
    serde_json::to_vec(&state).map_err(failed)
}
