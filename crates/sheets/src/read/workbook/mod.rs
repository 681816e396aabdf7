//! XLSX, XLSB, XLS and ODS.

mod number;
mod ods;
mod xls;
mod xlsb;
mod xlsx;
mod xml;

use std::{
    io::{self, Cursor, Read},
    panic::{AssertUnwindSafe, catch_unwind},
};

use calamine::{Data, SheetVisible};
use markirovka_core::{Error, Result};
use zip::ZipArchive;

use super::{
    formats::not_read,
    grid::{Grid, MAX_UNPACKED_SIZE, too_large},
};

const ZIP: &[u8] = b"PK\x03\x04";
const COMPOUND_FILE: &[u8] = b"\xd0\xcf\x11\xe0";

const NO_VALUE: &str =
    "the cell has a formula with no saved value; open the workbook in a spreadsheet and save it";

type Archive<'a> = ZipArchive<Cursor<&'a [u8]>>;

#[derive(Debug, Clone)]
pub(super) struct Worksheet {
    pub(super) name: String,
    pub(super) is_visible: bool,
    /// It is the one that shows when the workbook is opened.
    pub(super) is_active: bool,
}

pub(super) trait Workbook {
    fn worksheets(&self) -> Vec<Worksheet>;

    /// Puts the cells of the worksheet at `index` into `grid`.
    fn fill(&mut self, index: usize, grid: &mut Grid) -> Result<()>;
}

pub(super) fn is_workbook(bytes: &[u8]) -> bool {
    bytes.starts_with(ZIP) || bytes.starts_with(COMPOUND_FILE)
}

/// Opens the workbook, and hands it to `read`.
pub(super) fn with_workbook<T>(
    bytes: &[u8],
    read: impl FnOnce(&mut dyn Workbook) -> Result<T>,
) -> Result<T> {
    // calamine can panic on a damaged file.
    let outcome = catch_unwind(AssertUnwindSafe(|| read(&mut *open(bytes)?)));
    outcome.unwrap_or_else(|_| Err(unreadable("it is damaged")))
}

fn open(bytes: &[u8]) -> Result<Box<dyn Workbook + '_>> {
    if bytes.starts_with(COMPOUND_FILE) {
        return Ok(Box::new(xls::Xls::open(bytes)?));
    }
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(unreadable)?;
    check_unpacked_size(&mut archive)?;
    let has = |part: &str| xml::find_part(&archive, part).is_some();
    if has("content.xml") {
        Ok(Box::new(ods::Ods::open(archive)?))
    } else if has("xl/workbook.bin") {
        Ok(Box::new(xlsb::Xlsb::open(bytes)?))
    } else if has("word/document.xml") {
        Err(not_read("a Word document"))
    } else if has("Index/Document.iwa") {
        Err(not_read("a Numbers document"))
    } else if has("[Content_Types].xml") || has("xl/workbook.xml") {
        Ok(Box::new(xlsx::Xlsx::open(bytes, archive)?))
    } else {
        Err(not_read("a ZIP archive"))
    }
}

fn worksheets_of(sheets: &[calamine::Sheet], active: Option<usize>) -> Vec<Worksheet> {
    let worksheet = |(index, sheet): (usize, &calamine::Sheet)| Worksheet {
        name: sheet.name.clone(),
        is_visible: sheet.visible == SheetVisible::Visible,
        is_active: active == Some(index),
    };
    sheets.iter().enumerate().map(worksheet).collect()
}

/// Puts a value at calamine's `position` as it shows under the number format `format`.
fn put(grid: &mut Grid, position: (usize, usize), value: Data, format: Option<&str>) -> Result<()> {
    let (row, column) = (position.0 + 1, position.1);
    let text = match value {
        Data::Float(value) => return number::put(grid, row, column, value, format),
        Data::Int(value) => return number::put(grid, row, column, value as f64, format),
        Data::String(text) => text,
        Data::Bool(flag) => yes_or_no(flag),
        Data::DateTime(time) => match time.as_datetime() {
            Some(time) => time.to_string().trim_end_matches(" 00:00:00").to_owned(),
            None => number::plain(time.as_f64()),
        },
        Data::DateTimeIso(time) => time.trim_end_matches("T00:00:00").to_owned(),
        other => other.to_string(),
    };
    grid.put(row, column, text)
}

fn yes_or_no(flag: bool) -> String {
    if flag { "да" } else { "нет" }.to_owned()
}

/// The sizes that an archive declares are checked first, which is quick, and then the true ones.
fn check_unpacked_size(archive: &mut Archive<'_>) -> Result<()> {
    let bomb =
        || too_large(format!("the workbook unpacks to over {} MiB", MAX_UNPACKED_SIZE >> 20));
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

fn far_cell(row: usize, column: usize) -> Error {
    too_large(format!(
        "the worksheet reaches to row {row} and column {column}, which is too many cells; delete what \
         stands far from the table, or save it as XLSX"
    ))
}

fn unreadable(cause: impl std::fmt::Display) -> Error {
    Error::invalid(format!(
        "the workbook cannot be read; is it damaged, or protected by a password? ({cause})"
    ))
}
