//! The faces that a tree is cut by.

use crate::geometry::{Plane, PlaneTable, Polygon};

/// Faces of at least this mean width cut first, which keeps the cell of a slit or a doorway within its wall.
const BROAD: f64 = 0.5;

/// A face to cut by. Coplanar faces have the same plane and the same `polygon.tag`.
pub struct Splitter {
    /// Boxed, since it is handed down many levels.
    pub(super) polygon: Box<Polygon>,
    pub(super) tag: u32,
    pub(super) weight: f64,
    /// Its area times its weight.
    pub(super) claim: f64,
    /// The face looks against its plane.
    pub(super) is_reversed: bool,
    /// It is one of the many faces of a curved surface.
    pub(super) is_facet: bool,
}

impl Splitter {
    pub fn new(polygon: Polygon) -> Self {
        let width = polygon.mean_width();
        Self::weighted(polygon, if width >= BROAD { 1.0 } else { 1e-5 * width })
    }

    /// A face of a solid's cell, on the plane of that number, which may look either way.
    pub fn of_cell(face: Polygon, plane: Plane, is_facet: bool) -> Self {
        let is_reversed = plane.normal.dot(&face.plane.normal) < 0.0;
        Self { is_reversed, is_facet, ..Self::new(Polygon { plane, ..face }) }
    }

    /// Faces within `snap` of one plane are moved onto it.
    pub fn on_shared_planes(faces: &[Polygon], snap: f64) -> Vec<Self> {
        let mut table = PlaneTable::new(snap);
        let numbers = table.add_all(&faces.iter().collect::<Vec<_>>());
        let splitter = |(face, tag): (&Polygon, u32)| {
            let plane = table.planes[tag as usize];
            let polygon = Polygon { points: face.points.iter().map(|p| plane.project(*p)).collect(), plane, tag };
            Self { is_reversed: plane.normal.dot(&face.plane.normal) < 0.0, ..Self::new(polygon) }
        };
        faces.iter().zip(numbers).map(splitter).collect()
    }

    pub(super) fn weighted(polygon: Polygon, weight: f64) -> Self {
        Self {
            claim: weight * polygon.area(),
            tag: polygon.tag,
            polygon: polygon.into(),
            weight,
            is_reversed: false,
            is_facet: false,
        }
    }

    pub(crate) fn polygon(&self) -> &Polygon {
        &self.polygon
    }

    /// The plane, facing the way that the face does.
    pub(super) fn outward(&self) -> Plane {
        if self.is_reversed { self.polygon.plane.flipped() } else { self.polygon.plane }
    }
}
