//! Aggregated import codes and their additional quantity.

use chrono::Utc;
use markirovka_aslbelgisi_uz::api::{
    AdditionalQuantity, AdditionalUnit, CodeId, Consignment, ExtendedStatus, ProductGroup,
};
use markirovka_core::{ErrorKind, IdentificationCode, ProductSource};
use markirovka_sandbox::SandboxSigner;
use rust_decimal::Decimal;

use crate::support::{Rig, ids, kind, of, reasons};

const BEER: &str = "04609999000105";

#[test]
fn additional_quantities_follow_the_manuals_formulas_exactly() {
    let worked_out = [
        AdditionalQuantity::pieces(6, 7),
        AdditionalQuantity::thousand_pieces(20, 333),
        AdditionalQuantity::litres(of("0.33"), 30_000),
        AdditionalQuantity::pure_alcohol(of("0.45"), of("4.6"), 7),
    ];
    assert_eq!(
        worked_out.map(|it| it.map(|it| format!("{} {}", it.unit, it.quantity)).unwrap()),
        ["796 42", "798 6.66", "112 9900", "831 0.1449"]
    );
}

#[test]
fn an_impossible_quantity_is_refused() {
    assert_eq!(kind(AdditionalQuantity::litres(Decimal::MAX, 2)), ErrorKind::Invalid);
    assert_eq!(kind(AdditionalQuantity::pieces(1, 0)), ErrorKind::Invalid);
    assert_eq!(kind(AdditionalQuantity::pure_alcohol(of("-1"), of("-4"), 1)), ErrorKind::Invalid);
    assert_eq!(kind(AdditionalQuantity::pure_alcohol(of("1"), of("101"), 1)), ErrorKind::Invalid);
}

#[test]
fn a_unit_with_a_serial_of_seven_digits_is_no_customs_code() {
    let unit = CodeId::from(of::<IdentificationCode>("0104609999000105211234567"));
    assert!(unit.package().is_some() && unit.customs().is_none());
    let customs = CodeId::from(of::<markirovka_core::CustomsCode>("0000030779729216122550004"));
    assert!(customs.package().is_none() && customs.customs().is_some());
}

#[tokio::test]
async fn a_customs_code_is_generated_registered_and_taken_apart() {
    let rig = Rig::start().await;
    let (asl, signer) = (&rig.asl, SandboxSigner::default());
    let codes = rig.applied(ProductGroup::Beer, BEER, "RU", 2).await;
    let card = asl.product(&of(BEER)).await.unwrap().unwrap();
    let goods = |quantity| {
        let (id, tnved) = (card.id.clone().unwrap(), card.tnved.clone().unwrap());
        let units = codes.iter().map(|code| code.identification());
        Consignment::new(card.gtin, id, ProductGroup::Beer, tnved, quantity, units)
    };
    let code = asl.generate_customs_code().await.unwrap();
    let statuses = async || {
        let found = asl.public_codes(&[code.into(), ids(&codes).remove(0)]).await.unwrap();
        Vec::from_iter(found.into_iter().map(|code| code.extended_status))
    };

    let miscounted = rig.outcome(asl.register_customs_code(code, &goods(3), &signer).await).await;
    assert_eq!(reasons(&miscounted)[0], "invalid-quantity");
    let too_fine = AdditionalQuantity::new(AdditionalUnit::Litres, of("0.12345678901234567890123"));
    let too_fine = asl.register_customs_code(code, &goods(2).additional(too_fine), &signer).await;
    assert_eq!(kind(too_fine), ErrorKind::Invalid);

    let goods = goods(2).additional(AdditionalQuantity::litres(of("0.45"), 2).unwrap());
    assert!(rig.outcome(asl.register_customs_code(code, &goods, &signer).await).await.is_success());
    let formed = [ExtendedStatus::CustomsCodeFormed, ExtendedStatus::InCustomsCode].map(Some);
    assert_eq!(statuses().await, formed);

    let withdrawn = asl.withdraw_customs_code(code, Utc::now(), &signer).await;
    assert!(rig.outcome(withdrawn).await.is_success());
    assert_eq!(statuses().await, [Some(ExtendedStatus::CustomsCodeDissolved), None]);
}
