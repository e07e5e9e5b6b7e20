//! Files that a program holds in memory, in place of those on a disk.

use std::{collections::BTreeMap, fmt, path::Path, sync::Arc};

use crate::Options;

/// By their names, with no folder.
#[derive(Clone, Default)]
pub struct Files(BTreeMap<String, Arc<Vec<u8>>>);

/// A project file from Windows may be read anywhere, so either slash ends a folder.
pub fn bare_name(path: &Path) -> String {
    path.to_string_lossy().rsplit(['/', '\\']).next().unwrap_or_default().to_owned()
}

impl Files {
    pub fn get(&self, path: &Path) -> Option<&[u8]> {
        self.0.get(&bare_name(path)).map(|bytes| bytes.as_slice())
    }

    /// Whether it is here, or on the disk.
    pub fn can_find(&self, path: &Path) -> bool {
        self.get(path).is_some() || path.is_file()
    }

    /// Makes one file what it is among some others, which may be nothing.
    pub fn restore(&mut self, path: &Path, earlier: &Self) {
        self.forget(path);
        let name = bare_name(path);
        if let Some(bytes) = earlier.0.get(&name) {
            self.0.insert(name, Arc::clone(bytes));
        }
    }

    pub fn forget(&mut self, path: &Path) {
        self.0.remove(&bare_name(path));
    }
}

impl fmt::Debug for Files {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_set().entries(self.0.keys()).finish()
    }
}

impl Options {
    /// Gives the contents of a file, which is then read from memory wherever a file of that name is asked for, in any
    /// folder: as the model, another trade's file, the project file, the materials table or the weather.
    ///
    /// ```
    /// # use ifc_bem::{Model, Options, ProjectSource, Stage};
    /// let mut options = Options::default();
    /// options.provide("house.ifc", std::fs::read("models/pavilion.ifc")?);
    /// options.provide("house.toml", "version = 1\n[site]\nnorth = 30");
    /// options.project = Some(ProjectSource::Path("house.toml".into()));
    /// let model = Model::open("house.ifc", &options)?;
    /// assert_eq!(model.run(Stage::Enrich, &options)?.spaces().len(), 8);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn provide(&mut self, name: impl AsRef<Path>, contents: impl Into<Vec<u8>>) {
        self.files.0.insert(bare_name(name.as_ref()), Arc::new(contents.into()));
    }
}
