//! Whose a code is, for a user who may not check keys.

use markirovka_core::{CodeOrders, CodeState, Ownership, PackageCode};
use markirovka_testkit::{Canned, CannedServer};
use serde_json::json;

use crate::support::{Rig, client_of, of};

const NO_CODE: &str = "0104609999000143215aB3dE6gH9jK1";

async fn owners(rig: &Rig, codes: &[PackageCode]) -> Vec<Ownership> {
    let facts = rig.ismpt.look_up(codes, None).await.unwrap();
    facts.into_iter().map(|facts| facts.ownership).collect()
}

#[tokio::test]
async fn a_code_that_the_details_leave_out_is_anothers_or_unknown() {
    let rig = Rig::start().await;
    let mut codes = rig.in_circulation(2).await;
    rig.server.state().give_away(codes[1].to_string());
    codes.push(of(NO_CODE));
    let expected = [Ownership::Own, Ownership::Foreign, Ownership::Unknown];
    assert_eq!(owners(&rig, &codes).await, expected);
    assert_eq!(owners(&rig, &codes[1..]).await, expected[1..]);
}

#[tokio::test]
async fn a_user_who_is_redirected_to_public_facts_still_knows_its_own_codes() {
    let rig = Rig::start().await;
    let codes = rig.in_circulation(3).await;
    rig.server.state().give_away(codes[2].to_string());
    rig.server.state().set_may_read_code_details(false);
    assert_eq!(owners(&rig, &codes).await, [Ownership::Own, Ownership::Own, Ownership::Foreign]);
    assert_eq!(rig.facts(&codes[0]).await.state, Some(CodeState::InCirculation));
    let requests = rig.server.requests();
    assert_eq!(requests.iter().filter(|request| request.path.ends_with("check")).count(), 1);
}

#[tokio::test]
async fn a_code_that_changed_hands_is_anothers_if_the_account_ordered_it() {
    let details = json!({ "results": [{
        "codeData": { "code": NO_CODE, "status": "INTRODUCED" },
        "markingData": { "issuerInfo": { "issuerTin": "210140000011" } },
        "turnoverData": { "ownerInfo": { "ownerTin": "210140000022" } },
        "codeHistory": [{ "eventType": "USAGE", "eventSourceId": "order-1" }],
    }]});
    let own_order = json!([{ "orderId": "order-1", "orderStatus": "CLOSED" }]);
    for (orders, expected) in [(own_order, Ownership::Foreign), (json!([]), Ownership::Own)] {
        let server = CannedServer::start(Canned::json(200, details.to_string())).await;
        server.aside("api-keys", Canned::json(403, r#"[{"code":"access-denied"}]"#));
        server.aside("/api/orders", Canned::json(200, json!({ "orderInfos": orders }).to_string()));
        let ismpt = client_of!(server.url()).api_key("key").build().unwrap();
        assert_eq!(ismpt.inspect(&[of(NO_CODE)]).await.unwrap()[0].ownership, expected);
    }
}
