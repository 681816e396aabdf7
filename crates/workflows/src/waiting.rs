//! How a workflow waits: for a service, for a lock, and never past its deadline.

use std::time::Duration;

use chrono::{DateTime, Utc};
use markirovka_core::{Error, ErrorKind, Result};
use markirovka_store::{Store, internal::Lock};
use tokio::time::Instant;

use crate::{Event, event::Observer};

/// A lock that is free is taken within this time, so only a longer wait is announced.
const FIRST_LOCK_NOTICE: Duration = Duration::from_secs(1);
const LOCK_NOTICE: Duration = Duration::from_secs(15);

#[derive(Debug, Clone)]
pub(crate) struct Waiter {
    pub(crate) poll_interval: Duration,
    /// In place of the adapter's own.
    pub(crate) settle_time: Option<Duration>,
    pub(crate) deadline: Option<Instant>,
    pub(crate) observer: Observer,
}

impl Default for Waiter {
    fn default() -> Self {
        Self {
            poll_interval: Duration::from_secs(2),
            settle_time: None,
            deadline: None,
            observer: Observer::default(),
        }
    }
}

/// What a wait is for.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Awaited<'a> {
    pub(crate) system: &'static str,
    pub(crate) subject: &'static str,
    pub(crate) detail: &'a str,
}

impl Waiter {
    /// The pauses between looks. They grow by half, so that days of moderation cost little quota.
    pub(crate) fn pauses(&self, longest: Duration) -> Pauses {
        Pauses { next: self.poll_interval, longest: longest.max(self.poll_interval) }
    }

    /// How much longer a write sent at `sent_at` may stay unseen.
    pub(crate) fn unsettled_for(&self, adapters: Duration, sent_at: DateTime<Utc>) -> Duration {
        let age = (Utc::now() - sent_at).to_std().unwrap_or_default();
        self.settle_time.unwrap_or(adapters).saturating_sub(age)
    }

    /// Announces a pause and makes it. One that reaches the deadline is cut short, so that there is
    /// a last look, and the next one fails.
    pub(crate) async fn wait(&self, awaited: Awaited<'_>, pause: Duration) -> Result<Duration> {
        let pause = self.announce(awaited, pause)?;
        tokio::time::sleep(pause).await;
        Ok(pause)
    }

    /// Takes the lock called `name`, and says so while another process holds it.
    pub(crate) async fn lock(
        &self,
        store: &Store,
        system: &'static str,
        name: &str,
    ) -> Result<Lock> {
        let mut lock = std::pin::pin!(store.lock(name));
        let mut patience = FIRST_LOCK_NOTICE;
        loop {
            if let Ok(taken) = tokio::time::timeout(patience, &mut lock).await {
                return taken;
            }
            let awaited = Awaited { system, subject: "another process's lock", detail: name };
            patience = self.announce(awaited, LOCK_NOTICE)?;
        }
    }

    fn announce(&self, awaited: Awaited<'_>, pause: Duration) -> Result<Duration> {
        let Awaited { system, subject, detail } = awaited;
        let left = self.deadline.map(|end| end.saturating_duration_since(Instant::now()));
        if left.is_some_and(|left| left.is_zero()) {
            let message = format!(
                "the deadline came while {system} was waiting for {subject} ({detail}); run the \
                 same command again to go on"
            );
            return Err(Error::new(ErrorKind::Deadline, message));
        }
        let duration = pause.min(left.unwrap_or(pause));
        self.observer.tell(&Event::Waiting { system, subject, duration, detail: detail.into() });
        Ok(duration)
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
