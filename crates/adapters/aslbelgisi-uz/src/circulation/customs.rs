//! The customs code (АИК, chapter 7): one for each product of a consignment.

use std::collections::BTreeMap;

use chrono::{DateTime, Utc};
use markirovka_core::{
    CodeOrders, ConsignmentCode, DocumentId, Error, ErrorKind, Gtin, NamedValues, PackageCode,
    Product, ProductSource, ReportState, ReportStatus, Result, SignatureKind, Signer, Statement,
    Step,
};
use markirovka_xtrace_protocol::{
    error::{found, local},
    named_values::Extras,
    product, service_group,
    statements::{in_parts, same_codes},
};
use rust_decimal::Decimal;
use serde::Deserialize;

use super::{
    amount::{self, GivenAmount},
    contents,
    note::{Goods, Note, unprepared},
    transfer,
};
use crate::{
    Asl,
    api::{AdditionalQuantity, CodeId, Consignment},
    groups::needs_transfer,
    operations::{REGISTER_CUSTOMS_CODE, SYSTEM},
};

const FILLED: &[&str] =
    &["aggregatedCustomsCode", "codes", "gtin", "productGroup", "productId", "quantity", "tnved"];

fn invalid(message: String) -> Error {
    local(SYSTEM, &REGISTER_CUSTOMS_CODE, ErrorKind::Invalid, message)
}

pub(super) async fn documents(asl: &Asl, statement: &Statement) -> Result<Vec<Statement>> {
    let mut statement = statement.clone();
    let mut terms = None;
    if needs_transfer(&service_group(&statement.group)) {
        let values = transfer::take_values(&mut statement.with);
        terms = Some(transfer::Terms::new(&statement, &values)?);
    }
    let mut extras = Extras::new(SYSTEM, REGISTER_CUSTOMS_CODE, &statement.with, FILLED)?;
    let given = GivenAmount::take(&mut extras)?;
    statement.with = extras.rest();

    let opened = contents::open(asl, &statement).await?;
    let by_product = codes_by_product(&opened.statement)?;
    if given.is_total() && by_product.len() > 1 {
        return Err(invalid(format!(
            "additionalUnitQuantity is the amount of one product, and these codes are of {}: \
             report each product by itself",
            by_product.len()
        )));
    }
    let mut documents = match &terms {
        Some(terms) => transfer::plan(&opened, terms)?,
        None => Vec::new(),
    };
    for (gtin, codes) in by_product {
        let of_product = opened.statement.about(codes);
        let note = Note::Customs(describe(asl, &of_product, gtin, &given).await?);
        for part in in_parts(&of_product, &of_product.codes) {
            documents.push(note.attach(part)?);
        }
    }
    Ok(documents)
}

fn codes_by_product(statement: &Statement) -> Result<BTreeMap<Gtin, Vec<PackageCode>>> {
    let mut by_product = BTreeMap::<_, Vec<_>>::new();
    for (code, units) in statement.codes.iter().zip(contents::units_by_code(statement)) {
        match units.first_key_value() {
            Some((gtin, _)) if units.len() == 1 => {
                by_product.entry(*gtin).or_default().push(code.clone());
            }
            _ => {
                return Err(invalid(format!(
                    "a customs code stands for one product, and {code} holds {}: report that \
                     package as unpacked first",
                    units.len()
                )));
            }
        }
    }
    Ok(by_product)
}

/// A GTIN can have several cards, so the one that the codes were issued for is taken.
async fn describe(
    asl: &Asl,
    statement: &Statement,
    gtin: Gtin,
    given: &GivenAmount,
) -> Result<Goods> {
    let is_unit = |code: &&PackageCode| code.marked().is_some_and(|unit| unit.gtin() == gtin);
    let sample = statement.trees().flatten().find(is_unit).cloned();
    let records = asl.protocol.records(sample.as_slice()).await?;
    let card_id = records.into_values().find_map(|record| record.product_id);
    let card = match read_card(asl, gtin, card_id.as_deref()).await {
        Err(error) if error.kind() == ErrorKind::Forbidden && statement.product(gtin).is_some() => {
            None
        }
        outcome => outcome?,
    };
    let product_id = card_id
        .or_else(|| card.as_ref()?.id.clone())
        .ok_or_else(|| invalid(format!("the service has no card of {gtin}")))?;
    let products: Vec<&Product> = card.iter().chain(statement.product(gtin)).collect();
    let tnved = products
        .iter()
        .find_map(|product| product.tnved.clone())
        .ok_or_else(|| invalid(format!("the card of {gtin} has no TN VED code")))?;
    let units = contents::units(statement).values().sum();
    let amount = amount::work_out(given, &tnved, &products, units)
        .map_err(|message| invalid(format!("{gtin}: {message}")))?;
    Ok(Goods { gtin, product_id, tnved, amount })
}

async fn read_card(asl: &Asl, gtin: Gtin, id: Option<&str>) -> Result<Option<Product>> {
    let Some(id) = id else { return asl.product(&gtin).await };
    let card = found(asl.product_card(id).await)?;
    Ok(card.and_then(|card| product(card, Default::default()).ok()))
}

pub(super) async fn file(
    asl: &Asl,
    document: &Statement,
    signer: Option<&dyn Signer>,
) -> Result<DocumentId> {
    let Some(signer) = signer else {
        let message = "a customs code must be signed: set a signer, such as E-IMZO";
        return Err(local(SYSTEM, &REGISTER_CUSTOMS_CODE, ErrorKind::Config, message));
    };
    signer.capabilities().choose(&[SignatureKind::Detached])?;
    let consignment = consignment(document)?;
    let texts: NamedValues =
        Extras::new(SYSTEM, REGISTER_CUSTOMS_CODE, &document.with, FILLED)?.rest();
    let code = asl.generate_customs_code().await.map_err(|error| match error.kind() {
        // An empty code states nothing, so one that was lost is simply left unused.
        ErrorKind::OutcomeUnknown => error.with_kind(ErrorKind::Unavailable),
        _ => error,
    })?;
    asl.register_customs_code_with(code, &consignment, &texts, signer).await
}

/// The caller may have left some of the prepared codes out, so the units are counted here.
fn consignment(document: &Statement) -> Result<Consignment> {
    let Some(Note::Customs(goods)) = Note::of(document) else { return Err(unprepared()) };
    let units = contents::units(document).values().sum();
    let group = service_group(&document.group);
    let codes = document.codes.iter().cloned();
    let mut consignment =
        Consignment::new(goods.gtin, goods.product_id, group, goods.tnved, units, codes);
    if let Some(amount) = goods.amount {
        let quantity = (amount.quantity.checked_mul(units.into()))
            .and_then(|quantity| quantity.checked_div(Decimal::from(amount.units)))
            .ok_or_else(|| invalid("additionalUnitQuantity is out of range".to_owned()))?;
        let unit = amount.unit.as_str().into();
        consignment.additional = Some(AdditionalQuantity::new(unit, quantity.round_dp(6)));
    }
    Ok(consignment)
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Stored {
    aggregated_customs_code: CodeId,
    codes: Vec<String>,
}

pub(super) async fn find(
    asl: &Asl,
    document: &Statement,
    since: DateTime<Utc>,
) -> Result<Vec<DocumentId>> {
    let is_same = |stored: Stored| same_codes(&stored.codes, &document.codes);
    // The manual's dictionary has no type for it, and the filter may refuse one.
    asl.protocol.find_documents(Step::Customs, None, since, is_same).await
}

/// The code was made as the document was filed, so it is read back from the stored document.
pub(super) async fn status(asl: &Asl, id: &DocumentId) -> Result<ReportStatus> {
    let mut status = asl.report_status(id).await?;
    if matches!(status.state, ReportState::Accepted | ReportState::PartlyAccepted) {
        let Some(content) = found(asl.document_content(id).await)? else {
            return Ok(ReportStatus::new(ReportState::Processing));
        };
        let code = content.decode::<Stored>()?.aggregated_customs_code;
        status.customs_codes.push(ConsignmentCode::new(code.as_str()));
    }
    Ok(status)
}
