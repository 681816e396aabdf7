//! Aggregated import codes (chapter 7).

use chrono::{DateTime, Datelike, Utc};
use serde::Deserialize;
use serde_json::json;

use super::{AslSandbox, TIN, Uzbekistan};
use crate::xtrace::{
    Installation,
    aggregation::package_rows,
    documents::{Arrival, Row, check_count},
    ledger::{Entry, Fault, Source, ensure},
    packs::identification,
    terms::{CodeStatus, DocumentKind, Group, Package, Purpose},
    wire::{Answer, Call, Refusal, ok},
};

#[derive(Deserialize)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
struct Registration {
    aggregated_customs_code: String,
    gtin: String,
    product_id: String,
    product_group: Group,
    tnved: String,
    quantity: usize,
    // Naming the function makes an absent key an error, while `null` stays allowed.
    #[serde(deserialize_with = "Option::deserialize")]
    additional_unit: Option<u16>,
    #[serde(deserialize_with = "Option::deserialize")]
    additional_unit_quantity: Option<f64>,
    codes: Vec<String>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
struct Withdrawal {
    #[serde(rename = "businessDatetime")]
    _business_datetime: DateTime<Utc>,
    code: String,
}

impl AslSandbox {
    /// The customs code that a code stands under, at any depth.
    pub fn customs_code_of(&self, code: impl AsRef<str>) -> Option<String> {
        let entry = self.entry(identification(code.as_ref()))?;
        self.customs_code_at(entry.parent.as_ref()?)
    }

    pub(super) fn generate_customs_code(&mut self, call: &Call) -> Answer {
        let day = call.now.day();
        let month = call.now.month();
        let year = call.now.year() % 100;
        let number = (self.own.customs_codes.len() + 1) % 100_000;
        let code = format!("{TIN:0>14}{day:02}{month:02}{year:02}{number:05}");
        self.own.customs_codes.insert(code.clone());
        ok(json!({ "aggregatedCustomsCode": code }))
    }

    pub(super) fn register_customs_code(&mut self, call: &Call) -> Answer {
        let kind = DocumentKind::CustomsCodeRegistration;
        let arrival = Arrival::<Registration>::open(&Uzbekistan::PROFILE, call, kind)?;
        let body = &arrival.body;
        Self::check_group(body.product_group)?;
        check_count("codes", body.codes.len())?;
        match (body.additional_unit, body.additional_unit_quantity) {
            (None, None) => {}
            (Some(796 | 798 | 112 | 831), Some(quantity)) if quantity > 0.0 => {}
            _ => return Err(Refusal::parameter("additionalUnit", "no such unit and quantity")),
        }
        let about = (kind, Some(body.product_group));
        let id = self
            .file(call, about, arrival, |asl, body, source| asl.form_customs_code(&body, source));
        Self::receipt(&id)
    }

    fn form_customs_code(&mut self, body: &Registration, source: &Source) -> Vec<Row> {
        let code = body.aggregated_customs_code.as_str();
        let (sound, rows) = package_rows(code, self.check_enrolment(body), &body.codes, |child| {
            let entry = self.entry(child).ok_or(Fault::CodeNotFound)?;
            // The one user acts for both sides of a transfer.
            let is_ours = entry.owner_tin == TIN || entry.was_transferred();
            ensure(is_ours, Fault::InvalidCodeOwner)?;
            ensure(entry.package != Package::Customs, Fault::InvalidPackageType)?;
            ensure(entry.status == CodeStatus::Applied, Fault::InvalidCodeStatus)?;
            ensure(entry.parent.is_none(), Fault::AlreadyAggregated)?;
            let units = self.units_in(child);
            let alike = units.iter().all(|unit| unit.gtin.as_ref() == Some(&body.gtin));
            ensure(alike, Fault::InvalidProduct)?;
            let with_importer =
                units.iter().all(|unit| !unit.is_medical() || unit.was_transferred());
            ensure(with_importer, Fault::TransferRequired)
        });
        if sound {
            let entry = Entry {
                gtin: Some(body.gtin.clone()),
                group: Some(body.product_group),
                ..Entry::new(TIN, Package::Customs, Purpose::Customs, source.at)
            };
            self.enrol(code, entry, source);
            self.pack_into(code, &body.codes, source);
        }
        rows
    }

    fn check_enrolment(&self, body: &Registration) -> Result<(), Fault> {
        let code = &body.aggregated_customs_code;
        ensure(self.own.customs_codes.contains(code), Fault::CodeNotFound)?;
        ensure(!self.ledger.contains_key(code), Fault::InvalidCodeStatus)?;
        let described = self.cards.get(&body.gtin).is_some_and(|card| {
            (&card.id, card.group, &card.tnved)
                == (&body.product_id, body.product_group, &body.tnved)
        });
        ensure(described, Fault::InvalidProduct)?;
        let units: usize = body.codes.iter().map(|code| self.units_in(code).len()).sum();
        ensure(units == body.quantity, Fault::InvalidQuantity)
    }

    pub(super) fn withdraw_customs_code(&mut self, call: &Call) -> Answer {
        let kind = DocumentKind::CustomsCodeWithdrawal;
        let arrival = Arrival::<Withdrawal>::open(&Uzbekistan::PROFILE, call, kind)?;
        let id = self.file(call, (kind, None), arrival, |asl, body, source| {
            vec![Row::new(&body.code, asl.withdraw(&body.code, source))]
        });
        Self::receipt(&id)
    }

    fn withdraw(&mut self, code: &str, source: &Source) -> Result<(), Fault> {
        let entry = self.own_entry(code)?;
        ensure(entry.package == Package::Customs, Fault::InvalidPackageType)?;
        ensure(!entry.children.is_empty(), Fault::InvalidCodeStatus)?;
        self.unpack(code, source);
        Ok(())
    }
}
