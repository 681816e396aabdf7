//! Clothes as the catalog has them: countries, kits, sets, value types and dependent attributes.

use markirovka_core::{
    Attribute, AttributeValue, Choice, FeedSink, Field, Language, Package, PackageLevel, Product,
    ProductSource, Readiness, SetItem, Submission, Submitted, Value,
};
use markirovka_kmt::api::{FeedEntry, Format};
use markirovka_testkit::Canned;
use serde_json::json;

use crate::{
    publishing::{attribute, changes, last_feed, publish, submit, texts, water},
    support::{SECOND, canned, gtin, long_ago, requests_to, result, sandbox},
};

pub(crate) const DECLARATION: &str = "ЕАЭС N RU Д-CN.РА01.В.12345/26:::2026-02-10";

fn field(id: &str) -> Field {
    Field::Attribute(id.into())
}

fn typed(id: &str, text: &str, value_type: &str) -> Attribute {
    Attribute::new(id, "", [AttributeValue::text(text).unit(value_type)])
}

fn kit(is_kit: bool) -> Attribute {
    Attribute::new("kit", "Комплект", [AttributeValue::new(Value::Boolean(is_kit))])
}

pub(crate) fn garment(number: usize, tnved: &str) -> Product {
    let mut product = Product::new(gtin(number));
    product.names.insert(Language::Ru, format!("Футболка {number}"));
    product.brand = Some("Пример".into());
    product.tnved = tnved.parse().ok();
    product.origin = vec!["CN".parse().unwrap()];
    product.attributes = vec![
        attribute("2483", &["Хлопок 100%"]),
        attribute("36", &["БИРЮЗОВЫЙ"]),
        attribute("14013", &["ЖЕНСКИЙ"]),
        attribute("13836", &["ТР ТС 017/2011"]),
        attribute("12", &["ФУТБОЛКА"]),
        typed("35", "XL", "МЕЖДУНАРОДНЫЙ"),
        typed("13914", "A-1", "Артикул"),
    ];
    product
}

pub(crate) fn t_shirt(number: usize) -> Product {
    garment(number, "6109100000")
}

fn set(number: usize) -> Product {
    let mut set = t_shirt(number);
    set.origin.clear();
    set.attributes = vec![attribute("23768", &["1"]), attribute("16271", &["Открытка"])];
    set
}

#[tokio::test]
async fn a_country_is_read_by_its_name_and_deleted_by_its_code() {
    for format in [Format::Json, Format::Xml] {
        let (server, kmt) = sandbox(format).await;
        let mut product = t_shirt(1);
        product.origin.push("KP".parse().unwrap());
        let card = publish(&kmt, Submission::create(product.clone())).await;
        assert_eq!((&card.origin, card.attribute("2630")), (&product.origin, None));

        let turkey = vec!["TR".parse().unwrap()];
        let card = publish(&kmt, changes(&card, |it| it.origin.clone_from(&turkey))).await;
        assert_eq!(card.origin, turkey);
        assert_eq!(requests_to(&server, "/v3/dictionary/isocountry"), 1);
    }
}

#[tokio::test]
async fn a_value_that_fits_no_neutral_field_stays_an_attribute() {
    let value = |id, text| json!({"attr_id": id, "attr_value": text});
    let values = [
        value(2630, "КНР (Китайская Народная Республика)"),
        value(2630, "Атлантида"),
        value(13933, "нет кода"),
        value(3959, "6109"),
    ];
    let (server, kmt) = canned(result(json!([{"good_id": 7, "good_attrs": values}]))).await;
    server.aside("isocountry", Canned::json(501, ""));
    let card = kmt.product(&gtin(1)).await.unwrap().unwrap();
    assert_eq!((&card.origin, &card.tnved), (&vec!["CN".parse().unwrap()], &"6109".parse().ok()));
    assert_eq!([texts(&card, "2630"), texts(&card, "13933")], [["Атлантида"], ["нет кода"]]);
    assert_eq!(card.attribute("3959"), None);
}

#[tokio::test]
async fn a_t_shirt_goes_out_with_its_category_value_types_and_permit() {
    let (server, kmt) = sandbox(Format::Json).await;
    let mut product = t_shirt(1);
    product.attributes.push(attribute("23557", &["ЕАЭС № RU Д-CN.РА01.В.12345/26 от 10.02.2026"]));
    let card = publish(&kmt, Submission::create(product.clone())).await;
    let entry = &last_feed(&server)[0];
    assert_eq!((&entry["categories"], &entry["tnved"]), (&json!([214_943]), &json!("6109")));
    assert_eq!(card.tnved, product.tnved);
    assert_eq!(card.attribute("35").unwrap().values[0].unit.as_deref(), Some("МЕЖДУНАРОДНЫЙ"));
    assert_eq!(texts(&card, "23557"), [DECLARATION]);
    assert_eq!(card.readiness, Some(Readiness::new(true, true)));

    let untyped = vec![attribute("35", &["XL"]), attribute("2483", &["Лён"])];
    let card = publish(&kmt, changes(&card, |it| it.attributes = untyped)).await;
    assert_eq!(last_feed(&server)[0]["categories"], json!([214_943]));
    assert_eq!(card.attribute("35").unwrap().values[0].unit.as_deref(), Some("МЕЖДУНАРОДНЫЙ"));

    let items = submit(&kmt, &[Submission::create(t_shirt(2))]).await;
    let without_permit = kmt.progress(&items).await.unwrap()[0].readiness;
    assert_eq!(without_permit, Some(Readiness::new(true, false)));
}

#[tokio::test]
async fn rules_have_value_types_blocks_and_each_dependents_own_need() {
    let (_server, kmt) = sandbox(Format::Json).await;
    let shirt = kmt.requirements(&t_shirt(1)).await.unwrap();
    let rule = |id| shirt.rule(&field(id)).unwrap();
    assert!(Choice::find(&rule("35").units, "международный").is_some());
    assert_eq!((rule("741").units.len(), rule("36").choices_only), (100, false));
    let dependencies: Vec<_> = (rule("12").dependencies.iter())
        .map(|it| (it.value.as_str(), it.requires.join(","), it.blocks.join(",")))
        .collect();
    let expected =
        [("НЕТ В СПРАВОЧНИКЕ", "23828", ""), ("ФУТБОЛКА", "", ""), ("МАЙКА", "", "23828")];
    assert_eq!(dependencies, expected.map(|(value, a, b)| (value, a.to_owned(), b.to_owned())));

    let shoes = kmt.requirements(&garment(1, "6403999600")).await.unwrap();
    assert!(shoes.rule(&field("35")).unwrap().blocked);
    let outerwear = kmt.requirements(&garment(1, "6112110000")).await.unwrap_err();
    assert_eq!(outerwear.problems()[0].allowed.len(), 19);
}

#[tokio::test]
async fn a_kit_is_made_read_back_and_never_changed() {
    let (_server, kmt) = sandbox(Format::Json).await;
    let mut suit = garment(1, "6104220000");
    suit.attributes.push(kit(true));
    let card = publish(&kmt, Submission::create(suit)).await;
    assert_eq!(card.attribute("kit"), Some(&kit(true)));
    let outcome = kmt.submit(&[changes(&card, |it| it.attributes = vec![kit(false)])]).await;
    let Submitted::Refused(problems) = &outcome.unwrap()[0] else { panic!() };
    assert!(problems[0].message.contains("was made as a kit"), "{problems:?}");

    let mut plain = t_shirt(2);
    plain.attributes.push(kit(false));
    assert_eq!(publish(&kmt, Submission::create(plain)).await.attribute("kit"), None);
    assert_eq!(kmt.cards(&[gtin(2)]).await.unwrap()[0].attribute("kit"), Some(&kit(false)));

    let shirt = FeedEntry::create(gtin(3), "Футболка", "Пример", "6109".parse().unwrap()).kit();
    let status = kmt.feed_status_verbose(kmt.send_feed(&[shirt]).await.unwrap()).await.unwrap();
    assert_eq!(status.details.unwrap().entries[0].errors[0].code, Some(31));
}

#[tokio::test]
async fn a_set_keeps_only_its_group_and_may_give_only_a_count() {
    let (server, kmt) = sandbox(Format::Json).await;
    let mut counted = set(1);
    counted.attributes.push(attribute("23821", &["3"]));
    let requirements = kmt.requirements(&counted).await.unwrap();
    let named = requirements.rules.iter().filter(|rule| rule.name == "Состав набора");
    assert_eq!(named.map(|rule| &rule.field).collect::<Vec<_>>(), [&field("16271")]);
    let codes = &requirements.rule(&Field::Tnved).unwrap().choices;
    let card = publish(&kmt, Submission::create(counted)).await;
    assert_eq!(last_feed(&server)[0]["is_set"], true);
    assert_eq!(Choice::find(codes, "6109100000").unwrap().code, card.tnved.unwrap().as_str());

    let members = server.state().seed(2, long_ago(), SECOND);
    let mut listed = set(2);
    listed.contents = vec![SetItem::new(members[0], 2), SetItem::new(members[1], 3)];
    assert!(!kmt.requirements(&listed).await.unwrap().rule(&field("23821")).unwrap().required);
    assert_eq!(texts(&publish(&kmt, Submission::create(listed)).await, "23821"), ["5"]);
}

#[tokio::test]
async fn a_code_is_placed_without_mark_check() {
    let (server, kmt) = sandbox(Format::Json).await;
    server.state().set_mark_check_useless(true);
    for product in [t_shirt(1), water(2)] {
        assert_eq!(publish(&kmt, Submission::create(product.clone())).await.tnved, product.tnved);
    }
    let unknown = kmt.requirements(&garment(3, "9999999999")).await.unwrap_err();
    assert_eq!(unknown.problems()[0].field, Some(Field::Tnved));
}

#[tokio::test]
async fn check_refuses_what_submit_does_and_asks_nothing_again() {
    let (server, kmt) = sandbox(Format::Json).await;
    let mut boxed = t_shirt(1);
    boxed.packaging = vec![Package::new(PackageLevel::Box, Some(gtin(2)), 12)];
    let card = publish(&kmt, Submission::create(boxed)).await;

    let mut products = [2, 3, 4, 5].map(t_shirt);
    products[1].attributes.push(attribute("23557", &["ЕАЭС N RU Д-CN.РА01.В.12345/26"]));
    products[2].packaging = vec![Package::new(PackageLevel::Pallet, Some(gtin(9)), 100)];
    let mut batch = Vec::from(products.map(Submission::create));
    batch.push(changes(&card, |it| it.attributes = vec![kit(true)]));

    kmt.cards(&[1, 2, 3, 4, 5].map(gtin)).await.unwrap();
    server.clear_requests();
    let checked = kmt.check(&batch).await.unwrap();
    assert_eq!(server.requests().len(), 0);
    assert_eq!(checked.iter().map(Vec::len).collect::<Vec<_>>(), [1, 1, 1, 0, 1]);
    for (problems, outcome) in checked.into_iter().zip(kmt.submit(&batch).await.unwrap()) {
        assert!(problems.is_empty() || outcome == Submitted::Refused(problems), "{outcome:?}");
    }
}
