//! A model that is being mended. The page sends requests, each edit becomes a rule of the project file, and the stages
//! run again from where that rule enters. This knows nothing of HTTP or JavaScript, and writes no file.
#![allow(missing_docs, reason = "it is no part of the interface that is kept")]

mod edits;
pub mod page;
mod picked;
mod request;
mod revision;
mod state;

use std::{
    path::{Path, PathBuf},
    sync::Arc,
};

use crate::{
    Diff, Error, Options, ProjectSource,
    input::{project, text},
    stages::pipeline::Progress,
};
use request::Edit;
pub use request::{Change, Question, Request, Seen};
pub use revision::Revision;
use revision::Sources;

const SAMPLE_NAME: &str = "pavilion.ifc";
const SAMPLE: &[u8] = include_bytes!("../../models/pavilion.ifc");

/// Whoever runs the workbench.
pub struct Host<'a> {
    pub progress: Progress<'a>,
    /// If it fails, the edit is not made.
    pub save: &'a dyn Fn(Save) -> Result<(), Error>,
}

/// A new text for the project file.
pub struct Save<'a> {
    pub path: &'a Path,
    /// What the file should hold now; none if it should not be there.
    pub before: Option<&'a str>,
    pub after: &'a str,
}

pub struct Workbench {
    /// The flags of the command, and the files that the page gave.
    options: Options,
    /// The last good one.
    current: Option<Arc<Revision>>,
    /// Texts of the project file, the latest last.
    undo: Vec<String>,
    redo: Vec<String>,
    revisions: u64,
}

impl Workbench {
    pub fn new(options: Options) -> Self {
        Self { options, current: None, undo: Vec::new(), redo: Vec::new(), revisions: 0 }
    }

    /// It can be asked questions while the workbench goes on.
    pub fn current(&self) -> Result<Arc<Revision>, Error> {
        self.current.clone().ok_or(Error::NothingToDo { cause: "no model is open".into(), remedy: "open an IFC file" })
    }

    /// Returns JSON, or the file that was asked for. After an error all is as it was.
    pub fn answer(&mut self, request: Request, bytes: Vec<u8>, host: &Host) -> Result<Vec<u8>, Error> {
        match request {
            Request::Give(name) => {
                self.options.provide(name, bytes);
                Ok(b"null".into())
            }
            Request::Change { change, seen } => {
                let diff = self.change(change, seen, host)?;
                state::json(self, seen, diff)
            }
            Request::Ask(question) => self.current()?.answer(&question),
        }
    }

    /// Returns what a reload has changed.
    pub fn change(&mut self, change: Change, seen: Seen, host: &Host) -> Result<Option<Diff>, Error> {
        match change {
            Change::Nothing => {}
            Change::Open(model) => self.open(model, host)?,
            Change::OpenSample => {
                self.options.provide(SAMPLE_NAME, SAMPLE);
                self.open(SAMPLE_NAME.into(), host)?;
            }
            Change::Reload { model } => return self.reload(model, host).map(Some),
            Change::Show(variant) => {
                let current = self.current()?;
                let sources = Sources { variant, ..current.sources.clone() };
                self.current = Some(self.revise(sources, Some(&current), host)?);
            }
            Change::Edit(edit) => self.edit(&edit, seen, host)?,
            Change::Undo => {
                if let Some(text) = self.undo.last().cloned() {
                    let replaced = self.rewrite(text, None, host)?;
                    self.undo.pop();
                    self.redo.push(replaced);
                }
            }
            Change::Redo => {
                if let Some(text) = self.redo.last().cloned() {
                    let replaced = self.rewrite(text, None, host)?;
                    self.redo.pop();
                    self.undo.push(replaced);
                }
            }
        }
        Ok(None)
    }

    fn open(&mut self, model: PathBuf, host: &Host) -> Result<(), Error> {
        // The flags that name a project are about the first model.
        let is_first = self.current.is_none();
        let project = match &self.options.project {
            Some(ProjectSource::Path(path)) if is_first => project::beside(path, Some(&model)),
            _ => model.with_extension("toml"),
        };
        // A path with a folder means the disk, whatever the page has given under that name.
        if model.components().count() > 1 {
            self.options.files.forget(&model);
        }
        let variant = if is_first { self.options.variant.clone() } else { None };
        let sources = Sources { text: self.read_project(&project)?, model, project, variant };
        self.current = Some(self.revise(sources, None, host)?);
        self.undo.clear();
        self.redo.clear();
        Ok(())
    }

    fn read_project(&self, path: &Path) -> Result<Option<String>, Error> {
        let files = &self.options.files;
        files.can_find(path).then(|| text::read(files, path)).transpose()
    }

    fn reload(&mut self, model: Option<PathBuf>, host: &Host) -> Result<Diff, Error> {
        let before = self.current()?;
        let mut sources = before.sources.clone();
        match model {
            Some(model) => sources.model = model,
            None => sources.set_text(self.read_project(&sources.project)?),
        }
        let after = self.revise(sources, None, host)?;
        let diff = before.outcome.diff(&after.outcome)?;
        // To undo would now overwrite what was edited outside.
        if after.sources.text != before.sources.text {
            self.undo.clear();
            self.redo.clear();
        }
        self.current = Some(after);
        Ok(diff)
    }

    fn edit(&mut self, edit: &Edit, seen: Seen, host: &Host) -> Result<(), Error> {
        let current = self.current()?;
        if seen.revision != current.number {
            let cause = "the model has changed since this page showed it".into();
            return Err(Error::NothingToDo { cause, remedy: "look at it again, and repeat the edit" });
        }
        let text = edits::edited(&current, &self.options, edit)?;
        if let Edit::Take(name) = edit {
            // It must not stand in for a project file of the same name.
            self.options.files.forget(name);
        }
        let new_variant = if let Edit::AddVariant { name, .. } = edit { Some(name.clone()) } else { None };
        let replaced = self.rewrite(text, new_variant, host)?;
        self.undo.push(replaced);
        self.redo.clear();
        Ok(())
    }

    /// Runs the model with another text, and saves that if the run is good. Returns the text that it replaces.
    fn rewrite(&mut self, text: String, new_variant: Option<String>, host: &Host) -> Result<String, Error> {
        let before = self.current()?;
        let mut sources = before.sources.clone();
        sources.set_text(Some(text));
        sources.variant = new_variant.or(sources.variant);
        let after = self.revise(sources, Some(&before), host)?;
        (host.save)(Save {
            path: &after.sources.project,
            before: before.sources.text.as_deref(),
            after: after.sources.text_or_empty(),
        })?;
        self.current = Some(after);
        Ok(before.sources.text_or_empty().to_owned())
    }

    fn revise(&mut self, sources: Sources, earlier: Option<&Revision>, host: &Host) -> Result<Arc<Revision>, Error> {
        self.revisions += 1;
        let revision = Revision::new(self.revisions, sources, self.options.clone(), earlier, host.progress);
        if let (Err(_), Some(good)) = (&revision, &self.current) {
            // A bad file may have been given under the name of the good one.
            self.options.files.restore(&good.sources.model, &good.options.files);
        }
        revision.map(Arc::new)
    }
}
