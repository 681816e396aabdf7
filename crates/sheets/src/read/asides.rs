//! Rows that stand in a table and are no part of its data.

use std::collections::BTreeMap;

use super::{
    cells,
    grid::Row,
    header::folded,
    source::{Remarks, row_list},
};

const TOTALS: [&str; 6] = ["итого", "всего", "итог", "общий итог", "total", "grand total"];

/// Removes them from `rows`, and says which they were. `keys` are the columns of GTINs or packages.
pub(super) fn remove(rows: &mut Vec<Row>, header: &Row, keys: &[usize], remarks: &mut Remarks) {
    let mut skipped = BTreeMap::<_, Vec<_>>::new();
    let mut is_before_data = true;
    rows.retain(|row| {
        // A long list may repeat its header on every printed page.
        if row.cells().map(str::trim).eq(header.cells()) {
            return false;
        }
        let has_key = keys.iter().any(|column| cells::is_gtin_or_code(row.cell(*column)));
        match kind(row, header, keys, is_before_data).filter(|_| !has_key) {
            Some(kind) => {
                skipped.entry(kind).or_default().push(row.number);
                false
            }
            None => {
                is_before_data = false;
                true
            }
        }
    });
    for (kind, numbers) in skipped {
        remarks.warn(format!("skipped as {kind}: {}", row_list(&numbers)));
    }
}

fn kind(row: &Row, header: &Row, keys: &[usize], is_before_data: bool) -> Option<&'static str> {
    let mut filled = row.filled().map(|(_, cell)| cell);
    let first = filled.next()?;
    let is_alone = filled.all(|cell| cell == first);
    let key = keys.iter().map(|column| row.cell(*column).trim()).find(|cell| !cell.is_empty());
    if key.is_some_and(cells::is_gtin_or_code) || row.cells().any(cells::is_gtin_or_code) {
        return None;
    }
    let digits = |text: &str| text.bytes().filter(u8::is_ascii_digit).count();
    let is_words = |text: &str| {
        text.chars().filter(|c| c.is_alphabetic()).count() >= 3
            && digits(text) < 7
            && !text.starts_with('#')
    };
    if is_total(first) {
        Some("a total")
    } else if is_column_numbers(row) {
        Some("the columns' numbers")
    } else if is_alone && is_words(first) && (header.width() >= 3 || row.filled().count() > 1) {
        Some("a group's title")
    } else if is_before_data
        && key.is_some_and(|key| is_words(key) && key.contains(' '))
        && !row.cells().any(is_number)
    {
        Some("hints under the header")
    } else {
        None
    }
}

/// `Итого`, `Итого:` and `Всего по складу` are totals, and `Total Quartz 5W-40` is a product.
fn is_total(cell: &str) -> bool {
    let text = folded(cell);
    let mut rests = TOTALS.iter().filter_map(|word| text.strip_prefix(word));
    rests.any(|rest| {
        rest.is_empty() || rest.starts_with(':') || (rest.starts_with(' ') && !text.is_ascii())
    })
}

fn is_column_numbers(row: &Row) -> bool {
    let numbers = row.filled().map(|(_, cell)| cell.parse::<usize>().ok());
    row.filled().count() >= 2 && numbers.zip(1..).all(|(number, expected)| number == Some(expected))
}

fn is_number(cell: &str) -> bool {
    cell.trim().replace(',', ".").parse::<f64>().is_ok()
}
