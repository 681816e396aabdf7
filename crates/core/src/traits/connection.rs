use async_trait::async_trait;
use chrono::{DateTime, Utc};
use serde::Serialize;

use crate::Result;

/// What every native client offers beside its typed methods.
#[async_trait]
pub trait Connection: Send + Sync {
    /// Sends a request that has no typed method, with the client's credentials, pacing and retries.
    /// A reply that the service means as an error is an `Err`.
    async fn raw(&self, request: RawRequest) -> Result<RawReply>;

    /// Whether `request` may change anything. An operation that is not known counts as a write.
    fn writes(&self, request: &RawRequest) -> bool;

    /// Makes one cheap read, to prove that the service is reachable and takes the credentials.
    async fn health(&self) -> Result<Health>;
}

/// A request for [`Connection::raw`].
#[derive(Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct RawRequest {
    /// The HTTP method.
    pub method: String,
    /// The path below the base URL, perhaps with a query. It cannot name another host.
    pub path: String,
    /// More query parameters, not yet encoded.
    pub query: Vec<(String, String)>,
    /// The body.
    pub body: Option<Vec<u8>>,
    /// The body's media type. The default is JSON.
    pub content_type: Option<String>,
    /// Whether to sign the request with the client's signer, where the service takes a signature.
    pub signed: bool,
}

impl RawRequest {
    /// A request with no body.
    pub fn new(method: impl Into<String>, path: impl Into<String>) -> Self {
        let method = method.into().to_ascii_uppercase();
        let path = path.into();
        Self { method, path, query: Vec::new(), body: None, content_type: None, signed: false }
    }

    /// Adds a query parameter.
    #[must_use]
    pub fn query(mut self, name: impl Into<String>, value: impl Into<String>) -> Self {
        self.query.push((name.into(), value.into()));
        self
    }
}

crate::setters!(RawRequest { body: impl Into<Vec<u8>>, content_type: impl Into<String> });

impl std::fmt::Debug for RawRequest {
    /// Leaves out the query and the body, which may hold secrets.
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "RawRequest({} {})", self.method, self.path.split('?').next().unwrap_or_default())
    }
}

/// The reply to a [`RawRequest`].
#[derive(Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct RawReply {
    /// The HTTP status.
    pub status: u16,
    /// The body's media type.
    pub content_type: Option<String>,
    /// The body, decompressed.
    pub body: Vec<u8>,
}

impl RawReply {
    /// A reply with these parts.
    pub fn new(status: u16, content_type: Option<String>, body: Vec<u8>) -> Self {
        Self { status, content_type, body }
    }
}

impl std::fmt::Debug for RawReply {
    /// Leaves out the body, which may hold secrets.
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "RawReply(HTTP {}, {} bytes)", self.status, self.body.len())
    }
}

/// What [`Connection::health`] learned.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Health {
    /// The request quotas that the service reports.
    pub quotas: Vec<Quota>,
    /// When the API key expires, if the service says.
    pub credential_expires_at: Option<DateTime<Utc>>,
    /// The money on the account, where the service says.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub balances: Vec<Balance>,
}

/// The money that an account has for codes.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Balance {
    /// The product group that it is for, in the service's own word.
    pub group: String,
    /// The amount in hundredths of the currency, such as kopecks.
    pub hundredths: i64,
    /// The currency's ISO 4217 code.
    pub currency: &'static str,
}

impl Balance {
    /// `hundredths` of `currency` for `group`.
    pub fn new(group: impl Into<String>, hundredths: i64, currency: &'static str) -> Self {
        Self { group: group.into(), hundredths, currency }
    }
}

/// How much of a request quota is used.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Quota {
    /// Which requests it counts.
    pub name: String,
    /// Requests made in this window.
    pub used: u32,
    /// Requests allowed in a window.
    pub limit: u32,
}

impl Quota {
    /// `used` of `limit` requests.
    pub fn new(name: impl Into<String>, used: u32, limit: u32) -> Self {
        Self { name: name.into(), used, limit }
    }
}
