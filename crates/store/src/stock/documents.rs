//! Reports and statements: the intent to send one, the service's id of it, and its result.

use std::collections::{BTreeMap, HashMap, HashSet};

use chrono::{DateTime, Utc};
use markirovka_core::{CodeOutcome, Country, DocumentId, PackageCode, Result, Step};
use serde::{Serialize, de::DeserializeOwned};

use super::{Ledger, StoredState, codes::set_state, packing};
use crate::database::{Row, damaged, keys, params, to_json};

/// A document that is about to be sent.
#[derive(Debug)]
pub struct NewDocument<'a, B> {
    /// The system.
    pub system: &'a str,
    /// What it is about, such as `applied` and a job's name.
    pub subject: &'a str,
    /// The step that it reports.
    pub step: Step,
    /// The report or statement.
    pub body: &'a B,
    /// How many codes it has.
    pub size: usize,
    /// Where the goods were made, if it says.
    pub made_in: Option<Country>,
    /// The job that it was asked for by.
    pub job: Option<&'a str>,
}

/// A stored document, without its body.
#[derive(Debug, Clone)]
pub struct DocumentRow {
    /// Its key.
    pub id: i64,
    /// The system.
    pub system: String,
    /// What it is about.
    pub subject: String,
    /// The step that it reports.
    pub step: Step,
    /// When it was about to be sent.
    pub sent_at: DateTime<Utc>,
    /// The service's id, once known.
    pub document: Option<DocumentId>,
    /// Its result, once it has one.
    pub result: Option<String>,
    /// How many codes it has. The first format did not say.
    pub size: Option<u64>,
    /// The job that it was asked for by.
    pub job: Option<String>,
}

impl DocumentRow {
    fn read(row: &Row) -> Result<Self> {
        Ok(Self {
            id: row.int(0)?,
            system: row.text(1)?.to_owned(),
            subject: row.text(2)?.to_owned(),
            step: step(row, 3)?,
            sent_at: row.optional_time(4)?.unwrap_or_default(),
            document: row.optional_text(5)?.map(DocumentId::new),
            result: row.optional_text(6)?.map(|result| result.trim_matches('"').to_owned()),
            size: row.optional_int(7)?.map(i64::unsigned_abs),
            job: row.optional_string(8)?,
        })
    }
}

macro_rules! select_documents {
    ($rest:literal) => {
        concat!(
            "SELECT id, system, subject, step, sent_at, document, result, size, job FROM reports ",
            $rest
        )
    };
}

/// All that a document's result changes. It is stored in one transaction.
#[derive(Debug, Default)]
pub struct Settlement<'a> {
    /// The document's result, or `None` to leave it open.
    pub result: Option<&'a str>,
    /// The result for each code.
    pub outcomes: &'a [CodeOutcome],
    /// The codes that get each state.
    pub states: BTreeMap<StoredState, Vec<&'a PackageCode>>,
    /// The packages that no longer hold what they did.
    pub emptied: Vec<&'a PackageCode>,
    /// What each code lies in now, if anything.
    pub parents: Vec<(&'a PackageCode, Option<&'a PackageCode>)>,
}

impl Ledger<'_> {
    /// Stores the intent to send a document.
    pub async fn open_document<B: Serialize>(
        &self,
        new: NewDocument<'_, B>,
    ) -> Result<DocumentRow> {
        let NewDocument { system, subject, step, body, size, made_in, job } = new;
        let mut transaction = self.0.write().await?;
        let id = transaction.number("SELECT COALESCE(MAX(id), 0) + 1 FROM reports").await?;
        let sent_at = Utc::now();
        let sql = "INSERT INTO reports (id, system, subject, body, sent_at, step, size, made_in, job) \
                   VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9)";
        let made_in = made_in.as_ref().map(Country::as_str);
        let body = to_json(body)?;
        let values = params![
            id,
            system,
            subject,
            body,
            Some(sent_at),
            step.as_str(),
            size as i64,
            made_in,
            job
        ];
        transaction.execute(sql, values).await?;
        transaction.commit().await?;
        Ok(DocumentRow {
            id,
            system: system.to_owned(),
            subject: subject.to_owned(),
            step,
            sent_at,
            document: None,
            result: None,
            size: Some(size as u64),
            job: job.map(Into::into),
        })
    }

    /// Every document, oldest first.
    pub async fn documents(&self) -> Result<Vec<DocumentRow>> {
        let rows = self.0.rows(select_documents!("ORDER BY id"), &[]).await?;
        rows.iter().map(DocumentRow::read).collect()
    }

    /// The documents of `system` that have no result yet, oldest first.
    pub async fn open_documents(&self, system: &str) -> Result<Vec<DocumentRow>> {
        let sql = select_documents!("WHERE system = $1 AND result IS NULL ORDER BY id");
        self.0.rows(sql, params![system]).await?.iter().map(DocumentRow::read).collect()
    }

    /// The documents that had a result for `code`, oldest first.
    pub async fn documents_of(&self, code: &PackageCode) -> Result<Vec<DocumentRow>> {
        let sql = select_documents!(
            "WHERE id IN (SELECT report FROM report_outcomes WHERE code = $1) ORDER BY id"
        );
        self.0.rows(sql, params![code.to_string()]).await?.iter().map(DocumentRow::read).collect()
    }

    /// The report or statement of a document, unless it has been forgotten.
    pub async fn document_body<B: DeserializeOwned>(&self, id: i64) -> Result<Option<B>> {
        let rows = self.0.rows("SELECT body FROM reports WHERE id = $1", params![id]).await?;
        rows.first().map(|row| row.json(0)).transpose()
    }

    /// The ids that `system` gave to documents of this store.
    pub async fn document_ids(&self, system: &str) -> Result<HashSet<DocumentId>> {
        let sql = "SELECT document FROM reports WHERE system = $1 AND document IS NOT NULL";
        let rows = self.0.rows(sql, params![system]).await?;
        rows.iter().map(|row| row.text(0).map(DocumentId::new)).collect()
    }

    /// Where the goods of the last report on `subject` were made.
    pub async fn made_in(&self, subject: &str) -> Result<Option<Country>> {
        let sql = "SELECT made_in FROM reports WHERE subject = $1 AND made_in IS NOT NULL \
                   ORDER BY id DESC LIMIT 1";
        self.0.rows(sql, params![subject]).await?.first().map(|row| row.parsed(0)).transpose()
    }

    /// The last step that `system` accepted for each of `codes` that has one.
    pub async fn last_steps(
        &self,
        system: &str,
        codes: &[PackageCode],
    ) -> Result<HashMap<PackageCode, Step>> {
        let sql = "SELECT code, step FROM report_outcomes JOIN reports ON id = report \
                   WHERE system = $2 AND accepted = 1 AND code IN (SELECT v ->> 0 FROM {rows}) \
                   ORDER BY id";
        let rows = self.0.rows(sql, params![keys(codes)?, system]).await?;
        rows.iter().map(|row| Ok((row.parsed(0)?, step(row, 1)?))).collect()
    }

    /// Stores the service's id of a document.
    pub async fn set_filed(&self, id: i64, document: &DocumentId) -> Result<()> {
        let sql = "UPDATE reports SET document = $1 WHERE id = $2";
        self.0.execute(sql, params![document.as_str(), id]).await.map(drop)
    }

    /// Forgets a document that the service surely refused to take.
    pub async fn forget_document(&self, id: i64) -> Result<()> {
        let sql = "DELETE FROM reports WHERE id = $1 AND document IS NULL AND result IS NULL";
        self.0.execute(sql, params![id]).await.map(drop)
    }

    /// Stores what came of the document `id`, or with `None` what the service told of codes with no
    /// document. A document that another process has settled meanwhile changes nothing.
    pub async fn settle(&self, id: Option<i64>, settlement: &Settlement<'_>) -> Result<()> {
        let mut transaction = self.0.write().await?;
        if let Some(id) = id {
            let close = "UPDATE reports SET result = $1 WHERE id = $2 AND result IS NULL";
            let result = settlement.result.map(to_json).transpose()?;
            if transaction.execute(close, params![result.as_deref(), id]).await? == 0 {
                return transaction.rollback().await;
            }
            let mut rows = Vec::new();
            for CodeOutcome { code, accepted, reason, .. } in settlement.outcomes {
                let reason = reason.as_ref().map(|text| text.replace('\0', " "));
                rows.push((code, i64::from(*accepted), reason));
            }
            let insert = "INSERT INTO report_outcomes \
                          SELECT $2, v ->> 0, CAST(v ->> 1 AS BIGINT), v ->> 2 FROM {rows} \
                          WHERE true ON CONFLICT DO NOTHING";
            transaction.execute(insert, params![to_json(&rows)?, id]).await?;
        }
        for (state, codes) in &settlement.states {
            set_state(&mut transaction, codes, *state).await?;
        }
        packing::empty(&mut transaction, &settlement.emptied).await?;
        packing::set_parents(&mut transaction, &settlement.parents).await?;
        transaction.commit().await
    }
}

fn step(row: &Row, column: usize) -> Result<Step> {
    serde_json::from_str(&to_json(row.text(column)?)?).map_err(damaged)
}
