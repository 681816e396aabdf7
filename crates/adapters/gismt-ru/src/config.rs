//! The hosts, the documented limits, and what is only guessed.

use std::time::Duration;

use chrono::{DateTime, FixedOffset, NaiveDate, Offset, TimeDelta, Utc};
use markirovka_http::{Hosts, Limit};

use crate::operations::{STATION, TRUE_API};

pub(crate) const STATION_HOSTS: Hosts = Hosts {
    production: Some("https://suzgrid.crpt.ru"),
    test: Some("https://suz.sandbox.crptech.ru"),
};

/// Where the station's connections are registered, listed and deleted.
pub(crate) const CONNECTION_HOSTS: Hosts = Hosts {
    production: Some("https://suzgrid.crpt.ru:16443"),
    test: Some("https://suz-integrator.sandbox.crptech.ru"),
};

pub(crate) const TRUE_API_HOSTS: Hosts = Hosts {
    production: Some("https://markirovka.crpt.ru"),
    test: Some("https://markirovka.sandbox.crptech.ru"),
};

pub(crate) const LOGIN_HOSTS: Hosts = Hosts {
    production: Some("https://markirovka.crpt.ru/api/v3/true-api"),
    test: Some("https://markirovka.sandbox.crptech.ru/api/v3/true-api"),
};

/// Moscow time, in which the service's days begin and end.
pub(crate) fn zone() -> FixedOffset {
    FixedOffset::east_opt(3 * 60 * 60).unwrap_or(Utc.fix())
}

/// The service's day at `time`.
pub(crate) fn day_of(time: DateTime<Utc>) -> NaiveDate {
    time.with_timezone(&zone()).date_naive()
}

/// The service's day now.
pub(crate) fn today() -> NaiveDate {
    day_of(Utc::now())
}

/// The limits of the two manuals.
pub(crate) mod limits {
    use super::TimeDelta;

    pub(crate) const ORDER_LINES: usize = 10;
    pub(crate) const LINE_CODES: u32 = 150_000;
    pub(crate) const SINGLE_LINE_CODES: u32 = 2_000_000;
    pub(crate) const PACK_CODES: u32 = 150_000;
    pub(crate) const REFERENCE_LENGTH: usize = 256;
    pub(crate) const DOCUMENT_CODES: usize = 30_000;
    pub(crate) const DOCUMENT_BYTES: usize = 30_000_000;
    pub(crate) const LOOKUP_CODES: usize = 1_000;
    /// Ours: how many codes are looked up, with their packages, before the replies are dropped.
    pub(crate) const LOOKUP_BATCH: usize = 5_000;
    /// Five levels of packages, and a customs code above them.
    pub(crate) const PACKING_LEVELS: usize = 6;
    pub(crate) const STATION_PAGE: u32 = 100;
    pub(crate) const STATION_PAGES: u32 = 100;
    pub(crate) const DOCUMENT_PAGE: u32 = 1_000;
    pub(crate) const RECEIPT_WINDOW: TimeDelta = TimeDelta::days(7);
}

/// Not confirmed against the live service. `docs/systems/gismt.md` lists them.
pub(crate) mod guesses {
    use super::{Duration, TimeDelta};

    /// How long a new order, report or document may stay unseen by a search.
    pub(crate) const SETTLE_TIME: Duration = Duration::from_secs(300);
    /// How long a pack whose reply was lost may stay out of its line's count.
    pub(crate) const PACK_SETTLE_TIME: Duration = Duration::from_secs(20);
    /// How long to wait for downloaded codes that the operator reports as applied by itself.
    pub(crate) const SELF_APPLIED_TIME: Duration = Duration::from_secs(30);
    /// How far the service's clock may differ from ours.
    pub(crate) const CLOCK_SKEW: TimeDelta = TimeDelta::minutes(10);
    /// How often a request is sent whose token is refused, or whose codes get no answer.
    pub(crate) const ATTEMPTS: usize = 3;
    /// What a primary document of the kind "other" is called, unless the user names it.
    pub(crate) const PRIMARY_DOCUMENT_NAME: &str = "Первичный документ";
}

/// How fast a client and its clones call the service. The default is the manuals' limits.
///
/// A limit of `None` is not kept to.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Pacing {
    /// Requests a second to the order station.
    pub station_per_second: Option<u32>,
    /// Requests a second to True API.
    pub true_api_per_second: Option<u32>,
    /// The least time between two packs of one line. The station dates packs to the second, so
    /// with less than a second another process cannot tell their order.
    pub pack_interval: Duration,
    /// The pause before a question is asked again.
    pub poll_interval: Duration,
}

impl Default for Pacing {
    fn default() -> Self {
        Self {
            station_per_second: Some(100),
            true_api_per_second: Some(50),
            pack_interval: Duration::from_secs(1),
            poll_interval: Duration::from_secs(1),
        }
    }
}

markirovka_core::setters!(Pacing { station_per_second: u32, true_api_per_second: u32 });

impl Pacing {
    /// No limits and next to no pause: for tests against a simulator.
    pub fn unlimited() -> Self {
        Self {
            station_per_second: None,
            true_api_per_second: None,
            pack_interval: Duration::ZERO,
            poll_interval: Duration::from_millis(1),
        }
    }

    pub(crate) fn limits(&self) -> Vec<Limit> {
        let rates = [(STATION, self.station_per_second), (TRUE_API, self.true_api_per_second)];
        let limit = |(name, requests): (_, Option<u32>)| {
            Some(Limit::documented(name, requests?, Duration::from_secs(1)))
        };
        rates.into_iter().filter_map(limit).collect()
    }
}
