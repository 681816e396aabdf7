use std::pin::Pin;

use async_trait::async_trait;
use chrono::{DateTime, Utc};

use crate::{Result, Secret};

/// Where processes share a token, for a service whose new token cancels the last one.
#[async_trait]
pub trait TokenCache: Send + Sync {
    /// The token kept under `name`, unless it has expired or is the `refused` one. Otherwise this
    /// awaits `login`, in one process at a time, and keeps its token.
    async fn token(
        &self,
        name: &str,
        refused: Option<&Secret>,
        login: Login<'_>,
    ) -> Result<SharedToken>;
}

/// A login that has not started. It does nothing unless it is awaited.
pub type Login<'a> = Pin<Box<dyn Future<Output = Result<SharedToken>> + Send + 'a>>;

/// A token in a [`TokenCache`].
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct SharedToken {
    /// The token.
    pub secret: Secret,
    /// When to stop using it.
    pub expires_at: DateTime<Utc>,
}

impl SharedToken {
    /// `secret`, good until `expires_at`.
    pub fn new(secret: Secret, expires_at: DateTime<Utc>) -> Self {
        Self { secret, expires_at }
    }
}
