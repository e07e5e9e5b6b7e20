//! Cuts a region into convex pieces by a chord from each reflex corner.
//!
//! Diagonals alone leave needles and cross windows. A chord may end anywhere, so it can carry an edge straight on.

use std::f64::consts::TAU;

use super::{Region, V2, max_by, min_by, mosaic, region, ring, tolerance::WELD};

/// What a chord costs besides its length, in metres: if it runs the worse way from its corner, for each region to avoid
/// that it crosses, and for each sliver that it leaves.
const AWKWARD: f64 = 30.0;
const CROSSING: f64 = 100.0;
const SLIVER: f64 = 1e4;

/// Each chord is tried against all edges, so a region with more corners is halved first.
const MANY_CORNERS: usize = 500;

/// A corner that turns right. Any chord between its two directions makes it convex.
struct Reflex {
    number: u32,
    /// The edge that comes in, carried on.
    on: V2,
    /// The edge that leaves, carried back.
    back: V2,
}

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

    fn corner_count(&self) -> usize {
        self.rings.iter().map(Vec::len).sum()
    }

    /// Its parts either side of a line near its middle that keeps clear of corners. Nothing if it has few, or as many then.
    fn halved(&self) -> Option<Vec<Self>> {
        let count = self.corner_count();
        if count <= MANY_CORNERS {
            return None;
        }
        let about = ring::rectangle_about(self.outer(), 1.0);
        let axis = (about[2] - about[0]).imax();
        let mut places: Vec<f64> = self.rings.iter().flatten().map(|corner| corner[axis]).collect();
        places.sort_by(f64::total_cmp);
        let gap = max_by(places[count / 3..2 * count / 3].windows(2), |pair| ((pair[1] - pair[0]) / WELD).round())?;
        let middle = (gap[0] + gap[1]) / 2.0;
        let lower_half = [Self::from(about.to_vec()).map(|mut corner| {
            corner[axis] = corner[axis].min(middle);
            corner
        })];
        let whole = std::slice::from_ref(self);
        let parts = [region::intersection(whole, &lower_half), region::difference(whole, &lower_half)].concat();
        parts.iter().all(|part| part.corner_count() < count).then_some(parts)
    }

    /// Convex pieces. Where there is a choice, no cut crosses `avoid` or leaves an edge under `shortest`.
    pub fn cut_convex(&self, avoid: &[Self], shortest: f64) -> Vec<Self> {
        if self.is_convex() {
            return vec![self.clone()];
        }
        if let Some(parts) = self.halved() {
            return parts.iter().flat_map(|part| part.cut_convex(avoid, shortest)).collect();
        }
        let mut drawing = Drawing { points: self.rings.concat(), edges: Vec::new(), avoid, shortest };
        let mut reflex = Vec::new();
        let mut first = 0;
        for points in &self.rings {
            let numbers: Vec<u32> = (first..first + points.len() as u32).collect();
            first += points.len() as u32;
            drawing.edges.extend(ring::edges(&numbers));
            for ((before, point, after), number) in ring::corners(points).zip(numbers) {
                if (point - before).perp(&(point - after)) > 0.0 {
                    reflex.push(Reflex { number, on: (point - before).normalize(), back: (point - after).normalize() });
                }
            }
        }
        for corner in &reflex {
            drawing.resolve(corner);
        }
        let pieces = drawing.pieces();
        // Rings that touch can defeat the rays.
        let is_whole = (region::area(&pieces) - self.area()).abs() < 5.0 * WELD * self.perimeter();
        let pieces = if is_whole { pieces } else { vec![self.clone()] };
        pieces.iter().flat_map(Self::convex_parts).map(Self::from).collect()
    }
}

impl Drawing<'_> {
    fn at(&self, point: u32) -> V2 {
        self.points[point as usize]
    }

    /// The rings that come of always taking the sharpest turn to the left.
    fn pieces(mut self) -> Vec<Region> {
        self.edges.sort_unstable();
        let left_turn = |a: u32, b: u32, c: u32| {
            let is_back = a == c;
            if is_back { -TAU } else { angle(self.at(b) - self.at(a), self.at(c) - self.at(b)) }
        };
        let rings = mosaic::chain(&self.edges, left_turn);
        let outlines = rings.iter().map(|numbers| numbers.iter().map(|&i| self.at(i)).collect::<Vec<V2>>());
        outlines.filter_map(|outline| Region::from(outline).simplified(5.0 * WELD)).collect()
    }

    /// Whether a chord to a point lies between the two edges of a corner, as they are carried on.
    fn suits(&self, corner: &Reflex, to: V2) -> bool {
        let way = to - self.at(corner.number);
        corner.on.perp(&way) > -WELD && corner.back.perp(&way) < WELD
    }

    /// Whether the chord of another corner ends here, and has made this one convex too.
    fn is_resolved(&self, corner: &Reflex) -> bool {
        // The last term gives a direction even where the two edges are all but in line.
        let inward = corner.on + corner.back + V2::new(-corner.on.y, corner.on.x);
        self.edges.iter().any(|&(from, to)| {
            from == corner.number
                && self.edges.contains(&(to, from))
                && self.suits(corner, self.at(to))
                && (self.at(to) - self.at(from)).dot(&inward) > 0.0
        })
    }

    /// Draws the cheapest of five chords.
    fn resolve(&mut self, corner: &Reflex) {
        if self.is_resolved(corner) {
            return;
        }
        // An edge is best carried straight on, but past a shallow corner, as between facets, it leaves a thin wedge.
        let is_shallow = corner.on.dot(&corner.back) < -0.85;
        let mut shots = Vec::new();
        for share in [0.0, 1.0, 0.5, 0.25, 0.75] {
            let direction = nalgebra::Rotation2::new(angle(corner.on, corner.back) * share) * corner.on;
            let Some(landing) = self.shoot(corner.number, direction) else { continue };
            let landing = self.snapped(corner, landing);
            let is_straight_on = share == 0.0 || share == 1.0;
            let penalty = if is_straight_on == is_shallow { AWKWARD } else { 0.0 };
            shots.push((self.cost(corner.number, &landing) + penalty, landing));
        }
        if let Some((_, landing)) = min_by(shots, |(cost, _)| *cost) {
            let end = landing.corner.unwrap_or_else(|| self.split_edge(&landing));
            self.edges.extend([(corner.number, end), (end, corner.number)]);
        }
    }

    /// Moved to an end of its edge, if that is near.
    fn snapped(&self, corner: &Reflex, landing: Landing) -> Landing {
        for end in <[u32; 2]>::from(landing.edge) {
            let point = self.at(end);
            if (point - landing.point).norm() < 2.0 * self.shortest && self.suits(corner, point) {
                return Landing { corner: Some(end), point, ..landing };
            }
        }
        landing
    }

    /// Returns the number of the new point.
    fn split_edge(&mut self, landing: &Landing) -> u32 {
        let new = self.points.len() as u32;
        self.points.push(landing.point);
        let (a, b) = landing.edge;
        for (from, to) in [(a, b), (b, a)] {
            if let Some(i) = self.edges.iter().position(|&edge| edge == (from, to)) {
                self.edges[i] = (from, new);
                self.edges.push((new, to));
            }
        }
        new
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
        (length * 1e4).round() / 1e4
            + CROSSING * self.avoid.iter().filter(crosses).count() as f64
            + SLIVER * slivers as f64
    }
}
