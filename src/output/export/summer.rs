//! The blinds and the windows that open, as the formats for EnergyPlus gather them.

use ifc_bem_algorithms::ids::SurfaceId;

use super::text::listed;
use crate::{
    rules::summer::{Blinds, DISCHARGE},
    stages::energy::{EnergyModel, Opening, Surface, Zone},
};

/// EnergyPlus's word for how blinds are worked. Its set points are the air's temperature, and then the sun.
pub const CONTROL: &str = "OnIfHighZoneAirTempAndHighSolarOnWindow";

/// An opening, and where it is.
#[derive(Clone, Copy)]
pub struct Window<'a> {
    pub opening: &'a Opening,
    pub surface: &'a Surface,
    pub host: SurfaceId,
    /// Among the openings of that.
    pub position: usize,
}

/// The windows of a zone that have the same blinds.
pub struct Shaded<'a> {
    pub blinds: Blinds,
    pub windows: Vec<Window<'a>>,
}

fn windows<'a>(model: &'a EnergyModel, zone: &'a Zone) -> impl Iterator<Item = Window<'a>> {
    let surfaces = zone.rooms.iter().flat_map(|&room| model.surfaces_of(&model.rooms[room]));
    surfaces.flat_map(|(surface, host)| {
        surface.openings.iter().enumerate().map(move |(position, opening)| Window { opening, surface, host, position })
    })
}

pub fn opened<'a>(model: &'a EnergyModel, zone: &'a Zone) -> impl Iterator<Item = Window<'a>> {
    windows(model, zone).filter(|window| window.opening.opens > 0.0)
}

pub fn shaded<'a>(model: &'a EnergyModel, zone: &'a Zone) -> Vec<Shaded<'a>> {
    let mut groups = Vec::<Shaded>::new();
    for window in windows(model, zone) {
        let Some(blinds) = window.opening.blinds else { continue };
        match groups.iter_mut().find(|group| group.blinds == blinds) {
            Some(group) => group.windows.push(window),
            None => groups.push(Shaded { blinds, windows: vec![window] }),
        }
    }
    groups
}

/// Each kind that the model has.
pub fn all_blinds(model: &EnergyModel) -> Vec<Blinds> {
    let mut all = Vec::new();
    for blinds in model.surfaces.iter().flat_map(|surface| &surface.openings).filter_map(|opening| opening.blinds) {
        if !all.contains(&blinds) {
            all.push(blinds);
        }
    }
    all
}

/// The fields of a `WindowMaterial:Shade` after its name. It is open at all four edges.
pub fn shade_fields(blinds: Blinds) -> String {
    let light = listed(&[blinds.passes, blinds.reflects()]);
    let body = listed(&[Blinds::THICKNESS, Blinds::CONDUCTIVITY, Blinds::DISTANCE_TO_GLASS]);
    format!("{light}, {light}, {}, 0, {body}, 1, 1, 1, 1, 0", Blinds::EMISSIVITY)
}

/// The fields of a `ZoneVentilation:WindandStackOpenArea` from its area on. No wind drives it, and it is open while the
/// zone is warm and the outdoor air is cooler.
pub fn airing_fields(window: Window, zone: &Zone, schedule: &str) -> String {
    let Window { opening, surface, .. } = window;
    let area = listed(&[opening.opens * opening.area()]);
    let stack = listed(&[opening.height(surface), DISCHARGE, zone.warm()]);
    format!("{area}, {schedule}, 0, 0, {stack}, , 100, , 0, , -100, , 100, , 40")
}
