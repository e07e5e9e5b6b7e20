//! The operators on coplanar polygons, by Vatti's algorithm.

use crate::geometry::{
    Region,
    clipper::{self, Ends, Paths, inflated, paths},
    tolerance::WELD,
};

/// c1: what two sets of polygons share.
pub fn c1(a: &[Region], b: &[Region]) -> Vec<Region> {
    if !may_meet(a, b) {
        return Vec::new();
    }
    regions(&clipper::intersect(&paths(a), &paths(b)))
}

/// c2: the first set less the second.
pub fn c2(a: &[Region], b: &[Region]) -> Vec<Region> {
    if !may_meet(a, b) {
        return a.to_vec();
    }
    regions(&clipper::difference(&paths(a), &paths(b)))
}

fn may_meet(a: &[Region], b: &[Region]) -> bool {
    a.iter().any(|own| b.iter().any(|other| own.may_meet(other)))
}

/// Without the needles that rounding leaves along edges that should coincide.
fn regions(paths: &Paths) -> Vec<Region> {
    let opened = inflated(&inflated(paths, -WELD, Ends::Closed), WELD, Ends::Closed);
    clipper::regions(&opened).iter().filter_map(|region| region.simplified(WELD)).collect()
}
