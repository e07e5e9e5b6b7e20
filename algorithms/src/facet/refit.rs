//! Puts a ring onto the facets of the families that it follows.

use super::{
    family::{Families, Family},
    footprint::{Follow, Node},
    recover::FIT,
};
use crate::{
    building::{Corner, Path},
    geometry::{V2, min_by},
};

/// The farthest that a corner slides along its straight edge.
const SLIDE: f64 = 0.12;

/// The ring with consecutive edges along one face joined into one.
pub fn runs(ring: &[Node]) -> Vec<Node> {
    let continues = |a: &Node, b: &Node| match (a.follow, b.follow) {
        (Some(a), Some(b)) => a.family == b.family && (a.offset - b.offset).abs() < FIT && a.sweep * b.sweep >= 0.0,
        _ => false,
    };
    let n = ring.len();
    // An open path ends in a node that follows nothing, so it keeps its start.
    let first = (0..n).find(|&i| !continues(&ring[(i + n - 1) % n], &ring[i])).unwrap_or(0);
    let mut joined: Vec<Node> = Vec::new();
    for node in (first..first + n).map(|i| &ring[i % n]) {
        match (
            joined.last_mut().filter(|last| continues(last, node)).and_then(|last| last.follow.as_mut()),
            node.follow,
        ) {
            (Some(run), Some(more)) => run.sweep += more.sweep,
            _ => joined.push(node.clone()),
        }
    }
    joined
}

impl Family {
    /// Rays are numbered on round a closed guide, and on in a straight line past the ends of an open one.
    pub fn ray(&self, number: i64) -> f64 {
        let count = self.rays.len() as i64;
        match self.guide.period() {
            Some(period) => self.rays[number.rem_euclid(count) as usize] + period * number.div_euclid(count) as f64,
            None => self.rays[number.clamp(0, count - 1) as usize],
        }
    }

    /// The number of the last ray at or before a parameter.
    pub fn ray_before(&self, at: f64) -> i64 {
        let laps = self.guide.period().map_or(0.0, |period| ((at - self.rays[0]) / period).floor());
        let at = at - laps * self.guide.period().unwrap_or(0.0);
        self.rays.partition_point(|&ray| ray <= at) as i64 - 1 + laps as i64 * self.rays.len() as i64
    }

    pub fn corner(&self, number: i64, offset: f64) -> V2 {
        self.guide.corner([number - 1, number, number + 1].map(|i| self.ray(i)), offset)
    }

    /// The facet that holds a parameter, and its neighbours: each with its number and its ends.
    fn facets_near(&self, at: f64, offset: f64) -> [(i64, [V2; 2]); 3] {
        let last = if self.guide.period().is_some() { i64::MAX } else { (self.rays.len() as i64 - 2).max(0) };
        let first = if self.guide.period().is_some() { i64::MIN } else { 0 };
        let number = self.ray_before(at);
        [number, number - 1, number + 1]
            .map(|i| i.clamp(first, last))
            .map(|i| (i, [i, i + 1].map(|i| self.corner(i, offset))))
    }
}

/// Where two lines meet, and the share of the way along the first.
fn crossing([a, b]: [V2; 2], [c, d]: [V2; 2]) -> Option<(V2, f64)> {
    let share = (c - a).perp(&(d - c)) / (b - a).perp(&(d - c));
    share.is_finite().then(|| (a + (b - a) * share, share))
}

/// Where the end of a run lands, and on which facet. `across` is the line of the edge that meets it there.
fn land(family: &Family, at: f64, offset: f64, point: V2, across: Option<[V2; 2]>) -> (i64, V2) {
    let facets = family.facets_near(at, offset);
    let slid = facets.iter().filter_map(|&(number, ends)| {
        let (landing, share) = crossing(ends, across?)?;
        // A corner far from a coarse facet may slide as much farther.
        let reach = SLIDE + 2.0 * (crate::geometry::ring::nearest_on(ends[0], ends[1], point) - point).norm();
        let beyond = family.guide.period().is_none() && number == facets[0].0;
        ((beyond || (-1e-7..=1.0 + 1e-7).contains(&share)) && (landing - point).norm() < reach)
            .then_some((number, landing))
    });
    min_by(slid, |(_, landing)| (landing - point).norm()).unwrap_or_else(|| {
        let (number, [a, b]) = facets[0];
        (number, a + (b - a) * ((point - a).dot(&(b - a)) / (b - a).norm_squared().max(1e-18)))
    })
}

pub fn refit(ring: &[Node], families: &Families, closed: bool) -> Path {
    let nodes = runs(ring);
    let n = nodes.len();
    let end_of = |follow: &Follow| follow.start + follow.sweep;
    // The line along which edge `i` reaches its start or its end.
    let line = |i: usize, at_end: bool| match nodes[i].follow {
        _ if n == 1 || !closed && i == n - 1 => None,
        Some(follow) => {
            let at = if at_end {
                end_of(&follow) - 1e-7 * follow.sweep.signum()
            } else {
                follow.start + 1e-7 * follow.sweep.signum()
            };
            Some(families.all[follow.family].facets_near(at, follow.offset)[0].1)
        }
        None => Some([nodes[i].corner.point, nodes[(i + 1) % n].corner.point]),
    };
    let mut path: Path = Vec::new();
    for i in 0..n {
        let (before, after) = ((i + n - 1) % n, (i + 1) % n);
        let Some(follow) = nodes[i].follow else {
            match path.last_mut().filter(|_| nodes[before].follow.is_some()) {
                Some(landed) => landed.bend = nodes[i].corner.bend.clone(),
                None if nodes[before].follow.is_none() => path.push(nodes[i].corner.clone()),
                None => {}
            }
            continue;
        };
        let family = &families.all[follow.family];
        let (first, start) = land(family, follow.start, follow.offset, nodes[i].corner.point, line(before, true));
        let (last, end) = land(family, end_of(&follow), follow.offset, nodes[after].corner.point, line(after, false));
        let between: Vec<i64> =
            if follow.sweep > 0.0 { (first + 1..=last).collect() } else { (last + 1..=first).rev().collect() };
        let corners = between.into_iter().map(|number| family.corner(number, follow.offset));
        path.extend(std::iter::once(start).chain(corners).chain([end]).map(Corner::from));
    }
    path.dedup_by(|next, kept| {
        let same = (next.point - kept.point).norm() < 1e-4;
        if same {
            kept.bend = next.bend.clone();
        }
        same
    });
    if closed && path.len() > 1 && (path[0].point - path[path.len() - 1].point).norm() < 1e-4 {
        path.pop();
    }
    path
}
