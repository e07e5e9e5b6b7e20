//! The box about a B-rep, for products that are only asked where they are. Furniture has most of a file's faces.

use ifc_bem_algorithms::{
    building::Shape,
    geometry::{Bounds, Convex},
};

use super::{
    reader::{Read, Reader},
    stroke::sample,
};

/// In radians. An arc then leaves its points' box by under 2 % of its radius.
const STEP: f64 = 0.4;

impl Reader<'_> {
    /// No face is decoded, and each corner and edge is read once.
    pub(super) fn box_about(&self, faces: impl IntoIterator<Item = u64>) -> Read<Shape> {
        let is_bound = |id: &u64| self.file.kind_of(*id).is_some_and(|kind| kind.ends_with("BOUND"));
        let mut members = Vec::new();
        for face in faces {
            for ring in self.referred(face).filter(is_bound).flat_map(|bound| self.referred(bound)) {
                let known = members.len();
                members.extend(self.referred(ring));
                self.spend(1 + members.len() - known)?;
            }
        }
        let mut corners_and_curves = Vec::with_capacity(members.len());
        for id in members {
            if self.file.kind_of(id) != Some("IFCORIENTEDEDGE") {
                corners_and_curves.push(id);
            } else if let Some(edge) = self.referred(id).last() {
                match self.ends_if_straight(edge) {
                    Some(ends) => corners_and_curves.extend(ends),
                    None => corners_and_curves.push(edge),
                }
            }
        }
        corners_and_curves.sort_unstable();
        corners_and_curves.dedup();

        let mut points = Vec::with_capacity(corners_and_curves.len());
        for id in corners_and_curves {
            match self.file.kind_of(id) {
                Some("IFCCARTESIANPOINT") => points.push(self.point(id)?),
                Some("IFCVERTEXPOINT") => {}
                _ => {
                    let edge = self.edge(id)?;
                    points.extend(sample(&edge, STEP));
                    points.extend(edge.last().map(|node| node.point));
                }
            }
        }
        let bounds = Bounds::of(points);
        let mut faces = Vec::new();
        if !bounds.is_empty() {
            faces.extend(Convex::cuboid(&bounds).faces.iter().map(|face| vec![face.points.to_vec()]));
        }
        Ok(Shape::Mesh { faces, curved: false })
    }

    /// The points of an edge's two vertices.
    fn ends_if_straight(&self, edge: u64) -> Option<[u64; 2]> {
        let mut parts = self.referred(edge);
        let vertices = [parts.next()?, parts.next()?];
        let curve = parts.next()?;
        let is_straight = match self.file.kind_of(curve)? {
            "IFCLINE" => true,
            "IFCTRIMMEDCURVE" => self.file.kind_of(self.referred(curve).next()?) == Some("IFCLINE"),
            "IFCPOLYLINE" => self.referred(curve).count() == 2,
            _ => false,
        };
        let [from, to] = vertices.map(|vertex| self.referred(vertex).next());
        is_straight.then_some([from?, to?])
    }

    fn referred(&self, id: u64) -> impl Iterator<Item = u64> + '_ {
        self.file.position(id).into_iter().flat_map(|position| self.file.references(&self.file.records[position]))
    }
}
