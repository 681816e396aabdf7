//! What a simulator sees of HTTP. These types are `pub` only because [`Service`] bounds a public
//! trait; none can be named outside the crate.

use std::sync::Arc;

use axum::{body::Bytes, http::HeaderMap};
use chrono::{DateTime, Utc};
use markirovka_core::SignatureKind;
use serde::{Serialize, de::DeserializeOwned};

pub(super) type Verifier = Arc<dyn Fn(SignatureKind, &[u8], &[u8]) -> bool + Send + Sync>;

/// One simulator: its whole state, and how it answers. Requests come one at a time.
///
/// With a state file, the state is saved after every request that may change it, before the reply
/// is sent.
pub trait Service: Default + Serialize + DeserializeOwned + Send + 'static {
    /// Answers one request.
    fn handle(&mut self, request: &Request, context: &Context) -> Response;

    /// Whether the last request changed nothing worth saving. A large state is slow to save.
    fn has_only_read(&self) -> bool {
        false
    }
}

/// What a simulator knows beside the request.
#[derive(Clone)]
pub struct Context {
    /// The time on the server's own clock, which tests can move.
    pub(crate) now: DateTime<Utc>,

    pub(super) verifier: Verifier,
}

impl Context {
    /// Whether `signature` is of this `kind` and covers exactly `document`. For enveloped XML,
    /// `signature` is the signed document.
    pub(crate) fn verify(&self, kind: SignatureKind, document: &[u8], signature: &[u8]) -> bool {
        (self.verifier)(kind, document, signature)
    }
}

impl std::fmt::Debug for Context {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Context({})", self.now)
    }
}

/// A whole request.
#[derive(Debug)]
pub struct Request {
    pub(crate) method: String,
    /// Still percent-encoded; see [`segments`](Self::segments).
    pub(crate) path: String,
    pub(crate) query: Vec<(String, String)>,
    pub(super) headers: HeaderMap,
    pub(crate) body: Bytes,
}

impl Request {
    /// The path's segments, decoded.
    pub(crate) fn segments(&self) -> Vec<String> {
        let decode =
            |part| percent_encoding::percent_decode_str(part).decode_utf8_lossy().into_owned();
        self.path.split('/').filter(|part| !part.is_empty()).map(decode).collect()
    }

    /// The first value of a query parameter.
    pub(crate) fn param(&self, name: &str) -> Option<&str> {
        self.query.iter().find(|(known, _)| known == name).map(|(_, value)| value.as_str())
    }

    /// Every value of a query parameter.
    pub(crate) fn params(&self, name: &str) -> Vec<&str> {
        self.query
            .iter()
            .filter(|(known, _)| known == name)
            .map(|(_, value)| value.as_str())
            .collect()
    }

    pub(crate) fn header(&self, name: &str) -> Option<&str> {
        str::from_utf8(self.headers.get(name)?.as_bytes()).ok()
    }

    pub(crate) fn bearer(&self) -> Option<&str> {
        self.header("authorization")?.strip_prefix("Bearer ")
    }

    pub(crate) fn json<T: DeserializeOwned>(&self) -> serde_json::Result<T> {
        serde_json::from_slice(&self.body)
    }
}

/// A whole reply.
#[derive(Debug)]
pub struct Response {
    pub(crate) status: u16,
    pub(crate) headers: Vec<(&'static str, String)>,
    pub(crate) body: Vec<u8>,
}

impl Response {
    pub(crate) fn empty(status: u16) -> Self {
        Self { status, headers: Vec::new(), body: Vec::new() }
    }

    pub(crate) fn bytes(status: u16, content_type: &str, body: impl Into<Vec<u8>>) -> Self {
        Self { body: body.into(), ..Self::empty(status).header("content-type", content_type) }
    }

    pub(crate) fn json(status: u16, value: &impl Serialize) -> Self {
        match serde_json::to_vec(value) {
            Ok(body) => Self::bytes(status, "application/json; charset=utf-8", body),
            Err(error) => Self::bytes(500, "text/plain", error.to_string()),
        }
    }

    pub(crate) fn header(mut self, name: &'static str, value: impl ToString) -> Self {
        self.headers.push((name, value.to_string()));
        self
    }
}
