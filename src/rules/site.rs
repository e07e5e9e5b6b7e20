//! Where a building stands, and its climate: from a weather file, or else from the model and from assumptions.

use std::f64::consts::TAU;

use super::soil;
use crate::{
    ifc::read::Project,
    input::weather::{DesignDay, Humidity, Place, Weather},
};

/// Of the air in a temperate climate, in degrees Celsius: the year's mean, and how far a month departs from it.
const ASSUMED_MEAN: f64 = 10.0;
const ASSUMED_SWING: f64 = 9.0;
const STEPS_AN_HOUR: u8 = 6;

#[derive(Clone, Copy, PartialEq)]
pub enum Known {
    /// Everything is from a weather file.
    Weather,
    /// The model gives the place, but for its time zone.
    Place,
    Nothing,
}

pub struct Site {
    pub known: Known,
    pub place: Place,
    /// The mean of each month.
    pub air: [f64; 12],
    /// For each month, behind the soil's layers.
    pub ground: [f64; 12],
    /// The share of the air's yearly swing that those have.
    pub ground_swing: f64,
    pub days: [DesignDay; 2],
    /// In the weather file.
    records_an_hour: u8,
}

impl Site {
    /// The ground has the share `ground_swing` of the air's yearly swing.
    pub fn new(project: &Project, weather: Option<&Weather>, ground_swing: f64) -> Self {
        if let Some(Weather { place, air, days, records_an_hour, .. }) = weather {
            let ground = soil::temperatures(air, ground_swing);
            return Self {
                known: Known::Weather,
                place: place.clone(),
                air: *air,
                ground,
                ground_swing,
                days: days.clone(),
                records_an_hour: *records_an_hour,
            };
        }
        // Exporters write zeros for a site that nobody placed.
        let given = project.location.filter(|[latitude, longitude, _]| *latitude != 0.0 || *longitude != 0.0);
        let [latitude, longitude, elevation] = given.unwrap_or([50.0, 0.0, 0.0]);
        let (known, name) = if given.is_some() { (Known::Place, "Site") } else { (Known::Nothing, "Assumed site") };
        let place = Place { name: name.into(), latitude, longitude, time_zone: (longitude / 15.0).round(), elevation };
        let (winter, summer) = if latitude < 0.0 { (7, 1) } else { (1, 7) };
        let days = [
            DesignDay::plain("Assumed winter day", true, winter, -10.0, 0.0, Humidity::WetBulb(-10.0)),
            DesignDay::plain("Assumed summer day", false, summer, 32.0, 10.0, Humidity::WetBulb(21.0)),
        ];
        let season = |month: usize| (TAU * (month as f64 + 1.0 - f64::from(summer)) / 12.0).cos();
        let air = std::array::from_fn(|month| ASSUMED_MEAN + ASSUMED_SWING * season(month));
        Self {
            known,
            place,
            air,
            ground: soil::temperatures(&air, ground_swing),
            ground_swing,
            days,
            records_an_hour: 1,
        }
    }

    /// Of a simulation. EnergyPlus stops unless it steps with a weather file that has several records an hour.
    pub fn steps_an_hour(&self) -> u8 {
        if self.records_an_hour > 1 { self.records_an_hour } else { STEPS_AN_HOUR }
    }

    /// Unless it is assumed.
    pub fn real_place(&self) -> Option<&Place> {
        (self.known != Known::Nothing).then_some(&self.place)
    }
}
