use std::borrow::Cow;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{
    Encoding, IBM866, KOI8_U, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1251, WINDOWS_1252,
};
use markirovka_core::{Error, Result};

/// The encoding that a file's first bytes announce: by a mark, or by the zeros of UTF-16.
pub(super) fn announced(start: &[u8]) -> Option<&'static Encoding> {
    let start = start.get(..4096).unwrap_or(start);
    // Latin and Cyrillic letters have 0 and 4 as their high bytes, and other text has neither.
    let high_bytes =
        |first| start.iter().skip(first).step_by(2).filter(|byte| matches!(byte, 0 | 4)).count();
    let unmarked = [(1, UTF_16LE), (0, UTF_16BE)]
        .into_iter()
        .find(|(first, _)| high_bytes(*first) * 3 > start.len());
    Encoding::for_bom(start)
        .map(|(encoding, _)| encoding)
        .or(unmarked.map(|(_, encoding)| encoding))
}

/// The text of a file in any encoding that a sheet may have.
#[doc(hidden)]
pub fn decode_text(bytes: &[u8]) -> Result<String> {
    decode(bytes).map(|(text, _)| text.into_owned())
}

/// The text of a file, and whether it was saved in a code page.
pub(super) fn decode(bytes: &[u8]) -> Result<(Cow<'_, str>, bool)> {
    let encoding = announced(bytes)
        .unwrap_or_else(|| if is_mostly_utf8(bytes) { UTF_8 } else { code_page(bytes) });
    let (text, is_damaged) = encoding.decode_with_bom_removal(bytes);
    if let Some(place) =
        text.find(|c| c == '\0' || (is_damaged && c == char::REPLACEMENT_CHARACTER))
    {
        let line = text.bytes().take(place).filter(|byte| *byte == b'\n').count() + 1;
        return Err(Error::invalid(format!(
            "line {line} has a byte that is not {} text; save the sheet as XLSX or as CSV in UTF-8",
            encoding.name()
        )));
    }
    Ok((text, encoding.is_single_byte()))
}

/// A few bad bytes in UTF-8 are damage. Reading such a file as a code page would garble all of it.
fn is_mostly_utf8(bytes: &[u8]) -> bool {
    if str::from_utf8(bytes).is_ok() {
        return true;
    }
    let mut good = 0;
    let mut bad = 0;
    for chunk in bytes.utf8_chunks() {
        good += chunk.valid().chars().filter(|c| !c.is_ascii()).count();
        bad += chunk.invalid().len();
    }
    bad <= good
}

fn code_page(bytes: &[u8]) -> &'static Encoding {
    let sample = bytes.get(..1 << 16).unwrap_or(bytes);
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(sample, sample.len() == bytes.len());
    let guess = detector.guess(Some(b"ru"), Utf8Detection::Deny);
    // A little text in capitals can pass for KOI8, which offices have long stopped using.
    let is_sure = guess != KOI8_U || sample.iter().filter(|byte| !byte.is_ascii()).count() > 200;
    if is_sure && [IBM866, KOI8_U, WINDOWS_1252].contains(&guess) { guess } else { WINDOWS_1251 }
}
