//! Asking about codes, and exporting them.

use markirovka_aslbelgisi_uz::api::{CodeStatus, ExportFilter, ExportStatus, ProductGroup};
use markirovka_core::{
    CodeOrders, CodeState, Connection, ErrorKind, IdentificationCode, Ownership, RawRequest,
};
use markirovka_sandbox::asl::{API_KEY, OTHER_TIN, TIN};

use crate::support::{HOUR, PATIENCE, Rig, WATER, client_of, ids, kind, of};

#[tokio::test]
async fn inspecting_tells_own_foreign_and_unknown_codes_apart_in_order() {
    let rig = Rig::start().await;
    let fresh = rig.water(2).await;
    let applied = rig.applied(ProductGroup::Water, WATER, "UZ", 1).await;
    rig.server.state().give_away(fresh[1].as_str());
    let asked = [
        of::<IdentificationCode>("010478000000001421neverIssued01"),
        fresh[1].identification(),
        applied[0].identification(),
        of("010478000000001421x"),
        fresh[0].identification(),
    ];
    let found = rig.asl.inspect(&asked).await.unwrap();
    assert!(found.iter().map(|info| &info.code).eq(&asked));
    assert_eq!(
        Vec::from_iter(found.into_iter().map(|info| (info.ownership, info.state))),
        [
            (Ownership::Unknown, None),
            (Ownership::Foreign, Some(CodeState::Issued)),
            (Ownership::Own, Some(CodeState::InCirculation)),
            (Ownership::Unknown, None),
            (Ownership::Own, Some(CodeState::Issued)),
        ]
    );
}

#[tokio::test]
async fn a_batch_of_only_foreign_codes_follows_the_redirect() {
    let rig = Rig::start().await;
    let codes = rig.water(1).await;
    rig.server.state().give_away(codes[0].as_str());
    let found = rig.asl.private_codes(&ids(&codes)).await.unwrap();
    assert_eq!((found.results.len(), found.forbidden_codes), (0, ids(&codes)));
    let issuer = found.public[0].issuer_short_info.clone().unwrap();
    assert_eq!(issuer.issuer_tin.as_deref(), Some(OTHER_TIN));
    assert!(rig.server.requests().iter().any(|request| request.status == Some(307)));
}

#[tokio::test]
async fn long_lists_are_sent_in_batches_within_the_limits() {
    let rig = Rig::start().await;
    let (asl, codes) = (&rig.asl, rig.water(1_001).await);
    let public = asl.public_codes(&ids(&codes)).await.unwrap();
    assert!(public.into_iter().map(|found| found.code).eq(ids(&codes)));
    assert_eq!(asl.private_codes(&ids(&codes)).await.unwrap().results.len(), 1_001);
    assert_eq!(asl.check_owner(TIN, &ids(&codes)).await.unwrap().results.len(), 1_001);
    assert_eq!(
        asl.verify_codes(&codes).await.unwrap().iter().filter(|it| it.verified).count(),
        1_001
    );
    assert_eq!(asl.public_codes(&[]).await.unwrap(), []);
    let paths = ["/public/codes", "/private/codes", "/owner-check", "/verify"];
    assert_eq!(paths.map(|path| rig.requests_to(path)), [2, 2, 11, 2]);
}

#[tokio::test]
async fn the_stand_in_silently_misses_a_full_code_in_a_look_up() {
    let rig = Rig::start().await;
    let body = serde_json::json!({ "codes": rig.water(1).await }).to_string();
    let request = RawRequest::new("POST", "/public/api/cod/public/codes").body(body);
    assert_eq!(rig.asl.raw(request).await.unwrap().body, b"[]");
}

#[tokio::test]
async fn an_export_is_read_from_all_its_entries_within_the_size_limit() {
    let rig = Rig::start().await;
    let fresh = rig.water(1_200).await;
    rig.applied(ProductGroup::Water, WATER, "UZ", 2).await;
    let filter = ExportFilter::new(of(WATER)).status([CodeStatus::Received]);
    let exported = rig.asl.export_codes(&filter, PATIENCE).await.unwrap();
    assert!(exported.into_iter().map(|details| details.code_data.code).eq(ids(&fresh)));

    let small = client_of!(rig.server.url()).api_key(API_KEY).max_export_size(1_000);
    let filter = ExportFilter::new(of(WATER)).status([CodeStatus::Introduced]);
    assert_eq!(
        kind(small.build().unwrap().export_codes(&filter, PATIENCE).await),
        ErrorKind::TooLarge
    );
}

#[tokio::test]
async fn an_export_takes_its_time_and_is_kept_for_an_hour() {
    let Rig { asl, server } = Rig::start().await;
    server.state().set_delays(HOUR, HOUR);
    let id = asl.create_export(&ExportFilter::new(of(WATER))).await.unwrap();
    assert_eq!(asl.export_status(&id).await.unwrap(), ExportStatus::InProcessing);
    server.advance(HOUR);
    assert_eq!(asl.export_result(&id).await.unwrap(), []);
    server.advance(HOUR);
    assert_eq!(asl.export_status(&id).await.unwrap(), ExportStatus::Expired);
    assert_eq!(kind(asl.export_result(&id).await), ErrorKind::NotFound);

    let unnumbered = ExportFilter::new(of(WATER)).product_groups([ProductGroup::from("toys")]);
    assert_eq!(kind(asl.create_export(&unnumbered).await), ErrorKind::Invalid);
}

#[tokio::test]
async fn an_unknown_party_is_none() {
    let Rig { asl, server: _server } = Rig::start().await;
    assert!(asl.party(TIN).await.unwrap().unwrap().product_groups.contains(&ProductGroup::Beer));
    assert_eq!(asl.party("399999999").await.unwrap(), None);
}
