//! XLSX. calamine reads the values. It does not tell what is hidden, which worksheet is active or
//! which formula has no value, so those are read from the XML.

use std::{collections::HashMap, io::Cursor};

use calamine::Reader;
use markirovka_core::Result;
use quick_xml::events::BytesStart;

use super::{
    Archive, NO_VALUE, Workbook, Worksheet, put, unreadable, worksheets_of,
    xml::{self, Piece},
};
use crate::read::grid::{Grid, Look, Merge};

pub(super) struct Xlsx<'a> {
    values: calamine::Xlsx<Cursor<&'a [u8]>>,
    archive: Archive<'a>,
    /// Each worksheet's part, by its name.
    parts: HashMap<String, String>,
    active: usize,
}

impl<'a> Xlsx<'a> {
    pub(super) fn open(bytes: &'a [u8], mut archive: Archive<'a>) -> Result<Self> {
        let values = calamine::Xlsx::new(Cursor::new(bytes)).map_err(unreadable)?;
        let text = |element: &BytesStart<'_>, name| {
            xml::attribute(element, name).unwrap_or_default().into_owned()
        };
        let mut targets = HashMap::new();
        xml::walk(&mut archive, "xl/_rels/workbook.xml.rels", |piece| {
            if let Piece::Open("Relationship", element) = piece {
                let target = text(element, "Target");
                let target = target.trim_start_matches('/').trim_start_matches("xl/");
                targets.insert(text(element, "Id"), format!("xl/{target}"));
            }
            Ok(true)
        })?;
        let mut parts = HashMap::new();
        let mut active = None;
        xml::walk(&mut archive, "xl/workbook.xml", |piece| {
            match piece {
                Piece::Open("workbookView", element) => {
                    active = active.or(xml::number(element, "activeTab"))
                }
                Piece::Open("sheet", element) => {
                    parts.extend(
                        targets
                            .remove(&text(element, "id"))
                            .map(|part| (text(element, "name"), part)),
                    );
                }
                _ => {}
            }
            Ok(true)
        })?;
        Ok(Self { values, archive, parts, active: active.unwrap_or(0) })
    }

    fn read_look(&mut self, part: &str) -> Result<Look> {
        let is_hidden = |element: &BytesStart<'_>| {
            let is_zero =
                |size| xml::attribute(element, size).is_some_and(|it| it.parse() == Ok(0.0));
            xml::attribute(element, "hidden").is_some_and(|it| it == "1" || it == "true")
                || is_zero("ht")
                || is_zero("width")
        };
        let mut look = Look::default();
        let mut row = 0_usize;
        let mut next_column = 0;
        let mut cell = CellContent::default();
        xml::walk(&mut self.archive, part, |piece| {
            match piece {
                Piece::Open("row", element) => {
                    row = xml::number(element, "r").unwrap_or(row.saturating_add(1));
                    next_column = 0;
                    if is_hidden(element) {
                        look.hidden_rows.push(row..=row);
                    }
                }
                Piece::Open("c", element) => {
                    let named = xml::attribute(element, "r").and_then(|name| position(&name));
                    let column = named.map_or(next_column, |(_, column)| column);
                    next_column = column + 1;
                    cell = CellContent {
                        column,
                        is_text: xml::attribute(element, "t").is_some_and(|it| it == "str"),
                        ..CellContent::default()
                    };
                }
                Piece::Open("f", _) => cell.has_formula = true,
                Piece::Open("v" | "is", _) => cell.is_in_value = true,
                Piece::Text(_) => cell.has_value |= cell.is_in_value,
                // A formula may give the empty text.
                Piece::Close("c")
                    if cell.has_formula
                        && !cell.has_value
                        && !(cell.is_text && cell.is_in_value) =>
                {
                    look.faults.insert((row, cell.column), NO_VALUE);
                }
                Piece::Open("col", element) if is_hidden(element) => {
                    let index = |name| xml::number(element, name).unwrap_or(1).saturating_sub(1);
                    look.hidden_columns.push(index("min")..=index("max"));
                }
                Piece::Open("mergeCell", element) => look.merges.extend(merge(element)),
                _ => return Ok(true),
            }
            look.check_size().map(|()| true)
        })?;
        Ok(look)
    }
}

#[derive(Default)]
struct CellContent {
    column: usize,
    is_text: bool,
    has_formula: bool,
    is_in_value: bool,
    has_value: bool,
}

impl Workbook for Xlsx<'_> {
    fn worksheets(&self) -> Vec<Worksheet> {
        worksheets_of(self.values.sheets_metadata(), Some(self.active))
    }

    fn fill(&mut self, index: usize, grid: &mut Grid) -> Result<()> {
        let name = self.values.sheet_names().into_iter().nth(index).unwrap_or_default();
        if let Some(part) = self.parts.get(&name).filter(|_| !grid.is_start()).cloned() {
            grid.look = self.read_look(&part)?;
        }
        let mut reader = match self.values.worksheet_cells_reader(&name) {
            Err(calamine::XlsxError::NotAWorksheet(_)) => return Ok(()),
            reader => reader.map_err(unreadable)?,
        };
        while !grid.has_enough()
            && let Some((cell, style)) = reader.next_cell_with_style_id().map_err(unreadable)?
        {
            let (row, column) = cell.get_position();
            let (row, column) = (row as usize, column as usize);
            if grid.look.faults.contains_key(&(row + 1, column)) {
                grid.put(row + 1, column, "=".to_owned())?;
                continue;
            }
            let format = reader.styles().get(style).and_then(|style| style.number_format.as_ref());
            let format = format.map(|format| format.format_code.as_str());
            put(grid, (row, column), cell.get_value().clone().into(), format)?;
        }
        Ok(())
    }
}

fn merge(element: &BytesStart<'_>) -> Option<Merge> {
    let range = xml::attribute(element, "ref")?;
    let (first, last) = range.split_once(':')?;
    let ((top, left), (bottom, right)) = (position(first)?, position(last)?);
    Some(Merge { rows: top..=bottom, columns: left..=right })
}

/// The row and the column of a name such as `C7`.
fn position(name: &str) -> Option<(usize, usize)> {
    let (letters, digits) =
        name.split_at_checked(name.find(|c: char| c.is_ascii_digit()).filter(|at| *at <= 3)?)?;
    let mut column = 0_usize;
    for letter in letters.chars() {
        column = column * 26 + letter.to_digit(36)?.checked_sub(9)? as usize;
    }
    Some((digits.parse().ok()?, column.checked_sub(1)?))
}
