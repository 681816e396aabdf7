//! The lines of a text file of scans, whatever their ends and their encoding.

use std::io::BufRead;

use encoding_rs::{WINDOWS_1251, WINDOWS_1252};
use markirovka_core::Result;

/// The rest of a longer line is skipped. No code comes near it, so the line is still refused.
const LONGEST_LINE: usize = 64 << 10;

pub(super) struct Lines<'a> {
    reader: Box<dyn BufRead + 'a>,
    number: usize,
    /// The last line ended in a carriage return, so a line feed now belongs to it.
    after_return: bool,
}

impl<'a> Lines<'a> {
    pub(super) fn new(reader: Box<dyn BufRead + 'a>) -> Self {
        Self { reader, number: 0, after_return: false }
    }

    /// The next line that is not empty.
    pub(super) fn next(&mut self) -> Result<Option<(usize, String)>> {
        while let Some(bytes) = self.next_bytes()? {
            self.number += 1;
            let mut line = decode(bytes);
            if self.number == 1 && line.starts_with('\u{feff}') {
                line.remove(0);
            }
            // An empty row of a CSV file is its separators, and DOS ends a file with Ctrl-Z.
            if !line.chars().all(|c| c.is_whitespace() || ",;\u{1a}".contains(c)) {
                return Ok(Some((self.number, line)));
            }
        }
        Ok(None)
    }

    fn next_bytes(&mut self) -> Result<Option<Vec<u8>>> {
        let mut line = Vec::new();
        loop {
            let available = self.reader.fill_buf()?;
            if std::mem::take(&mut self.after_return) && available.first() == Some(&b'\n') {
                self.reader.consume(1);
                continue;
            }
            if available.is_empty() {
                return Ok((!line.is_empty()).then_some(line));
            }
            let end = available.iter().position(|byte| matches!(byte, b'\n' | b'\r'));
            let length = end.unwrap_or(available.len());
            line.extend_from_slice(
                available.get(..length.min(LONGEST_LINE - line.len())).unwrap_or_default(),
            );
            self.after_return = available.get(length) == Some(&b'\r');
            self.reader.consume(length + usize::from(end.is_some()));
            if end.is_some() {
                return Ok(Some(line));
            }
        }
    }
}

/// Byte E8 is a scanner's FNC1 among Latin letters, and `и` in a code typed in Russian.
fn decode(line: Vec<u8>) -> String {
    String::from_utf8(line).unwrap_or_else(|error| {
        let bytes = error.as_bytes();
        let is_fnc1 = bytes.iter().all(|byte| byte.is_ascii() || *byte == 0xe8);
        if is_fnc1 { WINDOWS_1252 } else { WINDOWS_1251 }
            .decode_without_bom_handling(bytes)
            .0
            .into_owned()
    })
}
