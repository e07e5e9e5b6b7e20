//! Clipper2 itself, which is C++.

use clipper2::{EndType, FillRule, JoinType, One, Point};

use super::{Ends, MITRE, Paths};

type Theirs = clipper2::Paths<One>;

fn theirs(paths: &Paths) -> Theirs {
    let path = |path: &Vec<[i64; 2]>| path.iter().map(|&[x, y]| Point::from_scaled(x, y)).collect::<Vec<_>>();
    paths.iter().map(path).collect::<Vec<_>>().into()
}

fn ours(paths: &Theirs) -> Paths {
    paths.iter().map(|path| path.iter().map(|point| [point.x_scaled(), point.y_scaled()]).collect()).collect()
}

pub fn inflate(paths: &Paths, steps: f64, ends: Ends) -> Paths {
    let ends = if ends == Ends::Closed { EndType::Polygon } else { EndType::Butt };
    ours(&theirs(paths).inflate(steps, JoinType::Miter, ends, MITRE))
}

pub fn intersect(a: &Paths, b: &Paths) -> Paths {
    ours(&clipper2::intersect(theirs(a), theirs(b), FillRule::NonZero).unwrap_or_default())
}

pub fn difference(a: &Paths, b: &Paths) -> Paths {
    ours(&clipper2::difference(theirs(a), theirs(b), FillRule::NonZero).unwrap_or_default())
}
