//! Shapes as they were drawn, with their arcs, and the solids that they become once faceted.

use crate::geometry::{
    Basis, Bounds, Convex, Frame, Loops, Operation, OverBudget, Plane, Polygon, Region, Repairs, Ring, Solid, V2, V3,
    region, ring, tolerance::WELD,
};

/// The way from one corner of a path to the next.
#[derive(Clone, Debug, PartialEq)]
pub enum Bend {
    Straight,
    /// `sweep` is in radians, positive counter-clockwise.
    Arc {
        centre: V2,
        sweep: f64,
    },
    /// A short, straight step along a densely sampled ellipse or spline.
    Curve,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Corner {
    pub point: V2,
    pub bend: Bend,
}

impl From<V2> for Corner {
    fn from(point: V2) -> Self {
        Self { point, bend: Bend::Straight }
    }
}

impl Corner {
    /// The corner, and points along its arc at most `step` radians apart.
    pub fn sampled(&self, step: f64) -> Ring<V2> {
        let Bend::Arc { centre, sweep } = self.bend else { return Ring::from_slice(&[self.point]) };
        let count = (sweep.abs() / step - 1e-6).ceil().max(1.0);
        let turned = |i| centre + nalgebra::Rotation2::new(sweep * f64::from(i) / count) * (self.point - centre);
        (0..count as u32).map(turned).collect()
    }
}

pub type Path = Vec<Corner>;

/// A path under a map of its plane. Where the map stretches, arcs become sampled ellipses.
pub fn map_path(path: &[Corner], frame: &Frame) -> Path {
    let [x, y] = [0, 1].map(|axis| frame.axis(axis).xy());
    let map = |p: V2| frame.point(p.push(0.0)).xy();
    let keeps_circles = (x.norm() - y.norm()).abs().max(x.normalize().dot(&y).abs()) < 1e-6 * x.norm();
    let corners = |corner: &Corner| match corner.bend {
        Bend::Arc { centre, sweep } if keeps_circles => {
            let bend = Bend::Arc { centre: map(centre), sweep: sweep * x.perp(&y).signum() };
            vec![Corner { point: map(corner.point), bend }]
        }
        Bend::Arc { .. } => {
            corner.sampled(0.01).into_iter().map(|p| Corner { point: map(p), bend: Bend::Curve }).collect()
        }
        _ => vec![Corner { point: map(corner.point), bend: corner.bend.clone() }],
    };
    path.iter().flat_map(corners).collect()
}

#[derive(Clone, Debug)]
pub struct Extrusion {
    /// Closed paths in the XY plane of `frame`: the outline, then the holes.
    pub profile: Vec<Path>,
    pub frame: Frame,
    /// From the profile to the far end, in outer coordinates.
    pub sweep: V3,
}

#[derive(Clone, Debug)]
pub enum Shape {
    Extrusion(Extrusion),
    /// `curved` says that the faces stand in for curved ones.
    Mesh {
        faces: Vec<Loops>,
        curved: bool,
    },
    /// What lies behind a plane. It only serves as a later operand of a boolean.
    HalfSpace(Plane),
    /// Operations applied in turn, so that a long chain of clippings does not nest.
    Boolean(Box<Shape>, Vec<(Operation, Shape)>),
}

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum ShapeError {
    #[error("its profile has no area")]
    FlatProfile,
    #[error("its profile crosses itself")]
    CrossingProfile,
    #[error("its extrusion has no depth")]
    NoDepth,
    #[error("its shape is an unbounded half-space")]
    Unbounded,
    #[error("its shape encloses no volume")]
    Empty,
    #[error(transparent)]
    Intricate(#[from] OverBudget),
}

impl Extrusion {
    /// The profile in orthonormal coordinates. Arcs that faceting has not replaced are divided plainly.
    pub fn section(&self) -> Result<(Basis, Region), ShapeError> {
        let [x, y] = [0, 1].map(|axis| self.frame.axis(axis));
        let normal = x.cross(&y).try_normalize(1e-30).ok_or(ShapeError::FlatProfile)?;
        let u = x.normalize();
        let basis = Basis { origin: self.frame.origin, u, v: normal.cross(&u), normal };
        let flat = |p: V2| V2::new(p.x * x.norm() + p.y * y.dot(&u), p.y * y.dot(&basis.v));
        let ring = |path: &Path| path.iter().flat_map(|corner| corner.sampled(0.1)).map(flat).collect();
        let region = Region::new(self.profile.iter().map(ring).collect());
        Ok((basis, region.simplified(WELD / 4.0).ok_or(ShapeError::FlatProfile)?))
    }

    fn solid(&self) -> Result<Solid, ShapeError> {
        let (basis, region) = self.section()?;
        if self.sweep.dot(&basis.normal).abs() < WELD {
            return Err(ShapeError::NoDepth);
        }
        if region.is_convex() {
            return Ok(Solid::extrusion(&region, &basis, self.sweep));
        }
        // Exporters leave small loops at corners, and holes that poke out: those are mended, a figure of eight is not.
        let outline = vec![Region::from(region.outer().to_vec())];
        let holes: Vec<Region> = region.rings[1..].iter().map(|hole| hole.clone().into()).collect();
        let mended = region::difference(&outline, &holes);
        let excess = region::area(&mended) - region.area();
        if excess.abs() < 1e-6 * region.perimeter() && mended.len() == 1 && mended[0].rings.len() == region.rings.len()
        {
            return Ok(Solid::extrusion(&region, &basis, self.sweep));
        }
        if region::area(&region::union(&outline)) > 1.2 * ring::area(region.outer()) + 1e-6 {
            return Err(ShapeError::CrossingProfile);
        }
        let mut solid = Solid::default();
        for part in mended.iter().filter_map(|part| part.simplified(WELD / 4.0)) {
            solid.append(Solid::extrusion(&part, &basis, self.sweep));
        }
        Ok(solid)
    }
}

impl Shape {
    pub fn transform(&mut self, by: &Frame) {
        match self {
            Self::Extrusion(extrusion) => {
                extrusion.frame = by.then(&extrusion.frame);
                extrusion.sweep = by.vector(extrusion.sweep);
            }
            Self::Mesh { faces, .. } => {
                let mirrors = by.mirrors();
                for points in faces.iter_mut().flatten() {
                    points.iter_mut().for_each(|p| *p = by.point(*p));
                    if mirrors {
                        points.reverse();
                    }
                }
            }
            Self::HalfSpace(plane) => {
                let normal = by.inverse().map_or(plane.normal, |back| back.linear.tr_mul(&plane.normal).normalize());
                *plane = Plane::through(by.point(plane.normal * plane.offset), normal);
            }
            Self::Boolean(first, rest) => {
                first.transform(by);
                rest.iter_mut().for_each(|(_, shape)| shape.transform(by));
            }
        }
    }

    /// The operands, and theirs, down to the shapes that are no booleans.
    pub fn leaves_mut(&mut self) -> Vec<&mut Self> {
        match self {
            Self::Boolean(first, rest) => {
                first.leaves_mut().into_iter().chain(rest.iter_mut().flat_map(|(_, s)| s.leaves_mut())).collect()
            }
            _ => vec![self],
        }
    }

    /// About how many faces it has. The samples of a curve count for the few facets that they become.
    pub fn size(&self) -> usize {
        match self {
            Self::Extrusion(extrusion) => {
                let tenths =
                    |corner: &Corner| if corner.bend == Bend::Curve { 1 } else { 10 * corner.sampled(0.4).len() };
                2 + extrusion.profile.iter().flatten().map(tenths).sum::<usize>() / 10
            }
            Self::Mesh { faces, .. } => {
                faces.iter().map(|loops| loops.iter().map(Vec::len).sum::<usize>().div_ceil(4)).sum()
            }
            Self::HalfSpace(_) => 1,
            Self::Boolean(first, rest) => first.size() + rest.iter().map(|(_, shape)| shape.size()).sum::<usize>(),
        }
    }

    /// Points whose box holds the shape, leaving aside what booleans do to the first operand.
    pub fn points(&self) -> Vec<V3> {
        match self {
            Self::Extrusion(Extrusion { profile, frame, sweep }) => {
                let mut points = Vec::with_capacity(2 * profile.iter().map(Vec::len).sum::<usize>());
                let base = profile.iter().flatten().flat_map(|corner| corner.sampled(0.2));
                base.map(|p| frame.point(p.push(0.0))).for_each(|p| points.extend([p, p + sweep]));
                points
            }
            Self::Mesh { faces, .. } => {
                let mut points = Vec::with_capacity(faces.iter().flatten().map(Vec::len).sum());
                faces.iter().flatten().for_each(|ring| points.extend_from_slice(ring));
                points
            }
            Self::HalfSpace(_) => Vec::new(),
            Self::Boolean(first, _) => first.points(),
        }
    }

    /// The surface alone, which costs less than the solid.
    pub fn surface(&self) -> Result<Vec<Polygon>, ShapeError> {
        match self {
            Self::Mesh { faces, .. } => Ok(Polygon::from_faces(faces)),
            _ => Ok(self.solid(&mut Repairs::default())?.polygons),
        }
    }

    pub fn solid(&self, repairs: &mut Repairs) -> Result<Solid, ShapeError> {
        self.solid_within(None, repairs)
    }

    /// `scope` is the box that matters to the boolean above, and gives half-spaces their size.
    fn solid_within(&self, scope: Option<Bounds>, repairs: &mut Repairs) -> Result<Solid, ShapeError> {
        match self {
            Self::Extrusion(extrusion) => extrusion.solid(),
            Self::Mesh { faces, .. } => Ok(Solid::from_faces(faces, repairs)?),
            Self::HalfSpace(plane) => {
                let cell = Convex::behind([(*plane, 0)], &scope.ok_or(ShapeError::Unbounded)?.grown(0.5));
                Ok(cell.map(Solid::from).unwrap_or_default())
            }
            Self::Boolean(first, rest) => {
                let mut solid = first.solid_within(scope, repairs)?;
                for (operation, shape) in rest {
                    if solid.cells.is_empty() && *operation != Operation::Union {
                        continue;
                    }
                    let scope = Some(solid.bounds()).filter(|bounds| !bounds.is_empty());
                    match shape.solid_within(scope, repairs) {
                        Ok(operand) => solid = solid.combine(*operation, &operand)?,
                        // Taking away nothing leaves the solid as it is.
                        Err(ShapeError::FlatProfile | ShapeError::NoDepth) if *operation != Operation::Intersection => {
                        }
                        Err(error) => return Err(error),
                    }
                }
                solid.drop_foils();
                Ok(solid)
            }
        }
    }
}
