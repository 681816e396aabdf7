//! A sheet's rows as products.

mod columns;
mod describe;

use std::borrow::Cow;

use columns::Columns;
use markirovka_core::{
    Description, Descriptions, Field, Gtin, ListedGtin, Problem, ProductList, PropertyKey,
    text::fold,
};

use super::{Row, Sheet, cells, source::row_list};
use crate::{heading::Subject, names::VAGUE_GTIN_TIER};

/// A sheet's products, each described when it is asked for. This is what
/// [`Sheet::products`] collects, in a sixth of the memory, and with the rows that have no GTIN.
#[derive(Debug)]
pub struct ProductRows<'a> {
    sheet: &'a Sheet,
    columns: Columns,
    rows: Vec<(&'a Row, ListedGtin)>,
    problems: Vec<Problem>,
}

impl Sheet {
    /// The products that the rows describe. A faulty row does not stop the others: it carries its
    /// problems, or is among [`Descriptions::problems`] if it has no usable GTIN. What was not read,
    /// such as another worksheet, is there too, as a warning.
    pub fn products(&self) -> Descriptions {
        let rows = self.product_rows();
        let mut described = Descriptions::default();
        described.problems.clone_from(&rows.problems);
        for (row, gtin) in &rows.rows {
            match gtin {
                ListedGtin::Known(gtin) => described.items.push(rows.describe(row, *gtin)),
                _ => described.problems.push(rows.gtin_problem(row, "the GTIN is missing")),
            }
        }
        described.problems.sort_by_key(|problem| problem.row);
        described
    }

    /// The same products, for a long sheet or one whose GTINs are to be issued.
    pub fn product_rows(&self) -> ProductRows<'_> {
        let mut problems = self.remarks.lenient();
        let columns = Columns::of(self, &mut problems);
        let mut list = ProductRows { sheet: self, columns, rows: Vec::new(), problems };
        if list.columns.gtins.is_empty() && !list.columns.has_names() {
            list.problems.push(Problem::error(self.no_column("gtin (Штрихкод)").message()));
            return list;
        }
        let mut archived = Vec::new();
        let mut in_store = Vec::new();
        let doubtful = list.doubtful_gtin_column();
        for row in &self.rows {
            if list.columns.status.is_some_and(|column| fold(row.cell(column)).contains("архив"))
            {
                archived.push(row.number);
                continue;
            }
            match list.gtin_of(row, doubtful) {
                Ok(gtin) => {
                    if matches!(gtin, ListedGtin::Known(gtin) if is_in_store(gtin)) {
                        in_store.push(row.number);
                    }
                    list.rows.push((row, gtin));
                }
                Err(problem) => list.problems.push(*problem),
            }
        }
        if !archived.is_empty() {
            list.problems.push(Problem::warning(format!(
                "skipped as archived cards: {}",
                row_list(&archived)
            )));
        }
        if !in_store.is_empty() {
            list.problems.push(Problem::warning(format!(
                "a barcode that begins with 20 to 28 is an in-store number, which means nothing outside \
                 one firm: {}",
                row_list(&in_store)
            )));
        }
        list
    }

    /// A short number has the right check digit one time in ten, so only long ones count.
    pub(super) fn mostly_holds_gtins(&self, column: usize) -> bool {
        let cells =
            || self.rows.iter().map(|row| row.cell(column).trim()).filter(|cell| !cell.is_empty());
        let valid = || cells().filter(|cell| cells::gtin(cell).is_ok());
        let are_all_ean8 = cells().count() > 2
            && valid().filter(|cell| cell.len() == 8).count() == cells().count();
        are_all_ean8 || valid().filter(|cell| cell.len() >= 11).count() * 2 >= cells().count()
    }

    pub(super) fn holds_no_gtins(&self, column: usize) -> String {
        format!(
            "most of {} is no GTIN, so it may hold a firm's own numbers; if it does hold GTINs, name it gtin",
            self.column_name(column)
        )
    }
}

/// The catalog's own technical GTINs begin with 29.
fn is_in_store(gtin: Gtin) -> bool {
    matches!(gtin.as_str().as_bytes(), [b'0', b'2', b'0'..=b'8', ..])
}

impl ProductRows<'_> {
    /// The prefixes of the columns that are for one system, such as `kmt` in `kmt:36`.
    pub fn systems(&self) -> impl Iterator<Item = (&str, &str)> {
        self.columns.all.iter().filter_map(|column| match &column.heading.subject {
            Subject::Property(PropertyKey::Own { system, .. }) => {
                Some((system.as_str(), column.title.as_str()))
            }
            _ => None,
        })
    }

    /// «Код товара», if it is the only column for GTINs and mostly holds something else.
    fn doubtful_gtin_column(&self) -> Option<usize> {
        let (column, tier) = self.columns.gtins.first()?;
        (*tier == VAGUE_GTIN_TIER && !self.sheet.mostly_holds_gtins(*column)).then_some(*column)
    }

    fn gtin_of(&self, row: &Row, doubtful: Option<usize>) -> Result<ListedGtin, Box<Problem>> {
        let mut columns = self.columns.gtins.iter().map(|(column, _)| *column);
        let Some(column) = columns.find(|column| !row.cell(*column).trim().is_empty()) else {
            return Ok(ListedGtin::Missing);
        };
        let gtin = self.sheet.text(row, column).and_then(|text| match fold(&text).as_str() {
            "" => Ok(ListedGtin::Missing),
            "new" | "новый" => Ok(ListedGtin::New),
            _ if doubtful.is_some() && text.len() < 11 => Err(self.sheet.holds_no_gtins(column)),
            _ => cells::gtin(&text).map(ListedGtin::Known),
        });
        gtin.map_err(|cause| self.sheet.problem(row, column, cause).field(Field::Gtin).into())
    }

    fn gtin_problem(&self, row: &Row, message: &str) -> Problem {
        match self.columns.gtins.first() {
            Some((column, _)) => self.sheet.problem(row, *column, message).field(Field::Gtin),
            None => Problem::error(message).row(row.number).field(Field::Gtin),
        }
    }
}

impl ProductList for ProductRows<'_> {
    fn gtins(&self) -> Vec<ListedGtin> {
        self.rows.iter().map(|(_, gtin)| *gtin).collect()
    }

    fn description(&self, index: usize, gtin: Gtin) -> Cow<'_, Description> {
        Cow::Owned(match self.rows.get(index) {
            Some((row, _)) => self.describe(row, gtin),
            None => Description::new(gtin),
        })
    }

    fn problems(&self) -> &[Problem] {
        &self.problems
    }

    fn file_name(&self) -> Option<&str> {
        self.sheet.path.file_name()?.to_str()
    }
}
