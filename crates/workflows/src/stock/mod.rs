//! The stock of marking codes.

mod aggregated;
mod applied;
mod boxes;
mod choice;
mod counts;
mod document;
mod download;
mod filing;
mod job;
mod order;
mod order_summary;
mod outcomes;
mod outermost;
mod placing;
mod reconcile;
mod records;
mod recovery;
mod report_summary;
mod shelf;
mod statement;

use std::time::{Duration, Instant};

pub use choice::{CodeKind, Selection};
use chrono::{DateTime, TimeDelta, Utc};
pub use counts::{JobSummary, StockLine};
pub use job::Job;
use markirovka_core::{CodeOrders, Error, Result};
use markirovka_store::Store;
pub use order_summary::{Loss, OrderSummary, Twin};
pub use reconcile::Reconciliation;
pub use records::{CodeRecord, DocumentRecord, DocumentState};
pub use report_summary::ReportSummary;
pub use shelf::{AddSummary, Batch};

use crate::{Event, event::Observer, waiting::Waiter};

/// The longest pause between looks at an order or a document.
const LONGEST_PAUSE: Duration = Duration::from_secs(30);

/// How often one call sends an order or a document that has been shown never to have arrived.
const SENDS: u32 = 3;

/// Codes in one read from the store, or in one look-up at a service.
const PAGE: usize = 5_000;

/// No real packaging is deeper, so a longer chain is a loop.
const DEEPEST: usize = 8;

/// Marking codes from order to circulation, with none lost and none used twice.
///
/// Calls that wait for a service wait as long as it takes, or until the [deadline](Self::deadline).
/// Any of them may be cancelled, and then made again.
#[derive(Debug, Clone)]
pub struct Stock {
    store: Store,
    waiter: Waiter,
}

impl Stock {
    /// The stock in `store`.
    pub fn new(store: Store) -> Self {
        Self { store, waiter: Waiter::default() }
    }

    /// Calls `observer` as the work goes on.
    #[must_use]
    pub fn on_event(mut self, observer: impl Fn(&Event) + Send + Sync + 'static) -> Self {
        self.waiter.observer = Observer::new(observer);
        self
    }

    /// The first pause between looks while waiting. It grows to 30 seconds. The default is 2 seconds.
    #[must_use]
    pub fn poll_interval(mut self, interval: Duration) -> Self {
        self.waiter.poll_interval = interval;
        self
    }

    /// How long an order or report whose reply was lost is searched for before it counts as never
    /// sent. The default is the service's own; a shorter one risks paying twice.
    #[must_use]
    pub fn settle_time(mut self, time: Duration) -> Self {
        self.waiter.settle_time = Some(time);
        self
    }

    /// Ends every wait at `deadline`, with an error of kind `Deadline` that says what is still open.
    #[must_use]
    pub fn deadline(mut self, deadline: Instant) -> Self {
        self.waiter.deadline = Some(deadline.into());
        self
    }

    /// Refuses credentials of another taxpayer than the one whose codes the store holds.
    async fn check_taxpayer(&self, service: &dyn CodeOrders) -> Result<()> {
        match service.taxpayer().await? {
            Some(taxpayer) => {
                let name = format!("{}.taxpayer_id", service.code_capabilities().system);
                self.store.bind(&name, &taxpayer).await
            }
            None => Ok(()),
        }
    }
}

/// When a run that was stopped can last have sent the request that it announced at `announced_at`.
/// The request may first have waited for quota.
fn latest_send_time(announced_at: DateTime<Utc>) -> DateTime<Utc> {
    let latest = announced_at.checked_add_signed(TimeDelta::minutes(10)).unwrap_or(announced_at);
    latest.min(Utc::now())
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
