//! The grammar that all the code parsers share. Nothing here allocates.

use super::{
    CodeError, CodeFault, GS,
    identifiers::next_field,
    layout::{LAYOUTS, Layout, is_measure},
};
use crate::Gtin;

/// Where the serial starts after `01`, the GTIN and `21`.
pub(super) const SERIAL_START: usize = 18;
pub(super) const MAX_SERIAL: usize = 20;
pub(super) const PACK_SERIAL_START: usize = 14;
pub(super) const PACK_SERIAL_END: usize = 21;
pub(super) const PACK_LENGTH: usize = 29;

/// Whether `byte` is one of GS1's 82 characters.
pub(super) fn is_gs1(byte: u8) -> bool {
    // Plain comparisons, so that a run of them is vectorised.
    let printable = byte.wrapping_sub(b'!') <= b'z' - b'!';
    let excluded = (byte.wrapping_sub(b'#') <= 1)
        | (byte == b'@')
        | (byte.wrapping_sub(b'[') <= b'^' - b'[')
        | (byte == b'`');
    printable & !excluded
}

pub(super) fn all_gs1(text: &str) -> bool {
    text.bytes().fold(true, |all, byte| all & is_gs1(byte))
}

/// Checks the characters of `text`, which may hold separators.
pub(super) fn check_characters(text: &str) -> Result<(), CodeError> {
    count_separators(text).map(drop)
}

/// Checks the characters of `text`, and counts its separators up to 255.
pub(super) fn count_separators(text: &str) -> Result<usize, CodeError> {
    let allowed = |byte: u8| is_gs1(byte) | (byte == GS as u8);
    let mut all_allowed = true;
    let mut separators = 0_u8;
    // Whole blocks are checked at once, so the last one is filled up with a harmless character.
    let (blocks, rest) = text.as_bytes().as_chunks::<16>();
    let mut last = [b'0'; 16];
    if let Some(start) = last.get_mut(..rest.len()) {
        start.copy_from_slice(rest);
    }
    for block in blocks.iter().chain([&last]) {
        all_allowed &= block.iter().fold(true, |all, byte| all & allowed(*byte));
        let in_block: u8 = block.iter().map(|byte| u8::from(*byte == GS as u8)).sum();
        separators = separators.saturating_add(in_block);
    }
    if all_allowed {
        return Ok(separators.into());
    }
    let offset = text.bytes().position(|byte| !allowed(byte)).unwrap_or_default();
    Err(CodeError::at(CodeFault::InvalidCharacter, offset))
}

/// The GTIN and the place of the serial.
#[derive(Debug, Clone, Copy)]
pub(super) struct Head {
    pub(super) gtin: Gtin,
    pub(super) is_pack: bool,
}

impl Head {
    /// Reads `01` GTIN `21`, or else the bare GTIN of a pack code.
    ///
    /// The first wins even when it is faulty: a long code cut to 29 characters must not pass for
    /// a pack.
    // Passing the digits from call to call through memory took a quarter of a parse.
    #[inline(always)]
    pub(super) fn read(text: &str) -> Result<Self, CodeError> {
        let bytes = text.as_bytes();
        let digits_at = |start: usize| {
            let digits: &[u8; 14] = bytes.get(start..)?.first_chunk()?;
            digits.iter().fold(true, |all, byte| all & byte.is_ascii_digit()).then_some(*digits)
        };
        let has_ais = bytes.starts_with(b"01") && bytes.get(16..SERIAL_START) == Some(b"21");
        let is_as_long_as_a_pack = (SERIAL_START..=PACK_LENGTH).contains(&bytes.len());
        let (digits, is_pack, check_at) = if has_ais && let Some(digits) = digits_at(2) {
            (digits, false, 15)
        } else if is_as_long_as_a_pack && let Some(digits) = digits_at(0) {
            (digits, true, 13)
        } else if bytes.len() < SERIAL_START && bytes.starts_with(b"01") {
            return Err(CodeError::at(CodeFault::CutShort, bytes.len()));
        } else {
            return Err(CodeError::at(CodeFault::NotACode, 0));
        };
        let gtin = Gtin::from_digits(digits);
        let gtin = gtin.ok_or(CodeError::at(CodeFault::WrongCheckDigit, check_at))?;
        Ok(Self { gtin, is_pack })
    }
}

/// The serial and the tail, which starts with its separator, of a code that has a [`Head`].
pub(super) fn serial_and_tail(text: &str) -> (&str, &str) {
    let rest = text.get(SERIAL_START..).unwrap_or_default();
    let end = rest.bytes().position(|byte| byte == GS as u8).unwrap_or(rest.len());
    rest.split_at_checked(end).unwrap_or((rest, ""))
}

/// Whether a code with a [`Head`] and valid characters has one of the known layouts. The number of
/// its `separators` shows that none stands inside the serial or a value.
pub(super) fn fits_a_layout(text: &str, separators: usize) -> bool {
    LAYOUTS.iter().any(|layout| match after_tail(text, layout) {
        Some("") => separators == layout.tail.len(),
        Some(rest) => {
            separators == layout.tail.len() + 1 && rest.strip_prefix(GS).is_some_and(is_measure)
        }
        None => false,
    })
}

/// What follows the fields of `layout`, if each stands in its place.
fn after_tail<'a>(text: &'a str, layout: &Layout) -> Option<&'a str> {
    let mut rest = text.get(SERIAL_START + layout.serial..)?;
    for field in layout.tail {
        let (ai, after_ai) = rest.strip_prefix(GS)?.split_at_checked(field.ai.len())?;
        let (value, after_value) = after_ai.split_at_checked(field.length)?;
        if !ai.bytes().eq(field.ai.bytes()) || !field.accepts(value) {
            return None;
        }
        rest = after_value;
    }
    Some(rest)
}

/// Checks a code of no known layout against GS1's own rules and the lengths of 91, 92 and 93.
pub(super) fn check_fields(text: &str) -> Result<(), CodeError> {
    let (serial, mut rest) = serial_and_tail(text);
    if serial.len() > MAX_SERIAL || (serial.is_empty() && !rest.is_empty()) {
        return Err(CodeError::at(CodeFault::WrongLength, SERIAL_START));
    }
    let mut seen = [false; 3];
    while !rest.is_empty() {
        let field = rest.strip_prefix(GS).unwrap_or(rest);
        let offset = text.len() - field.len();
        let (ai, after) = next_field(field).map_err(|fault| match fault {
            CodeFault::CutShort => CodeError::at(fault, text.len()),
            _ => CodeError::at(fault, offset),
        })?;
        let slot = ["91", "92", "93"].iter().zip(&mut seen).find(|(check, _)| **check == ai);
        if slot.is_some_and(|(_, seen)| std::mem::replace(seen, true)) {
            return Err(CodeError::at(CodeFault::UnknownLayout, offset));
        }
        rest = after;
    }
    match seen {
        [true, true, false] | [false, false, true] => Ok(()),
        [_, false, false] => Err(CodeError::at(CodeFault::CutShort, text.len())),
        _ => Err(CodeError::at(CodeFault::UnknownLayout, SERIAL_START + serial.len())),
    }
}
