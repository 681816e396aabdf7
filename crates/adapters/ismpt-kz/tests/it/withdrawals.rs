//! Exports, withdrawals, returns and unpacking, through the neutral trait.

use markirovka_core::{CodeState, NamedValues, ReportState, Standing, Step};
use serde_json::json;

use crate::support::{Rig, of, statement};

#[tokio::test]
async fn an_export_is_a_withdrawal_whose_reason_follows_from_the_country() {
    let rig = Rig::start().await;
    let codes = rig.in_circulation(2).await;
    let to_russia = statement(Step::Exported, &codes[..1]).country(of("RU"));
    let stored = rig.accepted(&to_russia).await;
    assert_eq!(stored["withdrawalType"], "WITHDRAWAL");
    assert_eq!(stored["withdrawalReason"], "EAEU_EXPORT");
    assert_eq!(rig.standing(&to_russia).await, Standing::Done);

    let to_uzbekistan = statement(Step::Exported, &codes[1..]).country(of("UZ"));
    let expected = json!({
        "businessPlaceId": 27,
        "codes": [{ "code": codes[1] }],
        "primaryDocument": { "date": "2026-01-15", "number": "7", "type": "Декларация на товары" },
        "withdrawalDate": "2026-01-15T18:59:00Z",
        "withdrawalReason": "EXPORT",
        "withdrawalType": "WITHDRAWAL",
    });
    assert_eq!(
        rig.accepted(&to_uzbekistan.declaration("7").date(of("2026-01-15"))).await,
        expected
    );
}

#[tokio::test]
async fn goods_that_were_sold_do_not_pass_for_exported() {
    let rig = Rig::start().await;
    let codes = rig.in_circulation(1).await;
    rig.accepted(&statement(Step::Withdrawn, &codes).reason("retail")).await;
    let barred = Standing::Barred("it was withdrawn for another reason: RETAIL".into());
    assert_eq!(rig.standing(&statement(Step::Exported, &codes)).await, barred);
}

#[tokio::test]
async fn packing_a_box_again_replaces_what_it_holds() {
    let rig = Rig::start().await;
    let codes = rig.in_circulation(3).await;
    rig.pack(1, &codes[..2]).await;
    let package = rig.pack(1, &codes[1..]).await;
    assert_eq!(rig.facts(&package).await.contents.unwrap(), codes[1..]);
}

#[tokio::test]
async fn a_withdrawal_is_never_a_write_off_unless_that_is_asked_for() {
    let rig = Rig::start().await;
    let codes = rig.in_circulation(1).await;
    let withdrawal = statement(Step::Withdrawn, &codes).reason("destruction");
    let mut write_off = withdrawal.clone();
    write_off.write_off = true;
    let coming_back = statement(Step::Returned, &codes);

    let stored = rig.accepted(&withdrawal).await;
    assert_eq!(stored["withdrawalType"], "WITHDRAWAL");
    assert_eq!(stored.get("childrenWriteOff"), None);
    assert_eq!(rig.standing(&write_off).await, Standing::Ready);
    assert_eq!(rig.accepted(&coming_back).await["returnReason"], "GOODS_RETURN");
    assert_eq!(rig.standing(&coming_back).await, Standing::Done);

    assert_eq!(rig.accepted(&write_off).await["withdrawalType"], "WRITE_OFF");
    assert_eq!(rig.standing(&write_off).await, Standing::Done);
    assert_eq!(rig.standing(&coming_back).await, Standing::Barred("it is written off".into()));
    assert_eq!(rig.file(&coming_back).await.1.state, ReportState::Rejected);
}

#[tokio::test]
async fn a_box_is_written_off_with_what_it_holds() {
    let rig = Rig::start().await;
    let codes = rig.in_circulation(2).await;
    let mut write_off = statement(Step::Withdrawn, &[rig.pack(1, &codes).await]).reason("LOSS");
    write_off.write_off = true;
    rig.accepted(&write_off).await;
    assert_eq!(rig.facts(&codes[1]).await.state, Some(CodeState::WrittenOff));
    assert_eq!(rig.standing(&write_off).await, Standing::Done);
}

#[tokio::test]
async fn a_box_of_local_goods_is_in_circulation_with_them_and_can_be_unpacked() {
    let rig = Rig::start().await;
    let package = [rig.pack(1, &rig.in_circulation(2).await).await];
    assert_eq!(rig.standing(&statement(Step::Exported, &package)).await, Standing::Ready);
    let unpacking = statement(Step::Unpacked, &package);
    assert_eq!(rig.standing(&unpacking).await, Standing::Ready);
    rig.accepted(&unpacking).await;
    assert_eq!(rig.standing(&unpacking).await, Standing::Done);
}

#[tokio::test]
async fn further_values_are_typed_by_the_manual() {
    let rig = Rig::start().await;
    let codes = rig.in_circulation(1).await;
    let mut withdrawal =
        statement(Step::Withdrawn, &codes).reason("other").invoice("3").date(of("2026-01-15"));
    withdrawal.with = NamedValues::from_iter([
        ("withdrawalReasonOther", "выставка"),
        ("withdrawPartialQuantity", "True"),
        ("withdrawalDate", "2026-01-16T10:00:00+05:00"),
        ("primaryDocumentType", "Приказ"),
    ]);
    let stored = rig.accepted(&withdrawal).await;
    assert_eq!(stored["withdrawalReasonOther"], "выставка");
    assert_eq!(stored["withdrawPartialQuantity"], true);
    assert_eq!(stored["withdrawalDate"], "2026-01-16T05:00:00Z");
    assert_eq!(stored["primaryDocument"]["type"], "Приказ");
}

#[tokio::test]
async fn facts_that_are_missing_or_at_odds_are_refused_with_no_request() {
    let rig = Rig::start().await;
    let with = |name, value| {
        let mut withdrawal = statement(Step::Withdrawn, &[]).reason("loss");
        withdrawal.with.insert(name, value);
        withdrawal
    };
    let export = statement(Step::Exported, &[]);
    let cases = [
        (statement(Step::Withdrawn, &[]), "--reason"),
        (statement(Step::Withdrawn, &[]).reason("sold"), "RETAIL, RECEIPT_SALE"),
        (statement(Step::Returned, &[]).reason("loss"), "GOODS_RETURN"),
        (export.clone(), "--shipped-to"),
        (export.clone().country(of("KZ")), "--shipped-to"),
        (export.country(of("RU")).reason("loss"), "is EAEU_EXPORT"),
        (with("withdrawalType", "WRITE_OFF"), "is filled in by the client"),
        (with("partialQuantity", "0.5"), "whole units"),
        (with("childrenWriteOff", "yes"), "true or false"),
    ];
    for (statement, expected) in cases {
        let refusal = rig.refusal(&statement).await;
        assert!(refusal.contains(expected), "{refusal}");
    }
}
