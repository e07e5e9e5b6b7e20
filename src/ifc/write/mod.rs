//! Writes the results into the input's own schema and units, and leaves all else byte for byte.

mod body;
mod boundaries;
mod heirs;
mod import;
mod patch;
mod quantities;
mod records;
mod spaces;
mod uses;
mod values;
mod view;

use std::{borrow::Cow, fmt, io};

use ifc_bem_algorithms::{
    cbip::Boundary,
    ids::{IndexSlice, ProductId, SpaceId},
};
use memchr::memmem;
use rayon::prelude::*;
use rustc_hash::FxHashSet;

pub use body::Body;
use body::Rewrite;
pub use import::{
    additions::{Addition, additions},
    import,
};
use patch::Patch;
pub use values::Real;
use values::Ref;

use super::{
    MARK, guid,
    read::Design,
    step::{File, text::quote},
};
use crate::ifc::space::{Origin, Space};

/// The four attributes that every rooted entity begins with. Nothing is worked out unless it is written.
struct Root<'a, F> {
    writer: &'a Writer<'a>,
    global_id: F,
    name: Option<&'a str>,
    description: &'static str,
}

impl<F: Fn() -> String> fmt::Display for Root<'_, F> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        // What an earlier run wrote may have been kept, and then the same GlobalId is derived further.
        let mut global_id = (self.global_id)();
        while self.writer.taken.contains(global_id.as_bytes()) {
            global_id = guid::derive(&global_id, "again");
        }
        let owner = Ref(self.writer.results.design.project.owner_history);
        let name = self.name.map(quote);
        write!(f, "'{global_id}',{owner},{},'{}'", name.as_deref().unwrap_or("$"), self.description)
    }
}

/// What goes into the file.
#[derive(Clone, Copy)]
pub struct Results<'a> {
    pub design: &'a Design,
    /// The products that have new shapes.
    pub bodies: &'a [(ProductId, Body<'static>)],
    pub spaces: &'a IndexSlice<SpaceId, [Space]>,
    /// The products that were spaces, and go.
    pub removed: &'a [ProductId],
    pub boundaries: &'a [Boundary],
    pub boundary_id: &'a (dyn Fn(&Boundary) -> String + Sync),
}

struct Writer<'a> {
    file: &'a File,
    results: Results<'a>,
    patch: Patch<'a>,
    /// The GlobalIds of the records that stay, as far as a new one could be the same.
    taken: FxHashSet<&'a [u8]>,
}

pub fn enriched(file: &File, results: Results, out: &mut dyn io::Write) -> io::Result<()> {
    let mut writer = Writer { file, results, patch: Patch::new(file), taken: FxHashSet::default() };
    let rewrites = writer.release_bodies();
    let has_boundaries = !results.boundaries.is_empty();
    // Old boundaries describe geometry that is no longer there.
    if has_boundaries || !rewrites.is_empty() || !results.removed.is_empty() {
        writer.remove_boundaries();
        writer.set_view(has_boundaries);
    }
    writer.remove_uses();
    let estate = writer.remove_spaces();
    let surveys = writer.release_quantities();
    writer.patch.collect();
    writer.remove_empty_groups();
    // New GlobalIds are derived, except where a space keeps that of its predecessor.
    let generated = results.spaces.iter().filter(|space| space.origin == Origin::Generated);
    let foreign: FxHashSet<&[u8]> =
        generated.map(|space| space.global_id.as_bytes()).filter(|id| !guid::may_be_derived(id)).collect();
    writer.taken = writer.patch.global_ids(|id| guid::may_be_derived(id) || foreign.contains(id));

    let mut records = writer.patch.records(results.design.project.units.length);
    for rewrite in &rewrites {
        writer.write_body(&mut records, rewrite);
    }
    writer.write_placements(&mut records, &estate);
    writer.write_quantities(&mut records, &surveys);
    let spaces = writer.write_spaces(&mut records);
    writer.bequeath(&estate, &spaces);
    writer.write_uses(&mut records, &spaces);
    writer.write_boundaries(records, &spaces, out)?;
    out.write_all(&file.bytes[file.data_end..])
}

impl<'a> Writer<'a> {
    fn root<'b, F: Fn() -> String>(&'b self, global_id: F, name: Option<&'b str>) -> Root<'b, F> {
        Root { writer: self, global_id, name, description: MARK }
    }

    fn release_bodies(&mut self) -> Vec<Rewrite<'a>> {
        let design = self.results.design;
        let results = self.results;
        let refitted = results.spaces.iter().filter_map(|space| match space.origin {
            Origin::Refitted(product) => Some((product, Body::Shells(vec![Cow::Borrowed(&space.shell)]))),
            _ => None,
        });
        let mut bodies: Vec<(ProductId, Body)> = refitted.collect();
        let superseded: FxHashSet<ProductId> =
            bodies.iter().map(|(product, _)| *product).chain(results.removed.iter().copied()).collect();
        self.remove_quality(&bodies.iter().map(|(product, _)| design.items[*product].id).collect());
        // The faceted ones come first, since they stay where they are in a later run.
        bodies.splice(..0, results.bodies.iter().filter(|(product, _)| !superseded.contains(product)).cloned());
        let styles = if bodies.is_empty() { Default::default() } else { self.styles() };
        let release = |(product, body): (ProductId, Body<'a>)| {
            self.release_body(&design.items[product], body, design.products[product].axis.as_ref(), &styles)
        };
        bodies.into_iter().filter_map(release).collect()
    }

    /// The quality that an earlier run gave a refitted space is written anew.
    fn remove_quality(&mut self, refitted: &FxHashSet<u64>) {
        if refitted.is_empty() {
            return;
        }
        for id in self.ours("IFCRELDEFINESBYPROPERTIES") {
            let Ok(relation) = self.file.get(id) else { continue };
            let is_properties = relation.optional(5).and_then(|set| self.file.kind_of(set)) == Some("IFCPROPERTYSET");
            if is_properties && relation.references(4).all(|space| refitted.contains(&space)) {
                self.patch.remove(id);
            }
        }
    }

    /// The records of a kind that an earlier run wrote.
    fn ours(&self, kind: &str) -> Vec<u64> {
        let finder = memmem::Finder::new(MARK);
        let positions = self.file.positions(|name| name == kind);
        let records = positions.into_par_iter().with_min_len(512).map(|i| &self.file.records[i]);
        records.filter(|record| finder.find(self.file.arguments(record)).is_some()).map(|record| record.id).collect()
    }

    fn remove_boundaries(&mut self) {
        for position in self.file.positions(|kind| kind.starts_with("IFCRELSPACEBOUNDARY")) {
            self.patch.remove(self.file.records[position].id);
        }
        for id in self.ours("IFCEXTERNALSPATIALELEMENT") {
            self.patch.remove(id);
        }
    }
}
