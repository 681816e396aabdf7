mod columns;
mod json;
mod lines;

use std::{
    collections::VecDeque,
    fmt,
    fs::File,
    io::{BufRead, BufReader, Cursor, Read},
    path::Path,
};

use columns::ScanColumns;
use encoding_rs::UTF_8;
use encoding_rs_io::DecodeReaderBytesBuilder;
use lines::Lines;
use markirovka_core::{Error, IdentificationCode, Problem, Result};

use super::{
    MAX_FILE_SIZE, ReadOptions, Row,
    cells::is_code,
    column_letters,
    delimited::{SEPARATORS, declared_separator, record},
    encoding, formats,
    grid::check_file_size,
    header::folded,
    source::{self, Promise, Remarks},
    workbook,
};
use crate::names::code_tier;

/// How many lines of a title may stand above a header.
const TITLE_LINES: usize = 10;

/// The scans in a file, each with its line or row, counted from 1. Empty lines are skipped.
///
/// A text file has a scan on each line, and is streamed. If it or a workbook has a header with a
/// column `code` (Код маркировки), that column is read, and with no header every column of codes. Of a
/// JSON file the codes are read, and counted in place of lines. Scans are not repaired here: give each to
/// [`MarkingCode::repair`](markirovka_core::MarkingCode::repair).
pub struct Scans<'a> {
    ahead: VecDeque<(usize, String)>,
    lines: Option<Lines<'a>>,
    /// `None` if a line is one scan, in which a comma or a semicolon is part of the code.
    separator: Option<char>,
    columns: ScanColumns,
    remarks: Remarks,
}

impl<'a> Scans<'a> {
    /// The scans in the file at `path`.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        Self::open_with(path, &ReadOptions::default())
    }

    /// As [`open`](Self::open), with choices.
    pub fn open_with(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Self> {
        let scans = File::open(&path)
            .map_err(Into::into)
            .and_then(|file| Self::from_reader_with(file, options));
        scans.map_err(|error| error.context(path.as_ref().display()))
    }

    /// The scans that `reader` delivers.
    pub fn from_reader(reader: impl Read + 'a) -> Result<Self> {
        Self::from_reader_with(reader, &ReadOptions::default())
    }

    /// As [`from_reader`](Self::from_reader), with choices.
    pub fn from_reader_with(reader: impl Read + 'a, options: &ReadOptions) -> Result<Self> {
        let mut scans = Self {
            ahead: VecDeque::new(),
            lines: None,
            separator: None,
            columns: ScanColumns::default(),
            remarks: Remarks::default(),
        };
        let mut reader = BufReader::with_capacity(1 << 16, reader);
        let mut start = Vec::new();
        reader.by_ref().take(16).read_to_end(&mut start)?;
        formats::check(&[&start, reader.buffer()].concat())?;
        if workbook::is_workbook(&start) || json::is_json(&start) {
            reader.take(MAX_FILE_SIZE).read_to_end(&mut start)?;
            check_file_size(start.len() as u64)?;
            if workbook::is_workbook(&start) {
                scans.read_workbook(&start, options)?;
            } else {
                let (codes, are_identification) = json::codes(&start)?;
                scans.ahead = (1..).zip(codes).collect();
                scans.columns.are_identification = are_identification;
            }
            return Ok(scans);
        }
        let wide = encoding::announced(&start).filter(|encoding| *encoding != UTF_8);
        let bytes = Cursor::new(start).chain(reader);
        let reader: Box<dyn BufRead> = match wide {
            Some(_) => Box::new(BufReader::new(
                DecodeReaderBytesBuilder::new().encoding(wide).build(bytes),
            )),
            None => Box::new(bytes),
        };
        let mut lines = Lines::new(reader);
        scans.read_start(&mut lines, options)?;
        scans.lines = Some(lines);
        Ok(scans)
    }

    /// Whether the heading says that these are identification codes, which have no tail.
    pub fn are_identification_codes(&self) -> bool {
        self.columns.are_identification
    }

    /// The worksheets and columns that are not read, and the hidden rows that are.
    pub fn warnings(&self) -> Vec<Problem> {
        self.remarks.lenient()
    }

    /// Fails if a person may see other scans than these, as on another worksheet or under a filter.
    /// Call it before the scans are used for anything that cannot be undone.
    pub fn check_unambiguous(&self) -> Result<()> {
        self.remarks.strict().map(drop)
    }

    /// Reads no further than the first code, so that a scanner on a pipe is answered at once.
    fn read_start(&mut self, lines: &mut Lines<'_>, options: &ReadOptions) -> Result<()> {
        let mut before = Vec::new();
        while before.len() < TITLE_LINES
            && let Some((number, line)) = lines.next()?
        {
            let splits = SEPARATORS
                .into_iter()
                .filter_map(|it| Some((record(&line, it.into())?.0, char::from(it))));
            let mut splits: Vec<_> = splits.collect();
            splits.sort_by_key(|(cells, _)| std::cmp::Reverse(cells.len()));
            let has_code = is_code(&line)
                || splits.iter().flat_map(|(cells, _)| cells).any(|cell| is_code(cell));
            if has_code {
                if self.columns.width().is_none() {
                    self.split_as_this(&line, &splits);
                } else if let Some((cells, _)) =
                    splits.iter().find(|(_, it)| Some(*it) == self.separator)
                {
                    self.note_rivals(&borrowed(cells));
                }
                before.push((number, line));
                break;
            }
            let header = |(cells, separator): &(Vec<String>, char)| {
                Some((
                    ScanColumns::of_header(&borrowed(cells), &options.columns)?,
                    (cells.len() > 1).then_some(*separator),
                ))
            };
            if let Some((columns, separator)) = splits.iter().find_map(header) {
                self.columns = columns;
                self.separator = separator;
                before.clear();
            } else if declared_separator(&line).is_none() {
                before.push((number, line));
            }
        }
        for (number, line) in before {
            self.take_line(number, line);
        }
        Ok(())
    }

    /// With no header, a line has columns if it is no code as a whole and one of its cells is.
    fn split_as_this(&mut self, line: &str, splits: &[(Vec<String>, char)]) {
        let is_whole = |text: &str| markirovka_core::PackageCode::scanned(text, None).is_ok();
        let is_tabbed = line.trim().contains('\t');
        if !is_tabbed && (is_whole(line) || IdentificationCode::listed(line, None).is_ok()) {
            return;
        }
        let has_code = |(cells, separator): &&(Vec<String>, char)| {
            cells.len() > 1
                && if is_tabbed {
                    *separator == '\t'
                } else {
                    cells.iter().any(|cell| is_whole(cell))
                }
        };
        if let Some((cells, separator)) = splits.iter().find(has_code) {
            self.columns = ScanColumns::of_data(&borrowed(cells));
            self.separator = Some(*separator);
        }
    }

    fn note_rivals(&mut self, cells: &[&str]) {
        for title in self.columns.rivals_in(cells) {
            let message = format!(
                "the column \"{title}\" holds other codes, which are not read; --column chooses"
            );
            if code_tier(&folded(title)).is_some() {
                self.remarks.doubt(message);
            } else {
                self.remarks.warn(message);
            }
        }
    }

    fn take_line(&mut self, number: usize, line: String) {
        let cells = self.separator.and_then(|separator| Some(record(&line, separator)?.0));
        // More cells than headings show a separator inside a code, which must not be cut there.
        let fits = |cells: &Vec<String>| {
            self.columns.width().is_none_or(|width| {
                cells.iter().skip(width).all(|it| it.trim().is_empty() || is_code(it))
            })
        };
        let Some(cells) = cells.filter(fits) else { return self.ahead.push_back((number, line)) };
        if cells.iter().any(|cell| !cell.trim().is_empty()) {
            for position in self.columns.scans_in(&borrowed(&cells)) {
                self.ahead.push_back((number, cells.get(position).cloned().unwrap_or_default()));
            }
        }
    }

    fn read_workbook(&mut self, bytes: &[u8], options: &ReadOptions) -> Result<()> {
        let has_code = |row: &Row| row.cells().any(is_code);
        let header = |rows: &[Row]| {
            let above_data =
                rows.iter().take(TITLE_LINES).take_while(|row| !has_code(row)).enumerate();
            let headers = above_data.filter_map(|(at, row)| {
                Some((
                    at,
                    ScanColumns::of_header(&row.cells().collect::<Vec<_>>(), &options.columns)?,
                ))
            });
            headers.last()
        };
        let promise = |rows: &[Row]| match (rows.iter().any(has_code), header(rows)) {
            (true, _) => Promise::Table,
            (false, Some(_)) => Promise::Heading,
            (false, None) if rows.is_empty() => Promise::Empty,
            (false, None) => Promise::Text,
        };
        let (grid, remarks) = source::read_workbook(bytes, options, promise)?;
        self.remarks = remarks;
        let first_data: Vec<_> =
            grid.rows.iter().find(|row| has_code(row)).into_iter().flat_map(Row::cells).collect();
        let (start, columns) = match header(&grid.rows) {
            Some((position, columns)) => (position + 1, columns),
            None => (0, ScanColumns::of_data(&first_data)),
        };
        self.columns = columns;
        self.note_rivals(&first_data);
        for row in grid.rows.iter().skip(start) {
            for position in self.columns.scans_in(&row.cells().collect::<Vec<_>>()) {
                if let Some(cause) = grid.look.faults.get(&(row.number, position)) {
                    return Err(Error::invalid(format!(
                        "row {}, column {}: {cause}",
                        row.number,
                        column_letters(position)
                    )));
                }
                self.ahead.push_back((row.number, row.cell(position).to_owned()));
            }
        }
        Ok(())
    }
}

fn borrowed(cells: &[String]) -> Vec<&str> {
    cells.iter().map(String::as_str).collect()
}

impl Iterator for Scans<'_> {
    type Item = Result<(usize, String)>;

    fn next(&mut self) -> Option<Self::Item> {
        while self.ahead.is_empty() {
            match self.lines.as_mut()?.next().transpose()? {
                Ok((number, line)) => self.take_line(number, line),
                Err(error) => {
                    self.lines = None;
                    return Some(Err(error));
                }
            }
        }
        self.ahead.pop_front().map(Ok)
    }
}

impl fmt::Debug for Scans<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Scans").finish_non_exhaustive()
    }
}
