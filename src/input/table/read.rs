//! Reads a table however a spreadsheet saved it.

use std::path::Path;

use csv::StringRecord;

use super::{Given, Kind, Quantity, Row, Table, key, number::readings};
use crate::{
    Error,
    api::files::Files,
    input::text::{self, quoted},
};

/// The headings are looked for in this many rows.
const TITLE_ROWS: usize = 50;

/// What is wrong with a row.
struct Fault {
    cause: String,
    remedy: &'static str,
}

impl Fault {
    fn new(cause: impl Into<String>, remedy: &'static str) -> Self {
        Self { cause: cause.into(), remedy }
    }
}

/// A row as the file has it.
struct Line {
    /// As a spreadsheet counts.
    number: usize,
    cells: StringRecord,
}

#[derive(Clone, Copy, PartialEq)]
enum Column {
    Kind,
    Name,
    Value(Quantity),
    Listed,
    /// For people only.
    Note,
    Unknown,
}

impl Table {
    pub fn read(files: &Files, path: &Path) -> Result<Self, Error> {
        let text = text::read(files, path)?;
        for delimiter in *b",;\t|" {
            let mut lines = lines(&text, delimiter);
            if let Some(head) = lines.by_ref().take(TITLE_ROWS).find(|line| is_head(&line.cells)) {
                return Self::under(&head, lines, path);
            }
        }
        let cause = "no row has the headings \"name\" and a value, such as \"conductivity\"";
        Err(Error::text(path, None, cause, "keep the headings that `engine materials` writes"))
    }

    /// The table that some lines make under their headings.
    fn under(head: &Line, lines: impl Iterator<Item = Line>, path: &Path) -> Result<Self, Error> {
        let error =
            |line: &Line, fault: Fault| Error::text(path, Some(("row", line.number)), fault.cause, fault.remedy);
        let columns = columns(&head.cells).map_err(|fault| error(head, fault))?;
        let mut table = Self { path: path.to_owned(), ..Self::default() };
        let mut holds_numbers = vec![false; columns.len()];
        for line in lines.filter(|line| line.cells != head.cells) {
            let row = row(line.number, &columns, &line.cells).map_err(|fault| error(&line, fault))?;
            table.add(row).map_err(|fault| error(&line, fault))?;
            for (i, cell) in line.cells.iter().take(columns.len()).enumerate() {
                holds_numbers[i] |= columns[i] == Column::Unknown && !readings(cell).is_empty();
            }
        }
        if table.rows.is_empty() {
            return Err(error(head, Fault::new("no row follows the headings", "check that the right sheet was saved")));
        }
        for (heading, holds_numbers) in head.cells.iter().zip(holds_numbers) {
            if holds_numbers {
                table.unknown_columns.push(heading.into());
            }
        }
        Ok(table)
    }

    fn add(&mut self, row: Row) -> Result<(), Fault> {
        let place = *self.places.entry((row.kind, key(&row.name))).or_insert(self.rows.len());
        match self.rows.get(place) {
            Some(first) if first.given != row.given => {
                let cause = format!("{} has other values in row {}", quoted(&row.name), first.number);
                return Err(Fault::new(cause, "delete one of the two rows"));
            }
            Some(_) => {}
            None => self.rows.push(row),
        }
        Ok(())
    }
}

/// The rows that are not empty.
fn lines(text: &str, delimiter: u8) -> impl Iterator<Item = Line> {
    let mut builder = csv::ReaderBuilder::new();
    builder.delimiter(delimiter).has_headers(false).flexible(true).trim(csv::Trim::All);
    let mut number = 0;
    // Text in memory has no faults of reading. The reader skips blank lines, which a spreadsheet counts.
    let records = builder.from_reader(text.as_bytes()).into_records().flatten();
    let numbered = records.map(move |cells| {
        let start = cells.position().map_or(0, |position| position.byte() as usize);
        number += 1 + text.as_bytes().iter().skip(start).take_while(|byte| **byte == b'\n').count();
        Line { number, cells }
    });
    numbered.filter(|line| line.cells.iter().any(|cell| !cell.is_empty()))
}

/// The letters of a heading, without its unit.
fn letters(heading: &str) -> String {
    heading.chars().take_while(|c| !"[(".contains(*c)).filter(|c| c.is_alphabetic()).collect::<String>().to_lowercase()
}

fn quantity(heading: &str) -> Option<Quantity> {
    let heading = letters(heading);
    Quantity::ALL.into_iter().find(|quantity| letters(quantity.name()) == heading)
}

fn column(heading: &str) -> Column {
    match letters(heading).as_str() {
        "kind" => Column::Kind,
        "name" => Column::Name,
        "aslisted" => Column::Listed,
        "area" | "source" => Column::Note,
        _ => quantity(heading).map_or(Column::Unknown, Column::Value),
    }
}

fn is_head(cells: &StringRecord) -> bool {
    cells.iter().any(|cell| column(cell) == Column::Name) && cells.iter().any(|cell| quantity(cell).is_some())
}

fn columns(headings: &StringRecord) -> Result<Vec<Column>, Fault> {
    let mut columns = Vec::new();
    for heading in headings {
        let own = column(heading);
        if !matches!(own, Column::Note | Column::Unknown) && columns.contains(&own) {
            return Err(Fault::new(format!("two columns are headed {}", quoted(heading)), "delete or rename one"));
        }
        columns.push(own);
    }
    Ok(columns)
}

fn row(number: usize, columns: &[Column], cells: &StringRecord) -> Result<Row, Fault> {
    if cells.iter().skip(columns.len()).any(|cell| !cell.is_empty()) {
        let remedy = "put quotes round a name or a number that holds the separator";
        return Err(Fault::new("it has more cells than there are headings", remedy));
    }
    // A quote that is never closed takes in all the rows below.
    if cells.iter().zip(columns).any(|(cell, column)| *column != Column::Unknown && cell.contains('\n')) {
        return Err(Fault::new("a cell runs over several lines", "close its quotes, or take out the line break"));
    }
    let cell = |wanted: Column| columns.iter().position(|own| *own == wanted).and_then(|i| cells.get(i)).unwrap_or("");
    let name = cell(Column::Name);
    if name.is_empty() {
        return Err(Fault::new("it has no name", "give the name that `engine materials` lists, or delete the row"));
    }
    let listed = listed(cell(Column::Listed))?;
    let mut given = Given::default();
    for quantity in Quantity::ALL {
        let text = cell(Column::Value(quantity));
        if !text.is_empty() {
            given[quantity as usize] = value(name, quantity, text, listed[quantity as usize])?;
        }
    }
    let has = |quantity: Quantity| given[quantity as usize].is_some();
    let kind = match cell(Column::Kind) {
        "" if has(Quantity::SolarGain) => Some(Kind::Glazing),
        "" => (!has(Quantity::UValue)).then_some(Kind::Material),
        word => Kind::ALL.into_iter().find(|kind| kind.name().eq_ignore_ascii_case(word)),
    };
    let kind = kind.ok_or_else(|| {
        let cause = format!("the kind of {} is {}", quoted(name), quoted(cell(Column::Kind)));
        Fault::new(cause, "write material, glazing or door in the column \"kind\"")
    })?;
    if let Some(quantity) = Quantity::ALL.into_iter().find(|quantity| has(*quantity) && !kind.has(*quantity)) {
        let cause = format!("the {} {} takes no {}", kind.name(), quoted(name), quantity.name());
        return Err(Fault::new(cause, "empty that cell"));
    }
    let has_mass = has(Quantity::Conductivity) || has(Quantity::Density) || has(Quantity::SpecificHeat);
    if has(Quantity::Resistance) && has_mass {
        let cause = format!("{} has a resistance, which is for a layer with no mass, and other values", quoted(name));
        return Err(Fault::new(cause, "give the resistance alone, or empty that cell"));
    }
    Ok(Row { number, kind, name: name.into(), given })
}

/// The values that the row had when it was written.
fn listed(cell: &str) -> Result<Given, Fault> {
    let mut listed = Given::default();
    for part in cell.split('/').filter(|part| !part.trim().is_empty()) {
        let pair = part.split_once('=').and_then(|(name, x)| Some((quantity(name)?, *readings(x).first()?)));
        let (quantity, number) = pair.ok_or_else(|| {
            Fault::new(
                format!("the column \"as listed\" holds {}", quoted(cell)),
                "leave that cell as it was, or empty it",
            )
        })?;
        listed[quantity as usize] = Some(number);
    }
    Ok(listed)
}

/// Nothing if the cell is as it was listed.
fn value(name: &str, quantity: Quantity, cell: &str, listed: Option<f64>) -> Result<Option<f64>, Fault> {
    let readings = readings(cell);
    let range = quantity.possible();
    if listed.is_some_and(|listed| readings.contains(&listed)) {
        return Ok(None);
    }
    let what = format!("the {} of {} is {}", quantity.name(), quoted(name), quoted(cell));
    match readings.iter().filter(|number| range.contains(number)).collect::<Vec<_>>()[..] {
        [number] => Ok(Some(*number)),
        [small, large] => Err(Fault::new(
            format!("{what}, which may be {small} or {large}"),
            "write it with no thousands separator, or with other than three decimals",
        )),
        _ if readings.is_empty() => Err(Fault::new(format!("{what}, which is no number"), "write the number alone")),
        _ => Err(Fault::new(
            format!("{what}, and must be from {} to {} ({})", range.start(), range.end(), quantity.unit()),
            "correct the value or its unit, or empty the cell",
        )),
    }
}
