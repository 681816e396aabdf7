use async_trait::async_trait;
use chrono::{DateTime, Utc};

use crate::{Error, ErrorKind, Result, SignerFault};

/// A form of signature.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum SignatureKind {
    /// CMS without the document (открепленная подпись).
    Detached,
    /// CMS with the document inside (прикрепленная подпись).
    Attached,
    /// The XML document itself, with an XML signature inside.
    EnvelopedXml,
}

impl std::fmt::Display for SignatureKind {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.pad(match self {
            Self::Detached => "detached",
            Self::Attached => "attached",
            Self::EnvelopedXml => "enveloped-xml",
        })
    }
}

/// Something that holds a signing key (ЭЦП, УКЭП).
#[async_trait]
pub trait Signer: Send + Sync {
    /// What it can sign.
    fn capabilities(&self) -> SignerCapabilities;

    /// Signs exactly these bytes, under one prompt where the tool allows. Gives one result for
    /// each document, in order: binary CMS, or the signed XML.
    async fn sign(&self, kind: SignatureKind, documents: &[&[u8]]) -> Result<Vec<Vec<u8>>>;

    /// When the certificate expires, if the tool can tell without signing.
    async fn expires_at(&self) -> Result<Option<DateTime<Utc>>> {
        Ok(None)
    }
}

/// What a [`Signer`] can do.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct SignerCapabilities {
    /// The tool's name, for messages.
    pub name: String,
    /// The signatures that it makes.
    pub kinds: Vec<SignatureKind>,
    /// Whether a person must confirm each call.
    pub interactive: bool,
}

impl SignerCapabilities {
    /// An unattended signer that makes `kinds`.
    pub fn new(name: impl Into<String>, kinds: impl IntoIterator<Item = SignatureKind>) -> Self {
        Self { name: name.into(), kinds: kinds.into_iter().collect(), interactive: false }
    }

    /// Marks it as needing a person.
    #[must_use]
    pub fn interactive(mut self) -> Self {
        self.interactive = true;
        self
    }

    /// The first of `accepted` that the signer makes, or `Unsupported`.
    pub fn choose(&self, accepted: &[SignatureKind]) -> Result<SignatureKind> {
        accepted.iter().copied().find(|kind| self.kinds.contains(kind)).ok_or_else(|| {
            let needed: Vec<_> = accepted.iter().map(ToString::to_string).collect();
            let (name, needed) = (&self.name, needed.join(" or "));
            Error::unsupported(format!("the signer {name} cannot make a {needed} signature"))
        })
    }
}

/// Checked calls to any [`Signer`].
#[async_trait]
pub trait SignerExt: Signer {
    /// As [`Signer::sign`], but fails unless the signer makes `kind` and returns one non-empty
    /// result for each document. No documents means no prompt.
    async fn sign_all(&self, kind: SignatureKind, documents: &[&[u8]]) -> Result<Vec<Vec<u8>>> {
        self.capabilities().choose(&[kind])?;
        if documents.is_empty() {
            return Ok(Vec::new());
        }
        let signatures = self.sign(kind, documents).await?;
        let made = signatures.iter().filter(|signature| !signature.is_empty()).count();
        if made != documents.len() || made != signatures.len() {
            let message = format!("the signer gave {made} signatures for {}", documents.len());
            return Err(Error::new(ErrorKind::Signer(SignerFault::Failed), message));
        }
        Ok(signatures)
    }

    /// Signs one document.
    async fn sign_one(&self, kind: SignatureKind, document: &[u8]) -> Result<Vec<u8>> {
        Ok(self.sign_all(kind, &[document]).await?.pop().unwrap_or_default())
    }
}

impl<T: Signer + ?Sized> SignerExt for T {}
