//! The items of a shape representation.

use std::f64::consts::{PI, TAU};

use ifc_bem_algorithms::{
    building::{Extrusion, Shape},
    geometry::{Bounds, Frame, Loops, Operation, Plane, V2, V3, range},
};

use super::{
    loft::{self, blend, loft, section},
    profile::{Profile, circle},
    reader::{Read, Reader},
};
use crate::ifc::{
    limits,
    step::{Entity, Fault},
};

/// How far a polygonal half-space reaches either side of its boundary's plane, unless what it cuts lies farther.
const UNBOUNDED: f64 = 300.0;

/// Curves, points and labels, which bound nothing.
fn is_drawing(kind: &str) -> bool {
    let words = ["CURVE", "LINE", "POINT", "TEXTLITERAL", "ANNOTATION"];
    matches!(kind, "IFCGEOMETRICSET" | "IFCCIRCLE" | "IFCELLIPSE" | "IFCBOUNDINGBOX" | "IFCSTYLEDITEM")
        || words.iter().any(|word| kind.contains(word))
            && !["SOLID", "SURFACE", "PLANE"].iter().any(|word| kind.contains(word))
}

fn mesh(faces: Vec<Loops>, curved: bool) -> Vec<Shape> {
    vec![Shape::Mesh { faces, curved }]
}

fn placed(mut shapes: Vec<Shape>, frame: &Frame) -> Vec<Shape> {
    shapes.iter_mut().for_each(|shape| shape.transform(frame));
    shapes
}

fn prism(profile: Profile, sweep: V3) -> Shape {
    // Copied to its exact size, since it is kept.
    let profile = profile.to_vec();
    Shape::Extrusion(Extrusion { profile, frame: Frame::identity(), sweep })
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
                let (axis, [angle]) = (self.position(&item, 2)?, self.angles([item.positive(3)?]));
                let turned = |[start, end]: &[Loops; 2]| self.revolve([start, end], &axis, angle);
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
                self.met_advanced.set(self.met_advanced.get() || item.kind.contains("ADVANCED"));
                let outer = self.shells([item.reference(0)?])?;
                let voids = item
                    .references(1)
                    .map(|id| Ok((Operation::Difference, self.void(id)?)))
                    .collect::<Read<Vec<_>>>()?;
                Ok(vec![if voids.is_empty() { outer } else { Shape::Boolean(Box::new(outer), voids) }])
            }
            "IFCFACEBASEDSURFACEMODEL" | "IFCSHELLBASEDSURFACEMODEL" => Ok(vec![self.shells(item.references(0))?]),
            "IFCTRIANGULATEDFACESET" | "IFCTRIANGULATEDIRREGULARNETWORK" | "IFCPOLYGONALFACESET" => {
                Ok(mesh(self.face_set(&item)?, false))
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
        let taper = |[start, end]: [Loops; 2]| Shape::Mesh {
            faces: loft(&[start, loft::placed(&end, &Frame::at(sweep))], true),
            curved: false,
        };
        Ok(self.ends(item)?.into_iter().map(taper).collect())
    }

    /// The first and last section of each part of an extrusion or a revolution, which differ if it tapers.
    fn ends(&self, item: &Entity) -> Read<Vec<[Loops; 2]>> {
        let sections = |id: u64| Ok(self.profiles(id)?.iter().map(section).collect::<Vec<Loops>>());
        let starts = sections(item.reference(0)?)?;
        let ends = item.optional(4).map_or_else(|| Ok(starts.clone()), sections)?;
        let pair_up = starts.len() == ends.len() && starts.iter().zip(&ends).all(|(a, b)| blend(a, b, 0.0).is_some());
        let pairs = pair_up.then(|| starts.into_iter().zip(ends).map(Into::into).collect());
        pairs.ok_or_else(|| item.invalid(4, "a profile with the same corners as the first"))
    }

    /// A section that becomes another as it is turned about the Z axis of a frame.
    fn revolve(&self, [start, end]: [&Loops; 2], axis: &Frame, angle: f64) -> Read<Shape> {
        let local = axis.inverse().unwrap_or(Frame::identity());
        let radius = range(start.iter().chain(end).flatten().map(|p| local.point(*p).xy().norm())).1;
        let (angle, step) = (angle.min(TAU), self.fineness.step(radius, radius));
        let count = self.fineness.segments.map_or((angle / step - 1e-6).ceil(), f64::from).max((angle / 2.1).ceil());
        self.spend((count as usize).saturating_mul(start.iter().map(Vec::len).sum::<usize>().max(1) * 4))?;
        let turned = |i: u32| {
            let share = f64::from(i) / count;
            let between = if start == end { None } else { blend(start, end, share) };
            let turn = axis.then(&Frame::turn(angle * f64::from(i) / count)).then(&local);
            loft::placed(between.as_ref().unwrap_or(start), &turn)
        };
        Ok(Shape::Mesh {
            faces: loft(&(0..=count as u32).map(turned).collect::<Vec<_>>(), angle < TAU - 1e-6 || start != end),
            curved: true,
        })
    }

    fn primitive(&self, item: &Entity) -> Read<Vec<Shape>> {
        let size = |index: usize| self.length(item, index);
        let base =
            || Ok([(0.0, 0.0), (size(1)?, 0.0), (size(1)?, size(2)?), (0.0, size(2)?)].map(|(x, y)| V2::new(x, y)));
        let spin = |outline: Vec<V3>| Ok(vec![self.revolve([&vec![outline]; 2], &Frame::identity(), TAU)?]);
        match item.kind {
            "IFCBLOCK" => Ok(vec![prism(vec![base()?.map(Into::into).to_vec()], V3::z() * size(3)?)]),
            "IFCRIGHTCIRCULARCYLINDER" => Ok(vec![prism(vec![circle(size(2)?)], V3::z() * size(1)?)]),
            "IFCRIGHTCIRCULARCONE" => spin(vec![V3::zeros(), V3::x() * size(2)?, V3::z() * size(1)?]),
            "IFCSPHERE" => {
                let radius = size(1)?;
                spin(
                    (0..=16)
                        .map(|i| (f64::from(i) * PI / 16.0).sin_cos())
                        .map(|(x, z)| V3::new(x, 0.0, z) * radius)
                        .collect(),
                )
            }
            _ => {
                // Unlike a block, a pyramid stands on the centre of its base.
                let (centre, apex) = (base()?[2] / 2.0, V3::z() * size(3)?);
                let foot = base()?.map(|p| (p - centre).push(0.0)).to_vec();
                Ok(mesh(loft(&[vec![foot], vec![vec![apex; 4]]], true), false))
            }
        }
    }

    /// A box on a half-space only helps other programs to draw it, and changes nothing.
    fn half_space(&self, item: &Entity, cuts: Option<&Bounds>) -> Read<Shape> {
        let surface = self.follow(item, 0)?;
        if surface.kind != "IFCPLANE" {
            return Err(surface.unsupported());
        }
        let frame = self.position(&surface, 0)?;
        let half = Shape::HalfSpace(Plane::through(
            frame.origin,
            if item.is(1, "F") { -frame.axis(2) } else { frame.axis(2) },
        ));
        if item.kind != "IFCPOLYGONALBOUNDEDHALFSPACE" {
            return Ok(half);
        }
        let position = self.position(item, 2)?;
        let (middle, reach) = cuts.filter(|bounds| !bounds.is_empty()).map_or((0.0, 0.0), |bounds| {
            ((bounds.centre() - position.origin).dot(&position.axis(2)), bounds.size().norm())
        });
        let (middle, reach) =
            if middle.abs() + reach < UNBOUNDED { (0.0, UNBOUNDED) } else { (middle, reach + UNBOUNDED) };
        let mut column = prism(vec![self.closed_path(item.reference(3)?)?], V3::z() * 2.0 * reach);
        column.transform(&position.then(&Frame::at(V3::z() * (middle - reach))));
        Ok(Shape::Boolean(Box::new(column), vec![(Operation::Intersection, half)]))
    }

    /// Follows the chain of first operands in a loop, since a wall may be clipped hundreds of times.
    fn boolean<'e>(&'e self, mut result: Entity<'e>) -> Read<Vec<Shape>> {
        let mut steps = Vec::new();
        while result.kind.starts_with("IFCBOOLEAN") {
            if steps.len() >= limits::CHAIN {
                return Err(Fault::TooDeep(result.id));
            }
            steps.push((result.is(0, "UNION"), result.is(0, "INTERSECTION"), result.reference(2)?));
            result = self.follow(&result, 1)?;
        }
        let mut shapes: Vec<(Shape, Vec<(Operation, Shape)>)> =
            self.item(result.id)?.into_iter().map(|shape| (shape, Vec::new())).collect();
        let mut bounds = None;
        for (is_union, is_intersection, operand) in steps.into_iter().rev() {
            let mut operands = if self.file.kind_of(operand) == Some("IFCPOLYGONALBOUNDEDHALFSPACE") {
                self.count_instance()?;
                let bounds =
                    bounds.get_or_insert_with(|| Bounds::of(shapes.iter().flat_map(|(shape, _)| shape.points())));
                vec![self.half_space(&self.get(operand)?, Some(bounds))?].into_iter()
            } else {
                self.item(operand)?.into_iter()
            };
            let Some(first) = operands.next() else { continue };
            let rest: Vec<_> = operands.map(|shape| (Operation::Union, shape)).collect();
            let operand = if rest.is_empty() { first } else { Shape::Boolean(Box::new(first), rest) };
            let operation = if is_union {
                Operation::Union
            } else if is_intersection {
                Operation::Intersection
            } else {
                Operation::Difference
            };
            self.spend((shapes.len().max(1) - 1) * (operand.size() + 8))?;
            let takers = if is_union { 1 } else { shapes.len() };
            shapes.iter_mut().take(takers).for_each(|(_, steps)| steps.push((operation, operand.clone())));
        }
        Ok(shapes.into_iter().map(|(first, steps)| Shape::Boolean(Box::new(first), steps)).collect())
    }
}
