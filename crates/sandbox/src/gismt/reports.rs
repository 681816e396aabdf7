//! Reports of applied codes.

use base64::{Engine, engine::general_purpose::STANDARD};
use chrono::{DateTime, NaiveDate, Utc};
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value, json};

use super::{
    FiledDocument, GismtSandbox, OMS_ID, groups,
    ledger::{Key, Status},
    serials::without_check,
    wire::{self, Answer, WRONG_REQUEST, field_error, later, moscow_day, ok, param, station_error},
};
use crate::kit::{Context, Request, Response};

#[derive(Serialize, Deserialize)]
pub(super) struct Report {
    pub id: String,
    group: String,
    pub codes: Vec<String>,
    attributes: Map<String, Value>,
    is_signed: bool,
    pub created: DateTime<Utc>,
    ready_at: DateTime<Utc>,
    known_at: DateTime<Utc>,
    pub listed_at: DateTime<Utc>,
    /// For each code, once the report is processed: 0, or why it was refused.
    pub results: Option<Vec<u32>>,
}

impl Report {
    pub(super) fn status(&self) -> &'static str {
        match &self.results {
            None => "SENT",
            Some(_) if !self.is_signed => "REJECTED",
            Some(results) if results.iter().all(|result| *result == 0) => "SUCCESS",
            Some(results) if results.contains(&0) => "PARTIALLY",
            Some(_) => "FAILED",
        }
    }

    /// The report as it was sent, without the checks.
    pub(super) fn content(&self) -> String {
        let codes: Vec<_> = self.codes.iter().map(|code| without_check(code)).collect();
        json!({ "productGroup": self.group, "sntins": codes, "attributes": self.attributes })
            .to_string()
    }

    pub(super) fn refusals(&self) -> impl Iterator<Item = (&str, u32)> {
        let codes = self.codes.iter().map(|code| without_check(code));
        codes.zip(self.results.iter().flatten().copied()).filter(|(_, result)| *result != 0)
    }

    pub(super) fn view(&self) -> FiledDocument {
        FiledDocument {
            id: self.id.clone(),
            kind: "UTILISATION".to_owned(),
            outcome: self.status().to_owned(),
            codes: self.codes.iter().map(|code| without_check(code).to_owned()).collect(),
            content: self.content(),
            errors: self.refusals().map(|(code, result)| format!("{result}: {code}")).collect(),
        }
    }

    fn waiting(&self) -> Value {
        json!({
            "docId": self.id, "documentType": "UTILISATION_REPORT", "productGroup": self.group,
            "status": "PENDING", "createdTimestamp": self.created.timestamp_millis(),
        })
    }

    /// The result that the attributes give every code, if they are wrong.
    fn fault_of_attributes(&self) -> Option<u32> {
        let text =
            |name: &str| self.attributes.get(name).map(|value| value.as_str().unwrap_or_default());
        let day = |name: &str| text(name).map(|text| text.parse::<NaiveDate>().ok());
        if day("productionDate")
            .is_some_and(|day| day.is_none_or(|day| day > moscow_day(self.created)))
        {
            return Some(34);
        }
        let has_milk_expiry =
            ["expDate", "expDate72", "expDateConditions"].iter().any(|it| text(it).is_some());
        if day("expirationDate") == Some(None)
            || day("expDate") == Some(None)
            || (self.group == "milk" && !has_milk_expiry)
        {
            return Some(31);
        }
        let needs_alcohol = ["chemistry", "beer"].contains(&self.group.as_str());
        (needs_alcohol && text("alcoholVolume").is_none_or(str::is_empty)).then_some(300)
    }
}

impl GismtSandbox {
    pub(super) fn take_report(&mut self, request: &Request, context: &Context) -> Answer {
        #[derive(Deserialize)]
        #[serde(rename_all = "camelCase")]
        struct Sent {
            product_group: String,
            sntins: Vec<String>,
            #[serde(default)]
            attributes: Map<String, Value>,
        }
        let is_signed = wire::is_rightly_signed(request, context)?;
        let sent: Sent = wire::body(request)?;
        if groups::named(&sent.product_group).is_none()
            || groups::is_self_applied(&sent.product_group)
        {
            return Err(field_error("productGroup", "Метод недоступен для товарной группы"));
        }
        if !(1..=30_000).contains(&sent.sntins.len()) {
            return Err(field_error("sntins", "Должно быть от 1 до 30000 кодов"));
        }
        let id = self.new_id();
        self.reports.push(Report {
            id: id.clone(),
            group: sent.product_group,
            codes: sent.sntins,
            attributes: sent.attributes,
            is_signed,
            created: self.now,
            ready_at: later(self.now, self.settings.document_delay),
            known_at: later(self.now, self.settings.document_lag),
            listed_at: later(self.now, self.settings.search_lag),
            results: None,
        });
        ok(json!({ "omsId": OMS_ID, "reportId": id }))
    }

    pub(super) fn process_reports(&mut self) {
        let mut reports = std::mem::take(&mut self.reports);
        for report in &mut reports {
            if report.results.is_some() || self.now < report.ready_at {
                continue;
            }
            let fault = if report.is_signed { report.fault_of_attributes() } else { Some(3) };
            let results = report
                .codes
                .iter()
                .map(|code| fault.unwrap_or_else(|| self.apply(code, &report.group)));
            report.results = Some(results.collect());
        }
        self.reports = reports;
    }

    pub(super) fn report_info(&self, request: &Request) -> Answer {
        let report = self.report(param(request, "reportId")?)?;
        let reason = (report.status() == "REJECTED").then_some("Signature validation failed");
        ok(
            json!({ "omsId": OMS_ID, "reportId": report.id, "reportStatus": report.status(), "errorReason": reason }),
        )
    }

    pub(super) fn waiting_reports(&self, request: &Request) -> Answer {
        let is_asked = param(request, "documentType")?.eq_ignore_ascii_case("UTILISATION_REPORT");
        let waiting = self
            .reports
            .iter()
            .filter(|it| is_asked && it.results.is_none() && it.listed_at <= self.now);
        let number = |name| request.param(name).and_then(|text| text.parse().ok());
        let page =
            waiting.clone().skip(number("skip").unwrap_or(0)).take(number("limit").unwrap_or(10));
        let page: Vec<_> = page.map(Report::waiting).collect();
        ok(json!({ "totalCount": waiting.count(), "result": page }))
    }

    pub(super) fn waiting_report(&self, request: &Request) -> Answer {
        let id = param(request, "docId")?;
        let report = self.reports.iter().find(|report| report.id == id && report.results.is_none());
        let report = report.ok_or_else(|| not_found(id))?;
        ok(
            json!({ "docId": id, "status": "PENDING", "content": STANDARD.encode(report.content()) }),
        )
    }

    pub(super) fn report(&self, id: &str) -> Result<&Report, Response> {
        let report =
            self.reports.iter().find(|report| report.id == id && report.known_at <= self.now);
        report.ok_or_else(|| not_found(id))
    }

    /// Applies one full code, and gives its result.
    fn apply(&mut self, code: &str, group: &str) -> u32 {
        let Some(Key::Code(number)) = self.find(without_check(code)) else { return 2 };
        let Some((order, line)) = self.source(number).filter(|(order, _)| order.group == group)
        else {
            return 2;
        };
        let entry = self.entry(&Key::Code(number));
        let is_paid = order.is_paid_on_issue;
        let is_home_beer = group == "beer" && order.release == "PRODUCTION";
        match entry.status {
            _ if !code.starts_with(&line.full_code(number)) => return 103,
            _ if entry.is_foreign => return 9,
            Status::Emitted if is_paid || self.can_pay(group, 1) => {}
            Status::Emitted => return 6,
            Status::WrittenOff => return 4,
            _ => return 1,
        }
        if !is_paid {
            self.charge(group, 1);
        }
        self.update(number, |it| {
            it.status = if is_home_beer { Status::Introduced } else { Status::Applied }
        });
        0
    }
}

pub(super) fn not_found(id: &str) -> Response {
    station_error(WRONG_REQUEST, format!("Документ {id} не найден"))
}
