//! Credentials and quotas.

use std::{
    sync::atomic::{AtomicBool, Ordering},
    time::Duration,
};

use markirovka_core::{Environment, Error, ErrorKind, Result, Secret, async_trait};
use markirovka_http::{Bearer, CertificateLogin, Limit, Pipeline, Reply, Request, Service, Usage};

use crate::{
    Dialect, error,
    operations::{COMMON_QUOTA, FEED_QUOTA, PRODUCT_QUOTA},
};

const QUOTA_WINDOW: Duration = Duration::from_secs(5 * 60);
const QUOTA_HEADERS: [(&str, &str); 3] = [
    (COMMON_QUOTA, "api-usage-limit"),
    (PRODUCT_QUOTA, "api-method-usage-limit"),
    (FEED_QUOTA, "api-feed-limit"),
];

/// What the user gave to sign in with. Exactly one is needed.
#[derive(Debug)]
pub struct Credentials {
    /// An API key.
    pub api_key: Option<Secret>,
    /// A ready token.
    pub token: Option<Secret>,
    /// A certificate to get tokens with.
    pub certificate: Option<CertificateLogin>,
}

pub(crate) enum Auth {
    Key { key: Secret, accepted: AtomicBool },
    Token(Bearer),
}

impl Auth {
    pub(crate) fn new(
        credentials: Credentials,
        environment: &Environment,
        dialect: &Dialect,
    ) -> Result<Self> {
        let Credentials { api_key, token, certificate } = credentials;
        if api_key.iter().chain(&token).any(|secret| secret.expose().trim().is_empty()) {
            return Err(Error::config("the API key or token is empty"));
        }
        match (api_key, token, certificate) {
            (Some(key), None, None) => Ok(Self::Key { key, accepted: AtomicBool::new(false) }),
            (None, Some(token), None) => Ok(Self::Token(Bearer::ready(token))),
            (None, None, Some(login)) => {
                Bearer::certificate(login, environment, dialect.login_hosts, dialect.united_token)
                    .map(Self::Token)
            }
            (None, None, None) => Err(Error::config("give an API key, a token or a certificate")),
            _ => Err(Error::config("give only one of an API key, a token and a certificate")),
        }
    }
}

/// The login's "not found" is about the participant, and must not pass for an absent card.
fn of_login(error: Error) -> Error {
    match error.kind() {
        ErrorKind::NotFound => error.with_kind(ErrorKind::Unauthorized),
        _ => error,
    }
}

#[async_trait]
impl Service for Auth {
    async fn authorize(&self, pipeline: &Pipeline, request: Request) -> Result<Request> {
        match self {
            Self::Key { key, .. } => Ok(request.secret_query("apikey", key)),
            Self::Token(bearer) => bearer.authorize(pipeline, request).await.map_err(of_login),
        }
    }

    async fn credential_refused(&self, sent: &Request) -> bool {
        match self {
            Self::Key { .. } => false,
            Self::Token(bearer) => bearer.credential_refused(sent).await,
        }
    }

    /// A wrong key and a missing right are both 403, so it is the key's fault until the key has
    /// been seen to work.
    fn error(&self, reply: &Reply) -> Option<Error> {
        let error = error::of_reply(reply);
        let Self::Key { accepted, .. } = self else { return error };
        accepted.fetch_or(reply.is_success(), Ordering::Relaxed);
        error.map(|error| match error.kind() {
            ErrorKind::Forbidden if !accepted.load(Ordering::Relaxed) => error
                .with_kind(ErrorKind::Unauthorized)
                .context("the API key is wrong or lacks the right"),
            _ => error,
        })
    }

    fn limits(&self) -> Vec<Limit> {
        QUOTA_HEADERS.iter().map(|(quota, _)| Limit::reported(quota, QUOTA_WINDOW)).collect()
    }

    fn usage(&self, reply: &Reply) -> Vec<Usage> {
        let counted = |quota: &&str| reply.operation().limits.contains(quota);
        let own = QUOTA_HEADERS.iter().filter(|(quota, _)| counted(quota));
        own.filter_map(|(quota, header)| Usage::parse(quota, reply.header(header)?)).collect()
    }
}
