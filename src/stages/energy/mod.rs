//! The last stage: the energy model that all simulation formats print. It is three values, each made from those before.
//!
//! | value | what it holds | what it costs |
//! |---|---|---|
//! | [`Geometry`] | The rooms, their surfaces with the constructions as drawn, and the shades | Much, so it outlives a changed rule |
//! | [`Thermal`] | The same after the user's rules: constructions, the envelope, zones and programmes | Little |
//! | [`Books`] | Every area and heat loss that an output prints, and the account | Little |

mod assumptions;
mod balance;
pub mod books;
mod bridges;
mod built;
mod cache;
mod changes;
mod chosen;
mod design_load;
mod earth;
mod envelope;
mod exact;
mod fabric;
mod fillers;
mod geometry;
mod grouping;
pub mod junctions;
mod operation;
mod parts;
mod perimeter;
mod shaping;
mod simplified;
mod simulated;
mod thermal;
mod voids;

use std::{
    borrow::Cow,
    ops::{Deref, Range},
    sync::Arc,
};

pub use ifc_bem_algorithms::zone_model::shades::Shade;
use ifc_bem_algorithms::{
    cbip::Boundary,
    exact::Reference,
    facet::Fineness,
    geometry::{Basis, V2, ring},
    ids::{IndexSlice, ProductId, SpaceId, SurfaceId},
    zone_model,
};

use books::Books;
use bridges::Psi;
pub use built::Cache;
pub use changes::volume;
pub use envelope::{Beyond, Place, Places};
pub use fabric::Role;
pub use fillers::Opening;
use geometry::Geometry;
pub use operation::Programmes;
use thermal::Thermal;

pub use crate::rules::orientation::Tilt;
use crate::{
    ExportSummary, Finding, Period, Summary, Voids, Zoning,
    ifc::{
        read::Design,
        space::{Space, Use},
        step::File,
    },
    input::{
        project::ProjectFile,
        table::{Entry, Table},
        weather::Weather,
    },
    rules::{
        build_ups::BuildUps, films::Films, glazing::Filling, inventory::inventory, library::Library,
        orientation::Direction, programmes::Programme, project::openings::OpeningRules, site::Site,
    },
    stages::boundaries::{Bounded, boundary_id},
};

#[derive(Clone, Copy)]
pub struct Settings<'a> {
    pub model: zone_model::Settings,
    pub zoning: Zoning,
    pub voids: Voids,
    /// The depth of the zones along facades, if deep rooms are to be cut.
    pub perimeter: Option<f64>,
    pub project: &'a ProjectFile,
    /// The boundaries themselves, in place of the zone model.
    pub exact: bool,
    pub typical: Period,
    pub table: &'a Table,
    pub weather: Option<&'a Weather>,
    /// For the bodies of windows, which no earlier stage reads.
    pub file: &'a File,
    pub fineness: Fineness,
    /// What has been built from the same run with the same settings.
    pub cache: &'a Cache,
}

/// What a format demands of the boundaries.
#[derive(Clone, Copy, PartialEq)]
pub struct Needs {
    pub reference: Reference,
    /// How far an opening stays from the edge of its surface.
    pub margin: f64,
    /// The share by which the areas of twins may differ, where that keeps a zone tighter.
    pub mismatch: f64,
}

impl Needs {
    pub const INNER_FACES: Self = Self { reference: Reference::InnerFace, margin: 0.001, mismatch: 0.0 };
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Condition {
    Twin(SurfaceId),
    Outdoors,
    Ground,
    Adiabatic,
}

#[derive(Clone)]
pub struct Surface {
    /// That of its room.
    pub space: SpaceId,
    /// The boundary that most of it stands for.
    pub boundary: usize,
    pub product: Option<ProductId>,
    /// Shared, since each set of rules has its own copy of all surfaces.
    pub figure: Arc<Figure>,
    pub condition: Condition,
    pub construction: usize,
    /// A twin has its openings in the same order.
    pub openings: Vec<Opening>,
    /// They follow from its tilt and from what lies behind it.
    pub films: Films,
    /// It is the end of a wall, the edge of a slab or the side of a column, and encloses nothing. Only exact surfaces are.
    pub is_edge: bool,
    /// It is a face of the thermal envelope, seen from inside. The thermal assignment decides that.
    pub in_envelope: bool,
}

/// Where a surface lies. No rule changes that.
pub struct Figure {
    pub basis: Basis,
    pub outline: Box<[V2]>,
}

impl Figure {
    fn shared(basis: Basis, outline: &[V2]) -> Arc<Self> {
        Arc::new(Self { basis, outline: outline.into() })
    }
}

impl Deref for Surface {
    type Target = Figure;

    fn deref(&self) -> &Figure {
        &self.figure
    }
}

pub type Surfaces = IndexSlice<SurfaceId, [Surface]>;

/// Fabric that has one room on all sides.
#[derive(Clone, Copy)]
pub struct Mass {
    pub construction: usize,
    pub area: f64,
}

/// One closed volume.
#[derive(Clone)]
pub struct Room {
    pub space: SpaceId,
    /// The spaces that have become a part of it.
    pub merged: Vec<SpaceId>,
    /// The true ones, whatever its surfaces measure. A void has no floor area.
    pub floor_area: f64,
    pub volume: f64,
    pub surfaces: Range<SurfaceId>,
    pub masses: Vec<Mass>,
}

/// Rooms that share a thermostat.
pub struct Zone {
    pub name: String,
    pub global_id: String,
    /// `Room` if it is heated and cooled; a `Void` adds no floor area.
    pub purpose: Use,
    pub rooms: Vec<usize>,
    /// Each heated one has one.
    pub programme: Option<Programme>,
}

/// The three values, together with the earlier stages that they refer to. Its other fields are those of [`Thermal`].
pub struct EnergyModel<'a> {
    pub design: &'a Design,
    pub spaces: &'a IndexSlice<SpaceId, [Space]>,
    /// Those of the stage before, unless some spaces are simulated in another shape.
    pub boundaries: &'a [Boundary],
    /// For each of those, a surface that stands for it.
    pub surface_of: &'a [Option<SurfaceId>],
    pub shades: &'a [Shade],
    pub site: Site,
    pub psi: &'a Psi,
    pub books: &'a Books,
    pub summary: &'a ExportSummary,
    bounded: Bounded<'a>,
    geometry: &'a Geometry,
    thermal: &'a Thermal,
}

impl Settings<'_> {
    /// Whether the two give one run the same [`Geometry`].
    pub fn give_same_geometry(&self, other: &Self) -> bool {
        let options = |own: &Self| (own.model, own.perimeter, own.exact, own.voids);
        let needs_north =
            self.perimeter.is_some() || self.project.glass_rules().any(|(which, _)| which.facing.is_some());
        options(self) == options(other)
            && self.table.rows == other.table.rows
            && self.project.glass_rules().eq(other.project.glass_rules())
            && (!needs_north || self.project.north == other.project.north)
    }
}

impl Surface {
    pub fn tilt(&self) -> Tilt {
        Tilt::of(self.basis.normal)
    }

    pub fn area(&self) -> f64 {
        ring::area(&self.outline)
    }

    /// In degrees from level: 0 for a flat roof, 90 for a wall and 180 for a floor.
    pub fn slope(&self) -> f64 {
        self.basis.normal.z.clamp(-1.0, 1.0).acos().to_degrees()
    }

    /// Without its openings.
    pub fn net_area(&self) -> f64 {
        self.area() - self.openings.iter().map(Opening::area).sum::<f64>()
    }

    /// Of its windows.
    pub fn glazed_area(&self) -> f64 {
        self.openings.iter().filter(|opening| opening.filling == Filling::Window).map(Opening::area).sum()
    }

    /// Of all but its openings, in W/(m2 K).
    pub fn u_value(&self, library: &Library) -> f64 {
        library.u_value(self.construction, self.films)
    }

    /// In W/K, with its openings.
    pub fn conductance(&self, library: &Library) -> f64 {
        let of_opening = |opening: &Opening| opening.area() * library.u_value(opening.construction, self.films);
        self.net_area() * self.u_value(library) + self.openings.iter().map(of_opening).sum::<f64>()
    }
}

impl Condition {
    /// Whether it is the outdoor air or the earth.
    pub fn is_envelope(self) -> bool {
        matches!(self, Self::Outdoors | Self::Ground)
    }
}

impl Deref for EnergyModel<'_> {
    type Target = Thermal;

    fn deref(&self) -> &Thermal {
        self.thermal
    }
}

impl<'a> EnergyModel<'a> {
    /// Builds what the cache does not have for these needs.
    pub fn new(bounded: Bounded<'a>, settings: Settings<'a>, needs: Needs) -> Self {
        let (geometry, thermal, books) = settings.cache.get(bounded, settings, needs);
        let design = &bounded.faceted.design;
        Self {
            design,
            spaces: geometry.spaces(bounded),
            boundaries: geometry.boundaries(bounded),
            surface_of: &geometry.surface_of,
            shades: &geometry.shades,
            site: Site::new(&design.project, settings.weather, thermal.ground_swing),
            psi: &settings.project.junctions,
            books,
            summary: &books.summary,
            bounded,
            geometry,
            thermal,
        }
    }

    /// Those of all three values.
    pub fn warnings(&self) -> &[Finding] {
        &self.books.warnings
    }

    /// Adds to a summary what the model assumed and changed.
    pub fn report(&self, summary: &mut Summary) {
        summary.export = Some(self.summary.clone());
        summary.warnings.extend_from_slice(self.warnings());
        summary.warnings.sort_by_key(|warning| (warning.severity, !warning.is_flaw(), warning.kind));
    }

    /// The rows of the materials table, with their areas.
    pub fn inventory(&self, settings: Settings) -> Vec<(Entry, f64)> {
        let rules = OpeningRules::new(self.design, self.spaces, settings.project);
        let builder = BuildUps::new(self.bounded.faceted, self.spaces, settings.table);
        [inventory(builder, self.boundaries, &rules), self.applied.entries.clone()].concat()
    }

    pub fn surfaces_of(&self, room: &Room) -> impl Iterator<Item = (&Surface, SurfaceId)> + Clone + use<'_> {
        self.surfaces[room.surfaces.clone()].iter().zip((room.surfaces.start.index()..).map(SurfaceId::new))
    }

    /// The GlobalIds of a room's spaces, its own first.
    pub fn space_ids(&self, room: &'a Room) -> impl Iterator<Item = &'a str> + use<'a> {
        let spaces = self.spaces;
        [&room.space].into_iter().chain(&room.merged).map(|&space| spaces[space].global_id.as_str())
    }

    pub fn product_id(&self, product: ProductId) -> &'a str {
        &self.design.items[product].global_id
    }

    /// The GlobalId of a surface's element; for an air boundary, that of the boundary.
    pub fn surface_id(&self, surface: &Surface) -> Cow<'a, str> {
        let of_boundary = || boundary_id(self.design, self.spaces, &self.boundaries[surface.boundary]).into();
        surface.product.map_or_else(of_boundary, |product| self.product_id(product).into())
    }

    pub fn is_air(&self, surface: &Surface) -> bool {
        self.library.is_air(surface.construction)
    }

    /// The way that a surface faces out of its room; none if it is level.
    pub fn direction(&self, surface: &Surface) -> Option<Direction> {
        self.compass.direction(surface.basis.normal)
    }

    /// The same in degrees clockwise from true north.
    pub fn azimuth(&self, surface: &Surface) -> Option<f64> {
        self.compass.azimuth(surface.basis.normal)
    }

    /// What a person would call a surface within its room, such as `south wall` or `ceiling to Attic`.
    pub fn role(&self, surface: &Surface) -> String {
        let normal = surface.basis.normal;
        let point = self.direction(surface).map_or("", Direction::name);
        let noun = ["wall", "floor", "ceiling"][surface.tilt() as usize];
        match (surface.condition, surface.tilt()) {
            (Condition::Twin(twin), _) => {
                let noun = if self.is_air(surface) { "opening" } else { noun };
                format!("{noun} to {}", self.spaces[self.surfaces[twin].space].title())
            }
            (Condition::Adiabatic, _) => format!("adiabatic {noun}"),
            (Condition::Ground, Tilt::Wall) => format!("{point} wall in earth"),
            (Condition::Ground, Tilt::Floor) => "ground floor".into(),
            (Condition::Ground, Tilt::Ceiling) => "roof under earth".into(),
            (Condition::Outdoors, Tilt::Wall) => format!("{point} wall"),
            (Condition::Outdoors, Tilt::Floor) => "exposed floor".into(),
            (Condition::Outdoors, Tilt::Ceiling) if normal.z > 0.99 => "roof".into(),
            (Condition::Outdoors, Tilt::Ceiling) => format!("{point} roof"),
        }
    }
}
