use std::time::Duration;

use chrono::{DateTime, Utc};

/// How a workflow waits for a service.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Timing {
    pub(crate) poll_interval: Duration,
    /// In place of the adapter's own.
    pub(crate) settle_time: Option<Duration>,
}

impl Default for Timing {
    fn default() -> Self {
        Self { poll_interval: Duration::from_secs(2), settle_time: None }
    }
}

impl Timing {
    /// The pauses between looks. They grow by half, so that days of moderation cost little quota.
    pub(crate) fn pauses(&self, longest: Duration) -> Pauses {
        Pauses { next: self.poll_interval, longest: longest.max(self.poll_interval) }
    }

    /// How much longer a write sent at `sent_at` may stay unseen.
    pub(crate) fn unsettled_for(&self, adapters: Duration, sent_at: DateTime<Utc>) -> Duration {
        let age = (Utc::now() - sent_at).to_std().unwrap_or_default();
        self.settle_time.unwrap_or(adapters).saturating_sub(age)
    }
}

pub(crate) struct Pauses {
    next: Duration,
    longest: Duration,
}

impl Pauses {
    pub(crate) fn next(&mut self) -> Duration {
        let pause = self.next;
        self.next = pause.saturating_add(pause / 2).min(self.longest);
        pause
    }
}
