//! Values that are built when they are first asked for, on whichever thread asks.

use std::sync::OnceLock;

use super::Needs;

/// A list that only grows. It has several entries only where exact surfaces were cut for formats that differ.
pub struct Shelf<T> {
    first: OnceLock<Box<Entry<T>>>,
}

struct Entry<T> {
    value: T,
    /// With none, it suits every format.
    needs: Option<Needs>,
    next: Shelf<T>,
}

impl<T> Default for Shelf<T> {
    fn default() -> Self {
        Self { first: OnceLock::new() }
    }
}

impl<T> Shelf<T> {
    pub fn get(&self, needs: Needs, build: &dyn Fn() -> (T, Option<Needs>)) -> &T {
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
