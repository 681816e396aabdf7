//! The simulator refuses what the typed client would never send, so these tests go around that.

use markirovka_core::{Connection, Environment, ErrorKind, RawRequest, SignatureKind, SignerExt};
use markirovka_http::HttpOptions;
use markirovka_nkt_kz::{Nkt, api::*};
use markirovka_sandbox::{SandboxSigner, nkt::TOKEN};
use serde_json::{Value, json};

use crate::support::{MINUTE, entry, gtin, long_ago, start};

fn post(path: &str, body: &Value) -> RawRequest {
    RawRequest::new("POST", path).body(body.to_string())
}

#[tokio::test]
async fn it_refuses_requests_outside_the_manual() {
    let (_server, nkt) = start().await;
    let get = |path| RawRequest::new("GET", path);
    for (request, status) in [
        (get("/v3/product?gtins=4870000000012;4870000000029"), 400),
        (get("/v3/product-list?limit=1001"), 400),
        (get("/v3/product-list?fromdate_update=yesterday"), 400),
        (get("/v3/feed-moderation?gtin=4870000000012&inn=000740000015"), 400),
        (get("/v3/attributes?attr_type=m"), 400),
        (get("/v3/feed-status?feed_id=1"), 404),
        (get("/v4/product-list"), 501),
        (get("/v3/linked-accounts"), 501),
        (post("/v3/feed", &json!([{"good_id": "one"}])), 400),
        (post("/v3/feed", &json!(vec![json!({"good_id": 1}); 5001])), 413),
        (post("/v3/mark-check", &json!({"tnveds": vec!["3303"; 101]})), 413),
        (post("/v3/feed-product-document", &json!({"goodIds": vec![1; 26]})), 413),
    ] {
        assert_eq!(
            nkt.raw(request.clone()).await.unwrap_err().status(),
            Some(status),
            "{request:?}"
        );
    }
}

#[tokio::test]
async fn it_refuses_bad_entries_one_by_one() {
    let (server, nkt) = start().await;
    let value = |id, text| entry(2).attribute(EntryAttribute::new(id, text));
    let cases = [
        (entry(1), "уже занят"),
        (entry(2).tnved("2202100000".parse().unwrap()), "не зарегистрирован"),
        (entry(2).tnved("2202".parse().unwrap()).for_moderation(), "#13933"),
        (entry(2).tnved("2106909200".parse().unwrap()), "выбрать одну категорию"),
        (entry(2).kit(), "is_kit"),
        (entry(2).photo(EntryPhoto::new(PhotoKind::Front, "https://x.invalid/a")), "изображение"),
        (entry(2).attribute(EntryAttribute::new(23515, "1").value_type("лет")), "тип значения"),
        (value(22002, "01.03.2025"), "#22002"),
        (value(36, "ЧЕРНЫЙ"), "#36"),
        (value(22001, "4,6"), "#22001"),
        (value(2483, "Ещё раз"), "несколько раз"),
        (value(13933, "2201101100"), "недоступен"),
    ];
    let entries = [entry(1)].into_iter().chain(cases.iter().map(|(entry, _)| entry.clone()));
    let feed = nkt.send_feed(&entries.collect::<Vec<_>>()).await.unwrap();
    let status = nkt.feed_status(feed).await.unwrap();
    assert_eq!((status.state, status.refusals.total), (FeedState::Received, Some(12)));
    for reason in status.refusals.reasons {
        assert!(reason.message.contains(cases[reason.position.unwrap() - 1].1), "{reason:?}");
    }
    let state = server.state();
    assert_eq!(
        (state.card_count(), state.cards_with(gtin(1)), state.creations(gtin(1))),
        (1, 1, 2)
    );
}

#[tokio::test]
async fn it_takes_only_a_signature_of_the_exact_bytes() {
    let (_server, nkt) = start().await;
    nkt.send_feed(&[entry(1).for_moderation()]).await.unwrap();
    let document =
        nkt.card_documents(&DocumentQuery::gtins([gtin(1)])).await.unwrap().documents.remove(0);
    let (id, exact, signer) = (document.card_id, document.xml, SandboxSigner::default());
    for xml in [
        exact.replace("\r\n", "\n"),
        exact.trim_end().into(),
        exact.replace("500", "501"),
        exact.clone(),
    ] {
        let signed = signer.sign_one(SignatureKind::EnvelopedXml, xml.as_bytes()).await.unwrap();
        let signed = EnvelopedSignature::new(id, String::from_utf8(signed).unwrap());
        let outcome = nkt.send_enveloped_signatures(&[signed]).await.unwrap();
        assert_eq!(outcome.signed == [id], xml == exact);
    }
}

#[tokio::test]
async fn it_answers_429_until_the_window_ends_but_still_gives_a_304() {
    let (server, nkt) = start().await;
    server.state().set_quota(1, 5 * MINUTE);
    let known = nkt.brands_if_changed(None).await.unwrap().unwrap().etag;
    // Clients that have not seen the quota run out.
    let fresh = || {
        let builder = Nkt::builder().environment(Environment::url(server.url()));
        builder.token(TOKEN).http(HttpOptions::default().retries(0)).build().unwrap()
    };
    server.advance(4 * MINUTE);
    let error = fresh().brands().await.unwrap_err();
    assert_eq!(error.kind(), ErrorKind::RateLimited);
    assert!(error.retry_after().is_some_and(|wait| wait <= MINUTE), "{error:?}");
    assert_eq!(fresh().brands_if_changed(known.as_ref()).await.unwrap(), None);
    server.advance(MINUTE);
    assert!(fresh().brands().await.is_ok());
}

#[tokio::test]
async fn its_state_survives_saving_with_a_feed_under_way() {
    let (server, nkt) = start().await;
    let seeded = server.state().seed(2, long_ago(), MINUTE);
    server.state().set_delays(MINUTE, MINUTE);
    nkt.send_feed(&[entry(1).for_moderation()]).await.unwrap();

    let saved = serde_json::to_string(&*server.state()).unwrap();
    *server.state() = serde_json::from_str(&saved).unwrap();
    server.advance(2 * MINUTE);
    assert_eq!(nkt.card_list_page(&ListQuery::default()).await.unwrap().total, 3);
    let state = server.state();
    assert_eq!(
        [seeded[0], gtin(1)].map(|it| state.card_status(it)),
        [Some("published"), Some("notsigned")]
    );
}
