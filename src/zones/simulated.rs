//! The spaces as they are simulated.

use std::borrow::Cow;

use ifc_bem_algorithms::{cbip::Boundary, geometry::Shell};

use crate::{Finding, boundaries::Bounded, meaning::uses};

pub struct Simulated<'a> {
    /// By the number of the space; empty if it is no zone.
    pub shells: Vec<Cow<'a, Shell>>,
    pub floor_areas: Vec<f64>,
    pub boundaries: Cow<'a, [Boundary]>,
}

impl<'a> Simulated<'a> {
    pub fn new(bounded: Bounded<'a>, warnings: &mut Vec<Finding>) -> Self {
        let spaces = &bounded.rooms.spaces;
        let (no_zones, found) = uses::no_zones(bounded.faceted, spaces, &bounded.boundaries.all);
        warnings.extend(found);
        let shell = |i: usize| {
            if no_zones.contains(&i) { Cow::Owned(Shell::default()) } else { Cow::Borrowed(&spaces[i].shell) }
        };
        let shells: Vec<Cow<Shell>> = (0..spaces.len()).map(shell).collect();
        let boundaries = match no_zones.is_empty() {
            true => Cow::Borrowed(&bounded.boundaries.all[..]),
            false => Cow::Owned(bounded.with_shells(&shells.iter().map(|shell| &**shell).collect::<Vec<_>>())),
        };
        Self { shells, floor_areas: spaces.iter().map(|space| space.floor_area).collect(), boundaries }
    }
}
