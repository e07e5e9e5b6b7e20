//! Faces: polygons, face sets, and the faces of advanced B-reps.

use std::f64::consts::TAU;

use ifc_bem_algorithms::{
    building::Shape,
    geometry::{Loops, range, ring},
};
use rustc_hash::FxHashMap;

use super::{
    reader::{Read, Reader},
    stroke::{Node, Stroke, Way, reversed, sample},
};
use crate::ifc::step::{Entity, Value};

/// A face whose edges are still curves.
struct Bounded {
    bounds: Vec<Vec<Stroke>>,
    surface: Option<u64>,
    /// Its normal is that of its surface.
    agrees: bool,
}

/// The edges that one face has read, and a second will want.
type Edges = FxHashMap<u64, Stroke>;

/// The radius that decides how finely faces with no arc are cut.
const USUAL_RADIUS: f64 = 5.0;

impl Reader<'_> {
    /// The faces of some shells, as one mesh.
    pub fn shells(&self, ids: impl IntoIterator<Item = u64>) -> Read<Shape> {
        let shells = ids.into_iter().map(|id| self.get(id)).collect::<Read<Vec<_>>>()?;
        self.faces(shells.iter().flat_map(|shell| shell.references(0)))
    }

    pub fn faces(&self, ids: impl IntoIterator<Item = u64>) -> Read<Shape> {
        if self.is_rough {
            return self.box_about(ids);
        }
        let mut faces = Vec::new();
        let mut bounded = Vec::new();
        let mut edges = Edges::default();
        for id in ids {
            self.face(&self.get(id)?, &mut faces, &mut bounded, &mut edges)?;
        }
        let nodes = || bounded.iter().flat_map(|face: &Bounded| face.bounds.iter().flatten().flatten());
        let radii = nodes().filter_map(|node| match node.way {
            Way::Arc { centre, .. } => Some((node.point - centre).norm()),
            Way::Straight | Way::Curve => None,
        });
        let (_, largest) = range(radii);
        let radius = if largest > 0.0 { largest } else { USUAL_RADIUS };
        let step = TAU / (TAU / self.fineness.step(radius, radius) - 1e-6).ceil();
        let mut curved = nodes().any(|node| node.way != Way::Straight);
        for Bounded { bounds, surface, agrees } in &bounded {
            let loops: Loops =
                bounds.iter().map(|edges| edges.iter().flat_map(|edge| sample(edge, step)).collect()).collect();
            self.spend(loops.iter().map(Vec::len).sum())?;
            let chart = match surface {
                Some(id) => self.chart(*id, step)?,
                None => None,
            };
            match chart {
                Some(chart) => {
                    curved = true;
                    self.spend(loops.iter().map(Vec::len).sum::<usize>() * chart.size() / 64)?;
                    faces.extend(chart.triangles(&loops, *agrees));
                }
                None => faces.push(outline_first(loops)),
            }
        }
        Ok(Shape::Mesh { faces, curved }.steadied())
    }

    fn face(&self, face: &Entity, plain: &mut Vec<Loops>, bounded: &mut Vec<Bounded>, known: &mut Edges) -> Read<()> {
        let mut polygons = Loops::new();
        let mut bounds = Vec::new();
        for id in face.references(0) {
            let bound = self.get(id)?;
            let ring = self.follow(&bound, 0)?;
            let backward = bound.is(1, "F");
            match ring.kind {
                "IFCPOLYLOOP" if backward => polygons.push(self.points(&ring, 0)?.into_iter().rev().collect()),
                "IFCPOLYLOOP" => polygons.push(self.points(&ring, 0)?),
                "IFCEDGELOOP" => {
                    let edges =
                        ring.references(0).map(|id| self.oriented_edge(id, known)).collect::<Read<Vec<Stroke>>>()?;
                    bounds.push(if backward { edges.iter().rev().map(reversed).collect() } else { edges });
                }
                "IFCVERTEXLOOP" => {}
                _ => return Err(ring.unsupported()),
            }
        }
        if bounds.is_empty() {
            plain.push(outline_first(polygons));
        } else {
            bounded.push(Bounded { bounds, surface: face.optional(1), agrees: !face.is(2, "F") });
        }
        Ok(())
    }

    fn oriented_edge(&self, id: u64, known: &mut Edges) -> Read<Stroke> {
        let oriented = self.get(id)?;
        let edge = oriented.reference(2)?;
        let stroke = match known.remove(&edge) {
            Some(stroke) => stroke,
            None => {
                let stroke = self.edge(edge)?;
                known.insert(edge, stroke.clone());
                stroke
            }
        };
        Ok(if oriented.is(3, "F") { reversed(&stroke) } else { stroke })
    }

    pub(super) fn edge(&self, id: u64) -> Read<Stroke> {
        let edge = self.get(id)?;
        let vertex = |index: usize| self.point(self.follow(&edge, index)?.reference(0)?);
        let from = vertex(0)?;
        let to = vertex(1)?;
        let mut stroke = match edge.optional(2) {
            Some(curve) => self.between(curve, from, to, !edge.is(3, "F"))?,
            None => vec![Node::straight(from), Node::straight(to)],
        };
        // The vertices are what neighbouring edges agree on.
        if let [first, .., last] = &mut stroke[..] {
            first.point = from;
            last.point = to;
        }
        Ok(stroke)
    }

    pub fn face_set(&self, set: &Entity) -> Read<Vec<Loops>> {
        let is_polygonal = set.kind == "IFCPOLYGONALFACESET";
        // The places of two of its arguments.
        let faces = if is_polygonal { 2 } else { 3 };
        let numbering = faces + 1;
        let invalid = || set.invalid(faces, "a list of indices of its points");
        let mut points = self.point_list(set.reference(0)?)?;
        // Before IFC4 ADD2 this place held the indices of normals, as a list of lists.
        if set.list(numbering).first().is_some_and(|index| index.number().is_some()) {
            points = self.pick(&points, set.list(numbering)).ok_or_else(invalid)?;
        }
        let ring = |indices: &[Value]| {
            let picked = self.pick(&points, indices);
            // Picking also fails at the limit, which is then the fault to name.
            self.spend(0)?;
            picked.ok_or_else(invalid)
        };
        let face = |value: &Value| match value.reference() {
            Some(id) => {
                let face = self.get(id)?;
                std::iter::once(face.list(0)).chain(face.list(1).iter().map(Value::list)).map(ring).collect()
            }
            None => Ok(vec![ring(value.list())?]),
        };
        // An irregular network marks the triangles of its holes and voids with negative flags.
        let is_there = |i: &usize| set.list(5).get(*i).and_then(Value::number).is_none_or(|flag| flag >= 0.0);
        (0..set.list(faces).len()).filter(is_there).map(|i| face(&set.list(faces)[i])).collect()
    }
}

/// Exporters do not always mark the outer bound, or put it first.
fn outline_first(mut loops: Loops) -> Loops {
    if loops.len() > 1 {
        loops.sort_by(|a, b| ring::vector_area(b).norm().total_cmp(&ring::vector_area(a).norm()));
    }
    loops
}
