//! The space boundaries that a file already has, whoever wrote them.

use ifc_bem_algorithms::{
    building::Shape,
    geometry::{Basis, Frame, Loops, Plane, Polygon, Region, Shell, V3, ring},
    ids::ProductId,
};
use rayon::prelude::*;

use super::{
    Design, Settings,
    reader::{Read, Reader},
    stroke::sample,
};
use crate::ifc::step::{Entity, Fault, File, Schema};

/// Radians between the points of an arc.
const STEP: f64 = 0.05;

/// A region of a plane.
pub struct Part {
    pub basis: Basis,
    pub region: Region,
}

pub struct Given {
    pub id: u64,
    pub global_id: String,
    pub name: Option<String>,
    pub description: Option<String>,
    /// The product, if it is a space.
    pub space: Option<ProductId>,
    pub element: Option<u64>,
    /// None for NOTDEFINED, as below.
    pub is_virtual: Option<bool>,
    pub is_external: Option<bool>,
    /// Its entity has a place for a parent and a partner.
    pub has_links: bool,
    pub is_first_level: bool,
    pub parent: Option<u64>,
    pub partner: Option<u64>,
    /// Its planar parts, in the model's local coordinates.
    pub parts: Read<Vec<Part>>,
}

/// In the order of their ids.
pub fn boundaries(file: &File, design: &Design, settings: &Settings) -> Vec<Given> {
    let given = |position: usize| {
        let entity = file.decode(&file.records[position]).ok()?;
        let name = entity.text(2);
        let reader = Reader::new(file, design.project.units, settings.fineness);
        let space = entity.optional(4).and_then(|id| design.by_id.get(&id).copied());
        let space = space.filter(|&space| design.items[space].kind == "IFCSPACE");
        let flag = |index: usize, no: &str| (!entity.is(index, "NOTDEFINED")).then(|| !entity.is(index, no));
        // The schema's rules leave some holes no flag but NOTDEFINED.
        let element = entity.optional(5).and_then(|id| file.kind_of(id));
        let is_hole = element == Some("IFCVOIDINGFEATURE")
            || file.schema == Schema::Ifc2x3 && element == Some("IFCOPENINGELEMENT");
        Some(Given {
            id: entity.id,
            global_id: entity.text(0).unwrap_or_else(|| format!("#{}", entity.id)),
            is_first_level: entity.kind.ends_with("1STLEVEL")
                || name.as_ref().is_some_and(|name| name.starts_with("1st")),
            name,
            description: entity.text(3),
            space,
            element: entity.optional(5),
            is_virtual: flag(7, "PHYSICAL").or(is_hole.then_some(true)),
            is_external: flag(8, "INTERNAL"),
            has_links: entity.kind.ends_with("2NDLEVEL"),
            parent: entity.optional(9),
            partner: entity.optional(10),
            parts: space.map_or(Ok(Vec::new()), |space| reader.parts(&entity, &design.items[space].placement)),
        })
    };
    file.positions(|kind| kind.starts_with("IFCRELSPACEBOUNDARY")).into_par_iter().filter_map(given).collect()
}

impl Reader<'_> {
    fn parts(&self, boundary: &Entity, placement: &Frame) -> Read<Vec<Part>> {
        let surface = self.follow(&self.follow(boundary, 6)?, 0)?;
        let part = |loops: Loops, normal: Option<V3>| {
            let loops: Loops = loops.iter().map(|ring| ring.iter().map(|p| placement.point(*p)).collect()).collect();
            let normal =
                normal.map(|normal| placement.vector(normal)).or(Plane::fit(loops.first()?).map(|p| p.normal))?;
            let centre = ring::mean(loops.first()?);
            let basis = Basis::new(&Plane::through(centre, normal), centre);
            let region = Region::new(loops.iter().map(|ring| basis.flat_ring(ring)).collect()).simplified(1e-6)?;
            Some(Part { basis, region })
        };
        let of_faces = |faces: &[Loops]| {
            let shell = Shell::from_polygons(&Polygon::from_faces(faces));
            shell
                .faces
                .iter()
                .filter_map(|face| part(face.rings.iter().map(|r| shell.ring(r)).collect(), None))
                .collect()
        };
        match surface.kind {
            "IFCCURVEBOUNDEDPLANE" => {
                let frame = self.position(&self.follow(&surface, 0)?, 0)?;
                let ring = |id: u64| {
                    let stroke = self.stroke(id)?;
                    let points = sample(&stroke, STEP).into_iter().chain(stroke.last().map(|end| end.point));
                    Ok(points.map(|point| frame.point(point.xy().push(0.0))).collect())
                };
                let loops = std::iter::once(surface.reference(1)?).chain(surface.references(2)).map(ring);
                Ok(part(loops.collect::<Result<_, Fault>>()?, Some(frame.axis(2))).into_iter().collect())
            }
            "IFCSURFACEOFLINEAREXTRUSION" => {
                let direction = self.position(&surface, 1)?.vector(self.direction(surface.reference(2)?)?);
                let sweep = direction * self.length(&surface, 3)?;
                let line = self.swept_curve(&surface, STEP)?;
                let quadrilateral = |ends: &[V3]| vec![vec![ends[0], ends[1], ends[1] + sweep, ends[0] + sweep]];
                Ok(line.windows(2).filter_map(|ends| part(quadrilateral(ends), None)).collect())
            }
            "IFCFACESURFACE" | "IFCADVANCEDFACE" => Ok(of_faces(&faces(self.faces([surface.id])?))),
            "IFCFACEBASEDSURFACEMODEL" | "IFCSHELLBASEDSURFACEMODEL" => {
                Ok(of_faces(&faces(self.shells(surface.references(0))?)))
            }
            _ => Err(surface.unsupported()),
        }
    }
}

fn faces(shape: Shape) -> Vec<Loops> {
    if let Shape::Mesh { faces, .. } = shape { faces } else { Vec::new() }
}
