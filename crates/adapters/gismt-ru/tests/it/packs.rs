use std::time::Duration;

use markirovka_core::{CodeOrders, ErrorKind, OrderId, PackId, PackRequest};
use markirovka_sandbox::Fault;
use proptest::prelude::*;

use crate::support::{HOUR, Rig, SHIRT, kind, of};

fn after(order: &OrderId, quantity: u32, cursor: Option<&PackId>) -> PackRequest {
    PackRequest::new(order.clone(), of(SHIRT), quantity, cursor.cloned())
}

fn draws(rig: &Rig) -> usize {
    rig.requests_to("/api/v3/codes")
}

#[tokio::test]
async fn a_pack_is_repeated_until_the_cursor_moves_in_any_process() {
    let rig = Rig::start().await;
    let order = rig.order(5).await;
    let first = rig.gismt.pack(&after(&order, 2, None)).await.unwrap();
    rig.server.advance(Duration::from_millis(2));
    let second = rig.gismt.pack(&after(&order, 2, Some(&first.id))).await.unwrap();
    for gismt in [&rig.gismt, &rig.other_client()] {
        assert_eq!(gismt.pack(&after(&order, 9, None)).await.unwrap(), first);
        assert_eq!(gismt.pack(&after(&order, 9, Some(&first.id))).await.unwrap(), second);
    }
    let last = rig.gismt.pack(&after(&order, 9, Some(&second.id))).await.unwrap();
    assert_eq!(last.codes.len(), 1);
    assert_eq!(kind(rig.gismt.pack(&after(&order, 1, Some(&last.id))).await), ErrorKind::Conflict);
    assert_eq!(draws(&rig), 3);
}

#[tokio::test]
async fn a_lost_draw_is_fetched_again_and_never_drawn_again() {
    for fault in [Fault::drop_reply(), Fault::cut_body(), Fault::html(502).after_acting()] {
        let rig = Rig::start().await;
        let order = rig.order(5).await;
        rig.server.script(fault.on("GET", "/api/v3/codes"));
        let pack = rig.gismt.pack(&after(&order, 2, None)).await.unwrap();
        let codes: Vec<_> = pack.codes.iter().map(ToString::to_string).collect();
        assert_eq!(codes, rig.server.state().issued_codes().collect::<Vec<_>>());
        assert_eq!(draws(&rig), 1);
    }
}

#[tokio::test]
async fn nothing_is_drawn_while_the_list_is_behind_the_count() {
    let rig = Rig::start().await;
    let order = rig.order(5).await;
    rig.server.state().set_block_lag(HOUR);
    rig.server.script(Fault::drop_reply().on("GET", "/api/v3/codes"));
    for gismt in [&rig.gismt, &rig.gismt, &rig.other_client()] {
        assert_eq!(kind(gismt.pack(&after(&order, 2, None)).await), ErrorKind::OutcomeUnknown);
    }
    let error = rig.impatient_client().pack(&after(&order, 2, None)).await.unwrap_err();
    assert!(error.message().contains("hold 0 of the 2 codes"), "{error}");
    rig.server.advance(HOUR);
    assert_eq!(rig.gismt.pack(&after(&order, 2, None)).await.unwrap().codes.len(), 2);
    assert_eq!(draws(&rig), 1);
}

#[tokio::test]
async fn a_draw_that_may_be_under_way_is_given_time_to_show() {
    let rig = Rig::start().await;
    let order = rig.order(5).await;
    rig.server.script(Fault::drop_request().on("GET", "/api/v3/codes"));
    for _ in 0..2 {
        assert_eq!(kind(rig.gismt.pack(&after(&order, 2, None)).await), ErrorKind::OutcomeUnknown);
    }
    assert_eq!(draws(&rig), 1);
}

#[tokio::test]
async fn a_cursor_from_elsewhere_draws_nothing() {
    let rig = Rig::start().await;
    let request = after(&rig.order(5).await, 2, Some(&PackId::new("other")));
    assert_eq!(kind(rig.impatient_client().pack(&request).await), ErrorKind::NotFound);
    assert_eq!(draws(&rig), 0);
}

#[tokio::test]
async fn the_packs_of_an_order_that_closed_itself_are_named_by_receipts() {
    let rig = Rig::start().await;
    rig.server.state().set_closes_when_drained(true);
    let order = rig.order(3).await;
    let first = rig.gismt.pack(&after(&order, 2, None)).await.unwrap();
    rig.server.advance(Duration::from_secs(1));
    rig.server.script(Fault::drop_reply().on("GET", "/api/v3/codes"));
    assert_eq!(kind(rig.gismt.pack(&after(&order, 1, Some(&first.id))).await), ErrorKind::Conflict);
    let packs = rig.other_client().packs(&order, &of(SHIRT)).await.unwrap();
    assert_eq!((&packs[0].id, packs[0].quantity, packs[1].quantity), (&first.id, 2, 1));
}

/// Downloads 12 codes, two at a time, with one of these mishaps before each attempt.
async fn download_through(mishaps: Vec<u8>) {
    let rig = Rig::start().await;
    let order = rig.order(12).await;
    let mut gismt = rig.impatient_client();
    let mut mishaps = mishaps.into_iter();
    let mut stored = Vec::new();
    let mut cursor = None;
    for _ in 0..100 {
        let mishap = mishaps.next();
        match mishap {
            Some(0) => rig.server.script(Fault::drop_reply().on("GET", "/api/v3/codes")),
            Some(1) => rig.server.script(Fault::drop_request().on("GET", "/api/v3/codes")),
            Some(2) => rig.server.script(Fault::status(500).on("GET", "/blocks").times(9)),
            Some(3) => gismt = rig.impatient_client(),
            Some(4) => rig.server.state().set_block_lag(Duration::from_secs(3)),
            _ => {}
        }
        // The last mishap is a crash before the pack is stored.
        if let Ok(pack) = gismt.pack(&after(&order, 2, cursor.as_ref())).await
            && mishap != Some(5)
        {
            stored.extend(pack.codes.iter().map(ToString::to_string));
            cursor = Some(pack.id);
        }
        if stored.len() == 12 {
            break;
        }
        rig.server.advance(Duration::from_secs(1));
    }
    assert_eq!(stored.len(), 12);
    assert_eq!(stored, rig.server.state().issued_codes().collect::<Vec<_>>());
}

proptest! {
    #![proptest_config(markirovka_testkit::seeded(24))]

    #[test]
    fn every_issued_code_is_stored_once(mishaps in prop::collection::vec(0..6_u8, 0..14)) {
        let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build().unwrap();
        runtime.block_on(download_through(mishaps));
    }
}
