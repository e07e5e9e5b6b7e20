//! What a year in EnergyPlus comes to.

use std::{
    path::PathBuf,
    sync::{Arc, atomic::AtomicBool},
};

use serde::Serialize;

use super::{account::Verdict, finding::Finding};

/// How EnergyPlus is run.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Simulator {
    /// Its program, or the folder of its installation. Without one it is looked for.
    pub energyplus: Option<PathBuf>,
    /// A folder in which the IDF and EnergyPlus's own files are kept.
    pub out_dir: Option<PathBuf>,
    /// Set this from any thread, and the run ends with an [`Error::Simulation`](crate::Error::Simulation).
    pub cancel: Arc<AtomicBool>,
    /// The interpreter that runs the Python package. It is no part of the interface that is kept.
    #[doc(hidden)]
    pub python: Option<PathBuf>,
    /// The folder in which that interpreter finds `pyenergyplus`.
    #[doc(hidden)]
    pub python_path: Option<PathBuf>,
}

/// A year of one variant of a building.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Simulation {
    /// Its name in the project file; none for the building as it is.
    pub variant: Option<String>,
    /// That of the account of the model that was simulated; or `Review` if EnergyPlus logged a severe error.
    pub verdict: Verdict,
    /// Of the run itself: its weather, the search for EnergyPlus, and severe errors.
    pub warnings: Vec<Finding>,
    /// Of all heated zones together. In JSON its fields are the simulation's own.
    #[serde(flatten)]
    pub loads: Loads,
    /// The heated zones, in the order of the zone model.
    pub zones: Vec<ZoneLoads>,
    /// The dwellings or tenancies that have a heated room, by name.
    pub units: Vec<UnitLoads>,
    /// How long EnergyPlus ran. It is not in the JSON, which is the same from run to run.
    #[serde(skip)]
    pub seconds: f64,
    /// EnergyPlus's own, which is not in the JSON either.
    #[serde(skip)]
    pub log: String,
}

impl Simulation {
    /// That of its variant, or `base`.
    pub fn name(&self) -> &str {
        self.variant.as_deref().unwrap_or("base")
    }
}

/// A year of one heated zone.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct ZoneLoads {
    /// As the IDF has it.
    pub name: String,
    /// That of its space, its IfcZone or its storey.
    pub global_id: String,
    /// The name of the dwelling or tenancy that it lies in wholly.
    pub unit: Option<String>,
    /// In JSON its fields are the zone's own.
    #[serde(flatten)]
    pub loads: Loads,
}

/// A year of one dwelling or tenancy. A zone that reaches into several is shared among them by floor area.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct UnitLoads {
    /// As the project file or its IfcZone has it.
    pub name: String,
    /// In JSON its fields are the unit's own.
    #[serde(flatten)]
    pub loads: Loads,
}

/// The sensible heat that ideal heating and cooling supply and remove in a year.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Loads {
    /// Heated, in square metres.
    pub floor_area: f64,
    /// In the year.
    pub heating_kwh: f64,
    /// In the year.
    pub cooling_kwh: f64,
    /// None where there is no floor.
    pub heating_kwh_per_m2: Option<f64>,
    /// None where there is no floor.
    pub cooling_kwh_per_m2: Option<f64>,
    /// The mean of the hour that needs the most.
    pub peak_heating_w: f64,
    /// The mean of the hour that needs the most.
    pub peak_cooling_w: f64,
    /// With an operative temperature above 26 °C, cooled or not and in use or not. A building's are those of the zone that has the most.
    pub hours_too_hot: u32,
    /// None where there is cooling. That of several zones is the worst of those that have none.
    pub overheating: Option<Overheating>,
    /// From January to December.
    pub months: [MonthLoads; 12],
}

/// How warm it gets with no cooling, by the operative temperature of the hours in which a room is in use.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct Overheating {
    /// In degrees Celsius.
    pub limit: f64,
    /// Above the limit.
    pub hours: u32,
    /// The sum of what those hours exceed it by, in K h. Of several zones, the worst has the most.
    pub degree_hours: f64,
    /// Of the warmest hour in any of the zones, in degrees Celsius.
    pub peak_temperature: f64,
}

/// One month's part of the [`Loads`].
#[derive(Clone, Copy, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct MonthLoads {
    /// In the month.
    pub heating_kwh: f64,
    /// In the month.
    pub cooling_kwh: f64,
    /// In the month.
    pub hours_too_hot: u32,
}
