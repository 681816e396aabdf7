use std::{ffi::OsString, fmt, path::PathBuf};

use markirovka_core::{
    Result, SignatureKind, Signer, SignerCapabilities, SignerFault, async_trait,
};

use crate::{
    process,
    tool::{Tool, UNATTENDED, timeout_setter},
};

/// Signs by running a program of your own, once for each document and with no shell.
///
/// The program reads the document on standard input, and writes the signature on standard output:
/// CMS as DER, PEM or base64, or the signed XML. The variable `MARKIROVKA_SIGNATURE` says which kind
/// is wanted: `detached`, `attached` or `enveloped-xml`. Any exit status but 0 is a failure, and
/// standard error explains it. These have a meaning:
///
/// | Status | Meaning | Status | Meaning |
/// |---|---|---|---|
/// | 10 | cancelled | 13 | key unreachable |
/// | 11 | wrong PIN | 14 | certificate expired |
/// | 12 | no such certificate | 15 | licence expired |
///
/// At the timeout only the program itself is killed, so a script should `exec` its tool.
#[derive(Clone)]
pub struct Command {
    tool: Tool,
    program: PathBuf,
    arguments: Vec<OsString>,
    kinds: Vec<SignatureKind>,
}

impl Command {
    /// Runs `program`, which makes detached and attached signatures.
    pub fn new(program: impl Into<PathBuf>) -> Self {
        Self {
            tool: Tool::new("the signing command", UNATTENDED),
            program: program.into(),
            arguments: Vec::new(),
            kinds: vec![SignatureKind::Detached, SignatureKind::Attached],
        }
    }

    /// Passes it these arguments.
    #[must_use]
    pub fn arguments(self, arguments: impl IntoIterator<Item = impl Into<OsString>>) -> Self {
        Self { arguments: arguments.into_iter().map(Into::into).collect(), ..self }
    }

    /// Declares the kinds of signature that it makes.
    #[must_use]
    pub fn kinds(self, kinds: impl IntoIterator<Item = SignatureKind>) -> Self {
        Self { kinds: kinds.into_iter().collect(), ..self }
    }

    timeout_setter!("a minute for each document");

    async fn sign_each(&self, kind: SignatureKind, documents: &[&[u8]]) -> Result<Vec<Vec<u8>>> {
        let mut signatures = Vec::new();
        for document in documents {
            let mut command = tokio::process::Command::new(&self.program);
            command.args(&self.arguments).env("MARKIROVKA_SIGNATURE", kind.to_string());
            let output = process::run(&self.tool, command, document).await?;
            let fault = match output.status.code() {
                Some(0) if kind == SignatureKind::EnvelopedXml && !output.stdout.is_empty() => {
                    signatures.push(output.stdout);
                    continue;
                }
                Some(0) => {
                    signatures.push(self.tool.cms(&output.stdout)?);
                    continue;
                }
                Some(10) => SignerFault::Cancelled,
                Some(11) => SignerFault::WrongPin,
                Some(12) => SignerFault::NoCertificate,
                Some(13) => SignerFault::KeyUnreachable,
                Some(14) => SignerFault::CertificateExpired,
                Some(15) => SignerFault::LicenceExpired,
                _ => SignerFault::Failed,
            };
            return Err(self.tool.fault(
                fault,
                format_args!("{} {}", output.status, self.without_arguments(&output.stderr)),
            ));
        }
        Ok(signatures)
    }

    /// A tool may echo its arguments, and they may hold a PIN.
    fn without_arguments(&self, complaint: &[u8]) -> String {
        let values = self.arguments.iter().map(|argument| argument.to_string_lossy());
        values.fold(String::from_utf8_lossy(complaint).into_owned(), |text, argument| {
            let value = argument.rsplit('=').next().unwrap_or_default();
            if value.len() < 4 || value.starts_with('-') {
                text
            } else {
                text.replace(value, "[redacted]")
            }
        })
    }
}

#[async_trait]
impl Signer for Command {
    fn capabilities(&self) -> SignerCapabilities {
        SignerCapabilities::new("command", self.kinds.clone())
    }

    async fn sign(&self, kind: SignatureKind, documents: &[&[u8]]) -> Result<Vec<Vec<u8>>> {
        self.capabilities().choose(&[kind])?;
        self.tool.batch(false, self.sign_each(kind, documents)).await
    }
}

impl fmt::Debug for Command {
    /// Leaves out the arguments, which may hold a PIN.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Command({})", self.program.display())
    }
}
