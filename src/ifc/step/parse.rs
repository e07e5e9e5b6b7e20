//! Walks the sections of a STEP file, and checks that it is whole.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::{
    Entity, File, Kind, Lookup, Record, Schema, Value,
    lex::{find, line, skip_blank, word_end},
    scan::Run,
    wrap,
};
use crate::Error;

impl File {
    pub fn parse(mut bytes: Vec<u8>) -> Result<Self, Error> {
        wrap::join_tokens(&mut bytes);
        let Contents { schema_name, description, data_end, malformed, batches, mut kinds, .. } =
            Contents::walk(&bytes)?;
        let schema = schema(&schema_name)?;
        let data_end =
            data_end.ok_or_else(|| Error::format("the file has no DATA section", "export the model again"))?;
        let records = joined(batches);
        let mut duplicates = Vec::new();
        let (lookup, ()) = rayon::join(|| Lookup::new(&records, &mut duplicates), || list(&records, &mut kinds));
        if !duplicates.is_empty() {
            let is_first = |&position: &u32| lookup.position(records[position as usize].id) == Some(position as usize);
            for kind in &mut kinds {
                kind.positions.retain(is_first);
            }
        }
        Ok(Self { bytes, schema, schema_name, records, kinds, lookup, description, data_end, duplicates, malformed })
    }
}

/// What the statements of a file have said so far.
#[derive(Default)]
struct Contents {
    schema_name: String,
    description: Option<Range<usize>>,
    in_data: bool,
    data_end: Option<usize>,
    malformed: Vec<usize>,
    batches: Vec<Batch>,
    kinds: Vec<Kind>,
    kind_numbers: FxHashMap<String, u32>,
}

/// The records of one run.
struct Batch {
    records: Vec<Record>,
    /// The file's number for each of the kinds that those records have.
    kinds: Vec<u32>,
}

impl Contents {
    fn walk(bytes: &[u8]) -> Result<Self, Error> {
        let mut start = skip_blank(bytes, 0);
        if !is_keyword(bytes, start, "ISO-10303-21") {
            let cause = "not an IFC file: it does not begin with ISO-10303-21";
            return Err(Error::format(cause, "give an .ifc or .ifczip file"));
        }
        let mut contents = Self::default();
        let mut guesses = Run::guesses(bytes).into_iter().peekable();
        while contents.in_data || !is_keyword(bytes, start, "END-ISO-10303-21") {
            let Some(semicolon) = find(bytes, start, b';') else { return Err(contents.truncated(bytes, start)) };
            let mut end = semicolon + 1;
            while guesses.next_if(|run| run.start < start).is_some() {}
            let guess = guesses.next_if(|run| run.start == start && run.end > start);
            let limit = guesses.peek().map_or(bytes.len(), |run| run.start).max(end);
            if contents.in_data
                && let run = guess.unwrap_or_else(|| Run::scan(bytes, start, limit, 0))
                && run.end > start
            {
                end = run.end;
                contents.add_records(run);
            } else {
                contents.add_statement(bytes, start, end);
            }
            start = skip_blank(bytes, end);
        }
        Ok(contents)
    }

    fn add_records(&mut self, run: Run) {
        let kinds = run.spellings.iter().map(|spelling| self.kind_number(spelling)).collect();
        self.batches.push(Batch { records: run.records, kinds });
    }

    fn kind_number(&mut self, spelling: &[u8]) -> u32 {
        let name = String::from_utf8_lossy(spelling).to_ascii_uppercase();
        *self.kind_numbers.entry(name).or_insert_with_key(|name| {
            self.kinds.push(Kind { name: name.clone(), positions: Vec::new() });
            self.kinds.len() as u32 - 1
        })
    }

    /// One that is no record.
    fn add_statement(&mut self, bytes: &[u8], start: usize, end: usize) {
        let is = |keyword: &str| is_keyword(bytes, start, keyword);
        let arguments = || skip_blank(bytes, word_end(bytes, start))..end;
        if is("ENDSEC") {
            if self.in_data {
                self.data_end = Some(start);
            }
            self.in_data = false;
        } else if self.in_data {
            self.malformed.push(start);
        } else if is("DATA") {
            self.in_data = true;
        } else if is("FILE_DESCRIPTION") {
            self.description = Some(arguments());
        } else if is("FILE_SCHEMA") {
            let entity = Entity::parse(0, "", &bytes[arguments()]).ok();
            let name = entity.and_then(|entity| entity.list(0).first().and_then(Value::text));
            self.schema_name = name.unwrap_or_default();
        }
    }

    /// The error for a statement that never ends. A schema that is not IFC's is the greater fault.
    fn truncated(&self, bytes: &[u8], start: usize) -> Error {
        if !self.schema_name.is_empty()
            && let Err(error) = schema(&self.schema_name)
        {
            return error;
        }
        Error::Format {
            line: Some(line(bytes, start)),
            cause: "the file is truncated, or a quote is left open: it ends before END-ISO-10303-21".into(),
            remedy: "copy or export it again",
        }
    }
}

fn is_keyword(bytes: &[u8], start: usize, keyword: &str) -> bool {
    bytes[start..word_end(bytes, start)].eq_ignore_ascii_case(keyword.as_bytes())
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

/// The records of all batches, with the file's numbers for their kinds.
fn joined(batches: Vec<Batch>) -> Vec<Record> {
    let mut all = Vec::with_capacity(batches.iter().map(|batch| batch.records.len()).sum());
    for Batch { records, kinds } in batches {
        all.extend(records.iter().map(|record| record.of_kind(kinds[record.kind as usize])));
    }
    all
}

/// Lists each kind's records.
fn list(records: &[Record], kinds: &mut [Kind]) {
    for (record, position) in records.iter().zip(0..) {
        kinds[record.kind as usize].positions.push(position);
    }
}
