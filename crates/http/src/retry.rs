use std::time::Duration;

use backon::{BackoffBuilder, ExponentialBackoff, ExponentialBuilder};
use markirovka_core::{Error, ErrorKind};
use tokio::time::Instant;

use crate::{Effect, HttpOptions};

/// Enough for the default delays to fill the default budget.
const QUOTA_RETRIES: usize = 20;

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
    /// For a 429 that does not say how long to wait.
    quota_delays: ExponentialBackoff,
    budget: Duration,
    first_failure: Option<Instant>,
}

impl Retries {
    pub(crate) fn new(effect: Effect, options: &HttpOptions) -> Self {
        let delays = |times| {
            ExponentialBuilder::new()
                .with_min_delay(options.retry_delay)
                .with_max_delay(options.retry_delay.max(Duration::from_secs(30)))
                .with_max_times(times)
                .with_jitter()
                .build()
        };
        // Whoever has lowered the retries wants to hear of a failure soon.
        let is_lowered = options.retries < HttpOptions::default().retries;
        Self {
            effect,
            delays: delays(options.retries),
            quota_delays: delays(if is_lowered {
                options.retries
            } else {
                options.retries.max(QUOTA_RETRIES)
            }),
            budget: options.retry_budget,
            first_failure: None,
        }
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
        let is_untimed_quota =
            error.kind() == ErrorKind::RateLimited && error.retry_after().is_none();
        let delays = if is_untimed_quota { &mut self.quota_delays } else { &mut self.delays };
        let delay = delays.next().filter(|_| error.is_retryable());
        let delay = delay.map(|delay| delay.max(error.retry_after().unwrap_or_default()));
        delay.filter(|delay| spent.saturating_add(*delay) <= self.budget).ok_or(error)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[tokio::test(start_paused = true)]
    async fn a_429_that_names_no_time_is_waited_out_for_a_whole_quota_window() {
        let start = Instant::now();
        let mut retries = Retries::new(Effect::Read, &HttpOptions::default());
        let refusal = || Failure::answered(Error::new(ErrorKind::RateLimited, "slow down"));
        while let Ok(delay) = retries.after(refusal()) {
            tokio::time::advance(delay).await;
        }
        assert!((300..=360).contains(&start.elapsed().as_secs()), "{:?}", start.elapsed());
    }
}
