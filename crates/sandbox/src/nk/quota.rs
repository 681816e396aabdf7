//! Request quotas: so many in a window that opens with its first request.

use std::time::Duration;

use chrono::{DateTime, Utc};
use serde::{Deserialize, Serialize};

use super::time::later;

#[derive(Clone, Debug, Deserialize, Serialize)]
pub(crate) struct Quota {
    limit: u32,
    window: Duration,
    used: u32,
    ends: DateTime<Utc>,
}

impl Quota {
    pub(crate) fn new(limit: u32, window: Duration) -> Self {
        Self { limit, window, used: 0, ends: DateTime::UNIX_EPOCH }
    }

    pub(super) fn in_five_minutes(limit: u32) -> Self {
        Self::new(limit, Duration::from_secs(300))
    }

    fn used(&self, now: DateTime<Utc>) -> u32 {
        if now < self.ends { self.used } else { 0 }
    }

    /// The whole seconds until the next request is allowed, if that is not now.
    pub(super) fn wait(&self, now: DateTime<Utc>) -> Option<u64> {
        let left = (self.ends - now).to_std().unwrap_or(self.window);
        let seconds = left.as_secs().saturating_add(u64::from(left.subsec_nanos() > 0));
        (self.used(now) >= self.limit).then_some(seconds)
    }

    pub(super) fn charge(&mut self, now: DateTime<Utc>) {
        self.used = self.used(now).saturating_add(1);
        if now >= self.ends {
            self.ends = later(now, self.window);
        }
    }

    pub(super) fn header(&self, now: DateTime<Utc>) -> String {
        format!("{}/{}", self.used(now), self.limit)
    }
}
