//! The transfer that medicines need before their customs code.

use chrono::Utc;
use markirovka_aslbelgisi_uz::api::{ProductGroup, Resolution};
use markirovka_core::{
    Circulation, ErrorKind, PackageCode, ReportState, Standing, Statement, Step,
};
use markirovka_sandbox::asl::{OTHER_PARTY_ID, PARTY_ID};

use crate::support::{MEDICINE, Rig, units};

/// A box of two medicines, followed by them.
async fn medicines(rig: &Rig) -> Vec<PackageCode> {
    let mut codes = units(&rig.applied(ProductGroup::Pharma, MEDICINE, "KZ", 2).await);
    codes.insert(0, rig.pack(1, &codes).await);
    codes
}

fn customs(codes: &[PackageCode], parties: &[(&str, u64)]) -> Statement {
    let mut statement =
        Statement::new(Step::Customs, "medicines", [codes[0].clone()]).invoice("7/25");
    statement.with = parties.iter().map(|(name, id)| (*name, id.to_string())).collect();
    statement
}

fn steps(documents: &[Statement]) -> Vec<Step> {
    documents.iter().map(|document| document.step).collect()
}

#[tokio::test]
async fn an_owner_requests_and_confirms_the_transfer_once() {
    let rig = Rig::start().await;
    let statement = customs(&medicines(&rig).await, &[("buyerId", OTHER_PARTY_ID)]);
    let documents = Circulation::documents(&rig.asl, &statement).await.unwrap();
    assert_eq!(steps(&documents), [Step::Transferred, Step::Transferred, Step::Customs]);
    let mut ids = Vec::new();
    for document in &documents {
        assert_eq!(rig.standing(document).await, Standing::Ready);
        assert_eq!(rig.asl.find_statements(document, Utc::now()).await.unwrap(), []);
        let (id, status) = rig.file(document).await;
        assert_eq!(status.state, ReportState::Accepted);
        assert_eq!(rig.asl.find_statements(document, Utc::now()).await.unwrap().len(), 1);
        ids.push(id);
    }
    let mut request = rig.stored(&ids[0]).await;
    request["businessDatetime"] = "[now]".into();
    insta::assert_snapshot!(format!("{request:#}"));
    for document in &documents {
        assert_eq!(rig.standing(document).await, Standing::Done);
    }
    rig.file(&documents[0]).await;
    rig.file(&documents[1]).await;
    assert_eq!(rig.requests_to("/transfer/request"), 1);
    assert_eq!(rig.requests_to("/transfer/confirmation"), 1);
    assert_eq!(
        steps(&Circulation::documents(&rig.asl, &statement).await.unwrap()),
        [Step::Customs]
    );
}

#[tokio::test]
async fn an_importer_waits_for_its_suppliers_answer() {
    let rig = Rig::start().await;
    let codes = medicines(&rig).await;
    for code in &codes {
        assert!(rig.server.state().give_away(code.to_string()));
    }
    let statement = customs(&codes, &[("ownerId", OTHER_PARTY_ID), ("buyerId", PARTY_ID)]);
    assert_eq!(rig.standing(&statement).await, Standing::Ready);
    let documents = Circulation::documents(&rig.asl, &statement).await.unwrap();
    assert_eq!(steps(&documents), [Step::Transferred, Step::Customs]);
    let answers = [
        (Resolution::Rejected, ReportState::Rejected),
        (Resolution::Confirmed, ReportState::Accepted),
    ];
    for (answer, expected) in answers {
        let (id, status) = rig.file(&documents[0]).await;
        assert_eq!(status.state, ReportState::Processing);
        assert!(matches!(rig.standing(&documents[1]).await, Standing::Waiting(_)));
        rig.asl.answer_transfer(&id, answer, None).await.unwrap();
        assert_eq!(rig.asl.statement_status(&id, &documents[0]).await.unwrap().state, expected);
    }
    assert_eq!(rig.standing(&documents[0]).await, Standing::Done);
    assert_eq!(rig.file(&documents[1]).await.1.state, ReportState::Accepted);
}

#[tokio::test]
async fn the_importer_must_be_named_and_the_service_has_the_last_word_on_skipping() {
    let rig = Rig::start().await;
    let codes = medicines(&rig).await;
    let unnamed = Circulation::documents(&rig.asl, &customs(&codes, &[])).await.unwrap_err();
    assert_eq!(unnamed.kind(), ErrorKind::Invalid);
    assert!(unnamed.message().contains(&format!("buyerId={PARTY_ID}")));
    let documents =
        Circulation::documents(&rig.asl, &customs(&codes, &[("buyerId", PARTY_ID)])).await.unwrap();
    assert_eq!(steps(&documents), [Step::Customs]);
    let (_, status) = rig.file(&documents[0]).await;
    assert_eq!((status.state, status.customs_codes), (ReportState::Rejected, Vec::new()));
    assert!(status.codes[0].reason.as_ref().unwrap().contains("transfer-required"));
}
