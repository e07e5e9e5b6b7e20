//! Numbers and names in text formats.

use std::fmt::{self, Display, Write};

use ifc_bem_algorithms::geometry::{V2, min_by, ring};
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::simulation::{Construction, Simulation};
use crate::ifc::write::Real;

/// A number with six decimals at most, and one at least.
#[derive(Clone, Copy)]
pub struct Number(pub f64);

impl Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        Real(self.0, 6).fmt(f)?;
        if (self.0.abs() * 1e6).round() % 1e6 == 0.0 { f.write_char('0') } else { Ok(()) }
    }
}

/// The text of each item, written on all threads.
pub fn each<T: Sync>(items: &[T], write: impl Fn(&mut String, &T) -> fmt::Result + Sync) -> Vec<String> {
    let text = |item: &T| {
        let mut text = String::new();
        // Writing to a string does not fail.
        let _ = write(&mut text, item);
        text
    };
    items.par_iter().map(text).collect()
}

/// A ring that begins at its upper left corner, seen from outside.
pub fn from_upper_left(points: &[V2]) -> Vec<V2> {
    let corner = ring::rectangle_about(points, 0.0)[3];
    let first = min_by(0..points.len(), |&i| (points[i] - corner).norm()).unwrap_or(0);
    [&points[first..], &points[..first]].concat()
}

/// Gives out names that differ by more than case.
pub struct Names {
    taken: FxHashSet<String>,
    /// In bytes, without the number that tells apart equal names.
    longest: usize,
    spell: fn(char) -> char,
}

impl Names {
    pub fn new(longest: usize, spell: fn(char) -> char) -> Self {
        Self { taken: FxHashSet::default(), longest, spell }
    }

    pub fn give(&mut self, wanted: &str) -> String {
        let spelled: String = wanted.chars().map(|c| (self.spell)(if c.is_control() { ' ' } else { c })).collect();
        let end = (0..=self.longest.min(spelled.len())).rev().find(|&i| spelled.is_char_boundary(i)).unwrap_or(0);
        let stem = Some(spelled[..end].trim()).filter(|stem| !stem.is_empty()).unwrap_or("Unnamed");
        let (mut name, mut number) = (stem.to_owned(), self.taken.len());
        while !self.taken.insert(name.to_uppercase()) {
            number += 1;
            name = format!("{stem}{}{number}", (self.spell)(' '));
        }
        name
    }
}

/// What to call each material and each construction.
pub fn titles(simulation: &Simulation) -> (Vec<String>, Vec<String>) {
    let (library, mark) = (&simulation.library, |is_assumed: bool| if is_assumed { "Assumed " } else { "" });
    let materials =
        library.materials.iter().map(|m| format!("{}{:.0} mm {}", mark(m.is_assumed), m.thickness * 1e3, m.name));
    let construction = |(i, construction): (usize, &Construction)| match construction {
        Construction::Opaque(layers) => {
            let thickness: f64 = layers.iter().map(|&layer| library.materials[layer].thickness).sum();
            format!("Construction {} of {:.0} mm", i + 1, thickness * 1e3)
        }
        Construction::Glazing { u_value, is_assumed, .. } => {
            format!("{}Glazing {} U {u_value:.2}", mark(*is_assumed), i + 1)
        }
        Construction::Air => "Air boundary".into(),
    };
    (materials.collect(), library.constructions.iter().enumerate().map(construction).collect())
}

/// Text from the file, fit for a comment of one line.
pub fn one_line(text: &str) -> String {
    text.chars().take(100).map(|c| if c.is_control() { ' ' } else { c }).collect()
}
