use std::{fmt, sync::Arc, time::Duration};

use markirovka_core::{Environment, Error, ErrorKind, Result};
use markirovka_http::{HttpOptions, Pipeline};
use tokio::time::{Instant, sleep};

use crate::{
    Credentials, Installation, Pacing, api::ProductGroup, auth::Access, taxpayer::Identity,
};

/// A client of one installation. Clones share credentials, pacing and connections.
#[derive(Clone)]
pub struct Protocol {
    /// What sends its requests.
    pub pipeline: Pipeline,
    pub(crate) installation: &'static Installation,
    pub(crate) access: Arc<Access>,
    pub(crate) settings: Arc<Settings>,
    pub(crate) identity: Arc<Identity>,
}

/// What a builder was told, beside credentials and transport. `None` is the default.
#[derive(Debug)]
pub struct Settings {
    /// The place of business of the orders and reports that name none.
    pub business_place: Option<u64>,
    /// The account's taxpayer number.
    pub tin: Option<String>,
    /// The groups whose cards are listed.
    pub product_groups: Vec<ProductGroup>,
    /// Whether those groups are only a guess, so that the account's own are preferred.
    pub groups_are_guessed: bool,
    /// How fast to call.
    pub pacing: Pacing,
    /// The most codes that a workflow asks for in one pack.
    pub pack_size: Option<u32>,
    /// How long a workflow looks for a write whose reply was lost.
    pub settle_time: Option<Duration>,
    /// How long after its order an unreported code lapses.
    pub code_lifetime: Option<Duration>,
    /// The most bytes that an export may unpack to.
    pub max_export_size: Option<u64>,
}

impl Protocol {
    /// Makes the client, or fails with `Config`. It sends nothing.
    pub fn new(
        installation: &'static Installation,
        environment: &Environment,
        credentials: Credentials,
        mut settings: Settings,
        http: HttpOptions,
    ) -> Result<Self> {
        let limits = settings.pacing.limits();
        let access = Arc::new(Access::new(installation, environment, credentials, limits)?);
        settings.tin = settings.tin.filter(|tin| !tin.is_empty());
        settings.product_groups.sort();
        settings.product_groups.dedup();
        let Installation { system, hosts, .. } = *installation;
        let pipeline = Pipeline::new(system, environment, hosts, http, access.clone())?;
        let settings = Arc::new(settings);
        Ok(Self { pipeline, installation, access, settings, identity: Arc::default() })
    }

    pub(crate) fn system(&self) -> &'static str {
        self.installation.system
    }

    /// How long a new order or document may stay unseen.
    pub fn settle_time(&self) -> Duration {
        self.settings.settle_time.unwrap_or(self.installation.settle_time)
    }

    /// Repeats `ask` until it gives something, for at most `patience`.
    pub async fn poll<T, F: Future<Output = Result<Option<T>>>>(
        &self,
        what: impl fmt::Display,
        patience: Duration,
        ask: impl Fn() -> F,
    ) -> Result<T> {
        let started = Instant::now();
        loop {
            if let Some(answer) = ask().await? {
                return Ok(answer);
            }
            let left = patience.saturating_sub(started.elapsed());
            if left.is_zero() {
                let message = format!("{what} was not ready within {} s", patience.as_secs_f64());
                return Err(Error::new(ErrorKind::Timeout, message).context(self.system()));
            }
            sleep(left.min(self.settings.pacing.poll_interval)).await;
        }
    }
}

impl fmt::Debug for Protocol {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.pipeline.fmt(f)
    }
}
