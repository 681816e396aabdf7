//! The manual's example notices, built through the public API.

use base64::{Engine, engine::general_purpose::STANDARD};
use markirovka_core::{DocumentId, PackageCode, Result};
use markirovka_ismpt_kz::{Ismpt, api::*};
use markirovka_testkit::{Canned, CannedServer};
use serde_json::{Value, json};

use crate::support::{client_of, of};

const CODE: &str = "0101510000000003211mVfuKq";

fn part() -> [NoticeCode; 1] {
    [NoticeCode::new(of::<PackageCode>(CODE)).partial_quantity(of("0.2"))]
}

fn order() -> PrimaryDocument {
    PrimaryDocument::new("Приказ", "20240606-1", of("2024-06-26"))
}

pub(crate) async fn import_from_china(ismpt: Ismpt) -> Result<DocumentId> {
    let declaration =
        ImportDeclaration::new("20240606-1", of("2024-06-26T22:00:00Z")).authority_code("123");
    let notice = Import::new(of("CN"), [of::<PackageCode>(CODE)]).customs_declaration(declaration);
    ismpt.notify_import(&notice.business_place_id(2)).await
}

pub(crate) async fn import_from_russia(ismpt: Ismpt) -> Result<DocumentId> {
    let document = ImportDocument::new("20240606", of("2024-06-26T22:00:00Z"));
    let notice = Import::new(of("RU"), [of::<PackageCode>(CODE)]).import_document(document);
    ismpt.notify_import(&notice).await
}

pub(crate) async fn withdrawal(ismpt: Ismpt) -> Result<DocumentId> {
    let notice = Withdrawal::new(of("2024-06-26T21:11:12Z"), WithdrawalReason::Other, part())
        .withdrawal_reason_other("string")
        .children_write_off(false)
        .withdraw_partial_quantity(false)
        .primary_document(order());
    ismpt.notify_withdrawal(&notice).await
}

pub(crate) async fn return_to_turnover(ismpt: Ismpt) -> Result<DocumentId> {
    let notice = ReturnToTurnover::new(of("2024-06-26T21:11:12Z"), ReturnReason::Goods, part());
    ismpt.notify_return(&notice.primary_document(order())).await
}

/// Checks that `send` puts `expected`, with its keys sorted, into an envelope with no signature.
async fn assert_sends(send: impl AsyncFnOnce(Ismpt) -> Result<DocumentId>, mut expected: Value) {
    let server = CannedServer::start(Canned::json(201, r#"{"documentId":"1"}"#)).await;
    send(client_of!(server.url()).api_key("key").business_place(2).build().unwrap()).await.unwrap();
    let request = server.take_requests().remove(0);
    let envelope: Value = serde_json::from_str(request.split_once("\n\n").unwrap().1).unwrap();
    expected.sort_all_objects();
    assert_eq!(envelope, json!({ "documentBody": STANDARD.encode(expected.to_string()) }));
}

/// The manual's example has both papers, and numbers where its schema has texts.
#[tokio::test]
async fn an_import_has_one_of_the_manuals_two_papers() {
    let date = "2024-06-26T22:00:00Z";
    let declared = json!({
        "businessPlaceId": 2, "exportCountry": "CN", "codes": [CODE],
        "customsDeclaration": { "authorityCode": "123", "date": date, "number": "20240606-1" },
    });
    assert_sends(import_from_china, declared).await;
    let undeclared = json!({
        "businessPlaceId": 2, "exportCountry": "RU", "codes": [CODE],
        "importDocument": { "date": date, "number": "20240606" },
    });
    assert_sends(import_from_russia, undeclared).await;
}

#[tokio::test]
async fn a_withdrawal_is_the_manuals() {
    let example = json!({
        "businessPlaceId": 2, "withdrawalType": "WITHDRAWAL",
        "withdrawalDate": "2024-06-26T21:11:12Z", "withdrawalReason": "OTHER",
        "withdrawalReasonOther": "string", "childrenWriteOff": false,
        "withdrawPartialQuantity": false,
        "primaryDocument": { "type": "Приказ", "date": "2024-06-26", "number": "20240606-1" },
        "codes": [{ "code": CODE, "partialQuantity": 0.2 }],
    });
    assert_sends(withdrawal, example).await;
}

#[tokio::test]
async fn a_return_is_the_manuals_without_the_codes_tail() {
    let example = json!({
        "businessPlaceId": 2, "businessDate": "2024-06-26T21:11:12Z",
        "returnReason": "GOODS_RETURN",
        "primaryDocument": { "type": "Приказ", "date": "2024-06-26", "number": "20240606-1" },
        "codes": [{ "code": CODE, "partialQuantity": 0.2 }],
    });
    assert_sends(return_to_turnover, example).await;
}
