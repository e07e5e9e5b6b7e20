//! The items of a shape representation.

use std::f64::consts::{PI, TAU};

use ifc_bem_algorithms::{
    building::{Extrusion, Shape},
    geometry::{Frame, Loops, Operation, Plane, V2, V3, range, ring},
};

use super::{
    profile::{Profile, circle},
    reader::{Read, Reader},
};
use crate::ifc::{
    limits,
    step::{Entity, Fault},
};

/// How far a polygonal half-space reaches either side of its boundary's plane.
const UNBOUNDED: f64 = 300.0;

fn mesh(faces: Vec<Loops>, curved: bool) -> Vec<Shape> {
    vec![Shape::Mesh { faces, curved }]
}

fn placed(mut shapes: Vec<Shape>, frame: &Frame) -> Vec<Shape> {
    shapes.iter_mut().for_each(|shape| shape.transform(frame));
    shapes
}

fn prism(profile: Profile, sweep: V3) -> Shape {
    Shape::Extrusion(Extrusion { profile, frame: Frame::identity(), sweep })
}

/// The faces through a row of sections that have the same corners, with a cap at each end unless they close up.
fn loft(sections: &[Loops], capped: bool) -> Vec<Loops> {
    let mut faces: Vec<Loops> = Vec::new();
    for pair in sections.windows(2) {
        for (near, far) in pair[0].iter().zip(&pair[1]) {
            faces.extend(ring::edges(near).zip(ring::edges(far)).map(|((a, b), (d, c))| vec![vec![a, b, c, d]]));
        }
    }
    if let (true, [first, .., last]) = (capped, sections) {
        faces.extend([first.iter().map(|points| points.iter().rev().copied().collect()).collect(), last.clone()]);
    }
    // Which way the sections run is not the file's doing, so it is not reported as a fault.
    let origin = sections.first().and_then(|loops| loops.first()).map_or(V3::zeros(), |points| ring::mean(points));
    let volume: f64 =
        faces.iter().flatten().map(|points| ring::vector_area(points).dot(&(ring::mean(points) - origin))).sum();
    if volume < 0.0 {
        faces.iter_mut().flatten().for_each(|points| points.reverse());
    }
    faces
}

/// A profile in the XY plane, the outline counter-clockwise and the holes clockwise.
fn section(profile: &Profile) -> Loops {
    let rings = profile.iter().map(|path| path.iter().flat_map(|corner| corner.sampled(PI / 12.0)).collect()).collect();
    let region = ifc_bem_algorithms::geometry::Region::new(rings);
    region.rings.iter().map(|points| points.iter().map(|p| p.push(0.0)).collect()).collect()
}

impl Reader<'_> {
    /// The shapes of one item, in the coordinates of its representation.
    pub fn item(&self, id: u64) -> Read<Vec<Shape>> {
        self.count_instance()?;
        self.nested(id, |item| match item.kind {
            "IFCEXTRUDEDAREASOLID" | "IFCEXTRUDEDAREASOLIDTAPERED" => {
                Ok(placed(self.extrusion(&item)?, &self.position(&item, 1)?))
            }
            "IFCREVOLVEDAREASOLID" => {
                let (axis, [angle]) = (self.position(&item, 2)?, self.angles([item.positive(3)?]));
                let shapes = self
                    .profiles(item.reference(0)?)?
                    .iter()
                    .map(|p| self.revolve(section(p), &axis, angle))
                    .collect::<Read<_>>()?;
                Ok(placed(shapes, &self.position(&item, 1)?))
            }
            "IFCMAPPEDITEM" => {
                let source = self.follow(&item, 0)?;
                let frame = self.operator(item.reference(1)?)?.then(&self.position(&source, 0)?);
                let items = self.follow(&source, 1)?.references(3).map(|id| self.item(id)).collect::<Read<Vec<_>>>()?;
                Ok(placed(items.into_iter().flatten().collect(), &frame))
            }
            "IFCBOOLEANRESULT" | "IFCBOOLEANCLIPPINGRESULT" => self.boolean(item),
            "IFCCSGSOLID" => self.item(item.reference(0)?),
            "IFCHALFSPACESOLID" | "IFCBOXEDHALFSPACE" | "IFCPOLYGONALBOUNDEDHALFSPACE" => {
                Ok(vec![self.half_space(&item)?])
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
            // Lines and labels among the solids bound nothing.
            "IFCGEOMETRICCURVESET"
            | "IFCGEOMETRICSET"
            | "IFCPOLYLINE"
            | "IFCTRIMMEDCURVE"
            | "IFCINDEXEDPOLYCURVE"
            | "IFCBOUNDINGBOX"
            | "IFCSTYLEDITEM" => Ok(Vec::new()),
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
        let profiles = self.profiles(item.reference(0)?)?;
        let Some(end) = item.optional(4) else {
            return Ok(profiles.into_iter().map(|profile| prism(profile, sweep)).collect());
        };
        let taper = |(start, end): (&Profile, &Profile)| {
            let end = section(end).into_iter().map(|points| points.into_iter().map(|p| p + sweep).collect()).collect();
            Shape::Mesh { faces: loft(&[section(start), end], true), curved: false }
        };
        Ok(profiles.iter().zip(&self.profiles(end)?).map(taper).collect())
    }

    /// A section turned about the Z axis of a frame.
    fn revolve(&self, section: Loops, axis: &Frame, angle: f64) -> Read<Shape> {
        let local = axis.inverse().unwrap_or(Frame::identity());
        let radius = range(section.iter().flatten().map(|p| local.point(*p).xy().norm())).1;
        let (angle, step) = (angle.min(TAU), self.fineness.step(radius, radius));
        let count = self.fineness.segments.map_or((angle / step - 1e-6).ceil(), f64::from).max((angle / 2.1).ceil());
        self.spend(count as usize * section.iter().map(Vec::len).sum::<usize>() * 4)?;
        let turned = |i: u32| {
            let turn = axis.then(&Frame::turn(angle * f64::from(i) / count)).then(&local);
            section.iter().map(|points| points.iter().map(|p| turn.point(*p)).collect()).collect()
        };
        Ok(Shape::Mesh {
            faces: loft(&(0..=count as u32).map(turned).collect::<Vec<_>>(), angle < TAU - 1e-6),
            curved: true,
        })
    }

    fn primitive(&self, item: &Entity) -> Read<Vec<Shape>> {
        let size = |index: usize| self.length(item, index);
        let base =
            || Ok([(0.0, 0.0), (size(1)?, 0.0), (size(1)?, size(2)?), (0.0, size(2)?)].map(|(x, y)| V2::new(x, y)));
        let spin = |outline: Vec<V3>| Ok(vec![self.revolve(vec![outline], &Frame::identity(), TAU)?]);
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
                let apex = (base()?[2] / 2.0).push(size(3)?);
                Ok(mesh(loft(&[vec![base()?.map(|p| p.push(0.0)).to_vec()], vec![vec![apex; 4]]], true), false))
            }
        }
    }

    /// A box on a half-space only helps other programs to draw it, and changes nothing.
    fn half_space(&self, item: &Entity) -> Read<Shape> {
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
        let mut column = prism(vec![self.closed_path(item.reference(3)?)?], V3::z() * 2.0 * UNBOUNDED);
        column.transform(&self.position(item, 2)?.then(&Frame::at(-V3::z() * UNBOUNDED)));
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
        for (is_union, is_intersection, operand) in steps.into_iter().rev() {
            let mut operands = self.item(operand)?.into_iter();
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
