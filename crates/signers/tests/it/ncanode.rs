use markirovka_core::{
    ErrorKind,
    SignatureKind::{Attached, Detached, EnvelopedXml},
    Signer, SignerFault,
};
use markirovka_signers::NcaNode;
use serde_json::{Value, json};
use tempfile::NamedTempFile;
use wiremock::{Mock, MockServer, ResponseTemplate, matchers::any};

use crate::{CMS, CMS_BASE64, closed_port, fault};

async fn node(reply: ResponseTemplate) -> (MockServer, NamedTempFile, NcaNode) {
    let (server, key) = (MockServer::builder().start().await, NamedTempFile::new().unwrap());
    Mock::given(any()).respond_with(reply).mount(&server).await;
    std::fs::write(&key, "p12").unwrap();
    let signer = NcaNode::new(key.path(), "hunter2").unwrap().url(&server.uri()).unwrap();
    (server, key, signer)
}

async fn requests(server: &MockServer) -> Vec<(String, Value)> {
    let requests = server.received_requests().await.unwrap();
    requests
        .iter()
        .map(|request| (request.url.path().to_owned(), request.body_json().unwrap()))
        .collect()
}

#[tokio::test]
async fn each_kind_has_its_request() {
    let reply = json!({ "status": 200, "cms": CMS_BASE64, "xml": "<a>signed</a>" });
    let (server, _key, signer) = node(ResponseTemplate::new(200).set_body_json(reply)).await;
    assert_eq!(signer.sign(Detached, &[b"doc"]).await.unwrap(), [CMS]);
    assert_eq!(signer.sign(Attached, &[b"doc"]).await.unwrap(), [CMS]);
    assert_eq!(signer.sign(EnvelopedXml, &[b"<a/>"]).await.unwrap(), [b"<a>signed</a>"]);
    let signers = json!([{ "key": "cDEy", "password": "hunter2" }]);
    let expected = [
        ("/cms/sign".to_owned(), json!({ "data": "ZG9j", "signers": signers, "detached": true })),
        ("/cms/sign".to_owned(), json!({ "data": "ZG9j", "signers": signers, "detached": false })),
        ("/xml/sign".to_owned(), json!({ "xml": "<a/>", "signers": signers })),
    ];
    assert_eq!(requests(&server).await, expected);
}

#[tokio::test]
async fn a_wrong_password_is_sent_once() {
    let reply = json!({ "status": 500, "message": "Password incorrect: hunter2" });
    let (server, _key, signer) = node(ResponseTemplate::new(500).set_body_json(reply)).await;
    for _ in 0..2 {
        let result = signer.sign(Detached, &[b"one", b"two"]).await;
        assert!(!format!("{result:?} {signer:?}").contains("hunter2"));
        assert_eq!(fault(result), SignerFault::WrongPin);
    }
    assert_eq!(requests(&server).await.len(), 1);
}

#[tokio::test]
async fn the_key_follows_no_redirect_and_goes_to_no_plain_remote_url() {
    let other = MockServer::builder().start().await;
    let (_server, _key, signer) =
        node(ResponseTemplate::new(307).insert_header("location", other.uri())).await;
    assert_eq!(fault(signer.sign(Detached, &[b"x"]).await), SignerFault::Failed);
    assert_eq!(requests(&other).await, []);
    assert_eq!(signer.url("http://node.example").unwrap_err().kind(), ErrorKind::Config);
}

#[tokio::test]
async fn a_missing_server_or_key_is_named() {
    let (_server, key, signer) = node(ResponseTemplate::new(200)).await;
    let (_socket, port) = closed_port();
    let stopped = signer.clone().url(&format!("http://127.0.0.1:{port}")).unwrap();
    assert_eq!(fault(stopped.sign(Detached, &[b"x"]).await), SignerFault::NotAvailable);
    drop(key);
    assert_eq!(fault(signer.sign(Detached, &[b"x"]).await), SignerFault::KeyUnreachable);
}
