use std::{
    collections::VecDeque,
    fmt,
    sync::{Arc, Mutex, MutexGuard, PoisonError},
    time::Duration,
};

use chrono::{DateTime, TimeDelta, Utc};
use markirovka_core::SignatureKind;
use tokio::time::Instant;

use super::{Context, Fault, Request, SandboxSigner, exchange::Verifier};

/// The log keeps this many requests, so that a server can run for long.
const LOG_LENGTH: usize = 100_000;

/// A request that a server received.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct LoggedRequest {
    /// The HTTP method.
    pub method: String,
    /// The path, as it was sent.
    pub path: String,
    /// The query's parameters, decoded.
    pub query: Vec<(String, String)>,
    /// The body.
    pub body: Vec<u8>,
    /// The status that the service gave or a fault staged. `None` for a dropped request.
    pub status: Option<u16>,
}

/// The controls that every [`Server`](crate::Server) has: faults, the clock and the log.
#[derive(Clone)]
pub struct Control {
    url: String,
    knobs: Arc<Mutex<Knobs>>,
}

struct Knobs {
    /// The server's time at an instant of tokio's clock, so that a paused runtime pauses it too.
    epoch: (DateTime<Utc>, Instant),
    latency: Duration,
    faults: Vec<Fault>,
    log: VecDeque<LoggedRequest>,
    verifier: Verifier,
}

impl Control {
    pub(super) fn new(url: String) -> Self {
        let knobs = Knobs {
            epoch: (Utc::now(), Instant::now()),
            latency: Duration::ZERO,
            faults: Vec::new(),
            log: VecDeque::new(),
            verifier: Arc::new(SandboxSigner::verify),
        };
        Self { url, knobs: Arc::new(Mutex::new(knobs)) }
    }

    /// The base URL to give a client.
    pub fn url(&self) -> &str {
        &self.url
    }

    /// Stages a fault.
    pub fn script(&self, fault: Fault) {
        self.knobs().faults.push(fault);
    }

    /// Drops the faults that are still staged, and says how many there were.
    pub fn clear_faults(&self) -> usize {
        self.knobs().faults.drain(..).filter(|fault| fault.times > 0).count()
    }

    /// Holds every reply back this long.
    pub fn set_latency(&self, latency: Duration) {
        self.knobs().latency = latency;
    }

    /// The time on the server's clock.
    pub fn now(&self) -> DateTime<Utc> {
        let (time, instant) = self.knobs().epoch;
        later(time, instant.elapsed())
    }

    /// Moves the server's clock forward: moderation ends, tokens expire, quota windows close.
    pub fn advance(&self, by: Duration) {
        let time = &mut self.knobs().epoch.0;
        *time = later(*time, by);
    }

    /// The requests received since the log was last cleared, oldest first.
    pub fn requests(&self) -> Vec<LoggedRequest> {
        self.knobs().log.iter().cloned().collect()
    }

    /// Empties the log.
    pub fn clear_requests(&self) {
        self.knobs().log.clear();
    }

    /// Checks signatures with `verify(kind, document, signature)`, so that a real signer can be
    /// tested. The default accepts those of [`SandboxSigner`] alone.
    pub fn verify_with(
        &self,
        verify: impl Fn(SignatureKind, &[u8], &[u8]) -> bool + Send + Sync + 'static,
    ) {
        self.knobs().verifier = Arc::new(verify);
    }

    pub(super) fn context(&self) -> Context {
        let verifier = self.knobs().verifier.clone();
        Context { now: self.now(), verifier }
    }

    pub(super) fn latency(&self) -> Duration {
        self.knobs().latency
    }

    pub(super) fn fault_for(&self, request: &Request) -> Option<Fault> {
        self.knobs()
            .faults
            .iter_mut()
            .find_map(|fault| fault.strikes(request).then(|| fault.clone()))
    }

    pub(super) fn log(&self, request: Request, status: Option<u16>) {
        let Request { method, path, query, body, .. } = request;
        let log = &mut self.knobs().log;
        if log.len() == LOG_LENGTH {
            log.pop_front();
        }
        log.push_back(LoggedRequest { method, path, query, body: body.into(), status });
    }

    fn knobs(&self) -> MutexGuard<'_, Knobs> {
        self.knobs.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

fn later(time: DateTime<Utc>, by: Duration) -> DateTime<Utc> {
    TimeDelta::from_std(by).ok().and_then(|by| time.checked_add_signed(by)).unwrap_or(time)
}

impl fmt::Debug for Control {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Control({})", self.url)
    }
}
