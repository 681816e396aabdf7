use std::{io::Write, sync::Arc};

use flate2::{Compression, write::GzEncoder};
use markirovka_core::ErrorKind;
use markirovka_http::Request;
use tokio::{
    io::{AsyncReadExt, AsyncWriteExt},
    net::TcpListener,
};
use tokio_rustls::{TlsAcceptor, rustls};

use crate::{READ, pipeline, quick, received, serving, status};

#[tokio::test]
async fn a_reply_past_the_limit_is_refused_after_decompression_too() {
    let mut zipped = GzEncoder::new(Vec::new(), Compression::fast());
    zipped.write_all(&[b' '; 100_001]).unwrap();
    let bomb = status(200)
        .set_body_bytes(zipped.finish().unwrap())
        .insert_header("content-encoding", "gzip");
    let server = serving([
        bomb,
        status(200).set_body_bytes([0; 100_001]),
        status(200).set_body_bytes([0; 100_000]),
    ])
    .await;
    let pipeline = pipeline(&server.uri(), quick().max_reply_size(100_000));
    for _ in 0..2 {
        let error = pipeline.send(Request::new(READ)).await.unwrap_err();
        assert_eq!((error.kind(), error.status()), (ErrorKind::TooLarge, Some(200)));
    }
    assert_eq!(pipeline.send(Request::new(READ)).await.unwrap().body().len(), 100_000);
}

#[tokio::test]
async fn a_gateways_page_or_an_empty_body_keeps_its_status_and_text() {
    let page = "<html><style>h1 {}</style><h1>Доступ\n закрыт</h1></html>";
    let server = serving([status(403).set_body_raw(page, "text/html"), status(404)]).await;
    let pipeline = pipeline(&server.uri(), quick());
    for expected in ["test read: Доступ закрыт (HTTP 403)", "test read: an empty body (HTTP 404)"]
    {
        assert_eq!(pipeline.send(Request::new(READ)).await.unwrap_err().to_string(), expected);
    }
}

#[tokio::test]
async fn a_proxy_gets_the_requests() {
    let (proxy, service) = (serving([status(200)]).await, serving([status(500)]).await);
    pipeline(&service.uri(), quick().proxy(proxy.uri())).send(Request::new(READ)).await.unwrap();
    assert_eq!(received(&proxy).await[0].url.port(), Some(service.address().port()));
    assert_eq!(received(&service).await.len(), 0);
}

#[tokio::test]
async fn no_more_requests_are_in_flight_than_allowed() {
    let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
    let pipeline =
        pipeline(&format!("http://{}", listener.local_addr().unwrap()), quick().concurrency(2));
    for pipeline in vec![pipeline; 5] {
        tokio::spawn(async move { pipeline.send(Request::new(READ)).await });
    }
    let mut open = vec![listener.accept().await.unwrap().0, listener.accept().await.unwrap().0];
    for stream in &mut open {
        assert!(stream.read(&mut [0; 1024]).await.unwrap() > 0);
    }
    assert!(futures::FutureExt::now_or_never(listener.accept()).is_none());
    open[0].write_all(b"HTTP/1.1 204 X\r\nconnection: close\r\n\r\n").await.unwrap();
    listener.accept().await.unwrap();
}

#[tokio::test]
async fn a_national_root_is_trusted_through_the_ca_file_and_named_without_it() {
    let identity = rcgen::generate_simple_self_signed(["127.0.0.1".to_owned()]).unwrap();
    let key = rustls::pki_types::PrivatePkcs8KeyDer::from(identity.signing_key.serialize_der());
    let config = rustls::ServerConfig::builder_with_provider(
        rustls::crypto::aws_lc_rs::default_provider().into(),
    )
    .with_safe_default_protocol_versions()
    .unwrap()
    .with_no_client_auth();
    let acceptor = TlsAcceptor::from(Arc::new(
        config.with_single_cert(vec![identity.cert.der().clone()], key.into()).unwrap(),
    ));
    let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
    let url = format!("https://{}", listener.local_addr().unwrap());
    tokio::spawn(async move {
        while let Ok((stream, _)) = listener.accept().await {
            if let Ok(mut stream) = acceptor.accept(stream).await {
                assert!(stream.read(&mut [0; 1024]).await.unwrap() > 0);
                stream.write_all(b"HTTP/1.1 204 X\r\n\r\n").await.unwrap();
            }
        }
    });

    let folder = tempfile::tempdir().unwrap();
    let stranger = rcgen::generate_simple_self_signed(["127.0.0.1".to_owned()]).unwrap();
    let trusting = |name: &str, pem: String| {
        std::fs::write(folder.path().join(name), pem).unwrap();
        pipeline(&url, quick().ca_file(folder.path().join(name)))
    };
    let refused =
        trusting("stranger.pem", stranger.cert.pem()).send(Request::new(READ)).await.unwrap_err();
    assert!(
        refused.kind() == ErrorKind::Config && refused.message().contains("set ca_file"),
        "{refused}"
    );
    assert_eq!(
        trusting("root.pem", identity.cert.pem()).send(Request::new(READ)).await.unwrap().status(),
        204
    );
}
