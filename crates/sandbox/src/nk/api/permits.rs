//! `rd-info` and `rd-info-by-gtin`: what the state registers say of permits.

use chrono::{Months, NaiveDate};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use crate::nk::{
    Catalog,
    attributes::id,
    call::{Call, Outcome, Refusal},
    entry::Number,
    gtin::Gtin,
};

const PERMITS_IN_A_REQUEST: usize = 25;
const STATE_REGISTRATION: u64 = 23765;
const CLOTHES: &str = "6103, 6104, 6107, 6108, 6109, 6112, 6203, 6204, 6302";

/// Attribute, number, date of issue and TN VED codes. These are in force in every catalog.
static IN_FORCE: &[(u64, &str, &str, &str)] = &[
    (id::DECLARATION, "ЕАЭС N RU Д-RU.РА01.В.10001/25", "2025-02-03", ""),
    (id::DECLARATION, "ЕАЭС N RU Д-RU.РА01.В.10002/25", "2025-04-14", ""),
    (id::DECLARATION, "ЕАЭС N RU Д-CN.РА01.В.12345/26", "2026-02-10", CLOTHES),
    (id::DECLARATION, "ЕАЭС N RU Д-CN.РА02.В.67890/26", "2026-03-05", CLOTHES),
    (id::CERTIFICATE, "ЕАЭС RU С-RU.АБ01.В.00001/25", "2025-01-20", ""),
];

/// A permit that a test has put in the register.
#[derive(Clone, Debug, Deserialize, Serialize)]
pub(crate) struct Permit {
    pub(crate) attribute: u64,
    pub(crate) number: String,
    pub(crate) issued: NaiveDate,
    pub(crate) last_day: NaiveDate,
    pub(crate) tnved: String,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Wanted {
    attr_id: Number,
    number: String,
    from_date: Option<NaiveDate>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct WantedCard {
    gtin: String,
    inn: Option<String>,
}

pub(super) fn by_number(catalog: &mut Catalog, call: &Call<'_>) -> Outcome {
    let wanted: Vec<Wanted> = call.json()?;
    Refusal::over(wanted.len(), PERMITS_IN_A_REQUEST)?;
    let kinds = [id::DECLARATION, id::CERTIFICATE, STATE_REGISTRATION];
    if wanted.is_empty() || wanted.iter().any(|it| !kinds.contains(&it.attr_id.0)) {
        return Err(Refusal::parameter("attr_id"));
    }
    answer(catalog, call, &wanted)
}

pub(super) fn by_gtin(catalog: &mut Catalog, call: &Call<'_>) -> Outcome {
    let WantedCard { gtin, inn } = call.json()?;
    let card = Gtin::parse(&gtin).and_then(|gtin| catalog.shelf.with_gtin(gtin));
    let card = card.filter(|card| inn.is_none_or(|inn| inn == card.owner.tax_id(catalog.fork)));
    let content = card.and_then(|card| card.published_content()).ok_or_else(Refusal::not_found)?;
    let mut wanted = Vec::new();
    for value in &content.values {
        if let (id::DECLARATION | id::CERTIFICATE, Some((number, date))) =
            (value.attribute, value.text.split_once(":::"))
        {
            let attr_id = Number(value.attribute);
            wanted.push(Wanted {
                attr_id,
                number: number.to_owned(),
                from_date: date.parse().ok(),
            });
        }
    }
    answer(catalog, call, &wanted)
}

fn answer(catalog: &Catalog, call: &Call<'_>, wanted: &[Wanted]) -> Outcome {
    let today = call.now.date_naive();
    let mut register = catalog.permits.clone();
    for &(attribute, number, issued, tnved) in IN_FORCE {
        let issued = issued.parse().unwrap_or(today);
        let last_day = today.checked_add_months(Months::new(12)).unwrap_or(today);
        let number = number.to_owned();
        let tnved = tnved.to_owned();
        register.push(Permit { attribute, number, issued, last_day, tnved });
    }

    let mut documents = Vec::new();
    let mut errors = Vec::new();
    for Wanted { attr_id, number, from_date } in wanted {
        let needs_date = attr_id.0 != STATE_REGISTRATION;
        let found = register.iter().find(|permit| {
            (permit.attribute, &permit.number) == (attr_id.0, number)
                && (!needs_date || Some(permit.issued) == *from_date)
        });
        let (code, fault) = match found {
            Some(permit) => {
                documents.push(show(permit, today));
                continue;
            }
            None if number.contains('№') => ("14", "не соответствует формату"),
            None if needs_date => ("09", "не найден"),
            None => ("10", "не найден"),
        };
        let message = format!("Документ {number} {fault}.");
        errors.push(json!({"code": code, "message": message, "number": number}));
    }
    call.answer(json!({"documents": documents, "errors": errors}))
}

fn show(permit: &Permit, today: NaiveDate) -> Value {
    let (group, status) =
        if permit.last_day < today { (3, "Прекращён") } else { (1, "Действует") };
    json!({
        "attr_id": permit.attribute.to_string(),
        "number": permit.number,
        "from_date": permit.issued,
        "to_date": permit.last_day,
        "product_tnved": Some(&permit.tnved).filter(|codes| !codes.is_empty()),
        "status": status,
        "status_group": group,
    })
}
