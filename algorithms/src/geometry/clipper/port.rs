//! Clipper2's port to Rust, for WebAssembly.

use clipper2_rust::{EndType, FillRule, JoinType, Paths64, Point64};

use super::{Ends, MITRE, Paths};

fn theirs(paths: &Paths) -> Paths64 {
    paths.iter().map(|path| path.iter().map(|&[x, y]| Point64::new(x, y)).collect()).collect()
}

fn ours(paths: &Paths64) -> Paths {
    paths.iter().map(|path| path.iter().map(|point| [point.x, point.y]).collect()).collect()
}

pub fn inflate(paths: &Paths, steps: f64, ends: Ends) -> Paths {
    let ends = if ends == Ends::Closed { EndType::Polygon } else { EndType::Butt };
    ours(&clipper2_rust::inflate_paths_64(&theirs(paths), steps, JoinType::Miter, ends, MITRE, 0.0))
}

pub fn intersect(a: &Paths, b: &Paths) -> Paths {
    ours(&clipper2_rust::intersect_64(&theirs(a), &theirs(b), FillRule::NonZero))
}

pub fn difference(a: &Paths, b: &Paths) -> Paths {
    ours(&clipper2_rust::difference_64(&theirs(a), &theirs(b), FillRule::NonZero))
}
