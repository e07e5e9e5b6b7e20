//! Keeps what has been built, so that every export, report and table of an outcome shares it.

use std::sync::Arc;

use super::{Books, Geometry, Needs, Settings, Thermal, cache::Shelf};
use crate::{stages::boundaries::Bounded, timing::timed};

#[derive(Default)]
pub struct Cache {
    geometry: Arc<Shelf<Geometry>>,
    rest: Shelf<(Thermal, Books)>,
}

impl Cache {
    /// For other settings that give the same geometry.
    pub fn sharing_geometry(&self) -> Self {
        Self { geometry: Arc::clone(&self.geometry), rest: Shelf::default() }
    }

    pub(super) fn get(&self, bounded: Bounded, settings: Settings, needs: Needs) -> (&Geometry, &Thermal, &Books) {
        let geometry = self.geometry.get(needs, &|| {
            let geometry = Geometry::new(bounded, settings, needs);
            let needs = geometry.needs;
            (geometry, needs)
        });
        let (thermal, books) = self.rest.get(needs, &|| {
            let thermal = timed("thermal", || Thermal::new(bounded, geometry, settings));
            let books = timed("books", || Books::new(bounded, geometry, &thermal, settings));
            ((thermal, books), geometry.needs)
        });
        (geometry, thermal, books)
    }
}
