//! Cuts a region into convex pieces by a chord from each reflex corner.
//!
//! Diagonals alone leave needles and cross windows. A chord may end anywhere, so it can carry an edge straight on.

use super::{Region, V2, min_by, mosaic, ring, tolerance::WELD};

struct Drawing<'a> {
    points: Vec<V2>,
    /// The outline once, and each chord both ways.
    edges: Vec<(u32, u32)>,
    avoid: &'a [Region],
    shortest: f64,
}

/// Where a chord ends: on an edge, or at one of its ends.
struct Landing {
    edge: (u32, u32),
    corner: Option<u32>,
    point: V2,
}

fn angle(from: V2, to: V2) -> f64 {
    from.perp(&to).atan2(from.dot(&to))
}

/// How far along `direction` a ray meets the segment, and at what share of it.
fn meet(origin: V2, direction: V2, a: V2, b: V2) -> (f64, f64) {
    let rate = direction.perp(&(b - a));
    ((a - origin).perp(&(b - a)) / rate, (a - origin).perp(&direction) / rate)
}

impl Region {
    /// A convex region in halves, until none has too many corners.
    pub fn within_corners(self, most: usize) -> Vec<Self> {
        let points = self.outer();
        if points.len() <= most {
            return vec![self];
        }
        let middle = points.len() / 2;
        let halves = [points[..=middle].to_vec(), [&points[middle..], &points[..1]].concat()];
        halves.into_iter().flat_map(|half| Self::from(half).within_corners(most)).collect()
    }

    /// Convex pieces. Where there is a choice, no cut crosses `avoid` or leaves an edge under `shortest`.
    pub fn cut_convex(&self, avoid: &[Self], shortest: f64) -> Vec<Self> {
        if self.is_convex() {
            return vec![self.clone()];
        }
        let mut drawing = Drawing { points: self.rings.concat(), edges: Vec::new(), avoid, shortest };
        let (mut first, mut reflex) = (0, Vec::new());
        for points in &self.rings {
            let numbers: Vec<u32> = (first..first + points.len() as u32).collect();
            drawing.edges.extend(ring::edges(&numbers));
            let corners = ring::corners(points).zip(numbers).map(|((a, b, c), i)| (i, b - a, b - c));
            reflex.extend(corners.filter(|(_, on, back)| on.perp(back) > 0.0));
            first += points.len() as u32;
        }
        for (corner, on, back) in reflex {
            drawing.resolve(corner, on.normalize(), back.normalize());
        }
        drawing.edges.sort_unstable();
        let at = |i: u32| drawing.points[i as usize];
        let left_turn = |a: u32, b: u32, c: u32| if a == c { -4.0 } else { angle(at(b) - at(a), at(c) - at(b)) };
        let rings = mosaic::chain(&drawing.edges, left_turn);
        let pieces = rings.iter().map(|numbers| numbers.iter().map(|&i| at(i)).collect::<Vec<V2>>());
        let pieces: Vec<Self> = pieces.filter_map(|points| Self::from(points).simplified(5.0 * WELD)).collect();
        // Rings that touch can defeat the rays.
        let is_whole = (super::region::area(&pieces) - self.area()).abs() < 5.0 * WELD * self.perimeter();
        let pieces = if is_whole { pieces } else { vec![self.clone()] };
        pieces.iter().flat_map(Self::convex_parts).map(Self::from).collect()
    }
}

impl Drawing<'_> {
    fn at(&self, point: u32) -> V2 {
        self.points[point as usize]
    }

    /// Any chord between the directions `on` and `back`, which carry on its two edges, makes a corner convex.
    fn resolve(&mut self, corner: u32, on: V2, back: V2) {
        let origin = self.at(corner);
        let suits = |to: V2| on.perp(&(to - origin)) > -WELD && back.perp(&(to - origin)) < WELD;
        let ahead = |to: V2| suits(to) && (to - origin).dot(&(on + back + V2::new(-on.y, on.x))) > 0.0;
        if self.edges.iter().any(|&(a, b)| a == corner && self.edges.contains(&(b, a)) && ahead(self.at(b))) {
            return;
        }
        let turned = |share: f64| nalgebra::Rotation2::new(angle(on, back) * share) * on;
        let shots = [0.0, 1.0, 0.5, 0.25, 0.75].into_iter().filter_map(|share| {
            let mut landing = self.shoot(corner, turned(share))?;
            let mut ends = [landing.edge.0, landing.edge.1].into_iter();
            let reach = |end: &u32| (self.at(*end) - landing.point).norm();
            landing.corner = ends.find(|end| reach(end) < 2.0 * self.shortest && suits(self.at(*end)));
            landing.point = landing.corner.map_or(landing.point, |end| self.at(end));
            // An edge carried on past a shallow corner, as between facets, would leave a thin wedge.
            let is_shallow = on.dot(&back) < -0.85;
            let slant = if (share.fract() == 0.0) != is_shallow { 0.0 } else { 30.0 };
            Some((self.cost(corner, &landing) + slant, landing))
        });
        let Some((_, landing)) = min_by(shots, |shot| shot.0) else { return };
        let end = landing.corner.unwrap_or_else(|| {
            let (new, (a, b)) = (self.points.len() as u32, landing.edge);
            self.points.push(landing.point);
            for (from, to) in [(a, b), (b, a)] {
                if let Some(i) = self.edges.iter().position(|&edge| edge == (from, to)) {
                    self.edges[i].1 = new;
                    self.edges.push((new, to));
                }
            }
            new
        });
        self.edges.extend([(corner, end), (end, corner)]);
    }

    fn shoot(&self, corner: u32, direction: V2) -> Option<Landing> {
        let origin = self.at(corner);
        let hits = self.edges.iter().filter(|&&(a, b)| a != corner && b != corner).filter_map(|&(a, b)| {
            let (distance, share) = meet(origin, direction, self.at(a), self.at(b));
            let slack = WELD / (self.at(b) - self.at(a)).norm();
            (distance > WELD && (-slack..=1.0 + slack).contains(&share)).then_some((distance, (a, b)))
        });
        let (distance, edge) = min_by(hits, |hit| hit.0)?;
        Some(Landing { edge, corner: None, point: origin + direction * distance })
    }

    fn cost(&self, corner: u32, landing: &Landing) -> f64 {
        let (from, to) = (self.at(corner), landing.point);
        let grazes = (0..self.points.len() as u32).filter(|&i| i != corner && Some(i) != landing.corner);
        let grazes = grazes.filter(|&i| (ring::nearest_on(from, to, self.at(i)) - self.at(i)).norm() < self.shortest);
        let crosses = |region: &&Region| {
            ring::edges(region.outer()).any(|(a, b)| {
                let (along, share) = meet(from, to - from, a, b);
                (0.0..1.0).contains(&along) && (0.001..0.999).contains(&share)
            })
        };
        let length = (to - from).norm();
        let slivers = grazes.count() + usize::from(length < self.shortest);
        // Rounded, so that the choice between equal chords does not hang on rounding error.
        (length * 1e4).round() / 1e4 + 100.0 * self.avoid.iter().filter(crosses).count() as f64 + 1e4 * slivers as f64
    }
}
