//! `ifc_bem._native`: the library as Python sees it. Options come in as JSON, and results go out as JSON.
#![cfg(feature = "module")]

mod options;
mod work;

use std::{ffi::OsString, path::PathBuf};

use ifc_bem::{Error, Format, Model, Options, Stage};
use pyo3::{prelude::*, pybacked::PyBackedBytes, types::PyBytes};

use work::{failure, work};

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

#[pyclass(frozen, module = "ifc_bem._native")]
struct Outcome {
    outcome: ifc_bem::Outcome<'static>,
    threads: usize,
}

#[pymethods]
impl Outcome {
    fn data(&self, py: Python, part: &str) -> PyResult<String> {
        let outcome = &self.outcome;
        work(py, self.threads, None, |_| match part {
            "boundaries" => Ok(json(outcome.boundaries())),
            "shades" => Ok(json(outcome.shades())),
            "zone_model" => outcome.zone_model().map(json),
            "materials" => outcome.materials().map(json),
            _ => Ok(json(outcome.summary())),
        })
    }

    fn write(&self, py: Python, kind: &str, path: PathBuf) -> PyResult<String> {
        let outcome = &self.outcome;
        work(py, self.threads, None, |_| match kind {
            "ifc" => outcome.write_ifc(path).map(|()| String::new()),
            "html" => outcome.write_report(path).map(|()| String::new()),
            "csv" => outcome.write_materials(path).map(json),
            _ => outcome.export(kind.parse()?, path).map(json),
        })
    }

    fn text<'py>(&self, py: Python<'py>, kind: &str) -> PyResult<Bound<'py, PyBytes>> {
        let (outcome, mut out) = (&self.outcome, Vec::new());
        work(py, self.threads, None, |_| match kind {
            "ifc" => outcome.write_ifc_to(&mut out),
            "html" => outcome.write_report_to(&mut out),
            _ => outcome.export_to(kind.parse::<Format>()?, &mut out).map(drop),
        })?;
        Ok(PyBytes::new(py, &out))
    }
}

#[pyfunction]
fn run(py: Python, source: Source, stage: &str, options: &str, progress: Option<Bound<PyAny>>) -> PyResult<Outcome> {
    let (options, threads) = options::parse(options).map_err(|cause| failure(py, "OptionError", cause))?;
    let stage = match stage {
        "facet" => Stage::Facet,
        "spaces" => Stage::Spaces,
        "boundaries" => Stage::Boundaries,
        _ => Stage::Enrich,
    };
    work(py, threads, progress, |report| {
        let outcome = source.open(&options)?.run_with_progress(stage, &options, report)?.into_owned();
        Ok(Outcome { outcome, threads })
    })
}

#[pyfunction]
fn check(py: Python, source: Source, bcf: Option<PathBuf>, options: &str) -> PyResult<String> {
    let (options, threads) = options::parse(options).map_err(|cause| failure(py, "OptionError", cause))?;
    work(py, threads, None, |_| {
        let check = source.open(&options)?.check(&options)?;
        bcf.map_or(Ok(()), |path| check.write_bcf(path)).map(|()| json(check))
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
    let (options, threads) = options::parse(options).map_err(|cause| failure(py, "OptionError", cause))?;
    work(py, threads, None, |_| {
        let (model, [folder, csv, svg]) = (source.open(&options)?, outputs);
        let comparison = match folder {
            Some(folder) => model.compare_into(folder, &angles, &options)?,
            None => model.compare(&angles, &options)?,
        };
        csv.map_or(Ok(()), |path| comparison.write_csv(path))?;
        svg.map_or(Ok(()), |path| comparison.write_svg(path))?;
        Ok(json(comparison.rows))
    })
}

#[pyfunction]
fn main(py: Python, arguments: Vec<OsString>) -> u8 {
    py.detach(|| ifc_bem::cli::main(arguments))
}

#[pymodule]
mod _native {
    #[pymodule_export]
    use super::{Outcome, check, compare, main, run};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
