//! The books as tables for a spreadsheet. `docs/results.md` describes them.

mod basis;
mod rooms;
mod rows;
mod sums;

use std::io;

use ifc_bem_algorithms::ids::{IndexVec, SpaceId};
use rayon::prelude::*;

use super::{
    results::zone_model::class,
    table::{Cell, Table},
    workbook::{self, Sheet},
};
use crate::{
    Error, Options, TakeoffTable,
    rules::orientation::Direction,
    stages::energy::{EnergyModel, Role, Surface, books::Item},
};

pub struct Takeoff<'a> {
    model: EnergyModel<'a>,
    options: &'a Options,
    /// Of the spaces and of the constructions.
    titles: IndexVec<SpaceId, String>,
    constructions: Vec<String>,
}

impl<'a> Takeoff<'a> {
    pub fn new(model: EnergyModel<'a>, options: &'a Options) -> Self {
        Self {
            titles: model.spaces.iter().map(|space| space.title()).collect(),
            constructions: model.library.titles(),
            model,
            options,
        }
    }

    pub fn table(&self, table: TakeoffTable) -> Table<'_> {
        match table {
            TakeoffTable::Summary => self.summary(),
            TakeoffTable::Rooms => self.rooms(),
            TakeoffTable::Surfaces => self.surfaces(),
            TakeoffTable::Openings => self.openings(),
            TakeoffTable::Junctions => self.junctions(),
            TakeoffTable::Envelope => self.envelope(),
            TakeoffTable::Units => self.units(),
        }
    }

    /// A workbook that only has to be written.
    pub fn workbook(&self) -> Result<impl FnOnce(&mut dyn io::Write) -> io::Result<()>, Error> {
        // Three tables need them, and would each find them at the same time.
        self.model.junctions();
        let sheet = |&table: &TakeoffTable| Sheet {
            name: table.name(),
            tables: vec![self.table(table)],
            totals: match table {
                TakeoffTable::Envelope => sums::TOTALS,
                TakeoffTable::Units => rooms::TOTALS,
                _ => &[],
            },
            is_shown: table == TakeoffTable::Envelope,
        };
        let mut sheets: Vec<Sheet> = TakeoffTable::ALL.par_iter().map(sheet).collect();
        let basis = self.basis(&sheets);
        sheets[TakeoffTable::Summary as usize].tables.push(basis);
        if let Some(sheet) = sheets.iter().find(|sheet| !sheet.fits()) {
            let cause = format!("there are more {} than a sheet has rows", sheet.name);
            return Err(Error::Limit { cause, remedy: "write each table as CSV" });
        }
        Ok(move |out: &mut dyn io::Write| workbook::write(&sheets, out))
    }

    fn storey(&self, space: SpaceId) -> Cell<'_> {
        let storey = self.model.spaces[space].storey;
        storey.and_then(|storey| self.model.design.project.storeys[storey].item.name.as_deref()).into()
    }

    fn title(&self, space: SpaceId) -> Cell<'_> {
        self.titles[space].as_str().into()
    }

    fn global_id(&self, space: SpaceId) -> Cell<'_> {
        self.model.spaces[space].global_id.as_str().into()
    }

    fn use_of(&self, space: SpaceId) -> Cell<'_> {
        self.model.places[space].name().into()
    }

    fn direction(&self, surface: &Surface) -> Cell<'_> {
        self.model.direction(surface).map(Direction::name).into()
    }

    /// Where its U-value is from.
    fn source(&self, construction: usize) -> Cell<'_> {
        self.model.library.source(construction).name().into()
    }
}

/// What an item is in the building.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Part {
    /// Of the surface, or of the one that an opening lies in.
    role: Role,
    opening: Option<&'static str>,
}

impl Part {
    fn of(item: &Item) -> Self {
        Self { role: Role::of(item.surface), opening: item.opening.map(class) }
    }

    fn name(self) -> String {
        self.opening.map_or(self.role.name().into(), |opening| format!("{opening} in {}", self.role.name()))
    }
}
