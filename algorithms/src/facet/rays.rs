//! Ray-based segmentation: where each family is cut.

use super::{
    Fineness,
    family::{Families, Family},
    footprint::{Follow, Footprint},
    guide::{Guide, interpolate},
    refit::runs,
};
use crate::geometry::range;

/// No facet spans more than this, or a circle would have no area.
pub const WIDEST: f64 = std::f64::consts::TAU / 3.0;
/// A wall's edge shorter than this is its end, and stays one facet.
const WALL_END: f64 = 0.7;

#[derive(Clone, Copy)]
struct Run {
    follow: Follow,
    length: f64,
    is_wall: bool,
}

impl Run {
    fn ends(&self) -> [f64; 2] {
        [self.follow.start, self.follow.start + self.follow.sweep]
    }
}

pub fn cast(families: &mut Families, footprints: &[Footprint], fineness: &Fineness) {
    let mut members: Vec<Vec<Run>> = vec![Vec::new(); families.all.len()];
    for footprint in footprints {
        for follow in footprint.rings.iter().flat_map(|ring| runs(ring)).filter_map(|node| node.follow) {
            let length = follow.sweep.abs() * families.all[follow.family].guide.pace(follow.offset);
            let run = Run { follow, length, is_wall: footprint.is_wall };
            // Openings and axes take the rays of their wall; they give rays only where they are alone.
            if footprint.is_closed() && !footprint.is_opening || members[follow.family].is_empty() {
                members[follow.family].push(run);
            }
        }
    }
    for (family, mut runs) in families.all.iter_mut().zip(members).filter(|(_, runs)| !runs.is_empty()) {
        runs.sort_by_key(|run| (!run.is_wall, (run.length * -1e4).round() as i64));
        family.rays = Caster::new(family, fineness).cast(&runs);
    }
}

struct Caster<'a> {
    family: &'a Family,
    fineness: &'a Fineness,
    rays: Vec<f64>,
    /// Stretches that take no further ray.
    settled: Vec<Follow>,
    efforts: (Vec<f64>, Vec<f64>),
}

impl<'a> Caster<'a> {
    fn new(family: &'a Family, fineness: &'a Fineness) -> Self {
        Self {
            family,
            fineness,
            rays: Vec::new(),
            settled: Vec::new(),
            efforts: family.guide.efforts(family.offsets, fineness),
        }
    }

    fn is_settled(&self, at: f64) -> bool {
        self.settled.iter().any(|follow| self.family.guide.covers(follow.start, follow.sweep, at, -1e-7))
    }

    /// Adds a ray, unless there is one within `spacing`, in the guide's parameter.
    fn add(&mut self, at: f64, spacing: f64) {
        let guide = &self.family.guide;
        if !self.is_settled(at) && self.rays.iter().all(|ray| guide.between(*ray, at).abs() > spacing) {
            self.rays.push(guide.period().map_or(at, |period| at.rem_euclid(period)));
        }
    }

    fn effort(&self, at: f64) -> f64 {
        interpolate(&self.efforts.0, &self.efforts.1, at)
    }

    fn cast(mut self, runs: &[Run]) -> Vec<f64> {
        match self.fineness.segments {
            Some(count) => self.divide_equally(runs, count),
            None => self.keep_ends(runs),
        }
        if let Guide::Free { lengths, .. } = &self.family.guide {
            let (low, high) = range(lengths.iter().copied());
            [low, high].into_iter().for_each(|end| self.add(end, self.fineness.min_facet));
        }
        self.rays.sort_by(f64::total_cmp);
        let lap = self.family.guide.period().and_then(|period| Some(self.rays.first()? + period));
        let fixed: Vec<f64> = self.rays.iter().copied().chain(lap).collect();
        let mut rays = Vec::new();
        for pair in fixed.windows(2) {
            let (from, to) = (self.effort(pair[0]), self.effort(pair[1]));
            let count =
                if self.is_settled((pair[0] + pair[1]) / 2.0) { 1.0 } else { (to - from - 1e-4).ceil().max(1.0) };
            let share = |i| interpolate(&self.efforts.1, &self.efforts.0, from + (to - from) * f64::from(i) / count);
            rays.push(pair[0]);
            rays.extend((1..count as u32).map(share));
        }
        rays.extend(fixed.last().filter(|_| lap.is_none()));
        rays
    }

    /// Kim and Yu: the longest arcs decide, and the rest take their rays.
    fn divide_equally(&mut self, runs: &[Run], count: u32) {
        for Run { follow, .. } in runs {
            let is_circle = matches!(self.family.guide, Guide::Circle(_));
            let count = count.max(if is_circle { (follow.sweep.abs() / WIDEST - 1e-6).ceil() as u32 } else { 1 });
            if !self.is_settled(follow.start + follow.sweep / 2.0) {
                let step = follow.sweep / f64::from(count);
                (0..=count).for_each(|i| self.add(follow.start + step * f64::from(i), step.abs() / 10.0));
                self.settled.push(*follow);
            }
        }
    }

    /// Ying and Lee: rays through the ends of each curved wall, then of each wall that ends on it, then of the rest.
    fn keep_ends(&mut self, runs: &[Run]) {
        let guide = &self.family.guide;
        let spacing = |run: &Run| {
            (0.9 * self.fineness.min_facet).min(run.length / 2.0).max(0.005) / guide.pace(run.follow.offset)
        };
        let walls = &runs[..runs.partition_point(|run| run.is_wall)];
        // The outermost ends come first, so that no face overshoots its last ray by a sliver.
        for run in walls {
            let outermost =
                |end: &f64| !walls.iter().any(|w| guide.covers(w.follow.start, w.follow.sweep, *end, -1e-6));
            run.ends().into_iter().filter(outermost).for_each(|end| self.add(end, spacing(run)));
        }
        for run in walls {
            run.ends().into_iter().for_each(|end| self.add(end, spacing(run)));
            let [from, to] = run.ends().map(|end| self.effort(end));
            let on_another = |other: &Run| {
                other.length > 2.0 * run.length
                    && guide.covers(other.follow.start, other.follow.sweep, run.follow.start, 1e-6)
            };
            if run.length < WALL_END && (to - from).abs() <= 2.0 && walls.iter().any(on_another) {
                self.settled.push(run.follow);
            }
        }
        for run in &runs[walls.len()..] {
            for end in run.ends() {
                if !walls.iter().any(|wall| guide.covers(wall.follow.start, wall.follow.sweep, end, 0.0)) {
                    self.add(end, spacing(run));
                }
            }
        }
    }
}
