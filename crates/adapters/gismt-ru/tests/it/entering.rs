use std::time::Duration;

use chrono::{NaiveDate, TimeDelta, Utc};
use markirovka_core::{
    Attribute, AttributeValue, Circulation, CodeOrders, ErrorKind, NamedValues, Product,
    Production, Release, Report, ReportState, Standing, Statement, Step,
};
use markirovka_sandbox::{Fault, gismt::CustomsDecision};
use proptest::prelude::*;
use serde_json::json;

use crate::support::{DECLARATION, HOUR, Rig, SCARF, SHIRT, import, kind, of, request, units};

fn shirt(attributes: &[(&str, &str)]) -> Product {
    let mut product = Product::new(of(SHIRT));
    for (name, value) in attributes {
        product.attributes.push(Attribute::new("1", *name, [AttributeValue::text(*value)]));
    }
    product
}

#[tokio::test]
async fn wrong_facts_are_refused_without_a_request() {
    let rig = Rig::start().await;
    let bare = || Statement::new(Step::Imported, "lp", []);
    let mut doubled = import("lp", &[]);
    doubled.with.insert("trade_participant_inn", "1");
    for (statement, advice) in [
        (bare(), "--shipped-from"),
        (bare().country(of("RU")), "other than Russia"),
        (bare().country(of("UZ")), "give --declaration"),
        (import("lp", &[]).declaration("10702070/320525/0012345"), "not a declaration's number"),
        (import("lp", &[]).declaration("10702070/310599/0012345"), "in the future"),
        (import("lp", &[]).date(of("2025-06-01")), "is of 2025-05-31 by its number"),
        (import("books", &[]), "decision_code"),
        (doubled, "already filled in"),
        (Statement::new(Step::Customs, "books", []), "has no customs code"),
        (Statement::new(Step::Transferred, "lp", []), "no step"),
    ] {
        let error = rig.gismt.documents(&statement).await.unwrap_err();
        assert!(error.message().contains(advice), "{error}");
    }
    assert!(rig.server.requests().is_empty());
}

#[tokio::test]
async fn goods_are_imported_by_their_customs_codes_one_to_a_heading() {
    let rig = Rig::start().await;
    rig.server.state().set_tnved(SCARF, "6214100000");
    let shirts = rig.packed(&rig.applied("lp", SHIRT, 2).await).await;
    let scarves = rig.applied("lp", SCARF, 2).await;
    let codes = [std::slice::from_ref(&shirts.package), &scarves].concat();
    let mut customs = Statement::new(Step::Customs, "lp", codes.clone());
    customs.packages.push(shirts.clone());
    rig.carry_out(&customs).await;
    assert_eq!(rig.standing(&customs, &shirts.contents[0]).await, Standing::Done);

    let error = rig.gismt.documents(&import("lp", &scarves[..1])).await.unwrap_err();
    assert!(error.message().contains(&format!("also covers {}", scarves[1])), "{error}");

    let mut statement = import("lp", &codes);
    statement.packages.push(shirts.clone());
    statement.products.push(shirt(&[("Цвет", "СИНИЙ"), ("Размер одежды / изделия", "48")]));
    let documents = rig.gismt.documents(&statement).await.unwrap();
    assert_eq!(documents.len(), 2);
    let id = rig.gismt.file(&documents[0], None).await.unwrap();
    let unit = |place: usize| json!({ "cis": shirts.contents[place], "color": "СИНИЙ", "productSize": "48" });
    let expected = json!({
        "trade_participant_inn": "7700000009", "declaration_number": DECLARATION, "declaration_date": "2025-05-31",
        "products_list": [{
            "cis": rig.server.state().parent(shirts.package.to_string()),
            "children": [{ "cis": shirts.package, "children": [unit(0), unit(1)] }],
        }],
    });
    assert_eq!(rig.last_document(), ("LP_FTS_INTRODUCE".to_owned(), expected));
    assert_eq!(
        [rig.status(&shirts.contents[1]), rig.status(&scarves[0])],
        ["INTRODUCED", "APPLIED"]
    );
    assert_eq!(rig.gismt.find_statements(&documents[0], Utc::now()).await.unwrap(), [id]);
    assert_eq!(rig.gismt.find_statements(&documents[1], Utc::now()).await.unwrap(), []);
}

#[tokio::test]
async fn an_import_is_done_only_when_customs_has_released_the_goods() {
    let rig = Rig::start().await;
    let packed = rig.packed(&rig.applied("lp", SHIRT, 2).await).await;
    let statement = import("lp", std::slice::from_ref(&packed.package));
    for (decision, then) in
        [(CustomsDecision::Refuse, Standing::Ready), (CustomsDecision::Release, Standing::Done)]
    {
        rig.server.state().set_customs(decision, HOUR);
        rig.carry_out(&statement).await;
        assert_eq!(
            rig.standing(&statement, &packed.package).await,
            Standing::Waiting("customs".into())
        );
        rig.server.advance(HOUR);
        assert_eq!(rig.standing(&statement, &packed.package).await, then);
    }
}

#[tokio::test]
async fn codes_that_would_fail_are_barred_and_a_refusal_names_them() {
    let rig = Rig::start().await;
    let mut codes = rig.applied("lp", SHIRT, 3).await;
    codes.extend(units(&rig.codes_of(request("lp", SCARF, 1).release(Release::Production)).await));
    rig.server.state().give_away(codes[1].to_string());
    rig.server.state().block_code(codes[2].to_string(), "FTS");
    let statement = import("lp", &codes);
    for (code, reason) in
        codes[1..].iter().zip(["someone else's", "blocked by FTS", "made in Russia"])
    {
        assert!(rig.bar(&statement, code).await.contains(reason), "{reason}");
    }
    let status = rig.state(&statement).await.remove(0);
    let refused: Vec<_> = status.codes.iter().map(|outcome| outcome.code.clone()).collect();
    assert_eq!((status.state, &refused[..]), (ReportState::Rejected, &codes[1..]));

    rig.server.state().set_applied_delay(HOUR);
    let early = rig.applied("lp", SHIRT, 1).await;
    assert!(rig.bar(&statement, &early[0]).await.contains("try again in a few minutes"));
}

#[tokio::test]
async fn a_lost_document_is_found_by_its_content_and_a_new_one_is_processing() {
    let rig = Rig::start().await;
    let codes = rig.applied("lp", SHIRT, 2).await;
    rig.server.state().set_customs(CustomsDecision::Refuse, Duration::ZERO);
    rig.carry_out(&import("lp", &codes).declaration("10702070/310525/0000001")).await;
    rig.server.script(Fault::drop_reply().on("POST", "/documents/create"));
    let document = import("lp", &codes);
    assert_eq!(kind(rig.gismt.file(&document, None).await), ErrorKind::OutcomeUnknown);
    let found = rig.gismt.find_statements(&document, Utc::now()).await.unwrap();
    assert_eq!((found.len(), found[0].as_str()), (1, &*rig.server.state().documents()[1].id));

    rig.server.state().set_document_lag(HOUR);
    assert_eq!(rig.state(&document).await[0].state, ReportState::Processing);
}

#[tokio::test]
async fn production_takes_tnved_from_the_service_and_permits_from_the_card() {
    let rig = Rig::start().await;
    let codes = units(&rig.codes_of(request("lp", SHIRT, 1).release(Release::Production)).await);
    let packed = rig.packed(&codes).await;
    let mut statement = Statement::new(Step::Produced, "lp", [packed.package.clone()]);
    statement.packages.push(packed.clone());
    statement.products.push(shirt(&[("Декларация о соответствии", "RU Д-1:::2025-01-31")]));
    rig.carry_out(&statement).await;
    let permit = json!({ "certificate_type": "CONFORMITY_DECLARATION", "certificate_number": "RU Д-1", "certificate_date": "2025-01-31" });
    let unit = json!({ "uit_code": codes[0], "tnved_code": "6109100000", "certificate_document_data": [permit] });
    let expected =
        json!([{ "uitu_code": packed.package, "tnved_code": "6109100000", "children": [unit] }]);
    assert_eq!(rig.last_document().1["products"], expected);
    assert_eq!(rig.standing(&statement, &packed.package).await, Standing::Done);
}

#[tokio::test]
async fn shoes_are_produced_today_unless_a_date_is_stated() {
    let rig = Rig::start().await;
    let codes = rig.codes_of(request("shoes", SHIRT, 2).release(Release::Production)).await;
    let statement =
        |place: usize| Statement::new(Step::Produced, "shoes", units(&codes[place..=place]));
    rig.carry_out(&statement(0)).await;
    rig.carry_out(&statement(1).date(of("2025-05-31"))).await;
    assert_eq!(rig.last_document().1["production_date"], "2025-05-31");
}

#[tokio::test]
async fn goods_from_the_eaeu_are_introduced_with_the_exporters_facts() {
    let rig = Rig::start().await;
    let codes = rig.applied("lp", SHIRT, 1).await;
    let mut statement =
        Statement::new(Step::Imported, "lp", codes.clone()).country(of("KZ")).invoice("7");
    let error = rig.gismt.documents(&statement).await.unwrap_err();
    assert!(error.message().contains("--counterparty-id"), "{error}");
    statement.with =
        NamedValues::from_iter([("sender_tax_number", "900000000001"), ("exporter_name", "ТОО")]);
    rig.carry_out(&statement.date(of("2025-05-31"))).await;
    let expected = json!({
        "trade_participant_inn": "7700000009", "sender_tax_number": "900000000001", "exporter_name": "ТОО",
        "country_oksm": "398", "import_date": "2025-05-31", "primary_document_number": "7",
        "primary_document_date": "2025-05-31", "products_list": [{ "ki": codes[0], "tnved_code": "6109100000" }],
    });
    assert_eq!(rig.last_document(), ("CROSSBORDER".to_owned(), expected));
}

#[tokio::test]
async fn an_incoming_shipment_is_accepted_whole_with_its_own_facts() {
    let rig = Rig::start().await;
    let codes = rig.applied("lp", SHIRT, 3).await;
    let packed = rig.packed(&codes[..2]).await;
    let shipped = [packed.package.to_string(), codes[2].to_string()];
    let shipment = rig.server.state().ship_from_eaeu(&shipped).unwrap();
    let statement = Statement::new(Step::Imported, "lp", [codes[2].clone()]).country(of("BY"));
    let error = rig.gismt.documents(&statement).await.unwrap_err();
    assert!(error.message().contains("also holds"), "{error}");

    rig.carry_out(&statement.about([packed.package, codes[2].clone()])).await;
    let (kind, document) = rig.last_document();
    assert_eq!((&*kind, &document["release_order_number"]), ("LP_ACCEPT_GOODS", &json!(shipment)));
    assert_eq!(rig.status(&codes[0]), "INTRODUCED");
}

#[tokio::test]
async fn an_acceptance_repeats_what_the_shipment_says_of_each_unit() {
    let rig = Rig::start().await;
    let codes = rig.codes_of(request("milk", SHIRT, 1)).await;
    let unit = units(&codes).remove(0);
    let production = Production::new("milk", of("BY"))
        .produced_at(of("2025-05-31T12:00:00Z"))
        .expires_at(of("2035-07-01T00:00:00Z"))
        .series("B1");
    rig.gismt.report(&Report::Applied { codes, production }, None).await.unwrap();
    assert_eq!(rig.standing(&import("milk", &[]), &unit).await, Standing::Ready);
    rig.server.state().ship_from_eaeu(&[unit.to_string()]).unwrap();
    rig.carry_out(&Statement::new(Step::Imported, "milk", [unit]).country(of("BY"))).await;
    assert_eq!(rig.last_document().1["products"][0]["expiration_date"], "2099-12-31");
}

#[tokio::test]
async fn the_excise_of_an_acceptance_goes_to_each_unit_in_the_manuals_types() {
    let rig = Rig::start().await;
    let codes = rig.applied("lp", SHIRT, 1).await;
    rig.server.state().ship_from_eaeu(&[codes[0].to_string()]).unwrap();
    let mut statement = Statement::new(Step::Imported, "lp", codes).country(of("BY"));
    statement.with = NamedValues::from_iter([("excisable", "true"), ("excise", "700")]);
    rig.carry_out(&statement).await;
    let unit = &rig.last_document().1["products"][0];
    assert_eq!((&unit["excisable"], &unit["excise"]), (&json!(true), &json!(700)));
}

#[tokio::test]
async fn a_customs_code_is_planned_when_no_source_tells_the_heading() {
    let rig = Rig::start().await;
    rig.server.script(Fault::status(405).on("POST", "/product/info"));
    let unknown = of("0104609999000013215aB3dE6gH9jKm");
    let documents = rig.gismt.documents(&Statement::new(Step::Customs, "lp", [unknown])).await;
    assert_eq!((documents.unwrap().len(), rig.requests_to("/product/info")), (1, 1));
}

#[tokio::test]
async fn a_large_import_is_split_at_the_limit() {
    let rig = Rig::start().await;
    let statement = import("lp", &rig.applied("lp", SHIRT, 30_001).await);
    let documents = rig.gismt.documents(&statement).await.unwrap();
    assert_eq!(documents.iter().map(|it| it.codes.len()).collect::<Vec<_>>(), [30_000, 1]);
    assert_eq!(kind(rig.gismt.file(&statement, None).await), ErrorKind::Invalid);
}

proptest! {
    #![proptest_config(markirovka_testkit::seeded(64))]

    #[test]
    fn a_declaration_passes_only_with_its_own_date(days in 0..9_000_i64, off in -1..=1_i64, noise in "\\PC{0,24}") {
        let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build().unwrap();
        let rig = runtime.block_on(Rig::start());
        let check = |statement| runtime.block_on(rig.gismt.documents(&statement)).is_ok();
        let date = NaiveDate::from_ymd_opt(2000, 1, 1).unwrap() + TimeDelta::days(days);
        let statement = import("lp", &[]).declaration(format!("10702070/{}/0012345", date.format("%d%m%y")));
        prop_assert_eq!(check(statement.date(date + TimeDelta::days(off))), off == 0);
        prop_assert!(!check(import("lp", &[]).declaration(noise)));
    }
}
