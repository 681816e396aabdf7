//! The documents that only the native client files.

use markirovka_gismt_ru::api::*;

use crate::support::of;

pub(crate) const UNIT: &str = "0104609999000013215aB3dE6gH9jKm";
pub(crate) const BOX: &str = "00046099990000000011";
const TAXPAYER: &str = "7700000009";
const CUSTOMS_CODE: &str = "0077000000093105260000001";
const DOCUMENT: &str = "50f6b645-09a8-4ee1-8bb4-e426274e82ee";

pub(crate) fn shipment_cancellation() -> ShipmentCancellation {
    ShipmentCancellation::builder().participant_inn(TAXPAYER).shipment_number(DOCUMENT).build()
}

fn shown(document: &impl Document) -> String {
    format!("{}\n{}\n", document.document_type(), serde_json::to_string(document).unwrap())
}

#[test]
fn native_documents_have_the_manuals_fields() {
    let change = CustomsTransformation::builder()
        .trade_participant_inn(TAXPAYER)
        .atk(CUSTOMS_CODE)
        .transformation_type("REMOVING")
        .products_list(vec![ItemCode::Ki(BOX.into()).into()]);
    let end = CustomsDisaggregation::builder()
        .trade_participant_inn(TAXPAYER)
        .products_list(vec![ItemCode::Atk(CUSTOMS_CODE.into()).into()]);
    let notice = CodeNotice::builder()
        .participant_inn(TAXPAYER)
        .action("SHIPPED_ABROAD")
        .action_date(of("2026-05-31"))
        .importer_country_code("398")
        .codes(vec![ItemCode::Code(UNIT.into()).into()]);
    let documents = [
        shown(&shipment_cancellation()),
        shown(&WithdrawalCancellation::builder().inn(TAXPAYER).lk_receipt_id(DOCUMENT).build()),
        shown(&change.build()),
        shown(&end.build()),
        shown(&notice.build()),
    ];
    insta::assert_snapshot!(documents.join("\n"));
}
