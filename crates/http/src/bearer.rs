use std::{fmt, sync::Arc, time::Duration};

use base64::{Engine, engine::general_purpose::STANDARD};
use chrono::{DateTime, Utc};
use markirovka_core::{
    Environment, Error, ErrorKind, Result, Secret, SignatureKind, Signer, SignerExt,
};
use serde::{Deserialize, Serialize};
use url::Url;

use crate::{Effect, Hosts, Method, Operation, Pipeline, Request, Token, TokenCache, lenient};

const CHALLENGE: Operation = Operation::new("auth-key", Method::GET, "/auth/key", Effect::Read);
const SIGN_IN: Operation =
    Operation::new("auth-sign-in", Method::POST, "/auth/simpleSignIn", Effect::Login);

/// Where the login stands below a base URL of the user's own.
const LOGIN_PATH: &str = "/api/v3/true-api";
const LONGEST_LIFE: Duration = Duration::from_secs(10 * 60 * 60);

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
    cache: TokenCache,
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
        let session = Session { login, url, united_token, cache: TokenCache::default() };
        Ok(Self(Source::Login(Box::new(session))))
    }

    /// For [`Service::authorize`](crate::Service::authorize).
    pub async fn authorize(&self, pipeline: &Pipeline, request: Request) -> Result<Request> {
        match &self.0 {
            Source::Ready(token) => Ok(request.bearer(token)),
            Source::Login(session) => {
                Ok(request.bearer(&session.cache.get(session.log_in(pipeline)).await?))
            }
        }
    }

    /// For [`Service::credential_refused`](crate::Service::credential_refused).
    pub async fn credential_refused(&self, sent: &Request) -> bool {
        let Source::Login(session) = &self.0 else { return false };
        session.cache.forget(sent).await;
        true
    }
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
    async fn log_in(&self, pipeline: &Pipeline) -> Result<Token> {
        let request = |operation| {
            let mut request = Request::new(operation).anonymous();
            request.base = Some(self.url.clone());
            request
        };
        let challenge: Challenge = pipeline.json(request(CHALLENGE)).await.map_err(refusal)?;
        let signer = &self.login.signer;
        let signature = signer.sign_one(SignatureKind::Attached, challenge.data.as_bytes()).await?;
        let answer = Answer {
            uuid: &challenge.uuid,
            data: STANDARD.encode(signature),
            inn: self.login.taxpayer_id.as_deref(),
            united_token: self.united_token,
        };
        let reply = pipeline.send(request(SIGN_IN).json(&answer)).await.map_err(refusal)?;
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
