use markirovka_core::{Error, Result};

use super::{Row, Rows, TITLE_ROWS};

pub(super) const SEPARATORS: [u8; 4] = *b",;\t|";

/// The separator that Excel's `sep=` line declares.
pub(super) fn declared_separator(line: &str) -> Option<u8> {
    let line = line.trim_start_matches(['"', '\u{feff}']).to_ascii_lowercase();
    line.strip_prefix("sep=")?.bytes().next().filter(u8::is_ascii)
}

/// The rows of CSV or TSV. The separator is the one under which the header has the most columns.
pub(super) fn rows(text: &str, is_header: impl Fn(&Row) -> bool + Copy) -> Result<Vec<Row>> {
    let text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n");
    let (first_line, rest) = text.split_once('\n').unwrap_or((&text, ""));
    let header_width = |separator: &u8| {
        let filled = records(&text, *separator)
            .map_while(Result::ok)
            .filter(|row| row.cells.iter().any(|cell| !cell.is_empty()));
        filled.take(TITLE_ROWS).find(is_header).map(|header| header.cells.len())
    };
    // Of equals the last wins. With one column that is the tab, which no value holds.
    let detected =
        || (&*text, [b'|', b',', b';', b'\t'].into_iter().max_by_key(header_width).unwrap_or(b','));
    let (text, separator) =
        declared_separator(first_line).map_or_else(detected, |separator| (rest, separator));
    let mut rows = Rows::default();
    records(text, separator)
        .try_for_each(|row| row.and_then(|row| rows.push(row.number, row.cells)))?;
    Ok(rows.rows)
}

fn records(mut text: &str, separator: u8) -> impl Iterator<Item = Result<Row>> {
    let mut number = 0;
    std::iter::from_fn(move || {
        let rest = text.trim_start_matches('\n');
        number += text.len() - rest.len() + 1;
        let (cells, after) =
            (!rest.is_empty()).then(|| record(rest, char::from(separator)))?.unzip();
        text = after.unwrap_or_default();
        let unclosed = || Error::invalid(format!("row {number} has a quote that is never closed"));
        Some(cells.map(|cells| Row { number, cells }).ok_or_else(unclosed))
    })
}

/// The cells of the record that `text` starts with, and what follows it.
///
/// The csv crate is not used here: it silently drops the quotes of a hand-typed `"Сад" лимонад`,
/// lets an unclosed quote swallow the rest of the file, and does not count empty rows.
pub(super) fn record(mut text: &str, separator: char) -> Option<(Vec<String>, &str)> {
    let mut cells = Vec::new();
    loop {
        let plain = text.split_at_checked(text.find([separator, '\n']).unwrap_or(text.len()))?;
        let (cell, rest) = match text.trim_start_matches(' ').strip_prefix('"').map(quoted) {
            Some(Some((cell, rest))) if rest.is_empty() || rest.starts_with([separator, '\n']) => {
                (cell, rest)
            }
            Some(None) => return None,
            Some(Some((cell, _))) if cell.contains('\n') => return None,
            _ => (plain.0.to_owned(), plain.1),
        };
        // Past the limit only values are kept, so that a row of separators costs no memory.
        if cells.len() <= super::MAX_COLUMNS {
            cells.push(cell);
        } else if let Some(last) = cells.last_mut().filter(|_| !cell.is_empty()) {
            *last = cell;
        }
        match rest.strip_prefix(separator) {
            Some(next) => text = next,
            None => return Some((cells, rest.strip_prefix('\n').unwrap_or(rest))),
        }
    }
}

/// What stands before the closing quote, and what follows that.
fn quoted(mut text: &str) -> Option<(String, &str)> {
    let mut cell = String::new();
    loop {
        let (part, rest) = text.split_once('"')?;
        cell.push_str(part);
        let Some(after_doubled) = rest.strip_prefix('"') else {
            return Some((cell, rest.trim_start_matches(' ')));
        };
        cell.push('"');
        text = after_doubled;
    }
}
