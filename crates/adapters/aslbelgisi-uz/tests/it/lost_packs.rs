//! A pack whose reply was lost, under each reading of how the service repeats it.

use markirovka_aslbelgisi_uz::api::ProductGroup;
use markirovka_core::{CodeOrders, ErrorKind, PackRequest};
use markirovka_sandbox::Fault;

use crate::support::{Rig, WATER, kind, of};

/// An order of ten, and the request for its first pack.
async fn first_pack(quantity: u32) -> (Rig, PackRequest) {
    let rig = Rig::start().await;
    let order = rig.order(ProductGroup::Water, of(WATER), 10).await;
    (rig, PackRequest::new(order, of(WATER), quantity, None))
}

#[tokio::test]
async fn a_pack_larger_than_what_is_left_is_recovered_by_asking_for_one() {
    let (rig, request) = first_pack(9).await;
    rig.server.script(Fault::drop_reply().on("GET", "/api/codes"));
    let pack = rig.asl.pack(&request).await.unwrap();
    assert_eq!(pack.codes.len(), 9);
    assert_eq!(rig.asl.download_codes(&request).await.unwrap_err().code(), Some("603"));
    assert_eq!(rig.asl.pack(&request).await.unwrap(), pack);
    assert_eq!(rig.server.state().issued_codes().count(), 9);
}

#[tokio::test]
async fn a_pack_is_recovered_by_the_lines_count_when_packs_are_not_listed() {
    let (rig, request) = first_pack(9).await;
    let pack = rig.asl.pack(&request).await.unwrap();
    rig.server.script(Fault::status(400).on("GET", "/api/codes/packs").times(2));
    assert_eq!(rig.asl.pack(&request).await.unwrap(), pack);
}

#[tokio::test]
async fn a_repeat_is_asked_for_in_its_first_size() {
    let (rig, mut request) = first_pack(9).await;
    rig.server.state().set_check_repeat_quantity(false);
    rig.server.state().set_cut_repeats(true);
    let pack = rig.asl.pack(&request).await.unwrap();
    request.quantity = 1;
    assert_eq!(rig.asl.download_codes(&request).await.unwrap().codes.len(), 1);
    assert_eq!(rig.asl.pack(&request).await.unwrap(), pack);
}

#[tokio::test]
async fn a_part_of_a_pack_is_never_accepted() {
    let (rig, request) = first_pack(9).await;
    rig.server.state().set_cut_repeats(true);
    rig.asl.pack(&request).await.unwrap();
    assert_eq!(kind(rig.asl.pack(&request).await), ErrorKind::Unavailable);
}

#[tokio::test]
async fn a_new_pack_that_is_too_large_issues_nothing() {
    let (rig, mut request) = first_pack(6).await;
    request.after = Some(rig.asl.pack(&request).await.unwrap().id);
    assert_eq!(kind(rig.asl.pack(&request).await), ErrorKind::Invalid);
    assert_eq!(rig.server.state().issued_codes().count(), 6);
}
