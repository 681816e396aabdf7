use std::{
    collections::HashMap,
    hash::{BuildHasher, Hash, RandomState},
    path::PathBuf,
};

use clap::Args;
use markirovka::{
    CodeError, CodeFault, CodeWarning, CustomsCode, Gtin, MarkingCode, PackageCode, ProductGroup,
    Repair, Repaired, Result,
};
use serde::Serialize;

use crate::{
    app::{App, Ending},
    commands::input::open_scans,
    output::word,
};

#[derive(Debug, Args)]
pub(crate) struct Parse {
    /// A file of scans, one a line, or a sheet with a column code [default: standard input]
    file: Option<PathBuf>,
    /// The product group, which settles a code that has lost its separators
    #[arg(long)]
    group: Option<ProductGroup>,
}

#[derive(Serialize)]
struct Line<'a> {
    line: usize,
    #[serde(flatten)]
    reading: Reading<'a>,
    #[serde(skip_serializing_if = "Option::is_none")]
    duplicate_of: Option<usize>,
}

#[derive(Serialize)]
#[serde(untagged)]
enum Reading<'a> {
    Code {
        kind: &'static str,
        gtin: Option<Gtin>,
        serial: Option<&'a str>,
        code: &'a str,
        repairs: &'a [Repair],
        warnings: &'a [CodeWarning],
    },
    Refused {
        error: String,
        fault: CodeFault,
        position: usize,
    },
}

/// Remembers each unit in 24 bytes, by a hash too long to collide.
#[derive(Default)]
pub(super) struct Duplicates {
    hashers: [RandomState; 2],
    first_lines: HashMap<[u64; 2], usize>,
}

impl Duplicates {
    /// The earlier line that has the same `unit`, if any.
    pub(super) fn earlier(&mut self, unit: impl Hash, line: usize) -> Option<usize> {
        let key = self.hashers.each_ref().map(|hasher| hasher.hash_one(&unit));
        Some(*self.first_lines.entry(key).or_insert(line)).filter(|first| *first != line)
    }
}

pub(super) fn run(app: &App, Parse { file, group }: Parse) -> Result<Ending> {
    let path = file.unwrap_or_else(|| "-".into());
    let mut duplicates = Duplicates::default();
    let [mut all, mut repaired, mut repeated, mut refused] = [0_u64; 4];
    for scan in open_scans(&path)? {
        let (line, text) = scan?;
        let read = MarkingCode::repair(&text, group);
        let logistic = read.is_err().then(|| logistic_code(&text)).flatten();
        let (reading, duplicate_of) = match (&read, &logistic) {
            (Ok(Repaired { code, repairs, warnings, .. }), _) => {
                repaired += u64::from(!repairs.is_empty());
                let (gtin, serial) = (Some(code.gtin()), Some(code.serial()));
                let reading = Reading::Code {
                    kind: "marking",
                    gtin,
                    serial,
                    code: code.as_str(),
                    repairs,
                    warnings,
                };
                (reading, duplicates.earlier((gtin, serial), line))
            }
            (_, Some((kind, code))) => {
                let reading = Reading::Code {
                    kind,
                    gtin: None,
                    serial: None,
                    code,
                    repairs: &[],
                    warnings: &[],
                };
                (reading, duplicates.earlier(code, line))
            }
            (Err(error), None) => {
                refused += 1;
                (refusal(error), None)
            }
        };
        (all, repeated) = (all + 1, repeated + u64::from(duplicate_of.is_some()));
        let line = Line { line, reading, duplicate_of };
        app.output.result(&line, &line)?;
        // A scanner may be on the other end, with a person who waits for the answer.
        if path.as_os_str() == "-" {
            app.output.flush()?;
        }
    }
    app.output.remark(format_args!(
        "Scans: {all} ({repaired} repaired, {repeated} duplicates, {refused} refused)."
    ))?;
    Ok(Ending::of(refused + repeated == 0))
}

fn refusal(error: &CodeError) -> Reading<'static> {
    Reading::Refused { error: error.to_string(), fault: error.fault(), position: error.position() }
}

/// The scan as a box's or a consignment's code, unless it may be a marking code that was cut short.
fn logistic_code(text: &str) -> Option<(&'static str, String)> {
    let digits = text.trim();
    if digits.starts_with("01") && digits.get(16..18) == Some("21") {
        return None;
    }
    match (digits.parse::<CustomsCode>(), PackageCode::scanned(text, None)) {
        (Ok(customs), _) => Some(("customs", customs.to_string())),
        (_, Ok(sscc @ PackageCode::Shipping(_))) => Some(("sscc", sscc.to_string())),
        _ => None,
    }
}

impl std::fmt::Display for Line<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{:>6}  ", self.line)?;
        match &self.reading {
            Reading::Refused { error, .. } => write!(f, "error: {error}")?,
            Reading::Code { code, repairs, warnings, .. } => {
                f.write_str(code)?;
                repairs.iter().try_for_each(|repair| write!(f, "  repaired: {}", word(repair)))?;
                warnings
                    .iter()
                    .try_for_each(|warning| write!(f, "  warning: {}", word(warning)))?;
            }
        }
        self.duplicate_of.iter().try_for_each(|first| write!(f, "  duplicate of line {first}"))
    }
}
