//! Placing, finding, listing and closing orders.

use std::collections::BTreeSet;

use futures::TryStreamExt;
use markirovka_aslbelgisi_uz::api::{
    NewOrder, NewSubOrder, OrderFilter, ProductGroup, SubOrderFilter,
};
use markirovka_core::{
    CodeOrders, ErrorKind, OrderId, OrderLine, OrderRequest, OrderState, PackRequest, PackageLevel,
};
use markirovka_sandbox::{Fault, asl::API_KEY};

use crate::support::{HOUR, Rig, WATER, client_of, kind, of};

fn request(reference: &str, quantity: u32) -> OrderRequest {
    OrderRequest::new(reference, "water", [OrderLine::new(of(WATER), quantity)])
}

#[tokio::test]
async fn an_order_goes_from_pending_through_ready_to_closed() {
    let Rig { asl, server } = Rig::start().await;
    server.state().set_delays(HOUR, HOUR);
    let id = asl.order(&request("may", 5)).await.unwrap();
    let first = PackRequest::new(id.clone(), of(WATER), 3, None);
    assert_eq!(asl.order_status(&id).await.unwrap().state, OrderState::Pending);
    assert_eq!(kind(asl.pack(&first).await), ErrorKind::Invalid);
    assert_eq!(kind(asl.close(&id).await), ErrorKind::Conflict);

    server.advance(HOUR);
    let pack = asl.pack(&first).await.unwrap();
    let status = asl.order_status(&id).await.unwrap();
    let line = &status.lines[0];
    assert_eq!((status.state, line.issued, line.remaining), (OrderState::Ready, 3, 2));

    asl.pack(&PackRequest::new(id.clone(), of(WATER), 2, Some(pack.id))).await.unwrap();
    assert_eq!(asl.order_status(&id).await.unwrap().state, OrderState::Closed);
    asl.close(&id).await.unwrap();
}

#[tokio::test]
async fn an_order_closes_itself_after_seven_days() {
    let Rig { asl, server } = Rig::start().await;
    let id = asl.order(&request("old", 5)).await.unwrap();
    server.advance(7 * 24 * HOUR);
    let status = asl.order_status(&id).await.unwrap();
    assert_eq!((status.state, status.lines[0].remaining), (OrderState::Closed, 0));
}

#[tokio::test]
async fn an_accepted_order_can_be_rejected_later() {
    let Rig { asl, server } = Rig::start().await;
    server.state().reject_next_order("321: no contract");
    let scripted = asl.order(&request("a", 5)).await.unwrap();
    let status = asl.order_status(&scripted).await.unwrap();
    assert_eq!(status.state, OrderState::Rejected);
    assert_eq!(status.reason.as_deref(), Some("321: no contract"));

    assert!(server.state().block_card(WATER));
    let cardless = asl.order(&request("b", 5)).await.unwrap();
    assert!(asl.order_status(&cardless).await.unwrap().reason.unwrap().contains(WATER));
}

#[tokio::test]
async fn an_order_whose_reply_is_lost_is_found_and_not_doubled() {
    let Rig { asl, server } = Rig::start().await;
    asl.order(&request("май 1", 1)).await.unwrap();
    for fault in [Fault::drop_reply(), Fault::cut_body(), Fault::html(504).after_acting()] {
        server.script(fault);
        assert_eq!(kind(asl.order(&request("май & 1", 1)).await), ErrorKind::OutcomeUnknown);
    }
    let placed = server.state().orders();
    let lost: Vec<_> = placed[1..].iter().map(|order| OrderId::new(&order.id)).collect();
    assert_eq!(lost.len(), 3);
    assert_eq!(asl.find_orders("май & 1").await.unwrap(), lost);
    assert_eq!(asl.find_orders("май").await.unwrap(), []);
}

#[tokio::test]
async fn a_close_whose_reply_is_lost_is_settled_by_a_read() {
    let Rig { asl, server } = Rig::start().await;
    let id = asl.order(&request("a", 5)).await.unwrap();
    server.script(Fault::drop_request());
    assert_eq!(kind(asl.close(&id).await), ErrorKind::OutcomeUnknown);
    server.script(Fault::drop_reply());
    asl.close(&id).await.unwrap();
    assert!(server.state().orders()[0].closed_by_hand);
}

#[tokio::test]
async fn an_order_past_the_limits_is_not_sent() {
    let Rig { asl, server } = Rig::start().await;
    let lines = |gtins: Vec<_>| gtins.into_iter().map(|gtin| OrderLine::new(gtin, 1));
    let eleven = OrderRequest::new("a", "water", lines(server.state().gtins("water")));
    let twice = OrderRequest::new("a", "water", lines(vec![of(WATER); 2]));
    let mut layer = request("a", 1);
    layer.lines[0].level = PackageLevel::Layer;
    assert_eq!(kind(asl.order(&eleven).await), ErrorKind::TooLarge);
    assert_eq!(kind(asl.order(&request("a", 150_001)).await), ErrorKind::TooLarge);
    assert_eq!(kind(asl.order(&request("a", 0)).await), ErrorKind::Invalid);
    assert_eq!(kind(asl.order(&request(" ", 1)).await), ErrorKind::Invalid);
    assert_eq!(kind(asl.order(&twice).await), ErrorKind::Invalid);
    assert_eq!(kind(asl.order(&layer).await), ErrorKind::Unsupported);
    let alike =
        NewOrder::new(ProductGroup::Water, [NewSubOrder::with_serials(of(WATER), ["a"; 2])]);
    assert_eq!(kind(asl.create_order(&alike).await), ErrorKind::Invalid);
    let placeless = client_of!(server.url()).api_key(API_KEY).build().unwrap();
    assert_eq!(kind(placeless.order(&request("a", 1)).await), ErrorKind::Config);
    assert!(server.requests().is_empty());
}

#[tokio::test]
async fn the_services_refusals_keep_their_codes() {
    let Rig { asl, server: _server } = Rig::start().await;
    let order = |group| NewOrder::new(group, [NewSubOrder::new(of(WATER), 1)]);
    let errors = [
        asl.create_order(&order(ProductGroup::Water).business_place_id(1)).await.unwrap_err(),
        asl.create_order(&order(ProductGroup::Tobacco)).await.unwrap_err(),
        asl.issued_packs(&OrderId::new("none"), of(WATER)).await.unwrap_err(),
    ];
    assert_eq!(
        errors.each_ref().map(|error| (error.kind(), error.code().unwrap())),
        [(ErrorKind::Invalid, "602"), (ErrorKind::Forbidden, "201"), (ErrorKind::NotFound, "306")]
    );
}

#[tokio::test]
async fn streams_cross_pages_even_where_a_page_ends_inside_an_order() {
    let Rig { asl, server } = Rig::start().await;
    let gtins = server.state().gtins("water");
    for size in [3, 10, 1, 7, 10, 2, 9] {
        let products = gtins[..size].iter().map(|gtin| NewSubOrder::new(*gtin, 1));
        asl.create_order(&NewOrder::new(ProductGroup::Water, products)).await.unwrap();
    }
    for limit in [1, 2, 7, 12, 21, 42, 1000] {
        let orders = asl.orders(OrderFilter::default().limit(limit));
        let orders: Vec<_> = orders.map_ok(|order| order.order_id).try_collect().await.unwrap();
        assert_eq!((orders.len(), BTreeSet::from_iter(&orders).len()), (7, 7));

        let subs = asl.sub_orders(SubOrderFilter::default().limit(limit));
        let subs: Vec<_> =
            subs.map_ok(|it| (it.parent_order_id, it.gtin)).try_collect().await.unwrap();
        assert_eq!((subs.len(), BTreeSet::from_iter(&subs).len()), (42, 42));
    }
}

#[tokio::test]
async fn only_a_hundred_orders_can_be_active() {
    let rig = Rig::start().await;
    let mut last = None;
    for _ in 0..100 {
        last = Some(rig.order(ProductGroup::Water, of(WATER), 1).await);
    }
    assert_eq!(kind(rig.asl.order(&request("a", 1)).await), ErrorKind::Invalid);
    rig.asl.close_order(&last.unwrap(), Some(of(WATER))).await.unwrap();
    rig.asl.order(&request("a", 1)).await.unwrap();
}
