//! `check` names what `submit` would refuse.

use markirovka_core::{
    Attribute, AttributeValue, FeedSink, Language, Package, PackageLevel, Product, Submission,
    Submitted, Value,
};
use markirovka_sandbox::sfera::SferaSandbox;

use crate::support::*;

fn of_package(package: &str, mut attribute: Attribute) -> Attribute {
    attribute.package = Some(gtin(package));
    attribute
}

#[tokio::test]
async fn a_new_card_is_refused_with_the_problems_of_submit() {
    let faults: [fn(&mut Product); 13] = [
        |it| it.names.clear(),
        |it| drop(it.names.insert(Language::Ru, "[markirovka:04609999000105]".into())),
        |it| it.packaging[0].level = PackageLevel::Unit,
        |it| it.attributes.push(text("gtin", &[STOCKED])),
        |it| it.attributes.push(text("Аромат", &["Хвоя"])),
        |it| it.attributes.push(text("Бренд", &["Другой"])),
        |it| it.attributes.push(measure("Вес нетто", "1", "кг")),
        |it| it.attributes[2] = text("Состав", &["Вода", "Соль"]),
        |it| it.attributes[4] = text("Цвет", &["БЕЛЫЙ;СИНИЙ", "КРАСНЫЙ"]),
        |it| it.attributes[8] = text("prod_date_start", &["весной"]),
        |it| {
            let day = Value::Date("0026-03-01".parse().unwrap());
            it.attributes[8].values = vec![AttributeValue::new(day)];
        },
        |it| it.attributes.push(of_package(STOCKED, text("Вес нетто", &["1"]))),
        |it| it.attributes.push(of_package("14609999000102", text("Аромат", &["Хвоя"]))),
    ];
    for (case, spoil) in faults.into_iter().enumerate() {
        let (server, sfera) = start(SferaSandbox::empty()).await;
        let mut product = beer();
        spoil(&mut product);
        let batch = [beer(), product.clone()].map(Submission::create);
        let mut checked = sfera.check(&batch).await.unwrap();
        assert_eq!(Vec::from_iter(checked.iter().map(Vec::len)), [0, 1], "case {case}");
        assert_eq!(writes(&server), [""; 0]);
        let refusal = Submitted::Refused(checked.remove(1));
        assert_eq!(create(&sfera, &product).await.unwrap(), refusal, "case {case}");
    }
}

#[tokio::test]
async fn an_update_may_describe_only_a_package_that_stays() {
    let (_server, sfera) = start(SferaSandbox::default()).await;
    let current = card(&sfera, gtin(STOCKED)).await.unwrap();
    let box_gtin = current.packaging[0].gtin.unwrap();
    let mut changes = Product::new(current.gtin);
    changes.attributes = vec![of_package(box_gtin.as_str(), text("Вес нетто", &["9"]))];
    let mut with_another_box = changes.clone();
    with_another_box.packaging = vec![Package::new(PackageLevel::Box, None, 6)];

    let batch = [changes, with_another_box].map(|it| Submission::update(current.clone(), it));
    let checked = sfera.check(&batch).await.unwrap();
    let outcomes = sfera.submit(&batch).await.unwrap();
    assert!(checked[0].is_empty() && matches!(outcomes[0], Submitted::Accepted(_)));
    assert_eq!(outcomes[1], Submitted::Refused(checked[1].clone()));
}

#[tokio::test]
async fn a_gtin_of_two_products_is_refused_until_one_is_deleted() {
    let (server, sfera) = start(SferaSandbox::default()).await;
    server.state().seed_foreign(STOCKED, server.now());
    let current = card(&sfera, gtin(STOCKED)).await.unwrap();
    let batch = [Submission::update(current, Product::new(gtin(STOCKED)))];
    let problems = sfera.check(&batch).await.unwrap().remove(0);
    assert_eq!(sfera.submit(&batch).await.unwrap(), [Submitted::Refused(problems)]);

    server.state().delete_card(STOCKED);
    card(&sfera, gtin(STOCKED)).await.unwrap();
    assert!(sfera.check(&batch).await.unwrap()[0].is_empty());
}

#[tokio::test]
async fn checking_sends_no_request_once_the_requirements_are_read() {
    let (server, sfera) = start(SferaSandbox::empty()).await;
    sfera.requirements(&beer()).await.unwrap();
    server.clear_requests();
    let window = vec![Submission::create(beer()); 500];
    assert_eq!(sfera.clone().check(&window).await.unwrap(), vec![Vec::new(); 500]);
    assert_eq!(commands(&server), [""; 0]);
}
