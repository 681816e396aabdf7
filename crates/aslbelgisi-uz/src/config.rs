//! Settings, the documented limits, and what is assumed where the manual is silent.

use std::{sync::Arc, time::Duration};

use chrono::TimeDelta;
use markirovka_core::{Environment, Error, Result, Secret};
use markirovka_http::{Hosts, HttpOptions, Limit, Pipeline};

use crate::{
    Asl,
    api::ProductGroup,
    auth::Access,
    client::Settings,
    operations::{self, SYSTEM},
};

const HOSTS: Hosts = Hosts {
    production: Some("https://xtrace.aslbelgisi.uz"),
    test: Some("https://xtrace.stage.aslbelgisi.uz"),
};

/// The limits of the manual's section 1.4. Those on a package's contents are left to the service,
/// which has raised them since.
pub(crate) mod limits {
    pub(crate) const SUB_ORDERS: usize = 10;
    pub(crate) const SUB_ORDER_CODES: u32 = 150_000;
    pub(crate) const DOCUMENT_CODES: usize = 30_000;
    pub(crate) const LOOKUP_CODES: usize = 1_000;
    pub(crate) const OWNER_CHECK_CODES: usize = 100;
    pub(crate) const SHORTEST_CODE: usize = 20;
    pub(crate) const SERIES_LENGTH: usize = 20;
    pub(crate) const PAGE: u32 = 100;
    pub(crate) const TRANSFER_PAGE: u32 = 10;
    pub(crate) const CODE_PAGE: u32 = 30_000;
}

/// Not confirmed against the live service. `docs/systems/asl.md` lists them.
pub(crate) mod guesses {
    use super::{Duration, TimeDelta};

    /// The manual sets no limit on a pack. This drains the largest order inside one minute's quota.
    pub(crate) const PACK_SIZE: u32 = 30_000;
    /// How long a new order or document may stay unseen by a search.
    pub(crate) const SETTLE_TIME: Duration = Duration::from_secs(60);
    /// How far the service's clock may be behind ours.
    pub(crate) const CLOCK_SKEW: TimeDelta = TimeDelta::minutes(10);
    /// The formula for pure alcohol multiplies by a strength in percent, which must mean its share.
    pub(crate) const STRENGTH_SCALE: u32 = 100;
    /// Folded names and codes of the card attributes that stand for neutral fields.
    pub(crate) const BRAND: &[&str] = &["brand", "trademark", "бренд", "товарный знак"];
    pub(crate) const ORIGIN: &[&str] = &["country", "страна производства", "страна происхождения"];
}

/// How fast a client and its clones call the service. The default is the manual's limits.
///
/// A limit of `None` is not kept to.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Pacing {
    /// Requests a minute for orders, packs and reports together.
    pub orders_per_minute: Option<u32>,
    /// Requests a second for checking owners and verifying codes together.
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
    /// No limits and next to no pause: for tests against a stand-in.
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

    fn limits(&self) -> Vec<Limit> {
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

#[bon::bon]
impl Asl {
    /// Starts a client. Give an environment, and either an API key or a login and password.
    #[builder(
        builder_type(doc {
            /// The settings of an [`Asl`], from [`Asl::builder`].
        }),
        finish_fn(doc {
            /// Makes the client, or fails with `Config`. It sends nothing.
        }),
    )]
    pub fn new(
        /// Which installation to speak to. There is no default.
        environment: Environment,
        /// A business user's API key, which opens every operation.
        #[builder(into)]
        api_key: Option<Secret>,
        /// A technical user's login, which opens orders, most reports, and documents.
        #[builder(into)]
        login: Option<String>,
        /// The technical user's password.
        #[builder(into)]
        password: Option<Secret>,
        /// The place of business (МОД) of the orders and reports that name none.
        business_place: Option<u64>,
        /// The account's taxpayer number (ИНН or ПИНФЛ). With it, listing keeps to the account's
        /// own cards and a health check learns when the API key expires.
        #[builder(into)]
        tin: Option<String>,
        /// The groups whose cards are listed. The default is every group of the manual.
        product_groups: Option<Vec<ProductGroup>>,
        /// How fast to call. The default is the manual's limits.
        pacing: Option<Pacing>,
        /// The most codes that a workflow asks for in one pack. The default is 30,000.
        pack_size: Option<u32>,
        /// How long a workflow looks for an order or report whose reply was lost. The default is a
        /// minute.
        settle_time: Option<Duration>,
        /// The most bytes that an export may unpack to. The default is 128 MiB.
        max_export_size: Option<u64>,
        /// Timeouts, retries, proxy and recording.
        #[builder(into)]
        http: Option<HttpOptions>,
    ) -> Result<Self> {
        let wrong = |message: &str| Error::config(message).context(SYSTEM);
        let pacing = pacing.unwrap_or_default();
        let given = |secret: Option<Secret>| secret.filter(|it| !it.expose().trim().is_empty());
        let login = login.filter(|login| !login.trim().is_empty());
        let access = Arc::new(match (given(api_key), login, given(password)) {
            (Some(key), None, None) => Access::with_key(key, pacing.limits()),
            (None, Some(login), Some(password)) => {
                Access::with_login(login, password, pacing.limits())
            }
            (Some(_), ..) => {
                return Err(wrong("give an API key or a login and password, not both"));
            }
            (None, ..) => return Err(wrong("give an API key, or a login and a password")),
        });
        let every_group = || ProductGroup::KNOWN.into_iter().map(|(group, _)| group).collect();
        let mut product_groups = product_groups.unwrap_or_else(every_group);
        product_groups.sort();
        product_groups.dedup();
        let settings = Settings {
            business_place,
            tin: tin.filter(|tin| !tin.is_empty()),
            product_groups,
            poll_interval: pacing.poll_interval,
            pack_size: pack_size.unwrap_or(guesses::PACK_SIZE).clamp(1, limits::SUB_ORDER_CODES),
            settle_time: settle_time.unwrap_or(guesses::SETTLE_TIME),
            max_export_size: max_export_size.unwrap_or(128 << 20),
        };
        let http = http.unwrap_or_default();
        let pipeline = Pipeline::new(SYSTEM, &environment, HOSTS, http, access.clone())?;
        Ok(Self { pipeline, access, settings: Arc::new(settings), found_tin: Arc::default() })
    }
}
