//! Reports on single codes: utilisation, print quality and corrections (5.1, 5.2, 5.4).

use chrono::{DateTime, TimeDelta, Utc};
use serde::Deserialize;
use serde_json::json;

use super::{
    Installation, Simulator,
    documents::{Arrival, Row, check_count},
    ledger::{Application, Batch, EventKind, Fault, Source, ensure},
    packs::identification,
    terms::{CodeStatus, DocumentKind, Group, Package, Release},
    wire::{Answer, Call, Refusal, ok},
};

/// How far a caller's "now" may be ahead of the simulator's, unless dates are strict.
const SLACK: TimeDelta = TimeDelta::minutes(1);

#[derive(Deserialize)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
struct Utilisation {
    sntins: Vec<String>,
    business_place_id: u64,
    release_type: Release,
    manufacturer_country: String,
    #[serde(rename = "productionOrderId")]
    _production_order_id: Option<String>,
    production_date: Option<DateTime<Utc>>,
    expiration_date: Option<DateTime<Utc>>,
    series_number: Option<String>,
}

impl Utilisation {
    fn check(&self, home: &str, group: Group, now: DateTime<Utc>) -> Result<(), Refusal> {
        check_count("sntins", self.sntins.len())?;
        let country = &self.manufacturer_country;
        if country.len() != 2 || !country.bytes().all(|byte| byte.is_ascii_uppercase()) {
            return Err(Refusal::value("manufacturerCountry", country));
        }
        let expected = if country == home { Release::Production } else { Release::Import };
        let dateless = group == Group::Appliances;
        let series = self.series_number.as_ref().map(|series| series.chars().count());
        let rules = [
            ("releaseType", [expected, Release::Circulation].contains(&self.release_type)),
            ("productionDate", self.production_date.map_or(dateless, |date| date - now <= SLACK)),
            (
                "expirationDate",
                self.expiration_date
                    .map_or(dateless || group == Group::Clothes, |date| date >= now),
            ),
            ("seriesNumber", series.map_or(group != Group::Pharma, |n| (1..=20).contains(&n))),
        ];
        let broken = rules.into_iter().find(|(_, holds)| !holds);
        match broken {
            Some((name, _)) => Err(Refusal::format(name)),
            None => Ok(()),
        }
    }
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
struct Validation {
    product_group: Group,
    business_place_id: u64,
    #[serde(rename = "productionOrderId")]
    _production_order_id: Option<String>,
    package_type: Package,
    #[serde(rename = "documentDate")]
    _document_date: DateTime<Utc>,
    codes: Vec<Graded>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
struct Graded {
    code: String,
    print_quality_class: char,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
struct Correction {
    #[serde(rename = "businessDatetime")]
    _business_datetime: DateTime<Utc>,
    updated_fields: UpdatedFields,
    codes: Vec<String>,
}

#[derive(Default, Deserialize, PartialEq)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
struct UpdatedFields {
    expiration_datetime: Option<DateTime<Utc>>,
    production_datetime: Option<DateTime<Utc>>,
    manufacturer_country: Option<String>,
    series_number: Option<String>,
}

impl<I: Installation> Simulator<I> {
    pub(crate) fn report_utilisation(&mut self, call: &Call) -> Answer {
        let group = call.term("productGroup")?.ok_or_else(|| Refusal::format("productGroup"))?;
        let body: Utilisation = call.json()?;
        Self::check_group(group)?;
        Self::check_place(Some(body.business_place_id))?;
        body.check(I::PROFILE.country, group, call.now)?;
        self.check_production_date(&body, call.now)?;
        let arrival = Arrival { body, content: call.text(), signed: false };
        let about = (DocumentKind::Utilisation, Some(group));
        let id = self.file(call, about, arrival, |service, report, source| {
            let batch = Batch {
                produced: report.production_date,
                expires: report.expiration_date,
                series: report.series_number,
                country: Some(report.manufacturer_country),
            };
            let application =
                Application { release: report.release_type, batch, source: source.clone() };
            let index = service.applications.len();
            service.applications.push(application.clone());
            let apply = |code: &String| {
                Row::new(identification(code), service.apply(code, group, index, &application))
            };
            report.sntins.iter().map(apply).collect()
        });
        ok(json!({ "reportId": id }))
    }

    fn check_production_date(
        &self,
        report: &Utilisation,
        now: DateTime<Utc>,
    ) -> Result<(), Refusal> {
        let Some(produced) = report.production_date else { return Ok(()) };
        let is_ordered_later = |code: &String| {
            self.genuine(code).is_some_and(|issued| produced < issued.order.created)
        };
        if self.settings.strict_dates
            && (produced > now || report.sntins.iter().any(is_ordered_later))
        {
            if I::PROFILE.is_ismpt() {
                return Err(Refusal::bare("invalid-input-parameter"));
            }
            return Err(Refusal::format("productionDate"));
        }
        Ok(())
    }

    fn apply(
        &mut self,
        full_code: &str,
        group: Group,
        index: usize,
        application: &Application,
    ) -> Result<(), Fault> {
        let has_tail = identification(full_code) != full_code;
        ensure(has_tail || !I::PROFILE.is_ismpt(), Fault::InvalidCodeProperties)?;
        let number = self.genuine(full_code).ok_or(Fault::CodeNotFound)?.number;
        let code = identification(full_code);
        let entry = self.own_entry(code)?;
        ensure(entry.group == Some(group), Fault::InvalidProductGroup)?;
        ensure(entry.status == CodeStatus::Received, Fault::InvalidCodeStatus)?;
        let card = entry.gtin.as_ref().and_then(|gtin| self.cards.get(gtin));
        let origin = card.zip(application.batch.country.as_ref());
        let home = I::PROFILE.country;
        ensure(origin.is_some_and(|(card, it)| card.is_made_in(it, home)), Fault::InvalidCountry)?;
        self.take_snapshot(code);
        match self.ledger.get_mut(code) {
            Some(entry) => entry.apply(application),
            None => {
                self.applied.insert(number, index);
            }
        }
        Ok(())
    }

    pub(crate) fn report_validation(&mut self, call: &Call) -> Answer {
        let arrival = Arrival::<Validation>::open(&I::PROFILE, call, DocumentKind::Validation)?;
        let report = &arrival.body;
        Self::check_group(report.product_group)?;
        Self::check_place(Some(report.business_place_id))?;
        check_count("codes", report.codes.len())?;
        let mut classes = report.codes.iter().map(|graded| graded.print_quality_class);
        if let Some(class) = classes.find(|class| !"ABCDF".contains(*class)) {
            return Err(Refusal::parameter("printQualityClass", class));
        }
        let about = (DocumentKind::Validation, Some(report.product_group));
        let id = self.file(call, about, arrival, |service, report, source| {
            let grade = |graded: &Graded| {
                Row::new(&graded.code, service.validate(&graded.code, &report, source))
            };
            report.codes.iter().map(grade).collect()
        });
        Self::receipt(&id)
    }

    fn validate(&mut self, code: &str, report: &Validation, source: &Source) -> Result<(), Fault> {
        let entry = self.own_entry(code)?;
        ensure(entry.group == Some(report.product_group), Fault::InvalidProductGroup)?;
        ensure(entry.package == report.package_type, Fault::InvalidPackageType)?;
        self.update(code, |entry| entry.record(EventKind::Validation, source));
        Ok(())
    }

    pub(crate) fn report_correction(&mut self, call: &Call) -> Answer {
        let arrival = Arrival::<Correction>::open(&I::PROFILE, call, DocumentKind::Correction)?;
        check_count("codes", arrival.body.codes.len())?;
        if arrival.body.updated_fields == UpdatedFields::default() {
            return Err(Refusal::missing("updatedFields"));
        }
        let id =
            self.file(call, (DocumentKind::Correction, None), arrival, |service, body, source| {
                let correct = |code: &String| {
                    Row::new(code, service.correct(code, &body.updated_fields, source))
                };
                body.codes.iter().map(correct).collect()
            });
        Self::receipt(&id)
    }

    fn correct(&mut self, code: &str, new: &UpdatedFields, source: &Source) -> Result<(), Fault> {
        ensure(self.own_entry(code)?.is_on_goods(), Fault::InvalidCodeStatus)?;
        self.update(code, |entry| {
            let old = std::mem::take(&mut entry.batch);
            entry.batch = Batch {
                produced: new.production_datetime.or(old.produced),
                expires: new.expiration_datetime.or(old.expires),
                series: new.series_number.clone().or(old.series),
                country: new.manufacturer_country.clone().or(old.country),
            };
            entry.record(EventKind::CodeCorrection, source);
        });
        Ok(())
    }
}
