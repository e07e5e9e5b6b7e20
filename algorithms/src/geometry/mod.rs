//! Planes, regions, solids and BSP trees.
//!
//! Lengths are metres about a local origin. Normals point out of a solid, and a ring runs counter-clockwise when seen
//! from the side that its normal points to.

mod bearing;
mod boolean;
mod bounds;
mod bsp;
mod chords;
pub(crate) mod clipper;
mod convex;
mod draft;
mod frame;
mod index;
mod lanes;
mod mesh;
pub mod mosaic;
mod plane;
mod plane_table;
mod polygon;
mod quad;
pub mod region;
mod rim;
pub mod ring;
mod shared;
mod shell;
mod solid;
pub mod tolerance;
mod triangulate;

use std::collections::LinkedList;

use rayon::prelude::*;

pub use bearing::bearing;
pub use boolean::{Clipped, Operation};
pub use bounds::Bounds;
pub use bsp::{Bsp, Fragment, Keep, Locator, OverBudget, Splitter};
pub use convex::Convex;
pub use frame::{Basis, Frame};
pub use index::Index;
pub use mesh::{Loops, Repairs};
pub use plane::{Linear, Plane};
pub use plane_table::PlaneTable;
pub use polygon::{Partition, Polygon};
pub use region::Region;
pub use ring::Ring;
pub use shell::{Face, Shell};
pub use solid::Solid;
pub use triangulate::triangulate;

pub type V2 = nalgebra::Vector2<f64>;
pub type V3 = nalgebra::Vector3<f64>;
pub type Matrix = nalgebra::Matrix3<f64>;

/// Long lists are worked on so many items at a time, since a parallel collection holds its result twice.
pub(crate) const BATCH: usize = 1 << 13;

/// What each item gives, in order, worked out on all threads and never held twice.
pub fn gathered<T: Send, I: IntoIterator<Item: Send>>(
    items: impl IntoIterator<Item = T, IntoIter: ExactSizeIterator>,
    give: impl Fn(T) -> I + Sync,
) -> Vec<I::Item> {
    let (mut items, mut all, mut ready) = (items.into_iter(), Vec::new(), LinkedList::<Vec<I::Item>>::new());
    let (count, size) = (items.len(), (items.len() / 16).clamp(BATCH / 8, BATCH));
    loop {
        let (left, more) = (items.len(), ready.iter().map(Vec::len).sum::<usize>());
        if all.len() + more > all.capacity() {
            // The rest will give about as much as those before them.
            let each = (all.len() + more) as f64 / (count - left) as f64;
            all.reserve_exact(more + (1.25 * each * left as f64) as usize);
        }
        let append = || ready.into_iter().for_each(|mut list| all.append(&mut list));
        if left == 0 {
            append();
            return all;
        }
        // In small tasks, since one hall can take as long as all other rooms.
        let batch =
            items.by_ref().take(size).collect::<Vec<T>>().into_par_iter().with_max_len(1 + count.min(size) / 256);
        ready = rayon::join(append, || batch.flat_map_iter(&give).collect_vec_list()).1;
    }
}

/// Each list is freed as soon as it has been moved.
pub fn end_to_end<T>(lists: Vec<Vec<T>>) -> Vec<T> {
    let mut all = Vec::with_capacity(lists.iter().map(Vec::len).sum());
    lists.into_iter().for_each(|mut list| all.append(&mut list));
    all
}

/// The item with the greatest key; the first of several. Keys that differ by rounding error alone are equal, so that
/// a building gives the same choice when it is turned.
pub fn max_by<T>(items: impl IntoIterator<Item = T>, key: impl Fn(&T) -> f64) -> Option<T> {
    let mut items = items.into_iter();
    let mut best = items.next()?;
    let mut greatest = key(&best);
    for item in items {
        let own = key(&item);
        if own - greatest > 1e-9 * own.abs().min(greatest.abs()) {
            best = item;
            greatest = own;
        }
    }
    Some(best)
}

/// The item with the least key; the first of several.
pub fn min_by<T>(items: impl IntoIterator<Item = T>, key: impl Fn(&T) -> f64) -> Option<T> {
    max_by(items, |item| -key(item))
}

/// The least and the greatest value.
pub fn range(values: impl IntoIterator<Item = f64>) -> (f64, f64) {
    // One instruction each, where `f64::min` takes several. NaN is passed over all the same.
    let widened = |(low, high): (f64, f64), x: f64| (if x < low { x } else { low }, if x > high { x } else { high });
    values.into_iter().fold((f64::INFINITY, f64::NEG_INFINITY), widened)
}

/// The same in pairs, so that no comparison waits for more than one other.
#[inline(always)]
fn range_of_four([a, b, c, d]: [f64; 4]) -> (f64, f64) {
    let least = |x: f64, y: f64| if x < y { x } else { y };
    let greatest = |x: f64, y: f64| if x > y { x } else { y };
    (least(least(a, b), least(c, d)), greatest(greatest(a, b), greatest(c, d)))
}

/// The middle value, or zero when there is none.
pub fn median(values: impl IntoIterator<Item = f64>) -> f64 {
    let mut values: Vec<f64> = values.into_iter().collect();
    values.sort_by(f64::total_cmp);
    values.get(values.len() / 2).copied().unwrap_or(0.0)
}

/// The items sorted by a key, equal ones as they came, and the new place of each: for items that refer to one another.
pub fn reordered<T: Sync, K: Ord + Send>(
    mut items: Vec<T>,
    key: impl Fn(&T) -> K + Sync + Send,
) -> (Vec<T>, Vec<usize>) {
    let mut order: Vec<(K, usize)> = items.par_iter().map(key).zip(0..items.len()).collect();
    order.par_sort_unstable();
    let mut places = vec![0; order.len()];
    order.into_iter().enumerate().for_each(|(place, (_, old))| places[old] = place);
    // In place, since the items may be the largest thing in memory.
    let mut due = places.clone();
    for i in 0..items.len() {
        while let Some(place) = Some(due[i]).filter(|&place| place != i) {
            items.swap(i, place);
            due.swap(i, place);
        }
    }
    (items, places)
}
