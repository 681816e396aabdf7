//! Forming and taking apart packages (5.3, 5.5).

use std::collections::BTreeSet;

use chrono::{DateTime, Utc};
use markirovka_core::Sscc;
use serde::Deserialize;

use super::{
    Installation, Simulator,
    documents::{Arrival, Row, check_count},
    ledger::{Entry, Fault, Source, ensure},
    terms::{DocumentKind, Package, Purpose},
    wire::{Answer, Call, Refusal},
};

const GROUP_CAPACITY: usize = 200;
const PALLET_CAPACITY: usize = 500;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
struct Aggregation {
    aggregation_units: Vec<Aggregate>,
    #[serde(rename = "productionOrderId")]
    _production_order_id: Option<String>,
    business_place_id: u64,
    #[serde(rename = "documentDate")]
    _document_date: DateTime<Utc>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
struct Aggregate {
    aggregation_items_count: usize,
    aggregation_unit_capacity: usize,
    codes: Vec<String>,
    #[serde(default)]
    should_be_unbundled: bool,
    unit_serial_number: String,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
struct Disaggregation {
    #[serde(rename = "businessDatetime")]
    _business_datetime: DateTime<Utc>,
    codes: Vec<String>,
}

fn is_sscc(code: &str) -> bool {
    code.parse::<Sscc>().is_ok_and(|sscc| sscc.with_ai() == code)
}

/// A package holds only packages of a lower level, so none can come to hold itself.
fn level(package: Package) -> u8 {
    match package {
        Package::Unit => 0,
        Package::Group | Package::Set => 1,
        Package::Box => 2,
        Package::Pallet => 3,
        Package::Customs => 4,
    }
}

/// The rows of a package that is formed whole or not at all: its own, then its contents'.
pub(crate) fn package_rows(
    parent: &str,
    parent_outcome: Result<(), Fault>,
    children: &[String],
    check: impl Fn(&str) -> Result<(), Fault>,
) -> (bool, Vec<Row>) {
    let mut seen = BTreeSet::new();
    let mut rows = vec![Row::new(parent, parent_outcome)];
    rows.extend(children.iter().map(|child| {
        Row::new(child, ensure(seen.insert(child), Fault::DuplicateCode).and(check(child)))
    }));
    let sound = rows.iter().all(|row| row.fault.is_none());
    if !sound {
        for row in &mut rows {
            row.fault.get_or_insert(Fault::PackageNotFormed);
        }
    }
    (sound, rows)
}

impl<I: Installation> Simulator<I> {
    pub(crate) fn report_aggregation(&mut self, call: &Call) -> Answer {
        let arrival = Arrival::<Aggregation>::open(&I::PROFILE, call, DocumentKind::Aggregation)?;
        Self::check_place(Some(arrival.body.business_place_id))?;
        let units = &arrival.body.aggregation_units;
        check_count("codes", units.iter().map(|unit| unit.codes.len()).sum())?;
        for unit in units {
            let count = unit.aggregation_items_count;
            if count != unit.codes.len() || !(1..=unit.aggregation_unit_capacity).contains(&count) {
                return Err(Refusal::parameter("aggregationItemsCount", count));
            }
        }
        let id =
            self.file(call, (DocumentKind::Aggregation, None), arrival, |service, body, source| {
                body.aggregation_units
                    .iter()
                    .flat_map(|unit| service.aggregate(unit, source))
                    .collect()
            });
        Self::receipt(&id)
    }

    fn aggregate(&mut self, unit: &Aggregate, source: &Source) -> Vec<Row> {
        let parent = unit.unit_serial_number.as_str();
        let package = self.package_formed_by(unit);
        let (sound, rows) = package_rows(parent, package.map(|_| ()), &unit.codes, |child| {
            let entry = self.own_entry(child)?;
            ensure(entry.is_on_goods(), Fault::InvalidCodeStatus)?;
            let fits = package.ok().is_none_or(|outer| level(entry.package) < level(outer));
            ensure(fits, Fault::InvalidPackageType)?;
            let stays = I::PROFILE.is_ismpt() && entry.parent.as_deref() == Some(parent);
            ensure(
                entry.parent.is_none() || stays || unit.should_be_unbundled,
                Fault::AlreadyAggregated,
            )
        });
        let package = match package {
            Ok(package) if sound => package,
            _ => return rows,
        };
        let holder = |code: &String| self.entry(code)?.parent.clone();
        let mut emptied: BTreeSet<String> = unit.codes.iter().filter_map(holder).collect();
        match self.entry(parent).map(|entry| entry.children.is_empty()) {
            Some(true) => {}
            Some(false) => {
                emptied.insert(parent.to_owned());
            }
            None => {
                self.enrol(
                    parent,
                    Entry::new(I::PROFILE.tin, package, Purpose::Shipping, source.at),
                    source,
                );
            }
        }
        for code in emptied {
            self.unpack(&code, source);
        }
        self.pack_into(parent, &unit.codes, source);
        rows
    }

    fn package_formed_by(&self, unit: &Aggregate) -> Result<Package, Fault> {
        let parent = &unit.unit_serial_number;
        let package = if self.entry(parent).is_some() {
            let entry = self.own_entry(parent)?;
            ensure(entry.is_on_goods(), Fault::InvalidCodeStatus)?;
            // ИС МПТ takes a second report on a package as its new contents.
            let free =
                entry.children.is_empty() || I::PROFILE.is_ismpt() || unit.should_be_unbundled;
            ensure(free, Fault::AlreadyAggregated)?;
            entry.package
        } else {
            ensure(is_sscc(parent), Fault::CodeNotFound)?;
            if unit.codes.iter().any(|code| is_sscc(code)) { Package::Pallet } else { Package::Box }
        };
        let capacity = match package {
            Package::Group | Package::Set => GROUP_CAPACITY,
            Package::Box => self.settings.box_capacity,
            Package::Pallet => PALLET_CAPACITY,
            Package::Unit | Package::Customs => return Err(Fault::InvalidPackageType),
        };
        ensure(unit.codes.len() <= capacity, Fault::CapacityExceeded)?;
        Ok(package)
    }

    pub(crate) fn report_disaggregation(&mut self, call: &Call) -> Answer {
        let kind = DocumentKind::Disaggregation;
        let arrival = Arrival::<Disaggregation>::open(&I::PROFILE, call, kind)?;
        check_count("codes", arrival.body.codes.len())?;
        let id = self.file(call, (kind, None), arrival, |service, body, source| {
            body.codes
                .iter()
                .map(|code| Row::new(code, service.disaggregate(code, source)))
                .collect()
        });
        Self::receipt(&id)
    }

    fn disaggregate(&mut self, code: &str, source: &Source) -> Result<(), Fault> {
        let entry = self.own_entry(code)?;
        let is_package = !matches!(entry.package, Package::Unit | Package::Customs);
        ensure(is_package, Fault::InvalidPackageType)?;
        ensure(!entry.children.is_empty(), Fault::InvalidCodeStatus)?;
        self.unpack(code, source);
        Ok(())
    }
}
