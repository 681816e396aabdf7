//! Every operation against the fixtures: what it sends, what it reads, and what it survives.

use markirovka_core::Tnved;
use markirovka_kmt::{Kmt, api::*};
use markirovka_testkit::{Contract, SECRET, Setup};

use crate::support::{client, gtin, long_ago};

const DOCUMENT: &str = "<good>\r\n<name>Вода</name></good>\n";

fn connect(setup: Setup) -> Kmt {
    Kmt::builder()
        .environment(setup.environment)
        .http(setup.http)
        .api_key(SECRET)
        .supplier_key("supplier-key")
        .format(if setup.xml { Format::Xml } else { Format::Json })
        .build()
        .unwrap()
}

fn tnved() -> Tnved {
    "2202".parse().unwrap()
}

fn one() -> CardQuery {
    CardQuery::gtins([gtin(1)])
}

fn search() -> CardQuery {
    one().product_name("Вода & сок").category_id(31001)
}

fn entries() -> Vec<FeedEntry> {
    let url = |name| format!("https://shop.example/{name}.jpg?a=1&b=2");
    vec![
        FeedEntry::create(gtin(1), "Лимонад <Дюшес> & Ко\r\n0,5 л", "Летний сад", tnved())
            .for_moderation()
            .category(31002)
            .package(EntryPackage::new(gtin(2), Level::Box, 12).unit("шт"))
            .attribute(EntryAttribute::new(2716, "500").value_type("мл"))
            .attribute(EntryAttribute::new(13763, gtin(1).as_str()).package(gtin(2)))
            .photo(EntryPhoto::new(PhotoKind::Left, url("left")).of_package(gtin(1)))
            .photo(EntryPhoto::series([url("1"), url("2")])),
        FeedEntry::create(gtin(3), "Набор", "Летний сад", tnved()).set_member(gtin(1), 2),
        FeedEntry::create_technical("Комплект", "Летний сад", tnved()).kit(),
        FeedEntry::update(5001).name("Тоник").attribute(EntryAttribute::delete(36).value("БЕЛЫЙ")),
    ]
}

fn cards(contract: Contract<Kmt>) -> Contract<Kmt> {
    contract
        .operation("feed-product", async |kmt| kmt.own_cards(&one().subaccount(true)).await)
        .operation("feed-product", async |kmt| kmt.own_cards(&CardQuery::ids([5001])).await)
        .operation("feed-product", async |kmt| {
            let mut query = CardQuery::gtins([gtin(1), gtin(2)]);
            query.ids = vec![5001, 5002];
            kmt.own_cards(&query).await
        })
        .operation("product", async |kmt| kmt.published_cards(&search()).await)
        .operation("product", async |kmt| {
            kmt.published_cards_if_changed(&one(), Some(&ETag::new("32b3502f"))).await
        })
        .operation("short-product", async |kmt| kmt.short_cards(&search()).await)
        .operation("short-product", async |kmt| {
            kmt.short_cards_if_changed(&one(), Some(&ETag::new("\"32b3502f\""))).await
        })
        .operation("product-list", async |kmt| {
            let period =
                ListQuery::default().from(long_ago()).to(long_ago() + chrono::Days::new(40));
            kmt.card_list_page(&period.status(CardStatus::Draft).limit(50).offset(100)).await
        })
        .operation("etagslist", async |kmt| {
            let query = ETagQuery::default().brand_id(6001).owner_inn("7700000009");
            kmt.etags_page(&query.category_id(31001).offset(200)).await
        })
        .operation("mark-check", async |kmt| kmt.mark_check(&[gtin(1)], &["63", "0401"]).await)
}

fn feeds(contract: Contract<Kmt>) -> Contract<Kmt> {
    contract
        .operation("generate-gtins", async |kmt| kmt.generate_gtins(3).await)
        .operation("generate-gtins", async |kmt| kmt.generated_gtins().await)
        .operation("feed", async |kmt| kmt.send_feed(&entries()).await)
        .operation("feed-status", async |kmt| kmt.feed_status(7126).await)
        .operation("feed-status", async |kmt| kmt.feed_status_verbose(7126).await)
        .operation("image", async |kmt| {
            let query = ImageQuery::new("https://catalog.example/i/1.jpg?v=2", 300, 400);
            kmt.resized_image(&query.background(false)).await
        })
        .untyped("image")
        .operation("feed-moderation", async |kmt| kmt.send_to_moderation(7126).await)
        .operation("feed-moderation", async |kmt| {
            kmt.send_gtin_to_moderation(gtin(1), "7700000009").await
        })
        .operation("feed-product-document", async |kmt| {
            let mut query = DocumentQuery::ids([345]).publication_agreement(true);
            query.gtins.push(gtin(1));
            kmt.card_documents(&query).await
        })
        .operation("feed-product-sign", async |kmt| {
            kmt.send_enveloped_signatures(&[EnvelopedSignature::new(5000, DOCUMENT)]).await
        })
        .operation("feed-product-sign-pkcs", async |kmt| {
            kmt.send_detached_signatures(&[DetachedSignature::new(3, DOCUMENT, *b"cms")]).await
        })
}

fn reference(contract: Contract<Kmt>) -> Contract<Kmt> {
    contract
        .operation("categories", async |kmt| {
            kmt.categories(&CategoryQuery::default().category_id(30064).product_group(13)).await
        })
        .operation("categories", async |kmt| {
            let query = CategoryQuery::default().tnved(tnved());
            kmt.categories_if_changed(&query, Some(&ETag::new("1f"))).await
        })
        .operation("attributes", async |kmt| {
            kmt.attributes(&AttributeQuery::default().category_id(30933).need(Need::Mandatory))
                .await
        })
        .operation("attributes", async |kmt| {
            kmt.attributes(&AttributeQuery::default().tnved(tnved()).is_set(true)).await
        })
        .operation("isocountry", async |kmt| kmt.countries().await)
        .operation("brands", async |kmt| {
            kmt.brands_page(&BrandQuery::default().name("1 Сен&").limit(10).offset(20)).await
        })
        .operation("brands", async |kmt| {
            kmt.brands_page_if_changed(&BrandQuery::default(), Some(&ETag::new("1f"))).await
        })
        .operation("rd-suggest", async |kmt| {
            let query = PermitQuery::new(23555, "ФСЗ 2011/11111").model("БИНТ").with_dates(true);
            kmt.find_permits(&query).await
        })
        .operation("rd-info", async |kmt| {
            let declaration = PermitKey::new(23557, "ЕАЭС N RU Д-UZ.РА07.В.13720/22");
            let registration = PermitKey::new(23765, "RU.77.99.88.003.Е.005115.11.17");
            let issued_on = "2022-10-06".parse().unwrap();
            kmt.permit_records(&[registration, declaration.issued_on(issued_on)]).await
        })
        .operation("rd-info-by-gtin", async |kmt| {
            kmt.permit_records_of(gtin(1), Some("7700000009")).await
        })
}

fn accounts(contract: Contract<Kmt>) -> Contract<Kmt> {
    const INN: &str = "6310000012";
    contract
        .operation("linked-accounts", async |kmt| {
            kmt.subaccounts_page(&SubaccountQuery::default().inn(INN).limit(10).offset(20)).await
        })
        .operation("linked-gtins", async |kmt| {
            let query = SharedGtinQuery::default().inn(INN).gtins([gtin(1), gtin(2)]);
            kmt.shared_gtins_page(&query.limit(10).offset(20)).await
        })
        .operation("linked-accounts-documents", async |kmt| {
            let grant = AccessChange::grant(INN).gtins([gtin(1), gtin(2)]);
            kmt.access_documents(&[grant, AccessChange::revoke("7700000009")]).await
        })
        .operation("linked-accounts-sign", async |kmt| {
            kmt.send_access_signatures(&[AccessSignature::new(INN, DOCUMENT, *b"cms")]).await
        })
}

fn contract() -> Contract<Kmt> {
    accounts(reference(feeds(cards(Contract::new("kmt", connect)))))
        .ignore("*", "apiversion")
        // The manual gives these two no shape, and shows them only empty.
        .ignore("*", "good_reviews")
        .ignore("*", "good_prices")
        // A refusal becomes an error, which keeps its text and code only.
        .ignore("feed-moderation", "good_id")
        .ignore("generate-gtins", "monthly-limit.limit")
        .ignore("generate-gtins", "monthly-limit.usage")
}

markirovka_testkit::contract_tests!(contract, operations: 25);

#[tokio::test]
async fn a_feed_in_xml() {
    let fixture = markirovka_testkit::Fixture::named("kmt", "feed", "manual-example.200.xml");
    let server = markirovka_testkit::CannedServer::start(fixture.reply()).await;
    let kmt = client(server.url(), SECRET, Format::Xml);
    assert_eq!(kmt.send_feed(&entries()).await.unwrap(), 2131);
    insta::assert_snapshot!("request.feed.xml", server.take_requests().concat());
}

#[tokio::test]
async fn writes_are_never_repeated() {
    let writes = [
        "feed",
        "feed-moderation",
        "feed-product-sign",
        "feed-product-sign-pkcs",
        "generate-gtins",
        "linked-accounts-sign",
    ];
    assert_eq!(contract().unrepeatable_operations().await, writes);
}
