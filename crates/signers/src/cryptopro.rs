use std::{
    ffi::OsString,
    fmt,
    path::{Path, PathBuf},
};

use markirovka_core::{
    Error, Result, Secret, SignatureKind, Signer, SignerCapabilities, SignerFault, async_trait,
};
use tokio::process::Command;

use crate::{
    process,
    tool::{AT_A_DESK, Tool, timeout_setter},
};

/// The tools' texts are localized, so only their codes are matched.
const FAULTS: &[(SignerFault, &[u32])] = &[
    (SignerFault::WrongPin, &[0x2000_0135, 0x8010_006B]),
    (SignerFault::Cancelled, &[0x2000_0066, 0x8010_006E]),
    (SignerFault::NoCertificate, &[0x2000_012D, 0x2000_0131]),
    (SignerFault::LicenceExpired, &[0x2000_0325]),
    (SignerFault::KeyUnreachable, &[0x2000_0136, 0x8009_200B]),
    (SignerFault::CertificateExpired, &[0x800B_0101]),
];

/// Signs through CryptoPro CSP (КриптоПро), with `csptest` or `cryptcp`.
///
/// These tools sign one file a run, so a key that asks for its PIN asks for each document.
#[derive(Clone)]
pub struct CryptoPro {
    tool: Tool,
    thumbprint: String,
    program: PathBuf,
    arguments: Vec<OsString>,
}

impl CryptoPro {
    /// Signs with the certificate that has this SHA-1 thumbprint in the user's own store.
    pub fn new(thumbprint: &str) -> Result<Self> {
        // Windows copies a thumbprint with spaces and an invisible mark in front.
        let thumbprint = thumbprint.replace([' ', ':', '\u{200e}'], "");
        if thumbprint.len() != 40 || !thumbprint.bytes().all(|byte| byte.is_ascii_hexdigit()) {
            return Err(Error::config("a certificate's thumbprint is 40 hexadecimal digits"));
        }
        let tool = Tool::new("CryptoPro", AT_A_DESK);
        Ok(Self { tool, thumbprint, program: installed_csptest(), arguments: Vec::new() })
    }

    /// Sets the key's PIN. The tools take it only as an argument, which shows in the process list.
    #[must_use]
    pub fn pin(mut self, pin: impl Into<Secret>) -> Self {
        self.tool.secret = Some(pin.into());
        self
    }

    /// Runs this program: as `cryptcp` if its name starts so, and otherwise as `csptest`. The
    /// default is `csptest` where the installer puts it.
    #[must_use]
    pub fn program(self, program: impl Into<PathBuf>) -> Self {
        Self { program: program.into(), ..self }
    }

    /// Passes these arguments too.
    #[must_use]
    pub fn arguments(self, arguments: impl IntoIterator<Item = impl Into<OsString>>) -> Self {
        Self { arguments: arguments.into_iter().map(Into::into).collect(), ..self }
    }

    timeout_setter!("5 minutes for each document");

    async fn sign_each(&self, kind: SignatureKind, documents: &[&[u8]]) -> Result<Vec<Vec<u8>>> {
        let mut signatures = Vec::new();
        for document in documents {
            let folder = private_folder()?;
            let (input, output) = (folder.path().join("document"), folder.path().join("signature"));
            tokio::fs::write(&input, document).await?;
            // cryptcp asks questions on its input, which is closed at once.
            let run = process::run(&self.tool, self.command(kind, &input, &output), &[]).await?;
            // The exit status is only the low byte of the code, so 0 alone proves nothing.
            let codes = error_codes(&String::from_utf8_lossy(&[run.stdout, run.stderr].concat()));
            let known = FAULTS.iter().find_map(|(fault, signs)| {
                Some((*fault, codes.iter().find(|code| signs.contains(code))?))
            });
            if let Some((fault, code)) =
                known.or(codes.last().map(|code| (SignerFault::Failed, code)))
            {
                let code = format!("{code:#010x}");
                return Err(self.tool.fault(fault, format_args!("error {code}")).with_code(code));
            }
            if !run.status.success() {
                return Err(self.tool.fault(SignerFault::Failed, run.status));
            }
            signatures.push(self.tool.cms(&tokio::fs::read(&output).await.unwrap_or_default())?);
        }
        Ok(signatures)
    }

    fn command(&self, kind: SignatureKind, input: &Path, output: &Path) -> Command {
        let is_detached = kind == SignatureKind::Detached;
        let pin = |flag| self.tool.secret.iter().flat_map(move |pin| [flag, pin.expose()]);
        let name = self.program.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
        let mut command = Command::new(&self.program);
        if name.starts_with("cryptcp") {
            command.args(["-sign", if is_detached { "-detached" } else { "-attached" }]);
            command.args(["-der", "-strict", "-cadesbes", "-uMy", "-thumbprint", &self.thumbprint]);
            command.args(pin("-pin")).args(&self.arguments).args([input, output]);
        } else {
            command.args(["-sfsign", "-sign"]).args(is_detached.then_some("-detached"));
            command.args(["-add", "-addsigtime", "-cades_strict", "-my", &self.thumbprint]);
            command
                .arg("-in")
                .arg(input)
                .arg("-out")
                .arg(output)
                .args(pin("-password"))
                .args(&self.arguments);
        }
        command
    }
}

/// A folder that only this user can enter, and that is removed when it is dropped.
fn private_folder() -> std::io::Result<tempfile::TempDir> {
    let mut builder = tempfile::Builder::new();
    #[cfg(unix)]
    builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o700));
    builder.prefix("markirovka-").tempdir()
}

/// Every `[ErrorCode: 0x…]` that is not zero.
fn error_codes(output: &str) -> Vec<u32> {
    let hexadecimal =
        output.split("[ErrorCode: 0x").skip(1).filter_map(|rest| rest.split(']').next());
    hexadecimal
        .filter_map(|code| u32::from_str_radix(code.trim(), 16).ok())
        .filter(|code| *code != 0)
        .collect()
}

fn installed_csptest() -> PathBuf {
    let unix = ["amd64", "aarch64", "ia32", ""]
        .map(|arch| Path::new("/opt/cprocsp/bin").join(arch).join("csptest"));
    let windows = ["ProgramFiles", "ProgramFiles(x86)"].into_iter().filter_map(std::env::var_os);
    let windows = windows.map(|root| Path::new(&root).join(r"Crypto Pro\CSP\csptest.exe"));
    unix.into_iter().chain(windows).find(|path| path.is_file()).unwrap_or_else(|| "csptest".into())
}

#[async_trait]
impl Signer for CryptoPro {
    fn capabilities(&self) -> SignerCapabilities {
        SignerCapabilities::new(self.tool.name, [SignatureKind::Detached, SignatureKind::Attached])
    }

    async fn sign(&self, kind: SignatureKind, documents: &[&[u8]]) -> Result<Vec<Vec<u8>>> {
        self.capabilities().choose(&[kind])?;
        self.tool.batch(false, self.sign_each(kind, documents)).await
    }
}

impl fmt::Debug for CryptoPro {
    /// Leaves out the arguments, which may hold a PIN.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "CryptoPro({})", self.thumbprint)
    }
}
