use std::{
    collections::HashMap,
    hash::{BuildHasher, Hash, RandomState},
    path::PathBuf,
};

use clap::Args;
use markirovka::{
    CodeError, CodeFault, CodeWarning, CustomsCode, Gtin, IdentificationCode, MarkingCode,
    PackageCode, ProductGroup, Repair, Repaired, Result, text::count,
};
use serde::Serialize;

use crate::{
    app::{App, Ending},
    commands::input::{Input, quoted},
    output::word,
};

#[derive(Debug, Args)]
pub(crate) struct Parse {
    /// A file of scans, one a line, or a sheet with a column code [default: standard input]
    file: Option<PathBuf>,
    /// The product group, which settles a code that has lost its separators
    #[arg(long)]
    group: Option<ProductGroup>,
    /// The file holds identification codes (КИ), which have no tail. A heading such as cis says so too
    #[arg(long)]
    identification: bool,
    #[command(flatten)]
    input: Input,
}

#[derive(Serialize)]
struct Line {
    line: usize,
    #[serde(flatten)]
    reading: Reading,
    #[serde(skip_serializing_if = "Option::is_none")]
    duplicate_of: Option<usize>,
}

#[derive(Serialize)]
#[serde(untagged)]
enum Reading {
    Code(Code),
    Refused { error: String, fault: CodeFault, position: usize, text: String },
}

#[derive(Serialize)]
struct Code {
    kind: &'static str,
    gtin: Option<Gtin>,
    serial: Option<String>,
    code: String,
    repairs: Vec<Repair>,
    warnings: Vec<CodeWarning>,
}

impl Code {
    fn new(kind: &'static str, code: impl ToString) -> Self {
        Self {
            kind,
            gtin: None,
            serial: None,
            code: code.to_string(),
            repairs: Vec::new(),
            warnings: Vec::new(),
        }
    }

    fn of_unit(self, gtin: Gtin, serial: &str) -> Self {
        Self { gtin: Some(gtin), serial: Some(serial.to_owned()), ..self }
    }
}

/// Remembers each unit in 24 bytes, by a hash too long to collide.
#[derive(Default)]
pub(super) struct Duplicates {
    hashers: [RandomState; 2],
    first_lines: HashMap<[u64; 2], usize>,
    seen: usize,
}

impl Duplicates {
    /// The earlier line that has the same `unit`, if any.
    pub(super) fn earlier(&mut self, unit: impl Hash, line: usize) -> Option<usize> {
        let first = *self.first_lines.entry(self.key(unit)).or_insert(line);
        // Several scans may share a row, so it is the count that tells a repeat.
        let is_new = self.first_lines.len() > self.seen;
        self.seen = self.first_lines.len();
        (!is_new).then_some(first)
    }

    fn has(&self, unit: impl Hash) -> bool {
        self.first_lines.contains_key(&self.key(unit))
    }

    fn key(&self, unit: impl Hash) -> [u64; 2] {
        self.hashers.each_ref().map(|hasher| hasher.hash_one(&unit))
    }
}

pub(super) fn run(app: &App, parse: Parse) -> Result<Ending> {
    let path = parse.file.unwrap_or_else(|| "-".into());
    let scans = parse.input.open_scans(app, &path)?;
    let is_list = parse.identification || scans.are_identification_codes();
    let mut duplicates = Duplicates::default();
    let [mut all, mut repaired, mut repeated, mut refused] = [0_u64; 4];
    for scan in scans {
        let (line, text) = scan?;
        let mut duplicate_of = None;
        let reading = match read(&text, parse.group, is_list) {
            Ok(mut code) => {
                let name = code.serial.as_deref().unwrap_or(&code.code);
                duplicate_of = duplicates.earlier((code.gtin, name), line);
                if is_swapped_repeat(&code, &duplicates) {
                    code.warnings.push(CodeWarning::CapsLock);
                }
                repaired += u64::from(!code.repairs.is_empty());
                Reading::Code(code)
            }
            Err(error) => {
                refused += 1;
                refusal(text, error, parse.group)
            }
        };
        all += 1;
        repeated += u64::from(duplicate_of.is_some());
        let line = Line { line, reading, duplicate_of };
        app.output.result(&line, &line)?;
        // A scanner may be on the other end, with a person who waits for the answer.
        if path.as_os_str() == "-" {
            app.output.flush()?;
        }
    }
    let repeats = count(repeated, "duplicate", "duplicates");
    app.output.remark(format_args!(
        "Scans: {all} ({repaired} repaired, {repeats}, {refused} refused)."
    ))?;
    Ok(Ending::of(refused + repeated == 0))
}

fn read(text: &str, group: Option<ProductGroup>, is_list: bool) -> Result<Code, CodeError> {
    let full = MarkingCode::repair(text, group);
    if is_list
        && let Ok(unit) = IdentificationCode::listed(text, group)
        && !full.as_ref().is_ok_and(|full| full.code.identification() == unit)
    {
        let mut code = Code::new("identification", &unit).of_unit(unit.gtin(), unit.serial());
        if !unit.has_usual_length() {
            code.warnings.push(CodeWarning::UnusualLayout);
        }
        return Ok(code);
    }
    match full {
        Ok(Repaired { code, repairs, warnings, .. }) => Ok(Code {
            repairs,
            warnings,
            ..Code::new("marking", &code).of_unit(code.gtin(), code.serial())
        }),
        Err(error) => logistic_code(text).map(|(kind, code)| Code::new(kind, code)).ok_or(error),
    }
}

/// A short code cannot show Caps Lock by itself, but an earlier scan of the same label does.
fn is_swapped_repeat(code: &Code, duplicates: &Duplicates) -> bool {
    let Some(serial) = code.serial.as_deref() else { return false };
    let swap = |c: char| {
        if c.is_ascii_uppercase() { c.to_ascii_lowercase() } else { c.to_ascii_uppercase() }
    };
    let swapped: String = serial.chars().map(swap).collect();
    swapped != serial
        && !code.warnings.contains(&CodeWarning::CapsLock)
        && duplicates.has((code.gtin, swapped.as_str()))
}

fn refusal(text: String, error: CodeError, group: Option<ProductGroup>) -> Reading {
    let mut message = error.to_string();
    if IdentificationCode::listed(&text, group).is_ok_and(|code| code.has_usual_length())
        && error.fault() == CodeFault::CutShort
    {
        message +=
            "; it has lost its tail, or is an identification code, which --identification reads";
    }
    Reading::Refused { error: message, fault: error.fault(), position: error.position(), text }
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

impl std::fmt::Display for Line {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{:>6}  ", self.line)?;
        match &self.reading {
            Reading::Refused { error, text, .. } => write!(f, "error: {}: {error}", quoted(text))?,
            Reading::Code(Code { code, repairs, warnings, .. }) => {
                f.write_str(code)?;
                for repair in repairs {
                    write!(f, "  repaired: {}", word(repair))?;
                }
                for warning in warnings {
                    write!(f, "  warning: {}", word(warning))?;
                }
            }
        }
        match self.duplicate_of {
            Some(first) => write!(f, "  duplicate of line {first}"),
            None => Ok(()),
        }
    }
}
