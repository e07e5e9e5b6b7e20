//! Keeps what has been built, so that every export, report and table of an outcome shares it.

use std::sync::{Arc, OnceLock};

use super::{Books, Geometry, Needs, Settings, Thermal};
use crate::{stages::boundaries::Bounded, timing::timed};

#[derive(Default)]
pub struct Cache {
    geometry: Arc<Shelf<Geometry>>,
    rest: Shelf<(Thermal, Books)>,
}

/// A list that only grows. It has several entries only where exact surfaces were cut for formats that differ.
struct Shelf<T> {
    first: OnceLock<Box<Entry<T>>>,
}

struct Entry<T> {
    value: T,
    /// With none, it suits every format.
    needs: Option<Needs>,
    next: Shelf<T>,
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

impl<T> Default for Shelf<T> {
    fn default() -> Self {
        Self { first: OnceLock::new() }
    }
}

impl<T> Shelf<T> {
    fn get(&self, needs: Needs, build: &dyn Fn() -> (T, Option<Needs>)) -> &T {
        let entry = once(&self.first, || {
            let (value, needs) = build();
            Box::new(Entry { value, needs, next: Self::default() })
        });
        if entry.needs.is_none_or(|own| own == needs) { &entry.value } else { entry.next.get(needs, build) }
    }
}

/// Builds outside the lock, since a rayon thread that waits in it may take up a task that asks for the same.
pub fn once<T>(cell: &OnceLock<T>, build: impl FnOnce() -> T) -> &T {
    cell.get().unwrap_or_else(|| {
        let value = build();
        cell.get_or_init(|| value)
    })
}
