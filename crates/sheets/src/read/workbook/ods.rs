//! ODS. calamine is not used here: it takes memory for every empty cell up to the farthest, which a
//! file of one kilobyte can make gigabytes, and it gives no formats, merged cells or hidden rows.

use std::{collections::HashSet, ops::Range};

use markirovka_core::Result;
use quick_xml::events::BytesStart;

use super::{
    Archive, NO_VALUE, Workbook, Worksheet, far_cell, not_read, number,
    xml::{self, Piece},
    yes_or_no,
};
use crate::read::grid::{Grid, MAX_CELLS, MAX_COLUMNS, Merge, check_row_size, too_large};

const CONTENT: &str = "content.xml";

/// What other spreadsheets allow in a cell.
const LONGEST_TEXT: usize = 1 << 17;

pub(super) struct Ods<'a> {
    archive: Archive<'a>,
    worksheets: Vec<Worksheet>,
}

impl<'a> Ods<'a> {
    pub(super) fn open(mut archive: Archive<'a>) -> Result<Self> {
        let active = active_table(&mut archive)?;
        let mut worksheets = Vec::new();
        let mut style = String::new();
        let mut hiding_styles = HashSet::new();
        let mut is_spreadsheet = false;
        xml::walk(&mut archive, CONTENT, |piece| {
            let Piece::Open(name, element) = piece else { return Ok(true) };
            let text = |name| xml::attribute(element, name).unwrap_or_default().into_owned();
            match name {
                "spreadsheet" => is_spreadsheet = true,
                "style" => style = text("name"),
                "table-properties" if text("display") == "false" => {
                    _ = hiding_styles.insert(style.clone())
                }
                "table" => worksheets.push(Worksheet {
                    is_visible: !hiding_styles.contains(&text("style-name")),
                    is_active: text("name") == active,
                    name: text("name"),
                }),
                _ => {}
            }
            Ok(worksheets.len() < 10_000)
        })?;
        if !is_spreadsheet {
            return Err(not_read("an OpenDocument text or drawing"));
        }
        Ok(Self { archive, worksheets })
    }
}

fn active_table(archive: &mut Archive<'_>) -> Result<String> {
    let mut name = String::new();
    let mut is_inside = false;
    xml::walk(archive, "settings.xml", |piece| {
        match piece {
            Piece::Open(_, element) => {
                is_inside = xml::attribute(element, "name").is_some_and(|it| it == "ActiveTable")
            }
            Piece::Text(text) if is_inside => name.push_str(text),
            Piece::Close(_) if is_inside => return Ok(false),
            _ => {}
        }
        Ok(true)
    })?;
    Ok(name)
}

impl Workbook for Ods<'_> {
    fn worksheets(&self) -> Vec<Worksheet> {
        self.worksheets.clone()
    }

    fn fill(&mut self, index: usize, grid: &mut Grid) -> Result<()> {
        let mut table = Table { row: 1, ..Table::default() };
        let mut tables_seen = 0;
        xml::walk(&mut self.archive, CONTENT, |piece| {
            if let Piece::Open("table", _) = piece {
                tables_seen += 1;
            }
            if tables_seen == index + 1 {
                table.take(piece, grid)?;
            }
            Ok(tables_seen <= index + 1 && !grid.has_enough())
        })
    }
}

#[derive(Default)]
struct Table {
    row: usize,
    /// How often the row that is being read stands.
    row_repeats: usize,
    column: usize,
    declared_columns: usize,
    widest: usize,
    /// The row's values, each with the columns that repeat it.
    values: Vec<(Range<usize>, Value)>,
    row_bytes: usize,
    cell: Option<Cell>,
    is_in_note: bool,
}

enum Value {
    Text(String),
    /// A number, and the text that shows it.
    Number(f64, String),
    Missing,
}

struct Cell {
    repeats: usize,
    value: Option<Value>,
    has_formula: bool,
    shown: String,
    paragraphs: usize,
    is_in_paragraph: bool,
}

impl Table {
    fn take(&mut self, piece: Piece<'_>, grid: &mut Grid) -> Result<()> {
        let repeats = |element, name| xml::number(element, name).unwrap_or(1).clamp(1, 1 << 30);
        let is_hidden =
            |element| xml::attribute(element, "visibility").is_some_and(|it| it != "visible");
        match piece {
            Piece::Open("annotation", _) => self.is_in_note = true,
            Piece::Close("annotation") => self.is_in_note = false,
            _ if self.is_in_note => {}
            Piece::Open("table-column", element) => {
                let first = self.declared_columns;
                self.declared_columns += repeats(element, "number-columns-repeated");
                if is_hidden(element) {
                    grid.look.hidden_columns.push(first..=self.declared_columns - 1);
                }
            }
            Piece::Open("table-row", element) => {
                self.row_repeats = repeats(element, "number-rows-repeated");
                self.column = 0;
                self.row_bytes = 0;
                if is_hidden(element) {
                    grid.look.hidden_rows.push(self.row..=self.row + self.row_repeats - 1);
                }
            }
            Piece::Open("table-cell" | "covered-table-cell", element) => {
                let rows = repeats(element, "number-rows-spanned");
                let columns = repeats(element, "number-columns-spanned");
                if rows > 1 || columns > 1 {
                    let rows = self.row..=self.row + rows - 1;
                    grid.look
                        .merges
                        .push(Merge { rows, columns: self.column..=self.column + columns - 1 });
                }
                self.cell = Some(Cell::new(element, repeats(element, "number-columns-repeated")));
            }
            Piece::Close("table-cell" | "covered-table-cell") => self.end_cell()?,
            Piece::Close("table-row") => self.end_row(grid)?,
            piece => {
                if let Some(cell) = &mut self.cell {
                    cell.take(piece)?;
                }
            }
        }
        grid.look.check_size()
    }

    fn end_cell(&mut self) -> Result<()> {
        let Some(cell) = self.cell.take() else { return Ok(()) };
        let columns = self.column..self.column + cell.repeats;
        self.column = columns.end;
        self.row_bytes += cell.shown.len();
        check_row_size(self.row, self.row_bytes)?;
        let value = match cell.value {
            Some(Value::Number(number, _)) => Value::Number(number, cell.shown),
            Some(value) => value,
            None if !cell.shown.trim().is_empty() => Value::Text(cell.shown),
            None if cell.has_formula && cell.paragraphs == 0 => Value::Missing,
            None => return Ok(()),
        };
        if columns.end > MAX_COLUMNS {
            return Err(too_large(format!("row {} has over {MAX_COLUMNS} columns", self.row)));
        }
        self.widest = self.widest.max(columns.end);
        self.values.push((columns, value));
        Ok(())
    }

    fn end_row(&mut self, grid: &mut Grid) -> Result<()> {
        let rows = self.row..self.row + self.row_repeats;
        self.row = rows.end;
        let values = std::mem::take(&mut self.values);
        if values.is_empty() {
            return Ok(());
        }
        let last = rows.end.saturating_sub(1);
        if last.saturating_mul(self.widest) > MAX_CELLS {
            return Err(far_cell(last, self.widest));
        }
        for row in rows {
            for (columns, value) in &values {
                for column in columns.clone() {
                    match value {
                        Value::Text(text) => grid.put(row, column, text.clone()),
                        Value::Number(value, shown) => put_number(grid, row, column, *value, shown),
                        Value::Missing => grid.put_faulty(row, column, "=".to_owned(), NO_VALUE),
                    }?;
                }
            }
            if grid.has_enough() {
                break;
            }
        }
        Ok(())
    }
}

/// The words around the number, and its leading zeros, are taken from the text that shows it.
fn put_number(grid: &mut Grid, row: usize, column: usize, value: f64, shown: &str) -> Result<()> {
    let is_digit = |c: char| c.is_ascii_digit();
    let (Some(first), Some(last), true) =
        (shown.find(is_digit), shown.rfind(is_digit), value.abs() < 1e15)
    else {
        return number::put(grid, row, column, value, None);
    };
    let part = |range: Range<usize>| shown.get(range).unwrap_or_default();
    let digits = part(first..last + 1);
    let is_padded = digits.chars().all(is_digit) && digits.parse() == Ok(value);
    let number = if is_padded { digits.to_owned() } else { number::plain(value) };
    grid.put(row, column, number::with_words(part(0..first), number, part(last + 1..shown.len())))
}

impl Cell {
    fn new(element: &BytesStart<'_>, repeats: usize) -> Self {
        let text = |name| xml::attribute(element, name).map(|text| text.into_owned());
        let number = || text("value")?.parse::<f64>().ok();
        let value = match text("value-type").as_deref() {
            Some("percentage") => {
                number().map(|share| Value::Text(format!("{}%", number::plain(share * 100.0))))
            }
            Some("float" | "currency") => {
                number().map(|number| Value::Number(number, String::new()))
            }
            Some("date") => text("date-value")
                .map(|day| Value::Text(day.trim_end_matches("T00:00:00").to_owned())),
            Some("boolean") => {
                text("boolean-value").map(|flag| Value::Text(yes_or_no(flag == "true")))
            }
            _ => text("string-value").filter(|text| !text.is_empty()).map(Value::Text),
        };
        let has_formula =
            text("formula").is_some() && text("value-type").is_none_or(|kind| kind != "string");
        Self {
            repeats,
            value,
            has_formula,
            shown: String::new(),
            paragraphs: 0,
            is_in_paragraph: false,
        }
    }

    fn take(&mut self, piece: Piece<'_>) -> Result<()> {
        match piece {
            Piece::Open("p", _) => {
                if self.paragraphs > 0 {
                    self.shown.push('\n');
                }
                self.paragraphs += 1;
                self.is_in_paragraph = true;
            }
            Piece::Close("p") => self.is_in_paragraph = false,
            Piece::Open("s" | "tab", _) => self.shown.push(' '),
            Piece::Open("line-break", _) => self.shown.push('\n'),
            Piece::Text(text) if self.is_in_paragraph => self.shown.push_str(text),
            _ => {}
        }
        if self.shown.len() > LONGEST_TEXT {
            return Err(too_large(format!("a cell has over {LONGEST_TEXT} bytes of text")));
        }
        Ok(())
    }
}
