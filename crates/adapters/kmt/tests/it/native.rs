//! Batching, streams and ETags of the native methods.

use futures::{StreamExt, TryStreamExt};
use markirovka_core::{ErrorKind, Gtin};
use markirovka_kmt::api::*;
use markirovka_sandbox::Fault;
use markirovka_testkit::Fixture;

use crate::support::{SECOND, canned, gtin, long_ago, requests_to, sandbox};

fn draft(number: usize) -> FeedEntry {
    FeedEntry::create(
        gtin(number),
        "Вода",
        format!("Марка {number}"),
        "2201101100".parse().unwrap(),
    )
}

#[tokio::test]
async fn reads_are_batched_inside_the_limits() {
    let (server, kmt) = sandbox(Format::Xml).await;
    let seeded = server.state().seed(120, long_ago(), SECOND);
    let absent: Vec<_> = (1..=30).map(gtin).collect();
    let cards =
        kmt.own_cards(&CardQuery::gtins([&seeded[..], &absent, &seeded].concat())).await.unwrap();
    assert_eq!(cards.iter().filter_map(Card::gtin).collect::<Vec<_>>(), seeded);
    assert_eq!(requests_to(&server, "/v3/feed-product"), 6);

    let check = kmt.mark_check(&seeded, &["2201101100"; 81]).await.unwrap();
    assert_eq!((check.gtins.len(), check.tnveds.len()), (120, 81));
    assert_eq!(requests_to(&server, "/v3/mark-check"), 3);
}

#[tokio::test]
async fn streams_cross_pages() {
    let (server, kmt) = sandbox(Format::Json).await;
    server.state().seed(250, long_ago(), SECOND);
    let rows = kmt.card_list(ListQuery::default().from(long_ago()).limit(100).offset(20));
    assert_eq!(rows.try_collect::<Vec<_>>().await.unwrap().len(), 230);
    assert_eq!(kmt.etags(ETagQuery::default()).try_collect::<Vec<_>>().await.unwrap().len(), 250);

    kmt.send_feed(&(1..=4).map(draft).collect::<Vec<_>>()).await.unwrap();
    let brands = kmt.brands(BrandQuery::default().name("Марка").limit(2)).map_ok(|it| it.name);
    assert_eq!(
        brands.try_collect::<Vec<_>>().await.unwrap(),
        ["Марка 1", "Марка 2", "Марка 3", "Марка 4"]
    );
}

#[tokio::test]
async fn a_stream_ends_when_the_service_ignores_the_offset() {
    let (_server, kmt) =
        canned(Fixture::named("kmt", "brands", "manual-example.200.json").reply()).await;
    let mut brands: Vec<_> = kmt.brands(BrandQuery::default().limit(4)).collect().await;
    assert_eq!((brands.pop().unwrap().unwrap_err().kind(), brands.len()), (ErrorKind::Decode, 4));
}

#[tokio::test]
async fn an_etag_spares_a_read_until_the_card_changes() {
    let (server, kmt) = sandbox(Format::Json).await;
    let gtins = server.state().seed(1, long_ago(), SECOND);
    let query = CardQuery::gtins(gtins.clone());
    let first = kmt.published_cards_if_changed(&query, None).await.unwrap().unwrap();
    let listed = kmt.etags_page(&ETagQuery::default()).await.unwrap().cards.remove(0);
    for known in [&first.etag, &listed.etag] {
        assert_eq!(kmt.published_cards_if_changed(&query, known.as_ref()).await.unwrap(), None);
    }
    server.state().edit_card(gtins[0], "Новое имя", None);
    let second =
        kmt.published_cards_if_changed(&query, first.etag.as_ref()).await.unwrap().unwrap();
    assert_eq!(second.value[0].name.as_deref(), Some("Новое имя"));

    server.state().delete_card(gtins[0]);
    let gone = kmt.published_cards_if_changed(&query, second.etag.as_ref()).await.unwrap();
    assert_eq!(gone.map(|it| it.value), Some(Vec::new()), "a deletion is a change");

    let all = CategoryQuery::default();
    let tree = kmt.categories_if_changed(&all, None).await.unwrap().unwrap();
    assert_eq!(kmt.categories_if_changed(&all, tree.etag.as_ref()).await.unwrap(), None);
}

#[tokio::test]
async fn many_entries_go_in_several_feeds_and_stop_at_an_error() {
    let (server, kmt) = sandbox(Format::Json).await;
    let entries: Vec<_> = (1..=1100).map(draft).collect();
    assert_eq!(kmt.send_feed(&entries).await.unwrap_err().kind(), ErrorKind::TooLarge);
    server.script(Fault::drop_reply().on("POST", "/v3/feed").after(1));
    let sent = kmt.send_feeds(&entries).map(|it| it.map(|it| it.entries).map_err(|it| it.kind()));
    assert_eq!(sent.collect::<Vec<_>>().await, [Ok(0..500), Err(ErrorKind::OutcomeUnknown)]);
    assert_eq!(server.state().card_count(), 1000);
}

#[tokio::test]
async fn generated_gtins_go_into_a_feed() {
    let (server, kmt) = sandbox(Format::Xml).await;
    let drafts = kmt.generate_gtins(1).await.unwrap();
    assert_eq!(kmt.generated_gtins().await.unwrap(), drafts);
    let gtin: Gtin = drafts.gtins[0].gtin().unwrap();
    let entry = FeedEntry::create(gtin, "Вода", "Ключ", "2201101100".parse().unwrap());
    let feed = kmt.send_feed(&[entry]).await.unwrap();
    assert_eq!(kmt.feed_status(feed).await.unwrap().state, FeedState::Received);
    assert_eq!(server.state().card_status(gtin), Some("draft"));
    assert_eq!(kmt.generate_gtins(100).await.unwrap_err().kind(), ErrorKind::Invalid);
}

#[tokio::test]
async fn what_the_service_would_refuse_is_not_sent() {
    let (server, kmt) = sandbox(Format::Xml).await;
    let mut hollow = draft(1).for_moderation();
    hollow.is_set = true;
    let mut local = EntryPhoto::new(PhotoKind::Front, "https://shop.example/1.jpg");
    local.identifier = Some((IdentifierKind::Sku, "А-17".into()));
    let entries = [
        hollow,
        draft(1).photo(local),
        draft(1).photo(EntryPhoto::new(PhotoKind::Undefined, "https://shop.example/1.jpg")),
        FeedEntry::default(),
        draft(1).name(" "),
        draft(1).name("a\u{1d}b"),
        draft(1).kpved("11.07.11"),
        draft(1).set_member(gtin(2), 0),
        draft(1).attribute(EntryAttribute::new(2483, "")),
        draft(1).attribute(EntryAttribute::new(2630, "Россия")),
        draft(1).attribute(EntryAttribute::new(23557, "ЕАЭС № RU Д-RU.РА01.В.10001/25")),
        draft(1).attribute(EntryAttribute::delete(2483).value("Вода")),
        draft(1).package(EntryPackage::new(gtin(2), Level::Pallet, 100)),
        draft(1).photo(EntryPhoto::new(PhotoKind::Front, "bottle.png")),
        FeedEntry::update(1).photo(EntryPhoto::new(PhotoKind::Front, "https://shop.example/1.jpg")),
    ];
    for entry in entries {
        let error = kmt.send_feed(&[draft(9), entry.clone()]).await.unwrap_err();
        assert_eq!(
            (error.kind(), error.operation()),
            (ErrorKind::Invalid, Some("feed")),
            "{entry:?}"
        );
    }
    let late: Vec<_> = (1..=500).map(draft).chain([draft(501).name("a\u{1d}b")]).collect();
    let both = CategoryQuery::default().category_id(1).tnved("2201".parse().unwrap());
    let errors = [
        kmt.send_feed(&[]).await.err(),
        kmt.send_feeds(&late).try_next().await.err(),
        kmt.generate_gtins(0).await.err(),
        kmt.mark_check(&[], &["22;01"]).await.err(),
        kmt.categories(&both).await.err(),
        kmt.attributes(&AttributeQuery::default().need(Need::Mandatory)).await.err(),
        kmt.brands_page(&BrandQuery::default().limit(0)).await.err(),
        kmt.card_list_page(&ListQuery::default().limit(1001)).await.err(),
        kmt.resized_image(&ImageQuery::new("https://shop.example/1.jpg", 99, 100)).await.err(),
        kmt.published_cards_if_changed(&CardQuery::ids(0..26), None).await.err(),
    ];
    assert_eq!(errors.map(|it| it.map(|it| it.kind())), [Some(ErrorKind::Invalid); 10]);
    assert_eq!(server.requests().len(), 0);
}

#[tokio::test]
async fn feeds_are_split_by_size_too() {
    let reply = Fixture::named("kmt", "feed", "manual-example.200.json").reply();
    let (_server, kmt) = canned(reply).await;
    let entries = [1, 2].map(|number| draft(number).name("x".repeat(12_600_000)));
    let sent: Vec<_> =
        kmt.send_feeds(&entries).map_ok(|it| it.entries).try_collect().await.unwrap();
    assert_eq!(sent, [0..1, 1..2]);
}
