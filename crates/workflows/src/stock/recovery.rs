//! From a document that was sent, or may have been, to its result.

use std::{collections::HashMap, time::Duration};

use chrono::{DateTime, Utc};
use markirovka_core::{
    CodeOutcome, DocumentId, Error, ErrorKind, PackageCode, ReportState, ReportStatus, Result,
    Standing, Step,
};
use markirovka_store::internal::{DocumentRow, Ledger};

use super::{
    DocumentState, LONGEST_PAUSE,
    document::Document,
    filing::{Fate, Filer, Inspection},
    outcomes::{Closing, Refusals, refusals},
    records::local_id,
};
use crate::waiting::Awaited;

/// While a document has no result, its codes are looked at after every so many polls.
const POLLS_A_LOOK: u32 = 5;

/// Who goods wait for when their document is accepted and their state has not moved.
const THE_SERVICE: &str = "the service to show the change";

impl Filer<'_> {
    /// Finds out what became of a document whose reply was lost, and says whether it arrived. It
    /// gives `row` its id if it is found, and otherwise settles it by the state of its codes.
    pub(super) async fn recover(
        &mut self,
        ledger: Ledger<'_>,
        row: &mut DocumentRow,
        document: &Document,
        lost_at: DateTime<Utc>,
    ) -> Result<bool> {
        let waiter = &self.stock.waiter;
        let mut pauses = waiter.pauses(LONGEST_PAUSE);
        let mut left = waiter.unsettled_for(self.limits.settle_time, lost_at);
        let items = document.items();
        let inspection = loop {
            let mut found = self.search(row, document).await?;
            let mut inspection = Inspection::default();
            if found.is_none() {
                inspection = self.inspect(document).await?;
                found = self.named_in_history(&inspection, document.step()).await?;
            }
            if let Some(id) = found {
                ledger.set_filed(row.id, &id).await?;
                row.document = Some(id);
                return Ok(true);
            }
            // Only a look that began after the time ran out proves that nothing arrived.
            if left.is_zero() || items.iter().all(|item| inspection.shows(item)) {
                break inspection;
            }
            let subject = "a document whose reply was lost";
            let awaited = Awaited { system: self.limits.system, subject, detail: &local_id(row) };
            left -= waiter.wait(awaited, pauses.next().min(left)).await?;
        };
        if inspection.is_forbidden {
            let id = local_id(row);
            let message = format!(
                "the reply to a document ({}) was lost, no search shows it, and these credentials \
                 may not read codes. Run the command with credentials that may, or look in the \
                 cabinet, and if it is not there run: codes documents --abandon {id}",
                row.step
            );
            return Err(Error::new(ErrorKind::OutcomeUnknown, message));
        }
        let has_arrived = items.iter().any(|item| inspection.shows(item));
        self.settle_by_state(ledger, row, document, &inspection).await?;
        Ok(has_arrived)
    }

    /// The newest document with these codes that the store does not already know as another: an
    /// earlier, refused one may hold the very same codes.
    async fn search(&self, row: &DocumentRow, document: &Document) -> Result<Option<DocumentId>> {
        let found = match document {
            Document::Report(report) => self.service.find_reports(report, row.sent_at).await,
            Document::Statement(it) => self.circulation()?.find_statements(it, row.sent_at).await,
        };
        let found = match found {
            Err(error) if error.kind() == ErrorKind::Forbidden => Vec::new(),
            found => found?,
        };
        let known = self.stock.store.ledger().document_ids(self.limits.system).await?;
        Ok(found.into_iter().rfind(|id| !known.contains(id)))
    }

    /// The one new document that the codes' history names for `step`, if there is just one.
    async fn named_in_history(
        &self,
        inspection: &Inspection,
        step: Step,
    ) -> Result<Option<DocumentId>> {
        let shown = inspection.facts.values().filter(|facts| inspection.shows(&facts.code));
        let last = shown.filter_map(|facts| facts.history.iter().rfind(|(it, _)| *it == step));
        let mut ids: Vec<_> = last.map(|(_, id)| id).collect();
        ids.dedup();
        let [id] = ids.as_slice() else { return Ok(None) };
        let known = self.stock.store.ledger().document_ids(self.limits.system).await?;
        Ok(Some((*id).clone()).filter(|id| !known.contains(id)))
    }

    /// Closes `row` with what its codes show. Those that show nothing can be sent again.
    async fn settle_by_state(
        &mut self,
        ledger: Ledger<'_>,
        row: &DocumentRow,
        document: &Document,
        inspection: &Inspection,
    ) -> Result<()> {
        let items = document.items();
        let mut standings = inspection.standings.clone();
        standings.retain(|item, _| inspection.shows(item));
        let state = match standings.len() {
            0 => DocumentState::NotArrived,
            shown if shown < items.len() => DocumentState::PartlyAccepted,
            _ => DocumentState::Accepted,
        };
        let closing = Closing { row, state: Some(state) };
        self.store_result(ledger, Some(closing), document, &standings).await?;
        self.note_customs_codes(ledger, document, inspection, &[]).await?;
        self.note_fates(row, standings, Refusals::new());
        Ok(())
    }

    /// Waits for the result of a document that has an id, and stores it.
    pub(super) async fn follow(&mut self, row: &DocumentRow, document: &Document) -> Result<()> {
        let Some(id) = &row.document else { return Ok(()) };
        let waiter = &self.stock.waiter;
        let mut pauses = waiter.pauses(LONGEST_PAUSE);
        let mut polls = 0;
        loop {
            polls += 1;
            if self.poll(row, document, polls % POLLS_A_LOOK == 0, true).await? {
                return Ok(());
            }
            let subject = "the document's result";
            let detail = format!("{} {id}", row.step);
            let awaited = Awaited { system: self.limits.system, subject, detail: &detail };
            waiter.wait(awaited, pauses.next()).await?;
        }
    }

    /// Asks once for a document's result, stores it if there is one, and says whether there was.
    pub(super) async fn poll(
        &mut self,
        row: &DocumentRow,
        document: &Document,
        look_at_codes: bool,
        may_wait: bool,
    ) -> Result<bool> {
        let Some(id) = &row.document else { return Ok(false) };
        let ledger = self.stock.store.ledger();
        let status = match document {
            Document::Report(report) => self.service.report_result(id, report).await?,
            Document::Statement(it) => self.circulation()?.statement_status(id, it).await?,
        };
        if status.state != ReportState::Processing {
            self.settle(row, document, &status, may_wait).await?;
            return Ok(true);
        }
        if look_at_codes {
            let inspection = self.inspect(document).await?;
            if document.items().iter().all(|item| inspection.shows(item)) {
                self.settle_by_state(ledger, row, document, &inspection).await?;
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Stores a result, once the codes have had their say: a refusal is not believed of a code that
    /// shows the change, and a statement is not done before its codes show it.
    async fn settle(
        &mut self,
        row: &DocumentRow,
        document: &Document,
        status: &ReportStatus,
        may_wait: bool,
    ) -> Result<()> {
        let ledger = self.stock.store.ledger();
        let mut refused = refusals(document, status);
        let must_show = matches!(document, Document::Statement(_)) && row.step != Step::Transferred;
        let mut accepted = document.items();
        accepted.retain(|item| !refused.contains_key(item));
        let inspection = if must_show {
            self.inspect_until_shown(row, document, &accepted, may_wait).await?
        } else if refused.is_empty() {
            Inspection::default()
        } else {
            self.inspect(document).await?
        };

        let mut standings = HashMap::new();
        let mut stays_open = false;
        for item in document.items() {
            let told = inspection.standings.get(&item).cloned();
            let standing = match (refused.get(&item), told) {
                (_, Some(shown @ (Standing::Done | Standing::Waiting(_)))) => {
                    refused.remove(&item);
                    shown
                }
                (Some(outcomes), _) => {
                    let reason = outcomes.first().and_then(|outcome| outcome.reason.clone());
                    Standing::Barred(reason.unwrap_or_default())
                }
                (None, Some(barred @ Standing::Barred(_))) if must_show => barred,
                (None, Some(_)) if must_show => match special_state(&inspection, &item) {
                    Some(state) => Standing::Barred(format!(
                        "the document was accepted, but the code was left in the state {state}"
                    )),
                    None => {
                        stays_open = true;
                        Standing::Waiting(THE_SERVICE.to_owned())
                    }
                },
                (None, _) => Standing::Done,
            };
            standings.insert(item, standing);
        }
        let state = match status.state {
            ReportState::Accepted => DocumentState::Accepted,
            ReportState::PartlyAccepted => DocumentState::PartlyAccepted,
            _ => DocumentState::Rejected,
        };
        // While it is open, no later call sends its codes again.
        let closing = Closing { row, state: (!stays_open).then_some(state) };
        self.store_result(ledger, Some(closing), document, &standings).await?;
        self.note_customs_codes(ledger, document, &inspection, &status.customs_codes).await?;
        self.note_fates(row, standings, refused);
        Ok(())
    }

    /// Looks at the codes until none of the `accepted` is as it was, or for the settle time.
    async fn inspect_until_shown(
        &self,
        row: &DocumentRow,
        document: &Document,
        accepted: &[PackageCode],
        may_wait: bool,
    ) -> Result<Inspection> {
        let waiter = &self.stock.waiter;
        let mut pauses = waiter.pauses(LONGEST_PAUSE);
        let settling = waiter.unsettled_for(self.limits.settle_time, Utc::now());
        let mut left = if may_wait { settling } else { Duration::ZERO };
        loop {
            let inspection = self.inspect(document).await?;
            let is_as_it_was = |item: &PackageCode| {
                inspection.standings.get(item) == Some(&Standing::Ready)
                    && special_state(&inspection, item).is_none()
            };
            if left.is_zero() || !accepted.iter().any(is_as_it_was) {
                return Ok(inspection);
            }
            let subject = "the codes to show an accepted document";
            let awaited =
                Awaited { system: self.limits.system, subject, detail: row.step.as_str() };
            left -= waiter.wait(awaited, pauses.next().min(left)).await?;
        }
    }

    fn note_fates(
        &mut self,
        row: &DocumentRow,
        standings: HashMap<PackageCode, Standing>,
        mut refusals: Refusals,
    ) {
        self.followed.insert(row.id);
        self.summary.documents.extend(row.document.clone());
        for (item, standing) in standings {
            let fate = match standing {
                Standing::Waiting(party) => Fate::Waiting(party),
                Standing::Barred(reason) => {
                    let named = refusals.remove(&item);
                    let own = || vec![CodeOutcome::new(item.clone(), false, Some(reason))];
                    Fate::Refused(named.unwrap_or_else(own))
                }
                _ => Fate::Accepted,
            };
            self.fates.insert(item, fate);
        }
    }
}

fn special_state<'a>(inspection: &'a Inspection, item: &PackageCode) -> Option<&'a str> {
    inspection.facts.get(item)?.special_state.as_deref()
}
