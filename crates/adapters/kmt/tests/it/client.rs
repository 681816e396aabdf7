//! Credentials, errors and raw requests.

use std::sync::Arc;

use markirovka_core::{
    Connection, Environment, ErrorKind, FeedSink, Product, ProductSource, RawRequest, Submission,
    Tracked,
};
use markirovka_http::CertificateLogin;
use markirovka_kmt::{
    Kmt,
    api::{FeedEntry, Format},
};
use markirovka_sandbox::{
    Fault, SandboxSigner,
    kmt::{API_KEY, PARTNER_API_KEY, TOKEN},
};
use markirovka_testkit::Canned;
use serde_json::json;

use crate::support::{SECOND, canned, client, gtin, quick, requests_to, result, sandbox};

#[test]
fn exactly_one_credential_is_needed() {
    let builder = || Kmt::builder().environment(Environment::Test);
    let faulty = [
        builder().build(),
        builder().api_key(" ").build(),
        builder().api_key("k").supplier_key("").build(),
        builder().api_key("k").token("t").build(),
    ];
    assert_eq!(faulty.map(|it| it.unwrap_err().kind()), [ErrorKind::Config; 4]);

    let kmt = builder().api_key("first-secret").supplier_key("second-secret").build().unwrap();
    assert!(!format!("{kmt:?}").contains("-secret"));
}

#[tokio::test]
async fn a_wrong_key_or_token_is_unauthorized() {
    let (server, _) = sandbox(Format::Json).await;
    let builder = || Kmt::builder().environment(Environment::url(server.url()));
    assert_eq!(builder().token(TOKEN).build().unwrap().product(&gtin(1)).await.unwrap(), None);
    for kmt in [builder().api_key("wrong").build(), builder().token("wrong").build()] {
        let error = kmt.unwrap().product(&gtin(1)).await.unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Unauthorized);
    }
}

#[tokio::test]
async fn a_key_that_has_worked_is_forbidden_not_wrong() {
    let (server, kmt) = sandbox(Format::Json).await;
    let feed = kmt.send_feed(&[FeedEntry::update(1)]).await.unwrap();
    let partner = client(server.url(), PARTNER_API_KEY, Format::Json);
    let quotas = partner.health().await.unwrap().quotas;
    assert_eq!(
        quotas.iter().map(|it| (&*it.name, it.limit)).collect::<Vec<_>>(),
        [("api", 100_000)]
    );
    assert_eq!(partner.feed_status(feed).await.unwrap_err().kind(), ErrorKind::Forbidden);
}

#[tokio::test]
async fn a_certificate_logs_in_once_and_again_when_the_token_expires() {
    let (server, _) = sandbox(Format::Json).await;
    let login = CertificateLogin::new(Arc::new(SandboxSigner::default()));
    let builder = Kmt::builder().environment(Environment::url(server.url())).http(quick());
    let kmt = builder.certificate(login).build().unwrap();
    let logins = || requests_to(&server, "/api/v3/true-api/auth/simpleSignIn");
    futures::future::try_join_all((0..5).map(|_| kmt.countries())).await.unwrap();
    assert_eq!(logins(), 1);
    server.advance(11 * 3600 * SECOND);
    kmt.countries().await.unwrap();
    assert_eq!(logins(), 2);
}

#[tokio::test]
async fn a_supplier_sends_feeds_into_the_owners_account() {
    let (server, owner) = sandbox(Format::Json).await;
    let builder = Kmt::builder().environment(Environment::url(server.url()));
    let supplier = builder.api_key(PARTNER_API_KEY).supplier_key(API_KEY).build().unwrap();
    let entry = FeedEntry::create(gtin(1), "Вода", "Ключ", "2201101100".parse().unwrap());
    let feed = supplier.send_feed(&[entry]).await.unwrap();
    assert_eq!(supplier.feed_status(feed).await.unwrap().feed_id, feed);
    assert_eq!(owner.cards(&[gtin(1)]).await.unwrap().len(), 1);

    let items = [Tracked::new(gtin(1), None)];
    let blind = [
        supplier.cards(&[gtin(1)]).await.err(),
        supplier.submit(&[Submission::create(Product::new(gtin(1)))]).await.err(),
        supplier.progress(&items).await.err(),
        supplier.sign(&items, &SandboxSigner::default()).await.err(),
    ];
    assert_eq!(blind.map(|it| it.map(|it| it.kind())), [Some(ErrorKind::Unsupported); 4]);
}

#[tokio::test]
async fn a_gateways_404_is_not_an_absent_card() {
    let replies = [
        Canned::new(404, "text/html", "<html><h1>Not Found</h1></html>"),
        Canned::json(404, r#"{"message":"no route matched"}"#),
        Canned::new(404, "application/xml", "<Error><Code>NoSuchKey</Code></Error>"),
    ];
    for reply in replies {
        let (_server, kmt) = canned(reply).await;
        let error = kmt.cards(&[gtin(1)]).await.unwrap_err();
        assert_eq!((error.kind(), error.status()), (ErrorKind::Config, Some(404)));
    }
    let (_server, kmt) = canned(Canned::json(410, "")).await;
    assert_eq!(kmt.cards(&[gtin(1)]).await.unwrap_err().status(), Some(410), "a withdrawn method");
}

#[tokio::test]
async fn the_logins_404_is_not_an_absent_card() {
    let (server, _) = canned(Canned::json(404, r#"{"error_message":"Участник не найден"}"#)).await;
    let login = CertificateLogin::new(Arc::new(SandboxSigner::default()));
    let builder = Kmt::builder().environment(Environment::url(server.url()));
    let kmt = builder.certificate(login).build().unwrap();
    let errors = [kmt.cards(&[gtin(1)]).await.err(), kmt.index(&Default::default()).await.err()];
    assert_eq!(errors.map(|it| it.map(|it| it.kind())), [Some(ErrorKind::Unauthorized); 2]);
}

#[tokio::test]
async fn an_error_beside_a_feed_id_does_not_hide_the_write() {
    let (_server, kmt) = canned(result(json!({"feed_id": 7, "errors": ["Предупреждение"]}))).await;
    assert_eq!(kmt.send_feed(&[FeedEntry::update(1)]).await.unwrap(), 7);
}

#[tokio::test]
async fn raw_requests_keep_the_effects_of_known_operations() {
    let (server, kmt) = sandbox(Format::Json).await;
    let get = |path| RawRequest::new("GET", path);
    let paths = ["/v3/brands", "/v3/generate-gtins?quantity=1", "/v3/feed-moderation", "/v9/new"];
    assert_eq!(paths.map(|path| kmt.writes(&get(path))), [false, true, true, true]);

    server.script(Fault::status(503).times(2));
    assert_eq!(kmt.raw(get(paths[1])).await.unwrap_err().kind(), ErrorKind::OutcomeUnknown);
    assert_eq!(kmt.raw(get("/v3/categories")).await.unwrap().status, 200);
    assert_eq!(kmt.raw(get("/v9/new")).await.unwrap_err().kind(), ErrorKind::Unsupported);
    let refused = kmt.raw(get("/v3/generate-gtins?quantity=1000")).await.unwrap_err();
    assert_eq!((refused.kind(), refused.status()), (ErrorKind::Invalid, Some(200)));
}
