//! Rows that stand in a table and are no part of its data.

use std::collections::BTreeMap;

use super::{
    cells,
    grid::Row,
    header::folded,
    source::{Remarks, row_list},
};

const TOTALS: &[&str] = &[
    "итого",
    "всего",
    "итог",
    "общий итог",
    "подытог",
    "промежуточный итог",
    "total",
    "grand total",
    "subtotal",
];

/// Who signs under a printed form.
const SIGNERS: &[&str] = &[
    "руководитель",
    "директор",
    "бухгалтер",
    "главный бухгалтер",
    "менеджер",
    "исполнитель",
    "ответственный",
    "отпустил",
    "получил",
    "подпись",
    "м.п.",
];

/// Removes them from `rows`, and says which they were. `keys` are the columns of GTINs.
pub(super) fn remove(rows: &mut Vec<Row>, header: &Row, keys: &[usize], remarks: &mut Remarks) {
    let mut skipped = BTreeMap::<_, Vec<_>>::new();
    let mut is_before_data = true;
    let holds_codes =
        |column: &usize| rows.iter().take(100).any(|it| cells::is_code(it.cell(*column)));
    let of_codes: Vec<_> = (0..header.width()).filter(holds_codes).collect();
    rows.retain(|row| {
        // A long list may repeat its header on every printed page.
        if row.cells().map(str::trim).eq(header.cells()) {
            return false;
        }
        // Words in place of a scan stand for a unit, without which its package would be short.
        let is_failed_scan =
            row.filled().count() == 1 && row.filled().all(|(column, _)| of_codes.contains(&column));
        match kind(row, header, keys, is_before_data)
            .filter(|_| !is_failed_scan || is_total(row.cells()))
        {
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
    if row.cells().any(cells::is_gtin_or_code) {
        return None;
    }
    let digits = |text: &str| text.bytes().filter(u8::is_ascii_digit).count();
    let is_words = |text: &str| {
        text.chars().filter(|c| c.is_alphabetic()).count() >= 3
            && digits(text) < 7
            && !text.starts_with('#')
    };
    let is_blank_to_sign = |(_, cell): (usize, &str)| cell.contains("____");
    if is_total(row.cells()) {
        Some("a total")
    } else if !is_before_data
        && !row.cells().any(is_number)
        && (SIGNERS.contains(&folded(first).trim_end_matches(':'))
            || row.filled().any(is_blank_to_sign))
    {
        Some("a place to sign")
    } else if is_column_numbers(row) {
        Some("the columns' numbers")
    } else if is_alone
        && is_words(first)
        && (header.width() >= 3
            || row.filled().count() > 1
            || (header.width() == 2 && key.is_some()))
    {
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

/// `Итого:`, `Всего по складу` and `Вода Итог` begin totals. `Total Quartz 5W-40` is a product, and so is
/// `Всего понемногу` with a brand and a country beside it.
pub(super) fn is_total<'a>(row: impl Iterator<Item = &'a str>) -> bool {
    let mut words: Vec<_> = row.filter(|cell| cell.contains(char::is_alphabetic)).collect();
    words.dedup();
    let text = folded(words.first().copied().unwrap_or_default());
    let mut rests = TOTALS.iter().filter_map(|word| text.strip_prefix(word));
    let is_phrase = |rest: &str| rest.starts_with(' ') && !text.is_ascii() && words.len() <= 2;
    rests.any(|rest| rest.is_empty() || rest.starts_with(':') || is_phrase(rest))
        || (text.ends_with(" итог") && words.len() == 1)
}

fn is_column_numbers(row: &Row) -> bool {
    let numbers = row.filled().map(|(_, cell)| cell.parse::<usize>().ok());
    row.filled().count() >= 2 && numbers.zip(1..).all(|(number, expected)| number == Some(expected))
}

fn is_number(cell: &str) -> bool {
    cell.trim().replace(',', ".").parse::<f64>().is_ok()
}
