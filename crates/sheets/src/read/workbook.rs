//! XLSX, XLS and ODS.

use std::{
    collections::BTreeMap,
    io::{self, Cursor, Read},
    panic::{AssertUnwindSafe, catch_unwind},
};

use calamine::{Data, Reader, SheetVisible, Sheets, Xlsx};
use markirovka_core::{Error, Result};

use super::{MAX_CELLS, MAX_COLUMNS, MAX_UNPACKED_SIZE, Row, Rows, header_of, too_large};

const ZIP: &[u8] = b"PK\x03\x04";
const COMPOUND_FILE: &[u8] = b"\xd0\xcf\x11\xe0";

pub(super) fn is_workbook(bytes: &[u8]) -> bool {
    bytes.starts_with(ZIP) || bytes.starts_with(COMPOUND_FILE)
}

/// The rows of the first visible worksheet that has a header, or else of the first that has any.
pub(super) fn rows(bytes: &[u8], is_header: impl Fn(&Row) -> bool + Copy) -> Result<Vec<Row>> {
    if bytes.starts_with(ZIP) {
        check_unpacked_size(bytes)?;
    }
    // calamine can panic on a damaged file.
    let read = catch_unwind(AssertUnwindSafe(|| {
        let mut workbook =
            calamine::open_workbook_auto_from_rs(Cursor::new(bytes)).map_err(unreadable)?;
        let visible = workbook
            .sheets_metadata()
            .iter()
            .filter(|sheet| sheet.visible == SheetVisible::Visible);
        let names: Vec<_> = visible.map(|sheet| sheet.name.clone()).collect();
        let mut first = Vec::new();
        for name in names {
            let rows = worksheet(&mut workbook, &name)?;
            if header_of(&rows, is_header).is_some() {
                return Ok(rows);
            }
            if first.is_empty() {
                first = rows;
            }
        }
        Ok(first)
    }));
    read.unwrap_or_else(|_| Err(unreadable("it is damaged")))
}

fn worksheet(workbook: &mut Sheets<Cursor<&[u8]>>, name: &str) -> Result<Vec<Row>> {
    let mut cells = Cells::default();
    if let Sheets::Xlsx(workbook) = workbook {
        stream_xlsx(workbook, name, &mut cells)?;
    } else {
        let range = workbook.worksheet_range(name).map_err(unreadable)?;
        let (top, left) = range.start().unwrap_or_default();
        for (row, column, value) in range.used_cells() {
            cells.put(top as usize + row, left as usize + column, text(value))?;
        }
    }
    let mut rows = Rows::default();
    cells.rows.into_iter().try_for_each(|(index, cells)| rows.push(index + 1, cells))?;
    Ok(rows.rows)
}

/// Cell by cell, since a range would take memory for every empty cell up to a stray far one.
fn stream_xlsx(workbook: &mut Xlsx<Cursor<&[u8]>>, name: &str, cells: &mut Cells) -> Result<()> {
    let mut reader = match workbook.worksheet_cells_reader(name) {
        Err(calamine::XlsxError::NotAWorksheet(_)) => return Ok(()),
        reader => reader.map_err(unreadable)?,
    };
    while let Some((cell, style)) = reader.next_cell_with_style_id().map_err(unreadable)? {
        let format = reader.styles().get(style).and_then(|style| style.number_format.as_ref());
        let is_percentage = format.is_some_and(|format| {
            format.format_code.ends_with(['%']) && !format.format_code.ends_with("\\%")
        });
        let (row, column) = cell.get_position();
        let text = match Data::from(cell.get_value().clone()) {
            Data::Float(share) if is_percentage => format!("{}%", number(share * 100.0)),
            value => text(&value),
        };
        cells.put(row as usize, column as usize, text)?;
    }
    Ok(())
}

#[derive(Default)]
struct Cells {
    rows: BTreeMap<usize, Vec<String>>,
    count: usize,
    bytes: u64,
}

impl Cells {
    fn put(&mut self, row: usize, column: usize, text: String) -> Result<()> {
        if text.trim().is_empty() {
            return Ok(());
        }
        let cells = self.rows.entry(row).or_default();
        self.count += (column + 1).saturating_sub(cells.len());
        // A shared string is stored once, however many cells repeat it.
        self.bytes += text.len() as u64;
        if column >= MAX_COLUMNS || self.count > MAX_CELLS || self.bytes > MAX_UNPACKED_SIZE {
            return Err(too_large(format!(
                "row {} is past the limit of {MAX_COLUMNS} columns, {MAX_CELLS} cells or {} MiB of text",
                row + 1,
                MAX_UNPACKED_SIZE >> 20
            )));
        }
        cells.resize(cells.len().max(column + 1), String::new());
        cells.get_mut(column).into_iter().zip([text]).for_each(|(cell, text)| *cell = text);
        Ok(())
    }
}

fn text(value: &Data) -> String {
    match value {
        Data::Float(value) => number(*value),
        Data::Bool(flag) => if *flag { "да" } else { "нет" }.to_owned(),
        Data::DateTime(time) => {
            let time = time
                .as_datetime()
                .map(|time| time.to_string())
                .unwrap_or_else(|| number(time.as_f64()));
            time.trim_end_matches(" 00:00:00").to_owned()
        }
        Data::DateTimeIso(time) => time.trim_end_matches("T00:00:00").to_owned(),
        other => other.to_string(),
    }
}

/// As a spreadsheet shows it: to 15 significant digits, and with no exponent.
fn number(value: f64) -> String {
    format!("{value:.14e}").parse().unwrap_or(value).to_string()
}

/// The sizes that an archive declares are checked first, which is quick, and then the true ones.
fn check_unpacked_size(bytes: &[u8]) -> Result<()> {
    let bomb =
        || too_large(format!("the workbook unpacks to over {} MiB", MAX_UNPACKED_SIZE >> 20));
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(unreadable)?;
    if archive.decompressed_size().is_some_and(|size| size > MAX_UNPACKED_SIZE.into()) {
        return Err(bomb());
    }
    let mut left = MAX_UNPACKED_SIZE;
    for index in 0..archive.len() {
        let entry = archive.by_index(index).map_err(unreadable)?;
        let size = io::copy(&mut entry.take(left + 1), &mut io::sink()).map_err(unreadable)?;
        left = left.checked_sub(size).ok_or_else(bomb)?;
    }
    Ok(())
}

fn unreadable(cause: impl std::fmt::Display) -> Error {
    Error::invalid(format!(
        "the workbook cannot be read; is it damaged, or protected by a password? ({cause})"
    ))
}
