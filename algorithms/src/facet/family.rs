//! Gathers the curves that share a guide, and finds the edges of other products that follow them.

use rustc_hash::FxHashMap;

use super::{
    COARSEST, Fineness, Method,
    footprint::{Follow, Footprint, Node},
    guide::Guide,
    recover::{self, FIT, Recovered, turn},
};
use crate::{
    building::Bend,
    geometry::{Index, Matrix, V2, min_by, range, ring},
    ids::ProductId,
};

/// A corner this near a curved face lies on it.
pub const CONTACT: f64 = 0.004;
/// A slab this far above or below a wall still follows it.
const STOREY_GAP: f64 = 0.6;
/// The two faces of a wall are at most this far apart.
pub const THICKEST: f64 = 1.3;

pub struct Family {
    pub guide: Guide,
    /// The least and greatest offset of its curves.
    pub offsets: (f64, f64),
    /// The parameters of its rays, ascending.
    pub rays: Vec<f64>,
    /// The only product that may join, when each is cut on its own.
    owner: Option<ProductId>,
    /// A family of polylines that are coarse and parallel already is left alone.
    active: bool,
}

/// A curved face that corners may lie on.
struct Track {
    follow: Follow,
    slack: f64,
    heights: (f64, f64),
    points: Vec<V2>,
    footprint: usize,
}

pub struct Families {
    pub all: Vec<Family>,
    by_centre: FxHashMap<(i64, i64), Vec<usize>>,
    tracks: Vec<Track>,
    method: Method,
}

impl Families {
    /// Also marks, in the footprints, the edges that follow a family.
    pub fn find(footprints: &mut [Footprint], fineness: &Fineness, method: Method) -> Self {
        let mut families = Self { all: Vec::new(), by_centre: FxHashMap::default(), tracks: Vec::new(), method };
        let mut order: Vec<usize> = (0..footprints.len()).collect();
        order.sort_by_key(|&i| !footprints[i].is_wall);
        for &i in &order {
            families.add_arcs(i, &mut footprints[i], fineness);
        }
        for &i in order.iter().filter(|&&i| footprints[i].is_closed() && !footprints[i].is_opening) {
            families.add_polylines(i, &footprints[i], fineness);
            if footprints[i].is_wall {
                families.add_curves(i, &footprints[i], fineness);
            }
        }
        families.tracks.retain(|track| families.all[track.follow.family].active);
        families.tracks.iter().for_each(|track| footprints[track.footprint].leads = true);
        families.mark_followers(footprints);
        families
    }

    /// Those of the curved faces that a family cuts.
    pub fn offsets(&self, family: usize) -> Vec<f64> {
        self.tracks.iter().filter(|track| track.follow.family == family).map(|track| track.follow.offset).collect()
    }

    fn owner(&self, footprint: &Footprint) -> Option<ProductId> {
        (self.method != Method::Coordinated).then_some(footprint.product)
    }

    fn add_family(&mut self, guide: Guide, offset: f64, owner: Option<ProductId>) -> usize {
        self.all.push(Family { guide, offsets: (offset, offset), rays: Vec::new(), owner, active: false });
        self.all.len() - 1
    }

    /// The family about whose centre `points` lie, to within `reach` of `centre`; a new one if there is none.
    fn circle(
        &mut self,
        centre: V2,
        reach: f64,
        points: &[V2],
        owner: Option<ProductId>,
        fineness: &Fineness,
    ) -> usize {
        let cell = ((centre.x * 2.0).floor() as i64, (centre.y * 2.0).floor() as i64);
        let radius = (points[0] - centre).norm();
        let suits = |family: &Family| {
            let Guide::Circle(known) = family.guide else { return false };
            let (low, high) = range(points.iter().map(|p| (p - known).norm()));
            // A column at the centre of a hall must not force its coarse step on the hall.
            let (least, greatest) = (family.offsets.0.min(radius), family.offsets.1.max(radius));
            let apart = radius < family.offsets.0 - THICKEST || radius > family.offsets.1 + THICKEST;
            family.owner == owner
                && (known - centre).norm() <= reach
                && high - low < 3.0 * FIT
                && !(apart && fineness.step(least, least) > fineness.step(greatest, greatest).max(fineness.angle))
        };
        let cells = (0..9).map(|i| (cell.0 + i % 3 - 1, cell.1 + i / 3 - 1));
        let known = cells
            .filter_map(|cell| self.by_centre.get(&cell))
            .flatten()
            .copied()
            .filter(|&i| suits(&self.all[i]))
            .min();
        known.unwrap_or_else(|| {
            let family = self.add_family(Guide::Circle(centre), radius, owner);
            self.by_centre.entry(cell).or_default().push(family);
            family
        })
    }

    /// How `points` run along a family. Faces that nearly coincide get one offset.
    fn course(&mut self, family: usize, points: &[V2]) -> Follow {
        let Family { guide, offsets, .. } = &mut self.all[family];
        let located: Vec<(f64, f64)> = points.iter().map(|p| guide.locate(*p)).collect();
        let offset = located.iter().map(|at| at.1).sum::<f64>() / located.len() as f64;
        let same = |track: &&Track| track.follow.family == family && (track.follow.offset - offset).abs() < FIT;
        let offset = self.tracks.iter().rev().take(2000).find(same).map_or(offset, |track| track.follow.offset);
        *offsets = (offsets.0.min(offset), offsets.1.max(offset));
        let sweep = located.windows(2).map(|pair| guide.between(pair[0].0, pair[1].0)).sum();
        Follow { family, offset, start: located[0].0, sweep }
    }

    fn add_arcs(&mut self, number: usize, footprint: &mut Footprint, fineness: &Fineness) {
        let (owner, heights) = (self.owner(footprint), footprint.heights());
        let is_face = footprint.is_closed() && !footprint.is_opening;
        for ring in &mut footprint.rings {
            for i in 0..ring.len() {
                let Bend::Arc { centre, sweep } = ring[i].corner.bend else { continue };
                let mut points = ring[i].corner.sampled((sweep.abs() / 2.0).min(0.3)).into_vec();
                points.push(ring[(i + 1) % ring.len()].corner.point);
                let family = self.circle(centre, 0.02, &points, owner, fineness);
                let follow = self.course(family, &points);
                self.all[family].active = true;
                ring[i].follow = Some(follow);
                if is_face {
                    self.tracks.push(Track { follow, slack: CONTACT, heights, points, footprint: number });
                }
            }
        }
    }

    /// A polyline counts as an arc if it is a whole circle, or if its wall has another arc about the same centre.
    fn add_polylines(&mut self, number: usize, footprint: &Footprint, fineness: &Fineness) {
        let mut runs: Vec<Recovered> = footprint.rings.iter().flat_map(|ring| recover::arcs(ring)).collect();
        runs.retain(|run| footprint.is_wall || run.points.first() == run.points.last());
        runs.sort_by_key(|run| std::cmp::Reverse(run.points.len()));
        let owner = self.owner(footprint);
        let families: Vec<usize> =
            runs.iter().map(|run| self.circle(run.centre, 0.4, &run.points, owner, fineness)).collect();
        for (i, run) in runs.iter().enumerate() {
            let family = families[i];
            let partners: Vec<&Recovered> =
                (0..runs.len()).filter(|&j| j != i && families[j] == family).map(|j| &runs[j]).collect();
            if partners.is_empty() && run.points.first() != run.points.last() && !self.all[family].active {
                continue;
            }
            let follow = self.course(family, &run.points);
            let angles = run.points.windows(2).map(|pair| turn(pair[0] - run.centre, pair[1] - run.centre).abs());
            let widest = range(angles).1;
            let Family { guide, offsets, active, .. } = &mut self.all[family];
            *active |= footprint.leads
                || fineness.segments.is_some()
                || widest < 0.49 * fineness.step(offsets.1, offsets.1) && follow.sweep.abs() > 6.0 * widest
                || partners.iter().any(|other| !are_parallel(guide, &run.points, &other.points));
            let slack = CONTACT + follow.offset * (1.0 - (widest / 2.0).cos());
            self.tracks.push(Track {
                follow,
                slack,
                heights: footprint.heights(),
                points: run.points.clone(),
                footprint: number,
            });
        }
    }

    /// An ellipse or spline becomes a guide, unless it runs beside one that is known.
    fn add_curves(&mut self, number: usize, footprint: &Footprint, fineness: &Fineness) {
        let owner = self.owner(footprint);
        let mut curves: Vec<Vec<V2>> = footprint.rings.iter().flat_map(|ring| curves(ring)).collect();
        curves.sort_by(|a, b| ring::perimeter(b).total_cmp(&ring::perimeter(a)));
        for points in curves {
            let spread = |family: &Family| {
                let Guide::Free { .. } = family.guide else { return None };
                let (low, high) = range(points.iter().step_by(4).map(|p| family.guide.locate(*p).1));
                let beside = family.owner == owner && high.max(-low) < THICKEST;
                Some(high - low).filter(|spread| beside && *spread < 2.0 * fineness.max_deviation)
            };
            let known = self.all.iter().enumerate().find_map(|(i, family)| Some((i, spread(family)?)));
            let (family, spread) =
                known.unwrap_or_else(|| (self.add_family(Guide::free(points.clone()), 0.0, owner), 0.0));
            self.all[family].active = true;
            let follow = self.course(family, &points);
            self.tracks.push(Track {
                follow,
                slack: CONTACT + spread,
                heights: footprint.heights(),
                points,
                footprint: number,
            });
        }
    }

    /// Marks the edges whose two ends lie on one curved face: polylines, and the ends of other walls.
    fn mark_followers(&self, footprints: &mut [Footprint]) {
        if self.tracks.is_empty() {
            return;
        }
        let extent = |track: &Track| {
            let corners = ring::rectangle_about(&track.points, 0.1 + 0.02 * track.follow.offset.abs());
            [corners[0].push(track.heights.0 - STOREY_GAP), corners[2].push(track.heights.1 + STOREY_GAP)]
        };
        let index = Index::new(Matrix::identity(), self.tracks.iter().map(extent));
        for footprint in footprints {
            let (owner, (low, high), closed) = (self.owner(footprint), footprint.heights(), footprint.is_closed());
            let on_tracks = |point: V2| -> Vec<(&Track, f64, f64)> {
                let tracks = index.near([point.push(low), point.push(high)], 0.0).into_iter().map(|i| &self.tracks[i]);
                let placed = tracks.filter_map(|track| {
                    let (Follow { offset, start, sweep, .. }, family) = (track.follow, &self.all[track.follow.family]);
                    let (at, across) = family.guide.locate(point);
                    let on = (across - offset).abs() <= track.slack
                        && family.guide.covers(start, sweep, at, 0.1 / family.guide.pace(offset));
                    (on && family.owner == owner).then_some((track, at, (across - offset).abs()))
                });
                placed.collect()
            };
            // An opening's straight edges are those of the door or window in it.
            let movable =
                |node: &Node| node.follow.is_none() && (!footprint.is_opening || node.corner.bend == Bend::Curve);
            for ring in &mut footprint.rings {
                let on: Vec<_> = ring.iter().map(|node| on_tracks(node.corner.point)).collect();
                for i in 0..ring.len() - usize::from(!closed) {
                    if movable(&ring[i]) {
                        ring[i].follow = self.along(&on[i], &on[(i + 1) % on.len()]);
                    }
                }
            }
        }
    }

    fn along(&self, from: &[(&Track, f64, f64)], to: &[(&Track, f64, f64)]) -> Option<Follow> {
        let pairs = from.iter().flat_map(|a| to.iter().map(move |b| (a, b)));
        let follows = pairs.filter_map(|(&(track, start, miss), &(other, end, also_miss))| {
            let Follow { family, offset, .. } = track.follow;
            let guide = &self.all[family].guide;
            let sweep = guide.between(start, end);
            let longest = if let Guide::Circle(_) = guide { COARSEST + 0.01 } else { 0.8 };
            let same_face = other.follow.family == family && (other.follow.offset - offset).abs() < FIT;
            (same_face && sweep.abs() <= longest).then_some((Follow { family, offset, start, sweep }, miss + also_miss))
        });
        min_by(follows, |follow| follow.1).map(|follow| follow.0)
    }
}

/// Whether each inner facet of `points` that lies beside `other` is parallel to one of its facets. The facets themselves
/// are compared, since a centre that was recovered from them is less exact.
fn are_parallel(guide: &Guide, points: &[V2], other: &[V2]) -> bool {
    let rays: Vec<f64> = other.iter().map(|p| guide.locate(*p).0).collect();
    let sweep: f64 = rays.windows(2).map(|pair| guide.between(pair[0], pair[1])).sum();
    let direction = |facet: &[V2]| (facet[1] - facet[0]).normalize();
    points[1..points.len() - 1].windows(2).all(|facet| {
        let is_beside = facet.iter().all(|&corner| guide.covers(rays[0], sweep, guide.locate(corner).0, 0.0));
        let (_, radius) = guide.locate(facet[0]);
        !is_beside || other.windows(2).any(|own| direction(own).perp(&direction(facet)).abs() * radius < 5.0 * FIT)
    })
}

/// The points of each sampled curve in a ring. A sharp corner ends a curve.
fn curves(ring: &[Node]) -> Vec<Vec<V2>> {
    let n = ring.len();
    let point = |i: usize| ring[i % n].corner.point;
    let curved = |i: usize| ring[i % n].corner.bend == Bend::Curve;
    let continues =
        |i: usize| curved(i + n - 1) && turn(point(i) - point(i + n - 1), point(i + 1) - point(i)).abs() < 0.3;
    let first = (0..n).find(|&i| !continues(i)).unwrap_or(0);
    let mut found: Vec<Vec<V2>> = Vec::new();
    for i in (first..first + n).filter(|&i| curved(i)) {
        match found.last_mut() {
            Some(points) if continues(i) => points.push(point(i + 1)),
            _ => found.push(vec![point(i), point(i + 1)]),
        }
    }
    found
}
