//! Coordinate systems.

use super::{Matrix, Plane, V2, V3};

/// An affine map from local to outer coordinates. It may scale and mirror.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Frame {
    pub linear: Matrix,
    pub origin: V3,
}

impl Frame {
    pub fn identity() -> Self {
        Self::at(V3::zeros())
    }

    pub fn at(origin: V3) -> Self {
        Self { linear: Matrix::identity(), origin }
    }

    pub fn from_axes(axes: [V3; 3], origin: V3) -> Self {
        Self { linear: Matrix::from_columns(&axes), origin }
    }

    /// A turn about Z, counter-clockwise.
    pub fn turn(angle: f64) -> Self {
        let (sin, cos) = angle.sin_cos();
        Self::from_axes([V3::new(cos, sin, 0.0), V3::new(-sin, cos, 0.0), V3::z()], V3::zeros())
    }

    pub fn axis(&self, index: usize) -> V3 {
        self.linear.column(index).into()
    }

    pub fn point(&self, point: V3) -> V3 {
        self.linear * point + self.origin
    }

    pub fn vector(&self, vector: V3) -> V3 {
        self.linear * vector
    }

    /// The map that applies `inner` first.
    pub fn then(&self, inner: &Self) -> Self {
        Self { linear: self.linear * inner.linear, origin: self.point(inner.origin) }
    }

    pub fn inverse(&self) -> Option<Self> {
        let linear = self.linear.try_inverse()?;
        Some(Self { linear, origin: -(linear * self.origin) })
    }

    pub fn mirrors(&self) -> bool {
        self.linear.determinant() < 0.0
    }
}

/// Right-handed 2D coordinates in a plane.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Basis {
    pub origin: V3,
    pub u: V3,
    pub v: V3,
    pub normal: V3,
}

impl Basis {
    /// In an upright or sloping plane `u` is level and `v` climbs; in a level one `u` follows X.
    pub fn new(plane: &Plane, near: V3) -> Self {
        let normal = plane.normal;
        let u = if normal.xy().norm() < 1e-4 { V3::x() - normal * normal.x } else { V3::z().cross(&normal) };
        let u = u.normalize();
        Self { origin: plane.project(near), u, v: normal.cross(&u), normal }
    }

    pub fn flat(&self, point: V3) -> V2 {
        let offset = point - self.origin;
        V2::new(offset.dot(&self.u), offset.dot(&self.v))
    }

    pub fn lift(&self, point: V2) -> V3 {
        self.origin + self.u * point.x + self.v * point.y
    }

    pub fn flat_ring(&self, ring: &[V3]) -> Vec<V2> {
        ring.iter().map(|p| self.flat(*p)).collect()
    }

    pub fn lift_ring(&self, ring: &[V2]) -> Vec<V3> {
        ring.iter().map(|p| self.lift(*p)).collect()
    }

    pub fn plane(&self) -> Plane {
        Plane::through(self.origin, self.normal)
    }

    pub fn frame(&self) -> Frame {
        Frame::from_axes([self.u, self.v, self.normal], self.origin)
    }
}
