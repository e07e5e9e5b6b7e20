//! A spatial index whose boxes follow the building's own axes, so that a turned building costs no more.
//!
//! It is a tree of boxes, each halved across its longest side. A packed R-tree cuts all sides equally often, which
//! leaves a tower with nodes as thin as needles.

use rayon::prelude::*;

use super::{Bounds, Matrix, V3};

/// The most items in a leaf.
const LEAF: usize = 4;
/// The levels of a tree whose nodes can be counted in 32 bits.
const DEEPEST: usize = 32;

type Entry = (Bounds, usize);

pub struct Index {
    axes: Matrix,
    entries: Vec<Entry>,
    /// A complete tree, each node followed by its two subtrees. A node's entries are halved between them.
    nodes: Vec<Bounds>,
}

/// Fills in a tree, and orders its entries. It recurses only as deep as the logarithm of their number.
fn build(nodes: &mut [Bounds], entries: &mut [Entry]) {
    let [node, below @ ..] = nodes else { return };
    *node = entries.iter().fold(*node, |all, entry| all.joined(&entry.0));
    if below.is_empty() {
        return;
    }
    let (axis, half) = (Bounds::of(entries.iter().map(|entry| entry.0.centre())).size().imax(), entries.len() / 2);
    let middle = |entry: &Entry| entry.0.low[axis] + entry.0.high[axis];
    entries.select_nth_unstable_by(half, |a, b| middle(a).total_cmp(&middle(b)));
    let ((first, second), (low, high)) = (below.split_at_mut(below.len() / 2), entries.split_at_mut(half));
    if half > 1000 {
        rayon::join(|| build(first, low), || build(second, high));
    } else {
        build(first, low);
        build(second, high);
    }
}

impl Index {
    /// Indexes items by their points. `axes` turns a point into the frame of the boxes.
    pub fn new<P: IntoIterator<Item = V3>>(axes: Matrix, items: impl IntoIterator<Item = P>) -> Self {
        Self::of_boxes(axes, items.into_iter().map(|points| turned_box(&axes, points)))
    }

    /// The same for many items, on all threads.
    pub fn of_many<P: IntoIterator<Item = V3>>(axes: Matrix, items: impl IndexedParallelIterator<Item = P>) -> Self {
        Self::of_boxes(axes, items.map(|points| turned_box(&axes, points)).collect::<Vec<_>>().into_iter())
    }

    fn of_boxes(axes: Matrix, boxes: impl Iterator<Item = Bounds>) -> Self {
        let mut entries: Vec<Entry> = boxes.zip(0..).filter(|(bounds, _)| !bounds.is_empty()).collect();
        let mut nodes = vec![Bounds::of([]); 2 * entries.len().div_ceil(LEAF).next_power_of_two() - 1];
        build(&mut nodes, &mut entries);
        Self { axes, entries, nodes }
    }

    pub fn axes(&self) -> Matrix {
        self.axes
    }

    /// The items whose boxes pass a test that every box about them passes too.
    fn select(&self, passes: impl Fn(&Bounds) -> bool) -> impl Iterator<Item = usize> {
        // Each entry is a node, the number of nodes in its tree, and its range of entries.
        let (mut stack, mut depth, mut leaf) = ([[0_u32; 4]; DEEPEST], 1_usize, [].iter());
        stack[0] = [0, self.nodes.len() as u32, 0, self.entries.len() as u32];
        std::iter::from_fn(move || {
            loop {
                if let Some((_, item)) = leaf.find(|entry: &&Entry| passes(&entry.0)) {
                    return Some(*item);
                }
                depth = depth.checked_sub(1)?;
                let [mut node, mut size, start, mut end] = stack[depth];
                while passes(&self.nodes[node as usize]) {
                    if size == 1 {
                        leaf = self.entries[start as usize..end as usize].iter();
                        break;
                    }
                    let middle = start + (end - start) / 2;
                    (node, size) = (node + 1, size / 2);
                    stack[depth] = [node + size, size, middle, end];
                    (depth, end) = (depth + 1, middle);
                }
            }
        })
    }

    /// The items whose boxes come within `margin` of the box about `points`, in ascending order.
    pub fn near(&self, points: impl IntoIterator<Item = V3>, margin: f64) -> Vec<usize> {
        let bounds = turned_box(&self.axes, points).grown(margin);
        let mut found: Vec<usize> = self.select(|other| other.meets(&bounds)).collect();
        found.sort_unstable();
        found
    }

    /// The items whose boxes a ray passes through, in no order.
    pub fn along(&self, origin: V3, direction: V3) -> impl Iterator<Item = usize> + '_ {
        let (origin, pace) =
            (self.axes * origin, (self.axes * direction).map(|x| 1.0 / if x.abs() < 1e-12 { 1e-12 } else { x }));
        self.select(move |bounds| {
            let (mut enter, mut leave) = (0.0, f64::INFINITY);
            for i in 0..3 {
                let (a, b) =
                    ((bounds.low[i] - 1e-7 - origin[i]) * pace[i], (bounds.high[i] + 1e-7 - origin[i]) * pace[i]);
                let (near, far) = if a < b { (a, b) } else { (b, a) };
                (enter, leave) = (if near > enter { near } else { enter }, if far < leave { far } else { leave });
            }
            enter <= leave
        })
    }
}

fn turned_box(axes: &Matrix, points: impl IntoIterator<Item = V3>) -> Bounds {
    Bounds::of(points.into_iter().map(|point| axes * point))
}
