use markirovka_core::{Aggregate, Circulation, ErrorKind, PackageCode, Standing, Statement, Step};
use serde_json::json;

use crate::support::{DECLARATION, Rig, SHIRT, import, kind, of};

async fn in_circulation(rig: &Rig, group: &str, quantity: u32) -> Vec<PackageCode> {
    let codes = rig.applied(group, SHIRT, quantity).await;
    rig.carry_out(&import(group, &codes)).await;
    codes
}

fn export(group: &str, country: &str, packed: &Aggregate) -> Statement {
    let mut statement = Statement::new(Step::Exported, group, [packed.package.clone()]);
    statement.packages.push(packed.clone());
    statement.country(of(country))
}

#[tokio::test]
async fn clothes_go_to_kazakhstan_as_trade_with_no_primary_document() {
    let rig = Rig::start().await;
    let packed = rig.packed(&in_circulation(&rig, "lp", 2).await).await;
    let statement = export("lp", "KZ", &packed).invoice("7").date(of("2025-06-01"));
    assert_eq!(
        kind(rig.gismt.documents(&statement.clone().counterparty_id("1")).await),
        ErrorKind::Invalid
    );
    rig.carry_out(&statement.clone().counterparty_id("900000000001")).await;
    let expected = json!({
        "inn": "7700000009", "action": "EAS_TRADE", "action_date": "2025-06-01", "destination_country_code": "398",
        "importer_id": "900000000001", "products": [{ "cis": packed.package }],
    });
    assert_eq!(rig.last_document(), ("LK_RECEIPT".to_owned(), expected));
    for code in [&packed.package, &packed.contents[0]] {
        assert_eq!(rig.standing(&statement, code).await, Standing::Done);
    }
    let elsewhere = export("lp", "UZ", &packed);
    assert!(rig.bar(&elsewhere, &packed.contents[0]).await.contains("as EAS_TRADE"));
}

#[tokio::test]
async fn a_box_that_was_taken_apart_does_not_pass_for_exported() {
    let rig = Rig::start().await;
    let packed = rig.packed(&in_circulation(&rig, "lp", 2).await).await;
    rig.carry_out(&Statement::new(Step::Unpacked, "lp", [packed.package.clone()])).await;
    let mut statement = export("lp", "UZ", &packed).declaration(DECLARATION);
    rig.carry_out(&statement).await;
    let expected = json!({
        "inn": "7700000009", "action": "BEYOND_EEC_EXPORT", "action_date": "2025-05-31",
        "document_type": "CUSTOMS_DECLARATION", "document_number": DECLARATION, "document_date": "2025-05-31",
        "products": [{ "cis": packed.contents[0] }, { "cis": packed.contents[1] }],
    });
    assert_eq!(rig.last_document().1, expected);
    statement.packages.clear();
    assert!(rig.bar(&statement, &packed.package).await.contains("taken apart"));
}

#[tokio::test]
async fn shoes_are_unpacked_and_shipped_to_kazakhstan_and_wait_to_be_accepted() {
    let rig = Rig::start().await;
    let packed = rig.packed(&in_circulation(&rig, "shoes", 2).await).await;
    let pallet = rig.packed(std::slice::from_ref(&packed.package)).await;
    let mut statement = export("shoes", "KZ", &pallet).invoice("7").counterparty_id("900000000001");
    statement.packages.push(packed.clone());
    let documents = rig.gismt.documents(&statement).await.unwrap();
    let steps: Vec<_> = documents.iter().map(|document| document.step).collect();
    assert_eq!(steps, [Step::Unpacked, Step::Unpacked, Step::Exported]);
    rig.carry_out(&statement).await;
    assert_eq!(rig.last_document().0, "EAS_CROSSBORDER_EXPORT");
    assert!(matches!(rig.standing(&statement, &packed.contents[0]).await, Standing::Waiting(_)));
    rig.server.state().accept_shipments();
    assert_eq!(rig.standing(&statement, &packed.contents[0]).await, Standing::Done);
}

#[tokio::test]
async fn shoes_that_cannot_be_shipped_stay_in_their_box() {
    let rig = Rig::start().await;
    let packed = rig.packed(&rig.applied("shoes", SHIRT, 2).await).await;
    let statement = export("shoes", "KZ", &packed).invoice("7").counterparty_id("900000000001");
    let documents = rig.gismt.documents(&statement).await.unwrap();
    assert!(documents.len() == 1 && documents[0].step == Step::Exported);
    assert!(rig.bar(&statement, &packed.package).await.contains("not yet in circulation"));
}

#[tokio::test]
async fn goods_are_sold_and_returned() {
    let rig = Rig::start().await;
    let codes = in_circulation(&rig, "lp", 1).await;
    let mut sale = Statement::new(Step::Withdrawn, "lp", codes.clone()).reason("retail");
    let error = rig.gismt.documents(&sale).await.unwrap_err();
    assert!(error.message().contains("give --invoice"), "{error}");
    sale.with.insert("document_type", "RECEIPT");
    sale.with.insert("product_cost", "150000");
    rig.carry_out(&sale.invoice("7")).await;
    assert_eq!(
        rig.last_document().1["products"],
        json!([{ "cis": codes[0], "product_cost": 150_000 }])
    );

    let comeback =
        Statement::new(Step::Returned, "lp", codes.clone()).reason("retail_return").invoice("8");
    assert_eq!(rig.standing(&comeback, &codes[0]).await, Standing::Ready);
    rig.carry_out(&comeback).await;
    assert_eq!(rig.status(&codes[0]), "INTRODUCED");
}

#[tokio::test]
async fn spoiled_codes_are_written_off_where_the_group_has_that() {
    let rig = Rig::start().await;
    let codes = rig.applied("lp", SHIRT, 1).await;
    let mut statement =
        Statement::new(Step::Withdrawn, "lp", codes.clone()).reason("defect").invoice("1");
    statement.write_off = true;
    assert_eq!(rig.standing(&statement, &codes[0]).await, Standing::Ready);
    rig.carry_out(&statement).await;
    assert_eq!(rig.standing(&statement, &codes[0]).await, Standing::Done);
    statement.group = "toys".into();
    assert_eq!(kind(rig.gismt.documents(&statement).await), ErrorKind::Unsupported);
}

#[tokio::test]
async fn the_other_party_is_named_only_for_the_reasons_that_take_one() {
    let rig = Rig::start().await;
    let codes = in_circulation(&rig, "lp", 2).await;
    for (code, reason, buyer) in
        [(&codes[0], "retail", None), (&codes[1], "donation", Some("7700000016"))]
    {
        let mut statement = Statement::new(Step::Withdrawn, "lp", [code.clone()]).reason(reason);
        statement.with.insert("product_cost", "100");
        rig.carry_out(&statement.invoice("7").counterparty_id("7700000016")).await;
        assert_eq!(rig.last_document().1["buyer_inn"].as_str(), buyer);
    }
}
