use markirovka_core::{CodeOrders, CodeState, ErrorKind, Ownership, PackageCode, Packing, Release};

use crate::support::{Options, Rig, SHIRT, client, kind, of};

const STRANGER: &str = "0104609999000013215aB3dE6gH9jKm";

#[tokio::test]
async fn each_code_gets_its_own_answer_across_pages() {
    let rig = Rig::start().await;
    let mut codes = rig.applied("lp", SHIRT, 1_001).await;
    rig.server.state().give_away(codes[1].to_string());
    rig.server.state().block_code(codes[1_000].to_string(), "RPN");
    codes.insert(2, of(STRANGER));
    let facts = rig.gismt.look_up(&codes, Some("clothes")).await.unwrap();
    let owners: Vec<_> = facts.iter().take(3).map(|code| code.ownership).collect();
    assert_eq!(owners, [Ownership::Own, Ownership::Foreign, Ownership::Unknown]);
    assert_eq!(
        (&facts[0].state, facts[0].release),
        (&Some(CodeState::Applied), Some(Release::Import))
    );
    assert_eq!(facts[1_001].blocked_by, ["RPN"]);
}

#[tokio::test]
async fn a_404_with_answers_is_data() {
    let rig = Rig::start().await;
    let known = rig.gismt.inspect(&[of(STRANGER)]).await.unwrap();
    assert_eq!((known[0].ownership, &known[0].state), (Ownership::Unknown, &None));
}

#[tokio::test]
async fn no_answer_is_asked_again_and_never_becomes_unknown() {
    let rig = Rig::start().await;
    let codes = rig.applied("lp", SHIRT, 2).await;
    rig.server.state().leave_look_ups_unanswered(2);
    assert_eq!(rig.gismt.look_up(&codes, None).await.unwrap()[0].ownership, Ownership::Own);
    rig.server.state().leave_look_ups_unanswered(100);
    assert_eq!(kind(rig.gismt.look_up(&codes, None).await), ErrorKind::Unavailable);
}

#[tokio::test]
async fn a_box_is_found_and_named_in_the_form_that_its_maker_used() {
    let mut rig = Rig::start().await;
    let codes = rig.applied("lp", SHIRT, 2).await;
    rig.gismt = client(rig.server.url(), Options { short_sscc: true, ..Options::default() });
    let packed = rig.packed(&codes).await;
    rig.gismt = rig.other_client();
    let pallet = rig.packed(std::slice::from_ref(&packed.package)).await;
    let PackageCode::Shipping(sscc) = &packed.package else { panic!("a box has an SSCC") };
    assert_eq!(rig.server.state().parent(sscc), Some(pallet.package.to_string()));

    let facts = rig.gismt.look_up(&[packed.package.clone(), codes[0].clone()], None).await.unwrap();
    assert_eq!(
        (&facts[0].contents, &facts[0].packing),
        (&Some(codes), &Packing::Inside(pallet.package))
    );
    assert_eq!(facts[1].packing, Packing::Inside(packed.package));
}
