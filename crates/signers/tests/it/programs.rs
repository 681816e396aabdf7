use std::{
    fs,
    path::{Path, PathBuf},
    time::Duration,
};

use markirovka_core::{
    ErrorKind,
    SignatureKind::{Attached, Detached, EnvelopedXml},
    Signer, SignerFault,
};
use markirovka_signers::{Command, CryptoPro, OpenSsl};
use tempfile::TempDir;

use crate::{CMS, CMS_BASE64, fault};

const THUMBPRINT: &str = "0123456789abcdef0123456789abcdef01234567";

/// A script in place of a tool. It notes its arguments in `calls`, a line for each run.
struct Tool {
    folder: TempDir,
    program: PathBuf,
}

impl Tool {
    fn new(name: &str, body: &str) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let program = folder.path().join(name);
        let script = format!("#!/bin/sh\ncd \"$(dirname \"$0\")\"\necho \"$*\" >> calls\n{body}\n");
        // Written by a child: a file that this process holds open could be busy when it is run.
        let mut writer = std::process::Command::new("sh");
        writer
            .args(["-c", "printf %s \"$1\" > \"$0\" && chmod +x \"$0\""])
            .arg(&program)
            .arg(script);
        assert!(writer.status().unwrap().success());
        Self { folder, program }
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.folder.path().join(name)).unwrap()
    }

    fn cryptopro(&self) -> CryptoPro {
        CryptoPro::new(THUMBPRINT).unwrap().program(&self.program).pin("8642")
    }
}

#[tokio::test]
async fn csptest_gets_the_exact_bytes_in_a_private_folder_that_is_then_removed() {
    let tool = Tool::new(
        "csptest",
        &format!(
            "while [ \"$1\" != -in ]; do shift; done; cp \"$2\" document; ls -ld \"$(dirname \"$2\")\" > folder\n\
             printf -- '-----BEGIN CMS-----\\r\\n{CMS_BASE64}\\r\\n-----END CMS-----' > \"$4\"; echo '[ErrorCode: 0x00000000]'"
        ),
    );
    let document = "Вода\r\nи\nсоль";
    assert_eq!(tool.cryptopro().sign(Detached, &[document.as_bytes()]).await.unwrap(), [CMS]);
    assert_eq!(tool.read("document"), document);
    assert!(tool.read("folder").starts_with("drwx------"));
    let call = tool.read("calls");
    let (options, files) = call.split_once(" -in ").unwrap();
    assert_eq!(
        options,
        format!("-sfsign -sign -detached -add -addsigtime -cades_strict -my {THUMBPRINT}")
    );
    assert!(files.ends_with("-password 8642\n"));
    assert!(!Path::new(files.split(' ').next().unwrap()).parent().unwrap().exists());
}

#[tokio::test]
async fn cryptcp_is_told_by_its_name_and_finds_its_input_closed() {
    let tool = Tool::new(
        "cryptcp",
        "read answer && exit 9; for last; do :; done; printf '\\060\\200signed' > \"$last\"",
    );
    assert_eq!(
        tool.cryptopro().arguments(["-nochain"]).sign(Attached, &[b"x"]).await.unwrap(),
        [CMS]
    );
    let expected = format!(
        "-sign -attached -der -strict -cadesbes -uMy -thumbprint {THUMBPRINT} -pin 8642 -nochain /"
    );
    assert!(tool.read("calls").starts_with(&expected));
}

#[tokio::test]
async fn cryptopros_codes_are_told_apart_even_under_exit_status_0() {
    use SignerFault::*;
    let cases = [
        ("0x2000012d", NoCertificate),
        ("0x20000131", NoCertificate),
        ("0x20000135", WrongPin),
        ("0x8010006B", WrongPin),
        ("0x20000066", Cancelled),
        ("0x8010006E", Cancelled),
        ("0x20000325", LicenceExpired),
        ("0x20000136", KeyUnreachable),
        ("0x8009200B", KeyUnreachable),
        ("0x800B0101", CertificateExpired),
        ("0x80090000", Failed),
        ("0x00000000", Failed),
    ];
    for (code, expected) in cases {
        let tool = Tool::new(
            "csptest",
            &format!("printf '\\216\\350\\250\\241\\252\\240 8642 [ErrorCode: {code}]'"),
        );
        let result = tool.cryptopro().sign(Detached, &[b"one", b"two"]).await;
        assert!(!format!("{result:?} {:?}", tool.cryptopro()).contains("8642"));
        assert_eq!((fault(result), tool.read("calls").lines().count()), (expected, 1), "{code}");
    }
}

#[tokio::test]
async fn a_refused_pin_is_never_offered_again() {
    let tool = Tool::new("csptest", "echo '[ErrorCode: 0x8010006b]'; exit 107");
    let signer = tool.cryptopro();
    for signer in [&signer, &signer.clone()] {
        assert_eq!(fault(signer.sign(Detached, &[b"x"]).await), SignerFault::WrongPin);
    }
    assert_eq!(tool.read("calls").lines().count(), 1);
}

#[tokio::test]
async fn a_command_gets_bytes_and_arguments_with_no_shell_between() {
    let tool = Tool::new("sign", &format!("cat > \"$MARKIROVKA_SIGNATURE\"; echo {CMS_BASE64}"));
    let signer = Command::new(&tool.program).arguments(["$(touch run); *"]);
    let document = "я\r\n".repeat(100_000);
    assert_eq!(signer.sign(Attached, &[document.as_bytes()]).await.unwrap(), [CMS]);
    assert_eq!(
        (tool.read("attached"), tool.read("calls")),
        (document, "$(touch run); *\n".to_owned())
    );
    assert_eq!(
        signer.sign(EnvelopedXml, &[b"<a/>"]).await.unwrap_err().kind(),
        ErrorKind::Unsupported
    );

    let xml = Command::new("cat").kinds([EnvelopedXml]);
    assert_eq!(xml.sign(EnvelopedXml, &[b"<a/>\n"]).await.unwrap(), [b"<a/>\n"]);
}

#[tokio::test]
async fn a_commands_exit_status_is_its_fault() {
    use SignerFault::*;
    let faults = [
        Cancelled,
        WrongPin,
        NoCertificate,
        KeyUnreachable,
        CertificateExpired,
        LicenceExpired,
        Failed,
    ];
    for (status, expected) in (10..).zip(faults) {
        let tool = Tool::new("sign", &format!("echo \"no luck with $1\" >&2; exit {status}"));
        let result =
            Command::new(&tool.program).arguments(["--pin=8642"]).sign(Detached, &[b"x"]).await;
        assert!(format!("{result:?}").contains("no luck with --pin=[redacted]"), "{result:?}");
        assert_eq!(fault(result), expected);
    }
    let chatty = Tool::new("sign", "echo done");
    assert_eq!(fault(Command::new(&chatty.program).sign(Detached, &[b"x"]).await), Failed);
    assert_eq!(
        fault(Command::new(chatty.folder.path().join("absent")).sign(Detached, &[b"x"]).await),
        NotAvailable
    );
}

#[tokio::test]
async fn a_hung_tool_is_killed() {
    let tool = Tool::new("sign", "echo $$ > started; exec tail -f /dev/null");
    let (pipe, signer) = (
        tool.folder.path().join("started"),
        Command::new(&tool.program).timeout(Duration::from_secs(3600)),
    );
    assert!(std::process::Command::new("mkfifo").arg(&pipe).status().unwrap().success());
    let signing = tokio::spawn(async move { signer.sign(Detached, &[b"x"]).await });
    let pid = tokio::fs::read_to_string(pipe).await.unwrap();
    tokio::time::pause();
    assert_eq!(fault(signing.await.unwrap()), SignerFault::Timeout);
    let probe =
        std::process::Command::new("sh").args(["-c", "kill -0 $0", pid.trim()]).output().unwrap();
    assert!(!probe.status.success());
}

#[tokio::test]
async fn openssl_signs_with_no_expired_certificate_and_keeps_the_password_out_of_its_arguments() {
    let tool =
        Tool::new("openssl", "echo \"bad decrypt: $MARKIROVKA_OPENSSL_PASSWORD\" >&2; exit 2");
    let signer = |year| {
        let mut params = rcgen::CertificateParams::default();
        params.not_after = rcgen::date_time_ymd(year, 1, 1);
        let path = tool.folder.path().join(format!("{year}.pem"));
        fs::write(&path, params.self_signed(&rcgen::KeyPair::generate().unwrap()).unwrap().pem())
            .unwrap();
        OpenSsl::new(path, "key.pem").program(&tool.program).password("hunter2")
    };
    assert_eq!(fault(signer(2020).sign(Detached, &[b"x"]).await), SignerFault::CertificateExpired);
    let result = signer(2999).sign(Detached, &[b"x"]).await;
    assert!(!format!("{result:?} {}", tool.read("calls")).contains("hunter2"));
    assert_eq!(fault(result), SignerFault::WrongPin);
    let absent = OpenSsl::new(tool.folder.path().join("absent.pem"), "key.pem");
    assert_eq!(fault(absent.sign(Detached, &[b"x"]).await), SignerFault::NoCertificate);
}
