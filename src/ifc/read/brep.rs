//! Faces: polygons, face sets, and the faces of advanced B-reps.

use std::f64::consts::TAU;

use ifc_bem_algorithms::{
    building::Shape,
    geometry::{Basis, Loops, Plane, V2, V3, range, ring},
};

use super::{
    curve::{Stroke, Way, reversed},
    reader::{Read, Reader},
};
use crate::ifc::step::{Entity, Value};

/// A face whose edges are still curves.
struct Bounded {
    bounds: Vec<Vec<Stroke>>,
    surface: Option<u64>,
    /// Its normal is that of its surface.
    agrees: bool,
}

/// The points of a stroke, without its end. Arcs about one axis are cut by the same rays, `step` apart, so the
/// two faces of a conical wall get parallel facets; and an edge gets the same points from either end.
pub fn sample(stroke: &Stroke, step: f64) -> Vec<V3> {
    if let [(first, _), .., (last, _)] = stroke[..]
        && stroke.iter().any(|(_, way)| *way == Way::Curve)
        && first.as_slice() > last.as_slice()
    {
        let mut points = sample(&reversed(stroke), step);
        points.push(first);
        return points.into_iter().skip(1).rev().collect();
    }
    let (mut points, mut turned) = (Vec::new(), 0.0);
    for (i, pair) in stroke.windows(2).enumerate() {
        let (point, way) = pair[0];
        if way == Way::Curve && i > 0 && stroke[i - 1].1 == Way::Curve {
            turned += (point - stroke[i - 1].0).angle(&(pair[1].0 - point));
            if turned < step {
                continue;
            }
        }
        turned = 0.0;
        points.push(point);
        if let Way::Arc { centre, axis, sweep } = way {
            let sign = axis.dot(&V3::new(0.11, 0.23, 0.97)).signum();
            let basis = Basis::new(&Plane::through(centre, axis * sign), centre);
            let (start, radius) = (basis.flat(point), (point - centre).norm());
            let from = start.y.atan2(start.x) * sign;
            let rays = ((from / step + 0.2).ceil() as i64..)
                .map(|ray| ray as f64 * step)
                .take_while(|&ray| ray < from + sweep - 0.2 * step);
            points.extend(rays.map(|ray| basis.lift(V2::new(ray.cos(), sign * ray.sin()) * radius)));
        }
    }
    points
}

impl Reader<'_> {
    /// The faces of some shells, as one mesh.
    pub fn shells(&self, ids: impl IntoIterator<Item = u64>) -> Read<Shape> {
        let shells = ids.into_iter().map(|id| self.get(id)).collect::<Read<Vec<_>>>()?;
        self.faces(shells.iter().flat_map(|shell| shell.references(0)))
    }

    pub fn faces(&self, ids: impl IntoIterator<Item = u64>) -> Read<Shape> {
        let (mut faces, mut bounded) = (Vec::new(), Vec::new());
        for id in ids {
            self.face(&self.get(id)?, &mut faces, &mut bounded)?;
        }
        let ways = || bounded.iter().flat_map(|face: &Bounded| face.bounds.iter().flatten().flatten());
        let radii =
            ways().filter_map(
                |(point, way)| if let Way::Arc { centre, .. } = way { Some((point - centre).norm()) } else { None },
            );
        let radius = Some(range(radii).1).filter(|radius| *radius > 0.0).unwrap_or(5.0);
        let step = TAU / (TAU / self.fineness.step(radius, radius) - 1e-6).ceil();
        let mut curved = ways().any(|(_, way)| *way != Way::Straight);
        for Bounded { bounds, surface, agrees } in &bounded {
            let loops: Loops =
                bounds.iter().map(|edges| edges.iter().flat_map(|edge| sample(edge, step)).collect()).collect();
            self.spend(loops.iter().map(Vec::len).sum())?;
            match surface.filter(|_| !self.is_rough).map(|id| self.chart(id, step)).transpose()?.flatten() {
                Some(chart) => {
                    curved = true;
                    self.spend(loops.iter().map(Vec::len).sum::<usize>() * chart.size() / 64)?;
                    faces.extend(chart.triangles(&loops, *agrees));
                }
                None => faces.push(outline_first(loops)),
            }
        }
        Ok(Shape::Mesh { faces, curved })
    }

    fn face(&self, face: &Entity, plain: &mut Vec<Loops>, bounded: &mut Vec<Bounded>) -> Read<()> {
        let (mut polygons, mut bounds) = (Loops::new(), Vec::new());
        for id in face.references(0) {
            let bound = self.get(id)?;
            let (ring, backward) = (self.follow(&bound, 0)?, bound.is(1, "F"));
            match ring.kind {
                "IFCPOLYLOOP" if backward => polygons.push(self.points(&ring, 0)?.into_iter().rev().collect()),
                "IFCPOLYLOOP" => polygons.push(self.points(&ring, 0)?),
                "IFCEDGELOOP" => {
                    let edges = ring.references(0).map(|id| self.edge(id)).collect::<Read<Vec<Stroke>>>()?;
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

    fn edge(&self, id: u64) -> Read<Stroke> {
        let oriented = self.get(id)?;
        let edge = self.follow(&oriented, 2)?;
        let vertex = |index: usize| self.point(self.follow(&edge, index)?.reference(0)?);
        let (from, to) = (vertex(0)?, vertex(1)?);
        let mut stroke = match edge.optional(2) {
            Some(curve) => self.between(curve, from, to, !edge.is(3, "F"))?,
            None => vec![(from, Way::Straight), (to, Way::Straight)],
        };
        // The vertices are what neighbouring edges agree on.
        if let [first, .., last] = &mut stroke[..] {
            (first.0, last.0) = (from, to);
        }
        Ok(if oriented.is(3, "F") { reversed(&stroke) } else { stroke })
    }

    pub fn face_set(&self, set: &Entity) -> Read<Vec<Loops>> {
        let is_polygonal = set.kind == "IFCPOLYGONALFACESET";
        let (faces, numbering) = if is_polygonal { (2, 3) } else { (3, 4) };
        let invalid = || set.invalid(faces, "a list of indices of its points");
        let mut points = self.point_list(set.reference(0)?)?;
        // Before IFC4 ADD2 this place held the indices of normals, as a list of lists.
        if set.list(numbering).first().is_some_and(|index| index.number().is_some()) {
            points = self.pick(&points, set.list(numbering)).ok_or_else(invalid)?;
        }
        let ring = |indices: &[Value]| {
            self.spend(0)
                .and_then(|()| self.pick(&points, indices).ok_or_else(|| self.spend(0).err().unwrap_or_else(invalid)))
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
