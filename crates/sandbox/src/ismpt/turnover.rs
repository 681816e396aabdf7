//! Notices of import, of withdrawal and of return into circulation (B.17 to B.19).

use chrono::{DateTime, NaiveDate, Utc};
use serde::Deserialize;

use super::{IsmptSandbox, Kazakhstan, TIN, controls::WAITING_FOR_IMPORT};
use crate::xtrace::{
    Installation,
    documents::{Arrival, Row, check_count},
    ledger::{Entry, EventKind, Fault, Source, ensure},
    terms::{CodeStatus, DocumentKind},
    wire::{Answer, Call, Refusal},
};

const EAEU: [&str; 4] = ["RU", "BY", "AM", "KG"];
const MAX_TEXT: usize = 256;
const WITHDRAWAL_REASONS: &str = "DEFECT SAMPLES OTHER PRODUCTION_USE EXPIRATION CONFISCATION \
    PRODUCT_RECALL COMPLAINTS LOSS DESTRUCTION RETAIL EXPORT RETURN DISTANCE RECEIPT_SALE \
    AUTO_DISAGGREGATED MANUAL_DISAGGREGATED ENTERPRISE_USE PROCESSING IDLE_CODE_CLEANUP DAMAGE \
    EAEU_EXPORT STATE_ENTERPRISE";
const RETURN_REASONS: &str = "RETAIL_RETURN RECEIPT_RETURN PRODUCTION_USE_RETURN OWN_USE_RETURN \
    NOT_FOR_SALE_RETURN GOODS_RETURN SURPLUS_RETURN";

#[derive(Deserialize)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
struct Import {
    business_place_id: u64,
    export_country: String,
    codes: Vec<String>,
    customs_declaration: Option<Paper>,
    import_document: Option<Paper>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
struct Paper {
    authority_code: Option<String>,
    date: DateTime<Utc>,
    number: String,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
struct Withdrawal {
    business_place_id: u64,
    withdrawal_type: WithdrawalType,
    withdrawal_date: DateTime<Utc>,
    withdrawal_reason: String,
    withdrawal_reason_other: Option<String>,
    #[serde(default)]
    children_write_off: bool,
    #[serde(rename = "withdrawPartialQuantity")]
    _withdraw_partial_quantity: Option<bool>,
    primary_document: Option<PrimaryDocument>,
    codes: Vec<Line>,
}

#[derive(Clone, Copy, PartialEq, Deserialize)]
#[serde(rename_all = "SCREAMING_SNAKE_CASE")]
enum WithdrawalType {
    Withdrawal,
    WriteOff,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
struct Return {
    business_place_id: u64,
    business_date: DateTime<Utc>,
    return_reason: String,
    primary_document: Option<PrimaryDocument>,
    codes: Vec<Line>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct PrimaryDocument {
    #[serde(rename = "type")]
    kind: String,
    #[serde(rename = "date")]
    _date: NaiveDate,
    number: String,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
struct Line {
    code: String,
    partial_quantity: Option<f64>,
}

fn require(holds: bool, parameter: &str) -> Result<(), Refusal> {
    if holds { Ok(()) } else { Err(Refusal::parameter(parameter, "is not allowed here")) }
}

fn fits(text: &str) -> bool {
    (1..=MAX_TEXT).contains(&text.chars().count())
}

impl Import {
    fn check(&self, now: DateTime<Utc>) -> Result<(), Refusal> {
        let country = self.export_country.as_str();
        let is_code = country.len() == 2 && country.bytes().all(|byte| byte.is_ascii_uppercase());
        require(is_code && country != "KZ", "exportCountry")?;
        check_count("codes", self.codes.len())?;
        let is_sound = |paper: &Paper| {
            paper.date <= now
                && fits(&paper.number)
                && paper.authority_code.as_deref().is_none_or(fits)
        };
        if EAEU.contains(&country) {
            require(self.customs_declaration.is_none(), "customsDeclaration")?;
            let is_allowed = |paper: &Paper| is_sound(paper) && paper.authority_code.is_none();
            require(self.import_document.as_ref().is_none_or(is_allowed), "importDocument")
        } else {
            require(self.import_document.is_none(), "importDocument")?;
            require(self.customs_declaration.as_ref().is_some_and(is_sound), "customsDeclaration")
        }
    }
}

fn check_lines(lines: &[Line], paper: Option<&PrimaryDocument>) -> Result<(), Refusal> {
    check_count("codes", lines.len())?;
    let mut parts = lines.iter().filter_map(|line| line.partial_quantity);
    require(parts.all(|part| 0.0 < part && part < 1.0), "partialQuantity")?;
    require(paper.is_none_or(|it| fits(&it.kind) && fits(&it.number)), "primaryDocument")
}

/// What a notice does to each code that it names.
struct Change<'a> {
    from: &'a [CodeStatus],
    to: CodeStatus,
    event: EventKind,
    withdrawal_reason: Option<&'a str>,
    reaches_contents: bool,
}

impl Change<'_> {
    fn check(&self, entry: &Entry) -> Result<(), Fault> {
        let is_awaited = self.event == EventKind::Introduction
            && entry.extended_status.as_deref() == Some(WAITING_FOR_IMPORT);
        ensure(entry.owner_tin == TIN || is_awaited, Fault::InvalidCodeOwner)?;
        // A box has the status that it was made with, and its goods decide.
        let is_box = entry.gtin.is_none() && !entry.children.is_empty();
        ensure(is_box || self.from.contains(&entry.status), Fault::InvalidCodeStatus)?;
        ensure(entry.extended_status.is_none() || is_awaited, Fault::ExtendedStatusExists)
    }
}

impl IsmptSandbox {
    pub(super) fn notify_import(&mut self, call: &Call) -> Answer {
        let kind = DocumentKind::Import;
        let arrival = Arrival::<Import>::open(&Kazakhstan::PROFILE, call, kind)?;
        Self::check_place(Some(arrival.body.business_place_id))?;
        arrival.body.check(call.now)?;
        let id = self.file(call, (kind, None), arrival, |ismpt, notice, source| {
            let change = Change {
                from: &[CodeStatus::Applied],
                to: CodeStatus::Introduced,
                event: EventKind::Introduction,
                withdrawal_reason: None,
                reaches_contents: true,
            };
            let row = |code: &String| Row::new(code, ismpt.change(code, &change, source));
            notice.codes.iter().map(row).collect()
        });
        Self::receipt(&id)
    }

    pub(super) fn notify_withdrawal(&mut self, call: &Call) -> Answer {
        let kind = DocumentKind::Withdrawal;
        let arrival = Arrival::<Withdrawal>::open(&Kazakhstan::PROFILE, call, kind)?;
        let notice = &arrival.body;
        Self::check_place(Some(notice.business_place_id))?;
        check_lines(&notice.codes, notice.primary_document.as_ref())?;
        require(notice.withdrawal_date <= call.now, "withdrawalDate")?;
        let is_listed = WITHDRAWAL_REASONS.split(' ').any(|it| it == notice.withdrawal_reason);
        require(is_listed, "withdrawalReason")?;
        require(
            notice.withdrawal_reason_other.as_deref().is_none_or(fits),
            "withdrawalReasonOther",
        )?;
        let id = self.file(call, (kind, None), arrival, |ismpt, notice, source| {
            let mut change = Change {
                from: &[CodeStatus::Introduced],
                to: CodeStatus::Withdrawn,
                event: EventKind::Withdraw,
                withdrawal_reason: Some(&notice.withdrawal_reason),
                reaches_contents: true,
            };
            if notice.withdrawal_type == WithdrawalType::WriteOff {
                change.from = &[CodeStatus::Received, CodeStatus::Applied, CodeStatus::Introduced];
                change.to = CodeStatus::WrittenOff;
                change.event = EventKind::WriteOff;
                change.reaches_contents = notice.children_write_off;
            }
            ismpt.change_lines(&notice.codes, &change, source)
        });
        Self::receipt(&id)
    }

    pub(super) fn notify_return(&mut self, call: &Call) -> Answer {
        let kind = DocumentKind::ReturnToTurnover;
        let arrival = Arrival::<Return>::open(&Kazakhstan::PROFILE, call, kind)?;
        let notice = &arrival.body;
        Self::check_place(Some(notice.business_place_id))?;
        check_lines(&notice.codes, notice.primary_document.as_ref())?;
        require(notice.business_date <= call.now, "businessDate")?;
        require(RETURN_REASONS.split(' ').any(|it| it == notice.return_reason), "returnReason")?;
        let id = self.file(call, (kind, None), arrival, |ismpt, notice, source| {
            let change = Change {
                from: &[CodeStatus::Withdrawn],
                to: CodeStatus::Introduced,
                event: EventKind::Return,
                withdrawal_reason: None,
                reaches_contents: true,
            };
            ismpt.change_lines(&notice.codes, &change, source)
        });
        Self::receipt(&id)
    }

    /// A part of a package's goods leaves or comes back without changing its code's status.
    fn change_lines(&mut self, lines: &[Line], change: &Change, source: &Source) -> Vec<Row> {
        let row = |line: &Line| {
            let outcome = match line.partial_quantity {
                Some(_) => self.own_entry(&line.code).map(|_| ()),
                None => self.change(&line.code, change, source),
            };
            Row::new(&line.code, outcome)
        };
        lines.iter().map(row).collect()
    }

    /// Changes a code and what it holds, all or nothing. A package that it lay in is dissolved.
    fn change(&mut self, code: &str, change: &Change, source: &Source) -> Result<(), Fault> {
        let mut codes = vec![code.to_owned()];
        let mut next = 0;
        while let Some(code) = codes.get(next) {
            let entry = self.entry(code).ok_or(Fault::CodeNotFound)?;
            change.check(&entry)?;
            if change.reaches_contents {
                codes.extend(entry.children.iter().cloned());
            }
            next += 1;
        }
        if let Some(parent) = self.entry(code).and_then(|entry| entry.parent.clone()) {
            self.unpack(&parent, source);
        }
        for code in &codes {
            self.update(code, |entry| {
                entry.status = change.to;
                entry.owner_tin = TIN.to_owned();
                entry.extended_status = None;
                entry.withdrawal_reason = change.withdrawal_reason.map(str::to_owned);
                entry.record(change.event, source);
            });
        }
        Ok(())
    }
}
