//! Sending a report once, and storing its result.

use std::collections::HashMap;

use chrono::Utc;
use markirovka_core::{
    CodeOrders, CodeOutcome, DocumentId, ErrorKind, PackageCode, Report, ReportState, ReportStatus,
    Result, Signer,
};
use markirovka_store::internal::{Lock, ReportRow};
use serde::Serialize;

use super::{LONGEST_PAUSE, SENDS, Stock, left_by};

/// What came of reporting codes.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
#[must_use]
pub struct ReportSummary {
    /// The documents that this call sent or found.
    pub documents: Vec<DocumentId>,
    /// Codes that those documents got accepted.
    pub accepted: u64,
    /// Codes that an earlier call got accepted, and that were not sent again.
    pub already_reported: u64,
    /// Codes that were left out as spoiled.
    pub spoiled: u64,
    /// Codes that were refused, each with the reason. The next call reports them again.
    pub refused: Vec<CodeOutcome>,
}

impl ReportSummary {
    /// Whether no code was refused.
    pub fn is_success(&self) -> bool {
        self.refused.is_empty()
    }
}

/// The reports on one subject, which only one process at a time may send.
pub(super) struct Reporter<'a> {
    stock: &'a Stock,
    service: &'a dyn CodeOrders,
    signer: Option<&'a dyn Signer>,
    system: &'static str,
    subject: String,
    pub(super) summary: ReportSummary,
    _alone: Lock,
}

impl<'a> Reporter<'a> {
    /// Begins by settling whatever an earlier call left open.
    pub(super) async fn begin(
        stock: &'a Stock,
        service: &'a dyn CodeOrders,
        signer: Option<&'a dyn Signer>,
        subject: String,
    ) -> Result<Self> {
        let system = service.code_capabilities().system;
        let _alone = stock.store.lock(&format!("report {system} {subject}")).await?;
        let mut reporter = Self {
            stock,
            service,
            signer,
            system,
            subject,
            summary: ReportSummary::default(),
            _alone,
        };
        for row in stock.store.ledger().open_reports(system, &reporter.subject).await? {
            let document = match row.document.clone() {
                None => reporter.find(&row, left_by(row.sent_at)).await?,
                known => known,
            };
            if let Some(document) = document {
                reporter.settle(&row, document).await?;
            }
        }
        Ok(reporter)
    }

    /// Sends one document, and waits for its result.
    pub(super) async fn send(&mut self, report: Report) -> Result<()> {
        let ledger = self.stock.store.ledger();
        let mut sends = 0;
        loop {
            sends += 1;
            let row = ledger.open_report(self.system, &self.subject, report.clone()).await?;
            let document = match self.service.report(&report, self.signer).await {
                Ok(document) => document,
                Err(error) if error.kind() == ErrorKind::OutcomeUnknown => {
                    match self.find(&row, Utc::now()).await? {
                        Some(document) => document,
                        None if sends < SENDS => continue,
                        None => return Err(error),
                    }
                }
                Err(error) => return ledger.forget_report(row.id).await.and(Err(error)),
            };
            return self.settle(&row, document).await;
        }
    }

    /// The document that a report with a lost reply became. If there is none, it is forgotten.
    async fn find(
        &self,
        row: &ReportRow,
        lost_at: chrono::DateTime<Utc>,
    ) -> Result<Option<DocumentId>> {
        let ledger = self.stock.store.ledger();
        // An earlier, refused report may hold the very same codes.
        let known = ledger.documents(self.system, &self.subject).await?;
        let find = || async {
            let found = self.service.find_reports(&row.report, row.sent_at).await?;
            Ok(found.into_iter().rfind(|document| !known.contains(document)))
        };
        let found = self.stock.search(&self.service.code_capabilities(), lost_at, find).await?;
        if found.is_none() {
            ledger.forget_report(row.id).await?;
        }
        Ok(found)
    }

    async fn settle(&mut self, row: &ReportRow, document: DocumentId) -> Result<()> {
        let ledger = self.stock.store.ledger();
        ledger.set_filed(row.id, &document).await?;
        let mut pauses = self.stock.timing.pauses(LONGEST_PAUSE);
        let status = loop {
            match self.service.report_status(&document).await? {
                status if status.state != ReportState::Processing => break status,
                _ => {
                    self.stock
                        .observer
                        .wait(self.system, "the report's result", pauses.next())
                        .await
                }
            }
        };
        let outcomes = outcomes(&row.report, &status);
        let is_accepted: HashMap<_, _> =
            outcomes.iter().map(|outcome| (&outcome.code, outcome.accepted)).collect();
        let packages =
            if let Report::Aggregated { packages, .. } = &row.report { &packages[..] } else { &[] };
        let packed =
            packages.iter().filter(|packed| is_accepted.get(&packed.package) == Some(&true));
        ledger.settle_report(row, status.state, &outcomes, &packed.collect::<Vec<_>>()).await?;

        self.summary.documents.push(document);
        self.summary.accepted += outcomes.iter().filter(|outcome| outcome.accepted).count() as u64;
        self.summary.refused.extend(outcomes.into_iter().filter(|outcome| !outcome.accepted));
        Ok(())
    }
}

/// The result for each code of `report`, whether or not the service names it.
fn outcomes(report: &Report, status: &ReportStatus) -> Vec<CodeOutcome> {
    let named: HashMap<_, _> =
        status.codes.iter().map(|outcome| (&outcome.code, outcome)).collect();
    let whole = status.state == ReportState::Accepted;
    let general = match status.errors.as_slice() {
        [] => "the service did not accept the whole document".to_owned(),
        errors => errors.join("; "),
    };
    let of = |code: &PackageCode, otherwise: bool| match named.get(code) {
        Some(outcome) if outcome.accepted && status.state == ReportState::Rejected => {
            CodeOutcome::new(code.clone(), false, Some(general.clone()))
        }
        Some(outcome) => (*outcome).clone(),
        None => CodeOutcome::new(code.clone(), otherwise, (!otherwise).then(|| general.clone())),
    };
    match report {
        Report::Applied { codes, .. } => {
            codes.iter().map(|code| of(&code.identification().into(), whole)).collect()
        }
        Report::Aggregated { packages, .. } => {
            let (mut all, mut seen) = (Vec::new(), std::collections::HashSet::new());
            for packed in packages {
                // A service may name only the package, or only what is in it.
                let is_named_good = |code| named.get(code).is_some_and(|outcome| outcome.accepted);
                let package =
                    of(&packed.package, whole || packed.contents.iter().all(is_named_good));
                let contents: Vec<_> =
                    packed.contents.iter().map(|code| of(code, package.accepted)).collect();
                all.extend(
                    [package]
                        .into_iter()
                        .chain(contents)
                        .filter(|outcome| seen.insert(outcome.code.clone())),
                );
            }
            all
        }
        _ => status.codes.clone(),
    }
}
