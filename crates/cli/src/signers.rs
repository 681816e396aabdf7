//! From a system's settings to its signer.

use std::{path::PathBuf, sync::Arc};

use chrono::{DateTime, Utc};
use markirovka::{
    Result, SignatureKind, Signer, SignerCapabilities, async_trait,
    signers::{Command, CryptoPro, EImzo, NcaLayer, NcaNode, OpenSsl},
    text::count,
};
use markirovka_sandbox::SandboxSigner;

use crate::{
    client::{Installation, Setup},
    pin_guard::PinGuard,
    progress::Progress,
    settings::Section,
};

const TOOLS: &str = "openssl, cryptopro, ncalayer, ncanode, eimzo, command or none";

pub(crate) fn chosen(
    setup: &Setup<'_>,
    guard: PinGuard,
    progress: &Progress,
) -> Result<Option<Arc<dyn Signer>>> {
    let settings = &setup.settings;
    let signer: Arc<dyn Signer> = match settings.text("signer").map(str::to_lowercase).as_deref() {
        None | Some("none") => return Ok(None),
        Some("openssl") => Arc::new(openssl(settings)?),
        Some("cryptopro") => Arc::new(cryptopro(settings)?),
        Some("ncalayer") => Arc::new(ncalayer(settings)?),
        Some("ncanode") => Arc::new(ncanode(settings)?),
        Some("eimzo" | "e-imzo") => Arc::new(eimzo(settings)?),
        Some("command") => Arc::new(command(settings)?),
        Some("sandbox") if setup.installation != Installation::Production => {
            Arc::new(SandboxSigner::default())
        }
        Some(_) => return Err(settings.wrong("signer", TOOLS)),
    };
    let system = setup.system.name;
    Ok(Some(Arc::new(Watched { system, signer, guard, progress: progress.clone() })))
}

fn openssl(settings: &Section<'_>) -> Result<OpenSsl> {
    let certificate = settings.required_path("signer_certificate")?;
    let mut signer = OpenSsl::new(certificate, settings.required_path("signer_key")?);
    if let Some(password) = settings.secret("signer_password") {
        signer = signer.password(password);
    }
    if let Some(program) = program(settings) {
        signer = signer.program(program);
    }
    if let Some(timeout) = settings.seconds("signer_timeout")? {
        signer = signer.timeout(timeout);
    }
    Ok(signer)
}

fn cryptopro(settings: &Section<'_>) -> Result<CryptoPro> {
    let mut signer = CryptoPro::new(settings.required_text("signer_certificate")?)?
        .arguments(settings.list("signer_arguments")?);
    if let Some(pin) = settings.secret("signer_password") {
        signer = signer.pin(pin);
    }
    if let Some(program) = program(settings) {
        signer = signer.program(program);
    }
    if let Some(timeout) = settings.seconds("signer_timeout")? {
        signer = signer.timeout(timeout);
    }
    Ok(signer)
}

fn ncalayer(settings: &Section<'_>) -> Result<NcaLayer> {
    let mut signer = NcaLayer::new(settings.required_path("signer_ca_file")?)?;
    if let Some(url) = settings.text("signer_url") {
        signer = signer.url(url)?;
    }
    if let Some(timeout) = settings.seconds("signer_timeout")? {
        signer = signer.timeout(timeout);
    }
    Ok(signer)
}

fn ncanode(settings: &Section<'_>) -> Result<NcaNode> {
    let key = settings.required_path("signer_key")?;
    let mut signer = NcaNode::new(key, settings.required_secret("signer_password")?)?;
    if let Some(url) = settings.text("signer_url") {
        signer = signer.url(url)?;
    }
    if let Some(path) = settings.path("signer_ca_file") {
        signer = signer.ca_file(path)?;
    }
    if let Some(timeout) = settings.seconds("signer_timeout")? {
        signer = signer.timeout(timeout);
    }
    Ok(signer)
}

fn eimzo(settings: &Section<'_>) -> Result<EImzo> {
    let origin = settings.required_text("signer_origin")?;
    let mut signer = EImzo::new(origin, settings.required_secret("signer_api_key")?)?;
    if let Some(url) = settings.text("signer_url") {
        signer = signer.url(url)?;
    }
    if let Some(certificate) = settings.text("signer_certificate") {
        signer = signer.certificate(certificate);
    }
    if let Some(timeout) = settings.seconds("signer_timeout")? {
        signer = signer.timeout(timeout);
    }
    Ok(signer)
}

fn command(settings: &Section<'_>) -> Result<Command> {
    let program = program(settings).ok_or_else(|| settings.missing("signer_program"))?;
    let mut signer = Command::new(program).arguments(settings.list("signer_arguments")?);
    if let Some(kinds) = kinds(settings)? {
        signer = signer.kinds(kinds);
    }
    if let Some(timeout) = settings.seconds("signer_timeout")? {
        signer = signer.timeout(timeout);
    }
    Ok(signer)
}

/// A bare name is looked for on the PATH, and not beside the settings file.
fn program(settings: &Section<'_>) -> Option<PathBuf> {
    match settings.text("signer_program") {
        Some(name) if !name.contains(['/', '\\']) => Some(name.into()),
        _ => settings.path("signer_program"),
    }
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

/// Guards a signer's PIN, and says so when it waits for a person, whose prompt may be behind another
/// window.
struct Watched {
    system: &'static str,
    guard: PinGuard,
    signer: Arc<dyn Signer>,
    progress: Progress,
}

#[async_trait]
impl Signer for Watched {
    fn capabilities(&self) -> SignerCapabilities {
        self.signer.capabilities()
    }

    async fn sign(&self, kind: SignatureKind, documents: &[&[u8]]) -> Result<Vec<Vec<u8>>> {
        let SignerCapabilities { name, interactive, .. } = self.capabilities();
        if interactive {
            let documents = count(documents.len(), "document", "documents");
            self.progress.say(format_args!(
                "{}: waiting for a person to confirm {documents} in {name}",
                self.system
            ));
        }
        self.guard.around(self.signer.sign(kind, documents)).await
    }

    async fn expires_at(&self) -> Result<Option<DateTime<Utc>>> {
        self.signer.expires_at().await
    }
}
