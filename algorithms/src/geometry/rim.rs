//! The corners that a cut through a convex cell leaves on its plane. They make the face that closes the cut.

use smallvec::SmallVec;

use super::{Basis, Plane, V3, mosaic::Tile, ring, tolerance::NOISE};

#[derive(Default)]
pub struct Rim(SmallVec<[V3; 12]>);

struct Corner {
    number: u32,
    /// Grows with the angle about the centre, without the cost of an arc tangent.
    bearing: f64,
}

impl Rim {
    /// Returns its number, which is that of an earlier corner in the same place.
    #[inline]
    pub fn add(&mut self, point: V3) -> u32 {
        let known = self.0.iter().position(|known| (known - point).norm_squared() <= NOISE * NOISE);
        let number = known.unwrap_or_else(|| {
            self.0.push(point);
            self.0.len() - 1
        });
        number as u32
    }

    pub fn points(&self) -> &[V3] {
        &self.0
    }

    /// The numbers of the corners, counter-clockwise about the plane's normal. Nothing if they make no face.
    pub fn order(&self, plane: &Plane) -> Option<Tile> {
        if self.0.len() < 3 {
            return None;
        }
        let basis = Basis::new(plane, ring::mean(&self.0));
        let mut corners = SmallVec::<[Corner; 8]>::new();
        for (point, number) in self.0.iter().zip(0..) {
            let p = basis.flat(*point);
            corners.push(Corner { number, bearing: (1.0 - p.x / (p.x.abs() + p.y.abs())).copysign(p.y) });
        }
        corners.sort_unstable_by(|one, other| one.bearing.total_cmp(&other.bearing));
        Some(corners.iter().map(|corner| corner.number).collect())
    }
}
