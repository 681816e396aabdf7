use std::sync::Arc;

use markirovka_core::{Connection, Environment, ErrorKind, SignatureKind};
use markirovka_http::CertificateLogin;
use markirovka_nkt_kz::{Nkt, api::Format};
use markirovka_sandbox::{Fault, SandboxSigner, nkt::TOKEN};
use markirovka_testkit::{Canned, CannedServer};

use crate::support::{MINUTE, Sandbox, client, start};

fn certificate() -> CertificateLogin {
    CertificateLogin::new(Arc::new(SandboxSigner::default()))
}

fn logins(server: &Sandbox) -> usize {
    server.requests().iter().filter(|request| request.path.ends_with("/simpleSignIn")).count()
}

#[tokio::test]
async fn a_key_or_a_token_works_and_a_wrong_one_is_unauthorized() {
    let (server, by_key) = start().await;
    let builder = || Nkt::builder().environment(Environment::url(server.url()));
    assert_eq!(by_key.health().await.unwrap().quotas[0].limit, 500);
    assert_eq!(builder().token(TOKEN).build().unwrap().health().await.unwrap().quotas[0].used, 2);

    for wrong in
        [builder().api_key("not-this-one").build(), builder().token("not-this-one").build()]
    {
        let wrong = wrong.unwrap();
        let error = wrong.health().await.unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Unauthorized);
        assert!(!format!("{error:?} {wrong:?}").contains("not-this-one"));
    }
}

#[tokio::test]
async fn a_certificate_logs_in_once_and_again_when_its_token_is_refused() {
    let (server, _) = start().await;
    let builder = Nkt::builder().environment(Environment::url(server.url()));
    let nkt = builder.certificate(certificate()).build().unwrap();
    futures::future::try_join_all((0..5).map(|_| nkt.brands())).await.unwrap();
    assert_eq!(logins(&server), 1);

    server.advance(11 * 60 * MINUTE);
    nkt.brands().await.unwrap();
    assert_eq!(logins(&server), 2);
}

#[test]
fn settings_that_cannot_work_are_refused() {
    let builder = || Nkt::builder().environment(Environment::Test);
    assert_eq!(builder().build().unwrap_err().kind(), ErrorKind::Config);
    assert_eq!(builder().api_key("a").token("b").build().unwrap_err().kind(), ErrorKind::Config);

    let no_login_host = builder().certificate(certificate()).build().unwrap_err();
    assert_eq!(no_login_host.kind(), ErrorKind::Config);
    assert!(no_login_host.message().contains("certificate login"), "{no_login_host}");

    let signer = Arc::new(SandboxSigner::only([SignatureKind::EnvelopedXml]));
    let cannot_attach = builder().certificate(CertificateLogin::new(signer)).build();
    assert_eq!(cannot_attach.unwrap_err().kind(), ErrorKind::Unsupported);
}

#[tokio::test]
async fn when_only_a_gateway_answers_the_error_names_the_alternative() {
    let page = "<html><body>Нет такой страницы</body></html>";
    for (reply, has_hint) in [
        (Canned::json(502, page), true),
        (Canned::json(404, page), true),
        (Canned::json(400, r#"{"error_message": "Неверный параметр"}"#), false),
    ] {
        let server = CannedServer::start(reply).await;
        let error = client(server.url(), Format::Json).health().await.unwrap_err();
        let message = error.message();
        assert_eq!(message.contains("may be retired") && message.contains("natcat"), has_hint);
    }
}

#[tokio::test]
async fn when_nothing_answers_the_error_names_the_alternative() {
    let (server, nkt) = start().await;
    for _ in 0..20 {
        server.script(Fault::drop_reply());
    }
    let error = nkt.health().await.unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Transport);
    assert!(error.message().contains("natcat"), "{error}");
}
