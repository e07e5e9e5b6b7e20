//! The workbench's files on the disk: it saves the project file, and notices what others have changed.

use std::{
    collections::BTreeMap,
    fs, io,
    path::{Path, PathBuf},
    time::SystemTime,
};

use ifc_bem::{Error, workbench::Save};

use crate::{
    api::files::{Files, bare_name},
    input::text,
    output::file,
};

/// The files that the page may put beside the project file.
const KEPT: [&str; 5] = ["epw", "ddy", "csv", "ifc", "ifczip"];

/// Whether a project file has this text, or with none is not there.
pub fn holds(path: &Path, text: Option<&str>) -> bool {
    if !path.exists() {
        return text.is_none();
    }
    text::read(&Files::default(), path).is_ok_and(|found| Some(found.as_str()) == text)
}

pub fn save(Save { path, before, after }: Save) -> Result<(), Error> {
    if !holds(path, before) {
        let cause = format!("{} has been changed outside, so this edit was not made", path.display());
        return Err(Error::NothingToDo { cause, remedy: "load it, and repeat the edit" });
    }
    // Its line ends stay those of its editor.
    let is_from_windows = fs::read(path).is_ok_and(|bytes| bytes.contains(&b'\r'));
    let text = if is_from_windows { after.replace('\n', "\r\n") } else { after.to_owned() };
    file::write(path, [], |out| out.write_all(text.as_bytes()))
}

/// Puts a file that the user picked into a folder, where a project file can name it. It replaces nothing: if another
/// has its name, it gets a number. Returns the name.
pub fn keep(folder: &Path, name: &Path, bytes: &[u8]) -> Result<String, Error> {
    let name = PathBuf::from(bare_name(name));
    let stem = name.file_stem().unwrap_or_default().display();
    let extension = name.extension().unwrap_or_default().to_string_lossy();
    // A colon would name a drive or a stream on Windows.
    if !KEPT.contains(&extension.to_lowercase().as_str()) || name.to_string_lossy().contains(':') {
        let cause = format!("{} is no weather, table or IFC file", name.display());
        return Err(Error::NothingToDo { cause, remedy: "give a file that ends in .epw, .ddy, .csv, .ifc or .ifczip" });
    }
    let mut free = name.display().to_string();
    for number in 2.. {
        let path = folder.join(&free);
        match fs::symlink_metadata(&path) {
            Ok(_) if fs::read(&path).is_ok_and(|found| found == bytes) => break,
            Ok(_) => free = format!("{stem}-{number}.{extension}"),
            Err(error) if error.kind() == io::ErrorKind::NotFound => {
                file::write(&path, [], |out| out.write_all(bytes))?;
                break;
            }
            Err(source) => return Err(Error::Write { path, source }),
        }
    }
    Ok(free)
}

/// What tells that a file has been written. None if it is not there.
#[derive(PartialEq)]
struct Stamp {
    modified: Option<SystemTime>,
    size: u64,
}

fn stamp(path: &Path) -> Option<Stamp> {
    fs::metadata(path).ok().map(|found| Stamp { modified: found.modified().ok(), size: found.len() })
}

/// Some files, as they were when they were read.
#[derive(Default)]
pub struct Watch(BTreeMap<PathBuf, Option<Stamp>>);

impl Watch {
    /// The same files as they are now.
    pub fn renewed(&self) -> Self {
        Self(self.0.keys().map(|path| (path.clone(), stamp(path))).collect())
    }

    /// From now on it is these. One that was watched before keeps its stamp.
    pub fn follow(&mut self, paths: Vec<PathBuf>) {
        self.0.retain(|path, _| paths.contains(path));
        for path in paths {
            self.0.entry(path).or_insert_with_key(|path| stamp(path));
        }
    }

    pub fn changed(&self) -> Vec<PathBuf> {
        self.0.iter().filter(|(path, known)| stamp(path) != **known).map(|(path, _)| path.clone()).collect()
    }
}
