//! A model that has been opened, and the runs on it.

mod outcome;
#[cfg(feature = "native")]
mod simulate;
mod trials;
mod write;

use std::{
    borrow::Cow,
    path::{Path, PathBuf},
    sync::Arc,
};

use ifc_bem_algorithms::facet::Method;
pub use outcome::Outcome;

use crate::{
    Check, Comparison, Error, Format, Options, Stage, check, compare,
    ifc::{self, step},
    input::{
        project::{self, Resolved},
        table::Table,
        weather::Weather,
    },
    rules::names,
    stages::pipeline::{self, Run},
    timing::timed,
};

/// An IFC file in memory. No run changes it.
#[derive(Clone)]
pub struct Model {
    file: Arc<step::File>,
    path: Option<PathBuf>,
    /// What was noticed in the other files of the building.
    warnings: Vec<crate::Finding>,
}

impl Model {
    /// Opens an `.ifc` or `.ifczip` file. Of the options, only `max_size`, `with` and the files that were
    /// [provided](Options::provide) matter here, and those that say what to read of the other files.
    pub fn open(path: impl AsRef<Path>, options: &Options) -> Result<Self, Error> {
        let path = path.as_ref();
        let options = project::resolve(options, Some(path))?;
        let bytes = timed("load", || step::load(&options.files, path, options.max_size))?;
        Ok(Self { path: Some(path.to_owned()), ..Self::parsed(bytes, &options)? })
    }

    /// The same for the contents of a file.
    pub fn from_bytes(bytes: Vec<u8>, options: &Options) -> Result<Self, Error> {
        Self::parsed(bytes, &project::resolve(options, None)?.options)
    }

    /// The options with those of their project file, and its rules.
    fn resolved(&self, options: &Options) -> Result<Resolved, Error> {
        project::resolve(options, self.path.as_deref())
    }

    fn parsed(bytes: Vec<u8>, options: &Options) -> Result<Self, Error> {
        let file = timed("scan", || step::File::parse(step::unpack(bytes, options.max_size)?))?;
        let settings = pipeline::reading(options);
        let mut warnings = Vec::new();
        let file = ifc::merge::with(file, options, &settings, &mut warnings)?;
        Ok(Self { file: file.into(), path: None, warnings })
    }

    fn patched(&self, options: &Resolved) -> Result<Arc<step::File>, Error> {
        Ok(pipeline::patched(&self.file, options)?.map_or_else(|| Arc::clone(&self.file), Arc::new))
    }

    /// The faults of the model, and of the boundaries that it has.
    pub fn check(&self, options: &Options) -> Result<Check, Error> {
        let options = &self.resolved(options)?;
        check::check(&*self.patched(options)?, self.path.as_deref(), &self.warnings, options)
    }

    /// Runs the whole pipeline with four ways of cutting curves, at each of some angles in degrees.
    pub fn compare(&self, angles: &[f64], options: &Options) -> Result<Comparison, Error> {
        let options = &self.resolved(options)?;
        compare::compare(&*self.patched(options)?, self.path.as_deref(), angles, options, |_, _| Ok(()))
    }

    /// The same, and keeps each trial in a folder, as `facet-5.ifc` and `facet-5.idf`. The IDF has the boundaries
    /// themselves, since the zone model would cut the curves anew.
    pub fn compare_into(
        &self,
        folder: impl AsRef<Path>,
        angles: &[f64],
        options: &Options,
    ) -> Result<Comparison, Error> {
        let folder = folder.as_ref();
        let options = &self.resolved(options)?;
        let exact = options.with(Options { exact: true, ..options.options.clone() });
        let file = self.patched(options)?;
        compare::compare(&file, self.path.as_deref(), angles, options, |name, run| {
            // If this fails, so does the writing, which names the cause.
            let _ = std::fs::create_dir_all(folder);
            let outcome = self.outcome(&file, Stage::Enrich, &exact, || Ok(run))?;
            outcome.write_ifc(folder.join(format!("{name}.ifc")))?;
            if outcome.bounded().is_ok() {
                outcome.export(Format::Idf, folder.join(format!("{name}.idf")))?;
            }
            Ok(())
        })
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
        self.run_resolved(stage, &self.resolved(options)?, &progress)
    }

    fn run_resolved(
        &self,
        stage: Stage,
        options: &Resolved,
        progress: pipeline::Progress,
    ) -> Result<Outcome<'_>, Error> {
        let file = self.patched(options)?;
        self.outcome(&file, stage, options, || pipeline::run(&file, stage, options, Method::Coordinated, progress))
    }

    fn outcome(
        &self,
        file: &Arc<step::File>,
        stage: Stage,
        options: &Resolved,
        run: impl FnOnce() -> Result<Run, Error>,
    ) -> Result<Outcome<'_>, Error> {
        let table = read_table(options)?;
        let weather = read_weather(options)?;
        let mut run = run()?;
        run.warnings.extend(self.warnings.iter().cloned());
        names::name(
            &run.faceted.design,
            run.rooms.as_ref().map_or(Default::default(), |rooms| &rooms.spaces),
            &mut run.warnings,
        );
        Ok(Outcome {
            model: Cow::Borrowed(self),
            file: Arc::clone(file),
            stage,
            run: run.into(),
            faults: Arc::default(),
            options: options.clone(),
            table,
            weather,
            energy: Arc::default(),
        })
    }
}

fn read_table(options: &Options) -> Result<Table, Error> {
    options.materials.as_deref().map_or(Ok(Table::default()), |path| Table::read(&options.files, path))
}

fn read_weather(options: &Options) -> Result<Option<Weather>, Error> {
    options.weather.as_deref().map(|path| Weather::read(&options.files, path)).transpose()
}
