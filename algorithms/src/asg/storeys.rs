//! Parts a cavity where it passes through a floor, so that a hole in a slab does not make one room of two storeys.

use std::collections::BTreeMap;

use petgraph::unionfind::UnionFind;
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Cavity, partition::Partition};
use crate::{
    building::HEADROOM,
    geometry::{Convex, range, tolerance::DRAFTING},
    ids::{CavityId, CollectIndexed, IndexVec, index_vec},
};

/// Each storey has headroom, and at least this many square metres of floor.
const SMALLEST: f64 = 4.0;
/// A floor parts two storeys if it covers at least this many times the hole in it.
const COVER: f64 = 0.9;

fn level(z: f64) -> i64 {
    (z / (5.0 * DRAFTING)).round() as i64
}

/// The cells of each storey of a cavity, which has these portals within it.
fn storeys(partition: &Partition, cavity: &Cavity, portals: &[usize]) -> Vec<Vec<usize>> {
    let cells = &partition.tree.cells;
    let heights = |own: &[usize]| range(own.iter().flat_map(|&cell| cells[cell].points()).map(|point| point.z));
    let (bottom, top) = heights(&cavity.cells);
    if top - bottom < 2.0 * HEADROOM {
        return Vec::new();
    }
    let level_of = |polygon: &crate::geometry::Polygon| {
        (polygon.plane.normal.z.abs() > 0.9999).then(|| level(polygon.points[0].z))
    };
    // For each level: the undersides of the cells, and how much of those is open.
    let mut areas = BTreeMap::<i64, [f64; 2]>::new();
    let undersides = cavity.cells.iter().flat_map(|&cell| &cells[cell].faces).filter(|face| face.plane.normal.z < 0.0);
    let both = undersides.map(|face| (face, 0)).chain(portals.iter().map(|&i| (&partition.portals[i].polygon, 1)));
    for (polygon, kind) in both {
        level_of(polygon).into_iter().for_each(|level| areas.entry(level).or_default()[kind] += polygon.area());
    }
    let mut floors: Vec<(i64, f64)> = areas.iter().map(|(&at, [all, open])| (at, all - open)).collect();
    floors.retain(|(at, floor)| *floor > SMALLEST.max(COVER * areas[at][1]));
    floors.sort_by_key(|floor| (floor.1 * -1e3) as i64);
    let mut cuts = vec![level(bottom), level(top)];
    for (at, _) in floors {
        if cuts.iter().all(|cut| (cut - at).abs() >= level(HEADROOM)) {
            cuts.push(at);
        }
    }
    let numbers: FxHashMap<usize, usize> = cavity.cells.iter().copied().zip(0..).collect();
    let ends = |i: usize| partition.portals[i].cells.map(|cell| numbers[&cell]);
    let (cut, open): (Vec<usize>, Vec<usize>) = portals
        .iter()
        .partition(|&&i| level_of(&partition.portals[i].polygon).is_some_and(|at| cuts[2..].contains(&at)));
    let mut sets = UnionFind::new(cavity.cells.len());
    open.into_iter().map(ends).for_each(|[a, b]| _ = sets.union(a, b));
    let groups = |sets: &UnionFind<usize>| {
        let mut groups = BTreeMap::<usize, Vec<usize>>::new();
        cavity.cells.iter().enumerate().for_each(|(i, &cell)| groups.entry(sets.find(i)).or_default().push(cell));
        groups
    };
    // What is no storey goes back to the part that it opens on most.
    let is_storey = |own: &[usize]| {
        let ((low, high), volume) = (heights(own), own.iter().map(|&cell| cells[cell].volume()).sum::<f64>());
        high - low >= HEADROOM - 0.01 && volume > HEADROOM * SMALLEST
    };
    let mut whole: FxHashSet<usize> =
        groups(&sets).into_iter().filter(|group| is_storey(&group.1)).map(|group| group.0).collect();
    let mut cut = cut;
    cut.sort_by_key(|&i| (partition.portals[i].polygon.area() * -1e6) as i64);
    for [a, b] in cut.into_iter().map(ends) {
        let stands = [a, b].map(|end| whole.contains(&sets.find(end)));
        if stands != [true; 2] && sets.union(a, b) && stands.contains(&true) {
            whole.insert(sets.find(a));
        }
    }
    groups(&sets).into_values().collect()
}

/// Replaces each cavity of several storeys by those. Returns, for each cavity, the one that it was a part of.
pub fn part(
    partition: &Partition,
    cavities: &mut IndexVec<CavityId, Cavity>,
    cavity_of: &mut [Option<CavityId>],
) -> IndexVec<CavityId, CavityId> {
    let mut within = index_vec![Vec::new(); cavities.len()];
    for (i, portal) in partition.portals.iter().enumerate() {
        let [a, b] = portal.cells.map(|cell| cavity_of[cell]);
        a.filter(|_| a == b).into_iter().for_each(|cavity| within[cavity].push(i));
    }
    let of_cavity = |(cavity, portals): (&Cavity, &Vec<usize>)| match cavity.is_room {
        true => storeys(partition, cavity, portals),
        false => Vec::new(),
    };
    let parts: IndexVec<CavityId, Vec<Vec<usize>>> = cavities.par_iter().zip(&within).map(of_cavity).collect_indexed();
    let mut wholes: IndexVec<CavityId, CavityId> = cavities.indices().collect();
    for (number, parts) in parts.into_iter_enumerated().filter(|(_, parts)| parts.len() > 1) {
        for (i, cells) in parts.into_iter().enumerate() {
            let volume = cells.iter().map(|&cell| Convex::volume(&partition.tree.cells[cell])).sum();
            let part = Cavity { cells, volume, ..cavities[number] };
            if i == 0 {
                cavities[number] = part;
                continue;
            }
            part.cells.iter().for_each(|&cell| cavity_of[cell] = Some(cavities.next_idx()));
            cavities.push(part);
            wholes.push(number);
        }
    }
    wholes
}
