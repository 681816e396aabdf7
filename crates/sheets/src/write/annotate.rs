use std::{collections::BTreeMap, path::Path};

use markirovka_core::{Gtin, Language, Problem, Result, text::fold};
use rust_xlsxwriter::{Color, Workbook, XlsxError};

use super::{WholeFile, as_text, failed, new_workbook, note, table::column};
use crate::{
    Sheet,
    heading::{Heading, Subject},
};

const ERROR: Color = Color::RGB(0xFF_C7_CE);
const WARNING: Color = Color::RGB(0xFF_EB_9C);

/// A sheet with further values and with problems noted on its cells, to be written as XLSX. Rows keep
/// their numbers, and columns that are missing are added, so the file can be mended and published.
#[derive(Debug)]
pub struct Annotated<'a> {
    sheet: Option<&'a Sheet>,
    header_row: usize,
    titles: Vec<String>,
    /// The columns that titles have been found to mean.
    found: BTreeMap<String, usize>,
    last_row: usize,
    values: BTreeMap<(usize, usize), String>,
    /// By row and column. One that is about a whole row has no column.
    problems: BTreeMap<(usize, Option<usize>), Vec<Problem>>,
}

impl Sheet {
    /// Writes the sheet to the XLSX file `path`, with each problem noted on its cell and listed in
    /// a last column. It is short for [`Annotated`].
    pub fn write_annotated(&self, path: impl AsRef<Path>, problems: &[Problem]) -> Result<()> {
        let mut annotated = Annotated::of(self);
        for problem in problems {
            annotated.note(problem.clone());
        }
        annotated.write(path)
    }
}

impl Default for Annotated<'_> {
    /// A sheet with no rows.
    fn default() -> Self {
        Self {
            sheet: None,
            header_row: 1,
            titles: vec!["gtin".to_owned()],
            found: BTreeMap::new(),
            last_row: 1,
            values: BTreeMap::new(),
            problems: BTreeMap::new(),
        }
    }
}

impl<'a> Annotated<'a> {
    /// The values of `sheet`.
    pub fn of(sheet: &'a Sheet) -> Self {
        let width = sheet.rows.iter().map(|row| row.width()).max().unwrap_or_default();
        let mut titles: Vec<_> = sheet.header.cells().map(String::from).collect();
        titles.resize(width.max(titles.len()), String::new());
        Self {
            sheet: Some(sheet),
            header_row: sheet.header.number,
            titles,
            last_row: sheet.rows.last().unwrap_or(&sheet.header).number,
            ..Self::default()
        }
    }

    /// Adds a row for the product `gtin`, and gives its number.
    pub fn add_row(&mut self, gtin: Gtin) -> usize {
        self.last_row += 1;
        self.set(self.last_row, "gtin", gtin.as_str());
        self.last_row
    }

    /// Puts `text` into a row, in the column that `heading` means.
    pub fn set(&mut self, row: usize, heading: &str, text: &str) {
        let column = self.find(heading).unwrap_or_else(|| self.add_column(heading));
        self.values.insert((row, column), text.to_owned());
    }

    /// Notes `problem` on its cell.
    pub fn note(&mut self, problem: Problem) {
        let column = problem.column.as_deref().and_then(|title| {
            let can_be_filled =
                || problem.row.is_some() && Heading::parse(title).subject != Subject::Remark;
            self.find(title).or_else(|| can_be_filled().then(|| self.add_column(title)))
        });
        self.problems
            .entry((problem.row.unwrap_or(self.header_row), column))
            .or_default()
            .push(problem);
    }

    /// Writes the XLSX file `path`.
    pub fn write(mut self, path: impl AsRef<Path>) -> Result<()> {
        let file = WholeFile::create_workbook(path.as_ref())?;
        let summary = self.find("problems").unwrap_or_else(|| self.add_column("problems"));
        file.finish_workbook(self.draw(summary).map_err(failed)?)
    }

    fn add_column(&mut self, title: &str) -> usize {
        self.titles.push(title.to_owned());
        self.titles.len() - 1
    }

    /// The column of that title, or else the most specific one for the same field.
    fn find(&mut self, title: &str) -> Option<usize> {
        if let Some(column) = self.found.get(title) {
            return Some(*column);
        }
        let wanted = Heading::parse(title);
        let language = |heading: &Heading| heading.language.clone().unwrap_or(Language::Ru);
        let tier_if_alike = |(column, known): (usize, &String)| {
            let (known, detail) = Heading::with_detail(known);
            let is_alike = known.subject == wanted.subject
                && language(&known) == language(&wanted)
                && known.is_type == wanted.is_type;
            (is_alike && wanted.subject != Subject::Remark).then_some((detail.tier, column))
        };
        let exact = self.titles.iter().position(|known| fold(known) == fold(title));
        let column = exact
            .or_else(|| Some(self.titles.iter().enumerate().filter_map(tier_if_alike).min()?.1))?;
        self.found.insert(title.to_owned(), column);
        Some(column)
    }

    fn draw(&self, summary: usize) -> Result<Workbook, XlsxError> {
        let index = |number: usize| u32::try_from(number.saturating_sub(1)).unwrap_or(u32::MAX);
        let mut workbook = new_workbook();
        let sheet = workbook.add_worksheet();
        let text = as_text();
        let bold = text.clone().set_bold();
        for row in self.sheet.iter().flat_map(|source| &source.rows) {
            for (position, cell) in row.cells().enumerate() {
                // What a faulty cell seems to hold would pass for a value once it is text.
                let is_sound =
                    self.sheet.is_some_and(|source| source.check_cell(row, position).is_ok());
                if position != summary && !cell.is_empty() && is_sound {
                    sheet.write_string_with_format(
                        index(row.number),
                        column(position),
                        cell,
                        &text,
                    )?;
                }
            }
        }
        for ((row, position), value) in &self.values {
            sheet.write_string_with_format(index(*row), column(*position), value, &text)?;
        }
        for (position, title) in
            self.titles.iter().enumerate().filter(|(_, title)| !title.is_empty())
        {
            sheet.write_string_with_format(
                index(self.header_row),
                column(position),
                title,
                &bold,
            )?;
        }

        let mut by_row = BTreeMap::<_, Vec<_>>::new();
        for ((row, position), problems) in &self.problems {
            let mut remarks: Vec<_> = problems.iter().map(without_place).collect();
            remarks.dedup();
            let title = position
                .and_then(|it| self.titles.get(it))
                .map(|title| format!("{title}: "))
                .unwrap_or_default();
            by_row
                .entry(*row)
                .or_default()
                .extend(remarks.iter().map(|remark| format!("{title}{remark}")));
            if let Some(position) = position {
                let colour = if problems.iter().any(Problem::is_error) { ERROR } else { WARNING };
                sheet.set_cell_format(
                    index(*row),
                    column(*position),
                    &text.clone().set_background_color(colour),
                )?;
                sheet.insert_note(index(*row), column(*position), &note(&remarks.join("\n")))?;
            }
        }
        for (row, remarks) in by_row {
            let remarks: String = remarks.join("; ").chars().take(30_000).collect();
            if row == self.header_row {
                sheet.insert_note(index(row), column(summary), &note(&remarks))?;
            } else {
                sheet.write_string_with_format(index(row), column(summary), remarks, &text)?;
            }
        }
        sheet.set_column_range_width(0, column(self.titles.len()), 22)?;
        sheet.set_freeze_panes(index(self.header_row) + 1, 0)?;
        Ok(workbook)
    }
}

fn without_place(problem: &Problem) -> String {
    Problem::error(&problem.message).allowed(&problem.allowed).to_string()
}
