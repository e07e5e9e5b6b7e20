//! Where to cut a solid whose surface is curved.
//!
//! The plane of a facet grazes its neighbours and runs on through the solid, which leaves long slivers. A plane that
//! stands across the surface on an edge splits few facets, and leaves a short prism behind each.

use super::splitter::Splitter;
use crate::geometry::{Partition, Plane, V3, max_by, min_by, ring, tolerance::HAIRLINE};

/// How many facets offer their planes and their edges for one cut.
const OFFERS: usize = 4;

/// Whether the facets could all be faces of one convex cell.
pub fn is_convex(facets: &[Splitter]) -> bool {
    // A sample tells nearly as well, and a wrong yes costs only some more cells.
    let mut sample = facets.iter().step_by(facets.len() / 64 + 1);
    sample.all(|facet| {
        let plane = facet.outward();
        facets.iter().all(|other| other.polygon().span(&plane).1 < HAIRLINE)
    })
}

/// The plane that parts the facets most evenly and splits the fewest.
pub fn parting_plane(facets: &[Splitter], axes: [V3; 3]) -> Option<Plane> {
    let step = facets.len().div_ceil(OFFERS).max(1);
    // A fifth of the facets on the emptier side, and none split.
    let good_enough = (facets.len() as f64 / 5.0).sqrt();
    let mut offers = Vec::new();
    for facet in facets.iter().skip(step / 2).step_by(step) {
        let normal = facet.outward().normal;
        for (a, b) in ring::edges(&facet.polygon().points).take(4) {
            // A shell is its surface moved along an axis, or along its normals.
            let directions = [max_by(axes, |axis| axis.dot(&normal).abs()), through_shell(facets, a, normal)];
            for direction in directions.into_iter().flatten() {
                let plane = (b - a).cross(&direction).try_normalize(1e-9).map(|across| Plane::through(a, across));
                offers.extend(plane.and_then(|plane| Offer::on_edge(plane, facets)));
            }
        }
        offers.push(Offer::on_facet(facet.polygon().plane, facets));
        if offers.iter().any(|offer| offer.score >= good_enough) {
            break;
        }
    }
    max_by(offers, |offer| offer.score).map(|offer| offer.plane)
}

/// The way from a corner to the nearest corner of the shell's far side.
fn through_shell(facets: &[Splitter], corner: V3, normal: V3) -> Option<V3> {
    let far_side = facets.iter().filter(|facet| facet.outward().normal.dot(&normal) < -0.5);
    let ways = far_side.flat_map(|facet| &facet.polygon().points).map(|point| point - corner);
    min_by(ways.filter(|way| way.dot(&normal) < -HAIRLINE), V3::norm_squared)
}

struct Offer {
    plane: Plane,
    score: f64,
}

impl Offer {
    /// None unless each side is rid of some facet, for the cutting must come to an end.
    fn on_edge(plane: Plane, facets: &[Splitter]) -> Option<Self> {
        let count = Count::of(&plane, facets);
        (count.front > 0 && count.back > 0).then(|| Self { plane, score: count.score() })
    }

    fn on_facet(plane: Plane, facets: &[Splitter]) -> Self {
        Self { plane, score: Count::of(&plane, facets).score() }
    }
}

/// How many facets lie on each side of a plane.
#[derive(Default)]
struct Count {
    front: u32,
    back: u32,
    split: u32,
}

impl Count {
    fn of(plane: &Plane, facets: &[Splitter]) -> Self {
        let mut count = Self::default();
        for facet in facets {
            match facet.polygon().partition(plane, HAIRLINE) {
                Partition::Front => count.front += 1,
                Partition::Back => count.back += 1,
                Partition::Both => count.split += 1,
                Partition::Coplanar => {}
            }
        }
        count
    }

    /// Among many facets, a few split ones would weigh nothing against balance, so balance counts by its root.
    fn score(&self) -> f64 {
        f64::from(self.front.min(self.back)).sqrt() - f64::from(self.split)
    }
}
