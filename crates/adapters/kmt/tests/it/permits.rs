//! Permits: reading them as people write them, and looking them up.

use chrono::NaiveDate;
use markirovka_core::{FeedSink, Field, Product, Submission};
use markirovka_kmt::api::Format;
use markirovka_nk_protocol::neutral::formatted;
use markirovka_sandbox::Fault;
use markirovka_testkit::{Canned, seeded};
use proptest::{prelude::*, sample::select};
use serde_json::json;

use crate::{
    clothes::{DECLARATION, t_shirt},
    publishing::{attribute, publish},
    support::{canned, gtin, requests_to, result, sandbox},
};

fn read(id: &str, text: &str) -> Option<String> {
    formatted(&Field::Attribute(id.into()), text).ok().map(Into::into)
}

fn day(text: &str) -> NaiveDate {
    text.parse().unwrap()
}

fn declared(permit: &str) -> Product {
    let mut product = t_shirt(1);
    product.attributes.push(attribute("23557", &[permit]));
    product
}

#[test]
fn the_forms_on_the_system_page_are_read() {
    for text in [
        "ЕАЭС N RU Д-CN.РА01.В.12345/26 от 10.02.2026",
        "ЕАЭС № RU Д-CN.РА01.В.12345/26 от 10 февраля 2026 г.",
        "Декларация о соответствии № ЕАЭС N RU Д-CN.РА01.В.12345/26 от 10.02.2026 до 09.02.2029",
    ] {
        assert_eq!(read("23557", text).as_deref(), Some(DECLARATION), "{text}");
    }
}

#[test]
fn other_permits_keep_their_own_numbers() {
    let certificate =
        read("23561", "Сертификат соответствия №ЕАЭС RU С-CN.АБ01.В.00001/25 от «3» мая 2025 года");
    assert_eq!(certificate.unwrap(), "ЕАЭС RU С-CN.АБ01.В.00001/25:::2025-05-03");
    for exact in ["ЛП-№(000123)-(РГ-RU):::2021-01-20", "П N012345/01:::2008-11-11"] {
        assert_eq!(read("23555", exact).unwrap(), exact);
    }
    assert_eq!(read("2483", "№ 1 от 10.02.2026").unwrap(), "№ 1 от 10.02.2026");
}

#[test]
fn a_permit_without_one_sure_date_is_refused() {
    for text in [
        "",
        "от 10.02.2026",
        ":::2026-02-10",
        "ЕАЭС N RU Д-CN.РА01.В.12345/26",
        "ЕАЭС N RU Д-CN.РА01.В.12345/26 до 09.02.2031",
        "ЕАЭС N RU Д-CN.РА01.В.12345/26 от 30.02.2026",
        "ЕАЭС N RU Д-CN.РА01.В.12345/26 от 10.02.2026, ЕАЭС N RU Д-CN.РА02.В.67890/26 от 05.03.2026",
    ] {
        assert_eq!(read("23557", text), None, "{text}");
    }
}

proptest! {
    #![proptest_config(seeded(512))]

    #[test]
    fn a_declaration_is_read_however_it_is_written(
        title in select(vec!["", "№ ", "№", "ДС ", "ДС № ", "Декларация о соответствии: ", "декларация N "]),
        sign in select(vec![" N ", " № ", " №", "№ ", " No ", "\u{a0}N\u{a0}", " N"]),
        link in select(vec![" от ", ", от ", " ОТ ", " от", " ", ":::", " ::: ", " действует с "]),
        layout in select(vec!["%d.%m.%Y", "%d.%m.%y", "%Y-%m-%d", "%d/%m/%Y", "%-d.%-m.%Y"]),
        ending in select(vec!["", " ", ".", "г.", " г.", " года", " до 09.02.2031", " г. по 09.02.2031 г."]),
        days in 0..9000u64,
    ) {
        let date = day("2005-01-01") + chrono::Days::new(days);
        let text = format!("{title}ЕАЭС{sign}RU Д-CN.РА01.В.12345/26{link}{}{ending}", date.format(layout));
        let wanted = format!("ЕАЭС N RU Д-CN.РА01.В.12345/26:::{date}");
        prop_assert_eq!(read("23557", &text), Some(wanted), "{}", text);
    }

    #[test]
    fn what_was_formatted_stays_as_it_is(
        text in "(ДС |№|N|No|RU| |от |я|1|/|\\.|г){0,8}(:::| от )(10\\.02\\.26|2026-02-10|1)",
    ) {
        if let Some(once) = read("23557", &text) {
            prop_assert!(!once.contains('№'));
            prop_assert_eq!(read("23557", &once), Some(once.clone()), "{}", text);
        }
    }
}

#[tokio::test]
async fn each_permit_is_looked_up_once_and_its_faults_are_warnings() {
    let (server, kmt) = sandbox(Format::Json).await;
    server.state().seed_permit(23557, "Д-1", day("2020-01-10"), day("2023-01-09"), "6109");
    server.state().seed_permit(23557, "Д-2", day("2020-01-10"), day("2099-01-09"), "6403, 6404");
    let mut cards = vec![declared(DECLARATION); 3];
    cards.extend((1..=30).map(|number| declared(&format!("Д-{number} от 10.01.2020"))));
    let cards: Vec<_> = cards.iter().collect();

    let warnings = kmt.warnings(&cards).await;
    assert_eq!(kmt.warnings(&cards).await, warnings);
    assert_eq!(requests_to(&server, "/v4/rd-info"), 2);
    assert!(warnings.iter().flatten().all(|problem| !problem.is_error()));
    let messages: Vec<_> = warnings[..6].iter().flatten().map(|it| it.message.as_str()).collect();
    let expected = [
        "the permit Д-1 expired on 2023-01-09",
        "the permit Д-2 is for TN VED 6403, 6404, not 6109100000",
        "the permit Д-3 of 2020-01-10 is not found in the register",
    ];
    assert_eq!(messages, expected);
}

#[tokio::test]
async fn a_failed_look_up_and_a_barring_status_are_warnings() {
    let (server, kmt) = sandbox(Format::Json).await;
    server.script(Fault::status(503).times(100));
    let warnings = kmt.warnings(&[&declared(DECLARATION)]).await;
    assert!(warnings[0][0].message.contains("could not be looked up"), "{warnings:?}");

    for (group, expected) in [(26, None), (17, Some("not in force")), (2, Some("bars a first"))] {
        let record = json!({"number": "Д-1", "status_group": group.to_string()});
        let (_server, kmt) = canned(result(json!({"documents": [record]}))).await;
        let warning = kmt.warnings(&[&declared("Д-1:::2020-01-10")]).await.remove(0).pop();
        assert_eq!(warning.is_some(), expected.is_some());
        assert!(warning.zip(expected).is_none_or(|(it, words)| it.message.contains(words)));
    }
}

#[tokio::test]
async fn a_refusal_that_names_one_permit_blames_no_other() {
    let record = json!({"number": "Д-1", "status_group": 1});
    let (server, kmt) = canned(result(json!({"documents": [record]}))).await;
    let refusal = json!({"errors_message": "Документ Д-12 от 2020-01-10 не найден."});
    server.aside("Д-12", Canned::json(404, refusal.to_string()));
    let cards = [&declared("Д-1:::2020-01-10"), &declared("Д-12:::2020-01-10")];
    let warnings = kmt.warnings(&cards).await;
    assert_eq!(warnings[0], []);
    assert!(warnings[1][0].message.contains("is not found"), "{warnings:?}");
}

#[tokio::test]
async fn the_permits_of_a_published_card_are_found_by_its_gtin() {
    let (_server, kmt) = sandbox(Format::Xml).await;
    publish(&kmt, Submission::create(declared(DECLARATION))).await;
    let records = kmt.permit_records_of(gtin(1), None).await.unwrap();
    assert_eq!(records.documents[0].issued_on, Some(day("2026-02-10")));
}
