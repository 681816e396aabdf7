//! What the store knows of one code, and of the documents that it sent.

use chrono::{DateTime, Utc};
use markirovka_core::{
    ConsignmentCode, DocumentId, Error, ErrorKind, Gtin, PackageCode, Result, Step,
};
use markirovka_store::internal::{DocumentRow, Settlement, StoredState};
use serde::Serialize;

use super::{CodeKind, Stock, choice::has_lapsed, document::Document};

/// What the store knows of one unit or package.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct CodeRecord {
    /// The unit or package.
    pub code: PackageCode,
    /// Its product, unless it is a box.
    pub gtin: Option<Gtin>,
    /// `unused`, `taken`, `refused`, `spoiled`, `discarded`, `lapsed`, `applied`, `waiting`,
    /// `in_circulation` or `withdrawn`. `None` for a code that the store knows only from documents.
    pub state: Option<&'static str>,
    /// The reference of its order.
    pub order: Option<String>,
    /// What it was ordered as.
    #[serde(flatten)]
    pub kind: Option<CodeKind>,
    /// The job that has it.
    pub job: Option<String>,
    /// Its running number in that job, counted from 1.
    pub number: Option<u64>,
    /// The package that it lies directly in.
    pub package: Option<PackageCode>,
    /// What lies directly in it.
    pub contents: Vec<PackageCode>,
    /// The customs code that it stands under.
    pub customs_code: Option<ConsignmentCode>,
    /// The documents that named it, oldest first.
    pub documents: Vec<DocumentRecord>,
}

/// A report or statement that this store sent.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct DocumentRecord {
    /// The service's id of it. While that is not known, `local-` and a number.
    pub id: String,
    /// The step that it reports.
    pub kind: Step,
    /// How far it has come.
    pub state: DocumentState,
    /// The system.
    pub system: String,
    /// The job that it was asked for by. One that was asked for by a list of codes has none.
    pub job: Option<String>,
    /// How many codes it has, if that was stored.
    pub codes: Option<u64>,
    /// When it was sent.
    pub sent_at: DateTime<Utc>,
}

markirovka_core::open_enum! {
    /// How far a document has come.
    pub enum DocumentState {
        /// It may have been sent, and nothing has shown whether it arrived.
        Unconfirmed = "unconfirmed",
        /// The service has it, and its result is not stored yet.
        Processing = "processing",
        /// Every code was accepted.
        Accepted = "accepted",
        /// Some codes were refused.
        PartlyAccepted = "partly_accepted",
        /// No code was accepted.
        Rejected = "rejected",
        /// Its reply was lost, and neither a search nor its codes showed it within the settle time.
        NotArrived = "not_arrived",
        /// A person gave it up.
        Abandoned = "abandoned",
    }
}

impl DocumentRecord {
    pub(super) fn of(row: &DocumentRow) -> Self {
        let state = match (&row.result, &row.document) {
            (Some(result), _) => result.as_str().into(),
            (None, Some(_)) => DocumentState::Processing,
            (None, None) => DocumentState::Unconfirmed,
        };
        Self {
            id: row.document.as_ref().map_or_else(|| local_id(row), DocumentId::to_string),
            kind: row.step,
            state,
            system: row.system.clone(),
            job: row.job.clone(),
            codes: row.size,
            sent_at: row.sent_at,
        }
    }

    /// Whether it still waits for its result.
    pub fn is_open(&self) -> bool {
        matches!(self.state, DocumentState::Unconfirmed | DocumentState::Processing)
    }
}

pub(super) fn local_id(row: &DocumentRow) -> String {
    format!("local-{}", row.id)
}

impl Stock {
    /// What the store knows of `code`, if anything. No request is made.
    pub async fn find(&self, code: &PackageCode) -> Result<Option<CodeRecord>> {
        let ledger = self.store.ledger();
        let mut record = CodeRecord {
            code: code.clone(),
            gtin: code.marked().map(|unit| unit.gtin()),
            state: None,
            order: None,
            kind: None,
            job: None,
            number: None,
            package: ledger.parents(&[code]).await?.remove(code),
            contents: ledger.contents(&[code]).await?.remove(code).unwrap_or_default(),
            customs_code: None,
            documents: ledger.documents_of(code).await?.iter().map(DocumentRecord::of).collect(),
        };
        let Some(row) = ledger.find_codes(std::slice::from_ref(code)).await?.pop() else {
            let is_known = record.package.is_some() || !record.documents.is_empty();
            return Ok(is_known.then_some(record));
        };
        record.state = Some(match row.state {
            Some(state) => state.as_str(),
            None if row.job.is_some() => "taken",
            None if has_lapsed(&row.line, Utc::now()) => StoredState::Lapsed.as_str(),
            None => "unused",
        });
        if let Some(name) = &row.job
            && let Some(job) = self.job(name).await?
        {
            let before = job.ranges.iter().filter(|range| range.line <= row.line.id);
            let counted = before.map(|range| {
                if range.line == row.line.id { row.number - range.start + 1 } else { range.size }
            });
            record.number = Some(counted.sum::<i64>().unsigned_abs());
        }
        record.kind = Some(CodeKind::of(&row.line));
        record.order = Some(row.line.reference);
        record.job = row.job;
        record.customs_code = row.customs_code;
        Ok(Some(record))
    }

    /// The system and the product group of the last document that named `code`. For a package that
    /// has been emptied, nothing else tells them.
    #[doc(hidden)]
    pub async fn last_filed_under(&self, code: &PackageCode) -> Result<Option<(String, String)>> {
        let ledger = self.store.ledger();
        let Some(row) = ledger.documents_of(code).await?.pop() else { return Ok(None) };
        let document = Document::load(ledger, &row).await?;
        let group = document.as_ref().and_then(Document::group);
        Ok(group.map(|group| (row.system, group.to_owned())))
    }

    /// Every report and statement that this store sent, oldest first. No request is made.
    pub async fn documents(&self) -> Result<Vec<DocumentRecord>> {
        Ok(self.store.ledger().documents().await?.iter().map(DocumentRecord::of).collect())
    }

    /// Stops waiting for the open document with this [id](DocumentRecord::id). The service is not
    /// told, and may still carry it out. Its codes can then be reported again.
    pub async fn abandon(&self, id: &str) -> Result<DocumentRecord> {
        let ledger = self.store.ledger();
        let rows = ledger.documents().await?;
        let is_named = |row: &&DocumentRow| local_id(row) == id || DocumentRecord::of(row).id == id;
        let Some(row) = rows.iter().find(is_named) else {
            return Err(Error::config(format!("the store has no document {id}")));
        };
        let record = DocumentRecord::of(row);
        if !record.is_open() && record.state != DocumentState::Abandoned {
            let message = format!("the document {id} is not open: it is {}", record.state);
            return Err(Error::new(ErrorKind::Conflict, message));
        }
        let state = DocumentState::Abandoned;
        let settlement = Settlement { result: Some(state.as_str()), ..Settlement::default() };
        ledger.settle(Some(row.id), &settlement).await?;
        Ok(DocumentRecord { state, ..record })
    }
}
