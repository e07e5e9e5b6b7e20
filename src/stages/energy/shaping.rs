//! The steps from the boundaries to the [`Geometry`].

use std::sync::Mutex;

use ifc_bem_algorithms::{
    building::{Role, Sight},
    cbip::Boundary,
    ids::{ProductId, SpaceId},
    zone_model::{self, Envelope},
};
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::{
    Needs, Settings, Shade, changes, envelope, exact, fabric, fillers,
    geometry::{Geometry, Input, Layout},
    parts::{Cut, Parted},
    perimeter, simplified, simulated, voids,
};
use crate::{
    ExportSummary, Finding, Voids,
    api::finding::rounded,
    ifc::{
        read::{Demands, Types},
        space::Space,
    },
    rules::{
        build_ups::BuildUps,
        glazing,
        orientation::Compass,
        project::openings::OpeningRules,
        reveals::{Bodies, reveals},
        screens::{self, Screening},
    },
    stages::boundaries::{Bounded, zone_shells},
    timing::timed,
};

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
            || lay_out(&input, &mut builder, settings, needs),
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
}

/// The layout, with the zones that are not in the zone model, and so keep their boundaries.
fn lay_out(input: &Input, builder: &mut BuildUps, settings: Settings, needs: Needs) -> (Layout, Vec<SpaceId>) {
    let mut layout = if settings.exact {
        Layout::empty(input)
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

/// What differs from the stages before.
struct Simulated {
    parted: Option<Parted>,
    reshaped: Option<Vec<Boundary>>,
}

fn as_simulated(bounded: Bounded, settings: Settings, mut cuts: Vec<Cut>, warnings: &mut Vec<Finding>) -> Simulated {
    let design = &bounded.faceted.design;
    let spaces = &bounded.rooms.spaces;
    let reshaped = bounded.reshaped(warnings);
    let boundaries = reshaped.as_ref().unwrap_or(&bounded.boundaries.all);
    if let Some(depth) = settings.perimeter {
        cuts.extend(perimeter::cuts(Compass::of(design, settings.project), spaces, boundaries, depth, warnings));
    }
    match Parted::new(design, spaces, cuts, warnings) {
        Some(parted) => Simulated { reshaped: Some(bounded.of_spaces(&parted.spaces, warnings)), parted: Some(parted) },
        None => Simulated { parted: None, reshaped },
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
    let types = Types::default();
    screens::find(
        &scene,
        |product| input.design.rough_points(settings.file, settings.fineness, product),
        |product| input.design.flat_body(settings.file, settings.fineness, &types, product),
    )
}

fn shades(input: &Input, screening: &Screening, settings: Settings) -> Vec<Shade> {
    let as_drawn = zone_model::Settings { envelope: Envelope::Inner, detail: 0.0 };
    let placing = if settings.exact { as_drawn } else { settings.model };
    zone_model::shades::shades(&screening.shades, input.boundaries, input.axes, placing)
}
