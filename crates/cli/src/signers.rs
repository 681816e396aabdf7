//! From a system's settings to its signer.

use std::sync::Arc;

use chrono::{DateTime, Utc};
use markirovka::{
    Result, SignatureKind, Signer, SignerCapabilities, async_trait,
    signers::{Command, CryptoPro, EImzo, NcaLayer, NcaNode, OpenSsl},
};
use markirovka_sandbox::SandboxSigner;

use crate::{
    progress::Progress,
    settings::Section,
    system::{Stand, System},
};

const TOOLS: &str = "openssl, cryptopro, ncalayer, ncanode, eimzo, command or none";

pub(crate) fn chosen(
    system: System,
    settings: &Section<'_>,
    stand: Stand,
    progress: &Progress,
) -> Result<Option<Arc<dyn Signer>>> {
    let path = |name| settings.path(name).ok_or_else(|| settings.missing(name));
    let text = |name| settings.text(name).ok_or_else(|| settings.missing(name));
    let secret = |name| settings.secret(name).ok_or_else(|| settings.missing(name));
    let (timeout, password, url) = (
        settings.seconds("signer_timeout")?,
        settings.secret("signer_password"),
        settings.text("signer_url"),
    );
    // A bare name is looked for on the PATH, and not beside the settings file.
    let program = match settings.text("signer_program") {
        Some(name) if !name.contains(['/', '\\']) => Some(name.into()),
        _ => settings.path("signer_program"),
    };

    let signer: Arc<dyn Signer> = match settings.text("signer").map(str::to_lowercase).as_deref() {
        None | Some("none") => return Ok(None),
        Some("openssl") => {
            let signer = OpenSsl::new(path("signer_certificate")?, path("signer_key")?);
            let signer = program
                .into_iter()
                .fold(password.into_iter().fold(signer, OpenSsl::password), OpenSsl::program);
            Arc::new(timeout.into_iter().fold(signer, OpenSsl::timeout))
        }
        Some("cryptopro") => {
            let signer = CryptoPro::new(text("signer_certificate")?)?
                .arguments(settings.list("signer_arguments")?);
            let signer = program
                .into_iter()
                .fold(password.into_iter().fold(signer, CryptoPro::pin), CryptoPro::program);
            Arc::new(timeout.into_iter().fold(signer, CryptoPro::timeout))
        }
        Some("ncalayer") => {
            let signer =
                url.into_iter().try_fold(NcaLayer::new(path("signer_ca_file")?)?, NcaLayer::url)?;
            Arc::new(timeout.into_iter().fold(signer, NcaLayer::timeout))
        }
        Some("ncanode") => {
            let signer = url.into_iter().try_fold(
                NcaNode::new(path("signer_key")?, secret("signer_password")?)?,
                NcaNode::url,
            )?;
            let signer =
                settings.path("signer_ca_file").into_iter().try_fold(signer, NcaNode::ca_file)?;
            Arc::new(timeout.into_iter().fold(signer, NcaNode::timeout))
        }
        Some("eimzo" | "e-imzo") => {
            let signer = url.into_iter().try_fold(
                EImzo::new(text("signer_origin")?, secret("signer_api_key")?)?,
                EImzo::url,
            )?;
            let signer =
                settings.text("signer_certificate").into_iter().fold(signer, EImzo::certificate);
            Arc::new(timeout.into_iter().fold(signer, EImzo::timeout))
        }
        Some("command") => {
            let signer = Command::new(program.ok_or_else(|| settings.missing("signer_program"))?);
            let signer = kinds(settings)?
                .into_iter()
                .fold(signer.arguments(settings.list("signer_arguments")?), Command::kinds);
            Arc::new(timeout.into_iter().fold(signer, Command::timeout))
        }
        Some("sandbox") if stand != Stand::Production => Arc::new(SandboxSigner::default()),
        Some(_) => return Err(settings.wrong("signer", TOOLS)),
    };
    Ok(Some(Arc::new(Announced { system, signer, progress: progress.clone() })))
}

fn kinds(settings: &Section<'_>) -> Result<Option<Vec<SignatureKind>>> {
    let all = [SignatureKind::Detached, SignatureKind::Attached, SignatureKind::EnvelopedXml];
    let kind = |name: &String| {
        let found = all
            .into_iter()
            .find(|kind| name.trim_matches(',').eq_ignore_ascii_case(&kind.to_string()));
        found.ok_or_else(|| {
            settings.wrong("signer_kinds", "a list of detached, attached and enveloped-xml")
        })
    };
    let kinds = settings.list("signer_kinds")?.iter().map(kind).collect::<Result<Vec<_>>>()?;
    Ok((!kinds.is_empty()).then_some(kinds))
}

/// Says so when a signer waits for a person, whose prompt may be behind another window.
struct Announced {
    system: System,
    signer: Arc<dyn Signer>,
    progress: Progress,
}

#[async_trait]
impl Signer for Announced {
    fn capabilities(&self) -> SignerCapabilities {
        self.signer.capabilities()
    }

    async fn sign(&self, kind: SignatureKind, documents: &[&[u8]]) -> Result<Vec<Vec<u8>>> {
        let SignerCapabilities { name, interactive, .. } = self.capabilities();
        if interactive {
            let (system, count) = (self.system, documents.len());
            self.progress.say(format_args!(
                "{system}: waiting for a person to confirm in {name} (documents: {count})"
            ));
        }
        self.signer.sign(kind, documents).await
    }

    async fn expires_at(&self) -> Result<Option<DateTime<Utc>>> {
        self.signer.expires_at().await
    }
}
