use std::{sync::Arc, time::Duration};

use markirovka_core::{Connection, Environment, ErrorKind, ProductSource, SignatureKind};
use markirovka_http::CertificateLogin;
use markirovka_rmt_uz::Rmt;
use markirovka_sandbox::{Fault, SandboxSigner};

use crate::support::*;

fn certificate(signer: SandboxSigner) -> CertificateLogin {
    CertificateLogin::new(Arc::new(signer))
}

#[tokio::test]
async fn a_certificate_logs_in_once_and_again_when_the_token_has_expired() {
    let (server, _) = sandbox().await;
    let login = certificate(SandboxSigner::default());
    let rmt = Rmt::builder()
        .environment(Environment::url(server.url()))
        .certificate(login)
        .build()
        .unwrap();
    let gtins: Vec<_> = (1..20).map(gtin).collect();
    assert!(rmt.products(&gtins).await.unwrap().is_empty());
    assert_eq!(writes(&server), ["POST simpleSignIn"]);
    let sign_in = server.requests().into_iter().find(|request| request.method == "POST").unwrap();
    assert!(!String::from_utf8(sign_in.body).unwrap().contains("unitedToken"));

    server.advance(Duration::from_secs(11 * 3600));
    assert!(rmt.products(&gtins).await.unwrap().is_empty());
    assert_eq!(writes(&server).len(), 2);
}

#[tokio::test]
async fn a_wrong_token_or_signature_is_unauthorized() {
    let (server, _) = sandbox().await;
    let builder = || Rmt::builder().environment(Environment::url(server.url()));
    let by_token = builder().token("wrong-token").build().unwrap();
    assert_eq!(by_token.health().await.unwrap_err().kind(), ErrorKind::Unauthorized);
    assert!(!format!("{by_token:?}").contains("wrong-token"));

    server.verify_with(|_, _, _| false);
    let by_certificate =
        builder().certificate(certificate(SandboxSigner::default())).build().unwrap();
    assert_eq!(by_certificate.health().await.unwrap_err().kind(), ErrorKind::Unauthorized);
}

#[tokio::test]
async fn a_login_service_that_is_not_found_makes_no_card_absent() {
    let (server, _) = sandbox().await;
    server.script(Fault::status(404).on("GET", "/auth/key"));
    let login = certificate(SandboxSigner::default());
    let rmt = Rmt::builder()
        .environment(Environment::url(server.url()))
        .certificate(login)
        .build()
        .unwrap();
    let error = rmt.fetch(&["c3cb9c0e-72bc-47ca-9e68-4234d73d2f01".into()]).await.unwrap_err();
    assert_eq!(error.operation(), Some("auth-key"));
}

#[tokio::test]
async fn settings_that_cannot_work_are_refused() {
    let (server, _) = sandbox().await;
    let builder = || Rmt::builder().environment(Environment::url(server.url()));
    let faulty = [
        builder().build(),
        builder().token(" ").build(),
        builder().token("t").certificate(certificate(SandboxSigner::default())).build(),
        Rmt::builder().environment(Environment::Test).token("t").build(),
    ];
    assert_eq!(faulty.map(|client| client.unwrap_err().kind()), [ErrorKind::Config; 4]);
    let cannot_attach = certificate(SandboxSigner::only([SignatureKind::Detached]));
    assert_eq!(
        builder().certificate(cannot_attach).build().unwrap_err().kind(),
        ErrorKind::Unsupported
    );
    assert!(server.requests().is_empty());
}
