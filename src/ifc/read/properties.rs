//! Finds the few properties that matter among the million that a model may have.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::ifc::step::{File, Record};

/// What `read` makes of each property whose name has a meaning, by its id. A name is looked up once for each spelling.
pub fn by_name<Meaning: Copy, T: Send>(
    file: &File,
    meaning_of: impl Fn(&str) -> Option<Meaning> + Sync,
    read: impl Fn(Meaning, &Record) -> Option<T> + Sync,
) -> FxHashMap<u64, T> {
    let positions = file.positions(|kind| {
        matches!(kind, "IFCPROPERTYSINGLEVALUE" | "IFCPROPERTYENUMERATEDVALUE" | "IFCPROPERTYLISTVALUE")
    });
    let values = positions.into_par_iter().with_min_len(8192).map_init(FxHashMap::default, |known, position| {
        let record = &file.records[position];
        let from_name = file.arguments(record).get(1..)?.trim_ascii_start().get(1..)?;
        let spelling = &from_name[..memchr::memchr(b'\'', from_name)?];
        let meaning = known.entry(spelling).or_insert_with(|| meaning_of(&file.decode(record).ok()?.text(0)?));
        Some((record.id, read((*meaning)?, record)?))
    });
    values.flatten_iter().collect()
}
