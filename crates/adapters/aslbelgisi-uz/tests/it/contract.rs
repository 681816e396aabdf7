//! Every operation against its fixtures.

use chrono::{DateTime, Utc};
use markirovka_aslbelgisi_uz::{Asl, api::*};
use markirovka_core::{
    CustomsCode, DocumentId, IdentificationCode, MarkingCode, OrderId, PackId, PackRequest, Sscc,
};
use markirovka_testkit::{Contract, SECRET};

use crate::{samples, support::of};

const TIN: &str = "307797292";
const GTIN: &str = "04899215122371";
const FULL_CODE: &str = "010489921512237121U&U1+<cfOUoZf\u{1d}93UehU";

fn day(day: u32) -> DateTime<Utc> {
    of(&format!("2025-01-{day:02}T10:00:00+05:00"))
}

fn order() -> OrderId {
    OrderId::new("order-1")
}

fn document() -> DocumentId {
    DocumentId::new("document-1")
}

fn codes() -> [CodeId; 3] {
    [
        of::<IdentificationCode>("010485007008235421Uoef\"xE").into(),
        of::<Sscc>("189011350000000028").into(),
        of::<CustomsCode>("0000030779729216122550004").into(),
    ]
}

/// `Debug` hides secrets, and the checks must see them.
fn shown(tokens: Tokens) -> impl std::fmt::Debug {
    let refresh_token = tokens.refresh_token.as_ref().map(|token| token.expose().to_owned());
    (tokens.access_token.expose().to_owned(), refresh_token, tokens)
}

fn contract() -> Contract<Asl> {
    let contract = Contract::new("asl", |setup| {
        let builder = Asl::builder().environment(setup.environment).http(setup.http);
        builder.api_key(SECRET).business_place(27).build().unwrap()
    });
    [access, orders, reports, customs_and_transfers, lookups, products, documents]
        .into_iter()
        .fold(contract, |contract, chapter| chapter(contract))
}

fn access(contract: Contract<Asl>) -> Contract<Asl> {
    contract
        .operation("check-api-key", |asl| async move { asl.check_api_key(TIN).await })
        .operation("refresh-api-key", |asl| async move {
            asl.rotate_api_key(TIN).await.map(|new| (new.api_key.expose().to_owned(), new))
        })
        .operation("refresh-api-key", |asl| async move {
            asl.refresh_api_key(TIN, &KeyChoice::Id("key-1".into())).await
        })
        .operation("authenticate", |asl| async move {
            asl.authenticate("6e8login23", &SECRET.into()).await.map(shown)
        })
        .operation("refresh-token", |asl| async move {
            asl.refresh_tokens(&SECRET.into()).await.map(shown)
        })
        .operation("party-status", |asl| async move { asl.party(TIN).await })
        .may_be_empty("party-status")
}

fn orders(contract: Contract<Asl>) -> Contract<Asl> {
    contract
        .operation("create-order", |asl| async move {
            let order = NewOrder::new(ProductGroup::Alcohol, [NewSubOrder::new(of(GTIN), 10)]);
            asl.create_order(&order.is_paid(true)).await
        })
        .operation("create-order", |asl| async move {
            let own = NewSubOrder::with_serials(of(GTIN), ["a\"1", "b'2"]);
            let order = NewOrder::new(ProductGroup::Beer, [own.cis_type(PackageType::Group)])
                .release_method_type(EmissionType::Commission)
                .po_number("май & июнь")
                .contractor_info(Contractor::new(TIN, of("KZ")));
            asl.create_order(&order).await
        })
        .operation("orders", |asl| async move {
            let filter = (OrderFilter::default().order_id(order()).status(OrderStatus::Ready))
                .product_group(ProductGroup::Water)
                .contractor_tin(TIN)
                .po_number("a&limit=1#")
                .date_from(day(1))
                .date_to(day(2));
            asl.orders_page(&filter.limit(5).cursor(OrderId::new("order-0"))).await
        })
        .operation("sub-orders", |asl| async move {
            let filter = (SubOrderFilter::default().status(BufferStatus::Active).order_id(order()))
                .gtin(of(GTIN))
                .cis_type(PackageType::Box)
                .date_from(day(1))
                .date_to(day(2));
            asl.sub_orders_page(&filter.limit(5).cursor(OrderId::new("order-0"))).await
        })
        .operation("codes", |asl| async move {
            let request = PackRequest::new(order(), of(GTIN), 1, Some(PackId::new("pack-1")));
            let pack = asl.download_codes(&request).await?;
            Ok((Vec::from_iter(pack.codes.iter().map(ToString::to_string)), pack))
        })
        .operation("codes", |asl| async move {
            asl.download_codes(&PackRequest::new(order(), of(GTIN), 1, None)).await
        })
        .operation("code-packs", |asl| async move { asl.issued_packs(&order(), of(GTIN)).await })
        .operation(
            "close-order",
            |asl| async move { asl.close_order(&order(), Some(of(GTIN))).await },
        )
}

fn reports(contract: Contract<Asl>) -> Contract<Asl> {
    contract
        .operation("utilisation", |asl| async move {
            let report = Utilisation::new(ProductGroup::VegetableOil, of("UZ"), [of(FULL_CODE)])
                .business_place_id(28)
                .production_order_id("56-43")
                .production_date(day(1))
                .expiration_date(day(31))
                .series_number("FINLK211111111111111");
            asl.report_utilisation(&report).await
        })
        .operation("validation", samples::validation)
        .operation("aggregation", samples::aggregation)
        .operation("correction", samples::correction)
        .operation("disaggregation", samples::disaggregation)
}

fn customs_and_transfers(contract: Contract<Asl>) -> Contract<Asl> {
    contract
        .operation("transfer-requests", |asl| async move {
            let filter = (TransferFilter::default().document_id(document()))
                .statuses([DocumentStatus::Validating, DocumentStatus::Success])
                .confirmation_statuses([ConfirmationStatus::AwaitingConfirmation])
                .owner_id(3)
                .buyer_id(8)
                .date_from(day(1))
                .date_to(day(2))
                .business_date_from(day(3))
                .business_date_to(day(4));
            asl.transfers_page(&filter.limit(5).cursor(DocumentId::new("document-0"))).await
        })
        .operation("transfer-request", samples::transfer)
        .operation("transfer-confirmation", samples::confirmation)
        .operation("generate-customs-code", |asl| async move { asl.generate_customs_code().await })
        .operation("register-customs-code", samples::customs)
        .operation("withdraw-customs-code", samples::withdrawal)
}

fn lookups(contract: Contract<Asl>) -> Contract<Asl> {
    contract
        .operation("create-export", |asl| async move {
            let filter = (ExportFilter::new(of(GTIN)).product_id("card-1").product_name("водка"))
                .product_groups([ProductGroup::Alcohol, ProductGroup::from("99")])
                .package_type([PackageType::Unit])
                .emission_date_from(day(1))
                .emission_date_to(day(2))
                .production_date_from(day(3))
                .production_date_to(day(4))
                .expiration_date_from(day(5))
                .expiration_date_to(day(6))
                .status([CodeStatus::Introduced])
                .emission_type([EmissionType::Primary])
                .original_release_method([ReleaseMethod::Production]);
            asl.create_export(&filter.empty_package(false).product_series("42")).await
        })
        .operation("export-status", |asl| async move { asl.export_status("export-1").await })
        .operation("export-result", |asl| async move { asl.export_result("export-1").await })
        .operation("public-codes", |asl| async move { asl.public_codes(&codes()).await })
        .operation("private-codes", |asl| async move { asl.private_codes(&codes()).await })
        .operation("owner-check", |asl| async move { asl.check_owner(TIN, &codes()).await })
        .operation("verify-codes", |asl| async move {
            asl.verify_codes(&[of::<MarkingCode>(FULL_CODE)]).await
        })
}

fn products(contract: Contract<Asl>) -> Contract<Asl> {
    contract
        .operation("search-products", |asl| async move {
            let filter = (ProductFilter::new(ProductGroup::Pharma).inn(TIN).gtin(of(GTIN)))
                .status(CardStatus::Published)
                .tnved(of("3006600001"))
                .updated_at_from(day(1))
                .updated_at_to(day(2));
            asl.search_products(&filter.package_type(PackageType::Unit)).await
        })
        .operation("products-by-gtin", |asl| async move {
            let filter = GtinFilter::new(of("1234578112233")).product_group(ProductGroup::Alcohol);
            asl.products_by_gtin_page(&filter.status(CardStatus::Blocked).limit(10).offset(20))
                .await
        })
        .operation("product-card", |asl| async move { asl.product_card("card/../1").await })
        .operation("product-file", |asl| async move { asl.product_file("file-1.jpg").await })
        .untyped("product-file")
}

fn documents(contract: Contract<Asl>) -> Contract<Asl> {
    contract
        .operation(
            "utilisation-status",
            |asl| async move { asl.utilisation_status(&document()).await },
        )
        .operation("documents", |asl| async move {
            let filter = (DocumentFilter::default().document_id(document()))
                .product_groups([ProductGroup::Water, ProductGroup::Beer])
                .statuses([DocumentStatus::Error])
                .types([DocumentType::Utilisation])
                .date_from(day(1))
                .date_to(day(2));
            asl.documents_page(&filter.limit(5).cursor(DocumentId::new("document-0"))).await
        })
        .operation("document", |asl| async move { asl.document(&document()).await })
        .operation("document-content", |asl| async move {
            asl.document_content(&document()).await.map(|content| content.as_json().to_owned())
        })
        .untyped("document-content")
        .operation("document-errors", |asl| async move {
            let filter = ErrorFilter::default().property_name("CODE").last_index(4);
            asl.document_errors_page(&document(), &filter).await
        })
        .operation("document-codes", |asl| async move {
            asl.document_codes_page(&document(), &CodeRange::default().limit(5).last_index(4)).await
        })
}

markirovka_testkit::contract_tests!(contract, operations: 39);

#[tokio::test]
async fn writes_are_never_sent_twice() {
    let writes = [
        "aggregation",
        "close-order",
        "correction",
        "create-order",
        "disaggregation",
        "generate-customs-code",
        "refresh-api-key",
        "register-customs-code",
        "transfer-confirmation",
        "transfer-request",
        "utilisation",
        "validation",
        "withdraw-customs-code",
    ];
    assert_eq!(contract().unrepeatable_operations().await, writes);
}
