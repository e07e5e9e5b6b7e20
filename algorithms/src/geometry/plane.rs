//! Oriented planes, and linear functions over a plane.

use std::ops::{Add, Neg, Sub};

use super::{Basis, V2, V3, ring};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Plane {
    pub normal: V3,
    pub offset: f64,
}

impl Plane {
    /// `normal` must have unit length.
    pub fn through(point: V3, normal: V3) -> Self {
        Self { normal, offset: normal.dot(&point) }
    }

    /// The plane of a ring, unless the ring has no area.
    pub fn fit(points: &[V3]) -> Option<Self> {
        let normal = ring::vector_area(points).try_normalize(1e-13)?;
        Some(Self::through(ring::mean(points), normal))
    }

    /// Positive on the side that the normal points to.
    pub fn distance(&self, point: V3) -> f64 {
        self.normal.dot(&point) - self.offset
    }

    pub fn project(&self, point: V3) -> V3 {
        point - self.normal * self.distance(point)
    }

    pub fn flipped(&self) -> Self {
        Self { normal: -self.normal, offset: -self.offset }
    }

    pub fn moved(&self, distance: f64) -> Self {
        Self { normal: self.normal, offset: self.offset + distance }
    }

    /// The distance from this plane of each point of `basis`.
    pub fn distance_over(&self, basis: &Basis) -> Linear {
        let slope = V2::new(self.normal.dot(&basis.u), self.normal.dot(&basis.v));
        Linear { slope, constant: self.distance(basis.origin) }
    }

    /// How far this plane lies from each point of `basis`, along that basis's normal.
    pub fn depth_over(&self, basis: &Basis) -> Linear {
        self.distance_over(basis).scaled(-1.0 / self.normal.dot(&basis.normal))
    }
}

/// A linear function of a 2D point: a depth, or the signed distance from a line.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Linear {
    pub slope: V2,
    pub constant: f64,
}

impl Linear {
    pub fn constant(constant: f64) -> Self {
        Self { slope: V2::zeros(), constant }
    }

    /// The distance to the left of the line from `a` to `b`, unless they coincide.
    pub fn left_of(a: V2, b: V2) -> Option<Self> {
        let slope = V2::new(a.y - b.y, b.x - a.x).try_normalize(1e-7)?;
        Some(Self { slope, constant: -slope.dot(&a) })
    }

    pub fn at(&self, point: V2) -> f64 {
        self.slope.dot(&point) + self.constant
    }

    #[inline(always)]
    pub fn range(&self, points: &[V2]) -> (f64, f64) {
        match *points {
            [a, b, c, d] | [a, b, c @ d] => super::range_of_four([self.at(a), self.at(b), self.at(c), self.at(d)]),
            _ => super::range(points.iter().map(|p| self.at(*p))),
        }
    }

    pub fn scaled(&self, factor: f64) -> Self {
        Self { slope: self.slope * factor, constant: self.constant * factor }
    }
}

impl Add for Linear {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self { slope: self.slope + other.slope, constant: self.constant + other.constant }
    }
}

impl Add<f64> for Linear {
    type Output = Self;
    fn add(self, other: f64) -> Self {
        Self { slope: self.slope, constant: self.constant + other }
    }
}

impl Neg for Linear {
    type Output = Self;
    fn neg(self) -> Self {
        self.scaled(-1.0)
    }
}

impl Sub for Linear {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const ROUNDING: f64 = 1e-12;

    /// 3 y + 4 z = 10, which lies 2 m from the origin.
    fn slope() -> Plane {
        Plane::through(V3::new(7.0, 2.0, 1.0), V3::new(0.0, 0.6, 0.8))
    }

    #[test]
    fn distance_is_positive_in_front() {
        assert!((slope().distance(V3::zeros()) + 2.0).abs() < ROUNDING);
        assert!((slope().flipped().distance(V3::zeros()) - 2.0).abs() < ROUNDING);
        assert!((slope().moved(0.5).distance(V3::zeros()) + 2.5).abs() < ROUNDING);
    }

    #[test]
    fn a_point_is_projected_along_the_normal() {
        assert!((slope().project(V3::x()) - V3::new(1.0, 1.2, 1.6)).norm() < ROUNDING);
    }

    #[test]
    fn a_ring_faces_the_side_from_which_it_runs_counter_clockwise() {
        let plane = Plane::fit(&[V3::x(), V3::y(), V3::z()]).unwrap();
        let third = 3.0_f64.sqrt().recip();
        assert!((plane.normal - V3::repeat(third)).norm() < ROUNDING);
        assert!((plane.offset - third).abs() < ROUNDING);
    }

    #[test]
    fn points_in_a_line_have_no_plane() {
        assert_eq!(Plane::fit(&[V3::zeros(), V3::x(), V3::x() * 2.0]), None);
    }

    #[test]
    fn depth_is_measured_along_the_normal_of_the_basis() {
        let floor = Basis { origin: V3::zeros(), u: V3::x(), v: V3::y(), normal: V3::z() };
        let depth = slope().depth_over(&floor);
        assert!((depth.at(V2::zeros()) - 2.5).abs() < ROUNDING);
        assert!((depth.at(V2::new(9.0, 2.0)) - 1.0).abs() < ROUNDING);
    }

    #[test]
    fn the_left_of_a_line_is_positive() {
        let left = Linear::left_of(V2::zeros(), V2::new(3.0, 4.0)).unwrap();
        assert!((left.at(V2::new(-4.0, 3.0)) - 5.0).abs() < ROUNDING);
        assert_eq!(Linear::left_of(V2::x(), V2::x()), None);
    }
}
