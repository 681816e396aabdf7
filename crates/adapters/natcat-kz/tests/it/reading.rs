use std::time::Duration;

use futures::TryStreamExt;
use markirovka_core::{
    ErrorKind, FeedSink, Gtin, Listing, Product, ProductSource, ProductSourceExt, Status,
};
use markirovka_sandbox::Fault;

use crate::support::*;

#[tokio::test]
async fn one_foreign_card_is_read_and_several_are_an_error_that_names_them() {
    let (server, natcat) = sandbox().await;
    let first = server.state().add_foreign_card(gtin(1).shortest(), "Вода").unwrap();
    let card = natcat.product(&gtin(1)).await.unwrap().unwrap();
    assert_eq!((card.ntin, card.status, card.id), (Some(first), Status::Published, None));

    let second = server.state().add_foreign_card(gtin(1).shortest(), "Вода ещё").unwrap();
    let error = natcat.product(&gtin(1)).await.unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Conflict);
    assert!([first, second].iter().all(|ntin| error.message().contains(ntin.as_str())), "{error}");
}

#[tokio::test]
async fn the_accounts_card_names_the_other_cards_of_its_gtin() {
    let (server, natcat) = sandbox().await;
    let ours = publish(&natcat, water(1)).await.ntin;
    assert_eq!(natcat.product(&gtin(1)).await.unwrap().unwrap().attribute("other_cards"), None);

    let theirs = server.state().add_foreign_card(gtin(1).shortest(), "Вода").unwrap();
    let card = natcat.product(&gtin(1)).await.unwrap().unwrap();
    assert_eq!(card.ntin, ours);
    let values = card.attribute("other_cards").unwrap().values.iter();
    let others: Vec<_> = values.map(|value| value.value.to_string()).collect();
    assert_eq!(others, [theirs.as_str()]);

    writes(&server);
    accepted(&natcat, card).await;
    assert_eq!(writes(&server), [""; 0], "the remark is no change to the card");
}

#[tokio::test]
async fn an_ntin_does_not_pass_for_a_gtin() {
    let (server, natcat) = sandbox().await;
    let ntin = server.state().add_foreign_card(gtin(1), "Вода").unwrap();
    let same_digits: Gtin = ntin.as_str().parse().unwrap();
    assert_eq!(natcat.product(&same_digits).await.unwrap(), None);
}

#[tokio::test]
async fn a_listing_has_each_own_card_once_with_its_latest_values() {
    let (server, natcat) = sandbox().await;
    server.state().add_foreign_card(gtin(9), "Чужая");
    let ntin = publish(&natcat, water(1)).await.ntin;
    publish(&natcat, with(water(1), "article", "A-2")).await;
    let mut namesake = water(1);
    namesake.gtin = gtin(2);
    publish(&natcat, namesake).await;
    server.state().set_delays(HOUR);
    accepted(&natcat, water(3)).await;

    let cards: Vec<Product> =
        client(server.url()).list(Listing::all()).try_collect().await.unwrap();
    assert_eq!(cards.iter().map(|card| card.gtin).collect::<Vec<_>>(), [gtin(1), gtin(2)]);
    assert_eq!(cards[0].ntin, ntin);
    assert!(cards[0].attribute("article").is_some());
}

#[tokio::test]
async fn a_look_up_does_not_read_every_completed_request() {
    let (server, natcat) = sandbox().await;
    let gtins = server.state().seed(300, server.now() - 400 * HOUR, HOUR);
    assert_eq!(natcat.cards(&gtins[..1]).await.unwrap().len(), 1);
    assert!(server.requests().len() < 30, "{} requests", server.requests().len());
}

#[tokio::test]
async fn a_card_that_the_search_never_shows_is_still_the_accounts() {
    let (server, natcat) = sandbox().await;
    server.state().set_search_lag(Duration::MAX);
    let ntin = publish(&natcat, water(1)).await.ntin;
    assert_eq!(client(server.url()).cards(&[gtin(1)]).await.unwrap()[0].ntin, ntin);

    // Once it is no longer among the latest, its name leads to it.
    server.state().seed(30, server.now() + HOUR, HOUR);
    assert_eq!(publish(&client(server.url()), water(1)).await.ntin, ntin);
    assert_eq!(server.state().creations(gtin(1)), 1);
}

#[tokio::test]
async fn a_doubtful_reply_never_passes_for_absence() {
    let (server, natcat) = sandbox().await;
    server.script(Fault::html(404).times(2));
    assert_eq!(natcat.product(&gtin(1)).await.unwrap_err().kind(), ErrorKind::Decode);

    let (_server, natcat) = canned(&[("?page=1", r#"{"totalElements":5,"totalPages":1}"#)]).await;
    assert_eq!(natcat.cards(&[gtin(1)]).await.unwrap_err().kind(), ErrorKind::Unavailable);
}
