//! Named values of orders and reports.

use chrono::{TimeDelta, Utc};
use markirovka_aslbelgisi_uz::api::ProductGroup;
use markirovka_core::{
    Aggregate, CodeOrders, ErrorKind, NamedValues, OrderLine, OrderRequest, Production, Report,
};
use markirovka_sandbox::asl::API_KEY;

use crate::support::{MEDICINE, Rig, WATER, client_of, kind, of, sscc, units};

fn order(values: &[(&str, &str)]) -> OrderRequest {
    let mut order = OrderRequest::new("may", "medicines", [OrderLine::new(of(MEDICINE), 1)]);
    order.with = values.iter().copied().collect();
    order
}

#[tokio::test]
async fn an_orders_values_are_typed_by_the_manual_or_else_text() {
    let rig = Rig::start().await;
    let values = [
        ("isPaid", "True"),
        ("contractorTin", "300000002"),
        ("contractorCountryCode", "UZ"),
        ("shift", "2"),
    ];
    rig.asl.check_order(&order(&values)).unwrap();
    // The simulator refuses a field that the manual lacks.
    assert_eq!(kind(rig.asl.order(&order(&values)).await), ErrorKind::Invalid);
    let body: serde_json::Value = serde_json::from_slice(&rig.server.requests()[0].body).unwrap();
    insta::assert_snapshot!(format!("{body:#}"));
}

#[tokio::test]
async fn a_wrong_order_is_refused_before_it_is_sent() {
    let rig = Rig::start().await;
    for value in
        [("ponumber", "x"), ("businessPlaceId", "1"), ("isPaid", "1"), ("contractorTin", "1")]
    {
        let error = rig.asl.check_order(&order(&[value])).unwrap_err();
        assert!(error.kind() == ErrorKind::Invalid && error.message().contains(value.0), "{error}");
        assert_eq!(kind(rig.asl.order(&order(&[value])).await), ErrorKind::Invalid);
    }
    let placeless = client_of!(rig.server.url()).api_key(API_KEY).build().unwrap();
    assert_eq!(kind(placeless.check_order(&order(&[]))), ErrorKind::Config);
    assert!(rig.server.requests().is_empty());
}

#[tokio::test]
async fn a_utilisation_report_carries_its_values() {
    let rig = Rig::start().await;
    let codes = rig.water(1).await;
    let report = |value| {
        let mut production = Production::new("water", of("UZ"))
            .produced_at(Utc::now())
            .expires_at(Utc::now() + TimeDelta::days(1));
        production.with = NamedValues::from_iter([value]);
        Report::Applied { codes: codes.clone(), production }
    };
    assert_eq!(
        kind(rig.asl.report(&report(("releaseType", "IMPORT")), None).await),
        ErrorKind::Invalid
    );
    let id = rig.asl.report(&report(("productionOrderId", "56")), None).await.unwrap();
    assert_eq!(rig.stored(&id).await["productionOrderId"], "56");
}

#[tokio::test]
async fn an_aggregation_report_carries_its_values() {
    let rig = Rig::start().await;
    let bottles = units(&rig.applied(ProductGroup::Water, WATER, "UZ", 1).await);
    rig.pack(1, &bottles).await;
    let mut package = Aggregate::new(sscc(2).into(), bottles.clone());
    package.with =
        NamedValues::from_iter([("shouldBeUnbundled", "true"), ("productionOrderId", "56")]);
    let report = Report::Aggregated { packages: vec![package], packed_at: Utc::now() };
    let id = rig.asl.report(&report, None).await.unwrap();
    assert_eq!(rig.stored(&id).await["productionOrderId"], "56");
    assert_eq!(rig.server.state().code_parent(bottles[0].to_string()), Some(sscc(2).with_ai()));
}
