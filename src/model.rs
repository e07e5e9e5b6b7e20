//! A model that has been opened, and the outcome of a run on it.

use std::path::{Path, PathBuf};

use ifc_bem_algorithms::facet::Method;

use crate::{
    Check, Comparison, Error, Format, Options, Stage, Summary, check, compare, export,
    ifc::{self, step},
    output,
    pipeline::{Analysis, timed},
    report,
};

/// An IFC file in memory. No run changes it.
pub struct Model {
    pub(crate) file: step::File,
    pub(crate) path: Option<PathBuf>,
}

/// The spaces and boundaries that a run found, ready to be written.
pub struct Outcome<'a> {
    pub(crate) model: &'a Model,
    pub(crate) analysis: Analysis,
}

impl Model {
    /// Opens an `.ifc` or `.ifczip` file. Of the options, only `max_size` matters here.
    pub fn open(path: impl AsRef<Path>, options: &Options) -> Result<Self, Error> {
        options.validate()?;
        let bytes = timed("load", || step::load(path.as_ref(), options.max_size))?;
        Ok(Self { path: Some(path.as_ref().to_owned()), ..Self::from_bytes(bytes, options)? })
    }

    /// The same for the contents of a file.
    pub fn from_bytes(bytes: Vec<u8>, options: &Options) -> Result<Self, Error> {
        Ok(Self { file: timed("scan", || step::File::parse(step::unpack(bytes, options.max_size)?))?, path: None })
    }

    /// The faults of the model, and of the boundaries that it has.
    pub fn check(&self, options: &Options) -> Result<Check, Error> {
        check::check(&self.file, options)
    }

    /// Runs the whole pipeline with three ways of cutting curves, at each of some angles in degrees.
    pub fn compare(&self, angles: &[f64], options: &Options) -> Result<Comparison, Error> {
        compare::compare(self, angles, options)
    }

    /// Runs the stages up to `stage`, on the current rayon thread pool. The result is the same on any number of threads.
    pub fn run(&self, stage: Stage, options: &Options) -> Result<Outcome<'_>, Error> {
        self.run_with_progress(stage, options, |_, _| {})
    }

    /// As [`Model::run`]. `progress` is told the step under way and the share of the run that is done, from any thread.
    pub fn run_with_progress(
        &self,
        stage: Stage,
        options: &Options,
        progress: impl Fn(&'static str, f64) + Sync,
    ) -> Result<Outcome<'_>, Error> {
        Ok(Outcome {
            model: self,
            analysis: Analysis::run(&self.file, stage, options, Method::Coordinated, &progress)?,
        })
    }
}

impl Outcome<'_> {
    /// The figures and the warnings.
    pub fn summary(&self) -> Summary {
        Summary::new(&self.analysis, &self.model.file.schema_name)
    }

    /// Writes a model for a simulator, a viewer or a script, and returns the summary with what that assumed and changed.
    /// The run must have found boundaries.
    pub fn export(&self, format: Format, path: impl AsRef<Path>) -> Result<Summary, Error> {
        self.need_boundaries()?;
        export::export(self, format, path.as_ref())
    }

    /// Writes one HTML page that shows the boundaries, the spaces and the findings. The run must have found boundaries.
    pub fn write_report(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        self.need_boundaries()?;
        let write = |out: &mut dyn std::io::Write| report::write(&self.analysis, &self.summary(), out);
        timed("report", || output::write(path.as_ref(), self.model.path.as_deref(), write))
    }

    fn need_boundaries(&self) -> Result<(), Error> {
        let none = || Error::NothingToDo {
            cause: "the run found no boundaries".into(),
            remedy: "run the stage `Enrich` or `Boundaries`",
        };
        self.analysis.boundaries.first().map(drop).ok_or_else(none)
    }

    /// Writes the input again with the results in it, zipped if the extension is `.ifczip`. The file appears whole or
    /// not at all.
    pub fn write_ifc(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        let patch = timed("patch", || ifc::write::patch(&self.model.file, &self.analysis));
        let path = path.as_ref();
        let content = |out: &mut dyn std::io::Write| match path.extension() {
            Some(extension) if extension.eq_ignore_ascii_case("ifczip") => {
                output::zipped(path, out, |out| patch.write(out))
            }
            _ => patch.write(out),
        };
        timed("write", || output::write(path, self.model.path.as_deref(), content))
    }
}
