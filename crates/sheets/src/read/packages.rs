use std::collections::HashMap;

use markirovka_core::{Aggregate, PackageCode, ProductGroup, Result, text::fold};

use super::{Sheet, cells, refuse_any, scans};

const PACKAGE: &[&str] =
    &["box", "package", "sscc", "короб", "коробка", "киту", "код короба", "код упаковки"];
const UNIT: &[&str] = &["unit", "item", "единица", "вложение"];

pub(super) fn is_package(heading: &str) -> bool {
    heading.len() < 200 && PACKAGE.contains(&&*fold(&cells::clean(heading)))
}

impl Sheet {
    /// What was packed into what, from the columns `box` (Короб) and `unit` (Код), with a row for
    /// each unit. An empty `box` continues the one above. Scans are repaired, and `group` settles
    /// those that have lost their separators. One faulty row refuses the whole sheet.
    pub fn packages(&self, group: Option<ProductGroup>) -> Result<Vec<Aggregate>> {
        let package = self.column("box (Короб)", is_package)?;
        let is_unit = |heading: &str| {
            scans::is_code_heading(heading) || UNIT.contains(&&*fold(&cells::clean(heading)))
        };
        let unit = self.column("unit (Код)", is_unit)?;
        let (mut packages, mut problems) = (Vec::<Aggregate>::new(), Vec::new());
        let (mut places, mut first_rows, mut current) = (HashMap::new(), HashMap::new(), None);
        for row in &self.rows {
            problems.extend(self.overflow(row));
            let mut read = |column| {
                let code = PackageCode::scanned(row.cell(column), group);
                code.map_err(|error| problems.push(self.problem(row, column, error.message()))).ok()
            };
            if current.is_none() || !row.cell(package).trim().is_empty() {
                current = Some(read(package));
            }
            let inner = (!row.cell(unit).trim().is_empty()).then(|| read(unit)).flatten();
            let Some(Some(outer)) = &current else { continue };
            let place = *places.entry(outer.clone()).or_insert_with(|| {
                packages.push(Aggregate::new(outer.clone(), []));
                packages.len() - 1
            });
            let Some(inner) = inner else { continue };
            match first_rows.insert(inner.clone(), row.number) {
                Some(first) => problems.push(self.problem(
                    row,
                    unit,
                    format!("{inner} is already in row {first}"),
                )),
                None => packages
                    .get_mut(place)
                    .into_iter()
                    .for_each(|packed| packed.contents.push(inner.clone())),
            }
        }
        refuse_any(problems).map(|()| packages)
    }
}
