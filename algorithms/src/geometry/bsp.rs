//! Binary space partitioning.
//!
//! A box is cut by the planes of faces until no face is left inside any cell. Each cell then lies wholly inside or
//! wholly outside the solids, and one point decides which. Asking a point, and not the direction of the last face,
//! is what lets the solids cross, overlap and repeat one another.
//!
//! Trees are built level by level and walked with a stack, so no input can overflow the call stack.

use rayon::prelude::*;

use super::{Bounds, Convex, Partition, Plane, Polygon, V3, ring, tolerance::NOISE};

/// Faces of at least this mean width cut first, which keeps the cell of a slit or a doorway within its wall.
const BROAD: f64 = 0.5;
/// Shorter edges do not extend their face's plane into the air beside them.
const SHORTEST_HINT: f64 = 0.25;

/// A cell with more planes than this to cut by is worth halving.
const MANY_PLANES: usize = 128;

/// A face to cut by. Coplanar faces have the same plane and the same `polygon.tag`.
pub struct Splitter {
    polygon: Polygon,
    weight: f64,
    /// Its area times its weight.
    claim: f64,
}

impl Splitter {
    pub fn new(polygon: Polygon) -> Self {
        let width = 2.0 * polygon.area() / ring::perimeter(&polygon.points);
        Self::weighted(polygon, if width >= BROAD { 1.0 } else { 1e-5 * width })
    }

    fn weighted(polygon: Polygon, weight: f64) -> Self {
        Self { claim: weight * polygon.area(), polygon, weight }
    }
}

/// The cells that a tree remembers.
#[derive(Clone, Copy, PartialEq)]
pub enum Keep {
    Inside,
    /// Outside cells are also cut where a face ends beside them, so that each mouth of a passage lies between cells.
    Outside,
}

enum Node {
    /// The front child is `first`, and the back child follows it.
    Split {
        plane: Plane,
        first: usize,
    },
    Leaf {
        inside: bool,
        cell: Option<usize>,
    },
}

pub struct Bsp {
    nodes: Vec<Node>,
    /// The kept cells. A face's tag is the node that cut it, or [`Convex::BOX`].
    pub cells: Vec<Convex>,
}

/// A piece of a polygon, and the leaf that it came to.
pub struct Fragment {
    pub polygon: Polygon,
    pub inside: bool,
    pub cell: Option<usize>,
}

/// An edge of a face, lying on the boundary of a cell that the face does not enter.
struct Hint {
    ends: [V3; 2],
    plane: Plane,
}

struct Task {
    cell: Convex,
    splitters: Vec<Splitter>,
    hints: Vec<Hint>,
    inside: Option<bool>,
}

enum Step {
    Split(Plane, Box<[Task; 2]>),
    Leaf(bool, Convex),
}

impl Bsp {
    /// Partitions `bounds`. `is_inside` is asked about one point of each cell.
    pub fn build(
        bounds: &Bounds,
        mut splitters: Vec<Splitter>,
        keep: Keep,
        is_inside: impl Fn(V3) -> bool + Sync,
    ) -> Self {
        splitters.par_sort_by_key(|splitter| splitter.polygon.tag);
        let mut tree = Self { nodes: Vec::new(), cells: Vec::new() };
        let mut level = vec![Task { cell: Convex::cuboid(bounds), splitters, hints: Vec::new(), inside: None }];
        while !level.is_empty() {
            let (base, count) = (tree.nodes.len(), level.len());
            let step = |(i, task): (usize, Task)| task.step((base + i) as u32, keep, &is_inside);
            let steps: Vec<Step> = if count + level.iter().map(|task| task.splitters.len()).sum::<usize>() > 200 {
                level.into_par_iter().enumerate().map(step).collect()
            } else {
                level.into_iter().enumerate().map(step).collect()
            };
            level = Vec::new();
            for step in steps {
                match step {
                    Step::Split(plane, children) => {
                        tree.nodes.push(Node::Split { plane, first: base + count + level.len() });
                        level.extend(*children);
                    }
                    Step::Leaf(inside, cell) => {
                        let kept = (inside == (keep == Keep::Inside)).then_some(tree.cells.len());
                        tree.cells.extend(kept.map(|_| cell));
                        tree.nodes.push(Node::Leaf { inside, cell: kept });
                    }
                }
            }
        }
        tree.prune();
        tree
    }

    /// Joins sibling leaves that hold no cell, so that polygons are not cut by planes that decide nothing.
    fn prune(&mut self) {
        for i in (0..self.nodes.len()).rev() {
            if let Node::Split { first, .. } = self.nodes[i]
                && let [Node::Leaf { inside, cell: None }, Node::Leaf { cell: None, .. }] = self.nodes[first..first + 2]
            {
                self.nodes[i] = Node::Leaf { inside, cell: None };
            }
        }
    }

    /// The kept cell that holds a point.
    pub fn locate(&self, point: V3) -> Option<usize> {
        let mut node = 0;
        loop {
            match &self.nodes[node] {
                Node::Split { plane, first } => node = first + usize::from(plane.distance(point) < 0.0),
                Node::Leaf { cell, .. } => return *cell,
            }
        }
    }

    /// Cuts a polygon by the tree. Where it lies in a plane of the tree, it goes to the side that `towards` points to.
    pub fn fragments(&self, polygon: Polygon, towards: V3, noise: f64) -> Vec<Fragment> {
        self.descend(0, polygon, towards, noise)
    }

    /// What lies on the other side of a face of a kept cell.
    pub fn across(&self, face: &Polygon) -> Vec<Fragment> {
        let Some(Node::Split { plane, first }) = self.nodes.get(face.tag as usize) else { return Vec::new() };
        let other = first + usize::from(plane.normal.dot(&face.plane.normal) < 0.0);
        self.descend(other, face.clone(), face.plane.normal, NOISE)
    }

    fn descend(&self, start: usize, polygon: Polygon, towards: V3, noise: f64) -> Vec<Fragment> {
        let (mut found, mut stack) = (Vec::new(), vec![(start, polygon)]);
        while let Some((node, polygon)) = stack.pop() {
            match &self.nodes[node] {
                &Node::Leaf { inside, cell } => found.push(Fragment { polygon, inside, cell }),
                Node::Split { plane, first } => match polygon.partition(plane, noise) {
                    Partition::Front => stack.push((*first, polygon)),
                    Partition::Back => stack.push((first + 1, polygon)),
                    Partition::Coplanar => stack.push((first + usize::from(plane.normal.dot(&towards) < 0.0), polygon)),
                    Partition::Both(front, back) => stack.extend([(*first, front), (first + 1, back)]),
                },
            }
        }
        found
    }

    /// The volume that a convex solid shares with each kept cell.
    pub fn shares(&self, solid: &Convex) -> Vec<(usize, f64)> {
        let (mut found, mut stack) = (Vec::new(), vec![(0, solid.clone())]);
        while let Some((node, part)) = stack.pop() {
            match &self.nodes[node] {
                Node::Leaf { cell, .. } => found.extend(cell.map(|cell| (cell, part.volume()))),
                Node::Split { plane, first } => {
                    let (front, back) = part.split(plane, 0);
                    stack.extend(front.map(|p| (*first, p)).into_iter().chain(back.map(|p| (first + 1, p))));
                }
            }
        }
        found
    }
}

impl Task {
    fn step(mut self, node: u32, keep: Keep, is_inside: &impl Fn(V3) -> bool) -> Step {
        loop {
            let plane = match self.best_plane() {
                Some(plane) => plane,
                None => {
                    let inside = *self.inside.get_or_insert_with(|| is_inside(self.cell.centre()));
                    match self.best_hint().filter(|_| !inside) {
                        Some(plane) => plane,
                        None => return Step::Leaf(inside, self.cell),
                    }
                }
            };
            let (low, high) = self.cell.span(&plane);
            if low > -10.0 * NOISE || high < 10.0 * NOISE {
                self.splitters.retain(|splitter| splitter.polygon.plane != plane);
                continue;
            }
            let inside = self.inside;
            let task = |cell| Task { cell, splitters: Vec::new(), hints: Vec::new(), inside };
            let mut children = match self.cell.split(&plane, node) {
                (Some(front), Some(back)) => [task(front), task(back)],
                (front, back) => {
                    // Too small to cut: what is left of the cell is not worth keeping.
                    let rest = front.or(back).unwrap_or(Convex { faces: Vec::new() });
                    return Step::Leaf(keep == Keep::Outside, rest);
                }
            };
            deal_hints(self.hints, &plane, &mut children);
            deal_splitters(self.splitters, &plane, keep, &mut children);
            return Step::Split(plane, Box::new(children));
        }
    }

    /// The plane that carries the most face, with a bias to the middle that keeps large trees shallow.
    fn best_plane(&self) -> Option<Plane> {
        let crowded = self.splitters.len() > 48;
        let corners: Vec<V3> =
            if crowded { self.cell.points().step_by(self.cell.faces.len() / 24 + 1).collect() } else { Vec::new() };
        let score = |group: &[Splitter]| {
            let area: f64 = group.iter().map(|splitter| splitter.claim).sum();
            if !crowded {
                return area;
            }
            let (low, high) = super::range(corners.iter().map(|p| group[0].polygon.plane.distance(*p)));
            area * (0.1 + high.min(-low).max(0.0) / (high - low))
        };
        let groups = self.splitters.chunk_by(|a, b| a.polygon.tag == b.polygon.tag);
        let best = super::max_by(groups.clone(), |group| score(group))?[0].polygon.plane;
        Some(if groups.count() > MANY_PLANES { self.halving_plane(&best).unwrap_or(best) } else { best })
    }

    /// A plane of no face, if `best` has nearly all faces on one side. Every face of a dome does, and cutting by those
    /// alone would take time that grows with the square of their number.
    fn halving_plane(&self, best: &Plane) -> Option<Plane> {
        // The share of a sample of the faces that lies wholly on the emptier side.
        let sample =
            || self.splitters.iter().step_by(self.splitters.len() / MANY_PLANES).map(|splitter| &splitter.polygon);
        let balance = |plane: &Plane| {
            let spans = || sample().filter(|polygon| polygon.plane != *plane).map(|polygon| polygon.span(plane));
            let (front, back) = (spans().filter(|span| span.0 > -NOISE), spans().filter(|span| span.1 < NOISE));
            front.count().min(back.count()) as f64 / sample().count() as f64
        };
        if balance(best) > 0.02 {
            return None;
        }
        let centres: Vec<V3> = sample().map(Polygon::centre).collect();
        let axis = Bounds::of(centres.iter().copied()).size().imax();
        let plane =
            Plane { normal: V3::ith(axis, 1.0), offset: super::median(centres.iter().map(|centre| centre[axis])) };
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
        super::max_by(&self.hints, score).map(|hint| hint.plane)
    }
}

fn deal_splitters(splitters: Vec<Splitter>, plane: &Plane, keep: Keep, children: &mut [Task; 2]) {
    for splitter in splitters.into_iter().filter(|splitter| splitter.polygon.plane != *plane) {
        let side = match splitter.polygon.partition(plane, 10.0 * NOISE) {
            Partition::Coplanar => continue,
            Partition::Front => 0,
            Partition::Back => 1,
            Partition::Both(front, back) => {
                children[0].splitters.push(Splitter::weighted(front, splitter.weight));
                children[1].splitters.push(Splitter::weighted(back, splitter.weight));
                continue;
            }
        };
        if keep == Keep::Outside && splitter.polygon.plane.normal.dot(&plane.normal).abs() < 0.8 {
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
