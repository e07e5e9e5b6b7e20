//! A year of an outcome in EnergyPlus.

use super::Outcome;
use crate::{
    Error, Format, Simulation, Simulator,
    output::{export, file},
    simulation,
};

impl Outcome<'_> {
    /// Runs a year in EnergyPlus, under [`Options::weather`](crate::Options::weather). The run must have found
    /// boundaries.
    pub fn simulate(&self, simulator: &Simulator) -> Result<Simulation, Error> {
        self.simulate_with_progress(simulator, |_| {})
    }

    /// The same. `progress` is told the share of the year that is done, many times a second.
    pub fn simulate_with_progress(&self, simulator: &Simulator, progress: impl Fn(f64)) -> Result<Simulation, Error> {
        let Some(weather) = &self.options.weather else {
            return Err(Error::Option { name: "--weather", expected: "an EPW file, for a simulation".into() });
        };
        let mut idf = Vec::new();
        let request = export::Request { geometry_only: false, ..self.request(Format::Idf) };
        let content = export::export(self.bounded()?, request, self.zone_settings(), &mut self.summary())?;
        file::stream(&mut idf, content)?;
        let idf = String::from_utf8_lossy(&idf);
        let case = simulation::Case::new(&self.energy_model()?, &idf, weather, &self.options);
        simulation::simulate(case, simulator, &|path, bytes| self.save(path, |out| out.write_all(bytes)), &progress)
    }
}
