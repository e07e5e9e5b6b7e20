//! A model that has been opened, and the outcome of a run on it.

mod trials;

use std::{
    borrow::Cow,
    io::Write,
    path::{Path, PathBuf},
    sync::Arc,
};

use ifc_bem_algorithms::facet::Method;

use crate::{
    Account, Boundary, Check, Comparison, Diff, Error, Format, Material, Options, Shade, Simulation, Simulator,
    SpaceSummary, Stage, Summary, TakeoffTable, ZoneModel,
    api::options::declaration::Group,
    check, compare,
    ifc::{self, step},
    input::{
        project::{self, Resolved},
        table::{self, Entry, Table},
        weather::Weather,
    },
    output::{export, file, first_project, loads, report, results, takeoff::Takeoff},
    rules::{names, project::programmes},
    simulation,
    stages::{
        boundaries::{Bounded, boundary_id},
        energy::{self, EnergyModel, Needs},
        pipeline::{self, Run},
    },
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

/// The spaces and boundaries that a run found, ready to be written.
pub struct Outcome<'a> {
    model: Cow<'a, Model>,
    /// The model's, with the patches of the project file.
    file: Arc<step::File>,
    stage: Stage,
    run: Arc<Run>,
    options: Resolved,
    table: Table,
    weather: Option<Weather>,
    /// The energy model, once it has been asked for.
    energy: Arc<energy::Cache>,
}

impl Model {
    /// Opens an `.ifc` or `.ifczip` file. Of the options, only `max_size` and `with` matter here, and
    /// those that say what to read of the other files.
    pub fn open(path: impl AsRef<Path>, options: &Options) -> Result<Self, Error> {
        let path = path.as_ref();
        let options = project::resolve(options, Some(path))?;
        let bytes = timed("load", || step::load(path, options.max_size))?;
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
        let file = ifc::merge::with(file, &options.with, &settings, options.max_size, &mut warnings)?;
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
            options: options.clone(),
            table,
            weather,
            energy: Arc::default(),
        })
    }
}

fn read_table(options: &Options) -> Result<Table, Error> {
    Ok(options.materials.as_deref().map(Table::read).transpose()?.unwrap_or_default())
}

fn read_weather(options: &Options) -> Result<Option<Weather>, Error> {
    options.weather.as_deref().map(Weather::read).transpose()
}

impl Outcome<'_> {
    /// The same outcome, sharing the model's file where it borrowed it.
    pub fn into_owned(self) -> Outcome<'static> {
        Outcome {
            model: Cow::Owned(self.model.into_owned()),
            file: self.file,
            stage: self.stage,
            run: self.run,
            options: self.options,
            table: self.table,
            weather: self.weather,
            energy: self.energy,
        }
    }

    /// The outcome of the same model with other options, or another project file. Only what they change is worked out
    /// again, so another U-value, programme or north costs a small part of a run.
    pub fn with_options(&self, options: &Options) -> Result<Self, Error> {
        self.with_resolved(self.model.resolved(options)?)
    }

    fn with_resolved(&self, options: Resolved) -> Result<Self, Error> {
        if let Some(outcome) = self.with_same_run(options.clone())? {
            return Ok(outcome);
        }
        let Outcome { file, stage, run, options, table, weather, energy, .. } =
            self.model.run_resolved(self.stage, &options, &|_, _| {})?;
        Ok(Self { model: self.model.clone(), file, stage, run, options, table, weather, energy })
    }

    /// The same; nothing if that needs another run. It is for Python, and no part of the interface that is kept.
    #[doc(hidden)]
    pub fn with_export_options(&self, options: &Options) -> Result<Option<Self>, Error> {
        self.with_same_run(self.model.resolved(options)?)
    }

    fn with_same_run(&self, options: Resolved) -> Result<Option<Self>, Error> {
        let is_for_run =
            |group: &Group| matches!(group, Group::Reading | Group::Mode | Group::Rooms | Group::Boundaries);
        if self.options.changed_groups(&options).iter().any(is_for_run)
            || !options.file.gives_same_run(&self.options.file)
        {
            return Ok(None);
        }
        programmes::check(&options.file)?;
        let mut outcome = Self {
            model: self.model.clone(),
            file: Arc::clone(&self.file),
            stage: self.stage,
            run: Arc::clone(&self.run),
            // They are read again, since they may have been edited.
            table: read_table(&options)?,
            weather: read_weather(&options)?,
            options,
            energy: Arc::default(),
        };
        if outcome.zone_settings().give_same_geometry(&self.zone_settings()) {
            outcome.energy = self.energy.sharing_geometry().into();
        }
        Ok(Some(outcome))
    }

    /// The figures and the warnings.
    pub fn summary(&self) -> Summary {
        results::summary::summary(&self.run, &self.model.file.schema_name)
    }

    /// The spaces, as the summary has them.
    pub fn spaces(&self) -> Vec<SpaceSummary> {
        results::summary::spaces(&self.run.faceted.design, self.run.spaces())
    }

    /// The boundaries in the order of their spaces, each followed by its doors and windows; none before that stage.
    pub fn boundaries(&self) -> Vec<Boundary> {
        self.run.bounded().map_or(Vec::new(), results::boundaries::boundaries)
    }

    /// The shades, where the architect drew them; none before the stage of the boundaries.
    pub fn shades(&self) -> Vec<Shade> {
        self.run.bounded().map_or(Vec::new(), results::boundaries::shades)
    }

    /// Builds the model that the simulator formats print. The run must have found boundaries.
    pub fn zone_model(&self) -> Result<ZoneModel, Error> {
        Ok(ZoneModel::new(&self.energy_model()?))
    }

    /// The audit of the model that the simulator formats print. The run must have found boundaries.
    pub fn account(&self) -> Result<Account, Error> {
        Ok(self.energy_model()?.summary.account.clone())
    }

    /// The summary as an export returns it, with nothing written. The run must have found boundaries.
    pub fn export_summary(&self) -> Result<Summary, Error> {
        let mut summary = self.summary();
        self.energy_model()?.report(&mut summary);
        Ok(summary)
    }

    /// What has changed from this revision to a later one. Both runs must have found boundaries.
    pub fn diff(&self, later: &Outcome) -> Result<Diff, Error> {
        let (before, after) = rayon::join(|| self.energy_model(), || later.energy_model());
        Ok(results::diff::diff(&before?, &after?))
    }

    /// Writes a project file to start from. Unless it is to `replace` one that is there, that is an [`Error::Write`].
    pub fn write_project(&self, path: impl AsRef<Path>, replace: bool) -> Result<(), Error> {
        let path = path.as_ref();
        if !replace && path.is_file() {
            return Err(Error::Write { path: path.to_owned(), source: std::io::ErrorKind::AlreadyExists.into() });
        }
        let account = self.doubts(false)?.export.map(|export| export.account).unwrap_or_default();
        let text = first_project::text(&self.energy_model()?, &account);
        self.save(path, |out| out.write_all(text.as_bytes()))
    }

    /// The materials and the kinds of glazing and door, the largest area first. The run must have found boundaries.
    pub fn materials(&self) -> Result<Vec<Material>, Error> {
        let (_, entries) = self.listed()?;
        Ok(entries.iter().map(Material::new).collect())
    }

    /// Writes those as a CSV table, to be edited and given as [`Options::materials`], and returns the summary of an
    /// export. The file appears whole or not at all.
    pub fn write_materials(&self, path: impl AsRef<Path>) -> Result<Summary, Error> {
        let (summary, entries) = self.listed()?;
        self.save(path.as_ref(), |out| table::write(&entries, out)).and(Ok(summary))
    }

    /// The same to any writer.
    pub fn write_materials_to(&self, mut out: impl Write) -> Result<Summary, Error> {
        let (summary, entries) = self.listed()?;
        file::stream(&mut out, |out| table::write(&entries, out)).and(Ok(summary))
    }

    /// Writes a model for a simulator, a viewer or a script, and returns the summary with what that assumed and changed.
    /// The run must have found boundaries. The file appears whole or not at all.
    pub fn export(&self, format: Format, path: impl AsRef<Path>) -> Result<Summary, Error> {
        let (summary, content) = self.exported(format)?;
        self.save(path.as_ref(), content).and(Ok(summary))
    }

    /// The same to any writer.
    pub fn export_to(&self, format: Format, mut out: impl Write) -> Result<Summary, Error> {
        let (summary, content) = self.exported(format)?;
        file::stream(&mut out, content).and(Ok(summary))
    }

    /// Writes one HTML page that shows the zone model, the boundaries and the findings. The run must have found
    /// boundaries.
    pub fn write_report(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        self.write_report_with(&[], path)
    }

    /// The same, with the results of some simulations of this building and its variants.
    pub fn write_report_with(&self, simulations: &[Simulation], path: impl AsRef<Path>) -> Result<(), Error> {
        self.save(path.as_ref(), self.report(simulations)?)
    }

    /// The same to any writer.
    pub fn write_report_to(&self, mut out: impl Write) -> Result<(), Error> {
        file::stream(&mut out, self.report(&[])?)
    }

    /// Writes the take-off as an XLSX workbook with a sheet for each [`TakeoffTable`], and returns the summary of an
    /// export. The run must have found boundaries. The file appears whole or not at all.
    pub fn write_takeoff(&self, path: impl AsRef<Path>) -> Result<Summary, Error> {
        self.save(path.as_ref(), self.takeoff()?.workbook()?)?;
        self.export_summary()
    }

    /// The same for one table, as CSV.
    pub fn write_takeoff_table(&self, table: TakeoffTable, path: impl AsRef<Path>) -> Result<Summary, Error> {
        let takeoff = self.takeoff()?;
        self.save(path.as_ref(), |out| takeoff.table(table).write_csv(out))?;
        self.export_summary()
    }

    /// The `headings` and the `rows` of one table. It is for Python, and no part of the interface that is kept.
    #[doc(hidden)]
    pub fn takeoff_json(&self, table: TakeoffTable) -> Result<String, Error> {
        serde_json::to_string(&self.takeoff()?.table(table)).map_err(|error| Error::Stream(error.into()))
    }

    /// The names of the project file's variants, in its order. Each is a value for [`Options::variant`].
    pub fn variants(&self) -> &[String] {
        &self.options.file.variants
    }

    /// Runs a year in EnergyPlus, under [`Options::weather`]. The run must have found boundaries.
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
        let case = simulation::Case::new(&self.energy_model()?, &idf, weather, self.options.variant.clone());
        simulation::simulate(case, simulator, &|path, bytes| self.save(path, |out| out.write_all(bytes)), &progress)
    }

    /// Writes the year and the months of some simulations as a CSV table, for the building and for each zone.
    pub fn write_loads(&self, simulations: &[Simulation], path: impl AsRef<Path>) -> Result<(), Error> {
        self.save(path.as_ref(), |out| loads::write_csv(simulations, out))
    }

    /// Writes the input again with the results in it, zipped if the extension is `.ifczip`. The file appears whole or
    /// not at all.
    pub fn write_ifc(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        let path = path.as_ref();
        let content = |out: &mut dyn Write| self.enriched(out);
        match path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("ifczip")) {
            true => self.save(path, |out| file::zipped(path, out, content)),
            false => self.save(path, content),
        }
    }

    /// The same to any writer, not zipped.
    pub fn write_ifc_to(&self, mut out: impl Write) -> Result<(), Error> {
        file::stream(&mut out, |out| self.enriched(out))
    }

    fn bounded(&self) -> Result<Bounded<'_>, Error> {
        let Some(bounded) = self.run.bounded() else {
            let remedy = "run the stage `Enrich` or `Boundaries`";
            return Err(Error::NothingToDo { cause: "the run found no boundaries".into(), remedy });
        };
        if bounded.boundaries.all.is_empty() {
            let remedy = "leave one room a zone: see the `use` in the project file, or name a space with --heated";
            return Err(Error::NothingToDo {
                cause: "no room is left to simulate, since all are outdoors".into(),
                remedy,
            });
        }
        Ok(bounded)
    }

    fn zone_settings(&self) -> energy::Settings<'_> {
        energy::Settings {
            model: self.options.zone_model(),
            zoning: self.options.zones,
            voids: self.options.voids,
            perimeter: self.options.perimeter,
            project: &self.options.file,
            exact: self.options.exact,
            typical: self.options.typical,
            table: &self.table,
            weather: self.weather.as_ref(),
            file: &self.file,
            fineness: self.options.fineness(),
            cache: &self.energy,
        }
    }

    fn energy_model(&self) -> Result<EnergyModel<'_>, Error> {
        Ok(EnergyModel::new(self.bounded()?, self.zone_settings(), Needs::INNER_FACES))
    }

    fn takeoff(&self) -> Result<Takeoff<'_>, Error> {
        Ok(Takeoff::new(self.energy_model()?, &self.options))
    }

    fn listed(&self) -> Result<(Summary, Vec<(Entry, f64)>), Error> {
        let model = self.energy_model()?;
        let mut summary = self.summary();
        model.report(&mut summary);
        Ok((summary, model.inventory(self.zone_settings())))
    }

    fn save(&self, path: &Path, content: impl FnOnce(&mut dyn Write) -> std::io::Result<()>) -> Result<(), Error> {
        let weather = self.weather.iter().flat_map(|weather| &weather.paths);
        let inputs = weather
            .chain(&self.options.materials)
            .chain(&self.options.with)
            .chain(&self.model.path)
            .chain(&self.options.file.path);
        timed("write", || file::write(path, inputs, content))
    }

    fn request(&self, format: Format) -> export::Request {
        let provenance = export::Provenance::new(self.model.path.as_deref(), &self.model.file, &self.options);
        export::Request { format, geometry_only: self.options.geometry_only, provenance }
    }

    fn exported(&self, format: Format) -> Result<(Summary, export::Content<'_>), Error> {
        let mut summary = self.summary();
        let content = export::export(self.bounded()?, self.request(format), self.zone_settings(), &mut summary)?;
        Ok((summary, content))
    }

    fn report(&self, simulations: &[Simulation]) -> Result<impl FnOnce(&mut dyn Write) -> std::io::Result<()>, Error> {
        let bounded = self.bounded()?;
        let model = self.energy_model()?;
        let mut findings = check::model::findings(bounded, &self.run.warnings);
        findings.extend(model.warnings().iter().cloned());
        names::name(model.design, model.spaces, &mut findings);
        check::sort(&mut findings);
        Ok(move |out: &mut dyn Write| report::write(bounded, &model, &self.summary(), &findings, simulations, out))
    }

    fn enriched(&self, out: &mut dyn Write) -> std::io::Result<()> {
        let run = &self.run;
        let results = ifc::write::Results {
            design: &run.faceted.design,
            bodies: &run.faceted.bodies,
            spaces: run.spaces(),
            removed: run.removed(),
            boundaries: run.boundaries.as_ref().map_or(&[], |found| &found.all),
            boundary_id: &|boundary| boundary_id(&run.faceted.design, run.spaces(), boundary),
        };
        ifc::write::enriched(&self.file, results, out)
    }
}
