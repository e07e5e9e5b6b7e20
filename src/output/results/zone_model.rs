//! The zone model, as programs get it.

use ifc_bem_algorithms::{
    geometry::{V2, ring},
    ids::SurfaceId,
};
use rayon::prelude::*;

use crate::{
    Blinds, Junction, Opening, Room, Shade, Surface, Zone, ZoneModel,
    api::finding::{point, rounded},
    rules::{films::Films, glazing::Filling},
    stages::energy::{self, Condition, EnergyModel, Tilt, junctions},
};

impl ZoneModel {
    pub(crate) fn new(model: &EnergyModel) -> Self {
        let titles = model.library.titles();
        Self {
            zones: model.zones.iter().map(|own| zone(model, own)).collect(),
            surfaces: (0..model.surfaces.len())
                .into_par_iter()
                .map(|i| surface(model, &titles, SurfaceId::new(i)))
                .collect(),
            shades: model.shades.iter().map(|own| shade(model, own)).collect(),
            junctions: model.junctions().iter().map(|own| junction(model, own)).collect(),
        }
    }
}

pub fn side(surface: &energy::Surface) -> &'static str {
    match surface.condition {
        Condition::Twin(_) => "internal",
        Condition::Outdoors => "external",
        Condition::Ground => "earth",
        Condition::Adiabatic => "2b",
    }
}

/// The position of its other side.
pub fn twin(surface: &energy::Surface) -> Option<usize> {
    if let Condition::Twin(twin) = surface.condition { Some(twin.index()) } else { None }
}

pub fn class(opening: &energy::Opening) -> &'static str {
    match opening.filling {
        Filling::Window => "window",
        Filling::Door => "door",
        Filling::None => "opening",
    }
}

/// Nothing for an air boundary.
pub fn u_value(model: &EnergyModel, construction: usize, films: Films) -> Option<f64> {
    (!model.library.is_air(construction)).then(|| rounded(model.library.u_value(construction, films)))
}

/// Where a construction's U-value is from, its heat bridges aside. Nothing for an air boundary.
fn source(model: &EnergyModel, construction: usize) -> Option<&'static str> {
    let plain = model.bridges.plain(construction);
    (!model.library.is_air(plain)).then(|| model.library.source(plain).name())
}

fn zone(model: &EnergyModel, zone: &energy::Zone) -> Zone {
    Zone {
        name: zone.name.clone(),
        global_id: zone.global_id.clone(),
        use_: zone.purpose.name(),
        programme: zone.programme.as_ref().map(|own| own.name.clone()),
        heating: zone.programme.as_ref().map(|own| rounded(own.heating)),
        cooling: zone.programme.as_ref().and_then(|own| own.cooling_set_point()).map(rounded),
        infiltration: zone.programme.as_ref().map(|own| rounded(own.infiltration)),
        heat_recovery: zone.programme.as_ref().map(|own| rounded(own.heat_recovery)),
        rooms: zone.rooms.iter().map(|&i| room(model, i)).collect(),
    }
}

fn room(model: &EnergyModel, number: usize) -> Room {
    let room = &model.rooms[number];
    let figures = model.books.rooms[number];
    Room {
        spaces: model.space_ids(room).map(str::to_owned).collect(),
        floor_area: rounded(room.floor_area),
        volume: rounded(room.volume),
        internal_mass: rounded(room.masses.iter().map(|mass| mass.area).sum()),
        design_heat_load: figures.watts.map(|watts| rounded(watts.total())),
        heat_loss: figures.losses.map(|losses| rounded(losses.total())),
        unit: model.operations[number].unit.clone(),
        surfaces: model.surfaces_of(room).map(|(_, id)| id.index()).collect(),
    }
}

/// `titles` are those of the constructions.
fn surface(model: &EnergyModel, titles: &[String], id: SurfaceId) -> Surface {
    let surface = &model.surfaces[id];
    let factor = model.books.factors[id].filter(|_| surface.in_envelope);
    let outline = |ring: &[V2]| ring.iter().map(|p| point(surface.basis.lift(*p) + model.design.origin)).collect();
    let opening = |opening: &energy::Opening| Opening {
        element: model.product_id(opening.product).into(),
        class: class(opening),
        construction: titles[opening.construction].clone(),
        u_value: u_value(model, opening.construction, surface.films),
        source: source(model, opening.construction),
        area: rounded(opening.area()),
        reveal: opening.reveal,
        outline: outline(&opening.outline),
        blinds: opening.blinds.map(|own| Blinds { passes: own.passes, above: own.above }),
        opens: opening.opens,
    };
    Surface {
        name: model.role(surface),
        space: model.spaces[surface.space].global_id.clone(),
        element: surface.product.map(|product| model.product_id(product).into()),
        tilt: match surface.tilt() {
            Tilt::Wall => "wall",
            Tilt::Floor => "floor",
            Tilt::Ceiling => "ceiling",
        },
        azimuth: rounded(model.azimuth(surface).unwrap_or(0.0)),
        slope: rounded(surface.slope()),
        side: side(surface),
        twin: twin(surface),
        construction: titles[surface.construction].clone(),
        u_value: u_value(model, surface.construction, surface.films),
        source: source(model, surface.construction),
        area: rounded(surface.area()),
        in_envelope: surface.in_envelope,
        factor: factor.map(rounded),
        heat_loss: model.books.losses[id].map(rounded),
        outline: outline(&surface.outline),
        openings: surface.openings.iter().map(opening).collect(),
    }
}

fn shade(model: &EnergyModel, shade: &energy::Shade) -> Shade {
    Shade {
        element: model.product_id(shade.product).into(),
        area: rounded(ring::vector_area(&shade.points).norm()),
        rings: vec![shade.points.iter().map(|p| point(p + model.design.origin)).collect()],
    }
}

fn junction(model: &EnergyModel, junction: &junctions::Junction) -> Junction {
    Junction {
        kind: junction.kind.name(),
        length: rounded(junction.line.length()),
        room: model.spaces[model.surfaces[junction.surfaces[0]].space].global_id.clone(),
        psi: junction.psi(model.psi),
        ends: [junction.line.from, junction.line.to].map(|end| point(end + model.design.origin)),
    }
}
