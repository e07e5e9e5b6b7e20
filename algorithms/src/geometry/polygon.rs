//! Convex polygons in space, and the partition function.

use super::{Basis, Plane, V3, range, ring};

/// A convex polygon. Its fragments inherit its plane and its tag; a plane is never refitted.
#[derive(Clone, Debug)]
pub struct Polygon {
    pub points: Vec<V3>,
    pub plane: Plane,
    pub tag: u32,
}

/// Where a polygon lies with respect to a plane.
pub enum Partition {
    Front,
    Back,
    Coplanar,
    /// The part in front, and the part behind.
    Both(Polygon, Polygon),
}

impl Polygon {
    pub fn new(points: Vec<V3>, plane: Plane) -> Self {
        Self { points, plane, tag: 0 }
    }

    pub fn area(&self) -> f64 {
        ring::vector_area(&self.points).norm()
    }

    pub fn centre(&self) -> V3 {
        ring::mean(&self.points)
    }

    pub fn basis(&self) -> Basis {
        Basis::new(&self.plane, self.centre())
    }

    /// The least distance across.
    pub fn width(&self) -> f64 {
        ring::caliper(&self.basis().flat_ring(&self.points)).0
    }

    /// The width of a long strip with the same area and perimeter.
    pub fn mean_width(&self) -> f64 {
        2.0 * self.area() / ring::perimeter(&self.points)
    }

    pub fn flipped(mut self) -> Self {
        self.points.reverse();
        self.plane = self.plane.flipped();
        self
    }

    /// The polygon moved along its normal.
    pub fn moved(&self, distance: f64) -> Self {
        let points = self.points.iter().map(|p| p + self.plane.normal * distance).collect();
        Self { points, plane: self.plane.moved(distance), tag: self.tag }
    }

    /// The least and greatest distance of its corners from a plane.
    pub fn span(&self, plane: &Plane) -> (f64, f64) {
        range(self.points.iter().map(|p| plane.distance(*p)))
    }

    /// The partition function P of the CBIP paper, for one polygon.
    #[inline(always)]
    pub fn partition(&self, plane: &Plane, noise: f64) -> Partition {
        let (low, high) = self.span(plane);
        match (high > noise, low < -noise) {
            (false, false) => Partition::Coplanar,
            (true, false) => Partition::Front,
            (false, true) => Partition::Back,
            (true, true) => self.halves(plane, noise),
        }
    }

    fn halves(&self, plane: &Plane, noise: f64) -> Partition {
        let (front, back) = ring::split(&self.points, |p| plane.distance(p), noise);
        let fragment = |points| Self { points, plane: self.plane, tag: self.tag };
        Partition::Both(fragment(front), fragment(back))
    }

    /// The distance along a line at which it passes through the polygon.
    pub fn hit(&self, origin: V3, direction: V3) -> Option<f64> {
        let distance = -self.plane.distance(origin) / self.plane.normal.dot(&direction);
        let point = origin + direction * distance;
        let inside = |(a, b): (V3, V3)| (b - a).cross(&(point - a)).dot(&self.plane.normal) >= 0.0;
        (distance.is_finite() && ring::edges(&self.points).all(inside)).then_some(distance)
    }
}
