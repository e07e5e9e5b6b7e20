//! Outlines in plan.

use std::f64::consts::TAU;

pub type Point = [f64; 2];

#[derive(Clone, Debug)]
pub enum Edge {
    Point(Point),
    /// Angles in degrees; clockwise if `to` is less than `from`.
    Arc {
        centre: Point,
        radius: f64,
        from: f64,
        to: f64,
    },
}

/// A closed outline: its edges joined by straight lines.
#[derive(Clone, Debug)]
pub enum Outline {
    Edges(Vec<Edge>),
    Circle {
        centre: Point,
        radius: f64,
    },
    /// The ring between two ellipses, or the inner one alone if `thickness` is zero.
    Ellipse {
        radii: [f64; 2],
        thickness: f64,
    },
}

pub fn polar(centre: Point, radius: f64, degrees: f64) -> Point {
    [centre[0] + radius * degrees.to_radians().cos(), centre[1] + radius * degrees.to_radians().sin()]
}

pub fn polygon(points: &[Point]) -> Outline {
    Outline::Edges(points.iter().copied().map(Edge::Point).collect())
}

pub fn rectangle([x0, x1]: [f64; 2], [y0, y1]: [f64; 2]) -> Outline {
    polygon(&[[x0, y0], [x1, y0], [x1, y1], [x0, y1]])
}

/// The part of a ring between two angles, counter-clockwise.
pub fn sector(centre: Point, [inner, outer]: [f64; 2], [from, to]: [f64; 2]) -> Outline {
    Outline::Edges(vec![
        Edge::Arc { centre, radius: outer, from, to },
        Edge::Arc { centre, radius: inner, from: to, to: from },
    ])
}

/// A rectangle that lies along a ray, between two radii.
pub fn radial(centre: Point, [inner, outer]: [f64; 2], degrees: f64, width: f64) -> Outline {
    let side = |radius: f64, sign: f64| polar(polar(centre, radius, degrees), sign * width / 2.0, degrees + 90.0);
    polygon(&[side(inner, -1.0), side(outer, -1.0), side(outer, 1.0), side(inner, 1.0)])
}

impl Outline {
    /// Its corners, with arcs cut every `step` degrees or less.
    pub fn points(&self, step: f64) -> Vec<Point> {
        let arc = |centre: Point, radius: f64, from: f64, to: f64| {
            let count = ((to - from).abs() / step).ceil();
            (0..=count as u32).map(move |i| polar(centre, radius, from + (to - from) * f64::from(i) / count))
        };
        match self {
            Self::Edges(edges) => {
                let points = |edge: &Edge| match *edge {
                    Edge::Point(point) => vec![point],
                    Edge::Arc { centre, radius, from, to } => arc(centre, radius, from, to).collect(),
                };
                edges.iter().flat_map(points).collect()
            }
            Self::Circle { centre, radius } => arc(*centre, *radius, 0.0, 360.0).skip(1).collect(),
            Self::Ellipse { radii, .. } => {
                (0..72).map(|i| f64::from(i) * TAU / 72.0).map(|t| [radii[0] * t.cos(), radii[1] * t.sin()]).collect()
            }
        }
    }
}
