//! A real GOST R 34.10-2012 key, made for the run, signs through `publish`, and OpenSSL verifies
//! what the server received.

use std::{
    fs,
    path::Path,
    process::Command,
    sync::{Arc, Mutex},
};

use markirovka::{SignatureKind, Signer, signers::OpenSsl};
use markirovka_sandbox::{Server, kmt::KmtSandbox};

use crate::User;

const VERIFY: &str =
    "cms -engine gost -verify -cades -binary -inform DER -in sig -CAfile cert.pem -out content";

fn openssl(folder: &Path, line: &str) -> bool {
    Command::new("openssl")
        .args(line.split(' '))
        .current_dir(folder)
        .output()
        .unwrap()
        .status
        .success()
}

/// An attached signature also verifies against given content, so each kind is checked as such.
fn verifies(folder: &Path, kind: SignatureKind, document: &[u8], signature: &[u8]) -> bool {
    fs::write(folder.join("sig"), signature).and(fs::write(folder.join("doc"), document)).unwrap();
    let holds_content = openssl(folder, VERIFY);
    match kind {
        SignatureKind::Attached => {
            holds_content && fs::read(folder.join("content")).unwrap() == document
        }
        _ => !holds_content && openssl(folder, &format!("{VERIFY} -content doc")),
    }
}

/// A user with a key, under the password `hunter2`, and its certificate.
fn desk_with_key() -> User {
    let user = User::new();
    let key = "genpkey -engine gost -algorithm gost2012_256 -pkeyopt paramset:A -aes256 -pass pass:hunter2 -out key.pem";
    let certificate = "req -engine gost -new -x509 -key key.pem -passin pass:hunter2 -md_gost12_256 -days 365 -subj /CN=Test -out cert.pem";
    assert!(openssl(user.folder.path(), key) && openssl(user.folder.path(), certificate));
    user
}

#[test]
#[ignore = "needs openssl with the GOST engine"]
fn a_real_key_logs_in_and_signs_cards_over_their_exact_bytes() {
    let mut user = desk_with_key();
    let settings = [
        ("SIGNER", "openssl"),
        ("SIGNER_CERTIFICATE", "cert.pem"),
        ("SIGNER_KEY", "key.pem"),
        ("SIGNER_PASSWORD", "hunter2"),
    ];
    let kmt: Server<KmtSandbox> = user.serve("KMT", KmtSandbox::default(), &settings);
    let (folder, received) = (user.folder.path().to_owned(), Arc::new(Mutex::new(Vec::new())));
    let log = received.clone();
    kmt.verify_with(move |kind, document, signature| {
        log.lock().unwrap().push((kind, document.to_vec(), signature.to_vec()));
        verifies(&folder, kind, document, signature)
    });
    user.few(2);
    user.run("publish few.csv --to ru --wait").ok().says("Cards: 2 published.");

    let received = received.lock().unwrap().clone();
    let kinds: Vec<_> = received.iter().map(|(kind, ..)| *kind).collect();
    assert_eq!(kinds, [SignatureKind::Attached, SignatureKind::Detached, SignatureKind::Detached]);
    let card = String::from_utf8(received[1].1.clone()).unwrap();
    assert!(
        card.contains("Кедровый ключ")
            && card.contains("\r\n")
            && card.replace("\r\n", "").contains('\n'),
        "{card:?}"
    );
    for (kind, document, signature) in &received {
        let mut changed = document.clone();
        changed[10] ^= 1;
        assert!(!verifies(user.folder.path(), *kind, &changed, signature));
    }
    assert!(!verifies(
        user.folder.path(),
        SignatureKind::Detached,
        card.replace("\r\n", "\n").as_bytes(),
        &received[1].2
    ));

    user.run("doctor").ok().says("OpenSSL made a trial signature").says("in 364 days");
    user.set("KMT_SIGNER_PASSWORD", "wrong");
    user.run("product list --from ru").exits(1).says("refused the PIN or password");
    user.set("KMT_SIGNER_KEY", "absent.pem");
    user.run("product list --from ru").exits(1).says("cannot reach the private key");
}

#[test]
#[ignore = "needs openssl with the GOST engine"]
fn both_kinds_keep_cyrillic_and_both_kinds_of_line_end() {
    let user = desk_with_key();
    let signer = OpenSsl::new(user.path("cert.pem"), user.path("key.pem")).password("hunter2");
    let document = "Вода\r\nминеральная\nприродная".as_bytes();
    for (kind, other) in [
        (SignatureKind::Detached, SignatureKind::Attached),
        (SignatureKind::Attached, SignatureKind::Detached),
    ] {
        let signature = user.runtime.block_on(signer.sign(kind, &[document])).unwrap().remove(0);
        assert!(verifies(user.folder.path(), kind, document, &signature));
        assert!(!verifies(user.folder.path(), other, document, &signature));
    }
}
