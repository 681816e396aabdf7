use std::{
    sync::atomic::{AtomicU64, Ordering},
    time::Duration,
};

use markirovka_core::{Error, Result, Secret};
use tokio::{sync::Mutex, time::Instant};

use crate::Request;

/// A token is renewed when a tenth of its life is left, and no earlier than this before its end.
const LONGEST_MARGIN: Duration = Duration::from_secs(300);

/// A token, and how long it lasts from now.
#[derive(Debug)]
pub struct Token {
    /// The token.
    pub secret: Secret,
    /// `None` if it lasts until the service refuses it.
    pub lifetime: Option<Duration>,
}

/// Holds one token, and renews it early and once, however many tasks are waiting.
#[derive(Debug, Default)]
pub struct TokenCache {
    state: Mutex<State>,
    logins: AtomicU64,
}

#[derive(Debug, Default)]
struct State {
    token: Option<(Secret, Option<Instant>)>,
    failure: Option<Error>,
}

impl TokenCache {
    /// The token, from `login` if there is none that is fresh.
    ///
    /// Tasks that waited for a login that failed get its error. They do not try it in turn, which
    /// could lock an account or a hardware key.
    pub async fn get(&self, login: impl Future<Output = Result<Token>>) -> Result<Secret> {
        let logins_on_arrival = self.logins.load(Ordering::Acquire);
        let mut state = self.state.lock().await;
        let waited_for_login = self.logins.load(Ordering::Acquire) != logins_on_arrival;
        match (&state.token, &state.failure) {
            (Some((token, renew_at)), _)
                if waited_for_login || renew_at.is_none_or(|at| Instant::now() < at) =>
            {
                return Ok(token.clone());
            }
            (_, Some(failure)) if waited_for_login => return Err(failure.clone()),
            _ => {}
        }
        // If this task is dropped during the login, the old token may already be cancelled.
        *state = State::default();
        let started = Instant::now();
        let outcome = login.await;
        self.logins.fetch_add(1, Ordering::Release);
        let token = outcome.inspect_err(|error| state.failure = Some(error.clone()))?;
        let fresh_for = token.lifetime.map(|life| life - (life / 10).min(LONGEST_MARGIN));
        state.token =
            Some((token.secret.clone(), fresh_for.and_then(|time| started.checked_add(time))));
        Ok(token.secret)
    }

    /// Forgets the token if `refused` carried it. A newer one is kept.
    pub async fn forget(&self, refused: &Request) {
        self.state.lock().await.token.take_if(|(token, _)| refused.carries(token));
    }
}
