use std::collections::{HashMap, HashSet};

use markirovka_core::{Field, OrderLine, Problem, Result};

use super::{Reading, Row, Sheet, cells, header::folded, refuse_any, source::row_list};
use crate::{
    heading::{Heading, Subject},
    names::{self, VAGUE_GTIN_TIER},
};

const SHARED: &str =
    "the cell is merged with the one above, so it may be for each row or for all together";

impl Sheet {
    /// The lines of an order, as [`read_order`](Self::read_order) gives them.
    pub fn order_lines(&self) -> Result<Vec<OrderLine>> {
        self.read_order().map(|reading| reading.value)
    }

    /// The lines of an order, from the columns `gtin` and `quantity` (Количество).
    ///
    /// Codes are paid for, so the whole sheet is refused for one faulty row, for one GTIN twice, and
    /// for any doubt about which worksheet, rows or column are meant.
    pub fn read_order(&self) -> Result<Reading<Vec<OrderLine>>> {
        let mut warnings = self.remarks.strict()?;
        let gtins = self.gtin_columns_of_order()?;
        let quantity = self.quantity_column()?;
        let has_decimals = self.has_three_decimals(quantity, &mut warnings);
        warnings.extend(self.column_warnings(&[gtins.as_slice(), &[quantity]].concat()));

        let sums = self.rows_of_sums(&gtins, quantity, has_decimals);
        if !sums.is_empty() {
            warnings.push(Problem::warning(format!("skipped as a total: {}", row_list(&sums))));
        }
        let shared = self.rows_merged_with_above(quantity);

        let mut first_rows = HashMap::new();
        let mut lines = Vec::new();
        let mut problems = Vec::new();
        for row in self.rows.iter().filter(|row| sums.binary_search(&row.number).is_err()) {
            problems.extend(self.overflow(row));
            let filled = gtins.iter().find(|column| !row.cell(**column).trim().is_empty());
            let column = filled.or(gtins.first()).copied().unwrap_or_default();
            let gtin = self.text(row, column).and_then(|text| match text.as_str() {
                "" => Err("the GTIN is missing".to_owned()),
                text => cells::gtin(text),
            });
            match (gtin, self.quantity(row, quantity, has_decimals)) {
                (Err(cause), _) => problems.push(self.problem(row, column, cause)),
                _ if shared.contains(&row.number) => {
                    problems.push(self.problem(row, quantity, SHARED))
                }
                (_, Err(cause)) => problems.push(self.problem(row, quantity, cause)),
                (Ok(gtin), Ok(count)) => match first_rows.insert(gtin, row.number) {
                    Some(first) => problems.push(self.problem(
                        row,
                        column,
                        format!("{gtin} is already in row {first}"),
                    )),
                    None => lines.push(OrderLine::new(gtin, count)),
                },
            }
        }
        refuse_any(problems).map(|()| Reading { value: lines, warnings })
    }

    /// Several columns are fine as long as no row has two different GTINs in them.
    fn gtin_columns_of_order(&self) -> Result<Vec<usize>> {
        let tier = |column: usize| {
            let (heading, detail) = Heading::with_detail(self.header.cell(column));
            (heading.subject == Subject::Neutral(Field::Gtin)).then_some(detail.tier)
        };
        let mut columns =
            self.chosen_of((0..self.header.width()).filter(|it| tier(*it).is_some()).collect());
        columns.sort_by_key(|column| tier(*column));
        let first = *columns.first().ok_or_else(|| self.no_column("gtin (Штрихкод)"))?;
        columns.retain(|column| {
            tier(*column) != Some(VAGUE_GTIN_TIER) || self.mostly_holds_gtins(*column)
        });
        if columns.is_empty() {
            return Err(markirovka_core::Error::invalid(self.holds_no_gtins(first)));
        }
        for row in &self.rows {
            let mut gtins = columns
                .iter()
                .filter_map(|it| Some((*it, cells::gtin(row.cell(*it).trim()).ok()?)));
            if let Some((one, gtin)) = gtins.next()
                && let Some((other, _)) = gtins.find(|(_, other)| *other != gtin)
            {
                return Err(self.two_candidates(one, other, "the GTIN"));
            }
        }
        Ok(columns)
    }

    fn quantity_column(&self) -> Result<usize> {
        let is_chosen = |title: &str| {
            super::header::field_of(title).is_none()
                && self.chosen_columns.iter().any(|it| folded(it) == folded(title))
        };
        let titled = self
            .header
            .filled()
            .filter(|(_, title)| names::is_quantity(&folded(title)) || is_chosen(title));
        let mut columns = self.chosen_of(titled.map(|(column, _)| column).collect());
        columns.sort_by_key(|column| !self.has_data(*column));
        let (first, others) = columns
            .split_first()
            .ok_or_else(|| self.no_column("quantity (Количество); --column names another"))?;
        let differs = |other: &usize| {
            self.has_data(*other)
                && self.rows.iter().any(|row| row.cell(*first).trim() != row.cell(*other).trim())
        };
        let may_be_meant = |column: &usize| {
            !is_chosen(self.header.cell(*first))
                && names::may_be_quantity(&folded(self.header.cell(*column)))
                && self.rows.iter().any(|row| self.quantity(row, *column, true).is_ok())
        };
        let mut rivals =
            others.iter().copied().chain((0..self.header.width()).filter(may_be_meant));
        match rivals.find(differs) {
            Some(other) => Err(self.two_candidates(*first, other, "the number of codes")),
            None => Ok(*first),
        }
    }

    /// 1C writes every quantity with three decimals, as `10,000` and `1 200,000`.
    fn has_three_decimals(&self, column: usize, warnings: &mut Vec<Problem>) -> bool {
        let wholes = self.rows.iter().map(|row| row.cell(column).trim().strip_suffix(",000"));
        let Some(wholes) = wholes.collect::<Option<Vec<_>>>() else { return false };
        if wholes.iter().any(|whole| whole.contains([',', '.'])) {
            return false;
        }
        // No grouping of thousands leaves more than three digits before its first comma.
        if wholes.iter().any(|whole| whole.len() > 3) {
            return true;
        }
        // Where commas separate the cells, they are no decimal mark.
        let is_likely = wholes.len() > 1
            && !self.header.cell(column).is_ascii()
            && self.separator != Some(b',');
        if is_likely {
            let message =
                "every quantity ends in \",000\", which is read as decimals and not as thousands";
            warnings.push(Problem::warning(message).column(self.header.cell(column)));
        }
        is_likely
    }

    /// The rows with no GTIN that only add up others: a last one under all, and one above each group.
    fn rows_of_sums(&self, gtins: &[usize], quantity: usize, has_decimals: bool) -> Vec<usize> {
        let has_gtin =
            |row: &Row| gtins.iter().any(|it| row.cell(*it).contains(|c: char| c.is_ascii_digit()));
        let count = |row: &Row| self.quantity(row, quantity, has_decimals).ok().map(u64::from);
        let is_sum = |row: &Row, of: &[Row]| {
            let sum = of.iter().filter(|it| has_gtin(it)).map(count).sum::<Option<u64>>();
            !has_gtin(row) && sum.is_some() && sum == count(row)
        };
        let (rows, total) = match self.rows.split_last() {
            Some((last, above)) if last.filled().count() == 1 && is_sum(last, above) => {
                (above, Some(last.number))
            }
            _ => (self.rows.as_slice(), None),
        };
        // One such row alone may be a product that lacks its GTIN, so every group must have one.
        let groups: Vec<_> =
            rows.chunk_by(|_, next| has_gtin(next)).filter_map(<[Row]>::split_first).collect();
        let are_groups = groups.iter().all(|(title, lines)| is_sum(title, lines))
            && groups.iter().any(|(_, lines)| lines.len() > 1);
        let titles = groups.iter().filter(|_| are_groups).map(|(title, _)| title.number);
        titles.chain(total).collect()
    }

    fn rows_merged_with_above(&self, column: usize) -> HashSet<usize> {
        let merges = self.look.merges.iter().filter(|merge| merge.columns.contains(&column));
        let rows = merges.flat_map(|merge| {
            let covered = self.rows.get(merge.positions(&self.rows)).unwrap_or_default();
            covered.iter().map(|row| row.number).filter(|number| number > merge.rows.start())
        });
        rows.collect()
    }

    fn quantity(&self, row: &Row, column: usize, has_decimals: bool) -> Result<u32, String> {
        let text = self.text(row, column)?;
        cells::quantity(text.strip_suffix(",000").filter(|_| has_decimals).unwrap_or(&text))
    }
}
