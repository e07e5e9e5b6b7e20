//! Rows of text and numbers under headings, for a spreadsheet.

use std::{borrow::Cow, io};

use rayon::prelude::*;
use serde::Serialize;

/// A spreadsheet takes text that begins with one of these for a formula.
const FORMULA_SIGNS: [char; 6] = ['=', '+', '-', '@', '\t', '\r'];

#[derive(Clone, Serialize)]
#[serde(untagged)]
pub enum Cell<'a> {
    Empty,
    Number(f64),
    Text(Cow<'a, str>),
    /// A workbook has the formula, with this value cached.
    Total(Box<Total>),
}

#[derive(Clone, Serialize)]
#[serde(transparent)]
pub struct Total {
    #[serde(skip)]
    pub formula: String,
    pub value: f64,
}

#[derive(Serialize)]
pub struct Table<'a> {
    /// With their units.
    pub headings: Vec<&'static str>,
    pub rows: Vec<Vec<Cell<'a>>>,
}

/// A heading, and what an item has under it.
pub type Column<'f, 'a, T> = (&'static str, &'f (dyn Fn(&T) -> Cell<'a> + Sync));

impl From<f64> for Cell<'_> {
    /// To four decimals, which keep the sum of many small areas.
    fn from(number: f64) -> Self {
        if number.is_finite() { Self::Number((number * 1e4).round() / 1e4 + 0.0) } else { Self::Empty }
    }
}

impl<'a> From<&'a str> for Cell<'a> {
    fn from(text: &'a str) -> Self {
        Self::Text(text.into())
    }
}

impl From<String> for Cell<'_> {
    fn from(text: String) -> Self {
        Self::Text(text.into())
    }
}

impl<T: Into<Self>> From<Option<T>> for Cell<'_> {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Empty, Into::into)
    }
}

impl<'a> Table<'a> {
    /// A row for each item.
    pub fn of<T: Sync>(items: &[T], columns: &[Column<'_, 'a, T>]) -> Self {
        let row = |item: &T| columns.iter().map(|(_, cell)| cell(item)).collect();
        Self {
            headings: columns.iter().map(|(heading, _)| *heading).collect(),
            rows: items.par_iter().map(row).collect(),
        }
    }

    /// In UTF-8, with the mark by which Excel knows that. Text that could be a formula gets an apostrophe before it.
    pub fn write_csv(&self, out: &mut dyn io::Write) -> io::Result<()> {
        out.write_all("\u{feff}".as_bytes())?;
        let mut csv = csv::Writer::from_writer(out);
        csv.write_record(&self.headings)?;
        for row in &self.rows {
            for cell in row {
                match cell {
                    Cell::Empty => csv.write_field(""),
                    Cell::Number(number) => csv.write_field(number.to_string()),
                    Cell::Total(total) => csv.write_field(total.value.to_string()),
                    Cell::Text(text) if text.starts_with(FORMULA_SIGNS) => csv.write_field(format!("'{text}")),
                    Cell::Text(text) => csv.write_field(text.as_bytes()),
                }?;
            }
            csv.write_record(None::<&[u8]>)?;
        }
        csv.flush()
    }
}
