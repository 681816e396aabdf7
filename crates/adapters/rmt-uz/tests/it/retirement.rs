//! When RMT does not answer, the error says that it is probably retired.

use markirovka_core::{Connection, Error, ErrorKind, FeedSink, ProductSource, Submission};
use markirovka_sandbox::Fault;
use markirovka_testkit::{Canned, CannedServer};

use crate::support::*;

fn has_hint(error: &Error) -> bool {
    error.message().contains("probably retired") && error.message().contains("by hand")
}

#[tokio::test]
async fn when_only_a_gateway_answers_the_error_names_the_alternative() {
    let page = "<html><body>Нет такой страницы</body></html>";
    for status in [200, 301, 404, 410, 502] {
        let server = CannedServer::start(Canned::new(status, "text/html", page)).await;
        let error = client(server.url()).product(&gtin(1)).await.unwrap_err();
        assert!(has_hint(&error), "{error}");
    }
}

#[tokio::test]
async fn when_nothing_answers_the_error_names_the_alternative() {
    let (server, rmt) = sandbox().await;
    server.script(Fault::drop_request().times(100));
    let error = rmt.health().await.unwrap_err();
    assert_eq!((error.kind(), has_hint(&error)), (ErrorKind::Transport, true));
}

#[tokio::test]
async fn rmts_own_errors_and_lost_writes_get_no_hint() {
    for status in [400, 401, 404, 500] {
        let server = CannedServer::start(Canned::json(status, r#"{"description": "No"}"#)).await;
        assert!(!has_hint(&client(server.url()).health().await.unwrap_err()), "{status}");
    }
    let (server, rmt) = sandbox().await;
    server.script(Fault::html(502).on("POST", "/product"));
    let error = rmt.submit(&[Submission::create(water(1))]).await.unwrap_err();
    assert_eq!((error.kind(), has_hint(&error)), (ErrorKind::OutcomeUnknown, false));
}
