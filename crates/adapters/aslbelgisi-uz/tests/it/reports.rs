//! Neutral reports: their results for each code, and finding one whose reply was lost.

use chrono::{TimeDelta, Utc};
use markirovka_aslbelgisi_uz::api::ProductGroup;
use markirovka_core::{
    Aggregate, CodeOrders, DocumentId, ErrorKind, MarkingCode, PackageCode, Production, Report,
    ReportState, SignatureKind,
};
use markirovka_sandbox::{Fault, SandboxSigner};

use crate::support::{HOUR, Rig, WATER, kind, of, sscc};

pub(crate) fn applied(codes: &[MarkingCode]) -> Report {
    let production = Production::new("water", of("UZ"))
        .produced_at(Utc::now() - TimeDelta::hours(1))
        .expires_at(Utc::now() + TimeDelta::days(30));
    Report::Applied { codes: codes.to_vec(), production }
}

pub(crate) fn boxed(number: u32, codes: &[MarkingCode]) -> Aggregate {
    Aggregate::new(sscc(number).into(), codes.iter().map(|code| code.identification().into()))
}

pub(crate) fn aggregated(packages: impl Into<Vec<Aggregate>>) -> Report {
    Report::Aggregated { packages: packages.into(), packed_at: Utc::now() }
}

#[tokio::test]
async fn a_report_is_processing_while_unseen_or_unfinished() {
    let rig = Rig::start().await;
    let codes = rig.water(3).await;
    rig.server.state().set_document_lag(HOUR);
    rig.server.state().set_delays(HOUR, 2 * HOUR);
    let id = rig.asl.report(&applied(&codes), None).await.unwrap();
    for _ in 0..2 {
        assert_eq!(rig.asl.report_status(&id).await.unwrap().state, ReportState::Processing);
        rig.server.advance(HOUR);
    }
    let status = rig.asl.report_status(&id).await.unwrap();
    assert_eq!(status.state, ReportState::Accepted);
    let units = codes.iter().map(|code| (PackageCode::from(code.identification()), true));
    assert!(status.codes.into_iter().map(|row| (row.code, row.accepted)).eq(units));
    assert_eq!(rig.server.state().code_status(codes[0].as_str()).unwrap(), "INTRODUCED");
}

#[tokio::test]
async fn the_largest_report_is_read_to_its_last_code() {
    let rig = Rig::start().await;
    let size = rig.asl.code_capabilities().report_size;
    let id = rig.asl.report(&applied(&rig.water(size as u32).await), None).await.unwrap();
    let status = rig.asl.report_status(&id).await.unwrap();
    assert_eq!((status.state, status.codes.len()), (ReportState::Accepted, 30_000));
}

#[tokio::test]
async fn partly_processed_is_not_success_and_names_each_code() {
    let rig = Rig::start().await;
    let mut codes = rig.water(4).await;
    rig.server.state().write_off(codes[1].as_str());
    rig.server.state().give_away(codes[2].as_str());
    codes[3] = of(&format!("{}\u{1d}93fake", codes[3].identification()));
    let id = rig.asl.report(&applied(&codes), None).await.unwrap();
    let status = rig.asl.report_status(&id).await.unwrap();
    assert_eq!((status.state, status.errors.len()), (ReportState::PartlyAccepted, 0));
    assert_eq!(
        Vec::from_iter(status.codes.iter().map(|row| (row.accepted, row.reason.as_deref()))),
        [
            (true, None),
            (false, Some("invalid-code-status (status: WRITTEN_OFF)")),
            (false, Some("invalid-code-owner (status: RECEIVED)")),
            (false, Some("code-not-found (status: RECEIVED)")),
        ]
    );

    let again = rig.asl.report(&applied(&codes), None).await.unwrap();
    assert_eq!(rig.asl.report_status(&again).await.unwrap().state, ReportState::Rejected);
}

#[tokio::test]
async fn a_lost_report_is_found_by_exactly_its_codes() {
    let rig = Rig::start().await;
    let (asl, since) = (&rig.asl, Utc::now());
    let mut codes = rig.water(6).await;
    asl.report(&applied(&codes[4..]), None).await.unwrap();
    rig.server.script(Fault::drop_reply());
    assert_eq!(kind(asl.report(&applied(&codes[..4]), None).await), ErrorKind::OutcomeUnknown);
    let lost = DocumentId::new(&rig.server.state().documents()[1].id);

    codes.swap(0, 3);
    assert_eq!(asl.find_reports(&applied(&codes[..4]), since).await.unwrap(), [lost]);
    assert_eq!(asl.find_reports(&applied(&codes[..3]), since).await.unwrap(), []);
    assert_eq!(asl.find_reports(&applied(&codes[..5]), since).await.unwrap(), []);
    let tomorrow = since + TimeDelta::days(1);
    assert_eq!(asl.find_reports(&applied(&codes[..4]), tomorrow).await.unwrap(), []);
}

#[tokio::test]
async fn a_lost_aggregation_is_found_by_what_went_into_which_box() {
    let rig = Rig::start().await;
    let (asl, since) = (&rig.asl, Utc::now());
    let codes = rig.applied(ProductGroup::Water, WATER, "UZ", 4).await;
    let report = aggregated([boxed(1, &codes[..2]), boxed(2, &codes[2..])]);
    rig.server.script(Fault::drop_reply());
    let signer = SandboxSigner::default();
    assert_eq!(kind(asl.report(&report, Some(&signer)).await), ErrorKind::OutcomeUnknown);

    let found = asl.find_reports(&report, since).await.unwrap();
    assert_eq!(asl.report_status(&found[0]).await.unwrap().state, ReportState::Accepted);
    assert!(rig.server.state().documents()[1].signed);
    let swapped = aggregated([boxed(2, &codes[..2]), boxed(1, &codes[2..])]);
    assert_eq!(asl.find_reports(&swapped, since).await.unwrap(), []);
}

#[tokio::test]
async fn a_box_is_formed_whole_or_not_at_all() {
    let rig = Rig::start().await;
    let mut codes = rig.applied(ProductGroup::Water, WATER, "UZ", 3).await;
    codes.extend(rig.water(1).await);
    let report = aggregated([boxed(1, &codes[..2]), boxed(2, &codes[2..])]);
    let id = rig.asl.report(&report, None).await.unwrap();
    let status = rig.asl.report_status(&id).await.unwrap();
    assert_eq!(status.state, ReportState::PartlyAccepted);
    assert_eq!(status.codes[3].code, sscc(2).into());
    let accepted = Vec::from_iter(status.codes.iter().map(|row| row.accepted));
    assert_eq!(accepted, [true, true, true, false, false, false]);
}

#[tokio::test]
async fn a_faulty_report_is_not_sent() {
    let rig = Rig::start().await;
    let (asl, codes) = (&rig.asl, rig.water(2).await);
    rig.server.clear_requests();
    let undated =
        Report::Applied { codes: codes.clone(), production: Production::new("water", of("UZ")) };
    let mut overfull = boxed(1, &codes);
    overfull.capacity = Some(1);
    assert_eq!(kind(asl.report(&undated, None).await), ErrorKind::Invalid);
    assert_eq!(kind(asl.report(&applied(&[]), None).await), ErrorKind::Invalid);
    assert_eq!(kind(asl.report(&aggregated([overfull]), None).await), ErrorKind::Invalid);
    let many = vec![codes[0].clone(); 30_001];
    assert_eq!(kind(asl.report(&applied(&many), None).await), ErrorKind::TooLarge);
    let unfit = SandboxSigner::only([SignatureKind::Attached]);
    let report = aggregated([boxed(1, &codes)]);
    assert_eq!(kind(asl.report(&report, Some(&unfit)).await), ErrorKind::Unsupported);
    assert!(rig.server.requests().is_empty());
}
