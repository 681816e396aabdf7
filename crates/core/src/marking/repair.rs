use serde::Serialize;

use super::{
    CodeError, CodeFault, GS, MarkingCode, ProductGroup,
    layout::{LAYOUTS, Layout},
    syntax::{self, Head, SERIAL_START},
    unwrap::{MAX_INPUT, Repair, Unwrapped, after_spelling, restore_spellings, unwrappings},
};

/// Something odd about a code that was accepted.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum CodeWarning {
    /// The scanner reported a plain Data Matrix: the label was printed without FNC1.
    LabelLacksFnc1,
    /// It is valid GS1, but its serial's length or its fields fit no known layout.
    UnusualLayout,
}

impl CodeWarning {
    /// Whether the code itself may be another than the one on the label.
    pub fn casts_doubt(self) -> bool {
        false
    }
}

/// A code, and what was done to get it.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Repaired {
    /// The code.
    pub code: MarkingCode,
    /// What was undone. Empty if the text was intact.
    pub repairs: Vec<Repair>,
    /// What is odd about it.
    pub warnings: Vec<CodeWarning>,
}

impl MarkingCode {
    /// Reads a code as scanners, spreadsheets and people deliver it, and names each repair.
    ///
    /// A text that can be read in two ways is refused. `group` settles a code that has lost its
    /// separators.
    ///
    /// ```
    /// # use markirovka_core::{MarkingCode, Repair};
    /// let read = MarkingCode::repair("]d20104609999000013215aB3dE6gH9jKm93Xy7z", None)?;
    /// assert_eq!(read.code.as_str(), "0104609999000013215aB3dE6gH9jKm\u{1d}93Xy7z");
    /// assert_eq!(read.repairs, [Repair::ScannerPrefix, Repair::SeparatorMissing]);
    /// # Ok::<(), markirovka_core::CodeError>(())
    /// ```
    pub fn repair(text: &str, group: Option<ProductGroup>) -> Result<Repaired, CodeError> {
        if text.len() > MAX_INPUT {
            return Err(CodeError::at(CodeFault::NotACode, MAX_INPUT));
        }
        // Entities can stretch a short serial to the length of a longer one.
        let may_be_escaped = text.contains('&') && text.contains(';');
        if let Some(code) = text.parse().ok().filter(|_| !may_be_escaped) {
            return Ok(Repaired { code, repairs: Vec::new(), warnings: Vec::new() });
        }
        let texts = unwrappings(text);
        let mut readings: Vec<_> = texts.iter().flat_map(|text| by_layout(text, group)).collect();
        // A separator written as an entity shows that the text is XML, and so escaped throughout.
        let is_unescaped = |read: &Repaired| read.repairs.contains(&Repair::XmlEntities);
        if text.contains("&#") && readings.iter().any(is_unescaped) {
            readings.retain(is_unescaped);
        }
        let guesses = |read: &Repaired| read.repairs.contains(&Repair::SeparatorMissing);
        if !readings.iter().all(guesses) {
            readings.retain(|read| !guesses(read));
        } else if !readings.is_empty() && texts.iter().any(|t| may_lack_tail(&t.text, group)) {
            return Err(CodeError::at(CodeFault::Ambiguous, SERIAL_START));
        }
        if readings.is_empty() {
            readings = texts.iter().filter_map(unusual).collect();
        }
        let mut readings = readings.into_iter();
        let first = readings.next().ok_or_else(|| diagnose(&texts))?;
        if readings.any(|other| other.code != first.code) {
            return Err(CodeError::at(CodeFault::Ambiguous, SERIAL_START));
        }
        Ok(first)
    }
}

fn reading(of: &Unwrapped, code: MarkingCode, more: Vec<Repair>) -> Repaired {
    let mut repairs = of.repairs.clone();
    for repair in more {
        repairs.extend((!repairs.contains(&repair)).then_some(repair));
    }
    let lacks_fnc1 = of.lacks_fnc1 && !code.is_tobacco_pack();
    let warnings = lacks_fnc1.then_some(CodeWarning::LabelLacksFnc1).into_iter().collect();
    Repaired { code, repairs, warnings }
}

/// Every code of a known layout that the text can stand for.
fn by_layout(of: &Unwrapped, group: Option<ProductGroup>) -> Vec<Repaired> {
    if let Ok(code) = of.text.parse() {
        return vec![reading(of, code, Vec::new())];
    }
    let in_group = |layout| group.is_none_or(|group| group.layouts().contains(layout));
    let fitted = LAYOUTS.iter().filter_map(|layout| Some((layout, fit(&of.text, layout)?)));
    fitted
        .filter(|(layout, (_, more))| !more.contains(&Repair::SeparatorMissing) || in_group(layout))
        .map(|(_, (code, more))| reading(of, code, more))
        .collect()
}

/// Walks `text` by the lengths of `layout`, so that a separator is restored only where one belongs.
fn fit(text: &str, layout: &Layout) -> Option<(MarkingCode, Vec<Repair>)> {
    let bracketed = text.starts_with('(');
    let after_ai = |text, ai| {
        if bracketed {
            str::strip_prefix(text, '(')?.strip_prefix(ai)?.strip_prefix(')')
        } else {
            str::strip_prefix(text, ai)
        }
    };
    let mut repairs = Vec::from_iter(bracketed.then_some(Repair::Brackets));
    let (gtin, rest) = after_ai(text, "01")?.split_at_checked(14)?;
    let rest = if bracketed { rest.trim_start_matches(' ') } else { rest };
    let (serial, mut rest) = after_ai(rest, "21")?.split_at_checked(layout.serial)?;
    let mut code = format!("01{gtin}21{serial}");
    for field in layout.tail {
        let spelt = after_spelling(rest).or_else(|| rest.strip_prefix([' ', '\u{a0}']));
        match (rest.strip_prefix(GS), spelt) {
            (Some(after), _) => rest = after,
            (None, Some(after)) => {
                repairs.push(Repair::SeparatorSpeltOut);
                rest = after;
            }
            (None, None) => repairs.extend((!bracketed).then_some(Repair::SeparatorMissing)),
        }
        let (value, after) = after_ai(rest, field.ai)?.split_at_checked(field.length)?;
        if !syntax::all_gs1(value) {
            return None;
        }
        code.extend([GS].into_iter().chain(field.ai.chars()).chain(value.chars()));
        rest = after;
    }
    let whole = rest.is_empty() && syntax::all_gs1(serial);
    Some((code.parse().ok().filter(|_| whole)?, repairs))
}

/// Whether `text` could as well be an identification code whose whole tail is gone.
fn may_lack_tail(text: &str, group: Option<ProductGroup>) -> bool {
    let layouts = group.map_or(LAYOUTS, |group| group.layouts().get(..1).unwrap_or_default());
    let (serial, tail) = syntax::serial_and_tail(text);
    Head::read(text).is_ok()
        && tail.is_empty()
        && layouts.iter().any(|layout| layout.serial == serial.len())
}

/// The text as valid GS1 of no known layout.
fn unusual(of: &Unwrapped) -> Option<Repaired> {
    let text = &of.text;
    syntax::check_characters(text).and_then(|()| syntax::check_fields(text)).ok()?;
    if restore_spellings(text) != *text {
        return None;
    }
    let code = MarkingCode::issued(text).ok().filter(|code| !code.is_tobacco_pack())?;
    let mut read = reading(of, code, Vec::new());
    read.warnings.push(CodeWarning::UnusualLayout);
    Some(read)
}

/// The fault of the most unwrapped text that at least begins as a code.
fn diagnose(texts: &[Unwrapped]) -> CodeError {
    let not_a_code = CodeError::at(CodeFault::NotACode, 0);
    let mut faults = texts.iter().rev().filter_map(|unwrapped| {
        let text = without_brackets(&restore_spellings(&unwrapped.text));
        let with_letters_as_separator = text.replace("GS", "\u{1d}");
        match text.find("GS") {
            Some(offset) if with_letters_as_separator.parse::<MarkingCode>().is_ok() => {
                Some(CodeError::at(CodeFault::SeparatorTypedAsLetters, offset))
            }
            _ => text.parse::<MarkingCode>().err(),
        }
    });
    faults.find(|error| *error != not_a_code).unwrap_or(not_a_code)
}

/// A rough reading of the bracketed form, good enough to name a fault.
fn without_brackets(text: &str) -> String {
    let Some(rest) = text.strip_prefix("(01)") else { return text.to_owned() };
    let tail = ["91", "92", "93", "3103", "8005"].iter();
    tail.fold(format!("01{}", rest.replacen("(21)", "21", 1)), |text, ai| {
        text.replacen(&format!("({ai})"), &format!("{GS}{ai}"), 1)
    })
}
