use std::fmt;

/// Which installation of a system a client speaks to.
///
/// There is no default, because cards are legal statements and codes cost money.
#[derive(Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Environment {
    /// The operator's live service.
    Production,
    /// The operator's test environment.
    Test,
    /// Any other base URL: a gateway, a private installation or the sandbox.
    Url(String),
}

impl Environment {
    /// The service at `url`.
    pub fn url(url: impl Into<String>) -> Self {
        Self::Url(url.into())
    }
}

impl fmt::Debug for Environment {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Production => f.write_str("Production"),
            Self::Test => f.write_str("Test"),
            Self::Url(url) if url.contains(['@', '?']) => f.write_str("Url([redacted])"),
            Self::Url(url) => write!(f, "Url({url:?})"),
        }
    }
}
