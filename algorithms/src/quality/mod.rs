//! Figures and faults of a model.

use rayon::prelude::*;

use crate::{
    building::{Building, Drawn, Fabric, Form, Part},
    geometry::{Convex, V3},
};

/// Two things that take up the same place.
pub struct Clash {
    pub between: [usize; 2],
    pub volume: f64,
    /// The mean thickness of the thickest part that they share.
    pub depth: f64,
    pub position: V3,
}

/// Sums the shared volume of pairs of cells, given in any order, for each pair of owners.
fn tally(mut shared: Vec<([usize; 2], Convex)>) -> Vec<Clash> {
    shared.sort_by_key(|(between, _)| *between);
    let clash = |cells: &[([usize; 2], Convex)]| {
        let depth = |cell: &Convex| 2.0 * cell.volume() / cell.area();
        let (between, thickest) = crate::geometry::max_by(cells, |(_, cell)| depth(cell))?;
        let volume = cells.iter().map(|(_, cell)| cell.volume()).sum();
        Some(Clash { between: *between, volume, depth: depth(thickest), position: thickest.centre() })
    };
    shared.chunk_by(|a, b| a.0 == b.0).filter_map(clash).filter(|clash| clash.depth > 1e-4).collect()
}

/// The overlaps between owners that `counts` accepts.
fn overlaps(all: &Fabric, counts: impl Fn(usize, usize) -> bool + Sync) -> Vec<Clash> {
    let of_part = |part: &Part| {
        let others = all
            .near(part.cell.points(), -1e-4)
            .filter(|other| other.element > part.element && counts(part.element, other.element));
        others
            .filter_map(|other| Some(([part.element, other.element], part.cell.intersection(&other.cell)?)))
            .collect::<Vec<_>>()
    };
    tally(all.parts.par_iter().flat_map_iter(of_part).collect())
}

/// The clashes between elements of different containers, with their openings uncut.
pub fn clashes(building: &Building) -> Vec<Clash> {
    let counts = |a: usize, b: usize| {
        let [a, b] = [a, b].map(|i| &building.elements[i]);
        a.container != b.container && a.form != Form::Bays && b.form != Form::Bays
    };
    overlaps(&Fabric::of(&building.elements), counts)
}

/// The overlaps between drawn spaces.
pub fn space_overlaps(spaces: &[Drawn]) -> Vec<Clash> {
    let parts =
        |(element, space): (usize, &Drawn)| space.cells.clone().into_iter().map(move |cell| Part { cell, element });
    overlaps(&Fabric::new(spaces.iter().enumerate().flat_map(parts).collect()), |_, _| true)
}
