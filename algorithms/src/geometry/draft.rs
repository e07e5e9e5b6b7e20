//! A convex cell on its way down a tree, where it is halved again and again.
//!
//! Its faces share their corners, so a cut measures each corner once and moves only numbers.

use super::{Convex, Plane, Polygon, V3, mosaic::Tile, range, rim::Rim, ring, tolerance::NOISE};

#[derive(Default)]
pub struct Draft {
    corners: Vec<V3>,
    faces: Vec<Face>,
}

struct Face {
    plane: Plane,
    tag: u32,
    corners: Tile,
}

/// The halves of a cell, as they are listed everywhere here.
const FRONT: usize = 0;
const BACK: usize = 1;
/// In their place, for a corner on the plane.
const RIM: usize = 2;

/// So many of the latest corners are searched for one that a face repeats. A repeat that stays only costs time.
const RECENT: usize = 24;

/// Where a corner goes in a cut.
#[derive(Clone, Copy)]
struct Fate {
    /// From the plane.
    distance: f64,
    place: usize,
    /// Among the corners of that place.
    number: u32,
}

impl Draft {
    pub fn of(cell: &Convex) -> Self {
        let mut corners: Vec<V3> = Vec::with_capacity(2 * cell.faces.len());
        let mut number = |point: &V3| {
            let known = (0..corners.len()).rev().take(RECENT).find(|&known| corners[known] == *point);
            let number = known.unwrap_or_else(|| {
                corners.push(*point);
                corners.len() - 1
            });
            number as u32
        };
        let face = |face: &Polygon| Face {
            plane: face.plane,
            tag: face.tag,
            corners: face.points.iter().map(&mut number).collect(),
        };
        let faces = cell.faces.iter().map(face).collect();
        Self { corners, faces }
    }

    pub fn finished(self) -> Convex {
        let polygon = |face: &Face| Polygon {
            points: face.corners.iter().map(|&corner| self.corners[corner as usize]).collect(),
            plane: face.plane,
            tag: face.tag,
        };
        Convex { faces: self.faces.iter().map(polygon).collect() }
    }

    pub fn corners(&self) -> &[V3] {
        &self.corners
    }

    /// A point well inside.
    pub fn centre(&self) -> V3 {
        let centre_of = |face: &Face| {
            face.corners.iter().map(|&corner| self.corners[corner as usize]).sum::<V3>() / face.corners.len() as f64
        };
        self.faces.iter().map(centre_of).sum::<V3>() / self.faces.len() as f64
    }

    pub fn volume(&self) -> f64 {
        let apex = ring::mean(&self.corners);
        let area = |face: &Face| ring::vector_area_by(&face.corners, |corner| self.corners[corner as usize]).norm();
        self.faces.iter().map(|face| -face.plane.distance(apex) * area(face)).sum::<f64>() / 3.0
    }

    /// The least and greatest distance of its corners from a plane.
    pub fn span(&self, plane: &Plane) -> (f64, f64) {
        range(self.corners.iter().map(|corner| plane.distance(*corner)))
    }

    /// The parts in front of and behind a plane that crosses it. The faces of the cut get `tag`.
    pub fn halves(self, plane: &Plane, tag: u32) -> (Option<Self>, Option<Self>) {
        let empty = || Self {
            corners: Vec::with_capacity(self.corners.len() + 4),
            faces: Vec::with_capacity(self.faces.len() + 1),
        };
        let mut halves = [empty(), empty()];
        let mut rim = Rim::default();
        let mut fates = Vec::with_capacity(self.corners.len());
        for &corner in &self.corners {
            let distance = plane.distance(corner);
            if distance.abs() <= NOISE {
                fates.push(Fate { distance, place: RIM, number: rim.add(corner) });
            } else {
                let place = if distance > 0.0 { FRONT } else { BACK };
                fates.push(Fate { distance, place, number: halves[place].corners.len() as u32 });
                halves[place].corners.push(corner);
            }
        }

        // In each half, the corners of the rim follow its own.
        let own = [halves[FRONT].corners.len() as u32, halves[BACK].corners.len() as u32];
        for mut face in self.faces {
            let mut has_corner = [false; 3];
            face.corners.iter().for_each(|&corner| has_corner[fates[corner as usize].place] = true);
            if has_corner[FRONT] && has_corner[BACK] {
                let [front, back] = cut(&face, &self.corners, &fates, own, &mut rim);
                halves[FRONT].faces.push(Face { corners: front, ..face });
                halves[BACK].faces.push(Face { corners: back, ..face });
            } else if has_corner[FRONT] || has_corner[BACK] {
                let half = if has_corner[FRONT] { FRONT } else { BACK };
                for corner in &mut face.corners {
                    let Fate { place, number, .. } = fates[*corner as usize];
                    *corner = if place == RIM { own[half] + number } else { number };
                }
                halves[half].faces.push(face);
            }
        }
        if let Some(order) = rim.order(plane) {
            let corners = order.iter().rev().map(|corner| own[FRONT] + corner).collect();
            halves[FRONT].faces.push(Face { plane: plane.flipped(), tag, corners });
            let corners = order.iter().map(|corner| own[BACK] + corner).collect();
            halves[BACK].faces.push(Face { plane: *plane, tag, corners });
        }
        let whole = |mut half: Self| {
            half.corners.extend_from_slice(rim.points());
            (half.faces.len() >= 4).then_some(half)
        };
        let [front, back] = halves;
        (whole(front), whole(back))
    }
}

/// What each half has of a face that the plane crosses. `own` counts its corners that are not on the rim.
#[inline(always)]
fn cut(face: &Face, corners: &[V3], fates: &[Fate], own: [u32; 2], rim: &mut Rim) -> [Tile; 2] {
    let mut rings = [Tile::new(), Tile::new()];
    let share = |rings: &mut [Tile; 2], number: u32| {
        rings[FRONT].push(own[FRONT] + number);
        rings[BACK].push(own[BACK] + number);
    };
    for (from, to) in ring::edges(&face.corners) {
        let (fate, next) = (fates[from as usize], fates[to as usize]);
        if fate.place == RIM {
            share(&mut rings, fate.number);
            continue;
        }
        rings[fate.place].push(fate.number);
        if next.place != fate.place && next.place != RIM {
            let ends = [corners[from as usize], corners[to as usize]];
            share(&mut rings, rim.add(ring::zero_between(ends, [fate.distance, next.distance])));
        }
    }
    rings
}
