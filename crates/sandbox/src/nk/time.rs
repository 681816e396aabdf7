//! Arithmetic on times that saturates, since tests choose the delays.

use std::time::Duration;

use chrono::{DateTime, TimeDelta, Utc};

pub(super) fn later(time: DateTime<Utc>, delay: Duration) -> DateTime<Utc> {
    let later = TimeDelta::from_std(delay).ok().and_then(|delay| time.checked_add_signed(delay));
    later.unwrap_or(DateTime::<Utc>::MAX_UTC)
}
