use std::{
    fmt,
    sync::{Arc, OnceLock},
    time::Duration,
};

use markirovka_core::{Error, ErrorKind, Result};
use markirovka_http::Pipeline;
use tokio::time::{Instant, sleep};

use crate::{auth::Access, operations::SYSTEM};

/// A client of ASL BELGISI. Clones share credentials, pacing and connections.
///
/// Use one client for a technical user: each login cancels the token of the one before.
/// Processes share one through a [`token_cache`](crate::AslBuilder::token_cache).
#[derive(Clone)]
pub struct Asl {
    pub(crate) pipeline: Pipeline,
    pub(crate) access: Arc<Access>,
    pub(crate) settings: Arc<Settings>,
    /// The account's taxpayer number, where it was not set and had to be found out.
    pub(crate) found_tin: Arc<OnceLock<String>>,
}

/// What the builder was told, beside credentials and transport.
#[derive(Debug)]
pub(crate) struct Settings {
    pub(crate) business_place: Option<u64>,
    pub(crate) tin: Option<String>,
    pub(crate) product_groups: Vec<String>,
    pub(crate) poll_interval: Duration,
    pub(crate) pack_size: u32,
    pub(crate) settle_time: Duration,
    pub(crate) code_lifetime: Option<Duration>,
    pub(crate) max_export_size: u64,
}

impl Asl {
    /// Repeats `ask` until it gives something, for at most `patience`.
    pub(crate) async fn poll<T, F: Future<Output = Result<Option<T>>>>(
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
                return Err(Error::new(ErrorKind::Timeout, message).context(SYSTEM));
            }
            sleep(left.min(self.settings.poll_interval)).await;
        }
    }
}

impl fmt::Debug for Asl {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Asl").field(&self.pipeline).finish()
    }
}
