//! From a statement's facts to the operator's notice.

use chrono::{DateTime, NaiveDate, Utc};
use markirovka_core::{Error, NamedValues, Result, Statement, Step};
use markirovka_http::Operation;
use markirovka_xtrace_protocol::{named_values::Extras, statements::event_time};

use super::reasons;
use crate::{
    api::{
        Import, ImportDeclaration, ImportDocument, PrimaryDocument, ReturnToTurnover, Withdrawal,
        WithdrawalReason,
    },
    config::{INSTALLATION, guesses, is_home, is_in_eaeu},
    operations::{IMPORT, RETURN, SYSTEM, WITHDRAWAL},
};

/// The fields of the notices that the adapter fills.
const FILLED: &[&str] = &[
    "businessPlaceId",
    "codes",
    "customsDeclaration",
    "exportCountry",
    "importDocument",
    "primaryDocument",
    "withdrawalType",
];

const A_TIME: &str = "a time, such as 2026-12-21T10:00:00+05:00";

pub(super) enum Notice {
    Import(Import),
    Withdrawal(Withdrawal),
    Return(ReturnToTurnover),
}

impl Notice {
    pub(super) fn operation(&self) -> Operation {
        match self {
            Self::Import(_) => IMPORT,
            Self::Withdrawal(_) => WITHDRAWAL,
            Self::Return(_) => RETURN,
        }
    }
}

/// The checked notice of `statement`, and the further values that go with it as text.
pub(super) fn prepare(statement: &Statement) -> Result<(Notice, NamedValues)> {
    let operation = match statement.step {
        Step::Imported => IMPORT,
        Step::Exported | Step::Withdrawn => WITHDRAWAL,
        Step::Returned => RETURN,
        other => return Err(unsupported(other)),
    };
    let mut extras = Extras::new(SYSTEM, operation, &statement.with, FILLED)?;
    if statement.write_off && statement.step != Step::Withdrawn {
        return Err(extras.invalid("only a withdrawal can be a write-off"));
    }
    // It leaves a code's state as it was, so nothing would stop it from being filed twice.
    if extras.text("partialQuantity").is_some() {
        return Err(extras.invalid(
            "a statement is about whole units: send a partialQuantity with the native client",
        ));
    }
    let notice = match statement.step {
        Step::Imported => Notice::Import(import(statement, &mut extras)?),
        Step::Returned => Notice::Return(return_to_turnover(statement, &mut extras)?),
        _ => Notice::Withdrawal(withdrawal(statement, &mut extras)?),
    };
    Ok((notice, extras.rest()))
}

fn unsupported(step: Step) -> Error {
    let instead = match step {
        Step::Applied | Step::Aggregated => "send it as a report",
        Step::Produced => "goods made in Kazakhstan enter circulation when reported as applied",
        Step::Customs => "it makes no customs code, so report `imported` with the declaration",
        _ => "its API has no such document, so file it in the cabinet",
    };
    Error::unsupported(format!("{SYSTEM} takes no `{step}` statement: {instead}"))
}

fn import(statement: &Statement, extras: &mut Extras) -> Result<Import> {
    let Some(country) = statement.country else {
        return Err(extras.invalid("say which country the goods came from (--shipped-from)"));
    };
    let mut notice = Import::new(country, statement.codes.iter().cloned());
    let authority_code = extras.text("authorityCode");
    if let Some(number) = &statement.declaration {
        // From the EAEU the check below refuses it, whatever its date.
        let date = if is_in_eaeu(country) { Utc::now() } else { paper_time(statement, extras)? };
        let mut declaration = ImportDeclaration::new(number, date);
        declaration.authority_code = authority_code;
        notice.customs_declaration = Some(declaration);
    } else if authority_code.is_some() {
        return Err(extras.invalid("authorityCode belongs to a customs declaration"));
    } else if let Some(number) = &statement.invoice
        && is_in_eaeu(country)
    {
        notice.import_document = Some(ImportDocument::new(number, paper_time(statement, extras)?));
    }
    notice.check()?;
    Ok(notice)
}

fn withdrawal(statement: &Statement, extras: &mut Extras) -> Result<Withdrawal> {
    let reason = match extras.text("withdrawalReason") {
        Some(word) => word.as_str().into(),
        None if statement.step == Step::Exported => export_reason(statement, extras)?,
        None => reasons::of_withdrawal(statement, extras)?,
    };
    let date = time_of_event(statement, extras, "withdrawalDate")?;
    let mut notice = Withdrawal::new(date, reason, statement.codes.iter().cloned());
    if statement.write_off {
        // A package stands for all that is in it.
        notice = notice.write_off().children_write_off(true);
    }
    if let Some(with_contents) = extras.flag("childrenWriteOff")? {
        notice.children_write_off = Some(with_contents);
    }
    notice.withdrawal_reason_other = extras.text("withdrawalReasonOther");
    notice.withdraw_partial_quantity = extras.flag("withdrawPartialQuantity")?;
    notice.primary_document = primary_document(statement, extras)?;
    notice.check()?;
    Ok(notice)
}

fn export_reason(statement: &Statement, extras: &Extras) -> Result<WithdrawalReason> {
    let reason = match statement.country {
        Some(country) if is_in_eaeu(country) => WithdrawalReason::EaeuExport,
        Some(country) if !is_home(country) => WithdrawalReason::Export,
        _ => return Err(extras.invalid("say which other country the goods went to (--shipped-to)")),
    };
    match &statement.reason {
        Some(given) if WithdrawalReason::from(given.as_str()) != reason => {
            Err(extras.invalid(format!("the reason of this export is {reason}, not \"{given}\"")))
        }
        _ => Ok(reason),
    }
}

fn return_to_turnover(statement: &Statement, extras: &mut Extras) -> Result<ReturnToTurnover> {
    let reason = match extras.text("returnReason") {
        Some(word) => word.as_str().into(),
        None => reasons::of_return(statement, extras)?,
    };
    let date = time_of_event(statement, extras, "businessDate")?;
    let mut notice = ReturnToTurnover::new(date, reason, statement.codes.iter().cloned());
    notice.primary_document = primary_document(statement, extras)?;
    notice.check()?;
    Ok(notice)
}

fn primary_document(statement: &Statement, extras: &mut Extras) -> Result<Option<PrimaryDocument>> {
    let kind = extras.text("primaryDocumentType");
    let (usual_kind, number) = match (&statement.declaration, &statement.invoice) {
        (Some(number), _) => (guesses::DECLARATION, number),
        (None, Some(number)) => (guesses::INVOICE, number),
        (None, None) if kind.is_some() => {
            return Err(extras.invalid("primaryDocumentType needs the document's number"));
        }
        (None, None) => return Ok(None),
    };
    let kind = kind.unwrap_or_else(|| usual_kind.to_owned());
    Ok(Some(PrimaryDocument::new(kind, number, paper_day(statement, extras)?)))
}

/// The time in the further value `name`, or else by the statement's day.
fn time_of_event(statement: &Statement, extras: &mut Extras, name: &str) -> Result<DateTime<Utc>> {
    let by_day = event_time(&INSTALLATION, statement)?;
    Ok(extras.parsed(name, A_TIME)?.unwrap_or(by_day))
}

/// The day of the declaration or invoice. Today is no safe default for a legal paper.
fn paper_day(statement: &Statement, extras: &Extras) -> Result<NaiveDate> {
    let in_number = || day_in_number(statement.declaration.as_deref()?);
    let day = statement.date.or_else(in_number);
    day.ok_or_else(|| extras.invalid("give the date of the declaration or invoice (--date)"))
}

fn paper_time(statement: &Statement, extras: &Extras) -> Result<DateTime<Utc>> {
    let dated = statement.about([]).date(paper_day(statement, extras)?);
    event_time(&INSTALLATION, &dated)
}

/// In the EAEU a declaration's number is the office, the day as DDMMYY, and a serial number.
fn day_in_number(number: &str) -> Option<NaiveDate> {
    match number.split('/').collect::<Vec<_>>().as_slice() {
        [_office, day, _serial] if day.len() == 6 => NaiveDate::parse_from_str(day, "%d%m%y").ok(),
        _ => None,
    }
}
