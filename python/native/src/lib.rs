//! `ifc_bem._native`: the library as Python sees it. Options come in as JSON, and results go out as JSON.
#![cfg(feature = "module")]

mod options;
mod words;
mod work;

use std::{ffi::OsString, path::PathBuf};

use ifc_bem::{Error, Model, Options, Simulation, Simulator};
use pyo3::{prelude::*, pybacked::PyBackedBytes, types::PyBytes};

use options::Keywords;
use words::{Output, Part};
use work::work;

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

#[derive(FromPyObject)]
enum Source {
    Bytes(PyBackedBytes),
    Path(PathBuf),
}

impl Source {
    fn open(self, options: &Options) -> Result<Model, Error> {
        match self {
            Self::Bytes(bytes) => Model::from_bytes(bytes.to_vec(), options),
            Self::Path(path) => Model::open(path, options),
        }
    }
}

fn json(value: impl serde::Serialize) -> String {
    serde_json::to_string(&value).unwrap_or_default()
}

/// How EnergyPlus is found and run.
#[derive(FromPyObject)]
struct Setup {
    energyplus: Option<PathBuf>,
    out_dir: Option<PathBuf>,
    python: Option<PathBuf>,
    python_path: Option<PathBuf>,
}

impl From<Setup> for Simulator {
    fn from(setup: Setup) -> Self {
        let mut simulator = Self::default();
        simulator.energyplus = setup.energyplus;
        simulator.out_dir = setup.out_dir;
        simulator.python = setup.python;
        simulator.python_path = setup.python_path;
        simulator
    }
}

/// With what the command's JSON leaves out.
fn simulation_json(simulation: Simulation) -> String {
    let mut all = serde_json::json!(simulation);
    all["seconds"] = simulation.seconds.into();
    all["log"] = simulation.log.into();
    all.to_string()
}

#[pyclass(frozen, module = "ifc_bem._native")]
struct Outcome {
    outcome: ifc_bem::Outcome<'static>,
    threads: usize,
}

#[pymethods]
impl Outcome {
    /// The same run with other options; None if they need another run.
    fn with_options(&self, py: Python, options: &str) -> PyResult<Option<Self>> {
        let Keywords { options, threads } = Keywords::parse(py, options)?;
        let outcome = work(py, threads, None, |_| self.outcome.with_export_options(&options))?;
        Ok(outcome.map(|outcome| Self { outcome, threads }))
    }

    fn data(&self, py: Python, part: &str) -> PyResult<String> {
        let outcome = &self.outcome;
        let part = words::part(part)?;
        work(py, self.threads, None, |_| match part {
            Part::Summary => Ok(json(outcome.summary())),
            Part::Boundaries => Ok(json(outcome.boundaries())),
            Part::Shades => Ok(json(outcome.shades())),
            Part::ZoneModel => outcome.zone_model().map(json),
            Part::Account => outcome.account().map(json),
            Part::Materials => outcome.materials().map(json),
        })
    }

    fn write(&self, py: Python, kind: &str, path: PathBuf) -> PyResult<String> {
        let outcome = &self.outcome;
        work(py, self.threads, None, |_| match words::output(kind)? {
            Output::Ifc => outcome.write_ifc(path).map(|()| String::new()),
            Output::Report => outcome.write_report(path).map(|()| String::new()),
            Output::Materials => outcome.write_materials(path).map(json),
            Output::Export(format) => outcome.export(format, path).map(json),
        })
    }

    fn takeoff(&self, py: Python, table: &str) -> PyResult<String> {
        work(py, self.threads, None, |_| self.outcome.takeoff_json(table.parse()?))
    }

    fn write_takeoff(&self, py: Python, table: Option<&str>, path: PathBuf) -> PyResult<String> {
        work(py, self.threads, None, |_| match table {
            Some(table) => self.outcome.write_takeoff_table(table.parse()?, path).map(json),
            None => self.outcome.write_takeoff(path).map(json),
        })
    }

    fn simulate(&self, py: Python, setup: Setup, progress: Option<Bound<PyAny>>) -> PyResult<String> {
        work(py, self.threads, progress, |report| {
            self.outcome.simulate_with_progress(&setup.into(), |share| report("EnergyPlus", share)).map(simulation_json)
        })
    }

    fn write_project(&self, py: Python, path: PathBuf, force: bool) -> PyResult<()> {
        work(py, self.threads, None, |_| self.outcome.write_project(path, force))
    }

    fn doubts(&self, py: Python, all: bool) -> PyResult<String> {
        work(py, self.threads, None, |_| self.outcome.doubts(all).map(json))
    }

    fn diff(&self, py: Python, later: &Self) -> PyResult<String> {
        work(py, self.threads, None, |_| self.outcome.diff(&later.outcome).map(json))
    }

    fn text<'py>(&self, py: Python<'py>, kind: &str) -> PyResult<Bound<'py, PyBytes>> {
        let outcome = &self.outcome;
        let mut out = Vec::new();
        work(py, self.threads, None, |_| match words::output(kind)? {
            Output::Ifc => outcome.write_ifc_to(&mut out),
            Output::Report => outcome.write_report_to(&mut out),
            Output::Materials => outcome.write_materials_to(&mut out).map(drop),
            Output::Export(format) => outcome.export_to(format, &mut out).map(drop),
        })?;
        Ok(PyBytes::new(py, &out))
    }
}

#[pyfunction]
fn run(py: Python, source: Source, stage: &str, options: &str, progress: Option<Bound<PyAny>>) -> PyResult<Outcome> {
    let Keywords { options, threads } = Keywords::parse(py, options)?;
    let stage = words::stage(stage)?;
    work(py, threads, progress, |report| {
        let outcome = source.open(&options)?.run_with_progress(stage, &options, report)?.into_owned();
        Ok(Outcome { outcome, threads })
    })
}

#[pyfunction]
fn check(py: Python, source: Source, bcf: Option<PathBuf>, options: &str) -> PyResult<String> {
    let Keywords { options, threads } = Keywords::parse(py, options)?;
    work(py, threads, None, |_| {
        let check = source.open(&options)?.check(&options)?;
        if let Some(path) = bcf {
            check.write_bcf(path)?;
        }
        Ok(json(check))
    })
}

/// `outputs` are the folder for the trials, the CSV and the SVG.
#[pyfunction]
fn compare(
    py: Python,
    source: Source,
    angles: Vec<f64>,
    outputs: [Option<PathBuf>; 3],
    options: &str,
) -> PyResult<String> {
    let Keywords { options, threads } = Keywords::parse(py, options)?;
    work(py, threads, None, |_| {
        let model = source.open(&options)?;
        let [folder, csv, svg] = outputs;
        let comparison = match folder {
            Some(folder) => model.compare_into(folder, &angles, &options)?,
            None => model.compare(&angles, &options)?,
        };
        if let Some(path) = csv {
            comparison.write_csv(path)?;
        }
        if let Some(path) = svg {
            comparison.write_svg(path)?;
        }
        Ok(json(comparison.rows))
    })
}

#[pyfunction]
fn simulate_idf(py: Python, idf: PathBuf, weather: PathBuf, setup: Setup) -> PyResult<String> {
    work(py, 1, None, |report| {
        ifc_bem::simulate_idf(&idf, &weather, &setup.into(), &|share| report("EnergyPlus", share)).map(simulation_json)
    })
}

/// When a thread that has allocated ends, mimalloc returns to the system what has been free for a second.
#[pyfunction]
fn wake_allocator() {
    let allocate = || drop(std::hint::black_box(vec![0_u8; 64]));
    let _ = std::thread::Builder::new().spawn(allocate).map(std::thread::JoinHandle::join);
}

#[pyfunction]
fn main(py: Python, arguments: Vec<OsString>) -> u8 {
    py.detach(|| ifc_bem::cli::main(arguments))
}

#[pymodule]
mod _native {
    #[pymodule_export]
    use super::{Outcome, check, compare, main, run, simulate_idf, wake_allocator};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
