//! The clipping functions of the CBIP paper, and the booleans built on them.

use super::{
    Convex, Index, Locator, Matrix, OverBudget, Polygon, Solid, V3, max_by,
    tolerance::{COPLANAR, DRAFTING},
};

/// What a cut leaves is a foil if it is thinner.
const FOIL: f64 = 1.5 * DRAFTING;

/// Polygons sorted by where they lie in a solid.
#[derive(Default)]
pub struct Clipped {
    /// F_ins: inside.
    pub ins: Vec<Polygon>,
    /// F_out: outside.
    pub out: Vec<Polygon>,
    /// F_cod: on its surface, facing the opposite direction. This is contact.
    pub cod: Vec<Polygon>,
    /// F_csd: on its surface, facing the same direction.
    pub csd: Vec<Polygon>,
}

impl Locator {
    /// F_ins, F_out, F_cod and F_csd in one pass: each piece is told by what lies just ahead of it and just behind.
    pub fn clip(&self, polygons: &[Polygon]) -> Clipped {
        let mut sets: [Vec<Polygon>; 4] = Default::default();
        for polygon in polygons {
            let (normal, mut pieces) = (polygon.plane.normal, Vec::new());
            for ahead in self.fragments(polygon.clone(), normal, COPLANAR) {
                for behind in self.fragments(ahead.polygon, -normal, COPLANAR) {
                    pieces.push((2 * usize::from(ahead.inside) + usize::from(behind.inside), behind.polygon));
                }
            }
            if pieces.iter().all(|piece| piece.0 == pieces[0].0) {
                pieces.truncate(1);
                pieces.iter_mut().for_each(|piece| piece.1 = polygon.clone());
            }
            pieces.into_iter().for_each(|(set, piece)| sets[set].push(piece));
        }
        let [out, csd, cod, ins] = sets;
        Clipped { ins, out, cod, csd }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Operation {
    Union,
    Intersection,
    Difference,
}

impl Solid {
    /// A surface that both solids share is taken from the first alone.
    pub fn combine(&self, operation: Operation, other: &Self) -> Result<Self, OverBudget> {
        let ours = other.tree()?.clip(&self.polygons);
        let theirs = self.tree()?.clip(&other.polygons);
        let sets = match operation {
            Operation::Difference if ours.ins.is_empty() && ours.csd.is_empty() && theirs.ins.is_empty() => {
                return Ok(self.clone());
            }
            Operation::Union => [ours.out, ours.csd, theirs.out],
            Operation::Intersection => [ours.ins, ours.csd, theirs.ins],
            Operation::Difference => [ours.out, ours.cod, theirs.ins.into_iter().map(Polygon::flipped).collect()],
        };
        Self::from_polygons(sets.into_iter().flatten().collect())
    }

    /// Drops the cells that are left where a cut was meant to be flush with a face. A solid that is all foil stays.
    pub fn drop_foils(&mut self) {
        let across: Vec<Option<V3>> = self.cells.iter().map(across_foil).collect();
        if across.iter().all(Option::is_none) || across.iter().all(Option::is_some) {
            return;
        }
        let index = Index::new(Matrix::identity(), self.cells.iter().map(Convex::points));
        let holds = |point: V3| index.about([point], 0.0).any(|i| self.cells[i].distance(point) < 0.0);
        let stays = |(cell, across): (&Convex, Option<V3>)| {
            let Some(way) = across else { return true };
            let sides_held = |point: V3| [holds(point + way * FOIL), holds(point - way * FOIL)];
            let centre = cell.centre();
            // A slice of the solid's face may run on over what was cut away. Those of a curved face always seem to.
            let is_curved = cell.faces.iter().any(|face| face.tag >= Convex::FACET);
            let runs_on = || cell.points().any(|corner| sides_held(corner.lerp(&centre, 0.1)) == [false; 2]);
            match sides_held(centre) {
                [true, true] => true,
                [false, false] => false,
                _ => is_curved || !runs_on(),
            }
        };
        self.cells = self.cells.iter().zip(across).filter(|&pair| stays(pair)).map(|(cell, _)| cell.clone()).collect();
    }
}

/// The normal of a cell, if it is as thin as a foil.
fn across_foil(cell: &Convex) -> Option<V3> {
    let plane = max_by(&cell.faces, |face| face.area())?.plane;
    let (back, front) = cell.span(&plane);
    (front - back < FOIL).then_some(plane.normal)
}
