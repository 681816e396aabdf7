//! The cells of one worksheet or text file, collected within the limits.

use std::{collections::BTreeMap, ops::RangeInclusive};

use markirovka_core::{Error, ErrorKind, Result};

pub(super) use super::merges::Merge;

/// The most bytes in a sheet's file.
pub const MAX_FILE_SIZE: u64 = 128 << 20;
/// The most bytes that an XLSX or ODS file may unpack to.
pub const MAX_UNPACKED_SIZE: u64 = 512 << 20;
/// The most rows in a sheet, empty ones aside.
pub const MAX_ROWS: usize = 1_048_576;
/// The most columns in a sheet, empty ones at the end aside.
pub const MAX_COLUMNS: usize = 2_000;

/// The most cells, counting the empty ones before a row's last value.
pub(super) const MAX_CELLS: usize = 20_000_000;

/// The most bytes of text in a row, which is held whole while it is counted.
const MAX_ROW_BYTES: usize = 8 << 20;

/// A sheet that takes more memory than this is counted to its end before it is kept.
const UNCOUNTED_BYTES: u64 = 80 << 20;

/// A row that is not empty, without the empty cells at its end. Its cells share one allocation.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Row {
    /// Counted from 1, as a spreadsheet shows it.
    pub(crate) number: usize,
    text: Box<str>,
    ends: Box<[u32]>,
}

impl Row {
    pub(crate) fn new(number: usize, cells: &[impl AsRef<str>]) -> Self {
        let mut text = String::new();
        let mut ends = Vec::with_capacity(cells.len());
        for cell in cells {
            text.push_str(cell.as_ref());
            ends.push(u32::try_from(text.len()).unwrap_or(u32::MAX));
        }
        Self { number, text: text.into(), ends: ends.into() }
    }

    pub(crate) fn width(&self) -> usize {
        self.ends.len()
    }

    pub(crate) fn cell(&self, column: usize) -> &str {
        let start =
            column.checked_sub(1).and_then(|before| self.ends.get(before)).map_or(0, |end| *end);
        let end = self.ends.get(column).map_or(start, |end| *end);
        self.text.get(start as usize..end as usize).unwrap_or_default()
    }

    pub(crate) fn cells(&self) -> impl Iterator<Item = &str> + Clone {
        (0..self.width()).map(|column| self.cell(column))
    }

    /// The cells that are not blank, each with its column.
    pub(super) fn filled(&self) -> impl Iterator<Item = (usize, &str)> + Clone {
        self.cells().map(str::trim).enumerate().filter(|(_, cell)| !cell.is_empty())
    }
}

/// What a person sees of a worksheet beside its values.
#[derive(Debug, Clone, Default)]
pub(super) struct Look {
    pub(super) hidden_rows: Vec<RangeInclusive<usize>>,
    pub(super) hidden_columns: Vec<RangeInclusive<usize>>,
    pub(super) merges: Vec<Merge>,
    /// Why a cell does not hold what it seems to, by row and column.
    pub(super) faults: BTreeMap<(usize, usize), &'static str>,
}

impl Look {
    /// More of these than a sheet has rows can only be an attempt to use up memory.
    pub(super) fn check_size(&self) -> Result<()> {
        let sizes = [
            self.hidden_rows.len(),
            self.hidden_columns.len(),
            self.merges.len(),
            self.faults.len(),
        ];
        if sizes.iter().any(|size| *size > MAX_ROWS) {
            return Err(too_large(format!(
                "the sheet has over {MAX_ROWS} merged, hidden or unreadable parts"
            )));
        }
        Ok(())
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Keeping {
    /// So many rows, to see what the worksheet is.
    FirstRows(usize),
    WhileSmall,
    /// It is too large to keep before it is known to be within the limits.
    Nothing,
    All,
}

/// What counts against the limits.
#[derive(Debug, Clone, Copy, Default)]
struct Size {
    rows: usize,
    cells: usize,
    text_bytes: u64,
}

impl Size {
    fn add(&mut self, cells: usize, text_bytes: usize) -> Result<()> {
        self.cells += cells;
        self.text_bytes += text_bytes as u64;
        if self.rows > MAX_ROWS || self.cells > MAX_CELLS || self.text_bytes > MAX_UNPACKED_SIZE {
            return Err(too_large(format!(
                "the sheet has over {MAX_ROWS} rows, {MAX_CELLS} cells or {} MiB of text",
                MAX_UNPACKED_SIZE >> 20
            )));
        }
        Ok(())
    }

    fn is_large(self) -> bool {
        self.text_bytes + 4 * self.cells as u64 + 80 * self.rows as u64 > UNCOUNTED_BYTES
    }
}

pub(super) struct Grid {
    pub(super) rows: Vec<Row>,
    pub(super) look: Look,
    keeping: Keeping,
    /// The row that is being filled.
    number: usize,
    cells: Vec<String>,
    row_bytes: usize,
    size: Size,
}

impl Grid {
    /// The first `rows` rows that `fill` gives.
    pub(super) fn start(rows: usize, fill: impl FnOnce(&mut Self) -> Result<()>) -> Result<Self> {
        Self::filled(Keeping::FirstRows(rows), fill)
    }

    /// All that `fill` gives, with each merged value in all its cells. A large sheet is filled twice,
    /// so that one past the limits is refused before it has taken the memory.
    pub(super) fn whole(mut fill: impl FnMut(&mut Self) -> Result<()>) -> Result<Self> {
        let mut grid = Self::filled(Keeping::WhileSmall, &mut fill)?;
        if grid.keeping == Keeping::Nothing {
            grid = Self::filled(Keeping::All, &mut fill)?;
        }
        grid.spread_merged_values()?;
        Ok(grid)
    }

    fn filled(keeping: Keeping, fill: impl FnOnce(&mut Self) -> Result<()>) -> Result<Self> {
        let mut grid = Self {
            rows: Vec::new(),
            look: Look::default(),
            keeping,
            number: 0,
            cells: Vec::new(),
            row_bytes: 0,
            size: Size::default(),
        };
        fill(&mut grid)?;
        grid.end_row();
        grid.rows.sort_by_key(|row| row.number);
        Ok(grid)
    }

    /// Whether only the first rows are wanted, so that the worksheet's look is not.
    pub(super) fn is_start(&self) -> bool {
        matches!(self.keeping, Keeping::FirstRows(_))
    }

    pub(super) fn has_enough(&self) -> bool {
        matches!(self.keeping, Keeping::FirstRows(rows) if self.rows.len() >= rows || self.size.is_large())
    }

    /// Puts `text` into the row `number`, counted from 1. The cells of a row come together.
    pub(super) fn put(&mut self, number: usize, column: usize, text: String) -> Result<()> {
        if text.trim().is_empty() {
            return Ok(());
        }
        if number != self.number {
            self.end_row();
            self.number = number;
            self.size.rows += 1;
        }
        if column >= MAX_COLUMNS {
            return Err(too_large(format!("row {number} has over {MAX_COLUMNS} columns")));
        }
        // A shared string is stored once in the file, however many cells repeat it.
        self.size.add((column + 1).saturating_sub(self.cells.len()), text.len())?;
        self.row_bytes += text.len();
        check_row_size(number, self.row_bytes)?;
        if self.cells.len() <= column {
            self.cells.resize(column + 1, String::new());
        }
        if let Some(cell) = self.cells.get_mut(column) {
            *cell = text;
        }
        Ok(())
    }

    /// Puts `text` into a cell that does not hold what it seems to, for this `cause`.
    pub(super) fn put_faulty(
        &mut self,
        number: usize,
        column: usize,
        text: String,
        cause: &'static str,
    ) -> Result<()> {
        self.look.faults.insert((number, column), cause);
        self.look.check_size()?;
        self.put(number, column, text)
    }

    fn end_row(&mut self) {
        if self.keeping == Keeping::WhileSmall && self.size.is_large() {
            self.keeping = Keeping::Nothing;
            self.rows = Vec::new();
        }
        if !self.cells.is_empty() && self.keeping != Keeping::Nothing {
            self.rows.push(Row::new(self.number, &self.cells));
        }
        self.cells.clear();
        self.row_bytes = 0;
    }

    /// Rows that have nothing of their own stay empty.
    fn spread_merged_values(&mut self) -> Result<()> {
        let width = self.rows.iter().map(Row::width).max().unwrap_or_default();
        let count = |size: &mut Size, merge: &Merge, rows: &[Row]| {
            let (value, columns) = (merge.value(rows), merge.columns_within(width).len());
            let rows = if value.is_empty() { 0 } else { merge.positions(rows).len() };
            // The whole row counts, since it is written anew.
            size.add(rows * (columns + width / 8), (rows * columns).saturating_mul(value.len()))
        };
        let mut foreseen = self.size;
        for merge in &self.look.merges {
            count(&mut foreseen, merge, &self.rows)?;
        }
        for merge in self.look.merges.clone() {
            // Merges that overlap can spread more than was foreseen.
            count(&mut self.size, &merge, &self.rows)?;
            let value = merge.value(&self.rows).to_owned();
            if value.is_empty() {
                continue;
            }
            let origin = (*merge.rows.start(), *merge.columns.start());
            let fault = self.look.faults.get(&origin).copied();
            let columns = merge.columns_within(width);
            let positions = merge.positions(&self.rows);
            for row in self.rows.get_mut(positions).unwrap_or_default() {
                let spread =
                    |column| if columns.contains(&column) { &value } else { row.cell(column) };
                let cells: Vec<_> = (0..row.width().max(columns.end)).map(spread).collect();
                *row = Row::new(row.number, &cells);
                if let Some(fault) = fault {
                    self.look
                        .faults
                        .extend(columns.clone().map(|column| ((row.number, column), fault)));
                    self.look.check_size()?;
                }
            }
        }
        Ok(())
    }
}

pub(super) fn check_row_size(number: usize, bytes: usize) -> Result<()> {
    if bytes > MAX_ROW_BYTES {
        let limit = MAX_ROW_BYTES >> 20;
        return Err(too_large(format!("row {number} has over {limit} MiB of text")));
    }
    Ok(())
}

pub(super) fn check_file_size(size: u64) -> Result<()> {
    if size > MAX_FILE_SIZE {
        return Err(too_large(format!("the file has over {} MiB", MAX_FILE_SIZE >> 20)));
    }
    Ok(())
}

pub(super) fn too_large(message: String) -> Error {
    Error::new(ErrorKind::TooLarge, message)
}
