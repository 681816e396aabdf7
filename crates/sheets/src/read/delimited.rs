use std::borrow::Cow;

use markirovka_core::{Error, Result};

use super::{
    grid::{Grid, MAX_COLUMNS},
    header::{self, TITLE_ROWS},
};

pub(super) const SEPARATORS: [u8; 4] = *b",;\t|";

/// The separator that Excel's `sep=` line declares.
pub(super) fn declared_separator(line: &str) -> Option<u8> {
    let line = line.trim_start_matches(['"', '\u{feff}']).to_ascii_lowercase();
    line.strip_prefix("sep=")?.bytes().next().filter(u8::is_ascii)
}

/// The cells of CSV or TSV, and their separator.
pub(super) fn grid(text: &str) -> Result<(Grid, u8)> {
    let text = with_line_feeds(text);
    let (first_line, rest) = text.split_once('\n').unwrap_or((&text, ""));
    let (text, separator) = match declared_separator(first_line) {
        Some(separator) => (rest, separator),
        None => (&*text, detected_separator(&text)),
    };
    Ok((Grid::whole(|grid| fill(text, separator, grid))?, separator))
}

/// The separator under which the best header is found.
fn detected_separator(text: &str) -> u8 {
    let score = |separator: &u8| {
        // Under a wrong separator a quote may seem never to be closed.
        let fill_what_reads = |grid: &mut Grid| fill(text, *separator, grid).or(Ok(()));
        let start = Grid::start(TITLE_ROWS + 5, fill_what_reads).ok()?;
        header::find(&start.rows, true).map(|(_, score)| score)
    };
    // Of equals the last wins. With one column that is the tab, which no value holds.
    [b'|', b',', b';', b'\t'].into_iter().max_by_key(score).unwrap_or(b',')
}

fn with_line_feeds(text: &str) -> Cow<'_, str> {
    if !text.contains('\r') {
        return Cow::Borrowed(text);
    }
    let mut plain = String::with_capacity(text.len());
    let mut rest = text;
    while let Some((line, after)) = rest.split_once('\r') {
        plain.push_str(line);
        plain.push('\n');
        rest = after.strip_prefix("\r\n").or_else(|| after.strip_prefix('\n')).unwrap_or(after);
    }
    Cow::Owned(plain + rest)
}

fn fill(mut text: &str, separator: u8, grid: &mut Grid) -> Result<()> {
    let mut number = 0;
    loop {
        let rest = text.trim_start_matches('\n');
        if rest.is_empty() || grid.has_enough() {
            return Ok(());
        }
        number += text.len() - rest.len() + 1;
        let unclosed = || Error::invalid(format!("row {number} has a quote that is never closed"));
        let (cells, after) = record(rest, separator.into()).ok_or_else(unclosed)?;
        for (column, cell) in cells.into_iter().enumerate() {
            grid.put(number, column, cell)?;
        }
        text = after;
    }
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
        if cells.len() <= MAX_COLUMNS {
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
