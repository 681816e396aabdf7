//! Keeps requests inside a service's limits, so that it need not answer 429.

use std::{
    collections::VecDeque,
    sync::{Mutex, MutexGuard, PoisonError},
    time::Duration,
};

use markirovka_core::Quota;
use tokio::{sync::Notify, time::Instant};

/// A limit on requests, which operations name in [`Operation::limits`](crate::Operation::limits).
#[derive(Debug, Clone)]
pub struct Limit {
    name: &'static str,
    window: Duration,
    documented: Option<u32>,
}

impl Limit {
    /// At most `requests` in any span of `window`.
    pub fn documented(name: &'static str, requests: u32, window: Duration) -> Self {
        Self { name, window, documented: Some(requests.max(1)) }
    }

    /// As many requests as the service's headers say, in a `window` that starts with its first.
    pub fn reported(name: &'static str, window: Duration) -> Self {
        Self { name, window, documented: None }
    }
}

/// What one reply says of a reported limit.
#[derive(Debug, Clone, Copy)]
pub struct Usage {
    name: &'static str,
    used: u32,
    limit: u32,
}

impl Usage {
    /// Reads a header's `used/limit`.
    pub fn parse(name: &'static str, header: &str) -> Option<Self> {
        let (used, limit) = header.split_once('/')?;
        Some(Self { name, used: used.trim().parse().ok()?, limit: limit.trim().parse().ok()? })
    }
}

struct Bucket {
    limit: Limit,
    in_flight: u32,
    /// Documented limits: when each request of the last window was answered. A request reached the
    /// service before that, so this errs on the safe side.
    answered: VecDeque<Instant>,
    /// Reported limits: the count, and the latest time by which its window ends.
    usage: Option<(Usage, Instant)>,
    /// The service answered without this limit's header, so there is nothing to wait for.
    unreported: bool,
}

/// Why a request cannot go yet.
enum Blocked {
    Until(Instant),
    UntilReply,
}

impl Bucket {
    fn blocked(&mut self, now: Instant) -> Option<Blocked> {
        let window = self.limit.window;
        if let Some(allowed) = self.limit.documented {
            while self.answered.pop_front_if(|at| now.duration_since(*at) >= window).is_some() {}
            let full = self.answered.len() + self.in_flight as usize >= allowed as usize;
            let oldest = self.answered.front();
            return full
                .then(|| oldest.map_or(Blocked::UntilReply, |at| Blocked::Until(*at + window)));
        }
        self.usage.take_if(|(_, ends)| *ends <= now);
        match self.usage {
            Some((usage, ends)) if usage.used >= usage.limit => Some(Blocked::Until(ends)),
            Some((usage, _)) if usage.used.saturating_add(self.in_flight) < usage.limit => None,
            // Others may have used the quota, so one request finds out before more are sent.
            None if self.unreported || self.in_flight == 0 => None,
            _ => Some(Blocked::UntilReply),
        }
    }

    fn observe(&mut self, usage: Usage, used_at_start: u32, now: Instant) {
        self.unreported = false;
        match &mut self.usage {
            // Replies overtake each other, so only a count below what was known before the
            // request left shows a new window.
            Some((known, _)) if usage.used >= used_at_start => {
                *known = Usage { used: usage.used.max(known.used), ..usage };
            }
            _ => self.usage = Some((usage, now + self.limit.window)),
        }
    }
}

struct State {
    buckets: Vec<Bucket>,
    held_until: Option<Instant>,
}

/// The limits of one client and its clones.
pub(crate) struct Pacer {
    state: Mutex<State>,
    replied: Notify,
}

impl Pacer {
    pub(crate) fn new(limits: Vec<Limit>) -> Self {
        let bucket = |limit: Limit| Bucket {
            limit: Limit { window: limit.window.min(Duration::from_secs(86_400)), ..limit },
            in_flight: 0,
            answered: VecDeque::new(),
            usage: None,
            unreported: false,
        };
        let buckets = limits.into_iter().map(bucket).collect();
        Self { state: Mutex::new(State { buckets, held_until: None }), replied: Notify::new() }
    }

    /// Waits until a request may count against `names`, announcing each timed wait.
    pub(crate) async fn admit(&self, names: &[&str], announce: impl Fn(Duration)) -> Ticket<'_> {
        let mut announced = None;
        loop {
            let replied = self.replied.notified();
            match self.try_admit(names) {
                Ok(ticket) => return ticket,
                Err(Blocked::UntilReply) => replied.await,
                Err(Blocked::Until(time)) => {
                    if announced.replace(time) != Some(time) {
                        announce(time.duration_since(Instant::now()));
                    }
                    // A reply may show that a new window has begun.
                    let _ = tokio::time::timeout_at(time, replied).await;
                }
            }
        }
    }

    fn try_admit(&self, names: &[&str]) -> Result<Ticket<'_>, Blocked> {
        let (mut state, now) = (self.lock(), Instant::now());
        if let Some(until) = state.held_until.filter(|until| *until > now) {
            return Err(Blocked::Until(until));
        }
        let named = state.buckets.iter_mut().filter(|bucket| names.contains(&bucket.limit.name));
        let mut named: Vec<_> = named.collect();
        if let Some(blocked) = named.iter_mut().find_map(|bucket| bucket.blocked(now)) {
            return Err(blocked);
        }
        let take = |bucket: &mut Bucket| {
            bucket.in_flight += 1;
            (bucket.limit.name, bucket.usage.map_or(0, |(usage, _)| usage.used))
        };
        Ok(Ticket { pacer: self, taken: named.into_iter().map(take).collect() })
    }

    /// After a 429: nothing is sent for `wait`, and then the service's count is learned anew.
    pub(crate) fn hold(&self, wait: Duration) {
        let mut state = self.lock();
        state.held_until = state.held_until.max(Instant::now().checked_add(wait));
        state.buckets.iter_mut().for_each(|bucket| bucket.usage = None);
    }

    /// After a 429 that is not waited out: the next request asks the service again.
    pub(crate) fn forget_usage(&self) {
        self.hold(Duration::ZERO);
    }

    pub(crate) fn quotas(&self) -> Vec<Quota> {
        let state = self.lock();
        let known = state.buckets.iter().filter_map(|bucket| bucket.usage);
        known.map(|(usage, _)| Quota::new(usage.name, usage.used, usage.limit)).collect()
    }

    fn lock(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// One admitted request. Dropping it frees its place.
pub(crate) struct Ticket<'a> {
    pacer: &'a Pacer,
    /// Each limit, with its count when the request left.
    taken: Vec<(&'static str, u32)>,
}

impl Ticket<'_> {
    pub(crate) fn observe(&self, usages: &[Usage]) {
        let now = Instant::now();
        for bucket in &mut self.pacer.lock().buckets {
            let taken = self.taken.iter().find(|(name, _)| *name == bucket.limit.name);
            match usages.iter().find(|usage| usage.name == bucket.limit.name) {
                Some(usage) => bucket.observe(*usage, taken.map_or(0, |(_, used)| *used), now),
                None => bucket.unreported |= taken.is_some() && bucket.usage.is_none(),
            }
        }
    }
}

impl Drop for Ticket<'_> {
    fn drop(&mut self) {
        for bucket in &mut self.pacer.lock().buckets {
            if self.taken.iter().any(|(name, _)| *name == bucket.limit.name) {
                bucket.in_flight = bucket.in_flight.saturating_sub(1);
                bucket.answered.extend(bucket.limit.documented.map(|_| Instant::now()));
            }
        }
        self.pacer.replied.notify_waiters();
    }
}

#[cfg(test)]
mod tests;
