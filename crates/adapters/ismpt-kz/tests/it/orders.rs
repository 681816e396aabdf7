//! Where orders and reports differ from ASL BELGISI's.

use std::time::Duration;

use chrono::Utc;
use markirovka_core::{
    CodeOrders, ErrorKind, OrderId, OrderState, PackRequest, Release, Report, Step,
};
use markirovka_ismpt_kz::{
    api::{EmissionType, ExportFilter, ReleaseMethod, Utilisation},
    group_capabilities,
};
use markirovka_testkit::{Canned, CannedServer, Fixture};

use crate::support::{LOCAL_OIL, RUSSIAN_OIL, Rig, client_of, of, production};

#[test]
fn a_groups_road_depends_on_its_release_and_any_word_is_a_group() {
    let road = |release| group_capabilities("autofluids", release).road;
    assert_eq!(road(Some(Release::Import)), [Step::Applied, Step::Imported]);
    assert_eq!(road(Some(Release::Production)), [Step::Applied]);
    assert!(group_capabilities("clothes", None).has(Step::Imported));
    assert!(!group_capabilities("clothes", None).has(Step::Customs));
    let words = ["AutoFluids", "clothes", "lp", "supplements", "sweets"];
    let words = words.map(|word| group_capabilities(word, None).group);
    assert_eq!(words, ["autofluids", "clothes", "lp", "bio", "sweets"]);
    let lifetime = |group| group_capabilities(group, None).code_lifetime;
    assert_eq!(lifetime("autofluids"), Some(Duration::from_secs(30 * 86_400)));
    assert_eq!(lifetime("clothes"), None);
}

#[tokio::test]
async fn a_cancelled_order_and_its_lines_are_rejected() {
    let rig = Rig::start().await;
    let order = rig.order(LOCAL_OIL, 5).await;
    rig.ismpt.pack(&PackRequest::new(order.clone(), of(LOCAL_OIL), 2, None)).await.unwrap();
    assert!(rig.server.state().cancel_order(&order));
    let status = rig.ismpt.order_status(&order).await.unwrap();
    assert_eq!(status.state, OrderState::Rejected);
    assert_eq!(status.reason.unwrap(), "the operator cancelled the order");
    let line = &status.lines[0];
    assert_eq!((line.state, line.issued, line.remaining), (OrderState::Rejected, 2, 0));
}

#[tokio::test]
async fn an_order_that_is_being_cancelled_is_not_pending() {
    let orders = r#"{"orderInfos":[{"orderId":"1","orderStatus":"CANCELLATION"}]}"#;
    let server = CannedServer::start(Canned::json(200, orders)).await;
    server.aside("sub-orders", Canned::json(200, r#"{"subOrderInfos":[]}"#));
    let ismpt = client_of!(server.url()).api_key("key").build().unwrap();
    assert_eq!(ismpt.order_status(&OrderId::new("1")).await.unwrap().state, OrderState::Rejected);
}

#[tokio::test]
async fn a_pack_without_an_id_gets_the_one_that_the_list_has() {
    let codes = r#"{"codes":["0101510000000003211mVfuKq\u001d93OTNV"]}"#;
    let server = CannedServer::start(Canned::json(200, codes)).await;
    server
        .aside("packs", Fixture::named("ismpt", "code-packs", "made-up-one-pack.200.json").reply());
    let ismpt = client_of!(server.url()).api_key("key").build().unwrap();
    let mut request = PackRequest::new(OrderId::new("1"), of(LOCAL_OIL), 1, None);
    let pack = ismpt.download_codes(&request).await.unwrap();
    assert_eq!(pack.id.as_str(), "pack-1");
    request.after = Some(pack.id);
    assert_eq!(ismpt.download_codes(&request).await.unwrap_err().kind(), ErrorKind::Decode);
}

#[tokio::test]
async fn a_reports_id_is_read_under_the_name_in_the_manuals_table_too() {
    let server = CannedServer::start(Canned::json(200, r#"{"orderId":"report-1"}"#)).await;
    let ismpt = client_of!(server.url()).api_key("key").business_place(1).build().unwrap();
    let codes = vec![of("0101510000000003211mVfuKq\u{1d}93OTNV")];
    let report = Report::Applied { codes, production: production("KZ") };
    assert_eq!(ismpt.report(&report, None).await.unwrap().as_str(), "report-1");
    server.set(Canned::json(200, r#"{"orderId":"order-1","reportId":"report-2"}"#));
    assert_eq!(ismpt.report(&report, None).await.unwrap().as_str(), "report-2");
}

#[tokio::test]
async fn an_export_spells_commission_as_this_manual_does() {
    let rig = Rig::start().await;
    let filter = ExportFilter::new(of(LOCAL_OIL)).emission_type([EmissionType::Commission]);
    rig.ismpt.create_export(&filter).await.unwrap();
    let sent: serde_json::Value = serde_json::from_slice(&rig.server.requests()[0].body).unwrap();
    assert_eq!(sent["emissionType"][0], "COMMISSION");
}

#[tokio::test]
async fn only_goods_made_in_kazakhstan_enter_circulation_when_they_are_reported() {
    let release = |country| Utilisation::new("clothes".into(), of(country), []).release_type;
    assert_eq!(release("KZ"), ReleaseMethod::Production);
    assert_eq!([release("UZ"), release("RU")], [ReleaseMethod::Import, ReleaseMethod::Import]);

    let rig = Rig::start().await;
    let codes = [rig.in_circulation(1).await, rig.at_the_border(1).await].concat();
    let status = |index: usize| rig.server.state().code_status(codes[index].to_string()).unwrap();
    assert_eq!([status(0), status(1)], ["INTRODUCED", "APPLIED"]);
}

#[tokio::test]
async fn motor_oils_need_an_expiry_and_clothes_do_not() {
    let rig = Rig::start().await;
    let codes = rig.codes(RUSSIAN_OIL, 1).await;
    let mut production = production("RU");
    production.expires_at = None;
    let report = Report::Applied { codes: codes.clone(), production: production.clone() };
    let error = rig.ismpt.report(&report, None).await.unwrap_err();
    assert!(error.to_string().contains("give the date of expiry"), "{error}");

    production.group = "clothes".into();
    rig.ismpt.report(&Report::Applied { codes, production }, None).await.unwrap();
}

#[tokio::test]
async fn a_production_time_that_is_refused_without_a_word_is_sent_again_when_it_has_passed() {
    let rig = Rig::start().await;
    let codes = rig.codes(RUSSIAN_OIL, 1).await;
    rig.server.state().set_strict_dates(true);
    rig.server.state().set_clock_behind(Duration::from_secs(1));
    rig.report(Report::Applied { codes, production: production("RU").produced_at(Utc::now()) })
        .await;
    assert_eq!(rig.server.state().documents().len(), 1);
}
