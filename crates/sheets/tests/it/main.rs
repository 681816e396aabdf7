//! Sheets as people save them. All of them are made up.

#![cfg(test)]

mod headings;
mod limits;
mod orders;
mod packages;
mod reading;
mod scans;
mod workbooks;
mod writing;

use std::io::{Cursor, Write};

use markirovka_core::Descriptions;
use markirovka_sheets::Sheet;
use rust_xlsxwriter::{Format, Workbook, Worksheet, XlsxError};

fn products(bytes: impl AsRef<[u8]>) -> Descriptions {
    Sheet::from_bytes(bytes.as_ref()).unwrap().products()
}

fn utf16(text: &str, to_bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(to_bytes).collect()
}

fn windows_1251(text: &str) -> Vec<u8> {
    encoding_rs::WINDOWS_1251.encode(text).0.into()
}

/// Every problem, of the sheet and of its rows.
fn problems(described: &Descriptions) -> Vec<String> {
    let of_rows = described.items.iter().flat_map(|item| &item.problems);
    described.problems.iter().chain(of_rows).map(ToString::to_string).collect()
}

/// A worksheet of text cells, which `table` separates by semicolons.
fn worksheet(table: &str) -> Worksheet {
    let mut sheet = Worksheet::new();
    for (row, line) in (0..).zip(table.lines()) {
        sheet.write_row(row, 0, line.split(';')).unwrap();
    }
    sheet
}

fn workbook(sheets: impl IntoIterator<Item = Worksheet>) -> Vec<u8> {
    let mut workbook = Workbook::new();
    for sheet in sheets {
        workbook.push_worksheet(sheet);
    }
    workbook.save_to_buffer().unwrap()
}

/// An XLSX file of `table`, after `edit`.
fn xlsx(
    table: &str,
    edit: impl FnOnce(&mut Worksheet) -> Result<&mut Worksheet, XlsxError>,
) -> Vec<u8> {
    let mut sheet = worksheet(table);
    edit(&mut sheet).unwrap();
    workbook([sheet])
}

/// An XLSX file of `table`, with each range merged: top, left, bottom and right, counted from 0.
fn merged(table: &str, ranges: &[(u32, u16, u32, u16)]) -> Vec<u8> {
    let mut sheet = worksheet(table);
    for &(top, left, bottom, right) in ranges {
        let line = table.lines().nth(top as usize).unwrap();
        let value = line.split(';').nth(left.into()).unwrap();
        sheet.merge_range(top, left, bottom, right, value, &Format::new()).unwrap();
    }
    workbook([sheet])
}

fn archive(name: &str, content: &str) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    archive.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
    archive.write_all(content.as_bytes()).unwrap();
    archive.finish().unwrap().into_inner()
}

/// An ODS file with the heading `gtin`, and under it the XML of `rows`.
fn ods(rows: &str) -> Vec<u8> {
    let header = "<table-row><table-cell><p>gtin</p></table-cell></table-row>";
    let tables = format!("<table name='A'>{header}{rows}</table><table name='B'/>");
    archive("content.xml", &format!("<spreadsheet>{tables}</spreadsheet>"))
}

#[track_caller]
fn assert_says(message: impl ToString, part: &str) {
    let message = message.to_string();
    assert!(message.contains(part), "{message:?} lacks {part:?}");
}
