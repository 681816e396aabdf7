use std::{
    collections::HashMap,
    fmt,
    sync::{Arc, Mutex, MutexGuard, PoisonError},
    time::Duration,
};

use base64::{Engine, engine::general_purpose::STANDARD};
use markirovka_core::{ErrorKind, Result, SignatureKind, Signer, SignerExt};
use markirovka_http::{Operation, Pipeline, Reply, Request};
use serde::{Serialize, de::DeserializeOwned};
use tokio::time::{Instant, sleep};
use url::Url;

use crate::{
    Pacing,
    code_packs::Lines,
    config::guesses,
    error::{self, REFUSED_TOKEN},
    operations, wire,
};

/// A client of the order station (СУЗ) and True API. Clones share tokens, pacing and connections.
///
/// Each login to the station cancels the last token of its connection. Give each process its own
/// connection, or the same [`token_cache`](crate::GismtBuilder::token_cache).
#[derive(Clone)]
pub struct Gismt {
    pub(crate) pipeline: Pipeline,
    pub(crate) signer: Arc<dyn Signer>,
    pub(crate) settings: Arc<Settings>,
    pub(crate) memory: Arc<Memory>,
}

/// What the builder was told, beside credentials and transport.
pub(crate) struct Settings {
    pub(crate) true_api_url: Url,
    pub(crate) connections_url: Url,
    pub(crate) oms_id: Option<String>,
    pub(crate) taxpayer_id: Option<String>,
    pub(crate) pacing: Pacing,
    pub(crate) pack_size: u32,
    pub(crate) settle_time: Duration,
    pub(crate) short_sscc: bool,
}

/// What a client keeps between calls.
#[derive(Default)]
pub(crate) struct Memory {
    pub(crate) lines: Mutex<Lines>,
    /// When each thing that is overdue was first missed.
    missed_since: Mutex<HashMap<String, Instant>>,
}

pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Gismt {
    /// A call of `operation`, on its host and with the station's id if it takes that.
    pub(crate) fn request(&self, operation: Operation) -> Result<Request> {
        let request = self.addressed(Request::new(operation));
        if operations::takes_bearer(request.operation()) {
            return Ok(request);
        }
        Ok(request.query("omsId", self.oms_id()?))
    }

    pub(crate) fn addressed(&self, request: Request) -> Request {
        if operations::is_true_api(request.operation()) {
            return request.below(&self.settings.true_api_url).header("accept", "*/*");
        }
        let request = request.header("accept", "application/json");
        if request.operation().path == operations::CONNECTIONS.path {
            return request.below(&self.settings.connections_url);
        }
        request
    }

    /// A call of the station whose `X-Signature` covers the very bytes of its body.
    pub(crate) async fn signed_request(
        &self,
        operation: Operation,
        body: &(impl Serialize + Sync),
        signer: Option<&dyn Signer>,
    ) -> Result<Request> {
        let (request, body) = (self.request(operation)?, wire::to_json(body)?);
        let signature = self.signature(&body, signer).await?;
        Ok(request.header("x-signature", signature).body("application/json", body))
    }

    /// The detached signature of `bytes` in base64, by `signer` or else by the client's own.
    pub(crate) async fn signature(
        &self,
        bytes: &[u8],
        signer: Option<&dyn Signer>,
    ) -> Result<String> {
        let signer = signer.unwrap_or(&*self.signer);
        Ok(STANDARD.encode(signer.sign_one(SignatureKind::Detached, bytes).await?))
    }

    /// Under load the station refuses good tokens now and then, before it does anything. So such a
    /// refusal is tried again, even for a write.
    pub(crate) async fn send(&self, request: Request) -> Result<Reply> {
        for _ in 1..guesses::ATTEMPTS {
            match self.pipeline.send(request.clone()).await {
                Err(error)
                    if error.kind() == ErrorKind::Unauthorized
                        && error.code().is_some_and(|code| REFUSED_TOKEN.contains(&code)) =>
                {
                    self.pause().await;
                }
                outcome => return outcome,
            }
        }
        self.pipeline.send(request).await
    }

    pub(crate) async fn json<T: DeserializeOwned>(&self, request: Request) -> Result<T> {
        self.send(request).await?.json()
    }

    pub(crate) async fn pause(&self) {
        sleep(self.settings.pacing.poll_interval).await;
    }

    /// Notes that `what` has not shown yet, and says whether it is still worth waiting for.
    pub(crate) fn may_yet_show(&self, what: &str, patience: Duration) -> bool {
        let mut missed = lock(&self.memory.missed_since);
        let since = missed.entry(what.to_owned()).or_insert_with(Instant::now);
        since.elapsed() < patience.min(self.settings.settle_time)
    }

    /// Ends the wait for `what`.
    pub(crate) fn has_shown(&self, what: &str) {
        lock(&self.memory.missed_since).remove(what);
    }

    pub(crate) fn oms_id(&self) -> Result<&str> {
        self.settings.oms_id.as_deref().ok_or_else(|| error::missing_setting("oms_id"))
    }

    pub(crate) fn taxpayer_id(&self) -> Result<&str> {
        self.settings.taxpayer_id.as_deref().ok_or_else(|| error::missing_setting("taxpayer_id"))
    }
}

impl fmt::Debug for Gismt {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Gismt").field(&self.pipeline).finish()
    }
}
