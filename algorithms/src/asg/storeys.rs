//! Parts a cavity where it passes through a floor, so that a hole in a slab does not make one room of two storeys.

use std::collections::BTreeMap;

use petgraph::unionfind::UnionFind;
use rayon::prelude::*;

use super::{
    Cavity,
    partition::{Partition, Portal},
};
use crate::{
    building::HEADROOM,
    geometry::{Polygon, range, tolerance::DRAFTING},
    ids::{CavityId, CollectIndexed, IndexVec, index_vec},
};

/// Each storey has headroom, and at least this many square metres of floor.
const SMALLEST: f64 = 4.0;
/// A floor parts two storeys if it covers at least this many times the hole in it.
const COVER: f64 = 0.9;

/// A height in whole steps, so that faces that were meant to be flush have the same.
type Level = i64;

/// The undersides of a cavity's cells at one level, in square metres.
#[derive(Default)]
struct Deck {
    whole: f64,
    /// What has more of the cavity under it.
    open: f64,
}

/// Replaces each cavity of several storeys by those. Returns, for each cavity, the one that it was a part of.
pub fn part(
    partition: &Partition,
    cavities: &mut IndexVec<CavityId, Cavity>,
    cavity_of: &mut [Option<CavityId>],
) -> IndexVec<CavityId, CavityId> {
    let mut within = index_vec![Vec::new(); cavities.len()];
    for portal in &partition.portals {
        if let [Some(cavity), Some(other)] = portal.cells.map(|cell| cavity_of[cell])
            && cavity == other
        {
            within[cavity].push(portal);
        }
    }
    let of_cavity = |(cavity, portals): (&Cavity, &Vec<&Portal>)| {
        if cavity.is_room { storeys(partition, &cavity.cells, portals) } else { Vec::new() }
    };
    let parts: IndexVec<CavityId, Vec<Vec<usize>>> = cavities.par_iter().zip(&within).map(of_cavity).collect_indexed();

    let mut wholes: IndexVec<CavityId, CavityId> = cavities.indices().collect();
    for (whole, storeys) in parts.into_iter_enumerated().filter(|(_, storeys)| storeys.len() > 1) {
        for (number, cells) in storeys.into_iter().enumerate() {
            let storey = Cavity { volume: partition.volume(&cells), cells, ..cavities[whole] };
            if number == 0 {
                cavities[whole] = storey;
                continue;
            }
            for &cell in &storey.cells {
                cavity_of[cell] = Some(cavities.next_idx());
            }
            cavities.push(storey);
            wholes.push(whole);
        }
    }
    wholes
}

/// The cells of each storey of a cavity; none if it has one storey. `cells` is ascending, and `portals` lie among them.
fn storeys(partition: &Partition, cells: &[usize], portals: &[&Portal]) -> Vec<Vec<usize>> {
    let floors = floors(partition, cells, portals);
    if floors.is_empty() {
        return Vec::new();
    }
    let is_in_floor = |portal: &&Portal| level_of(&portal.polygon).is_some_and(|level| floors.contains(&level));
    let (mut holes, others): (Vec<&Portal>, Vec<&Portal>) = portals.iter().copied().partition(is_in_floor);

    // The sets are of places in `cells`.
    let ends = |portal: &Portal| portal.cells.map(|cell| cells.partition_point(|&own| own < cell));
    let mut sets = UnionFind::new(cells.len());
    for [a, b] in others.into_iter().map(ends) {
        sets.union(a, b);
    }
    let groups = |sets: &UnionFind<usize>| {
        let mut groups = BTreeMap::<usize, Vec<usize>>::new();
        for (place, &cell) in cells.iter().enumerate() {
            groups.entry(sets.find(place)).or_default().push(cell);
        }
        groups
    };
    let mut is_storey = vec![false; cells.len()];
    for (root, own) in groups(&sets) {
        let (low, high) = heights(partition, &own);
        is_storey[root] = high - low >= HEADROOM - 0.01 && partition.volume(&own) > HEADROOM * SMALLEST;
    }

    // What is no storey goes back to the part that it opens on most.
    holes.sort_by_key(|hole| (hole.area * -1e6) as i64);
    for [a, b] in holes.into_iter().map(ends) {
        let [first, second] = [a, b].map(|end| is_storey[sets.find(end)]);
        if !(first && second) {
            sets.union(a, b);
            is_storey[sets.find(a)] = first || second;
        }
    }
    groups(&sets).into_values().collect()
}

/// The levels at which a cavity has a floor with headroom over it and under it. Of two that are near, the larger.
fn floors(partition: &Partition, cells: &[usize], portals: &[&Portal]) -> Vec<Level> {
    let (bottom, top) = heights(partition, cells);
    if top - bottom < 2.0 * HEADROOM {
        return Vec::new();
    }
    let mut decks = BTreeMap::<Level, Deck>::new();
    for face in cells.iter().flat_map(|&cell| &partition.tree.cells[cell].faces) {
        if face.plane.normal.z < 0.0
            && let Some(level) = level_of(face)
        {
            decks.entry(level).or_default().whole += face.area();
        }
    }
    for portal in portals {
        if let Some(level) = level_of(&portal.polygon) {
            decks.entry(level).or_default().open += portal.area;
        }
    }
    let mut decks = Vec::from_iter(decks);
    decks.retain(|(_, deck)| deck.floor() > SMALLEST.max(COVER * deck.open));
    decks.sort_by_key(|(_, deck)| (deck.floor() * -1e3) as i64);

    let ends = [level(bottom), level(top)];
    let mut floors = Vec::new();
    for (own, _) in decks {
        if ends.iter().chain(&floors).all(|other| (other - own).abs() >= level(HEADROOM)) {
            floors.push(own);
        }
    }
    floors
}

impl Deck {
    fn floor(&self) -> f64 {
        self.whole - self.open
    }
}

fn heights(partition: &Partition, cells: &[usize]) -> (f64, f64) {
    range(cells.iter().flat_map(|&cell| partition.tree.cells[cell].points()).map(|point| point.z))
}

fn level(z: f64) -> Level {
    (z / (5.0 * DRAFTING)).round() as Level
}

/// None unless it is level.
fn level_of(polygon: &Polygon) -> Option<Level> {
    (polygon.plane.normal.z.abs() > 0.9999).then(|| level(polygon.points[0].z))
}
