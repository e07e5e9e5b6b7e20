//! Finds the records of a STEP file, and checks that the file is whole.

use memchr::{memchr, memchr_iter, memchr3, memmem};
use rustc_hash::FxHashMap;

use super::{Entity, File, Lookup, Schema, Value};
use crate::Error;

/// Ids stay below this, so that new ones cannot overflow.
const LARGEST_ID: u64 = 1 << 62;

/// `#id=KIND(...);`
#[derive(Clone, Copy)]
pub struct Record {
    pub id: u64,
    pub start: usize,
    /// Just past the semicolon.
    pub end: usize,
    /// From `start` to the opening bracket.
    pub(super) head: u32,
    pub(super) kind: u32,
}

pub fn line(bytes: &[u8], offset: usize) -> usize {
    let count = |end: u8| memchr_iter(end, &bytes[..offset.min(bytes.len())]).count();
    1 + count(b'\n').max(count(b'\r'))
}

/// The position of the next thing that is neither white space nor a comment.
pub(super) fn skip_blank(bytes: &[u8], mut at: usize) -> usize {
    loop {
        match bytes.get(at) {
            Some(byte) if *byte <= b' ' => at += 1,
            Some(b'/') if bytes.get(at + 1) == Some(&b'*') => {
                at = memmem::find(&bytes[at + 2..], b"*/").map_or(bytes.len(), |length| at + length + 4);
            }
            _ => return at,
        }
    }
}

/// The position past the quote that closes a string, given the position past the one that opens it.
pub(super) fn string_end(bytes: &[u8], mut at: usize) -> Option<usize> {
    loop {
        at += memchr(b'\'', &bytes[at..])? + 1;
        match bytes.get(at) {
            Some(b'\'') => at += 1,
            // `\S\'` is a section sign, unless what follows shows that the string is over.
            Some(next) if bytes[..at].ends_with(b"\\S\\'") && !matches!(next, b',' | b')') => {}
            _ => return Some(at),
        }
    }
}

/// The position of the next `wanted` byte outside strings and comments.
fn find(bytes: &[u8], mut at: usize, wanted: u8) -> Option<usize> {
    loop {
        at += memchr3(wanted, b'\'', b'/', &bytes[at..])?;
        at = match bytes[at] {
            b'\'' => string_end(bytes, at + 1)?,
            b'/' => skip_blank(bytes, at).max(at + 1),
            _ => return Some(at),
        };
    }
}

/// The number that starts at `at`, and the position past it.
pub(super) fn digits(bytes: &[u8], at: usize) -> Option<(u64, usize)> {
    let (mut number, mut end) = (0_u64, at);
    while let Some(digit @ b'0'..=b'9') = bytes.get(end) {
        number = number.saturating_mul(10).saturating_add(u64::from(digit - b'0'));
        end += 1;
    }
    (end > at && number < LARGEST_ID).then_some((number, end))
}

pub(super) fn word_end(bytes: &[u8], at: usize) -> usize {
    at + bytes[at..].iter().take_while(|byte| byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'-')).count()
}

/// The ids that some arguments refer to.
pub fn references(arguments: &[u8]) -> impl Iterator<Item = u64> + '_ {
    let mut at = 0;
    std::iter::from_fn(move || {
        loop {
            at = find(arguments, at, b'#')? + 1;
            if let Some((id, _)) = digits(arguments, at) {
                return Some(id);
            }
        }
    })
}

/// The id, the name and the position of the opening bracket.
fn head(bytes: &[u8], start: usize) -> Option<(u64, &[u8], usize)> {
    let (id, at) = digits(bytes, start + 1)?;
    let equals = skip_blank(bytes, at);
    let name = skip_blank(bytes, equals + 1).min(bytes.len());
    let end = word_end(bytes, name);
    let open = skip_blank(bytes, end);
    (bytes.get(equals) == Some(&b'=') && bytes.get(open) == Some(&b'(')).then(|| (id, &bytes[name..end], open))
}

fn schema(name: &str) -> Result<Schema, Error> {
    let name = name.trim().to_ascii_uppercase();
    match name.as_bytes() {
        [b'I', b'F', b'C', b'2', b'X', b'2' | b'3', ..] => Ok(Schema::Ifc2x3),
        [b'I', b'F', b'C', b'4', b'X', b'3'..=b'9', ..] => Ok(Schema::Ifc4x3),
        [b'I', b'F', b'C', b'4', ..] => Ok(Schema::Ifc4),
        [] => Err(Error::format("the header names no schema (FILE_SCHEMA)", "export the model again as IFC")),
        _ => Err(Error::format(
            format!("the file is STEP, but its schema {name:?} is not IFC2X3, IFC4 or IFC4X3"),
            "export the model as IFC in one of those",
        )),
    }
}

impl File {
    pub fn parse(bytes: Vec<u8>) -> Result<Self, Error> {
        let first = skip_blank(&bytes, 0);
        if !bytes[first..word_end(&bytes, first)].eq_ignore_ascii_case(b"ISO-10303-21") {
            return Err(Error::format(
                "not an IFC file: it does not begin with ISO-10303-21",
                "give an .ifc or .ifczip file",
            ));
        }
        let (mut records, mut malformed) = (Vec::with_capacity(bytes.len() / 64), Vec::new());
        let (mut kinds, mut spellings) = (Vec::<(String, Vec<u32>)>::new(), FxHashMap::<&[u8], u32>::default());
        let mut numbers = FxHashMap::<String, u32>::default();
        let (mut schema_name, mut description, mut data_end, mut in_data) = (String::new(), None, None, false);
        let mut start = first;
        loop {
            let word = &bytes[start..word_end(&bytes, start)];
            let is = |keyword: &str| word.eq_ignore_ascii_case(keyword.as_bytes());
            if is("END-ISO-10303-21") && !in_data {
                break;
            }
            let Some(end) = find(&bytes, start, b';').map(|at| at + 1) else {
                if !schema_name.is_empty() {
                    schema(&schema_name)?;
                }
                let cause = "the file is truncated, or a quote is left open: it ends before END-ISO-10303-21".into();
                return Err(Error::Format {
                    line: Some(line(&bytes, start)),
                    cause,
                    remedy: "copy or export it again",
                });
            };
            if let Some((id, name, open)) =
                (in_data && bytes[start] == b'#').then(|| head(&bytes[..end], start)).flatten()
            {
                let kind = *spellings.entry(name).or_insert_with(|| {
                    *numbers.entry(String::from_utf8_lossy(name).to_ascii_uppercase()).or_insert_with_key(|name| {
                        kinds.push((name.clone(), Vec::new()));
                        kinds.len() as u32 - 1
                    })
                });
                records.push(Record { id, start, end, head: (open - start) as u32, kind });
            } else if is("ENDSEC") {
                data_end = if std::mem::take(&mut in_data) { Some(start) } else { data_end };
            } else if in_data {
                malformed.push(start);
            } else if is("DATA") {
                in_data = true;
            } else if is("FILE_DESCRIPTION") {
                description = Some(skip_blank(&bytes, start + word.len())..end);
            } else if is("FILE_SCHEMA") {
                let entity = Entity::parse(0, "", &bytes[skip_blank(&bytes, start + word.len())..end]);
                schema_name =
                    entity.ok().and_then(|entity| entity.list(0).first().and_then(Value::text)).unwrap_or_default();
            }
            start = skip_blank(&bytes, end);
        }
        drop(spellings);
        let schema = schema(&schema_name)?;
        let data_end =
            data_end.ok_or_else(|| Error::format("the file has no DATA section", "export the model again"))?;
        let (lookup, duplicates) = index(&records, &mut kinds);
        Ok(Self { bytes, schema, schema_name, records, kinds, lookup, description, data_end, duplicates, malformed })
    }
}

/// The lookup by id and the ids that repeat. Also lists each kind's records.
fn index(records: &[Record], kinds: &mut [(String, Vec<u32>)]) -> (Lookup, Vec<u64>) {
    let largest = records.iter().map(|record| record.id).max().unwrap_or(0);
    let dense = largest < 8 * records.len() as u64 + 1000;
    let mut lookup =
        if dense { Lookup::Dense(vec![u32::MAX; largest as usize + 1]) } else { Lookup::Sparse(FxHashMap::default()) };
    let mut duplicates = Vec::new();
    for (record, position) in records.iter().zip(0..) {
        let slot = match &mut lookup {
            Lookup::Dense(table) => &mut table[record.id as usize],
            Lookup::Sparse(table) => table.entry(record.id).or_insert(u32::MAX),
        };
        if *slot == u32::MAX {
            *slot = position;
            kinds[record.kind as usize].1.push(position);
        } else {
            duplicates.push(record.id);
        }
    }
    (lookup, duplicates)
}
