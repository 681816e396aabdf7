use markirovka_core::{Environment, ErrorKind};
use markirovka_http::{Pipeline, Request};
use markirovka_testkit::Fixture;
use wiremock::{Mock, MockServer, matchers::any};

use crate::{KEY, Keyed, NO_HOSTS, READ, WRITE, pipeline, quick, received, serving, status};

/// A part of the key that stands in every spelling of it.
const TELLTALE: &str = "signs";

#[tokio::test]
async fn an_echoed_key_reaches_no_error_log_or_recording() {
    let server = MockServer::builder().start().await;
    let echo = |request: &wiremock::Request| {
        let json = serde_json::json!({ "key": KEY, "token": "a-new-token" });
        status(502).set_body_raw(
            format!("<html><h1>Bad gateway</h1>{} {KEY} {json}</html>", request.url),
            "text/html",
        )
    };
    Mock::given(any()).respond_with(echo).mount(&server).await;
    let folder = tempfile::tempdir().unwrap();
    let log = std::fs::File::create(folder.path().join("log")).unwrap();
    let subscriber =
        tracing_subscriber::fmt().with_max_level(tracing::Level::TRACE).with_writer(log);
    // For the whole process: tracing caches per call site whether anyone listens.
    subscriber.init();

    let pipeline = pipeline(&server.uri(), quick().retries(1).record(folder.path()));
    let error = pipeline.send(Request::new(READ)).await.unwrap_err();
    assert!(error.message().starts_with("Bad gateway http://"), "{error}");

    let recordings =
        folder.path().join("test/read").read_dir().unwrap().map(|entry| entry.unwrap().path());
    let mut texts: Vec<_> = recordings.map(|file| std::fs::read_to_string(file).unwrap()).collect();
    assert_eq!(texts.len(), 4);
    let log = std::fs::read_to_string(folder.path().join("log")).unwrap();
    let ours: String = log.lines().filter(|line| line.contains("markirovka_http")).collect();
    assert!(ours.contains("attempt failed"));
    texts.extend([format!("{error} {error:?} {pipeline:?}"), ours]);
    for text in texts {
        assert!(!text.contains(TELLTALE) && !text.contains("a-new-token"), "{text}");
    }
}

#[tokio::test]
async fn a_recording_is_a_fixture_whose_codes_cannot_be_printed() {
    let body = r#"{"codes": ["010460999900002021Wq4Lm8Zr2Tx6b\u001d93p\"9d"]}"#;
    let (server, folder) =
        (serving([status(200).set_body_string(body)]).await, tempfile::tempdir().unwrap());
    let reply = pipeline(&server.uri(), quick().record(folder.path()))
        .send(Request::new(READ))
        .await
        .unwrap();
    assert_eq!(reply.body(), body);
    let recorded = Fixture::all(folder.path().join("test").to_str().unwrap());
    assert_eq!(
        (&*recorded[0].operation, recorded[0].status, &*recorded[0].format),
        ("read", 200, "json")
    );
    assert_eq!(recorded[0].body, body.replace(r#"p\"9d"#, "XXXX").as_bytes());
}

#[tokio::test]
async fn no_credential_follows_a_redirect_to_another_host() {
    let other = serving([status(200)]).await;
    for (operation, code, kind) in
        [(READ, 302, ErrorKind::Decode), (WRITE, 307, ErrorKind::OutcomeUnknown)]
    {
        let server = serving([status(code).insert_header("location", other.uri())]).await;
        let error =
            pipeline(&server.uri(), quick()).send(Request::new(operation)).await.unwrap_err();
        assert_eq!((error.kind(), error.status()), (kind, Some(code)));
    }
    assert_eq!(received(&other).await.len(), 0);
}

#[tokio::test]
async fn a_307_on_the_same_host_is_followed_with_its_body() {
    let server = serving([status(307).insert_header("location", "/public"), status(200)]).await;
    pipeline(&server.uri(), quick()).send(Request::new(WRITE).json(&[1])).await.unwrap();
    let second = &received(&server).await[1];
    assert_eq!((second.url.path(), &second.body[..]), ("/public", &b"[1]"[..]));
}

#[tokio::test]
async fn a_users_client_is_taken_only_if_it_follows_no_redirects() {
    let server = serving([status(200)]).await;
    let own = || reqwest::Client::builder().no_proxy().user_agent("mine");
    let careless = quick().client(own().build().unwrap());
    let refused = Pipeline::new(
        "test",
        &Environment::url(server.uri()),
        NO_HOSTS,
        careless,
        std::sync::Arc::new(Keyed),
    );
    assert_eq!(refused.unwrap_err().kind(), ErrorKind::Config);

    let careful =
        quick().client(own().redirect(reqwest::redirect::Policy::none()).build().unwrap());
    pipeline(&server.uri(), careful).send(Request::new(READ)).await.unwrap();
    assert_eq!(received(&server).await[0].headers["user-agent"], "mine");
}

#[tokio::test]
async fn a_configured_client_keeps_its_settings_and_follows_no_redirect_elsewhere() {
    let elsewhere = serving([status(200)]).await;
    let server = serving([status(307).insert_header("location", elsewhere.uri())]).await;
    let options = quick().configure_client(|client| {
        client.user_agent("mine").redirect(reqwest::redirect::Policy::limited(5))
    });
    pipeline(&server.uri(), options).send(Request::new(READ)).await.unwrap_err();
    assert_eq!(received(&server).await[0].headers["user-agent"], "mine");
    assert!(received(&elsewhere).await.is_empty());
}
