//! Air with nothing under it. Many models have no ground slab, so a room may end where its walls do, at no cost.

use rayon::prelude::*;

use crate::{
    building::Sight,
    geometry::{Bsp, Convex, Plane, Polygon, V3, range, tolerance::DRAFTING},
};

/// The cosine of the steepest slope that counts as level.
const LEVEL: f64 = 0.9;

/// The air over a hollow or between foundations, where it is closed but for its bottom.
pub struct Hollow {
    /// Points on the soles of the walls round it. If the ground lies over these, it is filled with earth.
    pub sills: Vec<V3>,
}

/// Whether a hole is level, with nothing under its middle.
pub fn lies_on(middle: V3, normal: V3, sight: &Sight) -> bool {
    normal.z.abs() > LEVEL && sight.escapes(middle, -V3::z())
}

/// Carries the plane of each sole that stands on nothing through all the covered air beside it. The tree does that only
/// near the sole, and the middle of a hall would be left with no place for its floor.
pub fn cut_at_soles(tree: &mut Bsp, sight: &Sight) {
    let is_floorless = |cell: &Convex| {
        let is_beside_building = |face: &Polygon| face.tag == Convex::BOX && face.plane.normal.z > -LEVEL;
        !cell.faces.iter().any(is_beside_building)
            && sight.escapes(cell.centre(), -V3::z())
            && !sight.escapes(cell.centre(), V3::z())
    };
    let floorless: Vec<usize> =
        (0..tree.cells.len()).into_par_iter().filter(|&i| is_floorless(&tree.cells[i])).collect();
    let bottoms = floorless.iter().flat_map(|&cell| &tree.cells[cell].faces).filter(|face| face.tag != Convex::BOX);
    let on_air = bottoms.filter(|face| face.plane.normal.z < 1e-6 - 1.0);
    let mut soles: Vec<Plane> = on_air.map(|face| face.plane).collect();
    soles.sort_by(|a, b| b.offset.total_cmp(&a.offset));
    soles.dedup_by(|a, b| (a.offset - b.offset).abs() < DRAFTING);

    let mut planes = vec![Vec::new(); tree.cells.len()];
    for cell in floorless {
        let (low, high) = range(tree.cells[cell].points().map(|point| point.z));
        let crosses = |sole: &&Plane| (low + DRAFTING..high - DRAFTING).contains(&-sole.offset);
        planes[cell] = soles.iter().filter(crosses).copied().collect();
    }
    tree.refine(&planes);
}
