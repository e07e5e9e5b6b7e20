//! Why a run failed.

use std::{
    io,
    path::{Path, PathBuf},
};

/// Windows says only that access is denied when a file is open, as a workbook is in Excel.
const WRITE_REMEDY: &str = if cfg!(windows) {
    "close it if it is open in another program, and check that the folder exists, may be written and has room"
} else {
    "check that the folder exists, may be written and has room"
};

/// A failure that leaves nothing to write. Each message gives the cause and the remedy.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The input could not be read from disk.
    #[error("cannot read {}: {source}; check the path and its permissions", path.display())]
    #[non_exhaustive]
    Read {
        /// The input.
        path: PathBuf,
        /// What the system said.
        source: io::Error,
    },
    /// The input is not a whole IFC file in STEP form.
    #[error("{}{cause}; {remedy}", line.map(|line| format!("line {line}: ")).unwrap_or_default())]
    #[non_exhaustive]
    Format {
        /// Where the fault lies, counted from 1.
        line: Option<usize>,
        /// What is wrong.
        cause: String,
        /// What to do about it.
        remedy: &'static str,
    },
    /// The materials table, the weather file or the project file cannot be used.
    #[error("{}{}: {cause}; {remedy}", path.display(), place.map(|(unit, i)| format!(", {unit} {i}")).unwrap_or_default())]
    #[non_exhaustive]
    Text {
        /// The file.
        path: PathBuf,
        /// `row` or `line`, and which, counted from 1.
        place: Option<(&'static str, usize)>,
        /// What is wrong.
        cause: String,
        /// What to do about it.
        remedy: &'static str,
    },
    /// The input is past one of the documented limits.
    #[error("{cause}; {remedy}")]
    #[non_exhaustive]
    Limit {
        /// The limit that was passed.
        cause: String,
        /// What to do about it.
        remedy: &'static str,
    },
    /// The file is sound, but holds nothing that the stage can work on.
    #[error("{cause}; {remedy}")]
    #[non_exhaustive]
    NothingToDo {
        /// What is missing.
        cause: String,
        /// What to do about it.
        remedy: &'static str,
    },
    /// An option has a value that makes no sense.
    #[error("{name} must be {expected}")]
    #[non_exhaustive]
    Option {
        /// The option, as the command line spells it.
        name: &'static str,
        /// The values that it takes.
        expected: String,
    },
    /// The output would replace the input.
    #[error("the output {} is the input file, which is never changed; choose another name", .0.display())]
    OutputIsInput(PathBuf),
    /// The output could not be written. A file that was there before is untouched.
    #[error("cannot write {}: {source}; {WRITE_REMEDY}", path.display())]
    #[non_exhaustive]
    Write {
        /// The output.
        path: PathBuf,
        /// What the system said.
        source: io::Error,
    },
    /// A simulation was asked for, and there is nothing to run it.
    #[error(
        "EnergyPlus is not installed; get it from https://energyplus.net/downloads and put it on the PATH or give its \
         folder, or pip install 'ifc-bem[simulate]'"
    )]
    NoEnergyPlus,
    /// EnergyPlus did not start, or did not finish.
    #[error("{cause}; {remedy}")]
    #[non_exhaustive]
    Simulation {
        /// Its first severe message, with the room that this names.
        cause: String,
        /// Where its log is kept, or what else to do.
        remedy: String,
    },
    /// The writer that a program gave has failed, perhaps part of the way.
    #[error("cannot write the output: {0}; discard what was written")]
    Stream(#[source] io::Error),
}

impl Error {
    pub(crate) fn text(
        path: &Path,
        place: Option<(&'static str, usize)>,
        cause: impl Into<String>,
        remedy: &'static str,
    ) -> Self {
        Self::Text { path: path.to_owned(), place, cause: cause.into(), remedy }
    }

    pub(crate) fn format(cause: impl Into<String>, remedy: &'static str) -> Self {
        Self::Format { line: None, cause: cause.into(), remedy }
    }
}
