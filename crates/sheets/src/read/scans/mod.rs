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
    asides::is_total,
    cells::is_code,
    column_letters,
    delimited::{SEPARATORS, declared_separator, record},
    encoding, formats,
    grid::check_file_size,
    merges::narrow_wide_columns,
    source::{self, Promise, Remarks, row_list},
    workbook,
};

/// How many lines of a title may stand above a header.
const TITLE_LINES: usize = 10;

/// How many lines of a table are read at once, to see what its other columns hold.
const SAMPLE_LINES: usize = 10_000;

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
    /// The rows that were skipped as totals.
    totals: Vec<usize>,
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
            totals: Vec::new(),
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

    /// The worksheets and columns that are not read, and the hidden rows that are. Of a text file they
    /// cover the first 10,000 lines, and the lines that have been taken since.
    pub fn warnings(&self) -> Vec<Problem> {
        self.all_remarks().lenient()
    }

    /// Fails if a person may see other scans than these, as on another worksheet or under a filter.
    /// Call it before the scans are used for anything that cannot be undone.
    pub fn check_unambiguous(&self) -> Result<()> {
        self.all_remarks().strict().map(drop)
    }

    fn all_remarks(&self) -> Remarks {
        let mut remarks = self.remarks.clone();
        if !self.totals.is_empty() {
            remarks.warn(format!("skipped as a total: {}", row_list(&self.totals)));
        }
        self.columns.remark_on_unread(&mut remarks);
        remarks
    }

    /// With no header of several columns it reads no further than the first code, so that a scanner on a
    /// pipe is answered at once.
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
        if self.columns.width().is_some_and(|width| width > 1) {
            for _ in 0..SAMPLE_LINES {
                let Some((number, line)) = lines.next()? else { break };
                self.take_line(number, line);
            }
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
            self.take_row(number, &borrowed(&cells));
        }
    }

    /// Takes the row's scans, and gives their positions.
    fn take_row(&mut self, number: usize, cells: &[&str]) -> Vec<usize> {
        // Once lines are streamed the warnings may have been shown, so a total is refused as a scan.
        let is_streamed = self.lines.is_some();
        if !is_streamed && !cells.iter().any(|it| is_code(it)) && is_total(cells.iter().copied()) {
            self.totals.push(number);
            return Vec::new();
        }
        let positions = self.columns.scans_in(cells);
        self.columns.note_unread(cells, &positions);
        for position in &positions {
            let scan = cells.get(*position).copied().unwrap_or_default();
            self.ahead.push_back((number, scan.to_owned()));
        }
        positions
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
        let (mut grid, remarks) = source::read_workbook(bytes, options, promise)?;
        self.remarks = remarks;
        let top = header(&grid.rows).map_or(0, |(position, _)| position);
        narrow_wide_columns(grid.rows.get_mut(top..).unwrap_or_default(), &grid.look.merges);
        let first_data: Vec<_> =
            grid.rows.iter().find(|row| has_code(row)).into_iter().flat_map(Row::cells).collect();
        let (start, columns) = match header(&grid.rows) {
            Some((position, columns)) => (position + 1, columns),
            None => (0, ScanColumns::of_data(&first_data)),
        };
        self.columns = columns;
        for row in grid.rows.iter().skip(start) {
            for position in self.take_row(row.number, &row.cells().collect::<Vec<_>>()) {
                if let Some(cause) = grid.look.faults.get(&(row.number, position)) {
                    return Err(Error::invalid(format!(
                        "row {}, column {}: {cause}",
                        row.number,
                        column_letters(position)
                    )));
                }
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
