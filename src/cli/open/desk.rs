//! The workbench on this machine, shared by the threads of the server. Only changes wait for one another.

use std::{
    path::{Path, PathBuf},
    sync::{Arc, Mutex},
};

use ifc_bem::{
    Error, Options,
    workbench::{Change, Host, Request, Revision, Seen, Workbench},
};
use rayon::ThreadPool;
use serde::Serialize;

use super::{
    disk::{self, Watch},
    year::Year,
};
use crate::{api::files::bare_name, leftovers::locked};

pub struct Desk {
    /// In megabytes.
    pub max_size: u64,
    workbench: Mutex<Workbench>,
    pool: ThreadPool,
    shown: Mutex<Shown>,
    year: Year,
}

/// What can be told while a change is under way.
#[derive(Default)]
struct Shown {
    revision: Option<Arc<Revision>>,
    watch: Watch,
    /// Of the change that is under way.
    progress: Option<Progress>,
}

#[derive(Clone, Copy, Serialize)]
struct Progress {
    step: &'static str,
    share: f64,
}

#[derive(Serialize)]
struct Status {
    revision: u64,
    progress: Option<Progress>,
    /// The names of the files that are no longer as they were read.
    changed: Vec<String>,
    /// The share of a running simulation that is done.
    simulated: Option<f64>,
}

impl Desk {
    pub fn new(options: Options, pool: ThreadPool, energyplus: Option<PathBuf>) -> Self {
        Self {
            max_size: options.max_size,
            workbench: Mutex::new(Workbench::new(options)),
            pool,
            shown: Mutex::default(),
            year: Year::new(energyplus),
        }
    }

    pub fn open(&self, model: PathBuf) -> Result<(), Error> {
        self.work(true, |workbench, host| workbench.change(Change::Open(model), Seen::default(), host).map(drop))
    }

    pub fn answer(&self, json: &[u8], bytes: Vec<u8>) -> Result<Vec<u8>, Error> {
        let request = Request::parse(json)?;
        let reads_anew = match &request {
            Request::Ask(question) => {
                let revision = self.revision()?;
                return self.pool.install(|| revision.answer(question));
            }
            Request::Change { change, .. } => matches!(change, Change::Open(_) | Change::Reload { .. }),
            Request::Give(_) => false,
        };
        self.work(reads_anew, |workbench, host| workbench.answer(request, bytes, host))
    }

    fn work<Answer: Send>(
        &self,
        reads_anew: bool,
        work: impl FnOnce(&mut Workbench, &Host) -> Result<Answer, Error> + Send,
    ) -> Result<Answer, Error> {
        let workbench = &mut *locked(&self.workbench);
        let progress = |step, share| locked(&self.shown).progress = Some(Progress { step, share });
        progress("starting", 0.0);
        // Before they are read, so that what is written meanwhile counts as a change.
        let stamps = locked(&self.shown).watch.renewed();
        let answer = self.pool.install(|| work(workbench, &Host { progress: &progress, save: &disk::save }));

        let mut shown = locked(&self.shown);
        shown.progress = None;
        if let Ok(revision) = workbench.current() {
            if reads_anew && answer.is_ok() {
                shown.watch = stamps;
            }
            shown.watch.follow(revision.files_on_disk());
            shown.revision = Some(revision);
        }
        answer
    }

    fn revision(&self) -> Result<Arc<Revision>, Error> {
        let shown = locked(&self.shown).revision.clone();
        shown.map_or_else(|| locked(&self.workbench).current(), Ok)
    }

    /// `name` is JSON, and so is the answer: the name by which the project file can call it.
    pub fn keep(&self, name: &[u8], bytes: &[u8]) -> Result<Vec<u8>, Error> {
        let name: PathBuf = serde_json::from_slice(name).map_err(|error| Error::Stream(error.into()))?;
        let revision = self.revision()?;
        let (project, _) = revision.project();
        Ok(json(&disk::keep(project.parent().unwrap_or(Path::new("")), &name, bytes)?))
    }

    pub fn status(&self) -> Vec<u8> {
        let shown = locked(&self.shown);
        let mut changed = Vec::new();
        // A change that is under way may have saved the project file already.
        if let Some(revision) = &shown.revision
            && shown.progress.is_none()
        {
            let (project, text) = revision.project();
            changed = shown.watch.changed();
            if !disk::holds(project, text) {
                changed.push(project.to_owned());
            }
        }
        json(&Status {
            revision: shown.revision.as_ref().map_or(0, |revision| revision.number),
            progress: shown.progress,
            changed: changed.iter().map(|path| bare_name(path)).collect(),
            simulated: self.year.done(),
        })
    }

    /// It returns when the simulation has ended.
    pub fn simulate(&self) -> Result<Vec<u8>, Error> {
        self.year.simulate(&*self.revision()?).map(|()| json(&()))
    }

    pub fn stop(&self) -> Vec<u8> {
        self.year.stop();
        json(&())
    }
}

fn json(value: &impl Serialize) -> Vec<u8> {
    serde_json::json!(value).to_string().into()
}
