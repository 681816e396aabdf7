use std::{
    sync::{Arc, Mutex},
    time::Duration,
};

use futures::FutureExt;
use markirovka_core::ErrorKind;
use markirovka_http::{Effect, Operation, Request, WaitReason};
use markirovka_testkit::{Canned, CannedServer};

use crate::{READ, WRITE, pipeline, quick, received, serving, status};

#[tokio::test]
async fn only_a_write_is_not_repeated_after_a_server_fault() {
    for (effect, sent) in
        [(Effect::Read, 3), (Effect::WriteSafe, 3), (Effect::Login, 3), (Effect::Write, 1)]
    {
        let server = serving([status(502), status(408), status(200)]).await;
        let result = pipeline(&server.uri(), quick())
            .send(Request::new(Operation { effect, ..WRITE }))
            .await;
        let fault = result.err().map(|error| (error.kind(), error.status(), error.is_retryable()));
        assert_eq!(
            fault,
            (effect == Effect::Write).then_some((ErrorKind::OutcomeUnknown, Some(502), false))
        );
        assert_eq!(received(&server).await.len(), sent, "{effect:?}");
    }
}

#[tokio::test]
async fn a_write_is_repeated_after_a_429_and_not_after_a_refusal() {
    let server =
        serving([status(429).insert_header("retry-after", "0"), status(400), status(200)]).await;
    let error = pipeline(&server.uri(), quick()).send(Request::new(WRITE)).await.unwrap_err();
    assert_eq!((error.kind(), received(&server).await.len()), (ErrorKind::Invalid, 2));
}

#[tokio::test]
async fn a_write_that_found_no_server_surely_did_not_happen() {
    // Bound and not listening, so the port stays ours and refuses.
    let socket = tokio::net::TcpSocket::new_v4().unwrap();
    socket.bind("127.0.0.1:0".parse().unwrap()).unwrap();
    let url = format!("http://{}", socket.local_addr().unwrap());
    let error = pipeline(&url, quick()).send(Request::new(WRITE)).await.unwrap_err();
    assert_eq!((error.kind(), error.is_retryable()), (ErrorKind::Transport, true));
    assert!(!format!("{error:?}").contains("apikey"));
}

#[tokio::test]
async fn a_write_whose_reply_cannot_be_read_has_an_unknown_outcome() {
    for reply in
        [Canned::json(200, r#"{"id": 1}"#).cut(), Canned::json(200, ""), Canned::json(200, "\"x\"")]
    {
        let server = CannedServer::start(reply).await;
        let error =
            pipeline(server.url(), quick()).json::<u32>(Request::new(WRITE)).await.unwrap_err();
        assert_eq!((error.kind(), error.status()), (ErrorKind::OutcomeUnknown, Some(200)));
        assert_eq!(server.take_requests().len(), 1);
    }
}

#[tokio::test(start_paused = true)]
async fn silence_times_out() {
    let silent = tokio::net::TcpListener::bind("127.0.0.1:0").await.unwrap();
    let options = quick().retries(0).connect_timeout(Duration::from_secs(3600));
    let pipeline = pipeline(&format!("http://{}", silent.local_addr().unwrap()), options);
    assert_eq!(pipeline.send(Request::new(READ)).await.unwrap_err().kind(), ErrorKind::Timeout);
    assert_eq!(
        pipeline.send(Request::new(WRITE)).await.unwrap_err().kind(),
        ErrorKind::OutcomeUnknown
    );
}

#[tokio::test]
async fn retries_end() {
    let server = serving([status(503)]).await;
    let error =
        pipeline(&server.uri(), quick().retries(2)).send(Request::new(READ)).await.unwrap_err();
    assert_eq!((error.kind(), received(&server).await.len()), (ErrorKind::Unavailable, 3));
}

#[tokio::test]
async fn a_wait_past_the_budget_is_left_to_the_caller() {
    let server = serving([status(429).insert_header("retry-after", "3600")]).await;
    let error = pipeline(&server.uri(), quick()).send(Request::new(READ)).await.unwrap_err();
    assert_eq!(
        (error.kind(), error.retry_after()),
        (ErrorKind::RateLimited, Some(Duration::from_secs(3600)))
    );
    assert_eq!(received(&server).await.len(), 1);
}

#[tokio::test]
async fn a_wait_for_quota_is_announced_and_holds_back_the_clones_too() {
    let server = serving([status(429).insert_header("retry-after", "120"), status(200)]).await;
    let (waits, announced) =
        (Arc::new(Mutex::new(Vec::new())), Arc::new(tokio::sync::Notify::new()));
    let (seen, notify) = (waits.clone(), announced.clone());
    let first = pipeline(
        &server.uri(),
        quick().on_wait(move |wait| {
            seen.lock().unwrap().push((
                wait.operation,
                wait.reason,
                wait.duration.as_secs_f32().round() as u32 / 60,
            ));
            notify.notify_one();
        }),
    );
    let clone = first.clone();
    let waiting = tokio::spawn(async move { first.send(Request::new(READ)).await });
    announced.notified().await;
    assert!(clone.send(Request::new(WRITE)).now_or_never().is_none());

    tokio::time::pause();
    tokio::time::advance(Duration::from_secs(121)).await;
    tokio::time::resume();
    assert_eq!(waiting.await.unwrap().unwrap().status(), 200);
    let waits = waits.lock().unwrap();
    assert_eq!((waits[0].0, waits[0].1, waits[1].0), ("read", WaitReason::Quota, "write"));
    assert!(waits[0].2 >= 1);
}
