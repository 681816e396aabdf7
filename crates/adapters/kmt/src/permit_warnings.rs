//! Warnings about the permits that cards name. None of them stops a card from being published.

use std::{
    collections::{HashMap, HashSet},
    sync::Arc,
    time::Duration,
};

use chrono::Utc;
use markirovka_core::{ErrorKind, Field, Problem, Product, Tnved, text::fold};
use markirovka_nk_protocol::{Cache, neutral::read_permit};

use crate::{
    Kmt,
    api::{PermitError, PermitKey, PermitRecord, PermitRecords},
    config::PERMITS_IN_A_REQUEST,
};

const DECLARATION: u64 = 23557;
const CERTIFICATE: u64 = 23561;
const STATE_REGISTRATION: u64 = 23765;

/// What the look-up of one permit gave: its record, or what to say in place of that.
type Answer = Arc<Result<PermitRecord, String>>;

/// The permits that a client has looked up lately.
#[derive(Debug)]
pub(crate) struct KnownPermits(Cache<PermitKey, Answer>);

impl Default for KnownPermits {
    fn default() -> Self {
        Self(Cache::new(Duration::from_mins(15), 20_000))
    }
}

/// For `FeedSink::warnings`.
pub(crate) async fn of_cards(kmt: &Kmt, cards: &[&Product]) -> Vec<Vec<Problem>> {
    let permits: Vec<_> = cards.iter().map(|card| permits_of(card)).collect();
    let answers = look_up(kmt, permits.iter().flatten()).await;

    let mut all = Vec::new();
    for (card, permits) in cards.iter().zip(&permits) {
        let mut warnings = Vec::new();
        for permit in permits {
            let faults = match answers.get(permit).map(Arc::as_ref) {
                Some(Ok(record)) => faults(record, card.tnved.as_ref()),
                Some(Err(reason)) => vec![reason.clone()],
                None => Vec::new(),
            };
            for fault in faults {
                let warning = Problem::warning(format!("the permit {} {fault}", permit.number));
                warnings.push(warning.field(Field::Attribute(permit.attribute_id.to_string())));
            }
        }
        all.push(warnings);
    }
    all
}

/// The permits that `rd-info` knows by their kind. One that cannot be read is refused elsewhere.
fn permits_of(card: &Product) -> Vec<PermitKey> {
    let mut permits = Vec::new();
    for attribute in &card.attributes {
        let Ok(id @ (DECLARATION | CERTIFICATE | STATE_REGISTRATION)) = attribute.id.parse() else {
            continue;
        };
        for text in attribute.values.iter().map(|value| value.value.to_string()) {
            if id == STATE_REGISTRATION {
                permits.push(PermitKey::new(id, text.trim()));
            } else if let Some((number, date)) = read_permit(id, &text) {
                permits.push(PermitKey::new(id, number).issued_on(date));
            }
        }
    }
    permits
}

async fn look_up(
    kmt: &Kmt,
    permits: impl Iterator<Item = &PermitKey>,
) -> HashMap<PermitKey, Answer> {
    let mut answers = HashMap::new();
    let mut unknown = Vec::new();
    let mut seen = HashSet::new();
    for permit in permits {
        if !seen.insert(permit) {
            continue;
        }
        match kmt.permits.0.get(permit) {
            Some(answer) => {
                answers.insert(permit.clone(), answer);
            }
            None => unknown.push(permit.clone()),
        }
    }

    for (permit, answer) in ask(kmt, unknown).await {
        kmt.permits.0.insert(permit.clone(), answer.clone());
        answers.insert(permit, answer);
    }
    answers
}

async fn ask(kmt: &Kmt, mut waiting: Vec<PermitKey>) -> Vec<(PermitKey, Answer)> {
    let mut answers = Vec::new();
    while !waiting.is_empty() {
        let mut batch = waiting.split_off(waiting.len().saturating_sub(PERMITS_IN_A_REQUEST));
        let error = match kmt.permit_records(&batch).await {
            Ok(records) => {
                for permit in batch {
                    let answer = answer_for(&permit, &records);
                    answers.push((permit, Arc::new(answer)));
                }
                continue;
            }
            Err(error) => error,
        };
        let mut reason = format!("could not be looked up: {error}");
        if !matches!(error.kind(), ErrorKind::Invalid | ErrorKind::NotFound) {
            // The failure is not about these permits, so the others would only meet it again.
            batch.append(&mut waiting);
        } else if batch.iter().any(|permit| names(error.message(), permit)) {
            // The manual also shows one permit's fault as the whole reply. The others are asked again.
            waiting.extend(batch.extract_if(.., |permit| !names(error.message(), permit)));
            reason = format!("is not found in the register: {}", error.message());
        }
        let answer = Arc::new(Err(reason));
        answers.extend(batch.into_iter().map(|permit| (permit, answer.clone())));
    }
    answers
}

/// Whether `message` has the whole number of `permit`.
fn names(message: &str, permit: &PermitKey) -> bool {
    let message = fold(message);
    let number = fold(&permit.number);
    message.split(&number).skip(1).any(|rest| !rest.starts_with(char::is_alphanumeric))
}

fn answer_for(permit: &PermitKey, records: &PermitRecords) -> Result<PermitRecord, String> {
    let number = fold(&permit.number);
    let is_its_record = |record: &&PermitRecord| {
        let dates = record.issued_on.zip(permit.issued_on);
        fold(&record.number) == number
            && record.attribute_id.is_none_or(|id| id == permit.attribute_id)
            && dates.is_none_or(|(listed, given)| listed == given)
    };
    if let Some(record) = records.documents.iter().find(is_its_record) {
        return Ok(record.clone());
    }
    let is_its_error = |error: &&PermitError| match &error.number {
        Some(named) => fold(named) == number,
        None => names(&error.message, permit),
    };
    Err(match records.errors.iter().find(is_its_error).and_then(|error| error.code) {
        Some(14) => "has a malformed number, the catalog says".to_owned(),
        Some(18 | 19) => "is not found yet: the catalog has asked the register".to_owned(),
        Some(code) if code != 9 && code != 10 => format!("could not be looked up (error {code})"),
        _ => match permit.issued_on {
            Some(date) => format!("of {date} is not found in the register"),
            None => "is not found in the register".to_owned(),
        },
    })
}

fn faults(record: &PermitRecord, tnved: Option<&Tnved>) -> Vec<String> {
    let mut faults = Vec::new();
    if let Some(fault) = status_fault(record) {
        faults.push(fault);
    }
    if let (Some(listed), Some(tnved)) = (&record.tnved, tnved) {
        let pieces = listed.split(|c: char| !c.is_ascii_digit());
        let codes: Vec<_> = pieces.filter(|piece| piece.len() >= 4).collect();
        let covers =
            |code: &&str| tnved.as_str().starts_with(code) || code.starts_with(tnved.as_str());
        if !codes.is_empty() && !codes.iter().any(covers) {
            faults.push(format!("is for TN VED {}, not {tnved}", codes.join(", ")));
        }
    }
    faults
}

fn status_fault(record: &PermitRecord) -> Option<String> {
    if let Some(last_day) = record.valid_until.filter(|day| *day < Utc::now().date_naive()) {
        return Some(format!("expired on {last_day}"));
    }
    let status = record.status.as_deref().map(|it| format!(" ({it})")).unwrap_or_default();
    let is_in_force = match (record.status_group, record.active, &record.status) {
        (Some(1 | 4 | 6 | 26..=30), ..) => true,
        (Some(3 | 16..=20), ..) => false,
        (Some(_), ..) => return Some(format!("bars a first entry into circulation{status}")),
        (None, Some(active), _) => active,
        (None, None, Some(words)) => {
            let words = fold(words);
            ["действует", "действующ", "возобновл", "продл"].iter().any(|it| words.starts_with(it))
        }
        (None, None, None) => true,
    };
    (!is_in_force).then(|| format!("is not in force{status}"))
}
