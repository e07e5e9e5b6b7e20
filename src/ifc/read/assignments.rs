//! The material or the type that each product is given. The schema allows one of each, and some files give two.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::ifc::step::File;

pub struct Assignments {
    /// From a product to what it is given.
    pub targets: FxHashMap<u64, u64>,
    /// The products that are given several, ascending.
    pub ambiguous: Vec<u64>,
}

#[derive(Clone, Copy)]
struct Assignment {
    product: u64,
    target: u64,
    relation: u64,
}

impl Assignments {
    /// Of two, layers count before a plain material, and else that of the relation with the lower GlobalId.
    pub fn read(file: &File, relation: &str) -> Self {
        let of_relation = |position: usize| {
            let record = &file.records[position];
            // The owner history comes first and is harmless; the target comes last.
            let mut ids: Vec<u64> = file.references(record).collect();
            let target = ids.pop().unwrap_or(0);
            ids.into_iter().map(move |product| Assignment { product, target, relation: record.id })
        };
        let all: Vec<Assignment> =
            file.positions(|name| name == relation).into_par_iter().flat_map_iter(of_relation).collect();
        let rank = |own: &Assignment| {
            let is_layered =
                file.kind_of(own.target).is_some_and(|kind| kind.contains("LAYER") || kind.contains("CONSTITUENT"));
            (!is_layered, file.get(own.relation).ok().and_then(|entity| entity.text(0)))
        };
        let mut chosen = FxHashMap::<u64, Assignment>::default();
        let mut ambiguous = Vec::new();
        for own in all {
            let known = chosen.entry(own.product).or_insert(own);
            if known.target != own.target && file.kind_of(own.product) != Some("IFCOWNERHISTORY") {
                ambiguous.push(own.product);
                if rank(&own) < rank(known) {
                    *known = own;
                }
            }
        }
        ambiguous.sort_unstable();
        Self { targets: chosen.into_iter().map(|(product, own)| (product, own.target)).collect(), ambiguous }
    }
}
