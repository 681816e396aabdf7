//! The rules of `lastPackId`, and the codes that the simulator makes.

use std::collections::{BTreeSet, HashSet};

use markirovka_aslbelgisi_uz::api::{NewOrder, NewSubOrder, ProductGroup};
use markirovka_core::{CodeOrders, ErrorKind, MarkingCode, Pack, PackId, PackRequest};
use markirovka_sandbox::{
    Fault, Server,
    asl::{API_KEY, AslSandbox, BUSINESS_PLACE},
};
use proptest::prelude::*;

use crate::support::{MEDICINE, Rig, WATER, client_of, kind, of};

/// Asks for a pack from any cursor, and checks the answer against the packs seen so far.
async fn follow(total: u32, steps: Vec<(prop::sample::Index, u32, bool)>) {
    let rig = Rig::start().await;
    let order = rig.order(ProductGroup::Water, of(WATER), total).await;
    let mut seen: Vec<Pack> = Vec::new();
    for (cursor, quantity, lose_reply) in steps {
        let position = cursor.index(seen.len() + 1);
        let after = position.checked_sub(1).map(|before| seen[before].id.clone());
        let left = total - seen.iter().map(|pack| pack.codes.len() as u32).sum::<u32>();
        if lose_reply {
            rig.server.script(Fault::drop_reply());
        }
        let pack = rig.asl.pack(&PackRequest::new(order.clone(), of(WATER), quantity, after)).await;
        match seen.get(position) {
            Some(earlier) => assert_eq!(&pack.unwrap(), earlier),
            None if quantity > left => assert_eq!(kind(pack), ErrorKind::Invalid),
            None => {
                assert_eq!(pack.as_ref().unwrap().codes.len(), quantity as usize);
                seen.extend(pack);
            }
        }
    }
    let got = seen.iter().flat_map(|pack| &pack.codes).map(ToString::to_string);
    assert!(rig.server.state().issued_codes().eq(got));
    let listed = rig.asl.packs(&order, &of(WATER)).await.unwrap();
    let listed = listed.iter().map(|pack| (&pack.id, pack.quantity as usize));
    assert!(listed.eq(seen.iter().map(|pack| (&pack.id, pack.codes.len()))));
}

proptest! {
    #![proptest_config(markirovka_testkit::seeded(48))]

    #[test]
    fn any_walk_of_the_cursor_neither_loses_nor_doubles_a_code(
        total in 5..15_u32,
        steps in prop::collection::vec((any::<prop::sample::Index>(), 1..=5_u32, any::<bool>()), 1..20),
    ) {
        let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build().unwrap();
        runtime.block_on(follow(total, steps));
    }
}

#[tokio::test]
async fn a_drained_order_repeats_its_packs_unless_it_is_set_to_refuse() {
    let rig = Rig::start().await;
    let order = rig.order(ProductGroup::Water, of(WATER), 4).await;
    let request = PackRequest::new(order, of(WATER), 4, None);
    let pack = rig.asl.pack(&request).await.unwrap();
    assert_eq!(rig.asl.pack(&request).await.unwrap(), pack);
    rig.server.state().set_refuse_repeats_when_closed(true);
    assert_eq!(kind(rig.asl.pack(&request).await), ErrorKind::Invalid);
}

#[tokio::test]
async fn closing_by_hand_ends_both_new_and_repeated_packs() {
    let rig = Rig::start().await;
    let order = rig.order(ProductGroup::Water, of(WATER), 4).await;
    let request = |after| PackRequest::new(order.clone(), of(WATER), 1, after);
    let first = rig.asl.pack(&request(None)).await.unwrap();
    assert_eq!(rig.asl.pack(&request(Some(PackId::new("0")))).await.unwrap(), first);
    assert_eq!(kind(rig.asl.pack(&request(Some(PackId::new("x")))).await), ErrorKind::Invalid);
    rig.asl.close(&order).await.unwrap();
    assert_eq!(kind(rig.asl.pack(&request(None)).await), ErrorKind::Invalid);
    assert_eq!(kind(rig.asl.pack(&request(Some(first.id))).await), ErrorKind::Invalid);
}

#[tokio::test]
async fn codes_are_unique_fit_their_layout_and_use_every_character() {
    let rig = Rig::start().await;
    let mut codes = rig.water(3_000).await;
    codes.extend(rig.water(3_000).await);
    codes.extend(rig.codes(ProductGroup::Beer, "04780000000038", 3_000).await);
    codes.extend(rig.codes(ProductGroup::Pharma, MEDICINE, 100).await);
    assert!(codes.iter().all(|code| code.as_str().parse::<MarkingCode>().is_ok()));
    assert_eq!(codes.iter().map(MarkingCode::serial).collect::<HashSet<_>>().len(), 9_100);
    for place in 0..7 {
        let used = codes.iter().map(|code| code.serial().as_bytes()[place]);
        assert_eq!(used.collect::<BTreeSet<_>>().len(), 82, "at {place}");
    }
}

#[tokio::test]
async fn own_serial_numbers_come_back_as_genuine_codes_once() {
    let Rig { asl, server: _server } = Rig::start().await;
    let serials = ["serial\"000001", "serial,000002"];
    let order = NewOrder::new(ProductGroup::Water, [NewSubOrder::with_serials(of(WATER), serials)]);
    let id = asl.create_order(&order).await.unwrap();
    let codes = asl.pack(&PackRequest::new(id, of(WATER), 2, None)).await.unwrap().codes;
    assert!(codes.iter().map(MarkingCode::serial).eq(serials));
    assert!(asl.verify_codes(&codes).await.unwrap().iter().all(|code| code.verified));
    assert_eq!(kind(asl.create_order(&order).await), ErrorKind::Invalid);
}

#[tokio::test]
async fn the_state_holds_no_codes_and_repeats_a_pack_after_a_restart() {
    let rig = Rig::start().await;
    let order = rig.order(ProductGroup::Water, of(WATER), 150_000).await;
    let size = || serde_json::to_string(&*rig.server.state()).unwrap().len();
    let (request, before) = (PackRequest::new(order, of(WATER), 10_000, None), size());
    let pack = rig.asl.pack(&request).await.unwrap();
    assert!(size() - before < 200);

    let saved = serde_json::to_string(&*rig.server.state()).unwrap();
    let server = Server::start(serde_json::from_str::<AslSandbox>(&saved).unwrap()).await.unwrap();
    let asl = client_of!(server.url()).api_key(API_KEY).business_place(BUSINESS_PLACE).build();
    assert_eq!(asl.unwrap().pack(&request).await.unwrap(), pack);
}
