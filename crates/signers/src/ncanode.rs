use std::path::{Path, PathBuf};

use base64::{Engine, engine::general_purpose::STANDARD};
use markirovka_core::{
    Error, Result, Secret, SignatureKind, Signer, SignerCapabilities, SignerFault, async_trait,
};
use reqwest::{Certificate, Client, redirect};
use serde::{Deserialize, Serialize};
use url::Url;

use crate::{
    endpoint,
    tool::{Tool, UNATTENDED, recognise, timeout_setter},
};

const DEFAULT_URL: &str = "http://127.0.0.1:14579";
const MAX_REPLY: usize = 64 << 20;

const FAULTS: &[(SignerFault, &[&str])] = &[
    (SignerFault::WrongPin, &["password incorrect"]),
    (SignerFault::CertificateExpired, &["expired"]),
];

/// Signs through NCANode 3, Kazakhstan's unattended signing server.
///
/// Every request carries the private key. So it goes only to loopback or over HTTPS, through no
/// proxy and no redirect, and is never recorded.
#[derive(Debug, Clone)]
pub struct NcaNode {
    tool: Tool,
    url: Url,
    key_file: PathBuf,
    roots: Vec<Certificate>,
}

impl NcaNode {
    /// Signs with the PKCS #12 key in `key_file`, at NCANode's usual address on this machine.
    pub fn new(key_file: impl Into<PathBuf>, password: impl Into<Secret>) -> Result<Self> {
        let mut tool = Tool::new("NCANode", UNATTENDED);
        tool.secret = Some(password.into());
        let url = endpoint::parse(tool.name, DEFAULT_URL, &["http"])?;
        Ok(Self { tool, url, key_file: key_file.into(), roots: Vec::new() })
    }

    /// Uses the server at `url`, which must be on loopback or use HTTPS.
    pub fn url(self, url: &str) -> Result<Self> {
        let url = endpoint::parse(self.tool.name, url, &["http", "https"])?;
        if url.scheme() == "http" && !endpoint::is_loopback(&url) {
            return Err(Error::config(
                "NCANode is sent the private key, so it must be on loopback or use HTTPS",
            ));
        }
        Ok(Self { url, ..self })
    }

    /// Trusts the certificates in this PEM file, beside the system's roots.
    pub fn ca_file(self, path: impl AsRef<Path>) -> Result<Self> {
        let roots =
            std::fs::read(&path).ok().and_then(|file| Certificate::from_pem_bundle(&file).ok());
        let unusable =
            || Error::config(format!("CA file {}: no certificate", path.as_ref().display()));
        Ok(Self { roots: roots.filter(|roots| !roots.is_empty()).ok_or_else(unusable)?, ..self })
    }

    timeout_setter!("a minute for each document");

    async fn sign_each(&self, kind: SignatureKind, documents: &[&[u8]]) -> Result<Vec<Vec<u8>>> {
        let key = tokio::fs::read(&self.key_file).await.map_err(|error| {
            self.tool.fault(
                SignerFault::KeyUnreachable,
                format_args!("{}: {error}", self.key_file.display()),
            )
        })?;
        let key = Secret::from(STANDARD.encode(key));
        let client = Client::builder().no_proxy().redirect(redirect::Policy::none());
        let client = match self.url.scheme() {
            "http" => client.tls_certs_only([]),
            _ => client.tls_certs_merge(self.roots.clone()),
        };
        let client = client.build().map_err(|error| Error::config(error.to_string()))?;
        let mut signatures = Vec::new();
        for document in documents {
            signatures
                .push(self.tool.in_time(self.sign_document(&client, &key, kind, document)).await?);
        }
        Ok(signatures)
    }

    async fn sign_document(
        &self,
        client: &Client,
        key: &Secret,
        kind: SignatureKind,
        document: &[u8],
    ) -> Result<Vec<u8>> {
        let signers = [Key {
            key: key.expose(),
            password: self.tool.secret.as_ref().map_or("", Secret::expose),
        }];
        let (path, request) = if kind == SignatureKind::EnvelopedXml {
            let xml = str::from_utf8(document)
                .map_err(|_| Error::invalid("XML to sign must be UTF-8"))?;
            ("xml/sign", Request::Xml { xml, signers })
        } else {
            let detached = kind == SignatureKind::Detached;
            ("cms/sign", Request::Cms { data: STANDARD.encode(document), signers, detached })
        };
        let (status, body) = self.post(client, path, &request).await?;
        let reply: Reply = serde_json::from_slice(&body).unwrap_or_default();
        match (status, request, reply.cms, reply.xml) {
            (200, Request::Cms { .. }, Some(cms), _) => self.tool.cms(cms.as_bytes()),
            (200, Request::Xml { .. }, _, Some(xml)) if !xml.is_empty() => Ok(xml.into()),
            _ => {
                // Any long word may be a piece of the key, echoed back.
                let message = reply.message.unwrap_or_default();
                let words: Vec<_> =
                    message.split_whitespace().filter(|word| word.len() <= 60).collect();
                let detail = format!("HTTP {status} {}", words.join(" "));
                Err(self.tool.fault(recognise(&message, FAULTS), detail).with_status(status))
            }
        }
    }

    async fn post(
        &self,
        client: &Client,
        path: &str,
        request: &Request<'_>,
    ) -> Result<(u16, Vec<u8>)> {
        let failed = |error: reqwest::Error| {
            let fault =
                if error.is_connect() { SignerFault::NotAvailable } else { SignerFault::Failed };
            let causes = std::iter::successors(Some(&error as &dyn std::error::Error), |&cause| {
                cause.source()
            });
            self.tool
                .fault(fault, format_args!("{}: {}", self.url, causes.last().unwrap_or(&error)))
        };
        let body =
            serde_json::to_vec(request).map_err(|error| Error::invalid(error.to_string()))?;
        let post = client.post(format!("{}/{path}", self.url.as_str().trim_end_matches('/')));
        let mut response = post
            .header("content-type", "application/json")
            .body(body)
            .send()
            .await
            .map_err(failed)?;
        let mut body = Vec::new();
        while let Some(chunk) = response.chunk().await.map_err(failed)? {
            body.extend_from_slice(&chunk);
            if body.len() > MAX_REPLY {
                return Err(self.tool.fault(SignerFault::Failed, "its reply has no end"));
            }
        }
        Ok((response.status().as_u16(), body))
    }
}

#[async_trait]
impl Signer for NcaNode {
    fn capabilities(&self) -> SignerCapabilities {
        let kinds = [SignatureKind::Detached, SignatureKind::Attached, SignatureKind::EnvelopedXml];
        SignerCapabilities::new(self.tool.name, kinds)
    }

    async fn sign(&self, kind: SignatureKind, documents: &[&[u8]]) -> Result<Vec<Vec<u8>>> {
        self.capabilities().choose(&[kind])?;
        self.tool.batch(false, self.sign_each(kind, documents)).await
    }
}

#[derive(Serialize)]
#[serde(untagged)]
enum Request<'a> {
    Cms { data: String, signers: [Key<'a>; 1], detached: bool },
    Xml { xml: &'a str, signers: [Key<'a>; 1] },
}

#[derive(Serialize)]
struct Key<'a> {
    key: &'a str,
    password: &'a str,
}

#[derive(Default, Deserialize)]
struct Reply {
    cms: Option<String>,
    xml: Option<String>,
    message: Option<String>,
}
