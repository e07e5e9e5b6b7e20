//! A simulation of all variants, which the page watches and may stop.

use std::{
    env,
    path::PathBuf,
    sync::{Mutex, atomic::Ordering},
};

use ifc_bem::{Error, Simulation, Simulator, workbench::Revision};

use crate::leftovers::locked;

pub struct Year {
    simulator: Simulator,
    /// The share that is done; none while nothing runs.
    done: Mutex<Option<f64>>,
}

impl Year {
    pub fn new(energyplus: Option<PathBuf>) -> Self {
        let python = env::var_os("IFC_BEM_PYTHON").map(PathBuf::from);
        Self { simulator: Simulator { energyplus, python, ..Simulator::default() }, done: Mutex::new(None) }
    }

    pub fn done(&self) -> Option<f64> {
        *locked(&self.done)
    }

    pub fn stop(&self) {
        self.simulator.cancel.store(true, Ordering::Relaxed);
    }

    /// The revision keeps the results.
    pub fn simulate(&self, revision: &Revision) -> Result<(), Error> {
        {
            let mut done = locked(&self.done);
            if done.is_some() {
                return Err(Error::NothingToDo { cause: "a simulation is running".into(), remedy: "wait, or stop it" });
            }
            *done = Some(0.0);
            self.simulator.cancel.store(false, Ordering::Relaxed);
        }
        let simulations = self.each_variant(revision);
        *locked(&self.done) = None;
        revision.keep(simulations?);
        Ok(())
    }

    /// One after another, which leaves the other cores to the edits.
    fn each_variant(&self, revision: &Revision) -> Result<Vec<Simulation>, Error> {
        let cases = revision.cases()?;
        let mut simulations = Vec::new();
        for (number, case) in cases.iter().enumerate() {
            let progress = |share| *locked(&self.done) = Some((number as f64 + share) / cases.len() as f64);
            simulations.push(case.simulate_with_progress(&self.simulator, progress)?);
        }
        Ok(simulations)
    }
}
