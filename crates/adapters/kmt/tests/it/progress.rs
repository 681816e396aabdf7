//! Feed statuses that the sandbox does not give.

use markirovka_core::{FeedSink, Receipt, Stage, Tracked};
use markirovka_testkit::{Canned, Fixture};
use serde_json::json;

use crate::support::{canned, gtin, result};

/// The stage and the messages of the first two entries of a feed, whose cards are absent.
async fn entries(status: Canned) -> Vec<(Stage, Vec<String>)> {
    let (server, kmt) = canned(Canned::json(404, "")).await;
    server.aside("feed-status", status);
    let items = [0, 1].map(|at| Tracked::new(gtin(at + 1), Some(Receipt::new(format!("7:{at}")))));
    let progress = kmt.progress(&items).await.unwrap().into_iter();
    progress.map(|it| (it.stage, it.problems.iter().map(ToString::to_string).collect())).collect()
}

#[tokio::test]
async fn a_blameless_entry_of_a_rejected_feed_can_be_sent_again() {
    let reply = Fixture::named("kmt", "feed-status", "manual-rejected.200.json").reply();
    let entries = entries(reply).await;
    assert!(entries[0].1[0].starts_with("Указанный ТН ВЭД"), "{entries:?}");
    assert_eq!((entries[0].0, entries[1].0), (Stage::Rejected, Stage::Dropped));
}

#[tokio::test]
async fn comments_are_matched_by_position_and_said_once() {
    let reply = Fixture::named("kmt", "feed-status", "manual-moderated.200.json").reply();
    let rejected = (Stage::Rejected, vec!["2716: Неверный объем".to_owned()]);
    assert_eq!(entries(reply).await, [rejected.clone(), rejected]);
}

#[tokio::test]
async fn a_fault_of_the_whole_feed_is_every_entrys() {
    let details = json!({"items": [], "commonError": {"code": 1, "text": "Сбой"}});
    let status = json!({"feed_id": 7, "status": "Rejected", "error_details": details});
    assert_eq!(entries(result(status)).await, vec![(Stage::Rejected, vec!["Сбой".to_owned()]); 2]);

    let silent = entries(result(json!({"feed_id": 7, "status": "Rejected"}))).await;
    assert!(
        silent.iter().all(|(stage, messages)| *stage == Stage::Rejected && messages.len() == 1)
    );
}

#[tokio::test]
async fn a_card_is_not_absent_while_its_feed_may_yet_make_it() {
    for (state, stage) in
        [("Received", Stage::Processing), ("Queued", Stage::Processing), ("Signed", Stage::Absent)]
    {
        assert_eq!(entries(result(json!({"feed_id": 7, "status": state}))).await[0].0, stage);
    }
    assert_eq!(entries(Canned::json(404, "")).await[0].0, Stage::Absent, "a forgotten feed");
}

#[tokio::test]
async fn the_items_of_a_rejected_feed_are_its_reasons() {
    let status = |item| result(json!({"feed_id": 7, "status": "Rejected", "item": [item]}));
    let rejected = (Stage::Rejected, vec!["2716: Неверный объем".to_owned()]);
    let named = json!({"id": 1, "attribute_id": "2716", "message": "Неверный объем"});
    assert_eq!(entries(status(named)).await, [(Stage::Dropped, Vec::new()), rejected.clone()]);
    let nameless = json!({"attribute_id": "2716", "message": "Неверный объем"});
    assert_eq!(entries(status(nameless)).await, [rejected.clone(), rejected]);
}

#[tokio::test]
async fn a_comment_on_a_package_comes_back_to_its_card() {
    let card = json!({"good_id": 5, "good_detailed_status": ["errors"]});
    let (server, kmt) = canned(result(json!([card]))).await;
    let comment = json!({"gtin": gtin(2), "good_id": "5", "message": "Неверный вес короба"});
    let status = json!({"feed_id": 7, "status": "Moderated", "item": [comment]});
    server.aside("feed-status", result(status));
    let progress = kmt.progress(&[Tracked::new(gtin(1), Some(Receipt::new("7:0")))]).await.unwrap();
    assert_eq!(progress[0].problems[0].message, "Неверный вес короба");
}

#[tokio::test]
async fn a_new_card_of_a_rejected_feed_keeps_its_reason_unless_it_has_moved_on() {
    for (card_status, stage, reasons) in [
        ("errors", Stage::Rejected, vec!["Неверный объем"]),
        ("draft", Stage::Rejected, vec!["Неверный объем"]),
        ("notsigned", Stage::Signature, vec![]),
    ] {
        let card = json!({"good_id": 5, "good_detailed_status": [card_status]});
        let (server, kmt) = canned(result(json!([card]))).await;
        let row = json!({"id": 0, "attribute_id": "2716", "message": "Неверный объем"});
        let status = json!({"feed_id": 7, "status": "Rejected", "item": [row]});
        server.aside("feed-status", result(status));
        let items = [Tracked::new(gtin(1), Some(Receipt::new("7:0:new")))];
        let progress = kmt.progress(&items).await.unwrap().remove(0);
        let messages: Vec<_> = progress.problems.iter().map(|it| it.message.as_str()).collect();
        assert_eq!((progress.stage, messages), (stage, reasons), "{card_status}");
    }
}
