//! From a file to rows of text, and from those to products, orders, packages and scans.

mod asides;
mod cells;
mod delimited;
mod encoding;
mod formats;
mod grid;
mod header;
mod merges;
mod options;
mod orders;
mod packages;
mod products;
mod scans;
mod source;
mod workbook;

use std::{
    fs::File,
    io::Read,
    path::{Path, PathBuf},
};

pub(crate) use cells::FORMULA_STARTS;
pub use encoding::decode_text;
pub(crate) use grid::Row;
use grid::{Look, check_file_size};
pub use grid::{MAX_COLUMNS, MAX_FILE_SIZE, MAX_ROWS, MAX_UNPACKED_SIZE};
use markirovka_core::{
    Error, Field, Problem, Result,
    text::{count, same},
};
pub use options::{ReadOptions, Reading, Rows};
pub use products::ProductRows;
pub use scans::Scans;
use source::Remarks;

/// A table with a header, read whole. Of a workbook it is the first worksheet that has one.
#[derive(Debug, Clone)]
pub struct Sheet {
    pub(crate) header: Row,
    /// Without totals, titles of groups and the like.
    pub(crate) rows: Vec<Row>,
    look: Look,
    remarks: Remarks,
    chosen_columns: Vec<String>,
    path: PathBuf,
    origin: Origin,
    separator: Option<u8>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Origin {
    Workbook,
    Text,
    /// Text in a code page, which writes `?` for the letters that it lacks.
    CodePage,
}

impl Sheet {
    /// Reads the file at `path`. Its format is told by its content, not by its name.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        Self::open_with(path, &ReadOptions::default())
    }

    /// As [`open`](Self::open), with choices.
    pub fn open_with(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Self> {
        let path = path.as_ref();
        let sheet = read_file(path).and_then(|bytes| Self::from_bytes_with(&bytes, options));
        let sheet = sheet.map_err(|error| error.context(path.display()))?;
        Ok(Self { path: path.to_owned(), ..sheet })
    }

    /// Reads a file's content. Files that it names are looked for in the current folder.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        Self::from_bytes_with(bytes, &ReadOptions::default())
    }

    /// As [`from_bytes`](Self::from_bytes), with choices.
    pub fn from_bytes_with(bytes: &[u8], options: &ReadOptions) -> Result<Self> {
        check_file_size(bytes.len() as u64)?;
        formats::check(bytes)?;
        let mut separator = None;
        let (grid, mut remarks, origin) = if workbook::is_workbook(bytes) {
            let (grid, remarks) =
                source::read_workbook(bytes, options, |rows| header::promise(rows, true))?;
            (grid, remarks, Origin::Workbook)
        } else {
            let (text, in_code_page) = encoding::decode(bytes)?;
            let origin = if in_code_page { Origin::CodePage } else { Origin::Text };
            let (grid, found) = delimited::grid(&text)?;
            separator = Some(found);
            (grid, Remarks::default(), origin)
        };
        let mut rows = grid.rows;
        let found = header::find(&rows, options.without_gtins);
        let header = found.and_then(|(position, _)| header::join(&rows, position));
        let header = header.ok_or_else(|| header::not_found(&rows))?;
        rows.drain(..header.end.min(rows.len()));

        let is_key = |(_, title): &(usize, &str)| header::field_of(title) == Some(Field::Gtin);
        let keys: Vec<_> =
            header.titles.filled().filter(is_key).map(|(column, _)| column).collect();
        asides::remove(&mut rows, &header.titles, &keys, &mut remarks);
        rows.insert(0, header.titles);
        merges::narrow_wide_columns(&mut rows, &grid.look.merges);
        let sheet = Self {
            header: rows.remove(0),
            rows,
            look: grid.look,
            remarks,
            chosen_columns: options.columns.clone(),
            path: PathBuf::new(),
            origin,
            separator,
        };
        if keys.is_empty() && options.without_gtins {
            sheet.check_has_no_gtins()?;
        }
        Ok(sheet)
    }

    /// Products that have GTINs under an unknown heading must not be given second ones.
    fn check_has_no_gtins(&self) -> Result<()> {
        match header::unnamed_gtin_column(&self.header, &self.rows) {
            Some(column) => Err(Error::invalid(format!(
                "{} holds GTINs; name it gtin, or add an empty column gtin if these products need new ones",
                self.column_name(column)
            ))),
            None => Ok(()),
        }
    }

    /// The cell without stray spaces, or why it does not hold what it seems to.
    fn text(&self, row: &Row, column: usize) -> Result<String, String> {
        self.check_cell(row, column)?;
        let text = cells::clean(row.cell(column));
        match cells::damage(&text, self.origin == Origin::CodePage) {
            Some(cause) => Err(cause),
            None => Ok(text),
        }
    }

    pub(crate) fn check_cell(&self, row: &Row, column: usize) -> Result<(), String> {
        match self.look.faults.get(&(row.number, column)) {
            Some(cause) => Err(format!("{cause} ({}{})", column_letters(column), row.number)),
            None => Ok(()),
        }
    }

    fn has_data(&self, column: usize) -> bool {
        self.rows.iter().any(|row| !row.cell(column).trim().is_empty())
    }

    /// Those of `candidates` that the user chose by their heading, or else all of them.
    fn chosen_of(&self, mut candidates: Vec<usize>) -> Vec<usize> {
        let is_chosen = |column: &usize| {
            self.chosen_columns.iter().any(|it| same(it, self.header.cell(*column)))
        };
        if candidates.iter().any(is_chosen) {
            candidates.retain(is_chosen);
        }
        candidates
    }

    fn column_name(&self, column: usize) -> String {
        column_name(self.header.cell(column), column)
    }

    fn two_candidates(&self, one: usize, other: usize, what: &str) -> Error {
        Error::invalid(format!(
            "both {} and {} could be {what}; choose one with --column HEADING",
            self.column_name(one),
            self.column_name(other)
        ))
    }

    fn no_column(&self, what: &str) -> Error {
        Error::invalid(format!("the header in row {} has no column {what}", self.header.number))
    }

    fn problem(&self, row: &Row, column: usize, message: impl Into<String>) -> Problem {
        let problem = Problem::error(message).row(row.number);
        match self.header.cell(column) {
            "" => problem.column(column_letters(column)),
            title => problem.column(title),
        }
    }

    /// A line of text that is longer than the header has a stray separator, so its values may be shifted.
    fn overflow(&self, row: &Row) -> Option<Problem> {
        let (has, named) = (row.width(), self.header.width());
        (has > named && self.origin != Origin::Workbook).then(|| {
            let message = format!(
                "the row has {has} columns and the header {named}; is a separator inside a value not quoted?"
            );
            Problem::error(message).row(row.number)
        })
    }

    /// The columns that may hold data. In text, what stands past the header is an [overflow](Self::overflow).
    fn width(&self) -> usize {
        let of_rows = self.rows.iter().map(Row::width).filter(|_| self.origin == Origin::Workbook);
        of_rows.max().unwrap_or_default().max(self.header.width())
    }

    /// Warns of the columns that hold data and are not among `used`, and of those that are used and hidden.
    fn column_warnings(&self, used: &[usize]) -> Vec<Problem> {
        let unused =
            (0..self.width()).filter(|column| !used.contains(column) && self.has_data(*column));
        let unused: Vec<_> = unused.map(|column| self.column_name(column)).collect();
        let mut warnings = self.hidden_column_warnings(used);
        if !unused.is_empty() {
            warnings.push(Problem::warning(format!("not read: {}", unused.join(", "))));
        }
        warnings
    }

    fn hidden_column_warnings(&self, used: &[usize]) -> Vec<Problem> {
        let is_hidden =
            |column: &&usize| self.look.hidden_columns.iter().any(|range| range.contains(column));
        let hidden = used.iter().filter(is_hidden).filter(|column| self.has_data(**column));
        hidden
            .map(|column| {
                Problem::warning(format!(
                    "{} is hidden, and is read too",
                    self.column_name(*column)
                ))
            })
            .collect()
    }
}

/// Such as `the column "Цена"`, or `column F` for one that has no heading.
fn column_name(title: &str, column: usize) -> String {
    match title {
        "" => format!("column {}", column_letters(column)),
        title => format!("the column \"{title}\""),
    }
}

/// `A` for the first column, as a spreadsheet shows it.
fn column_letters(column: usize) -> String {
    rust_xlsxwriter::utility::column_number_to_name(column.min(16_383) as u16)
}

/// The faults of a sheet that must be right as a whole.
fn refuse_any(problems: Vec<Problem>) -> Result<()> {
    if problems.is_empty() {
        return Ok(());
    }
    let message = format!("the sheet has {}", count(problems.len(), "faulty row", "faulty rows"));
    Err(Error::invalid(message).with_problems(problems.into_iter().take(20)))
}

fn read_file(path: &Path) -> Result<Vec<u8>> {
    let file = File::open(path)?;
    let size = file.metadata()?.len();
    check_file_size(size)?;
    let mut bytes = Vec::with_capacity(size as usize);
    file.take(MAX_FILE_SIZE + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}
