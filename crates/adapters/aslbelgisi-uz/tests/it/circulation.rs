//! Unpacking and customs codes, through the neutral trait.

use chrono::Utc;
use markirovka_aslbelgisi_uz::{api::ProductGroup, group_capabilities};
use markirovka_core::{
    Circulation, CodeState, ErrorKind, NamedValues, PackageCode, Release, ReportState, Standing,
    Statement, Step,
};
use markirovka_sandbox::{Fault, SandboxSigner};

use crate::support::{Rig, kind, of, sscc, units};

const LIGHT: &str = "04609999000105";
const DARK: &str = "04609999000112";

async fn beer(rig: &Rig, gtin: &str, quantity: u32) -> Vec<PackageCode> {
    units(&rig.applied(ProductGroup::Beer, gtin, "RU", quantity).await)
}

fn customs(codes: &[PackageCode]) -> Statement {
    Statement::new(Step::Customs, "beer", codes.to_vec())
}

#[test]
fn a_groups_road_depends_on_its_release() {
    let road = |release| group_capabilities("beer", release).road;
    assert_eq!(road(Some(Release::Import)), [Step::Applied, Step::Customs]);
    assert_eq!(road(Some(Release::Production)), [Step::Applied]);
    assert_eq!(road(None), [Step::Applied]);
    let optional = group_capabilities("beer", None).optional;
    assert_eq!(optional, [Step::Aggregated, Step::Unpacked, Step::Customs]);
    let words = ["Medicines", "supplements", "medicals", "13", "lp", "toys"];
    let words = words.map(|word| group_capabilities(word, None).group);
    assert_eq!(words, ["pharma", "bio", "medicals", "water", "lp", "toys"]);
}

#[tokio::test]
async fn each_product_gets_a_customs_code_over_its_outermost_packages() {
    let rig = Rig::start().await;
    let light = beer(&rig, LIGHT, 4).await;
    let dark = beer(&rig, DARK, 1).await;
    let pallet = rig.pack(2, &[rig.pack(1, &light[..3]).await]).await;
    let statement = customs(&[light.clone(), dark, vec![pallet.clone()]].concat());
    let documents = Circulation::documents(&rig.asl, &statement).await.unwrap();
    assert_eq!(documents.len(), 2);
    assert_eq!(documents[0].codes, [light[3].clone(), pallet]);

    let started = Utc::now();
    assert_eq!(rig.standing(&documents[0]).await, Standing::Ready);
    let (id, status) = rig.file(&documents[0]).await;
    assert_eq!(status.state, ReportState::Accepted);
    let code = rig.server.state().customs_code_of(light[0].to_string()).unwrap();
    assert_eq!(status.customs_codes.iter().map(ToString::to_string).collect::<Vec<_>>(), [code]);
    assert_eq!(rig.facts(&light[0]).await.customs_code.as_ref(), status.customs_codes.first());
    assert_eq!(rig.standing(&statement).await, Standing::Done);
    let mut stored = rig.stored(&id).await;
    stored["aggregatedCustomsCode"] = "[of the day]".into();
    insta::assert_snapshot!(format!("{stored:#}"));
    assert_eq!(rig.asl.find_statements(&documents[0], started).await.unwrap(), [id]);
    assert_eq!(rig.asl.find_statements(&documents[1], started).await.unwrap(), []);
}

#[tokio::test]
async fn a_stored_document_that_lost_some_codes_counts_those_that_are_left() {
    let rig = Rig::start().await;
    let codes = beer(&rig, LIGHT, 4).await;
    let mut statement = customs(&codes);
    statement.with =
        NamedValues::from_iter([("additionalUnit", "796"), ("additionalUnitQuantity", "24")]);
    let document = Circulation::documents(&rig.asl, &statement).await.unwrap().remove(0);
    let document: Statement =
        serde_json::from_str(&serde_json::to_string(&document).unwrap()).unwrap();
    let (id, status) = rig.file(&document.about(codes[..3].to_vec())).await;
    assert_eq!(status.state, ReportState::Accepted);
    let stored = rig.stored(&id).await;
    let numbers =
        ["quantity", "additionalUnit", "additionalUnitQuantity"].map(|it| stored[it].as_f64());
    assert_eq!(numbers, [3.0, 796.0, 18.0].map(Some));
}

#[tokio::test]
async fn goods_that_fit_no_customs_code_are_refused_before_any_write() {
    let rig = Rig::start().await;
    let light = beer(&rig, LIGHT, 1).await;
    let mixed = rig.pack(1, &[light.clone(), beer(&rig, DARK, 1).await].concat()).await;
    for package in [mixed, sscc(9).into()] {
        assert_eq!(
            kind(Circulation::documents(&rig.asl, &customs(&[package])).await),
            ErrorKind::Invalid
        );
    }
    let packed = Circulation::documents(&rig.asl, &customs(&light)).await.unwrap().remove(0);
    assert!(
        matches!(rig.standing(&packed).await, Standing::Barred(why) if why.contains("packed in"))
    );
    for value in [("tnved", "1"), ("additionalUnit", "litres"), ("additionalUnitQuantity", "-1")] {
        let mut statement = customs(&[]);
        statement.with = NamedValues::from_iter([value]);
        assert_eq!(kind(Circulation::documents(&rig.asl, &statement).await), ErrorKind::Invalid);
    }
    let unsigned = rig.asl.file(&packed, None).await.unwrap_err();
    assert!(unsigned.kind() == ErrorKind::Config && unsigned.message().contains("signer"));
    assert_eq!(rig.requests_to("/customs-registry/code"), 0);
}

#[tokio::test]
async fn only_the_registration_of_a_customs_code_can_be_of_unknown_outcome() {
    let rig = Rig::start().await;
    let document = Circulation::documents(&rig.asl, &customs(&beer(&rig, LIGHT, 1).await))
        .await
        .unwrap()
        .remove(0);
    let signer = SandboxSigner::default();
    rig.server.script(Fault::drop_reply().on("POST", "/customs-registry/code"));
    assert_eq!(kind(rig.asl.file(&document, Some(&signer)).await), ErrorKind::Unavailable);
    rig.server.script(Fault::drop_reply().on("POST", "/doc/customs-code"));
    assert_eq!(kind(rig.asl.file(&document, Some(&signer)).await), ErrorKind::OutcomeUnknown);
    let filed = rig.server.state().documents_of_type("CUSTOMS_CODE_REGISTRATION");
    let (step, id) = rig.facts(&document.codes[0]).await.history.pop().unwrap();
    assert_eq!((filed.len(), step, id.as_str()), (1, Step::Customs, filed[0].id.as_str()));
}

#[tokio::test]
async fn a_box_is_unpacked_on_a_day_in_tashkent_and_can_be_packed_again() {
    let rig = Rig::start().await;
    let bottles = beer(&rig, LIGHT, 2).await;
    let package = rig.pack(1, &bottles).await;
    let statement =
        Statement::new(Step::Unpacked, "beer", [package.clone()]).date(of("2025-03-01"));
    let document = Circulation::documents(&rig.asl, &statement).await.unwrap().remove(0);
    assert_eq!(rig.standing(&document).await, Standing::Ready);
    let (id, status) = rig.file(&document).await;
    assert_eq!(status.state, ReportState::Accepted);
    insta::assert_snapshot!(format!("{:#}", rig.stored(&id).await));
    assert_eq!(rig.standing(&document).await, Standing::Done);
    assert_eq!(rig.facts(&package).await.state, Some(CodeState::Unpacked));
    assert_eq!(rig.asl.find_statements(&document, Utc::now()).await.unwrap(), [id]);
    rig.pack(1, &bottles).await;
    assert_eq!(rig.standing(&document).await, Standing::Ready);
    assert_eq!(
        kind(Circulation::documents(&rig.asl, &statement.date(of("2999-01-01"))).await),
        ErrorKind::Invalid
    );
}

#[tokio::test]
async fn every_other_step_is_unsupported() {
    let rig = Rig::start().await;
    for step in [
        Step::Produced,
        Step::Imported,
        Step::Exported,
        Step::Withdrawn,
        Step::Returned,
        Step::Transferred,
    ] {
        let statement = Statement::new(step, "beer", []);
        assert_eq!(
            kind(Circulation::documents(&rig.asl, &statement).await),
            ErrorKind::Unsupported,
            "{step}"
        );
    }
    assert!(rig.server.requests().is_empty());
}
