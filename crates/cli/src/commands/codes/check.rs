use std::path::PathBuf;

use clap::Args;
use markirovka::{
    CodeState, IdentificationCode, ProductGroup, Result,
    workflows::{Verdict as Finding, check_codes},
};
use serde::Serialize;

use super::{
    flags::{Service, unit},
    parse::Duplicates,
};
use crate::{
    app::{App, Ending},
    commands::input::{Input, quoted},
    output::{or_blank, word},
};

/// Scans asked about at a time.
const BATCH: usize = 1_000;

#[derive(Debug, Args)]
pub(crate) struct Check {
    /// A file of scans, one a line, or a sheet with a column code; - is standard input
    file: PathBuf,
    /// The product group, which settles a code that has lost its separators
    #[arg(long)]
    group: Option<ProductGroup>,
    /// The statuses that are right [default: any but withdrawn and written_off]
    #[arg(long, value_name = "LIST", value_delimiter = ',', value_parser = ["issued", "applied", "in_circulation", "withdrawn", "written_off"])]
    expect: Vec<String>,
    #[command(flatten)]
    service: Service,
    #[command(flatten)]
    input: Input,
}

#[derive(Default, Serialize)]
struct Line {
    line: usize,
    code: Option<IdentificationCode>,
    result: Option<Finding>,
    status: Option<CodeState>,
    #[serde(skip_serializing_if = "Option::is_none")]
    duplicate_of: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    error: Option<String>,
}

pub(super) async fn run(app: &App, check: Check) -> Result<Ending> {
    let scans = check.input.open_scans(app, &check.file)?;
    let is_list = scans.are_identification_codes();
    let mut scans = scans.peekable();
    let client = app.client(check.service.or_usual(app)?).await?;
    let expected: Vec<CodeState> = check.expect.iter().map(|state| state.as_str().into()).collect();
    let mut duplicates = Duplicates::default();
    let mut all = 0;
    let mut faulty = 0;
    while scans.peek().is_some() {
        let read = |(line, text): (usize, String)| match unit(&text, check.group, is_list) {
            Ok(code) => Line {
                line,
                duplicate_of: duplicates.earlier(&code, line),
                code: Some(code),
                ..Line::default()
            },
            Err(error) => {
                Line { line, error: Some(format!("{}: {error}", quoted(&text))), ..Line::default() }
            }
        };
        let mut lines: Vec<_> =
            scans.by_ref().take(BATCH).collect::<Result<Vec<_>>>()?.into_iter().map(read).collect();
        let codes: Vec<_> = lines.iter().filter_map(|line| line.code.clone()).collect();
        let findings = check_codes(client.codes()?, &codes, &expected).await?;
        for (line, (info, finding)) in
            lines.iter_mut().filter(|line| line.code.is_some()).zip(findings)
        {
            line.result = Some(finding);
            line.status = info.state;
        }
        for line in &lines {
            all += 1;
            faulty += u64::from(line.result != Some(Finding::Ok) || line.duplicate_of.is_some());
            app.output.result(line, describe(line))?;
        }
    }
    app.output.summary(format_args!(
        "Scans: {all}, of which {} attention.",
        markirovka::text::count(faulty, "needs", "need")
    ))?;
    Ok(Ending::of(faulty == 0))
}

fn describe(line: &Line) -> String {
    let finding = match (line.result, &line.error) {
        (Some(Finding::Foreign), _) => "someone else's".to_owned(),
        (Some(finding), _) => word(&finding),
        (None, error) => format!("error: {}", or_blank(error.as_ref())),
    };
    let status = or_blank(line.status.as_ref().map(|status| format!(" ({})", word(status))));
    let repeat = or_blank(line.duplicate_of.map(|first| format!("  duplicate of line {first}")));
    format!(
        "{:>6}  {}{finding}{status}{repeat}",
        line.line,
        or_blank(line.code.as_ref().map(|code| format!("{code}  ")))
    )
}
