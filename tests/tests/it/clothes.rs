//! Clothes from China in KMT: countries, kits, value types, permits and sets. All are made up.

use markirovka::{
    Descriptions, ProductSource,
    sheets::{ProductColumns, ProductWriter, Sheet},
    workflows::{Action, State},
};
use markirovka_tests::rig::{KmtRig, Place, gtin};

use crate::publish::{count, problems, standings};

pub(crate) const HEADER: &str = "gtin;name;brand;tnved;country;Состав;Цвет;Целевой пол;Вид товара;\
    Номер технического регламента;Модель / артикул производителя [Артикул];Размер одежды / изделия;\
    Декларация о соответствии;Комплект";

pub(crate) fn shirt(gtin: &str, name: &str, size: &str) -> String {
    format!(
        "{gtin};{name};Лён;6109100000;Китай;хлопок;белый;мужской;футболка;ТР ТС 017/2011;TS-1;{size};;"
    )
}

fn sheet(rows: &[String]) -> Descriptions {
    Sheet::from_bytes(format!("{HEADER}\n{}", rows.join("\n")).as_bytes()).unwrap().products()
}

#[tokio::test]
async fn a_shirt_and_a_kit_are_published_once_and_an_export_keeps_them() {
    let (kmt, place) = (KmtRig::start().await, Place::file());
    let publisher = place.publisher([kmt.target()]).await;
    let kit = shirt(gtin(2).as_str(), "Комплект", "46 [РОССИЯ]")
        .replace("6109100000", "6104220000")
        + "да";
    let products = sheet(&[shirt(gtin(1).as_str(), "Футболка", "XL [МЕЖДУНАРОДНЫЙ]"), kit]);
    let first = publisher.publish_and_wait(&products).await.unwrap();
    assert_eq!(
        (standings(&first), problems(&first)),
        (vec![(Action::Create, State::Published); 2], vec![])
    );
    assert!(first.lines.iter().all(|line| line.readiness.is_some_and(|ready| ready.codes)));

    let cards = kmt.client.products(&[gtin(1), gtin(2)]).await.unwrap();
    let size = &cards[0].attribute("35").unwrap().values[0];
    assert_eq!(
        (size.value.to_string(), size.unit.as_deref()),
        ("XL".into(), Some("МЕЖДУНАРОДНЫЙ"))
    );
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("cards.csv");
    let mut columns = ProductColumns::new("kmt");
    for card in &cards {
        columns.include(card);
    }
    let mut writer = ProductWriter::create(&path, columns).unwrap();
    cards.iter().try_for_each(|card| writer.add(card)).unwrap();
    writer.finish().unwrap();
    assert!(std::fs::read_to_string(&path).unwrap().contains("kmt:kit"));

    kmt.server.clear_requests();
    for again in [products, Sheet::open(&path).unwrap().products()] {
        let outcome = publisher.publish(&again).await.unwrap();
        assert_eq!(standings(&outcome), [(Action::Unchanged, State::Published); 2], "{outcome:#?}");
    }
    assert_eq!(count(&kmt.server, "POST", "/feed"), 0);
}

#[tokio::test]
async fn a_plan_shows_the_catalogs_form_of_a_permit_and_looks_each_up_once() {
    let (kmt, place) = (KmtRig::start().await, Place::file());
    let row = |number| {
        shirt(gtin(number).as_str(), "Футболка", "M")
            .replace(";;", ";ЕАЭС № RU Д-CN.РА09.В.11111/26 от 10.02.2026;")
    };
    let plan = place
        .publisher([kmt.target()])
        .await
        .plan(&sheet(&[row(1), row(2), row(3)]))
        .await
        .unwrap();
    assert_eq!(standings(&plan), [(Action::Create, State::Absent); 3]);
    let permit = plan.lines[0].values.iter().find(|it| it.column() == "Декларация о соответствии");
    assert_eq!(permit.unwrap().new_value(), "ЕАЭС N RU Д-CN.РА09.В.11111/26:::2026-02-10");
    assert_eq!(count(&kmt.server, "POST", "/rd-info"), 1);
    let warnings = &plan.lines[2].problems;
    assert!(warnings.iter().any(|it| it.message.contains("value type")), "{warnings:?}");
    assert!(
        warnings.iter().any(|it| it.column.as_deref() == Some("Декларация о соответствии")),
        "{warnings:?}"
    );
}

#[tokio::test]
async fn a_set_of_clothes_is_given_by_its_count_alone_and_then_is_unchanged() {
    let (kmt, place) = (KmtRig::start().await, Place::file());
    let text = format!(
        "gtin;name;brand;tnved;Товарная группа;Количество маркированных товаров в наборе;Состав набора\n\
         {};Набор футболок;Лён;6109100000;Одежда;3;три футболки и пакет",
        gtin(1)
    );
    let products = Sheet::from_bytes(text.as_bytes()).unwrap().products();
    let publisher = place.publisher([kmt.target()]).await;
    let first = publisher.publish_and_wait(&products).await.unwrap();
    assert_eq!(
        (standings(&first), problems(&first)),
        (vec![(Action::Create, State::Published)], vec![])
    );
    assert_eq!(
        standings(&publisher.publish(&products).await.unwrap()),
        [(Action::Unchanged, State::Published)]
    );
}
