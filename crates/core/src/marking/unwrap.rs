//! Undoing what happens to a code as a whole on its way from a label to a file.

use serde::Serialize;

use super::GS;

/// Something that was undone to get a code back.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Repair {
    /// A line end, space or byte-order mark was dropped from an end.
    Trimmed,
    /// A scanner's prefix, such as `]d2`, was dropped.
    ScannerPrefix,
    /// CSV quoting was undone, or a spreadsheet's apostrophe dropped.
    CsvQuoting,
    /// XML entities were decoded.
    XmlEntities,
    /// The text was mapped back from the Russian keyboard layout.
    KeyboardLayout,
    /// The brackets around application identifiers were dropped.
    Brackets,
    /// A separator that was spelt out, or had become a space, was restored.
    SeparatorSpeltOut,
    /// A missing separator was restored.
    SeparatorMissing,
}

/// No damage makes a code this long, so longer input is refused unread.
pub(super) const MAX_INPUT: usize = 2048;

/// How programs and scanners write the group separator. Letter case does not matter.
const SPELLINGS: &[&str] = &[
    "\\u001d", "\\x1d", "\\035", "<GS>", "{GS}", "[GS]", "{FNC1}", "<FNC1>", "[FNC1]", "_x001D_",
    "&#x1D;", "&#29;", "↔", "␝", "è", "È",
];

/// What follows the separator's spelling that `text` starts with.
pub(super) fn after_spelling(text: &str) -> Option<&str> {
    SPELLINGS.iter().find_map(|spelling| {
        let (start, rest) = text.split_at_checked(spelling.len())?;
        start.eq_ignore_ascii_case(spelling).then_some(rest)
    })
}

/// `text` with every spelling replaced by the separator itself.
pub(super) fn restore_spellings(text: &str) -> String {
    let mut restored = String::with_capacity(text.len());
    let mut chars = text.chars();
    loop {
        if let Some(rest) = after_spelling(chars.as_str()) {
            restored.push(GS);
            chars = rest.chars();
        } else if let Some(c) = chars.next() {
            restored.push(c);
        } else {
            return restored;
        }
    }
}

/// One way in which a text may be wrapped, and how to take that off.
type Step = (Repair, fn(&str) -> Option<String>);

const STEPS: &[Step] = &[
    (Repair::Trimmed, trim),
    (Repair::CsvQuoting, unquote),
    (Repair::XmlEntities, unescape),
    (Repair::KeyboardLayout, from_russian_keys),
    (Repair::ScannerPrefix, without_prefix),
];

/// A text with some wrappings taken off.
#[derive(Debug)]
pub(super) struct Unwrapped {
    pub(super) text: String,
    pub(super) repairs: Vec<Repair>,
    /// The scanner said `]d1`: a plain Data Matrix.
    pub(super) lacks_fnc1: bool,
}

/// Every text that `input` may be a wrapping of, the least changed first.
///
/// All orders are tried and nothing is decided here. So the true code is always among the results,
/// and a wrong guess can only make the reading ambiguous.
pub(super) fn unwrappings(input: &str) -> Vec<Unwrapped> {
    if input.len() > MAX_INPUT {
        return Vec::new();
    }
    let mut found = vec![Unwrapped { text: input.to_owned(), repairs: vec![], lacks_fnc1: false }];
    let mut done = 0;
    while let Some(outer) = found.get(done) {
        // A line end can stand both inside and outside quotes.
        let is_open = |repair| repair == Repair::Trimmed || !outer.repairs.contains(&repair);
        let mut inner = Vec::new();
        for &(repair, undo) in STEPS.iter().filter(|(repair, _)| is_open(*repair)) {
            let Some(text) = undo(&outer.text) else { continue };
            let mut repairs = outer.repairs.clone();
            if !repairs.contains(&repair) {
                repairs.push(repair);
            }
            let plain = repair == Repair::ScannerPrefix && outer.text.starts_with("]d1");
            inner.push(Unwrapped { text, repairs, lacks_fnc1: outer.lacks_fnc1 || plain });
        }
        for candidate in inner {
            if !found.iter().any(|known| known.text == candidate.text) {
                found.push(candidate);
            }
        }
        done += 1;
    }
    found
}

fn changed(before: &str, after: &str) -> Option<String> {
    (before != after).then(|| after.to_owned())
}

fn trim(text: &str) -> Option<String> {
    let is_edge = |c: char| c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}' | '\0');
    changed(text, text.trim_start_matches(is_edge).trim_end_matches(|c| is_edge(c) || c == GS))
}

fn unquote(text: &str) -> Option<String> {
    // A spreadsheet keeps digits as text with an apostrophe or a formula.
    if let Some(rest) = text.strip_prefix('\'') {
        return Some(rest.to_owned());
    }
    let inside = text.strip_prefix('=').unwrap_or(text).strip_prefix('"')?.strip_suffix('"')?;
    let all_doubled = !inside.replace("\"\"", "").contains('"');
    all_doubled.then(|| inside.replace("\"\"", "\""))
}

fn unescape(text: &str) -> Option<String> {
    let mut pieces = text.split('&');
    let mut plain = pieces.next()?.to_owned();
    for piece in pieces {
        match piece.split_once(';').and_then(|(name, rest)| Some((entity(name)?, rest))) {
            Some((c, rest)) => plain.extend([c].into_iter().chain(rest.chars())),
            None => plain.extend(['&'].into_iter().chain(piece.chars())),
        }
    }
    changed(text, &plain)
}

fn entity(name: &str) -> Option<char> {
    let number = match name {
        "lt" => return Some('<'),
        "gt" => return Some('>'),
        "amp" => return Some('&'),
        "quot" => return Some('"'),
        "apos" => return Some('\''),
        _ => name.strip_prefix('#')?,
    };
    let code = match number.strip_prefix(['x', 'X']) {
        Some(hex) => u32::from_str_radix(hex, 16),
        None => number.parse(),
    };
    char::from_u32(code.ok()?)
}

fn without_prefix(text: &str) -> Option<String> {
    let after_id = ["]d2", "]d1", "]C1", "]Q3"].iter().find_map(|id| text.strip_prefix(id));
    let mut rest = after_id.unwrap_or(text);
    while let Some(after) = rest.strip_prefix([GS, ' ']).or_else(|| after_spelling(rest)) {
        rest = after;
    }
    changed(text, rest)
}

/// The same keys under the two layouts.
const RUSSIAN: &str = "йцукенгшщзхъфывапролджэячсмитьбю.ёЙЦУКЕНГШЩЗХЪФЫВАПРОЛДЖЭЯЧСМИТЬБЮ,Ё\"№;:?/";
const LATIN: &str = "qwertyuiop[]asdfghjkl;'zxcvbnm,./`QWERTYUIOP{}ASDFGHJKL:\"ZXCVBNM<>?~@#$^&|";

fn from_russian_keys(text: &str) -> Option<String> {
    if !text.chars().any(|c| !c.is_ascii() && RUSSIAN.contains(c)) {
        return None;
    }
    // A program may have spelt the separator after the typing. Any other Latin letter shows that
    // this is a stray Cyrillic look-alike, whose key would give another code.
    let typed = restore_spellings(text);
    if typed.chars().any(|c| c.is_ascii_alphabetic()) {
        return None;
    }
    let same_key = |c| RUSSIAN.chars().zip(LATIN.chars()).find(|(russian, _)| *russian == c);
    Some(typed.chars().map(|c| same_key(c).map_or(c, |(_, latin)| latin)).collect())
}
