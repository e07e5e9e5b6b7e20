//! The cheap part of the energy model: what the user's rules, the period and the soil make of the geometry.

use std::sync::Arc;

use ifc_bem_algorithms::{
    building::Ground,
    geometry::{V3, min_by, range},
    ids::{IndexVec, SurfaceId},
};

use super::{
    Condition, Geometry, Places, Room, Settings, Shade, Surface, Surfaces, Zone,
    bridges::Bridges,
    cache::once,
    chosen, earth,
    envelope::{self, Ties},
    fabric, fillers,
    geometry::{Setting, Survey},
    junctions::Skin,
    operation::{self, Operation},
};
use crate::{
    Finding,
    rules::{
        build_ups::BuildUps, inventory, library::Library, orientation::Compass, project::openings::OpeningRules,
        typical::Typical,
    },
    stages::boundaries::Bounded,
};

/// A model farther from zero than this in plan is moved to it, since simulators lose precision there.
const FAR: f64 = 1000.0;

pub struct Thermal {
    pub zones: Vec<Zone>,
    /// In the order of their spaces.
    pub rooms: Vec<Room>,
    /// One for each room.
    pub operations: Vec<Operation>,
    /// In the order of their rooms.
    pub surfaces: IndexVec<SurfaceId, Surface>,
    pub library: Library,
    pub bridges: Bridges,
    pub places: Places,
    pub compass: Compass,
    /// The project coordinates of the zero of those written.
    pub offset: V3,
    /// The share of the outdoor air's yearly swing that the temperatures behind the soil have.
    pub(super) ground_swing: f64,
    /// The faces of the envelope that have neither insulation nor a given value.
    pub(super) bare: Vec<SurfaceId>,
    /// What the rules for surfaces did.
    pub(super) applied: chosen::Applied,
    pub(super) survey: Arc<Survey>,
    pub(super) warnings: Vec<Finding>,
}

impl Thermal {
    /// Whether a rule gave it its condition, or closed it where it was air.
    pub fn is_changed_by_rule(&self, surface: SurfaceId) -> bool {
        self.applied.changed.iter().any(|(changed, _)| *changed == surface)
    }

    /// Each step sees what those before it did to the constructions, so their order matters.
    pub(super) fn new(bounded: Bounded, geometry: &Geometry, settings: Settings) -> Self {
        let faceted = bounded.faceted;
        let design = &faceted.design;
        let spaces = geometry.spaces(bounded);
        let boundaries = geometry.boundaries(bounded);
        let compass = Compass::of(design, settings.project);
        let mut rooms = geometry.rooms.clone();
        let mut surfaces = geometry.surfaces.clone();
        let mut library = geometry.library.clone();
        let mut warnings = Vec::new();
        let (operations, zones) = operation::operate(bounded, geometry, settings, &mut warnings);

        let opening_rules = OpeningRules::new(design, spaces, settings.project);
        if !settings.project.openings.is_empty() {
            fillers::apply(bounded, geometry, settings.table, &opening_rules, &mut surfaces, &mut library);
            warnings.extend(opening_rules.idle(&spaces.raw, geometry.apertures.iter().map(|own| own.product)));
            warnings.extend(fillers::too_flat_to_air(design, &surfaces));
        }
        let applied = chosen::apply(design, spaces, settings.project, &mut surfaces, &mut library, &mut warnings);
        warnings.extend(inventory::unused(settings.table, || {
            let builder = BuildUps::new(faceted, spaces, settings.table);
            [inventory::inventory(builder, boundaries, &opening_rules), applied.entries.clone()].concat()
        }));

        let places = Ties { building: &faceted.building, boundaries, spaces, library: &library }.places(&surfaces);
        envelope::mark(&places, &mut surfaces);
        let survey = geometry.survey(Setting {
            places: places.clone(),
            changed: applied.changed.clone(),
            accepted: settings.project.accepted.clone(),
        });

        let mut bare = fabric::bare(&surfaces, &library, spaces.len());
        if let Some(typical) = Typical::of(settings.typical) {
            fabric::insulate(&mut surfaces, &mut library, &bare, typical);
            bare.clear();
        }
        let ground_swing = earth::add_soil(&mut surfaces, &mut library);
        let masses = rooms.iter_mut().flat_map(|room| &mut room.masses);
        let mut library = fabric::without_unused(&library, &mut surfaces, masses);

        let psi = &settings.project.junctions;
        let mut bridges = Bridges::default();
        if !psi.is_empty() {
            let skin = Skin::new(bounded, geometry, &surfaces, &library, &places);
            let junctions = once(&survey.junctions, || skin.junctions());
            bridges = Bridges::add(junctions, psi, &rooms, &places, &mut surfaces, &mut library, &mut warnings);
        }

        let offset = offset(design.origin, &bounded.boundaries.surroundings.ground, &surfaces, &geometry.shades);
        Self {
            zones,
            rooms,
            operations,
            surfaces,
            library,
            bridges,
            places,
            compass,
            offset,
            ground_swing,
            bare,
            applied,
            survey,
            warnings,
        }
    }
}

/// Simulators work out wind and air temperature from z, so its zero is the ground, and nothing in the open lies below.
fn offset(origin: V3, ground: &Ground, surfaces: &Surfaces, shades: &[Shade]) -> V3 {
    let outdoors = surfaces.iter().filter(|surface| surface.condition == Condition::Outdoors);
    let corners = outdoors.flat_map(|surface| surface.outline.iter().map(|point| surface.basis.lift(*point)));
    let lowest = min_by(corners, |point| point.z).unwrap_or_default();
    let mut zero = lowest.z.min(ground.height(lowest));
    for shade in shades {
        // It is the centroid that counts, and that of a convex polygon lies at least a third of the way up.
        let (low, high) = range(shade.points.iter().map(|point| point.z));
        zero = zero.min(low + (high - low) / 4.0);
    }
    // In whole millimetres, and never a negative zero.
    let height = ((origin.z + zero) * 1e3 + 1e-4).floor() / 1e3 + 0.0;
    origin.xy().map(|x| if x.abs() < FAR { 0.0 } else { x }).push(height)
}
