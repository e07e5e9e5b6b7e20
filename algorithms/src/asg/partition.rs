//! The air as convex cells, with the portals between them.

use petgraph::unionfind::UnionFind;
use rayon::prelude::*;

use super::{earth, snapped::Snapped};
use crate::{
    building::Sight,
    geometry::{
        Bsp, Convex, Fragment, Keep, Locator, OverBudget, Plane, Polygon, Splitter, V3, end_to_end, ring,
        tolerance::{DRAFTING, MIN_WIDTH, WELD},
    },
};

/// The cells that are worth a task of their own.
const CELLS: usize = 32;

/// Where two cells of air meet. The polygon faces from the first into the second.
pub struct Portal {
    pub cells: [usize; 2],
    pub polygon: Polygon,
    pub area: f64,
    /// It is level, and nothing lies under it.
    pub is_on_earth: bool,
}

#[derive(Clone, Copy, Default)]
pub struct Size {
    pub volume: f64,
    pub surface: f64,
}

pub struct Partition {
    pub tree: Bsp,
    pub portals: Vec<Portal>,
    /// For each cell.
    pub sizes: Vec<Size>,
}

impl Size {
    fn of(cell: &Convex) -> Self {
        let (volume, surface) = cell.volume_and_area();
        Self { volume, surface }
    }
}

impl Portal {
    /// None if the piece has come to no cell.
    fn new(from: usize, Fragment { polygon, cell, .. }: Fragment) -> Option<Self> {
        Some(Self { cells: [from, cell?], area: polygon.area(), polygon, is_on_earth: false })
    }

    fn look_for_earth(&mut self, sight: &Sight) {
        self.is_on_earth = earth::lies_on(self.polygon.centre(), self.polygon.plane.normal, sight);
    }

    /// Which of its two cells lies lower.
    pub fn lower_side(&self) -> usize {
        usize::from(self.polygon.plane.normal.z < 0.0)
    }
}

impl Partition {
    /// `splitters` are the faces of the fabric.
    pub fn new(fabric: &Snapped, splitters: Vec<Splitter>, sight: &Sight) -> Result<Self, OverBudget> {
        let mut tree = Bsp::build(splitters, 4.0, Keep::Outside, |point| fabric.holds(point))?;
        earth::cut_at_soles(&mut tree, sight);
        let mut partition = Self::of_tree(tree);
        partition.portals.par_iter_mut().for_each(|portal| portal.look_for_earth(sight));
        Ok(partition)
    }

    /// Cuts each cell further, by the planes that are listed for it.
    pub fn refine(&mut self, planes: &[Vec<Plane>], sight: &Sight) {
        let former_leaves = self.tree.refine(planes);
        let is_changed: Vec<bool> = former_leaves.iter().map(Option::is_some).collect();
        self.renew(&is_changed, &former_leaves, sight);
    }

    /// Adds the air that some holes in the fabric let in.
    pub fn hollow_out(&mut self, holes: &[Convex], sight: &Sight) {
        let known = self.tree.cells.len();
        holes.iter().for_each(|hole| self.tree.hollow_out(hole));
        let mut is_changed = vec![false; known];
        for face in self.tree.cells[known..].iter().flat_map(|cell| &cell.faces) {
            for neighbour in self.tree.across(face).filter_map(|piece| piece.cell).filter(|&cell| cell < known) {
                is_changed[neighbour] = true;
            }
        }
        self.renew(&is_changed, &vec![None; known], sight);
    }

    /// Brings the portals and sizes up to the tree. The lists are of the cells that there were before.
    fn renew(&mut self, is_changed: &[bool], former_leaves: &[Option<usize>], sight: &Sight) {
        let tree = &self.tree;
        let is_changed = |cell: usize| is_changed.get(cell).is_none_or(|&is_changed| is_changed);
        let pieces = |portal: &Portal| {
            let [from, to] = portal.cells;
            let leaf = former_leaves[to].filter(|_| !is_changed(from))?;
            Some(tree.beneath(leaf, portal.polygon.clone()).filter_map(move |piece| Portal::new(from, piece)))
        };
        let mut new: Vec<Portal> = self.portals.par_iter().filter_map(pieces).flatten_iter().collect();
        let changed: Vec<usize> = (0..tree.cells.len()).filter(|&cell| is_changed(cell)).collect();
        new.append(&mut portals_from(tree, &changed));
        new.par_iter_mut().for_each(|portal| portal.look_for_earth(sight));
        self.portals.retain(|&Portal { cells: [from, to], .. }| !is_changed(from) && former_leaves[to].is_none());
        self.portals.append(&mut new);

        self.sizes.resize(tree.cells.len(), Size::default());
        let sizes = self.sizes.par_iter_mut().enumerate().filter(|(cell, _)| is_changed(*cell));
        sizes.for_each(|(cell, size)| *size = Size::of(&tree.cells[cell]));
    }

    /// The air that `holds` accepts, cut by some faces, which include all that bound it.
    pub fn within(faces: &[Polygon], tolerance: f64, holds: impl Fn(V3) -> bool + Sync) -> Result<Self, OverBudget> {
        let splitters = Splitter::on_shared_planes(faces, snap(tolerance));
        Bsp::build(splitters, 1.0, Keep::Outside, |point| !holds(point)).map(Self::of_tree)
    }

    fn of_tree(tree: Bsp) -> Self {
        let portals = portals_from(&tree, &Vec::from_iter(0..tree.cells.len()));
        Self { sizes: tree.cells.par_iter().map(Size::of).collect(), tree, portals }
    }

    /// The cells that `belongs` accepts, as far as they hang together. Each body is ascending, and so are their first cells.
    pub fn bodies(&self, belongs: impl Fn(usize) -> bool) -> Vec<Vec<usize>> {
        let belongs: Vec<bool> = (0..self.sizes.len()).map(belongs).collect();
        let mut sets = UnionFind::new(belongs.len());
        for &Portal { cells: [a, b], .. } in &self.portals {
            if belongs[a] && belongs[b] {
                sets.union(a, b);
            }
        }
        let mut bodies = Vec::new();
        let mut numbers = vec![None; belongs.len()];
        for cell in (0..belongs.len()).filter(|&cell| belongs[cell]) {
            let number = *numbers[sets.find_mut(cell)].get_or_insert_with(|| {
                bodies.push(Vec::new());
                bodies.len() - 1
            });
            bodies[number].push(cell);
        }
        bodies
    }

    pub fn volume(&self, cells: &[usize]) -> f64 {
        cells.iter().map(|&cell| self.sizes[cell].volume).sum()
    }

    /// Whether a cell reaches the box about the building.
    pub fn is_outermost(&self, cell: usize) -> bool {
        self.tree.cells[cell].faces.iter().any(|face| face.tag == Convex::BOX)
    }

    /// The surface of some cells, given in ascending order.
    pub fn skin(&self, cells: &[usize]) -> Vec<Polygon> {
        surface(&self.tree, &self.tree.cells, cells, |cell| cells.binary_search(&cell).is_ok())
    }

    /// The places on a portal's rim where a face of fabric goes on in its plane. A portal that has some lies where the
    /// air widens. Any other is only a cut that the tree happened to make.
    pub fn anchors<'a>(&'a self, polygon: &'a Polygon) -> impl Iterator<Item = V3> + 'a {
        let normal = polygon.plane.normal;
        let beyond = move |(a, b): (V3, V3)| {
            Some((a + b) / 2.0 + (b - a).cross(&normal).try_normalize(WELD)? * (DRAFTING / 2.0))
        };
        let parts_air_from_fabric = move |point: &V3| {
            let [ahead, behind] = self.tree.locate_pair([point + normal * WELD, point - normal * WELD]);
            ahead.is_some() != behind.is_some()
        };
        ring::edges(&polygon.points).filter_map(beyond).filter(parts_air_from_fabric)
    }
}

/// Those that lead out of some cells. Of two cells that meet, the portal leads out of one.
fn portals_from(tree: &Bsp, cells: &[usize]) -> Vec<Portal> {
    let of_cells = |cells: &[usize]| {
        let mut portals = Vec::with_capacity(4 * cells.len());
        for &from in cells {
            for face in tree.cells[from].faces.iter().filter(|face| tree.is_behind(face)) {
                portals.extend(tree.across(face).filter_map(|piece| Portal::new(from, piece)));
            }
        }
        portals
    };
    end_to_end(cells.par_chunks(CELLS).map(of_cells).collect())
}

/// Faces that are this near share a plane.
pub fn snap(tolerance: f64) -> f64 {
    tolerance.clamp(1e-5, 1.1 * MIN_WIDTH)
}

/// The remaining surface of a set of cells: what no other cell of the set covers.
pub fn surface(
    tree: &Locator,
    shapes: &[Convex],
    cells: &[usize],
    belongs: impl Fn(usize) -> bool + Sync,
) -> Vec<Polygon> {
    let of_cells = |cells: &[usize]| {
        let mut surface = Vec::with_capacity(4 * cells.len() + 2);
        for face in cells.iter().flat_map(|&cell| &shapes[cell].faces) {
            let (start, mut is_whole) = (surface.len(), true);
            for piece in tree.across(face) {
                if piece.cell.is_some_and(&belongs) { is_whole = false } else { surface.push(piece.polygon) }
            }
            if is_whole {
                surface.truncate(start);
                surface.push(face.clone());
            }
        }
        surface
    };
    if cells.len() <= CELLS { of_cells(cells) } else { end_to_end(cells.par_chunks(CELLS).map(of_cells).collect()) }
}
