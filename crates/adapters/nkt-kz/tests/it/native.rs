use futures::TryStreamExt;
use markirovka_core::{Connection, ErrorKind, FeedSink, RawRequest};
use markirovka_nkt_kz::api::*;
use markirovka_sandbox::{Fault, SandboxSigner, nkt::IIN};
use proptest::{
    strategy::{Strategy, ValueTree},
    test_runner::TestRunner,
};

use crate::support::{FORMATS, MINUTE, calls, entry, gtin, long_ago, start, start_with};

const PHOTO: &str = "https://example.com/a.jpg?size=1&side=front";

#[tokio::test]
async fn a_card_goes_from_draft_to_published_in_either_format() {
    let mut published = Vec::new();
    for format in FORMATS {
        let (_server, nkt) = start_with(format).await;
        let code = nkt.generate_gtins(1).await.unwrap().gtins[0].gtin().unwrap();
        assert_eq!(nkt.generated_gtins().await.unwrap().gtins[0].gtin(), Some(code));

        let mut draft = entry(0).category(31001).photo(EntryPhoto::new(PhotoKind::Left, PHOTO));
        draft.gtin = Some(code);
        draft.packages = vec![EntryPackage::trade_unit(code)];
        let feed = nkt.send_feed(&[draft.name("Вода <«Бұлақ»> & Co")]).await.unwrap();
        let query = CardQuery::gtins([code]);
        assert_eq!(nkt.own_cards(&query).await.unwrap()[0].detailed_status, [CardStatus::Draft]);
        assert_eq!(nkt.published_cards(&query).await.unwrap(), []);

        let id = nkt.send_gtin_to_moderation(code, IIN).await.unwrap().id;
        assert_eq!(nkt.send_to_moderation(id).await.unwrap_err().kind(), ErrorKind::Invalid);
        let outcome = nkt.sign_cards(&DocumentQuery::ids([id]), &SandboxSigner::default()).await;
        assert_eq!(outcome.unwrap().signed, [id]);
        assert_eq!(nkt.feed_status_verbose(feed).await.unwrap().state, FeedState::Signed);

        let short = nkt.short_cards(&query).await.unwrap();
        assert_eq!(short[0].producer_tax_id.as_deref(), Some(IIN));
        let jpeg = nkt.resized_image(&ImageQuery::new(PHOTO, 120, 100)).await.unwrap();
        assert!(jpeg.ends_with(b"\xff\xd9"));
        let card = nkt.published_cards(&query).await.unwrap().remove(0);
        assert_eq!(card.name.as_deref(), Some("Вода <«Бұлақ»> & Co"));
        published.push((card.identifiers, card.attributes, card.photos[0].urls.clone()));
    }
    assert_eq!(published[0], published[1]);
}

#[tokio::test]
async fn any_text_survives_a_feed_and_a_read_in_either_format() {
    let mut runner = TestRunner::new(markirovka_testkit::seeded(1));
    let strategy = "Я(\\PC|[<>&'\"\r\n\t ]|]]>|&amp;|<item>){0,20}я";
    let names: Vec<_> =
        (0..60).map(|_| strategy.new_tree(&mut runner).unwrap().current()).collect();
    for format in FORMATS {
        let (_server, nkt) = start_with(format).await;
        let feed: Vec<_> =
            (1..).zip(&names).map(|(number, name)| entry(number).name(name)).collect();
        nkt.send_feed(&feed).await.unwrap();
        let mut rows = nkt.card_list_page(&ListQuery::default()).await.unwrap().cards;
        rows.sort_by_key(|row| row.id);
        let read: Vec<_> = rows.into_iter().filter_map(|row| row.name).collect();
        assert_eq!(read, names.iter().map(|name| nkt.stored_text(name)).collect::<Vec<_>>());
    }
}

#[tokio::test]
async fn a_read_that_has_not_changed_is_free() {
    let (server, nkt) = start().await;
    let query = CardQuery::gtins(server.state().seed(1, long_ago(), MINUTE));
    let card = nkt.published_cards_if_changed(&query, None).await.unwrap().unwrap().etag;
    let tree = nkt.categories_if_changed(None).await.unwrap().unwrap().etag;
    let brands = nkt.brands_if_changed(None).await.unwrap().unwrap().etag;
    let listed = nkt.etags_page(&ETagQuery::default()).await.unwrap().cards.remove(0).etag;

    assert_eq!(nkt.published_cards_if_changed(&query, card.as_ref()).await.unwrap(), None);
    assert_eq!(nkt.published_cards_if_changed(&query, listed.as_ref()).await.unwrap(), None);
    assert_eq!(nkt.categories_if_changed(tree.as_ref()).await.unwrap(), None);
    assert_eq!(nkt.brands_if_changed(brands.as_ref()).await.unwrap(), None);
    assert_eq!(nkt.health().await.unwrap().quotas[0].used, 5);

    server.state().edit_card(query.gtins[0], "Другое имя", None);
    let changed = nkt.published_cards_if_changed(&query, card.as_ref()).await.unwrap().unwrap();
    assert_eq!(changed.value[0].name.as_deref(), Some("Другое имя"));
}

#[tokio::test]
async fn lists_are_streams_and_their_dates_are_kazakh_time() {
    let (server, nkt) = start().await;
    server.state().seed(1001, long_ago(), MINUTE);
    let rows: Vec<_> = nkt.card_list(ListQuery::default()).try_collect().await.unwrap();
    let etags: Vec<_> = nkt.etags(ETagQuery::default().owner_iin(IIN)).try_collect().await.unwrap();
    assert_eq!((rows.len(), calls(&server, "product-list")), (1001, 2));
    assert_eq!((etags.len(), calls(&server, "etagslist")), (1001, 11));

    let between = ListQuery::default().from(long_ago()).to(long_ago() + 3 * MINUTE);
    assert_eq!(nkt.card_list_page(&between).await.unwrap().total, 2);
}

#[tokio::test]
async fn the_need_of_an_attribute_is_stated_only_for_a_category() {
    let (_server, nkt) = start().await;
    let by_code = AttributeQuery::default().tnved("3303".parse().unwrap());
    let by_category = AttributeQuery::default().category_id(30570);
    for (query, stated) in [(by_code, None), (by_category, Some(Need::Mandatory))] {
        let mandatory = nkt.attributes(&query.need(Need::Mandatory)).await.unwrap();
        assert_eq!(mandatory.into_iter().find(|it| it.id == 2716).unwrap().need, stated);
    }
}

#[tokio::test]
async fn requests_are_cut_to_the_limits() {
    let (server, nkt) = start().await;
    let entries: Vec<_> = (1..=26).map(|number| entry(number).for_moderation()).collect();
    nkt.send_feed(&entries).await.unwrap();
    let query = DocumentQuery::gtins((1..=26).map(gtin));
    assert_eq!(nkt.sign_cards(&query, &SandboxSigner::default()).await.unwrap().signed.len(), 26);
    assert_eq!(nkt.published_cards(&CardQuery::gtins((1..=3).map(gtin))).await.unwrap().len(), 3);
    let codes: Vec<_> = (1..=100).map(gtin).collect();
    assert_eq!(nkt.mark_check(&codes, &["3303"]).await.unwrap().gtins.len(), 100);
    let sent = ["feed-product-document", "feed-product-sign", "product", "mark-check"];
    assert_eq!(sent.map(|name| calls(&server, name)), [2, 2, 3, 2]);

    let many = vec![FeedEntry::update(1); 5001];
    assert_eq!(nkt.send_feed(&many).await.unwrap_err().kind(), ErrorKind::TooLarge);
    let feeds: Vec<_> = nkt.send_feeds(&many).map_ok(|it| it.entries).try_collect().await.unwrap();
    assert_eq!(feeds, [0..5000, 5000..5001]);
}

#[tokio::test]
async fn what_the_catalog_would_refuse_is_not_sent() {
    let (server, nkt) = start().await;
    let mut without_kpved = entry(1);
    without_kpved.kpved = None;
    let by_text = FeedEntry::update(1).attribute(EntryAttribute::delete(36).value("БЕЛЫЙ"));
    let errors = [
        nkt.send_feed(&[without_kpved]).await.unwrap_err(),
        nkt.send_feed(&[by_text]).await.unwrap_err(),
        nkt.card_list_page(&ListQuery::default().limit(1001)).await.unwrap_err(),
        nkt.attributes(&AttributeQuery::default().need(Need::Mandatory)).await.unwrap_err(),
        nkt.published_cards_if_changed(&CardQuery::ids([1, 2]), None).await.unwrap_err(),
        nkt.resized_image(&ImageQuery::new(PHOTO, 99, 100)).await.unwrap_err(),
    ];
    assert!(errors.iter().all(|error| error.kind() == ErrorKind::Invalid), "{errors:?}");
    assert_eq!(server.requests().len(), 0);
}

#[tokio::test]
async fn after_a_408_a_read_is_repeated_and_a_write_is_not() {
    let (server, nkt) = start().await;
    server.script(Fault::status(408).on("GET", "/v3/brands"));
    server.script(Fault::status(408).after_acting().on("POST", "/v3/feed"));
    assert!(!nkt.brands().await.unwrap().is_empty());
    assert_eq!(nkt.send_feed(&[entry(1)]).await.unwrap_err().kind(), ErrorKind::OutcomeUnknown);
    assert_eq!((calls(&server, "brands"), server.state().creations(gtin(1))), (2, 1));
}

#[tokio::test]
async fn raw_requests_know_which_gets_write() {
    let (_server, nkt) = start().await;
    let writes = |path| nkt.writes(&RawRequest::new("GET", path));
    assert!(writes("/v3/feed-moderation?good_id=1") && writes("/v3/generate-gtins"));
    assert!(!writes("/v3/product-list") && writes("/v4/product-list"));
    assert_eq!(nkt.raw(RawRequest::new("GET", "/v3/categories")).await.unwrap().status, 200);
}
