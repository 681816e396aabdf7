use std::{collections::BTreeSet, time::Duration};

use futures::TryStreamExt;
use markirovka_core::{
    Environment, FeedSink, Listing, Product, ProductSource, ProductSourceExt, Status,
};
use markirovka_nkt_kz::{Nkt, api::FeedEntry};
use markirovka_testkit::{Canned, CannedServer};
use serde_json::json;

use crate::support::{MINUTE, calls, entry, gtin, long_ago, start, values};

#[tokio::test]
async fn own_and_foreign_cards_are_found_and_absent_ones_left_out() {
    let (server, nkt) = start().await;
    let own = server.state().seed(1, long_ago(), MINUTE)[0];
    server.state().seed_foreign(gtin(2), long_ago());
    nkt.send_feed(&[entry(1)]).await.unwrap();

    let asked = [own, gtin(1), gtin(2), gtin(3)];
    let statuses =
        |cards: Vec<Product>| Vec::from_iter(cards.into_iter().map(|it| (it.gtin, it.status)));
    let all = [(own, Status::Published), (gtin(1), Status::Draft), (gtin(2), Status::Published)];
    assert_eq!(statuses(nkt.products(&asked).await.unwrap()), all);
    assert_eq!(statuses(nkt.cards(&asked).await.unwrap()), all[..2]);
    assert_eq!(nkt.product(&own).await.unwrap().unwrap().updated_at, Some(long_ago()));
}

#[tokio::test]
async fn kpved_takes_one_request_for_all_published_cards_and_one_for_all_drafts() {
    let (server, nkt) = start().await;
    let mut gtins = server.state().seed(3, long_ago(), MINUTE);
    let edited = nkt.cards(&gtins[2..]).await.unwrap()[0].id.as_ref().unwrap().parse().unwrap();
    let feed = [FeedEntry::update(edited).kpved("11.07.19"), entry(1).kpved("11.05.10")];
    nkt.send_feed(&feed).await.unwrap();
    gtins.push(gtin(1));

    server.clear_requests();
    let cards = nkt.cards(&gtins).await.unwrap();
    let kpved: Vec<_> = cards.iter().flat_map(|card| values(card, "kpved")).collect();
    assert_eq!(kpved, ["11.07.11", "11.07.11", "11.07.19", "11.05.10"]);
    let sent = ["feed-product", "mark-check", "product-list"].map(|name| calls(&server, name));
    assert_eq!(sent, [4, 1, 1]);
}

#[tokio::test]
async fn reading_what_was_just_listed_takes_one_request_a_card() {
    let (server, nkt) = start().await;
    let gtins = server.state().seed(5, long_ago(), MINUTE);
    let entries = nkt.index(&Listing::all()).await.unwrap().entries;
    for entry in &entries[1..] {
        let card = nkt.fetch(std::slice::from_ref(&entry.id)).await.unwrap().products.remove(0);
        assert_eq!(values(&card, "kpved"), ["11.07.11"]);
    }
    assert_eq!(server.requests().len(), 1 + 4);

    // The newest card has changed since it was listed, so its row no longer counts.
    let id = &entries[0].id;
    nkt.send_feed(&[FeedEntry::update(id.parse().unwrap()).kpved("11.07.19")]).await.unwrap();
    let card = nkt.fetch(std::slice::from_ref(id)).await.unwrap().products.remove(0);
    assert_eq!((card.gtin, values(&card, "kpved")), (gtins[4], vec!["11.07.19".into()]));
}

/// The card is as the manual's example of `product`: no identifier and no detailed status.
#[tokio::test]
async fn the_list_gives_the_gtin_and_the_status_that_a_card_lacks() {
    let date = "2025-03-01 05:00:00";
    for status in ["draft", "published"] {
        let row = json!({
            "good_id": 7, "gtin": gtin(1), "kpved": "11.07.11", "updated_date": date,
            "good_status": status, "good_detailed_status": ["notsigned"],
        });
        let card =
            json!({"good_id": 7, "identified_by": [], "good_status": status, "update_date": date});
        let reply = |result| Canned::json(200, json!({"result": result}).to_string());
        let server = CannedServer::start(reply(json!({"goods": [row], "total": 1}))).await;
        server.aside("feed-product", reply(json!([card])));
        let builder = Nkt::builder().environment(Environment::url(server.url()));
        let nkt = builder.api_key("some-key").build().unwrap();

        let mut found = nkt.fetch(&["7".into()]).await.unwrap().products;
        found.extend(nkt.cards(&[gtin(1)]).await.unwrap());
        found.extend(nkt.list(Listing::all()).try_collect::<Vec<_>>().await.unwrap());
        assert_eq!(found.len(), 3);
        for card in found {
            assert_eq!((card.gtin, &card.status), (gtin(1), &Status::AwaitingSignature));
            assert_eq!(values(&card, "kpved"), ["11.07.11"]);
        }
    }
}

#[tokio::test]
async fn a_listing_has_no_ceiling_even_within_one_second() {
    let (server, nkt) = start().await;
    server.state().seed(10_500, long_ago(), Duration::ZERO);
    let (mut listing, mut ids) = (Some(Listing::all()), Vec::new());
    while let Some(current) = listing.take() {
        let page = nkt.index(&current).await.unwrap();
        ids.extend(page.entries.into_iter().map(|entry| entry.id));
        listing = page.next.map(|cursor| current.cursor(cursor));
    }
    assert_eq!((ids.len(), BTreeSet::from_iter(ids).len()), (10_500, 10_500));
    assert_eq!(server.requests().len(), 11);
}

#[tokio::test]
async fn changed_since_reaches_back_far_enough_for_a_server_that_keeps_utc() {
    let (server, nkt) = start().await;
    let hour = 60 * MINUTE;
    let gtins = server.state().seed(3, long_ago(), 5 * hour);
    let listing = Listing::all().changed_since(long_ago() + 10 * hour);
    let found: BTreeSet<_> =
        nkt.list(listing).map_ok(|card| card.gtin).try_collect().await.unwrap();
    assert_eq!(found, BTreeSet::from([gtins[1], gtins[2]]));
}
