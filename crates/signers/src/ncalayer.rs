use std::{path::Path, sync::Arc};

use base64::{Engine, engine::general_purpose::STANDARD};
use markirovka_core::{
    Error, Result, SignatureKind, Signer, SignerCapabilities, SignerFault, async_trait,
};
use serde::{Deserialize, Serialize};
use tokio_rustls::{
    TlsConnector,
    rustls::{
        ClientConfig, RootCertStore,
        crypto::aws_lc_rs,
        pki_types::{CertificateDer, ServerName},
    },
};
use url::Url;

use crate::{
    cms,
    tool::{AT_A_DESK, Tool, recognise, timeout_setter},
    websocket,
};

const DEFAULT_URL: &str = "wss://127.0.0.1:13579/";

/// The key usage of a signing key, as opposed to one for logging in.
const SIGNING_KEY: &str = "1.3.6.1.5.5.7.3.4";

/// NCALayer's codes are not documented, so these words are a guess.
const FAULTS: &[(SignerFault, &[&str])] = &[
    (SignerFault::Cancelled, &["cancel", "отмен"]),
    (SignerFault::WrongPin, &["password", "wrong pin", "парол"]),
    (SignerFault::CertificateExpired, &["expired", "истек", "истёк"]),
    (SignerFault::NoCertificate, &["empty_key_list", "no key", "not found", "не найден"]),
];

/// Signs through NCALayer, Kazakhstan's interactive tool. A batch is signed under one prompt.
#[derive(Debug, Clone)]
pub struct NcaLayer {
    tool: Tool,
    url: Url,
    tls: Arc<ClientConfig>,
}

impl NcaLayer {
    /// Connects to NCALayer at its usual address. Its certificate is issued under the national
    /// root, which system stores lack: `ca_file` has that root, as PEM or DER.
    pub fn new(ca_file: impl AsRef<Path>) -> Result<Self> {
        let tool = Tool::new("NCALayer", AT_A_DESK);
        let tls = trusting(ca_file.as_ref()).map_err(|cause| {
            Error::config(format!("CA file {}: {cause}", ca_file.as_ref().display()))
        })?;
        Ok(Self {
            url: websocket::local_url(&tool, DEFAULT_URL, &["wss"])?,
            tool,
            tls: Arc::new(tls),
        })
    }

    /// Connects to this `wss://` URL, which must be on loopback.
    pub fn url(self, url: &str) -> Result<Self> {
        Ok(Self { url: websocket::local_url(&self.tool, url, &["wss"])?, ..self })
    }

    timeout_setter!("5 minutes for a batch");

    async fn ask(&self, request: &Request) -> Result<Reply> {
        let (tool, url) = (&self.tool, &self.url);
        let stream = websocket::connect(tool, url).await?;
        let name = ServerName::try_from(websocket::host(url).to_owned())
            .map_err(|error| Error::config(error.to_string()))?;
        let stream =
            TlsConnector::from(self.tls.clone()).connect(name, stream).await.map_err(|error| {
                Error::config(format!(
                    "NCALayer's certificate was refused ({error}); set signer_ca_file to the national root"
                ))
            })?;
        // The greeting and the heartbeats have neither `status` nor `success`.
        let read = |text: &str| match serde_json::from_str::<Reply>(text) {
            Ok(reply) => (reply.status.is_some() || reply.success.is_some()).then_some(Ok(reply)),
            Err(error) => {
                text.starts_with('{').then(|| Err(tool.fault(SignerFault::Failed, error)))
            }
        };
        websocket::exchange(tool, stream, url, None, request, read).await?
    }

    fn signatures(&self, kind: SignatureKind, reply: Reply, count: usize) -> Result<Vec<Vec<u8>>> {
        if reply.status != Some(true) {
            let words = [reply.error_code, reply.code.map(|code| code.0), reply.message];
            let words = words.into_iter().flatten().collect::<Vec<_>>().join(": ");
            let fault = if words.contains("MODULE_NOT_FOUND") {
                SignerFault::NotAvailable
            } else {
                recognise(&words, FAULTS)
            };
            return Err(self.tool.fault(fault, words));
        }
        let signed = match reply.body.and_then(|body| body.result) {
            None => return Err(self.tool.fault(SignerFault::Cancelled, "the prompt was closed")),
            Some(Signed::One(one)) => vec![one],
            Some(Signed::Many(many)) => many,
        };
        if signed.len() != count {
            return Err(self.tool.fault(
                SignerFault::Failed,
                format_args!("{} signatures for {count}", signed.len()),
            ));
        }
        let bytes = |text: String| {
            if kind == SignatureKind::EnvelopedXml {
                Ok(text.into())
            } else {
                self.tool.cms(text.as_bytes())
            }
        };
        signed.into_iter().map(bytes).collect()
    }
}

fn trusting(ca_file: &Path) -> Result<ClientConfig, Box<dyn std::error::Error>> {
    let file = std::fs::read(ca_file)?;
    let text = String::from_utf8_lossy(&file);
    let armoured = text
        .split_inclusive("-----END CERTIFICATE-----")
        .filter_map(|pem| cms::unarmoured(pem.as_bytes()));
    let mut roots = RootCertStore::empty();
    roots.add_parsable_certificates(
        armoured.chain(cms::unarmoured(&file)).map(CertificateDer::from),
    );
    if roots.is_empty() {
        return Err("no certificate".into());
    }
    let builder = ClientConfig::builder_with_provider(Arc::new(aws_lc_rs::default_provider()));
    Ok(builder
        .with_safe_default_protocol_versions()?
        .with_root_certificates(roots)
        .with_no_client_auth())
}

#[async_trait]
impl Signer for NcaLayer {
    fn capabilities(&self) -> SignerCapabilities {
        let kinds = [SignatureKind::Detached, SignatureKind::Attached, SignatureKind::EnvelopedXml];
        SignerCapabilities::new(self.tool.name, kinds).interactive()
    }

    async fn sign(&self, kind: SignatureKind, documents: &[&[u8]]) -> Result<Vec<Vec<u8>>> {
        self.capabilities().choose(&[kind])?;
        let request = Request::new(kind, documents)?;
        let reply = self.tool.batch(true, self.tool.in_time(self.ask(&request))).await?;
        self.signatures(kind, reply, documents.len())
    }
}

#[derive(Serialize)]
struct Request {
    module: &'static str,
    method: &'static str,
    args: Arguments,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Arguments {
    format: &'static str,
    data: Vec<String>,
    signing_params: SigningParams,
    signer_params: SignerParams,
    locale: &'static str,
}

#[derive(Serialize)]
#[serde(untagged)]
enum SigningParams {
    Cms { decode: bool, encapsulate: bool, digested: bool },
    Xml {},
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct SignerParams {
    ext_key_usage_oids: [&'static str; 1],
}

impl Request {
    fn new(kind: SignatureKind, documents: &[&[u8]]) -> Result<Self> {
        let (format, data, signing_params) = if kind == SignatureKind::EnvelopedXml {
            let texts = documents.iter().map(|document| String::from_utf8(document.to_vec()));
            let texts = texts
                .collect::<Result<_, _>>()
                .map_err(|_| Error::invalid("XML to sign must be UTF-8"))?;
            ("xml", texts, SigningParams::Xml {})
        } else {
            let params = SigningParams::Cms {
                decode: true,
                encapsulate: kind == SignatureKind::Attached,
                digested: false,
            };
            ("cms", documents.iter().map(|document| STANDARD.encode(document)).collect(), params)
        };
        let signer_params = SignerParams { ext_key_usage_oids: [SIGNING_KEY] };
        let args = Arguments { format, data, signing_params, signer_params, locale: "ru" };
        Ok(Self { module: "kz.gov.pki.knca.basics", method: "sign", args })
    }
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Reply {
    status: Option<bool>,
    success: Option<bool>,
    body: Option<Body>,
    code: Option<Code>,
    error_code: Option<String>,
    message: Option<String>,
}

#[derive(Deserialize)]
struct Code(#[serde(deserialize_with = "text_or_number")] String);

fn text_or_number<'de, D: serde::Deserializer<'de>>(deserializer: D) -> Result<String, D::Error> {
    markirovka_core::text::scalar(deserializer, str::to_owned)
}

#[derive(Deserialize)]
struct Body {
    result: Option<Signed>,
}

#[derive(Deserialize)]
#[serde(untagged, expecting = "a signature or a list of signatures")]
enum Signed {
    One(String),
    Many(Vec<String>),
}
