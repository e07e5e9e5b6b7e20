//! One step of building a tree: which plane cuts a cell, and what goes to each side.

use rayon::prelude::*;

use super::{Keep, curved, site, splitter::Splitter};
use crate::geometry::{
    Bounds, Partition, Plane, V3,
    draft::Draft,
    max_by, median, range, ring,
    tolerance::{HAIRLINE, NOISE},
};

/// Shorter edges do not extend their face's plane into the air beside them.
const SHORTEST_HINT: f64 = 0.25;

/// A cell with more planes than this to cut by is worth halving.
const MANY_PLANES: usize = 128;

/// So many facets cut a cell by their own planes sooner than others are found. Either way the cells fill the same air.
const FEW_FACETS: usize = 16;

/// An edge of a face, lying on the boundary of a cell that the face does not enter.
struct Hint {
    ends: [V3; 2],
    plane: Plane,
}

/// What the faces in a cell make up, which decides how it is cut.
#[derive(Clone, Copy, PartialEq)]
pub enum Surface {
    Flat,
    Curved,
    /// A convex piece of a curved surface.
    Convex,
}

impl Surface {
    /// How far a face may reach through a plane and not be split. Facets that should meet in one plane miss it by
    /// the rounding of their corners.
    fn slack(self) -> f64 {
        if self == Self::Flat { 10.0 * NOISE } else { HAIRLINE }
    }
}

/// A cell, and the faces that lie in it.
pub struct Task {
    surface: Surface,
    /// Those of the building, as directions.
    axes: [V3; 3],
    /// At the start, how far the cell reaches beyond the faces. They may still be those of several buildings.
    margin: Option<f64>,
    cell: Draft,
    splitters: Vec<Splitter>,
    hints: Vec<Hint>,
    inside: Option<bool>,
}

#[expect(clippy::large_enum_variant, reason = "it is matched as soon as it is returned, and never stored")]
pub enum Step {
    Split(Plane, [Task; 2]),
    Leaf(bool, Draft),
}

impl Task {
    pub fn new(mut splitters: Vec<Splitter>, margin: f64, surface: Surface) -> Self {
        let axes = site::axes(&splitters);
        let cell = Draft::of(&site::cell_about(&splitters, axes, margin));
        splitters.par_sort_by_key(|splitter| splitter.tag);
        Self { surface, axes, margin: Some(margin), cell, splitters, hints: Vec::new(), inside: None }
    }

    pub fn size(&self) -> usize {
        self.splitters.len() + self.hints.len()
    }

    /// The faces of a cut are tagged with `node`.
    pub fn step(mut self, node: u32, keep: Keep, is_inside: &impl Fn(V3) -> bool) -> Step {
        if self.cell.corners().is_empty() {
            // A half that was too small to be a cell.
            return Step::Leaf(keep == Keep::Outside, self.cell);
        }
        if let Some(margin) = self.margin.take()
            && let Some(plane) = site::between_buildings(&self.splitters, self.axes)
        {
            let sides = self.splitters.into_iter().partition(|splitter| splitter.polygon.span(&plane).0 > 0.0);
            return Step::Split(plane, <[_; 2]>::from(sides).map(|side| Self::new(side, margin, self.surface)));
        }
        if self.surface == Surface::Curved && curved::is_convex(&self.splitters) {
            self.surface = Surface::Convex;
        }
        let is_curved = self.surface == Surface::Curved;
        let mut parting = is_curved.then(|| curved::parting_plane(&self.splitters, self.axes)).flatten();
        loop {
            let plane = match parting.take().or_else(|| self.best_plane()) {
                Some(plane) => plane,
                None => {
                    let inside = *self.inside.get_or_insert_with(|| is_inside(self.cell.centre()));
                    let hint = if inside { None } else { self.best_hint() };
                    let Some(plane) = hint else { return Step::Leaf(inside, self.cell) };
                    plane
                }
            };
            let (low, high) = self.cell.span(&plane);
            if low > -10.0 * NOISE || high < 10.0 * NOISE {
                self.splitters.retain(|splitter| splitter.polygon.plane != plane);
                continue;
            }
            let Self { surface, axes, inside, .. } = self;
            let task =
                |cell| Task { surface, axes, margin: None, cell, splitters: Vec::new(), hints: Vec::new(), inside };
            let (front, back) = self.cell.halves(&plane, node);
            let mut children = [task(front.unwrap_or_default()), task(back.unwrap_or_default())];
            deal_hints(self.hints, &plane, &mut children);
            deal_splitters(self.splitters, &plane, keep, &mut children);
            return Step::Split(plane, children);
        }
    }

    /// The plane that carries the most face, with a bias to the middle that keeps large trees shallow.
    fn best_plane(&self) -> Option<Plane> {
        let crowded = self.splitters.len() > 48;
        let corners = self.cell.corners();
        let sample = corners.iter().step_by(corners.len() / 64 + 1);
        let score = |group: &[Splitter]| {
            let area: f64 = group.iter().map(|splitter| splitter.claim).sum();
            if !crowded {
                return area;
            }
            let (low, high) = range(sample.clone().map(|p| group[0].polygon.plane.distance(*p)));
            area * (0.1 + high.min(-low).max(0.0) / (high - low))
        };
        let groups = self.splitters.chunk_by(|a, b| a.tag == b.tag);
        let leader = &max_by(groups.clone(), |group| score(group))?[0];
        let best = leader.polygon.plane;
        if leader.is_facet
            && let Some(plane) = self.plane_between_facets()
        {
            return Some(plane);
        }
        let is_many = self.splitters.len() > MANY_PLANES && groups.count() > MANY_PLANES;
        Some(if is_many { self.halving_plane(&best).unwrap_or(best) } else { best })
    }

    /// In the air about a curved element, the plane of each facet would cut the air of all others.
    fn plane_between_facets(&self) -> Option<Plane> {
        if self.splitters.len() <= FEW_FACETS || curved::is_convex(&self.splitters) {
            return None;
        }
        let plane = curved::parting_plane(&self.splitters, self.axes)?;
        let (low, high) = self.cell.span(&plane);
        (low < -HAIRLINE && high > HAIRLINE).then_some(plane)
    }

    /// A plane of no face, if `best` has nearly all faces on one side. Every face of a dome does, and cutting by those
    /// alone would take time that grows with the square of their number.
    fn halving_plane(&self, best: &Plane) -> Option<Plane> {
        // The share of a sample of the faces that lies wholly on the emptier side.
        let sample =
            || self.splitters.iter().step_by(self.splitters.len() / MANY_PLANES).map(|splitter| &*splitter.polygon);
        let balance = |plane: &Plane| {
            let spans = || sample().filter(|polygon| polygon.plane != *plane).map(|polygon| polygon.span(plane));
            let (front, back) = (spans().filter(|span| span.0 > -NOISE), spans().filter(|span| span.1 < NOISE));
            front.count().min(back.count()) as f64 / sample().count() as f64
        };
        if balance(best) > 0.02 {
            return None;
        }
        let along_axes = |point: V3| V3::from(self.axes.map(|axis| axis.dot(&point)));
        let centres: Vec<V3> = sample().map(|polygon| along_axes(polygon.centre())).collect();
        let axis = Bounds::of(centres.iter().copied()).size().imax();
        let plane = Plane { normal: self.axes[axis], offset: median(centres.iter().map(|centre| centre[axis])) };
        (balance(&plane) > 0.25).then_some(plane)
    }

    fn best_hint(&mut self) -> Option<Plane> {
        self.hints.retain(|hint| {
            let (low, high) = self.cell.span(&hint.plane);
            low < -0.005 && high > 0.005
        });
        // Of many, one near the middle, or a tall facade would be peeled storey by storey.
        let middle = (self.hints.len() > MANY_PLANES).then(|| self.cell.centre());
        let score = |hint: &&Hint| {
            (hint.ends[0] - hint.ends[1]).norm_squared()
                * middle.map_or(1.0, |middle| 1.0 - 1e-4 * hint.plane.distance(middle).abs())
        };
        max_by(&self.hints, score).map(|hint| hint.plane)
    }
}

fn deal_splitters(splitters: Vec<Splitter>, plane: &Plane, keep: Keep, children: &mut [Task; 2]) {
    let slack = children[0].surface.slack();
    children.iter_mut().for_each(|child| child.splitters.reserve(splitters.len() * 5 / 8));
    for mut splitter in splitters.into_iter().filter(|splitter| splitter.polygon.plane != *plane) {
        let span = splitter.polygon.span(plane);
        let side = match Partition::of(span, slack) {
            Partition::Coplanar => continue,
            Partition::Front => 0,
            Partition::Back => 1,
            Partition::Both => {
                let (front, back) = splitter.polygon.halves(plane, 10.0 * NOISE);
                let front = Splitter::weighted(front, splitter.weight);
                children[0].splitters.push(Splitter {
                    is_reversed: splitter.is_reversed,
                    is_facet: splitter.is_facet,
                    ..front
                });
                (splitter.claim, *splitter.polygon) = (splitter.weight * back.area(), back);
                children[1].splitters.push(splitter);
                continue;
            }
        };
        let touches = (span.0 < 1e-6) & (span.1 > -1e-6);
        if keep == Keep::Outside && touches && splitter.polygon.plane.normal.dot(&plane.normal).abs() < 0.8 {
            let on_plane = |&(a, b): &(V3, V3)| plane.distance(a).abs().max(plane.distance(b).abs()) < 1e-6;
            let edges = ring::edges(&splitter.polygon.points).filter(on_plane);
            let long = edges.filter(|(a, b)| (b - a).norm() >= SHORTEST_HINT);
            children[1 - side].hints.extend(long.map(|(a, b)| Hint { ends: [a, b], plane: splitter.polygon.plane }));
        }
        children[side].splitters.push(splitter);
    }
}

fn deal_hints(hints: Vec<Hint>, plane: &Plane, children: &mut [Task; 2]) {
    for hint in hints {
        let [a, b] = hint.ends;
        let (da, db) = (plane.distance(a), plane.distance(b));
        let side = |distance: f64| usize::from(distance < 0.0);
        if da * db < 0.0 && da.abs().min(db.abs()) > 1e-6 {
            let cut = a + (b - a) * (da / (da - db));
            children[side(da)].hints.push(Hint { ends: [a, cut], plane: hint.plane });
            children[side(db)].hints.push(Hint { ends: [cut, b], plane: hint.plane });
        } else if (da + db).abs() > 2e-6 {
            children[side(da + db)].hints.push(hint);
        }
    }
}
