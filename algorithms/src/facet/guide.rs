//! The curve that a family follows: a circle, or a sampled ellipse or spline.
//!
//! A point is given by a parameter along the guide and an offset across it. For a circle these are angle and radius.

use std::f64::consts::TAU;

use super::{Fineness, recover::turn};
use crate::geometry::{V2, min_by, ring};

pub enum Guide {
    Circle(V2),
    /// The parameter is the length from the first point; the offset is to the right.
    Free {
        points: Vec<V2>,
        lengths: Vec<f64>,
    },
}

fn right_of(direction: V2) -> V2 {
    V2::new(direction.y, -direction.x).try_normalize(1e-12).unwrap_or_default()
}

/// The share of one facet that the bend at `b` uses up.
pub fn effort(a: V2, b: V2, c: V2, fineness: &Fineness) -> f64 {
    let angle = turn(b - a, c - b).abs().max(1e-9);
    let radius = ((b - a).norm() + (c - b).norm()) / 2.0 / angle;
    angle / fineness.step(radius, radius)
}

/// The `y` at `x`, along the polyline through ascending `xs`.
pub fn interpolate(xs: &[f64], ys: &[f64], x: f64) -> f64 {
    let i = xs.partition_point(|&known| known <= x).clamp(1, xs.len() - 1);
    ys[i - 1] + (ys[i] - ys[i - 1]) * (x - xs[i - 1]) / (xs[i] - xs[i - 1]).max(1e-12)
}

impl Guide {
    /// `points` are two or more.
    pub fn free(points: Vec<V2>) -> Self {
        let mut lengths = vec![0.0];
        points.windows(2).for_each(|pair| lengths.push(lengths[lengths.len() - 1] + (pair[1] - pair[0]).norm()));
        Self::Free { points, lengths }
    }

    /// The parameter after which a closed guide repeats.
    pub fn period(&self) -> Option<f64> {
        match self {
            Self::Circle(_) => Some(TAU),
            Self::Free { points, lengths } => {
                lengths.last().copied().filter(|_| (points[0] - points[points.len() - 1]).norm() < 1e-6)
            }
        }
    }

    /// The signed parameter from `a` to `b`, the short way round.
    pub fn between(&self, a: f64, b: f64) -> f64 {
        self.period().map_or(b - a, |period| (b - a + period / 2.0).rem_euclid(period) - period / 2.0)
    }

    /// Whether `at` lies on the stretch from `start` by `sweep`, lengthened at both ends by `margin`.
    pub fn covers(&self, start: f64, sweep: f64, at: f64, margin: f64) -> bool {
        self.between(start + sweep / 2.0, at).abs() <= sweep.abs() / 2.0 + margin
    }

    /// The metres in one unit of the parameter.
    pub fn pace(&self, offset: f64) -> f64 {
        if let Self::Circle(_) = self { offset } else { 1.0 }
    }

    /// The parameter and the offset of a point. An open guide runs on straight at both ends.
    pub fn locate(&self, point: V2) -> (f64, f64) {
        match self {
            Self::Circle(centre) => (turn(V2::x(), point - centre), (point - centre).norm()),
            Self::Free { points, lengths } => {
                let distance = |&i: &usize| (ring::nearest_on(points[i], points[i + 1], point) - point).norm_squared();
                let i = min_by(0..points.len() - 1, distance).unwrap_or(0);
                let (along, offset) = (points[i + 1] - points[i], point - points[i]);
                (lengths[i] + offset.dot(&along) / along.norm().max(1e-12), offset.dot(&right_of(along)))
            }
        }
    }

    /// The corner at a ray, given the rays either side of it. At every offset the facets have the same directions.
    pub fn corner(&self, [before, at, after]: [f64; 3], offset: f64) -> V2 {
        match self {
            Self::Circle(centre) => centre + V2::new(at.cos(), at.sin()) * offset,
            Self::Free { points, lengths } => {
                let on_guide = |s: f64| {
                    let s = self.period().map_or(s, |period| s.rem_euclid(period));
                    let i = lengths.partition_point(|&known| known <= s).clamp(1, lengths.len() - 1);
                    points[i - 1].lerp(&points[i], (s - lengths[i - 1]) / (lengths[i] - lengths[i - 1]).max(1e-12))
                };
                let [a, b, c] = [before, at, after].map(on_guide);
                let (n, m) = (right_of(b - a), right_of(c - b));
                b + (n + m) * (offset / (1.0 + n.dot(&m)).max(0.1))
            }
        }
    }

    /// Parameters, and the number of facets that the guide needs up to each. `radii` are those of a circle's arcs.
    pub fn efforts(&self, radii: (f64, f64), fineness: &Fineness) -> (Vec<f64>, Vec<f64>) {
        match self {
            Self::Circle(_) => (vec![0.0, TAU], vec![0.0, TAU / fineness.step(radii.0, radii.1)]),
            Self::Free { points, lengths } => {
                let mut efforts = vec![0.0];
                for i in 1..points.len() {
                    let at = i.min(points.len() - 2).max(1);
                    let bend =
                        points.get(at + 1).map_or(0.0, |next| effort(points[at - 1], points[at], *next, fineness));
                    efforts.push(efforts[i - 1] + bend.max(1e-6));
                }
                if let Some(period) = self.period() {
                    // A second lap, for the stretch that passes the start.
                    let lap = |values: &[f64], by: f64| {
                        values.iter().copied().chain(values[1..].iter().map(|v| v + by)).collect()
                    };
                    return (lap(lengths, period), lap(&efforts, efforts[efforts.len() - 1]));
                }
                (lengths.clone(), efforts)
            }
        }
    }
}
