//! What the service tells about codes (chapter 9).

use std::{borrow::Cow, collections::BTreeMap};

use serde::Deserialize;
use serde_json::{Value, json};

use super::{
    AslSandbox, BUSINESS_PLACE, TIN,
    ledger::{Entry, Event, EventKind},
    parties::Party,
    serials,
    terms::{Group, Package, spelling},
    wire::{Answer, Call, Refusal, ok, redirect, stamp},
};

const MAX_CODES: usize = 1000;
const MAX_OWNER_CHECK: usize = 100;
const MIN_LENGTH: usize = 20;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Codes {
    codes: Vec<String>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
struct OwnerCheck {
    codes: Vec<String>,
    owner_tin: String,
}

fn check_codes(codes: &[String], most: usize) -> Result<(), Refusal> {
    if !(1..=most).contains(&codes.len()) {
        return Err(Refusal::parameter("codes", codes.len()));
    }
    let wrong = codes.iter().find(|code| code.len() < MIN_LENGTH || !code.is_ascii());
    match wrong {
        Some(code) => Err(Refusal::parameter("codes", code)),
        None => Ok(()),
    }
}

fn issuer(entry: &Entry) -> Value {
    let names = Party::with_tin(&entry.issuer_tin).map(Party::names);
    json!({ "issuerTin": entry.issuer_tin, "issuerName": names })
}

fn template(entry: &Entry) -> &'static str {
    match (entry.package, entry.group) {
        (Package::Customs, _) => "CUSTOM",
        (_, Some(group)) => serials::template(group),
        (_, None) => "SSCC",
    }
}

fn render_event(event: &Event) -> Value {
    json!({
        "eventBusinessDate": stamp(event.source.at),
        "eventDate": stamp(event.source.at),
        "eventType": event.kind,
        "eventSourceId": event.source.id,
        "documentType": event.source.kind.map_or_else(|| "ORDER".to_owned(), spelling),
        "senderTin": TIN,
        "senderName": Party::USER.names(),
        "eventChangedCodeStatus": event.status,
    })
}

impl AslSandbox {
    fn known<'a>(&'a self, codes: &'a [String]) -> impl Iterator<Item = (&'a str, Cow<'a, Entry>)> {
        codes.iter().filter_map(|code| Some((code.as_str(), self.entry(code)?)))
    }

    fn extended_status(&self, entry: &Entry) -> Option<&'static str> {
        if entry.package == Package::Customs {
            let empty = entry.children.is_empty();
            return Some(if empty { "ACC_DISAGGREGATED" } else { "ACC_AGGREGATED" });
        }
        let parent = self.entry(entry.parent.as_ref()?)?;
        self.extended_status(&parent).map(|_| "INSERT_INTO_ACC")
    }

    fn product_id(&self, entry: &Entry) -> Option<&str> {
        Some(&self.cards.get(entry.gtin.as_ref()?)?.id)
    }

    /// How many units of each group and of each category a package holds.
    fn composition(&self, entry: &Entry) -> (Vec<Value>, Vec<Value>) {
        let mut counts: BTreeMap<Group, usize> = BTreeMap::new();
        let units = entry.children.iter().flat_map(|child| self.units_in(child));
        for group in units.filter_map(|unit| unit.group) {
            *counts.entry(group).or_default() += 1;
        }
        let rows = counts.into_iter().map(|(group, units)| {
            (
                json!({ "productGroupId": group.id(), "unitsNumber": units }),
                json!({ "categoryId": group.category(), "unitsNumber": units }),
            )
        });
        rows.unzip()
    }

    pub(super) fn public_codes(&self, call: &Call) -> Answer {
        let Codes { codes } = call.json()?;
        check_codes(&codes, MAX_CODES)?;
        ok(Value::from_iter(self.known(&codes).map(|(code, entry)| {
            let (groups, categories) = self.composition(&entry);
            let mixed = (entry.package != Package::Unit).then_some(groups.len() > 1);
            json!({
                "code": code,
                "isHadExtendedCode": false,
                "packageType": entry.package,
                "status": entry.status,
                "extendedStatus": self.extended_status(&entry),
                "issuerShortInfo": issuer(&entry),
                "template": template(&entry),
                "gtin": entry.gtin,
                "productId": self.product_id(&entry),
                "productGroupId": entry.group.map(Group::id),
                "categoryId": entry.group.map(Group::category),
                "emissionDate": stamp(entry.emitted),
                "issueDate": stamp(entry.issued),
                "productionDate": entry.batch.produced.map(stamp),
                "expirationDate": entry.batch.expires.map(stamp),
                "productSeries": entry.batch.series,
                "mixedProductGroups": mixed,
                "mixedCategories": mixed,
                "aggregateProductGroups": mixed.map(|_| groups),
                "aggregateCategories": mixed.map(|_| categories),
            })
        })))
    }

    pub(super) fn private_codes(&self, call: &Call) -> Answer {
        let Codes { codes } = call.json()?;
        check_codes(&codes, MAX_CODES)?;
        let (ours, others): (Vec<_>, Vec<_>) =
            self.known(&codes).partition(|(_, it)| it.owner_tin == TIN || it.issuer_tin == TIN);
        if ours.is_empty() && !others.is_empty() {
            return redirect("../public/codes");
        }
        ok(json!({
            "results": Value::from_iter(ours.iter().map(|(code, entry)| self.details(code, entry))),
            "forbiddenCodes": Value::from_iter(others.iter().map(|(code, _)| *code)),
        }))
    }

    /// A code in full, as 9.2 and the exports give it.
    pub(super) fn details(&self, code: &str, entry: &Entry) -> Value {
        let (groups, categories) = self.composition(entry);
        let empty = (entry.package != Package::Unit).then_some(entry.children.is_empty());
        let owner = Party::with_tin(&entry.owner_tin);
        let date_of = |kind| {
            entry.history.iter().find(|event| event.kind == kind).map(|e| stamp(e.source.at))
        };
        let children = self.known(&entry.children).map(|(code, child)| {
            json!({
                "code": code,
                "status": child.status,
                "extendedStatus": self.extended_status(&child),
                "packageType": child.package,
                "productId": self.product_id(&child),
                "productGroupId": child.group.map(Group::id),
                "categoryId": child.group.map(Group::category),
            })
        });
        json!({
            "codeData": {
                "code": code,
                "status": entry.status,
                "template": template(entry),
                "extendedStatus": self.extended_status(entry),
            },
            "productData": {
                "productId": self.product_id(entry),
                "gtin": entry.gtin,
                "productGroupId": entry.group.map(Group::id),
                "categoryId": entry.group.map(Group::category),
                "productionDate": entry.batch.produced.map(stamp),
                "expirationDate": entry.batch.expires.map(stamp),
                "productSeries": entry.batch.series,
                "manufacturerCountry": entry.batch.country.as_deref().map(str::to_lowercase),
            },
            "packageData": {
                "packageType": entry.package,
                "emptyPackage": empty,
                "parentCode": entry.parent,
                "children": Value::from_iter(children),
                "actuallyPacked": entry.children.len(),
                "aggregateProductGroups": groups,
                "aggregateCategories": categories,
            },
            "markingData": {
                "emissionDate": stamp(entry.emitted),
                "issueDate": stamp(entry.issued),
                "issuerInfo": issuer(entry),
                "emissionType": entry.purpose,
                "issuerBusinessPlaceId": BUSINESS_PLACE,
                "validationDate": date_of(EventKind::Validation),
                "utilisationDate": date_of(EventKind::Utilisation),
            },
            "turnoverData": {
                "originalReleaseMethod": entry.release,
                "ownerInfo": {
                    "ownerId": owner.map(|party| party.id),
                    "ownerTin": entry.owner_tin,
                    "ownerName": owner.map(Party::names),
                },
            },
            "codeHistory": Value::from_iter(entry.history.iter().map(render_event)),
        })
    }

    pub(super) fn check_owner(&self, call: &Call) -> Answer {
        let OwnerCheck { codes, owner_tin } = call.json()?;
        check_codes(&codes, MAX_OWNER_CHECK)?;
        let mut results = Vec::new();
        let mut forbidden = Vec::new();
        let mut missing = Vec::new();
        for code in &codes {
            match self.entry(code) {
                None => missing.push(code),
                Some(entry) if entry.owner_tin != owner_tin => forbidden.push(code),
                Some(entry) => results.push(json!({
                    "code": code,
                    "productGroupId": entry.group.map(Group::id),
                    "packageType": entry.package,
                    "status": entry.status,
                    "extendedStatus": self.extended_status(&entry),
                    "issuerShortInfo": issuer(&entry),
                    "children": entry.children,
                })),
            }
        }
        ok(json!({ "results": results, "forbiddenCodes": forbidden, "missingCodes": missing }))
    }

    pub(super) fn verify_codes(&self, call: &Call) -> Answer {
        let codes: Vec<String> = call.json()?;
        check_codes(&codes, MAX_CODES)?;
        ok(Value::from_iter(codes.iter().map(|code| {
            let group = self.genuine(code).map(|issued| issued.order.group.id());
            json!({ "code": code, "verified": group.is_some(), "productGroup": group })
        })))
    }
}
