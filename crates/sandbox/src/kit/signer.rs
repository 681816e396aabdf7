use base64::{Engine, engine::general_purpose::STANDARD};
use markirovka_core::{Result, SignatureKind, Signer, SignerCapabilities, async_trait};
use sha2::{Digest, Sha256};

const ALL_KINDS: [SignatureKind; 3] =
    [SignatureKind::Detached, SignatureKind::Attached, SignatureKind::EnvelopedXml];

/// A signer that only the simulators accept. Its signatures are checksums and prove nothing.
#[derive(Debug, Clone)]
pub struct SandboxSigner {
    kinds: Vec<SignatureKind>,
}

impl Default for SandboxSigner {
    /// Makes every kind of signature.
    fn default() -> Self {
        Self::only(ALL_KINDS)
    }
}

impl SandboxSigner {
    /// A signer that makes only these kinds.
    pub fn only(kinds: impl IntoIterator<Item = SignatureKind>) -> Self {
        Self { kinds: kinds.into_iter().collect() }
    }

    pub(super) fn verify(kind: SignatureKind, document: &[u8], signature: &[u8]) -> bool {
        signature_of(kind, document) == signature
    }
}

fn signature_of(kind: SignatureKind, document: &[u8]) -> Vec<u8> {
    let seal = format!("sandbox {kind} {}", STANDARD.encode(Sha256::digest(document)));
    match kind {
        SignatureKind::Attached => [seal.as_bytes(), document].concat(),
        SignatureKind::EnvelopedXml => {
            let root_end = document.windows(2).rposition(|pair| pair == b"</");
            let (start, end) = document.split_at(root_end.unwrap_or(document.len()));
            [start, b"<Signature>", seal.as_bytes(), b"</Signature>", end].concat()
        }
        _ => seal.into_bytes(),
    }
}

#[async_trait]
impl Signer for SandboxSigner {
    fn capabilities(&self) -> SignerCapabilities {
        SignerCapabilities::new("sandbox", self.kinds.clone())
    }

    async fn sign(&self, kind: SignatureKind, documents: &[&[u8]]) -> Result<Vec<Vec<u8>>> {
        self.capabilities().choose(&[kind])?;
        Ok(documents.iter().map(|document| signature_of(kind, document)).collect())
    }
}
