use markirovka_core::{FeedSink, Language, Product, ProductSource, Stage, Status};

use crate::support::*;

fn new_article() -> Product {
    with(Product::new(gtin(1)), "article", "A-2")
}

#[tokio::test]
async fn an_edit_keeps_the_card_its_ntin_and_its_other_values() {
    let (server, natcat) = sandbox().await;
    let ntin = publish(&natcat, water(1)).await.ntin.unwrap();
    let before = natcat.product(&gtin(1)).await.unwrap().unwrap();
    server.state().set_delays(HOUR);
    writes(&server);

    let item = accepted(&natcat, new_article()).await;
    assert_eq!(writes(&server), ["edit-product", "update", "moderation"]);
    let pending = natcat.cards(&[gtin(1)]).await.unwrap().remove(0);
    assert_eq!((pending.status, pending.is_pending_edit), (Status::Moderation, true));

    server.advance(HOUR);
    assert_eq!(progress(&natcat, &item).await.ntin, Some(ntin));
    let after = client(server.url()).product(&gtin(1)).await.unwrap().unwrap();
    assert_eq!((&after.id, &after.names), (&before.id, &before.names));
    assert_eq!(after.attributes.len(), before.attributes.len() + 1);
    assert_eq!(server.state().card_value(ntin, "article").as_deref(), Some("A-2"));
    assert_eq!(server.state().card_count(), 1);
}

#[tokio::test]
async fn names_and_tnved_cannot_change_after_publication() {
    let (server, natcat) = sandbox().await;
    publish(&natcat, water(1)).await;
    writes(&server);
    let mut changed = water(1);
    changed.names.insert(Language::Ru, "Другая".to_owned());
    changed.names.insert(Language::Kk, "Басқа".to_owned());
    changed.tnved = Some("2201101900".parse().unwrap());
    let expected = ["name", r#"column "name:kk""#, "tnved"]
        .map(|place| format!("{place}: it cannot change after the card is published"));
    assert_eq!(refused(&natcat, changed).await, expected);
    assert_eq!(writes(&server), [""; 0]);
}

#[tokio::test]
async fn an_old_card_gets_its_category_back() {
    let (server, natcat) = sandbox().await;
    publish(&natcat, water(1)).await;
    assert!(server.state().drop_category(gtin(1)));
    assert_eq!(publish(&natcat, new_article()).await.stage, Stage::Published);
}

#[tokio::test]
async fn an_extended_card_is_not_edited() {
    let (server, natcat) = sandbox().await;
    publish(&natcat, water(1)).await;
    assert!(server.state().extend_card(gtin(1)));
    let problems = refused(&client(server.url()), new_article()).await;
    assert!(problems[0].contains("is an extended card"), "{problems:?}");
}

#[tokio::test]
async fn a_gtin_that_gains_a_second_card_says_whose_each_is() {
    let (server, natcat) = sandbox().await;
    let ours = publish(&natcat, water(1)).await.ntin.unwrap();
    let theirs = server.state().add_foreign_card(gtin(1).shortest(), "Вода").unwrap();
    let both = format!("2 cards: NTIN {ours} (this account's), NTIN {theirs} (someone else's)");

    let card = natcat.product(&gtin(1)).await.unwrap().unwrap();
    assert_eq!(card.ntin, Some(ours));
    assert!(refused(&natcat, new_article()).await[0].contains(&both));
}

#[tokio::test]
async fn a_draft_that_edits_someone_elses_card_is_not_sent_on() {
    let (server, natcat) = sandbox().await;
    let theirs = server.state().add_foreign_card(gtin(1), &name(1)).unwrap();
    natcat.edit_card(theirs).await.unwrap();
    writes(&server);
    assert!(refused(&natcat, water(1)).await[0].contains("someone else's"));
    assert_eq!(writes(&server), [""; 0]);
}

#[tokio::test]
async fn an_untouched_copy_of_the_card_is_no_pending_edit_and_serves_the_next_one() {
    let (server, natcat) = sandbox().await;
    let ntin = publish(&natcat, water(1)).await.ntin.unwrap();
    assert!(server.state().drop_category(gtin(1)));
    natcat.edit_card(ntin).await.unwrap();
    let card = natcat.cards(&[gtin(1)]).await.unwrap().remove(0);
    assert_eq!((card.status, card.is_pending_edit), (Status::Published, false));

    writes(&server);
    accepted(&natcat, water(1)).await;
    assert_eq!(publish(&natcat, new_article()).await.stage, Stage::Published);
    assert_eq!(writes(&server), ["update", "moderation"]);
}
