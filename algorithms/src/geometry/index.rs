//! A spatial index whose boxes follow the building's own axes, so that a turned building costs no more.
//!
//! It is a tree of boxes, each cut across its longest side. A packed R-tree cuts all sides equally often, which
//! leaves a tower with nodes as thin as needles.

use rayon::prelude::*;
use wide::f64x4;

use super::{Bounds, Matrix, V3};

/// The levels of a tree whose items can be counted in 32 bits.
const DEEPEST: usize = 16;

type Entry = (Bounds, u32);

/// Four boxes, which are tested together: their low and their high ends along each axis.
struct Node([[f64x4; 3]; 2]);

pub struct Index {
    axes: Matrix,
    /// In the order of the lowest level's boxes.
    items: Vec<u32>,
    /// From the lowest up. Box `i` of a level lies about node `i` of the one below.
    levels: Vec<Vec<Node>>,
}

impl Node {
    fn new(boxes: impl Iterator<Item = Bounds>) -> Self {
        let mut four = [Bounds::of([]); 4];
        four.iter_mut().zip(boxes).for_each(|(place, bounds)| *place = bounds);
        Self([four.map(|b| b.low), four.map(|b| b.high)].map(|ends| [0, 1, 2].map(|i| ends.map(|end| end[i]).into())))
    }

    fn bounds(&self) -> Bounds {
        let [low, high] = self.0;
        Bounds { low: low.map(f64x4::fast_reduce_min).into(), high: high.map(f64x4::fast_reduce_max).into() }
    }
}

/// Orders entries so that each run of a power of two lies together. It recurses only as deep as the logarithm of
/// their number.
fn arrange(entries: &mut [Entry]) {
    if entries.len() <= 4 {
        return;
    }
    let sample = entries.iter().step_by(entries.len() / 64 + 1).map(|entry| entry.0.centre());
    let (axis, half) = (Bounds::of(sample).size().imax(), entries.len().next_power_of_two() / 2);
    let middle = |entry: &Entry| entry.0.low[axis] + entry.0.high[axis];
    entries.select_nth_unstable_by(half, |a, b| middle(a).total_cmp(&middle(b)));
    let (low, high) = entries.split_at_mut(half);
    if half > 1000 {
        rayon::join(|| arrange(low), || arrange(high));
    } else {
        arrange(low);
        arrange(high);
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
        arrange(&mut entries);
        let mut levels: Vec<Vec<Node>> =
            vec![entries.chunks(4).map(|four| Node::new(four.iter().map(|entry| entry.0))).collect()];
        while let Some(below) = levels.last().filter(|level| level.len() > 1) {
            levels.push(below.chunks(4).map(|four| Node::new(four.iter().map(Node::bounds))).collect());
        }
        Self { axes, items: entries.iter().map(|entry| entry.1).collect(), levels }
    }

    pub fn axes(&self) -> Matrix {
        self.axes
    }

    /// The items whose boxes pass a test that every box about them passes too.
    #[inline(always)]
    fn select(&self, passes: impl Fn(&Node) -> f64x4) -> impl Iterator<Item = usize> {
        // For each level on the way down, a bit for each box that passed and has not been looked into.
        let (mut open, mut level, mut node) = ([0_u8; DEEPEST + 1], self.levels.len(), 0);
        open[level] = 1;
        std::iter::from_fn(move || {
            loop {
                while open[level] == 0 {
                    if level == self.levels.len() {
                        return None;
                    }
                    (level, node) = (level + 1, node / 4);
                }
                let child = 4 * node + open[level].trailing_zeros() as usize;
                open[level] &= open[level] - 1;
                if level > 0 {
                    (level, node) = (level - 1, child);
                    open[level] = self.levels[level].get(node).map_or(0, |node| passes(node).to_bitmask() as u8);
                } else if let Some(&item) = self.items.get(child) {
                    return Some(item as usize);
                }
            }
        })
    }

    /// The items whose boxes come within `margin` of the box about `points`, in no order.
    pub fn about(&self, points: impl IntoIterator<Item = V3>, margin: f64) -> impl Iterator<Item = usize> {
        let Bounds { low: from, high: to } = turned_box(&self.axes, points).grown(margin);
        self.select(move |Node([low, high])| {
            let meets = |i: usize| low[i].simd_le(f64x4::splat(to[i])) & high[i].simd_ge(f64x4::splat(from[i]));
            meets(0) & meets(1) & meets(2)
        })
    }

    /// The same in ascending order.
    pub fn near(&self, points: impl IntoIterator<Item = V3>, margin: f64) -> Vec<usize> {
        ascending(self.about(points, margin))
    }

    /// The items whose boxes come within `margin` of the box about `points` as it moves by `way`, in ascending order.
    /// Where that way slants, they are far fewer than those near the box about all of it.
    pub fn swept(&self, points: impl IntoIterator<Item = V3>, way: V3, margin: f64) -> Vec<usize> {
        let start = turned_box(&self.axes, points).grown(margin);
        let pace = self.pace(way);
        let passed = self.select(move |Node([low, high])| {
            let (mut enter, mut leave) = (f64x4::ZERO, f64x4::ONE);
            for i in 0..3 {
                let times = [(low[i] - start.high[i]) * pace[i], (high[i] - start.low[i]) * pace[i]];
                let first = usize::from(pace[i] < 0.0);
                enter = enter.fast_max(times[first]);
                leave = leave.fast_min(times[1 - first]);
            }
            enter.simd_le(leave)
        });
        ascending(passed)
    }

    /// How much of a way it takes to go one metre along each axis.
    fn pace(&self, way: V3) -> V3 {
        (self.axes * way).map(|x| 1.0 / if x.abs() < 1e-12 { 1e-12 } else { x })
    }

    /// The items whose boxes a ray passes through, in no order.
    pub fn along(&self, origin: V3, direction: V3) -> impl Iterator<Item = usize> + '_ {
        let origin = self.axes * origin;
        let pace = self.pace(direction);
        self.select(move |Node(ends)| {
            let (mut enter, mut leave) = (f64x4::ZERO, f64x4::splat(f64::INFINITY));
            for i in 0..3 {
                let (first, slack) = (usize::from(pace[i] < 0.0), 1e-7_f64.copysign(pace[i]));
                enter = enter.fast_max((ends[first][i] - (origin[i] + slack)) * pace[i]);
                leave = leave.fast_min((ends[1 - first][i] - (origin[i] - slack)) * pace[i]);
            }
            enter.simd_le(leave)
        })
    }
}

#[inline(always)]
fn ascending(items: impl Iterator<Item = usize>) -> Vec<usize> {
    let mut found = Vec::with_capacity(16);
    items.for_each(|item| found.push(item));
    found.sort_unstable();
    found
}

fn turned_box(axes: &Matrix, points: impl IntoIterator<Item = V3>) -> Bounds {
    Bounds::of(points.into_iter().map(|point| axes * point))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_box_that_moves_along_a_diagonal_meets_only_what_lies_beside_that() {
        let corner = |number: u32| V3::new(f64::from(number % 10), f64::from(number / 10), 0.0);
        let index = Index::new(Matrix::identity(), (0..100).map(|i| [corner(i), corner(i).add_scalar(0.2)]));
        let start = [V3::new(2.0, 2.0, 0.0), V3::new(2.3, 2.3, 0.1)];
        assert_eq!(index.swept(start, V3::new(4.0, 4.0, 0.0), 0.0), [22, 33, 44, 55, 66]);
        assert_eq!(index.swept(start, V3::new(-1.5, 0.0, 0.0), 0.0), [21, 22]);
        assert_eq!(index.swept(start, V3::new(-1.5, 0.0, 0.0), 0.4), [20, 21, 22]);
    }
}
