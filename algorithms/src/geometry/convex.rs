//! Convex polyhedra: the cells of BSP trees and the parts of solids.

use super::{
    Bounds, Partition, Plane, Polygon, Ring, V3, draft::Draft, range, rim::Rim, ring, shared::Shared, tolerance::NOISE,
};

#[derive(Clone, Debug)]
pub struct Convex {
    /// An element and the fabric hold the same cell, and a large building has a million.
    pub faces: Shared<Polygon>,
}

impl Convex {
    /// Tags the faces of a starting box.
    pub const BOX: u32 = u32::MAX;
    /// Tags a face that only separates two cells of one solid.
    pub const SEAM: u32 = u32::MAX - 1;
    /// Tags a face of a solid whose surface is curved.
    pub(crate) const FACET: u32 = u32::MAX - 2;

    pub fn cuboid(bounds: &Bounds) -> Self {
        Self { faces: sides(bounds).into() }
    }

    /// What lies behind all of the tagged planes, within `bounds`.
    pub fn behind(planes: impl IntoIterator<Item = (Plane, u32)>, bounds: &Bounds) -> Option<Self> {
        trimmed(sides(bounds), planes)
    }

    /// Its part behind all of the tagged planes.
    pub fn trimmed(&self, planes: impl IntoIterator<Item = (Plane, u32)>) -> Option<Self> {
        trimmed(self.faces.to_vec(), planes)
    }

    pub fn volume_of(cells: &[Self]) -> f64 {
        cells.iter().map(Self::volume).sum()
    }

    /// The parts in front of and behind a plane. The faces of the cut get `tag`.
    pub fn split(self, plane: &Plane, tag: u32) -> (Option<Self>, Option<Self>) {
        let (low, high) = self.span(plane);
        if low >= -NOISE {
            return (Some(self), None);
        }
        if high <= NOISE {
            return (None, Some(self));
        }
        let (front, back) = Draft::of(&self).halves(plane, tag);
        (front.map(Draft::finished), back.map(Draft::finished))
    }

    pub fn intersection(&self, other: &Self) -> Option<Self> {
        if other.faces.iter().any(|face| self.points().all(|p| face.plane.distance(p) >= -NOISE)) {
            return None;
        }
        self.trimmed(other.faces.iter().map(|face| (face.plane, face.tag)))
    }

    /// The corners, each once for every face that it belongs to.
    pub fn points(&self) -> impl Iterator<Item = V3> + '_ {
        self.faces.iter().flat_map(|face| face.points.iter().copied())
    }

    /// A point well inside.
    pub fn centre(&self) -> V3 {
        self.faces.iter().map(Polygon::centre).sum::<V3>() / self.faces.len() as f64
    }

    pub fn volume(&self) -> f64 {
        self.volume_and_area().0
    }

    pub fn volume_and_area(&self) -> (f64, f64) {
        let centre = self.centre();
        let (thrice, area) = self.faces.iter().fold((-0.0, -0.0), |sum, face| {
            let area = face.area();
            (sum.0 - face.plane.distance(centre) * area, sum.1 + area)
        });
        (thrice / 3.0, area)
    }

    pub fn area(&self) -> f64 {
        self.faces.iter().map(Polygon::area).sum()
    }

    /// The least and greatest distance of its corners from a plane.
    pub fn span(&self, plane: &Plane) -> (f64, f64) {
        span(&self.faces, plane)
    }

    /// Negative inside; outside, a lower bound of the distance.
    pub fn distance(&self, point: V3) -> f64 {
        range(self.faces.iter().map(|face| face.plane.distance(point))).1
    }

    pub fn blocks(&self, origin: V3, direction: V3) -> bool {
        self.chord(origin, direction).is_some_and(|(_, leave)| leave > 0.0)
    }

    /// The stretch of a line that lies inside.
    pub fn chord(&self, origin: V3, direction: V3) -> Option<(f64, f64)> {
        // With no branch, since which way a face looks cannot be foreseen.
        let (mut enter, mut leave) = (f64::NEG_INFINITY, f64::INFINITY);
        for Polygon { plane, .. } in self.faces.iter() {
            let (distance, rate) = (plane.distance(origin), plane.normal.dot(&direction));
            // A line along a face leaves the cell far ahead, or has left it far behind.
            let rate = if rate.abs() > 1e-12 { rate } else { 0.0 };
            let at = -distance / rate;
            let (first, last) = if rate < 0.0 { (at, leave) } else { (enter, at) };
            (enter, leave) = (if first > enter { first } else { enter }, if last < leave { last } else { leave });
        }
        (enter < leave).then_some((enter, leave))
    }
}

fn sides(bounds: &Bounds) -> Vec<Polygon> {
    let mut faces = Vec::with_capacity(8);
    for axis in 0..3 {
        let (size, step) = (bounds.size(), |i: usize| V3::ith(i % 3, 1.0));
        let (u, v) = (step(axis + 1).component_mul(&size), step(axis + 2).component_mul(&size));
        let points = Ring::from([bounds.low, bounds.low + u, bounds.low + u + v, bounds.low + v]);
        let low = Polygon { points, plane: Plane::through(bounds.low, step(axis)), tag: Convex::BOX };
        faces.extend([low.moved(size[axis]), low.flipped()]);
    }
    faces
}

fn span(faces: &[Polygon], plane: &Plane) -> (f64, f64) {
    let joined = |a: (f64, f64), b: (f64, f64)| (if b.0 < a.0 { b.0 } else { a.0 }, if b.1 > a.1 { b.1 } else { a.1 });
    faces.iter().map(|face| face.span(plane)).fold(range([]), joined)
}

/// Cuts away what lies in front of each plane, in place.
fn trimmed(mut faces: Vec<Polygon>, planes: impl IntoIterator<Item = (Plane, u32)>) -> Option<Convex> {
    for (plane, tag) in planes {
        match span(&faces, &plane) {
            (low, _) if low >= -NOISE => return None,
            (_, high) if high <= NOISE => continue,
            _ => {}
        }
        faces.retain_mut(|face| {
            let side = face.partition(&plane, NOISE);
            if side == Partition::Both {
                face.points = ring::half(&face.points, |p| plane.distance(p), NOISE, false);
            }
            matches!(side, Partition::Back | Partition::Both)
        });
        let mut rim = Rim::default();
        for &point in faces.iter().flat_map(|face| &face.points).filter(|point| plane.distance(**point).abs() <= NOISE)
        {
            rim.add(point);
        }
        if let Some(order) = rim.order(&plane) {
            faces.push(Polygon {
                points: order.iter().map(|&corner| rim.points()[corner as usize]).collect(),
                plane,
                tag,
            });
        }
        if faces.len() < 4 {
            return None;
        }
    }
    Some(Convex { faces: faces.into() })
}
