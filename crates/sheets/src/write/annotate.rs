use std::{collections::BTreeMap, path::Path};

use markirovka_core::{Language, Problem, Result, text::fold};
use rust_xlsxwriter::{Color, Workbook, XlsxError};

use super::{WholeFile, as_text, failed, note, table::column};
use crate::{
    Sheet,
    heading::{Heading, Subject},
    read::clean,
};

const ERROR: Color = Color::RGB(0xFF_C7_CE);
const WARNING: Color = Color::RGB(0xFF_EB_9C);

impl Sheet {
    /// Writes the sheet to the XLSX file `path`, with each problem noted on its cell and listed in
    /// a last column. Rows keep their numbers. A mandatory column that is missing is added, so the
    /// file can be mended and published.
    pub fn write_annotated(&self, path: impl AsRef<Path>, problems: &[Problem]) -> Result<()> {
        let file = WholeFile::create_workbook(path.as_ref())?;
        file.finish_workbook(self.annotated(problems).map_err(failed)?)
    }

    fn annotated(&self, problems: &[Problem]) -> Result<Workbook, XlsxError> {
        let mut header: Vec<_> = self.header.cells.iter().map(|title| clean(title)).collect();
        let mut by_cell = BTreeMap::<_, Vec<_>>::new();
        for problem in problems {
            let place =
                problem.column.as_ref().and_then(|title| place_of(&mut header, title, problem));
            by_cell
                .entry((problem.row.unwrap_or(self.header.number), place))
                .or_default()
                .push(problem);
        }
        let summary = header.iter().position(|title| title == "problems").unwrap_or(header.len());

        let mut workbook = Workbook::new();
        let sheet = workbook.add_worksheet();
        let (text, at) = (as_text(), |number: usize| {
            u32::try_from(number.saturating_sub(1)).unwrap_or(u32::MAX)
        });
        let mut cells = BTreeMap::new();
        for (number, row) in self
            .rows
            .iter()
            .map(|row| (row.number, &row.cells))
            .chain([(self.header.number, &header)])
        {
            let named = row
                .iter()
                .enumerate()
                .filter(|(place, cell)| *place != summary && !cell.is_empty());
            for (place, cell) in named {
                let format = if number == self.header.number {
                    text.clone().set_bold()
                } else {
                    text.clone()
                };
                sheet.write_string_with_format(at(number), column(place), cell, &format)?;
            }
            cells.insert(number, row);
        }
        let mut by_row = BTreeMap::<_, Vec<_>>::new();
        for ((number, place), problems) in by_cell {
            let mut remarks: Vec<_> =
                problems.iter().map(|problem| without_place(problem)).collect();
            remarks.dedup();
            let title = place
                .and_then(|place| header.get(place))
                .map(|title| format!("{title}: "))
                .unwrap_or_default();
            by_row
                .entry(number)
                .or_default()
                .extend(remarks.iter().map(|remark| format!("{title}{remark}")));
            let Some(place) = place else { continue };
            let colour =
                if problems.iter().any(|problem| problem.is_error()) { ERROR } else { WARNING };
            let value =
                cells.get(&number).and_then(|row| row.get(place)).map_or("", String::as_str);
            sheet.write_string_with_format(
                at(number),
                column(place),
                value,
                &text.clone().set_background_color(colour),
            )?;
            sheet.insert_note(at(number), column(place), &note(&remarks.join("\n")))?;
        }
        by_row.insert(self.header.number, vec!["problems".to_owned()]);
        for (number, remarks) in by_row {
            let remarks: String = remarks.join("; ").chars().take(30_000).collect();
            sheet.write_string_with_format(at(number), column(summary), remarks, &text)?;
        }
        sheet
            .set_column_range_width(0, column(header.len()), 22)?
            .set_freeze_panes(at(self.header.number) + 1, 0)?;
        Ok(workbook)
    }
}

/// The column that a problem is about. One that a row lacks is added.
fn place_of(header: &mut Vec<String>, title: &str, problem: &Problem) -> Option<usize> {
    let wanted = Heading::parse(title);
    let exact = header.iter().position(|known| fold(known) == fold(title));
    let language = |heading: &Heading| heading.language.clone().unwrap_or(Language::Ru);
    let is_alike =
        |known: Heading| known.subject == wanted.subject && language(&known) == language(&wanted);
    let alike = || header.iter().position(|known| is_alike(Heading::parse(known)));
    exact.or_else(alike).or_else(|| {
        let can_be_filled = problem.row.is_some() && wanted.subject != Subject::Remark;
        header.extend(can_be_filled.then(|| title.to_owned()));
        can_be_filled.then(|| header.len() - 1)
    })
}

fn without_place(problem: &Problem) -> String {
    Problem::error(&problem.message).allowed(&problem.allowed).to_string()
}
