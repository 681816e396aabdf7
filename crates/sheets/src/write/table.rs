use std::{fmt, io::Write, path::Path};

use markirovka_core::{Error, Result};
use rust_xlsxwriter::{Format, Workbook, Worksheet, XlsxError};

use super::{WholeFile, as_text, failed, new_workbook};
use crate::read::FORMULA_STARTS;

/// Rows of text on their way to a CSV or XLSX file. Neither is held in memory.
pub(super) enum Table {
    Csv(Box<csv::Writer<WholeFile>>),
    Xlsx { file: WholeFile, workbook: Box<Workbook>, text: Box<Format>, rows: u32 },
}

impl Table {
    pub(super) fn create(path: &Path, header: &[String]) -> Result<Self> {
        let mut table = match WholeFile::extension(path).as_str() {
            "csv" => {
                let mut file = WholeFile::create(path)?;
                // Without the mark, Excel reads the file in a code page.
                if !header.iter().all(|heading| heading.is_ascii()) || header.len() > 1 {
                    file.write_all("\u{feff}".as_bytes())?;
                }
                // All in quotes, so that a semicolon in a value is safe where it is the separator.
                Self::Csv(Box::new(
                    csv::WriterBuilder::new()
                        .quote_style(csv::QuoteStyle::Always)
                        .from_writer(file),
                ))
            }
            "xlsx" => {
                let mut workbook = Box::new(new_workbook());
                let sheet = workbook
                    .add_worksheet_with_constant_memory()
                    .map_err(failed)?
                    .set_freeze_panes(1, 0)
                    .map_err(failed)?;
                let width = if header.len() == 1 { 60 } else { 22 };
                sheet
                    .set_column_range_width(0, column(header.len().saturating_sub(1)), width)
                    .map_err(failed)?;
                Self::Xlsx {
                    file: WholeFile::create(path)?,
                    workbook,
                    text: Box::new(as_text()),
                    rows: 0,
                }
            }
            _ => {
                return Err(Error::config(format!("{} must end in .csv or .xlsx", path.display())));
            }
        };
        table.add(header).map(|()| table)
    }

    pub(super) fn add(&mut self, cells: &[impl AsRef<str>]) -> Result<()> {
        let cells = cells.iter().map(AsRef::as_ref);
        match self {
            Self::Csv(writer) => writer.write_record(cells.map(guarded)).map_err(failed),
            Self::Xlsx { workbook, text, rows, .. } => {
                let sheet = workbook.worksheet_from_index(0).map_err(failed)?;
                for (place, cell) in cells.enumerate().filter(|(_, cell)| !cell.is_empty()) {
                    let written = write_text(sheet, (*rows, column(place)), cell, text);
                    written.map_err(|error| {
                        failed(error).context(format_args!("row {}", *rows + 1))
                    })?;
                }
                *rows += 1;
                Ok(())
            }
        }
    }

    pub(super) fn finish(self) -> Result<()> {
        match self {
            Self::Csv(writer) => writer.into_inner().map_err(failed)?.finish(),
            Self::Xlsx { file, workbook, .. } => file.finish_workbook(*workbook),
        }
    }
}

/// XLSX spells a control character as `_x001D_`, and a serial may hold `_x` and four digits by
/// chance. Beside a separator those would read as such an escape, so the text is split into runs
/// between the `_` and the `x`.
fn write_text(
    sheet: &mut Worksheet,
    (row, column): (u32, u16),
    text: &str,
    format: &Format,
) -> Result<(), XlsxError> {
    let starts_escape = |run: &str| {
        run.starts_with('x')
            && run.bytes().skip(1).take(4).filter(u8::is_ascii_hexdigit).count() == 4
    };
    if !text.split('_').skip(1).any(starts_escape) {
        return sheet.write_string_with_format(row, column, text, format).map(drop);
    }
    let plain = Format::new();
    let runs: Vec<_> = text.split_inclusive('_').map(|run| (&plain, run)).collect();
    sheet.write_rich_string_with_format(row, column, &runs, format).map(drop)
}

/// A column past the last that XLSX has is then refused by the writer.
pub(super) fn column(place: usize) -> u16 {
    place.try_into().unwrap_or(u16::MAX)
}

/// CSV has no types, so an apostrophe keeps a spreadsheet from running a cell as a formula.
fn guarded(cell: &str) -> String {
    let is_formula = cell.trim_start().trim_start_matches('\'').starts_with(FORMULA_STARTS);
    if is_formula && cell.parse::<f64>().is_err() { format!("'{cell}") } else { cell.to_owned() }
}

impl fmt::Debug for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if matches!(self, Self::Csv(_)) { "Csv" } else { "Xlsx" })
    }
}
