//! Undoing what spreadsheets and typists do to a single value.

use markirovka_core::{Country, Gtin, Tnved, text::is_apostrophe};
use unicode_normalization::UnicodeNormalization;

/// What a spreadsheet would take for the start of a formula.
pub(crate) const FORMULA_STARTS: [char; 4] = ['=', '+', '-', '@'];

const ERRORS: &[&str] = &[
    "#N/A",
    "#REF!",
    "#VALUE!",
    "#NAME?",
    "#DIV/0!",
    "#NUM!",
    "#NULL!",
    "#Н/Д",
    "#ССЫЛКА!",
    "#ЗНАЧ!",
    "#ИМЯ?",
    "#ДЕЛ/0!",
    "#ЧИСЛО!",
    "#ПУСТО!",
];

/// The cell without stray or invisible spaces, and without the marks that keep it text.
pub(crate) fn clean(cell: &str) -> String {
    if is_clean(cell) {
        return cell.to_owned();
    }
    let visible = cell.replace(['\u{feff}', '\u{200b}', '\u{200e}', '\u{200f}', '\u{ad}'], "");
    // A Mac may write `й` as `и` and a combining mark.
    let visible: String = visible.nfc().collect();
    let lines = visible.lines().map(|line| line.split_whitespace().collect::<Vec<_>>().join(" "));
    let text = lines.collect::<Vec<_>>().join("\n");
    let text = text.trim();
    let guarded = text
        .strip_prefix('\'')
        .filter(|rest| rest.trim_start_matches('\'').starts_with(FORMULA_STARTS));
    let as_formula = text.strip_prefix("=\"").and_then(|rest| rest.strip_suffix('"'));
    guarded.or(as_formula.filter(|inside| !inside.contains('"'))).unwrap_or(text).to_owned()
}

/// Most cells need no cleaning, and this is much quicker to find out.
fn is_clean(cell: &str) -> bool {
    let is_plain = |c: char| matches!(c, ' '..='~' | 'Ѐ'..='ѿ' | '«' | '»' | '№');
    cell.chars().all(is_plain)
        && !cell.starts_with([' ', '\'', '='])
        && !cell.ends_with(' ')
        && !cell.contains("  ")
}

/// Whether the cell looks like a GTIN, an SSCC or a marking code, however faulty.
pub(super) fn is_gtin_or_code(cell: &str) -> bool {
    let cell = cell.trim().trim_start_matches(['\'', '=', '"']);
    let digits = cell.bytes().take_while(u8::is_ascii_digit).count();
    digits >= 11 || (digits == 8 && gtin(cell).is_ok()) || is_code(cell)
}

/// Whether the cell looks like an SSCC or a marking code, however faulty.
pub(super) fn is_code(cell: &str) -> bool {
    let start = cell.chars().take(32).filter(|c| !matches!(c, '(' | ')' | ' '));
    let mut run = 0;
    let mut longest = 0;
    for c in start {
        run = if c.is_ascii_digit() { run + 1 } else { 0 };
        longest = longest.max(run);
    }
    // A tobacco pack's code has only its GTIN in digits.
    longest >= 16
        || (longest >= 14 && [21, 29].contains(&cell.trim().len()) && !cell.trim().contains(' '))
}

/// Why a cell no longer holds what was typed, if that shows.
pub(super) fn damage(text: &str, in_code_page: bool) -> Option<String> {
    let mut pairs = text.chars().zip(text.chars().skip(1));
    let lost_letter =
        in_code_page && !text.contains("://") && pairs.any(|(a, b)| a == '?' && b.is_alphabetic());
    if ERRORS.contains(&text) {
        Some(format!("the cell holds the spreadsheet error {text}"))
    } else if lost_letter || text.contains(char::REPLACEMENT_CHARACTER) {
        Some(format!(
            "\"{text}\" has lost letters that the file's encoding lacks; save the original as XLSX or as CSV in UTF-8"
        ))
    } else {
        None
    }
}

/// The values of a cell, which `|` separates and `\|` does not.
pub(super) fn values(text: &str) -> Vec<String> {
    if !text.contains('|') && !text.trim().is_empty() {
        return vec![text.trim().to_owned()];
    }
    let mut values: Vec<String> = Vec::new();
    for piece in text.split('|') {
        match values.last_mut().filter(|last| last.ends_with('\\')) {
            Some(last) => {
                last.pop();
                last.extend(["|", piece]);
            }
            None => values.push(piece.to_owned()),
        }
    }
    values.iter().map(|value| value.trim().to_owned()).filter(|value| !value.is_empty()).collect()
}

/// Uzbek Latin with its own two signs: `ʻ` in `oʻ` and `gʻ`, and `ʼ` elsewhere inside a word.
pub(super) fn uzbek_apostrophes(text: &str) -> String {
    let chars: Vec<_> = text.chars().collect();
    let mut in_quotes = false;
    let spelt = |(at, c): (usize, &char)| {
        let before = at.checked_sub(1).and_then(|at| chars.get(at)).filter(|c| c.is_alphabetic());
        let inside_word = chars.get(at + 1).is_some_and(|next| next.is_alphabetic());
        match before {
            _ if !is_apostrophe(*c) => *c,
            Some('o' | 'O' | 'g' | 'G') if inside_word || !in_quotes => 'ʻ',
            Some(_) if inside_word => 'ʼ',
            _ => {
                in_quotes = before.is_none();
                *c
            }
        }
    };
    chars.iter().enumerate().map(spelt).collect()
}

/// The digits of a whole number that a spreadsheet may have formatted.
pub(super) fn digits(text: &str) -> Result<String, String> {
    let plain: String = text.trim_start_matches('\'').split_whitespace().collect();
    if let Some((mantissa, exponent)) = plain.split_once(['E', 'e', 'Е'])
        && let Ok(exponent) = exponent.parse::<usize>()
    {
        let all = mantissa.replace([',', '.'], "");
        let is_whole =
            mantissa.find([',', '.']) == Some(1) && all.len().checked_sub(1) == Some(exponent);
        return if is_whole { Ok(all) } else { Err(rounded(text)) };
    }
    let is_zeros = |fraction: &str| fraction.len() < 3 && fraction.bytes().all(|byte| byte == b'0');
    let whole = plain
        .rsplit_once([',', '.'])
        .filter(|(_, fraction)| is_zeros(fraction))
        .map_or(&*plain, |(whole, _)| whole);
    let is_grouped = whole.split([',', '.']).skip(1).all(|group| group.len() == 3);
    Ok(if is_grouped { whole.replace([',', '.'], "") } else { plain })
}

pub(super) fn gtin(text: &str) -> Result<Gtin, String> {
    let is_barcode =
        |part: &&str| part.len() >= 8 && part.bytes().all(|byte| byte.is_ascii_digit());
    if text.split([';', ',', '|', '/', ' ', '\n']).filter(is_barcode).count() > 1 {
        return Err(format!("\"{text}\" is several barcodes; keep the product's own GTIN only"));
    }
    let digits = digits(text)?;
    // What is left of `4,61E+12` after it is saved as a number. One in ten has a right check digit.
    if digits.ends_with("00000000") {
        return Err(rounded(text));
    }
    Gtin::from_unpadded(&digits).map_err(|error| error.to_string())
}

/// The catalog's cabinet writes a code with its name, as `<6109100000> Майки`.
fn bracketed_code(text: &str) -> &str {
    text.strip_prefix('<').and_then(|rest| rest.split_once('>')).map_or(text, |(code, _)| code)
}

/// A comma may stand inside one name, as in «Корея, Республика», or between two.
pub(super) fn countries(text: &str) -> Result<Vec<Country>, String> {
    let error = match bracketed_code(text).parse() {
        Ok(country) => return Ok(vec![country]),
        Err(error) => error,
    };
    if let Some(country) = coded_and_named(text) {
        return Ok(vec![country]);
    }
    let parts: Vec<_> = text.split([',', ';', '/']).collect();
    let mut countries = Vec::new();
    let mut rest = parts.as_slice();
    while let Some((first, others)) = rest.split_first() {
        let of_two = others
            .split_first()
            .and_then(|(second, after)| Some((format!("{first},{second}").parse().ok()?, after)));
        let (country, after) = of_two
            .or_else(|| Some((first.parse().ok()?, others)))
            .ok_or_else(|| format!("{error}"))?;
        countries.push(country);
        rest = after;
    }
    Ok(countries)
}

/// A country's code beside its name, as in `643 - Россия` and `Китай (CN)`.
fn coded_and_named(text: &str) -> Option<Country> {
    let mut splits = [text.split_once(' '), text.rsplit_once(' ')].into_iter().flatten();
    splits.find_map(|(one, other)| {
        let country = |part: &str| part.trim_matches(['(', ')', '-', ' ']).parse::<Country>().ok();
        country(one).filter(|it| Some(*it) == country(other))
    })
}

pub(super) fn tnved(text: &str) -> Result<Tnved, String> {
    let text = bracketed_code(text);
    text.parse()
        .or_else(|_| Tnved::from_unpadded(&digits(text)?).map_err(|error| error.to_string()))
}

pub(super) fn quantity(text: &str) -> Result<u32, String> {
    let text =
        ["шт.", "шт", "pcs"].iter().find_map(|unit| text.strip_suffix(unit)).unwrap_or(text).trim();
    // `1.000` is a thousand to some and one to others, and a quantity may be paid for.
    if text.matches([',', '.']).count() == 1
        && text.rsplit([',', '.']).next().is_some_and(|end| end.len() == 3)
    {
        return Err(format!(
            "\"{text}\" may be a fraction or thousands; write it with digits only"
        ));
    }
    let quantity =
        digits(text).ok().and_then(|digits| digits.parse().ok()).filter(|quantity| *quantity > 0);
    quantity.ok_or_else(|| format!("\"{text}\" is not a whole number above zero"))
}

pub(super) fn rounded(text: &str) -> String {
    format!(
        "\"{text}\" was rounded by a spreadsheet and has lost digits; format the column as text and enter it again"
    )
}
