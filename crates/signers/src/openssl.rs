use std::path::PathBuf;

use chrono::{DateTime, Utc};
use markirovka_core::{
    Result, Secret, SignatureKind, Signer, SignerCapabilities, SignerFault, async_trait,
};
use tokio::process::Command;

use crate::{
    cms, process,
    tool::{Tool, UNATTENDED, recognise, timeout_setter},
};

/// The key's password goes through the environment, which other users cannot list.
const PASSWORD_VARIABLE: &str = "MARKIROVKA_OPENSSL_PASSWORD";

const FAULTS: &[(SignerFault, &[&str])] = &[
    (SignerFault::NotAvailable, &["invalid engine", "no such engine"]),
    (
        SignerFault::WrongPin,
        &["bad decrypt", "wrong password", "bad password", "cipherfinal error", "empty password"],
    ),
    (SignerFault::NoCertificate, &["signer certificate"]),
    (SignerFault::KeyUnreachable, &["signing key", "key values mismatch"]),
];

/// Signs with GOST R 34.10-2012 through `openssl cms` and its GOST engine, from a certificate and a
/// key in PEM files. OpenSSL is not a certified tool.
#[derive(Debug, Clone)]
pub struct OpenSsl {
    tool: Tool,
    program: PathBuf,
    certificate: PathBuf,
    key: PathBuf,
}

impl OpenSsl {
    /// Signs with the certificate and the key in these files.
    pub fn new(certificate: impl Into<PathBuf>, key: impl Into<PathBuf>) -> Self {
        let tool = Tool::new("OpenSSL", UNATTENDED);
        Self { tool, program: "openssl".into(), certificate: certificate.into(), key: key.into() }
    }

    /// Sets the password of an encrypted key.
    #[must_use]
    pub fn password(mut self, password: impl Into<Secret>) -> Self {
        self.tool.secret = Some(password.into());
        self
    }

    /// Runs this program. The default is `openssl`, found on the `PATH`.
    #[must_use]
    pub fn program(self, program: impl Into<PathBuf>) -> Self {
        Self { program: program.into(), ..self }
    }

    timeout_setter!("a minute for each document");

    async fn sign_each(&self, kind: SignatureKind, documents: &[&[u8]]) -> Result<Vec<Vec<u8>>> {
        // OpenSSL itself would sign with an expired certificate.
        if let Some(end) = self.expires_at().await?.filter(|end| *end < Utc::now()) {
            return Err(self.tool.fault(SignerFault::CertificateExpired, format_args!("on {end}")));
        }
        let mut signatures = Vec::new();
        for document in documents {
            let output = process::run(&self.tool, self.command(kind), document).await?;
            let complaint = String::from_utf8_lossy(&output.stderr);
            if !output.status.success() {
                return Err(self.tool.fault(recognise(&complaint, FAULTS), complaint));
            }
            signatures.push(self.tool.cms(&output.stdout)?);
        }
        Ok(signatures)
    }

    fn command(&self, kind: SignatureKind) -> Command {
        let mut command = Command::new(&self.program);
        // Without `-binary`, line ends are changed before they are signed.
        command.args([
            "cms",
            "-engine",
            "gost",
            "-sign",
            "-cades",
            "-binary",
            "-nosmimecap",
            "-outform",
            "DER",
        ]);
        command.arg("-signer").arg(&self.certificate).arg("-inkey").arg(&self.key);
        command.args((kind == SignatureKind::Attached).then_some("-nodetach"));
        // Always given, so that OpenSSL never asks at the terminal.
        command.args(["-passin", &format!("env:{PASSWORD_VARIABLE}")]);
        command.env(PASSWORD_VARIABLE, self.tool.secret.as_ref().map_or("", Secret::expose));
        command
    }
}

#[async_trait]
impl Signer for OpenSsl {
    fn capabilities(&self) -> SignerCapabilities {
        SignerCapabilities::new(self.tool.name, [SignatureKind::Detached, SignatureKind::Attached])
    }

    async fn sign(&self, kind: SignatureKind, documents: &[&[u8]]) -> Result<Vec<Vec<u8>>> {
        self.capabilities().choose(&[kind])?;
        self.tool.batch(false, self.sign_each(kind, documents)).await
    }

    async fn expires_at(&self) -> Result<Option<DateTime<Utc>>> {
        let file = tokio::fs::read(&self.certificate).await.map_err(|error| {
            self.tool.fault(
                SignerFault::NoCertificate,
                format_args!("{}: {error}", self.certificate.display()),
            )
        })?;
        Ok(cms::unarmoured(&file).and_then(|certificate| cms::certificate_expiry(&certificate)))
    }
}
