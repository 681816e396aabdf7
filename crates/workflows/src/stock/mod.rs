//! The stock of marking codes.

mod aggregated;
mod applied;
mod download;
mod job;
mod order;
mod order_summary;
mod report;

use std::time::Duration;

use chrono::{DateTime, TimeDelta, Utc};
pub use job::Job;
use markirovka_core::{CodeCapabilities, Error, Gtin, Result};
use markirovka_store::{
    Store,
    internal::{AGGREGATED, APPLIED, REFUSED, SPOILED},
};
pub use order_summary::{Loss, OrderSummary};
pub use report::ReportSummary;
use serde::Serialize;

use crate::{Event, event::Observer, timing::Timing};

/// The longest pause between looks at an order or a report.
const LONGEST_PAUSE: Duration = Duration::from_secs(30);

/// How often one call sends an order or a report that a search has shown never to have arrived.
const SENDS: u32 = 3;

/// Marking codes from order to report, with none lost and none used twice.
///
/// Calls that wait for a service wait as long as it takes. Any of them may be cancelled, and then
/// made again.
#[derive(Debug, Clone)]
pub struct Stock {
    store: Store,
    timing: Timing,
    observer: Observer,
}

/// How many codes of one GTIN in one order are in each state. The states add up to `ordered`.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct StockLine {
    /// The product.
    pub gtin: Gtin,
    /// The order's reference.
    pub order: String,
    /// Asked for.
    pub ordered: u64,
    /// Not downloaded: still to come, or never issued.
    pub pending: u64,
    /// In stock.
    pub unused: u64,
    /// Given to a job, and not yet reported.
    pub taken: u64,
    /// Reported as applied.
    pub applied: u64,
    /// Reported as packed.
    pub aggregated: u64,
    /// Reported, and refused by the service.
    pub refused: u64,
    /// Listed as spoiled.
    pub spoiled: u64,
    /// Issued, but beyond recovery or unfit to print.
    pub lost: u64,
}

impl Stock {
    /// The stock in `store`.
    pub fn new(store: Store) -> Self {
        Self { store, timing: Timing::default(), observer: Observer::default() }
    }

    /// Calls `observer` as the work goes on.
    #[must_use]
    pub fn on_event(self, observer: impl Fn(&Event) + Send + Sync + 'static) -> Self {
        Self { observer: Observer::new(observer), ..self }
    }

    /// The first pause between looks while waiting. It grows to 30 seconds. The default is 2 seconds.
    #[must_use]
    pub fn poll_interval(mut self, interval: Duration) -> Self {
        self.timing.poll_interval = interval;
        self
    }

    /// How long an order or report whose reply was lost is searched for before it counts as never
    /// sent. The default is the service's own; a shorter one risks paying twice.
    #[must_use]
    pub fn settle_time(mut self, time: Duration) -> Self {
        self.timing.settle_time = Some(time);
        self
    }

    /// The counts, by GTIN and then from the oldest order.
    pub async fn counts(&self) -> Result<Vec<StockLine>> {
        let counts = self.store.ledger().counts().await?;
        let lines = counts.into_iter().map(|line| {
            let state = |name| line.states.get(name).copied().unwrap_or(0);
            StockLine {
                gtin: line.gtin,
                ordered: line.ordered,
                pending: line.ordered.saturating_sub(line.received + line.lost),
                unused: line.stored.saturating_sub(line.taken),
                taken: line.taken.saturating_sub(line.states.values().sum()),
                applied: state(APPLIED),
                aggregated: state(AGGREGATED),
                refused: state(REFUSED),
                spoiled: state(SPOILED),
                lost: line.lost + line.received.saturating_sub(line.stored),
                order: line.reference,
            }
        });
        Ok(lines.collect())
    }

    /// Searches until `find` has a result, or until a write sent at `sent_at` can no longer appear.
    async fn search<T, F: Future<Output = Result<Option<T>>>>(
        &self,
        limits: &CodeCapabilities,
        sent_at: DateTime<Utc>,
        find: impl Fn() -> F,
    ) -> Result<Option<T>> {
        let mut pauses = self.timing.pauses(LONGEST_PAUSE);
        let mut left = self.timing.unsettled_for(limits.settle_time, sent_at);
        loop {
            // Only a search that began after the time ran out proves anything.
            match find().await? {
                None if !left.is_zero() => {}
                found => return Ok(found),
            }
            let pause = pauses.next().min(left);
            self.observer.wait(limits.system, "a request whose reply was lost", pause).await;
            left -= pause;
        }
    }
}

/// The latest time at which a request announced at `intent` by a run that was stopped can have
/// left, since it may first have waited for quota.
fn left_by(intent: DateTime<Utc>) -> DateTime<Utc> {
    intent.checked_add_signed(TimeDelta::minutes(10)).unwrap_or(intent).min(Utc::now())
}

fn check_name(what: &str, name: &str) -> Result<()> {
    let is_plain = !name.is_empty() && name.trim() == name && !name.contains(char::is_control);
    if is_plain && name.chars().count() <= 100 {
        return Ok(());
    }
    Err(Error::invalid(format!(
        "{what} must have 1 to 100 characters, with no control characters and no spaces at its ends"
    )))
}
