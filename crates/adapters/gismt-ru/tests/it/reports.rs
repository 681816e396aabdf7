use std::time::Duration;

use chrono::Utc;
use markirovka_core::{
    Aggregate, CodeOrders, ErrorKind, MarkingCode, Production, Report, ReportState,
};
use markirovka_sandbox::Fault;
use serde_json::json;

use crate::support::{HOUR, Rig, SHIRT, kind, of, request, sscc, units};

fn applied(group: &str, codes: &[MarkingCode]) -> Report {
    Report::Applied { codes: codes.to_vec(), production: Production::new(group, of("CN")) }
}

#[tokio::test]
async fn a_report_has_its_groups_attributes_and_moscows_days() {
    let rig = Rig::start().await;
    let codes = rig.codes_of(request("milk", SHIRT, 2)).await;
    let mut production = Production::new("dairy", of("CN"))
        .produced_at(of("2025-05-31T21:30:00Z"))
        .expires_at(of("2035-07-01T00:00:00Z"))
        .series("B1");
    production.with.insert("usedInProduction", "0");
    production.with.insert("expDateConditions.2", "2035-08-01");
    let id = rig.gismt.report(&Report::Applied { codes, production }, None).await.unwrap();
    assert_eq!(rig.gismt.report_status(&id).await.unwrap().state, ReportState::Accepted);
    let attributes = json!({
        "productionDate": "2025-06-01", "expDate": "2035-07-01", "batchNumber": "B1",
        "usedInProduction": 0, "expDateConditions": { "2": "2035-08-01" },
    });
    assert_eq!(rig.last_document().1["attributes"], attributes);
}

#[tokio::test]
async fn a_group_that_is_applied_by_its_download_takes_no_report() {
    let rig = Rig::start().await;
    let codes = rig.codes_of(request("lp", SHIRT, 1)).await;
    assert_eq!(kind(rig.gismt.report(&applied("lp", &codes), None).await), ErrorKind::Unsupported);
}

#[tokio::test]
async fn each_code_gets_its_result_from_the_receipt() {
    let rig = Rig::start().await;
    let codes = rig.codes_of(request("water", SHIRT, 3)).await;
    rig.server.state().write_off(codes[0].as_str());
    rig.server.state().set_balance("water", 60);
    rig.server.state().set_delays(Duration::ZERO, HOUR);
    let report = applied("water", &codes);
    let id = rig.gismt.report(&report, None).await.unwrap();
    assert_eq!(rig.gismt.report_result(&id, &report).await.unwrap().state, ReportState::Processing);
    rig.server.advance(HOUR);
    let status = rig.gismt.report_result(&id, &report).await.unwrap();
    assert_eq!(status.state, ReportState::PartlyAccepted);
    let outcome = |code| status.codes.iter().find(|outcome| outcome.code == code).unwrap();
    let reasons: Vec<_> =
        units(&codes).into_iter().map(|code| outcome(code).reason.as_deref()).collect();
    let no_money = "6: there is not enough money on the product group's account";
    assert_eq!(reasons, [Some("4: the code was written off"), None, Some(no_money)]);
}

#[tokio::test]
async fn a_lost_report_is_found_while_it_waits_and_afterwards() {
    let rig = Rig::start().await;
    let codes = rig.codes_of(request("water", SHIRT, 4)).await;
    let since = Utc::now();
    rig.server.state().set_delays(Duration::ZERO, HOUR);
    rig.gismt.report(&applied("water", &codes[2..]), None).await.unwrap();
    let report = applied("water", &codes[..2]);
    rig.server.script(Fault::drop_reply().on("POST", "/utilisation"));
    assert_eq!(kind(rig.gismt.report(&report, None).await), ErrorKind::OutcomeUnknown);
    let lost = rig.server.state().documents().pop().unwrap().id;
    for since in [since, since - chrono::TimeDelta::days(10)] {
        let found = rig.gismt.find_reports(&report, since).await.unwrap();
        assert_eq!(found.iter().map(|id| id.as_str()).collect::<Vec<_>>(), [&lost]);
        rig.server.advance(HOUR);
    }
}

#[tokio::test]
async fn a_report_is_found_without_the_waiting_list_and_beside_an_unreadable_one() {
    let rig = Rig::start().await;
    let codes = rig.codes_of(request("water", SHIRT, 1)).await;
    let (report, since) = (applied("water", &codes), Utc::now());
    for _ in 0..2 {
        rig.gismt.report(&report, None).await.unwrap();
    }
    rig.server.script(Fault::status(405).on("GET", "/documents/search"));
    rig.server.script(Fault::status(400).on("GET", "/receipts/document"));
    assert_eq!(rig.gismt.find_reports(&report, since).await.unwrap().len(), 1);
}

#[tokio::test]
async fn a_refused_aggregation_names_its_codes_and_is_found_again() {
    let rig = Rig::start().await;
    let codes = rig.applied("lp", SHIRT, 40).await;
    let since = Utc::now();
    rig.packed(&codes[..20]).await;
    let packages = vec![Aggregate::new(sscc(0).into(), codes[10..].to_vec())];
    let report = Report::Aggregated { packages, packed_at: since };
    let id = rig.gismt.report(&report, None).await.unwrap();
    let status = rig.gismt.report_result(&id, &report).await.unwrap();
    let refused: Vec<_> = status.codes.iter().map(|outcome| outcome.code.clone()).collect();
    assert_eq!(refused, [&[sscc(0).into()], &codes[10..20]].concat());
    assert_eq!((status.state, status.errors.len()), (ReportState::Rejected, 0));
    assert_eq!(rig.gismt.report_status(&id).await.unwrap(), status);
    assert_eq!(rig.gismt.find_reports(&report, since).await.unwrap(), [id]);
}

#[tokio::test]
async fn boxes_and_their_pallet_are_not_made_in_one_document() {
    let rig = Rig::start().await;
    let inner = Aggregate::new(sscc(1).into(), rig.applied("lp", SHIRT, 1).await);
    let packages = vec![inner, Aggregate::new(sscc(2).into(), [sscc(1).into()])];
    let outcome =
        rig.gismt.report(&Report::Aggregated { packages, packed_at: Utc::now() }, None).await;
    assert_eq!(kind(outcome), ErrorKind::Invalid);
}
