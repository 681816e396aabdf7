//! Every operation against its fixtures.

use chrono::{DateTime, Utc};
use markirovka_core::{DocumentId, Gtin, IdentificationCode, OrderId, PackId, PackRequest, Sscc};
use markirovka_ismpt_kz::{Ismpt, api::*};
use markirovka_sandbox::SandboxSigner;
use markirovka_testkit::{Contract, SECRET};

use crate::{samples, support::of};

const TIN: &str = "210140000011";

fn day(day: u32) -> DateTime<Utc> {
    of(&format!("2026-01-{day:02}T10:00:00+05:00"))
}

fn gtin() -> Gtin {
    of("04870003874290")
}

fn order() -> OrderId {
    OrderId::new("order-1")
}

fn document() -> DocumentId {
    DocumentId::new("document-1")
}

fn unit() -> IdentificationCode {
    of("0101510000000003211mVfuKq")
}

fn package() -> Sscc {
    of("189011350000000028")
}

/// `Debug` hides secrets, and the checks must see them.
fn shown(tokens: Tokens) -> impl std::fmt::Debug {
    let refresh_token = tokens.refresh_token.as_ref().map(|token| token.expose().to_owned());
    (tokens.access_token.expose().to_owned(), refresh_token, tokens)
}

fn contract() -> Contract<Ismpt> {
    let contract = Contract::new("ismpt", |setup| {
        let builder = Ismpt::builder().environment(setup.environment).http(setup.http);
        builder.api_key(SECRET).business_place(27).build().unwrap()
    });
    documents(registries(reports(orders(access(contract)))))
}

fn access(contract: Contract<Ismpt>) -> Contract<Ismpt> {
    contract
        .operation("authenticate", |kz| async move {
            kz.authenticate("login", &SECRET.into()).await.map(shown)
        })
        .operation("refresh-token", |kz| async move {
            kz.refresh_tokens(&SECRET.into()).await.map(shown)
        })
        .operation("party-status", |kz| async move { kz.party(TIN).await })
        .may_be_empty("party-status")
        .operation("check-api-key", |kz| async move { kz.check_api_key(TIN).await })
        .operation("refresh-api-key", |kz| async move {
            kz.rotate_api_key(TIN).await.map(|new| (new.api_key.expose().to_owned(), new))
        })
}

fn orders(contract: Contract<Ismpt>) -> Contract<Ismpt> {
    contract
        .operation("create-order", |kz| async move {
            let order = NewOrder::new(ProductGroup::MotorOils, [NewSubOrder::new(gtin(), 10)]);
            kz.create_order(&order.release_method_type(EmissionType::Commission).po_number("may"))
                .await
        })
        .operation("orders", |kz| async move {
            let filter = OrderFilter::default().status(OrderStatus::Cancelled);
            kz.orders_page(&filter.product_group("clothes".into()).date_from(day(1))).await
        })
        .operation("sub-orders", |kz| async move {
            kz.sub_orders_page(&SubOrderFilter::default().order_id(order())).await
        })
        .operation("close-order", |kz| async move { kz.close_order(&order(), None).await })
        .operation("codes", |kz| async move {
            let request = PackRequest::new(order(), gtin(), 1, Some(PackId::new("pack-1")));
            let pack = kz.download_codes(&request).await?;
            Ok((Vec::from_iter(pack.codes.iter().map(ToString::to_string)), pack))
        })
        .operation("code-packs", |kz| async move { kz.issued_packs(&order(), gtin()).await })
}

fn reports(contract: Contract<Ismpt>) -> Contract<Ismpt> {
    contract
        .operation("utilisation", |kz| async move {
            let code = of("0101510000000003211mVfuKq\u{1d}93OTNV");
            let report = Utilisation::new(ProductGroup::MotorOils, of("KZ"), [code])
                .production_order_id("56-43")
                .production_date(day(1))
                .expiration_date(day(31))
                .series_number("A1");
            kz.report_utilisation(&report).await
        })
        .operation(
            "utilisation-status",
            |kz| async move { kz.utilisation_status(&document()).await },
        )
        .operation("validation", |kz| async move {
            let codes = [(unit(), PrintQuality::A)];
            let report = Validation::new(ProductGroup::Pharma, PackageType::Unit, day(1), codes);
            kz.report_validation(&report.owner_tin(TIN)).await
        })
        .operation("aggregation", |kz| async move {
            let report = Aggregation::new(day(1), [AggregationUnit::new(package(), [unit()])]);
            kz.report_aggregation(&report.owner_tin(TIN), Some(&SandboxSigner::default())).await
        })
        .operation("correction", |kz| async move {
            let fields = UpdatedFields::default().series_number("A2");
            kz.report_correction(&Correction::new(day(1), fields, [unit()])).await
        })
        .operation("disaggregation", |kz| async move {
            kz.report_disaggregation(&Disaggregation::new(day(1), [package()])).await
        })
        .operation("import", samples::import_from_china)
        .operation("import", samples::import_from_russia)
        .operation("withdrawal", samples::withdrawal)
        .operation("return-to-turnover", samples::return_to_turnover)
}

fn registries(contract: Contract<Ismpt>) -> Contract<Ismpt> {
    contract
        .operation("search-products", |kz| async move {
            let filter = ProductFilter::new(ProductGroup::MotorOils).inn(TIN);
            kz.search_products(&filter.status(CardStatus::Inactive)).await
        })
        .operation("products-by-gtin", |kz| async move {
            kz.products_by_gtin_page(&GtinFilter::new(gtin())).await
        })
        .operation("product-card", |kz| async move { kz.product_card("card-1").await })
        .operation("product-file", |kz| async move { kz.product_file("front.jpg").await })
        .untyped("product-file")
        .operation("public-codes", |kz| async move {
            kz.public_codes(&[unit().into(), package().into()]).await
        })
        .operation("private-codes", |kz| async move { kz.private_codes(&[unit().into()]).await })
        .operation("create-export", |kz| async move {
            kz.create_export(&ExportFilter::new(gtin())).await
        })
        .operation("export-status", |kz| async move { kz.export_status("export-1").await })
        .operation("export-result", |kz| async move { kz.export_result("export-1").await })
}

fn documents(contract: Contract<Ismpt>) -> Contract<Ismpt> {
    contract
        .operation("documents", |kz| async move {
            let filter = DocumentFilter::default().types([DocumentType::Withdrawal]);
            kz.documents_page(&filter.with_warning(true).date_from(day(1))).await
        })
        .operation("document", |kz| async move { kz.document(&document()).await })
        .operation("document-content", |kz| async move {
            kz.document_content(&document()).await.map(|content| content.as_json().to_owned())
        })
        .untyped("document-content")
        .operation("document-errors", |kz| async move {
            kz.document_errors_page(&document(), &ErrorFilter::default().property_name("cis")).await
        })
        .operation("document-codes", |kz| async move {
            kz.document_codes_page(&document(), &CodeRange::default()).await
        })
}

markirovka_testkit::contract_tests!(contract, operations: 34);

#[tokio::test]
async fn writes_are_never_sent_twice() {
    let writes = [
        "aggregation",
        "close-order",
        "correction",
        "create-order",
        "disaggregation",
        "import",
        "refresh-api-key",
        "return-to-turnover",
        "utilisation",
        "validation",
        "withdrawal",
    ];
    assert_eq!(contract().unrepeatable_operations().await, writes);
}
