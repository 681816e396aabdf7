//! Writes to a catalog that fail, show late, or change nothing.

use std::time::Duration;

use chrono::Utc;
use markirovka::{
    Descriptions, Image, ImageView, ProductSource, Property,
    workflows::{Action, State},
};
use markirovka_sandbox::Fault;
use markirovka_tests::rig::{KmtRig, Place, gtin, sample};

use crate::publish::{count, problems, standings, with};

const HOUR: Duration = Duration::from_secs(3600);

fn pictured(mut products: Descriptions, row: usize, url: &str) -> Descriptions {
    products.items[row].product.images = vec![Image::new(ImageView::Front, url)];
    products
}

fn many(count: u32) -> Descriptions {
    let first = sample(1).items.remove(0);
    let copy = |number| {
        let mut item = first.clone();
        item.product.gtin = gtin(1_000 + number);
        item.product.packaging.clear();
        item
    };
    (0..count).map(copy).collect()
}

#[tokio::test]
async fn a_picture_whose_update_failed_is_sent_next_time() {
    let (kmt, place) = (KmtRig::start().await, Place::file());
    let publisher = place.publisher([kmt.target()]).await;
    assert!(
        publisher
            .publish_and_wait(&pictured(sample(1), 0, "https://example.com/a.jpg"))
            .await
            .unwrap()
            .is_success()
    );
    let before = kmt.client.product(&gtin(1)).await.unwrap().unwrap().images;

    let changed = pictured(sample(1), 0, "https://example.com/b.jpg");
    kmt.server.script(Fault::status(403).on("POST", "/feed"));
    assert!(!publisher.publish(&changed).await.unwrap().is_success());
    assert_eq!(
        standings(&publisher.publish_and_wait(&changed).await.unwrap()),
        [(Action::Update, State::Published)]
    );
    assert_ne!(kmt.client.product(&gtin(1)).await.unwrap().unwrap().images, before);
    assert_eq!(
        standings(&publisher.plan(&changed).await.unwrap()),
        [(Action::Unchanged, State::Published)]
    );
}

#[tokio::test]
async fn an_update_that_changes_nothing_is_sent_once_and_then_named() {
    let (kmt, place) = (KmtRig::start().await, Place::file());
    let publisher = place.publisher([kmt.target()]).await;
    assert!(publisher.publish_and_wait(&sample(1)).await.unwrap().is_success());
    kmt.server.state().freeze_attribute(Some(2483));
    kmt.server.clear_requests();
    let changed = with(sample(1), 0, Property::named("Состав", "Вода и соль"));
    for _ in 0..2 {
        let outcome = publisher.publish_and_wait(&changed).await.unwrap();
        assert!(problems(&outcome)[0].contains("still differs in the same way"), "{outcome:#?}");
        assert_eq!(outcome.lines[0].values[0].new_value(), "Вода и соль");
    }
    assert_eq!(count(&kmt.server, "POST", "/feed"), 1);
}

#[tokio::test]
async fn an_update_is_not_published_before_the_card_shows_it() {
    let (kmt, place) = (KmtRig::start().await, Place::file());
    let publisher = place.publisher([kmt.target()]).await;
    assert!(publisher.publish_and_wait(&sample(1)).await.unwrap().is_success());
    kmt.server.state().set_show_delay(HOUR);
    let changed = with(sample(1), 0, Property::named("Состав", "Вода и соль"));
    assert_eq!(
        standings(&publisher.publish(&changed).await.unwrap()),
        [(Action::Update, State::Processing)]
    );
    assert_eq!(publisher.status().await.unwrap().lines[0].state, State::Processing);
    kmt.server.advance(HOUR);
    assert_eq!(
        publisher.publish_and_wait(&changed).await.unwrap().lines[0].state,
        State::Published
    );
}

#[tokio::test]
async fn a_colleagues_draft_is_neither_sent_on_nor_signed() {
    let (kmt, place) = (KmtRig::start().await, Place::file());
    let publisher = place.publisher([kmt.target()]).await;
    assert!(publisher.publish_and_wait(&sample(1)).await.unwrap().is_success());
    assert!(kmt.server.state().draft_edit(gtin(1), "Недописанное имя", Utc::now()));
    kmt.server.clear_requests();
    let outcome = publisher.publish_and_wait(&sample(1)).await.unwrap();
    assert!(
        problems(&outcome)[0].contains("a draft edit that this store did not make"),
        "{outcome:#?}"
    );
    let is_write = |path: &str| {
        path.contains("feed") && !path.contains("feed-product") && !path.contains("status")
    };
    assert!(
        !kmt.server
            .requests()
            .iter()
            .any(|request| is_write(&request.path) || request.path.contains("sign"))
    );
}

#[tokio::test]
async fn the_blameless_rows_of_a_rejected_feed_are_sent_again_at_once() {
    let (kmt, place) = (KmtRig::start().await, Place::file());
    kmt.server.state().set_whole_feed_rejection(true);
    let products = pictured(sample(3), 1, "https://pictures.invalid/a.jpg");
    let outcome = place.publisher([kmt.target()]).await.publish(&products).await.unwrap();
    let states: Vec<_> = outcome.lines.iter().map(|line| line.state).collect();
    assert_eq!(states, [State::Published, State::Rejected, State::Published], "{outcome:#?}");
}

#[tokio::test]
async fn a_refusal_of_the_account_stops_within_twenty_feeds_and_blames_no_card() {
    let (kmt, place) = (KmtRig::start().await, Place::file());
    let publisher = place.publisher([kmt.target()]).await;
    kmt.server.state().refuse_feeds(Some("Операция временно невозможна"));
    let outcome = publisher.publish(&many(100)).await.unwrap();
    assert_eq!(
        (
            outcome.failures.len(),
            problems(&outcome).iter().filter(|it| it.starts_with("kmt")).count()
        ),
        (1, 0)
    );
    assert!(count(&kmt.server, "POST", "/feed") <= 20);
    assert!(publisher.status().await.unwrap().lines.iter().all(|line| line.state == State::Absent));

    kmt.server.state().refuse_feeds(None);
    assert_eq!(
        standings(&publisher.publish(&many(100)).await.unwrap()),
        [(Action::Create, State::Published); 100]
    );
}
