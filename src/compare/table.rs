//! A comparison on the console and in files.

use std::{fmt, path::Path};

use super::{Comparison, Trial, chart::Chart};
use crate::{Error, output::file};

struct Column {
    name: &'static str,
    /// On the console.
    decimals: usize,
    value: fn(&Trial) -> f64,
}

/// Those after the method.
const COLUMNS: [Column; 12] = [
    Column { name: "angle", decimals: 1, value: |trial| trial.angle },
    Column { name: "faces", decimals: 0, value: |trial| trial.faces as f64 },
    Column { name: "boundaries", decimals: 0, value: |trial| trial.boundaries as f64 },
    Column { name: "paired_share", decimals: 4, value: |trial| trial.paired_share },
    Column { name: "area_2b", decimals: 2, value: |trial| trial.area_2b },
    Column { name: "slivers", decimals: 0, value: |trial| trial.slivers as f64 },
    Column { name: "clash_volume", decimals: 4, value: |trial| trial.clash_volume },
    Column { name: "gap_area", decimals: 2, value: |trial| trial.gap_area },
    Column { name: "lis", decimals: 3, value: |trial| trial.lis },
    Column { name: "area_error", decimals: 3, value: |trial| trial.area_error },
    Column { name: "volume_error", decimals: 3, value: |trial| trial.volume_error },
    Column { name: "seconds", decimals: 3, value: |trial| trial.seconds },
];

impl Comparison {
    /// Writes the table as CSV. The file appears whole or not at all.
    pub fn write_csv(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        file::write(path.as_ref(), &self.input, |out| out.write_all(self.csv().as_bytes()))
    }

    /// The text of that file.
    pub fn csv(&self) -> String {
        let mut text = format!("method,{}\n", COLUMNS.map(|column| column.name).join(","));
        for row in &self.rows {
            let values = COLUMNS.map(|column| (column.value)(row).to_string());
            text += &format!("{},{}\n", row.method, values.join(","));
        }
        text
    }

    /// Writes a chart of the table as SVG.
    pub fn write_svg(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        file::write(path.as_ref(), &self.input, |out| out.write_all(self.svg().as_bytes()))
    }

    /// The text of that file.
    pub fn svg(&self) -> String {
        Chart { trials: &self.rows }.to_string()
    }
}

impl fmt::Display for Comparison {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{:<11}", "method")?;
        for column in COLUMNS {
            write!(f, " {:>7}", column.name)?;
        }
        for row in &self.rows {
            write!(f, "\n{:<11}", row.method)?;
            for Column { name, decimals, value } in COLUMNS {
                write!(f, " {:>width$.decimals$}", value(row), width = name.len().max(7))?;
            }
        }
        writeln!(f)
    }
}
