//! The outcome of a run, and what a program reads of it.

use std::{
    borrow::Cow,
    path::PathBuf,
    sync::{Arc, OnceLock},
};

use super::{Model, read_table, read_weather};
use crate::{
    Account, Boundary, Diff, Error, Finding, Material, Options, Shade, SpaceSummary, Stage, Summary, ZoneModel,
    api::options::declaration::Group,
    ifc::step,
    input::{
        project::Resolved,
        table::{Entry, Table},
        weather::Weather,
    },
    output::results,
    rules::project::programmes,
    stages::{
        boundaries::Bounded,
        energy::{self, EnergyModel, Needs},
        pipeline::Run,
    },
};

/// The spaces and boundaries that a run found, ready to be written.
pub struct Outcome<'a> {
    pub(super) model: Cow<'a, Model>,
    /// The model's, with the patches of the project file.
    pub(super) file: Arc<step::File>,
    pub(super) stage: Stage,
    pub(super) run: Arc<Run>,
    /// What is wrong with the file, once a report has asked.
    pub(super) faults: Arc<OnceLock<Vec<Finding>>>,
    pub(super) options: Resolved,
    pub(super) table: Table,
    pub(super) weather: Option<Weather>,
    /// The energy model, once it has been asked for.
    pub(super) energy: Arc<energy::Cache>,
}

impl Outcome<'_> {
    /// The same outcome, sharing the model's file where it borrowed it.
    pub fn into_owned(self) -> Outcome<'static> {
        Outcome {
            model: Cow::Owned(self.model.into_owned()),
            file: self.file,
            stage: self.stage,
            run: self.run,
            faults: self.faults,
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

    pub(super) fn with_resolved(&self, options: Resolved) -> Result<Self, Error> {
        if let Some(outcome) = self.with_same_run(options.clone())? {
            return Ok(outcome);
        }
        Ok(self.model.run_resolved(self.stage, &options, &|_, _| {})?.into_owned())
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
            faults: Arc::clone(&self.faults),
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

    /// The materials and the kinds of glazing and door, the largest area first. The run must have found boundaries.
    pub fn materials(&self) -> Result<Vec<Material>, Error> {
        let (_, entries) = self.listed()?;
        Ok(entries.iter().map(Material::new).collect())
    }

    /// The names of the project file's variants, in its order. Each is a value for [`Options::variant`].
    pub fn variants(&self) -> &[String] {
        &self.options.file.variants
    }

    pub(crate) fn model(&self) -> &Model {
        &self.model
    }

    pub(crate) fn options(&self) -> &Resolved {
        &self.options
    }

    /// Besides the model, the files that it was made from.
    pub(crate) fn other_inputs(&self) -> impl Iterator<Item = &PathBuf> {
        let weather = self.weather.iter().flat_map(|weather| &weather.paths);
        weather.chain(&self.options.materials).chain(&self.options.with)
    }

    pub(super) fn bounded(&self) -> Result<Bounded<'_>, Error> {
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

    pub(super) fn zone_settings(&self) -> energy::Settings<'_> {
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

    pub(crate) fn energy_model(&self) -> Result<EnergyModel<'_>, Error> {
        Ok(EnergyModel::new(self.bounded()?, self.zone_settings(), Needs::INNER_FACES))
    }

    pub(super) fn listed(&self) -> Result<(Summary, Vec<(Entry, f64)>), Error> {
        let model = self.energy_model()?;
        let mut summary = self.summary();
        model.report(&mut summary);
        Ok((summary, model.inventory(self.zone_settings())))
    }
}
