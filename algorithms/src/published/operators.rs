//! The operators on coplanar polygons, by Vatti's algorithm.

use clipper2::{EndType, FillRule, Paths};

use crate::geometry::{
    Region,
    clipper::{self, Micron, inflated, paths},
    tolerance::WELD,
};

/// c1: what two sets of polygons share.
pub fn c1(a: &[Region], b: &[Region]) -> Vec<Region> {
    if !may_meet(a, b) {
        return Vec::new();
    }
    regions(&clipper2::intersect(paths(a), paths(b), FillRule::NonZero).unwrap_or_default())
}

/// c2: the first set less the second.
pub fn c2(a: &[Region], b: &[Region]) -> Vec<Region> {
    if !may_meet(a, b) {
        return a.to_vec();
    }
    regions(&clipper2::difference(paths(a), paths(b), FillRule::NonZero).unwrap_or_default())
}

fn may_meet(a: &[Region], b: &[Region]) -> bool {
    a.iter().any(|own| b.iter().any(|other| own.may_meet(other)))
}

/// Without the needles that rounding leaves along edges that should coincide.
fn regions(paths: &Paths<Micron>) -> Vec<Region> {
    let opened = inflated(&inflated(paths, -WELD, EndType::Polygon), WELD, EndType::Polygon);
    clipper::regions(&opened).iter().filter_map(|region| region.simplified(WELD)).collect()
}
