//! The two kinds of credential: a business user's API key and a technical user's tokens.

use std::sync::{Mutex, MutexGuard, PoisonError};

use markirovka_core::{Error, Result, Secret, async_trait};
use markirovka_http::{Limit, Pipeline, Reply, Request, Service, Token, TokenCache};

use crate::{error, operations, tokens::Tokens};

pub(crate) struct Access {
    user: User,
    limits: Vec<Limit>,
    /// Held while the API key is being replaced.
    pub(crate) rotation: tokio::sync::Mutex<()>,
}

enum User {
    Business(Mutex<Secret>),
    Technical(Session),
}

struct Session {
    login: String,
    password: Secret,
    refresh_token: Mutex<Option<Secret>>,
    cache: TokenCache,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Access {
    pub(crate) fn with_key(key: Secret, limits: Vec<Limit>) -> Self {
        Self { user: User::Business(Mutex::new(key)), limits, rotation: Default::default() }
    }

    pub(crate) fn with_login(login: String, password: Secret, limits: Vec<Limit>) -> Self {
        let session =
            Session { login, password, refresh_token: Mutex::default(), cache: Default::default() };
        Self { user: User::Technical(session), limits, rotation: Default::default() }
    }

    pub(crate) fn api_key(&self) -> Option<Secret> {
        match &self.user {
            User::Business(key) => Some(lock(key).clone()),
            User::Technical(_) => None,
        }
    }

    /// Goes over to `new`, if `old` is the key in use.
    pub(crate) fn replace_key(&self, old: &Secret, new: &Secret) {
        if let User::Business(key) = &self.user {
            let mut key = lock(key);
            if *key == *old {
                *key = new.clone();
            }
        }
    }
}

impl Session {
    /// Prefers the refresh token, as the manual asks. The password is the way back when that has
    /// expired or another login has cancelled it.
    async fn renew(&self, pipeline: &Pipeline) -> Result<Token> {
        let refresh_token = lock(&self.refresh_token).take();
        let refreshed = match refresh_token {
            Some(token) => Tokens::refresh(pipeline, &token).await.ok(),
            None => None,
        };
        let tokens = match refreshed {
            Some(tokens) => tokens,
            None => Tokens::obtain(pipeline, &self.login, &self.password).await?,
        };
        *lock(&self.refresh_token) = tokens.refresh_token;
        Ok(Token { secret: tokens.access_token, lifetime: tokens.access_token_expires_in })
    }
}

#[async_trait]
impl Service for Access {
    async fn authorize(&self, pipeline: &Pipeline, request: Request) -> Result<Request> {
        let token = match &self.user {
            User::Business(key) => lock(key).clone(),
            User::Technical(session) => session.cache.get(session.renew(pipeline)).await?,
        };
        // Some methods refuse `application/json`, though that is what they send.
        Ok(request.bearer(&token).header("accept", "*/*"))
    }

    async fn credential_refused(&self, sent: &Request) -> bool {
        match &self.user {
            User::Technical(session) => {
                session.cache.forget(sent).await;
                true
            }
            User::Business(_) if sent.operation().name == operations::REFRESH_API_KEY.name => false,
            User::Business(key) => {
                let _settled = self.rotation.lock().await;
                !sent.carries(&lock(key))
            }
        }
    }

    fn error(&self, reply: &Reply) -> Option<Error> {
        error::of_reply(reply, matches!(self.user, User::Technical(_)))
    }

    fn limits(&self) -> Vec<Limit> {
        self.limits.clone()
    }
}
