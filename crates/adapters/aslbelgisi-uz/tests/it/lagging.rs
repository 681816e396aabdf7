//! A service that shows writes late, and has a clock of its own.

use std::time::Duration;

use chrono::{TimeDelta, Utc};
use markirovka_aslbelgisi_uz::api::ProductGroup;
use markirovka_core::{
    CodeOrders, CodeState, ErrorKind, MarkingCode, OrderLine, OrderRequest, OrderState, Production,
    Report, ReportState,
};
use markirovka_sandbox::{
    Fault,
    asl::{API_KEY, AslSandbox, BUSINESS_PLACE, NEVER},
};

use crate::support::{HOUR, Rig, WATER, client_of, kind, of, units};

const LARGE_WATER: &str = "04780000000021";

fn order() -> OrderRequest {
    OrderRequest::new("may", "water", [WATER, LARGE_WATER].map(|gtin| OrderLine::new(of(gtin), 2)))
}

fn applied(codes: &[MarkingCode], age: TimeDelta) -> Report {
    let production = Production::new("water", of("UZ"))
        .produced_at(Utc::now() - age)
        .expires_at(Utc::now() + TimeDelta::days(365));
    Report::Applied { codes: codes.to_vec(), production }
}

#[tokio::test]
async fn an_order_that_is_not_listed_yet_is_pending() {
    let rig = Rig::start().await;
    rig.server.state().set_order_lag(HOUR);
    rig.server.state().set_order_search_lag(HOUR * 2);
    let id = rig.asl.order(&order()).await.unwrap();
    assert_eq!(rig.asl.order_status(&id).await.unwrap().state, OrderState::Pending);
    rig.server.advance(HOUR);
    assert_eq!(rig.asl.order_status(&id).await.unwrap().state, OrderState::Ready);
    assert_eq!(rig.asl.find_orders("may").await.unwrap(), []);
    assert_eq!(rig.server.state().orders_with_reference("may").len(), 1);
    rig.server.advance(HOUR);
    assert_eq!(rig.asl.find_orders("may").await.unwrap(), [id]);
}

#[tokio::test]
async fn a_line_in_an_unknown_state_holds_back_no_other() {
    let rig = Rig::start().await;
    rig.server.state().set_line_status(WATER, Some("ON_REVIEW"));
    let id = rig.asl.order(&order()).await.unwrap();
    let status = rig.asl.order_status(&id).await.unwrap();
    let states = [status.state, status.lines[0].state, status.lines[1].state];
    assert_eq!(states, [OrderState::Ready, OrderState::Pending, OrderState::Ready]);
    assert!(rig.server.state().expire_order(id.as_str()));
    assert_eq!(rig.asl.order_status(&id).await.unwrap().state, OrderState::Closed);
}

#[tokio::test]
async fn an_order_tells_its_date_and_its_codes_expiry() {
    let rig = Rig::start().await;
    let asl = client_of!(rig.server.url()).api_key(API_KEY).business_place(BUSINESS_PLACE);
    let asl = asl.code_lifetime(HOUR).build().unwrap();
    let id = asl.order(&order()).await.unwrap();
    let status = asl.order_status(&id).await.unwrap();
    assert_eq!(status.lines[0].expires_at, Some(status.created_at.unwrap() + HOUR));
    assert_eq!(rig.asl.order_status(&id).await.unwrap().lines[0].expires_at, None);
    let capabilities = asl.code_capabilities();
    assert_eq!((capabilities.place.as_deref(), capabilities.zone), (Some("27"), of("+05:00")));
}

#[tokio::test]
async fn a_document_then_its_effect_show_late_and_the_search_never() {
    let rig = Rig::start().await;
    let codes = rig.water(1).await;
    rig.server.state().set_document_lag(HOUR);
    rig.server.state().set_effect_lag(HOUR * 2);
    rig.server.state().set_document_search_lag(NEVER);
    let report = applied(&codes, TimeDelta::zero());
    let id = rig.asl.report(&report, None).await.unwrap();
    assert_eq!(rig.asl.report_status(&id).await.unwrap().state, ReportState::Processing);
    rig.server.advance(HOUR);
    assert_eq!(rig.asl.report_status(&id).await.unwrap().state, ReportState::Accepted);
    assert_eq!(rig.facts(&units(&codes)[0]).await.state, Some(CodeState::Issued));
    assert_eq!(rig.server.state().code_status(&codes[0]).unwrap(), "INTRODUCED");
    let twin = rig.asl.report(&report, None).await.unwrap();
    rig.server.advance(HOUR);
    assert_eq!(rig.asl.report_status(&twin).await.unwrap().state, ReportState::Rejected);
    assert_eq!(rig.facts(&units(&codes)[0]).await.history[0].1, id);
    assert_eq!(rig.asl.find_reports(&report, Utc::now()).await.unwrap(), []);
}

#[tokio::test]
async fn a_stuck_document_survives_a_restart_and_ends_when_released() {
    let rig = Rig::start().await;
    let codes = rig.water(1).await;
    rig.server.state().stick_next_document();
    let id = rig.asl.report(&applied(&codes, TimeDelta::zero()), None).await.unwrap();
    let saved = serde_json::to_string(&*rig.server.state()).unwrap();
    *rig.server.state() = serde_json::from_str(&saved).unwrap();
    rig.server.advance(HOUR * 24);
    assert_eq!(rig.asl.report_status(&id).await.unwrap().state, ReportState::Processing);
    assert_eq!(rig.facts(&units(&codes)[0]).await.state, Some(CodeState::Issued));
    rig.server.state().release_stuck_documents();
    assert_eq!(rig.asl.report_status(&id).await.unwrap().state, ReportState::Accepted);
    assert_eq!(rig.facts(&units(&codes)[0]).await.state, Some(CodeState::InCirculation));
}

#[tokio::test]
async fn a_production_date_before_the_order_or_in_the_future_is_refused() {
    let rig = Rig::start().await;
    rig.server.state().set_strict_dates(true);
    let codes = rig.water(1).await;
    for seconds_ago in [3600, -50] {
        let report = applied(&codes, TimeDelta::seconds(seconds_ago));
        assert_eq!(kind(rig.asl.report(&report, None).await), ErrorKind::Invalid);
    }
    assert_eq!(rig.requests_to("/api/utilisation"), 2);
}

#[tokio::test]
async fn a_report_of_now_gets_past_a_clock_that_is_behind() {
    let rig = Rig::start().await;
    rig.server.state().set_strict_dates(true);
    rig.server.state().set_clock_behind(HOUR);
    let codes = rig.water(1).await;
    rig.server.state().set_clock_behind(Duration::from_millis(2_900));
    // As old as leaves only a short wait, and still ahead of the service's clock.
    let report = applied(&codes, TimeDelta::milliseconds(2_700));
    rig.asl.report(&report, None).await.unwrap();
    assert_eq!(rig.server.state().documents().len(), 1);

    rig.server.script(Fault::drop_reply().on("POST", "/api/utilisation"));
    rig.server.state().set_clock_behind(Duration::ZERO);
    assert_eq!(kind(rig.asl.report(&report, None).await), ErrorKind::OutcomeUnknown);
    assert_eq!(rig.server.state().documents().len(), 2);
}

#[tokio::test]
async fn a_state_file_without_the_lags_opens_and_shows_everything() {
    let rig = Rig::start().await;
    let codes = rig.applied(ProductGroup::Water, WATER, "UZ", 2).await;
    let mut state = serde_json::to_value(&*rig.server.state()).unwrap();
    let newer = [
        ("", &["last_request", "lag", "line_statuses", "documents_to_stick"][..]),
        ("/orders/0", &["visible", "searchable", "expired"]),
        ("/documents/0", &["searchable", "stuck"]),
    ];
    for (place, names) in newer {
        let fields = state.pointer_mut(place).unwrap().as_object_mut().unwrap();
        fields.retain(|name, _| !names.contains(&name.as_str()));
    }
    let first_settings = [
        "order_delay",
        "document_delay",
        "document_lag",
        "rate_limit",
        "refuse_repeats_when_closed",
        "box_capacity",
    ];
    let settings = state["settings"].as_object_mut().unwrap();
    settings.retain(|name, _| first_settings.contains(&name.as_str()));

    *rig.server.state() = serde_json::from_value::<AslSandbox>(state).unwrap();
    assert_eq!(rig.server.state().code_status(&codes[0]).unwrap(), "INTRODUCED");
    assert_eq!(rig.asl.orders_page(&Default::default()).await.unwrap().len(), 1);
    assert_eq!(rig.asl.documents_page(&Default::default()).await.unwrap().len(), 1);
}
