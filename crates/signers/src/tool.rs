//! What all back ends share: errors that say what to do, the timeout, and the PIN guard.

use std::{fmt::Display, sync::Arc, time::Duration};

use markirovka_core::{Error, ErrorKind, Result, Secret, SignerFault};
use tokio::sync::Mutex;

/// The default for a tool that works alone, for each document.
pub(crate) const UNATTENDED: Duration = Duration::from_secs(60);
/// The default for a tool at which a person types a password.
pub(crate) const AT_A_DESK: Duration = Duration::from_secs(300);

#[derive(Debug, Clone)]
pub(crate) struct Tool {
    pub(crate) name: &'static str,
    pub(crate) timeout: Duration,
    /// A PIN or key that is offered without asking anyone.
    pub(crate) secret: Option<Secret>,
    /// Holds the tool to one batch at a time, and remembers a refusal of `secret`.
    refusal: Arc<Mutex<Option<Error>>>,
}

impl Tool {
    pub(crate) fn new(name: &'static str, timeout: Duration) -> Self {
        Self { name, timeout, secret: None, refusal: Arc::default() }
    }

    /// Runs one batch. Unless `a_person_types` the PIN, one that was refused is never tried again,
    /// since a few tries lock a token.
    pub(crate) async fn batch<T>(
        &self,
        a_person_types: bool,
        work: impl Future<Output = Result<T>>,
    ) -> Result<T> {
        let mut refusal = self.refusal.lock().await;
        if let Some(refusal) = &*refusal {
            return Err(refusal.clone());
        }
        work.await.inspect_err(|error| {
            if error.kind() == ErrorKind::Signer(SignerFault::WrongPin) && !a_person_types {
                *refusal = Some(error.clone());
            }
        })
    }

    /// Gives up on `work` at the timeout. Dropping it stops the tool or closes the connection.
    pub(crate) async fn in_time<T>(&self, work: impl Future<Output = Result<T>>) -> Result<T> {
        let late = |_| {
            Err(self.fault(
                SignerFault::Timeout,
                format_args!("no answer within {} s", self.timeout.as_secs_f64()),
            ))
        };
        tokio::time::timeout(self.timeout, work).await.unwrap_or_else(late)
    }

    pub(crate) fn fault(&self, fault: SignerFault, detail: impl Display) -> Error {
        let (cause, advice) = match fault {
            SignerFault::NotAvailable => ("is not installed or not running", "install or start it"),
            SignerFault::Cancelled => ("was cancelled", "run again when the key's holder is ready"),
            SignerFault::WrongPin => (
                "refused the PIN or password",
                "check it before trying again: a few tries lock a token",
            ),
            SignerFault::NoCertificate => (
                "has no such certificate",
                "check which certificate is set, and that it is installed",
            ),
            SignerFault::KeyUnreachable => {
                ("cannot reach the private key", "plug the token in, or check the key's path")
            }
            SignerFault::CertificateExpired => {
                ("has a certificate that has expired", "have a new one issued")
            }
            SignerFault::LicenceExpired => ("has no valid licence or API key", "renew it"),
            SignerFault::Timeout => {
                ("was stopped", "look for an open prompt, or raise the timeout")
            }
            _ => ("failed", "see the tool's own log"),
        };
        let mut detail = detail.to_string();
        if let Some(secret) = self.secret.as_ref().filter(|secret| !secret.expose().is_empty()) {
            detail = detail.replace(secret.expose(), "[redacted]");
        }
        let detail: String =
            detail.split_whitespace().collect::<Vec<_>>().join(" ").chars().take(300).collect();
        Error::new(ErrorKind::Signer(fault), format!("{} {cause} ({detail}); {advice}", self.name))
    }

    /// The CMS signature in a tool's `output`.
    pub(crate) fn cms(&self, output: &[u8]) -> Result<Vec<u8>> {
        crate::cms::unarmoured(output)
            .ok_or_else(|| self.fault(SignerFault::Failed, "it gave no CMS signature"))
    }
}

/// The fault of the first entry of `table` with a sign that stands in `text`, in any letter case.
pub(crate) fn recognise(text: &str, table: &[(SignerFault, &[&str])]) -> SignerFault {
    let text = text.to_lowercase();
    let found = table
        .iter()
        .find(|(_, signs)| signs.iter().any(|sign| text.contains(&sign.to_lowercase())));
    found.map_or(SignerFault::Failed, |(fault, _)| *fault)
}

/// Gives a back end its `timeout` setter.
macro_rules! timeout_setter {
    ($default:literal) => {
        #[doc = concat!("Stops the tool if it has not answered in this time. The default is ", $default, ".")]
        #[must_use]
        pub fn timeout(mut self, timeout: std::time::Duration) -> Self {
            self.tool.timeout = timeout;
            self
        }
    };
}
#[allow(unused_imports, reason = "unused when no back end is chosen")]
pub(crate) use timeout_setter;
