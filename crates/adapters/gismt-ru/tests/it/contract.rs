use std::sync::Arc;

use markirovka_core::{Gtin, MarkingCode};
use markirovka_gismt_ru::{Gismt, Pacing, api::*};
use markirovka_sandbox::{SandboxSigner, gismt};
use markirovka_testkit::{Canned, Contract, SECRET};

use crate::{samples, support::of};

const ORDER: &str = "b024ae09-ef7c-449e-b461-05d8eb116c79";
const ID: &str = "fab1c0e4-9590-4ed7-8d58-18862d6a9aab";
const MILK: &ProductGroup = &ProductGroup::Milk;

fn gtin() -> Gtin {
    of("04609999000013")
}

fn codes() -> Vec<MarkingCode> {
    vec![MarkingCode::issued("0104609999000013215aB3\"<\u{1d}93Xy7z").unwrap()]
}

fn names() -> Vec<String> {
    vec![samples::UNIT.to_owned(), samples::BOX.to_owned()]
}

fn station(contract: Contract<Gismt>) -> Contract<Gismt> {
    let time = || of("2026-05-31T10:00:00Z");
    contract
        .operation("create-order", |it| async move {
            let product = OrderProduct::builder().gtin(gtin()).quantity(20).template_id(20).build();
            let attributes = OrderAttributes::builder()
                .release_method_type(ReleaseMethod::Import)
                .production_order_id("май & co")
                .fields([("paymentType".to_owned(), 1.into())].into());
            let order = NewOrder::builder().product_group(MILK.clone()).products(vec![product]);
            it.create_order(&order.attributes(attributes.build()).build()).await
        })
        .operation("buffers", |it| async move { it.buffers(ORDER, Some(gtin())).await })
        .operation("all-orders", |it| async move { it.all_orders().await })
        .operation("search-orders", move |it| async move {
            let filter = OrderFilter::builder().production_order_ids(vec!["may".into()]);
            it.search_orders(&filter.start_created_timestamp(time()).build(), 1).await
        })
        .operation("draw-codes", |it| async move { it.draw_codes(ORDER, gtin(), 15).await })
        .operation("blocks", |it| async move { it.blocks(ORDER, gtin()).await })
        .operation("repeat-block", |it| async move { it.repeat_block(ID).await })
        .operation("order-products", |it| async move { it.order_products(ORDER).await })
        .operation("close-order", |it| async move { it.close_order(ORDER, Some(gtin())).await })
        .operation("dropout", |it| async move {
            let report = Dropout::builder().product_group(MILK.clone()).dropout_reason("DEFECT");
            it.send_dropout(&report.sntins(codes()).build()).await
        })
        .operation("aggregation", |it| async move {
            let unit = AggregationUnit::builder()
                .unit_serial_number(samples::BOX)
                .aggregated_items_count(1)
                .aggregation_unit_capacity(6)
                .sntins(vec![samples::UNIT.into()]);
            let report = AggregationReport::builder().product_group(MILK.clone());
            let report =
                report.participant_id(gismt::TAXPAYER_ID).aggregation_units(vec![unit.build()]);
            it.send_aggregation(&report.build()).await
        })
        .operation("utilisation", |it| async move {
            let report = Utilisation::builder().product_group(MILK.clone()).sntins(codes());
            it.send_utilisation(
                &report.attributes([("expDate".into(), "2026-07-01".into())].into()).build(),
            )
            .await
        })
        .operation("surplus", move |it| async move {
            let notice = Surplus::builder()
                .document_date(time())
                .participant_inn(gismt::TAXPAYER_ID)
                .participant_kpp("770001001")
                .primary_document_custom_name("Акт")
                .primary_document_date(of("2026-05-31"))
                .primary_document_number("7")
                .codes(codes());
            it.send_surplus(&ProductGroup::Beer, &notice.build()).await
        })
        .operation("report-info", |it| async move { it.report_info(ID).await })
        .operation("providers", |it| async move { it.providers().await })
        .operation("quality-reports", |it| async move { it.quality_reports(Some(ORDER), 1).await })
        .operation("quality-report", |it| async move { it.quality_report(ID).await })
        .operation("station-sites", |it| async move { it.station_sites(MILK, 0).await })
        .operation("receipts", |it| async move { it.receipts(ID).await })
        .operation("search-receipts", move |it| async move {
            let filter = ReceiptFilter::builder().workflow_types(vec![Workflow::ReportUtilize]);
            it.search_receipts(
                &filter.start_create_doc_date(time()).end_create_doc_date(time()).build(),
                1,
            )
            .await
        })
        .operation("receipt-document", |it| async move {
            let document = it.receipt_document(ID, ORDER).await?;
            Ok(document.code_results().ok())
        })
        .operation("waiting-documents", |it| async move {
            it.waiting_documents(&WaitingKind::Order, 0).await
        })
        .operation("waiting-document", |it| async move { it.waiting_document(ID).await })
        .operation(
            "delete-waiting-document",
            |it| async move { it.delete_waiting_document(ID).await },
        )
        .operation("sign-waiting-document", |it| async move {
            let document = serde_json::json!({ "docId": ID, "content": "e30=" });
            it.sign_waiting_document(&serde_json::from_value(document).unwrap()).await
        })
        .operation("ping", |it| async move { it.ping().await })
        .operation("connections", |it| async move { it.connections(0).await })
        .operation("delete-connection", |it| async move { it.delete_connection(ID).await })
        .operation("profile", |it| async move { it.profile().await })
        .operation("register-connection", |it| async move {
            it.register_connection(&SECRET.into(), "Москва", Some("Склад")).await
        })
}

fn true_api(contract: Contract<Gismt>) -> Contract<Gismt> {
    contract
        .operation("sites", |it| async move {
            let filter = SiteFilter::builder().product_groups(vec![MILK.clone()]).kpp("770001001");
            it.sites(&filter.build(), 0).await
        })
        .operation("balances", |it| async move { it.balances().await })
        .operation("create-document", |it| async move {
            it.create_document(&ProductGroup::Lp, &samples::shipment_cancellation()).await
        })
        .operation("search-codes", |it| async move {
            let state = StateFilter::builder().status(CodeStatus::Applied).build();
            let filter =
                CodeFilter::builder().product_groups(vec![MILK.clone()]).states(vec![state]);
            it.search_codes(&filter.build(), None).await
        })
        .operation("codes-info", |it| async move { it.codes_info(&names(), Some(MILK)).await })
        .operation("check-export", |it| async move {
            it.check_export(&names(), of("KZ"), Some(MILK)).await
        })
        .operation("package-contents", |it| async move {
            let packs = ["010463333333333321KkKkKK".into(), "010463333333333321NNnnNn".into()];
            it.package_contents(&packs, Some(MILK)).await
        })
        .operation("products-info", |it| async move { it.products_info(&[gtin()], true).await })
        .operation("documents", |it| async move {
            let filter = DocumentFilter::builder()
                .group(MILK.clone())
                .sender_inn(gismt::TAXPAYER_ID)
                .document_type(DocumentType::CustomsImport)
                .date_from(of("2026-05-31T10:00:00Z"));
            it.documents_page(&filter.build(), None).await
        })
        .operation(
            "document-info",
            |it| async move { it.document_info(ID, Some(MILK), true).await },
        )
        .operation("document-codes", |it| async move { it.document_codes(ID, MILK).await })
}

fn contract() -> Contract<Gismt> {
    let contract = Contract::new("gismt", |setup| {
        Gismt::builder()
            .environment(setup.environment)
            .http(setup.http)
            .pacing(Pacing::unlimited())
            .signer(Arc::new(SandboxSigner::default()))
            .oms_id(gismt::OMS_ID)
            .oms_connection(gismt::OMS_CONNECTION)
            .taxpayer_id(gismt::TAXPAYER_ID)
            .build()
            .unwrap()
    })
    .aside("login", "/auth/key", Canned::json(200, r#"{"uuid":"1","data":"challenge"}"#))
    .aside(
        "login",
        "/auth/simpleSignIn",
        Canned::json(200, format!(r#"{{"token":"{SECRET}"}}"#)),
    );
    let mut contract = true_api(station(contract));
    for (operation, fields) in IGNORED {
        for field in fields.split(' ') {
            contract = contract.ignore(operation, field);
        }
    }
    contract
}

const IGNORED: &[(&str, &str)] = &[
    // These repeat the request or another field.
    ("*", "omsId productGroupId productGroupId[] txType"),
    ("blocks", "gtin orderId"),
    ("report-info", "reportId type"),
    ("documents", "productGroup downloadDesc"),
    ("document-info", "productGroup[]"),
    ("document-codes", "receivedAt receiverInn receiverName relatedDocId senderInn senderName"),
    // These are read, but the examples have -1 or a placeholder in them.
    ("buffers", "availableCodes leftInBuffer totalCodes totalPassed unavailableCodes"),
    ("codes-info", "tnVedEaesGroup"),
    ("package-contents", "KkKkKK TvvVvv TvvVNN TvvVNn"),
    // These are left to raw requests.
    ("*", "invoiceDate invoiceNumber turnoverType"),
    (
        "*",
        "startDocDate participantId docDate docHash workflowVersion utilisationType sourceRequest",
    ),
    ("codes-info", "isVarQuantity productWeightGr indx wellNumber licenceDate licenceNumber"),
    ("products-info", "conformityDeclaration conformityDeclaration[] innerUnitCount mainGtin"),
    ("products-info", "multiplier packageType setGtin total"),
    ("providers", "role"),
];

markirovka_testkit::contract_tests!(contract, operations: 41);

#[tokio::test]
async fn writes_are_sent_once() {
    let writes = [
        "aggregation",
        "close-order",
        "create-document",
        "create-order",
        "delete-connection",
        "delete-waiting-document",
        "draw-codes",
        "dropout",
        "register-connection",
        "sign-waiting-document",
        "surplus",
        "utilisation",
    ];
    assert_eq!(contract().unrepeatable_operations().await, writes);
}
