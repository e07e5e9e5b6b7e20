//! What the reader guessed, or left out, where a file is unclear.

use std::collections::BTreeMap;

use ifc_bem_algorithms::{building::Role, ids::ProductId};
use rustc_hash::FxHashSet;

use super::ShapedDesign;
use crate::{Finding, FindingKind, ifc::step::Fault};

/// A guess about one product.
#[derive(Clone, Debug, PartialEq)]
pub enum Guess {
    /// Why its best representation could not be used.
    Fallback(String),
    NoBody,
    Degrees,
    WholePath,
    SharpBends,
    TwoMaterials,
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Words {
    kind: FindingKind,
    /// What is said of the product.
    what: &'static str,
    remedy: &'static str,
}

impl Guess {
    pub fn fallback(cause: &Fault) -> Self {
        Self::Fallback(cause.to_string())
    }

    fn words(&self) -> Words {
        let guessed = |what: &'static str| Words {
            kind: FindingKind::Guessed,
            what,
            remedy: "check its shape in the report, and export it as a B-rep if that is wrong",
        };
        match self {
            Self::Fallback(_) => guessed("has a body that cannot be read, and another of its shapes is used"),
            Self::NoBody => Words {
                kind: FindingKind::NoBody,
                what: "has only curves or a box, and bounds no room",
                remedy: "export it with its solid",
            },
            Self::Degrees => guessed("has angles too large for radians, which are taken for degrees"),
            Self::WholePath => guessed("is swept along all of its path, whatever its start and end say"),
            Self::SharpBends => guessed("is swept round sharp bends, without its fillets"),
            Self::TwoMaterials => Words {
                kind: FindingKind::Guessed,
                what: "is given two materials, of which one is used: that with layers, if either has them",
                remedy: "check its construction in the report, and give its U-value in the project file if that is wrong",
            },
        }
    }
}

impl ShapedDesign {
    /// One warning for each kind of guess, since an exporter repeats its habits.
    pub fn guesses(&self) -> Vec<Finding> {
        let wholes: FxHashSet<u64> = self.items.iter().filter_map(|item| item.parent).collect();
        let mut kinds = BTreeMap::<_, Vec<(ProductId, &Guess)>>::new();
        for ((i, item), product) in self.items.iter_enumerated().zip(&self.products) {
            // The parts of a whole are its body.
            let needs_body = matches!(product.role, Role::Fabric { .. } | Role::Infill { .. })
                && product.shapes.is_empty()
                && !wholes.contains(&item.id);
            for guess in item.guesses.iter().filter(|guess| needs_body || **guess != Guess::NoBody) {
                kinds.entry(guess.words()).or_default().push((i, guess));
            }
        }
        let findings = kinds.into_iter().map(|(Words { kind, what, remedy }, products)| {
            let (first, guess) = products[0];
            let cause = if let Guess::Fallback(cause) = guess { format!(" ({cause})") } else { String::new() };
            let others = match products.len() - 1 {
                0 => String::new(),
                more => format!("; the same holds for {more} more"),
            };
            Finding::warning(kind, format!("{} {what}{cause}{others}", self.items[first].label()), remedy)
                .about(products.iter().map(|&(i, _)| &self.items[i].global_id))
                .at(self.centre(first))
                .sized(products.len() as f64, "count")
        });
        self.project.guesses.iter().cloned().chain(findings).collect()
    }
}
