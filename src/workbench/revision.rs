//! The model under one text of the project file, and the questions that can be asked of it.

use std::{
    path::{Path, PathBuf},
    sync::{Arc, Mutex},
};

use super::request::{Answer, Question};
use crate::{
    Choice, Doubt, Error, Model, Options, Outcome, ProjectSource, Simulation, Stage,
    api::options::declaration::Group,
    input::project::{self, listing},
    leftovers::locked,
    stages::pipeline::Progress,
};

const EMPTY_PROJECT: &str =
    "# Your decisions about this building. Give it to any command with --project.\nversion = 1\n";

#[derive(Clone)]
pub struct Sources {
    pub model: PathBuf,
    pub project: PathBuf,
    /// That of the project file; none until there is one.
    pub text: Option<String>,
    pub variant: Option<String>,
}

pub struct Revision {
    pub number: u64,
    /// The number of the revision whose run it has.
    pub(super) run: u64,
    pub(super) sources: Sources,
    /// As the command line would be given them.
    pub(super) options: Options,
    pub(super) outcome: Outcome<'static>,
    /// Of all variants. They hold for as long as the text does.
    pub(super) simulations: Arc<Mutex<Vec<Simulation>>>,
}

impl Sources {
    pub fn text_or_empty(&self) -> &str {
        self.text.as_deref().unwrap_or(EMPTY_PROJECT)
    }

    /// The variant stays if the new text has it.
    pub fn set_text(&mut self, text: Option<String>) {
        self.text = text;
        if self.variant.as_ref().is_some_and(|name| !listing::has_variant(self.text_or_empty(), name)) {
            self.variant = None;
        }
    }
}

impl Revision {
    /// It keeps as many of the stages of an `earlier` one as still hold.
    pub(super) fn new(
        number: u64,
        sources: Sources,
        mut options: Options,
        earlier: Option<&Self>,
        progress: Progress,
    ) -> Result<Self, Error> {
        options.variant.clone_from(&sources.variant);
        options.project = None;
        if let Some(text) = &sources.text {
            options.provide(&sources.project, text.as_bytes());
            options.project = Some(ProjectSource::Path(sources.project.clone()));
        }
        let mut run = number;
        let mut kept = None;
        if let Some(earlier) = earlier
            && let Some(outcome) = earlier.outcome.with_export_options(&options)?
        {
            run = earlier.run;
            kept = Some(outcome);
        }
        let outcome = match kept {
            Some(outcome) => outcome,
            None => {
                let model = model(&sources.model, &options, earlier)?;
                model.run_with_progress(Stage::Enrich, &options, progress)?.into_owned()
            }
        };
        // Rules that leave no room fail only here.
        outcome.energy_model()?;
        let same_text = earlier.filter(|earlier| earlier.sources.text == sources.text);
        let simulations = same_text.map(|earlier| Arc::clone(&earlier.simulations)).unwrap_or_default();
        Ok(Self { number, run, sources, options, outcome, simulations })
    }

    /// The path of the project file, and the text that it should have.
    pub fn project(&self) -> (&Path, Option<&str>) {
        (&self.sources.project, self.sources.text.as_deref())
    }

    /// The other files that it was made from, as far as they came from a disk.
    pub fn files_on_disk(&self) -> Vec<PathBuf> {
        let all = [&self.sources.model].into_iter().chain(self.outcome.other_inputs());
        all.filter(|path| self.options.files.get(path).is_none()).cloned().collect()
    }

    /// The building as it is, and then each variant.
    pub fn cases(&self) -> Result<Vec<Outcome<'static>>, Error> {
        let variants = self.outcome.variants().iter().cloned().map(Some);
        let case = |variant| self.outcome.with_options(&Options { variant, ..self.options.clone() });
        [None].into_iter().chain(variants).map(case).collect()
    }

    pub fn keep(&self, simulations: Vec<Simulation>) {
        *locked(&self.simulations) = simulations;
    }

    /// JSON, or the file that was asked for.
    pub fn answer(&self, question: &Question) -> Result<Vec<u8>, Error> {
        match question {
            Question::Try(answer) => {
                let (doubt, choice) = self.choice(answer)?;
                Ok(serde_json::json!(self.outcome.effect(doubt, choice)).to_string().into())
            }
            Question::Download(what) => self.download(what),
        }
    }

    pub(super) fn choice(&self, answer: &Answer) -> Result<(&Doubt, &Choice), Error> {
        let doubt = self.outcome.energy_model()?.summary.account.doubts.iter().find(|doubt| doubt.id == answer.doubt);
        doubt.and_then(|doubt| Some((doubt, doubt.choices.get(answer.choice)?))).ok_or_else(gone)
    }

    fn download(&self, what: &str) -> Result<Vec<u8>, Error> {
        let outcome = &self.outcome;
        let simulations = locked(&self.simulations).clone();
        let mut bytes = Vec::new();
        let out = &mut bytes;
        match what {
            "toml" => out.extend(self.sources.text_or_empty().as_bytes()),
            "ifc" => outcome.write_ifc_to(out)?,
            "bcf" => outcome.model().check(&self.options)?.write_bcf_to(out)?,
            "html" => outcome.write_report_with_to(&simulations, out)?,
            "loads" => outcome.write_loads_to(&simulations, out)?,
            "xlsx" => drop(outcome.write_takeoff_to(out)?),
            "materials" => drop(outcome.write_materials_to(out)?),
            extension => drop(outcome.export_to(extension.parse()?, out)?),
        }
        Ok(bytes)
    }
}

/// The files are read again only if the options say to read others, or to read them otherwise.
fn model(path: &Path, options: &Options, earlier: Option<&Revision>) -> Result<Model, Error> {
    let resolved = project::resolve(options, Some(path))?;
    match earlier.map(|earlier| &earlier.outcome) {
        Some(own) if !own.options().changed_groups(&resolved).contains(&Group::Reading) => Ok(own.model().clone()),
        _ => Model::open(path, options),
    }
}

pub(super) fn gone() -> Error {
    Error::NothingToDo { cause: "what was picked is not in the model".into(), remedy: "pick it again" }
}
