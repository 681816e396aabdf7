use std::time::Duration;

use backon::{BackoffBuilder, ExponentialBackoff, ExponentialBuilder};
use markirovka_core::{Error, ErrorKind};
use tokio::time::Instant;

use crate::{Effect, HttpOptions};

/// One failed attempt.
pub(crate) struct Failure {
    pub(crate) error: Error,
    /// The service may have carried the request out.
    pub(crate) may_have_acted: bool,
}

impl Failure {
    /// A failure before anything left, or a plain refusal.
    pub(crate) fn harmless(error: Error) -> Self {
        Self { error, may_have_acted: false }
    }

    /// A failure after the request left.
    pub(crate) fn in_doubt(error: Error) -> Self {
        Self { error, may_have_acted: true }
    }

    /// A reply that the service or a gateway means as an error.
    pub(crate) fn answered(error: Error) -> Self {
        use ErrorKind::{Decode, Timeout, Transport, Unavailable};
        let broke_down = error.status().is_some_and(|status| status >= 500 && status != 501);
        let vague = matches!(error.kind(), Unavailable | Timeout | Transport | Decode);
        Self { may_have_acted: broke_down || vague, error }
    }
}

/// Decides, for one request, whether and when to send it again.
pub(crate) struct Retries {
    effect: Effect,
    delays: ExponentialBackoff,
    budget: Duration,
    first_failure: Option<Instant>,
}

impl Retries {
    pub(crate) fn new(effect: Effect, options: &HttpOptions) -> Self {
        let delays = ExponentialBuilder::new()
            .with_min_delay(options.retry_delay)
            .with_max_delay(options.retry_delay.max(Duration::from_secs(30)))
            .with_max_times(options.retries)
            .with_jitter()
            .build();
        Self { effect, delays, budget: options.retry_budget, first_failure: None }
    }

    /// Whether `failure` leaves the fate of a write unknown.
    pub(crate) fn is_unknown(&self, failure: &Failure) -> bool {
        self.effect == Effect::Write && failure.may_have_acted
    }

    /// The pause before the next attempt, or the error to give up with.
    pub(crate) fn after(&mut self, failure: Failure) -> Result<Duration, Error> {
        if self.is_unknown(&failure) {
            return Err(failure.error.with_kind(ErrorKind::OutcomeUnknown));
        }
        let error = failure.error;
        let spent = self.first_failure.get_or_insert_with(Instant::now).elapsed();
        let delay = self.delays.next().filter(|_| error.is_retryable());
        let delay = delay.map(|delay| delay.max(error.retry_after().unwrap_or_default()));
        delay.filter(|delay| spent.saturating_add(*delay) <= self.budget).ok_or(error)
    }
}
