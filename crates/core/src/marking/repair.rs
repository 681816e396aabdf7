use serde::Serialize;

use super::{
    CodeError, CodeFault, GS, MarkingCode, ProductGroup,
    diagnosis::diagnose,
    doubts::with_doubts,
    layout::{LAYOUTS, Layout, is_measure, is_usual_serial},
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
    /// Its key or signature shows that the letter case is swapped, so it names another unit.
    CapsLock,
    /// It reads as a tobacco pack's code, and also as another code that has lost its `01`.
    MayLackPrefix,
}

impl CodeWarning {
    /// Whether the code itself may be another than the one on the label.
    pub fn casts_doubt(self) -> bool {
        matches!(self, Self::CapsLock | Self::MayLackPrefix)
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
        with_doubts(Self::undo_damage(text, group)?, group)
    }

    fn undo_damage(text: &str, group: Option<ProductGroup>) -> Result<Repaired, CodeError> {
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
            readings = texts.iter().flat_map(unusual).collect();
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
        if !repairs.contains(&repair) {
            repairs.push(repair);
        }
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
    let of_group = group.map_or(&[][..], ProductGroup::layouts);
    let only_of_group = of_group.iter().filter(|layout| !LAYOUTS.contains(layout));
    let mut readings = Vec::new();
    for layout in LAYOUTS.iter().chain(only_of_group) {
        let Some(fitted) = fit(&of.text, layout) else { continue };
        let is_guess = fitted.repairs.contains(&Repair::SeparatorMissing);
        if is_guess && group.is_some() && !of_group.contains(layout) {
            continue;
        }
        let mut read = reading(of, fitted.code, fitted.repairs);
        read.warnings.extend(fitted.warnings);
        readings.push(read);
    }
    readings
}

/// Walks `text` by the lengths of `layout`, so that a separator is restored only where one belongs.
fn fit(text: &str, layout: &Layout) -> Option<Repaired> {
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
        rest = after_separator(rest, bracketed, &mut repairs);
        let (value, after) = after_ai(rest, field.ai)?.split_at_checked(field.length)?;
        if !syntax::all_gs1(value) || !field.accepts(value) {
            return None;
        }
        code.extend([GS].into_iter().chain(field.ai.chars()).chain(value.chars()));
        rest = after;
    }

    let mut warnings = Vec::new();
    if !rest.is_empty() {
        let fields = after_separator(rest, bracketed, &mut repairs);
        let is_separated = bracketed || fields.len() < rest.len();
        let fields = if bracketed {
            without_brackets(fields)?
        } else {
            restore_spellings(fields).replace(' ', "\u{1d}")
        };
        // With no separator before it, only a measure is sure to be a field.
        if !is_measure(&fields) {
            warnings.push(CodeWarning::UnusualLayout);
            if !is_separated {
                return None;
            }
        }
        code.push(GS);
        code.push_str(&fields);
        syntax::check_characters(&code).and_then(|()| syntax::check_fields(&code)).ok()?;
    }
    let code = MarkingCode::issued(&code).ok().filter(|code| !code.is_tobacco_pack())?;
    syntax::all_gs1(serial).then_some(Repaired { code, repairs, warnings })
}

/// What follows the separator that belongs at the start of `text`, in whatever form it is there.
fn after_separator<'a>(text: &'a str, bracketed: bool, repairs: &mut Vec<Repair>) -> &'a str {
    if let Some(after) = text.strip_prefix(GS) {
        return after;
    }
    if let Some(after) = after_spelling(text).or_else(|| text.strip_prefix([' ', '\u{a0}'])) {
        repairs.push(Repair::SeparatorSpeltOut);
        return after;
    }
    if !bracketed {
        repairs.push(Repair::SeparatorMissing);
    }
    text
}

/// `(17)251231(240)AB` with separators for brackets. A value that holds a bracket is refused.
fn without_brackets(text: &str) -> Option<String> {
    let mut fields = Vec::new();
    for field in text.strip_prefix('(')?.split('(') {
        let (ai, value) = field.split_once(')')?;
        let field = format!("{ai}{}", value.trim_end_matches([' ', GS]));
        if super::identifiers::next_field(&field) != Ok((ai, "")) {
            return None;
        }
        fields.push(field);
    }
    Some(fields.join("\u{1d}"))
}

/// Whether `text` could as well be an identification code whose whole tail is gone.
fn may_lack_tail(text: &str, group: Option<ProductGroup>) -> bool {
    let layouts = group.map_or(LAYOUTS, |group| group.layouts().get(..1).unwrap_or_default());
    let (serial, tail) = syntax::serial_and_tail(text);
    Head::read(text).is_ok()
        && tail.is_empty()
        && layouts.iter().any(|layout| layout.serial == serial.len())
}

/// Every way to read the text as valid GS1 of no known layout.
fn unusual(of: &Unwrapped) -> Vec<Repaired> {
    let text = &of.text;
    let restored = restore_spellings(text);
    let mut candidates = Vec::new();
    if text.contains(GS) {
        // A spelling beside a real separator may be damage or data, and no layout can tell which.
        if restored == *text {
            candidates.push(restored);
        }
    } else if restored != *text {
        candidates.push(restored);
        // `<GS>` is legal inside a serial.
        for layout in LAYOUTS {
            if let Some((head, tail)) = text.split_at_checked(SERIAL_START + layout.serial)
                && after_spelling(tail).is_some()
            {
                candidates.push(format!("{head}{}", restore_spellings(tail)));
            }
        }
    } else {
        let spaced = text.replace(' ', "\u{1d}");
        if is_usual_serial(syntax::serial_and_tail(&spaced).0) {
            candidates.push(spaced);
        }
    }
    let read = |candidate: String| {
        syntax::check_characters(&candidate)
            .and_then(|()| syntax::check_fields(&candidate))
            .ok()?;
        let code = MarkingCode::issued(&candidate).ok().filter(|code| !code.is_tobacco_pack())?;
        let spelt = (candidate != *text).then_some(Repair::SeparatorSpeltOut);
        let mut read = reading(of, code, Vec::from_iter(spelt));
        read.warnings.push(CodeWarning::UnusualLayout);
        Some(read)
    };
    candidates.into_iter().filter_map(read).collect()
}
