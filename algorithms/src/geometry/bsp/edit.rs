//! Changes to a finished tree. The cells that it has keep their numbers, and new ones follow.

use smallvec::SmallVec;

use super::{Bsp, Node};
use crate::geometry::{Bounds, Convex, Plane, tolerance::NOISE};

/// A plane that reaches less far into a cell does not cut it.
const GRAZE: f64 = 10.0 * NOISE;

/// A leaf with no cell, and what lies of it within some box.
struct Stub {
    node: usize,
    shape: Convex,
}

impl Bsp {
    /// Cuts each cell further, by the planes that are listed for it. Returns for each the leaf that it was, if it was cut.
    pub fn refine(&mut self, planes: &[Vec<Plane>]) -> Vec<Option<usize>> {
        let mut former_leaves = vec![None; self.cells.len()];
        let nodes = &mut self.locator.nodes;
        for leaf in 0..nodes.len() {
            let Node::Leaf { inside, cell: Some(whole) } = nodes[leaf] else { continue };
            let mut leaves = SmallVec::<[(usize, usize); 8]>::from_slice(&[(leaf, whole)]);
            for plane in &planes[whole] {
                for number in 0..leaves.len() {
                    let (node, cell) = leaves[number];
                    let (Some(front), Some(back)) = self.cells[cell].clone().split(plane, node as u32) else {
                        continue;
                    };
                    let first = nodes.len();
                    nodes[node] = Node::Split { plane: *plane, first };
                    nodes.extend([self.cells.len(), cell].map(|cell| Node::Leaf { inside, cell: Some(cell) }));
                    leaves.push((first, self.cells.len()));
                    leaves[number] = (first + 1, cell);
                    self.cells.push(front);
                    self.cells[cell] = back;
                    former_leaves[whole] = Some(leaf);
                }
            }
        }
        former_leaves
    }

    /// In a tree that keeps the outside, makes cells of what a convex hole takes from the inside.
    pub fn hollow_out(&mut self, hole: &Convex) {
        for Stub { mut node, shape } in self.stubs_within(&Bounds::of(hole.points()).grown(0.01)) {
            let mut rest = Some(shape);
            for plane in hole.faces.iter().map(|face| face.plane) {
                let Some(shape) = rest.take() else { break };
                rest = match shape.span(&plane) {
                    (low, _) if low > -GRAZE => None,
                    (_, high) if high < GRAZE => Some(shape),
                    _ => {
                        let behind = shape.trimmed([(plane, node as u32)]);
                        node = self.split_stub(node, plane);
                        behind
                    }
                };
            }
            if let Some(cell) = rest {
                self.locator.nodes[node] = Node::Leaf { inside: false, cell: Some(self.cells.len()) };
                self.cells.push(cell);
            }
        }
    }

    /// Returns the leaf behind the plane.
    fn split_stub(&mut self, node: usize, plane: Plane) -> usize {
        let nodes = &mut self.locator.nodes;
        let first = nodes.len();
        nodes[node] = Node::Split { plane, first };
        nodes.extend([(); 2].map(|()| Node::Leaf { inside: true, cell: None }));
        first + 1
    }

    fn stubs_within(&self, bounds: &Bounds) -> Vec<Stub> {
        let mut stubs = Vec::new();
        let mut stack = vec![Stub { node: 0, shape: Convex::cuboid(bounds) }];
        while let Some(Stub { node, shape }) = stack.pop() {
            match self.nodes[node] {
                Node::Leaf { cell: Some(_), .. } => {}
                Node::Leaf { cell: None, .. } => stubs.push(Stub { node, shape }),
                Node::Split { plane, first } => {
                    let (front, back) = shape.split(&plane, node as u32);
                    stack.extend(front.map(|shape| Stub { node: first, shape }));
                    stack.extend(back.map(|shape| Stub { node: first + 1, shape }));
                }
            }
        }
        stubs
    }
}
