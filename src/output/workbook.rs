//! Tables as an XLSX workbook. Each cell states its type, so text that looks like a formula or a date stays text.

use std::io;

use rayon::prelude::*;
use rust_xlsxwriter::{
    DocProperties, ExcelDateTime, Format, Formula, Workbook, Worksheet, XlsxError, cell_range_absolute,
};

use super::table::{Cell, Table};

/// Excel's limits, for a sheet and for a cell.
const MOST_ROWS: usize = 1 << 20;
const LONGEST_TEXT: usize = 32_767;
/// A column is as wide as its text in so many first rows, within these bounds in characters.
const MEASURED_ROWS: usize = 200;
const NARROWEST: usize = 9;
const WIDEST: usize = 36;
const DECIMALS: &str = "0.00#";

pub struct Sheet<'a> {
    pub name: &'static str,
    /// One below the other, with an empty row between. One that is alone has a filter.
    pub tables: Vec<Table<'a>>,
    /// The headings of the first table's columns that are added up under it.
    pub totals: &'static [&'static str],
    /// The workbook opens at this one.
    pub is_shown: bool,
}

impl Sheet<'_> {
    pub fn fits(&self) -> bool {
        self.tables.iter().map(|table| table.rows.len() + 3).sum::<usize>() <= MOST_ROWS
    }

    /// The cells under a heading of its first table, as a formula names them.
    pub fn range(&self, heading: &str) -> String {
        let table = &self.tables[0];
        let column = table.headings.iter().position(|own| *own == heading);
        debug_assert!(column.is_some(), "{heading}");
        let column = column.unwrap_or_default() as u16;
        format!("{}!{}", self.name, cell_range_absolute(1, column, table.rows.len().max(1) as u32, column))
    }

    fn worksheet(&self) -> Result<Worksheet, XlsxError> {
        let bold = Format::new().set_bold();
        let figure = Format::new().set_num_format(DECIMALS);
        let mut sheet = Worksheet::new();
        sheet.set_name(self.name)?.set_freeze_panes(1, 0)?.set_active(self.is_shown);
        for (column, width) in (0..).zip(self.widths()) {
            sheet.set_column_width(column, width as f64)?;
        }
        let mut row = 0;
        for table in &self.tables {
            sheet.write_row_with_format(row, 0, table.headings.iter().copied(), &bold)?;
            for cells in &table.rows {
                row += 1;
                for (column, cell) in (0..).zip(cells) {
                    match cell {
                        Cell::Empty => continue,
                        Cell::Number(number) => sheet.write_number_with_format(row, column, *number, &figure),
                        Cell::Text(text) => sheet.write_string(row, column, shortened(text)),
                        Cell::Total(total) => {
                            sheet.write_formula_with_format(row, column, cached(&total.formula, total.value), &figure)
                        }
                    }?;
                }
            }
            row += 2;
        }
        if let [table] = &self.tables[..] {
            sheet.autofilter(0, 0, table.rows.len() as u32, table.headings.len() as u16 - 1)?;
            self.add_totals(&mut sheet, row, &figure.set_bold())?;
        }
        Ok(sheet)
    }

    /// They follow the filter, which the empty row above keeps off them.
    fn add_totals(&self, sheet: &mut Worksheet, row: u32, format: &Format) -> Result<(), XlsxError> {
        let table = &self.tables[0];
        for (column, heading) in table.headings.iter().enumerate().filter(|(_, own)| self.totals.contains(own)) {
            let number = |cells: &Vec<Cell>| if let Cell::Number(number) = cells[column] { Some(number) } else { None };
            let Some(sum) = table.rows.iter().filter_map(number).reduce(|a, b| a + b) else { continue };
            let formula = cached(&format!("SUBTOTAL(9,{})", self.range(heading)), sum);
            sheet.write_string_with_format(row, 0, "total", format)?;
            sheet.write_formula_with_format(row, column as u16, formula, format)?;
        }
        Ok(())
    }

    fn widths(&self) -> Vec<usize> {
        let mut widths = Vec::new();
        for table in &self.tables {
            widths.resize(widths.len().max(table.headings.len()), NARROWEST);
            for (column, heading) in table.headings.iter().enumerate() {
                // Text in a last column runs on into the empty cells beside it.
                let measured = if column + 1 == table.headings.len() { 0 } else { MEASURED_ROWS };
                let length =
                    |row: &Vec<Cell>| if let Cell::Text(text) = &row[column] { text.chars().count() } else { 0 };
                let longest = table.rows.iter().take(measured).map(length).fold(heading.chars().count(), usize::max);
                // With room for the button of the filter.
                widths[column] = widths[column].max((longest + 3).min(WIDEST));
            }
        }
        widths
    }
}

pub fn write(sheets: &[Sheet], out: &mut dyn io::Write) -> io::Result<()> {
    out.write_all(&bytes(sheets).map_err(io::Error::other)?)
}

fn bytes(sheets: &[Sheet]) -> Result<Vec<u8>, XlsxError> {
    let mut workbook = Workbook::new();
    // A fixed date, so that the same input gives the same bytes.
    workbook.set_properties(&DocProperties::new().set_creation_datetime(&ExcelDateTime::from_ymd(2000, 1, 1)?));
    for sheet in sheets.par_iter().map(Sheet::worksheet).collect::<Vec<_>>() {
        workbook.push_worksheet(sheet?);
    }
    workbook.save_to_buffer()
}

/// A reader that does not calculate shows the value.
fn cached(formula: &str, value: f64) -> Formula {
    Formula::new(formula).set_result(format!("{value:.4}"))
}

fn shortened(text: &str) -> &str {
    text.char_indices().nth(LONGEST_TEXT).map_or(text, |(end, _)| &text[..end])
}
