//! Changes to a file, kept apart from its bytes so that everything else is written back as it was.
//!
//! First say what goes, then [`Patch::collect`] what only that used, then add.

use std::{
    collections::BTreeMap,
    io::{self, Write},
    sync::atomic::{AtomicU32, Ordering},
};

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::records::Records;
use crate::ifc::step::{File, references, split_arguments};

/// These say how something is shown, and are no reason to keep it.
fn is_annotation(kind: &str) -> bool {
    kind.starts_with("IFCPRESENTATIONLAYER")
        || matches!(kind, "IFCSTYLEDITEM" | "IFCSHAPEASPECT" | "IFCINDEXEDCOLOURMAP" | "IFCINDEXEDTRIANGLETEXTUREMAP")
}

/// Whether a record goes when nothing uses it.
#[derive(Clone, Copy, PartialEq)]
enum Tenure {
    Goes,
    GoesUnlessRooted,
    Stays,
    /// It stays, and does not count as a user.
    Annotation,
}

fn tenure(kind: &str) -> Tenure {
    const SHARED: [&str; 6] = ["CONTEXT", "STYLE", "UNIT", "OWNERHISTORY", "MATERIAL", "CLASSIFICATION"];
    match kind {
        _ if is_annotation(kind) => Tenure::Annotation,
        _ if SHARED.iter().any(|word| kind.contains(word)) => Tenure::Stays,
        "IFCVIRTUALELEMENT" | "IFCELEMENTQUANTITY" => Tenure::Goes,
        _ if kind.starts_with("IFCPROPERTYS") || kind.starts_with("IFCQUANTITY") => Tenure::Goes,
        _ => Tenure::GoesUnlessRooted,
    }
}

pub struct Patch<'a> {
    file: &'a File,
    /// For each record; worked out with `users`.
    tenures: Vec<Tenure>,
    removed: Vec<bool>,
    /// How many records refer to each; counted when first needed.
    users: Vec<u32>,
    /// Records that are to go.
    doomed: Vec<usize>,
    /// The kind and the arguments of records that changed.
    edits: BTreeMap<usize, (&'a str, Vec<Vec<u8>>)>,
    description: Option<String>,
}

impl<'a> Patch<'a> {
    pub fn new(file: &'a File) -> Self {
        let removed = vec![false; file.records.len()];
        Self {
            file,
            removed,
            tenures: Vec::new(),
            users: Vec::new(),
            doomed: Vec::new(),
            edits: BTreeMap::new(),
            description: None,
        }
    }

    fn kind(&self, position: usize) -> &'a str {
        self.file.kind(&self.file.records[position])
    }

    /// Calls `visit` with the records that one refers to now.
    fn targets(&self, position: usize, mut visit: impl FnMut(usize)) {
        let mut of = |text: &[u8]| references(text).filter_map(|id| self.file.position(id)).for_each(&mut visit);
        match self.edits.get(&position) {
            Some((_, arguments)) => arguments.iter().for_each(|argument| of(argument)),
            None => of(self.file.arguments(&self.file.records[position])),
        }
    }

    fn count_users(&mut self) {
        if !self.users.is_empty() {
            return;
        }
        let (file, counts): (_, Vec<AtomicU32>) = (self.file, self.removed.iter().map(|_| AtomicU32::new(0)).collect());
        self.tenures = file.records.par_iter().map(file.by_kind(tenure)).collect();
        let is_user =
            file.by_kind(|kind| !is_annotation(kind) && !matches!(kind, "IFCCARTESIANPOINT" | "IFCDIRECTION"));
        file.records.par_iter().filter(|record| is_user(record)).for_each(|record| {
            let targets = references(file.arguments(record)).filter_map(|id| file.position(id));
            targets.for_each(|target| _ = counts[target].fetch_add(1, Ordering::Relaxed));
        });
        self.users = counts.into_iter().map(AtomicU32::into_inner).collect();
    }

    pub fn users(&mut self, id: u64) -> u32 {
        self.count_users();
        self.file.position(id).map_or(0, |position| self.users[position])
    }

    pub fn is_shared(&mut self, id: u64) -> bool {
        self.users(id) > 1
    }

    /// As of the last collection.
    pub fn is_removed(&self, id: u64) -> bool {
        self.file.position(id).is_some_and(|position| self.removed[position])
    }

    /// Those of the records that stay.
    pub fn global_ids(&self) -> FxHashSet<&'a [u8]> {
        let kept = (0..self.removed.len()).into_par_iter().filter(|&position| !self.removed[position]);
        kept.filter_map(|position| self.global_id(position)).collect::<Vec<_>>().into_iter().collect()
    }

    fn global_id(&self, position: usize) -> Option<&'a [u8]> {
        match self.file.arguments(&self.file.records[position])[1..].trim_ascii_start().get(..24)? {
            [b'\'', id @ .., b'\''] => Some(id),
            _ => None,
        }
    }

    /// For a record that a new one will refer to.
    pub fn keep(&mut self, id: u64) {
        self.count_users();
        self.file.position(id).into_iter().for_each(|position| self.users[position] += 1);
    }

    pub fn remove(&mut self, id: u64) {
        self.count_users();
        self.doomed.extend(self.file.position(id));
    }

    /// What has an identity of its own, as a GlobalId shows, does not go when nothing uses it.
    fn is_collectable(&self, position: usize) -> bool {
        match self.tenures[position] {
            Tenure::Goes => true,
            Tenure::GoesUnlessRooted => self.global_id(position).is_none(),
            Tenure::Stays | Tenure::Annotation => false,
        }
    }

    fn release(&mut self, target: usize, counted: bool) {
        self.users[target] = self.users[target].saturating_sub(u32::from(counted));
        if self.users[target] == 0 && !self.removed[target] && self.is_collectable(target) {
            self.doomed.push(target);
        }
    }

    fn edit(&mut self, position: usize) -> Option<&mut (&'a str, Vec<Vec<u8>>)> {
        if !self.edits.contains_key(&position) {
            let arguments = split_arguments(self.file.arguments(&self.file.records[position]))?;
            self.edits.insert(position, (self.kind(position), arguments.into_iter().map(<[u8]>::to_vec).collect()));
        }
        self.edits.get_mut(&position)
    }

    /// Empties an argument, and lets go of what it referred to.
    pub fn clear(&mut self, id: u64, index: usize) {
        self.count_users();
        let old = self.replace(id, index, "$").unwrap_or_default();
        references(&old).filter_map(|id| self.file.position(id)).for_each(|target| self.release(target, true));
    }

    /// Returns the old text.
    pub fn replace(&mut self, id: u64, index: usize, text: impl ToString) -> Option<Vec<u8>> {
        let argument = self.edit(self.file.position(id)?)?.1.get_mut(index)?;
        Some(std::mem::replace(argument, text.to_string().into_bytes()))
    }

    pub fn rename(&mut self, id: u64, kind: &'a str) {
        if let Some(edit) = self.file.position(id).and_then(|position| self.edit(position)) {
            edit.0 = kind;
        }
    }

    /// Removes what only the removed records used, and takes them out of the relations and layers that list them.
    pub fn collect(&mut self) {
        if self.doomed.is_empty() {
            return;
        }
        let listing = self.file.positions(|kind| {
            is_annotation(kind) || kind.starts_with("IFCREL") || kind == "IFCRESOURCEAPPROVALRELATIONSHIP"
        });
        // Each is read once, however many rounds there are.
        let links_of = |batch: &[usize]| {
            let mut links = Vec::new();
            batch.iter().for_each(|&user| self.targets(user, |target| links.push((user as u32, target as u32))));
            links
        };
        let (links, mut targets): (Vec<Vec<(u32, u32)>>, _) =
            (listing.par_chunks(1024).map(links_of).collect(), Vec::new());
        while !self.doomed.is_empty() {
            let mut fresh = vec![false; self.removed.len()];
            while let Some(position) = self.doomed.pop() {
                if !std::mem::replace(&mut self.removed[position], true) {
                    fresh[position] = true;
                    let counted = self.tenures[position] != Tenure::Annotation;
                    self.targets(position, |target| targets.push(target));
                    targets.drain(..).for_each(|target| self.release(target, counted));
                }
            }
            let stale = links.iter().flatten().filter(|link| fresh[link.1 as usize] && !self.removed[link.0 as usize]);
            let mut stale: Vec<u32> = stale.map(|link| link.0).collect();
            stale.dedup();
            stale.into_iter().for_each(|position| self.mend(position as usize));
        }
    }

    /// A record goes too if it loses a whole argument.
    fn mend(&mut self, position: usize) {
        let Some((kind, arguments)) = self.edit(position).cloned() else { return self.doomed.push(position) };
        let is_gone =
            |text: &[u8]| references(text).filter_map(|id| self.file.position(id)).any(|target| self.removed[target]);
        let mend = |text: Vec<u8>| {
            if !is_gone(&text) {
                return Some(text);
            }
            let kept: Vec<&[u8]> = split_arguments(&text)?.into_iter().filter(|item| !is_gone(item)).collect();
            (!kept.is_empty()).then(|| [&b"("[..], &kept.join(&b","[..]), b")"].concat())
        };
        match arguments.into_iter().map(mend).collect() {
            Some(arguments) => _ = self.edits.insert(position, (kind, arguments)),
            None => self.doomed.push(position),
        }
    }

    fn line_end(&self) -> &'static str {
        let first = memchr::memchr(b'\n', &self.file.bytes);
        if first.is_some_and(|at| self.file.bytes[..at].ends_with(b"\r")) { "\r\n" } else { "\n" }
    }

    /// New records follow the last one that stays, so a second run numbers them as the first did.
    pub fn records(&self, unit: f64) -> Records {
        let kept = self.file.records.iter().zip(&self.removed).filter(|(_, removed)| !**removed);
        Records::new(kept.map(|(record, _)| record.id).max().unwrap_or(0) + 1, self.line_end(), unit)
    }

    /// Sets FILE_DESCRIPTION's arguments, with their brackets and the semicolon.
    pub fn describe(&mut self, description: String) {
        self.description = Some(description);
    }

    /// Writes the file as far as the place of new records.
    pub fn write_kept(&self, out: &mut dyn Write) -> io::Result<()> {
        let (bytes, mut done) = (&self.file.bytes, 0);
        if let Some((span, text)) = self.file.description.as_ref().zip(self.description.as_ref())
            && self.file.records.first().is_none_or(|first| span.end <= first.start())
            && span.end <= self.file.data_end
        {
            out.write_all(&bytes[..span.start])?;
            out.write_all(text.as_bytes())?;
            done = span.end;
        }
        let mut edits = self.edits.iter().peekable();
        for (position, record) in self.file.records.iter().enumerate() {
            let edit = edits.next_if(|(at, _)| **at == position);
            // A record that shares its id with a removed one would come to light, and clash with a new one.
            let removed = self.removed[if self.file.duplicates.is_empty() {
                position
            } else {
                self.file.position(record.id).unwrap_or(position)
            }];
            if removed {
                out.write_all(&bytes[done..record.start()])?;
                let rest = &bytes[record.end()..];
                done = record.end()
                    + [&b"\r\n"[..], b"\n"].into_iter().find(|end| rest.starts_with(end)).map_or(0, <[u8]>::len);
            } else if let Some((_, (kind, arguments))) = edit {
                out.write_all(&bytes[done..record.start()])?;
                write!(out, "#{}={kind}(", record.id)?;
                out.write_all(&arguments.join(&b","[..]))?;
                out.write_all(b");")?;
                done = record.end();
            }
        }
        out.write_all(&bytes[done..self.file.data_end])
    }
}
