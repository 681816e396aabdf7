//! `product-list`, asked only for dates that the catalog is known to accept.

use std::sync::atomic::Ordering;

use chrono::{DateTime, TimeDelta, Utc};
use markirovka_core::Result;

use super::Protocol;
use crate::model::CardList;

/// The start of 2000, in seconds.
pub(crate) const EARLIEST: i64 = 946_684_800;
/// How far "now" reaches, in case the server's clock is ahead of ours.
const CLOCK_MARGIN: TimeDelta = TimeDelta::hours(12);

impl Protocol {
    /// One page of the account's cards that changed in a period, which by default runs from 2000 to
    /// now. Both dates are always sent: without them KMT lists one month. An error of `finish`
    /// counts as a fault of the reply.
    pub async fn list_page<T: Default>(
        &self,
        (from, to): (Option<DateTime<Utc>>, Option<DateTime<Utc>>),
        offset: u64,
        limit: u64,
        finish: impl Fn(CardList) -> Result<T>,
    ) -> Result<T> {
        let from = from.max(DateTime::from_timestamp(EARLIEST, 0));
        loop {
            let now = Utc::now();
            let is_exact = self.quirks.refuses_future_dates.load(Ordering::Relaxed);
            let latest = if is_exact { now } else { now + CLOCK_MARGIN };
            let to = to.unwrap_or(latest).min(latest);
            if from > Some(to) {
                return Ok(T::default());
            }
            let request = self.list_request(from, Some(to));
            let request = request.query("limit", limit).query("offset", offset);
            match self.read_with(request, &finish).await {
                Err(error) if error.status() == Some(400) && to > now => {
                    self.quirks.refuses_future_dates.store(true, Ordering::Relaxed);
                }
                page => return crate::or_none(page),
            }
        }
    }
}
