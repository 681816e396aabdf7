//! A numeric cell as a person sees it.

use markirovka_core::Result;

use crate::read::grid::Grid;

const TOO_LONG: &str = "the cell holds a number of over 15 digits, and a spreadsheet keeps only 15; \
                        format the column as text and enter it again";

pub(super) fn put(
    grid: &mut Grid,
    row: usize,
    column: usize,
    value: f64,
    format: Option<&str>,
) -> Result<()> {
    if value.abs() >= 1e15 {
        return grid.put_faulty(row, column, plain(value), TOO_LONG);
    }
    let text = match format {
        None | Some("General" | "@") => plain(value),
        Some(format) => formatted(value, format),
    };
    grid.put(row, column, text)
}

/// To 15 significant digits, and with no exponent.
pub(super) fn plain(value: f64) -> String {
    format!("{value:.14e}").parse().unwrap_or(value).to_string()
}

/// The number with the words, the percent sign and the leading zeros that `format` shows. Its
/// rounding and its grouping of thousands change no meaning, and are left out.
fn formatted(value: f64, format: &str) -> String {
    let mut before = String::new();
    let mut after = String::new();
    let mut digits = String::new();
    let mut is_percentage = false;
    let mut chars = format.chars();
    while let Some(c) = chars.next() {
        let words = if digits.is_empty() { &mut before } else { &mut after };
        match c {
            // The first section is that of positive numbers.
            ';' => break,
            '"' => words.extend(chars.by_ref().take_while(|c| *c != '"')),
            '\\' => words.extend(chars.next()),
            '_' | '*' => _ = chars.next(),
            '[' => _ = chars.by_ref().find(|c| *c == ']'),
            '%' => {
                is_percentage = true;
                words.push('%');
            }
            ' ' => words.push(' '),
            _ if c.is_ascii() => digits.push(c),
            _ => words.push(c),
        }
    }
    let mut number = plain(if is_percentage { value * 100.0 } else { value });
    let is_all = |text: &str, wanted: fn(&u8) -> bool| text.as_bytes().iter().all(wanted);
    if is_all(&digits, |byte| *byte == b'0') && is_all(&number, u8::is_ascii_digit) {
        number = format!("{number:0>width$}", width = digits.len().min(40));
    }
    with_words(&before, number, &after)
}

/// What stands around a number counts only if it is a word or a percent sign.
pub(super) fn with_words(before: &str, number: String, after: &str) -> String {
    let counts = |text: &str| text.chars().any(|c| c.is_alphabetic() || c == '%');
    let before = if counts(before) { before.trim_start() } else { "" };
    let after = if counts(after) { after.trim_end() } else { "" };
    format!("{before}{number}{after}")
}
