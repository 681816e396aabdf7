//! A catalog that is slower and stricter than its manual.

use chrono::Utc;
use markirovka_core::{
    ErrorKind, FeedSink, Listing, ProductSource, Stage, Status, Submission, Tracked,
};
use markirovka_kmt::api::{FeedEntry, Format};
use markirovka_sandbox::{Fault, SandboxSigner, kmt::API_KEY};

use crate::{
    clothes::t_shirt,
    publishing::{attribute, changes, publish, stages, submit, texts, water},
    support::{SECOND, client, gtin, long_ago, requests_to, sandbox},
};

#[tokio::test]
async fn blameless_entries_of_a_rejected_feed_are_dropped() {
    let (server, kmt) = sandbox(Format::Json).await;
    let card = publish(&kmt, Submission::create(water(1))).await;
    server.state().set_whole_feed_rejection(true);
    let mut bad = water(3);
    bad.attributes[2] = attribute("2710", &["ВЕДРО"]);
    let update = changes(&card, |it| it.brand = Some("Ключ".into()));
    let items =
        submit(&kmt, &[update, Submission::create(water(2)), Submission::create(bad)]).await;
    assert_eq!(stages(&kmt, &items).await, [Stage::Dropped, Stage::Dropped, Stage::Rejected]);
    assert_eq!(server.state().card_count(), 1);
}

#[tokio::test]
async fn a_card_that_a_late_feed_made_is_followed() {
    let (server, kmt) = sandbox(Format::Json).await;
    server.state().delay_next_feed(600 * SECOND);
    server.state().set_first_read_misses(true);
    server.script(Fault::drop_reply().on("POST", "/v3/feed"));
    let batch = [Submission::create(water(1))];
    assert_eq!(kmt.submit(&batch).await.unwrap_err().kind(), ErrorKind::OutcomeUnknown);
    server.state().delay_next_feed(900 * SECOND);
    let items = submit(&kmt, &batch).await;
    server.advance(900 * SECOND);
    assert_eq!(stages(&kmt, &items).await, [Stage::Signature]);
    assert_eq!(server.state().creations(gtin(1)), 2, "the second entry was refused");
}

#[tokio::test]
async fn what_shows_late_is_still_processing() {
    let (server, kmt) = sandbox(Format::Json).await;
    let card = publish(&kmt, Submission::create(water(1))).await;
    server.state().set_first_read_misses(true);
    let missed = submit(&kmt, &[Submission::create(water(2))]).await;
    assert_eq!(stages(&kmt, &missed).await, [Stage::Processing]);
    assert_eq!(stages(&kmt, &missed).await, [Stage::Signature]);

    server.state().set_first_read_misses(false);
    server.state().set_show_delay(60 * SECOND);
    let update = changes(&card, |it| it.brand = Some("Ключ".into()));
    let items = submit(&kmt, &[update, Submission::create(water(3))]).await;
    assert_eq!(stages(&kmt, &items).await, [Stage::Processing; 2]);
    server.advance(60 * SECOND);
    assert_eq!(stages(&kmt, &items).await, [Stage::Signature; 2]);
}

#[tokio::test]
async fn a_refusal_about_the_account_is_forbidden() {
    let (server, kmt) = sandbox(Format::Json).await;
    for (text, kind) in [
        ("Не подписан договор", ErrorKind::Forbidden),
        ("Недостаточно прав", ErrorKind::Forbidden),
        ("Исчерпан лимит карточек", ErrorKind::Forbidden),
        ("Неправильный формат", ErrorKind::Invalid),
        ("Атрибут 2503: организация не найдена", ErrorKind::Invalid),
    ] {
        server.state().refuse_feeds(Some(text));
        let error = kmt.submit(&[Submission::create(water(1))]).await.unwrap_err();
        assert_eq!(error.kind(), kind, "{text}");
    }
}

#[tokio::test]
async fn a_draft_edit_is_marked_and_is_sent_on_without_a_feed() {
    let (server, kmt) = sandbox(Format::Json).await;
    let seeded = server.state().seed(2, long_ago(), SECOND);
    assert!(server.state().draft_edit(seeded[0], "Правка", Utc::now()));
    let cards = kmt.cards(&seeded).await.unwrap();
    let seen: Vec<_> = cards.iter().map(|it| (it.status.clone(), it.is_pending_edit)).collect();
    assert_eq!(seen, [(Status::Draft, true), (Status::Published, false)]);

    let batch = [changes(&cards[0], |_| ())];
    submit(&kmt, &batch).await;
    let again = submit(&kmt, &batch).await;
    assert_eq!(stages(&kmt, &again).await, [Stage::Signature]);
    let sent = ["/v3/feed", "/v3/feed-moderation"].map(|path| requests_to(&server, path));
    assert_eq!(sent, [0, 1]);
}

#[tokio::test]
async fn the_simulator_can_ignore_part_of_an_update() {
    let (server, kmt) = sandbox(Format::Json).await;
    let card = publish(&kmt, Submission::create(t_shirt(1))).await;
    server.state().freeze_attribute(Some(2483));
    let update = changes(&card, |it| it.attributes = vec![attribute("2483", &["Лён"])]);
    assert_eq!(texts(&publish(&kmt, update).await, "2483"), ["Хлопок 100%"]);
}

#[tokio::test]
async fn a_404_for_a_batch_hides_no_card_and_costs_few_requests() {
    for is_strict in [false, true] {
        let (server, kmt) = sandbox(Format::Json).await;
        server.state().set_strict_reads(is_strict);
        let mut gtins: Vec<_> = (1..=500).map(gtin).collect();
        assert_eq!(kmt.cards(&gtins).await.unwrap(), []);
        assert_eq!(server.requests().len(), 21, "an empty account");

        let seeded = server.state().seed(30, long_ago(), SECOND);
        server.clear_requests();
        assert_eq!(kmt.cards(&gtins).await.unwrap(), []);
        assert!(server.requests().len() <= 24);

        gtins[7] = seeded[29];
        gtins[300] = seeded[3];
        for kmt in [kmt, client(server.url(), API_KEY, Format::Json)] {
            server.clear_requests();
            let cards = kmt.cards(&gtins).await.unwrap();
            assert_eq!(cards.iter().map(|it| it.gtin).collect::<Vec<_>>(), [seeded[29], seeded[3]]);
            assert!(server.requests().len() <= 25);
            let ids = [cards[0].id.clone().unwrap(), "1".to_owned()];
            assert_eq!(kmt.fetch(&ids).await.unwrap().products.len(), 1);
        }
    }
}

#[tokio::test]
async fn a_list_that_refuses_future_dates_is_asked_up_to_now() {
    let (server, kmt) = sandbox(Format::Json).await;
    server.state().set_strict_dates(true);
    server.state().seed(3, long_ago(), SECOND);
    for _ in 0..2 {
        assert_eq!(kmt.index(&Listing::all()).await.unwrap().entries.len(), 3);
    }
    assert_eq!(server.requests().len(), 3);
}

#[tokio::test]
async fn signing_reads_no_card_that_progress_has_just_read() {
    let (server, kmt) = sandbox(Format::Json).await;
    let items = submit(&kmt, &[Submission::create(water(1))]).await;
    kmt.progress(&items).await.unwrap();
    server.clear_requests();
    assert_eq!(kmt.sign(&items, &SandboxSigner::default()).await.unwrap(), [[]]);
    assert_eq!(requests_to(&server, "/v3/feed-product"), 0);
}

#[tokio::test]
async fn gtins_are_issued_up_to_the_months_limit_and_found_again() {
    let (server, kmt) = sandbox(Format::Json).await;
    server.state().set_gtin_limit(5);
    assert_eq!(kmt.issued_gtins().await.unwrap(), []);
    let first = kmt.issue_gtins(2).await.unwrap();
    server.script(Fault::drop_reply());
    assert_eq!(kmt.issue_gtins(2).await.unwrap_err().kind(), ErrorKind::OutcomeUnknown);
    let all = kmt.issued_gtins().await.unwrap();
    assert_eq!((all.len(), &all[..2]), (4, &first[..]));
    assert_eq!(kmt.issue_gtins(2).await.unwrap_err().kind(), ErrorKind::Forbidden);
    server.state().refuse_gtins(Some("Только в ГС1"));
    assert_eq!(kmt.issue_gtins(1).await.unwrap_err().message(), "Только в ГС1");
}

#[tokio::test]
async fn the_row_of_an_issued_gtin_is_no_refusal() {
    let (server, kmt) = sandbox(Format::Json).await;
    server.state().set_first_read_misses(true);
    let entry = FeedEntry::create_industrial("Вода", "Ключ", "2201101100".parse().unwrap());
    let feed = kmt.send_feed(&[entry]).await.unwrap();
    let issued = kmt.feed_status(feed).await.unwrap().issued_gtin(0).unwrap();
    assert!(issued.as_str().starts_with("004"), "{issued}");
    let items = [Tracked::new(issued, Some(markirovka_core::Receipt::new(format!("{feed}:0"))))];
    assert_eq!(stages(&kmt, &items).await, [Stage::Processing]);
    assert_eq!(stages(&kmt, &items).await, [Stage::Draft]);
}

#[tokio::test]
async fn a_state_without_the_newer_fields_opens_and_takes_clothes() {
    fn remove_newer_fields(value: &mut serde_json::Value) {
        if let Some(fields) = value.as_object_mut() {
            let newer = ["behaviour", "permits", "is_acknowledged", "got_gtin", "is_industrial"];
            fields.retain(|name, _| !newer.contains(&name.as_str()));
            fields.values_mut().for_each(remove_newer_fields);
        } else if let Some(items) = value.as_array_mut() {
            items.iter_mut().for_each(remove_newer_fields);
        }
    }
    let (server, kmt) = sandbox(Format::Json).await;
    publish(&kmt, Submission::create(water(1))).await;
    let mut saved = serde_json::to_value(&*server.state()).unwrap();
    remove_newer_fields(&mut saved);
    *server.state() = serde_json::from_str(&saved.to_string()).unwrap();
    publish(&kmt, Submission::create(t_shirt(2))).await;
    assert_eq!(server.state().card_count(), 2);
}
