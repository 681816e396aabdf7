//! Bringing the store up to date with a service.

use std::collections::{BTreeMap, HashMap};

use chrono::DateTime;
use markirovka_core::{
    Circulation, CodeFacts, CodeOrders, CodeState, ErrorKind, OrderState, Packing, Result, Step,
};
use markirovka_store::internal::{Range, Settlement, ShelfLine, StoredState};
use serde::Serialize;

use super::{
    DocumentRecord, Stock, Twin,
    document::Document,
    download::line_of,
    filing::Filer,
    job::{pages, unit},
    latest_send_time,
    outcomes::stored_state,
    placing::Orderer,
};

/// What a comparison of the store with one service found and changed.
///
/// A service knows only what was reported to it. So a store that was restored from a backup cannot
/// learn which codes were printed since and not reported, nor of the jobs and orders made since.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
#[must_use]
pub struct Reconciliation {
    /// The system.
    pub system: String,
    /// Codes that were asked about.
    pub checked: u64,
    /// Codes whose state in the store was brought up to date.
    pub updated: u64,
    /// Those among them that the store had as unused. They are now out of stock.
    pub removed_from_stock: u64,
    /// Unused codes that are older than such a code. They may have been printed too, and only a
    /// person can tell. They stay in stock.
    pub doubtful: u64,
    /// Codes that the service does not know.
    pub unknown: u64,
    /// Codes that the store has on goods, and the service as only issued. They stay as they are.
    pub behind: u64,
    /// The documents that still have no result.
    pub open_documents: Vec<DocumentRecord>,
    /// The orders that the service has twice.
    pub twins: Vec<Twin>,
}

impl Stock {
    /// Asks `service` about every document, order and code that the store has of it, and brings the
    /// store up to date. It writes nothing to the service. With `circulation`, which is the same
    /// client, open statements are followed too.
    pub async fn reconcile(
        &self,
        service: &dyn CodeOrders,
        circulation: Option<&dyn Circulation>,
    ) -> Result<Reconciliation> {
        self.check_taxpayer(service).await?;
        let ledger = self.store.ledger();
        let mut filer = Filer::new(self, service, circulation, None);
        let system = filer.limits.system;
        let mut found = Reconciliation { system: system.to_owned(), ..Reconciliation::default() };
        filer.settle_leftovers(None).await?;

        let mut lines = ledger.shelf().await?;
        lines.retain(|line| line.system == system);
        let total = lines.iter().map(|line| line.stored.unsigned_abs()).sum();
        for line in &lines {
            self.reconcile_line(service, line, &mut found, total).await?;
        }
        found.twins = self.reconcile_orders(service, &lines).await?;
        found.open_documents =
            ledger.open_documents(system).await?.iter().map(DocumentRecord::of).collect();
        Ok(found)
    }

    async fn reconcile_line(
        &self,
        service: &dyn CodeOrders,
        line: &ShelfLine,
        found: &mut Reconciliation,
        total: u64,
    ) -> Result<()> {
        let ledger = self.store.ledger();
        let group = &line.request.group;
        // Some groups count as applied from their download, which says nothing of their use.
        let applied_means_used = service.group_capabilities(group, None).has(Step::Applied);
        let mut removed = 0;
        let mut last_removed = None;
        for page in pages(&Range { line: line.id, start: 0, size: line.stored }) {
            let stored = ledger.codes(page).await?;
            let units: Vec<_> = stored.iter().map(|code| unit(&code.code)).collect();
            let told = service.look_up(&units, Some(group)).await?;
            let told: HashMap<_, _> = told.iter().map(|facts| (&facts.code, facts)).collect();
            let mut states = BTreeMap::<_, Vec<_>>::new();
            let mut parents = Vec::new();
            let mut customs_codes = Vec::new();
            for ((number, code), unit) in (page.start..).zip(&stored).zip(&units) {
                let Some(facts) = told.get(unit).filter(|facts| facts.state.is_some()) else {
                    found.unknown += 1;
                    continue;
                };
                match &facts.packing {
                    Packing::Inside(parent) => parents.push((unit, Some(parent))),
                    Packing::Loose if code.state.is_some() => parents.push((unit, None)),
                    _ => {}
                }
                if let Some(customs_code) = &facts.customs_code {
                    customs_codes.push((unit, customs_code));
                }
                if facts.state == Some(CodeState::Issued) {
                    found.behind += u64::from(code.state.is_some_and(StoredState::is_on_goods));
                }
                let Some(state) = new_state(facts, code.state, applied_means_used) else {
                    continue;
                };
                states.entry(state).or_default().push(unit);
                found.updated += 1;
                if number >= line.taken {
                    removed += 1;
                    last_removed = Some(number);
                }
            }
            ledger.settle(None, &Settlement { states, parents, ..Settlement::default() }).await?;
            ledger.set_customs_codes(&customs_codes).await?;
            found.checked += units.len() as u64;
            let system = service.code_capabilities().system;
            self.waiter.observer.progress(system, "checking", found.checked, Some(total));
        }
        found.removed_from_stock += removed;
        if let Some(last) = last_removed {
            found.doubtful += (last + 1 - line.taken).unsigned_abs() - removed;
        }
        Ok(())
    }

    /// Notes what has become of the orders that still matter, and gives their twins.
    async fn reconcile_orders(
        &self,
        service: &dyn CodeOrders,
        shelf: &[ShelfLine],
    ) -> Result<Vec<Twin>> {
        let ledger = self.store.ledger();
        let limits = service.code_capabilities();
        let orderer = Orderer { service, ledger, limits, waiter: &self.waiter };
        let mut twins = Vec::new();
        for part in ledger.sent_parts(orderer.limits.system, DateTime::UNIX_EPOCH).await? {
            let Some(order) = &part.order else { continue };
            let mut rows = ledger.lines(part.id).await?;
            rows.retain(|row| {
                let has_unused = shelf.iter().any(|line| line.id == row.id && line.unused() > 0);
                has_unused || row.received + row.unissued < row.ordered
            });
            if part.was_resent || !rows.is_empty() {
                twins.extend(orderer.twins_of(&part).await?);
            }
            if rows.is_empty() {
                continue;
            }
            let status = match service.order_status(order).await {
                Err(error) if error.kind() == ErrorKind::NotFound => continue,
                status => status?,
            };
            let is_over = matches!(status.state, OrderState::Rejected | OrderState::Closed);
            for row in &mut rows {
                let told = line_of(&status, row.gtin);
                if is_over || told.is_some_and(|told| told.state != OrderState::Pending) {
                    orderer.note_status(&part, row, &status).await?;
                }
            }
        }
        Ok(twins)
    }
}

/// The state that the store should have for a code, if that is not its `stored` one.
fn new_state(
    facts: &CodeFacts,
    stored: Option<StoredState>,
    applied_means_used: bool,
) -> Option<StoredState> {
    let state = stored_state(facts.state.as_ref()?, stored)?;
    if state == StoredState::Applied {
        let is_used = applied_means_used
            || matches!(facts.packing, Packing::Inside(_))
            || facts.customs_code.is_some()
            || facts.special_state.is_some();
        let still_waits = stored == Some(StoredState::Waiting) && facts.special_state.is_some();
        if !is_used || still_waits {
            return None;
        }
    }
    Some(state).filter(|state| Some(*state) != stored)
}

impl Filer<'_> {
    /// Looks once at the open documents that this call has not followed, on `subject` or on any.
    /// What is found belongs to earlier calls, so it goes into the store and not into the summary.
    pub(super) async fn settle_leftovers(&mut self, subject: Option<&str>) -> Result<()> {
        let system = self.limits.system;
        let store = &self.stock.store;
        let summary = std::mem::take(&mut self.summary);
        for mut row in store.ledger().open_documents(system).await? {
            if self.followed.contains(&row.id) || subject.is_some_and(|it| it != row.subject) {
                continue;
            }
            let Some(document) = Document::load(store.ledger(), &row).await? else { continue };
            if matches!(document, Document::Statement(_)) && self.circulation.is_none() {
                continue;
            }
            // Settling a lost reply takes a lock and a wait, which only a reconciliation spends.
            if row.document.is_none() && subject.is_none() {
                let name = format!("report {system} {}", row.subject);
                let lock = self.stock.waiter.lock(store, system, &name).await?;
                let open = store.ledger().open_documents(system).await?;
                if open.iter().any(|it| it.id == row.id && it.document.is_none()) {
                    let lost_at = latest_send_time(row.sent_at);
                    self.recover(lock.store().ledger(), &mut row, &document, lost_at).await?;
                }
            }
            match self.poll(&row, &document, true, false).await {
                Err(error) if subject.is_some() => {
                    tracing::warn!(%error, "could not follow an earlier document");
                }
                polled => _ = polled?,
            }
        }
        self.summary = summary;
        Ok(())
    }
}
