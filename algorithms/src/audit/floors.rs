//! Floor that is in no zone, though it is sheltered or has walls round it.

use std::collections::BTreeMap;

use petgraph::unionfind::UnionFind;
use rayon::prelude::*;

use super::{Auditor, grid, grid_step};
use crate::{
    building::{Class, HEADROOM, Part},
    geometry::{Bounds, Convex, Index, Matrix, Polygon, V3, min_by, ring},
};

const POINTS: f64 = 3000.0;
const COARSEST: f64 = 2.0;
/// Heights over the floor: of the eye, and of what is higher than a parapet.
const EYE: f64 = 1.2;
const OVER_PARAPET: f64 = 1.9;
/// The level rays from a point, and how near a wall must be to count.
const BEARINGS: u32 = 12;
const WALL_REACH: f64 = 15.0;
/// So many of those rays meet a wall from within a room that lacks one side, and so many from near that side.
const WALLED: usize = 9;
const HALF_WALLED: usize = 6;
/// Nobody stands in a gap that has walls this near along half of the rays.
const TIGHT: f64 = 0.45;

/// Floor that hangs together.
pub struct Patch {
    /// At the height of the eye.
    pub points: Vec<V3>,
    pub bounds: Bounds,
    /// The distance between them.
    pub step: f64,
    pub area: f64,
    /// The part of it that sees next to no sky, and the part that has walls on most sides.
    pub sheltered: f64,
    pub walled: f64,
}

struct Stand {
    eye: V3,
    is_sheltered: bool,
    is_walled: bool,
}

impl Patch {
    /// The point nearest to its middle.
    pub fn middle(&self) -> V3 {
        let mean = ring::mean(&self.points);
        min_by(self.points.iter().copied(), |point| (point - mean).norm()).unwrap_or(mean)
    }
}

impl Auditor<'_> {
    pub fn floor_in_no_zone(&self) -> Vec<Patch> {
        let fabric = self.sight.fabric;
        let is_floor = |part: &&Part| {
            let class = self.sight.building.elements[part.element].class;
            matches!(class, Class::Slab | Class::Roof | Class::Covering | Class::Footing | Class::Other)
        };
        let is_top = |face: &&Polygon| face.tag != Convex::SEAM && face.plane.normal.z > 0.95;
        let mut tops: Vec<(&Part, &Polygon)> = Vec::new();
        for part in fabric.parts.iter().filter(is_floor) {
            tops.extend(part.cell.faces.iter().filter(is_top).map(|face| (part, face)));
        }
        let step = grid_step(tops.iter().map(|(_, face)| face.area()).sum(), POINTS, COARSEST);
        let along = fabric.index.axes().tr_mul(&V3::x());
        let feet: Vec<(&Part, V3)> = tops
            .par_iter()
            .flat_map_iter(|&(part, face)| grid(face, along, step).into_iter().map(move |foot| (part, foot)))
            .collect();
        let stands: Vec<Stand> = feet.par_iter().filter_map(|&(part, foot)| self.stand(part, foot, along)).collect();
        self.patches(&stands, step)
    }

    /// Nothing where there is no room to stand, or nothing to doubt.
    fn stand(&self, part: &Part, foot: V3, along: V3) -> Option<Stand> {
        let above = |height: f64| foot + V3::z() * height;
        let eye = above(EYE);
        if self.zone_at(eye).is_some() || !self.sight.is_clear(above(0.002), above(HEADROOM)) {
            return None;
        }
        // An opening with nothing in it is left uncut, and is no floor.
        if self.sight.is_clear(above(-0.005), above(0.002)) {
            return None;
        }
        let is_covered = !self.sight.escapes(eye, V3::z());
        let needed = if is_covered { HALF_WALLED } else { WALLED };
        let reach = if is_covered { f64::INFINITY } else { WALL_REACH };
        let meets_wall = |ray: V3, reach: f64| self.sight.is_stopped_within(above(OVER_PARAPET), ray, reach);
        let mut walls = Vec::new();
        for bearing in 0..BEARINGS {
            if walls.len() + ((BEARINGS - bearing) as usize) < needed {
                return None;
            }
            let angle = std::f64::consts::TAU * (f64::from(bearing) + 0.5) / f64::from(BEARINGS);
            let ray = along * angle.cos() + V3::z().cross(&along) * angle.sin();
            if meets_wall(ray, reach) {
                walls.push(ray);
            }
        }
        let is_tight = || walls.iter().filter(|&&ray| meets_wall(ray, TIGHT)).count() >= HALF_WALLED;
        // Where floors are drawn into each other, the first counts.
        let is_first =
            || self.sight.fabric.elements_at(above(-0.001), 0.0).first().is_none_or(|&first| first == part.element);
        if walls.len() < needed || is_tight() || !is_first() {
            return None;
        }
        Some(Stand { eye, is_sheltered: is_covered && self.is_sheltered(eye), is_walled: walls.len() >= WALLED })
    }

    fn patches(&self, stands: &[Stand], step: f64) -> Vec<Patch> {
        let index = Index::new(Matrix::identity(), stands.iter().map(|stand| [stand.eye]));
        let mut sets = UnionFind::new(stands.len());
        for (own, stand) in stands.iter().enumerate() {
            for other in index.near([stand.eye], 1.1 * step) {
                let there = stands[other].eye;
                if !sets.equiv(own, other)
                    && (there.z - stand.eye.z).abs() < 0.5
                    && self.sight.is_clear(stand.eye, there)
                {
                    sets.union(own, other);
                }
            }
        }
        let mut patches = BTreeMap::<usize, Patch>::new();
        for (number, stand) in stands.iter().enumerate() {
            let empty = || Patch {
                points: Vec::new(),
                bounds: Bounds::of([stand.eye]),
                step,
                area: 0.0,
                sheltered: 0.0,
                walled: 0.0,
            };
            let patch = patches.entry(sets.find(number)).or_insert_with(empty);
            patch.points.push(stand.eye);
            patch.bounds = patch.bounds.joined(&Bounds::of([stand.eye]));
            patch.area += step * step;
            patch.sheltered += step * step * f64::from(stand.is_sheltered);
            patch.walled += step * step * f64::from(stand.is_walled);
        }
        patches.into_values().collect()
    }
}
