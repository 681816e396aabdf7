//! Files of formats that are not read.

use markirovka_core::{Error, Result};

const SIGNATURES: &[(&[u8], &str)] = &[
    (b"%PDF", "a PDF document"),
    (b"\x89PNG", "a PNG picture"),
    (b"\xff\xd8\xff", "a JPEG picture"),
    (b"GIF8", "a GIF picture"),
    (b"II*\0", "a TIFF picture"),
    (b"MM\0*", "a TIFF picture"),
    (b"%!PS", "a PostScript (EPS) file"),
    (b"\xc5\xd0\xd3\xc6", "a PostScript (EPS) file"),
    (b"{\\rtf", "an RTF document"),
    (b"MOXCEL", "a 1C table (MXL)"),
    (b"Rar!", "a RAR archive"),
    (b"7z\xbc\xaf", "a 7-Zip archive"),
    (b"\x1f\x8b", "a gzip archive"),
    (b"SQLite format", "a SQLite database"),
    (b"^XA", "a ZPL print file"),
];

/// Refuses a file whose first bytes show a format that is not read.
pub(super) fn check(start: &[u8]) -> Result<()> {
    if let Some((_, format)) = SIGNATURES.iter().find(|(signature, _)| start.starts_with(signature))
    {
        return Err(not_read(format));
    }
    let start = start.get(..2048).unwrap_or(start);
    // Markup is ASCII in every encoding, but for the zeros of UTF-16.
    let ascii = start.iter().filter(|byte| byte.is_ascii() && **byte != 0);
    let text: String = ascii.map(|byte| char::from(byte.to_ascii_lowercase())).collect();
    let text = text.trim_start();
    let begins_with = |starts: &[&str]| starts.iter().any(|start| text.starts_with(start));
    if text.starts_with('<') && text.contains("urn:schemas-microsoft-com:office:spreadsheet") {
        Err(not_read("an Excel 2003 XML spreadsheet"))
    } else if begins_with(&[
        "<html",
        "<!doctype html",
        "<table",
        "<meta",
        "<head",
        "<body",
        "mime-version:",
    ]) {
        Err(not_read("an HTML page"))
    } else if begins_with(&["<?xml", "<svg"]) {
        Err(not_read("an XML document"))
    } else {
        Ok(())
    }
}

pub(super) fn not_read(format: &str) -> Error {
    Error::invalid(format!(
        "this is {format}, which is not read; save or export its table as XLSX or CSV"
    ))
}
