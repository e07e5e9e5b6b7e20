//! The fabric on planes that faces within a small distance of each other share. No step in a room's surface is then too
//! small to be a boundary.

use std::collections::BTreeMap;

use rayon::prelude::*;

use crate::{
    building::{Fabric, Part, Sight},
    geometry::{Bounds, Convex, Plane, PlaneTable, Polygon, Splitter, V3, end_to_end},
    ids::ProductId,
};

/// The parts that are worth a task of their own.
const PARTS: usize = 32;
/// No plane is moved as far as this.
const MARGIN: f64 = 0.01;

pub struct Snapped<'a> {
    fabric: &'a Fabric,
    table: PlaneTable,
    /// For each part.
    hulls: Vec<Hull>,
}

/// As much of a cell of fabric as tells what lies in it.
struct Hull {
    planes: Vec<Plane>,
}

impl Snapped<'_> {
    pub fn holds(&self, point: V3) -> bool {
        let holds = |part: usize| self.hulls[part].planes.iter().all(|plane| plane.distance(point) < 1e-9);
        self.fabric.index.about([point], MARGIN).any(holds)
    }

    /// What some openings cut from their hosts, and no other fabric fills.
    pub fn holes(&mut self, sight: &Sight, openings: &[usize]) -> Vec<Convex> {
        let mut cuts = BTreeMap::<ProductId, Vec<Convex>>::new();
        for opening in openings.iter().map(|&opening| &sight.building.openings[opening]) {
            cuts.entry(opening.host).or_default().extend(opening.cells.iter().filter_map(|cell| self.snapped(cell)));
        }
        // The parts beyond those that can be seen are screens, which have no host.
        let host_of = |part: usize| Some(sight.building.elements[sight.fabric.parts.get(part)?.element].container);
        let mut holes = Vec::new();
        for (&host, cut) in cuts.iter().flat_map(|(host, cuts)| cuts.iter().map(move |cut| (host, cut))) {
            let bounds = Bounds::of(cut.points()).grown(MARGIN);
            let mut others = Vec::new();
            for part in self.fabric.index.near(cut.points(), MARGIN) {
                if host_of(part) != Some(host) {
                    let shape = Convex::behind(self.hulls[part].planes.iter().map(|&plane| (plane, 0)), &bounds);
                    let own_cuts = host_of(part).and_then(|other| cuts.get(&other)).map_or(&[][..], Vec::as_slice);
                    others.extend(Convex::less(Vec::from_iter(shape), own_cuts));
                }
            }
            holes.extend(Convex::less(vec![cut.clone()], &others));
        }
        holes
    }

    fn snapped(&mut self, cell: &Convex) -> Option<Convex> {
        let numbers = self.table.add_all(&Vec::from_iter(&cell.faces));
        let plane = |(face, number): (&Polygon, u32)| (self.table.facing(number, face.plane.normal), number);
        Convex::behind(cell.faces.iter().zip(numbers).map(plane), &Bounds::of(cell.points()).grown(MARGIN))
    }
}

/// The faces of a cell that may bound the air. Those are no seams, or seams that go on from another face in its plane, as
/// beside the hole in a slab: once that face has moved a little, the seam can take its place.
fn outer_faces(cell: &Convex, snap: f64) -> impl Iterator<Item = usize> {
    let goes_on = move |seam: &Polygon, face: &Polygon| {
        face.tag != Convex::SEAM
            && face.plane.normal.dot(&seam.plane.normal) > 0.99
            && face.span(&seam.plane).0 > -2.0 * snap
    };
    (0..cell.faces.len()).filter(move |&number| {
        let own = &cell.faces[number];
        own.tag != Convex::SEAM || cell.faces.iter().any(|face| goes_on(own, face))
    })
}

/// With faces within `snap` of each other on one plane; and those faces, to cut by.
pub fn share_planes(fabric: &Fabric, snap: f64) -> (Snapped<'_>, Vec<Splitter>) {
    let parts = &fabric.parts;
    let mut faces = Vec::new();
    // For each part, where its own begin.
    let mut starts = Vec::with_capacity(parts.len());
    for Part { cell, .. } in parts {
        starts.push(faces.len());
        faces.extend(outer_faces(cell, snap).map(|number| &cell.faces[number]));
    }
    let mut table = PlaneTable::new(snap);
    let numbers = table.add_all(&faces);
    let snapped = |part: &Part, start: usize| {
        let mut faces = part.cell.faces.to_vec();
        let mut moved = false;
        for (own, &number) in outer_faces(&part.cell, snap).zip(&numbers[start..]) {
            let face = &mut faces[own];
            face.plane = table.facing(number, face.plane.normal);
            face.tag = number;
            moved |= face.points.iter().any(|p| face.plane.distance(*p).abs() > 1e-9);
        }
        if !moved {
            return Some(faces);
        }
        let planes = faces.iter().map(|face| (face.plane, face.tag));
        Some(Convex::behind(planes, &Bounds::of(part.cell.points()).grown(MARGIN))?.faces.to_vec())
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
            let is_curved = part.cell.faces.iter().any(|face| face.tag == Convex::FACET);
            let splitter = |face: Polygon| {
                let plane = *table.planes.get(face.tag as usize).unwrap_or(&face.plane);
                Splitter::of_cell(face, plane, is_curved)
            };
            splitters.extend(faces.into_iter().filter(|face| face.tag < Convex::SEAM).map(splitter));
        }
        (hulls, splitters)
    };
    let (hulls, splitters) = parts.par_chunks(PARTS).zip(starts.par_chunks(PARTS)).map(rebuild).unzip();
    (Snapped { fabric, table, hulls: end_to_end(hulls) }, end_to_end(splitters))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::{Basis, Solid, V2};

    #[test]
    fn a_side_that_is_partly_a_seam_still_bounds_the_air_when_it_is_moved() {
        let tee = [[0.0, 0.0], [9.0, 0.0], [9.0, 1.0], [5.0, 1.0], [5.0, 6.0], [4.0, 6.0], [4.0, 1.0], [0.0, 1.0]];
        let floor = Basis { origin: V3::zeros(), u: V3::x(), v: V3::y(), normal: V3::z() };
        let slab = Solid::extrusion(&tee.map(V2::from).to_vec().into(), &floor, V3::z());
        for flush in [0.9995, 1.0005] {
            let larger = Convex::cuboid(&Bounds::of([V3::new(12.0, 0.0, 0.0), V3::new(40.0, flush, 1.0)]));
            let fabric = Fabric::new(slab.cells.iter().cloned().chain([larger]).map(Part::ownerless).collect());
            let (_, splitters) = share_planes(&fabric, 0.0012);
            for face in &slab.polygons {
                let middle = face.centre();
                let is_there = |splitter: &Splitter| {
                    let corners = splitter.polygon().points.iter().copied();
                    splitter.polygon().plane.distance(middle).abs() < 0.001
                        && Bounds::of(corners).grown(0.001).meets(&Bounds::of([middle]))
                };
                assert!(splitters.iter().any(is_there), "nothing cuts at {middle:?}");
            }
        }
    }
}
