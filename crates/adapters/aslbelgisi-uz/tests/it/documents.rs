//! Native documents against the simulator.

use std::time::Duration;

use chrono::Utc;
use futures::TryStreamExt;
use markirovka_aslbelgisi_uz::api::*;
use markirovka_core::{
    CodeOrders, DocumentId, ErrorKind, MarkingCode, Ownership, PackageCode, SignatureKind,
};
use markirovka_sandbox::{
    SandboxSigner,
    asl::{OTHER_PARTY_ID, PARTY_ID, TIN},
};

use crate::support::{HOUR, MEDICINE, Rig, WATER, ids, kind, of, reasons, sscc, utilisation};

fn units(codes: &[MarkingCode]) -> Vec<PackageCode> {
    codes.iter().map(|code| code.identification().into()).collect()
}

#[tokio::test]
async fn waiting_for_a_document_ends_with_the_callers_patience() {
    let rig = Rig::start().await;
    let report = utilisation(ProductGroup::Water, "UZ", &rig.water(1).await);
    rig.server.state().set_delays(Duration::ZERO, HOUR);
    let id = rig.asl.report_utilisation(&report).await.unwrap();
    assert_eq!(kind(rig.asl.wait_for_document(&id, Duration::ZERO).await), ErrorKind::Timeout);
    let state = async || rig.asl.utilisation_status(&id).await.unwrap().report_status;
    assert_eq!(state().await, UtilisationState::InProcess);

    let pass_time = async {
        state().await;
        state().await;
        rig.server.advance(HOUR);
    };
    let (outcome, ()) = tokio::join!(rig.asl.wait_for_document(&id, Duration::MAX), pass_time);
    assert!(outcome.unwrap().is_success());
    assert_eq!(state().await, UtilisationState::Success);
}

#[tokio::test]
async fn documents_their_codes_and_their_errors_stream_across_pages() {
    let rig = Rig::start().await;
    let (asl, codes) = (&rig.asl, rig.water(7).await);
    let mut last = DocumentId::new("");
    for count in 1..=7 {
        let report = utilisation(ProductGroup::Water, "UZ", &codes[..count]);
        last = asl.report_utilisation(&report).await.unwrap();
    }
    let partial = DocumentFilter::default().statuses([DocumentStatus::PartiallyProcessed]).limit(2);
    assert_eq!(asl.documents(partial).try_collect::<Vec<_>>().await.unwrap().len(), 6);
    let rows = asl.document_codes(&last, CodeRange::default().limit(3)).map_ok(|row| row.code);
    assert_eq!(rows.try_collect::<Vec<_>>().await.unwrap(), ids(&codes));
    let errors = asl.document_errors(&last, ErrorFilter::default().limit(2));
    let indices: Vec<_> = errors.map_ok(|error| error.index.unwrap()).try_collect().await.unwrap();
    assert_eq!(indices, [0, 1, 2, 3, 4, 5]);
}

#[tokio::test]
async fn grades_and_corrections_show_in_a_codes_details() {
    let rig = Rig::start().await;
    let (asl, signer) = (&rig.asl, SandboxSigner::default());
    let codes = rig.applied(ProductGroup::Water, WATER, "UZ", 1).await;
    let graded = [(codes[0].identification(), PrintQuality::B)];
    let report = Validation::new(ProductGroup::Water, PackageType::Unit, Utc::now(), graded);
    assert!(rig.outcome(asl.report_validation(&report, None).await).await.is_success());
    let change = |fields| Correction::new(Utc::now(), fields, [codes[0].identification()]);
    let report = change(UpdatedFields::default().series_number("Б2"));
    assert!(rig.outcome(asl.report_correction(&report, Some(&signer)).await).await.is_success());

    let details = asl.private_codes(&ids(&codes)).await.unwrap().results.remove(0);
    assert_eq!(details.product_data.unwrap().product_series.as_deref(), Some("Б2"));
    assert!(details.marking_data.unwrap().validation_date.is_some());
    assert_eq!(details.code_history[0].event_type, Some(EventType::Usage));

    let nothing = change(UpdatedFields::default());
    assert_eq!(kind(asl.report_correction(&nothing, None).await), ErrorKind::Invalid);
    rig.server.verify_with(|kind, _, _| kind != SignatureKind::Detached);
    assert_eq!(kind(asl.report_correction(&report, Some(&signer)).await), ErrorKind::Invalid);
}

#[tokio::test]
async fn taking_a_box_apart_dissolves_its_pallet() {
    let rig = Rig::start().await;
    let asl = &rig.asl;
    let bottles = units(&rig.applied(ProductGroup::Water, WATER, "UZ", 4).await);
    let pack = async |units: Vec<_>| {
        rig.outcome(asl.report_aggregation(&Aggregation::new(Utc::now(), units), None).await).await
    };
    let sizes = async || {
        let check = asl.check_owner(TIN, &[1, 2, 3].map(|number| sscc(number).into())).await;
        Vec::from_iter(check.unwrap().results.iter().map(|package| package.children.len()))
    };
    let packed = pack(vec![
        AggregationUnit::new(sscc(1), bottles[..3].to_vec()),
        AggregationUnit::new(sscc(2), bottles[3..].to_vec()),
        AggregationUnit::new(sscc(3), [sscc(1), sscc(2)]),
    ]);
    assert!(packed.await.is_success());
    assert_eq!(sizes().await, [3, 1, 2]);
    let pallet = asl.public_codes(&[sscc(3).into()]).await.unwrap().remove(0);
    assert_eq!(pallet.package_type, Some(PackageType::Pallet));
    assert_eq!(pallet.aggregate_product_groups[0].units_number, Some(4));

    let repack = AggregationUnit::new(sscc(4), bottles[3..].to_vec());
    assert_eq!(reasons(&pack(vec![repack.clone()]).await)[1], "already-aggregated");
    let report = Disaggregation::new(Utc::now(), [sscc(1)]);
    assert!(rig.outcome(asl.report_disaggregation(&report, None).await).await.is_success());
    assert_eq!(sizes().await, [0, 1, 0]);
    assert!(pack(vec![repack.should_be_unbundled(true)]).await.is_success());
    assert_eq!(sizes().await, [0, 0, 0]);

    rig.server.state().set_box_capacity(2);
    let overfull = pack(vec![AggregationUnit::new(sscc(5), bottles[..3].to_vec())]).await;
    assert_eq!(reasons(&overfull)[0], "capacity-exceeded");
}

#[tokio::test]
async fn transferred_codes_are_no_longer_ours_though_we_issued_them() {
    let rig = Rig::start().await;
    let (asl, codes) = (&rig.asl, rig.applied(ProductGroup::Pharma, MEDICINE, "KZ", 3).await);
    let mut requests = Vec::new();
    for code in units(&codes) {
        let products = [(of(MEDICINE), 1)];
        let transfer = NewTransfer::new(PARTY_ID, OTHER_PARTY_ID, Utc::now(), products, [code]);
        requests.push(asl.request_transfer(&transfer, None).await.unwrap());
    }
    asl.answer_transfer(&requests[0], Resolution::Confirmed, None).await.unwrap();
    asl.answer_transfer(&requests[1], Resolution::Rejected, None).await.unwrap();
    let twice = asl.answer_transfer(&requests[0], Resolution::Confirmed, None).await;
    assert_eq!(twice.unwrap_err().code(), Some("invalid-document-reference"));

    let listed = asl.transfers(TransferFilter::default().buyer_id(OTHER_PARTY_ID).limit(1));
    let answers = listed.map_ok(|transfer| transfer.confirmation_status.unwrap());
    use ConfirmationStatus::{AwaitingConfirmation, Confirmed, Rejected};
    let answers: Vec<_> = answers.try_collect().await.unwrap();
    assert_eq!(answers, [AwaitingConfirmation, Rejected, Confirmed]);

    let asked = [0, 1, 0].map(|index| codes[index].identification());
    let owners = asl.inspect(&asked).await.unwrap().into_iter().map(|info| info.ownership);
    assert!(owners.eq([Ownership::Foreign, Ownership::Own, Ownership::Foreign]));
    assert_eq!(rig.requests_to("/api-keys/check"), 1);
}
