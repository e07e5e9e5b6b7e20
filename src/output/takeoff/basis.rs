//! The foot of the first sheet: the building's totals, and what the figures rest on.

use super::Takeoff;
use crate::{
    Envelope, TakeoffTable, Verdict,
    output::{
        table::{Cell, Table, Total},
        workbook::Sheet,
    },
};

impl Takeoff<'_> {
    /// The convention of the dimensions, the totals, and the account. What other `sheets` add up to is a formula.
    pub(super) fn basis(&self, sheets: &[Sheet]) -> Table<'_> {
        let summary = self.model.summary;
        let account = &summary.account;
        let load = summary.design_heat_load;
        let [envelope, rooms, openings] =
            [TakeoffTable::Envelope, TakeoffTable::Rooms, TakeoffTable::Openings].map(|table| &sheets[table as usize]);
        let towards = |beyond: &str, area: f64| total(area, envelope, "area [m2]", &[("beyond", beyond)]);
        let glazing = [("role", "window"), ("beyond", "outdoors")];
        let unknown = "unknown: give --weather, or design_temperature in the project file";
        let verdict = if account.verdict == Verdict::Sound { "sound" } else { "review" };
        let figures: [(&str, Cell); 20] = [
            ("dimensions", self.dimensions().into()),
            ("heat loss by transmission [W/K]", total(summary.envelope.heat_loss, envelope, "heat loss [W/K]", &[])),
            ("envelope with assumed values [%]", (100.0 * summary.envelope.assumed_share).into()),
            ("design temperature [°C]", load.map_or(unknown.into(), |load| load.temperature.into())),
            ("design heat load [W]", load.map(|load| load.watts).into()),
            ("heated floor [m2]", total(account.floor.heated, rooms, "floor area [m2]", &[("use", "heated")])),
            ("unheated floor [m2]", account.floor.unheated.into()),
            ("floor left out [m2]", account.floor.left_out.into()),
            ("heated volume [m3]", total(account.volume.heated, rooms, "volume [m3]", &[("use", "heated")])),
            ("glazing in the file [m2]", account.glazing.in_file.into()),
            ("glazing taken off [m2]", total(account.glazing.exported, openings, "area [m2]", &glazing)),
            ("glazing left out [m2]", account.glazing.left_out.into()),
            ("envelope to outdoors [m2]", towards("outdoors", account.envelope.outdoors)),
            ("envelope to earth [m2]", towards("earth", account.envelope.earth)),
            ("envelope to unheated [m2]", towards("unheated", account.envelope.unheated)),
            ("adiabatic envelope [m2]", towards("adiabatic", account.envelope.adiabatic)),
            ("made-up envelope [m2]", account.envelope.made_up.into()),
            ("whole envelope [m2]", total(summary.envelope.area, envelope, "area [m2]", &[])),
            ("variant", self.options.variant.as_deref().into()),
            ("verdict", verdict.into()),
        ];
        let mut rows: Vec<Vec<Cell>> = figures.into_iter().map(|(name, value)| vec![name.into(), value]).collect();
        rows.extend(account.doubts.iter().map(|doubt| vec!["doubt".into(), doubt.finding.headline().into()]));
        Table { headings: vec!["the building", "value"], rows }
    }

    fn dimensions(&self) -> &'static str {
        match self.options.envelope {
            _ if self.options.exact => "--exact: each room's own faces",
            Envelope::Inner => "--envelope inner: inner faces of the envelope, middles of partitions and floors",
            Envelope::Centre => "--envelope centre: middles of the envelope, of partitions and of floors",
            Envelope::Outer => "--envelope outer: outer faces of the envelope, middles of partitions and floors",
        }
    }
}

/// A figure of the books, as the sum of a column over the rows that have some words under other headings.
fn total<'a>(value: f64, sheet: &Sheet, heading: &str, wanted: &[(&str, &str)]) -> Cell<'a> {
    let criteria: String =
        wanted.iter().map(|(heading, word)| format!(",{},\"{word}\"", sheet.range(heading))).collect();
    let function = if wanted.is_empty() { "SUM" } else { "SUMIFS" };
    Cell::Total(Box::new(Total { formula: format!("{function}({}{criteria})", sheet.range(heading)), value }))
}
