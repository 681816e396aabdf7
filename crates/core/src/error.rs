use std::{fmt, panic::AssertUnwindSafe, sync::Arc, time::Duration};

use crate::Problem;

/// The result of anything in markirovka that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// What went wrong, in terms that are the same for every system.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A setting is missing, malformed or at odds with another.
    Config,
    /// The input was refused, by a check here or by the service. Nothing was written.
    Invalid,
    /// The key, token or password was not accepted.
    Unauthorized,
    /// The credential is good but lacks the right.
    Forbidden,
    /// The thing asked for does not exist.
    NotFound,
    /// The request is at odds with what is already stored or under way.
    Conflict,
    /// The quota is used up for longer than the retry budget.
    RateLimited,
    /// The service failed or is down.
    Unavailable,
    /// No connection, or the connection broke.
    Transport,
    /// No reply in time.
    Timeout,
    /// The reply does not have the documented shape.
    Decode,
    /// A request, reply or file is past a stated limit.
    TooLarge,
    /// A write was sent and may or may not have happened. Read before sending it again.
    OutcomeUnknown,
    /// The system or signer cannot do this.
    Unsupported,
    /// The signing tool failed.
    Signer(SignerFault),
    /// The stock holds fewer unused codes than were asked for.
    OutOfStock,
    /// The database failed, or was written by a newer version.
    Store,
    /// A local file could not be read or written.
    Io,
    /// A wait reached its deadline. The same call again goes on from there.
    Deadline,
}

/// Why a signing tool gave no signature.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum SignerFault {
    /// The tool is not installed or not running.
    NotAvailable,
    /// The person who was asked to confirm declined.
    Cancelled,
    /// The PIN or password is wrong. Tokens lock, so this is never retried.
    WrongPin,
    /// The tool has no such certificate.
    NoCertificate,
    /// The certificate is there, but its private key is out of reach.
    KeyUnreachable,
    /// The certificate has expired.
    CertificateExpired,
    /// The tool's licence or API key is expired or wrong.
    LicenceExpired,
    /// The tool did not answer in time and was stopped.
    Timeout,
    /// Any other failure.
    Failed,
}

/// The one error of markirovka. It never holds a secret.
#[derive(Clone)]
pub struct Error(Box<Details>);

#[derive(Debug, Clone)]
struct Details {
    kind: ErrorKind,
    message: String,
    system: Option<&'static str>,
    operation: Option<&'static str>,
    status: Option<u16>,
    code: Option<String>,
    path: Option<String>,
    retry_after: Option<Duration>,
    problems: Vec<Problem>,
    source: Option<Arc<Cause>>,
}

/// A cause is only ever read, so a panic cannot leave it half changed.
type Cause = AssertUnwindSafe<Box<dyn std::error::Error + Send + Sync>>;

impl Error {
    /// An error of `kind` that says `message`.
    pub fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self(Box::new(Details {
            kind,
            message: message.into(),
            system: None,
            operation: None,
            status: None,
            code: None,
            path: None,
            retry_after: None,
            problems: Vec::new(),
            source: None,
        }))
    }

    /// An error of kind [`ErrorKind::Config`].
    pub fn config(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Config, message)
    }

    /// An error of kind [`ErrorKind::Invalid`].
    pub fn invalid(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Invalid, message)
    }

    /// An error of kind [`ErrorKind::Unsupported`].
    pub fn unsupported(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Unsupported, message)
    }

    /// What to match on.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// Whether the same call may succeed later. Never true for a write of unknown fate.
    pub fn is_retryable(&self) -> bool {
        use ErrorKind::{RateLimited, Timeout, Transport, Unavailable};
        matches!(self.kind(), RateLimited | Unavailable | Transport | Timeout)
    }

    /// The cause, in the service's own words where it gave any.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// The system that was called, such as `kmt`.
    pub fn system(&self) -> Option<&str> {
        self.0.system
    }

    /// The operation that was called, such as `feed-status`.
    pub fn operation(&self) -> Option<&str> {
        self.0.operation
    }

    /// The HTTP status of the reply, if one came.
    pub fn status(&self) -> Option<u16> {
        self.0.status
    }

    /// The service's own error code.
    pub fn code(&self) -> Option<&str> {
        self.0.code.as_deref()
    }

    /// Where in the JSON or XML reply decoding failed.
    pub fn path(&self) -> Option<&str> {
        self.0.path.as_deref()
    }

    /// How long the service asked the caller to wait.
    pub fn retry_after(&self) -> Option<Duration> {
        self.0.retry_after
    }

    /// Faults of single fields.
    pub fn problems(&self) -> &[Problem] {
        &self.0.problems
    }

    /// Replaces the kind.
    #[must_use]
    pub fn with_kind(mut self, kind: ErrorKind) -> Self {
        self.0.kind = kind;
        self
    }

    /// Names the system and operation, unless an inner call already did.
    #[must_use]
    pub fn with_origin(mut self, system: &'static str, operation: &'static str) -> Self {
        self.0.system.get_or_insert(system);
        self.0.operation.get_or_insert(operation);
        self
    }

    /// Sets the HTTP status.
    #[must_use]
    pub fn with_status(mut self, status: u16) -> Self {
        self.0.status = Some(status);
        self
    }

    /// Sets the service's error code.
    #[must_use]
    pub fn with_code(mut self, code: impl Into<String>) -> Self {
        self.0.code = Some(code.into());
        self
    }

    /// Sets the place of a decoding fault.
    #[must_use]
    pub fn with_path(mut self, path: impl Into<String>) -> Self {
        self.0.path = Some(path.into());
        self
    }

    /// Sets how long to wait.
    #[must_use]
    pub fn with_retry_after(mut self, wait: Duration) -> Self {
        self.0.retry_after = Some(wait);
        self
    }

    /// Adds faults of single fields.
    #[must_use]
    pub fn with_problems(mut self, problems: impl IntoIterator<Item = Problem>) -> Self {
        self.0.problems.extend(problems);
        self
    }

    /// Keeps `cause` for [`source`](std::error::Error::source). It is not scrubbed, so give only
    /// a cause that cannot hold a secret.
    #[must_use]
    pub fn with_source(mut self, cause: impl std::error::Error + Send + Sync + 'static) -> Self {
        self.0.source = Some(Arc::new(AssertUnwindSafe(Box::new(cause))));
        self
    }

    /// Puts `context` in front of the message.
    #[must_use]
    pub fn context(mut self, context: impl fmt::Display) -> Self {
        self.0.message = format!("{context}: {}", self.0.message);
        self
    }

    /// Rewrites every text that could have come from a service.
    #[doc(hidden)]
    #[must_use]
    pub fn map_text(mut self, rewrite: impl Fn(&str) -> String) -> Self {
        let Details { message, code, path, problems, .. } = &mut *self.0;
        let of_problems = problems.iter_mut().flat_map(Problem::texts_mut);
        for text in [message].into_iter().chain(code).chain(path).chain(of_problems) {
            *text = rewrite(text);
        }
        self
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let (Some(system), Some(operation)) = (self.system(), self.operation()) {
            write!(f, "{system} {operation}: ")?;
        }
        if self.kind() == ErrorKind::OutcomeUnknown {
            f.write_str("the write may or may not have happened: ")?;
        }
        f.write_str(self.message())?;
        if let Some(path) = self.path() {
            write!(f, " at {path}")?;
        }
        match (self.status(), self.code()) {
            (Some(status), Some(code)) => write!(f, " (HTTP {status}, code {code})")?,
            (Some(status), None) => write!(f, " (HTTP {status})")?,
            (None, Some(code)) => write!(f, " (code {code})")?,
            (None, None) => {}
        }
        self.problems().iter().try_for_each(|problem| write!(f, "; {problem}"))
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}: {self}", self.kind())
    }
}

impl std::error::Error for Error {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        let cause = self.0.source.as_ref()?;
        Some(cause.0.as_ref())
    }
}

impl From<std::io::Error> for Error {
    fn from(error: std::io::Error) -> Self {
        Self::new(ErrorKind::Io, error.to_string()).with_source(error)
    }
}
