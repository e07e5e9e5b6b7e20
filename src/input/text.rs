//! Reads the text files that people edit: the materials table and the weather.

use std::{borrow::Cow, fs, io::Read, path::Path};

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::{Error, api::files::Files};

/// In bytes. A year of weather by the minute is less.
const LARGEST: u64 = 200 << 20;

/// The text in whatever encoding it was saved, with `\n` for each line end.
pub fn read(files: &Files, path: &Path) -> Result<String, Error> {
    decode(path, &load(files, path)?)
}

pub fn load<'a>(files: &'a Files, path: &Path) -> Result<Cow<'a, [u8]>, Error> {
    if let Some(bytes) = files.get(path) {
        return Ok(bytes.into());
    }
    let mut bytes = Vec::new();
    let loaded = fs::File::open(path).and_then(|file| file.take(LARGEST + 1).read_to_end(&mut bytes));
    loaded.map_err(|source| Error::Read { path: path.to_owned(), source })?;
    Ok(bytes.into())
}

/// `path` names the file in an error.
pub fn decode(path: &Path, bytes: &[u8]) -> Result<String, Error> {
    if bytes.len() as u64 > LARGEST {
        return Err(Error::text(path, None, "it is larger than 200 MB", "check that it is the right file"));
    }
    if bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xD0\xCF\x11\xE0") {
        let remedy = "save a workbook as CSV, or unpack an archive";
        return Err(Error::text(path, None, "it is a workbook or an archive, and no text", remedy));
    }
    let (text, ..) = encoding(bytes).decode(bytes);
    Ok(text.replace("\r\n", "\n").replace('\r', "\n"))
}

/// A byte-order mark overrides this. Without one, UTF-16 shows in the zeros of its Latin letters.
fn encoding(bytes: &[u8]) -> &'static Encoding {
    let zeros = |first: usize| bytes.iter().skip(first).step_by(2).filter(|byte| **byte == 0).count();
    match [zeros(0), zeros(1)].map(|count| count > bytes.len() / 8) {
        [false, true] => UTF_16LE,
        [true, false] => UTF_16BE,
        _ if str::from_utf8(bytes).is_ok() => UTF_8,
        _ => WINDOWS_1252,
    }
}

/// The start of a user's text, fit for a message.
pub fn quoted(text: &str) -> String {
    format!("\"{}\"", text.chars().take(60).map(|c| if c.is_control() { ' ' } else { c }).collect::<String>())
}
