//! The manual's example documents, built through the public API and compared with its base64.

use base64::{Engine, engine::general_purpose::STANDARD};
use chrono::{DateTime, FixedOffset};
use markirovka_aslbelgisi_uz::{Asl, api::*};
use markirovka_core::{DocumentId, IdentificationCode, Result, SignatureKind, SignerExt, Sscc};
use markirovka_sandbox::SandboxSigner;
use markirovka_testkit::{Canned, CannedServer};
use serde_json::{Value, json};

use crate::support::{client_of, of};

fn at(time: &str) -> DateTime<FixedOffset> {
    of(time)
}

fn unit(code: &str) -> IdentificationCode {
    of(code)
}

pub(crate) async fn validation(asl: Asl) -> Result<DocumentId> {
    let codes = [(unit("010489921512237121UNI-AaaZTRlLg"), PrintQuality::A)];
    let date = at("2025-01-30T08:14:20.614Z");
    let report = Validation::new(ProductGroup::VegetableOil, PackageType::Unit, date, codes);
    asl.report_validation(&report, None).await
}

pub(crate) async fn aggregation(asl: Asl) -> Result<DocumentId> {
    let contents = ["010489921512237121UNI-AaaZTRlLg", "010489921512237121Uug'NAJ+-AO;D"].map(unit);
    let package = AggregationUnit::new(of::<Sscc>("030779729200012315"), contents);
    let units = [package.capacity(10).should_be_unbundled(true)];
    let report = Aggregation::new(at("2025-02-03T01:16:10+05:00"), units).production_order_id("3");
    asl.report_aggregation(&report, None).await
}

pub(crate) async fn correction(asl: Asl) -> Result<DocumentId> {
    let fields = UpdatedFields::default()
        .expiration_datetime(of("2028-06-05T00:00:00Z"))
        .production_datetime(of("2025-06-05T00:00:00Z"))
        .manufacturer_country(of("RU"))
        .series_number("123AA");
    let codes = [unit("010123457811223321UItj!4P")];
    let report = Correction::new(at("2025-07-05T00:00:00Z"), fields, codes);
    asl.report_correction(&report, Some(&SandboxSigner::default())).await
}

pub(crate) async fn disaggregation(asl: Asl) -> Result<DocumentId> {
    let packages = [of::<Sscc>("000000077700000029")];
    let report = Disaggregation::new(at("2025-07-05T04:36:29.785Z"), packages);
    asl.report_disaggregation(&report, Some(&SandboxSigner::default())).await
}

pub(crate) async fn transfer(asl: Asl) -> Result<DocumentId> {
    let (products, codes) =
        ([(of("03077972920015"), 1)], [unit("0103077972920015217CqiQWpd3wE5r")]);
    let transfer = NewTransfer::new(3, 8, of("2025-10-23T12:58:37.356Z"), products, codes)
        .external_document_reference("Номер документа");
    asl.request_transfer(&transfer, Some(&SandboxSigner::default())).await
}

pub(crate) async fn confirmation(asl: Asl) -> Result<DocumentId> {
    let request = DocumentId::new("10d96ecb-c91e-470a-485a-59c88a9a7b41");
    asl.answer_transfer(&request, Resolution::Confirmed, Some(&SandboxSigner::default())).await
}

fn consignment() -> Consignment {
    let (card, codes) =
        ("a1235028-e4a5-4029-a808-fc4c1f9771ac", [unit("010123457811223321U8r('Nb")]);
    Consignment::new(of("01234578112233"), card, ProductGroup::Alcohol, of("2206003100"), 1, codes)
}

async fn register(asl: Asl, goods: Consignment) -> Result<DocumentId> {
    let code = of("0000030796671511072550000");
    asl.register_customs_code(code, &goods, &SandboxSigner::default()).await
}

pub(crate) async fn customs(asl: Asl) -> Result<DocumentId> {
    register(asl, consignment().additional(AdditionalQuantity::litres(of("0.001"), 1)?)).await
}

pub(crate) async fn withdrawal(asl: Asl) -> Result<DocumentId> {
    let (code, date) = (of("0000030796671503072550003"), of("2025-07-11T10:12:10.139Z"));
    asl.withdraw_customs_code(code, date, &SandboxSigner::default()).await
}

/// The JSON that `send` puts into its envelope, and the signature beside it.
async fn sent(send: impl AsyncFnOnce(Asl) -> Result<DocumentId>) -> (String, Option<Vec<u8>>) {
    let server = CannedServer::start(Canned::json(200, r#"{"documentId":"1"}"#)).await;
    let asl = client_of!(server.url()).api_key("key").business_place(27).build().unwrap();
    send(asl).await.unwrap();
    let request = server.take_requests().remove(0);
    let envelope: Value = serde_json::from_str(request.split_once("\n\n").unwrap().1).unwrap();
    let decoded = |field: &str| Some(STANDARD.decode(envelope.get(field)?.as_str()?).unwrap());
    (String::from_utf8(decoded("documentBody").unwrap()).unwrap(), decoded("signature"))
}

fn example(name: &str) -> Value {
    let examples = include_str!("documents.tsv");
    let body = examples.lines().find_map(|line| line.strip_prefix(name)?.strip_prefix('\t'));
    serde_json::from_slice(&STANDARD.decode(body.unwrap()).unwrap()).unwrap()
}

fn sorted(mut document: Value) -> String {
    document.sort_all_objects();
    document.to_string()
}

#[tokio::test]
async fn documents_are_the_manuals_with_their_keys_sorted() {
    assert_eq!(sent(aggregation).await.0, sorted(example("aggregation")));
    assert_eq!(sent(correction).await.0, sorted(example("correction")));
    assert_eq!(sent(disaggregation).await.0, sorted(example("disaggregation")));
    assert_eq!(sent(transfer).await.0, sorted(example("transfer")));
    assert_eq!(sent(confirmation).await.0, sorted(example("confirmation")));
    assert_eq!(sent(customs).await.0, sorted(example("customs")));
    assert_eq!(sent(withdrawal).await.0, sorted(example("withdrawal")));
}

#[tokio::test]
async fn a_validation_names_its_codes_without_tails() {
    // The example holds a full code, against its own table, and pads its time to microseconds.
    let mut expected = example("validation");
    expected["codes"][0]["code"] = json!("010489921512237121UNI-AaaZTRlLg");
    expected["documentDate"] = json!("2025-01-30T08:14:20.614Z");
    assert_eq!(sent(validation).await, (sorted(expected), None));
}

#[tokio::test]
async fn the_signature_is_detached_and_covers_the_json() {
    let (json, signature) = sent(customs).await;
    let expected =
        SandboxSigner::default().sign_one(SignatureKind::Detached, json.as_bytes()).await;
    assert_eq!(signature, Some(expected.unwrap()));
}

#[tokio::test]
async fn no_additional_unit_is_two_explicit_nulls() {
    let (json, _) = sent(async |asl| register(asl, consignment()).await).await;
    assert!(json.starts_with(r#"{"additionalUnit":null,"additionalUnitQuantity":null,"#), "{json}");
}

#[tokio::test]
async fn an_additional_quantity_is_sent_without_binary_noise() {
    let litres = AdditionalQuantity::litres(of("0.1"), 3).unwrap();
    let (json, _) = sent(async |asl| register(asl, consignment().additional(litres)).await).await;
    assert!(json.contains(r#""additionalUnitQuantity":0.3,"#), "{json}");
}
