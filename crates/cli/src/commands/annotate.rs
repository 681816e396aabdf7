use std::path::Path;

use markirovka::{Result, sheets::Sheet, workflows::Outcome};

use super::outcome::problems_by_product;
use crate::{
    app::{App, wrong_usage},
    output_file,
};

pub(super) async fn write(
    app: &App,
    path: &Path,
    sheet: Option<&Sheet>,
    outcome: &Outcome,
) -> Result<()> {
    let Some(sheet) = sheet else { return Ok(()) };
    let mut problems = outcome.warnings.clone();
    for found in problems_by_product(&outcome.lines).filter(|found| found.problem.row.is_some()) {
        let mut problem = found.problem.clone();
        problem.message = format!("{}: {}", found.targets.join(", "), problem.message);
        problems.push(problem);
    }
    output_file::replace(app, path, || sheet.write_annotated(path, &problems).map_err(wrong_usage))
        .await
}
