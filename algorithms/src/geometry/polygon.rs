//! Convex polygons in space, and the partition function.

use super::{Basis, Plane, Ring, V2, V3, range, range_of_four, ring};

/// A convex polygon. Its fragments inherit its plane and its tag; a plane is never refitted.
#[derive(Debug)]
pub struct Polygon {
    pub points: Ring<V3>,
    pub plane: Plane,
    pub tag: u32,
}

impl Clone for Polygon {
    /// The derived one would copy point by point.
    #[inline]
    fn clone(&self) -> Self {
        self.with(Ring::from_slice(&self.points))
    }
}

/// Where a polygon lies with respect to a plane.
#[derive(Clone, Copy, PartialEq)]
pub enum Partition {
    Front,
    Back,
    Coplanar,
    Both,
}

impl Partition {
    /// For the least and the greatest distance from the plane.
    pub fn of((low, high): (f64, f64), noise: f64) -> Self {
        match (high > noise, low < -noise) {
            (false, false) => Self::Coplanar,
            (true, false) => Self::Front,
            (false, true) => Self::Back,
            (true, true) => Self::Both,
        }
    }
}

impl Polygon {
    pub fn new(points: impl IntoIterator<Item = V3>, plane: Plane) -> Self {
        Self { points: points.into_iter().collect(), plane, tag: 0 }
    }

    /// A ring of a basis, which lies in `plane`.
    pub fn lifted(ring: &[V2], basis: &Basis, plane: Plane) -> Self {
        Self::new(ring.iter().map(|p| basis.lift(*p)), plane)
    }

    #[inline]
    fn with(&self, points: Ring<V3>) -> Self {
        Self { points, plane: self.plane, tag: self.tag }
    }

    /// Its corners as a basis sees them.
    pub fn flat(&self, basis: &Basis) -> Ring<V2> {
        match self.points[..] {
            // Collecting costs more than all the sums.
            [a, b, c, d] => Ring::from([basis.flat(a), basis.flat(b), basis.flat(c), basis.flat(d)]),
            _ => self.points.iter().map(|p| basis.flat(*p)).collect(),
        }
    }

    pub fn area(&self) -> f64 {
        ring::vector_area(&self.points).norm()
    }

    /// What it covers in plan, if it faces down.
    pub fn plan_area(&self) -> f64 {
        (-self.plane.normal.z).max(0.0) * self.area()
    }

    pub fn centre(&self) -> V3 {
        ring::mean(&self.points)
    }

    pub fn basis(&self) -> Basis {
        Basis::new(&self.plane, self.centre())
    }

    /// The least distance across.
    pub fn width(&self) -> f64 {
        ring::caliper(&self.flat(&self.basis())).0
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
    #[inline(always)]
    pub fn span(&self, plane: &Plane) -> (f64, f64) {
        match self.points[..] {
            // With no loop, whose end cannot be foreseen.
            [a, b, c, d] | [a, b, c @ d] => {
                range_of_four([plane.distance(a), plane.distance(b), plane.distance(c), plane.distance(d)])
            }
            _ => range(self.points.iter().map(|p| plane.distance(*p))),
        }
    }

    /// With [`Self::halves`], the partition function P of the CBIP paper.
    #[inline(always)]
    pub fn partition(&self, plane: &Plane, noise: f64) -> Partition {
        Partition::of(self.span(plane), noise)
    }

    /// The parts in front of and behind a plane that crosses it.
    #[inline]
    pub fn halves(&self, plane: &Plane, noise: f64) -> (Self, Self) {
        let (front, back) = ring::split(&self.points, |p| plane.distance(p), noise);
        (self.with(front), self.with(back))
    }

    /// The distance along a line at which it passes through the polygon.
    pub fn hit(&self, origin: V3, direction: V3) -> Option<f64> {
        let distance = -self.plane.distance(origin) / self.plane.normal.dot(&direction);
        let point = origin + direction * distance;
        let inside = |(a, b): (V3, V3)| (b - a).cross(&(point - a)).dot(&self.plane.normal) >= 0.0;
        (distance.is_finite() && ring::edges(&self.points).all(inside)).then_some(distance)
    }
}
