use std::time::Duration;

use markirovka_core::{CodeOrders, ErrorKind, NamedValues, OrderId, OrderState, Release, Step};
use markirovka_gismt_ru::{api::ProductGroup, group_capabilities};
use markirovka_sandbox::Fault;
use serde_json::{Value, json};

use crate::support::{HOUR, Rig, SHIRT, kind, request};

#[tokio::test]
async fn an_order_that_cannot_be_right_is_refused_before_any_request() {
    let rig = Rig::start().await;
    let with = |group, name: &str, value: &str| {
        let mut order = request(group, SHIRT, 1);
        order.with.insert(name, value);
        order
    };
    let mut without_release = request("lp", SHIRT, 1);
    without_release.release = None;
    for (order, advice) in [
        (without_release, "--release import"),
        (request("toys", SHIRT, 1), "templateId=59"),
        (request("tobacco", SHIRT, 1), "native client"),
        (request("socks", SHIRT, 1), "check its name"),
        (with("lp", "templateId", "1"), "belongs to the group shoes"),
        (with("lp", "paymentType", "1"), "has no paymentType"),
        (with("milk", "paymentType", "3"), "must be 1"),
        (with("milk", "productionOrderId", "x"), "already filled in"),
        (with("milk", "releaseMethodType", "REMAINS"), "already filled in"),
    ] {
        let error = rig.gismt.check_order(&order).unwrap_err();
        assert!(error.message().contains(advice), "{error}");
        assert_eq!(kind(rig.gismt.order(&order).await), error.kind());
    }
    assert_eq!(kind(rig.gismt.order(&request("lp", SHIRT, 2_000_001)).await), ErrorKind::Invalid);
    assert!(rig.server.requests().is_empty());
}

#[tokio::test]
async fn further_values_reach_the_order_in_their_types_and_places() {
    let rig = Rig::start().await;
    let mut order = request("toys", SHIRT, 2).release(Release::Production);
    order.with = NamedValues::from_iter([
        ("templateId", "34"),
        ("paymentType", "1"),
        ("contactPerson", "7"),
    ]);
    rig.gismt.order(&order).await.unwrap();
    let sent: Value = serde_json::from_slice(&rig.server.requests().pop().unwrap().body).unwrap();
    let attributes = json!({ "releaseMethodType": "PRODUCTION", "productionOrderId": "may", "paymentType": 1, "contactPerson": "7" });
    assert_eq!(
        (&sent["attributes"], &sent["products"][0]["templateId"]),
        (&attributes, &json!(34))
    );
}

#[tokio::test]
async fn every_template_of_every_group_gives_codes() {
    let rig = Rig::start().await;
    let mut count = 0;
    for group in (1..60).filter_map(ProductGroup::with_id) {
        if ["tobacco", "otp", "ncp", "pharma"].contains(&group.as_str()) {
            continue;
        }
        for template in group.templates() {
            let mut order = request(group.as_str(), SHIRT, 1);
            order.with.insert("templateId", template.to_string());
            count += rig.codes_of(order).await.len();
        }
    }
    assert_eq!(count, 72);
}

#[tokio::test]
async fn a_lost_order_is_found_by_its_whole_reference_once_it_shows() {
    let rig = Rig::start().await;
    rig.server.state().set_search_lag(HOUR);
    rig.server.script(Fault::drop_reply().on("POST", "/order"));
    assert_eq!(kind(rig.gismt.order(&request("lp", SHIRT, 1)).await), ErrorKind::OutcomeUnknown);
    let mut other = request("lp", SHIRT, 1);
    other.reference = "may~2".into();
    rig.gismt.order(&other).await.unwrap();
    let twin = rig.order(1).await;
    assert_eq!(rig.gismt.find_orders("may").await.unwrap(), []);
    rig.server.advance(HOUR);
    let lost = OrderId::new(&rig.server.state().orders()[0].id);
    let found = rig.gismt.find_orders("may").await.unwrap();
    assert!(found.len() == 2 && found.contains(&lost) && found.contains(&twin));
}

#[tokio::test]
async fn an_order_is_pending_and_then_ready_or_rejected() {
    let rig = Rig::start().await;
    rig.server.state().set_delays(HOUR, Duration::ZERO);
    let good = rig.order(20).await;
    rig.server.state().reject_next_order("нет карточки");
    let bad = rig.order(20).await;
    for order in [&good, &OrderId::new("too-new")] {
        assert_eq!(rig.gismt.order_status(order).await.unwrap().state, OrderState::Pending);
    }
    rig.server.advance(HOUR);
    let line = rig.gismt.order_status(&good).await.unwrap().lines.remove(0);
    assert_eq!((line.state, line.issued, line.remaining), (OrderState::Ready, 0, 20));
    assert!(line.expires_at.is_some());
    let status = rig.gismt.order_status(&bad).await.unwrap();
    assert_eq!(
        (status.state, status.reason.as_deref()),
        (OrderState::Rejected, Some("нет карточки"))
    );
}

#[tokio::test]
async fn a_pending_order_is_told_by_its_lines_when_the_search_refuses() {
    let rig = Rig::start().await;
    rig.server.state().set_delays(HOUR, Duration::ZERO);
    let order = rig.order(1).await;
    for status in [400, 405] {
        rig.server.script(Fault::status(status).on("POST", "/orders/search"));
        assert_eq!(rig.gismt.order_status(&order).await.unwrap().state, OrderState::Pending);
    }
    assert_eq!(rig.requests_to("/orders/search"), 2);
}

#[tokio::test]
async fn an_order_without_money_says_what_to_do() {
    let rig = Rig::start().await;
    rig.server.state().set_balance("lp", 59);
    let error = rig.gismt.order(&request("lp", SHIRT, 1)).await.unwrap_err();
    assert!(error.code() == Some("3590") && error.message().contains("put money"), "{error}");
}

#[tokio::test]
async fn closing_survives_a_lost_reply_and_a_repeat() {
    let rig = Rig::start().await;
    let order = rig.order(3).await;
    rig.server.script(Fault::drop_request().on("POST", "/order/close"));
    assert_eq!(kind(rig.gismt.close(&order).await), ErrorKind::OutcomeUnknown);
    rig.server.script(Fault::drop_reply().on("POST", "/order/close"));
    rig.gismt.close(&order).await.unwrap();
    rig.gismt.close(&order).await.unwrap();
    let status = rig.gismt.order_status(&order).await.unwrap();
    assert_eq!((status.state, status.lines[0].remaining), (OrderState::Closed, 0));
}

#[test]
fn the_road_depends_on_the_group_and_the_release() {
    let road = |group, release| group_capabilities(group, release).road;
    assert_eq!(road("shoes", Some(Release::Production)), [Step::Produced]);
    assert_eq!(road("dairy", Some(Release::Import)), [Step::Applied, Step::Imported]);
    assert_eq!(road("beer", Some(Release::Production)), [Step::Applied]);
    assert!(!group_capabilities("lp", None).has(Step::Applied));
    assert!(!group_capabilities("lp", Some(Release::Production)).has(Step::Customs));
}
