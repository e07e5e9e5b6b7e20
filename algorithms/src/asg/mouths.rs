//! Completes the planes in which a half-open body of air could be closed.
//!
//! The tree carries the plane of a face only through the cells that touch its edge. Where those happen to be thin, the
//! plane stops short of the far side of a mouth, and the air could be closed there only in steps, which costs more.

use rayon::prelude::*;

use super::partition::{Partition, Portal};
use crate::{
    building::HEADROOM,
    geometry::{Frame, Index, Plane, V3, bearing, range, tolerance::RESOLUTION},
};

/// A plane is carried this far from the edge of its face: across a mouth of the default `--max-hole`.
const REACH: f64 = 2.5 * HEADROOM;

/// For each cell, the planes to cut it by; nothing if there are none.
pub fn planes(partition: &Partition, is_half_open: impl Fn(usize) -> bool) -> Option<Vec<Vec<Plane>>> {
    let count = partition.sizes.len();
    let mut bays = partition.bodies(is_half_open);
    bays.retain(|cells| partition.volume(cells) > HEADROOM.powi(3));
    if bays.is_empty() {
        return None;
    }
    let mut portals = vec![Vec::new(); count];
    for portal in &partition.portals {
        portal.cells.into_iter().for_each(|cell| portals[cell].push(portal));
    }
    let cuts: Vec<Cut> = bays.par_iter().flat_map_iter(|cells| cuts(partition, cells, &portals)).collect();
    let mut planes = vec![Vec::new(); count];
    for &Cut { cell, plane } in &cuts {
        if !planes[cell].contains(&plane) {
            planes[cell].push(plane);
        }
    }
    (!cuts.is_empty()).then_some(planes)
}

struct Cut {
    cell: usize,
    plane: Plane,
}

/// For one body of half-open air. `portals` are those of each cell.
fn cuts(partition: &Partition, bay: &[usize], portals: &[Vec<&Portal>]) -> Vec<Cut> {
    let shapes = &partition.tree.cells;
    let across = bearing(bay.iter().flat_map(|&cell| &shapes[cell].faces));
    let axes = Frame::turn(-across.y.atan2(across.x)).linear;
    let index = |cells: &[usize]| Index::new(axes, cells.iter().map(|&cell| shapes[cell].points()));
    // The best place to close it may lie just outside, on the far face of its wall.
    let mut cells: Vec<usize> = bay.iter().flat_map(|&cell| &portals[cell]).flat_map(|portal| portal.cells).collect();
    cells.sort_unstable();
    cells.dedup();
    let (own, with_neighbours) = (index(bay), index(&cells));

    let mut cuts = Vec::new();
    for &cell in &cells {
        let is_first = |portal: &&&Portal| portal.cells[0] == cell || cells.binary_search(&portal.cells[0]).is_err();
        for polygon in portals[cell].iter().filter(is_first).map(|portal| &portal.polygon) {
            // The facets of a column or a curve are many, and close nothing.
            let is_square = (axes * polygon.plane.normal).xy().amax() > 0.9999;
            let (low, high) = range(polygon.points.iter().map(|point| point.z));
            if !is_square || high - low < HEADROOM / 4.0 {
                continue;
            }
            let is_near = |anchor: &V3| own.about([*anchor], HEADROOM / 4.0).next().is_some();
            for near in
                partition.anchors(polygon).filter(is_near).flat_map(|anchor| with_neighbours.near([anchor], REACH))
            {
                let (behind, ahead) = shapes[cells[near]].span(&polygon.plane);
                if behind < -RESOLUTION && ahead > RESOLUTION {
                    cuts.push(Cut { cell: cells[near], plane: polygon.plane });
                }
            }
        }
    }
    cuts
}
