//! The registry as a `ProductSource`.

use std::{collections::BTreeSet, time::Duration};

use chrono::{TimeDelta, Utc};
use futures::TryStreamExt;
use markirovka_aslbelgisi_uz::Asl;
use markirovka_core::{
    Cursor, ErrorKind, Gtin, Listing, ProductSource, ProductSourceExt, Status, Value,
};
use markirovka_sandbox::{Fault, asl::API_KEY};
use markirovka_testkit::{Canned, CannedServer, fixtures_dir};
use serde_json::json;

use crate::support::{HOUR, Rig, WATER, client_of, kind, of, quick};

async fn listed(asl: &Asl, listing: Listing) -> Vec<Gtin> {
    asl.list(listing).map_ok(|product| product.gtin).try_collect().await.unwrap()
}

fn card_fixture(case: &str) -> Canned {
    let path = fixtures_dir().join(format!("asl/product-card/{case}.200.json"));
    Canned::json(200, std::fs::read(path).unwrap())
}

#[tokio::test]
async fn a_card_is_the_same_by_gtin_and_by_id() {
    let Rig { asl, server } = Rig::start().await;
    let product = asl.product(&of("4609999000082")).await.unwrap().unwrap();
    assert_eq!(product.name(), Some("Чай холодный «Жайлау» зелёный с лимоном 1 л"));
    assert_eq!((product.brand.as_deref(), &product.origin), (Some("Жайлау"), &vec![of("KZ")]));
    let ids = [product.id.clone().unwrap(), "absent".to_owned()];
    assert_eq!(asl.fetch(&ids).await.unwrap().products, std::slice::from_ref(&product));

    let Value::File(photo) = &product.attribute("front_side").unwrap().values[0].value else {
        panic!("the photo is no file");
    };
    assert!(asl.product_file(photo).await.unwrap().bytes.starts_with(b"\xff\xd8"));
    server.state().block_card(product.gtin);
    assert_eq!(asl.product(&product.gtin).await.unwrap().unwrap().status, Status::Blocked);
}

#[tokio::test]
async fn absence_is_none_but_a_gateways_404_is_an_error() {
    let Rig { asl, server } = Rig::start().await;
    assert!(server.state().delete_card(WATER));
    assert_eq!(asl.product(&of(WATER)).await.unwrap(), None);
    server.script(Fault::html(404));
    assert_eq!(kind(asl.product(&of(WATER)).await), ErrorKind::NotFound);
}

#[tokio::test]
async fn a_listing_covers_the_accounts_groups_and_resumes_from_a_cursor() {
    let Rig { asl, server } = Rig::start().await;
    let all = listed(&asl, Listing::all()).await;
    assert_eq!(BTreeSet::from_iter(&all).len(), server.state().card_count());
    assert_eq!(all.len(), server.state().card_count());

    let first = asl.index(&Listing::all()).await.unwrap();
    let rest = listed(&asl, Listing::all().cursor(first.next.unwrap())).await;
    assert_eq!(rest, all[first.entries.len()..]);
    let foreign = Listing::all().cursor(Cursor::new("17"));
    assert_eq!(kind(asl.index(&foreign).await), ErrorKind::Invalid);

    server.script(Fault::html(403));
    assert_eq!(kind(asl.index(&Listing::all()).await), ErrorKind::Forbidden);
}

#[tokio::test]
async fn changed_since_lists_only_edited_cards() {
    let Rig { asl, server } = Rig::start().await;
    let now = Utc::now();
    server.state().edit_card(WATER, "Новое имя", Some(now));
    assert_eq!(listed(&asl, Listing::all().changed_since(now)).await, [of(WATER)]);
}

#[tokio::test]
async fn a_group_too_large_for_one_reply_is_read_period_by_period() {
    let Rig { server, .. } = Rig::start().await;
    let start = Utc::now() - TimeDelta::days(100);
    server.state().seed(60, start, 24 * HOUR);
    let http = quick().max_reply_size(20_000);
    let asl = client_of!(server.url()).api_key(API_KEY).http(http).build().unwrap();
    assert_eq!(listed(&asl, Listing::all()).await.len(), server.state().card_count());

    server.state().seed(30, start, Duration::ZERO);
    let listing = asl.list(Listing::all()).try_collect::<Vec<_>>().await;
    assert_eq!(kind(listing), ErrorKind::TooLarge);
}

#[tokio::test]
async fn attributes_become_typed_neutral_values() {
    let server = CannedServer::start(Canned::json(500, "")).await;
    server.aside("search-by-gtin", Canned::json(200, r#"{"products":[]}"#));
    let asl = client_of!(server.url()).api_key("key").build().unwrap();
    for case in ["manual-medicine", "made-up-every-kind-of-attribute"] {
        server.set(card_fixture(case));
        let product = asl.fetch(&["1".to_owned()]).await.unwrap().products.remove(0);
        insta::assert_snapshot!(case, serde_json::to_string_pretty(&product).unwrap());
    }
    server.set(Canned::json(200, r#"{"id":"1","gtin":"123"}"#));
    assert_eq!(asl.fetch(&["1".to_owned()]).await.unwrap().skipped[0].id, "1");
}

#[tokio::test]
async fn the_accounts_own_card_wins_over_anothers_published_one() {
    let card = |id, inn, status| json!({ "id": id, "gtin": WATER, "inn": inn, "status": { "value": status } });
    let cards = [card("a", "1", "BLOCKED"), card("b", "2", "PUBLISHED"), card("c", "3", "BLOCKED")];
    let server = CannedServer::start(card_fixture("made-up-every-kind-of-attribute")).await;
    server.aside("search-by-gtin", Canned::json(200, json!({ "products": cards }).to_string()));
    for (tin, chosen) in [(Some("3"), "c"), (Some("9"), "b"), (None, "b")] {
        let asl = client_of!(server.url()).api_key("key").maybe_tin(tin).build().unwrap();
        asl.product(&of(WATER)).await.unwrap().unwrap();
        assert!(server.take_requests()[0].contains(&format!("/product/{chosen}\n")));
    }
}
