//! All fabric as one indexed set of convex cells.

use rayon::prelude::*;

use super::{Building, Element};
use crate::{
    geometry::{Convex, Frame, Index, Matrix, V3, bearing},
    ids::{ElementId, IndexSlice, ParallelIndexed},
};

#[derive(Clone)]
pub struct Part {
    pub cell: Convex,
    pub element: ElementId,
}

impl Part {
    /// A cell that only parts the air, and whose element nobody asks for.
    pub fn ownerless(cell: Convex) -> Self {
        Self { cell, element: ElementId::new(0) }
    }
}

pub struct Fabric {
    pub parts: Vec<Part>,
    pub index: Index,
}

impl Fabric {
    pub fn of(elements: &IndexSlice<ElementId, [Element]>) -> Self {
        let parts =
            |(element, of): (ElementId, &Element)| of.cells.clone().into_iter().map(move |cell| Part { cell, element });
        Self::new(elements.par_iter_enumerated().flat_map_iter(parts).collect())
    }

    pub fn new(parts: Vec<Part>) -> Self {
        Self { index: Index::of_many(main_axes(&parts), parts.par_iter().map(|part| part.cell.points())), parts }
    }

    /// With some openings cut from their hosts.
    pub fn opened(self, building: &Building, openings: &[usize]) -> Self {
        let mut parts = Vec::with_capacity(self.parts.len());
        for part in self.parts {
            let element = part.element;
            let container = building.elements[element].container;
            let own = openings.iter().map(|&i| &building.openings[i]).filter(|opening| opening.host == container);
            let cells = own.fold(vec![part.cell], |cells, opening| Convex::less(cells, &opening.cells));
            parts.extend(cells.into_iter().map(|cell| Part { cell, element }));
        }
        Self::new(parts)
    }

    /// With cells that part the air, and are no element's.
    pub fn screened(&self, screens: &[Convex]) -> Self {
        let screens = screens.iter().map(|cell| Part::ownerless(cell.clone()));
        Self::new(self.parts.iter().cloned().chain(screens).collect())
    }

    pub fn near(&self, points: impl IntoIterator<Item = V3>, margin: f64) -> impl Iterator<Item = &Part> {
        self.index.near(points, margin).into_iter().map(|i| &self.parts[i])
    }

    pub fn holds(&self, point: V3) -> bool {
        self.index.about([point], 1e-6).any(|i| self.parts[i].cell.distance(point) < 1e-7)
    }

    /// Some part that a ray meets.
    pub fn blocker(&self, origin: V3, direction: V3) -> Option<usize> {
        self.index.along(origin, direction).find(|&i| self.parts[i].cell.blocks(origin, direction))
    }

    /// The elements within about `margin` of a point, in ascending order.
    pub fn elements_at(&self, point: V3, margin: f64) -> Vec<ElementId> {
        let close = self.near([point], margin).filter(|part| part.cell.distance(point) <= margin);
        let mut elements: Vec<ElementId> = close.map(|part| part.element).collect();
        elements.sort_unstable();
        elements.dedup();
        elements
    }
}

/// The turn that brings the main direction onto an axis.
fn main_axes(parts: &[Part]) -> Matrix {
    let across = bearing(parts.iter().flat_map(|part| &part.cell.faces).filter(|face| face.tag != Convex::SEAM));
    // A building that is all but square to the axes is not turned by a whole quarter.
    let angle = (across.y.atan2(across.x) + 1e-3).rem_euclid(std::f64::consts::FRAC_PI_2) - 1e-3;
    Frame::turn(-angle).linear
}
