use markirovka_nkt_kz::{Nkt, api::*};
use markirovka_testkit::{Contract, SECRET};

use crate::support::{entry, gtin, long_ago};

fn full_feed() -> Vec<FeedEntry> {
    let tnved = || "3303".parse().unwrap();
    let mut shelf_photo =
        EntryPhoto::new(PhotoKind::Facing, "https://example.com/f.jpg").party_id(7);
    shelf_photo.identifier = Some((IdentifierKind::Sku, "A-17".into()));
    vec![
        entry(1)
            .for_moderation()
            .category(31001)
            .package(EntryPackage::new(gtin(2), Level::Box, 12).unit("шт"))
            .attribute(
                EntryAttribute::new(13763, gtin(1).as_str()).value_type("gtin").package(gtin(2)),
            )
            .photo(
                EntryPhoto::new(PhotoKind::Front, "https://example.com/a.jpg").of_package(gtin(1)),
            )
            .photo(EntryPhoto::series(["https://example.com/1.jpg", "https://example.com/2.jpg"]))
            .photo(shelf_photo),
        FeedEntry::create_technical("Духи <№ 5> & Co", "Марка", tnved()).kpved("20.42.11"),
        FeedEntry::create(gtin(3), "Набор", "Марка", tnved())
            .kpved("20.42.11")
            .set_member(gtin(1), 2),
        FeedEntry::update(1_939_447).attribute(EntryAttribute::delete(15290).value_id(36_647_420)),
    ]
}

fn contract() -> Contract<Nkt> {
    let search = || CardQuery::gtins([gtin(1)]).product_name("Пирожное & чай").category_id(3423);
    let known = || ETag::new("32b3502ff24f7c30");
    Contract::new("nkt", |setup| {
        let format = if setup.xml { Format::Xml } else { Format::Json };
        let builder = Nkt::builder().environment(setup.environment).http(setup.http).format(format);
        builder.api_key(SECRET).supplier_key("key-of-the-owner").build().unwrap()
    })
    .operation(
        "feed-product",
        |nkt| async move { nkt.own_cards(&CardQuery::gtins([gtin(1)])).await },
    )
    .operation("feed-product", |nkt| async move { nkt.own_cards(&CardQuery::ids([501])).await })
    .operation("product", move |nkt| async move {
        nkt.published_cards(&search().supplier_id(5).party_id(7)).await
    })
    .operation("product", move |nkt| async move {
        nkt.published_cards_if_changed(&CardQuery::ids([3]), Some(&known())).await
    })
    .operation("short-product", move |nkt| async move { nkt.short_cards(&search()).await })
    .operation("short-product", move |nkt| async move {
        nkt.short_cards_if_changed(&CardQuery::ids([3]), Some(&known())).await
    })
    .operation("product-list", |nkt| async move {
        let period = ListQuery::default().from(long_ago()).to(long_ago() + chrono::Days::new(45));
        nkt.card_list_page(&period.limit(1000).offset(2000)).await
    })
    .operation("etagslist", |nkt| async move {
        let filter = ETagQuery::default().brand_id(6262).owner_iin("000740000015");
        nkt.etags_page(&filter.category_id(30570).offset(100)).await
    })
    .operation(
        "mark-check",
        |nkt| async move { nkt.mark_check(&[gtin(1)], &["63", "040410"]).await },
    )
    .operation("generate-gtins", |nkt| async move { nkt.generate_gtins(2).await })
    .operation("generate-gtins", |nkt| async move { nkt.generated_gtins().await })
    .operation("feed", |nkt| async move { nkt.send_feed(&full_feed()).await })
    .operation("feed-status", |nkt| async move { nkt.feed_status(7126).await })
    .operation("feed-status", |nkt| async move { nkt.feed_status_verbose(7126).await })
    .operation("image", |nkt| async move {
        let query = ImageQuery::new("https://example.com/i/a b.jpg?v=1&w=2", 300, 400);
        nkt.resized_image(&query.background(false)).await.map(|jpeg| jpeg.len())
    })
    .untyped("image")
    .operation("feed-moderation", |nkt| async move { nkt.send_to_moderation(7126).await })
    .operation("feed-moderation", |nkt| async move {
        nkt.send_gtin_to_moderation(gtin(1), "000740000015").await
    })
    .operation("categories", |nkt| async move { nkt.categories().await })
    .operation(
        "categories",
        move |nkt| async move { nkt.categories_if_changed(Some(&known())).await },
    )
    .operation("attributes", |nkt| async move {
        nkt.attributes(&AttributeQuery::default().category_id(30933).need(Need::Mandatory)).await
    })
    .operation("attributes", |nkt| async move {
        nkt.attributes(&AttributeQuery::default().tnved("3303".parse().unwrap())).await
    })
    .operation("isocountry", |nkt| async move { nkt.countries().await })
    .operation("brands", |nkt| async move { nkt.brands().await })
    .operation("brands", move |nkt| async move { nkt.brands_if_changed(Some(&known())).await })
    .operation("feed-product-document", |nkt| async move {
        let mut query = DocumentQuery::ids([345]).publication_agreement(false);
        query.gtins.push(gtin(1));
        nkt.card_documents(&query).await
    })
    .operation("feed-product-sign", |nkt| async move {
        let xml = "<good>Бұлақ\r\n<Signature/></good>";
        nkt.send_enveloped_signatures(&[EnvelopedSignature::new(5000, xml)]).await
    })
    .operation("feed-product-sign-pkcs", |nkt| async move {
        nkt.send_detached_signatures(&[DetachedSignature::new(501, "<good/>\n", *b"cms")]).await
    })
    // The manual has a placeholder there.
    .ignore("*", "apiversion")
    // Always empty in the examples, and described nowhere.
    .ignore("product", "good_reviews")
    .ignore("product", "good_prices")
    // A refusal is an error, which has no place for the id. The snapshot of a success shows it.
    .ignore("feed-moderation", "good_draft_id")
}

markirovka_testkit::contract_tests!(contract, operations: 18);

#[tokio::test]
async fn json_and_xml_of_one_example_decode_alike() {
    let replies: std::collections::HashMap<_, _> = contract().replies().await.into_iter().collect();
    for example in [
        "product.manual-set-of-perfume",
        "feed-product.made-up-published-and-edited",
        "product-list.manual-page",
        "etagslist.manual-page",
        "feed-status.manual-received",
        "feed-status.manual-moderated",
        "attributes.manual-perfume",
        "brands.manual-list",
        "generate-gtins.made-up-two-drafts",
        "isocountry.made-up-two-countries",
    ] {
        let reply = |format| &replies[&format!("reply.{example}.200.{format}")];
        assert_eq!(reply("json"), reply("xml"), "{example}");
    }
}

#[tokio::test]
async fn exactly_the_writes_are_never_repeated() {
    assert_eq!(
        contract().unrepeatable_operations().await,
        [
            "feed",
            "feed-moderation",
            "feed-product-sign",
            "feed-product-sign-pkcs",
            "generate-gtins"
        ]
    );
}
