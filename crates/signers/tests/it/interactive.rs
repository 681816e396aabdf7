//! NCALayer and E-IMZO.

use std::sync::{Arc, Mutex};

use futures::{SinkExt, StreamExt};
use markirovka_core::{
    ErrorKind,
    SignatureKind::{Attached, Detached, EnvelopedXml},
    Signer, SignerFault,
};
use markirovka_signers::{EImzo, NcaLayer};
use serde_json::{Value, json};
use tokio::{
    io::{AsyncRead, AsyncWrite},
    net::TcpListener,
};
use tokio_rustls::{TlsAcceptor, rustls};
use tokio_tungstenite::tungstenite::{Message, handshake::server};

use crate::{CMS, CMS_BASE64, closed_port, fault};

/// Each request, with the `Origin` of its connection.
type Log = Arc<Mutex<Vec<(Option<String>, Value)>>>;

#[allow(clippy::result_large_err, reason = "the callback's type is tungstenite's")]
async fn converse(
    stream: impl AsyncRead + AsyncWrite + Unpin,
    log: &Log,
    greeting: &[&str],
    answer: impl Fn(&Value) -> Value,
) {
    let mut origin = None;
    let note_origin = |request: &server::Request, response| {
        origin = request.headers().get("origin").map(|origin| origin.to_str().unwrap().to_owned());
        Ok(response)
    };
    let mut socket = tokio_tungstenite::accept_hdr_async(stream, note_origin).await.unwrap();
    for text in greeting {
        socket.send(Message::text(*text)).await.unwrap();
    }
    let request =
        serde_json::from_str(socket.next().await.unwrap().unwrap().to_text().unwrap()).unwrap();
    let reply = answer(&request).to_string();
    log.lock().unwrap().push((origin, request));
    socket.send(Message::text(reply)).await.unwrap();
    socket.next().await;
}

fn root_file(identity: &rcgen::CertifiedKey<rcgen::KeyPair>) -> tempfile::NamedTempFile {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, identity.cert.pem()).unwrap();
    file
}

fn identity() -> rcgen::CertifiedKey<rcgen::KeyPair> {
    rcgen::generate_simple_self_signed(["127.0.0.1".to_owned()]).unwrap()
}

async fn ncalayer(reply: Value) -> (NcaLayer, Log, String) {
    let (identity, log) = (identity(), Log::default());
    let key = rustls::pki_types::PrivatePkcs8KeyDer::from(identity.signing_key.serialize_der());
    let config = rustls::ServerConfig::builder_with_provider(
        rustls::crypto::aws_lc_rs::default_provider().into(),
    )
    .with_protocol_versions(&[&rustls::version::TLS12])
    .unwrap()
    .with_no_client_auth();
    let acceptor = TlsAcceptor::from(Arc::new(
        config.with_single_cert(vec![identity.cert.der().clone()], key.into()).unwrap(),
    ));
    let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
    let (url, shared) = (format!("wss://{}/", listener.local_addr().unwrap()), log.clone());
    tokio::spawn(async move {
        while let Ok((stream, _)) = listener.accept().await {
            if let Ok(stream) = acceptor.accept(stream).await {
                converse(
                    stream,
                    &shared,
                    &[r#"{"result":{"version":"1.4"}}"#, "--heartbeat--"],
                    |_| reply.clone(),
                )
                .await;
            }
        }
    });
    (NcaLayer::new(root_file(&identity)).unwrap().url(&url).unwrap(), log, url)
}

#[tokio::test]
async fn ncalayer_signs_a_batch_under_one_prompt() {
    let pem = format!("-----BEGIN CMS-----\n{CMS_BASE64}\n-----END CMS-----\n");
    let (signer, log, _) =
        ncalayer(json!({ "status": true, "body": { "result": [pem, pem] } })).await;
    assert!(signer.capabilities().interactive);
    assert_eq!(signer.sign(Attached, &[b"one", b"two"]).await.unwrap(), [CMS, CMS]);
    let expected = json!({ "module": "kz.gov.pki.knca.basics", "method": "sign", "args": {
        "format": "cms", "data": ["b25l", "dHdv"], "locale": "ru",
        "signingParams": { "decode": true, "encapsulate": true, "digested": false },
        "signerParams": { "extKeyUsageOids": ["1.3.6.1.5.5.7.3.4"] },
    }});
    assert_eq!(*log.lock().unwrap(), [(None, expected)]);
    assert_eq!(fault(signer.sign(Detached, &[b"only one"]).await), SignerFault::Failed);
}

#[tokio::test]
async fn ncalayer_takes_xml_as_text_and_may_answer_with_a_bare_string() {
    let (signer, log, _) =
        ncalayer(json!({ "status": true, "body": { "result": "<a>қол</a>" } })).await;
    assert_eq!(signer.sign(EnvelopedXml, &[b"<a/>"]).await.unwrap(), ["<a>қол</a>".as_bytes()]);
    let arguments = &log.lock().unwrap()[0].1["args"];
    assert_eq!(
        [&arguments["format"], &arguments["data"], &arguments["signingParams"]],
        [&json!("xml"), &json!(["<a/>"]), &json!({})]
    );
}

#[tokio::test]
async fn ncalayers_failures_are_told_apart() {
    let cases = [
        (json!({ "status": true, "body": {} }), SignerFault::Cancelled),
        (json!({ "success": false, "errorCode": "MODULE_NOT_FOUND" }), SignerFault::NotAvailable),
        (
            json!({ "status": false, "code": "500", "message": "Неверный пароль" }),
            SignerFault::WrongPin,
        ),
        (json!({ "status": false, "code": 500, "message": "storage error" }), SignerFault::Failed),
    ];
    for (reply, expected) in cases {
        let (signer, log, _) = ncalayer(reply).await;
        assert_eq!(fault(signer.sign(Detached, &[b"x"]).await), expected);
        assert_eq!(log.lock().unwrap().len(), 1);
    }
}

#[tokio::test]
async fn ncalayer_must_be_running_local_and_trusted() {
    let (signer, log, url) = ncalayer(json!({})).await;
    let stranger = NcaLayer::new(root_file(&identity())).unwrap().url(&url).unwrap();
    let refused = stranger.sign(Detached, &[b"x"]).await.unwrap_err();
    assert!(refused.message().contains("set signer_ca_file") && log.lock().unwrap().is_empty());
    assert_eq!(stranger.url("wss://desk.example/").unwrap_err().kind(), ErrorKind::Config);
    let (_socket, port) = closed_port();
    let stopped = signer.url(&format!("wss://127.0.0.1:{port}/")).unwrap();
    assert_eq!(fault(stopped.sign(Detached, &[b"x"]).await), SignerFault::NotAvailable);
}

/// E-IMZO with three certificates, which answers the request `failing` with `failure`.
async fn eimzo(failing: &'static str, failure: Value) -> (EImzo, Log) {
    let (listener, log) = (TcpListener::bind("127.0.0.1:0").await.unwrap(), Log::default());
    let (url, shared) =
        (format!("ws://{}/service/cryptapi", listener.local_addr().unwrap()), log.clone());
    let certificate = |serial, tin, year| {
        let alias = format!(
            "cn=test,serialnumber={serial},1.2.860.3.16.1.1={tin},validto={year}.03.01 05:00:00"
        );
        json!({ "disk": "D:\\", "path": "DSKEYS", "name": serial, "alias": alias })
    };
    let certificates =
        [certificate("a1", 301, 2020), certificate("b2", 301, 2999), certificate("c3", 302, 2999)];
    tokio::spawn(async move {
        let answer = |request: &Value| match request["name"].as_str() {
            Some(name) if name == failing => failure.clone(),
            _ => {
                json!({ "success": true, "certificates": certificates, "keyId": "key-1", "pkcs7_64": CMS_BASE64 })
            }
        };
        while let Ok((stream, _)) = listener.accept().await {
            converse(stream, &shared, &[], answer).await;
        }
    });
    (EImzo::new("shop.example", "API-KEY").unwrap().url(&url).unwrap(), log)
}

#[tokio::test]
async fn eimzo_loads_the_key_once_for_a_batch() {
    let (signer, log) = eimzo("", json!({})).await;
    let signer = signer.certificate("301");
    assert_eq!(signer.sign(Detached, &[b"one", b"two"]).await.unwrap(), [CMS, CMS]);
    let (origins, requests): (Vec<_>, Vec<_>) = log.lock().unwrap().drain(..).unzip();
    assert!(origins.iter().all(|origin| origin.as_deref() == Some("https://shop.example")));
    let alias = "cn=test,serialnumber=b2,1.2.860.3.16.1.1=301,validto=2999.03.01 05:00:00";
    let expected = [
        json!({ "name": "apikey", "arguments": ["shop.example", "API-KEY"] }),
        json!({ "plugin": "pfx", "name": "list_all_certificates" }),
        json!({ "plugin": "pfx", "name": "load_key", "arguments": ["D:\\", "DSKEYS", "b2", alias] }),
        json!({ "plugin": "pkcs7", "name": "create_pkcs7", "arguments": ["b25l", "key-1", "yes"] }),
        json!({ "plugin": "pkcs7", "name": "create_pkcs7", "arguments": ["dHdv", "key-1", "yes"] }),
    ];
    assert_eq!(requests, expected);
    signer.sign(Attached, &[b"one"]).await.unwrap();
    assert_eq!(log.lock().unwrap()[3].1["arguments"][2], "no");
    assert_eq!(
        signer.expires_at().await.unwrap().unwrap().to_rfc3339(),
        "2999-03-01T00:00:00+00:00"
    );
}

#[tokio::test]
async fn eimzos_failures_are_told_apart_and_stop_the_batch() {
    let cases = [
        ("apikey", -1022, "bad key API-KEY", SignerFault::LicenceExpired, 1),
        ("create_pkcs7", -5000, "Ввод пароля отменен", SignerFault::Cancelled, 4),
        (
            "create_pkcs7",
            -9999,
            "javax.crypto.BadPaddingException: pad block",
            SignerFault::WrongPin,
            4,
        ),
        ("load_key", -9999, "java.io.IOException", SignerFault::Failed, 3),
    ];
    for (name, status, reason, expected, requests) in cases {
        let (signer, log) =
            eimzo(name, json!({ "success": false, "status": status, "reason": reason })).await;
        let result = signer.certificate("B2").sign(Detached, &[b"one", b"two"]).await;
        assert!(!format!("{result:?}").contains("API-KEY"));
        assert_eq!((fault(result), log.lock().unwrap().len()), (expected, requests));
    }
}

#[tokio::test]
async fn eimzo_never_guesses_the_certificate() {
    let (signer, _) = eimzo("", json!({})).await;
    let several = signer.sign(Detached, &[b"x"]).await.unwrap_err();
    assert_eq!(several.message(), "E-IMZO has several certificates; choose one of b2, c3");
    assert_eq!(
        fault(signer.clone().certificate("a1").sign(Detached, &[b"x"]).await),
        SignerFault::CertificateExpired
    );
    assert_eq!(
        fault(signer.certificate("d4").sign(Detached, &[b"x"]).await),
        SignerFault::NoCertificate
    );
}

#[tokio::test(start_paused = true)]
async fn a_desk_that_never_answers_times_out() {
    let silent = TcpListener::bind("127.0.0.1:0").await.unwrap();
    let signer = EImzo::new("shop.example", "key")
        .unwrap()
        .url(&format!("ws://{}/", silent.local_addr().unwrap()));
    assert_eq!(fault(signer.unwrap().sign(Detached, &[b"x"]).await), SignerFault::Timeout);
}
