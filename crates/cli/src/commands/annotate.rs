use std::{collections::HashMap, path::Path};

use markirovka::{
    Result,
    sheets::{Annotated, Sheet},
    workflows::Outcome,
};

use super::outcome::problems_by_product;
use crate::{
    app::{App, wrong_usage},
    output_file,
};

/// Writes `sheet` with the run's problems, GTINs and NTINs. A product of another catalog that has a
/// problem gets a row, in which the missing values can be filled in.
pub(super) async fn write(
    app: &App,
    path: &Path,
    sheet: Option<&Sheet>,
    outcome: &Outcome,
) -> Result<()> {
    let mut annotated = sheet.map(Annotated::of).unwrap_or_default();
    for (row, gtin) in &outcome.issued {
        annotated.set(*row, "gtin", gtin.as_str());
    }
    for line in &outcome.lines {
        if let (Some(row), Some(ntin)) = (line.row, line.ntin) {
            annotated.set(row, "ntin", ntin.as_str());
        }
    }
    let mut added_rows = HashMap::new();
    for found in problems_by_product(&outcome.lines) {
        let mut problem = found.problem.clone();
        problem.message = format!("{}: {}", found.targets.join(", "), problem.message);
        if let (None, Some(gtin)) = (problem.row, found.line.gtin) {
            // The name is for the person, and must not override the catalog's, so it goes into a remark.
            let row = *added_rows.entry(gtin).or_insert_with(|| annotated.add_row(gtin));
            annotated.set(row, "#", found.line.name.as_deref().unwrap_or_default());
            problem.row = Some(row);
        }
        annotated.note(problem);
    }
    for warning in &outcome.warnings {
        annotated.note(warning.clone());
    }
    output_file::replace(app, path, || annotated.write(path).map_err(wrong_usage)).await
}
