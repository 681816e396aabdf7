//! The limits that both installations have, and what is only guessed of both.

use std::time::Duration;

use markirovka_http::Limit;

use crate::operations;

/// The limits of the manual's section 1.4. Those on a package's contents are left to the service,
/// which has raised them since.
pub mod limits {
    /// The most codes that one document names.
    pub const DOCUMENT_CODES: usize = 30_000;
    /// The most codes in one look-up.
    pub const LOOKUP_CODES: usize = 1_000;
    pub(crate) const SUB_ORDERS: usize = 10;
    pub(crate) const SUB_ORDER_CODES: u32 = 150_000;
    /// A unit can lie in a group pack, in a box, on a pallet.
    pub(crate) const PACKAGE_LEVELS: usize = 3;
    pub(crate) const PAGE: u32 = 100;
    pub(crate) const CODE_PAGE: u32 = 30_000;
    /// Our own limit on what an export may unpack to.
    pub(crate) const EXPORT_BYTES: u64 = 128 << 20;
}

/// Not confirmed against a live service. The two pages in `docs/systems` list them.
pub mod guesses {
    use chrono::TimeDelta;

    /// The manual sets no limit on a pack. This drains the largest order inside one minute's quota.
    pub(crate) const PACK_SIZE: u32 = 30_000;
    /// How far the service's clock may be behind ours.
    pub const CLOCK_SKEW: TimeDelta = TimeDelta::minutes(10);
    /// How long ago "now" must be for the service not to take it for the future.
    pub(crate) const CLOCK_MARGIN: TimeDelta = TimeDelta::seconds(3);
    /// Folded names and codes of the card attributes that stand for neutral fields.
    pub(crate) const BRAND: &[&str] = &["brand", "trademark", "бренд", "товарный знак"];
    pub(crate) const ORIGIN: &[&str] = &["country", "страна производства", "страна происхождения"];
}

/// How fast a client and its clones call the service. The default is the limits of ASL BELGISI's
/// manual; that of ИС МПТ gives none.
///
/// `None` means no limit.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Pacing {
    /// Requests a minute for orders, packs and reports together.
    pub orders_per_minute: Option<u32>,
    /// Requests a second for checking owners and verifying codes together, in ASL BELGISI.
    pub checks_per_second: Option<u32>,
    /// Requests a day for checking an API key, and as many for replacing one.
    pub key_calls_per_day: Option<u32>,
    /// Requests an hour for a participant's status.
    pub parties_per_hour: Option<u32>,
    /// The pause between questions while waiting for a document or an export.
    pub poll_interval: Duration,
}

impl Default for Pacing {
    fn default() -> Self {
        Self {
            orders_per_minute: Some(100),
            checks_per_second: Some(10),
            key_calls_per_day: Some(100),
            parties_per_hour: Some(10_000),
            poll_interval: Duration::from_secs(2),
        }
    }
}

markirovka_core::setters!(Pacing {
    orders_per_minute: u32,
    checks_per_second: u32,
    key_calls_per_day: u32,
    parties_per_hour: u32,
});

impl Pacing {
    /// No limits and next to no pause: for tests against a simulator.
    pub fn unlimited() -> Self {
        Self {
            orders_per_minute: None,
            checks_per_second: None,
            key_calls_per_day: None,
            parties_per_hour: None,
            poll_interval: Duration::from_millis(1),
        }
    }

    /// Sets the field `poll_interval`.
    #[must_use]
    pub fn poll_interval(self, poll_interval: Duration) -> Self {
        Self { poll_interval, ..self }
    }

    pub(crate) fn limits(&self) -> Vec<Limit> {
        let rates = [
            (operations::ORDERING, self.orders_per_minute, 60),
            (operations::CODE_CHECKS, self.checks_per_second, 1),
            (operations::KEY_CHECKS, self.key_calls_per_day, 86_400),
            (operations::KEY_REFRESHES, self.key_calls_per_day, 86_400),
            (operations::PARTIES, self.parties_per_hour, 3_600),
        ];
        let limit = |(name, requests, seconds): (_, Option<u32>, _)| {
            Some(Limit::documented(name, requests?, Duration::from_secs(seconds)))
        };
        rates.into_iter().filter_map(limit).collect()
    }
}
