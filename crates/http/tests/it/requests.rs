use futures::TryStreamExt;
use markirovka_core::{ErrorKind, RawRequest};
use markirovka_http::{Effect, Method, Operation, Request, decode_json, paged};
use serde::Deserialize;

use crate::{READ, pipeline, quick, received, serving, status};

const ITEM: Operation = Operation::new("item", Method::GET, "/items/{id}/file", Effect::Read);

#[tokio::test]
async fn a_users_text_stays_text() {
    let server = serving([status(200)]).await;
    let pipeline = pipeline(&format!("{}/base/", server.uri()), quick());
    pipeline.send(Request::new(ITEM).segment("../a?b#c%2F").query("q", "x&y=z #")).await.unwrap();
    let url = &received(&server).await[0].url;
    assert_eq!(url.path(), "/base/items/..%2Fa%3Fb%23c%252F/file");
    assert_eq!(url.query_pairs().next().unwrap(), ("q".into(), "x&y=z #".into()));

    let unsendable = [
        Request::new(ITEM).segment(".."),
        Request::new(ITEM).segment(""),
        Request::new(READ).header("x", "a\r\nb: c"),
    ];
    for request in unsendable {
        assert_eq!(pipeline.send(request).await.unwrap_err().kind(), ErrorKind::Invalid);
    }
    assert_eq!(received(&server).await.len(), 1);
}

#[tokio::test]
async fn a_raw_request_cannot_leave_its_host() {
    let (server, other) = (serving([status(200)]).await, serving([status(200)]).await);
    let send = async |path: String| {
        pipeline(&server.uri(), quick())
            .send(Request::raw(READ, RawRequest::new("get", path)))
            .await
    };
    assert_eq!(send(other.uri()).await.unwrap_err().kind(), ErrorKind::Invalid);
    send(format!("//{}/x", other.address())).await.unwrap();
    assert_eq!((received(&server).await.len(), received(&other).await.len()), (1, 0));
}

#[test]
fn a_raw_request_is_a_write_unless_it_is_known_to_read() {
    let writes =
        |method, path| Operation::of_raw(&[READ, ITEM], &RawRequest::new(method, path)).writes();
    assert!(!writes("GET", "/items/7/file?size=2") && !writes("get", "read"));
    assert!(writes("POST", "/read") && writes("GET", "/generate"));
}

#[test]
fn a_decoding_fault_names_its_path() {
    #[derive(Debug, Deserialize)]
    struct Page {
        #[serde(rename = "items")]
        _items: Vec<[u8; 1]>,
    }
    let error = decode_json::<Page>(br#"{"items": [[1], ["x"]]}"#).unwrap_err();
    assert_eq!((error.kind(), error.path()), (ErrorKind::Decode, Some("items[1][0]")));
}

#[test]
fn nesting_has_a_limit() {
    let nested = |depth: usize| {
        decode_json::<serde_json::Value>(("[".repeat(depth) + &"]".repeat(depth)).as_bytes())
    };
    assert!(nested(markirovka_http::MAX_DEPTH - 1).is_ok());
    assert_eq!(nested(100_000).unwrap_err().kind(), ErrorKind::Decode);
}

#[tokio::test]
async fn paging_ends_even_if_a_service_repeats_a_page() {
    let counted = paged(0, |page| async move { Ok((vec![page], (page < 2).then_some(page + 1))) });
    assert_eq!(counted.try_collect::<Vec<_>>().await.unwrap(), [0, 1, 2]);
    let stuck = paged(0, |page| async move { Ok((vec![page], Some(1))) });
    assert_eq!(stuck.try_collect::<Vec<_>>().await.unwrap_err().kind(), ErrorKind::Decode);
}
