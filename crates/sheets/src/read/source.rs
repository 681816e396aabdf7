//! Which worksheet and which rows are read, and what a person should know of the others.

use markirovka_core::{
    Error, Problem, Result,
    text::{count, same},
};

use super::{
    grid::{Grid, Row},
    options::{ReadOptions, Rows},
    workbook::{Worksheet, with_workbook},
};

/// How many rows of a worksheet show what it is: a title, a header and some data.
const FIRST_ROWS: usize = 80;

/// How many worksheets are searched for a table.
const WORKSHEETS: usize = 100;

/// How sure it is that a worksheet holds the wanted table.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Promise {
    Empty,
    Text,
    /// It has a heading, and nothing that looks like data under it.
    Heading,
    /// It has data, and no heading that is known.
    Data,
    Table,
}

/// What was not read.
#[derive(Debug, Clone, Default)]
pub(super) struct Remarks {
    pub(super) warnings: Vec<Problem>,
    /// Ways in which a person may see another table than the one that was read.
    doubts: Vec<String>,
}

impl Remarks {
    pub(super) fn warn(&mut self, message: impl Into<String>) {
        self.warnings.push(Problem::warning(message));
    }

    pub(super) fn doubt(&mut self, message: String) {
        self.doubts.push(message);
    }

    /// The warnings, with each doubt as one.
    pub(super) fn lenient(&self) -> Vec<Problem> {
        self.doubts.iter().map(Problem::warning).chain(self.warnings.iter().cloned()).collect()
    }

    /// The warnings, for work that spends money or files a document, which a doubt refuses.
    pub(super) fn strict(&self) -> Result<Vec<Problem>> {
        match self.doubts.first() {
            Some(doubt) => Err(Error::invalid(doubt)),
            None => Ok(self.warnings.clone()),
        }
    }
}

/// The cells of the worksheet that `options` name, or else of the first that promises most.
pub(super) fn read_workbook(
    bytes: &[u8],
    options: &ReadOptions,
    promise: impl Fn(&[Row]) -> Promise,
) -> Result<(Grid, Remarks)> {
    with_workbook(bytes, |workbook| {
        let worksheets = workbook.worksheets();
        let mut remarks = Remarks::default();
        let visible: Vec<_> =
            worksheets.iter().enumerate().filter(|(_, it)| it.is_visible).collect();
        let index = match (&options.worksheet, visible.as_slice()) {
            (Some(name), _) => named(&worksheets, name)?,
            (None, [(only, _)]) => *only,
            (None, _) => {
                let mut promising = Vec::new();
                for (index, worksheet) in visible.iter().take(WORKSHEETS) {
                    let start = Grid::start(FIRST_ROWS, |grid| workbook.fill(*index, grid))?;
                    promising.push((*index, *worksheet, promise(&start.rows)));
                }
                if visible.len() > WORKSHEETS {
                    remarks.warn(format!("only the first {WORKSHEETS} worksheets were looked at"));
                }
                most_promising(&promising, &mut remarks)
            }
        };
        let mut grid = Grid::whole(|grid| workbook.fill(index, grid))?;
        take_hidden_rows(&mut grid, options.rows, &mut remarks);
        Ok((grid, remarks))
    })
}

fn named(worksheets: &[Worksheet], name: &str) -> Result<usize> {
    let exact = worksheets.iter().position(|it| it.name == name);
    exact.or_else(|| worksheets.iter().position(|it| same(&it.name, name))).ok_or_else(|| {
        let names = quoted(worksheets.iter().take(30));
        Error::invalid(format!(
            "there is no worksheet \"{name}\" (--sheet); the workbook has {names}"
        ))
    })
}

fn most_promising(all: &[(usize, &Worksheet, Promise)], remarks: &mut Remarks) -> usize {
    // Of equals the last wins, so the first is put last.
    let Some((index, chosen, _)) = all.iter().rev().max_by_key(|(.., promise)| *promise) else {
        return 0;
    };
    let others =
        all.iter().filter(|(other, _, promise)| other != index && *promise >= Promise::Data);
    let others: Vec<_> = others.map(|(_, worksheet, _)| *worksheet).collect();
    let name = &chosen.name;
    if let Some(active) = others.iter().find(|it| it.is_active) {
        remarks.doubts.push(format!(
            "the first table is on the worksheet \"{name}\", but the workbook opens on \"{}\"; choose \
             one with --sheet",
            active.name
        ));
    }
    if others.iter().any(|it| !it.is_active) {
        let names = quoted(others.into_iter());
        remarks.warn(format!(
            "only the worksheet \"{name}\" is read, and not {names}; --sheet chooses another"
        ));
    }
    *index
}

fn quoted<'a>(worksheets: impl Iterator<Item = &'a Worksheet>) -> String {
    worksheets.map(|it| format!("\"{}\"", it.name)).collect::<Vec<_>>().join(", ")
}

fn take_hidden_rows(grid: &mut Grid, choice: Option<Rows>, remarks: &mut Remarks) {
    let mut ranges = std::mem::take(&mut grid.look.hidden_rows);
    ranges.sort_by_key(|range| *range.start());
    let is_hidden = |row: &Row| {
        let after = ranges.partition_point(|range| *range.start() <= row.number);
        let last = after.checked_sub(1).and_then(|last| ranges.get(last));
        last.is_some_and(|range| range.contains(&row.number))
    };
    let hidden: Vec<_> =
        grid.rows.iter().filter(|row| is_hidden(row)).map(|row| row.number).collect();
    if hidden.is_empty() {
        return;
    }
    let rows = format!(
        "{} hidden or filtered out ({})",
        count(hidden.len(), "row is", "rows are"),
        row_list(&hidden)
    );
    match choice {
        Some(Rows::All) => {}
        Some(Rows::Visible) => {
            grid.rows.retain(|row| !is_hidden(row));
            remarks.warn(format!("{rows}, and not read"));
        }
        None => remarks.doubts.push(format!(
            "{rows}, and would be read too; choose with --rows visible or --rows all"
        )),
    }
}

/// Such as `row 3, row 4 and 20 more`.
pub(super) fn row_list(numbers: &[usize]) -> String {
    const SHOWN: usize = 10;
    let named: Vec<_> = numbers.iter().take(SHOWN).map(|number| format!("row {number}")).collect();
    match numbers.len().saturating_sub(SHOWN) {
        0 => named.join(", "),
        more => format!("{} and {more} more", named.join(", ")),
    }
}
