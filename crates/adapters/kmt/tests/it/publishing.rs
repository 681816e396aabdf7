//! `FeedSink`, from requirements to a published card.

use markirovka_core::{
    Attribute, AttributeValue, ErrorKind, FeedSink, Field, Gtin, Image, ImageView, Language,
    Package, PackageLevel, Problem, Product, ProductSource, SetItem, SignatureKind, Stage, Status,
    Submission, Submitted, Tracked, Value,
};
use markirovka_kmt::{
    Kmt,
    api::{CardQuery, FeedEntry, Format},
};
use markirovka_sandbox::{Fault, SandboxSigner};

use crate::support::{SECOND, Sandbox, gtin, long_ago, requests_to, sandbox};

pub(crate) fn attribute(id: &str, texts: &[&str]) -> Attribute {
    Attribute::new(id, "", texts.iter().copied().map(AttributeValue::text))
}

fn drink(number: usize, tnved: &str) -> Product {
    let mut product = Product::new(gtin(number));
    product.names.insert(Language::Ru, format!("Напиток <{number}> & Ко"));
    product.brand = Some("Летний сад".into());
    product.tnved = Some(tnved.parse().unwrap());
    product.origin = vec!["RU".parse().unwrap()];
    let volume = AttributeValue::new(Value::Number(500.into())).unit("мл");
    product.attributes = vec![
        Attribute::new("2716", "", [volume]),
        attribute("2483", &["Вода, сахар"]),
        attribute("2710", &["БУТЫЛКА"]),
    ];
    product
}

pub(crate) fn water(number: usize) -> Product {
    drink(number, "2201101100")
}

pub(crate) async fn submit(kmt: &Kmt, batch: &[Submission]) -> Vec<Tracked> {
    let outcomes = kmt.submit(batch).await.unwrap().into_iter().zip(batch);
    let tracked = outcomes.map(|(outcome, submission)| match outcome {
        Submitted::Accepted(receipt) => Tracked::new(submission.product.gtin, Some(receipt)),
        refused => panic!("{refused:?}"),
    });
    tracked.collect()
}

pub(crate) async fn stages(kmt: &Kmt, items: &[Tracked]) -> Vec<Stage> {
    kmt.progress(items).await.unwrap().iter().map(|progress| progress.stage).collect()
}

pub(crate) async fn publish(kmt: &Kmt, submission: Submission) -> Product {
    let items = submit(kmt, &[submission]).await;
    let progress = kmt.progress(&items).await.unwrap();
    assert_eq!(progress[0].stage, Stage::Signature, "{progress:?}");
    assert_eq!(kmt.sign(&items, &SandboxSigner::default()).await.unwrap(), [[]]);
    let card = kmt.product(&items[0].gtin).await.unwrap().unwrap();
    assert_eq!(card.status, Status::Published);
    card
}

pub(crate) fn changes(card: &Product, change: impl FnOnce(&mut Product)) -> Submission {
    let mut changes = Product::new(card.gtin);
    changes.tnved.clone_from(&card.tnved);
    change(&mut changes);
    Submission::update(card.clone(), changes)
}

pub(crate) fn texts(card: &Product, id: &str) -> Vec<String> {
    card.attribute(id).unwrap().values.iter().map(|it| it.value.to_string()).collect()
}

pub(crate) fn last_feed(server: &Sandbox) -> serde_json::Value {
    let feed = server.requests().into_iter().rfind(|request| request.path == "/v3/feed");
    serde_json::from_slice(&feed.unwrap().body).unwrap()
}

fn pack(level: PackageLevel, gtin: Gtin, quantity: u32) -> Package {
    Package::new(level, Some(gtin), quantity)
}

#[tokio::test]
async fn what_is_published_reads_back() {
    for (format, tnved) in [(Format::Json, "2201101100"), (Format::Xml, "2202100000")] {
        let (_server, kmt) = sandbox(format).await;
        let mut product = drink(1, tnved);
        product.packaging =
            vec![pack(PackageLevel::InnerPack, gtin(2), 6), pack(PackageLevel::Box, gtin(3), 24)];
        product.images = [ImageView::Front, ImageView::Left]
            .map(|view| Image::new(view.clone(), format!("https://shop.example/{view}.jpg?a&b")))
            .into();
        let card = publish(&kmt, Submission::create(product.clone())).await;

        let neutral = |it: &Product| {
            let Product { names, brand, tnved, origin, packaging, images, .. } = it.clone();
            (names, brand, tnved, origin, packaging, images)
        };
        assert_eq!(neutral(&card), neutral(&product));
        assert_eq!(
            card.attribute("2716").unwrap().values,
            [AttributeValue::text("500").unit("мл")]
        );
        assert_eq!(kmt.product(&gtin(3)).await.unwrap(), None, "a box is no product");

        let native = kmt.own_cards(&CardQuery::gtins([gtin(1)])).await.unwrap();
        let links = native[0].attributes.iter().filter(|it| it.id == Some(13763));
        let links =
            links.map(|it| (it.gtin.as_ref().unwrap().gtin().unwrap(), it.value.parse().unwrap()));
        assert_eq!(links.collect::<Vec<_>>(), [(gtin(2), gtin(1)), (gtin(3), gtin(2))]);
    }
}

#[tokio::test]
async fn a_card_goes_through_every_stage() {
    let (server, kmt) = sandbox(Format::Json).await;
    server.state().set_delays(600 * SECOND, 600 * SECOND);
    assert_eq!(stages(&kmt, &[Tracked::new(gtin(1), None)]).await, [Stage::Absent]);
    let items = submit(&kmt, &[Submission::create(water(1))]).await;
    assert_eq!(stages(&kmt, &items).await, [Stage::Processing]);
    server.advance(600 * SECOND);
    assert_eq!(stages(&kmt, &items).await, [Stage::Moderation]);
    let early = kmt.sign(&items, &SandboxSigner::default()).await.unwrap();
    assert!(early[0][0].message.contains("не готов"), "{early:?}");
    server.advance(600 * SECOND);
    assert_eq!(stages(&kmt, &items).await, [Stage::Signature]);
    kmt.sign(&items, &SandboxSigner::default()).await.unwrap();
    assert_eq!(stages(&kmt, &items).await, [Stage::Published]);

    let card = kmt.cards(&[gtin(1)]).await.unwrap().remove(0);
    let update = submit(&kmt, &[changes(&card, |it| it.brand = Some("Ключ".into()))]).await;
    assert_eq!(stages(&kmt, &update).await, [Stage::Processing], "not the old version's status");
}

#[tokio::test]
async fn an_update_replaces_what_it_names_and_nothing_else() {
    let (server, kmt) = sandbox(Format::Json).await;
    let mut product = water(1);
    product.attributes.push(attribute("36", &["ЧЁРНЫЙ"]));
    let card = publish(&kmt, Submission::create(product)).await;

    let update = changes(&card, |it| {
        it.origin = vec!["KZ".parse().unwrap()];
        it.attributes = vec![attribute("2710", &["БАНКА"]), attribute("36", &["ЗЕЛЕНЫЙ"])];
    });
    let card = publish(&kmt, update).await;
    insta::assert_snapshot!("update", format!("{:#}", last_feed(&server)));
    assert_eq!(card.origin, ["KZ".parse().unwrap()]);
    let values = ["2710", "36", "2483"].map(|id| texts(&card, id));
    assert_eq!(values, [["БАНКА"], ["ЗЕЛЕНЫЙ"], ["Вода, сахар"]]);

    let card = publish(&kmt, changes(&card, |it| it.tnved = "2202100000".parse().ok())).await;
    assert_eq!(card.tnved, "2202100000".parse().ok());
    assert_eq!(server.state().creations(gtin(1)), 1);
}

#[tokio::test]
async fn packages_are_added_and_recounted_but_not_replaced() {
    let (_server, kmt) = sandbox(Format::Json).await;
    let mut card = publish(&kmt, Submission::create(water(1))).await;
    let (inner, outer) =
        (pack(PackageLevel::InnerPack, gtin(2), 6), pack(PackageLevel::Box, gtin(3), 24));
    for package in [pack(PackageLevel::Box, gtin(3), 12), inner.clone(), outer.clone()] {
        card = publish(&kmt, changes(&card, |it| it.packaging = vec![package])).await;
    }
    assert_eq!(card.packaging, [inner, outer]);

    let refused = [
        pack(PackageLevel::Box, gtin(4), 24),
        pack(PackageLevel::Pallet, gtin(4), 960),
        Package::new(PackageLevel::Box, None, 24),
    ];
    for package in refused {
        let outcome =
            kmt.submit(&[changes(&card, |it| it.packaging = vec![package])]).await.unwrap();
        assert_eq!(fields(&outcome[0]), [Some(Field::Packaging)]);
    }
}

fn fields(outcome: &Submitted) -> Vec<Option<Field>> {
    let Submitted::Refused(problems) = outcome else { panic!("{outcome:?}") };
    problems.iter().map(|problem| problem.field.clone()).collect()
}

#[tokio::test]
async fn a_set_is_published_and_changed() {
    let (server, kmt) = sandbox(Format::Json).await;
    let members = server.state().seed(2, long_ago(), SECOND);
    let mut set = water(1);
    set.contents = vec![SetItem::new(members[0], 2)];
    set.origin.clear();
    let requirements = kmt.requirements(&set).await.unwrap();
    assert!(requirements.rule(&Field::Attribute("23768".into())).unwrap().required);
    set.attributes = vec![attribute("23768", &["13"])];
    let card = publish(&kmt, Submission::create(set.clone())).await;
    assert_eq!(card.contents, set.contents);
    let mut bodies = server.requests().into_iter().map(|it| String::from_utf8(it.body).unwrap());
    assert!(bodies.all(|body| !body.contains("publicationAgreement")));

    let contents = vec![SetItem::new(members[1], 3)];
    let card = publish(&kmt, changes(&card, |it| it.contents.clone_from(&contents))).await;
    assert_eq!(card.contents, contents);
}

#[tokio::test]
async fn a_code_in_two_categories_needs_a_choice() {
    let (_server, kmt) = sandbox(Format::Json).await;
    let mut product = drink(1, "2106909200");
    let error = kmt.requirements(&product).await.unwrap_err();
    let Problem { field, allowed, .. } = &error.problems()[0];
    assert_eq!((error.kind(), allowed.len()), (ErrorKind::Invalid, 2));
    assert_eq!(*field, Some(Field::Attribute("category".into())));

    product.attributes.push(attribute("category", &[&allowed[1]]));
    let requirements = kmt.requirements(&product).await.unwrap();
    product.attributes.retain(|it| requirements.rule(&Field::Attribute(it.id.clone())).is_some());
    let card = publish(&kmt, Submission::create(product)).await;
    assert_eq!(texts(&card, "category"), ["31006"]);
    let card = publish(&kmt, changes(&card, |it| it.brand = Some("Ключ".into()))).await;
    assert_eq!(texts(&card, "category"), ["31006"]);

    for tnved in [None, "9999999999".parse().ok(), "2201".parse().ok()] {
        let mut unplaced = water(2);
        unplaced.tnved = tnved;
        let error = kmt.requirements(&unplaced).await.unwrap_err();
        assert_eq!(error.problems()[0].field, Some(Field::Tnved));
    }
}

#[tokio::test]
async fn each_rejection_comes_back_to_its_item_and_field() {
    for format in [Format::Json, Format::Xml] {
        let (server, kmt) = sandbox(format).await;
        server.state().reject(gtin(3), 2478, "Уберите рекламу");
        let mut batch = [1, 2, 3, 4].map(water);
        batch[0].brand = None;
        batch[1].attributes[2] = attribute("2710", &["ВЕДРО"]);
        let outcomes = kmt.submit(&batch.map(Submission::create)).await.unwrap();
        assert_eq!(fields(&outcomes[0]), [Some(Field::Brand)]);

        let items = outcomes.into_iter().zip(1..).filter_map(|(outcome, number)| match outcome {
            Submitted::Accepted(receipt) => Some(Tracked::new(gtin(number), Some(receipt))),
            _ => None,
        });
        let progress = kmt.progress(&items.collect::<Vec<_>>()).await.unwrap();
        assert_eq!(progress[0].problems[0].field, Some(Field::Attribute("2710".into())));
        assert_eq!(progress[1].problems, [Problem::error("Уберите рекламу").field(Field::Name)]);
        let stages: Vec<_> = progress.iter().map(|it| it.stage).collect();
        assert_eq!(stages, [Stage::Rejected, Stage::Rejected, Stage::Signature]);

        let unexplained = kmt.progress(&[Tracked::new(gtin(3), None)]).await.unwrap();
        assert_eq!((unexplained[0].stage, unexplained[0].problems.len()), (Stage::Rejected, 1));
    }
}

#[tokio::test]
async fn a_lost_reply_doubles_nothing() {
    let (server, kmt) = sandbox(Format::Json).await;
    server.script(Fault::drop_reply().on("POST", "/v3/feed"));
    let batch = [Submission::create(water(1))];
    assert_eq!(kmt.submit(&batch).await.unwrap_err().kind(), ErrorKind::OutcomeUnknown);
    assert_eq!(kmt.cards(&[gtin(1)]).await.unwrap().len(), 1);
    assert_eq!(fields(&kmt.submit(&batch).await.unwrap()[0]), [Some(Field::Gtin)]);

    let twice = kmt.submit(&[water(2), water(2)].map(Submission::create)).await.unwrap();
    assert_eq!(fields(&twice[1]), [Some(Field::Gtin)]);
    assert_eq!([1, 2].map(|number| server.state().creations(gtin(number))), [1, 1]);
}

#[tokio::test]
async fn a_gtin_of_another_card_is_not_created() {
    let (server, kmt) = sandbox(Format::Json).await;
    let mut product = water(1);
    product.packaging = vec![pack(PackageLevel::Box, gtin(2), 12)];
    publish(&kmt, Submission::create(product)).await;
    let outcomes = kmt.submit(&[Submission::create(water(2))]).await.unwrap();
    assert_eq!(fields(&outcomes[0]), [Some(Field::Gtin)]);
    assert_eq!(requests_to(&server, "/v3/feed"), 1);
}

#[tokio::test]
async fn a_draft_is_finished_and_sent_on() {
    let (_server, kmt) = sandbox(Format::Json).await;
    let draft = FeedEntry::create(gtin(1), "Вода", "Ключ", "2201101100".parse().unwrap());
    kmt.send_feed(&[draft]).await.unwrap();
    assert_eq!(stages(&kmt, &[Tracked::new(gtin(1), None)]).await, [Stage::Draft]);
    let card = kmt.cards(&[gtin(1)]).await.unwrap().remove(0);
    assert_eq!(publish(&kmt, Submission::update(card.clone(), water(1))).await.id, card.id);
}

#[tokio::test]
async fn signatures_go_in_tens() {
    let (server, kmt) = sandbox(Format::Json).await;
    let mut items =
        submit(&kmt, &(1..=21).map(water).map(Submission::create).collect::<Vec<_>>()).await;
    assert_eq!(requests_to(&server, "/v3/mark-check"), 1, "one look-up for one code");
    items.push(Tracked::new(gtin(99), None));

    server.clear_requests();
    let unfit = kmt.sign(&items, &SandboxSigner::only([SignatureKind::Attached])).await;
    assert_eq!((unfit.unwrap_err().kind(), server.requests().len()), (ErrorKind::Unsupported, 0));

    let outcomes = kmt.sign(&items, &SandboxSigner::default()).await.unwrap();
    assert_eq!(outcomes.iter().position(|problems| !problems.is_empty()), Some(21));
    assert_eq!(requests_to(&server, "/v3/feed-product-sign-pkcs"), 3);
}

#[tokio::test]
async fn another_owners_card_is_a_product_but_not_ours_to_change() {
    let (server, kmt) = sandbox(Format::Json).await;
    server.state().seed_foreign(gtin(1), long_ago());
    let own = server.state().seed(1, long_ago(), SECOND)[0];
    assert_eq!(kmt.products(&[gtin(1), gtin(2), own, own]).await.unwrap().len(), 2);
    assert_eq!(kmt.cards(&[gtin(1)]).await.unwrap(), []);
}

#[tokio::test]
async fn stored_text_is_what_the_catalog_keeps() {
    let (_server, kmt) = sandbox(Format::Json).await;
    let name = "Чай™ №1\t≤5°\u{a0}C 🍋 茶";
    let mut product = water(1);
    product.names.insert(Language::Ru, name.into());
    assert_eq!(kmt.stored_text(name), "Чай №1≤5°C  茶");
    assert_eq!(publish(&kmt, Submission::create(product)).await.name(), Some("Чай №1≤5°C  茶"));
}
