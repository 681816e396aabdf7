//! A service that answers 501 to the four methods that the manual only names.

use chrono::{NaiveDateTime, Utc};
use futures::TryStreamExt;
use markirovka_core::{
    Environment, ErrorKind, FeedSink, Listing, Product, ProductSource, ProductSourceExt,
    SignatureKind, Stage, Status, Submission, Submitted,
};
use markirovka_nkt_kz::{
    Nkt,
    api::{CardQuery, EntryAttribute, FeedEntry},
};
use markirovka_sandbox::SandboxSigner;
use markirovka_testkit::{Canned, CannedServer};
use serde_json::{Value, json};

use crate::support::{
    self, MINUTE, Sandbox, attribute, calls, entry, gtin, long_ago, publish, stages, submit,
    values, water,
};

async fn start() -> (Sandbox, Nkt) {
    let (server, nkt) = support::start().await;
    server.state().set_undescribed_methods(false);
    (server, nkt)
}

#[tokio::test]
async fn the_native_methods_are_unsupported() {
    let (_server, nkt) = start().await;
    let errors = [
        nkt.own_cards(&CardQuery::ids([1])).await.unwrap_err(),
        nkt.generate_gtins(1).await.unwrap_err(),
        nkt.countries().await.unwrap_err(),
    ];
    assert!(errors.iter().all(|error| error.kind() == ErrorKind::Unsupported), "{errors:?}");
}

#[tokio::test]
async fn a_card_is_published_and_updated_and_the_missing_method_is_tried_once() {
    let (server, nkt) = start().await;
    let card = publish(&nkt, Submission::create(water(1))).await;
    assert_eq!((&card.status, &card.tnved), (&Status::Published, &water(1).tnved));
    assert_eq!(["2483", "kpved"].map(|id| values(&card, id)), [["Вода"], ["11.07.11"]]);

    let mut changes = Product::new(gtin(1));
    changes.attributes.push(attribute("2483", &["Вода артезианская"]));
    let card = publish(&nkt.clone(), Submission::update(card, changes)).await;
    assert_eq!(values(&card, "2483"), ["Вода артезианская"]);
    assert_eq!(calls(&server, "feed-product"), 1);
}

#[tokio::test]
async fn an_edit_that_cannot_be_read_does_not_pass_for_the_published_values() {
    let (_server, nkt) = start().await;
    let id = publish(&nkt, Submission::create(water(1))).await.id.unwrap();
    let edit = FeedEntry::update(id.parse().unwrap()).attribute(EntryAttribute::new(2483, "Иное"));
    nkt.send_feed(&[edit.for_moderation()]).await.unwrap();

    let to_sign = nkt.cards(&[gtin(1)]).await.unwrap().remove(0);
    assert_eq!((to_sign.attribute("2483"), &to_sign.status), (None, &Status::AwaitingSignature));
    let to_copy = nkt.fetch(&[id]).await.unwrap().products.remove(0);
    assert_eq!(values(&to_copy, "2483"), ["Вода"]);
}

#[tokio::test]
async fn a_draft_is_found_beyond_the_first_page_and_is_not_made_again() {
    let (server, nkt) = start().await;
    nkt.send_feed(&[entry(1)]).await.unwrap();
    server.state().seed(1500, server.now() + MINUTE, MINUTE);
    server.state().seed_foreign(gtin(2), long_ago());

    let cards = nkt.cards(&[gtin(1), gtin(2)]).await.unwrap();
    assert_eq!(cards.len(), 1);
    assert_eq!((cards[0].name(), &cards[0].status), (Some("Вода"), &Status::Draft));
    assert!(nkt.product(&gtin(2)).await.unwrap().is_some());
    let again = nkt.submit(&[Submission::create(water(1))]).await.unwrap();
    assert!(matches!(again[0], Submitted::Refused(_)), "{again:?}");
}

#[tokio::test]
async fn a_search_does_not_rely_on_the_default_period() {
    let (server, nkt) = start().await;
    assert_eq!(nkt.cards(&[gtin(1)]).await.unwrap(), []);
    let query = server.requests().pop().unwrap().query;
    let sent = |name| query.iter().find(|(key, _)| key == name).map(|(_, value)| value.as_str());
    assert_eq!(sent("fromdate_update"), Some("2000-01-01 05:00:00"));
    let end = NaiveDateTime::parse_from_str(sent("dateto_update").unwrap(), "%Y-%m-%d %H:%M:%S");
    let hours_ahead = (end.unwrap() - Utc::now().naive_utc()).num_hours();
    assert!((5..24).contains(&hours_ahead), "{hours_ahead}");
}

#[tokio::test]
async fn a_listing_gives_drafts_too_and_reads_the_list_once() {
    let (server, nkt) = start().await;
    server.state().seed(3, long_ago(), MINUTE);
    nkt.send_feed(&[entry(1)]).await.unwrap();
    let cards: Vec<_> = nkt.list(Listing::all()).try_collect().await.unwrap();
    let drafts = cards.iter().filter(|card| card.status == Status::Draft).count();
    assert_eq!((cards.len(), drafts), (4, 1));
    assert_eq!([calls(&server, "product-list"), calls(&server, "product")], [1, 3]);
}

#[tokio::test]
async fn rows_of_an_older_listing_do_not_serve_one_by_versions() {
    let (server, nkt) = start().await;
    nkt.send_feed(&[entry(1)]).await.unwrap();
    nkt.index(&Listing::all()).await.unwrap();
    server.state().edit_card(gtin(1), "Другое имя", None);
    let cards: Vec<_> = nkt.list(Listing::all().with_versions()).try_collect().await.unwrap();
    assert_eq!(cards[0].name(), Some("Другое имя"));
}

#[tokio::test]
async fn a_detached_signer_is_told_what_is_needed() {
    let (_server, nkt) = start().await;
    let items = submit(&nkt, &[Submission::create(water(1))]).await;
    let error =
        nkt.sign(&items, &SandboxSigner::only([SignatureKind::Detached])).await.unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Unsupported);
    assert!(error.message().contains("enveloped XML"), "{error}");
    assert_eq!(stages(&nkt, &items).await, [Stage::Signature]);
}

#[tokio::test]
async fn a_card_is_absent_only_if_the_list_came_whole() {
    let page = |ids: &[u32], total: u32| {
        let rows: Value = ids.iter().map(|&id| json!({"good_id": id, "gtin": gtin(id)})).collect();
        Canned::json(200, json!({"result": {"goods": rows, "total": total}}).to_string())
    };
    for (second_page, outcome) in [
        (page(&[2, 3, 4], 4), Ok(0)),
        // A row moved back across the border, and another is given twice.
        (page(&[2, 4, 1], 4), Err(ErrorKind::Conflict)),
        // One card was deleted and another made, which leaves the total as it was.
        (page(&[3, 4, 5], 4), Err(ErrorKind::Conflict)),
        // A card was deleted, which pulls an unread row into the first page.
        (page(&[3, 4], 3), Err(ErrorKind::Conflict)),
        (page(&[], 4), Err(ErrorKind::Conflict)),
    ] {
        let server = CannedServer::start(page(&[1, 2], 4)).await;
        server.aside("feed-product", Canned::json(501, ""));
        server.aside("offset=1", second_page);
        let builder = Nkt::builder().environment(Environment::url(server.url()));
        let cards = builder.api_key("some-key").build().unwrap().cards(&[gtin(9)]).await;
        assert_eq!(cards.map(|cards| cards.len()).map_err(|error| error.kind()), outcome);
    }
}
