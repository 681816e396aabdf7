use base64::{Engine, engine::general_purpose::STANDARD};
use chrono::{DateTime, NaiveDateTime, TimeDelta, Utc};
use markirovka_core::{
    Error, Result, Secret, SignatureKind, Signer, SignerCapabilities, SignerFault, async_trait,
};
use serde::{Deserialize, Serialize};
use url::Url;

use crate::{
    endpoint,
    tool::{AT_A_DESK, Tool, timeout_setter},
    websocket,
};

const DEFAULT_URL: &str = "ws://127.0.0.1:64646/service/cryptapi";
const SERIAL_NUMBER: &str = "serialnumber";
const ORGANISATION_TIN: &str = "1.2.860.3.16.1.1";

/// Signs through E-IMZO, Uzbekistan's interactive tool. The key is loaded once for a batch, so its
/// password is asked for once.
#[derive(Debug, Clone)]
pub struct EImzo {
    tool: Tool,
    url: Url,
    origin: Url,
    certificate: Option<String>,
}

impl EImzo {
    /// Connects to E-IMZO at its usual address, as the site `origin`, for whose host `api_key` was
    /// issued. A bare host stands for `https://` and that host.
    pub fn new(origin: &str, api_key: impl Into<Secret>) -> Result<Self> {
        let mut tool = Tool::new("E-IMZO", AT_A_DESK);
        tool.secret = Some(api_key.into());
        let origin =
            if origin.contains("://") { origin.to_owned() } else { format!("https://{origin}") };
        let origin = endpoint::parse("the origin", &origin, &["https", "http"])?;
        Ok(Self {
            url: websocket::local_url(&tool, DEFAULT_URL, &["ws"])?,
            tool,
            origin,
            certificate: None,
        })
    }

    /// Connects to this `ws://` URL, which must be on loopback.
    pub fn url(self, url: &str) -> Result<Self> {
        Ok(Self { url: websocket::local_url(&self.tool, url, &["ws"])?, ..self })
    }

    /// Signs with the certificate that has this serial number or organisation's TIN (ИНН). Without
    /// it, there must be just one certificate in force.
    #[must_use]
    pub fn certificate(self, serial_or_tin: impl Into<String>) -> Self {
        Self { certificate: Some(serial_or_tin.into()), ..self }
    }

    timeout_setter!("5 minutes for each request");

    async fn call(&self, plugin: Option<&str>, name: &str, arguments: &[&str]) -> Result<Reply> {
        let (tool, origin) = (&self.tool, self.origin.origin().ascii_serialization());
        let request = Request { plugin, name, arguments };
        let reply = tool.in_time(async {
            let stream = websocket::connect(tool, &self.url).await?;
            let read = |text: &str| Some(serde_json::from_str::<Reply>(text));
            websocket::exchange(tool, stream, &self.url, Some(&origin), &request, read).await
        });
        let reply = reply.await?.map_err(|error| tool.fault(SignerFault::Failed, error))?;
        let reason = reply.reason.as_deref().unwrap_or("no reason given");
        let fault = match reply.status {
            _ if reply.success => return Ok(reply),
            Some(-1022) => SignerFault::LicenceExpired,
            Some(-5000) => SignerFault::Cancelled,
            _ if reason.contains("BadPaddingException") => SignerFault::WrongPin,
            _ => SignerFault::Failed,
        };
        Err(reply
            .status
            .iter()
            .fold(tool.fault(fault, reason), |error, status| error.with_code(status.to_string())))
    }

    async fn chosen_certificate(&self) -> Result<Certificate> {
        let api_key = self.tool.secret.as_ref().map_or("", Secret::expose);
        self.call(None, "apikey", &[websocket::host(&self.origin), api_key]).await?;
        let mut all = self.call(Some("pfx"), "list_all_certificates", &[]).await?.certificates;
        all.retain(|certificate| {
            self.certificate.as_deref().is_none_or(|wanted| certificate.is(wanted))
        });
        let is_expired =
            |certificate: &Certificate| certificate.valid_to().is_some_and(|end| end < Utc::now());
        let (expired, mut valid): (Vec<_>, Vec<_>) = all.into_iter().partition(is_expired);
        // One key may be on several disks.
        valid.sort_by(|a, b| a.alias.cmp(&b.alias));
        valid.dedup_by(|a, b| a.alias == b.alias);
        if valid.len() > 1 {
            let serials: Vec<_> =
                valid.iter().filter_map(|certificate| certificate.field(SERIAL_NUMBER)).collect();
            return Err(Error::config(format!(
                "E-IMZO has several certificates; choose one of {}",
                serials.join(", ")
            )));
        }
        valid.pop().ok_or_else(|| match expired.iter().filter_map(Certificate::valid_to).max() {
            Some(end) => self.tool.fault(SignerFault::CertificateExpired, format_args!("on {end}")),
            None => self.tool.fault(
                SignerFault::NoCertificate,
                self.certificate.as_deref().unwrap_or("none at all"),
            ),
        })
    }

    async fn sign_each(&self, kind: SignatureKind, documents: &[&[u8]]) -> Result<Vec<Vec<u8>>> {
        let Certificate { disk, path, name, alias } = self.chosen_certificate().await?;
        let key = self.call(Some("pfx"), "load_key", &[&disk, &path, &name, &alias]).await?.key_id;
        let key =
            key.ok_or_else(|| self.tool.fault(SignerFault::KeyUnreachable, "it gave no key id"))?;
        let detached = if kind == SignatureKind::Detached { "yes" } else { "no" };
        let mut signatures = Vec::new();
        for document in documents {
            let signed = self
                .call(Some("pkcs7"), "create_pkcs7", &[&STANDARD.encode(document), &key, detached])
                .await?;
            signatures.push(self.tool.cms(signed.pkcs7_64.unwrap_or_default().as_bytes())?);
        }
        Ok(signatures)
    }
}

#[async_trait]
impl Signer for EImzo {
    fn capabilities(&self) -> SignerCapabilities {
        SignerCapabilities::new(self.tool.name, [SignatureKind::Detached, SignatureKind::Attached])
            .interactive()
    }

    async fn sign(&self, kind: SignatureKind, documents: &[&[u8]]) -> Result<Vec<Vec<u8>>> {
        self.capabilities().choose(&[kind])?;
        self.tool.batch(true, self.sign_each(kind, documents)).await
    }

    async fn expires_at(&self) -> Result<Option<DateTime<Utc>>> {
        Ok(self.chosen_certificate().await?.valid_to())
    }
}

#[derive(Serialize)]
struct Request<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    plugin: Option<&'a str>,
    name: &'a str,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    arguments: &'a [&'a str],
}

#[derive(Deserialize)]
struct Reply {
    success: bool,
    status: Option<i64>,
    reason: Option<String>,
    #[serde(default)]
    certificates: Vec<Certificate>,
    #[serde(rename = "keyId")]
    key_id: Option<String>,
    pkcs7_64: Option<String>,
}

#[derive(Deserialize)]
struct Certificate {
    disk: String,
    path: String,
    name: String,
    /// `key=value` pairs, joined by commas.
    alias: String,
}

impl Certificate {
    fn field(&self, name: &str) -> Option<&str> {
        let mut pairs = self.alias.split(',').filter_map(|pair| pair.split_once('='));
        pairs.find(|(key, _)| key.trim().eq_ignore_ascii_case(name)).map(|(_, value)| value.trim())
    }

    fn is(&self, wanted: &str) -> bool {
        let names =
            [SERIAL_NUMBER, ORGANISATION_TIN].into_iter().filter_map(|name| self.field(name));
        names.into_iter().any(|name| name.eq_ignore_ascii_case(wanted))
    }

    /// The alias gives it in Tashkent time, UTC+5.
    fn valid_to(&self) -> Option<DateTime<Utc>> {
        let local = NaiveDateTime::parse_from_str(
            &self.field("validto")?.replace('-', "."),
            "%Y.%m.%d %H:%M:%S",
        );
        local.ok()?.and_utc().checked_sub_signed(TimeDelta::hours(5))
    }
}
