//! Templates, and the drafts that are made from them.

use std::collections::BTreeMap;

use chrono::{DateTime, Utc};
use markirovka_core::Gtin;
use serde::Deserialize;
use serde_json::{Value, json};

use super::{
    RmtSandbox,
    card::{Card, TECHNICAL_PREFIX, id_of},
    catalog::Layout,
    dictionaries::{LANGUAGES, Lang, REQUIRED_LANGUAGES},
    refusal::{Answer, Refusal, body, flag, ok, required},
    values::StoredValue,
};
use crate::kit::Request;

#[derive(Deserialize)]
struct NewDraft {
    category: String,
    tnved: String,
    gtin: String,
    package_type: String,
    attributes: BTreeMap<String, Value>,
    attributes_units: BTreeMap<String, Option<String>>,
}

impl RmtSandbox {
    pub(super) fn template(&mut self, request: &Request) -> Answer {
        let category = required(request, "category")?;
        let tnved = required(request, "tnved")?;
        let (gtin, package_type) = if flag(request, "isTechnical")? {
            let made_up =
                Gtin::with_check_digit(&format!("{TECHNICAL_PREFIX}{:010}", self.next_serial()));
            (made_up.map_err(|error| Refusal::new(500, error.to_string()))?, "TRADE_UNIT")
        } else {
            let missing =
                ["packageType", "gtin"].into_iter().filter(|name| request.param(name).is_none());
            Refusal::unless_empty(
                missing.map(|name| (name.into(), "must not be null".into())).collect(),
            )?;
            (checked_gtin(required(request, "gtin")?)?, required(request, "packageType")?)
        };
        let layout = layout_for(gtin, category, tnved, package_type)?;
        let lang = Lang::default();
        let groups = layout.render(lang, |spec| {
            json!({
                "code": spec.code, "name": lang.text(spec.name), "value": null, "unit": null,
                "constraints": spec.constraints(None),
            })
        });
        ok(&json!({
            "gtin": gtin, "category": category, "tnved": tnved, "package_type": layout.package_type(),
            "system_languages": LANGUAGES, "required_languages": REQUIRED_LANGUAGES,
            "attribute_groups": groups,
        }))
    }

    pub(super) fn create(&mut self, request: &Request, now: DateTime<Utc>) -> Answer {
        let draft: NewDraft = body(request)?;
        let gtin = checked_gtin(&draft.gtin)?;
        let layout = layout_for(gtin, &draft.category, &draft.tnved, &draft.package_type)?;
        let mut card = Card::draft(self.next_serial(), gtin, &draft.tnved, layout, now);
        let mut violations = Vec::new();
        for (code, value) in draft.attributes.into_iter().filter(|(_, value)| !value.is_null()) {
            match layout.spec(&code).and_then(|spec| StoredValue::accept(spec, &value)) {
                Ok(stored) => {
                    card.values.insert(code, stored);
                }
                Err(message) => violations.push((code, message)),
            }
        }
        for (code, unit) in draft.attributes_units {
            match (layout.spec(&code).map(|spec| spec.units), unit) {
                (Err(message), _) => violations.push((code, message)),
                (Ok([]), _) => violations.push((code, "Attribute has no units".to_owned())),
                (Ok(units), Some(unit)) if !units.contains(&unit.as_str()) => {
                    violations.push((code, format!("Unit '{unit}' is not allowed")));
                }
                (Ok(_), Some(unit)) => {
                    card.units.insert(code, unit);
                }
                (Ok(_), None) => {}
            }
        }
        Refusal::unless_empty(violations)?;
        let id = id_of(card.serial);
        self.cards.push(card);
        *self.creations.entry(gtin).or_default() += 1;
        ok(&json!({ "id": id }))
    }
}

fn checked_gtin(text: &str) -> Result<Gtin, Refusal> {
    if text.len() != 14 || !text.bytes().all(|byte| byte.is_ascii_digit()) {
        return Err(Refusal::of_field("gtin", "must be 14 digits"));
    }
    text.parse().map_err(|_| Refusal::new(400, "GTIN checksum is incorrect"))
}

fn layout_for(
    gtin: Gtin,
    category: &str,
    tnved: &str,
    package_type: &str,
) -> Result<Layout, Refusal> {
    let layout = Layout::checked(category, tnved, package_type)?;
    if layout.category.is_technical != gtin.as_str().starts_with(TECHNICAL_PREFIX) {
        return Err(Refusal::of_field(
            "gtin",
            "Technical GTINs and categories go only with each other",
        ));
    }
    Ok(layout)
}
