//! Binary space partitioning.
//!
//! A box is cut by the planes of faces until no face is left inside any cell. Each cell then lies wholly inside or
//! wholly outside the solids, and one point decides which. Asking a point, and not the direction of the last face,
//! is what lets the solids cross, overlap and repeat one another.
//!
//! Trees are built and walked with a stack of their own, so no input can overflow the call stack.

mod budget;
mod build;
mod curved;
mod cut;
mod edit;
mod site;
mod splitter;

pub use budget::OverBudget;
pub use splitter::Splitter;

use super::{
    Convex, Plane, Polygon, V3,
    draft::Draft,
    quad::{Quad, Reach},
    tolerance::NOISE,
};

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

/// The planes of a tree. They tell which cell lies where, and not what shape it has.
pub struct Locator {
    nodes: Vec<Node>,
}

pub struct Bsp {
    pub locator: Locator,
    /// The kept cells. A face's tag is the node that cut it, or [`Convex::BOX`].
    pub cells: Vec<Convex>,
}

/// A piece of a polygon, and the leaf that it came to.
pub struct Fragment {
    pub polygon: Polygon,
    pub inside: bool,
    pub cell: Option<usize>,
}

impl Default for Bsp {
    /// Nothing is inside it.
    fn default() -> Self {
        Self { locator: Locator { nodes: vec![Node::Leaf { inside: false, cell: None }] }, cells: Vec::new() }
    }
}

impl std::ops::Deref for Bsp {
    type Target = Locator;

    fn deref(&self) -> &Locator {
        &self.locator
    }
}

impl Locator {
    /// The kept cell that holds a point.
    pub fn locate(&self, point: V3) -> Option<usize> {
        self.locate_from(0, point)
    }

    /// The same for two points that lie close together, and so take the same way through most of the tree.
    pub fn locate_pair(&self, [one, other]: [V3; 2]) -> [Option<usize>; 2] {
        let mut node = 0;
        while let Node::Split { plane, first } = &self.nodes[node] {
            let [is_behind, is_other_behind] = [plane.distance(one) < 0.0, plane.distance(other) < 0.0];
            if is_behind != is_other_behind {
                break;
            }
            node = first + usize::from(is_behind);
        }
        [self.locate_from(node, one), self.locate_from(node, other)]
    }

    fn locate_from(&self, mut node: usize, point: V3) -> Option<usize> {
        loop {
            match &self.nodes[node] {
                Node::Split { plane, first } => node = first + usize::from(plane.distance(point) < 0.0),
                Node::Leaf { cell, .. } => return *cell,
            }
        }
    }

    /// Cuts a polygon by the tree. Where it lies in a plane of the tree, it goes to the side that `towards` points to.
    pub fn fragments(&self, polygon: Polygon, towards: V3, noise: f64) -> impl Iterator<Item = Fragment> {
        self.descend(Some((0, polygon)), towards, noise)
    }

    /// What lies on the other side of a face of a kept cell.
    pub fn across(&self, face: &Polygon) -> impl Iterator<Item = Fragment> + use<'_> {
        let start = match self.nodes.get(face.tag as usize) {
            Some(Node::Split { plane, first }) => {
                Some((first + usize::from(plane.normal.dot(&face.plane.normal) < 0.0), face.clone()))
            }
            _ => None,
        };
        self.descend(start, face.plane.normal, NOISE)
    }

    /// Cuts a polygon that had come to a leaf by the planes that have grown there since.
    pub fn beneath(&self, leaf: usize, polygon: Polygon) -> impl Iterator<Item = Fragment> {
        let towards = polygon.plane.normal;
        self.descend(Some((leaf, polygon)), towards, NOISE)
    }

    /// Whether the cell of a face lies behind the plane that cut it. Of two faces that meet, this holds for one.
    pub fn is_behind(&self, face: &Polygon) -> bool {
        matches!(self.nodes.get(face.tag as usize), Some(Node::Split { plane, .. }) if *plane == face.plane)
    }

    fn descend(&self, mut start: Option<(usize, Polygon)>, towards: V3, noise: f64) -> impl Iterator<Item = Fragment> {
        let mut stack = Vec::new();
        std::iter::from_fn(move || {
            let (mut node, mut polygon) = start.take().or_else(|| stack.pop())?;
            loop {
                node = match Quad::of(&polygon.points) {
                    Some(quad) => self.first_across(node, towards, |plane| quad.reach(plane, noise)),
                    None => self.first_across(node, towards, |plane| Reach::of(polygon.span(plane), noise)),
                };
                match self.nodes[node] {
                    Node::Leaf { inside, cell } => return Some(Fragment { polygon, inside, cell }),
                    Node::Split { ref plane, first } => {
                        let (front, back) = polygon.halves(plane, noise);
                        stack.push((first, front));
                        polygon = back;
                        node = first + 1;
                    }
                }
            }
        })
    }

    /// From a node down, the first whose plane crosses a shape; or else the leaf that holds all of it.
    #[inline(always)]
    fn first_across(&self, mut node: usize, towards: V3, reach: impl Fn(&Plane) -> Reach) -> usize {
        while let Node::Split { plane, first } = &self.nodes[node] {
            let Reach { is_ahead, is_behind } = reach(plane);
            if is_ahead & is_behind {
                break;
            }
            node = first + usize::from(is_behind | (!is_ahead & (plane.normal.dot(&towards) < 0.0)));
        }
        node
    }

    /// The volume that a convex solid shares with each kept cell.
    pub fn shares(&self, solid: &Convex) -> Vec<(usize, f64)> {
        let mut found = Vec::new();
        let mut stack = vec![(0, Draft::of(solid))];
        while let Some((mut node, part)) = stack.pop() {
            loop {
                match &self.nodes[node] {
                    Node::Leaf { cell, .. } => break found.extend(cell.map(|cell| (cell, part.volume()))),
                    Node::Split { plane, first } => {
                        let (low, high) = part.span(plane);
                        if low < -NOISE && high > NOISE {
                            let (front, back) = part.halves(plane, 0);
                            stack.extend(front.map(|half| (*first, half)));
                            stack.extend(back.map(|half| (first + 1, half)));
                            break;
                        }
                        node = first + usize::from(low < -NOISE);
                    }
                }
            }
        }
        found
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::{Basis, Bounds, Region, Solid, V2};

    /// The tree of an L with a floor of 4 m2, 2 m high.
    fn ell() -> Bsp {
        let outline = [[0.0, 0.0], [3.0, 0.0], [3.0, 1.0], [1.0, 1.0], [1.0, 2.0], [0.0, 2.0]];
        let floor = Basis { origin: V3::zeros(), u: V3::x(), v: V3::y(), normal: V3::z() };
        Solid::extrusion(&Region::from(outline.map(V2::from).to_vec()), &floor, V3::z() * 2.0).tree().unwrap()
    }

    /// The area that lies within the L, of a level square that covers it.
    fn area_inside(height: f64, towards: V3) -> f64 {
        let corners = [[-1.0, -1.0], [4.0, -1.0], [4.0, 4.0], [-1.0, 4.0]].map(|[x, y]| V3::new(x, y, height));
        let square = Polygon::new(corners, Plane::through(corners[0], V3::z()));
        let tree = ell();
        let fragments = tree.fragments(square, towards, NOISE);
        fragments.filter(|fragment| fragment.inside).map(|fragment| fragment.polygon.area()).sum()
    }

    #[track_caller]
    fn assert_near(found: f64, wanted: f64) {
        assert!((found - wanted).abs() < 1e-9, "{found} is not {wanted}");
    }

    #[test]
    fn the_cells_fill_the_solid() {
        assert_near(Convex::volume_of(&ell().cells), 8.0);
    }

    #[test]
    fn a_point_is_located_in_its_cell_and_in_none_outside() {
        let tree = ell();
        for (i, cell) in tree.cells.iter().enumerate() {
            assert_eq!(tree.locate(cell.centre()), Some(i));
        }
        let [within, beside] = [0.999, 1.001].map(|y| V3::new(2.0, y, 1.0));
        assert_eq!(tree.locate(beside), None);
        assert_eq!(tree.locate_pair([within, beside]), [tree.locate(within), None]);
    }

    #[test]
    fn a_polygon_is_cut_into_the_section_of_the_solid() {
        assert_near(area_inside(1.0, V3::z()), 4.0);
    }

    #[test]
    fn a_polygon_in_a_face_goes_to_the_side_that_is_asked_for() {
        assert_near(area_inside(2.0, -V3::z()), 4.0);
        assert_near(area_inside(2.0, V3::z()), 0.0);
    }

    #[test]
    fn the_faces_with_nothing_across_them_are_the_surface() {
        let tree = ell();
        let faces = tree.cells.iter().flat_map(|cell| cell.faces.iter());
        let outer = faces.flat_map(|face| tree.across(face)).filter(|fragment| !fragment.inside);
        assert_near(outer.map(|fragment| fragment.polygon.area()).sum(), 2.0 * 4.0 + 10.0 * 2.0);
    }

    #[test]
    fn a_solid_has_the_same_cells_beside_a_far_one_that_is_turned() {
        let solid = |origin: V3, angle: f64| {
            let outline = [[0.0, 0.0], [4.0, 0.0], [4.0, 1.0], [3.0, 1.0], [2.0, 3.0], [1.0, 1.0], [0.0, 2.0]];
            let u = V3::new(angle.cos(), angle.sin(), 0.0);
            let floor = Basis { origin, u, v: V3::z().cross(&u), normal: V3::z() };
            Solid::extrusion(&Region::from(outline.map(V2::from).to_vec()), &floor, V3::z()).polygons
        };
        let outside = |faces: &[Polygon]| {
            Bsp::build(Splitter::on_shared_planes(faces, 1e-4), 4.0, Keep::Outside, |_| false).unwrap().cells
        };
        let alone = outside(&solid(V3::zeros(), 0.0));
        let paired = outside(&[solid(V3::zeros(), 0.0), solid(V3::x() * 300.0, 0.6)].concat());
        assert_eq!(paired.len(), 2 * alone.len());
        assert_near(Convex::volume_of(&paired), 2.0 * Convex::volume_of(&alone));
    }

    #[test]
    fn a_curved_shell_comes_apart_into_a_prism_for_each_pair_of_facets_at_most() {
        let at = |(i, j): (usize, usize), lift: f64| {
            V3::new(i as f64, j as f64, (i as f64 / 2.0).sin() * (j as f64 / 3.0).cos() + lift)
        };
        let mut faces = Vec::new();
        for (i, j) in (0..100).map(|cell| (cell % 10, cell / 10)) {
            for triangle in [[(i, j), (i + 1, j), (i + 1, j + 1)], [(i, j), (i + 1, j + 1), (i, j + 1)]] {
                faces.push(vec![triangle.iter().map(|&corner| at(corner, 0.3)).collect()]);
                faces.push(vec![triangle.iter().rev().map(|&corner| at(corner, 0.0)).collect()]);
            }
        }
        for k in 0..10 {
            for [a, b] in [[(k, 0), (k + 1, 0)], [(10, k), (10, k + 1)], [(k + 1, 10), (k, 10)], [(0, k + 1), (0, k)]] {
                faces.push(vec![vec![at(a, 0.0), at(b, 0.0), at(b, 0.3), at(a, 0.3)]]);
            }
        }
        let solid = Solid::from_faces(&faces, &mut Default::default()).unwrap();
        assert!((solid.volume() - 30.0).abs() < 0.01, "{}", solid.volume());
        assert!(solid.cells.len() <= 220, "{} cells", solid.cells.len());
    }

    #[test]
    fn a_hole_through_a_slab_becomes_cells_that_meet_the_air_on_both_sides() {
        let block = |low: [f64; 3], high: [f64; 3]| Convex::cuboid(&Bounds::of([low.into(), high.into()]));
        let slab = block([0.0, 0.0, 0.0], [4.0, 4.0, 0.25]);
        let splitters = Splitter::on_shared_planes(&slab.faces, 1e-4);
        let mut tree = Bsp::build(splitters, 1.0, Keep::Outside, |point| slab.distance(point) < 0.0).unwrap();
        let known = tree.cells.len();
        tree.hollow_out(&block([1.0, 1.0, -0.5], [3.0, 2.0, 0.25]));

        let new = &tree.cells[known..];
        assert_near(Convex::volume_of(new), 0.5);
        assert!(tree.locate(V3::new(2.0, 1.5, 0.1)).is_some_and(|cell| cell >= known));
        assert_eq!(tree.locate(V3::new(2.0, 2.5, 0.1)), None);
        let beyond = new.iter().flat_map(|cell| &cell.faces).flat_map(|face| tree.across(face));
        let to_air = beyond.filter(|piece| piece.cell.is_some_and(|cell| cell < known));
        assert_near(to_air.map(|piece| piece.polygon.area()).sum(), 4.0);
    }

    #[test]
    fn a_box_over_the_inner_corner_shares_three_quarters_of_itself() {
        let cube = Convex::cuboid(&Bounds::of([V3::repeat(0.5), V3::repeat(1.5)]));
        assert_near(ell().shares(&cube).iter().map(|(_, volume)| volume).sum(), 0.75);
    }
}
