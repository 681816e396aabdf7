use std::collections::{HashMap, HashSet};

use chrono::{DateTime, Utc};
use markirovka_core::{Aggregate, CodeOutcome, DocumentId, Report, ReportState, Result};

use super::{AGGREGATED, APPLIED, Ledger, REFUSED};
use crate::database::{params, to_json};

/// A report that has no result yet.
#[derive(Debug)]
pub struct ReportRow {
    /// Its key.
    pub id: i64,
    /// What is sent.
    pub report: Report,
    /// When it was about to be sent.
    pub sent_at: DateTime<Utc>,
    /// The service's id, once known.
    pub document: Option<DocumentId>,
}

impl Ledger<'_> {
    /// Stores the intent to send `report`.
    pub async fn open_report(
        &self,
        system: &str,
        subject: &str,
        report: Report,
    ) -> Result<ReportRow> {
        let mut transaction = self.0.write().await?;
        let id = transaction.number("SELECT COALESCE(MAX(id), 0) + 1 FROM reports").await?;
        let (sent_at, body) = (Utc::now(), to_json(&report)?);
        let sql = "INSERT INTO reports VALUES ($1, $2, $3, $4, $5, NULL, NULL)";
        transaction
            .execute(sql, params![id, system, subject, body, sent_at.timestamp_millis()])
            .await?;
        transaction.commit().await.map(|()| ReportRow { id, report, sent_at, document: None })
    }

    /// The reports on `subject` that have no result yet.
    pub async fn open_reports(&self, system: &str, subject: &str) -> Result<Vec<ReportRow>> {
        let sql = "SELECT id, body, sent_at, document FROM reports \
                   WHERE system = $1 AND subject = $2 AND result IS NULL ORDER BY id";
        (self.0.rows(sql, params![system, subject]).await?.iter())
            .map(|row| {
                Ok(ReportRow {
                    id: row.int(0)?,
                    report: row.json(1)?,
                    sent_at: DateTime::from_timestamp_millis(row.int(2)?).unwrap_or_default(),
                    document: row.optional_text(3)?.map(DocumentId::new),
                })
            })
            .collect()
    }

    /// The documents that reports on `subject` are known to be.
    pub async fn documents(&self, system: &str, subject: &str) -> Result<HashSet<DocumentId>> {
        let sql = "SELECT document FROM reports WHERE system = $1 AND subject = $2 AND document IS NOT NULL";
        let rows = self.0.rows(sql, params![system, subject]).await?;
        rows.iter().map(|row| row.text(0).map(DocumentId::new)).collect()
    }

    /// Stores the service's id of a report.
    pub async fn set_filed(&self, report: i64, document: &DocumentId) -> Result<()> {
        let sql = "UPDATE reports SET document = $1 WHERE id = $2";
        self.0.execute(sql, params![document.as_str(), report]).await.map(drop)
    }

    /// Forgets a report that never reached the service.
    pub async fn forget_report(&self, report: i64) -> Result<()> {
        let sql = "DELETE FROM reports WHERE id = $1 AND document IS NULL";
        self.0.execute(sql, params![report]).await.map(drop)
    }

    /// Stores a report's result, that of each of its codes, and the packages that now exist.
    pub async fn settle_report(
        &self,
        row: &ReportRow,
        state: ReportState,
        outcomes: &[CodeOutcome],
        packed: &[&Aggregate],
    ) -> Result<()> {
        let is_applied = matches!(row.report, Report::Applied { .. });
        let rows: Vec<_> = (outcomes.iter())
            .map(|CodeOutcome { code, accepted, reason, .. }| {
                (code, i64::from(*accepted), reason.as_ref().map(|text| text.replace('\0', " ")))
            })
            .collect();
        let mut transaction = self.0.write().await?;
        let insert = "INSERT INTO report_outcomes SELECT $2, v ->> 0, CAST(v ->> 1 AS BIGINT), v ->> 2 \
                      FROM {rows} WHERE true ON CONFLICT DO NOTHING";
        transaction.execute(insert, params![to_json(&rows)?, row.id]).await?;
        // A code that no job has taken keeps no state: it is still counted, and handed out, as unused.
        let mark = "UPDATE codes SET state = $1 WHERE unit IN \
                    (SELECT code FROM report_outcomes WHERE report = $2 AND accepted = $3) \
                    AND number < (SELECT taken FROM order_lines WHERE id = line)";
        transaction
            .execute(mark, params![if is_applied { APPLIED } else { AGGREGATED }, row.id, 1])
            .await?;
        if is_applied {
            transaction.execute(mark, params![REFUSED, row.id, 0]).await?;
        }
        let packages: Vec<_> =
            packed.iter().map(|packed| (&packed.package, contents(packed))).collect();
        let upsert = "INSERT INTO packages SELECT v ->> 0, v ->> 1 FROM {rows} WHERE true \
                      ON CONFLICT (code) DO UPDATE SET contents = excluded.contents";
        transaction.execute(upsert, params![to_json(&packages)?]).await?;
        let close = "UPDATE reports SET result = $1 WHERE id = $2";
        transaction.execute(close, params![to_json(&state)?, row.id]).await?;
        transaction.commit().await
    }

    /// For each package, whether the service has accepted it with just these contents.
    pub async fn are_packed(&self, packages: &[Aggregate]) -> Result<Vec<bool>> {
        let keys: Vec<_> = packages.iter().map(|packed| [&packed.package]).collect();
        let sql = "SELECT code, contents FROM packages WHERE code IN (SELECT v ->> 0 FROM {rows})";
        let rows = self.0.rows(sql, params![to_json(&keys)?]).await?;
        let known: HashMap<_, _> =
            rows.iter().map(|row| Ok((row.text(0)?, row.text(1)?))).collect::<Result<_>>()?;
        let is_packed = |packed: &Aggregate| {
            known.get(&*packed.package.to_string()) == Some(&&*contents(packed))
        };
        Ok(packages.iter().map(is_packed).collect())
    }
}

fn contents(packed: &Aggregate) -> String {
    let mut codes: Vec<_> = packed.contents.iter().map(ToString::to_string).collect();
    codes.sort();
    codes.join("\n")
}
