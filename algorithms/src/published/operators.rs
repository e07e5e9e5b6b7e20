//! The operators on coplanar polygons, by Vatti's algorithm.

use clipper2::{EndType, FillRule, JoinType, Paths, PointScaler};

use crate::geometry::{Region, V2, min_by, ring, tolerance::WELD};

#[derive(Clone, Copy, Debug, Default, PartialEq, Hash)]
struct Micron;

impl PointScaler for Micron {
    const MULTIPLIER: f64 = 1e6;
}

/// How many times its offset a corner may stand out.
const MITRE: f64 = 1000.0;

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

fn paths(regions: &[Region]) -> Paths<Micron> {
    let path = |ring: &Vec<V2>| ring.iter().map(|point| (point.x, point.y)).collect::<Vec<_>>();
    regions.iter().flat_map(|region| &region.rings).map(path).collect::<Vec<_>>().into()
}

/// Without the needles that rounding leaves along edges that should coincide.
fn regions(paths: &Paths<Micron>) -> Vec<Region> {
    // The crate scales the limit of a mitre as if it were a length.
    let offset = |paths: &Paths<Micron>, by: f64| {
        paths.inflate(by, JoinType::Miter, EndType::Polygon, MITRE / Micron::MULTIPLIER)
    };
    let opened = offset(&offset(paths, -WELD), WELD);
    let rings = opened.iter().map(|path| path.iter().map(|point| V2::new(point.x(), point.y())).collect::<Vec<_>>());
    let rings = rings.map(|points| ring::simplify(&points, WELD)).filter(|points| points.len() >= 3);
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
