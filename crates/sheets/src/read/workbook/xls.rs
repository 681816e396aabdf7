//! XLS. calamine reads the values. It does not tell number formats, what is hidden or which worksheet
//! is active, and it takes memory for every empty cell up to the farthest, so the records are walked
//! first.

use std::{
    collections::HashMap,
    io::{Cursor, Read},
};

use calamine::{Dimensions, Reader};
use markirovka_core::Result;

use super::{Workbook, Worksheet, far_cell, put, unreadable, worksheets_of};
use crate::read::{
    formats::not_read,
    grid::{Grid, Look, MAX_FILE_SIZE, Merge},
};

const FORMULA: u16 = 0x0006;
const END: u16 = 0x000a;
const WINDOW: u16 = 0x003d;
const COLUMN_INFO: u16 = 0x007d;
const WORKSHEET: u16 = 0x0085;
const SEVERAL_NUMBERS: u16 = 0x00bd;
const STYLE: u16 = 0x00e0;
const SHARED_TEXT: u16 = 0x00fd;
const NUMBER: u16 = 0x0203;
const TEXT: u16 = 0x0204;
const BOOLEAN: u16 = 0x0205;
const ROW: u16 = 0x0208;
const SHORT_NUMBER: u16 = 0x027e;
const FORMAT: u16 = 0x041e;

/// How many empty cells all worksheets together may span. calamine takes 32 bytes for each.
const EMPTY_CELLS: usize = 4_000_000;

pub(super) struct Xls<'a> {
    values: calamine::Xls<Cursor<&'a [u8]>>,
    surveys: Vec<Survey>,
    /// The number format of each style.
    formats: Vec<Option<String>>,
    active: Option<usize>,
}

#[derive(Default)]
struct Survey {
    look: Look,
    /// The style of each number whose style has a format, by row and column.
    styles: HashMap<(u16, u16), u16>,
    cells: usize,
    last_row: u16,
    last_column: u16,
}

impl<'a> Xls<'a> {
    pub(super) fn open(bytes: &'a [u8]) -> Result<Self> {
        let stream = workbook_stream(bytes)?;
        let mut codes = HashMap::from([(9, "0%".to_owned()), (10, "0.00%".to_owned())]);
        let mut styles = Vec::new();
        let mut starts = Vec::new();
        let mut active = None;
        for (kind, data) in records(&stream) {
            match kind {
                FORMAT => codes.extend(format_code(data).map(|code| (word(data, 0), code))),
                STYLE => styles.push(word(data, 2)),
                WINDOW => active = Some(word(data, 10).into()),
                WORKSHEET => {
                    starts.push(usize::from(word(data, 0)) | usize::from(word(data, 2)) << 16)
                }
                _ => {}
            }
        }
        let formats: Vec<_> = styles.iter().map(|format| codes.get(format).cloned()).collect();
        let mut surveys = Vec::new();
        let mut empty_cells = 0;
        for start in starts {
            let survey = Survey::of(stream.get(start..).unwrap_or_default(), &formats);
            let (rows, columns) =
                (usize::from(survey.last_row) + 1, usize::from(survey.last_column) + 1);
            empty_cells += (rows * columns).saturating_sub(4 * survey.cells);
            if empty_cells > EMPTY_CELLS {
                return Err(far_cell(rows, columns));
            }
            surveys.push(survey);
        }
        drop(stream);
        let values = calamine::Xls::new(Cursor::new(bytes)).map_err(unreadable)?;
        Ok(Self { values, surveys, formats, active })
    }
}

impl Survey {
    fn of(stream: &[u8], formats: &[Option<String>]) -> Self {
        let mut survey = Self::default();
        for (kind, data) in records(stream) {
            let (row, column) = (word(data, 0), word(data, 2));
            match kind {
                ROW if word(data, 12) & 0x20 != 0 => {
                    let number = usize::from(row) + 1;
                    survey.look.hidden_rows.push(number..=number);
                }
                COLUMN_INFO if word(data, 8) & 1 != 0 => {
                    survey.look.hidden_columns.push(word(data, 0).into()..=word(data, 2).into());
                }
                NUMBER | SHORT_NUMBER | FORMULA => {
                    survey.note(row, column, Some(word(data, 4)), formats)
                }
                SHARED_TEXT | TEXT | BOOLEAN => survey.note(row, column, None, formats),
                SEVERAL_NUMBERS => {
                    let numbers = data.get(4..).unwrap_or_default().chunks_exact(6);
                    for (column, number) in (column..=u16::MAX).zip(numbers) {
                        survey.note(row, column, Some(word(number, 0)), formats);
                    }
                }
                _ => {}
            }
        }
        survey
    }

    fn note(&mut self, row: u16, column: u16, style: Option<u16>, formats: &[Option<String>]) {
        self.cells += 1;
        self.last_row = self.last_row.max(row);
        self.last_column = self.last_column.max(column);
        if let Some(style) = style
            && formats.get(usize::from(style)).is_some_and(Option::is_some)
        {
            self.styles.insert((row, column), style);
        }
    }
}

impl Workbook for Xls<'_> {
    fn worksheets(&self) -> Vec<Worksheet> {
        worksheets_of(self.values.sheets_metadata(), self.active)
    }

    fn fill(&mut self, index: usize, grid: &mut Grid) -> Result<()> {
        let name = self.values.sheet_names().into_iter().nth(index).unwrap_or_default();
        let survey = self.surveys.get(index);
        grid.look = survey.map(|survey| survey.look.clone()).unwrap_or_default();
        grid.look.merges = self
            .values
            .merge_cells_by_sheet_name(&name)
            .unwrap_or_default()
            .iter()
            .map(merge)
            .collect();
        let range = self.values.worksheet_range(&name).map_err(unreadable)?;
        let (top, left) = range.start().unwrap_or_default();
        for (row, column, value) in range.used_cells() {
            if grid.has_enough() {
                break;
            }
            let (row, column) = (top as usize + row, left as usize + column);
            let style = survey.and_then(|survey| survey.styles.get(&(row as u16, column as u16)));
            let format = style.and_then(|style| self.formats.get(usize::from(*style))?.as_deref());
            put(grid, (row, column), value.clone(), format)?;
        }
        Ok(())
    }
}

pub(super) fn merge(Dimensions { start, end }: &Dimensions) -> Merge {
    Merge {
        rows: start.0 as usize + 1..=end.0 as usize + 1,
        columns: start.1 as usize..=end.1 as usize,
    }
}

fn workbook_stream(bytes: &[u8]) -> Result<Vec<u8>> {
    let mut file = cfb::CompoundFile::open(Cursor::new(bytes)).map_err(unreadable)?;
    if file.exists("WordDocument") {
        return Err(not_read("a Word document"));
    }
    if file.exists("EncryptedPackage") {
        return Err(not_read("a workbook that is protected by a password"));
    }
    let name = if file.exists("Workbook") { "Workbook" } else { "Book" };
    let mut stream = Vec::new();
    file.open_stream(name)
        .map_err(unreadable)?
        .take(MAX_FILE_SIZE)
        .read_to_end(&mut stream)
        .map_err(unreadable)?;
    Ok(stream)
}

/// The kind and the data of each record, up to the end of the part that `stream` starts with.
fn records(mut stream: &[u8]) -> impl Iterator<Item = (u16, &[u8])> {
    std::iter::from_fn(move || {
        let kind = word(stream, 0);
        let (data, rest) = stream.get(4..)?.split_at_checked(word(stream, 2).into())?;
        stream = rest;
        (kind != END).then_some((kind, data))
    })
}

fn word(data: &[u8], offset: usize) -> u16 {
    let bytes = data.get(offset..).and_then(<[u8]>::first_chunk);
    bytes.map_or(0, |bytes| u16::from_le_bytes(*bytes))
}

/// After the format's number come the length, a flag for wide characters, and the characters.
fn format_code(data: &[u8]) -> Option<String> {
    let (flag, text) = data.get(4..)?.split_first()?;
    let code = if flag & 1 == 1 {
        String::from_utf16_lossy(
            &text.chunks_exact(2).map(|unit| word(unit, 0)).collect::<Vec<_>>(),
        )
    } else {
        text.iter().copied().map(char::from).collect()
    };
    (code.encode_utf16().count() == usize::from(word(data, 2))).then_some(code)
}
