//! How much cutting the projection may do. Slanted walls that cross, or layers of bars, make pieces by a high power of
//! their number.
//!
//! Steps are counted, and not seconds, so a file fares the same on every machine. All faces draw on one sum. If that runs
//! out they begin again, each with a ration, and what is then left uncut takes the verdict at its middle.

use std::{
    collections::BTreeSet,
    sync::{
        Mutex, PoisonError,
        atomic::{AtomicBool, AtomicUsize, Ordering},
    },
};

use crate::ids::SpaceId;

/// For any building, and for each convex part of a face. A step is one look at one prism. Real buildings take
/// under 5 % of this.
const STEPS: usize = 40_000_000;
const STEPS_PER_PART: usize = 1_000;
/// What a verdict costs besides its prisms.
pub const VERDICT: usize = 32;

pub struct Budget {
    total: usize,
    parts: usize,
    /// Of all faces.
    area: f64,
    spent: AtomicUsize,
    is_rationed: AtomicBool,
    /// The spaces with a part that used up its ration.
    rough: Mutex<BTreeSet<SpaceId>>,
}

impl Budget {
    pub fn new(parts: usize, area: f64) -> Self {
        Self::of(STEPS + STEPS_PER_PART * parts, parts, area)
    }

    pub fn of(total: usize, parts: usize, area: f64) -> Self {
        Self { total, parts, area, spent: 0.into(), is_rationed: false.into(), rough: Mutex::default() }
    }

    /// Projects all faces, and again on rations if that took too much.
    pub fn within<T>(&self, project: impl Fn() -> T) -> T {
        let first = project();
        if self.spent.load(Ordering::Relaxed) <= self.total {
            return first;
        }
        drop(first);
        self.is_rationed.store(true, Ordering::Relaxed);
        project()
    }

    /// The steps that a part of that area may take. None if there is no use in beginning.
    pub fn allowance(&self, area: f64) -> Option<usize> {
        if !self.is_rationed.load(Ordering::Relaxed) {
            return self.total.checked_sub(self.spent.load(Ordering::Relaxed)).map(|left| left + 1);
        }
        // The rations add up to a quarter of the sum: half of that by area, and half by number.
        let share = (area / self.area + 1.0 / self.parts as f64) / 8.0;
        Some((self.total as f64 * share) as usize)
    }

    pub fn spend(&self, steps: usize) {
        self.spent.fetch_add(steps, Ordering::Relaxed);
    }

    pub fn note_rough(&self, space: SpaceId) {
        if self.is_rationed.load(Ordering::Relaxed) {
            self.rough.lock().unwrap_or_else(PoisonError::into_inner).insert(space);
        }
    }

    pub fn rough_spaces(&self) -> BTreeSet<SpaceId> {
        self.rough.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }

    /// From 0 to 1, and more if it ran out.
    pub fn share_spent(&self) -> f64 {
        self.spent.load(Ordering::Relaxed) as f64 / self.total as f64
    }
}
