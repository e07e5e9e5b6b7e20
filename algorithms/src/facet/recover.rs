//! Finds the arcs that a file gives as polylines (Forms 1 and 2 of Ying and Lee).

use super::{COARSEST, footprint::Node};
use crate::{
    building::Bend,
    geometry::{V2, max_by},
};

/// How far from its circle a point of a polyline may lie.
pub const FIT: f64 = crate::geometry::tolerance::DRAFTING;

pub struct Recovered {
    pub centre: V2,
    pub points: Vec<V2>,
}

pub fn turn(a: V2, b: V2) -> f64 {
    a.perp(&b).atan2(a.dot(&b))
}

/// The centre of the circle through three points.
pub fn circumcentre(a: V2, b: V2, c: V2) -> Option<V2> {
    let (p, q) = (b - a, c - a);
    let lifted = q * p.norm_squared() - p * q.norm_squared();
    let centre = a + V2::new(lifted.y, -lifted.x) / (2.0 * p.perp(&q));
    ((centre - a).norm() < 1e4).then_some(centre)
}

/// The longest runs of three or more straight edges that turn gently and have their corners on one circle.
pub fn arcs(ring: &[Node]) -> Vec<Recovered> {
    let n = ring.len();
    if n < 6 {
        return Vec::new();
    }
    let edge = |i: usize| ring[(i + 1) % n].corner.point - ring[i % n].corner.point;
    let break_before =
        |&i: &usize| turn(edge(i + n - 1), edge(i)).abs() + (edge(i + n - 1).norm() / edge(i).norm()).ln().abs();
    let first = max_by(0..n, break_before).unwrap_or(0);
    let points: Vec<V2> = (first..=first + n).map(|i| ring[i % n].corner.point).collect();
    let straight = |i: usize| ring[(first + i) % n].corner.bend == Bend::Straight;
    let gentle = |i: usize| turn(edge(first + i - 1), edge(first + i)).abs() < COARSEST + 0.01;
    let (mut found, mut start) = (Vec::new(), 0);
    while start + 3 <= n {
        let smooth = (start..n).take_while(|&i| straight(i) && (i == start || gentle(i))).count();
        // Doubling, then halving, keeps a long run from costing the square of its length.
        let (mut edges, mut stride) = (2, 1);
        while stride > 0 {
            if edges + stride <= smooth && fits(&points[start..=start + edges + stride]) {
                edges += stride;
                stride *= 2;
            } else {
                stride /= 2;
            }
        }
        let run = &points[start..=start + edges];
        match centre_of(run).filter(|centre| edges >= 3 && is_bent(run, *centre)) {
            Some(centre) => {
                found.push(Recovered { centre, points: run.to_vec() });
                start += edges;
            }
            None => start += if edges > 8 { edges / 2 } else { 1 },
        }
    }
    found
}

fn centre_of(run: &[V2]) -> Option<V2> {
    let last = run.len() - 1;
    if (run[0] - run[last]).norm() < (run[0] - run[last / 2]).norm() {
        circumcentre(run[0], run[last / 3], run[2 * last / 3])
    } else {
        circumcentre(run[0], run[last / 2], run[last])
    }
}

fn fits(run: &[V2]) -> bool {
    let Some(centre) = centre_of(run) else { return false };
    let radius = (run[0] - centre).norm();
    run.iter().all(|p| ((p - centre).norm() - radius).abs() < FIT)
        && run.windows(2).all(|pair| turn(pair[0] - centre, pair[1] - centre).abs() < COARSEST + 0.01)
}

/// Whether it bends by more than rounding can explain.
fn is_bent(run: &[V2], centre: V2) -> bool {
    let sweep: f64 = run.windows(2).map(|pair| turn(pair[0] - centre, pair[1] - centre)).sum();
    (run[0] - centre).norm() * (1.0 - (sweep / 2.0).cos()) > 5.0 * FIT
}
