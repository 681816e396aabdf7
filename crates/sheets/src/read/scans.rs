use std::{
    collections::VecDeque,
    fmt,
    fs::File,
    io::{BufRead, BufReader, Cursor, Read},
    path::Path,
};

use encoding_rs::{UTF_8, WINDOWS_1251, WINDOWS_1252};
use encoding_rs_io::DecodeReaderBytesBuilder;
use markirovka_core::{MarkingCode, Result, text::fold};

use super::{
    MAX_FILE_SIZE, Row, cells, check_size,
    delimited::{SEPARATORS, declared_separator, record},
    encoding, workbook,
};

const HEADINGS: &[&str] = &[
    "code",
    "codes",
    "scan",
    "datamatrix",
    "marking code",
    "код",
    "коды",
    "км",
    "ки",
    "киз",
    "скан",
    "код маркировки",
    "коды маркировки",
    "код идентификации",
];

/// How many lines of a title may stand above a header.
const TITLE_LINES: usize = 10;

/// The rest of a longer line is skipped. No code comes near it, so the line is still refused.
const LONGEST_LINE: usize = 64 << 10;

pub(super) fn is_code_heading(cell: &str) -> bool {
    cell.len() < 200 && HEADINGS.contains(&&*fold(&cells::clean(cell)))
}

/// The scans in a file, each with its line or row, counted from 1. Empty lines are skipped.
///
/// A text file has a scan on each line, and is streamed. If it or a workbook has a header with a
/// column `code` (Код маркировки), that column is read. Scans are not repaired here: give each to
/// [`MarkingCode::repair`].
pub struct Scans<'a> {
    ahead: VecDeque<(usize, String)>,
    lines: Option<Lines<'a>>,
    /// The separator, and the place of the column of codes.
    column: Option<(char, usize)>,
}

impl<'a> Scans<'a> {
    /// The scans in the file at `path`.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let scans = File::open(&path).map_err(Into::into).and_then(Self::from_reader);
        scans.map_err(|error| error.context(path.as_ref().display()))
    }

    /// The scans that `reader` delivers.
    pub fn from_reader(reader: impl Read + 'a) -> Result<Self> {
        let mut reader = BufReader::with_capacity(1 << 16, reader);
        let mut start = Vec::new();
        reader.by_ref().take(16).read_to_end(&mut start)?;
        if workbook::is_workbook(&start) {
            reader.take(MAX_FILE_SIZE).read_to_end(&mut start)?;
            check_size(start.len() as u64)?;
            return Ok(Self { ahead: of_workbook(&start)?, lines: None, column: None });
        }
        let wide = encoding::announced(&start).filter(|encoding| *encoding != UTF_8);
        let bytes = Cursor::new(start).chain(reader);
        let reader: Box<dyn BufRead> = match wide {
            Some(_) => Box::new(BufReader::new(
                DecodeReaderBytesBuilder::new().encoding(wide).build(bytes),
            )),
            None => Box::new(bytes),
        };
        let mut scans = Self { ahead: VecDeque::new(), lines: None, column: None };
        let mut lines = Lines { reader, number: 0, after_return: false };
        scans.find_header(&mut lines)?;
        Ok(Self { lines: Some(lines), ..scans })
    }

    /// Reads no further than the first code, so that a scanner on a pipe is answered at once.
    fn find_header(&mut self, lines: &mut Lines<'_>) -> Result<()> {
        while self.ahead.len() < TITLE_LINES
            && let Some((number, line)) = lines.next()?
        {
            let header = |separator: u8| {
                let (cells, _) = record(&line, separator.into())?;
                Some((
                    cells.len(),
                    (separator.into(), cells.iter().position(|cell| is_code_heading(cell))?),
                ))
            };
            if let Some((width, column)) = SEPARATORS.into_iter().filter_map(header).max() {
                // In a single column, a comma or semicolon is part of the code.
                self.column = (width > 1).then_some(column);
                self.ahead.clear();
                break;
            }
            let is_code = MarkingCode::repair(&line, None).is_ok();
            self.ahead.extend(declared_separator(&line).is_none().then_some((number, line)));
            if is_code {
                break;
            }
        }
        Ok(())
    }
}

fn of_workbook(bytes: &[u8]) -> Result<VecDeque<(usize, String)>> {
    let place = |row: &Row| row.cells.iter().position(|cell| is_code_heading(cell));
    let rows = workbook::rows(bytes, |row| place(row).is_some())?;
    let header =
        rows.iter().take(TITLE_LINES).enumerate().find_map(|(at, row)| Some((at + 1, place(row)?)));
    let by_content = || {
        let holds_code = |cell: &String| MarkingCode::repair(cell, None).is_ok();
        (
            0,
            rows.iter()
                .take(TITLE_LINES)
                .find_map(|row| row.cells.iter().position(holds_code))
                .unwrap_or(0),
        )
    };
    let (first, column) = header.unwrap_or_else(by_content);
    Ok(rows.iter().skip(first).map(|row| (row.number, row.cell(column).to_owned())).collect())
}

impl Iterator for Scans<'_> {
    type Item = Result<(usize, String)>;

    fn next(&mut self) -> Option<Self::Item> {
        if let Some(scan) = self.ahead.pop_front() {
            return Some(Ok(scan));
        }
        loop {
            let (number, line) = match self.lines.as_mut()?.next().transpose()? {
                Ok(line) => line,
                Err(error) => {
                    self.lines = None;
                    return Some(Err(error));
                }
            };
            match self
                .column
                .and_then(|(separator, place)| Some((record(&line, separator)?.0, place)))
            {
                Some((cells, _)) if cells.iter().all(|cell| cell.trim().is_empty()) => {}
                Some((cells, place)) => {
                    return Some(Ok((number, cells.into_iter().nth(place).unwrap_or_default())));
                }
                None => return Some(Ok((number, line))),
            }
        }
    }
}

struct Lines<'a> {
    reader: Box<dyn BufRead + 'a>,
    number: usize,
    /// The last line ended in a carriage return, so a line feed now belongs to it.
    after_return: bool,
}

impl Lines<'_> {
    /// The next line that is not empty.
    fn next(&mut self) -> Result<Option<(usize, String)>> {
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

impl fmt::Debug for Scans<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Scans").finish_non_exhaustive()
    }
}
