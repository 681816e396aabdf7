//! Why a text could not be repaired.

use super::{
    CodeError, CodeFault, GS, MarkingCode,
    identification::is_sscc,
    unwrap::{Unwrapped, restore_spellings},
};
use crate::{Gtin, Sscc};

/// Where a code's GTIN ends.
const GTIN_END: usize = 16;

/// The fault of the most unwrapped text that at least begins as a code.
pub(super) fn diagnose(texts: &[Unwrapped]) -> CodeError {
    let not_a_code = CodeError::at(CodeFault::NotACode, 0);
    let trimmed = texts.iter().rev().filter(|it| it.text.trim() == it.text);
    let mut faults =
        trimmed.filter_map(|it| fault_of(&without_brackets(&restore_spellings(&it.text))));
    faults.find(|error| *error != not_a_code).unwrap_or(not_a_code)
}

fn fault_of(text: &str) -> Option<CodeError> {
    if let Some(offset) = text.find("GS")
        && text.replace("GS", "\u{1d}").parse::<MarkingCode>().is_ok()
    {
        return Some(CodeError::at(CodeFault::SeparatorTypedAsLetters, offset));
    }
    let error = text.parse::<MarkingCode>().err()?;
    let is_gtin_at =
        |start: usize| text.get(start..start + 14).is_some_and(|it| it.parse::<Gtin>().is_ok());
    let after_gtin = text.get(GTIN_END..).filter(|_| text.starts_with("01") && is_gtin_at(2));
    let is_number = !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
    let (fault, offset) = match after_gtin {
        Some(rest) if rest.starts_with("21") || rest.len() < 2 => return Some(error),
        Some(rest) if rest.starts_with(GS) => (CodeFault::SeparatorAfterGtin, GTIN_END),
        Some(_) => (CodeFault::NoSerial, GTIN_END),
        None if is_sscc(text) && text.parse::<Sscc>().is_err() && text.len() >= 18 => {
            (CodeFault::WrongSsccCheckDigit, text.len() - 1)
        }
        None if text.parse::<Gtin>().is_ok() => (CodeFault::OnlyGtin, 0),
        None if is_gtin_at(0) && text.get(14..16) == Some("21") && text.len() > 21 => {
            (CodeFault::LacksPrefix, 0)
        }
        None if is_number && !text.starts_with("01") && !is_gtin_at(0) => {
            (CodeFault::OtherNumber, 0)
        }
        None => return Some(error),
    };
    Some(CodeError::at(fault, offset))
}

/// A rough reading of the bracketed form, good enough to name a fault or a unit.
pub(super) fn without_brackets(text: &str) -> String {
    let Some(rest) = text.strip_prefix("(01)") else { return text.to_owned() };
    let mut text = match rest.split_once("(21)") {
        Some((gtin, serial)) => format!("01{}21{serial}", gtin.trim_end()),
        None => format!("01{rest}"),
    };
    for ai in ["91", "92", "93", "3103", "8005"] {
        text = text.replacen(&format!("({ai})"), &format!("{GS}{ai}"), 1);
    }
    text
}
