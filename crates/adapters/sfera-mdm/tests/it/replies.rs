//! Replies that the sandbox does not give.

use chrono::{DateTime, NaiveDate};
use futures::TryStreamExt;
use markirovka_core::{ErrorKind::*, Listing, ProductSource, ProductSourceExt};
use markirovka_sfera_mdm::api::{NewProduct, Notification, Rows};
use markirovka_testkit::{Canned, Fixture, seeded};
use proptest::prelude::*;
use serde_json::json;

use crate::support::*;

#[tokio::test]
async fn oracle_errors_get_their_kind_under_any_status() {
    let cases = [
        (200, "ORA-20401: Доступ запрещен", Unauthorized, Unauthorized),
        (200, "ORA-20403: Нет прав", Forbidden, Forbidden),
        (200, "ORA-01403: no data found", NotFound, NotFound),
        (200, "ORA-00001: unique constraint violated", Conflict, Conflict),
        (200, "ORA-20001: Неверное значение", Invalid, Invalid),
        (400, "ORA-12899: value too large", Invalid, Invalid),
        (200, "Ошибка", Invalid, Invalid),
        (200, "ORA-00060: deadlock detected", Unavailable, OutcomeUnknown),
        (555, "ORA-20404: Не найден", NotFound, OutcomeUnknown),
    ];
    for (status, message, of_read, of_write) in cases {
        let (_server, sfera) = canned(status, json!({ "success": "0", "message": message })).await;
        let read = sfera.get_catalogs().await.unwrap_err();
        assert_eq!((read.kind(), read.status(), read.message()), (of_read, Some(status), message));
        assert_eq!(sfera.delete_catalog("1").await.unwrap_err().kind(), of_write, "{message}");
    }
}

#[tokio::test]
async fn a_reply_without_its_payload_is_an_error() {
    for body in ["{}", "null", "[]", r#"{"success": true, "data": {}}"#] {
        let (_server, sfera) = canned(200, body).await;
        assert_eq!(sfera.product(&gtin(STOCKED)).await.unwrap_err().kind(), Decode, "{body}");
        assert_eq!(sfera.get_product("1").await.unwrap_err().kind(), Decode, "{body}");
        assert_eq!(sfera.get_catalogs().await.unwrap_err().kind(), Decode, "{body}");
        let added = sfera.add_product(&NewProduct::new("Квас", false)).await;
        assert_eq!(added.unwrap_err().kind(), OutcomeUnknown, "{body}");
    }
}

#[tokio::test]
async fn only_the_service_itself_can_say_that_a_card_is_gone() {
    let (server, sfera) = canned(404, json!({ "message": "Not Found" })).await;
    assert_eq!(sfera.fetch(&["1".into()]).await.unwrap_err().kind(), NotFound);
    server.set(Fixture::named("sfera", "get-product", "made-up-absent.200.json").reply());
    assert_eq!(sfera.fetch(&["1".into()]).await.unwrap(), Default::default());
}

#[tokio::test]
async fn the_manuals_card_becomes_a_product() {
    let (server, sfera) = canned(200, "").await;
    let mut read = Vec::new();
    for file in ["manual-beside-data.200.json", "manual-inside-data.200.json"] {
        server.set(Fixture::named("sfera", "get-product", file).reply());
        read.push(sfera.fetch(&["10000903".into()]).await.unwrap());
    }
    assert_eq!(read[0], read[1]);
    insta::assert_debug_snapshot!(read[0]);
}

#[tokio::test]
async fn units_are_paired_with_their_attributes_and_odd_values_are_kept() {
    let values = [
        ("GTIN", "4609998000014"),
        ("Чистое содержимое", "90"),
        ("Ед. изм. чистого содержимого", "г"),
        ("Рабочее давление", "2"),
        ("Ед. изм. рабочего давления", "бар"),
        ("Массовая доля", "3"),
        ("Ед. изм. массовой доли", "%"),
        ("Вес", "1"),
        ("Ед. изм. весла", "шт"),
        ("Страна происхождения", "Атлантида"),
    ];
    let attributes = values
        .iter()
        .zip(1..)
        .map(|((name, value), id)| json!({ "id": id, "display_name": name, "value": value }));
    let body = json!({ "data": { "attrs": Vec::from_iter(attributes) } });
    let (_server, sfera) = canned(200, body).await;
    let product = sfera.fetch(&["1".into()]).await.unwrap().products.remove(0);
    let units: Vec<_> =
        product.attributes.iter().map(|it| (&*it.name, it.values[0].unit.as_deref())).collect();
    let expected = [
        ("Чистое содержимое", Some("г")),
        ("Рабочее давление", Some("бар")),
        ("Массовая доля", Some("%")),
        ("Вес", None),
        ("Ед. изм. весла", None),
        ("Страна происхождения", None),
    ];
    assert_eq!(units, expected);
}

#[tokio::test]
async fn a_value_that_fits_no_neutral_field_stays_as_an_attribute() {
    let attribute =
        |id: u32, name, value| json!({ "id": id, "display_name": name, "value": value });
    let body = json!({ "data": {
        "prod_name": "Квас",
        "prod_date_start": "весна 2026",
        "attrs": [
            attribute(1, "GTIN", STOCKED),
            attribute(2, "GTIN", "4609998000021"),
            attribute(3, "Страна происхождения", "Россия; Атлантида"),
            attribute(4, "Код ТН ВЭД", "уточняется"),
            attribute(5, "", "42"),
        ],
        "packages": [
            { "id": 6, "type": "Транспортная", "name": "Короб", "attrs": [
                attribute(7, "GTIN", "12"),
                attribute(8, "Количество в упаковке", "6"),
                attribute(9, "Вес нетто", "9"),
            ] },
            { "id": 10, "type": "Групповая", "name": "Плёнка", "attrs": [
                attribute(11, "Количество в упаковке", "пара"),
            ] },
        ],
    } });
    let (_server, sfera) = canned(200, body).await;
    let product = sfera.fetch(&["1".into()]).await.unwrap().products.remove(0);
    let kept = product.attributes.iter().map(|it| format!("{} = {}", it.id, it.values[0].value));
    let expected = [
        "GTIN = 4609998000021",
        "Страна происхождения = Россия; Атлантида",
        "Код ТН ВЭД = уточняется",
        "Атрибут без названия = 42",
        "prod_date_start = весна 2026",
        "Упаковка №1 — GTIN = 12",
        "Упаковка №1 — Вес нетто = 9",
        "Упаковка №2 — Количество в упаковке = пара",
    ];
    assert_eq!(Vec::from_iter(kept), expected);
    assert_eq!(product.packaging.len(), 1);
}

#[tokio::test]
async fn a_damaged_card_is_named_and_fails_no_page() {
    let (server, sfera) = canned(200, "").await;
    for attributes in [json!("none"), json!([{ "id": 2, "display_name": "GTIN", "value": "12" }])] {
        server.set(Canned::json(200, json!({ "data": { "attrs": attributes } }).to_string()));
        let skipped = sfera.fetch(&["7".into()]).await.unwrap().skipped.remove(0);
        assert_eq!((&*skipped.id, skipped.without_gtin), ("7", false));
    }
    server.set(Canned::json(403, r#"{"message": "ORA-20403: Нет прав"}"#));
    assert!(sfera.fetch(&["7".into()]).await.unwrap().skipped[0].reason.contains("Нет прав"));
    server.set(Canned::new(403, "text/html", "<h1>Forbidden</h1>"));
    assert_eq!(sfera.fetch(&["7".into()]).await.unwrap_err().kind(), Forbidden);
}

#[tokio::test]
async fn a_service_that_ignores_the_start_row_is_not_read_for_ever() {
    let rows = Vec::from_iter((1..=500).map(|row| json!({ "rn": row, "id": row })));
    let (server, sfera) = canned(200, json!({ "data": rows })).await;
    let streamed = sfera.stream_products(&[]).try_collect::<Vec<_>>().await;
    assert_eq!(streamed.unwrap_err().kind(), Decode);
    let next = sfera.index(&Listing::all()).await.unwrap().next.unwrap();
    assert_eq!(sfera.index(&Listing::all().cursor(next)).await.unwrap_err().kind(), Decode);

    server.set(Canned::json(200, r#"{"data": [{"rn": 1, "id": 1}], "total_rows": 9}"#));
    server.aside("getProduct\"", Canned::json(200, r#"{"data": {"prod_name": "Квас"}}"#));
    let listed = sfera.list(Listing::all()).try_collect::<Vec<_>>().await;
    assert_eq!(listed.unwrap_err().kind(), Decode);
}

#[tokio::test]
async fn a_refusal_under_200_is_not_taken_for_a_file() {
    let (server, sfera) = canned(200, r#"{"message": "ORA-20404: Не найден"}"#).await;
    assert_eq!(sfera.download_media("1", None).await.unwrap_err().kind(), NotFound);
    let document = json!({ "text": "x".repeat(100_000) }).to_string();
    server.set(Canned::json(200, document.clone()));
    let media = sfera.download_media("1", None).await.unwrap();
    assert_eq!(media.try_concat().await.unwrap(), document.into_bytes());
}

#[tokio::test]
async fn a_request_that_cannot_be_right_is_not_sent() {
    let (server, sfera) = canned(200, "").await;
    let ancient = NaiveDate::from_ymd_opt(19, 7, 1).unwrap();
    let errors = [
        sfera.delete_product(" ").await.err(),
        sfera.get_products(Rows::new(0, 10), &[]).await.err(),
        sfera.get_attributes(Some(""), Rows::default(), &[]).await.err(),
        sfera.get_changes(DateTime::<chrono::Utc>::MAX_UTC..=DateTime::UNIX_EPOCH).await.err(),
        sfera.get_changes(DateTime::UNIX_EPOCH..=DateTime::<chrono::Utc>::MAX_UTC).await.err(),
        sfera.add_product(&NewProduct::new("Квас", false).on_sale_from(ancient)).await.err(),
        sfera.download_media("..", None).await.err(),
    ];
    assert_eq!(errors.map(|error| error.map(|error| error.kind())), [Some(Invalid); 7]);
    assert_eq!(server.take_requests(), [""; 0]);
}

fn sent_at(timestamp: &str) -> Option<i64> {
    let body = json!({ "action": "update", "id": 1, "type": "product", "timestamp": timestamp });
    let notification = Notification::from_json(body.to_string().as_bytes()).unwrap();
    notification.sent_at.map(|time| time.timestamp())
}

proptest! {
    #![proptest_config(seeded(256))]

    /// From 2015 on, Moscow is three hours ahead all year.
    #[test]
    fn a_time_reads_the_same_in_every_form(seconds in 1_420_070_400_i64..4_000_000_000) {
        let utc = DateTime::from_timestamp(seconds, 0).unwrap();
        let moscow = utc.naive_utc() + chrono::TimeDelta::hours(3);
        prop_assert_eq!(sent_at(&utc.to_rfc3339()), Some(seconds));
        for form in ["%d.%m.%Y %H:%M:%S", "%Y-%m-%dT%H:%M:%S", "%Y-%m-%dT%H:%M:%S+03:00"] {
            prop_assert_eq!(sent_at(&moscow.format(form).to_string()), Some(seconds));
        }
        prop_assert_eq!(sent_at(&moscow.format("%d.%m.%y").to_string()), None);
    }

    #[test]
    fn a_text_without_a_date_is_no_time(text in "[-+:.T Zа-я0-9]{0,7}") {
        prop_assert_eq!(sent_at(&text), None);
    }
}
