//! Finding cards by GTIN, and walking the list.
#![allow(clippy::unwrap_used, reason = "helpers of tests")]

use std::{collections::BTreeSet, time::Duration};

use chrono::DateTime;
use futures::TryStreamExt;
use markirovka_core::{
    Cursor, ErrorKind, Gtin, Language, Listing, ProductSource, ProductSourceExt, Status, Submission,
};
use markirovka_rmt_uz::api::{CardFilter, CardStatus};
use markirovka_testkit::{Canned, Fixture};

use crate::support::*;

fn seed(server: &Sandbox, count: usize) -> Vec<Gtin> {
    server.state().seed(count, DateTime::UNIX_EPOCH, Duration::from_secs(1))
}

#[tokio::test]
async fn a_listing_crosses_pages_with_no_gap_or_repeat() {
    let (server, rmt) = sandbox().await;
    let seeded = seed(&server, 181);
    let mut listed: Vec<_> =
        rmt.list(Listing::all()).map_ok(|card| card.gtin).try_collect().await.unwrap();
    listed.reverse();
    assert_eq!(listed, seeded);
    assert_eq!(
        server.requests().iter().filter(|request| request.path.ends_with("/product")).count(),
        3
    );
}

#[tokio::test]
async fn cards_deleted_from_a_page_already_read_hide_no_others() {
    for deleted in [1, 19, 20, 100] {
        let (server, rmt) = sandbox().await;
        let seeded = seed(&server, 250);
        let mut page = rmt.index(&Listing::all()).await.unwrap();
        let mut ids: BTreeSet<_> = page.entries.iter().map(|entry| entry.id.clone()).collect();
        seeded
            .iter()
            .rev()
            .take(deleted)
            .for_each(|gtin| assert!(server.state().delete_card(gtin)));
        while let Some(cursor) = page.next {
            page = client(server.url()).index(&Listing::all().cursor(cursor)).await.unwrap();
            ids.extend(page.entries.iter().map(|entry| entry.id.clone()));
        }
        assert_eq!(ids.len(), 250, "{deleted} deleted");
    }
}

#[tokio::test]
async fn a_service_that_never_ends_its_list_is_an_error() {
    let (server, rmt) = canned(&[]).await;
    let same_page = Fixture::named("rmt", "product-list", "manual-drafts.200.json").reply();
    let empty_page = Canned::json(200, r#"{"products": [], "hasNextPage": true}"#);
    for (reply, kind) in [(same_page, ErrorKind::Conflict), (empty_page, ErrorKind::Decode)] {
        server.set(reply);
        let rows = rmt.card_summaries(CardFilter::default()).try_collect::<Vec<_>>().await;
        assert_eq!(rows.unwrap_err().kind(), kind);
    }
}

#[tokio::test]
async fn filters_narrow_the_list() {
    let (server, rmt) = sandbox().await;
    seed(&server, 120);
    accepted(&rmt, Submission::create(water(1))).await;
    let all = CardFilter::default;
    let cases = [
        (all().status(CardStatus::Draft), 1),
        (all().tnved("0110").product_group("water").product_category("category_017"), 121),
        (all().product_group("beer"), 0),
        (all().language_complete(Language::Uz).offset(5), 116),
        (all().language_complete(Language::En), 0),
    ];
    for (filter, count) in cases {
        let rows: Vec<_> = rmt.card_summaries(filter.clone()).try_collect().await.unwrap();
        assert_eq!(rows.len(), count, "{filter:?}");
    }
    assert_eq!(rmt.card_page(&all().inn("1")).await.unwrap_err().kind(), ErrorKind::Forbidden);
}

#[tokio::test]
async fn a_gtin_is_not_taken_for_one_that_contains_it() {
    let (server, rmt) = sandbox().await;
    let short = Gtin::with_check_digit("4609999").unwrap();
    let mut long = water(1);
    long.gtin = Gtin::with_check_digit(&format!("{}0001", short.shortest())).unwrap();
    accepted(&rmt, Submission::create(long)).await;
    assert_eq!(
        rmt.card_page(&CardFilter::default().gtin(short.shortest())).await.unwrap().products.len(),
        1
    );
    assert_eq!(rmt.product(&short).await.unwrap(), None);

    let mut own = water(1);
    own.gtin = short;
    accepted(&rmt, Submission::create(own)).await;
    assert_eq!(rmt.products(&[short, short]).await.unwrap().len(), 1);
    assert_eq!(server.state().card_count(), 2);
}

#[tokio::test]
async fn a_card_that_is_being_edited_is_read_as_its_copy() {
    let (server, rmt) = sandbox().await;
    let gtin = seed(&server, 1).remove(0);
    assert!(server.state().copy_card(gtin));
    assert!(server.state().edit_card(gtin, "Новое имя", None));
    let card = rmt.product(&gtin).await.unwrap().unwrap();
    assert_eq!((card.name(), &card.status), (Some("Новое имя"), &Status::Draft));
}

#[tokio::test]
async fn absent_ids_are_left_out_and_damaged_cards_are_named() {
    let ids = ["c3cb9c0e-72bc-47ca-9e68-4234d73d2f01", "999", "template", ""].map(String::from);
    let (_server, rmt) = sandbox().await;
    assert_eq!(rmt.fetch(&ids).await.unwrap(), Default::default());

    let (server, rmt) = canned(&[]).await;
    let card =
        String::from_utf8(Fixture::named("rmt", "product", "manual-group-pack.200.json").body)
            .unwrap();
    for (good, bad) in [("04706289942098", "04706289942099"), ("\"GLOBAL\"", "[]")] {
        server.set(Canned::json(200, card.replace(good, bad)));
        let fetched = rmt.fetch(&ids[..1]).await.unwrap();
        assert_eq!((fetched.products.len(), &fetched.skipped[0].id), (0, &ids[0]));
    }
    server.set(Canned::json(200, "{}"));
    assert_eq!(rmt.fetch(&ids[..1]).await.unwrap_err().kind(), ErrorKind::Decode);
}

#[tokio::test]
async fn what_the_list_cannot_do_is_refused() {
    let (_server, rmt) = sandbox().await;
    let since = Listing::all().changed_since(DateTime::UNIX_EPOCH);
    assert_eq!(rmt.index(&since).await.unwrap_err().kind(), ErrorKind::Unsupported);
    let foreign = Listing::all().cursor(Cursor::new("page=2"));
    assert_eq!(rmt.index(&foreign).await.unwrap_err().kind(), ErrorKind::Invalid);
}

#[tokio::test]
async fn a_row_with_an_unreadable_gtin_does_not_pass_for_absence() {
    let card = Fixture::named("rmt", "product", "manual-group-pack.200.json");
    let text = String::from_utf8(card.body).unwrap();
    let list = r#"{"products": [{"id": "c3cb9c0e", "gtin": null}], "hasNextPage": false}"#;
    let (server, rmt) = canned(&[]).await;
    server.aside("GET /private/api/v1/product\n", Canned::json(200, list));
    let own: Gtin = "04706289942098".parse().unwrap();

    server.set(Canned::json(200, text.clone()));
    assert_eq!(rmt.product(&own).await.unwrap().unwrap().gtin, own);
    assert_eq!(rmt.products(&[gtin(1)]).await.unwrap(), []);
    server.set(Canned::json(200, text.replace(own.as_str(), "")));
    assert_eq!(rmt.product(&own).await.unwrap_err().kind(), ErrorKind::Decode);
}

#[tokio::test]
async fn a_gateways_404_does_not_pass_for_a_deleted_card() {
    let (server, rmt) = canned(&[]).await;
    for media in ["Text/HTML; charset=utf-8", "text/plain"] {
        server.set(Canned::new(404, media, "<HTML><h1>404 Not Found</h1></HTML>"));
        let error = rmt.fetch(&["c3cb9c0e-72bc-47ca-9e68-4234d73d2f01".into()]).await.unwrap_err();
        assert_eq!((error.kind(), error.status()), (ErrorKind::Decode, Some(404)));
    }
}
