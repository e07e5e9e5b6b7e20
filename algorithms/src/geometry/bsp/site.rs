//! Where a tree starts: each building of a site in a box of its own, turned as the building is.
//!
//! A building then comes apart into the same cells however it lies, and whatever stands far from it.

use super::splitter::Splitter;
use crate::geometry::{Bounds, Convex, Plane, V3, bearing, range};

/// Faces with this much open land between them belong to different buildings. Any width gives a valid tree.
const APART: f64 = 50.0;

/// Two level axes and the vertical.
pub fn axes(splitters: &[Splitter]) -> [V3; 3] {
    let across = bearing(splitters.iter().map(Splitter::polygon));
    [across, V3::z().cross(&across), V3::z()]
}

/// The box about some faces.
pub fn cell_about(splitters: &[Splitter], axes: [V3; 3], margin: f64) -> Convex {
    let points = splitters.iter().flat_map(|splitter| &splitter.polygon().points);
    let bounds = Bounds::of(points.map(|point| V3::from(axes.map(|axis| axis.dot(point)))));
    let bounds = if bounds.is_empty() { Bounds::of([V3::zeros()]) } else { bounds };
    let mut cell = Convex::cuboid(&bounds.grown(margin));
    let turned = |vector: V3| axes[0] * vector.x + axes[1] * vector.y + axes[2] * vector.z;
    for face in cell.faces.iter_mut() {
        face.points.iter_mut().for_each(|point| *point = turned(*point));
        face.plane.normal = turned(face.plane.normal);
    }
    cell
}

/// An upright plane through open land, with faces on both sides.
pub fn between_buildings(splitters: &[Splitter], axes: [V3; 3]) -> Option<Plane> {
    for normal in [axes[0], axes[1]] {
        let span = |splitter: &Splitter| range(splitter.polygon().points.iter().map(|point| normal.dot(point)));
        let mut spans: Vec<(f64, f64)> = splitters.iter().map(span).collect();
        // Nearly every file holds one building, which this tells without sorting.
        let (first, last) = range(spans.iter().flat_map(|&(low, high)| [low, high]));
        if spans.iter().any(|&(low, high)| low < first + APART && high > last - APART) {
            continue;
        }
        spans.sort_by(|(low, _), (other, _)| low.total_cmp(other));
        let mut reached = first;
        let mut gaps = Vec::new();
        for (low, high) in spans {
            if low > reached + APART {
                gaps.push((low + reached) / 2.0);
            }
            reached = reached.max(high);
        }
        if let Some(&offset) = gaps.get(gaps.len() / 2) {
            return Some(Plane { normal, offset });
        }
    }
    None
}
