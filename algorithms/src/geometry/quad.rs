//! Holds four points against a plane at once.

use wide::f64x4;

use super::{Plane, V3};

/// The sides of a plane on which a shape has corners, by more than some noise.
pub struct Reach {
    pub is_ahead: bool,
    pub is_behind: bool,
}

/// Four points, axis by axis.
pub struct Quad([f64x4; 3]);

impl Reach {
    /// For the least and the greatest distance from the plane.
    pub fn of((low, high): (f64, f64), noise: f64) -> Self {
        Self { is_ahead: high > noise, is_behind: low < -noise }
    }
}

impl Quad {
    /// Of one to four points. The last fills the places that are left.
    #[inline(always)]
    pub fn of(points: &[V3]) -> Option<Self> {
        let (&[a, b, c, d] | &[a, b, c @ d] | &[a, b @ c @ d] | &[a @ b @ c @ d]) = points else { return None };
        let along = |axis: usize| f64x4::from([a[axis], b[axis], c[axis], d[axis]]);
        Some(Self([along(0), along(1), along(2)]))
    }

    #[inline(always)]
    fn distances(&self, plane: &Plane) -> f64x4 {
        let Self([x, y, z]) = *self;
        x * plane.normal.x + y * plane.normal.y + z * plane.normal.z - plane.offset
    }

    #[inline(always)]
    pub fn reach(&self, plane: &Plane, noise: f64) -> Reach {
        let distances = self.distances(plane);
        Reach {
            is_ahead: distances.simd_gt(f64x4::splat(noise)).any(),
            is_behind: distances.simd_lt(f64x4::splat(-noise)).any(),
        }
    }

    /// A bit for each point that is within some distance of a plane.
    #[inline(always)]
    pub fn near(&self, plane: &Plane, distance: f64) -> u32 {
        self.distances(plane).abs().simd_le(f64x4::splat(distance)).to_bitmask()
    }
}
