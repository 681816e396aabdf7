//! What the service tells about codes (chapter 9).

use std::{borrow::Cow, collections::BTreeMap};

use serde::Deserialize;
use serde_json::{Value, json};

use super::{
    BUSINESS_PLACE, Installation, Simulator,
    ledger::{Entry, Event, EventKind},
    serials,
    terms::{Group, Package},
    wire::{Answer, Call, Refusal, ok, redirect, stamp},
};

pub(crate) const MAX_CODES: usize = 1000;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Codes {
    codes: Vec<String>,
}

fn template(entry: &Entry) -> &'static str {
    match (entry.package, entry.group) {
        (Package::Customs, _) => "CUSTOM",
        (_, Some(group)) => serials::template(group),
        (_, None) => "SSCC",
    }
}

impl<I: Installation> Simulator<I> {
    pub(crate) fn check_codes(codes: &[String], most: usize) -> Result<(), Refusal> {
        if !(1..=most).contains(&codes.len()) {
            return Err(Refusal::parameter("codes", codes.len()));
        }
        let shortest = if I::PROFILE.is_ismpt() { 18 } else { 20 };
        let wrong = codes.iter().find(|code| code.len() < shortest || !code.is_ascii());
        match wrong {
            Some(code) => Err(Refusal::parameter("codes", code)),
            None => Ok(()),
        }
    }

    pub(crate) fn issuer(entry: &Entry) -> Value {
        let names = Self::party_names(&entry.issuer_tin);
        json!({ "issuerTin": entry.issuer_tin, "issuerName": names })
    }

    fn render_event(event: &Event) -> Value {
        json!({
            "eventBusinessDate": stamp(event.source.at),
            "eventDate": stamp(event.source.at),
            "eventType": event.kind,
            "eventSourceId": event.source.id,
            "documentType": event.source.kind.map_or_else(|| "ORDER".to_owned(), I::PROFILE.document_type),
            "senderTin": I::PROFILE.tin,
            "senderName": Self::party_names(I::PROFILE.tin),
            "eventChangedCodeStatus": event.status,
        })
    }

    fn known<'a>(&'a self, codes: &'a [String]) -> impl Iterator<Item = (&'a str, Cow<'a, Entry>)> {
        codes.iter().filter_map(|code| Some((code.as_str(), self.entry(code)?)))
    }

    pub(crate) fn extended_status(&self, entry: &Entry) -> Option<String> {
        if entry.package == Package::Customs {
            let empty = entry.children.is_empty();
            return Some(if empty { "ACC_DISAGGREGATED" } else { "ACC_AGGREGATED" }.to_owned());
        }
        match &entry.parent {
            Some(parent) if self.customs_code_at(parent).is_some() => {
                Some("INSERT_INTO_ACC".to_owned())
            }
            _ => entry.extended_status.clone(),
        }
    }

    /// `code` itself if it is a customs code, or else the one that it stands under at any depth.
    pub(crate) fn customs_code_at(&self, code: &str) -> Option<String> {
        let entry = self.entry(code)?;
        match entry.package {
            Package::Customs => Some(code.to_owned()),
            _ => self.customs_code_at(entry.parent.as_ref()?),
        }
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

    pub(crate) fn public_codes(&self, call: &Call) -> Answer {
        let Codes { codes } = call.json()?;
        Self::check_codes(&codes, MAX_CODES)?;
        ok(Value::from_iter(self.known(&codes).map(|(code, entry)| {
            let (groups, categories) = self.composition(&entry);
            let mixed = (entry.package != Package::Unit).then_some(groups.len() > 1);
            let tells_history = I::PROFILE.is_ismpt()
                && entry.issuer_tin == I::PROFILE.tin
                && call.request.bearer() != Some(I::PROFILE.other_api_key);
            let history = entry.history.iter().map(Self::render_event);
            json!({
                "code": self.as_replied(code),
                "codeHistory": tells_history.then(|| Value::from_iter(history)),
                "isHadExtendedCode": false,
                "packageType": entry.package,
                "status": entry.status,
                "extendedStatus": self.extended_status(&entry),
                "issuerShortInfo": Self::issuer(&entry),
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

    pub(crate) fn private_codes(&self, call: &Call) -> Answer {
        let Codes { codes } = call.json()?;
        Self::check_codes(&codes, MAX_CODES)?;
        let (ours, others): (Vec<_>, Vec<_>) = self
            .known(&codes)
            .partition(|(_, it)| it.owner_tin == I::PROFILE.tin || it.issuer_tin == I::PROFILE.tin);
        if ours.is_empty() && !others.is_empty() {
            return redirect("../public/codes");
        }
        let results = Value::from_iter(ours.iter().map(|(code, entry)| self.details(code, entry)));
        if I::PROFILE.is_ismpt() {
            return ok(json!({ "results": results }));
        }
        let forbidden = Value::from_iter(others.iter().map(|(code, _)| *code));
        ok(json!({ "results": results, "forbiddenCodes": forbidden }))
    }

    /// A code in full, as 9.2 and the exports give it.
    pub(crate) fn details(&self, code: &str, entry: &Entry) -> Value {
        let (groups, categories) = self.composition(entry);
        let empty = (entry.package != Package::Unit).then_some(entry.children.is_empty());
        let owner = Self::party_with_tin(&entry.owner_tin);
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
                "issuerInfo": Self::issuer(entry),
                "emissionType": entry.purpose,
                "issuerBusinessPlaceId": BUSINESS_PLACE,
                "validationDate": date_of(EventKind::Validation),
                "utilisationDate": date_of(EventKind::Utilisation),
            },
            "turnoverData": {
                "originalReleaseMethod": entry.release,
                "withdrawalReason": entry.withdrawal_reason,
                "ownerInfo": {
                    "ownerId": owner.map(|party| party.id),
                    "ownerTin": entry.owner_tin,
                    "ownerName": Self::party_names(&entry.owner_tin),
                },
            },
            "codeHistory": Value::from_iter(entry.history.iter().map(Self::render_event)),
        })
    }
}
