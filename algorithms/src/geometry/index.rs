//! A spatial index whose boxes follow the building's own axes, so that a turned building costs no more.

use rayon::prelude::*;
use rstar::{
    AABB, RTree, SelectionFunction,
    primitives::{GeomWithData, Rectangle},
};

use super::{Bounds, Matrix, V3};

type Entry = GeomWithData<Rectangle<[f64; 3]>, usize>;

pub struct Index {
    axes: Matrix,
    tree: RTree<Entry>,
}

impl Index {
    /// Indexes items by their points. `axes` turns a point into the frame of the boxes.
    pub fn new<P: IntoIterator<Item = V3>>(axes: Matrix, items: impl IntoIterator<Item = P>) -> Self {
        Self::of_boxes(axes, items.into_iter().map(|points| Bounds::of(points.into_iter().map(|p| axes * p))))
    }

    /// The same for many items, on all threads.
    pub fn of_many<P: IntoIterator<Item = V3>>(axes: Matrix, items: impl IndexedParallelIterator<Item = P>) -> Self {
        let boxes: Vec<Bounds> = items.map(|points| Bounds::of(points.into_iter().map(|p| axes * p))).collect();
        Self::of_boxes(axes, boxes.into_iter())
    }

    fn of_boxes(axes: Matrix, boxes: impl Iterator<Item = Bounds>) -> Self {
        let entry = |(i, b): (usize, Bounds)| Entry::new(Rectangle::from_corners(b.low.into(), b.high.into()), i);
        Self { axes, tree: RTree::bulk_load(boxes.enumerate().filter(|(_, b)| !b.is_empty()).map(entry).collect()) }
    }

    pub fn axes(&self) -> Matrix {
        self.axes
    }

    /// The items whose boxes come within `margin` of the box about `points`, in ascending order.
    pub fn near(&self, points: impl IntoIterator<Item = V3>, margin: f64) -> Vec<usize> {
        let bounds = Bounds::of(points.into_iter().map(|p| self.axes * p)).grown(margin);
        if bounds.is_empty() {
            return Vec::new();
        }
        let envelope = AABB::from_corners(bounds.low.into(), bounds.high.into());
        let mut found: Vec<usize> = self.tree.locate_in_envelope_intersecting(envelope).map(|e| e.data).collect();
        found.sort_unstable();
        found
    }

    /// The items whose boxes a ray passes through, in no order.
    pub fn along(&self, origin: V3, direction: V3) -> impl Iterator<Item = usize> + '_ {
        let pace = (self.axes * direction).map(|x| 1.0 / if x.abs() < 1e-12 { 1e-12 } else { x });
        self.tree.locate_with_selection_function(Ray { origin: self.axes * origin, pace }).map(|e| e.data)
    }
}

struct Ray {
    origin: V3,
    pace: V3,
}

impl SelectionFunction<Entry> for Ray {
    fn should_unpack_parent(&self, envelope: &AABB<[f64; 3]>) -> bool {
        let reach =
            |corner: [f64; 3], pad: f64| (V3::from(corner).add_scalar(pad) - self.origin).component_mul(&self.pace);
        let (low, high) = (reach(envelope.lower(), -1e-7), reach(envelope.upper(), 1e-7));
        low.inf(&high).max().max(0.0) <= low.sup(&high).min()
    }

    fn should_unpack_leaf(&self, leaf: &Entry) -> bool {
        self.should_unpack_parent(&rstar::RTreeObject::envelope(leaf))
    }
}
