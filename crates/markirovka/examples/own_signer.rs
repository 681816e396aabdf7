//! Implements `Signer`, here to keep an audit trail around another, and logs in to KMT with it.
//!
//! A signer for a tool of your own has the same two methods.

use std::sync::Arc;

use markirovka::{
    CertificateLogin, Connection, Environment, Kmt, Result, SignatureKind, Signer,
    SignerCapabilities, async_trait,
};
use markirovka_sandbox::{SandboxSigner, Server, kmt::KmtSandbox};

struct Audited<S>(S);

#[async_trait]
impl<S: Signer> Signer for Audited<S> {
    fn capabilities(&self) -> SignerCapabilities {
        SignerCapabilities::new("audited", [SignatureKind::Detached, SignatureKind::Attached])
    }

    /// One call is one prompt. The bytes are signed exactly as they are, and the results keep
    /// their order. A failure is an `Error` of kind `ErrorKind::Signer`, and is never retried.
    async fn sign(&self, kind: SignatureKind, documents: &[&[u8]]) -> Result<Vec<Vec<u8>>> {
        for document in documents {
            println!("signing {} bytes, {kind}", document.len());
        }
        self.0.sign(kind, documents).await
    }
}

#[tokio::main]
async fn main() -> Result<()> {
    let server = Server::start(KmtSandbox::default()).await?;
    let login = CertificateLogin::new(Arc::new(Audited(SandboxSigner::default())));
    let kmt =
        Kmt::builder().environment(Environment::url(server.url())).certificate(login).build()?;
    println!("logged in; quota: {:?}", kmt.health().await?.quotas);
    Ok(())
}
