//! Names that a simulator takes, and tells apart.

use std::collections::hash_map::Entry;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::{
    rules::glazing::Filling,
    stages::energy::{EnergyModel, Opening, Surface},
};

/// Gives out names that differ by more than case.
pub struct Names {
    /// Each name, with the last number that was added to it.
    taken: FxHashMap<String, usize>,
    spell: fn(char) -> char,
}

/// A name without its number.
struct Stem {
    text: String,
    /// The same in capitals.
    key: String,
}

/// The start of a text, of at most so many bytes.
pub fn shortened(text: &str, longest: usize) -> &str {
    let end = (0..=longest.min(text.len())).rev().find(|&i| text.is_char_boundary(i));
    text[..end.unwrap_or(0)].trim()
}

impl Names {
    pub fn new(spell: fn(char) -> char) -> Self {
        Self { taken: FxHashMap::default(), spell }
    }

    /// `longest` is in bytes, without the number that tells apart equal names.
    pub fn give(&mut self, wanted: &str, longest: usize) -> String {
        self.numbered(self.stem(wanted, longest))
    }

    /// The same for many, in their order.
    pub fn give_all<T: Sync>(
        &mut self,
        items: &[T],
        wanted: impl Fn(&T) -> String + Sync,
        longest: usize,
    ) -> Vec<String> {
        let stems: Vec<_> = items.par_iter().map(|item| self.stem(&wanted(item), longest)).collect();
        self.taken.reserve(stems.len());
        stems.into_iter().map(|stem| self.numbered(stem)).collect()
    }

    fn stem(&self, wanted: &str, longest: usize) -> Stem {
        let spelled: String = wanted.chars().map(|c| (self.spell)(if c.is_control() { ' ' } else { c })).collect();
        let stem = Some(shortened(spelled.trim_start(), longest)).filter(|stem| !stem.is_empty()).unwrap_or("Unnamed");
        Stem { text: stem.to_owned(), key: stem.to_uppercase() }
    }

    fn numbered(&mut self, Stem { text: stem, key }: Stem) -> String {
        let (key, mut number) = match self.taken.entry(key) {
            Entry::Occupied(entry) => (entry.key().clone(), *entry.get()),
            Entry::Vacant(entry) => {
                entry.insert(1);
                return stem;
            }
        };
        let mut name = stem.clone();
        while self.taken.contains_key(&name.to_uppercase()) {
            number += 1;
            name = format!("{stem}{}{number}", (self.spell)(' '));
        }
        self.taken.insert(key, number);
        self.taken.insert(name.to_uppercase(), 1);
        name
    }
}

/// What to call each surface, such as `Kitchen: south wall 2`.
pub fn surface_names(model: &EnergyModel, spell: fn(char) -> char) -> Vec<String> {
    let title = |own: &Surface| format!("{}: {}", shortened(&model.spaces[own.space].title(), 36), model.role(own));
    Names::new(spell).give_all(&model.surfaces.raw, title, 80)
}

/// What to call the opening that has a position among those of a surface, such as `Kitchen: south wall window 1`.
pub fn opening_name(surface: &str, opening: &Opening, position: usize) -> String {
    format!("{surface} {} {}", if opening.filling == Filling::Window { "window" } else { "door" }, position + 1)
}

/// What to call a storey.
pub fn storey_name(model: &EnergyModel, storey: usize) -> String {
    let given = model.design.project.storeys[storey].item.name.clone();
    given.unwrap_or_else(|| format!("Storey {}", storey + 1))
}

/// What to call each construction.
pub fn construction_names(model: &EnergyModel, spell: fn(char) -> char) -> Vec<String> {
    let mut names = Names::new(spell);
    model.library.titles().iter().map(|title| names.give(title, 94)).collect()
}
