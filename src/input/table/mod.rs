//! The materials table: the thermal values of a building, as a CSV file that people edit.

mod listed;
mod number;
mod read;
mod write;

use std::{ops::RangeInclusive, path::PathBuf};

use rustc_hash::FxHashMap;

pub use write::write;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Kind {
    Material,
    Glazing,
    Door,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Quantity {
    Conductivity,
    Density,
    SpecificHeat,
    /// Of a layer with no mass, such as air.
    Resistance,
    UValue,
    SolarGain,
}

/// A later one overrules an earlier one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Source {
    Assumed,
    /// Of the period that the user named.
    Typical,
    File,
    /// To the U-value that the file gives for an element.
    Fitted,
    Table,
    Project,
}

/// In SI units.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Value {
    pub number: f64,
    pub source: Source,
}

/// A material, or a kind of glazing or door, with the values in use.
#[derive(Clone, Debug, PartialEq)]
pub struct Entry {
    pub kind: Kind,
    pub name: String,
    /// In the order of [`Quantity::ALL`].
    pub values: [Option<Value>; 6],
}

/// The values that a user gave in one row, in the order of [`Quantity::ALL`].
pub type Given = [Option<f64>; 6];

#[derive(PartialEq)]
pub struct Row {
    /// As a spreadsheet counts.
    pub number: usize,
    pub kind: Kind,
    pub name: String,
    pub given: Given,
}

/// A table that a user gave; by default, none.
#[derive(Default)]
pub struct Table {
    pub path: PathBuf,
    pub rows: Vec<Row>,
    /// The headings of columns that hold numbers and mean nothing here.
    pub unknown_columns: Vec<String>,
    places: FxHashMap<(Kind, String), usize>,
}

impl Kind {
    const ALL: [Self; 3] = [Self::Material, Self::Glazing, Self::Door];

    pub fn name(self) -> &'static str {
        match self {
            Self::Material => "material",
            Self::Glazing => "glazing",
            Self::Door => "door",
        }
    }

    fn has(self, quantity: Quantity) -> bool {
        match quantity {
            Quantity::UValue => self != Self::Material,
            Quantity::SolarGain => self == Self::Glazing,
            _ => self == Self::Material,
        }
    }
}

impl Quantity {
    pub const ALL: [Self; 6] =
        [Self::Conductivity, Self::Density, Self::SpecificHeat, Self::Resistance, Self::UValue, Self::SolarGain];

    fn name(self) -> &'static str {
        match self {
            Self::Conductivity => "conductivity",
            Self::Density => "density",
            Self::SpecificHeat => "specific heat",
            Self::Resistance => "resistance",
            Self::UValue => "U-value",
            Self::SolarGain => "solar gain",
        }
    }

    fn unit(self) -> &'static str {
        match self {
            Self::Conductivity => "W/(m K)",
            Self::Density => "kg/m3",
            Self::SpecificHeat => "J/(kg K)",
            Self::Resistance => "m2 K/W",
            Self::UValue => "W/(m2 K)",
            Self::SolarGain => "fraction",
        }
    }

    /// The values that a part of a building can have, and that simulators take.
    fn possible(self) -> RangeInclusive<f64> {
        match self {
            Self::Conductivity => 0.003..=500.0,
            Self::Density => 1.0..=25_000.0,
            Self::SpecificHeat => 100.0..=5000.0,
            Self::Resistance => 0.001..=50.0,
            Self::UValue => 0.03..=7.0,
            Self::SolarGain => 0.01..=0.95,
        }
    }
}

impl Source {
    /// Nobody gave it for this building.
    pub fn is_guess(self) -> bool {
        matches!(self, Self::Assumed | Self::Typical)
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Assumed => "assumed",
            Self::Typical => "typical",
            Self::File => "file",
            Self::Fitted => "fitted",
            Self::Table => "table",
            Self::Project => "project",
        }
    }
}

impl Entry {
    pub fn new(kind: Kind, name: &str, values: impl IntoIterator<Item = (Quantity, Value)>) -> Self {
        let mut entry = Self { kind, name: name.into(), values: [None; 6] };
        for (quantity, value) in values {
            entry.values[quantity as usize] = Some(value);
        }
        entry
    }

    pub fn value(&self, quantity: Quantity) -> Option<Value> {
        self.values[quantity as usize]
    }

    /// Of a quantity that its kind has.
    pub fn number(&self, quantity: Quantity) -> f64 {
        self.value(quantity).map_or(f64::NAN, |value| value.number)
    }

    pub fn source(&self, quantity: Quantity) -> Source {
        self.value(quantity).map_or(Source::Assumed, |value| value.source)
    }

    pub fn is_assumed(&self) -> bool {
        self.values.iter().flatten().any(|value| value.source == Source::Assumed)
    }
}

impl Table {
    pub fn given(&self, kind: Kind, name: &str) -> Given {
        if self.rows.is_empty() {
            return Given::default();
        }
        self.places.get(&(kind, key(name))).map_or(Given::default(), |&i| self.rows[i].given)
    }
}

/// A name on one line, with single spaces.
fn tidy(name: &str) -> String {
    let words = name.split(|c: char| c.is_whitespace() || c.is_control()).filter(|word| !word.is_empty());
    words.collect::<Vec<_>>().join(" ")
}

/// What is left of a name whatever a spreadsheet did to its case, its spaces and the apostrophe that keeps it text.
pub fn key(name: &str) -> String {
    tidy(name).trim_start_matches(['\'', ' ']).to_lowercase()
}
