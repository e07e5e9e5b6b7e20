//! Offsets of regions and lines by Clipper2, and the way to and from its paths.

#[cfg_attr(not(target_family = "wasm"), path = "native.rs")]
#[cfg_attr(target_family = "wasm", path = "port.rs")]
mod library;

pub use library::{difference, intersect};

use super::{Region, V2, min_by, ring, tolerance::WELD};

/// In steps of the grid.
pub type Paths = Vec<Vec<[i64; 2]>>;

#[derive(Clone, Copy, PartialEq)]
pub enum Ends {
    Closed,
    Square,
}

/// The steps of the grid in a metre.
const STEPS: f64 = 1e6;
/// How many times its offset a corner may stand out.
const MITRE: f64 = 1000.0;
/// In metres. Clipper2 is C++, and nothing is given to it that could overflow there.
const FARTHEST: f64 = 1e9;

/// The union of some regions after every edge has moved outward by `distance`, with mitred corners.
pub fn offset(regions: &[Region], distance: f64) -> Vec<Region> {
    self::regions(&inflated(&paths(regions), distance, Ends::Closed))
}

/// What lies within `half` of a line, to its square ends; nothing if it has no length.
pub fn stroke(line: &[V2], half: f64) -> Vec<Region> {
    if !line.iter().any(|point| (point - line[0]).norm() > WELD) {
        return Vec::new();
    }
    regions(&inflated(&vec![path(line)], half, Ends::Square))
}

fn in_steps(metres: f64) -> f64 {
    if metres.is_nan() { 0.0 } else { metres.clamp(-FARTHEST, FARTHEST) * STEPS }
}

pub fn inflated(paths: &Paths, distance: f64, ends: Ends) -> Paths {
    library::inflate(paths, in_steps(distance), ends)
}

fn path(points: &[V2]) -> Vec<[i64; 2]> {
    points.iter().map(|point| [point.x, point.y].map(|x| in_steps(x).round() as i64)).collect()
}

/// An empty path would crash Clipper2.
pub fn paths(regions: &[Region]) -> Paths {
    regions.iter().flat_map(|region| &region.rings).filter(|ring| ring.len() >= 3).map(|ring| path(ring)).collect()
}

/// Clipper2 gives outlines and holes as one list.
pub fn regions(paths: &Paths) -> Vec<Region> {
    let rings =
        paths.iter().map(|path| path.iter().map(|&[x, y]| V2::new(x as f64, y as f64) / STEPS).collect::<Vec<_>>());
    // A mitre along a straight edge leaves points that are a step of the grid apart.
    let rings = rings.map(|points| ring::simplify(&points, 2.0 / STEPS)).filter(|points| points.len() >= 3);
    let (outlines, holes): (Vec<_>, Vec<_>) = rings.partition(|points| ring::area(points) > 0.0);
    let mut regions: Vec<Region> = outlines.into_iter().map(Region::from).collect();
    for hole in holes {
        let within = Region::from(hole.clone()).centre();
        let is_about = |&i: &usize| {
            ring::contains(regions[i].outer(), within) && ring::area(regions[i].outer()) > -ring::area(&hole)
        };
        if let Some(i) = min_by((0..regions.len()).filter(is_about), |&i| ring::area(regions[i].outer())) {
            regions[i].rings.push(hole);
        }
    }
    regions
}
