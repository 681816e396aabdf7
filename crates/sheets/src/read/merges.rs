//! Merged cells.

use std::{
    collections::BTreeSet,
    ops::{Range, RangeInclusive},
};

use super::grid::Row;

/// Rows are counted from 1, and columns from 0.
#[derive(Debug, Clone)]
pub(super) struct Merge {
    pub(super) rows: RangeInclusive<usize>,
    pub(super) columns: RangeInclusive<usize>,
}

impl Merge {
    /// Which of `rows` it covers.
    pub(super) fn positions(&self, rows: &[Row]) -> Range<usize> {
        let first = rows.partition_point(|row| row.number < *self.rows.start());
        first..rows.partition_point(|row| row.number <= *self.rows.end())
    }

    pub(super) fn columns_within(&self, width: usize) -> Range<usize> {
        *self.columns.start()..width.min(self.columns.end().saturating_add(1))
    }

    /// What its first cell holds.
    pub(super) fn value<'a>(&self, rows: &'a [Row]) -> &'a str {
        let first = rows.get(self.positions(rows).start);
        let origin = first.filter(|row| row.number == *self.rows.start());
        origin.map_or("", |row| row.cell(*self.columns.start()))
    }
}

/// 1C makes a wide column by merging narrow ones in every row. This empties all but the first of them.
pub(super) fn narrow_wide_columns(table: &mut [Row], merges: &[Merge]) {
    let width = table.iter().map(Row::width).max().unwrap_or_default();
    let spans: BTreeSet<_> = merges
        .iter()
        .map(|merge| merge.columns_within(width))
        .map(|it| (it.start, it.end))
        .collect();
    let is_merged =
        |column: usize| spans.iter().any(|(start, end)| *start < column && column < *end);
    let repeats_left = |column: usize| {
        table
            .iter()
            .all(|row| row.cell(column).is_empty() || row.cell(column) == row.cell(column - 1))
    };
    let is_copy: Vec<_> = (0..width).map(|it| is_merged(it) && repeats_left(it)).collect();
    if !is_copy.contains(&true) {
        return;
    }
    for row in table {
        let cells =
            row.cells().zip(&is_copy).map(|(cell, is_copy)| if *is_copy { "" } else { cell });
        *row = Row::new(row.number, &cells.collect::<Vec<_>>());
    }
}
