//! The steps from the boundaries to the energy model.

use ifc_bem_algorithms::{
    building::{Ground, Role, Sight},
    cbip::Boundary,
    geometry::{Matrix, Shell, V3, min_by, range, reordered},
    ids::{CollectIndexed, IndexSlice, IndexVec, ProductId, SpaceId, SurfaceId, index_vec},
    zone_model::{self, Aperture, Envelope, Fault},
};
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::{
    Condition, Contents, Mass, Needs, Room, Settings, Shade, Surface, Surfaces, Zone, assumptions, bridges::Bridges,
    changes, chosen, earth, exact, fabric, fillers, grouping, heat_loss, heated_spaces, junctions::Skin, operation,
    perimeter, simplified, simulated,
};
use crate::{
    ExportSummary, Finding,
    api::finding::rounded,
    ifc::{
        read::{self, Design, Types},
        space::{Space, Use},
    },
    rules::{
        build_ups::BuildUps,
        glazing, inventory,
        library::{Construction, Library, Part},
        names,
        project::openings::OpeningRules,
        reveals::{Bodies, reveals},
        screens::{self, Screening},
        typical::Typical,
    },
    stages::{
        account::Books,
        boundaries::{Bounded, zone_shells},
    },
    timing::timed,
};

/// A model farther from zero than this in plan is moved to it, since simulators lose precision there.
const FAR: f64 = 1000.0;
/// A product that is this near a hole may be what should close it.
const UNREAD_REACH: f64 = 0.3;

/// The building as it is simulated, which every step reads.
pub struct Input<'a> {
    pub design: &'a Design,
    pub spaces: &'a IndexSlice<SpaceId, [Space]>,
    /// Empty for a space that is no zone.
    pub shells: &'a IndexSlice<SpaceId, [&'a Shell]>,
    pub boundaries: &'a [Boundary],
    /// In the order of their hosts.
    pub apertures: &'a [Aperture],
    pub opening_rules: &'a OpeningRules<'a>,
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

impl Contents {
    pub(super) fn new(bounded: Bounded, settings: Settings, needs: Needs) -> Self {
        let faceted = bounded.faceted;
        let mut warnings = simulated::warnings(bounded);
        let Simulated { parted, reshaped } = timed("reshaped", || as_simulated(bounded, settings, &mut warnings));
        let spaces = parted.as_ref().unwrap_or(&bounded.rooms.spaces);
        let opening_rules = &OpeningRules::new(&faceted.design, spaces, settings.project);
        let boundaries = reshaped.as_ref().unwrap_or(&bounded.boundaries.all);
        let (mut builder, apertures) = rayon::join(
            || BuildUps::new(faceted, settings.table),
            || glazing::apertures(faceted, boundaries, opening_rules),
        );
        let input = Input {
            design: &faceted.design,
            spaces,
            opening_rules,
            shells: &zone_shells(spaces, Space::simulated),
            boundaries,
            apertures: &apertures,
            axes: bounded.rooms.enclosure.fabric.index.axes(),
        };

        let mut layout = if settings.exact {
            Layout::empty(&input)
        } else {
            timed("zones", || simplified::simplify(&input, &mut builder, settings.model))
        };
        let exact_spaces = layout.left_out(&input);
        if !exact_spaces.is_empty() {
            exact::add_surfaces(&input, &mut builder, needs, &mut layout);
        }
        layout.sort_by_room();
        let bodies = timed("windows", || window_bodies(&input, bounded, settings));
        fillers::set_back(&mut layout.surfaces, &reveals(input.design, &bodies, boundaries, &apertures));
        let openings = fillers::losses(&input, &layout.surfaces);
        warnings.extend(builder.misfits());
        let mut library = builder.library;
        let simplified_u = changes::mean_u(&layout.surfaces, &library);
        let applied = timed("rules", || chosen::apply(&input, settings.project, &mut layout.surfaces, &mut library));
        let mut rooms = rooms(&input, &layout);
        let mut zones = grouping::zones(&input, &rooms, &layout.surfaces, settings.zoning);
        operation::give_programmes(&input, settings, &rooms, &mut zones);
        let is_heated = heated_spaces(input.spaces.len(), &zones, &rooms);
        let finished = finish_fabric(&input, settings, &is_heated, &mut layout.surfaces, &mut library);
        let masses = rooms.iter_mut().flat_map(|room| &mut room.masses);
        let mut library = fabric::without_unused(&library, &mut layout.surfaces, masses);
        let screening = timed("screens", || screening(&input, bounded, settings));
        let shades = shades(&input, &screening, settings);
        let offset = offset(input.design.origin, &bounded.boundaries.surroundings.ground, &layout.surfaces, &shades);

        warnings.extend(applied.warnings);
        warnings.extend(opening_rules.idle(&spaces.raw, apertures.iter().map(|aperture| aperture.product)));
        warnings.extend(openings.warnings);
        warnings.extend(inventory::unused(settings.table, || {
            [inventory::inventory(faceted, settings.table, boundaries, opening_rules), applied.entries.clone()].concat()
        }));
        if !settings.exact {
            warnings.extend(changes::warnings(&input, &layout, &rooms, &exact_spaces));
        }
        let reading = read::Settings { include: Vec::new(), exclude: Vec::new(), fineness: settings.fineness };
        let unread_at = &|place| read::unread_near(settings.file, input.design, &reading, place, UNREAD_REACH);
        let is_outer = |surface: &&Surface| is_heated[surface.space] && surface.condition.is_envelope();
        let outer: Vec<&Surface> = layout.surfaces.iter().filter(is_outer).collect();
        warnings.extend(assumptions::unknown_materials(&input, &outer, &library));
        warnings.extend(finished.warnings);
        warnings.extend(grouping::without_groups(input.design, &zones, settings.zoning));
        let books = Books {
            is_heated: &is_heated,
            unread_at,
            spaces,
            chosen_adiabatic: &applied.adiabatic,
            chosen_glazing: &chosen_glazing(&input),
            bounded,
            boundaries,
            zones: &zones,
            rooms: &rooms,
            surfaces: &layout.surfaces,
            bodies: &bodies,
            screening: &screening,
            shades: &shades,
        };
        let account = timed("account", || books.account(&mut warnings));
        names::name(input.design, input.spaces, &mut warnings);

        // Before the heat bridges, which are no change by simplifying.
        let changes = (!settings.exact).then(|| changes::changes(&input, &layout, &rooms, simplified_u));
        let skin = Skin {
            apertures: &apertures,
            bounded,
            boundaries,
            rooms: &rooms,
            surfaces: &layout.surfaces,
            library: &library,
            is_heated: &is_heated,
        };
        let psi = &settings.project.junctions;
        let junctions = if psi.is_empty() { Vec::new() } else { timed("junctions", || skin.junctions()) };
        let bridges = Bridges::add(&junctions, psi, &rooms, &mut layout.surfaces, &mut library, &mut warnings);
        let envelope = heat_loss::envelope(&is_heated, &zones, &rooms, &layout.surfaces, &library);
        let assumed = which_are_assumed(&library);
        let summary = ExportSummary {
            zones: zones.len(),
            surfaces: layout.surfaces.iter().map(|surface| 1 + surface.openings.len()).sum(),
            shades: shades.len(),
            constructions: library.constructions.len(),
            materials: assumed.len(),
            assumed_materials: assumed.iter().filter(|is_assumed| **is_assumed).count(),
            area_changed: rounded(changes::area(boundaries, &layout)),
            opening_area_changed: rounded(openings.area_changed),
            offset: offset.into(),
            envelope,
            design_heat_load: None,
            changes,
            account,
        };
        let Layout { surfaces, surface_of, .. } = layout;
        debug_assert!(surfaces.raw.is_sorted_by_key(|surface| surface.space));
        debug_assert!(rooms_are_in_one_zone(&rooms, &zones));
        let needs = (!exact_spaces.is_empty()).then_some(needs);
        Self {
            needs,
            reshaped,
            parted,
            apertures,
            project_entries: applied.entries,
            surface_of,
            zones,
            rooms,
            surfaces,
            shades,
            library,
            bridges,
            ground_swing: finished.ground_swing,
            offset,
            summary,
            warnings,
        }
    }
}

/// What came of [`finish_fabric`].
struct Finished {
    ground_swing: f64,
    warnings: Vec<Finding>,
}

/// Changes the constructions of the finished surfaces. Each step sees what those before it did, so the soil is last.
fn finish_fabric(
    input: &Input,
    settings: Settings,
    is_heated: &IndexVec<SpaceId, bool>,
    surfaces: &mut Surfaces,
    library: &mut Library,
) -> Finished {
    let mut bare = fabric::bare(surfaces, library, is_heated);
    if let Some(typical) = Typical::of(settings.typical) {
        fabric::insulate(surfaces, library, &bare, typical);
        bare.clear();
    }
    let ground_swing = earth::add_soil(surfaces, library);
    // What a bare floor loses depends on its soil.
    let warnings = assumptions::bare(input, bare.iter().map(|&id| &surfaces[id]), library);
    Finished { ground_swing, warnings }
}

/// What differs from the stages before.
struct Simulated {
    parted: Option<IndexVec<SpaceId, Space>>,
    reshaped: Option<Vec<Boundary>>,
}

fn as_simulated(bounded: Bounded, settings: Settings, warnings: &mut Vec<Finding>) -> Simulated {
    let reshaped = bounded.reshaped();
    let boundaries = reshaped.as_ref().unwrap_or(&bounded.boundaries.all);
    let cut = |depth| perimeter::cut(&bounded.faceted.design, &bounded.rooms.spaces, boundaries, depth, warnings);
    match settings.perimeter.and_then(cut) {
        Some(spaces) => Simulated { reshaped: Some(bounded.of_spaces(&spaces)), parted: Some(spaces) },
        None => Simulated { parted: None, reshaped },
    }
}

/// The doors and windows whose share of glass the user gave.
fn chosen_glazing(input: &Input) -> FxHashSet<ProductId> {
    let is_chosen =
        |own: &&Aperture| input.opening_rules.say(own.product, &input.boundaries[own.host]).glazed.is_some();
    input.apertures.iter().filter(is_chosen).map(|aperture| aperture.product).collect()
}

impl Layout {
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

    /// The zones that are not in the zone model, and so keep their boundaries.
    fn left_out(&self, input: &Input) -> Vec<SpaceId> {
        let is_left_out = |&space: &SpaceId| self.zone_of[space].is_none() && !input.shells[space].faces.is_empty();
        input.spaces.indices().filter(is_left_out).collect()
    }

    fn sort_by_room(&mut self) {
        let unsorted = std::mem::take(&mut self.surfaces).raw;
        let (sorted, places) = reordered(unsorted, |surface| (surface.space, surface.boundary));
        let moved = |surface: SurfaceId| SurfaceId::new(places[surface.index()]);
        self.surfaces = sorted.into();
        for surface in &mut self.surfaces {
            if let Condition::Twin(twin) = &mut surface.condition {
                *twin = moved(*twin);
            }
        }
        for surface in self.surface_of.iter_mut().flatten() {
            *surface = moved(*surface);
        }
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
    Vec::from_iter(products).into_par_iter().map(body).collect()
}

/// One for each space that has surfaces.
fn rooms(input: &Input, layout: &Layout) -> Vec<Room> {
    let volumes: IndexVec<SpaceId, f64> = input.shells.raw.par_iter().map(|shell| shell.volume()).collect_indexed();
    let floor_area = |space: &Space| if space.purpose == Use::Void { 0.0 } else { space.floor_area };
    let mut merged_into = index_vec![Vec::new(); input.spaces.len()];
    for (space, zone) in layout.zone_of.iter_enumerated() {
        if let Some(zone) = *zone
            && zone != space
        {
            merged_into[zone].push(space);
        }
    }
    let mut rooms = Vec::new();
    let mut start = SurfaceId::new(0);
    for own in layout.surfaces.raw.chunk_by(|a, b| a.space == b.space) {
        let space = own[0].space;
        let merged = std::mem::take(&mut merged_into[space]);
        let members = || merged.iter().copied().chain([space]);
        rooms.push(Room {
            space,
            floor_area: members().map(|member| floor_area(&input.spaces[member])).sum(),
            volume: members().map(|member| volumes[member]).sum(),
            merged,
            surfaces: start..start + own.len(),
            masses: layout.masses[space].clone(),
        });
        start += own.len();
    }
    rooms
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

/// For each material and each glazing, whether its values are assumed.
fn which_are_assumed(library: &Library) -> Vec<bool> {
    let materials = library.materials.iter().filter(|material| material.part != Part::Soil);
    let mut assumed: Vec<bool> = materials.map(|material| material.is_assumed).collect();
    for construction in &library.constructions {
        if let Construction::Glazing { is_assumed, .. } = construction {
            assumed.push(*is_assumed);
        }
    }
    assumed
}

fn rooms_are_in_one_zone(rooms: &[Room], zones: &[Zone]) -> bool {
    let mut members: Vec<usize> = zones.iter().flat_map(|zone| zone.rooms.iter().copied()).collect();
    members.sort_unstable();
    members.into_iter().eq(0..rooms.len())
}
