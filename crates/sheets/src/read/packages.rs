use std::collections::{HashMap, HashSet};

use markirovka_core::{
    Aggregate, Error, IdentificationCode, PackageCode, Problem, ProductGroup, Result,
};

use super::{Reading, Row, Sheet, cells, header::folded, refuse_any};
use crate::names;

/// More levels than any real packaging has.
const DEEPEST: usize = 100;

const SHORT: &str = "the cell is empty, so the package would be filed short";

/// Which columns hold what.
struct Columns {
    /// The packages, the outermost first.
    levels: Vec<usize>,
    /// What lies in the innermost package. Several are units across a row.
    units: Vec<usize>,
}

#[derive(Default)]
struct Packing {
    packages: Vec<(Aggregate, usize)>,
    positions: HashMap<PackageCode, usize>,
    /// For each code, the package that it lies in and the row that first said so.
    parents: HashMap<PackageCode, (PackageCode, usize)>,
}

impl Packing {
    fn open(&mut self, package: &PackageCode, row: usize) -> usize {
        *self.positions.entry(package.clone()).or_insert_with(|| {
            self.packages.push((Aggregate::new(package.clone(), []), row));
            self.packages.len() - 1
        })
    }

    /// A package stands in each row of its contents, and a unit only once.
    fn put(
        &mut self,
        inner: &PackageCode,
        outer: &PackageCode,
        row: usize,
        is_unit: bool,
    ) -> Result<(), String> {
        match self.parents.get(inner) {
            Some((known, _)) if known == outer && !is_unit => return Ok(()),
            Some((_, first)) => return Err(format!("{inner} is already in row {first}")),
            None => {}
        }
        let around = std::iter::successors(Some(outer), |it| Some(&self.parents.get(*it)?.0));
        if around.take(DEEPEST).any(|package| package == inner) {
            return Err(format!("{inner} would lie inside itself"));
        }
        self.parents.insert(inner.clone(), (outer.clone(), row));
        let position = self.open(outer, row);
        if let Some((packed, _)) = self.packages.get_mut(position) {
            packed.contents.push(inner.clone());
        }
        Ok(())
    }
}

impl Sheet {
    /// The packages that [`read_packages`](Self::read_packages) gives.
    pub fn packages(&self, group: Option<ProductGroup>) -> Result<Vec<Aggregate>> {
        self.read_packages(group).map(|reading| reading.value)
    }

    /// What was packed into what, from a column for each level, such as `pallet` (Паллета), `box`
    /// (Короб) and `unit` (Код). Units stand one in a row, or across it. An empty cell of a package
    /// continues the one above.
    ///
    /// Scans are repaired, and `group` settles those that have lost their separators. The whole sheet is
    /// refused for one faulty row, and for any doubt about which worksheet, rows or column are meant.
    pub fn read_packages(&self, group: Option<ProductGroup>) -> Result<Reading<Vec<Aggregate>>> {
        let mut warnings = self.remarks.strict()?;
        let columns = self.package_columns()?;
        warnings
            .extend(self.column_warnings(&[columns.levels.as_slice(), &columns.units].concat()));
        // Where a level stands in every row of its contents, a blank cell above the boxes is no package.
        let is_repeated = |column: usize| {
            let same_in = |pair: &[Row]| matches!(pair, [one, next] if !one.cell(column).is_empty() && one.cell(column) == next.cell(column));
            Some(&column) != columns.levels.last() && self.rows.windows(2).any(same_in)
        };
        let repeated: Vec<_> = columns.levels.iter().map(|column| is_repeated(*column)).collect();

        let mut packing = Packing::default();
        let mut problems = self.empty_rows_of_merged_packages(&columns);
        let mut open: Vec<Option<PackageCode>> = vec![None; columns.levels.len()];
        let mut is_faulty_box = false;
        for (position, row) in self.rows.iter().enumerate() {
            problems.extend(self.overflow(row));
            let mut is_new = false;
            for ((column, package), is_repeated) in
                columns.levels.iter().zip(&mut open).zip(&repeated)
            {
                if !row.cell(*column).trim().is_empty() {
                    let code = self.code(row, *column, group);
                    is_faulty_box = code.is_err();
                    let code = code.map_err(|problem| problems.push(*problem)).ok();
                    is_new |= code != *package;
                    *package = code;
                } else if is_new || *is_repeated {
                    *package = None;
                }
            }
            let chain: Vec<_> = columns
                .levels
                .iter()
                .zip(&open)
                .filter_map(|(column, code)| Some((*column, code.as_ref()?)))
                .collect();
            for (_, package) in &chain {
                packing.open(package, row.number);
            }
            for ((_, outer), (column, inner)) in chain.iter().zip(chain.iter().skip(1)) {
                if let Err(cause) = packing.put(inner, outer, row.number, false) {
                    problems.push(self.problem(row, *column, cause));
                }
            }

            let is_filled = |column: &usize| !row.cell(*column).trim().is_empty();
            let filled = columns.units.iter().rposition(is_filled).map_or(0, |last| last + 1);
            let innermost = columns.levels.last().copied().unwrap_or_default();
            // A package may have a row to itself, with its contents in the rows below.
            let heads_rows = is_new
                && (open.last() == Some(&None)
                    || self
                        .rows
                        .get(position + 1)
                        .is_some_and(|next| next.cell(innermost).trim().is_empty()));
            for column in columns.units.iter().take(if heads_rows { filled } else { filled.max(1) })
            {
                let unit =
                    self.code(row, *column, group).map_err(|problem| problems.push(*problem));
                let cause = match (unit, open.last()) {
                    (Ok(unit), Some(Some(outer))) => {
                        packing.put(&unit, outer, row.number, true).err()
                    }
                    (Ok(_), _) if !is_faulty_box => Some("the unit has no package".to_owned()),
                    _ => None,
                };
                problems.extend(cause.map(|cause| self.problem(row, *column, cause)));
            }
        }
        if problems.is_empty() {
            let empty = packing.packages.iter().filter(|(packed, _)| packed.contents.is_empty());
            problems.extend(empty.map(|(packed, row)| {
                Problem::error(format!("{} is empty", packed.package)).row(*row)
            }));
        }
        refuse_any(problems)?;
        Ok(Reading {
            value: packing.packages.into_iter().map(|(packed, _)| packed).collect(),
            warnings,
        })
    }

    /// A row that has nothing but its share of a package's merged cell is not among the rows.
    fn empty_rows_of_merged_packages(&self, columns: &Columns) -> Vec<Problem> {
        let (Some(package), Some(unit)) = (columns.levels.last(), columns.units.first()) else {
            return Vec::new();
        };
        let is_there =
            |number: &usize| self.rows.binary_search_by_key(number, |it| it.number).is_ok();
        let merges = self.look.merges.iter().filter(|merge| {
            merge.columns.contains(package) && cells::is_code(merge.value(&self.rows))
        });
        let empty = merges.filter_map(|merge| merge.rows.clone().find(|number| !is_there(number)));
        empty.map(|number| self.problem(&Row::new(number, &[""]), *unit, SHORT)).collect()
    }

    fn code(
        &self,
        row: &Row,
        column: usize,
        group: Option<ProductGroup>,
    ) -> Result<PackageCode, Box<Problem>> {
        let text = row.cell(column);
        let read = self.check_cell(row, column).and_then(|()| match text.trim() {
            "" => Err(SHORT.to_owned()),
            short if short.len() < 14 && short.contains("E+") => Err(cells::rounded(short)),
            trimmed => PackageCode::scanned(text, group).or_else(|error| {
                let is_list =
                    names::code_tier(&folded(self.header.cell(column))).is_some_and(|(_, it)| it);
                let listed = IdentificationCode::listed(text, group)
                    .ok()
                    .filter(|it| is_list && it.has_usual_length());
                let shown: String = trimmed.chars().take(60).collect();
                listed.map(Into::into).ok_or_else(|| match error.message() {
                    quoting if quoting.starts_with('"') => quoting.to_owned(),
                    cause => format!("\"{shown}\": {cause}"),
                })
            }),
        });
        read.map_err(|cause| self.problem(row, column, cause).into())
    }

    fn package_columns(&self) -> Result<Columns> {
        let title = |column: usize| folded(self.header.cell(column));
        let holds_codes =
            |column: &usize| self.rows.iter().any(|row| cells::is_code(row.cell(*column)));
        // A column of the boxes' running numbers may stand beside one of their codes.
        let with_codes = |mut columns: Vec<usize>| {
            if columns.iter().any(holds_codes) {
                columns.retain(holds_codes);
            } else {
                columns.truncate(1);
            }
            columns
        };
        let all = || 0..self.width();
        let mut levels =
            with_codes(all().filter(|it| names::package_level(&title(*it)).is_some()).collect());
        let is_chosen_unit = |column: usize| {
            names::package_level(&title(column)).is_none()
                && self.chosen_columns.iter().any(|it| folded(it) == title(column))
        };
        let named_units = all()
            .filter(|it| names::code_tier(&title(*it)).is_some() || is_chosen_unit(*it))
            .collect();
        let mut units = self.chosen_of(with_codes(named_units));
        if levels.is_empty() {
            return Err(self.no_column("box (Короб)"));
        }

        // Columns of different names are one unit in two forms, or else a doubt.
        if let Some(best) = units.iter().copied().min_by_key(|it| names::code_tier(&title(*it))) {
            let is_alike = |column: &usize| {
                names::unnumbered(&title(*column)) == names::unnumbered(&title(best))
            };
            let unit_at = |row: &Row, column| PackageCode::scanned(row.cell(column), None).ok();
            let differs = |other: &usize| {
                self.rows.iter().any(|row| {
                    unit_at(row, best)
                        .zip(unit_at(row, *other))
                        .is_some_and(|(one, other)| one != other)
                })
            };
            if let Some(other) = units.iter().copied().filter(|it| !is_alike(it)).find(differs) {
                return Err(self.two_candidates(best, other, "the units"));
            }
            units.retain(is_alike);
        }
        let is_known = |column: &usize| {
            names::package_level(&title(*column)).is_some()
                || names::code_tier(&title(*column)).is_some()
        };
        for column in all().filter(|it| !is_known(it)).filter(holds_codes) {
            let name = title(column);
            if names::unnumbered(&name).is_empty() && levels.iter().all(|level| *level < column) {
                units.push(column);
            } else if self.chosen_columns.is_empty() {
                return Err(Error::invalid(format!(
                    "{} holds codes, and its heading does not say of what; name it pallet, box or unit, \
                     or choose the units' column with --column HEADING",
                    self.column_name(column)
                )));
            }
        }
        units.sort_unstable();

        // An outer level has fewer different codes than the one inside it.
        let distinct = |column: usize| {
            self.rows
                .iter()
                .map(|row| row.cell(column).trim())
                .filter(|it| !it.is_empty())
                .collect::<HashSet<_>>()
                .len()
        };
        let order = |column: &usize| (names::package_level(&title(*column)), distinct(*column));
        levels.sort_by_cached_key(order);
        for pair in levels.clone().windows(2) {
            if let [one, other] = pair
                && order(one) == order(other)
                && names::unnumbered(&title(*one)) != names::unnumbered(&title(*other))
            {
                let chosen = self.chosen_of(pair.to_vec());
                let is_same =
                    self.rows.iter().all(|row| row.cell(*one).trim() == row.cell(*other).trim());
                if chosen.len() > 1 && !is_same {
                    return Err(self.two_candidates(*one, *other, "the package"));
                }
                levels.retain(|level| !pair.contains(level) || Some(level) == chosen.first());
            }
        }
        if units.is_empty() && levels.len() > 1 {
            units.extend(levels.pop());
        }
        if units.is_empty() {
            return Err(self.no_column("unit (Код)"));
        }
        Ok(Columns { levels, units })
    }
}
