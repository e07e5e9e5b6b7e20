//! The design heat load of each room, after the steady method of EN 12831: no sun, no gains and no heating up.

use ifc_bem_algorithms::ids::{IndexVec, SpaceId, index_vec};

use super::{
    Condition, Place, Room, Thermal,
    balance::{Outside, temperatures},
};
use crate::rules::{
    programmes::{Programme, Subject},
    site::Site,
};

/// What a cubic metre of air stores at sea level, in Wh/K.
const AIR_CAPACITY: f64 = 0.34;
/// The air is thinner by a factor of e at this height, in metres.
const SCALE_HEIGHT: f64 = 8400.0;
/// In a litre a second.
const M3_AN_HOUR: f64 = 3.6;

#[derive(Clone, Copy, Default)]
pub struct Watts {
    /// What leaves the heated rooms.
    pub lost: f64,
    /// What goes to cooler heated rooms. A warmer neighbour may be turned down, so nothing is counted on from it.
    pub to_neighbours: f64,
}

/// How cold it is around the rooms.
pub struct Winter<'a> {
    thermal: &'a Thermal,
    outside: Outside,
    rooms: IndexVec<SpaceId, f64>,
}

impl Watts {
    /// What the room's heater must give.
    pub fn total(self) -> f64 {
        self.lost + self.to_neighbours
    }
}

/// What a room loses by infiltration, and by fresh air after heat recovery, in W/K.
pub fn by_air(room: &Room, programme: &Programme, site: &Site) -> f64 {
    let fresh_air = programme.fresh_air * programme.schedule(Subject::FreshAir).winter * room.floor_area;
    let flow = programme.infiltration * room.volume + fresh_air * (1.0 - programme.heat_recovery) * M3_AN_HOUR;
    flow * AIR_CAPACITY * (-site.place.elevation.max(0.0) / SCALE_HEIGHT).exp()
}

impl<'a> Winter<'a> {
    /// Each heated room is at its own set point, whichever thermostat it shares.
    pub fn new(thermal: &'a Thermal, site: &Site, air: f64) -> Self {
        // The earth lags and is damped, so a cold snap finds it as it is in that month.
        let month = usize::from(site.days[0].month).clamp(1, 12);
        let outside = Outside { air, earth: site.ground[month - 1] };
        let mut set_points = index_vec![None; thermal.places.len()];
        for (room, operation) in thermal.rooms.iter().zip(&thermal.operations) {
            set_points[room.space] = operation.programme.as_ref().map(|programme| programme.heating);
        }
        let rooms = temperatures(
            set_points.len(),
            &thermal.surfaces,
            outside,
            |space: SpaceId| set_points[space],
            |surface| surface.conductance(&thermal.library),
        );
        Self { thermal, outside, rooms }
    }

    /// Of a heated room that loses so many W/K by its air.
    pub fn load(&self, room: &Room, by_air: f64) -> Watts {
        let Thermal { surfaces, library, places, .. } = self.thermal;
        let set_point = self.rooms[room.space];
        let mut watts = Watts { lost: by_air * (set_point - self.outside.air), to_neighbours: 0.0 };
        for surface in &surfaces[room.surfaces.clone()] {
            let passed = |beyond: f64| surface.conductance(library) * (set_point - beyond);
            match surface.condition {
                Condition::Outdoors => watts.lost += passed(self.outside.air),
                Condition::Ground => watts.lost += passed(self.outside.earth),
                Condition::Adiabatic => {}
                Condition::Twin(twin) => {
                    let other = surfaces[twin].space;
                    if places[other] == Place::Heated {
                        watts.to_neighbours += passed(self.rooms[other]).max(0.0);
                    } else {
                        watts.lost += passed(self.rooms[other]);
                    }
                }
            }
        }
        // In a warm climate a room may need no heat, but never less.
        watts.lost = watts.lost.max(0.0);
        watts
    }
}
