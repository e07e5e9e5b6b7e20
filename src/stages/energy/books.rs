//! Every figure of the energy model, worked out once. The outputs only select, add up and print them.

use ifc_bem_algorithms::ids::{IndexVec, SpaceId, SurfaceId};
use rayon::prelude::*;

use super::{
    Beyond, Condition, EnergyModel, Geometry, Opening, Place, Room, Settings, Surface, Surfaces, Thermal, assumptions,
    balance::{Outside, temperatures},
    cache::once,
    design_load::{self, Watts, Winter},
    operation::Operation,
};
use crate::{
    Account, DesignHeatLoad, EnvelopeSummary, ExportSummary, Finding,
    api::finding::rounded,
    ifc::read,
    rules::{
        library::{Construction, Library, Part},
        names,
        project::openings::OpeningRules,
        site::Site,
    },
    stages::{account::Audited, boundaries::Bounded},
    timing::timed,
};

/// A product that is this near a hole may be what should close it.
const UNREAD_REACH: f64 = 0.3;

pub struct Books {
    /// For each surface, the share of the difference between indoors and outdoors that lies across it. It has none
    /// unless it is a face of the envelope, from either side.
    pub factors: IndexVec<SurfaceId, Option<f64>>,
    /// For each face of the envelope, in W/K: with its openings, its heat bridges and that factor.
    pub losses: IndexVec<SurfaceId, Option<f64>>,
    /// One for each room.
    pub rooms: Vec<RoomFigures>,
    pub summary: ExportSummary,
    pub(super) warnings: Vec<Finding>,
}

#[derive(Clone, Copy)]
pub struct RoomFigures {
    /// None for a room outside the envelope.
    pub losses: Option<Losses>,
    /// In W/K; none unless it is heated.
    pub by_air: Option<f64>,
    /// None unless it is heated, and there is a design temperature.
    pub watts: Option<Watts>,
}

/// Through a room's part of the envelope, in W/K, with its heat bridges.
#[derive(Clone, Copy, Default)]
pub struct Losses {
    pub to_outdoors: f64,
    pub to_earth: f64,
    pub to_unheated: f64,
}

/// An opening of a surface, or the rest of it. Heat bridges are not in it, since junctions are items of their own.
#[derive(Clone, Copy)]
pub struct Item<'a> {
    pub surface: &'a Surface,
    pub opening: Option<&'a Opening>,
    pub construction: usize,
    /// Net.
    pub area: f64,
    pub u_value: f64,
    pub factor: Option<f64>,
    /// In W/K: the three above multiplied. Nothing passes an adiabatic surface.
    pub loss: f64,
}

impl Losses {
    fn of(room: &Room, surfaces: &Surfaces, of_surface: &IndexVec<SurfaceId, Option<f64>>) -> Self {
        let mut losses = Self::default();
        for (surface, loss) in surfaces[room.surfaces.clone()].iter().zip(&of_surface[room.surfaces.clone()]) {
            let loss = loss.unwrap_or(0.0);
            match surface.condition {
                Condition::Outdoors => losses.to_outdoors += loss,
                Condition::Ground => losses.to_earth += loss,
                Condition::Twin(_) => losses.to_unheated += loss,
                Condition::Adiabatic => {}
            }
        }
        losses
    }

    pub fn total(self) -> f64 {
        self.to_outdoors + self.to_earth + self.to_unheated
    }
}

impl Books {
    pub(super) fn new(bounded: Bounded, geometry: &Geometry, thermal: &Thermal, settings: Settings) -> Self {
        let design = &bounded.faceted.design;
        let factors = factors(thermal);
        let loss = |(surface, factor): (&Surface, &Option<f64>)| {
            Some(from_inside(surface, *factor)? * surface.conductance(&thermal.library))
        };
        let losses: IndexVec<SurfaceId, Option<f64>> = thermal.surfaces.iter().zip(&factors).map(loss).collect();
        let site = Site::new(&design.project, settings.weather, thermal.ground_swing);
        let of_weather = settings.weather.map(|weather| weather.days[0].dry_bulb);
        let design_temperature = settings.project.design_temperature.or(of_weather);
        let winter = design_temperature.map(|air| Winter::new(thermal, &site, air));
        let figures = |(room, operation): (&Room, &Operation)| {
            let by_air = operation.programme.as_ref().map(|programme| design_load::by_air(room, programme, &site));
            RoomFigures {
                losses: thermal.places[room.space].is_inside().then(|| Losses::of(room, &thermal.surfaces, &losses)),
                by_air,
                watts: winter.as_ref().zip(by_air).map(|(winter, by_air)| winter.load(room, by_air)),
            }
        };
        let rooms: Vec<RoomFigures> = thermal.rooms.par_iter().zip(&thermal.operations).map(figures).collect();

        let (account, faults) = once(&thermal.survey.account, || audit(bounded, geometry, thermal, settings));
        let mut warnings = [&geometry.warnings[..], &thermal.warnings, faults].concat();
        let opaque = |id: SurfaceId| thermal.items(id, factors[id]).next();
        let envelope = thermal.surfaces.indices().filter(|&id| {
            let surface = &thermal.surfaces[id];
            surface.in_envelope && surface.condition.is_envelope()
        });
        warnings.extend(assumptions::unknown_materials(design, envelope.filter_map(opaque), &thermal.library));
        warnings.extend(assumptions::bare(design, thermal.bare.iter().copied().filter_map(opaque)));
        names::name(design, geometry.spaces(bounded), &mut warnings);
        // What passes between heated rooms stays in the building, so this may be less than the sum of theirs.
        let watts = rounded(rooms.iter().filter_map(|room| room.watts).map(|watts| watts.lost).sum());
        let assumed = which_are_assumed(&thermal.library);
        let summary = ExportSummary {
            zones: thermal.zones.len(),
            surfaces: thermal.surfaces.iter().map(|surface| 1 + surface.openings.len()).sum(),
            shades: geometry.shades.len(),
            constructions: thermal.library.constructions.len(),
            materials: assumed.len(),
            assumed_materials: assumed.iter().filter(|is_assumed| **is_assumed).count(),
            offset: thermal.offset.into(),
            envelope: EnvelopeSummary {
                area: rounded(account.envelope.area()),
                assumed_share: rounded(assumed_share(thermal)),
                heat_loss: rounded(rooms.iter().filter_map(|room| room.losses).map(Losses::total).sum()),
            },
            design_heat_load: design_temperature.map(|temperature| DesignHeatLoad { temperature, watts }),
            account: account.clone(),
            ..geometry.summary.clone()
        };
        Self { factors, losses, rooms, summary, warnings }
    }
}

impl EnergyModel<'_> {
    pub fn beyond(&self, surface: &Surface) -> Beyond {
        Beyond::of(surface, &self.surfaces, &self.places)
    }

    /// A surface without its openings, and then each of those.
    pub fn items(&self, id: SurfaceId) -> impl Iterator<Item = Item<'_>> {
        self.thermal.items(id, self.books.factors[id])
    }

    /// In W/K, through an area of a surface that has a construction as it is simulated. None outside the envelope.
    pub fn envelope_loss(&self, id: SurfaceId, construction: usize, area: f64) -> Option<f64> {
        let surface = &self.surfaces[id];
        let factor = from_inside(surface, self.books.factors[id])?;
        Some(factor * area * self.library.u_value(construction, surface.films))
    }

    /// Those of all faces of the envelope.
    pub fn envelope_items(&self) -> impl Iterator<Item = Item<'_>> {
        self.surfaces.indices().filter(|&id| self.surfaces[id].in_envelope).flat_map(|id| self.items(id))
    }
}

impl Thermal {
    fn items(&self, id: SurfaceId, factor: Option<f64>) -> impl Iterator<Item = Item<'_>> {
        let surface = &self.surfaces[id];
        let item = move |opening, construction: usize, area: f64| {
            let construction = self.bridges.plain(construction);
            let u_value = self.library.u_value(construction, surface.films);
            let share = if surface.condition == Condition::Adiabatic { 0.0 } else { factor.unwrap_or(1.0) };
            Item { surface, opening, construction, area, u_value, factor, loss: area * u_value * share }
        };
        let openings = surface.openings.iter().map(move |own| item(Some(own), own.construction, own.area()));
        [item(None, surface.construction, surface.net_area())].into_iter().chain(openings)
    }
}

/// Both sides of a face of the envelope have its factor, and its loss is booked on the inner one.
fn from_inside(surface: &Surface, factor: Option<f64>) -> Option<f64> {
    if surface.in_envelope { factor } else { None }
}

/// All that is inside the envelope counts as warm. A room outside settles between that and the outdoors.
fn factors(thermal: &Thermal) -> IndexVec<SurfaceId, Option<f64>> {
    let Thermal { surfaces, library, places, .. } = thermal;
    let cold = Outside { air: 0.0, earth: 0.0 };
    let fixed = |space: SpaceId| places[space].is_inside().then_some(1.0);
    let warmth = temperatures(places.len(), surfaces, cold, fixed, |surface| surface.conductance(library));
    let factor = |surface: &Surface| match surface.condition {
        Condition::Twin(twin) => {
            let other = &surfaces[twin];
            (surface.in_envelope || other.in_envelope).then(|| (warmth[surface.space] - warmth[other.space]).abs())
        }
        Condition::Adiabatic => surface.in_envelope.then_some(0.0),
        Condition::Outdoors | Condition::Ground => surface.in_envelope.then_some(1.0),
    };
    surfaces.iter().map(factor).collect()
}

/// Of the envelope's area that heat can pass.
fn assumed_share(thermal: &Thermal) -> f64 {
    let library = &thermal.library;
    let is_guess: Vec<bool> =
        (0..library.constructions.len()).map(|number| library.source(number).is_guess()).collect();
    let mut whole = 1e-9;
    let mut assumed = 0.0;
    for (id, surface) in thermal.surfaces.iter_enumerated() {
        if surface.in_envelope && surface.condition != Condition::Adiabatic {
            whole += surface.area();
            assumed +=
                thermal.items(id, None).filter(|item| is_guess[item.construction]).map(|item| item.area).sum::<f64>();
        }
    }
    assumed / whole
}

/// With the doubts that are faults of the file, as warnings.
fn audit(bounded: Bounded, geometry: &Geometry, thermal: &Thermal, settings: Settings) -> (Account, Vec<Finding>) {
    let design = &bounded.faceted.design;
    let spaces = geometry.spaces(bounded);
    let boundaries = geometry.boundaries(bounded);
    let rules = OpeningRules::new(design, spaces, settings.project);
    let given = geometry.apertures.iter().filter(|own| rules.say(own.product, &boundaries[own.host]).glazed.is_some());
    let reading = read::Settings { include: Vec::new(), exclude: Vec::new(), fineness: settings.fineness };
    let audited = Audited {
        bounded,
        spaces,
        boundaries,
        is_heated: &thermal.places.iter().map(|place| *place == Place::Heated).collect(),
        places: &thermal.places,
        zones: &thermal.zones,
        rooms: &thermal.rooms,
        surfaces: &thermal.surfaces,
        bodies: &geometry.bodies,
        screening: &geometry.screening,
        shades: &geometry.shades,
        project: settings.project,
        chosen_adiabatic: &thermal.applied.adiabatic(),
        chosen_glazing: &given.map(|aperture| aperture.product).collect(),
        unread_at: &|place| read::unread_near(settings.file, design, &reading, place, UNREAD_REACH),
    };
    let mut faults = Vec::new();
    let account = timed("account", || audited.account(&mut faults));
    (account, faults)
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
