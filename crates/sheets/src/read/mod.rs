//! From a file to rows of text, and from those to products, orders, packages and scans.

mod cells;
mod delimited;
mod encoding;
mod orders;
mod packages;
mod products;
mod scans;
mod workbook;

use std::{
    fs::File,
    io::Read,
    path::{Path, PathBuf},
};

pub(crate) use cells::{FORMULA_STARTS, clean};
use markirovka_core::{
    Error, ErrorKind, Field, Problem, Result,
    text::{HEADINGS, nearest},
};
pub use scans::Scans;

use crate::heading::{Heading, Subject};

/// The most bytes in a sheet's file.
pub const MAX_FILE_SIZE: u64 = 128 << 20;
/// The most bytes that an XLSX or ODS file may unpack to.
pub const MAX_UNPACKED_SIZE: u64 = 512 << 20;
/// The most rows in a sheet, empty ones aside.
pub const MAX_ROWS: usize = 1_048_576;
/// The most columns in a sheet, empty ones at the end aside.
pub const MAX_COLUMNS: usize = 2_000;

/// The most cells, counting the empty ones before a row's last value.
const MAX_CELLS: usize = 20_000_000;

/// How many rows of a title may stand above the header.
const TITLE_ROWS: usize = 50;

/// A table with a header, read whole. Of a workbook it is the first worksheet that has a header.
#[derive(Debug, Clone)]
pub struct Sheet {
    pub(crate) header: Row,
    pub(crate) rows: Vec<Row>,
    folder: PathBuf,
    /// It was saved in a code page, which writes `?` for the letters that it lacks.
    in_code_page: bool,
}

/// A row that is not empty, without the empty cells at its end.
#[derive(Debug, Clone)]
pub(crate) struct Row {
    /// Counted from 1, as a spreadsheet shows it.
    pub(crate) number: usize,
    pub(crate) cells: Vec<String>,
}

/// Collects rows within the limits.
#[derive(Default)]
struct Rows {
    rows: Vec<Row>,
    cells: usize,
}

impl Rows {
    fn push(&mut self, number: usize, mut cells: Vec<String>) -> Result<()> {
        while cells.pop_if(|cell| cell.trim().is_empty()).is_some() {}
        self.cells += cells.len();
        if cells.len() > MAX_COLUMNS {
            return Err(too_large(format!("row {number} has over {MAX_COLUMNS} columns")));
        }
        self.rows.extend((!cells.is_empty()).then_some(Row { number, cells }));
        if self.rows.len() > MAX_ROWS || self.cells > MAX_CELLS {
            return Err(too_large(format!(
                "the sheet has over {MAX_ROWS} rows or {MAX_CELLS} cells"
            )));
        }
        Ok(())
    }
}

impl Sheet {
    /// Reads the file at `path`. Its format is told by its content, not by its name.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let sheet = read_file(path).and_then(|bytes| Self::from_bytes(&bytes));
        let sheet = sheet.map_err(|error| error.context(path.display()))?;
        Ok(Self { folder: path.parent().unwrap_or(path).to_owned(), ..sheet })
    }

    /// Reads a file's content. Files that it names are looked for in the current folder.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        check_size(bytes.len() as u64)?;
        let is_header =
            |row: &Row| row.cells.iter().any(|cell| is_gtin(cell) || packages::is_package(cell));
        let (mut rows, in_code_page) = if workbook::is_workbook(bytes) {
            (workbook::rows(bytes, is_header)?, false)
        } else {
            let (text, in_code_page) = encoding::decode(bytes)?;
            (delimited::rows(&text, is_header)?, in_code_page)
        };
        let at = header_of(&rows, is_header).ok_or_else(|| no_header(&rows))?;
        let header = rows.drain(..=at).next_back().ok_or_else(|| no_header(&[]))?;
        Ok(Self { header, rows, folder: PathBuf::new(), in_code_page })
    }

    /// The place of the first column whose heading `is_wanted`.
    fn column(&self, what: &str, is_wanted: impl Fn(&str) -> bool) -> Result<usize> {
        let found = self.header.cells.iter().position(|heading| is_wanted(heading));
        found.ok_or_else(|| {
            Error::invalid(format!("the header in row {} has no column {what}", self.header.number))
        })
    }

    fn problem(&self, row: &Row, column: usize, message: impl Into<String>) -> Problem {
        Problem::error(message).row(row.number).column(cells::clean(self.header.cell(column)))
    }

    /// A row that is longer than the header has a stray separator, so its values may be shifted.
    fn overflow(&self, row: &Row) -> Option<Problem> {
        let (has, named) = (row.cells.len(), self.header.cells.len());
        let message = format!(
            "the row has {has} columns and the header {named}; is a separator inside a value not quoted?"
        );
        (has > named).then(|| Problem::error(message).row(row.number))
    }
}

impl Row {
    pub(crate) fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }
}

fn header_of(rows: &[Row], is_header: impl Fn(&Row) -> bool) -> Option<usize> {
    rows.iter().take(TITLE_ROWS).position(is_header)
}

fn is_gtin(heading: &str) -> bool {
    heading.len() < 200
        && Heading::parse(&cells::clean(heading)).subject == Subject::Neutral(Field::Gtin)
}

fn no_header(rows: &[Row]) -> Error {
    if rows.is_empty() {
        return Error::invalid("the sheet is empty");
    }
    let names = || {
        HEADINGS
            .iter()
            .filter(|(field, _)| *field == Field::Gtin)
            .flat_map(|(_, names)| names.iter().copied())
    };
    let cells = rows
        .iter()
        .take(TITLE_ROWS)
        .flat_map(|row| row.cells.iter().map(move |cell| (row.number, cell)));
    let words = cells
        .flat_map(|(row, cell)| cell.split([',', ';', '\t']).map(move |word| (row, word.trim())));
    let hint = words.filter(|(_, word)| word.len() < 200).find_map(|(row, word)| {
        nearest(word, names())
            .map(|near| format!("; row {row} has \"{word}\": did you mean \"{near}\"?"))
    });
    Error::invalid(format!(
        "no header found: none of the first {TITLE_ROWS} rows has a column gtin (Штрихкод), or box for packages{}",
        hint.unwrap_or_default()
    ))
}

/// The faults of a sheet that must be right as a whole.
fn refuse_any(problems: Vec<Problem>) -> Result<()> {
    match problems.len() {
        0 => Ok(()),
        count => Err(Error::invalid(format!("the sheet has {count} faulty rows"))
            .with_problems(problems.into_iter().take(20))),
    }
}

fn read_file(path: &Path) -> Result<Vec<u8>> {
    let file = File::open(path)?;
    check_size(file.metadata()?.len())?;
    let mut bytes = Vec::new();
    file.take(MAX_FILE_SIZE + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}

fn check_size(size: u64) -> Result<()> {
    if size > MAX_FILE_SIZE {
        return Err(too_large(format!("the file has over {} MiB", MAX_FILE_SIZE >> 20)));
    }
    Ok(())
}

fn too_large(message: String) -> Error {
    Error::new(ErrorKind::TooLarge, message)
}
