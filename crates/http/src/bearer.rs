use std::{
    fmt,
    sync::{Arc, Mutex, MutexGuard, PoisonError},
    time::Duration,
};

use base64::{Engine, engine::general_purpose::STANDARD};
use chrono::{DateTime, Utc};
use markirovka_core::{
    Environment, Error, ErrorKind, Result, Secret, SharedToken, SignatureKind, Signer, SignerExt,
};
use serde::{Deserialize, Serialize};
use url::Url;

use crate::{Effect, Hosts, Method, Operation, Pipeline, Request, Token, TokenCache, lenient};

const CHALLENGE: Operation = Operation::new("auth-key", Method::GET, "/auth/key", Effect::Read);
const SIGN_IN: Operation =
    Operation::new("auth-sign-in", Method::POST, "/auth/simpleSignIn", Effect::Login);
const CONNECTION_SIGN_IN: Operation = Operation::new(
    "auth-connection-sign-in",
    Method::POST,
    "/auth/simpleSignIn/{connection}",
    Effect::Login,
);

/// Where the login stands below a base URL of the user's own.
const LOGIN_PATH: &str = "/api/v3/true-api";
const LONGEST_LIFE: Duration = Duration::from_secs(10 * 60 * 60);
/// A shared token is given up this long before its end.
const SHARED_MARGIN: Duration = Duration::from_secs(300);

/// Logging in with a certificate: the service sends a challenge, the signer makes an attached
/// signature of it, and the service answers with a token, which is cached and renewed.
#[derive(Clone)]
pub struct CertificateLogin {
    signer: Arc<dyn Signer>,
    url: Option<String>,
    taxpayer_id: Option<String>,
}

impl CertificateLogin {
    /// Logs in with the key of `signer`.
    pub fn new(signer: Arc<dyn Signer>) -> Self {
        Self { signer, url: None, taxpayer_id: None }
    }

    /// Sets the login service's URL, the part before `/auth/key`. The default follows the
    /// environment; below a URL of your own it is `/api/v3/true-api`.
    #[must_use]
    pub fn url(self, url: impl Into<String>) -> Self {
        Self { url: Some(url.into()), ..self }
    }

    /// Names the organisation (ИНН), for a certificate that acts for several.
    #[must_use]
    pub fn taxpayer_id(self, id: impl Into<String>) -> Self {
        Self { taxpayer_id: Some(id.into()), ..self }
    }
}

impl fmt::Debug for CertificateLogin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "CertificateLogin({})", self.signer.capabilities().name)
    }
}

/// A bearer token: ready made, or from a [`CertificateLogin`].
#[derive(Debug)]
pub struct Bearer(Source);

#[derive(Debug)]
enum Source {
    Ready(Secret),
    Login(Box<Session>),
}

#[derive(Debug)]
struct Session {
    login: CertificateLogin,
    url: Url,
    united_token: bool,
    /// The order station's connection that the tokens are for.
    connection: Option<String>,
    cache: TokenCache,
    sharing: Option<Sharing>,
}

/// A session's part in a cache that several processes use.
struct Sharing {
    cache: Arc<dyn markirovka_core::TokenCache>,
    name: String,
    in_use: Mutex<Option<Secret>>,
    refused: Mutex<Option<Secret>>,
}

impl fmt::Debug for Sharing {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Sharing({})", self.name)
    }
}

impl Bearer {
    /// A token that the user brings.
    pub fn ready(token: Secret) -> Self {
        Self(Source::Ready(token))
    }

    /// Tokens from `login`, at the login service that `hosts` has for `environment`.
    /// `united_token` asks for the newer UUID form. A signer that cannot attach is refused here.
    pub fn certificate(
        login: CertificateLogin,
        environment: &Environment,
        hosts: Hosts,
        united_token: bool,
    ) -> Result<Self> {
        login.signer.capabilities().choose(&[SignatureKind::Attached])?;
        let environment = match (&login.url, environment) {
            (Some(url), _) => Environment::url(url),
            (None, Environment::Url(base)) => {
                Environment::Url(format!("{}{LOGIN_PATH}", base.trim().trim_end_matches('/')))
            }
            (None, other) => other.clone(),
        };
        let url =
            hosts.resolve(&environment).map_err(|error| error.context("certificate login"))?;
        let cache = TokenCache::default();
        let session = Session { login, url, united_token, connection: None, cache, sharing: None };
        Ok(Self(Source::Login(Box::new(session))))
    }

    /// Asks for the tokens of one connection to Russia's order station (`omsConnection`).
    #[must_use]
    pub fn for_connection(mut self, connection: &str) -> Self {
        if let Source::Login(session) = &mut self.0 {
            session.connection = Some(connection.to_owned());
        }
        self
    }

    /// Keeps the tokens in `cache`, under `name` and the login's URL, so that processes share them.
    #[must_use]
    pub fn shared(mut self, cache: Arc<dyn markirovka_core::TokenCache>, name: &str) -> Self {
        if let Source::Login(session) = &mut self.0 {
            let name = format!("{name} at {}", session.url);
            session.sharing =
                Some(Sharing { cache, name, in_use: Mutex::default(), refused: Mutex::default() });
        }
        self
    }

    /// A fresh token, for a service that takes it in a header of its own.
    pub async fn token(&self, pipeline: &Pipeline) -> Result<Secret> {
        match &self.0 {
            Source::Ready(token) => Ok(token.clone()),
            Source::Login(session) => session.cache.get(session.obtain(pipeline)).await,
        }
    }

    /// For [`Service::authorize`](crate::Service::authorize).
    pub async fn authorize(&self, pipeline: &Pipeline, request: Request) -> Result<Request> {
        Ok(request.bearer(&self.token(pipeline).await?))
    }

    /// For [`Service::credential_refused`](crate::Service::credential_refused).
    pub async fn credential_refused(&self, sent: &Request) -> bool {
        let Source::Login(session) = &self.0 else { return false };
        if let Some(sharing) = &session.sharing
            && let Some(token) = lock(&sharing.in_use).take_if(|token| sent.carries(token))
        {
            *lock(&sharing.refused) = Some(token);
        }
        session.cache.forget(sent).await;
        true
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

#[derive(Deserialize)]
struct Challenge {
    uuid: String,
    data: String,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Answer<'a> {
    uuid: &'a str,
    data: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    inn: Option<&'a str>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    united_token: bool,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Granted {
    token: Option<Secret>,
    uuid_token: Option<Secret>,
    #[serde(default, deserialize_with = "lenient::option")]
    expire_date: Option<String>,
}

impl Session {
    /// The token that another process has left, or else a new one.
    async fn obtain(&self, pipeline: &Pipeline) -> Result<Token> {
        let Some(sharing) = &self.sharing else { return self.log_in(pipeline).await };
        let login = Box::pin(async {
            let token = self.log_in(pipeline).await?;
            let life = token.lifetime.unwrap_or(LONGEST_LIFE);
            Ok(SharedToken::new(token.secret, Utc::now() + (life - SHARED_MARGIN.min(life / 10))))
        });
        let refused = lock(&sharing.refused).clone();
        let token = sharing.cache.token(&sharing.name, refused.as_ref(), login).await?;
        *lock(&sharing.in_use) = Some(token.secret.clone());
        let left = (token.expires_at - Utc::now()).to_std().unwrap_or_default();
        Ok(Token { secret: token.secret, lifetime: Some(left) })
    }

    async fn log_in(&self, pipeline: &Pipeline) -> Result<Token> {
        let request = |operation| Request::new(operation).anonymous().below(&self.url);
        let challenge: Challenge = pipeline.json(request(CHALLENGE)).await.map_err(refusal)?;
        let signer = &self.login.signer;
        let signature = signer.sign_one(SignatureKind::Attached, challenge.data.as_bytes()).await?;
        let answer = Answer {
            uuid: &challenge.uuid,
            data: STANDARD.encode(signature),
            inn: self.login.taxpayer_id.as_deref(),
            united_token: self.united_token,
        };
        let sign_in = match &self.connection {
            Some(connection) => request(CONNECTION_SIGN_IN).segment(connection),
            None => request(SIGN_IN),
        };
        let reply = pipeline.send(sign_in.json(&answer)).await.map_err(refusal)?;
        let granted: Granted = reply.json()?;
        let mut tokens = granted.uuid_token.into_iter().chain(granted.token);
        let secret = tokens.find(|token| !token.expose().is_empty()).ok_or_else(|| {
            reply.fault(Error::new(ErrorKind::Decode, "the login's reply holds no token"))
        })?;
        // An end that has already passed means that the clocks disagree; a 401 will tell.
        let end = granted.expire_date.and_then(|end| DateTime::parse_from_rfc3339(&end).ok());
        let left = end.and_then(|end| (end.to_utc() - Utc::now()).to_std().ok());
        Ok(Token {
            secret,
            lifetime: Some(left.map_or(LONGEST_LIFE, |left| left.min(LONGEST_LIFE))),
        })
    }
}

/// The login's own "invalid" or "not found" must not pass for a verdict on the request that needed it.
fn refusal(error: Error) -> Error {
    let is_refusal =
        matches!(error.kind(), ErrorKind::Invalid | ErrorKind::Forbidden | ErrorKind::NotFound);
    if is_refusal { error.with_kind(ErrorKind::Unauthorized) } else { error }
}
