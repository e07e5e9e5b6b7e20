//! Several trades' files as one.

use std::path::PathBuf;

use super::step::File;
use crate::Error;

pub fn with(file: File, others: &[PathBuf], _max_size: u64) -> Result<File, Error> {
    if others.is_empty() { Ok(file) } else { Err(Error::Option { name: "--with", expected: "left out".into() }) }
}
