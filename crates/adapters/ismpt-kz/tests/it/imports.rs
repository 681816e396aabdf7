//! Imports, through the neutral trait.

use chrono::{TimeDelta, Utc};
use markirovka_core::{
    Circulation, CodeFacts, CodeState, DocumentId, ErrorKind, NamedValues, Ownership, PackageCode,
    ReportState, Standing, Statement, Step,
};
use markirovka_testkit::{Canned, CannedServer, Fixture};
use serde_json::json;

use crate::support::{Rig, client_of, from_russia, of, statement};

const FOREIGN_CODE: &str = "0104609999000143215aB3dE6gH9jK1";

fn from(country: &str) -> Statement {
    statement(Step::Imported, &[]).country(of(country))
}

#[tokio::test]
async fn an_import_from_the_eaeu_carries_its_invoice_and_puts_a_box_into_circulation() {
    let rig = Rig::start().await;
    let codes = rig.at_the_border(2).await;
    let package = rig.pack(1, &codes).await;
    let import = from_russia(std::slice::from_ref(&package)).invoice("17/А").date(of("2026-01-15"));
    assert_eq!(rig.standing(&import).await, Standing::Ready);
    let expected = json!({
        "businessPlaceId": 27, "codes": [package], "exportCountry": "RU",
        "importDocument": { "date": "2026-01-15T18:59:00Z", "number": "17/А" },
    });
    assert_eq!(rig.accepted(&import).await, expected);
    assert_eq!(rig.standing(&import).await, Standing::Done);
    assert_eq!(rig.standing(&from_russia(&codes)).await, Standing::Done);
}

#[tokio::test]
async fn an_import_from_elsewhere_carries_its_declaration_with_the_date_in_its_number() {
    let rig = Rig::start().await;
    let mut import = from("UZ").declaration("55302/150126/0001234").invoice("17");
    import.codes = rig.at_the_border(1).await;
    import.with = NamedValues::from_iter([("authorityCode", "55302")]);
    let stored = rig.accepted(&import).await;
    let declaration = json!({
        "authorityCode": "55302", "date": "2026-01-15T18:59:00Z", "number": "55302/150126/0001234",
    });
    assert_eq!(stored["customsDeclaration"], declaration);
    assert_eq!(stored.get("importDocument"), None);
}

#[tokio::test]
async fn facts_that_are_missing_or_at_odds_are_refused_with_no_request() {
    let rig = Rig::start().await;
    let later = (Utc::now() + TimeDelta::days(2)).date_naive();
    let mut written_off = from("RU");
    written_off.write_off = true;
    let cases = [
        (statement(Step::Imported, &[]), "--shipped-from"),
        (from("KZ"), "cannot come from KZ"),
        (from("BY").declaration("1"), "BY is in the EAEU"),
        (from("CN").invoice("1"), "needs its customs declaration"),
        (from("CN").declaration("1"), "--date"),
        (from("CN").declaration("1").date(later), "is in the future"),
        (from("CN").declaration("1".repeat(257)).date(of("2026-01-15")), "1 to 256 characters"),
        (from("RU").invoice("1"), "--date"),
        (written_off, "only a withdrawal"),
    ];
    for (import, expected) in cases {
        let refusal = rig.refusal(&import).await;
        assert!(refusal.contains(expected), "{refusal}");
    }
}

#[tokio::test]
async fn steps_that_the_service_lacks_say_what_to_do_instead() {
    let rig = Rig::start().await;
    for (step, instead) in [(Step::Customs, "`imported`"), (Step::Produced, "as applied")] {
        let error = Circulation::documents(&rig.ismpt, &statement(step, &[])).await.unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Unsupported);
        assert!(error.to_string().contains(instead), "{error}");
    }
}

#[tokio::test]
async fn a_warning_under_a_successful_document_is_no_import() {
    let rig = Rig::start().await;
    let codes = rig.at_the_border(2).await;
    rig.server.state().set_extended_status(codes[1].to_string(), Some("WAIT_SHIPMENT"));
    let (id, status) = rig.file(&from_russia(&codes)).await;
    assert_eq!(rig.server.state().documents_of_type("IMPORT")[0].outcome, "SUCCESS");
    assert_eq!(status.state, ReportState::PartlyAccepted);
    assert_eq!((&status.codes[0].code, status.codes[0].accepted), (&codes[0], true));
    assert_eq!((&status.codes[1].code, status.codes[1].accepted), (&codes[1], false));
    let reason = status.codes[1].reason.as_deref();
    assert_eq!(reason, Some("the service left it as it was: EXTENDED_STATUS_EXISTS"));
    assert!(!rig.ismpt.document_outcome(&id).await.unwrap().unwrap().is_success());

    let (_, status) = rig.file(&from_russia(&codes[1..])).await;
    assert_eq!(status.state, ReportState::Rejected);
}

#[tokio::test]
async fn a_document_with_a_warning_is_no_success_though_it_names_no_code() {
    let document = Fixture::named("ismpt", "document", "made-up-write-off.200.json");
    let server = CannedServer::start(document.reply()).await;
    server.aside("/codes", Canned::json(200, "[]"));
    let ismpt = client_of!(server.url()).api_key("key").build().unwrap();
    let status = ismpt.statement_status(&DocumentId::new("1"), &from("RU")).await.unwrap();
    assert_eq!(status.state, ReportState::PartlyAccepted);
}

#[tokio::test]
async fn a_foreign_code_is_imported_only_once_it_is_recognised() {
    let rig = Rig::start().await;
    let import = from_russia(&[of(FOREIGN_CODE)]);
    let Standing::Barred(reason) = rig.standing(&import).await else { panic!("it is not barred") };
    assert!(reason.contains("recognised by the operator's support"), "{reason}");

    rig.server.state().recognise_foreign_code(FOREIGN_CODE);
    assert_eq!(rig.facts(&import.codes[0]).await.ownership, Ownership::Foreign);
    assert_eq!(rig.standing(&import).await, Standing::Ready);
    rig.accepted(&import).await;
    assert_eq!(rig.standing(&import).await, Standing::Done);
}

#[tokio::test]
async fn a_code_waits_for_customs_only_after_its_notice() {
    let rig = Rig::start().await;
    let mut facts =
        CodeFacts::new(of(FOREIGN_CODE), Ownership::Own, Some(CodeState::InCirculation));
    facts.special_state = Some("WAITING_FOR_IMPORT".into());
    assert_eq!(rig.ismpt.standing(&from("RU"), &facts), Standing::Ready);
    facts.history.push((Step::Imported, DocumentId::new("1")));
    assert_eq!(rig.ismpt.standing(&from("RU"), &facts), Standing::Waiting("customs".into()));
}

#[tokio::test]
async fn a_large_import_is_split_and_names_each_code_once() {
    let rig = Rig::start().await;
    let code = |number: u32| of::<PackageCode>(&format!("010460999900014321A{number:012}"));
    let codes: Vec<_> = (0..30_001).chain([0]).map(code).collect();
    let documents = Circulation::documents(&rig.ismpt, &from_russia(&codes)).await.unwrap();
    assert_eq!(documents.iter().map(|it| it.codes.len()).collect::<Vec<_>>(), [30_000, 1]);
}

#[tokio::test]
async fn a_stored_import_is_found_without_its_envelope_too() {
    let stored = json!({ "exportCountry": "RU", "codes": [FOREIGN_CODE] });
    let server = CannedServer::start(Canned::json(200, stored.to_string())).await;
    let listed = r#"{"documentInfos":[{"documentId":"1","type":"IMPORT","status":"SUCCESS"}]}"#;
    server.aside("search", Canned::json(200, listed));
    let ismpt = client_of!(server.url()).api_key("key").build().unwrap();
    let import = from_russia(&[of(FOREIGN_CODE)]);
    assert_eq!(ismpt.find_statements(&import, Utc::now()).await.unwrap(), [DocumentId::new("1")]);
    assert_eq!(ismpt.find_statements(&import.country(of("BY")), Utc::now()).await.unwrap(), []);
}
