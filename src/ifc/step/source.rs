//! From a file as it was saved to the bytes of its STEP text.

use std::{
    fs,
    io::{self, Cursor, Read},
    path::Path,
};

use crate::{Error, api::files::Files};

/// The bytes that one thread reads at a time.
const PART: u64 = 1 << 20;
const EXPORT_STEP: &str = "export the model as an IFC STEP file (.ifc), or convert it with IfcOpenShell's IfcConvert";

fn too_large(what: &str, megabytes: u64) -> Error {
    let cause = format!("{what} is larger than the limit of {megabytes} MB");
    Error::Limit { cause, remedy: "raise the limit with --max-size if the file is to be trusted" }
}

pub fn load(files: &Files, path: &Path, megabytes: u64) -> Result<Vec<u8>, Error> {
    let failed = |source| Error::Read { path: path.to_owned(), source };
    if let Some(bytes) = files.get(path) {
        let copy = read_at_most(bytes, bytes.len() as u64, megabytes).map_err(failed)?;
        return copy.ok_or_else(|| too_large("the file", megabytes));
    }
    let file = fs::File::open(path).map_err(failed)?;
    let size = file.metadata().map_err(failed)?.len();
    let is_large = (2 * PART..=megabytes.saturating_mul(1_000_000)).contains(&size);
    if is_large && let Some(bytes) = read_in_parts(&file, size) {
        return Ok(bytes);
    }
    read_at_most(file, size, megabytes).map_err(failed)?.ok_or_else(|| too_large("the file", megabytes))
}

/// On all threads, since fresh memory takes longer to get than the bytes do. Nothing if that fails, or the size is
/// another by then.
#[cfg(unix)]
fn read_in_parts(file: &fs::File, size: u64) -> Option<Vec<u8>> {
    use std::os::unix::fs::FileExt;

    use rayon::prelude::*;

    let mut bytes = bytemuck::try_zeroed_vec(size.try_into().ok()?).ok()?;
    let read = |(i, part): (usize, &mut [u8])| file.read_exact_at(part, i as u64 * PART);
    bytes.par_chunks_mut(PART as usize).enumerate().try_for_each(read).ok()?;
    (file.metadata().ok()?.len() == size).then_some(bytes)
}

#[cfg(not(unix))]
fn read_in_parts(_: &fs::File, _: u64) -> Option<Vec<u8>> {
    None
}

/// Nothing if there is more than the limit. `size` is what the source claims to hold.
fn read_at_most(source: impl Read, size: u64, megabytes: u64) -> io::Result<Option<Vec<u8>>> {
    let limit = megabytes.saturating_mul(1_000_000);
    if size > limit {
        return Ok(None);
    }
    let mut bytes = Vec::new();
    bytes.try_reserve_exact(size as usize + 1)?;
    source.take(limit + 1).read_to_end(&mut bytes)?;
    Ok((bytes.len() as u64 <= limit).then_some(bytes))
}

/// Unzips, re-encodes UTF-16, drops a byte-order mark, and names the formats that are not STEP.
pub fn unpack(mut bytes: Vec<u8>, megabytes: u64) -> Result<Vec<u8>, Error> {
    if bytes.starts_with(b"PK") {
        bytes = unzip(bytes, megabytes)?;
    }
    bytes = match bytes[..] {
        [0xEF, 0xBB, 0xBF, ..] => {
            bytes.drain(..3);
            bytes
        }
        [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] => {
            return Err(Error::format("the file is encoded as UTF-32", "save it as UTF-8"));
        }
        [0xFF, 0xFE, ..] => from_utf16(&bytes[2..], u16::from_le_bytes),
        [0xFE, 0xFF, ..] => from_utf16(&bytes[2..], u16::from_be_bytes),
        [1..=127, 0, 1..=127, 0, ..] => from_utf16(&bytes, u16::from_le_bytes),
        [0, 1..=127, 0, 1..=127, ..] => from_utf16(&bytes, u16::from_be_bytes),
        _ => bytes,
    };
    match bytes.trim_ascii_start() {
        [] => Err(Error::format("the file is empty", "export the model again")),
        [b'<', rest @ ..] if rest[..rest.len().min(4096)].to_ascii_lowercase().windows(3).any(|w| w == b"ifc") => {
            Err(Error::format("the file is ifcXML, which is not read", EXPORT_STEP))
        }
        [b'{' | b'[', ..] => {
            Err(Error::format("the file is JSON, such as IFCX (IFC 5), which is not read", EXPORT_STEP))
        }
        [0x1F, 0x8B, ..] => Err(Error::format("the file is compressed with gzip", "unpack it, or save it as .ifczip")),
        _ => Ok(bytes),
    }
}

fn from_utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Vec<u8> {
    let units = bytes.chunks_exact(2).map(|pair| unit([pair[0], pair[1]]));
    let text: String = char::decode_utf16(units).map(|c| c.unwrap_or(char::REPLACEMENT_CHARACTER)).collect();
    super::text::escape_beyond_ascii(&text).into_bytes()
}

fn unzip(bytes: Vec<u8>, megabytes: u64) -> Result<Vec<u8>, Error> {
    let damaged = |cause: &dyn std::fmt::Display| {
        Error::format(format!("the zip archive cannot be unpacked ({cause})"), "copy or export it again")
    };
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(|error| damaged(&error))?;
    let mut names = Vec::new();
    for i in 0..archive.len() {
        let name = archive.by_index_raw(i).map(|entry| String::from_utf8_lossy(entry.name_raw()).to_lowercase());
        names.push(name.unwrap_or_default());
    }
    let ending = |end: &str| {
        (0..names.len()).filter(|&i| names[i].ends_with(end) && !names[i].starts_with("__macosx")).collect::<Vec<_>>()
    };
    let index = match ending(".ifc")[..] {
        [only] => only,
        [] if !ending("xml").is_empty() && ending("[content_types].xml").is_empty() => {
            return Err(Error::format("the zip archive holds ifcXML, which is not read", EXPORT_STEP));
        }
        [] => return Err(Error::format("the zip archive holds no .ifc file", EXPORT_STEP)),
        _ => {
            return Err(Error::format("the zip archive holds several .ifc files", "unpack it and name the one to use"));
        }
    };
    let entry = archive.by_index(index).map_err(|error| damaged(&error))?;
    let size = entry.size();
    read_at_most(entry, size, megabytes)
        .map_err(|error| damaged(&error))?
        .ok_or_else(|| too_large("the unpacked file", megabytes))
}
