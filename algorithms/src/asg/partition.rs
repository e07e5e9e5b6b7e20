//! The air as convex cells, with the portals between them.

use petgraph::unionfind::UnionFind;
use rayon::prelude::*;

use super::earth;
use crate::{
    building::{Fabric, Part, Sight},
    geometry::{
        Bounds, Bsp, Convex, Fragment, Keep, Locator, OverBudget, Plane, PlaneTable, Polygon, Splitter, V3, end_to_end,
        ring,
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

#[derive(Clone, Copy)]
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

impl Portal {
    /// Which of its two cells lies lower.
    pub fn lower_side(&self) -> usize {
        usize::from(self.polygon.plane.normal.z < 0.0)
    }
}

impl Partition {
    pub fn new(fabric: &Fabric, sight: &Sight, tolerance: f64) -> Result<Self, OverBudget> {
        let (cells, splitters) = share_planes(&fabric.parts, snap(tolerance));
        let is_fabric = |point: V3| {
            let holds = |i: usize| cells[i].planes.iter().all(|plane| plane.distance(point) < 1e-9);
            fabric.index.about([point], 0.01).any(holds)
        };
        let mut tree = Bsp::build(splitters, 4.0, Keep::Outside, is_fabric)?;
        earth::cut_at_soles(&mut tree, sight);
        Ok(Self::on_earth(tree, sight))
    }

    /// With each cell cut further by the planes that are listed for it.
    pub fn refined(mut self, planes: &[Vec<Plane>], sight: &Sight) -> Self {
        self.tree.refine(planes);
        Self::on_earth(self.tree, sight)
    }

    fn on_earth(tree: Bsp, sight: &Sight) -> Self {
        let mut partition = Self::of_tree(tree);
        partition.portals.par_iter_mut().for_each(|portal| {
            portal.is_on_earth = earth::lies_on(portal.polygon.centre(), portal.polygon.plane.normal, sight);
        });
        partition
    }

    /// The air that `holds` accepts, cut by some faces, which include all that bound it.
    pub fn within(faces: &[Polygon], tolerance: f64, holds: impl Fn(V3) -> bool + Sync) -> Result<Self, OverBudget> {
        let splitters = Splitter::on_shared_planes(faces, snap(tolerance));
        Bsp::build(splitters, 1.0, Keep::Outside, |point| !holds(point)).map(Self::of_tree)
    }

    fn of_tree(tree: Bsp) -> Self {
        let portals_of = |(batch, cells): (usize, &[Convex])| {
            let mut portals = Vec::new();
            for (from, cell) in (batch * CELLS..).zip(cells) {
                for face in cell.faces.iter().filter(|face| tree.is_behind(face)) {
                    let portal = |Fragment { polygon, cell, .. }| {
                        Some(Portal { cells: [from, cell?], area: polygon.area(), polygon, is_on_earth: false })
                    };
                    portals.extend(tree.across(face).filter_map(portal));
                }
            }
            portals
        };
        let portals = end_to_end(tree.cells.par_chunks(CELLS).enumerate().map(portals_of).collect());
        let size = |cell: &Convex| {
            let (volume, surface) = cell.volume_and_area();
            Size { volume, surface }
        };
        Self { sizes: tree.cells.par_iter().map(size).collect(), tree, portals }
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
        let is_air = move |point: V3, side: f64| self.tree.locate(point + normal * (side * WELD)).is_some();
        ring::edges(&polygon.points).filter_map(beyond).filter(move |&point| is_air(point, 1.0) != is_air(point, -1.0))
    }
}

/// Faces that are this near share a plane.
fn snap(tolerance: f64) -> f64 {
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

/// As much of a cell of fabric as tells what lies in it.
struct Hull {
    planes: Vec<Plane>,
}

/// The cells rebuilt on planes that faces within `snap` of each other share, and their faces to cut by.
/// No step in a room's surface is then too small to be a boundary.
fn share_planes(parts: &[Part], snap: f64) -> (Vec<Hull>, Vec<Splitter>) {
    let real = |face: &&Polygon| face.tag != Convex::SEAM;
    let faces: Vec<&Polygon> = parts.iter().flat_map(|part| part.cell.faces.iter().filter(real)).collect();
    let mut table = PlaneTable::new(snap);
    let numbers = table.add_all(&faces);
    let mut starts = vec![0];
    parts.iter().for_each(|part| starts.push(starts[starts.len() - 1] + part.cell.faces.iter().filter(real).count()));
    let snapped = |part: &Part, start: usize| {
        let (mut faces, mut numbers, mut moved) = (part.cell.faces.to_vec(), numbers[start..].iter(), false);
        for (face, &number) in faces.iter_mut().filter(|face| face.tag != Convex::SEAM).zip(&mut numbers) {
            (face.plane, face.tag) = (table.facing(number, face.plane.normal), number);
            moved |= face.points.iter().any(|p| face.plane.distance(*p).abs() > 1e-9);
        }
        if !moved {
            return Some(faces);
        }
        let planes = faces.iter().map(|face| (face.plane, face.tag));
        Some(Convex::behind(planes, &Bounds::of(part.cell.points()).grown(0.01))?.faces.to_vec())
    };
    let rebuild = |(parts, starts): (&[Part], &[usize])| {
        let (mut hulls, mut splitters) = (Vec::with_capacity(parts.len()), Vec::with_capacity(6 * parts.len()));
        for (part, &start) in parts.iter().zip(starts) {
            // A membrane thinner than the snap keeps its own planes, under numbers that the table has not used.
            let unmoved = || {
                let (mut faces, first) = (part.cell.faces.to_vec(), table.planes.len() + start);
                let is_membrane = faces.iter().any(|face| face.width() > 0.1);
                for (face, number) in faces.iter_mut().filter(|face| face.tag != Convex::SEAM).zip(first as u32..) {
                    face.tag = if is_membrane { number } else { Convex::SEAM };
                }
                faces
            };
            let faces = snapped(part, start).unwrap_or_else(unmoved);
            hulls.push(Hull { planes: faces.iter().map(|face| face.plane).collect() });
            let splitter = |face: Polygon| {
                Splitter::new(Polygon { plane: *table.planes.get(face.tag as usize).unwrap_or(&face.plane), ..face })
            };
            splitters.extend(faces.into_iter().filter(|face| face.tag < Convex::SEAM).map(splitter));
        }
        (hulls, splitters)
    };
    let (hulls, splitters) = parts.par_chunks(CELLS).zip(starts.par_chunks(CELLS)).map(rebuild).unzip();
    (end_to_end(hulls), end_to_end(splitters))
}
