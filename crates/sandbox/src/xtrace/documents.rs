//! The document store (chapter 11), and the envelope in which documents arrive.

use base64::prelude::{BASE64_STANDARD, Engine};
use chrono::{DateTime, Utc};
use serde::{Deserialize, Serialize, de::DeserializeOwned};
use serde_json::{Value, json};

use super::{
    Installation, NEVER, Profile, Simulator, key_order,
    lag::Activity,
    ledger::{Fault, Source},
    terms::{DocumentKind, DocumentStatus, Group},
    wire::{Answer, Call, Refusal, json_text, ok, stamp},
};
use crate::kit::Response;

const MAX_CODES: usize = 30_000;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Document {
    pub id: String,
    pub kind: DocumentKind,
    pub group: Option<Group>,
    pub created: DateTime<Utc>,
    pub visible: DateTime<Utc>,
    /// When the document search begins to show it, if it is visible by then.
    #[serde(default)]
    pub searchable: DateTime<Utc>,
    pub processed: DateTime<Utc>,
    #[serde(default)]
    pub stuck: bool,
    pub signed: bool,
    pub content: String,
    pub rows: Vec<Row>,
}

/// What became of one code of a document.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Row {
    pub code: String,
    pub fault: Option<Fault>,
}

impl Row {
    pub(crate) fn new(code: &str, outcome: Result<(), Fault>) -> Self {
        Self { code: code.to_owned(), fault: outcome.err() }
    }

    fn is_warning(&self) -> bool {
        self.fault == Some(Fault::ExtendedStatusExists)
    }

    fn is_error(&self) -> bool {
        self.fault.is_some() && !self.is_warning()
    }
}

impl Document {
    pub(crate) fn outcome(&self) -> DocumentStatus {
        match self.rows.iter().filter(|row| row.is_error()).count() {
            0 => DocumentStatus::Success,
            failed if failed == self.rows.len() => DocumentStatus::Error,
            _ => DocumentStatus::PartiallyProcessed,
        }
    }

    pub(crate) fn status(&self, now: DateTime<Utc>) -> DocumentStatus {
        if now < self.processed { DocumentStatus::InProcess } else { self.outcome() }
    }

    fn render(&self, profile: &Profile, now: DateTime<Utc>) -> Value {
        let has_warning = now >= self.processed && self.rows.iter().any(Row::is_warning);
        json!({
            "documentId": self.id,
            "type": (profile.document_type)(self.kind),
            "status": self.status(now),
            "createDate": stamp(self.created),
            "productGroup": self.group,
            "withWarning": profile.is_ismpt().then_some(has_warning),
        })
    }

    /// The rows after the request's `lastIndex`; none until the document is processed.
    fn rows_after(&self, call: &Call) -> Result<impl Iterator<Item = (usize, &Row)>, Refusal> {
        let first = call.parsed::<usize>("lastIndex")?.map_or(0, |last| last.saturating_add(1));
        let shown = if call.now < self.processed { 0 } else { self.rows.len() };
        Ok(self.rows.iter().enumerate().take(shown).skip(first))
    }
}

/// A document as it arrived.
pub(crate) struct Arrival<T> {
    pub body: T,
    pub content: String,
    pub signed: bool,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
struct Envelope {
    document_body: String,
    signature: Option<String>,
}

impl<T: DeserializeOwned> Arrival<T> {
    pub(crate) fn open(
        profile: &Profile,
        call: &Call,
        kind: DocumentKind,
    ) -> Result<Self, Refusal> {
        use DocumentKind::*;
        let envelope: Envelope = call.json()?;
        let malformed = |cause: &str| Refusal::parameter("documentBody", cause);
        let bytes = BASE64_STANDARD.decode(envelope.document_body.trim());
        let content = (bytes.ok().and_then(|bytes| String::from_utf8(bytes).ok()))
            .ok_or_else(|| malformed("not base64 of UTF-8"))?;
        let body = serde_json::from_str(&content).map_err(|error| malformed(&error.to_string()))?;
        let for_customs = matches!(kind, CustomsCodeRegistration | CustomsCodeWithdrawal);
        let wants_order =
            profile.is_ismpt() || for_customs || matches!(kind, Correction | Disaggregation);
        if wants_order && !key_order::is_sorted(&content) {
            return Err(malformed("keys are not sorted"));
        }
        match &envelope.signature {
            None if for_customs => return Err(Refusal::missing("signature")),
            Some(_) if profile.is_ismpt() && kind != Aggregation => {
                return Err(Refusal::parameter("signature", "is reserved"));
            }
            Some(signature) if !call.signs(signature, content.as_bytes()) => {
                return Err(Refusal::parameter("signature", "does not cover the document"));
            }
            _ => {}
        }
        Ok(Self { body, content, signed: envelope.signature.is_some() })
    }
}

pub(crate) fn check_count(name: &str, count: usize) -> Result<(), Refusal> {
    if (1..=MAX_CODES).contains(&count) { Ok(()) } else { Err(Refusal::value(name, count)) }
}

impl<I: Installation> Simulator<I> {
    /// Stores a document, with the rows that `process` gives by carrying it out.
    pub(crate) fn file<T>(
        &mut self,
        call: &Call,
        (kind, group): (DocumentKind, Option<Group>),
        arrival: Arrival<T>,
        process: impl FnOnce(&mut Self, T, &Source) -> Vec<Row>,
    ) -> String {
        let source = Source { id: self.new_id(), kind: Some(kind), at: call.now };
        let stuck = self.documents_to_stick > 0;
        self.documents_to_stick = self.documents_to_stick.saturating_sub(1);
        let delay = if stuck { NEVER } else { self.settings.document_delay };
        let effect_lag = if stuck { NEVER } else { self.settings.effect_lag };
        if !effect_lag.is_zero() {
            let until = call.after(effect_lag);
            self.lag.activity = Activity::Hiding { document: source.id.clone(), until };
        }
        let rows = process(self, arrival.body, &source);
        self.lag.activity = Activity::Plain;
        self.documents.push(Document {
            id: source.id.clone(),
            kind,
            group,
            created: call.now,
            visible: call.after(self.settings.document_lag),
            searchable: call.after(self.settings.document_search_lag),
            processed: call.after(delay),
            stuck,
            signed: arrival.signed,
            content: arrival.content,
            rows,
        });
        source.id
    }

    /// The reply to a document that was registered.
    pub(crate) fn receipt(id: &str) -> Answer {
        let status = if I::PROFILE.is_ismpt() { 201 } else { 200 };
        Ok(Response::json(status, &json!({ "documentId": id })))
    }

    /// ИС МПТ may name a code in full, though it was given without its tail.
    pub(crate) fn as_replied(&self, code: &str) -> String {
        match self.issued(code) {
            Some(issued) if I::PROFILE.is_ismpt() => issued.full_code,
            _ => code.to_owned(),
        }
    }

    fn document(&self, call: &Call, id: &str) -> Result<&Document, Refusal> {
        if uuid::Uuid::try_parse(id).is_err() {
            return Err(Refusal::parameter("documentId", id));
        }
        let found = self.documents.iter().find(|doc| doc.id == id && doc.visible <= call.now);
        found.ok_or_else(Refusal::no_document)
    }

    /// The visible documents that the filters shared by 6.1 and 11.2 leave, newest first.
    pub(crate) fn matching_documents(
        &self,
        call: &Call,
        status_filter: &str,
    ) -> Result<Vec<&Document>, Refusal> {
        let period = call.period("dateFrom", "dateTo")?;
        let statuses: Vec<DocumentStatus> = call.terms(status_filter)?;
        let mut documents = self.documents.iter().rev();
        if let Some(cursor) = call.query("cursor") {
            (documents.find(|doc| doc.id == cursor))
                .ok_or_else(|| Refusal::parameter("cursor", cursor))?;
        }
        Ok(documents
            .filter(|doc| doc.visible <= call.now && period.holds(doc.created))
            .filter(|doc| call.query("documentId").is_none_or(|id| id == doc.id))
            .filter(|doc| statuses.is_empty() || statuses.contains(&doc.status(call.now)))
            .collect())
    }

    pub(crate) fn search_documents(&self, call: &Call) -> Answer {
        let groups: Vec<Group> = call.terms("productGroups")?;
        let kinds: Vec<String> = call.terms("types")?;
        if let Some(kind) = kinds.iter().find(|kind| *kind == "RETURN_TO_TURNOVER") {
            return Err(Refusal::parameter("types", kind));
        }
        let with_warning: Option<bool> = call.parsed("withWarning")?;
        let found = (self.matching_documents(call, "status")?.into_iter())
            .filter(|doc| doc.searchable <= call.now)
            .filter(|doc| with_warning.is_none_or(|it| it == doc.rows.iter().any(Row::is_warning)))
            .filter(|doc| groups.is_empty() || doc.group.is_some_and(|g| groups.contains(&g)))
            .filter(|doc| kinds.is_empty() || kinds.contains(&(I::PROFILE.document_type)(doc.kind)))
            .take(call.limit(100)?)
            .map(|doc| doc.render(&I::PROFILE, call.now));
        ok(json!({ "documentInfos": Value::from_iter(found) }))
    }

    pub(crate) fn describe_document(&self, call: &Call, id: &str) -> Answer {
        ok(self.document(call, id)?.render(&I::PROFILE, call.now))
    }

    pub(crate) fn document_content(&self, call: &Call, id: &str) -> Answer {
        let document = self.document(call, id)?;
        if I::PROFILE.is_ismpt() && document.kind != DocumentKind::Utilisation {
            // "As it arrived", by the harsher reading: in its envelope.
            return ok(json!({ "documentBody": BASE64_STANDARD.encode(&document.content) }));
        }
        json_text(document.content.clone())
    }

    pub(crate) fn document_errors(&self, call: &Call, id: &str) -> Answer {
        let property = if I::PROFILE.is_ismpt() { "cis" } else { "CODE" };
        let about_codes = call.query("propertyName").is_none_or(|name| name == property);
        let errors = (self.document(call, id)?.rows_after(call)?)
            .filter(|(_, row)| about_codes && row.is_error())
            .take(call.limit(MAX_CODES)?)
            .map(|(index, row)| {
                let status = self.entry(&row.code).map(|entry| entry.status);
                json!({
                    "propertyName": property,
                    "index": index,
                    "errorCode": row.fault,
                    "errorTags": { "status": status },
                })
            });
        ok(json!({ "documentErrors": Value::from_iter(errors) }))
    }

    pub(crate) fn document_codes(&self, call: &Call, id: &str) -> Answer {
        let rows = self.document(call, id)?.rows_after(call)?.take(call.limit(MAX_CODES)?);
        ok(Value::from_iter(rows.map(|(index, row)| {
            let state = match row.fault {
                None => "SUCCESS",
                Some(_) if row.is_warning() => "WARNING",
                Some(_) => "ERROR",
            };
            json!({ "index": index, "code": self.as_replied(&row.code), "state": state, "result": row.fault })
        })))
    }

    pub(crate) fn utilisation_status(&self, call: &Call, id: &str) -> Answer {
        let report = (self.document(call, id).ok())
            .filter(|document| document.kind == DocumentKind::Utilisation)
            .ok_or_else(|| Refusal::numbered(725, format!("Report {id} not found")))?;
        let status = match report.status(call.now) {
            DocumentStatus::PartiallyProcessed => DocumentStatus::Error,
            status => status,
        };
        let reasons: Vec<Fault> = report.rows.iter().filter_map(|row| row.fault).collect();
        let reasons = if I::PROFILE.is_ismpt() { json!(reasons.first()) } else { json!(reasons) };
        ok(json!({
            "reportId": id,
            "reportStatus": status,
            "rejectReason": (status == DocumentStatus::Error).then_some(reasons),
            "createdTimestamp": stamp(report.created),
        }))
    }
}
