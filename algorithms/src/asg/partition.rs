//! The air as convex cells, with the portals between them.

use rayon::prelude::*;

use crate::{
    building::{Fabric, Part},
    geometry::{
        BATCH, Bounds, Bsp, Convex, Fragment, Keep, Plane, PlaneTable, Polygon, Splitter, V3, tolerance::MIN_WIDTH,
    },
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
        let bounds = cells.iter().map(|cell| cell.bounds).reduce(|a, b| a.joined(&b));
        let is_fabric = |point: V3| {
            let holds = |i: usize| cells[i].planes.iter().all(|plane| plane.distance(point) < 1e-9);
            fabric.index.near([point], 0.01).into_iter().any(holds)
        };
        let bounds = bounds.unwrap_or(Bounds::of([V3::zeros()])).grown(4.0);
        let tree = Bsp::build(&bounds, splitters, Keep::Outside, is_fabric);
        let portals_of = |(from, cell): (usize, &Convex)| {
            let fragments = cell.faces.iter().filter(|face| tree.is_behind(face)).flat_map(|face| tree.across(face));
            let portal = |Fragment { polygon, cell, .. }| Some(Portal { cells: [from, cell?], polygon });
            fragments.filter_map(portal).collect::<Vec<_>>()
        };
        let portals = tree.cells.par_iter().enumerate().flat_map_iter(portals_of).collect();
        Self { tree, portals }
    }
}

/// The remaining surface of a set of cells: what no other cell of the set covers.
pub fn surface(tree: &Bsp, cells: &[usize], belongs: impl Fn(usize) -> bool) -> Vec<Polygon> {
    let mut surface = Vec::new();
    for face in cells.iter().flat_map(|&cell| &tree.cells[cell].faces) {
        let (inner, outer): (Vec<_>, Vec<_>) =
            tree.across(face).into_iter().partition(|piece| piece.cell.is_some_and(&belongs));
        if inner.is_empty() {
            surface.push(face.clone());
        } else {
            surface.extend(outer.into_iter().map(|piece| piece.polygon));
        }
    }
    surface
}

/// As much of a cell of fabric as tells what lies in it.
struct Hull {
    planes: Vec<Plane>,
    bounds: Bounds,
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
    let rebuild = |(part, &start): (&Part, &usize)| {
        // A membrane thinner than the snap keeps its own planes, under numbers that the table has not used.
        let unmoved = || {
            let (mut cell, first) = (part.cell.clone(), table.planes.len() + start);
            let is_membrane = cell.faces.iter().any(|face| face.width() > 0.1);
            for (face, number) in cell.faces.iter_mut().filter(|face| face.tag != Convex::SEAM).zip(first as u32..) {
                face.tag = if is_membrane { number } else { Convex::SEAM };
            }
            cell
        };
        let cell = snapped(part, start).unwrap_or_else(unmoved);
        let hull =
            Hull { planes: cell.faces.iter().map(|face| face.plane).collect(), bounds: Bounds::of(cell.points()) };
        let splitter = |face: Polygon| {
            Splitter::new(Polygon { plane: *table.planes.get(face.tag as usize).unwrap_or(&face.plane), ..face })
        };
        (hull, cell.faces.into_iter().filter(|face| face.tag < Convex::SEAM).map(splitter))
    };
    let (mut hulls, mut splitters) = (Vec::with_capacity(parts.len()), Vec::with_capacity(faces.len()));
    // In batches, so that all cells are never copied at once.
    for (parts, starts) in parts.chunks(BATCH).zip(starts.chunks(BATCH)) {
        for (hull, own) in parts.par_iter().zip(starts).map(rebuild).collect::<Vec<_>>() {
            hulls.push(hull);
            splitters.extend(own);
        }
    }
    (hulls, splitters)
}
