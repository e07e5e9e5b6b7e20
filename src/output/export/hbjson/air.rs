//! The air that leaks into the rooms of an HBJSON, and that passes between them. Honeybee gives both by the areas of
//! faces, so each room and each pair of rooms gets a rate of its own that comes to the air changes of our IDF.

use std::collections::BTreeMap;

use ifc_bem_algorithms::ids::SpaceId;
use serde_json::{Value, json};

use super::{
    ground::is_outdoors,
    program::{ALWAYS, spread},
};
use crate::{
    output::export::identifiers::{Identifier, Identifiers},
    rules::programmes::{MIXING, Programme},
    stages::energy::{Condition, EnergyModel, Room, Surface},
};

const SECONDS_IN_HOUR: f64 = 3600.0;

/// One of the two, or neither where no air leaks in.
#[derive(Default)]
pub struct Leaks {
    pub infiltration: Option<Value>,
    pub fans: Vec<Value>,
}

pub fn leaks(model: &EnergyModel, room: &Room, id: Identifier, programme: &Programme) -> Leaks {
    let flow = programme.infiltration * room.volume / SECONDS_IN_HOUR;
    let outdoors = model.surfaces_of(room).filter(|(surface, _)| is_outdoors(model, surface));
    let area: f64 = outdoors.map(|(surface, _)| surface.area()).sum();
    let identifier = format!("{id}-leaks");
    if area > 0.0 {
        let infiltration = json!({
            "type": "InfiltrationAbridged", "identifier": identifier, "schedule": ALWAYS,
            "flow_per_exterior_area": spread(flow, area),
        });
        return Leaks { infiltration: Some(infiltration), fans: Vec::new() };
    }
    // Only a fan can bring outdoor air to a room with no outer face. This one draws next to no power.
    let fan = json!({
        "type": "VentilationFan", "identifier": identifier, "flow_rate": spread(flow, 1.0),
        "ventilation_type": "Exhaust", "pressure_rise": 0.001, "efficiency": 1,
    });
    Leaks { infiltration: None, fans: Vec::from_iter((spread(flow, 1.0) > 0.0).then_some(fan)) }
}

/// The rooms on the two sides of a face, in the same order from either side.
fn pair(model: &EnergyModel, surface: &Surface) -> [SpaceId; 2] {
    let other = if let Condition::Twin(twin) = surface.condition { model.surfaces[twin].space } else { surface.space };
    let mut pair = [surface.space, other];
    pair.sort_by_key(|&space| &model.spaces[space].key);
    pair
}

/// That of an air boundary.
pub fn construction_id(model: &EnergyModel, ids: &Identifiers, surface: &Surface) -> String {
    let [first, second] = pair(model, surface).map(|space| ids.room(space));
    format!("air-{first}-{second}")
}

/// One for each pair of rooms that has air boundaries.
pub fn constructions(model: &EnergyModel, ids: &Identifiers) -> Vec<Value> {
    let volume = |space: SpaceId| model.rooms[model.rooms.partition_point(|room| room.space < space)].volume;
    let mut boundaries = BTreeMap::<[SpaceId; 2], Vec<&Surface>>::new();
    for surface in model.surfaces.iter().filter(|surface| model.is_air(surface)) {
        boundaries.entry(pair(model, surface)).or_default().push(surface);
    }
    let construction = |([first, second], both_sides): ([SpaceId; 2], Vec<&Surface>)| {
        let flow = MIXING * volume(first).min(volume(second)) / SECONDS_IN_HOUR;
        let area = both_sides.iter().map(|surface| surface.area()).sum::<f64>() / 2.0;
        json!({
            "type": "AirBoundaryConstructionAbridged", "identifier": construction_id(model, ids, both_sides[0]),
            "air_mixing_per_area": spread(flow, area), "air_mixing_schedule": ALWAYS,
        })
    };
    boundaries.into_iter().map(construction).collect()
}
