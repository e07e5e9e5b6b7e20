//! The step that all simulation formats share: from boundaries to zones, surfaces and constructions.

mod constructions;
mod defaults;
mod surfaces;
mod zones;

use std::borrow::Cow;

use ifc_bem_algorithms::{
    cbip::Boundary,
    geometry::{Basis, Frame, Region, V2, V3},
    simplify::{Reference, SHORTEST, weld::cleaned},
};

pub use constructions::{Construction, Library, Material};

use crate::{
    ExportSummary, Finding,
    finding::rounded,
    ifc::read::Materials,
    pipeline::{Analysis, timed},
};

/// A model farther from zero than this is moved to it, since simulators lose precision there.
const FAR: f64 = 1000.0;

/// What a format demands of its surfaces.
#[derive(Clone, Copy)]
pub struct Needs {
    pub reference: Reference,
    pub takes_holes: bool,
    /// Surfaces in the sun must be convex.
    pub convex_outdoors: bool,
    pub most_corners: usize,
    /// How far an opening stays from the edge of its surface.
    pub margin: f64,
    /// The share by which the areas of twins may differ, where that keeps a zone tighter.
    pub mismatch: f64,
    /// The coordinates are turned so that +Y is true north.
    pub turns_north: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Condition {
    Twin(usize),
    Outdoors,
    Ground,
    Adiabatic,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Tilt {
    Wall,
    Floor,
    Ceiling,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Filling {
    Window,
    Door,
    /// A hole to the outside.
    None,
}

#[derive(Clone)]
pub struct Opening {
    pub product: usize,
    pub filling: Filling,
    /// In the frame of its surface.
    pub outline: Vec<V2>,
    pub construction: usize,
}

pub struct Surface {
    /// The number of its space.
    pub zone: usize,
    pub boundary: usize,
    pub product: Option<usize>,
    pub basis: Basis,
    pub region: Region,
    pub condition: Condition,
    pub construction: usize,
    /// A twin has its openings in the same order.
    pub openings: Vec<Opening>,
}

pub struct Shade {
    pub product: usize,
    pub points: Vec<V3>,
}

pub struct Simulation<'a> {
    pub analysis: &'a Analysis,
    /// Those of the analysis, unless some spaces are no zones.
    pub boundaries: Cow<'a, [Boundary]>,
    /// In the order of their zones.
    pub surfaces: Vec<Surface>,
    pub shades: Vec<Shade>,
    pub library: Library,
    /// From local coordinates to those written.
    pub frame: Frame,
    /// The project coordinates of the zero of those written.
    pub offset: V3,
    pub summary: ExportSummary,
    pub warnings: Vec<Finding>,
}

impl Surface {
    pub fn tilt(&self) -> Tilt {
        match self.basis.normal.z {
            z if z > 0.5 => Tilt::Ceiling,
            z if z < -0.5 => Tilt::Floor,
            _ => Tilt::Wall,
        }
    }
}

impl<'a> Simulation<'a> {
    pub fn new(analysis: &'a Analysis, given: &Materials, needs: Needs) -> Self {
        let (boundaries, mut warnings) = timed("zones", || zones::boundaries(analysis));
        let mut builder =
            constructions::Builder { analysis, given, library: Library::default(), known: Default::default() };
        let (surfaces, changed) = timed("surfaces", || surfaces::surfaces(&boundaries, &mut builder, needs));
        let shade = |shade: &'a ifc_bem_algorithms::cbip::Shade| {
            let pieces = cleaned(shade.region.clone()).into_iter().flat_map(|region| region.cut_convex(&[], SHORTEST));
            let pieces = pieces.flat_map(cleaned).filter(|piece| piece.area() > 0.02 && piece.mean_width() > SHORTEST);
            let pieces = pieces.flat_map(move |piece| surfaces::within_corners(piece, needs.most_corners));
            pieces.map(|piece| Shade { product: shade.product, points: shade.basis.lift_ring(piece.outer()) })
        };
        let shades: Vec<Shade> = analysis.shades.iter().flat_map(shade).collect();
        let (origin, library) = (analysis.design.origin, builder.library);
        let offset = origin.map(|x| if x.abs() < FAR { 0.0 } else { x });
        let turn = if needs.turns_north { -analysis.design.project.north.to_radians() } else { 0.0 };
        let glazings = library.constructions.iter().filter_map(|construction| match construction {
            Construction::Glazing { is_assumed, .. } => Some(*is_assumed),
            _ => None,
        });
        let assumed: Vec<bool> = library.materials.iter().map(|material| material.is_assumed).chain(glazings).collect();
        let summary = ExportSummary {
            zones: surfaces.chunk_by(|a, b| a.zone == b.zone).count(),
            surfaces: surfaces.iter().map(|surface| 1 + surface.openings.len()).sum(),
            shades: shades.len(),
            constructions: library.constructions.len(),
            materials: assumed.len(),
            assumed_materials: assumed.iter().filter(|is_assumed| **is_assumed).count(),
            area_changed: rounded(changed.surfaces),
            opening_area_changed: rounded(changed.openings),
            offset: offset.into(),
        };
        warnings.extend(changed.warnings);
        let frame = Frame::turn(turn).then(&Frame::at(origin - offset));
        Self { analysis, boundaries, surfaces, shades, library, frame, offset, summary, warnings }
    }

    /// Each zone's space, the number of its first surface, and its surfaces.
    pub fn zones(&self) -> Vec<(&'a crate::pipeline::Space, usize, &[Surface])> {
        let mut next = 0;
        let zones = self.surfaces.chunk_by(|a, b| a.zone == b.zone).map(|own| {
            next += own.len();
            (&self.analysis.spaces[own[0].zone], next - own.len(), own)
        });
        zones.collect()
    }

    /// A ring of a surface as it is written.
    pub fn points(&self, surface: &Surface, ring: &[V2]) -> Vec<V3> {
        ring.iter().map(|point| self.frame.point(surface.basis.lift(*point))).collect()
    }

    pub fn product_id(&self, product: usize) -> &'a str {
        &self.analysis.design.items[product].global_id
    }

    /// The GlobalId of a surface's element; for an air boundary, that of the boundary.
    pub fn surface_id(&self, surface: &Surface) -> Cow<'a, str> {
        let of_boundary = || self.analysis.boundary_id(&self.boundaries[surface.boundary]).into();
        surface.product.map_or_else(of_boundary, |product| self.product_id(product).into())
    }

    pub fn is_air(&self, surface: &Surface) -> bool {
        self.library.constructions[surface.construction] == Construction::Air
    }
}
