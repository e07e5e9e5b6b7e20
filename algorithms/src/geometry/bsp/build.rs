//! Grows a tree on all threads, depth first, so that the faces in hand stay in the cache.
//!
//! Threads number nodes in no fixed order. The tree is numbered afresh, level by level, and so is the same on every run.

use std::sync::{
    Mutex, PoisonError,
    atomic::{AtomicUsize, Ordering},
};

use rayon::{Scope, prelude::*};

use super::{
    Bsp, Keep, Locator, Node,
    budget::{self, OverBudget},
    cut::{Step, Surface, Task},
    splitter::Splitter,
};
use crate::geometry::{Convex, V3};

/// A cell with fewer faces than this is not worth handing to another thread.
const SHARED: usize = 64;

/// A node under its first number, with its cell if that is kept.
type Grown = (usize, Node, Option<Convex>);

struct Growth<F> {
    keep: Keep,
    is_inside: F,
    /// The most nodes.
    budget: usize,
    count: AtomicUsize,
    done: Mutex<Vec<Vec<Grown>>>,
}

impl<F: Fn(V3) -> bool + Sync> Growth<F> {
    fn is_over_budget(&self) -> bool {
        self.count.load(Ordering::Relaxed) > self.budget
    }

    fn grow<'a>(&'a self, scope: &Scope<'a>, root: (usize, Task)) {
        let (mut stack, mut grown) = (vec![root], Vec::new());
        while let Some((number, task)) = stack.pop() {
            if self.is_over_budget() {
                return;
            }
            match task.step(number as u32, self.keep, &self.is_inside) {
                Step::Split(plane, [front, back]) => {
                    let first = self.count.fetch_add(2, Ordering::Relaxed);
                    grown.push((number, Node::Split { plane, first }, None));
                    if front.size().min(back.size()) > SHARED {
                        scope.spawn(move |scope| self.grow(scope, (first, front)));
                    } else {
                        stack.push((first, front));
                    }
                    stack.push((first + 1, back));
                }
                Step::Leaf(inside, cell) => {
                    let kept = (inside == (self.keep == Keep::Inside)).then(|| cell.finished());
                    grown.push((number, Node::Leaf { inside, cell: None }, kept));
                }
            }
        }
        self.done.lock().unwrap_or_else(PoisonError::into_inner).push(grown);
    }
}

impl Bsp {
    /// Partitions a box that reaches `margin` beyond the faces. `is_inside` is asked about one point of each cell.
    pub fn build(
        splitters: Vec<Splitter>,
        margin: f64,
        keep: Keep,
        is_inside: impl Fn(V3) -> bool + Sync,
    ) -> Result<Self, OverBudget> {
        let budget = budget::of_air(splitters.len());
        Self::grown(Task::new(splitters, margin, Surface::Flat), keep, budget, is_inside)
    }

    /// All cells into which the faces of zones cut a box about them.
    pub(crate) fn of_zones(faces: Vec<Splitter>) -> Result<Self, OverBudget> {
        let budget = budget::of_zones(faces.len());
        Self::grown(Task::new(faces, 1.0, Surface::Flat), Keep::Inside, budget, |_| true)
    }

    /// The same for the inside of one solid. A curved one comes apart into short prisms.
    pub(crate) fn of_solid(
        faces: Vec<Splitter>,
        is_curved: bool,
        is_inside: impl Fn(V3) -> bool + Sync,
    ) -> Result<Self, OverBudget> {
        let budget = budget::of_solid(faces.len());
        let surface = if is_curved { Surface::Curved } else { Surface::Flat };
        Self::grown(Task::new(faces, 1.0, surface), Keep::Inside, budget, is_inside)
    }

    fn grown(root: Task, keep: Keep, budget: usize, is_inside: impl Fn(V3) -> bool + Sync) -> Result<Self, OverBudget> {
        let growth = Growth { keep, is_inside, budget, count: AtomicUsize::new(1), done: Mutex::default() };
        rayon::in_place_scope(|scope| growth.grow(scope, (0, root)));
        if growth.is_over_budget() {
            return Err(OverBudget);
        }
        let mut grown: Vec<_> = (0..growth.count.into_inner()).map(|_| None).collect();
        for (number, node, cell) in
            growth.done.into_inner().unwrap_or_else(PoisonError::into_inner).into_iter().flatten()
        {
            grown[number] = Some((node, cell));
        }
        prune(&mut grown);
        Ok(Self::by_level(grown))
    }

    fn by_level(mut grown: Vec<Option<(Node, Option<Convex>)>>) -> Self {
        let mut locator = Locator { nodes: Vec::with_capacity(grown.iter().flatten().count()) };
        let mut cells = Vec::new();
        let (mut order, mut numbers) = (vec![0], vec![0; grown.len()]);
        while let Some((mut node, kept)) = order.get(locator.nodes.len()).and_then(|&old| grown[old].take()) {
            numbers[order[locator.nodes.len()]] = locator.nodes.len() as u32;
            match &mut node {
                Node::Split { first, .. } => {
                    order.extend([*first, *first + 1]);
                    *first = order.len() - 2;
                }
                Node::Leaf { cell, .. } => *cell = kept.is_some().then_some(cells.len()),
            }
            locator.nodes.push(node);
            cells.extend(kept);
        }
        cells.par_iter_mut().with_min_len(1024).for_each(|cell| {
            cell.faces.iter_mut().for_each(|face| face.tag = *numbers.get(face.tag as usize).unwrap_or(&face.tag));
        });
        Self { locator, cells }
    }
}

/// Joins sibling leaves that hold no cell, so that polygons are not cut by planes that decide nothing.
fn prune(grown: &mut [Option<(Node, Option<Convex>)>]) {
    for i in (0..grown.len()).rev() {
        if let Some((Node::Split { first, .. }, _)) = grown[i]
            && let [Some((Node::Leaf { inside, .. }, None)), Some((Node::Leaf { .. }, None))] = grown[first..first + 2]
        {
            grown[i] = Some((Node::Leaf { inside, cell: None }, None));
            (grown[first], grown[first + 1]) = (None, None);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::Bounds;

    /// So many plates along each axis, which all cross.
    fn lattice(count: u32) -> Vec<Splitter> {
        let plate = |number: u32| {
            let axis = number as usize % 3;
            let mut bounds = Bounds::of([V3::zeros(), V3::repeat(f64::from(count) + 1.0)]);
            bounds.high[axis] = f64::from(number / 3 + 1);
            Convex::cuboid(&bounds).faces[2 * axis].clone()
        };
        Splitter::on_shared_planes(&Vec::from_iter((0..3 * count).map(plate)), 1e-4)
    }

    #[test]
    fn zones_whose_planes_cut_too_many_cells_are_given_up() {
        assert_eq!(Bsp::of_zones(lattice(9)).map(|tree| tree.cells.len()), Ok(1000));
        assert_eq!(Bsp::of_zones(lattice(50)).err(), Some(OverBudget));
    }
}
