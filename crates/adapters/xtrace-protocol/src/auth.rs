//! The two kinds of credential: a business user's API key and a technical user's tokens.

use std::{
    fmt,
    sync::{Arc, Mutex, MutexGuard, PoisonError},
    time::Duration,
};

use chrono::Utc;
use markirovka_core::{Environment, Error, Result, Secret, SharedToken, async_trait};
use markirovka_http::{Limit, Pipeline, Reply, Request, Service, Token, TokenCache};

use crate::{Installation, error, operations, tokens::Tokens};

/// The life of a technical user's token, by the manual.
const TOKEN_LIFETIME: Duration = Duration::from_secs(30 * 60);

/// What a builder was given to sign in with: an API key, or else a login and a password.
pub struct Credentials {
    /// A business user's API key.
    pub api_key: Option<Secret>,
    /// A technical user's login.
    pub login: Option<String>,
    /// The technical user's password.
    pub password: Option<Secret>,
    /// Where processes share the technical user's token.
    pub token_cache: Option<Arc<dyn markirovka_core::TokenCache>>,
}

impl fmt::Debug for Credentials {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Credentials").finish_non_exhaustive()
    }
}

pub(crate) struct Access {
    installation: &'static Installation,
    user: User,
    limits: Vec<Limit>,
    /// Held while the API key is being replaced.
    pub(crate) rotation: tokio::sync::Mutex<()>,
}

enum User {
    Business(Mutex<Secret>),
    Technical(Box<Session>),
}

struct Session {
    login: String,
    password: Secret,
    refresh_token: Mutex<Option<Secret>>,
    cache: TokenCache,
    shared: Option<SharedCache>,
}

/// The place where processes share one technical user's token.
struct SharedCache {
    cache: Arc<dyn markirovka_core::TokenCache>,
    name: String,
    /// The token that the cache gave last.
    latest: Mutex<Option<Secret>>,
    /// The last of its tokens that the service refused.
    refused: Mutex<Option<Secret>>,
}

impl SharedCache {
    fn new(
        cache: Arc<dyn markirovka_core::TokenCache>,
        system: &str,
        environment: &Environment,
        login: &str,
    ) -> Self {
        let installation = match environment {
            // Only the origin: the rest of a URL can hold a secret.
            Environment::Url(url) => match url::Url::parse(url.trim()) {
                Ok(url) => url.origin().ascii_serialization(),
                Err(_) => "url".to_owned(),
            },
            Environment::Production => "production".to_owned(),
            _ => "test".to_owned(),
        };
        let name = format!("{system} {installation} {login}");
        Self { cache, name, latest: Mutex::default(), refused: Mutex::default() }
    }

    async fn token(&self, login: impl Future<Output = Result<Token>> + Send) -> Result<Token> {
        let login = async {
            let started = Utc::now();
            let token = login.await?;
            let lifetime = token.lifetime.unwrap_or(TOKEN_LIFETIME).min(TOKEN_LIFETIME);
            Ok(SharedToken::new(token.secret, started + (lifetime - lifetime / 10)))
        };
        let refused = lock(&self.refused).clone();
        let shared = self.cache.token(&self.name, refused.as_ref(), Box::pin(login)).await?;
        *lock(&self.latest) = Some(shared.secret.clone());
        let left = (shared.expires_at - Utc::now()).to_std().unwrap_or_default();
        Ok(Token { secret: shared.secret, lifetime: Some(left) })
    }

    fn note_refusal(&self, sent: &Request) {
        let latest = lock(&self.latest).clone();
        if latest.as_ref().is_some_and(|token| sent.carries(token)) {
            *lock(&self.refused) = latest;
        }
    }
}

pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Access {
    pub(crate) fn new(
        installation: &'static Installation,
        environment: &Environment,
        credentials: Credentials,
        limits: Vec<Limit>,
    ) -> Result<Self> {
        let system = installation.system;
        let wrong = |message: &str| Error::config(message).context(system);
        let given = |secret: Option<Secret>| secret.filter(|it| !it.expose().trim().is_empty());
        let Credentials { api_key, login, password, token_cache } = credentials;
        let login = login.filter(|login| !login.trim().is_empty());
        let user = match (given(api_key), login, given(password)) {
            (Some(key), None, None) => User::Business(Mutex::new(key)),
            (None, Some(login), Some(password)) => User::Technical(Box::new(Session {
                shared: token_cache.map(|it| SharedCache::new(it, system, environment, &login)),
                login,
                password,
                refresh_token: Mutex::default(),
                cache: TokenCache::default(),
            })),
            (Some(_), ..) => {
                return Err(wrong("give an API key or a login and password, not both"));
            }
            (None, ..) => return Err(wrong("give an API key, or a login and a password")),
        };
        Ok(Self { installation, user, limits, rotation: Default::default() })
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
    async fn next_token(&self, pipeline: &Pipeline) -> Result<Token> {
        match &self.shared {
            Some(shared) => shared.token(self.renew(pipeline)).await,
            None => self.renew(pipeline).await,
        }
    }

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
            User::Technical(session) => session.cache.get(session.next_token(pipeline)).await?,
        };
        // Some methods refuse `application/json`, though that is what they send.
        Ok(request.bearer(&token).header("accept", "*/*"))
    }

    async fn credential_refused(&self, sent: &Request) -> bool {
        match &self.user {
            User::Technical(session) => {
                if let Some(shared) = &session.shared {
                    shared.note_refusal(sent);
                }
                session.cache.forget(sent).await;
                true
            }
            User::Business(_) if sent.operation().name == operations::REFRESH_API_KEY.name => false,
            User::Business(key) => {
                // Wait for a replacement of the key that is under way.
                let _lock = self.rotation.lock().await;
                !sent.carries(&lock(key))
            }
        }
    }

    fn error(&self, reply: &Reply) -> Option<Error> {
        error::of_reply(self.installation, reply, matches!(self.user, User::Technical(_)))
    }

    fn limits(&self) -> Vec<Limit> {
        self.limits.clone()
    }
}
