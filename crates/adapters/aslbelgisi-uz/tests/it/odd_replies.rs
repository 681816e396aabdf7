//! Replies that the simulator never gives, and that must not be misread.

use chrono::Utc;
use futures::TryStreamExt;
use markirovka_aslbelgisi_uz::{Asl, api::*};
use markirovka_core::{
    CodeOrders, DocumentId, ErrorKind, OrderId, OrderState, PackRequest, ProductSource, Production,
    Report, ReportState,
};
use markirovka_testkit::{Canned, CannedServer, SECRET};
use proptest::prelude::*;
use serde_json::{Value, json};

use crate::support::{WATER, client_of, kind, of, quick, sscc};

const UNIT: &str = "010478000000001421Qa7-kLm2,pX;9";

fn ok(body: Value) -> Canned {
    Canned::json(200, body.to_string())
}

async fn answering(reply: Canned) -> (Asl, CannedServer) {
    let server = CannedServer::start(reply).await;
    let builder = client_of!(server.url()).api_key("key").business_place(1);
    (builder.http(quick().retries(0)).build().unwrap(), server)
}

#[tokio::test]
async fn an_empty_object_is_never_an_empty_answer() {
    let (asl, _server) = answering(ok(json!({}))).await;
    let (id, codes) = (DocumentId::new("1"), [sscc(1).into()]);
    let kinds = [
        kind(asl.find_orders("a").await),
        kind(asl.packs(&OrderId::new("1"), &of(WATER)).await),
        kind(asl.private_codes(&codes).await),
        kind(asl.check_owner("1", &codes).await),
        kind(asl.document_content(&id).await),
        kind(asl.document_errors_page(&id, &ErrorFilter::default()).await),
        kind(asl.report_status(&id).await),
        kind(asl.products_by_gtin_page(&GtinFilter::new(of(WATER))).await),
        kind(asl.party("1").await),
    ];
    assert_eq!(kinds, [ErrorKind::Decode; 9]);
}

#[tokio::test]
async fn a_list_of_packs_must_hold_its_list() {
    let (asl, _server) = answering(ok(json!({ "orderId": "1" }))).await;
    assert_eq!(kind(asl.packs(&OrderId::new("1"), &of(WATER)).await), ErrorKind::Decode);
}

#[tokio::test]
async fn an_order_without_a_usable_receipt_has_an_unknown_outcome() {
    let (asl, server) = answering(ok(json!({ "orderId": " " }))).await;
    let order = NewOrder::new(ProductGroup::Water, [NewSubOrder::new(of(WATER), 1)]);
    assert_eq!(kind(asl.create_order(&order).await), ErrorKind::OutcomeUnknown);
    server.set(Canned::json(400, r#"{"globalErrors":[{"errorCode":1,"error":"Try later"}]}"#));
    assert_eq!(kind(asl.create_order(&order).await), ErrorKind::OutcomeUnknown);
    server.set(ok(json!({ "globalErrors": [{ "errorCode": "602", "error": "No" }] })));
    assert_eq!(kind(asl.create_order(&order).await), ErrorKind::Invalid);
}

#[tokio::test]
async fn a_pack_keeps_what_it_cannot_read_and_is_never_empty() {
    let odd = format!("{UNIT}\u{1d}17270101\u{1d}93abcdefgh");
    let (asl, server) = answering(ok(json!({ "packId": "p", "codes": [odd, "junk"] }))).await;
    let request = PackRequest::new(OrderId::new("1"), of(WATER), 2, None);
    let pack = asl.pack(&request).await.unwrap();
    assert_eq!((pack.codes[0].as_str(), pack.unreadable), (odd.as_str(), vec!["junk".to_owned()]));
    server.set(ok(json!({ "packId": "p", "codes": [] })));
    assert_eq!(kind(asl.pack(&request).await), ErrorKind::Decode);
}

#[tokio::test]
async fn a_loose_search_and_a_lost_separator_do_not_mislead() {
    let order = |id, number| json!({ "orderId": id, "orderStatus": "NEW", "poNumber": number });
    let orders = json!({ "orderInfos": [order("1", "may-2"), order("2", "may")] });
    let (asl, server) = answering(ok(orders)).await;
    assert_eq!(asl.find_orders("may").await.unwrap(), [OrderId::new("2")]);

    let listed = json!({ "documentInfos": [{ "documentId": "d", "status": "SUCCESS" }] });
    server.aside("/docs/search", ok(listed));
    server.set(ok(json!({ "sntins": [format!("{UNIT}93abcd")] })));
    let codes = vec![of(&format!("{UNIT}\u{1d}93abcd"))];
    let report = Report::Applied { codes, production: Production::new("water", of("UZ")) };
    assert_eq!(asl.find_reports(&report, Utc::now()).await.unwrap(), [DocumentId::new("d")]);
    server.set(Canned::json(404, r#"[{"code":"entity-not-found"}]"#));
    assert_eq!(kind(asl.find_reports(&report, Utc::now()).await), ErrorKind::Unavailable);
}

#[tokio::test]
async fn a_service_that_ignores_the_cursor_ends_the_stream() {
    let page = json!({ "orderInfos": [{ "orderId": "1", "orderStatus": "READY" }] });
    let (asl, server) = answering(ok(page)).await;
    let orders = asl.orders(OrderFilter::default().limit(1)).try_collect::<Vec<_>>().await;
    assert_eq!(kind(orders), ErrorKind::Decode);
    server.set(ok(json!({ "products": [{ "id": "1" }], "hasNextPage": true })));
    let cards = asl.products_by_gtin(GtinFilter::new(of(WATER)).offset(990));
    assert_eq!(kind(cards.try_collect::<Vec<_>>().await), ErrorKind::Decode);
}

#[tokio::test]
async fn a_rejected_document_accepts_no_code_and_keeps_its_general_errors() {
    let (asl, server) = answering(ok(json!({ "documentId": "d", "status": "ERROR" }))).await;
    let rows = json!([
        { "index": 0, "code": UNIT, "state": "SUCCESS" },
        { "index": 1, "code": "junk", "state": "ERROR", "result": "code-not-found" },
    ]);
    let errors = json!([{ "propertyName": "DOCUMENT", "errorCode": "bad-date" }]);
    server.aside("/d/codes", ok(rows));
    server.aside("/errors/", ok(json!({ "documentErrors": errors })));
    let status = asl.report_status(&DocumentId::new("d")).await.unwrap();
    assert_eq!((status.state, status.codes[0].accepted), (ReportState::Rejected, false));
    assert_eq!(status.errors, ["DOCUMENT: bad-date", "junk: code-not-found"]);
}

#[tokio::test]
async fn codes_left_in_an_exhausted_line_of_an_open_order_are_not_given_up() {
    let line = json!({
        "parentOrderId": "1", "gtin": WATER, "bufferStatus": "EXHAUSTED",
        "leftInBuffer": 7, "totalPassed": 3,
    });
    let (asl, server) = answering(ok(json!({}))).await;
    server.aside("/sub-orders", ok(json!({ "subOrderInfos": [line] })));
    for (order, expected) in
        [("READY", (OrderState::Ready, 7)), ("CLOSED", (OrderState::Closed, 0))]
    {
        server.set(ok(json!({ "orderInfos": [{ "orderId": "1", "orderStatus": order }] })));
        let line = asl.order_status(&OrderId::new("1")).await.unwrap().lines.remove(0);
        assert_eq!((line.state, line.remaining), expected);
    }
}

#[tokio::test]
async fn a_document_refused_whole_needs_no_list_of_codes() {
    let (asl, server) = answering(ok(json!({ "documentId": "d", "status": "ERROR" }))).await;
    server.aside("/d/codes", Canned::json(404, r#"[{"code":"entity-not-found"}]"#));
    server.aside("/errors/", ok(json!({ "documentErrors": [] })));
    let status = asl.report_status(&DocumentId::new("d")).await.unwrap();
    assert_eq!(status.state, ReportState::Rejected);
}

#[tokio::test]
async fn only_the_services_own_word_on_the_thing_itself_means_absent() {
    let (asl, server) = answering(Canned::json(404, r#"{"code":404,"message":"no route"}"#)).await;
    let id = DocumentId::new("d");
    assert_eq!(kind(asl.product(&of(WATER)).await), ErrorKind::NotFound);
    assert_eq!(kind(asl.fetch(&["1".to_owned()]).await), ErrorKind::NotFound);
    assert_eq!(kind(asl.index(&Default::default()).await), ErrorKind::NotFound);
    assert_eq!(kind(asl.report_status(&id).await), ErrorKind::NotFound);

    server.set(Canned::json(404, r#"{"code":"entity-not-found","service":"any"}"#));
    assert_eq!(asl.product(&of(WATER)).await.unwrap(), None);
    let unknown_user = client_of!(server.url()).login("a").password("secret").build().unwrap();
    assert_eq!(kind(unknown_user.report_status(&id).await), ErrorKind::Unauthorized);
}

#[tokio::test]
async fn an_order_that_is_found_without_its_number_is_not_taken_for_none() {
    let orders = json!({ "orderInfos": [{ "orderId": "1", "orderStatus": "READY" }] });
    let (asl, _server) = answering(ok(orders)).await;
    assert_eq!(kind(asl.find_orders("may").await), ErrorKind::Decode);
}

#[tokio::test]
async fn a_closed_order_must_show_its_lines_and_an_outsourced_one_gives_no_codes() {
    let order = |status| ok(json!({ "orderInfos": [{ "orderId": "1", "orderStatus": status }] }));
    let ((asl, server), id) = (answering(order("CLOSED")).await, OrderId::new("1"));
    server.aside("/sub-orders", ok(json!({ "subOrderInfos": [] })));
    assert_eq!(kind(asl.order_status(&id).await), ErrorKind::Decode);

    let (asl, server) = answering(order("OUTSOURCED")).await;
    let line = json!({
        "parentOrderId": "1", "gtin": WATER, "bufferStatus": "ACTIVE",
        "leftInBuffer": 7, "totalPassed": 0,
    });
    server.aside("/sub-orders", ok(json!({ "subOrderInfos": [line] })));
    let status = asl.order_status(&id).await.unwrap();
    assert_eq!((status.state, status.lines[0].remaining), (OrderState::Closed, 0));
    assert_eq!(kind(asl.close(&id).await), ErrorKind::OutcomeUnknown);
}

#[tokio::test]
async fn a_code_keeps_all_its_reasons_and_no_reason_holds_the_key() {
    let server = CannedServer::start(ok(json!({ "documentId": "d", "status": "ERROR" }))).await;
    let asl = client_of!(server.url()).api_key(SECRET).build().unwrap();
    let error = |code| json!({ "propertyName": "CODE", "index": 0, "errorCode": code });
    let errors = json!([error("first"), error(SECRET), { "errorCode": SECRET }]);
    server.aside("/d/codes", ok(json!([{ "index": 0, "code": UNIT, "state": "ERROR" }])));
    server.aside("/errors/", ok(json!({ "documentErrors": errors })));
    let report = asl.report_status(&DocumentId::new("d")).await.unwrap();
    assert!(report.codes[0].reason.as_ref().unwrap().starts_with("first; "));

    let order = json!({ "orderId": "1", "orderStatus": "PENDING", "rejectionReason": SECRET });
    server.set(ok(json!({ "orderInfos": [order] })));
    let order = asl.order_status(&OrderId::new("1")).await.unwrap();
    assert!(!format!("{report:?} {order:?}").contains(SECRET));
}

#[tokio::test]
async fn a_refused_document_needs_no_list_of_errors() {
    let (asl, server) = answering(Canned::json(404, r#"[{"code":"entity-not-found"}]"#)).await;
    server.aside("/docs/d/codes", ok(json!([])));
    server.aside("/docs/d", ok(json!({ "documentId": "d", "status": "ERROR" })));
    let status = asl.report_status(&DocumentId::new("d")).await.unwrap();
    assert_eq!(status.state, ReportState::Rejected);
}

#[test]
fn a_code_id_drops_a_tobacco_packs_tail_and_keeps_a_free_form_code() {
    let read = |text| serde_json::from_value::<CodeId>(json!(text)).unwrap().to_string();
    assert_eq!(read("046400300955377bePLC4DT0lgreN"), "046400300955377bePLC4");
    assert_eq!(read("04640030095537-free-form"), "04640030095537-free-form");
}

#[test]
fn dictionaries_read_every_spelling() {
    assert_eq!(ExtendedStatus::from("A\u{421}C_AGGREGATED"), ExtendedStatus::CustomsCodeFormed);
    assert_eq!(ExtendedStatus::CustomsCodeFormed.as_str(), "ACC_AGGREGATED");
    for (number, alias) in [(3, "tobacco"), (13, "water"), (33, "vegetableoil"), (99, "99")] {
        let group: ProductGroup = serde_json::from_value(json!(number)).unwrap();
        assert_eq!((group.as_str(), group.id()), (alias, Some(number)));
    }
}

proptest! {
    #![proptest_config(markirovka_testkit::seeded(256))]

    #[test]
    fn a_code_id_never_keeps_a_tail(serial in "[!-z]{1,20}", tail in "[!-z\u{1d}]{0,50}") {
        let unit = format!("01{WATER}21{serial}");
        for text in [unit.clone(), format!("{unit}\u{1d}{tail}")] {
            let id: CodeId = serde_json::from_value(json!(text)).unwrap();
            prop_assert_eq!(id.as_str(), &unit);
        }
    }
}
