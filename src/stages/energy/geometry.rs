//! The dear part of the energy model: from the boundaries to rooms and surfaces. No thermal value of the project file
//! enters here, so it serves every variant that leaves the shapes alone.

use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use ifc_bem_algorithms::{
    building::{Role, Sight},
    cbip::Boundary,
    geometry::{Matrix, Shell, reordered},
    ids::{CollectIndexed, IndexSlice, IndexVec, ProductId, SpaceId, SurfaceId, index_vec},
    zone_model::{self, Aperture, Envelope, Fault},
};
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{
    Condition, Mass, Needs, Places, Room, Settings, Shade, Surface, changes, envelope, exact, fabric, fillers,
    junctions::Junction,
    parts::{Cut, Parted},
    perimeter, simplified, simulated, voids,
};
use crate::{
    Account, ExportSummary, Finding, Voids,
    api::finding::rounded,
    ifc::{
        read::{Demands, Design, Types},
        space::{Space, Use},
    },
    input::project::{mending::Acceptance, rules::Placed},
    rules::{
        build_ups::BuildUps,
        glazing,
        library::Library,
        orientation::Compass,
        project::openings::OpeningRules,
        reveals::{Bodies, reveals},
        screens::{self, Screening},
    },
    stages::boundaries::{Bounded, zone_shells},
    timing::timed,
};

pub struct Geometry {
    /// What its exact surfaces were cut for. With none, it suits every format.
    pub needs: Option<Needs>,
    /// The spaces, if some were cut into parts or given a name.
    spaces: Option<IndexVec<SpaceId, Space>>,
    /// For each space that was added as a part, the one that it was cut from.
    wholes: FxHashMap<SpaceId, SpaceId>,
    /// The boundaries, if some spaces are simulated in another shape.
    reshaped: Option<Vec<Boundary>>,
    /// For each void, the room that it belongs to.
    pub hosts: FxHashMap<SpaceId, SpaceId>,
    /// The doors and windows as they are drawn, in the order of their hosts.
    pub apertures: Vec<Aperture>,
    pub bodies: Bodies,
    /// What the file asks of each space, by its id there.
    pub demands: FxHashMap<u64, Demands>,
    /// For each boundary, a surface that stands for it.
    pub surface_of: Vec<Option<SurfaceId>>,
    /// In the order of their spaces.
    pub rooms: Vec<Room>,
    /// In the order of their rooms.
    pub surfaces: IndexVec<SurfaceId, Surface>,
    pub library: Library,
    /// The shades as they are drawn, and as they are simulated.
    pub screening: Screening,
    pub shades: Vec<Shade>,
    /// With only what simplifying changed.
    pub summary: ExportSummary,
    pub warnings: Vec<Finding>,
    last_survey: Mutex<Option<Arc<Survey>>>,
}

/// What is dear to find, and depends on the rules only through its [`Setting`].
pub struct Survey {
    setting: Setting,
    /// With the warnings that it gives.
    pub account: OnceLock<(Account, Vec<Finding>)>,
    pub junctions: OnceLock<Vec<Junction>>,
}

/// All that the rules do to a [`Survey`].
#[derive(PartialEq)]
pub struct Setting {
    pub places: Places,
    /// The surfaces that a rule gave another condition, or closed where they were air.
    pub changed: Vec<(SurfaceId, Condition)>,
    pub accepted: Vec<Placed<Acceptance>>,
}

/// The building as it is simulated, which every step reads.
pub struct Input<'a> {
    pub design: &'a Design,
    pub spaces: &'a IndexSlice<SpaceId, [Space]>,
    /// Empty for a space that is no zone.
    pub shells: &'a IndexSlice<SpaceId, [&'a Shell]>,
    pub boundaries: &'a [Boundary],
    /// In the order of their hosts.
    pub apertures: &'a [Aperture],
    /// The turn that brings the building onto the axes.
    pub axes: Matrix,
}

/// The surfaces, and what they stand for.
pub struct Layout {
    pub surfaces: IndexVec<SurfaceId, Surface>,
    /// For each space, the one that it is a part of in the zone model; none if it is not in that.
    pub zone_of: IndexVec<SpaceId, Option<SpaceId>>,
    /// For each boundary, the surface that has taken its place.
    pub surface_of: Vec<Option<SurfaceId>>,
    pub masses: IndexVec<SpaceId, Vec<Mass>>,
    pub faults: Vec<Fault>,
    /// Of the opaque boundaries of the envelope.
    pub mean_u: f64,
}

impl Geometry {
    pub(super) fn new(bounded: Bounded, settings: Settings, needs: Needs) -> Self {
        let whole = Self::with_cuts(bounded, settings, needs, Vec::new());
        if settings.voids == Voids::Keep {
            return whole;
        }
        // Only now is it known which voids are inside the envelope. A cold attic stays whole.
        let merged = whole.rooms.iter().flat_map(|room| room.merged.iter().copied()).collect();
        let cuts = voids::cuts(whole.spaces(bounded), whole.boundaries(bounded), &merged);
        if cuts.is_empty() { whole } else { Self::with_cuts(bounded, settings, needs, cuts) }
    }

    fn with_cuts(bounded: Bounded, settings: Settings, needs: Needs, cuts: Vec<Cut>) -> Self {
        let faceted = bounded.faceted;
        let design = &faceted.design;
        let mut warnings = simulated::warnings(bounded);
        let Simulated { parted, reshaped } = timed("reshaped", || as_simulated(bounded, settings, cuts, &mut warnings));
        let spaces = parted.as_ref().map_or(&bounded.rooms.spaces, |parted| &parted.spaces);
        let boundaries = reshaped.as_ref().unwrap_or(&bounded.boundaries.all);
        let (mut builder, apertures) = rayon::join(
            || BuildUps::new(faceted, spaces, settings.table),
            || glazing::apertures(faceted, boundaries, &OpeningRules::new(design, spaces, settings.project)),
        );
        let shells = zone_shells(spaces, Space::simulated);
        let axes = bounded.rooms.enclosure.fabric.index.axes();
        let input = Input { design, spaces, shells: &shells, boundaries, apertures: &apertures, axes };

        let ((mut layout, exact_spaces), ((bodies, demands), screening)) = rayon::join(
            || Layout::new(&input, &mut builder, settings, needs),
            || {
                rayon::join(
                    || (window_bodies(&input, bounded, settings), Demands::read_all(settings.file, &design.project)),
                    || timed("screens", || screening(&input, bounded, settings)),
                )
            },
        );
        warnings.extend(builder.misfits(apertures.iter().filter(|own| own.is_glass).map(|own| own.product)));
        let library = builder.library;
        fillers::set_back(&mut layout.surfaces, &reveals(design, &bodies, boundaries, &apertures));
        let ties = envelope::Ties { building: &faceted.building, boundaries, spaces, library: &library };
        let hosts = voids::hosts(&ties, &layout.surfaces);
        let named = voids::named(spaces, &hosts);
        let input = Input { spaces: named.as_ref().unwrap_or(spaces), ..input };

        let mut rooms = layout.rooms(&input);
        let openings = fillers::losses(&input, &layout.surfaces);
        warnings.extend(openings.warnings);
        if !settings.exact {
            warnings.extend(changes::warnings(&input, &layout, &rooms, &exact_spaces, settings.model.envelope));
        }
        let summary = ExportSummary {
            area_changed: rounded(changes::area(boundaries, &layout)),
            opening_area_changed: rounded(openings.area_changed),
            changes: (!settings.exact).then(|| changes::changes(&input, &layout, &rooms, &library)),
            ..ExportSummary::default()
        };
        // After those figures, since it is no change by simplifying.
        if settings.voids == Voids::Merge {
            voids::merge(&ties, &hosts, &mut layout);
            fabric::set_films(spaces, &mut layout.surfaces);
            rooms = layout.rooms(&input);
        }
        let shades = shades(&input, &screening, settings);
        debug_assert!(layout.surfaces.raw.is_sorted_by_key(|surface| surface.space));
        let (parts, wholes) = parted.map(|parted| (parted.spaces, parted.wholes)).unzip();
        Self {
            needs: (!exact_spaces.is_empty()).then_some(needs),
            spaces: named.or(parts),
            wholes: wholes.unwrap_or_default(),
            reshaped,
            hosts: hosts.into_iter().map(|(void, host)| (void, host.space)).collect(),
            apertures,
            bodies,
            demands,
            surface_of: layout.surface_of,
            rooms,
            surfaces: layout.surfaces,
            library,
            screening,
            shades,
            summary,
            warnings,
            last_survey: Mutex::default(),
        }
    }

    pub fn spaces<'a>(&'a self, bounded: Bounded<'a>) -> &'a IndexSlice<SpaceId, [Space]> {
        self.spaces.as_ref().unwrap_or(&bounded.rooms.spaces)
    }

    pub fn boundaries<'a>(&'a self, bounded: Bounded<'a>) -> &'a [Boundary] {
        self.reshaped.as_ref().unwrap_or(&bounded.boundaries.all)
    }

    /// The space of the run that one is, or is a part of.
    pub fn whole(&self, space: SpaceId) -> SpaceId {
        self.wholes.get(&space).copied().unwrap_or(space)
    }

    /// The last one if that had the same setting, and else one with nothing found yet.
    pub fn survey(&self, setting: Setting) -> Arc<Survey> {
        let mut last = self.last_survey.lock().unwrap_or_else(PoisonError::into_inner);
        last.take_if(|survey| survey.setting != setting);
        let new = || Arc::new(Survey { setting, account: OnceLock::new(), junctions: OnceLock::new() });
        Arc::clone(last.get_or_insert_with(new))
    }
}

/// What differs from the stages before.
struct Simulated {
    parted: Option<Parted>,
    reshaped: Option<Vec<Boundary>>,
}

fn as_simulated(bounded: Bounded, settings: Settings, mut cuts: Vec<Cut>, warnings: &mut Vec<Finding>) -> Simulated {
    let design = &bounded.faceted.design;
    let spaces = &bounded.rooms.spaces;
    let reshaped = bounded.reshaped();
    let boundaries = reshaped.as_ref().unwrap_or(&bounded.boundaries.all);
    if let Some(depth) = settings.perimeter {
        cuts.extend(perimeter::cuts(Compass::of(design, settings.project), spaces, boundaries, depth, warnings));
    }
    match Parted::new(design, spaces, cuts, warnings) {
        Some(parted) => Simulated { reshaped: Some(bounded.of_spaces(&parted.spaces)), parted: Some(parted) },
        None => Simulated { parted: None, reshaped },
    }
}

impl Layout {
    /// With the zones that are not in the zone model, and so keep their boundaries.
    fn new(input: &Input, builder: &mut BuildUps, settings: Settings, needs: Needs) -> (Self, Vec<SpaceId>) {
        let mut layout = if settings.exact {
            Self::empty(input)
        } else {
            timed("zones", || simplified::simplify(input, builder, settings.model))
        };
        let is_left_out = |&space: &SpaceId| layout.zone_of[space].is_none() && !input.shells[space].faces.is_empty();
        let exact_spaces: Vec<SpaceId> = input.spaces.indices().filter(is_left_out).collect();
        if !exact_spaces.is_empty() {
            exact::add_surfaces(input, builder, needs, &mut layout);
        }
        layout.sort_by_room(|_| true);
        fabric::set_films(input.spaces, &mut layout.surfaces);
        (layout, exact_spaces)
    }

    /// With no space in the zone model.
    fn empty(input: &Input) -> Self {
        Self {
            surfaces: IndexVec::new(),
            zone_of: index_vec![None; input.spaces.len()],
            surface_of: vec![None; input.boundaries.len()],
            masses: index_vec![Vec::new(); input.spaces.len()],
            faults: Vec::new(),
            mean_u: 0.0,
        }
    }

    /// Puts the surfaces that stay in order, and drops the others. Twins stay or go together.
    pub fn sort_by_room(&mut self, stays: impl Fn(&Surface) -> bool + Sync) {
        let unsorted = std::mem::take(&mut self.surfaces).raw;
        let (mut sorted, places) = reordered(unsorted, |surface| (!stays(surface), surface.space, surface.boundary));
        let count = sorted.partition_point(&stays);
        sorted.truncate(count);
        let moved = |surface: SurfaceId| SurfaceId::new(places[surface.index()]);
        self.surfaces = sorted.into();
        for surface in &mut self.surfaces {
            if let Condition::Twin(twin) = &mut surface.condition {
                *twin = moved(*twin);
            }
        }
        for surface in &mut self.surface_of {
            *surface = surface.map(moved).filter(|surface| surface.index() < count);
        }
    }

    /// One for each space that has surfaces.
    fn rooms(&self, input: &Input) -> Vec<Room> {
        let volumes: IndexVec<SpaceId, f64> = input.shells.raw.par_iter().map(|shell| shell.volume()).collect_indexed();
        let floor_area = |space: &Space| if space.purpose == Use::Void { 0.0 } else { space.floor_area };
        let mut merged_into = index_vec![Vec::new(); input.spaces.len()];
        for (space, zone) in self.zone_of.iter_enumerated() {
            if let Some(zone) = *zone
                && zone != space
            {
                merged_into[zone].push(space);
            }
        }
        let mut rooms = Vec::new();
        let mut start = SurfaceId::new(0);
        for own in self.surfaces.raw.chunk_by(|a, b| a.space == b.space) {
            let space = own[0].space;
            let merged = std::mem::take(&mut merged_into[space]);
            let members = || merged.iter().copied().chain([space]);
            rooms.push(Room {
                space,
                floor_area: members().map(|member| floor_area(&input.spaces[member])).sum(),
                volume: members().map(|member| volumes[member]).sum(),
                merged,
                surfaces: start..start + own.len(),
                masses: self.masses[space].clone(),
            });
            start += own.len();
        }
        rooms
    }
}

/// Of the windows that fill openings, and of the doors that have glass.
fn window_bodies(input: &Input, bounded: Bounded, settings: Settings) -> Bodies {
    let fillers = bounded.faceted.building.openings.iter().filter_map(|opening| opening.filler);
    let windows = fillers.filter(|&product| !glazing::is_door(&input.design.items[product]));
    let glazed = input.apertures.iter().filter(|aperture| aperture.is_glass).map(|aperture| aperture.product);
    let is_unread = |product: &ProductId| input.design.products[*product].role == Role::Named;
    let products: FxHashSet<ProductId> = windows.chain(glazed).filter(is_unread).collect();
    let types = Types::default();
    let body = |product: ProductId| (product, input.design.body(settings.file, settings.fineness, &types, product));
    timed("windows", || Vec::from_iter(products).into_par_iter().map(body).collect())
}

fn screening(input: &Input, bounded: Bounded, settings: Settings) -> Screening {
    let faceted = bounded.faceted;
    let sight = &Sight::new(&faceted.building, &bounded.rooms.enclosure.fabric);
    let shades = &bounded.boundaries.shades;
    let scene = screens::Scene { faceted, sight, boundaries: input.boundaries, apertures: input.apertures, shades };
    let [rough, fine] = [Types::default(), Types::default()];
    screens::find(
        &scene,
        |product| input.design.rough_points(settings.file, settings.fineness, &rough, product),
        |product| input.design.flat_body(settings.file, settings.fineness, &fine, product),
    )
}

fn shades(input: &Input, screening: &Screening, settings: Settings) -> Vec<Shade> {
    let as_drawn = zone_model::Settings { envelope: Envelope::Inner, detail: 0.0 };
    let placing = if settings.exact { as_drawn } else { settings.model };
    zone_model::shades::shades(&screening.shades, input.boundaries, input.axes, placing)
}
