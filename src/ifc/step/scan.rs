//! Finds the records of a STEP file, and checks that the file is whole.

use memchr::memmem;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::{
    Entity, File, Lookup, Schema, Value,
    lex::{digits, find, line, next_of, skip_blank, word_end},
};
use crate::Error;

/// The bytes that one thread scans at a time.
const STRETCH: usize = 1 << 18;

/// `#id=KIND(...);`
#[derive(Clone, Copy)]
pub struct Record {
    pub id: u64,
    /// The position of its opening bracket, and in the low bits how far before that it begins.
    place: u64,
    /// From the bracket to just past the semicolon.
    length: u32,
    pub(super) kind: u32,
}

const HEAD_BITS: u32 = 20;

impl Record {
    /// None if it is too long to be one.
    fn new(id: u64, [start, open, end]: [usize; 3], kind: u32) -> Option<Self> {
        let place = ((open - start) >> HEAD_BITS == 0).then_some((open as u64) << HEAD_BITS | (open - start) as u64)?;
        Some(Self { id, place, length: u32::try_from(end - open).ok()?, kind })
    }

    pub fn start(&self) -> usize {
        self.open() - (self.place % (1 << HEAD_BITS)) as usize
    }

    pub(super) fn open(&self) -> usize {
        (self.place >> HEAD_BITS) as usize
    }

    pub fn end(&self) -> usize {
        self.open() + self.length as usize
    }
}

/// Records that follow one another. Their kinds are positions in `spellings`.
struct Run<'a> {
    start: usize,
    end: usize,
    records: Vec<Record>,
    spellings: Vec<&'a [u8]>,
}

impl<'a> Run<'a> {
    /// As far as `limit`, or the first statement that is no record. `room` is for so many records.
    fn scan(bytes: &'a [u8], start: usize, limit: usize, room: usize) -> Self {
        let (bytes, mut numbers) = (&bytes[..limit], FxHashMap::<&[u8], u32>::default());
        let records = Vec::with_capacity(room);
        let (mut run, mut start) = (Self { start, end: start, records, spellings: Vec::new() }, start);
        while bytes.get(start) == Some(&b'#')
            && let Some((id, at)) = digits(bytes, start + 1)
            && let Some(end) = find(bytes, start, b';').map(|at| at + 1)
            && let Some(open) = next_of(bytes, at, [b'(', b';']).filter(|&open| open + 1 < end)
        {
            // A spelling that has been seen, with its blanks, needs no second look.
            let (kind, open) = match numbers.get(&bytes[at..=open]) {
                Some(&kind) => (kind, open),
                None => {
                    let Some((name, bracket)) = head(bytes, at) else { break };
                    run.spellings.push(name);
                    numbers.extend((bracket == open).then_some((&bytes[at..=open], run.spellings.len() as u32 - 1)));
                    (run.spellings.len() as u32 - 1, bracket)
                }
            };
            let Some(record) = Record::new(id, [start, open, end], kind) else { break };
            run.records.push(record);
            let line_end = usize::from(bytes.get(end) == Some(&b'\r'));
            let line_end = line_end + usize::from(bytes.get(end + line_end) == Some(&b'\n'));
            (run.end, start) = (end, skip_blank(bytes, end + line_end));
        }
        run
    }

    /// Runs from lines that seem to begin records. One that began in a string or a comment is never arrived at.
    fn guesses(bytes: &'a [u8]) -> Vec<Self> {
        let guess = |(i, stretch): (usize, &[u8])| Some(i * STRETCH + memmem::find(stretch, b"\n#")? + 1);
        let starts: Vec<usize> = bytes.chunks(STRETCH).enumerate().filter_map(guess).chain([bytes.len()]).collect();
        starts.par_windows(2).map(|span| Self::scan(bytes, span[0], span[1], STRETCH / 40)).collect()
    }
}

/// The name that follows an id, and the position of the opening bracket.
fn head(bytes: &[u8], at: usize) -> Option<(&[u8], usize)> {
    let equals = skip_blank(bytes, at);
    let name = skip_blank(bytes, equals + 1).min(bytes.len());
    let end = word_end(bytes, name);
    let open = skip_blank(bytes, end);
    (bytes.get(equals) == Some(&b'=') && bytes.get(open) == Some(&b'(')).then(|| (&bytes[name..end], open))
}

/// The editions of IFC2X, and IFC4 with the drafts that followed it, agree in all that is read.
fn schema(name: &str) -> Result<Schema, Error> {
    let name = name.trim().to_ascii_uppercase();
    match name.as_bytes() {
        [b'I', b'F', b'C', b'2', b'X', ..] => Ok(Schema::Ifc2x3),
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
    pub fn parse(mut bytes: Vec<u8>) -> Result<Self, Error> {
        super::wrap::join_tokens(&mut bytes);
        let first = skip_blank(&bytes, 0);
        if !bytes[first..word_end(&bytes, first)].eq_ignore_ascii_case(b"ISO-10303-21") {
            return Err(Error::format(
                "not an IFC file: it does not begin with ISO-10303-21",
                "give an .ifc or .ifczip file",
            ));
        }
        let (mut guesses, mut runs) = (Run::guesses(&bytes).into_iter().peekable(), Vec::new());
        let (mut kinds, mut numbers, mut malformed) = (Vec::new(), FxHashMap::<String, u32>::default(), Vec::new());
        let (mut schema_name, mut description, mut data_end, mut in_data) = (String::new(), None, None, false);
        let mut start = first;
        loop {
            let word = &bytes[start..word_end(&bytes, start)];
            let is = |keyword: &str| word.eq_ignore_ascii_case(keyword.as_bytes());
            if is("END-ISO-10303-21") && !in_data {
                break;
            }
            let Some(mut end) = find(&bytes, start, b';').map(|at| at + 1) else {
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
            while guesses.next_if(|run| run.start < start).is_some() {}
            let guess = guesses.next_if(|run| run.start == start && run.end > start);
            let limit = guesses.peek().map_or(bytes.len(), |run| run.start).max(end);
            let run = in_data.then(|| guess.unwrap_or_else(|| Run::scan(&bytes, start, limit, 0)));
            if let Some(run) = run.filter(|run| run.end > start) {
                let mut number = |name: &&[u8]| {
                    *numbers.entry(String::from_utf8_lossy(name).to_ascii_uppercase()).or_insert_with_key(|name| {
                        kinds.push((name.clone(), Vec::new()));
                        kinds.len() as u32 - 1
                    })
                };
                end = run.end;
                runs.push((run.spellings.iter().map(&mut number).collect(), run.records));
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

        let schema = schema(&schema_name)?;
        let data_end =
            data_end.ok_or_else(|| Error::format("the file has no DATA section", "export the model again"))?;
        let records = joined(&runs);
        let ((lookup, duplicates), ()) = rayon::join(|| lookup(&records), || list(&records, &mut kinds));
        let is_first = |position: &u32| lookup.position(records[*position as usize].id) == Some(*position as usize);
        kinds.iter_mut().filter(|_| !duplicates.is_empty()).for_each(|kind| kind.1.retain(is_first));
        Ok(Self { bytes, schema, schema_name, records, kinds, lookup, description, data_end, duplicates, malformed })
    }
}

/// The records of all runs. Each run comes with the file's number for each of its own kinds.
fn joined(runs: &[(Vec<u32>, Vec<Record>)]) -> Vec<Record> {
    let mut starts = vec![0];
    runs.iter().for_each(|run| starts.push(starts[starts.len() - 1] + run.1.len()));
    let record = |run: &mut usize, position: usize| {
        if !(starts[*run]..starts[*run + 1]).contains(&position) {
            *run = starts.partition_point(|&start| start <= position) - 1;
        }
        let record = runs[*run].1[position - starts[*run]];
        Record { kind: runs[*run].0[record.kind as usize], ..record }
    };
    (0..starts[runs.len()]).into_par_iter().map_with(0, record).collect()
}

/// Lists each kind's records.
fn list(records: &[Record], kinds: &mut [(String, Vec<u32>)]) {
    records.iter().zip(0..).for_each(|(record, position)| kinds[record.kind as usize].1.push(position));
}

/// The lookup by id, and the ids that repeat.
fn lookup(records: &[Record]) -> (Lookup, Vec<u64>) {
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
        } else {
            duplicates.push(record.id);
        }
    }
    (lookup, duplicates)
}
