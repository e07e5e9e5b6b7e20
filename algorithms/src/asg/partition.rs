//! The air as convex cells, with the portals between them.

use rayon::prelude::*;

use crate::{
    building::{Fabric, Part},
    geometry::{Bounds, Bsp, Convex, Keep, PlaneTable, Polygon, Splitter, V3, tolerance::MIN_WIDTH},
};

/// Where two cells of air meet. The polygon faces from the first into the second.
pub struct Portal {
    pub cells: [usize; 2],
    pub polygon: Polygon,
}

pub struct Partition {
    pub tree: Bsp,
    pub portals: Vec<Portal>,
}

impl Partition {
    pub fn new(fabric: &Fabric, tolerance: f64) -> Self {
        let (cells, splitters) = share_planes(&fabric.parts, tolerance.clamp(1e-5, 1.1 * MIN_WIDTH));
        let bounds = cells
            .par_iter()
            .map(|cell| Bounds::of(cell.points()))
            .reduce_with(|a, b| a.joined(&b))
            .unwrap_or(Bounds::of([V3::zeros()]));
        let is_fabric =
            |point: V3| fabric.index.near([point], 0.01).into_iter().any(|i| cells[i].distance(point) < 1e-9);
        let tree = Bsp::build(&bounds.grown(4.0), splitters, Keep::Outside, is_fabric);
        let portals_of = |(from, cell): (usize, &Convex)| {
            let fragments = cell.faces.iter().flat_map(|face| tree.across(face));
            let later = fragments.filter_map(|piece| {
                Some(Portal { cells: [from, piece.cell.filter(|&to| to > from)?], polygon: piece.polygon })
            });
            later.collect::<Vec<_>>()
        };
        let (portals, ()) =
            rayon::join(|| tree.cells.par_iter().enumerate().flat_map_iter(portals_of).collect(), || drop(cells));
        Self { tree, portals }
    }

    /// The remaining surface of a set of cells: what no other cell of the set covers.
    pub fn surface(&self, cells: &[usize], belongs: impl Fn(usize) -> bool) -> Vec<Polygon> {
        let mut surface = Vec::new();
        for face in cells.iter().flat_map(|&cell| &self.tree.cells[cell].faces) {
            let (inner, outer): (Vec<_>, Vec<_>) =
                self.tree.across(face).into_iter().partition(|piece| piece.cell.is_some_and(&belongs));
            if inner.is_empty() {
                surface.push(face.clone());
            } else {
                surface.extend(outer.into_iter().map(|piece| piece.polygon));
            }
        }
        surface
    }
}

/// The cells rebuilt on planes that faces within `snap` of each other share, and their faces to cut by.
/// No step in a room's surface is then too small to be a boundary.
fn share_planes(parts: &[Part], snap: f64) -> (Vec<Convex>, Vec<Splitter>) {
    let real = |face: &&Polygon| face.tag != Convex::SEAM;
    let faces: Vec<&Polygon> = parts.iter().flat_map(|part| part.cell.faces.iter().filter(real)).collect();
    let mut table = PlaneTable::new(snap);
    let numbers = table.add_all(&faces);
    let mut starts = vec![0];
    parts.iter().for_each(|part| starts.push(starts[starts.len() - 1] + part.cell.faces.iter().filter(real).count()));
    let rebuild = |(part, &start): (&Part, &usize)| {
        let (mut cell, mut numbers, mut moved) = (part.cell.clone(), numbers[start..].iter(), false);
        for (face, &number) in cell.faces.iter_mut().filter(|face| face.tag != Convex::SEAM).zip(&mut numbers) {
            (face.plane, face.tag) = (table.facing(number, face.plane.normal), number);
            moved |= face.points.iter().any(|p| face.plane.distance(*p).abs() > 1e-9);
        }
        if !moved {
            return Some(cell);
        }
        Convex::behind(cell.faces.iter().map(|face| (face.plane, face.tag)), &Bounds::of(cell.points()).grown(0.01))
    };
    let rebuilt: Vec<Option<Convex>> = parts.par_iter().zip(&starts).map(rebuild).collect();
    let mut planes = table.planes;
    // A membrane thinner than the snap keeps its own planes.
    let mut unmoved = |part: &Part| {
        let mut cell = part.cell.clone();
        let is_membrane = cell.faces.iter().any(|face| face.width() > 0.1);
        for face in &mut cell.faces {
            face.tag = if is_membrane && face.tag != Convex::SEAM { planes.len() as u32 } else { Convex::SEAM };
            planes.push(face.plane);
        }
        cell
    };
    let cells: Vec<Convex> =
        rebuilt.into_iter().zip(parts).map(|(cell, part)| cell.unwrap_or_else(|| unmoved(part))).collect();
    let splitter =
        |face: &Polygon| Some(Splitter::new(Polygon { plane: *planes.get(face.tag as usize)?, ..face.clone() }));
    let splitters = cells.par_iter().flat_map_iter(|cell| cell.faces.iter().filter_map(splitter)).collect();
    (cells, splitters)
}
