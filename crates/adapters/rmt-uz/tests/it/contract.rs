#![allow(clippy::unwrap_used, reason = "helpers of tests")]

use markirovka_core::{Language, Tnved};
use markirovka_rmt_uz::{Rmt, api::*};
use markirovka_testkit::{Contract, SECRET};

use crate::support::gtin;

fn id() -> CardId {
    "c3cb9c0e-72bc-47ca-9e68-4234d73d2f01".parse().unwrap()
}

fn tnved() -> Tnved {
    "3004320001".parse().unwrap()
}

fn draft() -> NewCard {
    let name =
        Translations::from([(Language::Ru, "Вода \"Ключ\"".into()), (Language::Uz, "Suv".into())]);
    NewCard::new("category_007", tnved(), "14785238".parse().unwrap(), PackageType::TradeUnit)
        .attribute("71_MON", Value::Number(12.into()))
        .attribute("volume", Value::Number("0.450".parse().unwrap()))
        .unit("volume", "LTR")
        .attribute("product_name", Value::Localized(name.clone()))
        .attribute("15817", Value::LocalizedList(vec![name]))
        .attribute("15800", Value::Text(gtin(2).to_string()))
        .attribute("colors", Value::List(vec!["enum_0013_0001".into()]))
        .attribute("organic", Value::Boolean(true))
        .attribute("since", Value::Date("2024-02-29".parse().unwrap()))
        .attribute("site", Value::Unknown(r#"{"lat":41.3}"#.into()))
}

fn filter() -> CardFilter {
    CardFilter::default()
        .inn("306535000")
        .gtin("478")
        .tnved("8418")
        .product_group("a&b")
        .product_category("category_026")
        .status(CardStatus::Draft)
        .language_complete(Language::Uz)
        .limit(100)
        .offset(200)
}

fn contract() -> Contract<Rmt> {
    Contract::new("rmt", |setup| {
        Rmt::builder()
            .environment(setup.environment)
            .http(setup.http)
            .token(SECRET)
            .build()
            .unwrap()
    })
    .operation("categories", |rmt| async move {
        rmt.categories(&CategoryQuery::default().product_group("tobacco").lang(Language::Ru)).await
    })
    .operation("enum", |rmt| async move {
        let query = DictionaryQuery::new("enum_0070").lang(Language::Uz).sort_lang(Language::Uz);
        rmt.dictionary(&query).await
    })
    .operation("enum", |rmt| async move { rmt.dictionary(&DictionaryQuery::index()).await })
    .operation("enum", |rmt| async move { rmt.dictionary(&DictionaryQuery::new("../a?b")).await })
    .operation("file", |rmt| async move {
        let file =
            rmt.download_file(&FileName::new("00018300-da21-4370-9c97-aadf24c44e86.jpg")).await?;
        Ok((file.content_type, file.bytes.escape_ascii().to_string()))
    })
    .untyped("file")
    .operation("product", |rmt| async move {
        rmt.card(&id(), &CardQuery::default().lang(Language::En).with_constraints(true)).await
    })
    .operation("template", |rmt| async move {
        rmt.template(&TemplateQuery::new("category_007", tnved(), gtin(1), PackageType::TradeUnit))
            .await
    })
    .operation("template", |rmt| async move {
        rmt.template(&TemplateQuery::technical("category_099", tnved())).await
    })
    .operation("product-list", |rmt| async move { rmt.card_page(&filter()).await })
    .operation("create-product", |rmt| async move { rmt.create_card(&draft()).await })
    .operation("attach-files", |rmt| async move {
        let files = [
            Upload::new("back_side", "photo1.jpg", "one").description("Photo1"),
            Upload::new("left_side", "photo1.jpg", "one"),
            Upload::new("back_side", "photo2.PNG", "two"),
        ];
        rmt.attach_files(&id(), &files).await
    })
    .operation("delete-files", |rmt| async move {
        let one = FileName::new("9feb0be2-f262-4c40-bb67-9574b2a08bf1.jpg");
        let two = FileName::new("8bf63080-ea0f-41df-9c03-1be2760c176e.png");
        rmt.delete_files(&id(), &[("back_side", &one), ("back_side", &two)]).await
    })
    .operation("delete-files", |rmt| async move { rmt.delete_all_files(&id(), &["other"]).await })
    .operation("sign-data", |rmt| async move {
        Ok(String::from_utf8_lossy(&rmt.sign_data(&id()).await?).into_owned())
    })
    .untyped("sign-data")
    .operation("moderate", |rmt| async move {
        rmt.moderate(&[SignedCard::new(id(), b"\x30\x80\xff")]).await
    })
    .operation("moderation-status", |rmt| async move {
        rmt.moderation_status(&[id(), "d75dc691-d07c-4d73-8cad-23514fc42fba".parse()?]).await
    })
}

markirovka_testkit::contract_tests!(contract, operations: 12);

#[tokio::test]
async fn writes_are_never_sent_again() {
    let writes = ["attach-files", "create-product", "delete-files", "moderate"];
    assert_eq!(contract().unrepeatable_operations().await, writes);
}
