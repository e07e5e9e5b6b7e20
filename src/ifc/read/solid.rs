//! The items of a shape representation.

use std::f64::consts::{PI, TAU};

use ifc_bem_algorithms::{
    building::{Extrusion, Shape},
    geometry::{Frame, Loops, Operation, V2, V3, range},
};

use super::{
    loft::{self, blend, loft, pair_up, section},
    profile::{Profile, circle},
    reader::{Read, Reader},
};
use crate::ifc::step::Entity;

/// The first and last section of an extrusion or a revolution, which differ if it tapers.
struct Ends {
    start: Loops,
    end: Loops,
}

/// Curves, points and labels, which bound nothing.
fn is_drawing(kind: &str) -> bool {
    let words = ["CURVE", "LINE", "POINT", "TEXTLITERAL", "ANNOTATION"];
    matches!(kind, "IFCGEOMETRICSET" | "IFCCIRCLE" | "IFCELLIPSE" | "IFCBOUNDINGBOX" | "IFCSTYLEDITEM")
        || words.iter().any(|word| kind.contains(word))
            && !["SOLID", "SURFACE", "PLANE"].iter().any(|word| kind.contains(word))
}

fn mesh(faces: Vec<Loops>, curved: bool) -> Vec<Shape> {
    vec![Shape::Mesh { faces, curved }.steadied()]
}

fn placed(mut shapes: Vec<Shape>, frame: &Frame) -> Vec<Shape> {
    shapes.iter_mut().for_each(|shape| shape.transform(frame));
    shapes
}

pub fn prism(profile: Profile, sweep: V3) -> Shape {
    // Copied to its exact size, since it is kept.
    let profile = profile.to_vec();
    Shape::Extrusion(Extrusion { profile, frame: Frame::identity(), sweep }).steadied()
}

impl Reader<'_> {
    /// The shapes of one item, in the coordinates of its representation.
    pub fn item(&self, id: u64) -> Read<Vec<Shape>> {
        self.count_instance()?;
        self.nested(id, |item| match item.kind {
            "IFCEXTRUDEDAREASOLID" | "IFCEXTRUDEDAREASOLIDTAPERED" => {
                Ok(placed(self.extrusion(&item)?, &self.position(&item, 1)?))
            }
            "IFCREVOLVEDAREASOLID" | "IFCREVOLVEDAREASOLIDTAPERED" => {
                let axis = self.position(&item, 2)?;
                let [angle] = self.angles([item.positive(3)?]);
                let turned = |ends: &Ends| self.revolve(&ends.start, &ends.end, &axis, angle);
                Ok(placed(self.ends(&item)?.iter().map(turned).collect::<Read<_>>()?, &self.position(&item, 1)?))
            }
            "IFCSURFACECURVESWEPTAREASOLID"
            | "IFCFIXEDREFERENCESWEPTAREASOLID"
            | "IFCDIRECTRIXDERIVEDREFERENCESWEPTAREASOLID" => {
                Ok(placed(self.swept_area(&item)?, &self.position(&item, 1)?))
            }
            "IFCSWEPTDISKSOLID" | "IFCSWEPTDISKSOLIDPOLYGONAL" => self.swept_disk(&item),
            "IFCSECTIONEDSOLIDHORIZONTAL" | "IFCSECTIONEDSPINE" => self.sectioned(&item),
            "IFCMAPPEDITEM" => {
                let source = self.follow(&item, 0)?;
                let frame = self.operator(item.reference(1)?)?.then(&self.position(&source, 0)?);
                Ok(placed(self.mapped(&source)?, &frame))
            }
            "IFCBOOLEANRESULT" | "IFCBOOLEANCLIPPINGRESULT" => self.boolean(item),
            "IFCCSGSOLID" => self.item(item.reference(0)?),
            "IFCHALFSPACESOLID" | "IFCBOXEDHALFSPACE" | "IFCPOLYGONALBOUNDEDHALFSPACE" => {
                Ok(vec![self.half_space(&item, None)?])
            }
            "IFCFACETEDBREP" | "IFCFACETEDBREPWITHVOIDS" | "IFCADVANCEDBREP" | "IFCADVANCEDBREPWITHVOIDS" => {
                Ok(vec![self.brep(&item)?])
            }
            "IFCFACEBASEDSURFACEMODEL" | "IFCSHELLBASEDSURFACEMODEL" => Ok(vec![self.shells(item.references(0))?]),
            "IFCTRIANGULATEDFACESET" | "IFCTRIANGULATEDIRREGULARNETWORK" | "IFCPOLYGONALFACESET" => {
                let shape = Shape::Mesh { faces: self.face_set(&item)?, curved: false };
                Ok(vec![if self.is_rough { shape } else { shape.steadied() }])
            }
            "IFCBLOCK"
            | "IFCRIGHTCIRCULARCYLINDER"
            | "IFCRIGHTCIRCULARCONE"
            | "IFCRECTANGULARPYRAMID"
            | "IFCSPHERE" => Ok(placed(self.primitive(&item)?, &self.position(&item, 0)?)),
            kind if is_drawing(kind) => Ok(Vec::new()),
            _ => Err(item.unsupported()),
        })
    }

    fn brep(&self, item: &Entity) -> Read<Shape> {
        if item.kind.contains("ADVANCED") {
            self.met_advanced.set(true);
        }
        let outer = self.shells([item.reference(0)?])?;
        let mut voids = Vec::new();
        for id in item.references(1) {
            voids.push((Operation::Difference, self.void(id)?));
        }
        Ok(if voids.is_empty() { outer } else { Shape::Boolean(Box::new(outer), voids) })
    }

    /// The shell of a void faces into it, and is turned so as to be taken away.
    fn void(&self, id: u64) -> Read<Shape> {
        let mut shape = self.shells([id])?;
        if let Shape::Mesh { faces, .. } = &mut shape {
            faces.iter_mut().flatten().for_each(|points| points.reverse());
        }
        Ok(shape)
    }

    fn extrusion(&self, item: &Entity) -> Read<Vec<Shape>> {
        let depth = Some(item.number(3)? * self.units.length).filter(|depth| depth.abs() > 0.0);
        let sweep =
            self.direction_or(item, 2, V3::z())? * depth.ok_or_else(|| item.invalid(3, "a depth other than zero"))?;
        if item.optional(4).is_none() {
            return Ok(self.profiles(item.reference(0)?)?.into_iter().map(|profile| prism(profile, sweep)).collect());
        }
        let taper = |Ends { start, end }| Shape::Mesh {
            faces: loft(&[start, loft::placed(&end, &Frame::at(sweep))], true),
            curved: false,
        };
        Ok(self.ends(item)?.into_iter().map(taper).collect())
    }

    /// Those of each part of its profile.
    fn ends(&self, item: &Entity) -> Read<Vec<Ends>> {
        let sections = |id: u64| Ok(self.profiles(id)?.iter().map(section).collect::<Vec<Loops>>());
        let starts = sections(item.reference(0)?)?;
        let ends = item.optional(4).map_or_else(|| Ok(starts.clone()), sections)?;
        if starts.len() != ends.len() || !starts.iter().zip(&ends).all(|(start, end)| pair_up(start, end)) {
            return Err(item.invalid(4, "a profile with the same corners as the first"));
        }
        Ok(starts.into_iter().zip(ends).map(|(start, end)| Ends { start, end }).collect())
    }

    /// A section that becomes another as it is turned about the Z axis of a frame.
    fn revolve(&self, start: &Loops, end: &Loops, axis: &Frame, angle: f64) -> Read<Shape> {
        let local = axis.inverse().unwrap_or(Frame::identity());
        let (_, radius) = range(start.iter().chain(end).flatten().map(|p| local.point(*p).xy().norm()));
        let angle = angle.min(TAU);
        let step = self.fineness.step(radius, radius);
        let count = self.fineness.segments.map_or((angle / step - 1e-6).ceil(), f64::from).max((angle / 2.1).ceil());
        self.spend((count as usize).saturating_mul(start.iter().map(Vec::len).sum::<usize>().max(1) * 4))?;
        let turned = |i: u32| {
            let share = f64::from(i) / count;
            let between = if start == end { None } else { blend(start, end, share) };
            let turn = axis.then(&Frame::turn(angle * f64::from(i) / count)).then(&local);
            loft::placed(between.as_ref().unwrap_or(start), &turn)
        };
        let sections: Vec<Loops> = (0..=count as u32).map(turned).collect();
        let is_capped = angle < TAU - 1e-6 || start != end;
        Ok(Shape::Mesh { faces: loft(&sections, is_capped), curved: true })
    }

    fn primitive(&self, item: &Entity) -> Read<Vec<Shape>> {
        let size = |index: usize| self.length(item, index);
        let base =
            || Ok([(0.0, 0.0), (size(1)?, 0.0), (size(1)?, size(2)?), (0.0, size(2)?)].map(|(x, y)| V2::new(x, y)));
        let spin = |outline: Vec<V3>| {
            let section = vec![outline];
            Ok(vec![self.revolve(&section, &section, &Frame::identity(), TAU)?])
        };
        match item.kind {
            "IFCBLOCK" => Ok(vec![prism(vec![base()?.map(Into::into).to_vec()], V3::z() * size(3)?)]),
            "IFCRIGHTCIRCULARCYLINDER" => Ok(vec![prism(vec![circle(size(2)?)], V3::z() * size(1)?)]),
            "IFCRIGHTCIRCULARCONE" => spin(vec![V3::zeros(), V3::x() * size(2)?, V3::z() * size(1)?]),
            "IFCSPHERE" => {
                let radius = size(1)?;
                let meridian = (0..=16).map(|i| (f64::from(i) * PI / 16.0).sin_cos());
                spin(meridian.map(|(x, z)| V3::new(x, 0.0, z) * radius).collect())
            }
            _ => {
                // Unlike a block, a pyramid stands on the centre of its base.
                let centre = base()?[2] / 2.0;
                let apex = V3::z() * size(3)?;
                let foot = base()?.map(|p| (p - centre).push(0.0)).to_vec();
                Ok(mesh(loft(&[vec![foot], vec![vec![apex; 4]]], true), false))
            }
        }
    }
}
