use markirovka_core::{
    Environment, ErrorKind, FeedSink, Field, Image, ImageView, Language, Package, PackageLevel,
    Product, Receipt, SetItem, SignatureKind, Stage, Status, Submission, Submitted, Tracked,
    ValueKind,
};
use markirovka_nkt_kz::Nkt;
use markirovka_sandbox::{Fault, SandboxSigner};
use markirovka_testkit::{Canned, CannedServer};
use serde_json::json;

use crate::support::{
    FORMATS, MINUTE, attribute, calls, gtin, publish, stages, start, start_with, submit, values,
    water,
};

fn field(id: &str) -> Field {
    Field::Attribute(id.into())
}

#[tokio::test]
async fn requirements_need_kpved_and_do_not_trust_the_type_number() {
    let (_server, nkt) = start().await;
    let requirements = nkt.requirements(&water(1)).await.unwrap();
    let rule = |id| requirements.rule(&field(id)).unwrap();
    assert!(rule("kpved").required && rule("2483").required && !rule("category").required);
    assert_eq!([rule("2483").kind, rule("2716").kind], [ValueKind::NumberOrText; 2]);
    assert!(rule("2710").choices_only && rule("2710").kind == ValueKind::Text);

    let mut product = water(1);
    product.tnved = Some("0403201100".parse().unwrap());
    let dairy = nkt.requirements(&product).await.unwrap();
    let dependency = &dairy.rule(&field("15653")).unwrap().dependencies[0];
    assert_eq!((&*dependency.value, &*dependency.requires), ("ДА", &["15654".to_owned()][..]));

    product.tnved = Some("9999999999".parse().unwrap());
    let unknown = nkt.requirements(&product).await.unwrap_err();
    assert_eq!(
        (unknown.kind(), &unknown.problems()[0].field),
        (ErrorKind::Invalid, &Some(Field::Tnved))
    );
}

#[tokio::test]
async fn what_is_published_reads_back_equal() {
    for format in FORMATS {
        let (_server, nkt) = start_with(format).await;
        let mut wanted = water(1);
        wanted.tnved = Some("2202100000".parse().unwrap());
        wanted.images = vec![Image::new(ImageView::Back, "https://example.com/back.jpg")];
        wanted.packaging = vec![
            Package::new(PackageLevel::InnerPack, Some(gtin(2)), 6),
            Package::new(PackageLevel::Box, Some(gtin(3)), 24),
        ];
        let card = publish(&nkt, Submission::create(wanted.clone())).await;
        assert_eq!(card.status, Status::Published);
        assert_eq!((&card.names, &card.brand), (&wanted.names, &wanted.brand));
        assert_eq!((&card.tnved, &card.origin), (&wanted.tnved, &wanted.origin));
        assert_eq!((&card.packaging, &card.images), (&wanted.packaging, &wanted.images));
        for attribute in &wanted.attributes {
            assert_eq!(card.attribute(&attribute.id).unwrap().values, attribute.values);
        }
    }
}

#[tokio::test]
async fn progress_follows_every_stage() {
    let (server, nkt) = start().await;
    server.state().set_delays(MINUTE, MINUTE);
    assert_eq!(stages(&nkt, &[Tracked::new(gtin(1), None)]).await, [Stage::Absent]);
    let items = submit(&nkt, &[Submission::create(water(1))]).await;
    for stage in [Stage::Processing, Stage::Moderation, Stage::Signature] {
        assert_eq!(stages(&nkt, &items).await, [stage]);
        server.advance(MINUTE);
    }
    nkt.sign(&items, &SandboxSigner::default()).await.unwrap();
    assert_eq!(stages(&nkt, &items).await, [Stage::Published]);
}

#[tokio::test]
async fn the_signature_is_enveloped_if_the_signer_has_that_and_otherwise_detached() {
    let (server, nkt) = start().await;
    let items = submit(&nkt, &[1, 2].map(|number| Submission::create(water(number)))).await;
    let sent = || ["feed-product-sign", "feed-product-sign-pkcs"].map(|name| calls(&server, name));

    server.clear_requests();
    let useless = nkt.sign(&items, &SandboxSigner::only([SignatureKind::Attached])).await;
    assert_eq!((useless.unwrap_err().kind(), server.requests().len()), (ErrorKind::Unsupported, 0));
    assert_eq!(nkt.sign(&items[..1], &SandboxSigner::default()).await.unwrap(), [[]]);
    assert_eq!(sent(), [1, 0]);
    let detached = SandboxSigner::only([SignatureKind::Detached]);
    assert_eq!(nkt.sign(&items[1..], &detached).await.unwrap(), [[]]);
    assert_eq!(sent(), [1, 1]);
    assert_eq!(stages(&nkt, &items).await, [Stage::Published; 2]);
}

#[tokio::test]
async fn an_update_replaces_values_by_their_ids_and_leaves_the_rest() {
    let (_server, nkt) = start().await;
    let mut first = water(1);
    first.attributes.push(attribute("36", &["БЕЛЫЙ", "ЧЁРНЫЙ"]));
    let card = publish(&nkt, Submission::create(first)).await;

    let mut changes = Product::new(gtin(1));
    changes.names.insert(Language::Ru, "Новое имя".into());
    changes.origin = vec!["UZ".parse().unwrap()];
    changes.attributes = vec![
        attribute("36", &["ЧЁРНЫЙ", "ЗЕЛЕНЫЙ"]),
        attribute("2710", &["БАНКА"]),
        attribute("kpved", &["11.07.19"]),
    ];
    let card = publish(&nkt, Submission::update(card, changes.clone())).await;
    assert_eq!((card.name(), &card.origin), (Some("Новое имя"), &changes.origin));
    assert_eq!(values(&card, "36"), ["ЧЁРНЫЙ", "ЗЕЛЕНЫЙ"]);
    assert_eq!(
        ["2710", "kpved", "2483"].map(|id| values(&card, id)),
        [["БАНКА"], ["11.07.19"], ["Вода"]]
    );
}

#[tokio::test]
async fn a_rejection_names_its_card_and_field_and_spares_the_others() {
    for format in FORMATS {
        let (server, nkt) = start_with(format).await;
        server.state().reject(gtin(2), 2716, "Неверный объем");
        let mut products = [1, 2, 3].map(water);
        products[2].attributes.push(attribute("36", &["В КРАПИНКУ"]));
        let items = submit(&nkt, &products.map(Submission::create)).await;

        let progress = nkt.progress(&items).await.unwrap();
        assert_eq!(
            stages(&nkt, &items).await,
            [Stage::Signature, Stage::Rejected, Stage::Rejected]
        );
        let fields =
            |at: usize| Vec::from_iter(progress[at].problems.iter().map(|it| it.field.clone()));
        assert_eq!([fields(1), fields(2)], [[Some(field("2716"))], [Some(field("36"))]]);
        assert_eq!(progress[1].problems[0].message, "Неверный объем");
    }
}

#[tokio::test]
async fn a_comment_on_a_package_reaches_its_card() {
    let reply = |result| Canned::json(200, json!({"result": result}).to_string());
    let card = json!({"good_id": 7, "kpved": "11.07.11", "good_detailed_status": ["errors"]});
    let server = CannedServer::start(reply(json!([card]))).await;
    let comments = json!([
        {"gtin": gtin(2), "good_id": "7", "attribute_id": "2710", "message": "Не короб"},
        {"gtin": gtin(3), "good_id": "8", "attribute_id": "2716", "message": "Неверный объем"},
    ]);
    let feed = json!({"feed_id": 5, "status": "Moderated", "item": comments});
    server.aside("feed-status", reply(feed));
    let builder = Nkt::builder().environment(Environment::url(server.url()));
    let nkt = builder.api_key("some-key").build().unwrap();

    let item = Tracked::new(gtin(1), Some(Receipt::new("5:0")));
    let problems = nkt.progress(&[item]).await.unwrap().remove(0).problems;
    let told: Vec<_> = problems.iter().map(|it| (it.field.clone(), &*it.message)).collect();
    assert_eq!(told, [(Some(field("2710")), "Не короб")]);
}

#[tokio::test]
async fn a_card_without_kpved_is_refused_before_the_feed() {
    let (server, nkt) = start().await;
    let mut product = water(1);
    product.attributes.retain(|attribute| attribute.id != "kpved");
    let outcomes = nkt.submit(&[Submission::create(product)]).await.unwrap();
    assert!(
        matches!(&outcomes[0], Submitted::Refused(why) if why[0].field == Some(field("kpved"))),
        "{outcomes:?}"
    );
    assert_eq!(calls(&server, "feed"), 0);
}

#[tokio::test]
async fn a_set_and_a_code_of_several_categories_are_published() {
    let (_server, nkt) = start().await;
    let mut set = water(1);
    set.contents = vec![SetItem::new(gtin(8), 2), SetItem::new(gtin(9), 1)];
    assert!(nkt.requirements(&set).await.unwrap().rule(&Field::Contents).is_some());
    assert_eq!(publish(&nkt, Submission::create(set.clone())).await.contents, set.contents);

    let mut syrup = water(2);
    syrup.tnved = Some("2106909200".parse().unwrap());
    syrup.attributes.push(attribute("category", &["31006"]));
    assert!(nkt.requirements(&syrup).await.unwrap().rule(&field("2716")).unwrap().required);
    assert_eq!(values(&publish(&nkt, Submission::create(syrup)).await, "category"), ["31006"]);
}

#[tokio::test]
async fn a_lost_reply_doubles_nothing() {
    let (server, nkt) = start().await;
    server.script(Fault::drop_reply().on("POST", "/v3/feed"));
    let batch = [Submission::create(water(1))];
    assert_eq!(nkt.submit(&batch).await.unwrap_err().kind(), ErrorKind::OutcomeUnknown);

    let found = nkt.cards(&[gtin(1)]).await.unwrap();
    assert_eq!(
        (&found[0].status, values(&found[0], "kpved")),
        (&Status::AwaitingSignature, vec!["11.07.11".into()])
    );
    assert!(matches!(nkt.submit(&batch).await.unwrap()[0], Submitted::Refused(_)));
    assert_eq!(server.state().creations(gtin(1)), 1);
}

#[tokio::test]
async fn stored_text_is_what_the_catalog_keeps() {
    let (_server, nkt) = start().await;
    let name = "Су\u{a0}«Қайнар»™ ә ғ ң ө ұ ү һ і 💧 № 1";
    let mut product = water(1);
    product.names.insert(Language::Ru, name.into());
    let card = publish(&nkt, Submission::create(product)).await;
    assert_eq!(card.name(), Some("Су«Қайнар» ә ғ ң ө ұ ү һ і  № 1"));
    assert_eq!(card.name(), Some(&*nkt.stored_text(name)));
}
