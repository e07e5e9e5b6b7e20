//! Offsets of regions and lines by Clipper2, and the way to and from its paths.

use clipper2::{EndType, JoinType, Paths, PointScaler};

use super::{Region, V2, min_by, ring, tolerance::WELD};

#[derive(Clone, Copy, Debug, Default, PartialEq, Hash)]
pub struct Micron;

impl PointScaler for Micron {
    const MULTIPLIER: f64 = 1e6;
}

/// How many times its offset a corner may stand out.
const MITRE: f64 = 1000.0;
/// In metres. Clipper2 is C++, and nothing is given to it that could overflow there.
const FARTHEST: f64 = 1e9;

/// The union of some regions after every edge has moved outward by `distance`, with mitred corners.
pub fn offset(regions: &[Region], distance: f64) -> Vec<Region> {
    self::regions(&inflated(&paths(regions), distance, EndType::Polygon))
}

/// What lies within `half` of a line, to its square ends; nothing if it has no length.
pub fn stroke(line: &[V2], half: f64) -> Vec<Region> {
    if !line.iter().any(|point| (point - line[0]).norm() > WELD) {
        return Vec::new();
    }
    regions(&inflated(&vec![path(line)].into(), half, EndType::Butt))
}

fn bounded(x: f64) -> f64 {
    if x.is_nan() { 0.0 } else { x.clamp(-FARTHEST, FARTHEST) }
}

pub fn inflated(paths: &Paths<Micron>, distance: f64, ends: EndType) -> Paths<Micron> {
    // The crate scales the limit of a mitre as if it were a length.
    paths.inflate(bounded(distance), JoinType::Miter, ends, MITRE / Micron::MULTIPLIER)
}

fn path(points: &[V2]) -> Vec<(f64, f64)> {
    points.iter().map(|point| (bounded(point.x), bounded(point.y))).collect()
}

/// An empty path would crash Clipper2.
pub fn paths(regions: &[Region]) -> Paths<Micron> {
    regions
        .iter()
        .flat_map(|region| &region.rings)
        .filter(|ring| ring.len() >= 3)
        .map(|ring| path(ring))
        .collect::<Vec<_>>()
        .into()
}

/// Clipper2 gives outlines and holes as one list.
pub fn regions(paths: &Paths<Micron>) -> Vec<Region> {
    let rings = paths.iter().map(|path| path.iter().map(|point| V2::new(point.x(), point.y())).collect::<Vec<_>>());
    // A mitre along a straight edge leaves points that are a step of the grid apart.
    let rings =
        rings.map(|points| ring::simplify(&points, 2.0 / Micron::MULTIPLIER)).filter(|points| points.len() >= 3);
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
